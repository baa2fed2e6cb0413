"""Turns a table's cells into beams, and says of each wrong one where it is wrong."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import polars as pl

from shearbook.arrays import UNREADABLE, Column, Mask
from shearbook.beam import fields
from shearbook.beam.columns import Beams
from shearbook.beam.fields import FIELDS, NUMBERS, TEXT_LENGTH
from shearbook.beam.json_values import read_curve
from shearbook.beam.mix_supply import Supply
from shearbook.beam.notation import Convention
from shearbook.beam.notation.derivation import Derivation, Origin
from shearbook.beam.notation.deriving import derive
from shearbook.beam.notation.written import Written
from shearbook.beam.notes import Note
from shearbook.beam.record import mix_of
from shearbook.beam.screening import Fault
from shearbook.errors import InputError
from shearbook.files.lines import ROW
from shearbook.files.numbers import filled, read_numbers, read_quantities
from shearbook.files.strict_json import parse_json
from shearbook.files.units import FACTORS
from shearbook.tables.leniency import read_leniently
from shearbook.tables.table import FAULTS, NOTICE_SEPARATOR, Heading, Layout, Table

QUOTED_LENGTH = 60
UNCLEAR_QUANTITY = r"^\s*[+−-]?[1-9]\d{0,2}[.,]\d{3}\s*\p{L}"
WHICH_MARK = ". Its mark may be for thousands: give the option decimal=point or decimal=comma."
TOTALS = r"(?i)^\s*((grand |sub-?)?totals?|sum|average|avg\.?|mean):?\s*$"
DESCRIBED_BY = {
    ("asw_mm2", "rho_w_pct"): (
        *("fyw_mpa", "stirrup_spacing_mm", "stirrup_legs", "stirrup_diameter_mm", "stirrup_angle_deg"),
    ),
    ("vf_pct", "fibre_dosage_kg_m3"): ("fibre_length_mm", "fibre_diameter_mm", "fibre_strength_mpa"),
}


@dataclass(frozen=True)
class Screened:
    beams: Beams
    invalid: Mask
    reasons: pl.Series  # notices; null for a valid beam
    notes: list[Note]  # about the mix, what was derived, and cells that are not used
    origins: Sequence[Origin] = ()
    derivation: Derivation | None = None  # with the cells that are used, before anything is derived


def read_beams(table: Table, supply: Supply | None = None, *, least_leg_mm: float = 0) -> Screened:
    """`least_leg_mm` is the stirrup that d must leave room for, where they are yet to be designed."""
    notation: dict[str, Written[Any]] = {}
    columns: dict[str, Column] = {}
    curves: list[Column] = []
    for heading, cells in table.columns():
        match FIELDS.get(heading.field or ""):
            case fields.Number(name=name):
                columns[name] = numbers_of(table, heading, cells)
            case fields.Choice(name=name, options=options):
                columns[name] = _indices(filled(cells).str.to_lowercase(), list(options))
            case fields.Curve(name=name):
                columns[name], curves = _curves(filled(cells))
            case fields.Notation(name=name) if cells.count():
                notation[name] = _written(heading, cells, table.layout.conventions)
            case fields.Text(name=name):
                too_long = (cells.cast(pl.String).str.len_chars() > TEXT_LENGTH).fill_null(False)
                columns[name] = np.where(too_long.to_numpy(), UNREADABLE, np.nan)
    columns |= _without_zeros_for_none(table, columns)
    complete = partial(
        derive, mix=mix_of(supply), is_single=table.cells.height == 1, least_leg_mm=least_leg_mm
    )
    found = read_leniently(table, Beams(table.cells.height, columns, curves), notation, complete, supply)
    beams, faults = found.beams, found.faults
    faults += (fault for fault in _of_a_table(table, beams) if fault.rows.any())
    reasons = _reasons(table, faults)
    return Screened(beams, reasons.is_not_null().to_numpy(), reasons, found.notes, found.origins, found)


def _of_a_table(table: Table, beams: Beams) -> Iterator[Fault]:
    """What the screening of a lone beam cannot see."""
    if any(one.field == "rho_w_pct" and one.text != "rho_w_pct" for one in table.layout.headings):
        message = "equals the tension steel ratio, which ACI calls ρw; head stirrups rho_w_pct"
        is_longitudinal = np.isclose(beams.rho_w_pct, 100 * beams.rho, rtol=0.03) & np.isnan(beams.asw_mm2)
        yield Fault("conflicting_values", "rho_w_pct", message, is_longitudinal)
    is_total = table.texts("name").str.contains(TOTALS).fill_null(False)
    yield Fault("total_row", "name", "marks a row of totals, not a beam", is_total.to_numpy())


def _without_zeros_for_none(table: Table, columns: dict[str, Column]) -> dict[str, Column]:
    """Tables write 0 for the strength or the size of stirrups and fibres that a beam does not have."""
    cleared, typed = {}, {one.field for one in table.layout.headings if one.zero_may_be_none}
    for amounts, names in DESCRIBED_BY.items():
        for name in (one for one in names if one in typed):
            if (is_zero := columns[name] == 0).any():
                has_some = np.any([columns.get(one, np.zeros(len(is_zero))) > 0 for one in amounts], axis=0)
                if "asw_mm2" in amounts:
                    has_some |= table.texts("stirrups").str.contains(r"[1-9]").fill_null(False).to_numpy()
                cleared[name] = np.where(is_zero & ~has_some, np.nan, columns[name])
    return cleared


def numbers_of(table: Table, heading: Heading, cells: pl.Series) -> Column:
    """In the unit of the heading's field."""
    unit, mark = NUMBERS[heading.field or ""].unit, table.layout.decimal_mark
    with np.errstate(over="ignore"):
        numbers = read_numbers(cells, mark, grouped=True, factor=heading.factor, in_percent=unit == "%")
    # Only typed cells have a letter: in JSON or a frame, text is no number.
    if heading.letter and cells.dtype == pl.String and len(rest := np.flatnonzero(numbers == UNREADABLE)):
        typed, is_known = cells.gather(rest), table.layout.is_mark_known
        numbers[rest] = read_quantities(typed, mark, heading.factor, FACTORS[unit], is_mark_known=is_known)
    if heading.axial == "tension-positive":
        return np.where(numbers == UNREADABLE, UNREADABLE, 0 - numbers)
    return numbers


def _indices(text: pl.Series, options: list[str]) -> Column:
    index = text.cast(pl.Enum(options), strict=False).to_physical().cast(pl.Float64).to_numpy()
    return np.where(text.is_not_null().to_numpy() & np.isnan(index), UNREADABLE, index)


def _written(heading: Heading, cells: pl.Series, conventions: tuple[Convention, ...]) -> Written[Any]:
    text = cells.cast(pl.String)
    distinct = text.drop_nulls().unique(maintain_order=True)
    trimmed = filled(distinct).str.head(TEXT_LENGTH + 1)
    kept = distinct.filter(trimmed.is_not_null())
    places = text.cast(pl.Enum(kept), strict=False).to_physical().cast(pl.Int64).fill_null(-1).to_numpy()
    # A unit in the heading, as in "Links (cm)", comes before the file's.
    of_heading = [one for one in ("cm", "in") if one == heading.unit]
    return Written(heading.field or "", trimmed.drop_nulls().to_list(), places, (*of_heading, *conventions))


def _curves(text: pl.Series) -> tuple[Column, list[Column]]:
    read = {cell: _curve(cell) for cell in text.drop_nulls().unique(maintain_order=True)}
    valid = {cell: curve for cell, curve in read.items() if curve is not None}
    return _indices(text, list(valid)), list(valid.values())


def _curve(cell: str) -> Column | None:
    try:
        return read_curve(parse_json(cell))
    except InputError:
        return None


def _reasons(table: Table, faults: list[Fault]) -> pl.Series:
    """A row that the reader found wrong keeps only that reason: its other faults may follow from it."""
    if not faults:
        return table.cells[FAULTS]
    by_field = {heading.field: (heading, cells) for heading, cells in table.columns()}
    wrong = np.flatnonzero(np.logical_or.reduce([fault.rows for fault in faults]))
    sentences = []
    for fault in faults:
        heading, cells = by_field.get(fault.field, (None, table.cells[FAULTS].clear(table.cells.height)))
        sentence = _sentence(fault, heading, cells.gather(wrong), table.layout)
        sentences.append(pl.when(pl.Series(fault.rows[wrong])).then(sentence))
    joined = pl.concat_str(sentences, separator=NOTICE_SEPARATOR, ignore_nulls=True)
    reasons = table.cells.select(ROW, FAULTS)[wrong].select(pl.coalesce(FAULTS, joined)).to_series()
    return table.cells[FAULTS].clone().scatter(wrong, reasons)


def _sentence(fault: Fault, heading: Heading | None, cells: pl.Series, layout: Layout) -> pl.Expr:
    letter = heading.letter if heading else None
    column = f", column {letter}" if letter else ""
    # Analysis programs head a load case and a span's number so.
    is_loose = letter and heading and heading.text.strip() in ("Load", "Span")
    quoted = pl.lit(cells.cast(pl.String)).str.head(QUOTED_LENGTH).str.replace_all(r"[\pC|]", "?")
    return pl.concat_str(
        pl.lit(f"{fault.code}: Row "),
        pl.col(ROW),
        pl.lit(f"{column}: {fault.field} {fault.message}."),
        pl.format(
            " Found: {}{}", quoted, pl.lit(f" {heading.unit}" if heading and heading.factor != 1 else "")
        ),
        pl.lit(
            f". If the column is something else, give the option column={letter}:ignore." if is_loose else ""
        ),
        pl.when(quoted.str.contains(UNCLEAR_QUANTITY) & (not layout.is_mark_known)).then(pl.lit(WHICH_MARK)),
        ignore_nulls=True,
    )
