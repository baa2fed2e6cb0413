"""Results, and the template for a table of beams, as Excel workbooks. Text is only ever written as text."""

import io
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from typing import IO, Any, get_args

import numpy as np
import polars as pl
import xlsxwriter

from shearbook.beam.fields import FIELDS, NUMBERS, REQUIRED, STAND_INS, Choice
from shearbook.calculation.catalogue import MODELS
from shearbook.errors import InputError
from shearbook.files.numbers import read_numbers
from shearbook.models.detailing import NO_CODE
from shearbook.result import Verdict
from shearbook.tables.table import Layout

MOST_ROWS = 1_048_576 - 2
UNITS = {"kn": "kN", "mm": "mm", "mpa": "MPa", "pct": "%", "deg": "°"}
HEADING = {"bold": True, "bg_color": "#F1F4F7"}
FILLS = {"fail": "#FCD9D6", "incomplete": "#FDE9C4"}
VERDICTS = get_args(Verdict)
COUNTS = ("passes", "fails", "no shear force", "outside_range", "not_applicable", "invalid")
LEGEND = (
    ("Counts", "pass, fail and incomplete are verdicts. The other counts are of the shear resistance alone."),
    ("Colours", "Red rows fail a check. Amber rows are incomplete or invalid, so are not shown to comply."),
)
UNCHECKED = "unchecked"
BEFORE_VERDICTS = (
    "Release 0.1.0 calculated some rows, and made no checks. Submit the file again for verdicts."
)
WIDE = ("warnings", "assumptions", "failed_checks", "not_checked")
OPTIONS = {"constant_memory": True, "strings_to_formulas": False, "strings_to_urls": False, "use_zip64": True}
NEEDED = [(*names, *STAND_INS.get(names[0], ())) for names in REQUIRED]
TEMPLATE_EXAMPLE = {
    **{"name": "Example", "b_mm": 300, "h_mm": 500, "d_mm": 450, "a_mm": 1575, "as_mm2": 2454},
    **{"fck_mpa": 30, "asw_mm2": 100.5, "stirrup_spacing_mm": 200, "v_ed_kn": 150},
}


def refuse_too_many(rows: int) -> None:
    if rows > MOST_ROWS:
        message = (
            f"cannot be xlsx, whose sheet holds {MOST_ROWS:,} rows. Use csv or parquet, or filter with only"
        )
        raise InputError(message, code="table_too_large", field="format")


def write_results(
    frames: Iterable[pl.DataFrame], layout: Layout, about: Mapping[str, object], file: IO[bytes]
) -> None:
    with xlsxwriter.Workbook(file, OPTIONS) as book:
        summary, sheet, bold = (
            book.add_worksheet("Summary"),
            book.add_worksheet("Results"),
            book.add_format(HEADING),
        )
        fills = {name: book.add_format({"bg_color": colour}) for name, colour in FILLS.items()}
        counts: dict[str, Counter[str]] = defaultdict(Counter)
        place = 0
        for frame in frames:
            if not place:
                place = _write_headings(sheet, frame.columns, layout, bold)
            refuse_too_many(place - 2 + frame.height)
            for row, (model, counted, fill) in zip(_rows(frame, layout), _standings(frame), strict=True):
                counts[model].update(counted)
                _write_row(sheet, place, row, fills.get(fill))
                place += 1
        if place:
            sheet.autofilter(0, 0, place - 1, frame.width - 1)
        summary.set_column(0, len(VERDICTS + COUNTS), 18)
        _write_row(summary, 0, ("Model", *VERDICTS, *COUNTS), bold)
        facts = [*about.items(), *(("Warning", notice.message) for notice in layout.warnings)]
        for place, line in enumerate([*_summary(counts), (), *facts], start=1):
            _write_row(summary, place, line, None)


def write_sheets(sheets: Mapping[str, Iterable[pl.DataFrame]], file: IO[bytes]) -> None:
    """Plain tables, each given a block at a time. A row has the colour of its verdict, if it has one."""
    with xlsxwriter.Workbook(file, OPTIONS) as book:
        bold = book.add_format(HEADING)
        fills = {name: book.add_format({"bg_color": colour}) for name, colour in FILLS.items()}
        for title, frames in sheets.items():
            sheet, place = book.add_worksheet(title), 0
            for frame in frames:
                if not place:
                    for column, name in enumerate(frame.columns):
                        is_wide = name in WIDE or name.endswith("_zones")
                        sheet.set_column(column, column, 40 if is_wide else max(len(name) + 3, 12))
                    sheet.freeze_panes(1, 0)
                    _write_row(sheet, 0, frame.columns, bold)
                    place = 1
                refuse_too_many(place - 1 + frame.height)
                for row in frame.iter_rows(named=True):
                    _write_row(sheet, place, row.values(), fills.get(row.get("verdict", "")))
                    place += 1


def _standings(frame: pl.DataFrame) -> Iterator[tuple[str, tuple[str, ...], str]]:
    """Each row's model, what it counts as, and its colour."""
    columns = (frame[name].to_list() for name in ("model", "status", "demand_kn", "passes", "verdict"))
    for model, status, demand, passes, verdict in zip(*columns, strict=True):
        resistance = {True: "passes", False: "fails", None: "no shear force" if status == "ok" else status}
        if verdict:
            yield model, (verdict, resistance[passes]), verdict
        elif demand is None:
            yield model, (resistance[passes],), "incomplete" if status == "invalid" else ""
        else:
            yield model, (UNCHECKED, resistance[passes]), "fail" if passes is False else "incomplete"


def _summary(counts: Mapping[str, Counter[str]]) -> Iterator[tuple[object, ...]]:
    yield from ((model, *(count[name] for name in VERDICTS + COUNTS)) for model, count in counts.items())
    yield from ((), *LEGEND)
    if any(count[UNCHECKED] for count in counts.values()):
        yield "Warning", BEFORE_VERDICTS
    for model, count in counts.items():
        if MODELS[model].info.kind != "code" and count.keys() & VERDICTS:
            yield model, NO_CODE


def _write_headings(sheet: Any, names: list[str], layout: Layout, bold: object) -> int:
    own = layout.own_headings
    ours = names[: len(names) - len(own)]
    units = ["kN" if name.startswith("parts_kn") else UNITS.get(name.rpartition("_")[2], "") for name in ours]
    for heading in own:
        field_unit = NUMBERS[heading.field].unit if heading.field in NUMBERS else ""
        units.append(field_unit if heading.factor == 1 else heading.unit or "")
    for column, name in enumerate(names):
        sheet.set_column(column, column, 40 if name in WIDE else min(max(len(name) + 3, 12), 30))
    sheet.freeze_panes(2, 3)
    _write_row(sheet, 0, names, bold)
    _write_row(sheet, 1, units, bold)
    return 2


def _rows(frame: pl.DataFrame, layout: Layout) -> Iterable[tuple[Any, ...]]:
    """The user's own numbers become numbers again, in their own units."""
    columns = [column.to_list() for column in frame]
    own = layout.own_headings
    for place, heading in enumerate(own, start=frame.width - len(own)):
        if heading.field in NUMBERS:
            numbers = read_numbers(frame.to_series(place), layout.decimal_mark, grouped=True)
            columns[place] = np.where(
                np.isfinite(numbers), numbers, np.array(columns[place], dtype=object)
            ).tolist()
    return zip(*columns, strict=True)


def _write_row(sheet: Any, place: int, row: Iterable[object], style: object) -> None:
    for column, value in enumerate(row):
        if isinstance(value, str):
            sheet.write_string(place, column, value, style)
        elif isinstance(value, bool):
            sheet.write_boolean(place, column, value, style)
        elif value is not None:
            sheet.write_number(place, column, value, style)
        elif style:
            sheet.write_blank(place, column, None, style)


def template_frame() -> pl.DataFrame:
    return pl.DataFrame({name: [TEMPLATE_EXAMPLE.get(name)] for name in FIELDS})


def template_workbook() -> bytes:
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as book:
        beams, guide, bold = (
            book.add_worksheet("Beams"),
            book.add_worksheet("Fields"),
            book.add_format(HEADING),
        )
        _write_row(beams, 0, FIELDS, bold)
        _write_row(beams, 1, [getattr(field, "unit", "") for field in FIELDS.values()], bold)
        _write_row(beams, 2, template_frame().row(0), None)
        beams.freeze_panes(2, 1)
        _write_row(guide, 0, ("Field", "Meaning", "Allowed", "Default", "Required"), bold)
        for place, (name, field) in enumerate(FIELDS.items()):
            required = next((" or ".join(names) for names in NEEDED if name in names), None)
            _write_row(
                guide,
                place + 1,
                (name, field.label, field.allowed, getattr(field, "default", None), required),
                None,
            )
            if isinstance(field, Choice):
                beams.data_validation(
                    2, place, MOST_ROWS, place, {"validate": "list", "source": list(field.options)}
                )
        beams.autofit()
        guide.autofit()
    return buffer.getvalue()
