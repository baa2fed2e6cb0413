"""Shearbook's own estimate: other models' means with their bias removed, and fractiles from tests.

Each class of reinforcement that the beam has gives an estimate. The greatest counts, so that adding
stirrups or fibres never lowers the result.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import reduce

import numpy as np

from shearbook.arrays import Column, Mask, known
from shearbook.beam import classification
from shearbook.beam.columns import Beams
from shearbook.beam.fields import GROUPS
from shearbook.materials import fibres
from shearbook.models import colajanni2012, research, sturm2021
from shearbook.models.evidence import EVIDENCE
from shearbook.models.recommended import (
    code_bound,
    concrete_estimates,
    fibre_estimates,
    parts,
    ranges,
    spans,
    strut,
)
from shearbook.models.recommended.estimates import Estimate, published
from shearbook.settings import Settings
from shearbook.sheet import Rows, Sheet
from shearbook.sheet.model import Capacity, ClauseVerification, Model, ModelInfo
from shearbook.sheet.steps import of_those_present

WEIGHED = (*parts.PLAIN_MODELS, parts.MODEL_CODE, parts.KWAK, sturm2021.MODEL, colajanni2012.MODEL)
ROUTES = (
    *("plain", "uniform_load", "stirrups", "fibres_bending", "fibres_tension", "fibres_geometry", "both"),
    *("short_span", "short_span_stirrups"),
)
SHORT_SPAN_INPUTS = [field.name for field in GROUPS["Short spans"]]
WITH_STIRRUPS = ("stirrups", "both", "short_span_stirrups")


def capacity(beam: Beams, sheet: Sheet, settings: Settings) -> Capacity:
    research.exclude_axial_force(beam, sheet)
    research.mean_strength(beam, sheet)
    span = spans.of(beam, sheet)
    slender, stirrups = span.slender, research.vertical_stirrups(beam, sheet)
    sheet.assume_missing("bar_diameter_mm", f"{parts.BAR_DIAMETER_MM} mm", where=~slender.under_uniform_load)

    def greatest(some: list[Estimate], value: str = "mean") -> Column:
        return _greatest([getattr(found, value) for found in some], beam.size)

    found = concrete_estimates.estimate(span, sheet, stirrups, EVIDENCE.strut)
    with_fibres = list(fibre_estimates.with_fibres(slender, sheet))
    counts_fibres, as_slender = known(greatest(with_fibres)), [*found.slender, *with_fibres]
    if (both := stirrups.effective & counts_fibres).any():
        as_slender.append(_with_both(slender, sheet, both, found.slender, with_fibres))
    without_fibres, estimates = [*found.slender, *found.short], [*as_slender, *found.short]

    mean = sheet.force(
        "V_u", greatest(estimates), ref="the greatest mean", cases=lambda: _among(estimates, "V_m", _max_of)
    )
    low = sheet.force(
        "V_k",
        greatest(estimates, "low"),
        ref="the greatest 5 % fractile",
        cases=lambda: _among(estimates, "V_5%", _max_of),
    )
    bounded = _design(slender, sheet, settings, estimates, low, stirrups.effective, found.arching)
    gains = low > greatest(without_fibres, "low")
    _flag_ignored(slender, sheet, counts_fibres=counts_fibres, gains=gains, arches=found.arching > 0)
    _flag_range(span, sheet, stirrups.effective, found.arching, bounded, fibres=counts_fibres, gains=gains)
    strut.flag_crushing(beam, sheet, found.arching > 0)
    research.flag_web_crushing(beam, sheet, greatest(as_slender))
    governing, findings = _findings(estimates, mean)
    concrete, reinforced = greatest(_unreinforced(without_fibres)), greatest(without_fibres)
    return Capacity(
        mean=np.where(known(concrete), mean, np.nan),
        characteristic=low,
        design=bounded.design,
        parts={"concrete": concrete, "stirrups": reinforced - concrete, "fibres": mean - reinforced},
        details={
            "interval_low_kn": low / 1000,
            "interval_high_kn": greatest(estimates, "high") / 1000,
            **findings,
        },
        governing=governing,
        arches=(found.arching > 0) & (beam.shear_n > greatest(as_slender, "low") / settings.gamma_r),
    )


def _unreinforced(estimates: list[Estimate]) -> list[Estimate]:
    return [found for found in estimates if found.route not in WITH_STIRRUPS]


def _design(
    beam: Beams,
    sheet: Sheet,
    settings: Settings,
    estimates: list[Estimate],
    low: Column,
    has_stirrups: Mask,
    arching: Column,
) -> code_bound.Bounded:
    design, others = research.design_value(low, sheet, settings), _unreinforced(estimates)
    bare, share = _greatest([found.low for found in others], beam.size), has_stirrups * (1 - arching)
    sheet.define(
        "V_k,0", bare / 1000, "kN", ref="without the stirrups", cases=lambda: _among(others, "V_5%", _max_of)
    )
    sheet.define(
        "k_slender = 1",
        share,
        ref="beside the strut",
        cases=lambda: {"1 − k,short_span_stirrups": arching > 0},
    )
    return code_bound.bound(beam, sheet, settings, share, design, bare)


def _with_both(
    beam: Beams, sheet: Sheet, rows: Mask, without_fibres: list[Estimate], with_fibres: list[Estimate]
) -> Estimate:
    """The gains of stirrups and fibres are added, up to what the one tested model of both gives."""
    only, accuracy = sheet.only(rows), colajanni2012.WITH_FIBRES
    concrete, reinforced, fibrous = (
        _greatest([found.mean for found in some], beam.size)
        for some in (_unreinforced(without_fibres), without_fibres, with_fibres)
    )
    added = only.force(
        "V_sum",
        reinforced + fibrous - concrete,
        ref="the concrete, with the gains of the stirrups and of the fibres",
        cases=lambda: _among([*without_fibres, *with_fibres], "V_m", _sum_of_gains),
    )
    tested = parts.colajanni(beam, only, EVIDENCE.stress_per_fr3)
    lesser = only.force(
        f"V_both = min(V_sum/{accuracy.mean:g}, V_colajanni2012)",
        np.minimum(added / accuracy.mean, tested),
        ref="the lesser, before the bias",
    )
    found = published("both", sheet, rows, lesser, "colajanni2012", accuracy, of="V_both")
    is_sum = (lesser < tested).astype(float)
    weights: dict[str, Column | float] = {"colajanni2012": 1 - is_sum, "mari2014": is_sum}
    for alone in with_fibres:
        for name, weight in alone.weights.items():
            weights[name] = weights.get(name, 0) + is_sum * weight * known(alone.mean)
        if alone.weak_test and (untested := rows & known(alone.mean)).any():
            low = _as_weakly_tested(beam, sheet.only(untested), found, alone, alone.weak_test, added)
            found = replace(found, low=np.where(untested, low, found.low))
    return replace(found, weights=weights)


def _as_weakly_tested(
    beam: Beams, sheet: Sheet, both: Estimate, alone: Estimate, test: tuple[Column, Column], added: Column
) -> Column:
    """The 5 % fractile with stirrups and untested fibres: no more than a weak test would give."""
    (mean, fr3), bias, ref = test, colajanni2012.WITH_FIBRES.mean, "as a weak test would give"
    stress = sheet.step(
        f"f_ctft = {EVIDENCE.stress_per_fr3}·f_R3t", EVIDENCE.stress_per_fr3 * fr3, "MPa", ref=ref
    )
    weakest = np.minimum(added - alone.mean + mean, bias * parts.colajanni_at(beam, sheet, stress))
    return sheet.force(
        f"V_5%,both = R_0.05,both·min(V_m,both, V_sum − V_m,fibres_geometry + V_m,t, "
        f"{bias:g}·V_colajanni2012,t)",
        both.low / both.mean * np.minimum(both.mean, weakest),
        ref=f"5 % fractile {ref}, in place of the one above",
    )


def _greatest(forces: list[Column], size: int) -> Column:
    return reduce(np.fmax, forces, np.full(size, np.nan))


def _among(estimates: list[Estimate], symbol: str, join: Callable[[list[str]], str]) -> dict[str, Rows]:
    return of_those_present({f"{symbol},{found.route}": known(found.mean) for found in estimates}, join)


def _max_of(symbols: list[str]) -> str:
    return f"max({', '.join(symbols)})" if symbols[1:] else symbols[0]


def _sum_of_gains(means: list[str]) -> str:
    """The concrete's mean is the first, and the fibres' the last."""
    return f"{_max_of(means[:-1] or means)} + {means[-1]} − {means[0]}"


def _findings(estimates: list[Estimate], mean: Column) -> tuple[dict[str, Mask], dict[str, Column]]:
    """Which estimate gives each beam's mean, with its tests and weights. The first of equals counts."""
    unclaimed = np.ones(len(mean), dtype=bool)
    governing = dict.fromkeys(ROUTES, ~unclaimed)
    weighed = (*(model.info.id for model in WEIGHED), "strut")
    findings = {name: np.full(len(mean), np.nan) for name in ("tests", *(f"weight_{id}" for id in weighed))}
    for found in estimates:
        rows = governing[found.route] = unclaimed & (found.mean == mean)
        unclaimed = unclaimed & ~rows
        findings["tests"] = np.where(rows, found.tests, findings["tests"])
        for name, weight in found.weights.items():
            findings[f"weight_{name}"] = np.where(rows & (weight > 0), weight, findings[f"weight_{name}"])
    return governing, findings


def _flag_ignored(beam: Beams, sheet: Sheet, *, counts_fibres: Mask, gains: Mask, arches: Mask) -> None:
    sheet.warn(beam.has_fibres & ~counts_fibres, "fibres_ignored", fibre_estimates.IGNORED)
    sheet.warn(counts_fibres & ~gains, "fibres_ignored", "The fibres add nothing to design_kn.")
    sheet.warn(
        counts_fibres & beam.under_uniform_load,
        "uniform_load",
        "No fibre model has a rule for uniform load: the reaction is taken as a point load's, at span_mm/4.",
    )
    sheet.warn((beam.rho_h_pct > 0) & ~arches, "web_bars_ignored", "rho_h_pct counts only in a short span.")


def _flag_range(
    span: spans.Span,
    sheet: Sheet,
    stirrups: Mask,
    arching: Column,
    bounded: code_bound.Bounded,
    *,
    fibres: Mask,
    gains: Mask,
) -> None:
    """A beam must be like the tests of each estimate that its design value rests on."""
    beam, place = span.slender, classification.place(span.slender)
    place["a/d"] = beam.a_mm / beam.d_mm
    is_slender = (arching < 1) | gains
    bare = is_slender & ~stirrups | bounded.leans_on_concrete
    for symbol, values in place.items():
        sheet.within(ranges.PLAIN_RANGES[symbol], values, where=bare & ~fibres)
        sheet.within(ranges.FIBRE_RANGES[symbol], values, where=bare & fibres)
        tested = ranges.STIRRUP_RANGES[symbol]
        excused = {"a/d": bounded.covered, "ρ": bounded.covered & (values < tested.least)}.get(
            symbol, np.False_
        )
        sheet.within(tested, values, where=is_slender & stirrups & ~excused)
    if (is_short := arching == 1).any():
        place["a/d"] = span.to_load / beam.d_mm
        for symbol, values in place.items():
            sheet.within(ranges.SHORT_RANGES[symbol], values, where=is_short & ~stirrups)
            sheet.within(ranges.SHORT_STIRRUP_RANGES[symbol], values, where=is_short & stirrups)
    # In the join, the codes' bound is too slight to excuse few bars.
    sheet.within(ranges.SHORT_STIRRUP_RANGES["ρ"], place["ρ"], where=(arching > 0) & bounded.covered)
    sheet.within(sturm2021.DEPTH_RATIO, beam.d_mm / beam.h_mm)


MODEL = Model(
    ModelInfo(
        id="recommended",
        version=2,
        title="Shearbook's estimate: a blend of mechanical models, corrected by tests",
        source="Shearbook, from mari2014, lantsoght2023, ec2_2023, mc2010_loa2, mc2010_frc, kwak2002, "
        "sturm2021 and colajanni2012, with a strut of its own for short spans.",
        inputs=[
            name
            for name in dict.fromkeys(
                name
                for model in WEIGHED
                for name in (*model.info.inputs, *fibres.GEOMETRY_INPUTS, "fr_source", *SHORT_SPAN_INPUTS)
            )
            if name not in ("n_ed_kn", "stirrup_legs", "cover_mm", "stirrup_diameter_mm", *parts.UNTESTED)
        ],
        tested_range=[
            *(str(tested) for group in ranges.ALL for tested in group.values()),
            code_bound.DESCRIPTION,
            *map(
                str,
                (
                    strut.SHORTEST_PLATE,
                    strut.WEB_BAR_STRENGTH,
                    *fibre_estimates.RANGES,
                    sturm2021.DEPTH_RATIO,
                ),
            ),
            *research.COMMON_RANGE,
        ],
        verification=[
            ClauseVerification(clause="Point loads, on published tests", level="independent_implementation"),
            ClauseVerification(clause="Support reaction under uniform load", level="unconfirmed"),
        ],
    ),
    capacity,
)
