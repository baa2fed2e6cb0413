"""Colajanni, Recupero and Spinella (2012): plastic stress fields in beams with stirrups."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from shearbook.arrays import Column, Mask, first_known, known
from shearbook.beam.columns import Beams
from shearbook.codes.clauses import scope
from shearbook.codes.clauses.web import lever_arm
from shearbook.materials import fibres, tension
from shearbook.mechanics.roots import crossing
from shearbook.models import research
from shearbook.settings import Settings
from shearbook.sheet import Range, Rows, Sheet
from shearbook.sheet.model import Capacity, ClauseVerification, Model, ModelInfo

STEEPEST, FLATTEST = 1.0, 2.5  # cot θ; section 4.1
UNIFORM_LOAD = "Uniform load, for which the paper names no critical section"

# Section 5, which speaks of about fifty tests.
WITH_FIBRES = research.accuracy("with stirrups and fibres", 50, 1.06, 0.23)
PLAIN = research.accuracy("with stirrups alone", 18, 1.02, 0.22)
SLENDERNESS = Range("slenderness_range", "a/d", 2)
# The paper states no strengths; this is about the span of the code that its ν comes from.
STRENGTH = Range("strength_range", "fcm", 20, 100, "MPa")
STIRRUP_RATIO = Range("stirrup_range", "ρw", 0.09, 1.55, "%")
FIBRE_VOLUME = Range("fibre_range", "Vf", 0.38, 2, "%", "with fibres")
ASPECT_RATIO = Range("fibre_aspect_range", "lf/df", 40, 133)


@dataclass(frozen=True)
class Fields:
    """The limits on τ = V/(b·z·f_cd2), as functions of cot θ."""

    stirrup_ratio: Column  # ω_sw·sin α
    fibre_ratio: Column  # ω_cf
    chord_ratio: Column  # ω_slb + ω_sl/2
    cot_alpha: Column
    section: Column  # ξ_0
    span: Column  # λ = L/z, for a simple span under uniform load; else NaN

    def web(self, cot: Column) -> Column:
        """Eq. 4."""
        return (cot + self.cot_alpha + self.fibre_ratio * cot * (1 - cot * self.cot_alpha)) / (1 + cot**2)

    def stirrups(self, cot: Column) -> Column:
        """Eq. 5."""
        return self.stirrup_ratio * (cot + self.cot_alpha) + self.fibre_ratio * cot

    def moment(self, cot: Column) -> Column:
        """Eq. 13."""
        return self.chord_ratio + self.fibre_ratio / 2 * (1 - self.cot_alpha * cot)

    def chord(self, cot: Column) -> Column:
        """Eq. 12. Where shear does not pull on the chord, there is no limit."""
        at_section = 2 * self.moment(cot) / np.maximum(2 * self.section + cot - self.cot_alpha, 0)
        if not (spread := known(self.span)).any():
            return at_section
        return np.where(spread, self.chord_along_span(cot), at_section)

    def chord_along_span(self, cot: Column) -> Column:
        """The reaction at which Eq. 7 is met, with Eqs. 1 and 2, where its left side is greatest.

        That is (cot θ − cot α)/2 short of midspan.
        """
        shift = np.maximum(cot - self.cot_alpha, 0)
        reaction: Column = 4 * self.span * self.moment(cot) / (self.span**2 + shift**2)
        return reaction

    def concrete_or_chord(self, cot: Column) -> Column:
        return np.minimum(self.web(cot), self.chord(cot))

    def strength(self, cot: Column) -> Column:
        return np.minimum(self.stirrups(cot), self.concrete_or_chord(cot))

    def best_angle(self, falling: Callable[[Column], Column]) -> Column:
        """Eq. 5 rises. Eq. 12 falls, and so does Eq. 4, whose peak is at cot θ = tan(α/2) ≤ 1."""
        ones = np.ones_like(self.chord_ratio)
        return crossing(self.stirrups, falling, STEEPEST * ones, FLATTEST * ones)

    def define(self, cot: Column, sheet: Sheet) -> None:
        """Let formulas name the limits at this angle, and τ_u, the least of them."""
        if not sheet.traced:
            return
        web = "(cot θ + cot α + ω_cf·cot θ·(1 − cot θ·cot α))/(1 + (cot θ)^2)"
        sheet.define(f"τ_web = {web}", self.web(cot), ref="Eq. 4")
        sheet.define("τ_stirrups = ω_sw·(cot θ + cot α)·sin α + ω_cf·cot θ", self.stirrups(cot), ref="Eq. 5")
        sheet.define("μ = ω_slb + ω_sl/2 + ω_cf/2·(1 − cot α·cot θ)", self.moment(cot), ref="Eq. 13")
        chord, spread = self.chord(cot), known(self.span)
        sheet.only(~spread).define("τ_chord = 2·μ/(2·ξ_0 + cot θ − cot α)", chord, ref="Eq. 12")
        along = "τ_chord = 4·λ·μ/(λ^2 + max(cot θ − cot α, 0)^2)"
        sheet.only(spread).define(along, chord, ref="Eqs. 1, 2 and 7, at the worst section")
        sheet.define(
            "τ_u = min(τ_web, τ_stirrups, τ_chord)",
            self.strength(cot),
            ref="the least of Eqs. 4, 5 and 12",
            cases=lambda: {"min(τ_web, τ_stirrups)": np.isinf(chord)},
        )


def capacity(beam: Beams, sheet: Sheet, settings: Settings) -> Capacity:
    sheet.not_applicable(
        ~beam.has_stirrups,
        "missing_stirrups",
        "The model needs asw_mm2 with stirrup_spacing_mm, or rho_w_pct.",
    )
    research.exclude_axial_force(beam, sheet)
    a, spread = _shear_span(beam, sheet)
    stirrups = research.stirrups(beam, sheet, beam.rho_w, "{A_sw/s}/(b·sin α)")
    z = lever_arm(beam, sheet, ref="the lever arm", most=0.9)
    nu = np.clip(0.9 - beam.fck_mpa / 200, 0.5, 0.6)
    sheet.step("ν = min(max(0.9 − f_ck/200, 0.5), 0.6)", nu, ref="Eqs. 8 and 9")
    fcd2 = sheet.step("f_cd2 = ν·f_cm", nu * research.mean_strength(beam, sheet), "MPa", ref="Section 3.1")
    unit = beam.b_mm * z * fcd2
    fields = _fields(beam, sheet, a, z, unit, spread)

    cot = _best_angle(fields, sheet)
    limits = {
        "web_crushing": sheet.force("V_web = τ_web·b·z·f_cd2", fields.web(cot) * unit, ref="Eq. 4"),
        "stirrups": sheet.force(
            "V_stirrups = τ_stirrups·b·z·f_cd2", fields.stirrups(cot) * unit, ref="Eq. 5"
        ),
        "tension_chord": sheet.force("V_chord = τ_chord·b·z·f_cd2", fields.chord(cot) * unit, ref="Eq. 12"),
    }
    mean = sheet.force("V_u = τ_u·b·z·f_cd2", fields.strength(cot) * unit, ref="Section 2.2")
    flexure = sheet.force("V_flex = μ·b·z^2·f_cd2/a", fields.moment(cot) * unit * z / a, ref="Eq. 13")
    in_bending = spread & (limits["tension_chord"] <= mean * (1 + 1e-8))
    sheet.warn(
        in_bending,
        "flexure_governs",
        "The tension chord yields near midspan, which limits the capacities. The web may carry more.",
    )
    sheet.warn(
        (flexure < mean) & ~spread,
        "flexure_governs",
        "The beam fails in bending first, at flexure_kn. The capacities are for shear.",
    )
    _flag_range(beam, sheet, a)
    if sheet.drawn:
        angles = np.linspace(STEEPEST, FLATTEST, 61)
        curves = {"V_web": fields.web, "V_stirrups": fields.stirrups, "V_chord": fields.chord}
        forces = {symbol: limit(angles) * unit for symbol, limit in curves.items()}
        sheet.draw("The three limits against the struts' angle", ("cot θ", "", angles), forces)

    counted = mean
    if stirrups.token.any():
        aside = sheet.aside("bare", "without stirrups")
        bare = replace(fields, stirrup_ratio=aside.step("ω_sw = 0", np.zeros(beam.size), ref="Eq. 5"))
        without = bare.strength(_best_angle(bare, aside)) * unit
        sheet.force("V_u,0 = τ_u,bare·b·z·f_cd2", without, ref="Without stirrups", where=stirrups.token)
        counted = np.where(stirrups.token, without, mean)
    fractile = np.where(fields.fibre_ratio > 0, WITH_FIBRES.fractile_5, PLAIN.fractile_5)
    characteristic = research.characteristic_value(
        counted,
        fractile,
        sheet,
        ref=research.lognormal_ref(WITH_FIBRES, PLAIN),
        of=lambda: {"V_u,0": stirrups.token},
    )
    fibre_share = fields.fibre_ratio * cot / fields.stirrups(cot)
    return Capacity(
        mean=mean,
        characteristic=characteristic,
        design=research.design_value(characteristic, sheet, settings),
        parts={"stirrups": (1 - fibre_share) * mean, "fibres": fibre_share * mean},
        details={
            "cot_theta": cot,
            "critical_shear_span_mm": _critical_span(beam, sheet, fields, z),
            "fibre_stress_mpa": np.where(
                beam.has_fibres, fields.fibre_ratio * unit / (beam.b_mm * z), np.nan
            ),
        },
        flexure=flexure,
        fails_in_flexure=(flexure < mean) | in_bending,
        governing={name: limit <= mean * (1 + 1e-8) for name, limit in limits.items()},
    )


def _shear_span(beam: Beams, sheet: Sheet) -> tuple[Column, Mask]:
    """Also the beams that are worked as a whole span. With a shear force and a moment, one is a section."""
    is_section = np.abs(beam.m_ed_knm * beam.v_ed_kn) > 0
    spread = beam.under_uniform_load & known(beam.span_mm) & ~is_section
    if not spread.any():
        return research.shear_span(beam, sheet), spread
    sheet.not_applicable(
        spread & scope.is_short(beam),
        "deep_beam",
        "span_mm is below 3·h: this is a deep beam, in which the stress fields do not develop.",
    )
    sheet.unconfirmed(spread, UNIFORM_LOAD)
    sheet.assume(
        spread,
        "assumed_simple_span",
        "The span is simply supported, and the capacities are its reactions. The web takes the whole "
        "reaction, and the tension chord is checked at every section.",
    )
    return research.whole_or_shear_span(beam, sheet, spread, ref="Eq. 2, at midspan"), spread


def _best_angle(fields: Fields, sheet: Sheet) -> Column:
    cot = fields.best_angle(fields.concrete_or_chord)
    sheet.step(
        "cot θ: τ_stirrups = τ_chord",
        cot,
        ref="Section 2.1: the greatest τ_u for cot θ from 1 to 2.5",
        cases=lambda: {**_at_an_end(cot), "τ_stirrups = τ_web": fields.web(cot) <= fields.chord(cot)},
    )
    fields.define(cot, sheet)
    return cot


def _at_an_end(cot: Column) -> dict[str, Rows]:
    return {f"{end:g}": cot == end for end in (STEEPEST, FLATTEST)}


def _fields(beam: Beams, sheet: Sheet, a: Column, z: Column, unit: Column, spread: Mask) -> Fields:
    fy = sheet.input("fy_mpa")
    stirrup_ratio = beam.asw_per_mm * beam.given_or_default("fyw_mpa") * z / unit
    sheet.step("ω_sw = {A_sw/s}·f_yw/(b·f_cd2)", stirrup_ratio, ref="Eq. 5")
    bottom = sheet.step("ω_slb = A_s·f_y/(b·z·f_cd2)", beam.as_mm2 * fy / unit, ref="Eq. 6")
    skin = first_known(beam.skin_steel_mm2, 0) * fy / unit
    sheet.step("ω_sl = A_skin·f_y/(b·z·f_cd2)", skin, ref="Eq. 6", cases=lambda: {"0": skin == 0})
    fibre_ratio = _residual_strength(beam, sheet) * beam.b_mm * z / unit
    sheet.step("ω_cf = f_ctf/f_cd2", fibre_ratio, ref="Eq. 3", cases=lambda: {"0": fibre_ratio == 0})
    return Fields(
        stirrup_ratio=stirrup_ratio * beam.stirrup_sine,
        fibre_ratio=fibre_ratio,
        chord_ratio=bottom + skin / 2,
        cot_alpha=beam.stirrup_cotangent,
        section=sheet.step(
            "ξ_0 = max(a − h, 0)/z", np.maximum(a - beam.h_mm, 0) / z, ref="Section 4.1", where=~spread
        ),
        span=sheet.step("λ = L/z", np.where(spread, beam.span_mm / z, np.nan), ref="Eq. 1"),
    )


def _residual_strength(beam: Beams, sheet: Sheet) -> Column:
    measured = known(beam.fibre_stress_mpa)
    estimated = beam.has_fibres & ~measured
    fibres.require_geometry(beam, sheet, where=~measured)
    from_geometry = tension.residual_strength_from_geometry(beam, sheet, where=estimated)
    sheet.assume(
        measured, "fibre_stress_given", "fibre_stress_mpa, up to the tensile strength, replaces Eq. 11."
    )
    given = np.minimum(beam.fibre_stress_mpa, tension.matrix_strength_step(beam, sheet, where=measured))
    sheet.step("f_ctf = min(f_f,m, f_ct,matrix)", given, "MPa", ref="Section 3.2", where=measured)
    return np.select([measured, estimated], [given, from_geometry], 0)


def _critical_span(beam: Beams, sheet: Sheet, fields: Fields, z: Column) -> Column:
    """The span a* at which flexure and shear give the same force; NaN if it is below h.

    There V·a = M, so Eq. 12 reduces to cot θ ≤ 2·h/z + cot α, and no iteration on the span is needed.
    """
    aside, by_chord = sheet.aside("crit", "at a*"), 2 * beam.h_mm / z + fields.cot_alpha
    cot = np.minimum(fields.best_angle(fields.web), by_chord)
    aside.step(
        "cot θ: τ_stirrups = τ_web",
        cot,
        ref="Section 5.2",
        cases=lambda: {"2·h/z + cot α": cot == by_chord, **_at_an_end(cot)},
    )
    fields.define(cot, aside)
    span = z * fields.moment(cot) / np.minimum(fields.stirrups(cot), fields.web(cot))
    span = np.where((span >= beam.h_mm) & np.isnan(fields.span), span, np.nan)
    return sheet.step("a* = z·μ,crit/min(τ_stirrups,crit, τ_web,crit)", span, "mm", ref="Section 5.2")


def _flag_range(beam: Beams, sheet: Sheet, a: Column) -> None:
    sheet.within(SLENDERNESS, a / beam.d_mm)
    sheet.within(STRENGTH, beam.fcm_mpa)
    sheet.within(STIRRUP_RATIO, 100 * beam.rho_w)
    sheet.within(FIBRE_VOLUME, 100 * beam.vf, where=beam.has_fibres)
    sheet.within(ASPECT_RATIO, beam.fibre_length_mm / beam.fibre_diameter_mm, where=beam.has_fibres)


MODEL = Model(
    ModelInfo(
        id="colajanni2012",
        version=2,
        title="Plastic stress fields, for beams with stirrups at any inclination, with or without fibres",
        source="Colajanni, Recupero and Spinella (2012). Generalization of shear truss model to the "
        "case of SFRC beams with stirrups.",
        inputs=[
            *("a_mm", "a_over_d", "load", "span_mm"),
            *("fy_mpa", "skin_steel_mm2", "fct_mpa", "stirrup_angle_deg", "z_mm"),
            *research.STIRRUP_INPUTS,
            *fibres.GEOMETRY_INPUTS,
            *("fibre_strength_mpa", "fibre_stress_mpa"),
        ],
        tested_range=[
            *map(str, (SLENDERNESS, STRENGTH, STIRRUP_RATIO, FIBRE_VOLUME, ASPECT_RATIO)),
            *research.STIRRUP_RANGE,
            research.AXIAL_RANGE,
        ],
        accuracy=[WITH_FIBRES, PLAIN],
        verification=[
            ClauseVerification(clause="Point loads", level="independent_implementation"),
            ClauseVerification(clause=UNIFORM_LOAD, level="unconfirmed"),
        ],
    ),
    capacity,
)
