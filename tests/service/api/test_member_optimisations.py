"""Optimisations of members, through the queue and real workers."""

from uuid import UUID

import pytest

from shearbook.members import checking
from shearbook.members.record import Force, forces_frame
from shearbook.members.schedule import Schedule
from shearbook.optimisation import optimise_members
from shearbook_store.jobs import jobs
from shearbook_store.records import records
from tests.support.beams import BEAM_B
from tests.support.member_records import MEMBER, forces

STIRRUPS = {"diameters_mm": [8, 10], "legs": [2], "spacings_mm": [100, 150, 200, 300]}
SEARCH = {"models": ["ec2_2023"], "stirrups": STIRRUPS}
FIBRES = {"fck_mpa": 30, "fibre_dosage_kg_m3": 25}
BEAM = {**BEAM_B, "a_mm": 1800, "span_mm": 5000, "v_ed_kn": 150}
STRONG = MEMBER | {"top": "4H25"}


def add_members(client, project, *loads):
    bodies = (STRONG | {"name": f"<b>{w}", "forces": forces(w)} for w in loads)
    return [client.create(f"/v1/projects/{project}/members", body)["id"] for body in bodies]


def test_fibres_replace_stirrups_where_they_can_and_the_design_is_adopted(client, project):
    members = add_members(client, project, 20, 80)
    mix = client.create(f"/v1/projects/{project}/mixes", {"name": "F", **FIBRES})["id"]
    prisms = [{"fr1_mpa": value, "fr3_mpa": value} for value in (3.8, 3.9, 4, 4, 4.1, 4.2)]
    client.create(f"/v1/mixes/{mix}/tests?kind=en14651", prisms)
    stored = client.optimise(
        project, SEARCH | {"mixes": [{"mix_id": mix}], "prices": {"fixing_per_stirrup": 9}}
    )
    found = stored["result"]
    assert stored["rows_done"] == stored["rows_total"] == found["candidates"] == 2 * 2 * 9
    assert (found["best"]["mix_id"], found["best"]["verdict"], found["best"]["beams"]) == (mix, "pass", [])
    light, heavy = ([zone["stirrups"] != "none" for zone in one["zones"]] for one in found["best"]["members"])
    assert (light, heavy) == ([False], [True, False, True])
    assert sum(one["cost"] for one in found["member_savings"]) == pytest.approx(found["saving"]["cost"])
    report = client.get(f"/v1/optimisations/{stored['id']}/report").text
    assert ("Where fibres pay" in report, "Every member passes" in report) == (True, True)
    assert ("&lt;b&gt;80" in report, "<b>80" in report) == (True, False)

    before = [client.get(f"/v1/members/{one}").json()["forces"] for one in members]
    for _ in range(2):
        adopted = client.post(f"/v1/optimisations/{stored['id']}/adopt").json()["members"]
        assert [(one["id"], one["revision"], one["optimisation_id"], one["forces"]) for one in adopted] == [
            (member, 2, stored["id"], kept) for member, kept in zip(members, before, strict=True)
        ]
    for choice, member in zip(found["best"]["members"], adopted, strict=True):
        assert (member["member"]["zones"], "stirrups" in member["member"]) == (choice["zones"], False)
        [result] = client.create(f"/v1/members/{member['id']}/results", {"models": ["ec2_2023"]})["results"]
        assert (result["verdict"], result["mix_id"]) == ("pass", mix)
        assert result["utilisation"] == pytest.approx(choice["constraints"][0]["ratio"])
    assert client.finish(stored["id"])["out_of_date"] is False


def test_the_workers_find_what_one_process_finds_and_replay_it_from_the_pinned_forces(client, project):
    first, _ = add_members(client, project, 40, 70)
    stored = client.optimise(project, SEARCH | {"zones": {"max_zones": 5}})
    tables = [forces_frame([Force(**row) for row in forces(w)]) for w in (40, 70)]
    alone = optimise_members(Schedule.of([STRONG] * 2, tables), **SEARCH, zones={"max_zones": 5})
    assert [(point["cost"], point["carbon_kg"]) for point in stored["result"]["front"]] == [
        (point.cost, point.carbon_kg) for point in alone.front
    ]

    edit = client.put(
        f"/v1/members/{first}", json=STRONG | {"forces": forces(85)}, headers={"If-Match": '"1"'}
    )
    assert (edit.status_code, client.finish(stored["id"])["changed"]) == (200, ["member"])
    assert client.post(f"/v1/optimisations/{stored['id']}/adopt").status_code == 409
    replay = client.conclude(client.post(f"/v1/jobs/{stored['id']}/replay"))
    assert (replay["differences"], replay["models"][-1]["model"]) == ([], "member")


def test_a_pour_is_the_whole_project_unless_it_is_named(client, project):
    [member], beam = (
        add_members(client, project, 50),
        client.create(f"/v1/projects/{project}/beams", BEAM)["id"],
    )
    both, beams, members = (
        client.optimise(project, SEARCH | named)["result"]["best"]
        for named in ({}, {"beam_ids": [beam]}, {"member_ids": [member]})
    )
    assert (beams["members"], members["beams"]) == (None, [])
    assert (both["beams"], both["members"]) == (beams["beams"], members["members"])
    assert both["cost"] == pytest.approx(beams["cost"] + members["cost"])


def test_new_rules_for_members_outdate_it(service, client, project, monkeypatch):
    add_members(client, project, 50)
    stored = client.optimise(project, SEARCH)
    monkeypatch.setattr(checking, "RULES_VERSION", checking.RULES_VERSION + 1)
    with service.sessions() as session:
        assert jobs.changes(session, records.get_for_worker(session, UUID(stored["id"]))) == ["rules"]


@pytest.mark.parametrize(
    ("search", "member", "detail"),
    [
        ({"member_ids": ["B1"]}, {}, "member_ids.0 must be the id of a member"),
        ({"b_mm": [300, 350]}, {}, "b_mm is for beams"),
        ({"ductile": True}, {}, "ductile is for beams"),
        ({"zones": {"max_zones": 0}}, {}, "zones.max_zones"),
        ({"stirrups": {"spacings_mm": {"min": 50, "max": 500, "step": 1}}}, {}, "stirrups has 3,609 kinds"),
        ({}, {"forces": []}, "has no forces to design for"),
    ],
)
def test_a_wrong_search_is_refused_at_once(client, project, search, member, detail):
    client.create(f"/v1/projects/{project}/members", STRONG | {"forces": forces()} | member)
    response = client.post(f"/v1/projects/{project}/optimisations", json=SEARCH | search)
    assert response.status_code == 422
    assert detail in response.json()["detail"]
