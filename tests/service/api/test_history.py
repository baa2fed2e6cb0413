import pytest

from tests.support.beams import MARI_PLAIN, beams_as_tested, mari_csv

LOADED = {**MARI_PLAIN, "name": "B1", "v_ed_kn": 80}


@pytest.fixture
def beam(client, project):
    return client.create(f"/v1/projects/{project}/beams", LOADED)["id"]


def edit(client, beam, revision, reason=None, **changes):
    params, headers = {"reason": reason} if reason else {}, {"If-Match": f'"{revision}"'}
    return client.put(f"/v1/beams/{beam}", json=LOADED | changes, params=params, headers=headers)


def calculate(client, beam):
    return client.create(f"/v1/beams/{beam}/results", {"models": ["mari2014"]})["results"][0]["id"]


def test_revisions_have_their_reasons_and_differences(client, beam):
    edit(client, beam, 1, "Wider – see RFI №7", b_mm=350, aggregate_mm=None)
    edit(client, beam, 2, b_mm=400, aggregate_mm=None)
    assert [row["reason"] for row in client.every(f"/v1/records/{beam}/revisions")] == [
        None,
        "Wider – see RFI №7",
        None,
    ]

    def changes(**params):
        found = client.get(f"/v1/records/{beam}/diff", params=params).json()["differences"]
        return [tuple(change.values()) for change in found]

    assert changes() == [("beam.b_mm", 350, 400)]
    assert changes(**{"from": 1, "to": 3}) == [("beam.aggregate_mm", 20, None), ("beam.b_mm", 300, 400)]
    assert client.get(f"/v1/records/{beam}/diff?to=4").status_code == 404


def test_two_results_can_be_compared(client, beam):
    first = calculate(client, beam)
    edit(client, beam, 1, v_ed_kn=90)
    found = client.get(f"/v1/records/{calculate(client, beam)}/diff", params={"from_id": first}).json()[
        "differences"
    ]
    assert {".".join(change["field"].split(".")[:2]) for change in found} == {
        "basis.beam_revision",
        "basis.beam_sha256",
        "result.checks",
        "result.demand_kn",
        "result.passes",
        "result.steps",
        "result.utilisation",
    }


def test_archiving_hides_and_deletes_nothing(client, project, beam):
    beams = f"/v1/projects/{project}/beams"
    for _ in range(2):
        assert client.post(f"/v1/records/{beam}/archive").json()["archived"] is True
    assert (client.every(beams), client.get(f"/v1/beams/{beam}").json()["archived"]) == ([], True)
    assert len(client.get(beams, params={"include_archived": True}).json()["items"]) == 1
    assert edit(client, beam, 1, b_mm=350).json()["code"] == "archived"
    client.post(f"/v1/records/{beam}/restore")
    assert [(row["revision"], row["archived"]) for row in client.every(beams)] == [(1, False)]
    assert [event["action"] for event in client.intact_chain(project)][2:] == [
        "archiving.created",
        "restoring.created",
    ]


def test_an_archived_mix_serves_its_beams_and_no_new_one(client, project):
    mix = client.create(f"/v1/projects/{project}/mixes", {"name": "C27", "fcm_mpa": 35})["id"]
    beams, fields = f"/v1/projects/{project}/beams", {**MARI_PLAIN, "mix_id": mix}
    beam = client.create(beams, fields)["id"]
    client.post(f"/v1/records/{mix}/archive")
    assert client.get(f"/v1/results/{calculate(client, beam)}").json()["mix_id"] == mix
    assert client.post(beams, json=fields).json()["code"] == "archived"


def test_an_option_in_the_query_instead_of_the_body_is_refused(client, beam):
    approvals = f"/v1/results/{calculate(client, beam)}/approvals"
    refused = client.colleague("checker", "approver").post(approvals, params={"decision": "rejected"}).json()
    assert (refused["code"], refused["errors"][0]["field"]) == ("invalid_input", "decision")
    assert client.every(approvals) == []


def test_the_project_as_it_stood(client, project, beam):
    edit(client, beam, 1, b_mm=350)
    calculate(client, beam)
    client.post(f"/v1/records/{beam}/archive")

    def stood(event):
        rows = client.get(f"/v1/projects/{project}/snapshot", params={"at": event["at"]}).json()["items"]
        return [(row["kind"], row["revision"], row["archived"]) for row in rows[1:]]

    assert [stood(event) for event in client.intact_chain(project)] == [
        [],
        [("beam", 1, False)],
        [("beam", 2, False)],
        [("beam", 2, False), ("result", 1, False)],
        [("beam", 2, True), ("result", 1, False)],
    ]


def test_lists_can_be_filtered(client, project, beam):
    other = client.colleague("Zoë").create(
        f"/v1/projects/{project}/beams", {**LOADED, "name": "50 %\\u0000'"}
    )
    job = client.finish(client.submit(project, mari_csv(1)))["id"]

    def listed(kind, **params):
        return [
            row["id"] for row in client.get(f"/v1/projects/{project}/{kind}", params=params).json()["items"]
        ]

    assert listed("beams", name="B1") == [beam]
    assert (
        listed("beams", author="zoë") == listed("beams", changed_since=other["created_at"]) == [other["id"]]
    )
    assert (listed("batches", state="succeeded"), listed("batches", state="failed")) == ([job], [])
    assert len(client.get(f"/v1/projects/{project}/audit?action=beam.created").json()["items"]) == 2


def test_a_result_replays_from_its_pinned_inputs(client, project):
    mix = client.create(f"/v1/projects/{project}/mixes", {"name": "M", "fcm_mpa": 35})["id"]
    beam = client.create(f"/v1/projects/{project}/beams", {**LOADED, "fcm_mpa": None, "mix_id": mix})["id"]
    result = calculate(client, beam)
    edit(client, beam, 1, b_mm=500)
    client.put(f"/v1/mixes/{mix}", json={"name": "M", "fcm_mpa": 60}, headers={"If-Match": "1"})
    client.put(
        f"/v1/projects/{project}", json={"name": "P", "settings": {"gamma_r": 2}}, headers={"If-Match": "1"}
    )
    events = client.intact_chain(project)
    replay = client.post(f"/v1/results/{result}/replay").json()
    assert (replay["identical"], replay["models"]) == (
        True,
        [{"model": "mari2014", "stored": 2, "replayed": 2}],
    )
    assert client.intact_chain(project) == events


def test_every_kind_of_calculation_replays(client, project, beam):
    jobs = [
        client.finish(client.submit(project, mari_csv(150))),
        client.validate(project, beams_as_tested(6, 1)),
        client.optimise(project, {"models": ["ec2_2004"]}),
    ]
    for job in jobs:
        replay = client.conclude(client.post(f"/v1/jobs/{job['id']}/replay"))
        assert (replay["record_id"], replay["identical"]) == (job["id"], True)


class TestApprovals:
    @pytest.fixture
    def checker(self, client):
        return client.colleague("checker", "approver")

    def test_an_approval_is_of_one_result(self, client, checker, beam):
        result = calculate(client, beam)
        approval = checker.create(f"/v1/results/{result}/approvals", {})
        assert (approval["decision"], approval["author"]) == ("approved", "checker")
        assert client.every(f"/v1/results/{result}/approvals") == [approval]
        edit(client, beam, 1, b_mm=350)
        calculate(client, beam)
        assert [
            (row["approval"], row["out_of_date"]) for row in client.every(f"/v1/beams/{beam}/results")
        ] == [
            ("approved", True),
            (None, False),
        ]

    def test_what_is_out_of_date_can_only_be_rejected(self, client, checker, beam):
        result = calculate(client, beam)
        edit(client, beam, 1, b_mm=350)
        assert checker.post(f"/v1/results/{result}/approvals", json={}).json()["code"] == "out_of_date"
        checker.create(f"/v1/results/{result}/approvals", {"decision": "rejected", "comment": "Superseded"})
        assert client.get(f"/v1/results/{result}").json()["approval"] == "rejected"

    def test_no_one_judges_their_own_work_whichever_key_they_use(self, client, project, beam):
        same_person = client.colleague(" ENGINEER", "admin")
        job = client.finish(client.submit(project, mari_csv(1)))["id"]
        for subject in (f"results/{calculate(client, beam)}", f"jobs/{job}"):
            refused = same_person.post(f"/v1/{subject}/approvals", json={})
            assert (refused.status_code, refused.json()["code"]) == (403, "own_work")

    def test_a_batch_and_a_design_can_be_approved(self, client, checker, project, beam):
        batch = client.finish(client.submit(project, mari_csv(1)))["id"]
        design = client.optimise(project, {"models": ["ec2_2004"]})["id"]
        client.post(f"/v1/optimisations/{design}/adopt")
        for job in (batch, design):
            checker.create(f"/v1/jobs/{job}/approvals")
            assert client.finish(job)["approval"] == "approved"
        client.put(
            f"/v1/projects/{project}",
            json={"name": "P", "settings": {"gamma_r": 2}},
            headers={"If-Match": "1"},
        )
        assert checker.post(f"/v1/jobs/{batch}/approvals").status_code == 409


def test_an_archived_project_takes_no_changes(client, project, beam):
    client.post(f"/v1/records/{project}/archive")
    assert [edit(client, beam, 1).status_code, client.post(f"/v1/beams/{beam}/results").status_code] == [
        409,
        409,
    ]
    client.post(f"/v1/records/{project}/restore")
    assert edit(client, beam, 1).status_code == 200
