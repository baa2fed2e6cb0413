"""The forces along each member in each combination, and between its stations."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import NDArray

from shearbook.arrays import Column, Indices, Mask
from shearbook.members.segments import is_first, is_last, run_of

Keys = NDArray[np.int64]
# A station's key is its diagram's number, and below that its position in µm.
POSITION_BITS = 28
POSITIONS = (1 << POSITION_BITS) - 1
V, M, N, T = range(4)
CONSISTENT = 0.02  # of the shear force, between it and the moment's slope


def key_of(number: Indices, x_mm: Column) -> Keys:
    keys: Keys = (number.astype(np.int64) << POSITION_BITS) + np.rint(x_mm * 1000).astype(np.int64)
    return keys


def renumbered(keys: Keys) -> tuple[Keys, Indices]:
    """Sorted keys with their diagrams counted from 0, and the numbers that those had."""
    opens = is_first(numbers := keys >> POSITION_BITS)
    return (run_of(opens) << POSITION_BITS) + (keys & POSITIONS), numbers[opens]


@dataclass(frozen=True)
class Diagrams:
    """Stations in the order of their keys. One that repeats is a jump, with its left side first."""

    keys: Keys
    forces: Column  # a row each for V, M, N and T, in kN and kN·m. Only M may be NaN
    member: Indices  # this and the next two are of each diagram
    combination: Indices
    is_envelope: Mask  # V is then a size, and the slope of no moment
    bulge: Column | None = None  # from each station to the next, M = the chord + bulge·(x − x0)·(x1 − x)
    holds_down: Mask | None = None  # a row for each end: in an envelope, its support may pull downwards

    @cached_property
    def number(self) -> Indices:
        return (self.keys >> POSITION_BITS).astype(np.intp, copy=False)

    @cached_property
    def x(self) -> Column:
        return (self.keys & POSITIONS) / 1000

    @cached_property
    def opens(self) -> Mask:
        return is_first(self.number)

    @cached_property
    def first(self) -> Indices:
        return np.flatnonzero(self.opens)

    @cached_property
    def last(self) -> Indices:
        return np.flatnonzero(is_last(self.opens))

    @cached_property
    def gap(self) -> Column:
        """To the next station; NaN from a diagram's last."""
        gap = np.roll(self.x, -1) - self.x
        gap[self.last] = np.nan
        return gap

    def rise(self, force: int) -> Column:
        """To the next station."""
        values: Column = self.forces[force]
        return np.roll(values, -1) - values

    def greatest(self, values: Column) -> Column:
        return np.fmax.reduceat(values, self.first)

    @cached_property
    def sense(self) -> Column:
        """1 where V is the moment's slope, and -1 for the other sign. If unclear, the load acts down."""
        shear = self.forces[V]
        votes = np.where(self.gap > 0, np.nan_to_num(self.rise(M)) * (shear + self.rise(V) / 2), 0)
        vote = np.add.reduceat(votes, self.first)
        is_clear = np.abs(vote) > 1e-6 * self.greatest(shear**2)
        return np.where(np.where(is_clear, vote, shear[self.first] - shear[self.last]) < 0, -1.0, 1.0)

    @cached_property
    def excess(self) -> Column:
        """To the next station: the shear that the moment's slope gives, less a straight shear's mean."""
        slope = self.sense[self.number] * 1000 * self.rise(M) / self.gap
        return np.where(
            (self.gap > 0) & ~self.is_envelope[self.number], slope - self.forces[V] - self.rise(V) / 2, np.nan
        )

    def curved(self) -> Self:
        """Where the shear is the moment's slope, a straight shear makes the moment a parabola."""
        rise = self.rise(V)
        fits = np.abs(self.excess) <= np.abs(rise) / 2 + CONSISTENT * np.abs(self.forces[V])
        return replace(self, bulge=np.where(fits, -self.sense[self.number] * rise / (2000 * self.gap), 0))

    def peaks(self) -> Keys:
        """Of an envelope's moments, between stations. Any other peak is where the shear is zero."""
        assert self.bulge is not None
        rows = np.flatnonzero(self.is_envelope[self.number] & (self.bulge != 0))
        gap = self.gap[rows]
        along = gap / 2 + (self.forces[M, rows + 1] - self.forces[M, rows]) / (2 * gap * self.bulge[rows])
        is_between = (along > 0) & (along < gap)
        return key_of(self.number[rows[is_between]], (self.x[rows] + along)[is_between])

    def take(self, rows: Indices | Mask) -> Self:
        bulge = None if self.bulge is None else self.bulge[rows]
        return replace(self, keys=self.keys[rows], forces=self.forces[:, rows], bulge=bulge)

    def with_stations(self, keys: Keys) -> Self:
        """Those that are new, with their forces interpolated. Beyond the stations, no force falls."""
        assert self.bulge is not None
        keys = np.sort(keys)
        place = np.searchsorted(self.keys, keys)
        is_new = is_first(keys) & (self.keys[np.minimum(place, len(self.keys) - 1)] != keys)
        keys, place = keys[is_new], place[is_new]
        number = keys >> POSITION_BITS
        first, last = self.first[number], self.last[number]
        left = np.clip(place - 1, first, np.maximum(last - 1, first))
        right = np.minimum(left + 1, last)
        along, gap = (keys - self.keys[left]) / 1000, self.x[right] - self.x[left]
        share = np.where(gap > 0, along / gap, along > 0)
        forces = self.forces[:, left] * (1 - share) + self.forces[:, right] * share
        forces[M] += self.bulge[left] * along * (gap - along)
        if (outside := (place <= first) | (place > last)).any():
            nearest = self.forces[:, np.clip(place, first, last)]
            falls = outside & (np.abs(forces) < np.abs(nearest))
            falls[M] = False
            forces = np.where(falls, nearest, forces)
        return replace(
            self,
            keys=np.insert(self.keys, place, keys),
            forces=np.insert(self.forces, place, forces, axis=1),
            bulge=np.insert(self.bulge, place, self.bulge[left]),
        )

    def zeros(self, force: int) -> Keys:
        """Where a force changes its sign between two stations."""
        assert self.bulge is not None
        values = self.forces[force]
        rows = np.flatnonzero((values * np.roll(values, -1) < 0) & (self.gap > 0))
        gap, start, slope = self.gap[rows], values[rows], (values[rows + 1] - values[rows]) / self.gap[rows]
        along, bulge = -start / slope, self.bulge[rows] * (force == M)
        for _ in range(4 * (force == M)):
            value = start + slope * along + bulge * along * (gap - along)
            along = np.clip(along - np.nan_to_num(value / (slope + bulge * (gap - 2 * along))), 0, gap)
        return key_of(self.number[rows], self.x[rows] + along)
