"""What awaits a checker, and a stored member's design."""

from tests.support.member_records import FORCES, MEMBER
from tests.support.projects import beams_csv, imported


def review(client, project, **query):
    found = client.get(f"/v1/projects/{project}/review", params=query).raise_for_status().json()
    return found | {"by_name": {one["result"]["name"]: one for one in found["items"]}}


def test_a_checker_is_shown_the_work_of_others_and_what_changed_since_its_last_decision(client):
    project, checker = client.new_project(governing_model="ec2_2004"), client.colleague("Ann", "approver")
    imported(client, project, beams_csv({"B1": 100, "B2": 450, "B3": 100}), models="ec2_2004,aci318_19")
    first = review(checker, project, limit=2)
    assert first["counts"] == {"pass": 2, "fail": 1, "incomplete": 0, "own": 0}
    assert list(review(checker, project, cursor=first["next"])["by_name"]) == ["B3"]
    assert list(review(checker, project, verdict="fail")["by_name"]) == ["B2"]
    assert review(client, project)["counts"] == {"pass": 0, "fail": 0, "incomplete": 0, "own": 3}
    checker.create(f"/v1/results/{first['by_name']['B1']['result']['id']}/approvals", {"comment": "Fine"})
    assert list(review(checker, project)["by_name"]) == ["B2", "B3"]

    imported(client, project, beams_csv({"B1": 120}))
    imported(checker, project, beams_csv({"B2": 200}))
    later = review(checker, project)
    assert (list(later["by_name"]), later["counts"]["own"]) == (["B1", "B3"], 1)
    assert list(review(client, project)["by_name"]) == ["B2"]
    last = later["by_name"]["B1"]["last_decision"]
    assert (last["decision"], last["author"], last["comment"]) == ("approved", "Ann", "Fine")
    assert last["differences"] == [{"field": "beam.v_ed_kn", "before": 100, "after": 120}]


def test_a_stored_member_is_designed_with_its_mix_and_stores_nothing(client, project):
    mix = client.create(f"/v1/projects/{project}/mixes", {"name": "C30", "fck_mpa": 30})["id"]
    fields = {name: value for name, value in MEMBER.items() if name != "concrete"}
    weak = {**fields, "stirrups": "H6@400", "mix_id": mix, "forces": FORCES}
    member, by = client.create(f"/v1/projects/{project}/members", weak)["id"], {"models": ["ec2_2004"]}
    assert client.create(f"/v1/members/{member}/results", by)["results"][0]["verdict"] == "fail"
    found = client.colleague("reader", "viewer").post(f"/v1/members/{member}/design", json=by).json()
    assert (found["member"]["mix_id"], client.get(f"/v1/members/{member}").json()["revision"]) == (mix, 1)
    client.put(f"/v1/members/{member}", json=found["member"], headers={"If-Match": "1"}).raise_for_status()
    assert client.create(f"/v1/members/{member}/results", by)["results"][0]["verdict"] == "pass"
