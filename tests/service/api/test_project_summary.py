"""The summary and the list of latest results, as single edits move them."""

import pytest

from tests.support.member_records import FORCES, MEMBER
from tests.support.projects import BEAM, standing


@pytest.fixture
def project(client):
    return client.new_project(governing_model="ec2_2004")


def add(client, project, name, v_ed_kn, models=None):
    beam = client.create(f"/v1/projects/{project}/beams", {**BEAM, "name": name, "v_ed_kn": v_ed_kn})
    return client.create(f"/v1/beams/{beam['id']}/results", models and {"models": models})["results"]


def listed(client, project, **params):
    page = client.get(f"/v1/projects/{project}/results", params=params).raise_for_status().json()
    return [one["name"] for one in page["items"]]


def test_the_summary_follows_each_kind_of_change(client, project):
    assert standing(client, project) == (None, {})
    [first] = add(client, project, "B1", 100)
    assert first["model"] == "ec2_2004"
    assert standing(client, project) == ("pass", {"pass": 1})
    checker = client.colleague("checker", "approver")
    checker.create(f"/v1/results/{first['id']}/approvals")
    assert standing(client, project) == ("pass", {"pass": 1, "approved": 1})
    member = client.create(f"/v1/projects/{project}/members", {**MEMBER, "forces": FORCES})["id"]
    assert standing(client, project) == ("incomplete", {"pass": 1, "approved": 1, "not_calculated": 1})
    [second] = client.create(f"/v1/members/{member}/results")["results"]
    checker.create(f"/v1/results/{second['id']}/approvals", {"decision": "rejected"})
    assert standing(client, project) == ("incomplete", {"pass": 2, "approved": 1, "rejected": 1})
    checker.create(f"/v1/results/{second['id']}/approvals")
    edit = {"name": "Tests", "settings": {"ec2_2004": {"alpha_cc": 0.85}}}
    edited = client.put(f"/v1/projects/{project}", json=edit, headers={"If-Match": '"1"'}).json()
    assert edited["governing_model"] == "ec2_2004"
    assert standing(client, project) == ("incomplete", {"out_of_date": 2})
    add(client, project, "B2", 450)
    assert standing(client, project) == ("fail", {"out_of_date": 2, "fail": 1})


def test_other_models_are_information_only_where_one_governs(client, project):
    # ACI 318 takes 45° struts: 0.75 · (140 + 165) kN is less than 300 kN.
    ours, other = add(client, project, "B1", 300, ["ec2_2004", "aci318_19"])
    assert (ours["verdict"], other["verdict"]) == ("pass", "fail")
    assert standing(client, project) == ("pass", {"pass": 1})
    items = client.every(f"/v1/projects/{project}/results", limit=1)
    assert [(one["id"], one["governs"]) for one in items] == [(ours["id"], True), (other["id"], False)]
    assert "steps" not in items[0]
    for revision, model, expected in (
        (1, None, ("fail", {"fail": 1})),
        (2, "csa_a23_3", ("incomplete", {"not_calculated": 1})),
    ):
        edit = {"name": "Tests", "governing_model": model}
        client.put(f"/v1/projects/{project}", json=edit, headers={"If-Match": str(revision)})
        assert standing(client, project) == expected


@pytest.mark.parametrize("model", ["ec2", "all", "ec2_2004,aci318_19", ""])
def test_the_governing_model_must_be_one_that_exists(client, model):
    response = client.post("/v1/projects", json={"name": "P", "governing_model": model})
    assert (response.status_code, response.json()["errors"][0]["field"]) == (422, "governing_model")


def test_the_list_is_filtered_and_searched(client, project):
    [first], [second] = add(client, project, "Träger 100%", 100), add(client, project, "B_2", 450)
    add(client, project, "B12", 100)
    client.colleague("checker", "approver").create(f"/v1/results/{first['id']}/approvals")
    assert listed(client, project, verdict="fail,incomplete") == ["B_2"]
    assert listed(client, project, approval="none", verdict="pass") == ["B12"]
    assert listed(client, project, approval="approved") == ["Träger 100%"]
    assert [listed(client, project, search=text) for text in ("TRÄ", "%", "b_")] == [
        *[["Träger 100%"]] * 2,
        ["B_2"],
    ]
    edit = {**BEAM, "name": "B_2", "v_ed_kn": 120}
    client.put(f"/v1/beams/{second['beam_id']}", json=edit, headers={"If-Match": '"1"'})
    assert listed(client, project, out_of_date=True) == ["B_2"]
    assert client.get(f"/v1/projects/{project}/results?verdict=ok").status_code == 422
