import io

import openpyxl
import polars as pl
import pytest
from openpyxl.utils.escape import unescape
from python_calamine import CalamineWorkbook

from shearbook.batches import xlsx
from shearbook.batches.excel import write_results, write_sheets
from shearbook.batches.results import result_frame
from shearbook.calculation.catalogue import MODELS
from shearbook.settings import Settings
from shearbook.tables.reading import read_file

HEAD = "name,b_mm,h_mm,d_mm,as_mm2,fck_mpa,v_ed_kn,note\n"


def sheet_of(*frames):
    write_sheets({"Results": frames}, file := io.BytesIO())
    return openpyxl.load_workbook(file)["Results"], file.getvalue()


def results_of(rows):
    table = read_file((HEAD + rows).encode())
    frame = result_frame(table, [MODELS["ec2_2004"]], Settings())
    write_results([frame], table.layout, {"File": "=beams.csv", "Beams": 3}, file := io.BytesIO())
    return openpyxl.load_workbook(file)


def test_text_stays_text_in_two_readers():
    texts = [
        "=1+1",
        "007",
        " a ",
        "<r>&amp;</r>",
        "a\x01b\x1f",
        "_x0041_",
        "a\r\nb\tc",
        "梁 😀",
        "{}",
        "TRUE",
    ]
    sheet, content = sheet_of(pl.DataFrame({"^a.*$": texts}))
    assert {cell.data_type for cell in sheet["A"]} == {"s"}
    # The format writes what XML cannot hold as _x0001_, and openpyxl leaves that to its caller.
    assert [unescape(cell.value) for cell in sheet["A"]] == ["^a.*$", *texts]
    rows = CalamineWorkbook.from_filelike(io.BytesIO(content)).get_sheet_by_name("Results").to_python()
    assert [text for (text,) in rows[1:]] == texts


def test_numbers_keep_every_digit_and_rows_their_order(monkeypatch):
    monkeypatch.setattr(xlsx, "ROWS_AT_ONCE", 2)
    numbers = [0.1 + 0.2, -1e-300, 1e22, None, float("inf"), float("nan")]
    frame = pl.DataFrame({"x": numbers, "count": range(6), "is": [True, False, None] * 2})
    sheet, _ = sheet_of(frame.head(5), frame.clear(), frame.tail(1))
    assert [cell.value for cell in sheet["A"]] == ["x", 0.1 + 0.2, -1e-300, 1e22, None, "inf", "NaN"]
    assert [cell.value for cell in sheet["B"]] == ["count", *range(6)]
    assert [cell.value for cell in sheet["C"]] == ["is", *[True, False, None] * 2]


@pytest.mark.parametrize("letter", ["x", "😀"])
def test_a_cell_that_is_too_long_says_that_it_was_cut(letter):
    beam = "B,300,500,450,1500,30,50,{}\n".format
    book = results_of(beam(letter * 32_768) + beam("é" * 32_767))
    long, longest = (row[-1] for row in book["Results"].iter_rows(min_row=3, values_only=True))
    assert long == letter * (len(long) - len(xlsx.CUT)) + xlsx.CUT
    assert len(long.encode("utf-16-le")) / 2 in (32_766, 32_767)
    assert longest == "é" * 32_767
    assert list(book["Summary"].values)[-1][1].endswith("were cut: 1.")


def test_colours_counts_and_the_users_own_numbers():
    book = results_of("A,300,500,450,1500,30,900,\nB,wide,500,450,1500,30,,\nC,300,500,450,1500,30,,\n")
    sheet = book["Results"]
    assert book.sheetnames == ["Summary", "Results"]
    assert (sheet.freeze_panes, sheet.auto_filter.ref) == ("D3", sheet.dimensions)
    colours = [{cell.fill.fgColor.rgb[2:] for cell in row} for row in sheet.iter_rows(min_row=2)]
    assert colours == [{"F1F4F7"}, {"FCD9D6"}, {"FDE9C4"}, {"000000"}]
    assert sheet["A1"].font.b
    assert [row[-7] for row in sheet.values] == ["b_mm", "mm", 300, "wide", 300]
    names, counts, *rest = book["Summary"].values
    counted = {name: count for name, count in zip(names[1:], counts[1:], strict=True) if count}
    assert counted == {"fail": 1, "incomplete": 1, "fails": 1, "no shear force": 1, "invalid": 1}
    assert {("File", "=beams.csv"), ("Beams", 3)} <= {row[:2] for row in rest}
