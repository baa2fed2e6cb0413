"""From how each candidate fares in each cell to a member's zones, also where not every check can pass."""

from dataclasses import dataclass
from typing import get_args

import numpy as np

from shearbook.arrays import Column, Indices
from shearbook.design.zones.brief import Zoning
from shearbook.design.zones.catalogue import Catalogue
from shearbook.design.zones.partition import Partition, best_partition
from shearbook.result import CheckId

CHECKS: tuple[CheckId, ...] = get_args(CheckId)
MET, OPEN, FAILS, UNUSABLE = range(4)
UNTRIED, SCREENED, WHOLE = range(3)
# What stirrups are for. These are met in every cell where they can be. Each state has its penalty.
OWN: dict[CheckId, tuple[int, int, int, int]] = {
    "resistance": (0, 1, 40, 400),
    "torsion_stirrups": (0, 1, 40, 40),
    "minimum_stirrups": (0, 1, 20, 20),
    "spacing_along": (0, 1, 8, 8),
    "spacing_across": (0, 1, 8, 8),
    "legs_fit": (0, 1, 200, 200),
}
# Where no stirrups carry the force, they must still come this near to the most that any carry.
GRADED: tuple[CheckId, ...] = ("resistance", "torsion_stirrups")
NEAR, FAR_PENALTY = 1.03, 40
# Stirrups can sway these. But one that fails anyway needs other bars or another section, not more stirrups.
OTHERS = tuple(id for id in CHECKS if id not in OWN)


class Table:
    """The worst state of each check, by candidate and cell, as far as it is known.

    What is not yet known counts as met. So a choice whose candidates were tried whole is the best of all.
    """

    def __init__(self, catalogue: Catalogue, ends: Column, zoning: Zoning) -> None:
        self.catalogue, self.ends, self.zoning = catalogue, ends, zoning
        shape = catalogue.size, len(ends) - 1
        self.states = np.zeros((len(CHECKS), *shape), dtype=np.uint8)
        self.ratios = np.zeros((len(GRADED), *shape), dtype=np.float32)  # where the check fails; else zero
        self.tried = np.full(catalogue.size, UNTRIED)

    def best(self, penalties: Column, per_mm: Column) -> Partition:
        return best_partition(self.catalogue, self.ends, penalties, per_mm, self.zoning)


@dataclass(frozen=True)
class Choice:
    best: Partition
    penalties: Column  # any zones with no more of these than `best` meet as much as it does
    for_shear: Partition  # the best for the stirrups' own checks alone
    governed_by: tuple[CheckId, ...]  # the checks that rule `for_shear` out
    rests_on: set[int]  # the candidates that must have been tried whole
    rivals: tuple[Partition, ...] = ()  # as sound as `best`, and the best by other prices

    @property
    def options(self) -> tuple[Partition, ...]:
        return self.best, *self.rivals


def choose(table: Table, per_mm: Column) -> Choice:
    penalties, strongest = _own_penalties(table)
    best = for_shear = table.best(penalties, per_mm)
    governed_by = []
    for state in (FAILS, OPEN):
        for id in OTHERS:
            unmet = table.states[CHECKS.index(id)] >= state
            if not unmet.any() or unmet.all(axis=0).any():
                continue
            if any(unmet[run.candidate, run.start : run.stop].any() for run in best.runs):
                mended = table.best(penalties + unmet, per_mm)
                if mended.penalty > best.penalty:
                    continue
                best = mended
                governed_by.append(id)
            penalties = penalties + unmet
    rests_on = best.candidates | for_shear.candidates
    for start, stop, candidate in (*best.runs, *for_shear.runs):
        rests_on |= {*strongest[:, start:stop][table.ratios[:, candidate, start:stop] > 0].tolist()}
    return Choice(best, penalties, for_shear, tuple(dict.fromkeys(governed_by)), rests_on)


def _own_penalties(table: Table) -> tuple[Column, Indices]:
    """With the candidate that comes nearest to each of GRADED in each cell, and so sets the standard."""
    penalties = np.zeros(table.states.shape[1:])
    for id, by_state in OWN.items():
        penalties += np.take(by_state, table.states[CHECKS.index(id)])
    is_usable = table.states[CHECKS.index("resistance")] < UNUSABLE
    is_usable &= table.states[CHECKS.index("legs_fit")] < FAILS
    usable = np.where(is_usable, table.ratios, np.inf)
    is_far = table.ratios > NEAR * np.maximum(usable.min(axis=1, keepdims=True), 1)
    return penalties + FAR_PENALTY * is_far.sum(axis=0), usable.argmin(axis=1)
