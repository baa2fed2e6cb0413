"""A beam's and a member's pages, and their editing."""

import pytest

from shearbook.beam import fields as beam
from shearbook.members import fields as member
from tests.support.member_records import FORCES, MEMBER
from tests.support.page_forms import form_of, sent
from tests.support.pages import text_of
from tests.support.projects import BEAM, beams_csv, imported

MARKUP = '"><img src=x onerror=alert(1)>'


@pytest.fixture
def project(client):
    return client.new_project(governing_model="ec2_2004")


def added(client, project, kind, fields):
    path = f"/{kind}s/{client.create(f'/v1/projects/{project}/{kind}s', fields)['id']}"
    client.create(f"/v1{path}/results")
    return path


def saved(pages, page, **changes):
    return sent(pages, page, "revision", {"reason": "Drawing C", **changes})


def test_a_failing_member_is_mended_with_the_stirrups_that_are_offered(pages, client, project):
    # Five zones, so that the design has fewer rows than the stored member.
    zones = [{"from_mm": 1200 * n, "to_mm": 1200 * (n + 1), "stirrups": "H6@400"} for n in range(5)]
    path = added(client, project, "member", {**MEMBER, "name": MARKUP, "zones": zones, "forces": FORCES})
    page = pages.get(f"/app{path}")
    for said in ("Fails by ec2_2004", "Shear resistance", "6.2.3", "Assumptions", "Find stirrups"):
        assert said in text_of(page)
    assert "data:image/svg+xml" in page.text
    offer = pages.get(f"/app{path}/edit?mend=ec2_2004")
    assert "With these stirrups it would pass" in text_of(offer)
    assert client.get(f"/v1{path}").json()["revision"] == 1
    assert "Passes by ec2_2004" in text_of(saved(pages, offer))
    now = client.get(f"/v1{path}").json()
    assert (now["reason"], now["forces"]["rows"]) == ("Drawing C", len(FORCES))
    assert "H6@400" not in str(now["member"])
    more = sent(pages, pages.get(f"/app{path}/models"), "models", {"models": "aci318_19", "do": "chosen"})
    assert [one["model"] for one in client.every(f"/v1{path}/results")] == [*["ec2_2004"] * 2, "aci318_19"]
    history, sheet = (pages.get(f"/app{path}/{tab}") for tab in ("history", "sheet"))
    assert "Out of date was: fail" in text_of(history)
    for shown in (page, offer, more, history, sheet):
        assert MARKUP in text_of(shown)
        assert "<img src=x" not in shown.text


def test_an_edit_changes_only_what_was_typed(pages, client, project):
    mix = client.create(f"/v1/projects/{project}/mixes", {"name": "C30", "fck_mpa": 30})["id"]
    fields = {name: value for name, value in MEMBER.items() if name != "concrete"} | {
        "name": " two\nlines ",
        "h_mm": 550.0000000000001,
        "direct_support": False,
        "top": " 3H20",
        "zones": [{"from_mm": 0, "to_mm": 1250.5, "top": "4H20 / 2H16"}],
        "point_loads": [{"x_mm": 2000, "p_ed_kn": 1.25}],
        "tension_curve": [[0, 2.125], [1.5, 0.1]],
        "mix_id": mix,
    }
    path = added(client, project, "member", {**fields, "forces": FORCES})
    client.post(f"/v1/records/{mix}/archive").raise_for_status()
    page = pages.get(f"/app{path}/edit")
    assert "Nothing was changed" in text_of(saved(pages, page))
    client.post(f"/v1/records/{mix}/restore").raise_for_status()
    before = client.get(f"/v1{path}").json()
    saved(pages, page, stirrups="H10@150").raise_for_status()
    after = client.get(f"/v1{path}").json()
    assert (after["member"], after["forces"]) == (fields | {"stirrups": "H10@150"}, before["forces"])


@pytest.mark.parametrize(("kind", "fields", "declared"), [("beam", BEAM, beam), ("member", MEMBER, member)])
def test_the_form_has_every_field(pages, client, project, kind, fields, declared):
    made = client.create(f"/v1/projects/{project}/{kind}s", fields)
    assert (
        form_of(pages.get(f"/app/{kind}s/{made['id']}/edit"), "revision")[1].keys() >= declared.FIELDS.keys()
    )


def test_an_edit_keeps_the_doubts_of_its_file(pages, client, project):
    head, row = beams_csv({"B1": 100}).splitlines()
    imported(client, project, f"{head},Tu_max\n{row},20\n")
    [stored] = client.every(f"/v1/projects/{project}/beams")
    page = saved(pages, pages.get(f"/app/beams/{stored['id']}/edit"), v_ed_kn="90")
    assert "Incomplete by ec2_2004" in text_of(page)
    assert "Tu_max" in text_of(page)


def test_a_wrong_edit_is_shown_at_its_field_with_all_that_was_typed(pages, client, project):
    path = added(client, project, "member", {**MEMBER, "forces": FORCES})
    page = pages.get(f"/app{path}/edit")
    wrong = saved(pages, page, b_mm="wide", top="5H20", reason="")
    assert (wrong.status_code, wrong.text.count('aria-invalid="true"')) == (422, 2)
    assert form_of(wrong, "revision")[1].items() >= {"b_mm": "wide", "top": "5H20"}.items()
    zone = {"zones.1.from_mm": "0", "zones.1.to_mm": "900", "zones.1.top": "many"}
    longer = saved(pages, page, do="zones", **zone)
    assert form_of(longer, "revision")[1].items() >= (zone | {"zones.4.top": ""}).items()
    refused = saved(pages, longer)
    assert 'value="many" aria-label="Zone 1, top" aria-invalid' in refused.text
    assert client.get(f"/v1{path}").json()["revision"] == 1


def test_a_stale_edit_loses_neither_persons_changes(pages, client, project):
    fields = {**BEAM, "name": "B1", "v_ed_kn": 100}
    path = added(client, project, "beam", fields)
    page = pages.get(f"/app{path}/edit")
    theirs = fields | {"v_ed_kn": 180, "b_mm": 350}
    other = client.colleague("Ben", "engineer")
    other.put(f"/v1{path}?reason=Plant", json=theirs, headers={"If-Match": "1"}).raise_for_status()
    stale = saved(pages, page, b_mm="400", stirrups="H12@200")
    assert (stale.status_code, client.get(f"/v1{path}").json()["revision"]) == (409, 2)
    for said in ("Revision 2 by Ben", "Plant", "100 kN → became 180 kN", "350 mm → became 400 mm"):
        assert said in text_of(stale)
    assert "Revision 3 is saved and calculated" in text_of(sent(pages, stale, "revision"))
    now = client.get(f"/v1{path}").json()
    assert (now["beam"], now["reason"]) == (theirs | {"b_mm": 400, "stirrups": "H12@200"}, "Drawing C")


def test_an_out_of_date_pass_is_not_shown_as_one(pages, client, project):
    mix = client.create(f"/v1/projects/{project}/mixes", {"name": "C30", "fck_mpa": 30})["id"]
    fields = {name: value for name, value in BEAM.items() if name != "concrete"} | {"mix_id": mix}
    path = added(client, project, "beam", fields | {"v_ed_kn": 100})
    client.colleague("Ann", "approver").create(
        f"/v1/results/{client.every(f'/v1{path}/results')[0]['id']}/approvals"
    )
    assert "Passes by ec2_2004" in text_of(pages.get(f"/app{path}"))
    client.put(f"/v1{path}", json=fields | {"v_ed_kn": 450}, headers={"If-Match": "1"}).raise_for_status()
    for tab in ("", "/sheet", "/models", "/history", "/edit"):
        page = pages.get(f"/app{path}{tab}")
        assert "Out of date" in text_of(page)
        assert "badge good" not in page.text
        assert "Passes by" not in page.text
    assert "Fails by ec2_2004" in text_of(sent(pages, pages.get(f"/app{path}"), "/calculate"))


def test_a_viewer_reads_and_downloads_but_changes_nothing(pages, signed_in, client, project):
    path = added(client, project, "member", {**MEMBER, "forces": FORCES})
    viewer, [result] = signed_in(client.colleague("reader", "viewer")), client.every(f"/v1{path}/results")
    for tab in ("", "/models"):
        assert viewer.get(f"/app{path}{tab}").raise_for_status().text.count("<form") == 1  # to sign out
    assert viewer.get(f"/app/results/{result['id']}/report?format=pdf").content.startswith(b"%PDF")
    assert len(viewer.get(f"/app{path}/forces").text.splitlines()) == len(FORCES) + 1
    fields = form_of(pages.get(f"/app{path}/edit"), "revision")[1] | {"top": "2H20", "reason": "Mine"}
    del fields["csrf_token"]
    refused = (
        viewer.get(f"/app{path}/edit"),
        viewer.submit(f"/app{path}/edit", fields),
        viewer.submit(f"/app{path}/calculate", {"do": "chosen", "models": "aci318_19"}),
        viewer.submit(f"/app{path}/decide", {"result_id": result["id"], "decision": "approved"}),
    )
    assert [one.status_code for one in refused] == [403] * 4
    assert (
        signed_in(client.colleague("x", "admin", [client.new_project()])).get(f"/app{path}").status_code
        == 404
    )
