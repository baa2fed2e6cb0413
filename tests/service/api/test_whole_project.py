"""A whole job in a few calls: many approvals under one seal, and the project's report."""

import io
from uuid import uuid4

import pytest

from shearbook_store.proof.archive import verify_export
from tests.support.projects import beams_csv, imported, standing
from tests.support.reports import assert_in_order


def test_300_beams_are_stored_checked_approved_and_reported_in_ten_calls(client):
    checker, calls = client.colleague("checker", "approver"), []
    for one in (client, checker):
        one.event_hooks["request"].append(calls.append)
    # The stirrups carry 384 kN, so only the last two fail.
    forces = {f"B{n}": 100 + n / 2 if n < 298 else 450 for n in range(300)}

    path = f"/v1/projects/{client.new_project(governing_model='ec2_2004')}"
    assert (
        client.finish(client.post(f"{path}/imports", content=beams_csv(forces)).json()["id"])["rows_done"]
        == 300
    )
    ids = [one["id"] for one in checker.get(f"{path}/results?verdict=pass&limit=1000").json()["items"]]
    decided = checker.create(f"{path}/approvals", {"result_ids": ids, "comment": "Checked"})
    report = client.finish(client.post(f"{path}/reports?sheets=failing").json()["id"])
    page = client.get(f"/v1/jobs/{report['id']}/file").content
    summary = client.get(f"{path}/summary").json()

    assert len(calls) <= 10
    assert (summary["verdict"], *map(summary["counts"].get, ("pass", "fail", "approved"))) == (
        "fail",
        298,
        2,
        298,
    )
    assert [one["subject_id"] for one in decided["approvals"]] == ids
    assert_in_order(
        page, "Some beams fail", "Approved: 298", "B0", "B299", "B298, revision 1", "B299, revision 1"
    )
    assert b"B297, revision" not in page
    assert client.get(f"{path}/report").json()["code"] == "report_too_large"
    assert b", revision 1, by" not in client.get(f"{path}/report?sheets=none").raise_for_status().content


@pytest.fixture
def judged(client):
    """A project's id, its three results' ids, and a checker."""
    project = client.new_project(governing_model="ec2_2004")
    imported(client, project, beams_csv({"B1": 100, "B2": 110, "B3": 120}))
    ids = [one["id"] for one in client.every(f"/v1/projects/{project}/results")]
    return project, ids, client.colleague("checker", "approver")


def test_many_approvals_share_one_seal_and_each_stands_alone(service, client, judged):
    project, ids, checker = judged
    decided = checker.create(f"/v1/projects/{project}/approvals", {"result_ids": [*ids, ids[0]]})
    assert [client.every(f"/v1/results/{one}/approvals") for one in ids] == [
        [one] for one in decided["approvals"]
    ]
    assert decided["seal"]["sha256"] == client.intact_chain(project)[-1]["sha256"]
    checker.create(f"/v1/projects/{project}/approvals", {"result_ids": ids[:1], "decision": "rejected"})
    assert standing(client, project) == ("incomplete", {"pass": 3, "approved": 2, "rejected": 1})
    assert verify_export(io.BytesIO(client.get(f"/v1/projects/{project}/export").content))[0].intact


def test_one_result_that_cannot_be_approved_stops_them_all(client, judged):
    project, ids, checker = judged
    imported(client, project, beams_csv({"B2": 115}))
    events = len(client.intact_chain(project))
    for who, asked, status, said in (
        (checker, ids, 409, f"out of date: {ids[1]} (B2)"),
        (checker, [ids[0], stranger := str(uuid4())], 404, stranger),
        (client.colleague("engineer", "approver"), ids[:1], 403, "own work"),
        (checker, [], 422, "result_ids"),
    ):
        response = who.post(f"/v1/projects/{project}/approvals", json={"result_ids": asked})
        assert (response.status_code, said in response.text) == (status, True), response.text
    assert len(client.intact_chain(project)) == events


def test_approvals_whose_shared_seal_is_gone_do_not_verify(service, client, judged):
    project, ids, checker = judged
    checker.create(f"/v1/projects/{project}/approvals", {"result_ids": ids})
    last = client.intact_chain(project)[-1]
    # Cut back to the middle of the three, with no trace of the seal.
    for statement in (
        "DELETE FROM seals WHERE record_id IN (SELECT id FROM records WHERE project_id = :project)",
        "DELETE FROM audit_events WHERE chain_id = :project AND sequence = :sequence",
        "DELETE FROM revisions WHERE record_id = :id",
        "DELETE FROM records WHERE id = :id",
    ):
        service.unguarded(statement, project=project, sequence=last["sequence"], id=last["subject_id"])
    for copy in (service.signing_dir / "seals" / project).iterdir():
        copy.unlink()
    found = client.get(f"/v1/projects/{project}/audit/verify").json()
    assert (found["intact"], "has no signature" in found["first_mismatch"]["message"]) == (False, True)


def test_the_report_goes_by_the_governing_model_and_names_what_was_archived(client):
    project = client.new_project(governing_model="ec2_2004")
    # These stirrups carry 164 kN by Eurocode 2, but are further apart than ACI 318's d/2.
    both, one = (
        beams_csv(forces).replace("H10@200", "H8@300") for forces in ({"B1": 120, "B2": 200}, {"B1": 120})
    )
    imported(client, project, both, models="ec2_2004,aci318_19")
    imported(client, project, one, archive_missing=True, reason="Now a wall")
    path = f"/v1/projects/{project}/report"
    assert_in_order(
        client.get(path).content, "Not settled", "accepted the removal", "B2", "engineer", "Now a wall"
    )
    [removed] = client.get(f"/v1/projects/{project}/summary").json()["archived_failing"]
    assert (removed["name"], removed["by"], removed["reason"]) == ("B2", "engineer", "Now a wall")
    client.colleague("checker", "approver").create(f"/v1/records/{removed['id']}/archive/approvals")
    page = client.get(path).content
    assert_in_order(
        page, "Every beam passes", "governing model is ec2_2004", "for information", "aci318_19", "FAILS"
    )
    assert b"by aci318_19" not in page
