"""No page is greener than the API, and whoever signs is told what counts against a result."""

import re

import pytest

from tests.support.member_records import FORCES, MEMBER
from tests.support.page_forms import form_of, sent
from tests.support.pages import text_of
from tests.support.projects import BEAM, beams_csv, imported, standing

BOTH = {"models": "ec2_2004,aci318_19"}


@pytest.fixture
def project(client):
    return client.new_project(governing_model="ec2_2004")


@pytest.fixture
def ann(client):
    return client.colleague("Ann", "approver")


def latest(client, project):
    return {(one["name"], one["model"]): one for one in client.every(f"/v1/projects/{project}/results")}


def judge(ann, result, decision):
    ann.create(f"/v1/results/{result['id']}/approvals", {"decision": decision})


def heading(pages, result):
    return (
        text_of(pages.get(f"/app/beams/{result['beam_id']}/history"))
        .partition("UTC ")[2]
        .split(" Result ")[0]
    )


def green(page):
    return re.findall(r'class="badge good">.*?</svg>([^<]*)', page.text)


def ticked(checker, project):
    page = checker.get(f"/app/projects/{project}/review?tick=passing")
    return form_of(page, "shown")[1]["result_ids"], text_of(page)


def test_another_models_rejection_counts_on_the_beams_page_and_in_review(signed_in, client, ann, project):
    imported(client, project, beams_csv({"B1": 100, "B2": 110, "B3": 120}), **BOTH)
    found, checker = latest(client, project), signed_in(ann)
    judge(ann, found["B1", "ec2_2004"], "approved")
    for name in ("B1", "B2"):
        judge(ann, found[name, "aci318_19"], "rejected")
    assert heading(checker, found["B1", "ec2_2004"]) == "Pass by ec2_2004 Rejected"
    ids, said = ticked(checker, project)
    assert (ids, "Another result is rejected" in said) == ([found["B3", "ec2_2004"]["id"]], True)

    client.post(f"/v1/records/{found['B2', 'aci318_19']['id']}/archive").raise_for_status()
    assert heading(checker, found["B2", "ec2_2004"]).startswith("Archived failing One of its results was")
    ids, said = ticked(checker, project)
    assert (ids, "Another result was removed" in said) == ([found["B3", "ec2_2004"]["id"]], True)


def test_with_no_governing_model_the_worst_result_leads_and_all_need_approval(pages, client, ann):
    project = client.new_project()
    imported(client, project, beams_csv({"B1": 100}), **BOTH)
    # The stirrups carry 384 kN at Eurocode 2's flattest strut, and far less at ACI 318's 45°.
    milder = latest(client, project)["B1", "ec2_2004"]
    judge(ann, milder, "approved")
    assert heading(pages, milder) == "Pass by aci318_19 Not reviewed"


def test_one_standing_is_found_even_if_archived_and_only_in_its_own_project(client, project):
    beam, _ = (client.create(f"/v1/projects/{project}/beams", BEAM)["id"] for _ in range(2))
    client.post(f"/v1/records/{beam}/archive").raise_for_status()
    own, other = (
        client.get(f"/v1/projects/{one}/standings", params={"subject_id": beam}).json()["items"]
        for one in (project, client.new_project())
    )
    assert ([(one["id"], one["state"]) for one in own], other) == ([(beam, "archived")], [])


def test_the_checker_is_told_of_a_row_that_was_not_imported(pages, signed_in, client, ann, project):
    imported(client, project, beams_csv({"B1": 100, "B2": 110}))
    imported(client, project, beams_csv({"B1": "9OO", "B2": 110}))
    found, checker = latest(client, project), signed_in(ann)
    assert client.get(f"/v1/projects/{project}/summary").json()["not_imported"] == ["B1"]
    ids, said = ticked(checker, project)
    assert (ids, "invalid, and not stored: B1" in said) == ([found["B2", "ec2_2004"]["id"]], True)
    page = checker.get(f"/app/beams/{found['B1', 'ec2_2004']['beam_id']}")
    assert "a row of this name that was invalid" in text_of(page)

    first, last = (one["id"] for one in client.every(f"/v1/projects/{project}/imports"))
    assert "Archive the import<" not in pages.get(f"/app/projects/{project}/imports/{first}").text
    page = pages.get(f"/app/projects/{project}/imports/{last}")
    assert "say why" in text_of(sent(pages, page, "/archive"))
    assert standing(client, project)[0] == "incomplete"
    assert "The import is archived" in text_of(
        sent(pages, page, "/archive", {"reason": "Another job's file"})
    )
    assert standing(client, project)[0] == "pass"
    assert ("import was archived" in said, "import was archived" in ticked(checker, project)[1]) == (
        False,
        True,
    )


def test_a_doubted_pass_is_not_green_after_an_import_or_an_optimisation(pages, client, ann, project):
    # Four 20 mm bars carry about 250 kN·m.
    imported(client, project, beams_csv({"B1": 100}).replace("v_ed_kn", "v_ed_kn,m_max_knm") + ",900")
    [job] = client.every(f"/v1/projects/{project}/imports")
    page = pages.get(f"/app/projects/{project}/imports/{job['id']}")
    assert (green(page), "Pass, with warnings" in page.text) == ([], True)

    stirrups = {"diameters_mm": [10], "legs": [2], "spacings_mm": [200]}
    job = client.optimise(project, {"models": ["ec2_2004"], "stirrups": stirrups})["id"]
    page = pages.get(f"/app/optimisations/{job}")
    assert (green(page), "Pass, but see warnings" in page.text) == ([], True)

    ann.create(f"/v1/jobs/{job}/approvals", {})
    assert green(pages.get(page.url)) == ["Approved"]
    imported(client, project, beams_csv({"B1": 900}))
    page, listed = pages.get(page.url), pages.get(f"/app/projects/{project}/optimisations")
    assert (green(page), green(listed), "passes every check" in page.text) == ([], [], False)


def test_a_stale_form_does_not_undo_what_it_never_touched(pages, client, project):
    mix = client.create(f"/v1/projects/{project}/mixes", {"name": "M", "fck_mpa": 30})["id"]
    forms = [pages.get(f"/app/projects/{project}/settings"), pages.get(f"/app/mixes/{mix}/edit")]
    for page, theirs in zip(forms, ({"annex": "de"}, {"fck_mpa": "25"}), strict=True):
        sent(pages, page, "revision", theirs).raise_for_status()
        stale = sent(pages, page, "revision", {"name": "Renamed"})
        assert "Nothing was saved" in text_of(stale)
        sent(pages, stale, "revision").raise_for_status()
    now, mix = client.get(f"/v1/projects/{project}").json(), client.get(f"/v1/mixes/{mix}").json()["mix"]
    assert (now["name"], now["settings"]["ec2_2004"]["annex"]) == ("Renamed", "de")
    assert (mix["name"], mix["fck_mpa"]) == ("Renamed", 25)


@pytest.mark.parametrize("length", [6000, None])
def test_stirrups_that_a_zone_overrides_are_refused_and_do_not_seem_to_pass(pages, client, project, length):
    zones = [{"from_mm": 0, "to_mm": 6000, "stirrups": "H10@200"}]
    fields = MEMBER | {"length_mm": length, "zones": zones, "forces": FORCES}
    path = f"/members/{client.create(f'/v1/projects/{project}/members', fields)['id']}"
    client.create(f"/v1{path}/results")
    page = sent(
        pages, pages.get(f"/app{path}/edit"), "revision", {"stirrups": "H6@500", "reason": "As built"}
    )
    assert (page.status_code, "would count nowhere" in text_of(page)) == (422, True)
    emptied = {f"zones.0.{part}": "" for part in zones[0]}
    assert "Fails by ec2_2004" in text_of(sent(pages, page, "revision", emptied))


def test_a_history_names_mixes_and_gives_a_curves_units(pages, client, project):
    one, other = (client.create(f"/v1/projects/{project}/mixes", {"name": name})["id"] for name in "AB")
    fields = BEAM | {"mix_id": one, "tension_curve": [[0, 2], [1, 1]]}
    beam = f"/app/beams/{client.create(f'/v1/projects/{project}/beams', fields)['id']}"
    changes = {"mix_id": other, "tension_curve": "0 2; 1 0,5; 2 0", "reason": "Tested"}
    sent(pages, pages.get(f"{beam}/edit"), "revision", changes).raise_for_status()
    said = text_of(pages.get(f"{beam}/history"))
    for change in ("Mix: A → became B", "point 2: 1 MPa → became 0.5 MPa", "not given → became 2 mm, 0 MPa"):
        assert change in said


def test_a_page_offers_nothing_that_would_be_refused(pages, signed_in, client, project):
    mix = client.create(f"/v1/projects/{project}/mixes", {"name": "M"})["id"]
    assert signed_in(client.colleague("Vic", "viewer")).get(f"/app/mixes/{mix}/edit").status_code == 403
    client.create(f"/v1/projects/{project}/beams", BEAM)
    client.post(f"/v1/records/{project}/archive").raise_for_status()
    page = pages.get(f"/app/projects/{project}")
    assert "This project is archived" in text_of(page)
    assert ("/calculate" in page.text, "/import" in page.text) == (False, False)


def test_a_table_of_beams_with_an_unclear_strength_is_not_taken_for_a_schedule(pages, client, project):
    table = "Mark,b (in),h (in),cover (in),f'c (psi),bars,stirrups,Shear X\nB1,12,22,1.5,4000,4#8,#4@8in,60"
    page = pages.submit(f"/app/projects/{project}/import", files={"file": ("us.csv", table)})
    choices = {"fc": "characteristic", "column.H.field": "v_ed_kn", "column.H.unit": "kip"}
    sent(pages, sent(pages, page, "kind", choices), "kind", {"do": "import"})
    [stored] = client.every(f"/v1/projects/{project}/beams")
    assert stored["beam"]["v_ed_kn"] == pytest.approx(60 * 4.448222)
