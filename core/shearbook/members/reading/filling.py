"""What a member's row lacks: from its section's name, from the option `set`, or not at all."""

import copy
import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Any

import polars as pl

from shearbook.beam.notation import NotationError, read_steel
from shearbook.errors import InputError, printable
from shearbook.files.headers import plain_name
from shearbook.members.fields import BAR_AMOUNTS, LOADS, THIRDS, unknown_field_message
from shearbook.members.reading.cells import Mark
from shearbook.members.reading.columns import unread, with_unit
from shearbook.members.reading.drafts import Cell, Draft
from shearbook.members.reading.options import MemberOptions
from shearbook.members.reading.rows import read_row
from shearbook.members.reading.schedule_headings import (
    KEYS,
    ROW_FORCES,
    ZONES,
    part_of,
    quantity_of,
    read_title,
)
from shearbook.result import Notice
from shearbook.tables.refusals import Problem, refuse
from shearbook.tables.table import Heading, describe
from shearbook.wording import listed

STRENGTHS = ("concrete", "fck_mpa", "fcm_mpa")
BARS = (
    *(f"{face}{third}" for face in ("top", "bottom") for third in ("", *(f"_{one}" for one in THIRDS))),
    "zones",
)
# A row that has one of the values has its own word on the key.
RIVALS: dict[str, tuple[str, ...]] = {
    **dict.fromkeys(STRENGTHS, STRENGTHS),
    **dict.fromkeys(BAR_AMOUNTS, BAR_AMOUNTS),
    **dict.fromkeys(("fy_mpa", "fyw_mpa"), ("steel",)),
    **dict.fromkeys(("vf_pct", "fibre_dosage_kg_m3"), ("vf_pct", "fibre_dosage_kg_m3")),
    "d_mm": ("cover_mm",),
    **{
        f"{face}{third}": (face, *BAR_AMOUNTS)
        for face in ("top", "bottom")
        for third in ("", "_start", "_mid", "_end")
    },
    **{f"stirrups{third}": ("stirrups", "asw_mm2", "rho_w_pct") for third in ("", "_start", "_mid", "_end")},
    **dict.fromkeys(
        ("asw_mm2", "rho_w_pct"), ("stirrups", "stirrups_start", "stirrups_mid", "asw_mm2", "rho_w_pct")
    ),
}
# By what to call it: the fields that settle it, and the headings that may hold it.
MAY_BE_UNREAD = {
    "the concrete": (STRENGTHS, r"(^|_)(conc[a-z]*|beton|mix|grade|strength|f_?c[a-z]{0,3})(_|$)"),
    "the steel": (("steel", "fy_mpa", "fyw_mpa"), r"(^|_)(steel_(class|type)|yield|f_?s?y[a-z]{0,3})(_|$)"),
    "the cover": (("cover_mm", "d_mm"), r"(^|_)(cover|cov)(_|$)|^c(_nom)?(_[mc]m|_in)?$"),
}
# What to call it, the fields that would do, and an option that gives it.
NEEDED = (
    ("the width", ("b_mm",), "b_mm=?"),
    ("the depth", ("h_mm",), "h_mm=?"),
    ("the cover", ("cover_mm", "d_mm"), "cover_mm=?"),
    ("the concrete", STRENGTHS, "concrete=?"),
    ("the bars", (*BARS, *BAR_AMOUNTS), "top=?&set=bottom=?"),
)


def given_for_all(options: MemberOptions) -> dict[str, Any]:
    """The option `set`, read as the cells of one row are. The last word on a field counts."""
    cells = {
        cell.heading.field: cell for cell in (_cell(one, place) for place, one in enumerate(options.set))
    }
    parts = {one.heading.place: part for one in cells.values() if (part := part_of(one.heading.field))}
    plain = MemberOptions()
    draft = read_row(0, list(cells.values()), parts, Mark(".", True), options.conventions(), plain)
    if draft.faults:
        raise InputError(
            draft.faults[0].message.partition("): ")[2] or draft.faults[0].message,
            code="invalid_value",
            field="set",
        )
    return draft.fields


def _cell(option: str, place: int) -> Cell:
    name, equals, text = (part.strip() for part in option.partition("="))
    found = read_title(name)
    if not (equals and text):
        raise InputError(f'needs NAME=VALUE, unlike "{printable(option)}"', code="invalid_value", field="set")
    if not found or found.field in (*KEYS, *ROW_FORCES, *ZONES, "section", "fc_mpa", "signs", "unresolved"):
        reason = "cannot be given for all members" if found else unknown_field_message(name)
        raise InputError(f"{printable(name)} {reason}", code="unknown_field", field="set")
    heading = Heading(text=name, field=found.field, place=place, letter="set")
    if (quantity := quantity_of(found.field)) is None:
        return Cell(heading, text, float("nan"))
    measured = with_unit(heading, quantity, [found.unit or ""], "set", {})
    if isinstance(measured, Problem):
        raise InputError(
            f"{printable(name)} needs its unit, as in {found.field}", code=measured.code, field="set"
        )
    # Between thousands or decimals, a comma would be a guess.
    cells = pl.Series([text.replace(",", "?")])
    return Cell(measured, text, float(Mark(".", True).numbers(cells, measured, quantity)[0]))


def has(draft: Draft, name: str) -> bool:
    return any(one in draft.fields for one in (name, *RIVALS.get(name, ())))


def fill(draft: Draft, for_all: Mapping[str, Any], supplied: Collection[str]) -> None:
    """A row's own cell comes first, and then its section's name."""
    unclear = {}
    _doubt_unread(draft)
    for name, (value, cell) in draft.implied.items():
        if name in STRENGTHS and set(supplied) & set(STRENGTHS):
            continue
        if isinstance(value, NotationError):
            unclear[name] = value, cell
        elif not has(draft, name):
            draft.give(name, value, cell)
            shown = f"{value:g}" if isinstance(value, float) else value
            draft.assume(f"from_section_{name}", f'{name} is {shown}, by the name "{printable(cell.text)}".')
        elif name != "concrete" and draft.fields[name] != value:
            message = f'{name} differs from that in the name of its section, "{printable(cell.text)}".'
            draft.warnings.append(Notice(code="other_section", message=message))
    lacking = {name: copy.deepcopy(value) for name, value in for_all.items() if not has(draft, name)}
    if "steel" in lacking and draft.fields.keys() & {"fy_mpa", "fyw_mpa"}:
        steel = read_steel(lacking.pop("steel"))
        lacking |= {name: getattr(steel, name) for name in ("fy_mpa", "fyw_mpa") if name not in draft.fields}
    draft.fields |= lacking
    if lacking:
        draft.assume("given_for_all", f"Given for all members: {', '.join(lacking)}.")
    for name, (error, cell) in unclear.items():
        if not has(draft, name):
            draft.refuse(cell, f"{'the size' if name.endswith('_mm') else name} {error.message}", error.code)
            draft.fields[name] = cell.text


def _doubt_unread(draft: Draft) -> None:
    """What is given for all, or by default, must not hide the row's own under an unknown heading."""
    for what, (names, pattern) in MAY_BE_UNREAD.items():
        for cell in draft.unused if not draft.fields.keys() & names else ():
            if re.search(pattern, plain_name(cell.heading.text)) and re.search("[1-9]", cell.text):
                draft.doubts.append(
                    unread(cell.heading.model_copy(update={"may_hold": what}), "the schedule", "column")
                )


def doubt_supports(draft: Draft) -> None:
    """Taken as simply supported, a cantilever would have half its shear, and its bars at the wrong face."""
    cantilever = next((one for one in draft.unused if one.text.lower().startswith("cant")), None)
    if cantilever and draft.fields.keys() & LOADS and "free_end" not in draft.fields:
        message = f"Column {describe(cantilever.heading)} calls it a cantilever, but it has no free_end."
        draft.doubts.append(Notice(code="unread_column", message=message))


def refuse_lacking(
    drafts: Sequence[Draft],
    headings: Sequence[Heading] | None,
    supplied: Collection[str],
    *,
    needs_length: bool,
) -> None:
    """A schedule none of whose members has what they all need. An export has no `headings` of its own."""
    present = {*supplied, *(name for draft in drafts for name in draft.fields)}
    needed = (*NEEDED, *[("the length", ("length_mm",), "length_mm=?")] * needs_length)
    if lacking := [one for one in needed if not present & set(one[1])]:
        refuse(
            [
                Problem(
                    "missing_column",
                    " ".join(_asking(lacking, headings)),
                    [f"set={one[2]}" for one in lacking],
                )
            ]
        )


def _asking(
    lacking: Sequence[tuple[str, tuple[str, ...], str]], headings: Sequence[Heading] | None
) -> Iterator[str]:
    wanted = "; ".join(
        f"{what} ({'top and bottom' if 'top' in names else ' or '.join(names)})" for what, names, _ in lacking
    )
    yield f"The schedule does not give: {wanted}."
    yield "Add a column for each, or give it once for all rows, with an option such as set=cover_mm=30."
    if headings is None:
        yield "Or give a schedule of the members, with this file as its forces."
    elif unused := [describe(one) for one in headings if one.text and not (one.field or one.choice)]:
        yield f"These columns are not used: {listed(unused, between='; ')}."
