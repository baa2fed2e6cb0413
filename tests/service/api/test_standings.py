"""A project's beams and members, the worst first."""

import pytest

from tests.support.member_records import FORCES, MEMBER
from tests.support.projects import BEAM, beams_csv, imported


@pytest.fixture(scope="module")
def floor(service):
    """One in each state. The beams' stirrups carry 384 kN."""
    client = service.client()
    project = client.new_project(governing_model="ec2_2004")
    forces = {
        "Light": 100,
        "Heavy": 300,
        "Over": 400,
        "Far over": 450,
        "Refused": 50,
        "Edited": 60,
        "Gone": 70,
    }
    imported(client, project, beams_csv(forces))
    path = f"/v1/projects/{project}"
    found = {one["name"]: one for one in client.every(f"{path}/standings")}
    checker = client.colleague("checker", "approver")
    checker.create(f"/v1/results/{found['Refused']['result']['id']}/approvals", {"decision": "rejected"})
    checker.create(f"/v1/results/{found['Heavy']['result']['id']}/approvals")
    edit = {**BEAM, "name": "Edited", "v_ed_kn": 999}
    client.put(f"/v1/beams/{found['Edited']['id']}", json=edit, headers={"If-Match": "1"}).raise_for_status()
    client.post(f"/v1/records/{found['Gone']['id']}/archive", params={"reason": "Omitted"}).raise_for_status()
    client.create(f"{path}/members", {**MEMBER, "name": "New", "forces": FORCES})
    for name, fields in {"No force": {}, "Sparse": {"v_ed_kn": 80, "stirrups": "H10@500"}}.items():
        beam = client.create(f"{path}/beams", {**BEAM, "name": name, **fields})
        client.create(f"/v1/beams/{beam['id']}/results")
    return client, f"{path}/standings"


def test_the_worst_come_first_on_every_page(floor):
    client, path = floor
    assert [(one["name"], one["state"]) for one in client.every(path, limit=2)] == [
        *[("Far over", "fail"), ("Over", "fail"), ("Sparse", "fail"), ("Refused", "pass")],
        *[("Edited", "out_of_date"), ("No force", "incomplete"), ("New", "not_calculated")],
        *[("Heavy", "pass"), ("Light", "pass")],
    ]


def test_each_says_what_governs_and_a_stale_result_is_withheld(floor):
    client, path = floor
    found = {one["name"]: one for one in client.every(path)}
    over, sparse = found["Far over"]["result"], found["Sparse"]["result"]
    assert (over["governing"]["id"], over["utilisation"]) == (
        "resistance",
        pytest.approx(450 / 384, abs=0.005),
    )
    assert (sparse["governing"]["id"], sparse["utilisation"] < 1) == ("spacing_along", True)
    assert (found["Edited"]["result"], found["Edited"]["changed"]) == (None, ["beam"])
    assert (found["New"]["kind"], found["New"]["result"]) == ("member", None)


@pytest.mark.parametrize(
    ("query", "names"),
    [
        ({"state": "out_of_date,not_calculated"}, ["Edited", "New"]),
        ({"state": "archived"}, ["Gone"]),
        ({"approval": "approved"}, ["Heavy"]),
        ({"search": "OVER", "order": "stored"}, ["Over", "Far over"]),
        ({"search": "%"}, []),
    ],
)
def test_filters(floor, query, names):
    client, path = floor
    page = client.get(path, params=query).json()
    assert ([one["name"] for one in page["items"]], page["total"]) == (names, len(names))


def test_an_unknown_state_is_refused(floor):
    client, path = floor
    assert client.get(path, params={"state": "failing"}).json()["errors"][0]["field"] == "state"
