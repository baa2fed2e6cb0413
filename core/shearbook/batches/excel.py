"""Results, and the template for a table of beams, as Excel workbooks. Text is only ever written as text."""

import io
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from typing import IO, Any, get_args

import numpy as np
import polars as pl
import xlsxwriter

from shearbook.batches import xlsx
from shearbook.batches.xlsx import Style
from shearbook.beam.fields import FIELDS, NUMBERS, REQUIRED, STAND_INS, Choice
from shearbook.calculation.catalogue import MODELS
from shearbook.errors import InputError
from shearbook.files.numbers import read_numbers
from shearbook.models.detailing import NO_CODE
from shearbook.result import Verdict
from shearbook.tables.table import Layout

MOST_ROWS = 1_048_576 - 2
UNITS = {"kn": "kN", "mm": "mm", "mpa": "MPa", "pct": "%", "deg": "°"}
HEADING = {"bold": True, "bg_color": f"#{xlsx.COLOURS[Style.HEADING]}"}
FILLS = {"fail": Style.RED, "incomplete": Style.AMBER}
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
OPTIONS = {"in_memory": True}  # of the template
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
    counts: dict[str, Counter[str]] = defaultdict(Counter)
    with xlsx.workbook(file, ("Summary", "Results")) as book:
        with book.sheet("Results") as sheet:
            for frame in frames:
                if not sheet.height:
                    _write_headings(sheet, frame.columns, layout)
                refuse_too_many(sheet.height - 2 + frame.height)
                standings = _standings(frame)
                groups = standings.group_by("model", "verdict", "resistance", maintain_order=True).len()
                for model, *counted, rows in groups.iter_rows():
                    counts[model].update(dict.fromkeys(filter(None, counted), rows))
                sheet.add_rows(_columns(frame, layout), _styles(standings["colour"]))
        facts = [*about.items(), *(("Warning", notice.message) for notice in layout.warnings)]
        if sheet.cells_cut:
            facts.append(
                ("Warning", f"Cells of Results that are too long, and were cut: {sheet.cells_cut:,}.")
            )
        with book.sheet("Summary") as summary:
            summary.widths = [18] * (1 + len(VERDICTS + COUNTS))
            summary.add_row(("Model", *VERDICTS, *COUNTS), Style.HEADING)
            for line in (*_summary(counts), (), *facts):
                summary.add_row(line)


def write_sheets(sheets: Mapping[str, Iterable[pl.DataFrame]], file: IO[bytes]) -> None:
    """Plain tables, each given a block at a time. A row has the colour of its verdict, if it has one."""
    with xlsx.workbook(file, list(sheets)) as book:
        for title, frames in sheets.items():
            with book.sheet(title) as sheet:
                for frame in frames:
                    if not sheet.height:
                        sheet.widths = [
                            40 if name in WIDE or name.endswith("_zones") else max(len(name) + 3, 12)
                            for name in frame.columns
                        ]
                        sheet.frozen = 1, 0
                        sheet.add_row(frame.columns, Style.HEADING)
                    refuse_too_many(sheet.height - 1 + frame.height)
                    verdicts = frame.get_column("verdict", default=pl.Series().clear(frame.height))
                    sheet.add_rows(frame.get_columns(), _styles(verdicts))


def _styles(verdicts: pl.Series) -> pl.Series:
    styles = {verdict: style.value for verdict, style in FILLS.items()}
    return verdicts.cast(pl.String).replace_strict(styles, default=Style.PLAIN.value, return_dtype=pl.UInt8)


def _standings(frame: pl.DataFrame) -> pl.DataFrame:
    """Each row's model, the two things that it counts as, and the verdict whose colour it has."""
    status, passes, verdict = pl.col("status"), pl.col("passes"), pl.col("verdict")
    is_unchecked = verdict.is_null() & pl.col("demand_kn").is_not_null()
    return frame.select(
        "model",
        verdict=pl.when(is_unchecked).then(pl.lit(UNCHECKED)).otherwise(verdict),
        resistance=pl.coalesce(
            passes.replace_strict({True: "passes", False: "fails"}, default=None),
            status.replace("ok", "no shear force"),
        ),
        colour=pl.coalesce(
            verdict,
            pl.when(is_unchecked & ~passes).then(pl.lit("fail")),
            pl.when(is_unchecked | (status == "invalid")).then(pl.lit("incomplete")),
        ),
    )


def _summary(counts: Mapping[str, Counter[str]]) -> Iterator[tuple[object, ...]]:
    yield from ((model, *(count[name] for name in VERDICTS + COUNTS)) for model, count in counts.items())
    yield from ((), *LEGEND)
    if any(count[UNCHECKED] for count in counts.values()):
        yield "Warning", BEFORE_VERDICTS
    for model, count in counts.items():
        if MODELS[model].info.kind != "code" and count.keys() & VERDICTS:
            yield model, NO_CODE


def _write_headings(sheet: xlsx.Worksheet, names: list[str], layout: Layout) -> None:
    own = layout.own_headings
    ours = names[: len(names) - len(own)]
    units = ["kN" if name.startswith("parts_kn") else UNITS.get(name.rpartition("_")[2], "") for name in ours]
    for heading in own:
        field_unit = NUMBERS[heading.field].unit if heading.field in NUMBERS else ""
        units.append(field_unit if heading.factor == 1 else heading.unit or "")
    sheet.widths = [40 if name in WIDE else min(max(len(name) + 3, 12), 30) for name in names]
    sheet.frozen, sheet.is_filtered = (2, 3), True
    sheet.add_row(names, Style.HEADING)
    sheet.add_row(units, Style.HEADING)


def _columns(frame: pl.DataFrame, layout: Layout) -> list[pl.Series | xlsx.Mixed]:
    """The user's own numbers become numbers again, in their own units."""
    columns: list[pl.Series | xlsx.Mixed] = [*frame]
    own = layout.own_headings
    for place, heading in enumerate(own, start=frame.width - len(own)):
        if heading.field in NUMBERS:
            cells = frame.to_series(place)
            numbers = read_numbers(cells, layout.decimal_mark, grouped=True)
            unread = ~np.isfinite(numbers)
            read = pl.Series(np.where(unread, np.nan, numbers), nan_to_null=True)
            columns[place] = (read, cells) if unread.any() else read
    return columns


def _write_row(sheet: Any, place: int, row: Iterable[object], style: object) -> None:
    for column, value in enumerate(row):
        if isinstance(value, str):
            sheet.write_string(place, column, value, style)
        elif value is not None:
            sheet.write_number(place, column, value, style)


def template_frame() -> pl.DataFrame:
    return pl.DataFrame({name: [TEMPLATE_EXAMPLE.get(name)] for name in FIELDS})


def template_workbook() -> bytes:
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, OPTIONS) as book:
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
