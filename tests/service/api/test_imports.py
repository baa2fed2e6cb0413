"""Tables imported into a project by name, and the calculation of all that is due."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.support.member_records import MEMBER, RESISTANCE_KN
from tests.support.projects import BEAM, beams_csv, imported, standing


@pytest.fixture
def project(client):
    return client.new_project(governing_model="ec2_2004")


def lists(plan, *names):
    return [plan[name] for name in names or ("new", "changed", "unchanged", "missing")]


def by_name(client, project, kind="beam"):
    return {one[kind]["name"]: one for one in client.every(f"/v1/projects/{project}/{kind}s")}


def test_a_revised_file_revises_only_what_changed(client, project):
    first = imported(client, project, beams_csv({"B1": 100, "B2": 450, "B3": 100}))
    assert (lists(first), first["calculated"]) == ([["B1", "B2", "B3"], [], [], []], 3)
    assert standing(client, project) == ("fail", {"pass": 2, "fail": 1})
    revised, events = beams_csv({"B4": 100, "B2": 200, "B1": 100}), len(client.intact_chain(project))
    dry = client.post(f"/v1/projects/{project}/imports?dry_run=true", content=revised)
    assert (dry.status_code, lists(dry.json())) == (200, [["B4"], ["B2"], ["B1"], ["B3"]])
    assert len(client.intact_chain(project)) == events
    second = imported(client, project, revised)
    assert (lists(second), second["calculated"]) == (lists(dry.json()), 2)
    beams = by_name(client, project)
    assert {name: one["revision"] for name, one in beams.items()} == {"B1": 1, "B2": 2, "B3": 1, "B4": 1}
    assert beams["B2"]["beam"] == {**BEAM, "name": "B2", "v_ed_kn": 200}
    old, new = client.every(f"/v1/beams/{beams['B2']['id']}/results")
    assert (new["supersedes"], new["author"]) == (old["id"], "engineer")
    assert new["design_kn"] == pytest.approx(RESISTANCE_KN)
    assert client.post(f"/v1/results/{new['id']}/replay").json()["identical"]
    third = imported(client, project, revised, archive_missing=True)
    assert (third["archived"], third["calculated"]) == (["B3"], 0)
    assert standing(client, project) == ("pass", {"pass": 3})
    assert client.conclude(client.post(f"/v1/projects/{project}/verifications"))["intact"]


def test_invalid_rows_are_named_and_keep_the_project_from_passing(client, project):
    imported(client, project, beams_csv({"B1": 100, "B2": 100}))
    wrong = beams_csv([("B1", "lots"), ("B2", 100), ("B3", 90), ("B3", 95), ("", 90), ("B4", 90)])
    found = imported(client, project, wrong, archive_missing=True)
    assert lists(found) == [["B4"], [], ["B2"], []]
    assert [(one["row"], one["name"], one["errors"][0]["code"]) for one in found["invalid"]] == [
        (2, "B1", "invalid_value"),
        (4, "B3", "repeated_name"),
        (5, "B3", "repeated_name"),
        (6, None, "missing_value"),
    ]
    job = client.every(f"/v1/projects/{project}/imports")[-1]
    assert (job["rows_total"], job["rows_done"], job["rows_invalid"]) == (6, 6, 4)
    assert client.get(f"/v1/jobs/{job['id']}/file").text == wrong
    assert standing(client, project) == ("incomplete", {"pass": 3})
    imported(client, project, beams_csv({"C1": 100}))
    imported(client, project, beams_csv({"B1": 100, "B2": 100}))
    [held] = client.get(f"/v1/projects/{project}/summary").json()["warnings"]
    assert "not stored: B3, B3." in held["message"]
    imported(client, project, beams_csv({"B3": 100}))
    assert standing(client, project) == ("pass", {"pass": 5})


def test_a_lost_load_is_named(client, project):
    head, row = beams_csv({"B1": 100}).splitlines()
    imported(client, project, f"{head},t_ed_knm\n{row},200\n")
    dry = client.post(f"/v1/projects/{project}/imports?dry_run=true", content=f"{head}\n{row}\n").json()
    assert dry["warnings"][-1]["message"] == "These had t_ed_knm, and have none in the files: B1."
    files = floor("L2")
    without = b"\n".join(line.rpartition(b",")[0] for line in files["forces"].splitlines())
    imported(client, project, files)
    assert "had m_ed_knm" in imported(client, project, files | {"forces": without})["warnings"][-1]["message"]


def test_forces_that_leave_a_member_out_keep_the_project_from_passing(client, project):
    both = floor("L2", "L3")
    imported(client, project, both)
    imported(client, project, both | {"forces": floor("L2")["forces"]})
    imported(client, project, both["file"])
    assert standing(client, project) == ("incomplete", {"pass": 2})
    imported(client, project, both)
    assert standing(client, project) == ("pass", {"pass": 2})
    assert len(client.every(f"/v1/projects/{project}/results?verdict=&approval=&out_of_date=&search=")) == 2


def test_a_column_that_could_fail_a_beam_withholds_its_pass_until_it_is_settled(client, project):
    head, row = beams_csv({"B1": 100}).splitlines()
    doubtful = f"{head},Vleft (kN)\n{row},900\n"
    imported(client, project, doubtful)
    beam = by_name(client, project)["B1"]
    client.put(f"/v1/beams/{beam['id']}", json=beam["beam"], headers={"If-Match": '"1"'})
    [again] = client.create(f"/v1/beams/{beam['id']}/results")["results"]
    assert (again["verdict"], again["warnings"][0]["code"]) == ("incomplete", "unread_column")
    assert imported(client, project, doubtful, column="K:ignore")["changed"] == ["B1"]
    assert standing(client, project) == ("pass", {"pass": 1})


def test_a_beam_keeps_the_meaning_of_its_files_conventions(client, project):
    imported(client, project, beams_csv({"B1": 100}).replace("H10@200", "H10@20"), notation="cm")
    [result] = client.create(f"/v1/beams/{by_name(client, project)['B1']['id']}/results")["results"]
    assert result["design_kn"] == pytest.approx(RESISTANCE_KN)


def floor(*storeys, with_storey=True, w=50):
    own = {name: value for name, value in MEMBER.items() if name != "name"}
    lead = "Story,Label" if with_storey else "Label"
    keys = [f"{storey},B3" if with_storey else "B3" for storey in storeys]
    schedule = [f"{lead},{','.join(own)}", *(f"{key},{','.join(map(str, own.values()))}" for key in keys)]
    forces = [f"{lead},combination,x_mm,v_ed_kn,m_ed_knm"]
    forces += [
        f"{key},ULS,{1000 * x},{w * (3 - x)},{w * (x * (6 - x) / 2 - 2)}" for key in keys for x in range(7)
    ]
    return {"file": "\n".join(schedule).encode(), "forces": "\n".join(forces).encode()}


def test_a_member_keeps_its_history_when_a_new_storey_renames_it(client, project):
    assert imported(client, project, floor("L2"))["new"] == ["B3"]
    before = by_name(client, project, "member")["B3"]
    found = imported(client, project, floor("L3", "L2"))
    assert (lists(found), found["renamed"]) == ([["L3/B3"], ["L2/B3"], [], []], {"B3": "L2/B3"})
    after = by_name(client, project, "member")["L2/B3"]
    assert (after["id"], after["revision"], after["forces"]) == (before["id"], 2, before["forces"])
    assert lists(imported(client, project, floor("L2"))) == [[], [], ["L2/B3"], ["L3/B3"]]
    assert lists(imported(client, project, floor("L3", w=150))) == [[], ["L3/B3"], [], ["L2/B3"]]
    alone = imported(client, project, floor("L2", "L3")["file"])
    assert (alone["kind"], alone["changed"], alone["warnings"][-1]["code"]) == ("members", [], "forces_kept")
    passing, failing = client.every(f"/v1/projects/{project}/results")
    assert (passing["verdict"], failing["verdict"]) == ("pass", "fail")
    assert failing["utilisation"] == pytest.approx(450 / RESISTANCE_KN)
    assert client.post(f"/v1/results/{failing['id']}/replay").json()["identical"]
    assert client.conclude(client.post(f"/v1/projects/{project}/verifications"))["intact"]


def test_the_same_label_on_another_storey_is_another_member(client, project):
    imported(client, project, floor("L2"))
    assert lists(imported(client, project, floor("L3"))) == [["L3/B3"], [], [], ["B3"]]
    assert lists(imported(client, project, floor("L3"))) == [[], [], ["L3/B3"], ["B3"]]


def test_a_member_of_no_known_storey_is_not_called_missing_in_silence(client, project):
    imported(client, project, floor("L2", with_storey=False))
    found = imported(client, project, floor("L2", "L3"))
    assert (found["missing"], found["warnings"][-1]["code"]) == (["B3"], "may_be_renamed")
    assert "L2/B3, L3/B3" in found["warnings"][-1]["message"]


def test_calculations_at_once_store_each_result_that_is_due_once(client, project):
    imported(client, project, beams_csv({f"B{n}": 100 for n in range(12)}), models="ec2_2004,aci318_19")
    client.create(f"/v1/projects/{project}/members", {**MEMBER, "w_ed_kn_m": 30})
    edit = {"name": "Tests", "settings": {"ec2_2004": {"alpha_cc": 0.85}}}
    client.put(f"/v1/projects/{project}", json=edit, headers={"If-Match": '"1"'})
    path = f"/v1/projects/{project}/calculations"
    with ThreadPoolExecutor() as pool:
        accepted = list(pool.map(lambda _: client.post(path, json={}), range(3)))
    assert sum(client.conclude(one)["calculated"] for one in accepted) == 25
    assert standing(client, project) == ("pass", {"pass": 13})
    assert client.conclude(client.post(path, json={"models": ["aci318_19"]}))["calculated"] == 1


@pytest.mark.parametrize(
    ("content", "params", "code"),
    [
        ("colour,weight\nred,1\n", {}, "missing_column"),
        (beams_csv({"": 100}), {}, "missing_column"),
        (beams_csv({"B1": 100}), {"kind": "beams", "set": "cover_mm=30"}, "conflicting_values"),
    ],
)
def test_a_file_that_cannot_be_imported_is_refused(client, project, content, params, code):
    response = client.post(f"/v1/projects/{project}/imports", content=content, params=params)
    assert (response.status_code, code in response.text) == (422, True), response.text
