"""Tables as firms send them must give the beams of a clean file, or a message that names the cause."""

import contextlib
import csv
import io
import json
import zipfile

import numpy as np
import openpyxl
import pytest
import xlwt
from hypothesis import given
from hypothesis import strategies as st

from shearbook import InputError
from shearbook.files import workbooks
from shearbook.files.lines import ROW
from shearbook.tables.cells import read_beams
from shearbook.tables.reading import read_file
from tests.support import files
from tests.support.files import Percent, delimited
from tests.support.tables import beams, seeded

BEAM = {"b_mm": 300, "h_mm": 500, "d_mm": 450, "a_mm": 1575, "as_mm2": 2454.5, "fcm_mpa": 35, "vf_pct": 0.75}
CLEAN = [["name", *BEAM], ["Träger 1", *BEAM.values()]]
WORKBOOKS = [files.xlsx, files.xls, files.ods]


def with_column(heading, value, replacing=None):
    kept = {name: cell for name, cell in BEAM.items() if name != replacing}
    return [[*kept, heading], [*kept.values(), value]]


@pytest.mark.parametrize("write", [delimited, *WORKBOOKS, files.parquet, files.json_lines, files.json_array])
def test_each_format(write):
    table = read_file(write(CLEAN))
    assert (beams(write(CLEAN)), table.texts("name").to_list()) == ([BEAM], ["Träger 1"])


@pytest.mark.parametrize(("from_1904", "day"), [(False, 45_352), (True, 43_890)])
def test_an_xls_file_keeps_its_dates(from_1904, day):
    book, buffer = xlwt.Workbook(), io.BytesIO()
    book.dates_1904 = from_1904
    sheet = book.add_sheet("Beams")
    for column, days in enumerate((day, day + 0.75, 0.5, 1e9)):
        sheet.write(0, column, days, xlwt.easyxf(num_format_str="dd/mm/yyyy hh:mm"))
    book.save(buffer)
    [line] = workbooks.read_sheet(buffer.getvalue(), None)["line"]
    assert line.split("\0") == ["2024-03-01", "2024-03-01 18:00:00", "12:00:00", "#DATE"]


@pytest.mark.parametrize("write", [delimited, *WORKBOOKS])
def test_a_sheet_as_an_engineer_lays_it_out(write):
    rows = [
        ["Car park, level 2", *[""] * 11],
        [],
        ["", "Mark", "bw", "D", "d", "", "a", "As", "fcm", "Vf", "", ""],
        ["", "", "cm", "[m]", "mm", "", "(mm)", "mm²", "N/mm²", "", "", ""],
        ["", "B1", 30, 0.5, "450", "", 1575, 2454.5, " 35 ", Percent(0.0075), "", "Check this one"],
        ["", *[""] * 10, "A note by itself"],
        ["", "B2", 30, 0.5, 450, "", "n/a", 2454.5, 35, "-", "", ""],
    ]
    plain = {name: value for name, value in BEAM.items() if name not in ("a_mm", "vf_pct")}
    assert beams(write(rows)) == [pytest.approx(BEAM), pytest.approx(plain)]
    assert read_file(write(rows)).cells[ROW].to_list() == [5, 7]


@pytest.mark.parametrize(
    ("heading", "cell", "field", "value"),
    [
        ("bw (mm)", 250, "b_mm", 250),
        ("B_MM", 250, "b_mm", 250),
        ("Width, in", 12, "b_mm", 304.8),
        ("h [mm]", 600, "h_mm", 600),
        ("h/m", 0.6, "h_mm", 600),
        ("Overall depth in cm", 60, "h_mm", 600),
        ("As (in²)", 3, "as_mm2", 1935.48),
        ("A_s [cm^2]", 20, "as_mm2", 2000),
        ("fck", 27, "fck_mpa", 27),
        ("fcm (psi)", 5000, "fcm_mpa", 34.4738),
        ("fc (mean)", 40, "fcm_mpa", 40),
        ("fy ksi", 60, "fy_mpa", 413.685),
        ("Ec (GPa)", 32, "ec_mpa", 32_000),
        ("a/d", 3.5, "a_over_d", 3.5),
        ("a/d (-)", 3.5, "a_over_d", 3.5),
        ("ρ (%)", 1.82, "rho_pct", 1.82),
        ("ρ [-]", 0.0182, "rho_pct", 1.82),
        ("ρw", "0.2 %", "rho_w_pct", 0.2),
        ("Bar diameter (mm)", 25, "bar_diameter_mm", 25),
        ("Aggregate (mm)", 20, "aggregate_mm", 20),
        ("V_Ed (kip)", 10, "v_ed_kn", 44.4822),
        ("VEd (N)", 80_000, "v_ed_kn", 80),
        ("M_Ed (kN·m)", "−120", "m_ed_knm", -120),
        ("Mu (kip-ft)", 100, "m_ed_knm", 135.582),
        ("fR,3k (MPa)", 2, "fr3k_mpa", 2),
    ],
)
def test_headings_and_their_units(heading, cell, field, value):
    [beam] = beams(delimited(with_column(heading, cell, replacing=field)))
    assert beam[field] == pytest.approx(value, rel=1e-5)


@pytest.mark.parametrize(
    ("rows", "said", "options", "expected"),
    [
        (
            with_column("f'c", 30, "fcm_mpa"),
            "fc=mean or fc=characteristic",
            {"fc": "characteristic"},
            {"fck_mpa": 30},
        ),
        (with_column("fc (psi)", 5000, "fcm_mpa"), "fc=mean", {"fc": "mean"}, {"fcm_mpa": 34.4738}),
        (with_column("Width", 400), "column=H:ignore", {"column": ["H:ignore"]}, {"b_mm": 300}),
        (with_column("V", 90), "column=H:v_ed_kn or", {"column": ["H:v_ed_kn"]}, {"v_ed_kn": 90}),
        (with_column("Vu (kN)", 90), "column=H:v_ed_kn or", {"column": ["H:v_ed_kn"]}, {"v_ed_kn": 90}),
        (
            with_column("fck (cube)", 37),
            "its unit is cube.*need a cylinder strength",
            {"column": ["fck (cube):fcube_mpa"]},
            {"fcube_mpa": 37},
        ),
        (with_column("Vf", 0.005, "vf_pct"), "G:vf_fraction", {"column": ["G:vf_fraction"]}, {"vf_pct": 0.5}),
        (
            with_column("Vu (kip)", 100),
            "column=H:v_ed_kn or",
            {"column": ["H:v_ed_kn"]},
            {"v_ed_kn": 444.822},
        ),
        (
            [[*[""] * 7, "Links"], *with_column("fy", 250)],
            'under "Links"',
            {"column": ["H:fyw_mpa"]},
            {"fyw_mpa": 250},
        ),
        (with_column("As'", 400, "as_mm2"), "each of: as_mm2", {"column": ["G:as_mm2"]}, {"as_mm2": 400}),
        (with_column("Tiefe", 45, "d_mm"), "each of: d_mm", {"column": ["G:d (cm)"]}, {"d_mm": 450}),
    ],
)
def test_what_is_ambiguous_names_the_option_that_settles_it(rows, said, options, expected):
    with pytest.raises(InputError, match=said):
        beams(delimited(rows))
    [beam] = beams(delimited(rows), **options)
    assert {name: beam[name] for name in expected} == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize("write", [delimited, lambda rows: delimited(rows, ";"), files.xlsx])
def test_a_mark_before_three_digits_needs_a_clue(write):
    whole = {**BEAM, "as_mm2": 2454, "vf_pct": 1, "v_ed_kn": "1,250"}
    content = write([list(whole), list(whole.values())])
    with pytest.raises(InputError, match=r'Row 2, column H holds "1,250".*decimal=point'):
        beams(content)
    assert [beams(content, decimal=mark)[0]["v_ed_kn"] for mark in ("point", "comma")] == [1250, 1.25]
    for clue, force in (("35.5", 1250), ("35,5", 1.25)):
        assert beams(write([list(whole), list((whole | {"fcm_mpa": clue}).values())]))[0]["v_ed_kn"] == force


def test_a_sheets_own_numbers_keep_their_value_beside_text_with_commas():
    [beam] = beams(files.xlsx([[*BEAM, "fct_mpa", "fy_mpa"], [*BEAM.values(), 3.125, "500,5"]]))
    assert (beam["fct_mpa"], beam["fy_mpa"], beam["as_mm2"]) == (3.125, 500.5, 2454.5)


def test_headings_without_units_are_reported():
    [warning] = read_file(delimited(with_column("b", 30, "b_mm"))).layout.warnings
    assert (warning.code, 'G ("b") as b_mm' in warning.message) == ("assumed_units", True)


@pytest.mark.parametrize("write", [delimited, files.xlsx])
def test_a_header_lower_down_is_skipped_only_if_it_is_the_same(write):
    first = with_column("VEd (kN)", 150)
    assert len(beams(write([*first, [], *first]))) == 2
    beside = [[*[""] * 9, *row] for row in first]
    for second in (with_column("VEd (kip)", 150), [[*first[0], "NEd (kN)"]], [["cm"] * 4], beside):
        with pytest.raises(InputError, match="Row 4 has other headings"):
            beams(write([*first, [], *second]))


@pytest.mark.parametrize("order", ["units symbols", "words symbols units", "symbols words units"])
def test_units_and_descriptions_around_the_symbols(order):
    rows = {
        "symbols": ["b", "D", "Effective depth", "a/d", "As", "fck", "VEd"],
        "words": ["Width", "Height", "To the bars", "Slenderness", "Bars", "Concrete", "Shear"],
        "units": ["cm", "mm", "mm", "1", "mm2", "MPa", "MN"],
    }
    [beam] = beams(delimited([*map(rows.get, order.split()), [30, 500, 450, 3, 1500, 30, 0.4]]))
    assert (beam["b_mm"], beam["h_mm"], beam["v_ed_kn"]) == (300, 500, 400)


def test_acis_longitudinal_ratio_and_a_row_of_totals_are_not_calculated():
    assert "which ACI calls" in beams(delimited(with_column("ρw (%)", 1.82)))[0]
    for name in ("Total", "Mean"):
        assert beams(delimited([*CLEAN, [name, *BEAM.values()]]))[1].startswith("total_row")


def test_merged_text_belongs_to_each_of_its_rows():
    rows = with_column("load", None)
    content = files.xlsx([*rows, rows[1]], lambda sheet: sheet.merge_range(1, 7, 2, 7, "uniform"))
    assert [beam["load"] for beam in beams(content)] == ["uniform"] * 2


def test_a_note_beyond_the_headings_is_kept():
    table = read_file(delimited([*CLEAN, [*CLEAN[1], "see RFI 7"]]))
    assert (read_beams(table).invalid.any(), table.columns()[-1][1].to_list()) == (False, [None, "see RFI 7"])


def test_an_error_or_an_uncalculated_formula_is_not_an_empty_cell():
    rows = with_column("n_ed_kn", None)
    failed = files.xlsx(rows, lambda sheet: sheet.write_formula(1, 7, "=1/0", None, "#DIV/0!"))
    book, uncalculated = openpyxl.load_workbook(io.BytesIO(files.xlsx(rows))), io.BytesIO()
    book.active["H2"] = "=-B2"
    book.save(uncalculated)
    for content in (failed, uncalculated.getvalue()):
        assert beams(content)[0].startswith("invalid_value: Row 2, column H: n_ed_kn")


def test_a_merged_number_belongs_to_each_of_its_rows():
    rows = with_column("n_ed_kn", None)
    content = files.xlsx([*rows, rows[1], rows[1]], lambda sheet: sheet.merge_range(1, 7, 2, 7, -50))
    assert [beam.get("n_ed_kn") for beam in beams(content)] == [-50, -50, None]


def test_the_sheet_with_the_beams_is_found_or_must_be_named():
    assert beams(files.xlsx(CLEAN, Notes=[["Read me"]])) == [BEAM]
    two = files.xlsx(CLEAN, Roof=with_column("b_mm", 200, "b_mm"))
    for options in ({}, {"sheet": "Floor"}):
        with pytest.raises(InputError, match='from "Roof", "Beams"'):
            beams(two, **options)
    assert beams(two, sheet="Roof")[0]["b_mm"] == 200


def test_a_small_workbook_cannot_take_all_the_memory(monkeypatch):
    with pytest.raises(InputError, match="Remove cells far from the table"):
        beams(files.xlsx(CLEAN, lambda sheet: sheet.write(1_048_575, 16_383, 1)))
    monkeypatch.setattr(workbooks, "MAX_UNPACKED_MB", 1)
    with zipfile.ZipFile(packed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("content.xml", bytes(2_000_000))
    with pytest.raises(InputError, match="unpacks to more than"):
        beams(packed.getvalue())


def test_json_is_read_in_blocks_whose_fields_may_differ():
    content = files.json_lines([CLEAN[0], *[CLEAN[1]] * 12_000]) + files.json_lines(with_column("n_ed_kn", 5))
    assert np.flatnonzero(read_beams(read_file(content)).beams.n_ed_kn == 5).tolist() == [12_000]
    with pytest.raises(InputError, match="line 12002"):
        read_file(content + b"{,}")


def test_a_json_array_may_stand_under_beams_with_nothing_beside_it():
    assert beams(json.dumps({"beams": [BEAM]}).encode()) == beams(json.dumps([BEAM]).encode())
    with pytest.raises(InputError, match="more follows"):
        read_file(json.dumps({"beams": [BEAM], "models": ["ec2_2004"]}).encode())


NUMBERS = st.fixed_dictionaries(
    {
        "b_mm": st.integers(200, 1400),
        "h_mm": st.integers(1000, 1200),
        "d_mm": st.integers(8000, 9500).map(lambda tenths: tenths / 10),
        "as_mm2": st.integers(2000, 15_000),
        "fck_mpa": st.integers(20_000, 90_000).map(lambda thousandths: thousandths / 1000),
        "n_ed_kn": st.none() | st.integers(-2_000_00, 2_000_00).map(lambda hundredths: hundredths / 100),
    }
)


@seeded(150)
@given(
    st.lists(NUMBERS, min_size=1, max_size=4),
    st.data(),
    st.sampled_from([(False, ""), (False, ","), (False, " "), (True, ""), (True, "."), (True, "\u00a0")]),
    st.fixed_dictionaries(
        {
            "delimiter": st.sampled_from(",;\t"),
            "encoding": st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"]),
            "end": st.sampled_from(["\n", "\r\n"]),
            "quoting": st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
        }
    ),
)
def test_delimited_text_reads_back(records, data, locale, dialect):
    names = data.draw(st.permutations(list(records[0])))
    style, empty = (
        data.draw(st.sampled_from([str.upper, " {} ".format, str])),
        data.draw(st.sampled_from(["", "-", "N/A"])),
    )
    rows = [
        [style(name) for name in names],
        *([empty if r[name] is None else r[name] for name in names] for r in records),
    ]
    rows = [["Level 2: beams"], []] * data.draw(st.booleans()) + rows
    content = delimited(rows, comma=locale[0], grouping=locale[1], **dialect)
    assert beams(content) == [
        {name: value for name, value in r.items() if value is not None} for r in records
    ]


@seeded(12)
@given(
    st.lists(NUMBERS, min_size=1, max_size=4), st.sampled_from([*WORKBOOKS, files.parquet, files.json_lines])
)
def test_other_formats_read_back(records, write):
    content = write([list(records[0]), *([record[name] for name in records[0]] for record in records)])
    assert beams(content) == [
        {name: value for name, value in r.items() if value is not None} for r in records
    ]


@seeded(300)
@given(st.binary(max_size=200) | st.text('b_mm,h d;As(fck)\t\n"01.%[]{}:', max_size=120).map(str.encode))
def test_any_bytes_give_a_table_or_a_clear_error(content):
    with contextlib.suppress(InputError):
        assert beams(content)


@pytest.mark.parametrize("write", [*WORKBOOKS, files.parquet])
def test_a_damaged_binary_file_gives_a_table_or_a_clear_error(write):
    whole, random, refused = write(CLEAN), np.random.default_rng(8), 0
    for place in random.integers(8, len(whole), 3):
        for damaged in (whole[:place], whole[:place] + random.bytes(8) + whole[place + 8 :]):
            try:
                assert beams(damaged)
            except InputError:
                refused += 1
    assert refused >= 3
