"""The members' cross-sections as beams: two for each stretch, one with each face in tension."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from shearbook.arrays import Column, Indices
from shearbook.beam.columns import Beams
from shearbook.beam.fields import NOTATION, NUMBERS
from shearbook.beam.mix_supply import Supply
from shearbook.beam.notation import deriving
from shearbook.beam.notation.spelling import NOTHING
from shearbook.beam.notation.written import Written
from shearbook.beam.notes import Note
from shearbook.beam.record import mix_of, stack
from shearbook.beam.screening import Fault
from shearbook.members.fields import ALONG, BAR_AMOUNTS, EITHER_FACE
from shearbook.members.result import Face
from shearbook.members.zoning import Plan, Problem, Stretch

FACES: tuple[Face, Face] = ("bottom", "top")
BOTTOM, TOP = range(2)
# A face without bars is worked with those of the other face, for what does not rest on them.
HAS_BARS, UNDESCRIBED, NO_BARS = range(3)


@dataclass(frozen=True)
class Sections:
    """Stretch n has the beams 2·n and 2·n + 1, in the order of FACES."""

    beams: Beams
    notes: list[Note]
    records: list[dict[str, Any]]  # each beam's fields, as a user would give them
    lacks: NDArray[np.uint8]  # of each beam: HAS_BARS, UNDESCRIBED or NO_BARS
    member: Indices  # of each stretch
    start: Column

    @property
    def least_depth(self) -> Column:
        """Of each stretch, the lesser d of its two faces."""
        depth: Column = self.beams.d_mm.reshape(-1, 2).min(axis=1)
        return depth

    def along(self, name: str, members: int) -> Column:
        """By member, a property that is the same in all of its beams. NaN for one that has none."""
        column = np.full(members, np.nan)
        column[self.member] = getattr(self.beams, name)[::2]
        return column


def sections_of(plans: Sequence[Plan], supply: Supply | None) -> Sections:
    """What is wrong with a section is added to its plan's problems."""
    records, sources, lacks, members, starts = [], [], [], [], []
    for place, plan in enumerate(plans):
        if all(map(plan.describes, FACES)) and (
            name := next((n for n in BAR_AMOUNTS if n in plan.fields), None)
        ):
            plan.refuse(name, "is given beside both top and bottom, which take its place")
        along = {name: value for name, value in plan.fields.items() if name in ALONG}
        for stretch in plan.stretches:
            members.append(place)
            starts.append(stretch.start)
            states = [_state(plan, stretch, face) for face in FACES]
            lacks += states
            for side in (BOTTOM, TOP):
                face = FACES[side if states[side] == HAS_BARS else 1 - side]
                record, source = _record(along, stretch, face, is_described=plan.describes(face))
                records.append(record)
                sources.append(source)

    member = np.array(members, dtype=np.intp)
    numbers = stack([{n: v for n, v in plan.fields.items() if n in ALONG} for plan in plans])
    given = numbers.take(member.repeat(2))
    for name in given.columns.keys() & {*EITHER_FACE}:
        given.columns[name][[name not in record for record in records]] = np.nan
    notation = {name: _written(name, records) for name in NOTATION if any(name in one for one in records)}
    found = deriving.screened(deriving.derive(given, notation, mix_of(supply)))
    # Hanger bars may be lighter than any tension bars, and their notation leaves no doubt of the unit.
    are_hangers = 100 * found.beams.rho < NUMBERS["rho_pct"].least
    for fault in found.faults:
        is_of_ratio = fault.field == "bars" and "must give a rho_pct" in fault.message
        for index in np.flatnonzero(fault.rows & ~(are_hangers & is_of_ratio)):
            plan = plans[members[index // 2]]
            problem = _problem(fault, sources[index], starts[index // 2])
            if all(problem[:2] != other[:2] for other in plan.problems):
                plan.problems.append(problem)
    return Sections(
        found.beams, found.notes, records, np.array(lacks, dtype=np.uint8), member, np.array(starts)
    )


def _state(plan: Plan, stretch: Stretch, face: Face) -> int:
    if piece := stretch.pieces.get(face):
        return NO_BARS if piece.text.strip().lower() in NOTHING else HAS_BARS
    has_own = not plan.describes(face) and any(name in plan.fields for name in BAR_AMOUNTS)
    return HAS_BARS if has_own else UNDESCRIBED


def _record(
    along: Mapping[str, Any], stretch: Stretch, face: Face, *, is_described: bool
) -> tuple[dict[str, Any], dict[str, str]]:
    """With the member's field that stands for each of the beam's."""
    record = {name: value for name, value in along.items() if not (is_described and name in EITHER_FACE)}
    sources = {}
    for name, piece in (("bars", stretch.pieces.get(face)), ("stirrups", stretch.pieces.get("stirrups"))):
        if piece and not (name == "bars" and piece.text.strip().lower() in NOTHING):
            record[name], sources[name] = piece.text, piece.source
    return record, sources


def _written(name: str, records: Sequence[Mapping[str, Any]]) -> Written[Any]:
    texts: dict[str | None, int] = {}
    places = [
        texts.setdefault(one[name] if isinstance(one[name], str) else None, len(texts)) if name in one else -1
        for one in records
    ]
    return Written(name, list(texts), np.array(places, dtype=np.intp))


def _problem(fault: Fault, sources: Mapping[str, str], start: float) -> Problem:
    if (fault.code, fault.field) == ("missing_value", "as_mm2"):
        where = f", also from {start:g} mm on" * (start > 0)
        return Problem(fault.code, "bottom", f"or top is required{where}: bars such as 4H20")
    message = fault.message.replace("with bars or bar_diameter_mm", "with top and bottom")
    return Problem(fault.code, sources.get(fault.field, fault.field), message)
