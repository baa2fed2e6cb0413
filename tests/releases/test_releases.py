"""What each release stored must open, verify and replay in this one. Never change a release's folder."""

import json
import zipfile
from collections import Counter
from pathlib import Path

import polars as pl
import pytest

import shearbook
from shearbook.comparing import as_far_as_stored, differences
from shearbook.optimisation.searching import RULES_VERSION
from shearbook_service.backups import restore_backup
from shearbook_store.proof.archive import verify_export
from shearbook_store.proof.seals import key_id
from tests.releases.record import ORGANISATION
from tests.support.beams import ROOT, csv_rows
from tests.support.deployment import Deployment

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/backup.zip"))
FIRST, *LATER = RELEASES
# These say how a record stands today, which a model's new version changes.
OF_TODAY = ("out_of_date", "changed")
# The other new versions answer as before for the beams that were stored.
CHANGED = ("recommended", "optimisation", "ec2_2023", "aci318_19", "aci318_08")


@pytest.fixture(scope="module", params=RELEASES, ids=lambda folder: folder.name)
def release(request):
    return request.param


def of_releases(*folders):
    return pytest.mark.parametrize("release", folders, indirect=True, ids=lambda folder: folder.name)


def recorded(release, name):
    with zipfile.ZipFile(release / "contract.zip") as contract:
        return json.loads(contract.read(name))


@pytest.fixture(scope="module")
def client(release, servers):
    def restore(deployment):
        restore_backup(deployment.engine, deployment.signing_dir, None, release / "backup.zip")

    with (
        Deployment(servers.new_database(), servers.new_queue(), prepare=restore) as deployment,
        deployment.worker(),
    ):
        deployment.start_api()
        yield deployment.client(ORGANISATION, role="admin")


def test_this_release_is_recorded():
    assert shearbook.__version__ in [folder.name for folder in RELEASES]


def test_its_export_verifies(release):
    pem = (release / "public.pem").read_text()
    assert verify_export(release / "export.zip", {key_id(pem): pem})[0].intact


def test_every_answer_still_holds_all_that_it_did(release, client):
    for path, then in recorded(release, "answers.json")["answers"].items():
        if "paused_because" in then:
            then = then | {"state": "paused", "paused_because": "restored"}
        found = differences(then, client.get(path).raise_for_status().json())
        assert [
            one for one in found if one.before is not None and not set(one.field.split(".")) & set(OF_TODAY)
        ] == [], path


@of_releases(FIRST)
def test_its_project_has_a_summary_and_a_list_of_results(release, client):
    project = f"/v1/projects/{recorded(release, 'answers.json')['ids']['project_id']}"
    beams, latest = client.every(f"{project}/beams"), {}
    for beam in beams:
        latest |= {(beam["id"], one["model"]): one for one in client.every(f"/v1/beams/{beam['id']}/results")}
    listed = {one["id"]: (one["approval"], one["out_of_date"]) for one in client.every(f"{project}/results")}
    assert listed == {one["id"]: (one["approval"], one["out_of_date"]) for one in latest.values()} != {}
    summary = client.get(f"{project}/summary").json()
    assert (summary["verdict"], summary["counts"]["pass"]) == ("incomplete", 0)
    assert summary["counts"]["out_of_date"] == len({beam for beam, _ in latest})


def test_its_records_verify_replay_and_print(release, client):
    project = f"/v1/projects/{recorded(release, 'answers.json')['ids']['project_id']}"
    assert client.get(f"{project}/audit/verify").json()["intact"]
    replays = []
    for record in client.get(f"{project}/snapshot?at=2999-01-01").json()["items"]:
        if record["kind"] == "result":
            replays.append(client.post(f"/v1/results/{record['id']}/replay").json())
        elif record["kind"] in ("batch", "member_batch", "optimisation", "validation"):
            replays.append(client.conclude(client.post(f"/v1/jobs/{record['id']}/replay")))
    assert len(replays) >= 8
    for replay in replays:
        if all(one["stored"] == one["replayed"] or one["model"] not in CHANGED for one in replay["models"]):
            assert replay["differences"] == []
    assert client.get(f"{project}/report").status_code == 200


def test_every_route_parameter_and_field_is_still_there(release):
    def names(document):
        for path, methods in document["paths"].items():
            for method, found in methods.items():
                yield method, path, found["operationId"]
                yield from ((method, path, one["in"], one["name"]) for one in found.get("parameters", []))
        for title, schema in document["components"]["schemas"].items():
            yield from ((title, name) for name in schema.get("properties", {}))

    now = json.loads((ROOT / "openapi/openapi.json").read_text())
    assert set(names(recorded(release, "openapi.json"))) - set(names(now)) == set()


def stored(release, client, kind):
    project = recorded(release, "answers.json")["ids"]["project_id"]
    items = client.get(f"/v1/projects/{project}/snapshot?at=2999-01-01").json()["items"]
    return [record for record in items if record["kind"] == kind]


def test_its_tables_are_served_in_every_format(release, client):
    for job in stored(release, client, "batch") + stored(release, client, "validation"):
        results = f"/v1/jobs/{job['id']}/results"
        rows = csv_rows(client.get(results, params={"format": "csv"}).raise_for_status().content)
        assert {"verdict", "failed_checks", "not_checked"} <= rows[0].keys()
        assert pl.read_parquet(client.get(results, params={"format": "parquet"}).content).height == len(rows)
        for only in ({}, {"only": "noncompliant"}):
            for format in ("json", "xlsx"):
                assert client.get(results, params={"format": format, **only}).status_code == 200


def test_its_replay_finds_a_changed_number(release, client):
    [record, *_] = stored(release, client, "result")
    result = record["content"]["result"]
    beam = client.get(f"/v1/records/{record['parent_id']}/revisions").json()["items"][0]["content"]["beam"]
    [again] = shearbook.check(beam, result["model"])

    def fields():
        found = differences(result, as_far_as_stored(result, again.model_dump()), 1e-9)
        return [one.field for one in found if one.field != "model_version"]

    before = fields()
    result["design_kn"] *= 1.000001
    result["steps"][0]["value"] += 0.001
    assert set(fields()) - set(before) == {"design_kn", "steps.0.value"}


def test_recomputing_gives_a_result_of_the_first_release_its_verdict(servers):
    release = FIRST

    def restore(deployment):
        restore_backup(deployment.engine, deployment.signing_dir, None, release / "backup.zip")

    project = f"/v1/projects/{recorded(release, 'answers.json')['ids']['project_id']}"
    with Deployment(servers.new_database(), servers.new_queue(), prepare=restore) as deployment:
        deployment.start_api()
        client = deployment.client(ORGANISATION, role="admin")
        # Its beam, mix and settings stand as they were.
        *_, record = (
            one
            for one in stored(release, client, "result")
            if one["content"]["result"]["model"] == "recommended"
        )
        old = client.get(path := f"/v1/results/{record['id']}").json()
        assert (old["verdict"], old["checks"], old["changed"]) == (None, [], ["model"])
        replay = client.post(f"{path}/replay").json()
        assert replay["models"] == [{"model": "recommended", "stored": 1, "replayed": 2}]
        results = client.post(f"{project}/recompute").json()["results"]
        [new] = (one for one in results if one["supersedes"] == old["id"])
        assert (bool(new["verdict"]), bool(new["checks"]), new["out_of_date"]) == (True, True, False)
        assert client.get(path).json() == old
        assert client.post(f"/v1/results/{new['id']}/replay").json()["identical"]
        assert client.post(f"{project}/recompute").json()["results"] == []


@of_releases(FIRST)
def test_an_optimisation_by_older_rules_is_not_adopted_and_its_replay_says_why(release, client):
    optimisation = recorded(release, "answers.json")["ids"]["optimisation_id"]
    found = client.get(f"/v1/optimisations/{optimisation}").json()
    assert ("rules" in found["changed"], found["result"]["best"]["verdict"]) == (True, None)
    assert client.post(f"/v1/optimisations/{optimisation}/adopt").status_code == 409
    replay = client.conclude(client.post(f"/v1/jobs/{optimisation}/replay"))
    assert replay["models"][-1] == {"model": "optimisation", "stored": 1, "replayed": RULES_VERSION}
    assert "It has no verdict" in client.get(f"/v1/optimisations/{optimisation}/report").text


@of_releases(*LATER)
def test_its_floor_keeps_its_decisions_and_replays(release, client):
    floor = f"/v1/projects/{recorded(release, 'answers.json')['ids']['floor_id']}"
    results = client.every(f"{floor}/results")
    assert Counter(one["approval"] for one in results) == {"approved": 26, "rejected": 1, None: 3}
    assert client.get(f"{floor}/audit/verify").json()["intact"]
    [rejected] = (one for one in results if one["approval"] == "rejected")
    replay = client.post(f"/v1/results/{rejected['id']}/replay").json()
    assert replay["identical"] or any(one["stored"] != one["replayed"] for one in replay["models"])
    assert "Too few links" in client.get(f"{floor}/report?sheets=failing").raise_for_status().text
