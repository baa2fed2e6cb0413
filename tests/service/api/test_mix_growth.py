"""A large mix stores only what changed, and reads as if it stored all."""

import hashlib
import json

from tests.support.reports import assert_in_order
from tests.support.specimens import DOG_BONE, plain


def test_a_large_mixs_revisions_do_not_repeat_its_specimens(client, project):
    mix = client.create(f"/v1/projects/{project}/mixes", {"name": "C28"})["id"]
    path, options = f"/v1/mixes/{mix}", {"kind": DOG_BONE.kind, **DOG_BONE.options}
    ids = []
    for step in range(18):
        made = client.post(f"{path}/tests", params=options, content=plain(DOG_BONE.scaled(1 + step / 100)))
        ids += made.raise_for_status().json()["specimen_ids"]
    excluded = client.create(f"{path}/exclusions", {"specimen_id": ids[2], "reason": "Honeycombed"})
    assert client.get(path).json() == excluded
    edited = client.put(path, json={"name": "C30"}, headers={"If-Match": '"20"'}).raise_for_status().json()
    assert client.every(f"/v1/projects/{project}/mixes") == [edited]
    assert [one["id"] for one in edited["specimens"]] == ids
    assert edited["specimens"][2]["excluded_because"] == "Honeycombed"
    counted = ids[:2] + ids[3:]
    assert edited["tension_curve"]["specimens"] == edited["properties"]["fct_mpa"]["specimens"] == counted

    shown = client.every(f"{path}/revisions", limit=8)
    assert [len(one["specimens"]) for one in shown] == [*range(19), 18, 18]
    assert shown[18]["properties"]["fct_mpa"]["specimens"] == ids
    differences = client.get(f"/v1/records/{mix}/diff", params={"to": 20}).text
    assert "Honeycombed" in differences
    assert "changed_specimens" not in differences
    assert_in_order(client.get(f"{path}/report").content, "C30", "Honeycombed")

    stored = client.every(f"/v1/records/{mix}/revisions")
    texts = [
        json.dumps(one["content"], sort_keys=True, separators=(",", ":"), ensure_ascii=False)
        for one in stored
    ]
    assert [hashlib.sha256(text.encode()).hexdigest() for text in texts] == [one["sha256"] for one in stored]
    named = [[specimen for specimen in ids if specimen in text] for text in texts[13:]]
    assert named == [*([one] for one in ids[12:]), [ids[2]], []]
    assert client.get(f"/v1/projects/{project}/audit/verify").json()["intact"]
