"""The rows of a schedule, as members."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np
import polars as pl

from shearbook.beam import fields as declared
from shearbook.errors import InputError, printable
from shearbook.files.lines import ROW
from shearbook.files.numbers import EMPTY
from shearbook.files.strict_json import parse_json
from shearbook.members.fields import FIELDS, Flag
from shearbook.members.reading import compound_cells
from shearbook.members.reading.bar_headings import Part
from shearbook.members.reading.cells import RAGGED, Body, Mark, ragged_message, text_of
from shearbook.members.reading.columns import address, column_notices, unread
from shearbook.members.reading.drafts import Cell, Draft, Key
from shearbook.members.reading.notation import Conventions, give_notation, give_reinforcement
from shearbook.members.reading.options import MemberOptions
from shearbook.members.reading.schedule_headings import (
    KEYS,
    OWN_SIGNS,
    ROW_FORCES,
    SIGNS,
    UNRESOLVED,
    ZONES,
    part_of,
    quantity_of,
)
from shearbook.result import Notice
from shearbook.tables.axial import AXIAL_OPTIONS
from shearbook.tables.cells import TOTALS
from shearbook.tables.symbols import stem
from shearbook.tables.table import Heading, cell_key, describe
from shearbook.wording import listed

MOST_MEMBERS = 200_000
YES, NO = ("yes", "y", "true", "1", "x", "✓", "ja", "oui", "sí"), ("no", "n", "false", "0", "nein", "non")
NOTHING = (*EMPTY, *NO, "none", "nil", "0.0", "0,0", "0.00", "0,00")
OTHER_OPTIONS = {"left": "start", "i": "start", "right": "end", "j": "end"}
MOMENTS = ("m_start_knm", "m_end_knm", "m_ed_knm", "m_max_knm", "m_min_knm")
# With no unit, a length below these may be in metres, centimetres or inches.
SHORTEST_PLAIN_MM = {
    "length_mm": 1500,
    **dict.fromkeys(("start_zone_mm", "end_zone_mm"), 300),
    **dict.fromkeys(("support_start_mm", "support_end_mm"), 10),
}


@dataclass
class Rows:
    headings: Sequence[Heading]
    drafts: list[Draft] = field(default_factory=list)
    warnings: list[Notice] = field(default_factory=list)


def read_rows(body: Body, options: MemberOptions, *, is_export: bool = False) -> Rows:
    """An export has many rows to a member, and many columns that are not the schedule's."""
    rows, conventions, filled, notes = Rows(body.headings), options.conventions(), set[int](), []
    headings = [one for one in body.headings if one.field or not is_export]
    numeric = [one for one in headings if quantity_of(one.field) is not None]
    parts = {one.place: part for one in headings if (part := part_of(one.field))}
    keys, seen = [cell_key(one.place) for one in headings], set[tuple[str, ...]]()
    for block, mark in body.blocks(numeric, options):
        block = block.unique(keys, keep="first", maintain_order=True) if is_export else block
        if len(rows.drafts) + block.height > MOST_MEMBERS:
            raise InputError(f"A schedule may have {MOST_MEMBERS:,} members.", code="table_too_large")
        for (number, ragged), cells in zip(
            block.select(ROW, RAGGED).rows(), _cells(block, headings, mark), strict=True
        ):
            if is_export and (texts := tuple(f"{one.heading.place}:{one.text}" for one in cells)) in seen:
                continue
            seen.update([texts] if is_export else [])
            if not any(one.heading.text or one.heading.field for one in cells):
                notes.append(str(number))
                continue
            filled.update(one.heading.place for one in cells)
            rows.drafts.append(draft := read_row(number, cells, parts, mark, conventions, options))
            if ragged and not is_export:
                message = ragged_message(number, ragged, len(body.headings), body.table)
                draft.faults = [Notice(code="ragged_row", message=message)]
            _need_forces(draft, headings)
    unused = [one for one in headings if not (one.field or one.choice) and (one.text or one.place in filled)]
    rows.warnings += (*column_notices(headings, unused, body.table), *_assumed_units(numeric, filled))
    if notes and not is_export:
        message = (
            f"These rows of {body.table} have nothing under its headings, and are not read: {listed(notes)}."
        )
        rows.warnings.append(Notice(code="unread_rows", message=message))
    return rows


def _cells(block: pl.DataFrame, headings: Sequence[Heading], mark: Mark) -> Iterator[list[Cell]]:
    """Each row's filled ones."""
    columns = []
    for one in headings:
        cells, quantity = block[cell_key(one.place)], quantity_of(one.field)
        numbers = np.full(len(cells), np.nan) if quantity is None else mark.numbers(cells, one, quantity)
        empty = ("",) if one.field in KEYS else EMPTY
        texts = {cell: text for cell in cells.unique() if (text := text_of(cell)).lower() not in empty}
        pairs = zip(cells.to_list(), numbers.tolist(), strict=True)
        columns.append([Cell(one, texts[cell], number) if cell in texts else None for cell, number in pairs])
    return ([cell for cell in row if cell] for row in zip(*columns, strict=True))


def read_row(
    number: int | None,
    cells: Sequence[Cell],
    parts: dict[int, Part],
    mark: Mark,
    conventions: Conventions,
    options: MemberOptions,
) -> Draft:
    draft, reinforcement = Draft(number), {}
    if any((one.heading.field, one.text) == (SIGNS, OWN_SIGNS) for one in cells):
        options = options.model_copy(update={"moments": None})
        own = {"axial": "compression-positive"}
        cells = [
            one._replace(heading=one.heading.model_copy(update=own))
            for one in cells
            if one.heading.field != SIGNS
        ]
    for cell in cells:
        if cell.heading.place in parts:
            reinforcement[parts[cell.heading.place]] = cell
        elif cell.heading.field in KEYS:
            _give_key(draft, cell)
        elif quantity_of(cell.heading.field) is not None:
            _give_number(draft, cell, options)
        elif cell.heading.field:
            _give_text(draft, cell, mark, conventions)
        elif cell.heading.may_hold and cell.text.lower() not in NOTHING:
            draft.doubts.append(unread(cell.heading, "the schedule", "column"))
    give_reinforcement(draft, reinforcement, conventions)
    draft.unused = [one for one in cells if not (one.heading.field or one.heading.choice)]
    return draft


def _give_key(draft: Draft, cell: Cell) -> None:
    name = cell.heading.field or ""
    draft.key = Key(**draft.key._asdict() | {name: cell.text})
    if re.match(TOTALS, cell.text):
        draft.refuse(cell, f"{name} marks a row of totals, not a member", "total_row")
    if name == "name":
        draft.is_label = "label" in cell.heading.text.lower()
        draft.give(name, cell.text, cell)


def _give_number(draft: Draft, cell: Cell, options: MemberOptions) -> None:
    name, number = cell.heading.field or "", cell.number
    if not math.isfinite(number):
        allowed = FIELDS[name].allowed if name in FIELDS else "a number"
        draft.refuse(cell, f"{name} must be {allowed}")
        (draft.forces if name in ROW_FORCES else draft.fields)[name] = cell.text
        return
    if (
        name in MOMENTS and options.moments == "hogging-positive"
    ) or cell.heading.axial == "tension-positive":
        number = 0 - number
    if name == "n_ed_kn" and number and not cell.heading.axial:
        draft.refuse(cell, f"the axial force's sign is not known. {AXIAL_OPTIONS[:-1]}", "ambiguous_sign")
    if 0 < number < SHORTEST_PLAIN_MM.get(name, 0) and not (cell.heading.unit or cell.text[-1].isalpha()):
        option = f"column={address(cell.heading)}:{stem(name)}(m)"
        draft.refuse(cell, f"{name} needs a unit. Give it in the heading, or with an option such as {option}")
    if name in ROW_FORCES:
        draft.forces[name], draft.columns[name] = number, describe(cell.heading)
    else:
        draft.give(name, number, cell)


def _give_text(draft: Draft, cell: Cell, mark: Mark, conventions: Conventions) -> None:
    name, text = cell.heading.field or "", cell.text
    if name in ("size", "size_depth_first"):
        compound_cells.give_size(draft, cell, mark)
    elif name == "section":
        draft.implied = {
            field: (value, cell)
            for field, value in compound_cells.read_section(cell, mark, conventions).items()
        }
    elif name == "material":
        compound_cells.give_material(draft, cell, conventions)
    elif name in ZONES:
        compound_cells.give_zones(draft, ZONES[name], cell, mark, conventions)
    elif name == "point_loads":
        compound_cells.give_point_loads(draft, cell, mark)
    elif name == SIGNS:
        draft.refuse(cell, f'{name} must be "{OWN_SIGNS}". Give any others by the options moments and axial')
    elif name == UNRESOLVED:
        message = (
            f"Clear the cell under {describe(cell.heading)} once this is settled: {printable(text, 1000)}"
        )
        draft.doubts.append(Notice(code=UNRESOLVED, message=message))
    elif isinstance(FIELDS[name], declared.Notation):
        give_notation(draft, name, text, cell, conventions)
    elif (value := _value(name, text)) is not None:
        draft.give(name, value, cell)


def _value(name: str, text: str) -> object:
    """A wrong one stays as it is, for the member's check to name."""
    word = text.lower()
    match FIELDS[name]:
        case Flag() if word in (*YES, *NO):
            return word in YES
        case declared.Choice() if name == "free_end":
            return None if word in ("none", "no") else OTHER_OPTIONS.get(word, word)
        case declared.Choice():
            return word
        case declared.Curve():
            try:
                return parse_json(text)
            except InputError:
                return text
    return text


def _need_forces(draft: Draft, headings: Sequence[Heading]) -> None:
    """A row that has some of its table's forces must have them all."""
    for one in headings if draft.forces else ():
        if one.field in ROW_FORCES and one.field not in draft.forces:
            draft.refuse(
                Cell(one, "", math.nan), f"{one.field} is blank. Write 0 if there is none", "missing_value"
            )


def _assumed_units(numeric: Sequence[Heading], filled: set[int]) -> Iterator[Notice]:
    assumed = [
        f"{describe(one)} in {quantity}"
        for one in numeric
        if (quantity := quantity_of(one.field)) in ("mm", "mm²") and not one.unit and one.place in filled
    ]
    if assumed:
        message = (
            f"These columns of the schedule name no unit, and are read so: {listed(assumed, between='; ')}."
        )
        yield Notice(code="assumed_units", message=message)
