"""The estimates of `recommended` without fibres: slender or short, and with stirrups or without."""

from dataclasses import dataclass

import numpy as np

from shearbook.arrays import Column, Mask
from shearbook.beam.columns import Beams
from shearbook.models import mari2014, research
from shearbook.models.evidence import EVIDENCE, FitName, Strut
from shearbook.models.recommended import parts, strut
from shearbook.models.recommended.estimates import (
    Estimate,
    by_depth,
    fitted,
    fractiles,
    published,
    tested_fractile,
)
from shearbook.models.recommended.spans import Span
from shearbook.sheet import Sheet

MARI_PLAIN, MARI_STIRRUPS = mari2014.MODEL.info.accuracy
ARCHING_ENDS = 3  # a/d


@dataclass(frozen=True)
class Join:
    """The strut counts in full up to the first a/d, and not at all from the second."""

    route: str
    force: str
    ends: tuple[float, float]
    fits: tuple[FitName, FitName]  # with the plates' sizes, and without

    def share(self, span: Span) -> Column:
        start, end = self.ends
        found: Column = np.clip((end - span.to_load / span.slender.d_mm) / (end - start), 0, 1)
        return np.nan_to_num(found)


# The tests without stirrups end at an a/d of 2.2, and those with them at 2.5.
BARE = Join("short_span", "V_strut", (2, 2.5), ("short_plain", "short_plain_no_plates"))
REINFORCED = Join(
    "short_span_stirrups", "V_strut,w", (2.5, ARCHING_ENDS), ("short_stirrups", "short_stirrups_no_plates")
)


@dataclass(frozen=True)
class WithoutFibres:
    slender: list[Estimate]
    short: list[Estimate]
    arching: Column  # the strut's share, from 0 to 1


def estimate(span: Span, sheet: Sheet, stirrups: research.Stirrups, fit: Strut) -> WithoutFibres:
    beam, effective = span.slender, stirrups.effective
    slender: list[Estimate] = []
    short: list[Estimate] = []
    if (rows := ~beam.under_uniform_load).any():
        weights = {model.info.id: 1 / len(parts.PLAIN_MODELS) for model in parts.PLAIN_MODELS}
        slender.append(fitted("plain", beam, sheet, rows, parts.plain(beam, sheet.only(rows)), weights))
    if (rows := beam.under_uniform_load).any():
        mean = parts.mari(beam, sheet.only(rows), with_stirrups=False)
        at_most = tested_fractile("plain", beam, sheet)
        slender.append(published("uniform_load", sheet, rows, mean, "mari2014", MARI_PLAIN, at_most=at_most))

    bare = BARE.share(span)
    arching = np.where(effective, REINFORCED.share(span), bare)
    arches = arching > 0
    if not (effective | arches).any():
        return WithoutFibres(slender, short, arching)
    upright = strut.concrete(beam, sheet.only(effective | arches), fit)
    counted = np.where(
        effective, strut.counted_stirrups(beam, sheet.only(effective), stirrups.stress, fit), np.nan
    )
    if effective.any():
        sheet.warn(
            counted < stirrups.stress,
            "stirrups_limited",
            f"ρw·fyw counts only up to {fit.most_stirrups_mpa} MPa and {fit.most_stirrups_per_fcm}·fcm, the "
            "most in the slender tests. More stirrups add nothing.",
        )
        slender.append(_with_stirrups(beam, sheet, effective, upright, counted, fit))
    if arches.any():
        _state_conditions(beam, sheet, arches)
        alone, with_stirrups = strut.short(beam, sheet.only(arches), span.to_load, upright, counted, fit)
        if (bare > 0).any():
            short.append(_joined(BARE, beam, sheet, bare, alone, slender[0]))
        if (arches & effective).any():
            short.append(_joined(REINFORCED, beam, sheet, arching * effective, with_stirrups, slender[-1]))
        sheet.warn(
            np.fmax.reduce([one.mean for one in short]) * span.to_load > 0.9 * beam.d_mm * beam.yield_force_n,
            "tie_may_yield",
            "At mean_kn the strut needs more than As·fy from the bars, so bending may fail first.",
        )
    return WithoutFibres(slender, short, arching)


def _with_stirrups(
    beam: Beams, sheet: Sheet, rows: Mask, upright: Column, counted: Column, fit: Strut
) -> Estimate:
    """Marí's model overrates heavy stirrups, so the tests at their longest span cap it."""
    only, uniform = sheet.only(rows), beam.under_uniform_load
    ratio = 100 * counted / (beam.given_or_default("fyw_mpa") * beam.stirrup_sine)
    only.step("ρ_wc = 100·σ_w/(f_yw·sin α)", ratio, "%", ref="the stirrups that count")
    by_mari = parts.mari(beam, only, with_stirrups=True, rho_w_pct=ratio)
    cap = strut.at_longest(beam, only, upright, counted, fit) / MARI_STIRRUPS.mean
    if uniform.any():
        # The load between the support and the crack's tip goes straight down, as in Marí's model.
        cap = np.where(uniform, cap * beam.span_mm / (beam.span_mm - 1.7 * beam.d_mm), cap)
    lesser = only.force(
        f"V_w = min(V_mari2014,w, V_max,w/{MARI_STIRRUPS.mean})",
        np.minimum(by_mari, cap),
        ref="the lesser, before the bias",
        cases=lambda: {f"min(V_mari2014,w, V_max,w/{MARI_STIRRUPS.mean}·L_s/(L_s − 1.7·d))": uniform},
    )
    at_most = tested_fractile("short_stirrups_no_plates", beam, sheet)
    found = published("stirrups", sheet, rows, lesser, "mari2014", MARI_STIRRUPS, of="V_w", at_most=at_most)
    is_capped = (cap < by_mari).astype(float)
    tests = np.where(is_capped, EVIDENCE.fits["short_stirrups"].tests, found.tests)
    weights: dict[str, Column | float] = {"mari2014": 1 - is_capped, "strut": is_capped}
    return Estimate(found.route, found.mean, found.low, found.high, tests, weights)


def _joined(
    join: Join, beam: Beams, sheet: Sheet, share: Column, force: Column, slender: Estimate
) -> Estimate:
    rows, route, (start, end) = share > 0, join.route, join.ends
    sheet, has_plates, tests = sheet.only(rows), strut.has_plates(beam), EVIDENCE.fits[join.fits[0]].tests
    k = f"k,{route}"
    sheet.step(f"{k} = min(({end} − a/d)/{end - start}, 1)", share, ref="the strut's share")

    def between(symbol: str, factor: str, value: Column, other: Column, ref: str) -> Column:
        other_symbol = f"{symbol},{slender.route}"
        line = f"{symbol},{route} = ({factor}{join.force}/{other_symbol})^{k}·{other_symbol}"
        return sheet.force(line, np.where(rows, (value / other) ** share * other, np.nan), ref=ref)

    def fractile(side: int, symbol: str) -> Column:
        known_plates, unknown_plates = (by_depth(name)[side] for name in join.fits)
        return sheet.step(
            f"{symbol},{route} = {unknown_plates}",
            np.where(has_plates, *(fractiles(name, beam.d_mm)[side] for name in join.fits)),
            ref=f"{tests} tests",
            cases=lambda: {known_plates: has_plates},
        )

    weights = {name: (1 - share) * weight for name, weight in slender.weights.items()}
    low, high = fractile(0, "R_0.05"), fractile(1, "R_0.95")
    return Estimate(
        route,
        between("V_m", "", force, slender.mean, "mean"),
        between("V_5%", f"R_0.05,{route}·", low * force, slender.low, "5 % fractile"),
        between("V_95%", f"R_0.95,{route}·", high * force, slender.high, "95 % fractile"),
        tests,
        {**weights, "strut": share + weights.get("strut", 0)},
    )


def _state_conditions(beam: Beams, sheet: Sheet, rows: Mask) -> None:
    sheet.assume(
        rows,
        "assumed_direct_support",
        "The load arches to the support: it bears on one face and the support directly on the other, and "
        "the bars are fully anchored beyond the support.",
    )
    sheet.warn(
        rows,
        "strut_and_tie_needed",
        "This short span counts arching, which assumes anchored bars and a direct support. A code's "
        "strut-and-tie check of the tie, its anchorage and the nodes is still needed.",
    )
    sheet.within(strut.WEB_BAR_STRENGTH, beam.fyh_mpa, where=rows & (beam.rho_h_pct > 0))
