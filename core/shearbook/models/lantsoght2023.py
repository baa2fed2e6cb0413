"""Lantsoght (2023): four mechanisms along the moment-curvature curve of a fibre beam without stirrups."""

from dataclasses import dataclass
from functools import cached_property, reduce

import numpy as np

from shearbook.arrays import Column, Mask, first_known, known
from shearbook.beam.columns import Beams
from shearbook.materials import fibres
from shearbook.mechanics.moment_curvature import FibreSection
from shearbook.mechanics.narrowing import narrowed
from shearbook.mechanics.roots import Function, find_root, secant_root, solved_at
from shearbook.models import lantsoght2023_constants as constants
from shearbook.models import research
from shearbook.settings import Settings
from shearbook.sheet import Range, Scratch, Sheet
from shearbook.sheet.model import Accuracy, Capacity, ClauseVerification, Model, ModelInfo

BOND = (1.0, 0.75, 0.5)  # Eq. 20
CRUSHING_STRAIN = 0.0035
FRACTILE = 0.932  # Section 5.1
STATIONS = 10  # from cracking to yield, and again from yield to crushing
POINTS_AT_ONCE = 16_384

# Table 2.
WIDTH = Range("width_range", "b", 63.5, 610, "mm")
DEPTH = Range("depth_range", "d", 85.25, 1118, "mm")
SLENDERNESS = Range("slenderness_range", "a/d", 2.5, 6)
STEEL_RATIO = Range("steel_ratio_range", "ρ", 0.37, 5.72, "%")
STEEL_STRENGTH = Range("steel_strength_range", "fy", 276, 610, "MPa")
STRENGTH = Range("strength_range", "fcm", 9.77, 215, "MPa")
AGGREGATE = Range("aggregate_range", "aggregate size", 2, 22, "mm")
FIBRE_VOLUME = Range("fibre_range", "Vf", 0.22, 3, "%")
RANGES = (WIDTH, DEPTH, SLENDERNESS, STEEL_RATIO, STEEL_STRENGTH, STRENGTH, AGGREGATE, FIBRE_VOLUME)


@dataclass(frozen=True)
class Point:
    """The beam at one point of the moment-curvature curve."""

    demand: Column  # M/a
    parts: dict[str, Column]
    crack_width: Column
    curvature: Column

    @property
    def excess(self) -> Column:
        return self.demand - reduce(np.add, self.parts.values())


@dataclass(frozen=True)
class Span:
    beam: Beams
    a: Column
    section: FibreSection
    cracking_stress: Column
    cracking_strain: Column
    fibre_stress: Column
    dowel: Column
    interlock: Column  # Eq. 7 without its crack width
    width_per_strain: Column  # Eqs. 9 and 10
    is_authors: bool  # of the constants

    @cached_property
    def cracking_force(self) -> Column:
        return self.cracking_stress * self.beam.b_mm * self.beam.h_mm

    @cached_property
    def cracking_moment(self) -> Column:
        return self.cracking_force * self.beam.h_mm / 6

    def at(self, top: Column, sheet: Sheet) -> Point:
        b, h = self.beam.b_mm, self.beam.h_mm
        state = self.section.at(top)
        k, moment = state.neutral_axis, state.moment * self.cracking_moment
        depth = k * h
        if sheet.traced:
            self.section.write(top, state, sheet)
        sheet.moment("M = M'·σ_cr·b·h^2/6", moment, ref="Eqs. 1 and 2")
        if self.is_authors:
            z = sheet.step("z = d − k·h/3", self.beam.d_mm - depth / 3, "mm", ref=constants.PROGRAM)
        else:
            z = sheet.step(
                "z = M/(C'·σ_cr·b·h)", moment / (state.compression * self.cracking_force), "mm", ref="Fig. 5"
            )
        demand = sheet.force("M/a = M/a", moment / self.a, ref="Fig. 6")
        curvature = top * self.cracking_strain / depth
        strain = sheet.step("ε_t,avg = (1 − k)/(2·k)·λ·ε_cr", curvature * (h - depth) / 2, ref="Eq. 11")
        width = sheet.step(
            "w_b = max((1.7 + 3.4·V_f·l_f/d_f)·s_m·ε_t,avg, 0.04)",
            np.maximum(self.width_per_strain * strain, 0.04),
            "mm",
            ref="Eqs. 9 and 10",
            cases=lambda: {"max(1.7·s_m·ε_t,avg, 0.04)": ~self.beam.has_fibres},
        )
        parts = {
            "chord": sheet.force("V_cz = 2/3·k·h/z·{M/a}", 2 / 3 * depth / z * demand, ref="Eq. 4"),
            "dowel": sheet.force("V_d,dowel = 1.64·b_n·φ_l·f_cm^(1/3)", self.dowel, ref="Eq. 5"),
            "interlock": sheet.force(
                "V_a = min(f_cm, 60)^0.56·s_m·b·0.03/(w_b − 0.01)·max(−978·Δ_cr^2 + 85·Δ_cr − 0.27, 0)",
                self.interlock / (width - 0.01),
                ref="Eq. 7",
            ),
            "fibres": sheet.force(
                "V_F = σ_p·b·max(d − k·h, 0)",
                self.fibre_stress * b * np.maximum(self.beam.d_mm - depth, 0),
                ref="Eq. 21",
            ),
        }
        return Point(demand, parts, width, curvature)

    def excess(self, top: Column) -> Column:
        return self.at(top, Scratch(self.beam)).excess


def capacity(beam: Beams, sheet: Sheet, settings: Settings) -> Capacity:
    research.exclude_axial_force(beam, sheet)
    research.ignore_stirrups(beam, sheet)
    sheet.not_applicable(
        np.isnan(beam.bar_diameter_mm), "missing_bar_diameter", "The model needs bar_diameter_mm."
    )
    span = _span(beam, sheet, is_authors=settings.lantsoght2023.is_authors)
    top, in_shear, peak = _first_failure(span, with_peak=not sheet.mean_only)
    sheet.step(
        "λ = λ_cu",
        top,
        ref="Fig. 6: the least λ that meets Eq. 22, or else λ_cu",
        cases=lambda: {"{M/a} = V_cz + V_d,dowel + V_a + V_F": in_shear},
    )
    point = span.at(top, sheet)
    if sheet.traced:
        _write_peak(span, sheet)
    flexure = sheet.force(
        "V_flex = M,ult/a",
        np.maximum(peak, point.demand),
        ref="Eq. 23",
        cases=lambda: {"{M/a}": point.demand >= peak * (1 - 1e-12)},
    )
    mean = sheet.force(
        "V_u = V_flex",
        np.where(in_shear, point.demand, flexure),
        ref="Eq. 22, or Eq. 23 if it is never reached",
        cases=lambda: {"V_cz + V_d,dowel + V_a + V_F": in_shear},
    )
    _flag_range(beam, sheet, span.a)
    if sheet.drawn:
        _draw(span, sheet)

    characteristic = research.characteristic_value(
        mean, np.full(beam.size, FRACTILE), sheet, ref="constant: Section 5.1"
    )
    parts = {name: np.where(in_shear, part, np.nan) for name, part in point.parts.items()}
    return Capacity(
        mean=mean,
        characteristic=characteristic,
        design=research.design_value(characteristic, sheet, settings),
        parts={**parts, "flexure": np.where(in_shear, np.nan, mean)},
        details={"crack_width_mm": np.where(in_shear, point.crack_width, np.nan)},
        flexure=flexure,
        fails_in_flexure=~in_shear,
    )


def _span(beam: Beams, sheet: Sheet, *, is_authors: bool) -> Span:
    a = research.shear_span(beam, sheet)
    fc, bar = research.mean_strength(beam, sheet), beam.bar_diameter_mm
    if is_authors:
        factor = fibres.fibre_factor(beam, sheet, BOND, ref="Eq. 20")
        concrete, omega, mu = constants.authors(beam, fc, factor, sheet), "σ_cy", "σ_p,M"
    else:
        concrete, omega, mu = constants.chosen(fc, sheet), "0.85·f_cm", "σ_p"
        factor = fibres.fibre_factor(beam, sheet, BOND, ref="Eq. 20")
    modulus, cracking_stress = concrete.modulus, concrete.cracking
    fibre_stress = 0.41 * 0.68 * np.sqrt(fc) * np.minimum(factor, 1)
    residual = fibre_stress if concrete.residual is None else concrete.residual
    sheet.step("σ_p = 0.41·0.68·√f_cm·min(1, F)", fibre_stress, "MPa", ref="Eq. 21")
    strain, es = sheet.step("ε_cr = σ_cr/E", cracking_stress / modulus, ref="Fig. 4"), sheet.input("es_mpa")
    if is_authors:
        # Her program keeps Table 1's ratio, whatever the concrete. The bars still yield at their own force.
        n = sheet.step("n = 9·E_s/200000", 9 * es / 200_000, ref=f"Table 1, and {constants.PROGRAM}")
        kappa, yielding = "f_y/(n·σ_cr)", sheet.input("fy_mpa") / (n * cracking_stress)
    else:
        n = sheet.step("n = E_s/E", es / modulus, ref="Fig. 4")
        kappa, yielding = "f_y/(E_s·ε_cr)", sheet.input("fy_mpa") / es / strain
    section = FibreSection(
        depth_ratio=beam.d_mm / beam.h_mm,
        steel=n * sheet.step("ρ_g = A_s/(b·h)", beam.as_mm2 / (beam.b_mm * beam.h_mm), ref="Eq. 3"),
        steel_yield=sheet.step(f"κ = {kappa}", yielding, ref="Fig. 4"),
        concrete_yield=sheet.step(f"ω = {omega}/σ_cr", concrete.yielding / cracking_stress, ref="Fig. 4"),
        residual=sheet.step(f"μ = {mu}/σ_cr", residual / cracking_stress, ref="Fig. 4"),
        crushing=sheet.step("λ_cu = 0.0035/ε_cr", CRUSHING_STRAIN / strain, ref="Fig. 4"),
    )
    sheet.outside_range(
        section.residual > 1, "strain_hardening", "The fibre stress is above the tensile strength."
    )

    spacing = _crack_spacing(beam, sheet, is_authors=is_authors)
    slip = np.minimum(25 * beam.d_mm / (30_610 * bar) + 0.0022, 0.025)
    sheet.step("Δ_cr = min(25·d/(30610·φ_l) + 0.0022, 0.025)", slip, "mm", ref="Eq. 8")
    roughness = np.maximum(-978 * slip**2 + 85 * slip - 0.27, 0)
    fibre_index = np.where(beam.has_fibres, beam.vf * beam.fibre_length_mm / beam.fibre_diameter_mm, 0)
    return Span(
        beam,
        a,
        section,
        cracking_stress,
        strain,
        fibre_stress,
        dowel=1.64 * _net_width(beam, sheet) * bar * np.cbrt(fc),
        interlock=np.minimum(fc, 60) ** 0.56 * spacing * beam.b_mm * 0.03 * roughness,
        width_per_strain=(1.7 + 3.4 * fibre_index) * spacing,
        is_authors=is_authors,
    )


def _net_width(beam: Beams, sheet: Sheet) -> Column:
    sheet.assume_missing("bars_per_layer", "one layer of all the bars")
    bars = first_known(beam.bars_per_layer, beam.as_mm2 / (np.pi * beam.bar_diameter_mm**2 / 4))
    sheet.step("n_s = A_s/(π·φ_l^2/4)", bars, ref="Eq. 6", cases=lambda: {"n_l": known(beam.bars_per_layer)})
    net = beam.b_mm - bars * beam.bar_diameter_mm
    sheet.warn(
        net <= 0, "bars_do_not_fit", "The bars do not fit in one layer, so no dowel action is counted."
    )
    return sheet.step("b_n = max(b − n_s·φ_l, 0)", np.maximum(net, 0), "mm", ref="Eq. 6")


def _crack_spacing(beam: Beams, sheet: Sheet, *, is_authors: bool) -> Column:
    """n_1 is 0.4 for ribbed bars and 0.8 for plain ones. For a linear strain, n_2 = 0.125."""
    bar, has_fibres = beam.bar_diameter_mm, beam.has_fibres
    if is_authors:
        ratio = sheet.step("ρ_s,eff = A_s/(b·d)", beam.rho, ref=constants.PROGRAM)
    else:
        chord = beam.b_mm * np.minimum(2.5 * (beam.h_mm - beam.d_mm), beam.h_mm / 2)
        line = "ρ_s,eff = A_s/(b·min(2.5·(h − d), h/2))"
        ratio = sheet.step(line, beam.as_mm2 / chord, ref=constants.CHOSEN)
    bar_spacing = np.minimum(0.5 * np.sqrt(np.pi / ratio), 15) * bar
    sheet.step("s_b = min(0.5·√(π·φ_l^2/ρ_s,eff), 15·φ_l)", bar_spacing, "mm", ref="Eq. 13")
    k_f = np.maximum(beam.fibre_length_mm / (50 * beam.fibre_diameter_mm), 1)
    sheet.step("k_f = max(l_f/(50·d_f), 1)", k_f, ref="Eq. 15", where=has_fibres)
    effectiveness = sheet.step(
        "s_mi = ρ_s,eff/φ_l + k_f·0.5·V_f/d_f",
        ratio / bar + np.where(has_fibres, k_f * 0.5 * beam.vf / beam.fibre_diameter_mm, 0),
        "1/mm",
        ref="Eq. 14",
        cases=lambda: {"ρ_s,eff/φ_l": ~has_fibres},
    )
    n3 = sheet.step(
        "n_3 = 1 − min(V_f, 0.015)/0.015·(1 − 1/k_f)",
        np.where(has_fibres, 1 - np.minimum(beam.vf / 0.015, 1) * (1 - 1 / k_f), 1),
        ref="Eq. 17",
        cases=lambda: {"1": ~has_fibres},
    )
    cover = sheet.step("c_a = 1.5·d_g", 1.5 * sheet.input("aggregate_mm"), "mm", ref="Eq. 12")
    is_plain, formula = beam.chose("bar_surface", "plain"), "2·(c_a + s_b/10)·n_3 + {}·0.125/s_mi".format
    spacing = 2 * (cover + bar_spacing / 10) * n3 + np.where(is_plain, 0.8, 0.4) * 0.125 / effectiveness
    return sheet.step(
        f"s_m = {formula(0.4)}", spacing, "mm", ref="Eq. 12", cases=lambda: {formula(0.8): is_plain}
    )


def _stations(section: FibreSection, count: int) -> Column:
    """Top strains that include the curve's corners, where the excess of demand can peak. One row each."""
    tops = [section.cracking]
    for start, end in ((section.cracking, section.yielding), (section.yielding, section.crushing)):
        ratio = (end / start) ** (1 / count)
        for _ in range(count - 1):
            tops.append(tops[-1] * ratio)
        tops.append(end)
    return np.array(tops)


def _first_failure(span: Span, *, with_peak: bool) -> tuple[Column, Mask, Column]:
    """The first top strain at which M/a reaches Eq. 22, whether there is one, and the greatest M/a."""
    tops = np.vstack([span.section.cracking * 1e-9, _stations(span.section, STATIONS)])
    demand, excess = _along(span, tops) if with_peak else _as_far_as_needed(span, tops)
    low, at_low, high, at_high = bracket = _first_crossing(tops, excess)

    # The demand may touch the resistance between two stations, so the closest approach gets a finer look.
    rises, beams = excess[1:] >= excess[:-1], np.arange(span.beam.size)
    is_hump = rises & (excess[1:] >= np.vstack([excess[2:], excess[-1:]])) & (excess[1:] < 0)
    hump = 1 + np.where(is_hump, excess[1:], -np.inf).argmax(axis=0)
    around = np.minimum(hump + np.array([[-1], [0], [1]]), len(tops) - 1), beams
    is_near = _is_near(demand[around], excess[around])
    if len(rows := np.flatnonzero(is_near & (tops[hump - 1, beams] < high))):
        before, _, after = tops[around][:, rows]
        finer = before + (after - before) * np.linspace(0, 1, STATIONS + 2)[1:-1, None]
        places = np.vstack([tops[:, rows], finer])
        values = np.vstack([excess[:, rows], _along(narrowed(span, rows), finer)[1]])
        order = places.argsort(axis=0, kind="stable"), np.arange(len(rows))
        bracket[:, rows] = _first_crossing(places[order], values[order])

    in_shear = at_high >= 0
    between = low - at_low * (high - low) / (at_high - at_low)
    top = solved_at(in_shear, high, _between, span.excess, high, at_high, between)
    top = solved_at(~((top >= low) & (top <= high)), top, find_root, span.excess, low, high)
    top[excess[0] >= 0] = np.nan  # nothing resists even the first load
    return top, in_shear, demand.max(axis=0)


def _is_near(demand: Column, excess: Column) -> Mask:
    """Whether the demand reaches half of the resistance. Between stations it gains only a few per cent."""
    is_near: Mask = np.logical_or.reduce(demand > -excess)
    return is_near


def _as_far_as_needed(span: Span, tops: Column) -> tuple[Column, Column]:
    """As `_along`, but a beam that plainly fails before its bars yield stays as it is at yield."""
    if tops.size <= POINTS_AT_ONCE:
        return _along(span, tops)
    demand, excess, end = np.empty_like(tops), np.empty_like(tops), STATIONS + 2
    demand[:end], excess[:end] = _along(span, tops[:end])
    demand[end:], excess[end:] = demand[end - 1], excess[end - 1]
    rises = (excess[3:end] > excess[2 : end - 1]).all(axis=0)
    rows = np.flatnonzero(~(rises & (excess[end - 1] >= 0)) | _is_near(demand[:3], excess[:3]))
    demand[end:, rows], excess[end:, rows] = _along(narrowed(span, rows), tops[end:, rows])
    return demand, excess


def _between(excess: Function, high: Column, at_high: Column, first_trial: Column) -> Column:
    return secant_root(excess, (high, at_high), first_trial)


def _along(span: Span, tops: Column) -> tuple[Column, Column]:
    """The demand and its excess at each row of `tops`, several rows at a time for few beams."""
    demand, excess = np.empty_like(tops), np.empty_like(tops)
    step = max(POINTS_AT_ONCE // max(span.beam.size, 1), 1)
    for start in range(0, len(tops), step):
        point = span.at(tops[start : start + step], Scratch(span.beam))
        demand[start : start + step], excess[start : start + step] = point.demand, point.excess
    return demand, excess


def _first_crossing(tops: Column, excess: Column) -> Column:
    """The strain before it, its excess, the strain after it and its excess. Without one, the last two."""
    reached, beams = excess >= 0, np.arange(tops.shape[1])
    reached[-1] = True
    after = reached.argmax(axis=0)
    return np.array(
        [one[place, beams] for place in (np.maximum(after - 1, 0), after) for one in (tops, excess)]
    )


def _write_peak(span: Span, sheet: Sheet) -> None:
    """The section at the station with the greatest moment, which formulas may name as M,ult."""
    section, aside = span.section, sheet.aside("ult", "at the greatest moment")
    tops = _stations(section, STATIONS)
    top = tops[section.at(tops).moment.argmax(axis=0), np.arange(span.beam.size)]
    aside.step(
        "λ: M = max(M_i)",
        top,
        ref=f"Eq. 23: of {len(tops)} points i from cracking to crushing",
        cases=lambda: {"λ_cu": top >= section.crushing * (1 - 1e-12)},
    )
    span.at(top, aside)


def _draw(span: Span, sheet: Sheet) -> None:
    tops = np.concatenate([span.section.cracking / 100, *_stations(span.section, 50)])
    curve = span.at(np.unique(tops), Sheet(span.beam))
    symbols = ("V_cz", "V_d,dowel", "V_a", "V_F")
    forces = dict(zip(symbols, np.broadcast_arrays(*curve.parts.values()), strict=True))
    totals = {"M/a": curve.demand, "V_fl,s": curve.demand - curve.excess}
    x = ("curvature", "1/m", 1000 * curve.curvature)
    sheet.draw("The mechanisms along the moment-curvature curve", x, totals | forces)


def _flag_range(beam: Beams, sheet: Sheet, a: Column) -> None:
    values = (
        *(beam.b_mm, beam.d_mm, a / beam.d_mm, 100 * beam.rho, beam.fy_mpa, beam.fcm_mpa, beam.aggregate_mm),
        100 * first_known(beam.vf, 0),
    )
    for tested, value in zip(RANGES, values, strict=True):
        sheet.within(tested, value)


MODEL = Model(
    ModelInfo(
        id="lantsoght2023",
        version=2,
        title="Four mechanisms on a moment-curvature analysis, for fibre beams without stirrups",
        source="Lantsoght (2023). Theoretical model of shear capacity of steel fiber reinforced concrete "
        "beams. Engineering Structures 280, 115722.",
        inputs=[
            *("a_mm", "a_over_d", "bar_diameter_mm", "bars_per_layer", "fy_mpa", "es_mpa"),
            *("bar_surface", "fct_mpa", "ec_mpa", "aggregate_mm", *fibres.GEOMETRY_INPUTS),
        ],
        tested_range=[*map(str, RANGES), research.AXIAL_RANGE],
        accuracy=[Accuracy(beams="with fibres", tests=323, mean=1.50, cov=0.266, fractile_5=FRACTILE)],
        verification=[
            ClauseVerification(clause="Section analysis, against Table 1", level="published_example"),
            ClauseVerification(clause="The four mechanisms and flexure", level="independent_implementation"),
        ],
    ),
    capacity,
)
