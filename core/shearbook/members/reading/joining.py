"""Gives each member its forces, and says what is left over."""

from collections.abc import Iterator, Sequence

import polars as pl

from shearbook.beam.json_values import read_number
from shearbook.errors import InputError, printable
from shearbook.members.fields import LONGEST_MM
from shearbook.members.reading import envelopes
from shearbook.members.reading.drafts import Draft
from shearbook.members.reading.forces import KEY, Forces
from shearbook.members.reading.matching import Index, doubt_near_misses, matched, partial_keys
from shearbook.members.schedule import MEMBER, as_forces
from shearbook.result import Notice
from shearbook.wording import listed

WITHOUT_MEMBER = "forces_without_member"
Members = Sequence[tuple[Draft, int | None]]  # each with its key among the forces


def with_forces(drafts: Sequence[Draft], forces: Forces | None) -> tuple[Members, list[Notice]]:
    if not (forces and forces.keys):
        return matched(drafts, Index([])), []
    is_one = len(drafts) == len(forces.keys) == 1 and not any(drafts[0].key)
    if is_one or not any(map(any, forces.keys)):
        if len(drafts) > 1:
            message = "The table of forces needs a column for name, unless the schedule has one member."
            raise InputError(message, code="missing_column")
        members: Members = [(matched(drafts, Index([]))[0][0], 0)]
        left: list[int] = []
    else:
        partial = set(_blame_partial(forces))
        members = matched(
            drafts, Index(forces.keys, [one for one in range(len(forces.keys)) if one not in partial])
        )
        taken = {key for _, key in members} | partial
        left = [key for key in range(len(forces.keys)) if key not in taken]
        doubt_near_misses(members, forces.keys, left)
    for key in left:
        if key in forces.shifted:
            raise InputError(f"{forces.shifted[key].message} It is not known whose it is.", code="ragged_row")
    for draft, place in members:
        if place is not None:
            draft.faults += (
                [forces.shifted[place]] if place in forces.shifted else forces.faults.get(place, [])
            )
            draft.doubts += forces.doubts.get(place, [])
            draft.warnings += forces.remarks.get(place, [])
            draft.assumptions += forces.assumptions.get(place, [])
    return members, [_without_member(forces, left)] if left else []


def _blame_partial(forces: Forces) -> Iterator[int]:
    """A row with a blank storey or name makes invalid each member that it may belong to."""
    for place, lacking, others in partial_keys(forces.keys):
        message = f"Row {forces.first_rows[place]} of the forces has no {lacking}"
        if not others:
            said = forces.shifted[place].message if place in forces.shifted else f"{message}."
            raise InputError(f"{said} It is not known whose forces it has.", code="missing_value")
        for other in others:
            forces.faults.setdefault(other, []).append(Notice(code="missing_value", message=f"{message}."))
        yield place


def _without_member(forces: Forces, left: Sequence[int]) -> Notice:
    names = [f"{printable(forces.keys[key].in_full)} (row {forces.first_rows[key]})" for key in left]
    count = f"{len(left):,} members that are" if len(left) > 1 else "1 member that is"
    message = f"The forces have {count} not in the schedule, and so not checked: {listed(names, 200)}."
    return Notice(code=WITHOUT_MEMBER, message=message)


def _length(draft: Draft, why: str) -> float | None:
    if "length_mm" not in draft.fields:
        message = (
            f"Row {draft.row}: length_mm is required, since {why}. Give it, or the option set=length_mm=6000."
        )
        draft.faults.append(Notice(code="missing_value", message=message))
    # A wrong length is named by the member's check.
    length = read_number(draft.fields.get("length_mm"))
    return length if 0 < length <= LONGEST_MM else None


def _in_own_row(draft: Draft, place: int, *, is_in_table: bool) -> list[tuple[object, ...]]:
    if is_in_table:
        column = next(draft.columns[name] for name in draft.forces)
        message = (
            f"Row {draft.row} has forces in column {column}, and in the table of forces too. Keep one, "
            "or give the option column=LETTER:ignore."
        )
        draft.faults.append(Notice(code="conflicting_values", message=message))
    elif not draft.forces.keys() & {"v_ed_kn", "v_min_kn"}:
        message = f"Row {draft.row} has moments or other forces, but no shear force."
        draft.faults.append(Notice(code="missing_value", message=message))
    elif _length(draft, "its forces are in its row"):
        return _over_its_length(draft, place)
    return []


def _over_its_length(draft: Draft, place: int) -> list[tuple[object, ...]]:
    """As `envelopes.COLUMNS`: the forces in a member's own row, over its whole length."""
    given, length = draft.forces, draft.fields["length_mm"]
    shears = [given[name] for name in ("v_ed_kn", "v_min_kn") if name in given]
    moments = [given[name] for name in ("m_ed_knm", "m_max_knm", "m_min_knm") if name in given]
    draft.assume("forces_in_row", "The forces in the member's row are taken to hold along its whole length.")
    if len(moments) > 1 and min(map(abs, moments)) > 0.1 * max(map(abs, moments)) and min(moments) > 0:
        message = "Both its moments are sagging. If the least is hogging, write it with a minus sign."
        draft.doubts.append(Notice(code="doubtful_sign", message=message))
    return [
        (
            place,
            side,
            x,
            pick(shears),
            pick(moments, default=None),
            given.get("n_ed_kn"),
            given.get("t_ed_knm"),
            draft.row,
        )
        for side, pick in (("max", max), ("min", min))
        for x in (0, length)
    ]


def _from_table(members: Members, forces: Forces) -> pl.DataFrame:
    member_of: list[int | None] = [None] * len(forces.keys)
    lengths = [0.0] * len(forces.keys)
    for place, (draft, key) in enumerate(members):
        if key is not None and forces.is_in_quarters:
            lengths[key] = _length(draft, "a design envelope has no stations") or 0
        if key is not None and not draft.faults and (lengths[key] or not forces.is_in_quarters):
            member_of[key] = place
    keys = forces.frame[KEY]
    frame = forces.frame.with_columns(pl.Series(MEMBER, member_of, pl.UInt32).gather(keys))
    if forces.is_in_quarters:
        frame = frame.with_columns(pl.col("x_mm") * pl.Series(lengths, dtype=pl.Float64).gather(keys))
    return as_forces(frame.drop_nulls(MEMBER) if frame[MEMBER].has_nulls() else frame)


def member_forces(members: Members, forces: Forces | None) -> pl.DataFrame:
    """As `schedule.FORCES`. A member that is already known to be wrong has none."""
    in_rows = [
        row
        for place, (draft, key) in enumerate(members)
        if draft.forces and not draft.faults
        for row in _in_own_row(draft, place, is_in_table=key is not None)
    ]
    own = pl.DataFrame(in_rows, envelopes.COLUMNS, orient="row").rename({KEY: MEMBER})
    own = as_forces(own.with_columns(combination=pl.lit(envelopes.ENVELOPE)))
    return as_forces(pl.concat([own, _from_table(members, forces)])) if forces else own
