"""One estimate of `recommended`: a mean with its bias removed, and its fractiles."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from shearbook.arrays import Column, Mask
from shearbook.beam.columns import Beams
from shearbook.codes.clauses import scope
from shearbook.models import research
from shearbook.models.evidence import EVIDENCE, FitName
from shearbook.sheet import Sheet
from shearbook.sheet.model import Accuracy

# The fractiles pass from those of all the tests to those of the deep ones over these depths.
DEEP_MM = (450, scope.DEPTH_LIMIT_MM)


@dataclass(frozen=True)
class Estimate:
    """Forces in N; NaN for the beams that are not of this class."""

    route: str
    mean: Column
    low: Column
    high: Column
    tests: Column | int
    weights: dict[str, Column | float]
    # For fibres known only by their geometry: the mean and fR3 of the weak test that limits `low`.
    weak_test: tuple[Column, Column] | None = None


def fitted(
    route: FitName,
    beam: Beams,
    sheet: Sheet,
    rows: Mask,
    blend: Column,
    weights: dict[str, float],
    *,
    of: str = "V_blend",
) -> Estimate:
    """`of` is the formula of `blend`."""
    fit = EVIDENCE.fits[route]
    factors = fit.bias, *fractiles(route, beam.d_mm)
    forces = _corrected(route, sheet, rows, (of, blend), factors, by_depth(route), f"{fit.tests} tests")
    return Estimate(route, *forces, fit.tests, dict(weights))


def published(
    route: str,
    sheet: Sheet,
    rows: Mask,
    mean: Column,
    model: str,
    accuracy: Accuracy,
    *,
    of: str | None = None,
    at_most: Column | None = None,
) -> Estimate:
    """`of` is the symbol of `mean`, if that is not the model's own. `at_most` is from `tested_fractile`."""
    sheet.warn(
        rows & (route not in ("uniform_load", "stirrups")),
        "published_statistics",
        f"Shearbook has no tests of beams {accuracy.beams}{' in direct tension' * (model == 'sturm2021')}: "
        f"it rests on the published statistics of {model}.",
    )
    low, variance = research.lognormal_fractile(1, accuracy.cov), f"ln(1 + {accuracy.cov}^2)"
    factors = (
        accuracy.mean,
        low if at_most is None else np.minimum(low, at_most),
        1 / (low * (1 + accuracy.cov**2)),
    )
    lower, upper = (f"exp(−{variance}/2 {sign} 1.645·√({variance}))" for sign in "−+")
    formulas = lower if at_most is None else f"min({lower}, R_max)", upper
    source = f"the {accuracy.tests} published tests of {model}"
    forces = _corrected(route, sheet, rows, (of or f"V_{model}", mean), factors, formulas, source)
    return Estimate(route, *forces, accuracy.tests, {model: 1})


def _corrected(
    route: str,
    sheet: Sheet,
    rows: Mask,
    biased: tuple[str, Column],
    factors: tuple[Column | float, ...],
    formulas: tuple[str, str],
    source: str,
) -> tuple[Column, Column, Column]:
    """`factors` are the bias and the two fractiles, and `formulas` are those of the fractiles."""
    sheet, (symbol, value) = sheet.only(rows), biased
    bias, low, high = (np.broadcast_to(factor, len(rows)) for factor in factors)
    sheet.step(f"bias,{route}", bias, ref=f"constant: {source}")
    sheet.step(f"R_0.05,{route} = {formulas[0]}", low, ref=source)
    sheet.step(f"R_0.95,{route} = {formulas[1]}", high, ref=source)
    mean = sheet.force(
        f"V_m,{route} = bias,{route}·{symbol}", np.where(rows, bias * value, np.nan), ref="mean"
    )
    return (
        mean,
        sheet.force(f"V_5%,{route} = R_0.05,{route}·V_m,{route}", low * mean, ref="5 % fractile"),
        sheet.force(f"V_95%,{route} = R_0.95,{route}·V_m,{route}", high * mean, ref="95 % fractile"),
    )


def tested_fractile(beams: FitName, beam: Beams, sheet: Sheet) -> Column:
    """The 5 % fractile of Shearbook's own tests, as a limit on a published one."""
    low = fractiles(beams, beam.d_mm)[0]
    sheet.define(f"R_max = {by_depth(beams)[0]}", low, ref=f"R_0.05 of {EVIDENCE.fits[beams].tests} tests")
    return low


@cache
def by_depth(beams: FitName) -> tuple[str, str]:
    """The formulas of `fractiles`."""
    fit, (start, end) = EVIDENCE.fits[beams], DEEP_MM
    low, high = (
        f"{whole} + ({deep} − {whole})·min(max((d − {start})/{end - start}, 0), 1)"
        for whole, deep in zip(fit.fractiles, fit.deep_fractiles, strict=True)
    )
    return low, high


def fractiles(beams: FitName, depth: Column) -> tuple[Column, Column]:
    fit = EVIDENCE.fits[beams]
    low, high = (
        np.interp(depth, DEEP_MM, ends) for ends in zip(fit.fractiles, fit.deep_fractiles, strict=True)
    )
    return low, high
