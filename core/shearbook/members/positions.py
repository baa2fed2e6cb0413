"""Where a member is checked: its stations between the faces, and what may be worse between them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from shearbook.arrays import Column, Indices, Mask, first_known, known
from shearbook.errors import printable
from shearbook.members.diagrams import Diagrams, Keys, M, V, key_of
from shearbook.members.loaded import Loaded
from shearbook.members.segments import is_first, is_last, ranges
from shearbook.members.zoning import ROUNDING_MM
from shearbook.result import Notice

# A program's stations may start at the face of a column, if that is no further from the end than these.
WIDEST_HALF_COLUMN_MM, GREATEST_SHARE = 600, 0.15
LONGEST_GAP = 1 / 10  # of the length
SPARSE = 0.34  # of the length, between stations that differ in their shear
CURVED = 0.015  # of the greatest shear: how far its mean between two stations may be from a straight one's
UNEXPLAINED = 0.2  # of the shear diagram's area
FEW_STATIONS = Notice(
    code="sparse_stations",
    message="The shear is taken as straight between stations, and they are too far apart to show that it is. "
    "Give more, with two at each point load.",
)
CONTRADICTION = Notice(
    code="moment_contradicts_shear",
    message="The moments' slope is not the shear force. Check the columns and units of the forces.",
)
Pair = tuple[Column, Column]  # at the start and at the end


@dataclass(frozen=True)
class Reach:
    """The part of each diagram that is checked."""

    loaded: Loaded
    diagrams: Diagrams

    @cached_property
    def length(self) -> Column:
        return self.loaded.length[self.diagrams.member]

    @cached_property
    def supports(self) -> Pair:
        """From each end to its face; NaN where it is not given."""
        start, end = (
            self.loaded.given(f"support_{end}_mm")[self.diagrams.member] for end in ("start", "end")
        )
        return start, end

    @cached_property
    def faces(self) -> Pair:
        return first_known(self.supports[0], 0), self.length - first_known(self.supports[1], 0)

    @cached_property
    def _stations(self) -> Pair:
        return self.diagrams.x[self.diagrams.first], self.diagrams.x[self.diagrams.last]

    @cached_property
    def _short(self) -> Pair:
        """How far the stations stop before each face."""
        return self._stations[0] - self.faces[0], self.faces[1] - self._stations[1]

    @cached_property
    def _allowed(self) -> Column:
        return np.minimum(GREATEST_SHARE * self.length, WIDEST_HALF_COLUMN_MM)

    @cached_property
    def ends(self) -> Pair:
        """A face that is given is reached, if the stations come near it."""
        start, end = (
            np.where((short <= 0) | known(support) & (short <= self._allowed), face, station)
            for short, support, face, station in zip(
                self._short, self.supports, self.faces, self._stations, strict=True
            )
        )
        return np.minimum(start, self._stations[1]), np.maximum(end, self._stations[0])

    def note(self) -> None:
        """Tell each member's plan what its stations leave out."""
        diagrams, plans, (first, last) = self.diagrams, self.loaded.plans, self._stations
        lacking = np.maximum(*self._short) > self._allowed
        for index in self._first_of_each(lacking):
            name = self.loaded.combinations[diagrams.combination[index]]
            said = (
                "The forces" + f' of "{printable(name or "")}"' * bool(name) + f" reach only from "
                f"{first[index]:g} to {last[index]:g} mm of {self.length[index]:g} mm. Give the rest, or "
                "support_start_mm and support_end_mm if the stations end at the faces."
            )
            plans[diagrams.member[index]].doubts.append(Notice(code="forces_incomplete", message=said))
        for end, short, support, station in zip(
            ("start", "end"), self._short, self.supports, (first, last), strict=True
        ):
            for index in self._first_of_each((short > ROUNDING_MM) & ~lacking):
                said = (
                    f"The stations {end} at {station[index]:g} mm, which is taken to be the support's face."
                )
                if known(support[index : index + 1])[0]:
                    said = (
                        f"The stations {end} at {station[index]:g} mm: the forces are extended to the face."
                    )
                plans[diagrams.member[index]].assumptions.append(Notice(code="assumed_face", message=said))
        for index in self._first_of_each(np.fmax(*self.supports) > 0):
            said = (
                "Nothing is checked within a support, so its moment is that at the face. That holds for a "
                "member that is cast with its support."
            )
            plans[diagrams.member[index]].assumptions.append(Notice(code="checked_from_faces", message=said))
        self._warn_of_shapes()

    def _warn_of_shapes(self) -> None:
        diagrams, shear, rise = self.diagrams, np.abs(self.diagrams.forces[V]), np.abs(self.diagrams.rise(V))
        excess, gap = np.abs(diagrams.excess), diagrams.gap
        unexplained, whole = (
            np.add.reduceat(np.nan_to_num(one * gap), diagrams.first)
            for one in (np.maximum(excess - rise / 2, 0), shear + 1)
        )
        contradicts = unexplained > UNEXPLAINED * whole
        is_sparse = (gap > SPARSE * self.length[diagrams.number]) & (rise != 0)
        is_sparse |= excess > CURVED * (diagrams.greatest(shear) + 1)[diagrams.number]
        is_sparse = np.logical_or.reduceat(is_sparse, diagrams.first) & ~contradicts
        for rows, notice in ((contradicts, CONTRADICTION), (is_sparse, FEW_STATIONS)):
            for index in self._first_of_each(rows):
                self.loaded.plans[diagrams.member[index]].warnings.append(notice)

    def _first_of_each(self, rows: Mask) -> Indices:
        found = np.flatnonzero(rows)
        return found[is_first(self.diagrams.member[found])]


def positions(reach: Reach, others: list[Keys], cut_every_mm: float | None) -> tuple[Diagrams, Mask]:
    """With, for each row, whether it is the left side of its position. A zone's end comes twice."""
    given, numbers, (start, end) = reach.diagrams, np.arange(len(reach.length)), reach.ends
    cuts = _cuts(reach, cut_every_mm)
    low, high = key_of(numbers, start), key_of(numbers, end)
    found = given.with_stations(
        np.concatenate([low, high, cuts, given.zeros(V), given.peaks(), _between(reach), *others])
    )
    found = found.take((found.keys >= low[found.number]) & (found.keys <= high[found.number]))
    found = found.with_stations(found.zeros(M))

    rows = np.searchsorted(found.keys, cuts)
    is_new, counts = is_first(found.keys), np.ones(len(found.keys), dtype=np.intp)
    counts[rows] += is_last(is_new)[rows]
    found = found.take(np.repeat(np.arange(len(counts)), counts))
    is_before = ~is_last(is_first(found.keys)) & (found.keys > low[found.number])
    return found, is_before | (found.keys == high[found.number])


def _cuts(reach: Reach, every_mm: float | None) -> Keys:
    sections, member, (start, end) = reach.loaded.sections, reach.diagrams.member, reach.ends
    first, last = (np.searchsorted(sections.member, member, side=side) for side in ("left", "right"))
    number, place = ranges(last - first)
    x = sections.start[first[number] + place]
    if every_mm:
        more, place = ranges((reach.length / 2 // every_mm).astype(np.intp) + 1)
        number = np.concatenate([number, more, more])
        x = np.concatenate([x, place * every_mm, reach.length[more] - place * every_mm])
    keys = key_of(number, x)
    return np.unique(keys[(keys > key_of(number, start[number])) & (keys < key_of(number, end[number]))])


def _between(reach: Reach) -> Keys:
    """What depends on both V and M can be at its worst between two stations."""
    diagrams = reach.diagrams
    steps = np.ceil(np.nan_to_num(diagrams.gap) / (LONGEST_GAP * reach.length[diagrams.number]) - 1e-6)
    wide = np.flatnonzero(steps > 1)
    owner, place = ranges(steps[wide].astype(np.intp) - 1)
    rows = wide[owner]
    return key_of(diagrams.number[rows], diagrams.x[rows] + diagrams.gap[rows] * (place + 1) / steps[rows])
