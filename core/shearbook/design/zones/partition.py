"""The best division of a row of cells into zones, by dynamic programming. It knows no code."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from shearbook.arrays import Column
from shearbook.design.zones.brief import Zoning
from shearbook.design.zones.catalogue import Catalogue

# A penalty and a price share one float, as whole numbers. So sums are exact, in whatever order.
PENALTY = 2.0**32
TOLERANCE_MM = 1e-6


class Run(NamedTuple):
    """Of cells that have one candidate."""

    start: int
    stop: int
    candidate: int


@dataclass(frozen=True)
class Partition:
    runs: tuple[Run, ...]
    penalty: int

    @property
    def candidates(self) -> set[int]:
        return {run.candidate for run in self.runs}

    def total(self, ends: Column, per_mm: Column) -> float:
        return float(sum((ends[run.stop] - ends[run.start]) * per_mm[run.candidate] for run in self.runs))


def best_partition(
    catalogue: Catalogue, ends: Column, penalties: Column, per_mm: Column, zoning: Zoning
) -> Partition:
    """The least penalty, then the lowest tier, then the least price, then the fewest zones.

    `ends` bound the cells. `penalties` are whole numbers, with a line for each candidate.
    """
    shares = np.outer(per_mm / (per_mm.max() or 1), np.diff(ends) / ends[-1])
    costs = penalties * PENALTY + np.rint(shares * PENALTY / 2)
    sums = np.cumsum(np.pad(costs, ((0, 0), (1, 0))), axis=1)[catalogue.groups]
    shortest = max(min(zoning.min_zone_mm, ends[-1]), 2 * TOLERANCE_MM)
    last_start = np.searchsorted(ends, ends - shortest + TOLERANCE_MM) - 1

    # best[k][g, j] is the least cost of the first j cells in k zones, with group g.
    best = [np.where(ends > 0, np.inf, np.zeros((len(sums), 1)))]
    for _ in range(min(zoning.max_zones, len(ends) - 1)):
        before = np.minimum.accumulate(best[-1][:, None] - sums, axis=2)[:, :, last_start]
        best.append(np.where(last_start < 0, np.inf, (before + sums).min(axis=1)))

    whole = np.array([one[:, -1] for one in best])
    counts, least = whole.argmin(axis=0), whole.min(axis=0)
    tiers = catalogue.tier[catalogue.groups].max(axis=1)
    group = np.lexsort((counts, least, tiers, least // PENALTY))[0]
    runs, stop = [], len(ends) - 1
    for count in range(counts[group], 0, -1):
        own = sums[group]
        totals = (own[:, stop, None] + (best[count - 1][group] - own))[:, : last_start[stop] + 1]
        place, start = divmod(int(totals.argmin()), totals.shape[1])
        runs.append(Run(start, stop, int(catalogue.groups[group, place])))
        stop = start
    return Partition(tuple(runs[::-1]), int(least[group] // PENALTY))
