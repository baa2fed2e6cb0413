import pytest

from tests.support.beams import ROOT
from tests.support.pages import text_of
from tests.support.specimens import PRISM, plain

MARKUP = "<b>F30</b> & co"


@pytest.fixture
def mix(client, project):
    return client.create(f"/v1/projects/{project}/mixes", {"name": MARKUP, "fibre_dosage_kg_m3": 30})["id"]


def upload(pages, mix, content, filename="prism.csv", **options):
    fields = {"kind": "en14651", **options}
    return pages.submit(f"/app/mixes/{mix}/tests", fields, files={"file": (filename, content)})


def test_a_mix_is_added_and_a_wrong_field_keeps_what_was_typed(pages, client, project):
    address = f"/app/projects/{project}/mixes"
    assert "No mixes yet" in text_of(pages.get(address))
    wrong = pages.submit(address, {"name": MARKUP, "fibre_diameter_mm": "75"})
    assert (wrong.status_code, 'value="75"' in wrong.text, MARKUP in wrong.text) == (422, True, False)
    pages.submit(address, {"name": MARKUP, "fibre_diameter_mm": "0,75", "fck_mpa": ""})
    [stored] = client.every(f"/v1/projects/{project}/mixes")
    assert stored["mix"] == {"name": MARKUP, "fibre_diameter_mm": 0.75, "use_estimate": False}
    assert MARKUP in text_of(pages.get(address))


def test_the_example_files_give_a_class_and_curves(pages, mix):
    first = upload(pages, mix, (ROOT / "examples/prism.csv").read_bytes(), "<i>.csv", name=MARKUP)
    assert "<i>.csv is added, with 1 specimen" in text_of(first)
    assert "hsp_mm was not set: 125 mm is used" in text_of(first)
    assert ("<i>.csv" in first.text, MARKUP in first.text) == (False, False)
    page = upload(pages, mix, (ROOT / "examples/prisms.csv").read_bytes())
    # fR1k is about 4.1·(1 − 2.18·0.10), or 3.2 MPa, and fR3k is within a tenth of that.
    assert "Class 3c 6 of 6 specimens count" in text_of(page)
    figure = pages.get(f"/app/mixes/{mix}/curves/en14651")
    assert figure.headers["Content-Type"].startswith("image/svg+xml")
    assert "sandbox" in figure.headers["Content-Security-Policy"]
    assert ("Made-up 6" in figure.text, MARKUP in figure.text) == (True, False)
    assert pages.get(f"/app/mixes/{mix}/curves/pullout").status_code == 404


def test_options_reach_the_evaluation_and_a_refusal_names_the_one_that_settles_it(pages, client, mix):
    content = plain(PRISM).replace(b"(kN)", b"").replace(b"[kN]", b"")
    refused = upload(pages, mix, content, b_mm="112,5")
    assert (refused.status_code, "load_unit" in text_of(refused)) == (422, True)
    assert ('value="112,5"' in refused.text, client.every(f"/v1/mixes/{mix}/tests")) == (True, [])
    upload(pages, mix, content, b_mm="112,5", load_unit="kN")
    [test] = client.every(f"/v1/mixes/{mix}/tests")
    assert test["specimens"][0]["properties"]["fr2_mpa"] == pytest.approx(4 * 150 / 112.5, rel=1e-3)
    assert pages.get(f"/app/tests/{test['id']}/file").content == content
    assert "must be chosen" in text_of(pages.submit(f"/app/mixes/{mix}/tests", {"kind": "en14651"}))


def test_a_specimen_is_excluded_with_a_reason_and_counted_again(pages, client, mix):
    test = client.create(f"/v1/mixes/{mix}/tests?kind=splitting", [{"fsp_mpa": 3}, {"fsp_mpa": 4}])

    def change(how, reason):
        fields = {"specimen_id": test["specimen_ids"][1], "change": how, "reason": reason}
        return pages.submit(f"/app/mixes/{mix}/specimens", fields)

    assert change("exclude", " ").status_code == 422
    excluded = text_of(change("exclude", MARKUP))
    assert (f"Excluded: {MARKUP}" in excluded, "Mean 3.00" in excluded) == (True, True)
    assert "already stands so" in text_of(change("exclude", "Twice"))
    assert "Mean 3.50" in text_of(change("include", "It was another"))


def test_a_stale_edit_saves_nothing_and_loses_nothing(pages, client, mix):
    client.put(
        f"/v1/mixes/{mix}", json={"name": "F35", "fibre_dosage_kg_m3": 35}, headers={"If-Match": '"1"'}
    )
    typed = {"name": "F35", "fibre_dosage_kg_m3": "40", "reason": "Typed"}
    stale = pages.submit(f"/app/mixes/{mix}/edit", typed | {"revision": 1})
    assert ("Fibre dosage: 35 kg/m³" in text_of(stale), 'value="40"' in stale.text) == (True, True)
    assert client.get(f"/v1/mixes/{mix}").json()["revision"] == 2
    pages.submit(f"/app/mixes/{mix}/edit", typed | {"revision": 2})
    saved = client.get(f"/v1/mixes/{mix}").json()
    assert (saved["mix"]["fibre_dosage_kg_m3"], saved["reason"]) == (40, "Typed")


def test_a_viewer_only_reads_and_a_stranger_finds_nothing(signed_in, service, client, project, mix):
    test = client.create(f"/v1/mixes/{mix}/tests?kind=splitting", {"fsp_mpa": 3})
    viewer = signed_in(client.colleague("reader", "viewer"))
    for address in (f"/app/mixes/{mix}", f"/app/projects/{project}/mixes"):
        assert "<form" not in viewer.get(address).raise_for_status().text.partition("<main")[2]
    exclusion = {"specimen_id": test["specimen_ids"][0], "reason": "No"}
    refused = [
        viewer.submit(f"/app/projects/{project}/mixes", {"name": "M"}),
        viewer.submit(f"/app/mixes/{mix}/specimens", exclusion),
        viewer.submit(f"/app/mixes/{mix}/edit", {"name": "M", "revision": 2}),
        upload(viewer, mix, plain(PRISM)),
    ]
    assert [one.status_code for one in refused] == [403] * 4
    assert signed_in(service.client()).get(f"/app/mixes/{mix}").status_code == 404
