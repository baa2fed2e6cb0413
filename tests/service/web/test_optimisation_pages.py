import pytest

from tests.support.member_records import FORCES, MEMBER
from tests.support.pages import text_of

MARKUP = "<b>B1</b>"
BEAM = {"b_mm": 300, "h_mm": 550, "d_mm": 500, "as_mm2": 2500, "a_mm": 1500, "fck_mpa": 30, "m_max_knm": 200}
# Carbon is all in the stirrups' mass, and cost all in their number: the two ends of the front differ.
SEARCH = {
    "models": "ec2_2004",
    "stirrups.diameters_mm": "8 12",
    "stirrups.legs": "2",
    "stirrups.spacings_mm": "150 300",
    "prices.fixing_per_stirrup": "50,5",
}


@pytest.fixture
def beam(client, project):
    return client.create(f"/v1/projects/{project}/beams", BEAM | {"name": MARKUP, "v_ed_kn": 200})["id"]


def finished(pages, client, project, **fields):
    started = pages.submit(f"/app/projects/{project}/optimisations", SEARCH | fields)
    assert started.status_code == 200, text_of(started)
    job = started.url.path.rpartition("/")[2]
    assert client.finish(job)["state"] == "succeeded"
    return f"/app/optimisations/{job}"


def test_a_point_of_the_front_is_shown_and_adopted(pages, signed_in, client, project, beam):
    address = finished(pages, client, project)
    job = client.get(address.replace("/app", "/v1")).json()
    assert job["search"]["prices"]["fixing_per_stirrup"] == 50.5
    page = pages.get(address, params={"point": 2})
    # Two legs of 8 at 300 carry 164 kN. At 150 they are lighter than 12 at 300, but twice as many.
    assert "2 legs of φ12 at 300 mm" in text_of(pages.get(address))
    assert ("2 legs of φ8 at 150 mm" in text_of(page), "Adopt point 2" in page.text) == (True, True)
    assert (MARKUP in text_of(page), MARKUP in page.text) == (True, False)
    assert "example" in text_of(page)
    assert [pages.get(address, params={"point": one}).status_code for one in (0, 3, "x")] == [404] * 3

    viewer = signed_in(client.colleague("reader", "viewer"))
    assert "<form" not in viewer.get(address).raise_for_status().text.partition("<main")[2]
    assert viewer.submit(f"{address}/adopt", {"point": 2}).status_code == 403
    assert viewer.submit(f"/app/projects/{project}/optimisations", SEARCH).status_code == 403

    pages.submit(f"{address}/adopt", {"point": 2, "reason": "Less carbon"})
    adopted = client.get(f"/v1/beams/{beam}").json()
    assert (adopted["beam"]["stirrup_spacing_mm"], adopted["reason"]) == (150, "Less carbon")

    client.put(f"/v1/beams/{beam}", json=BEAM | {"v_ed_kn": 300}, headers={"If-Match": '"2"'})
    late = pages.submit(f"{address}/adopt", {"point": 1})
    assert (late.status_code, "Out of date" in text_of(late), "Adopt point" in late.text) == (
        409,
        True,
        False,
    )
    assert "Out of date" in text_of(pages.get(f"/app/projects/{project}/optimisations"))


def test_what_no_stirrups_mend_can_be_left_out_of_the_next_run(pages, client, project, beam):
    client.create(f"/v1/projects/{project}/beams", BEAM | {"name": "Crushed", "v_ed_kn": 2000})
    member = client.create(f"/v1/projects/{project}/members", MEMBER | {"forces": FORCES})["id"]
    mix = client.create(f"/v1/projects/{project}/mixes", {"name": "Plain <i>", "fck_mpa": 30})["id"]
    address = finished(pages, client, project, mixes=mix, **{f"mix.{mix}.cost_per_m3": "1"})
    said = text_of(pages.get(address))
    assert ("Nothing is feasible" in said, "Adopt" in said) == (True, False)
    again = pages.get(f"{address}/again?feasible=1").text
    assert ("\nCrushed</textarea>" in again, 'value="150 300"' in again) == (True, True)
    assert f'value="{mix}" checked' in again

    address = finished(pages, client, project, without="Cru*", mixes=mix, **{f"mix.{mix}.cost_per_m3": "1"})
    pins = client.get(address.replace("/app", "/v1")).json()["pins"]
    assert {pin["id"] for pin in pins} == {beam, member, mix}
    said = text_of(pages.get(address))
    assert ("Mix Plain <i>" in said, mix in said, "Cost saved" in said) == (True, False, True)


@pytest.mark.parametrize(
    ("fields", "said"),
    [
        ({"only": "B7"}, '"B7", which names no beam or member'),
        ({"without": "*"}, "leaves no beam or member"),
        ({"models": []}, "at least one ticked"),
        ({"stirrups.legs": "2.5"}, "Legs must be"),
        ({"prices.bars_per_kg": "-1"}, "Bars, price must be"),
    ],
)
def test_a_wrong_search_starts_nothing_and_keeps_the_form(pages, client, project, beam, fields, said):
    page = pages.submit(f"/app/projects/{project}/optimisations", SEARCH | fields)
    assert (page.status_code, said in text_of(page), 'value="50,5"' in page.text) == (422, True, True)
    assert client.every(f"/v1/projects/{project}/optimisations") == []


def test_adopting_warns_of_a_governing_model_that_the_search_left_out(pages, client):
    project = client.new_project(governing_model="aci318_19")
    client.create(f"/v1/projects/{project}/beams", BEAM | {"v_ed_kn": 200})
    assert 'value="aci318_19" checked' in pages.get(f"/app/projects/{project}/optimisations/new").text
    said = text_of(pages.get(finished(pages, client, project)))
    assert "judged by aci318_19, which this search did not use" in said


def test_a_point_with_estimated_fibre_strengths_is_not_green(pages, client, project, beam):
    fibres = {
        "fibre_dosage_kg_m3": 40,
        "fibre_length_mm": 60,
        "fibre_diameter_mm": 0.75,
        "fibre_shape": "hooked",
    }
    mix = client.create(
        f"/v1/projects/{project}/mixes", {"name": "F", "fck_mpa": 35, "use_estimate": True, **fibres}
    )
    free = {f"mix.{mix['id']}.{rate}_per_m3": "0" for rate in ("cost", "carbon")}
    address = finished(pages, client, project, models="mc2010_frc", mixes=mix["id"], **free)
    banner = pages.get(address, params={"point": 1}).text.partition("Point 1 of the front")
    assert banner[0].endswith('<div class="verdict doubt"><strong>')
    assert "estimated, and must be tested" in banner[2].partition("</div>")[0]
