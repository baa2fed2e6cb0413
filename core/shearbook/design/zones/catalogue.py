"""The stirrups that a member may have, and which of them may stand side by side in it."""

from dataclasses import dataclass
from functools import lru_cache
from itertools import product
from typing import Self

import numpy as np

from shearbook.arrays import Column, Indices
from shearbook.design.zones.brief import ZoneLimits

USUAL_LEGS = (2, 3, 4, 6, 8, 10, 12, 16, 20)


@dataclass(frozen=True)
class Offer:
    """Each tuple rises."""

    diameters: tuple[float, ...]
    legs: tuple[int, ...]
    spacings: tuple[float, ...]
    allow_none: bool
    fewest_legs: bool = False  # more legs only for what fewer cannot mend

    @classmethod
    def of(cls, limits: ZoneLimits) -> Self:
        return cls(
            tuple(sorted({*limits.stirrup_diameters_mm})),
            tuple(sorted({*(limits.stirrup_legs or USUAL_LEGS)})),
            tuple(limits.spacings_mm),
            limits.allow_none,
            fewest_legs=limits.stirrup_legs is None,
        )

    @property
    def size(self) -> int:
        return len(self.diameters) * len(self.legs) * len(self.spacings) + self.allow_none

    def within(self, most_legs: float, widest_mm: float) -> Self:
        """If nothing is within a limit, the nearest stays, so that its check says what is wrong."""
        legs = tuple(count for count in self.legs if count <= most_legs) or self.legs[:1]
        spacings = tuple(spacing for spacing in self.spacings if spacing <= widest_mm) or self.spacings[:1]
        return type(self)(self.diameters, legs, spacings, self.allow_none, self.fewest_legs)


@dataclass(frozen=True)
class Catalogue:
    """A candidate without stirrups has no legs, a diameter of zero and a spacing of NaN."""

    diameter: Column
    legs: Column
    spacing: Column
    room: Column  # the diameter that a given d_mm must leave room for, since it holds for the whole member
    size_of: Indices  # the same for candidates of one diameter and number of legs
    tier: Indices  # a higher one is used only for what the lower cannot mend
    groups: Indices  # a member's zones come from one line of candidates. A short line repeats some

    @property
    def size(self) -> int:
        return len(self.diameter)


@lru_cache(maxsize=64)
def catalogue_of(offer: Offer, *, one_size: bool) -> Catalogue:
    rows: dict[tuple[float, int, float, float], int] = {}

    def group(diameters: tuple[float, ...], legs: tuple[int, ...]) -> list[int]:
        room = max(diameters, default=0)
        # The widest spacing first, since the first wins a tie.
        built = product(diameters, legs, offer.spacings[::-1])
        some = [(0.0, 0, 0.0)] * offer.allow_none + list(built)
        return [rows.setdefault((*one, room), len(rows)) for one in some]

    groups = [group((), ())] if offer.allow_none else []
    if one_size:
        groups += [group((diameter,), (legs,)) for legs in offer.legs for diameter in offer.diameters]
    else:
        counts = range(1, len(offer.legs) + 1) if offer.fewest_legs else [len(offer.legs)]
        groups += [group(offer.diameters, offer.legs[:count]) for count in counts]
    diameter, legs, spacing, room = np.array(list(rows), dtype=float).T
    width = max(map(len, groups))
    return Catalogue(
        diameter,
        legs,
        np.where(legs > 0, spacing, np.nan),
        room,
        np.unique([diameter, legs], axis=1, return_inverse=True)[1],
        np.array([offer.legs.index(count) if count and offer.fewest_legs else 0 for count in legs]),
        np.array([np.resize(one, width) for one in groups], dtype=np.intp),
    )
