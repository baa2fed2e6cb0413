"""A long PDF is typeset in parts, and reads as one."""

import io
import pickle

import pypdf
import pypdfium2
import pytest

from shearbook import InputError
from shearbook.reports import document as doc
from shearbook.reports import parts, rendering
from shearbook.reports.rendering import render
from tests.support.reports import MARKUP, assert_in_order, plain, text_of

SVG = '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 90 9"><text y="8" font-size="6">{}</text></svg>'


def sheets(count):
    for number in range(count):
        yield doc.heading(f"Sheet {number} ) {MARKUP}", new_page=True)
        yield doc.figure(SVG.format(f"Drawn {number}."), "A figure")


def test_joined_parts_have_one_title_and_number_their_pages_through(monkeypatch):
    monkeypatch.setattr(parts, "USUAL_MB", 0)
    start = doc.document(f"Title ) {MARKUP}", "Subtitle", "Footer", [doc.paragraph("Front")])
    pdf = render(doc.followed_by(start, lambda: sheets(3)), "pdf")
    pages = [plain(page.get_textpage().get_text_range()) for page in pypdfium2.PdfDocument(pdf)]
    assert [page.partition("Footer")[2] for page in pages] == ["1/4", "2/4", "3/4", "4/4"]
    assert ["Subtitle" in page for page in pages] == [True, False, False, False]
    assert_in_order(pdf, "Front", "Sheet 0", MARKUP, "Drawn 0.", "Sheet 1", "Drawn 1.", "Sheet 2", "Drawn 2.")
    read = pypdf.PdfReader(io.BytesIO(pdf), strict=True)
    assert read.metadata.title == start["title"]
    marks = [(item.title[:7], read.get_destination_page_number(item)) for item in read.outline]
    assert marks == [("Sheet 0", 1), ("Sheet 1", 2), ("Sheet 2", 3)]


def test_sheets_are_made_only_as_their_part_is_needed(monkeypatch):
    monkeypatch.setattr(parts, "USUAL_MB", 0)
    blocks = sheets(100)
    assert len(next(parts.in_parts(blocks))) == 2
    assert len(list(blocks)) == 200 - 3


def test_a_long_table_is_cut_with_each_row_keeping_its_note_and_tone():
    rows = range(30_000)
    tones = ["bad" if row % 7 else "good" for row in rows]
    table = doc.table(["N", "V"], [[row, ""] for row in rows], tones=("V", tones), notes=list(map(str, rows)))
    found = list(parts.in_parts([table]))
    assert len(found) > 2
    kept = [
        (row[0][0], note, tone)
        for part in found
        for block in part
        for row, note, tone in zip(block["rows"], block["notes"], block["tones"], strict=True)
    ]
    assert kept == [(str(row), str(row), tones[row]) for row in rows]


def test_a_part_that_needs_too_much_memory_is_halved(monkeypatch):
    monkeypatch.setattr(rendering, "MAX_MEMORY_MB", 100)
    monkeypatch.setattr(parts, "SMALL_MB", 0)
    halved = []
    monkeypatch.setattr(parts, "halves", lambda part, real=parts.halves: halved.append(1) or real(part))
    names = [f"B{row}.{'x' * 150}" for row in range(300)]
    table = doc.table(["Name"], [[name] for name in names], wide=["Name"])
    said = text_of(render(doc.document("Title", "", "", [table]), "pdf"))
    assert halved
    assert all(said.count(f"B{row}.") == 1 for row in range(300))


def test_an_input_error_crosses_between_processes():
    error = pickle.loads(pickle.dumps(InputError("is wrong", code="invalid_value", field="x")))
    assert (str(error), error.code, error.field) == ("x: is wrong", "invalid_value", "x")


def test_an_item_that_cannot_be_cut_is_refused(monkeypatch):
    monkeypatch.setattr(rendering, "MAX_MEMORY_MB", 100)
    monkeypatch.setattr(parts, "SMALL_MB", 0)
    with pytest.raises(InputError, match="Ask for HTML"):
        render(doc.document("", "", "", [doc.paragraph("x" * 100_000)]), "pdf")
