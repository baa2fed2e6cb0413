"""Rules that every research model shares, where its paper is silent."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from shearbook.arrays import Column, Mask, first_known, known
from shearbook.beam.classification import mean_residual_strengths
from shearbook.beam.columns import FCM_MINUS_FCK_MPA, Beams
from shearbook.codes.clauses.scope import DEPTH_LIMIT_MM
from shearbook.models.evidence import EVIDENCE
from shearbook.settings import Settings
from shearbook.sheet import Range, Rows, Sheet
from shearbook.sheet.model import Accuracy, TestedBeams
from shearbook.sheet.steps import Cases

STIRRUP_INPUTS = ["asw_mm2", "stirrup_spacing_mm", "rho_w_pct", "fyw_mpa"]
# The models take the stirrups to yield, which much stronger ones may not do before the beam fails.
STIRRUP_STRENGTH = Range("stirrup_strength_range", "fyw", 150, 800, "MPa")
AXIAL_RANGE = "no axial tension, and a mean axial compression of at most fck/3"
STIRRUP_RANGE = [
    str(STIRRUP_STRENGTH),
    "ρw·fyw of at least 0.08·√fck and 0.32 MPa, with stirrups at most d apart",
]
CRUSHING_RANGE = "a shear force below that which crushes the web"
COMMON_RANGE = ["vertical stirrups, if any", *STIRRUP_RANGE, AXIAL_RANGE, CRUSHING_RANGE]
DEPTH_BANDS_MM = (0, 300, DEPTH_LIMIT_MM)  # where each starts


@dataclass(frozen=True)
class Stirrups:
    stress: Column  # ρw·fyw in MPa; zero without stirrups
    present: Mask
    token: Mask  # present, but too few or too far apart to rely on

    @property
    def effective(self) -> Mask:
        return self.present & ~self.token


def mean_strength(beam: Beams, sheet: Sheet) -> Column:
    sheet.assume_missing("fcm_mpa", f"fck_mpa + {FCM_MINUS_FCK_MPA} MPa")
    sheet.show("f_cm")
    return beam.fcm_mpa


def steel_ratio(beam: Beams, sheet: Sheet) -> Column:
    return sheet.step("ρ = A_s/(b·d)", beam.rho, ref="by definition")


def residual_strengths(beam: Beams, sheet: Sheet) -> tuple[Column, Column]:
    """The means, which formulas may name as f_R1 and f_R3."""

    def define(index: int, strength: Column) -> None:
        sheet.define(
            f"f_R{index} = f_R{index}k",
            strength,
            "MPa",
            ref="the mean, or else the characteristic value",
            cases=lambda: {f"f_R{index}m": known(beam.given(f"fr{index}_mpa"))},
        )

    fr1, fr3 = mean_residual_strengths(beam)
    define(1, fr1)
    define(3, fr3)
    return fr1, fr3


def shear_span(beam: Beams, sheet: Sheet, *, where: Rows = True) -> Column:
    """The given shear span of a point load; else, and always under uniform load, |M/V|."""
    uniform = beam.under_uniform_load
    from_actions = uniform | np.isnan(beam.a_mm)
    span = np.where(from_actions, np.abs(1000 * beam.m_ed_knm / beam.v_ed_kn), beam.a_mm)
    missing = where & ~(np.isfinite(span) & (span > 0))
    sheet.not_applicable(
        missing & ~uniform,
        "missing_shear_span",
        "The model needs a shear span: give a_mm or a_over_d, or both m_ed_knm and v_ed_kn, neither zero.",
    )
    sheet.not_applicable(
        missing & uniform,
        "uniform_load",
        "The model has no rule for uniform load: give m_ed_knm and v_ed_kn at the section, neither zero.",
    )
    assumed = where & from_actions
    sheet.assume(assumed, "assumed_a_mm", "The shear span is taken as m_ed_knm over v_ed_kn.")
    sheet.warn(
        where & uniform,
        "uniform_load",
        "The model has no rule for uniform load: the section is treated as under a point load.",
    )
    sheet.assume_missing("load", "a point load", where=where)
    sheet.outside_range(
        where & (np.abs(1000 * beam.m_ed_knm) > 1.05 * span * np.abs(beam.v_ed_kn)),
        "moment_beyond_shear_span",
        "m_ed_knm is more than v_ed_kn times the shear span, and the model sees only the span. "
        "Leave the span out to work from the actions.",
    )
    sheet.step("a = M_Ed/V_Ed", span, "mm", ref="the shear span of the actions", where=assumed)
    sheet.show("a")
    return span


def whole_or_shear_span(beam: Beams, sheet: Sheet, whole: Mask, *, ref: str) -> Column:
    """L/4 for the simple spans under uniform load that `whole` marks, and `shear_span` for the others."""
    sheet.warn(whole & known(beam.a_mm), "shear_span_ignored", "Under uniform load, a is span_mm/4.")
    sheet.outside_range(
        whole & (np.abs(1000 * beam.m_ed_knm) > 1.05 * beam.span_mm / 4 * np.abs(beam.v_ed_kn)),
        "moment_beyond_shear_span",
        "m_ed_knm is more than a uniform load with the reaction v_ed_kn causes. Only that is seen.",
    )
    quarter = sheet.step("a = L/4", beam.span_mm / 4, "mm", ref=ref, where=whole)
    return np.where(whole, quarter, shear_span(beam, sheet, where=~whole))


def vertical_stirrups(beam: Beams, sheet: Sheet) -> Stirrups:
    sheet.outside_range(
        beam.has_stirrups & (beam.stirrup_angle_deg < 90),
        "inclined_stirrups",
        "The model knows only vertical stirrups: these count as vertical, with the same area and spacing.",
    )
    return stirrups(beam, sheet, beam.asw_per_mm / beam.b_mm)


def least_stirrup_stress(beam: Beams) -> Column:
    """The least ρw·fyw that earns anything."""
    return np.maximum(0.08 * np.sqrt(beam.fck_mpa), 0.32)


def stirrups(beam: Beams, sheet: Sheet, ratio: Column, formula: str = "{A_sw/s}/b") -> Stirrups:
    """`formula` is that of `ratio`, which is ρw."""
    present = beam.has_stirrups
    fyw = sheet.input("fyw_mpa", where=present)
    sheet.input("stirrup_angle_deg", where=present)
    stress = sheet.step(f"ρw·fyw = {formula}·f_yw", ratio * fyw, "MPa", ref="by definition", where=present)
    too_few = present & (stress < least_stirrup_stress(beam) * (1 - 1e-9))
    too_far_apart = present & (beam.stirrup_spacing_mm > beam.d_mm)
    sheet.within(STIRRUP_STRENGTH, fyw, where=present)
    sheet.outside_range(
        too_far_apart,
        "stirrups_too_far_apart",
        "stirrup_spacing_mm is above d, so the characteristic and design values are those of the beam "
        "without stirrups.",
    )
    sheet.outside_range(
        too_few,
        "stirrups_below_minimum",
        "ρw·fyw is below the greater of 0.08·√fck and 0.32 MPa, so the characteristic and design values "
        "are those of the beam without stirrups.",
    )
    sheet.warn(
        present & ~too_far_apart & (beam.stirrup_spacing_mm > 0.75 * beam.d_mm),
        "wide_stirrup_spacing",
        "stirrup_spacing_mm is above 0.75·d. The model smears the stirrups, but a crack may miss them.",
    )
    return Stirrups(stress, present, too_few | too_far_apart)


def exclude_axial_force(beam: Beams, sheet: Sheet) -> None:
    stress = beam.axial_stress
    sheet.not_applicable(
        stress < 0,
        "axial_tension",
        "n_ed_kn is a tension, which lowers the shear capacity, and the model has no term for it.",
    )
    sheet.warn(stress > 0, "axial_compression_ignored", "The model ignores the compression n_ed_kn.")
    # EN 1992-1-1:2004, Eq. 6.11N: above half of fck/1.5, more compression weakens the struts.
    sheet.outside_range(
        stress > beam.fck_mpa / 3,
        "high_axial_compression",
        "n_ed_kn compresses the section by more than fck/3, which can lower the shear capacity.",
    )


def flag_web_crushing(beam: Beams, sheet: Sheet, capacity: Column) -> None:
    """Compare with struts at 45°: EN 1992-1-1:2004, Eqs. 6.9 and 6.6N, with the mean strength."""
    effectiveness = 0.6 * (1 - np.minimum(beam.fck_mpa, 90) / 250)
    crushing = beam.b_mm * 0.9 * beam.d_mm * effectiveness * beam.fcm_mpa / 2
    sheet.outside_range(
        capacity > crushing,
        "web_crushing",
        "The capacity is above the force that crushes the web by EN 1992-1-1:2004, Eq. 6.9. "
        "The model has no such limit, so it overstates the strength.",
    )


def ignore_stirrups(beam: Beams, sheet: Sheet) -> None:
    sheet.warn(beam.has_stirrups, "stirrups_ignored", "The model ignores the stirrups.")


def lognormal_fractile(mean: float, cov: float) -> float:
    """The 5 % fractile of test over prediction: Sturm et al. (2021), Appendix A."""
    variance = math.log(1 + cov**2)
    return mean * math.exp(-variance / 2 - 1.645 * math.sqrt(variance))


def accuracy(beams: str, tests: int, mean: float, cov: float) -> Accuracy:
    """For a paper that gives no fractile of its own."""
    return Accuracy(
        beams=beams, tests=tests, mean=mean, cov=cov, fractile_5=round(lognormal_fractile(mean, cov), 3)
    )


def lognormal_ref(*accuracies: Accuracy) -> str:
    statistics = (f"a mean of {one.mean:g} and a CoV of {one.cov:g} {one.beams}" for one in accuracies)
    return "constant: the lognormal 5 % fractile for " + ", or ".join(statistics)


def evidence_against(model: str, beams: TestedBeams, beam: Beams, fractile: Column | float) -> Column:
    """A lower fractile for each beam, or NaN: where tests of its depth or less put both of theirs below."""
    lower = np.full(beam.size, np.nan)
    for band in EVIDENCE.models.get(model, ()):
        if band.beams == beams and band.d_from_mm is not None:
            is_unsafe = max(band.fractile_5, band.fractile_5_empirical) < fractile
            lower = np.where(
                is_unsafe & (beam.d_mm >= band.d_from_mm), np.fmin(lower, band.fractile_5), lower
            )
    return lower


def lowered(fractile: Column, lower: Column, sheet: Sheet, *, where: Rows = True) -> Column:
    ref = "constant: published tests up to this depth, in place of R_0.05"
    sheet.step("R_0.05,tests", lower, ref=ref, where=where)
    sheet.warn(
        where & known(lower),
        "fractile_lowered",
        "Tests show that the paper's 5 % fractile is unsafe for such a beam, so a lower one is used.",
    )
    return first_known(lower, fractile)


def times_fractile(lower: Column | None, forces: Mapping[str, Rows], form: str = "{}·{}") -> dict[str, Rows]:
    """Cases for the product of each of `forces` and the fractile that `lowered` chose."""
    fractiles: dict[str, Rows] = {"R_0.05,tests": lower is not None and known(lower), "R_0.05": True}
    return {
        form.format(fractile, force): chosen & rows
        for force, rows in forces.items()
        for fractile, chosen in fractiles.items()
    }


def characteristic_value(
    mean: Column,
    fractile: Column,
    sheet: Sheet,
    *,
    ref: str,
    lower: Column | None = None,
    of: Cases = dict,
) -> Column:
    """`of` gives the symbol of `mean`, where that is not V_u."""
    sheet.step("R_0.05", fractile, ref=ref)
    return sheet.force(
        "V_k",
        mean * (fractile if lower is None else lowered(fractile, lower, sheet)),
        ref="5 % fractile",
        cases=lambda: times_fractile(lower, {**of(), "V_u": True}),
    )


def design_value(characteristic: Column, sheet: Sheet, settings: Settings) -> Column:
    sheet.define("γ_R", settings.gamma_r, ref="setting gamma_r")
    return sheet.force(
        "V_d = V_k/γ_R", characteristic / settings.gamma_r, ref="Shearbook's own safety format"
    )
