import pytest

from tests.support.beams import csv_rows
from tests.support.member_records import FORCES, MEMBER, RESISTANCE_KN, forces

EC2 = {"models": ["ec2_2004"]}
NAMED = [{**row, "name": "B1"} for row in FORCES]
LOADS = {"w_ed_kn_m": 50, "m_start_knm": -100, "m_end_knm": -100}


@pytest.mark.parametrize(
    "body",
    [
        {"member": MEMBER, "forces": FORCES},
        {"member": {**MEMBER, "forces": FORCES}},
        {"member": MEMBER, "forces": NAMED},
        {"member": MEMBER | LOADS},
    ],
)
def test_a_member_is_checked_wherever_its_forces_stand(client, body):
    [result] = client.post("/v1/member-checks", json=body | EC2).raise_for_status().json()["results"]
    assert (result["name"], result["verdict"]) == ("B1", "pass")
    assert result["utilisation"] == pytest.approx(150 / RESISTANCE_KN)
    assert result["governing"]["x_mm"] in (0, 6000)
    assert result["sections"][0]["result"]["steps"]


def test_settings_and_several_models_are_used(client):
    body = {"member": MEMBER, "forces": FORCES, "settings": {"ec2_2004": {"gamma_s": 1.0}}}
    results = client.post("/v1/member-checks", json=body | {"models": ["ec2_2004", "aci318_19"]}).json()
    assert [one["model"] for one in results["results"]] == ["ec2_2004", "aci318_19"]
    assert results["results"][0]["utilisation"] == pytest.approx(150 / RESISTANCE_KN / 1.15)


def test_a_member_without_forces_is_incomplete(client):
    [result] = client.post("/v1/member-checks", json={"member": MEMBER}).json()["results"]
    assert (result["verdict"], result["utilisation"]) == ("incomplete", None)


@pytest.mark.parametrize(
    ("body", "field"),
    [
        ({"member": {**MEMBER, "b_mm": 3}}, "member.b_mm"),
        ({"member": {**MEMBER, "b_mm": "300"}}, "member.b_mm"),
        ({"member": {**MEMBER, "v_ed_kn": 100}}, "member.v_ed_kn"),
        ({"member": {**MEMBER, "mix_id": "any"}}, "member.mix_id"),
        ({"member": {**MEMBER, "stirrups": "some"}}, "member.stirrups"),
        ({"member": {**MEMBER, "length_mm": 5000}, "forces": FORCES}, "forces.x_mm"),
        ({"member": MEMBER, "forces": [{"x_mm": 0}]}, "forces.0.v_ed_kn"),
        ({"member": MEMBER, "forces": [{**FORCES[0], "V2": 1}]}, "forces.0.V2"),
        ({"member": MEMBER, "forces": [*NAMED, {**FORCES[0], "name": "B2"}]}, "forces.5.name"),
        (
            {"member": {**MEMBER, "name": None}, "forces": [{**FORCES[0], "name": "A"}, *NAMED]},
            "forces.1.name",
        ),
        ({"member": {**MEMBER, "forces": FORCES}, "forces": FORCES}, "body"),
    ],
)
def test_wrong_input_names_its_field(client, body, field):
    answer = client.post("/v1/member-checks", json=body | EC2)
    assert answer.status_code == 422
    assert [one["field"] for one in answer.json()["errors"]] == [field]


def test_one_request_cannot_ask_for_too_much(client):
    zones = [{"from_mm": 60 * one, "to_mm": 60 * one + 60, "stirrups": "H10@100"} for one in range(100)]
    rows = [row for one in range(1000) for row in forces(combination=str(one), stations=2)]
    answer = client.post("/v1/member-checks", json={"member": {**MEMBER, "zones": zones}, "forces": rows})
    assert (answer.status_code, answer.json()["code"]) == (422, "member_too_large")


def test_every_station_is_downloaded_and_its_text_stays_text(client):
    body = {"member": MEMBER, "forces": forces(combination="=1+1"), **EC2}
    rows = csv_rows(client.post("/v1/member-checks/stations", json=body).raise_for_status().content)
    assert {row["combination"] for row in rows} == {"'=1+1"}
    assert {float(row["x_mm"]) for row in rows} >= {0, 1500, 3000, 4500, 6000}
    for row in rows:
        assert abs(float(row["shear_kn"])) == pytest.approx(abs(150 - float(row["x_mm"]) / 20), abs=1e-3)


def test_a_design_mends_a_member_and_can_be_sent_back(client):
    body = {"member": MEMBER, "forces": forces(130), **EC2}
    assert client.post("/v1/member-checks", json=body).json()["results"][0]["verdict"] == "fail"
    body["member"] = {**MEMBER, "top": "6H25", "bottom": "6H25", "b_mm": 400}
    solve = {"solve": "stirrups", "limits": {"stirrup_diameters_mm": [10], "stirrup_legs": [2]}}
    answer = client.post("/v1/member-checks", json=body | solve).raise_for_status().json()
    [design] = answer["results"]
    # 390 kN needs a spacing of 200 · 382 / 390 = 196 mm.
    assert (design["verdict"], design["zones"][0]["stirrups"]) == ("pass", "2L-H10@175")
    assert design["envelope"]["x_mm"]
    [again] = client.post("/v1/member-checks", json=body | {"member": answer["member"]}).json()["results"]
    assert (again["verdict"], again["utilisation"]) == ("pass", design["utilisation"])
    rows = csv_rows(client.post("/v1/member-checks/stations", json=body | solve).content)
    assert {row["stirrups"] for row in rows} == {zone["stirrups"] for zone in design["zones"]}


@pytest.mark.parametrize(
    ("asked", "said"),
    [
        ({"limits": {}}, "must have solve"),
        ({"solve": "stirrups", "models": ["ec2_2004", "aci318_19"]}, "must be one model"),
        ({"solve": "stirrups", "models": ["kwak2002"]}, "stirrups"),
        ({"solve": "stirrups", "limits": {"zone_step_mm": 25, "spacing_step_mm": 1}}, "fewer stirrups"),
    ],
)
def test_a_design_that_cannot_be_made_is_refused(client, asked, said):
    rows = [row for one in range(10) for row in forces(combination=str(one))]
    answer = client.post("/v1/member-checks", json={"member": MEMBER, "forces": rows, **EC2, **asked})
    assert (answer.status_code, said in answer.json()["detail"]) == (422, True)
