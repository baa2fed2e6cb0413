"""How many published tests fell below a model's capacities with the status `ok`, for evidence.json."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from shearbook.arrays import Column, Mask, known
from shearbook.beam.columns import Beams
from shearbook.calculation.running import OK, Calculation
from shearbook.models.evidence import MARGIN, UnsafeRegion
from shearbook.models.research import DEPTH_BANDS_MM
from shearbook.sheet.model import ClassAccuracy, TestedClass

# Many is twice the share that a 5 % fractile allows, and more tests than chance gives in a small band.
MANY_SHARE, MANY_TESTS = 0.1, 3


@dataclass(frozen=True)
class Outcome:
    beams: Beams
    ratios: Column
    ok: Mask
    below_characteristic: Mask
    below_design: Mask

    def counts(self, rows: Mask | bool = True) -> dict[str, int]:
        names = "ok", "below_characteristic", "below_design"
        return {name: int((getattr(self, name) & rows).sum()) for name in names}


def outcome(found: Calculation, beams: Beams, held_out: Column | None) -> Outcome:
    """`held_out` replaces test over prediction for a model that was fitted on these tests."""
    ok, numbers = found.status == OK, found.numbers
    below = (ok & (beams.v_test_kn < numbers[name]) for name in ("characteristic_kn", "design_kn"))
    return Outcome(beams, numbers["test_over_prediction"] if held_out is None else held_out, ok, *below)


def by_class(outcomes: Mapping[TestedClass, Outcome]) -> Iterator[ClassAccuracy]:
    for name, found in outcomes.items():
        if len(some := found.ratios[known(found.ratios)]) > 1:
            mean, cov = (round(float(one), 3) for one in (some.mean(), some.std(ddof=1) / some.mean()))
            yield ClassAccuracy(beams=name, tests=len(some), mean=mean, cov=cov, **found.counts())


def unsafe(outcomes: Mapping[TestedClass, Outcome]) -> Iterator[UnsafeRegion]:
    """Without stirrups the size effect decides, so those classes are judged by depth."""
    for name, found in outcomes.items():
        beams = found.beams
        bands = [(0, None)] if name.endswith("stirrups") else pairwise((*DEPTH_BANDS_MM, None))
        for start, end in bands:
            rows = (beams.d_mm >= (start or 0)) & (beams.d_mm < (end or np.inf))
            counts, below = found.counts(rows), rows & (found.below_characteristic | found.below_design)
            is_many = below.sum() >= MANY_TESTS and below.sum() > MANY_SHARE * counts["ok"]
            if is_many or counts["below_design"]:
                stress = beams.rho_w * beams.given_or_default("fyw_mpa")
                yield UnsafeRegion(
                    beams=name,
                    d_from_mm=start or 0,
                    d_below_mm=end,
                    longest=round(float((beams.a_mm / beams.d_mm)[below].max()) * (1 + MARGIN), 2),
                    least_stirrups_mpa=round(float(stress[below].min()) * (1 - MARGIN), 2),
                    **counts,
                )
