"""The search over zones, on made-up penalties: no code is involved."""

from itertools import combinations, pairwise, product

import numpy as np
import pytest

from shearbook.design.zones.brief import Zoning
from shearbook.design.zones.catalogue import Offer, catalogue_of
from shearbook.design.zones.partition import best_partition


def every_zoning(catalogue, ends, zoning):
    for count in range(zoning.max_zones):
        for cuts in combinations(range(1, len(ends) - 1), count):
            spans = list(pairwise([0, *cuts, len(ends) - 1]))
            if count and any(ends[b] - ends[a] < zoning.min_zone_mm for a, b in spans):
                continue
            for group in catalogue.groups:
                for picks in product(set(group), repeat=len(spans)):
                    yield [(a, b, pick) for (a, b), pick in zip(spans, picks, strict=True)]


@pytest.mark.parametrize("seed", range(40))
def test_it_equals_trying_every_zoning(seed):
    random = np.random.default_rng(seed)
    offer = Offer((8, 10), (2, 4), (100, 200)[: 1 + seed % 2], seed % 3 > 0, fewest_legs=seed % 5 > 2)
    zoning = Zoning(max_zones=1 + seed % 3, min_zone_mm=random.choice([0, 300, 500, 9000]))
    catalogue = catalogue_of(offer, one_size=seed % 4 > 0)
    ends = np.cumsum([0, *random.choice([100.0, 250.0], random.integers(1, 7))])
    penalties = random.choice([0.0, 0, 1, 8], (catalogue.size, len(ends) - 1))
    per_mm = random.random(catalogue.size) * (catalogue.legs > 0)

    def score(runs):
        return (
            sum(penalties[pick, a:b].sum() for a, b, pick in runs),
            max(catalogue.tier[pick] for _, _, pick in runs),
            sum((ends[b] - ends[a]) * per_mm[pick] for a, b, pick in runs),
        )

    found, plain = (
        best_partition(catalogue, ends, penalties, per_mm, zoning),
        list(every_zoning(catalogue, ends, zoning)),
    )
    assert list(found.runs) in plain
    assert score(found.runs) == pytest.approx(min(map(score, plain)))
    assert (found.penalty, found.total(ends, per_mm)) == pytest.approx(score(found.runs)[::2])


def test_equal_stirrups_make_one_zone():
    catalogue = catalogue_of(Offer((8,), (2,), (100, 200), False), one_size=True)
    ends = np.arange(0, 6001, 250.0)
    found = best_partition(catalogue, ends, np.zeros((2, 24)), 1 / catalogue.spacing, Zoning(max_zones=5))
    assert [(a, b, catalogue.spacing[pick]) for a, b, pick in found.runs] == [(0, 24, 200)]
