"""Shearbook's own estimate: other models' means with their bias removed, and fractiles from tests.

Each class of reinforcement that the beam has gives an estimate. The greatest counts, so that adding
stirrups or fibres never lowers the result.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import reduce

import numpy as np

from shearbook import classes
from shearbook.calibration import MARGIN
from shearbook.columns import Beams, Column, Mask, known
from shearbook.evidence import EVIDENCE, TestedBeams
from shearbook.materials import fibres
from shearbook.model import Accuracy, Capacity, Model, ModelInfo, Verification
from shearbook.models import colajanni2012, kwak2002, mari2014, research, sturm2021
from shearbook.models import recommended_parts as parts
from shearbook.settings import Settings
from shearbook.sheet import Range, Sheet

# The fractiles pass from those of all the tests to those of the deep ones over these depths.
DEEP_MM = (450, research.DEPTH_LIMIT_MM)
LEAST_SLENDERNESS = 2.4
# Weaker fibre concrete than any that was tested earns nothing.
LEAST_FR3_MPA, LEAST_STRESS_MPA = 1.2, 0.2
RESIDUAL = Range("residual_strength_range", "fR1 and fR3", 0, 13, "MPa")
MARI_PLAIN, MARI_STIRRUPS = mari2014.MODEL.info.accuracy
WEIGHED = (*parts.PLAIN_MODELS, parts.MODEL_CODE, parts.KWAK, sturm2021.MODEL, colajanni2012.MODEL)
ROUTES = ("plain", "uniform_load", "stirrups", "fibres_bending", "fibres_tension", "fibres_geometry", "both")


def _ranges(beams: TestedBeams, described: str) -> dict[str, Range]:
    codes = {
        "d": "depth_range",
        "a/d": "slenderness_range",
        "ρ": "steel_ratio_range",
        "fcm": "strength_range",
    }
    found = {}
    for symbol, (least, greatest) in EVIDENCE.fits[beams].ranges.items():
        lower, upper = (float(f"{limit:.2g}") for limit in (least * (1 - MARGIN), greatest * (1 + MARGIN)))
        lower = LEAST_SLENDERNESS if symbol == "a/d" else lower
        found[symbol] = Range(codes[symbol], symbol, lower, upper, classes.PLACE_UNITS[symbol], described)
    return found


PLAIN_RANGES, FIBRE_RANGES = (
    _ranges("plain", "in plain beams"),
    _ranges("fibres_bending", "with fibres alone"),
)
STIRRUP_RANGES = {tested.symbol: tested for tested in mari2014.STIRRUP_RANGES if tested.symbol != "b"}


@dataclass(frozen=True)
class Estimate:
    """Forces in N; NaN for the beams that are not of this class."""

    route: str
    mean: Column
    low: Column
    high: Column
    tests: int
    weights: dict[str, Column | float]


def capacity(beam: Beams, sheet: Sheet, settings: Settings) -> Capacity:
    research.exclude_axial_force(beam, sheet)
    research.mean_strength(beam, sheet)
    a = mari2014.shear_span(beam, sheet)
    stirrups = research.vertical_stirrups(beam, sheet)
    sheet.assume_missing("bar_diameter_mm", f"{parts.BAR_DIAMETER_MM} mm", where=~beam.under_uniform_load)
    unloaded = parts.unloaded(beam, a)

    estimates = list(_without_fibres(unloaded, sheet, stirrups.effective))
    concrete = _greatest([found.mean for found in estimates if found.route != "stirrups"], beam.size)
    reinforced = _greatest([found.mean for found in estimates], beam.size)
    low_without_fibres = _greatest([found.low for found in estimates], beam.size)
    with_fibres = list(_with_fibres(unloaded, sheet))
    fibrous = _greatest([found.mean for found in with_fibres], beam.size)
    estimates += with_fibres
    if (both := stirrups.effective & known(fibrous)).any():
        estimates.append(_with_both(unloaded, sheet, both, reinforced + fibrous - concrete, with_fibres))

    mean = sheet.force(
        "V_u", _greatest([found.mean for found in estimates], beam.size), ref="the greatest V_m"
    )
    low = sheet.force(
        "V_k", _greatest([found.low for found in estimates], beam.size), ref="the greatest V_5%"
    )
    _flag(beam, sheet, unloaded, stirrups, counts_fibres=known(fibrous), gains=low > low_without_fibres)
    research.flag_web_crushing(beam, sheet, mean)
    governing, findings = _findings(estimates, mean)
    high = _greatest([found.high for found in estimates], beam.size)
    return Capacity(
        mean=np.where(known(concrete), mean, np.nan),
        characteristic=low,
        design=research.design_value(low, sheet, settings),
        parts={"concrete": concrete, "stirrups": reinforced - concrete, "fibres": mean - reinforced},
        details={"interval_low_kn": low / 1000, "interval_high_kn": high / 1000, **findings},
        governing=governing,
    )


def _without_fibres(beam: Beams, sheet: Sheet, has_stirrups: Mask) -> Iterator[Estimate]:
    if (rows := ~beam.under_uniform_load).any():
        weights = {model.info.id: 1 / len(parts.PLAIN_MODELS) for model in parts.PLAIN_MODELS}
        yield _fitted("plain", beam, sheet, rows, parts.plain(beam, sheet.only(rows)), weights)
    if (rows := beam.under_uniform_load).any():
        mean = parts.mari(beam, sheet.only(rows), with_stirrups=False)
        yield _published("uniform_load", sheet, rows, mean, "mari2014", MARI_PLAIN)
    if (rows := has_stirrups).any():
        mean = parts.mari(beam, sheet.only(rows), with_stirrups=True)
        yield _published("stirrups", sheet, rows, mean, "mari2014", MARI_STIRRUPS)


def _with_fibres(beam: Beams, sheet: Sheet) -> Iterator[Estimate]:
    if not beam.has_fibres.any():
        return
    fr1, fr3 = classes.mean_residual_strengths(beam)
    bent = known(fr1 + fr3)
    pulled = ~bent & classes.has_direct_tension(beam)
    if (rows := bent & (fr3 >= LEAST_FR3_MPA)).any():
        only = sheet.only(rows)
        for name in ("fr1", "fr3"):
            only.assume_missing(f"{name}_mpa", f"{name}k_mpa, which is lower,", where=rows)
        sheet.within(RESIDUAL, np.maximum(fr1, fr3), where=rows)
        mean = parts.model_code(beam, only, fr1, fr3) * _span_factor(beam, only)
        yield _fitted("fibres_bending", beam, sheet, rows, mean, {"mc2010_frc": 1})
    if pulled.any():
        mean, stress, hardens = parts.sturm(beam, sheet.only(pulled))
        rows = pulled & (stress >= LEAST_STRESS_MPA)
        sheet.outside_range(
            rows & hardens, "strain_hardening", "The fibre stress is above the tensile strength."
        )
        research.flag_size_effect(beam, sheet, where=rows)
        yield _published("fibres_tension", sheet, rows, mean, "sturm2021", sturm2021.MODEL.info.accuracy[2])
    enough = 100 * beam.vf >= kwak2002.FIBRE_VOLUME.least * (1 - 1e-9)
    if (rows := ~bent & ~pulled & beam.has_fibre_geometry & enough).any():
        only = sheet.only(rows)
        sheet.within(kwak2002.FIBRE_VOLUME, 100 * beam.vf, where=rows)
        sheet.warn(
            rows,
            "estimated_residual_strength",
            "The fibres count by an estimate from their dosage and size. Give tested fr1_mpa and fr3_mpa.",
        )
        by_code = parts.model_code(beam, only, *parts.estimated_strengths(beam, only)) * _span_factor(
            beam, only
        )
        mean = only.force(
            "V_blend", np.sqrt(by_code * parts.kwak(beam, only)), ref="√(k_a·V_mc2010_frc·V_kwak2002)"
        )
        yield _fitted("fibres_geometry", beam, sheet, rows, mean, {"mc2010_frc": 0.5, "kwak2002": 0.5})


def _span_factor(beam: Beams, sheet: Sheet) -> Column:
    """Eq. 7.7-5 has no shear span, and the tests fall with it."""
    exponent = EVIDENCE.fits["fibres_bending"].span_exponent
    return sheet.step(
        "k_a", parts.span_ratio(beam, sheet) ** exponent, ref=f"(3·d/a)^{exponent:g}, on V_mc2010_frc"
    )


def _with_both(beam: Beams, sheet: Sheet, rows: Mask, added: Column, with_fibres: list[Estimate]) -> Estimate:
    """The gains of stirrups and fibres are added, up to what the one tested model of both gives."""
    only, accuracy = sheet.only(rows), colajanni2012.WITH_FIBRES
    only.force("V_sum", added, ref="V_m of the stirrups and of the fibres, less that of the concrete")
    tested = parts.colajanni(beam, only, EVIDENCE.stress_per_fr3)
    lesser = only.force(
        "V_both",
        np.minimum(added / accuracy.mean, tested),
        ref=f"the lesser of V_sum/{accuracy.mean:g} and V_colajanni2012",
    )
    found = _published("both", sheet, rows, lesser, "colajanni2012", accuracy)
    is_sum = (lesser < tested).astype(float)
    weights: dict[str, Column | float] = {"colajanni2012": 1 - is_sum, "mari2014": is_sum}
    for alone in with_fibres:
        for name, weight in alone.weights.items():
            weights[name] = weights.get(name, 0) + is_sum * weight * known(alone.mean)
    return replace(found, weights=weights)


def _fitted(
    route: TestedBeams, beam: Beams, sheet: Sheet, rows: Mask, blend: Column, weights: dict[str, float]
) -> Estimate:
    fit = EVIDENCE.fits[route]
    low, high = (
        np.interp(beam.d_mm, DEEP_MM, ends) for ends in zip(fit.fractiles, fit.deep_fractiles, strict=True)
    )
    forces = _corrected(route, sheet, rows, blend, (fit.bias, low, high), f"{fit.tests} tests")
    return Estimate(route, *forces, fit.tests, dict(weights))


def _published(
    route: str, sheet: Sheet, rows: Mask, mean: Column, model: str, accuracy: Accuracy
) -> Estimate:
    sheet.warn(
        rows & (route != "uniform_load"),
        "published_statistics",
        f"Shearbook has no tests of beams {accuracy.beams}{' in direct tension' * (model == 'sturm2021')}: "
        f"it rests on the published statistics of {model}.",
    )
    low = research.lognormal_fractile(1, accuracy.cov)
    factors = accuracy.mean, low, 1 / (low * (1 + accuracy.cov**2))
    source = f"the {accuracy.tests} published tests of {model}"
    return Estimate(route, *_corrected(route, sheet, rows, mean, factors, source), accuracy.tests, {model: 1})


def _corrected(
    route: str, sheet: Sheet, rows: Mask, value: Column, factors: tuple[Column | float, ...], source: str
) -> tuple[Column, Column, Column]:
    sheet = sheet.only(rows)
    bias, low, high = (
        sheet.step(f"{symbol},{route}", np.broadcast_to(factor, len(rows)), ref=source)
        for symbol, factor in zip(("bias", "R_0.05", "R_0.95"), factors, strict=True)
    )
    mean = sheet.force(f"V_m,{route}", np.where(rows, bias * value, np.nan), ref="times the bias")
    return (
        mean,
        sheet.force(f"V_5%,{route}", low * mean, ref="R_0.05·V_m"),
        sheet.force(f"V_95%,{route}", high * mean, ref="R_0.95·V_m"),
    )


def _greatest(forces: list[Column], size: int) -> Column:
    return reduce(np.fmax, forces, np.full(size, np.nan))


def _findings(estimates: list[Estimate], mean: Column) -> tuple[dict[str, Mask], dict[str, Column]]:
    """Which estimate gives each beam's mean, with its tests and weights. The first of equals counts."""
    unclaimed = np.ones(len(mean), dtype=bool)
    governing = dict.fromkeys(ROUTES, ~unclaimed)
    findings = {
        name: np.full(len(mean), np.nan) for name in ("tests", *(f"weight_{m.info.id}" for m in WEIGHED))
    }
    for found in estimates:
        rows = governing[found.route] = unclaimed & (found.mean == mean)
        unclaimed = unclaimed & ~rows
        findings["tests"][rows] = found.tests
        for name, weight in found.weights.items():
            findings[f"weight_{name}"] = np.where(rows & (weight > 0), weight, findings[f"weight_{name}"])
    return governing, findings


def _flag(
    beam: Beams,
    sheet: Sheet,
    unloaded: Beams,
    stirrups: research.Stirrups,
    *,
    counts_fibres: Mask,
    gains: Mask,
) -> None:
    sheet.warn(
        beam.has_fibres & ~counts_fibres,
        "fibres_ignored",
        f"The fibres are ignored. They count with fR1 and an fR3 from {LEAST_FR3_MPA} MPa; or else with a "
        f"stress in direct tension from {LEAST_STRESS_MPA} MPa; or else with their size and a Vf from "
        f"{kwak2002.FIBRE_VOLUME.least} %.",
    )
    sheet.warn(counts_fibres & ~gains, "fibres_ignored", "The fibres add nothing to design_kn.")
    sheet.warn(
        counts_fibres & beam.under_uniform_load,
        "uniform_load",
        "No fibre model has a rule for uniform load: the reaction is taken as a point load's, at span_mm/4.",
    )
    effective, place = stirrups.effective, classes.place(unloaded)
    for ranges, rows in (
        (PLAIN_RANGES, ~effective & ~counts_fibres),
        (FIBRE_RANGES, ~effective & counts_fibres),
        (STIRRUP_RANGES, effective),
    ):
        for symbol, values in place.items():
            sheet.within(ranges[symbol], values, where=rows)
    sheet.within(mari2014.STIRRUP_STRESS_RANGE, stirrups.stress, where=effective)
    sheet.within(sturm2021.DEPTH_RATIO, beam.d_mm / beam.h_mm)


MODEL = Model(
    ModelInfo(
        id="recommended",
        version=1,
        title="Shearbook's estimate: a blend of mechanical models, corrected by tests",
        source="Shearbook, from mari2014, lantsoght2023, ec2_2023, mc2010_loa2, mc2010_frc, kwak2002, "
        "sturm2021 and colajanni2012.",
        inputs=[
            name
            for name in dict.fromkeys(
                name for model in WEIGHED for name in (*model.info.inputs, *fibres.GEOMETRY_INPUTS)
            )
            if name not in ("n_ed_kn", "stirrup_legs")
        ],
        tested_range=[
            *map(str, (*PLAIN_RANGES.values(), *FIBRE_RANGES.values(), *STIRRUP_RANGES.values())),
            *map(
                str, (mari2014.STIRRUP_STRESS_RANGE, RESIDUAL, kwak2002.FIBRE_VOLUME, sturm2021.DEPTH_RATIO)
            ),
            *research.COMMON_RANGE,
        ],
        verification=[
            Verification(
                clause="Beams without stirrups, on published tests", level="independent_implementation"
            ),
            Verification(clause="Support reaction under uniform load", level="unconfirmed"),
        ],
    ),
    capacity,
)
