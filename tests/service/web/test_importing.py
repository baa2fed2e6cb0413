"""The pages of an import."""

import pytest

from shearbook.members.reading import force_headings, schedule_headings
from shearbook.tables.symbols import meaning
from shearbook_service.web import columns
from tests.support import floor
from tests.support.page_forms import form_of, sent
from tests.support.pages import text_of
from tests.support.projects import beams_csv, imported

MARKUP = "<img src=x onerror=alert(1)>"
IMPORT = {"do": "import"}


def previewed(pages, project, **files):
    named = {part: (f"{MARKUP}.csv", content) for part, content in files.items()}
    return pages.submit(f"/app/projects/{project}/import", files=named).raise_for_status()


def finished(pages, client, page):
    client.finish(page.url.path.rpartition("/")[2])
    return pages.get(page.url)


def stored(client, project, kind="beam"):
    return {one[kind]["name"]: one for one in client.every(f"/v1/projects/{project}/{kind}s")}


def test_the_floor_is_previewed_and_then_imported_without_its_files_being_sent_again(pages, client):
    project = client.new_project(governing_model="ec2_2004")
    page = previewed(pages, project, file=floor.SCHEDULE.read_bytes(), forces=floor.FORCES.read_bytes())
    fields = form_of(page, "kind")[1]
    assert (fields["column.D.field"], fields["column.D.unit"]) == ("length_mm", "m")
    assert (fields["forces_column.H.field"], fields["forces_column.H.unit"]) == ("v_ed_kn", "kn")
    for said in ("New 30", "Tension positive", 'R ("Remarks")', "Dead"):
        assert said in text_of(page)
    assert not stored(client, project, "member")
    done = text_of(finished(pages, client, sent(pages, page, "kind", IMPORT)))
    assert "Results calculated: 30" in done
    assert "4 fail, 26 pass" in done


def test_a_refused_file_is_mended_from_the_lists_and_the_choices_are_saved(pages, client, project):
    content = beams_csv({"B1": 10}).replace("v_ed_kn", "V").encode()
    page = previewed(pages, project, file=content)
    assert "cannot be imported" in text_of(page)
    assert "plan_sha256" not in page.text
    page = sent(pages, page, "kind", {"column.J.field": "v_ed_kn", "column.J.unit": "tonf"})
    # A second choice keeps the first.
    page = sent(pages, page, "kind", {"column.I.field": "ignore"})
    page = sent(pages, page, "kind", {"do": "save", "mapping_name": "Weekly"})
    finished(pages, client, sent(pages, page, "kind", IMPORT))
    beam = stored(client, project)["B1"]["beam"]
    assert (beam["v_ed_kn"], "m_ed_knm" in beam) == (pytest.approx(98.0665), False)
    [mapping] = client.every(f"/v1/projects/{project}/mappings")
    again = sent(pages, previewed(pages, project, file=content), "kind", {"mapping_id": mapping["id"]})
    assert "Unchanged 1" in text_of(again)


def test_only_what_was_previewed_is_imported(pages, client, project):
    imported(client, project, beams_csv({"B1": 100, "B2": 100}))
    page = previewed(pages, project, file=beams_csv({"B1": 200}).encode())
    assert "100 kN → became 200 kN" in text_of(page)
    unseen = sent(pages, page, "kind", {"archive_missing": "true", **IMPORT})
    assert "Nothing was imported" in text_of(unseen)
    assert "To be archived: B2" in text_of(unseen)
    assert "Nothing was imported" in text_of(sent(pages, page, "kind", {"plan_sha256": "", **IMPORT}))
    imported(client, project, beams_csv({"B1": 150}))
    assert "150 kN → became 200 kN" in text_of(sent(pages, page, "kind", IMPORT))
    forces = {name: one["beam"]["v_ed_kn"] for name, one in stored(client, project).items()}
    assert forces == {"B1": 150, "B2": 100}


def test_wrong_cells_are_named_by_row_and_column_and_stay_text(pages, client, project):
    content = beams_csv({MARKUP: 100, "B2": MARKUP}).replace("name,", f"{MARKUP},name,").replace("\n", "\nx,")
    page = previewed(pages, project, file=content.encode())
    for shown in (page, finished(pages, client, sent(pages, page, "kind", IMPORT))):
        assert "3 B2 Row 3, column K" in text_of(shown)
        assert f"New (1) {MARKUP}" in text_of(shown)
        assert "<img src=x" not in shown.text


def test_what_a_schedule_lacks_is_given_for_every_row_and_a_lack_of_forces_is_said(pages, project):
    page = previewed(
        pages, project, file=b"Mark,Size,Span (m),Top,Bottom,Links\nB1,300x550,6,3H20,4H20,H10@200\n"
    )
    assert "cannot be imported" in text_of(page)
    page = sent(pages, page, "kind", {"set.cover_mm": "30", "set.concrete": "C30/37"})
    assert "No forces or loads, so these cannot pass: B1" in text_of(page)
    page = sent(pages, page, "kind", {"set": "w_ed_kn_m=40"})
    assert ("Import 1 member" in text_of(page), "cannot pass" in text_of(page)) == (True, False)


def test_a_viewer_cannot_import_and_a_missing_file_is_asked_for(pages, signed_in, client, project):
    page = previewed(pages, project, file=beams_csv({"B1": 100}).encode())
    viewer, start = signed_in(client.colleague("reader", "viewer")), f"/app/projects/{project}/import"
    action, fields = form_of(page, "kind")
    del fields["csrf_token"]
    refused = (
        viewer.get(start),
        viewer.get(page.url),
        viewer.submit(start, files={"file": ("a.csv", b"name\nB1")}),
        viewer.submit(action, fields | IMPORT),
    )
    assert [one.status_code for one in refused] == [403] * 4
    assert "Choose a schedule" in text_of(pages.submit(start))


@pytest.mark.parametrize(
    ("lists", "read"),
    [
        (columns.BEAMS, lambda text: meaning(text).fields),
        (columns.SCHEDULE, lambda text: (schedule_headings.read_title(text).field,)),
        (columns.FORCES, lambda text: (force_headings.read_title(text).field,)),
    ],
)
def test_every_field_in_the_lists_is_read_as_itself(lists, read):
    for field in (name for group in lists.values() for name in group):
        assert read(columns.as_heading(field, "")) == (field,)
