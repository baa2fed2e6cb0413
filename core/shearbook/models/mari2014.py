"""Marí, Cladera, Bairán, Oller and Ribas (2014): the compression chord model."""

from dataclasses import dataclass

import numpy as np

from shearbook.arrays import Column, Mask
from shearbook.beam.columns import Beams
from shearbook.materials import fibres
from shearbook.models import research
from shearbook.settings import Settings
from shearbook.sheet import Range, Sheet
from shearbook.sheet.model import Accuracy, Capacity, ClauseVerification, Model, ModelInfo

CRACK_PROJECTION = 0.85  # of d; Eq. 3
STRENGTH_CAP_MPA = 60
FRACTILE_WITHOUT_STIRRUPS, FRACTILE_WITH_STIRRUPS = 0.81, 0.83  # Table 3

# Table 2: code, symbol and unit, then the range without stirrups and the range with them.
Ends = tuple[float, float]
TABLE_2: tuple[tuple[str, str, str, Ends, Ends], ...] = (
    ("width_range", "b", "mm", (50, 3005), (125, 457)),
    ("depth_range", "d", "mm", (65, 3000), (198, 1200)),
    ("strength_range", "fcm", "MPa", (13, 139), (16, 125)),
    ("steel_ratio_range", "ρ", "%", (0.14, 6.64), (0.50, 4.73)),
    ("slenderness_range", "a/d", "", (2.40, 8.10), (2.45, 5.00)),
)
PLAIN_RANGES = [Range(code, name, *ends, unit, "without stirrups") for code, name, unit, ends, _ in TABLE_2]
STIRRUP_RANGES = [Range(code, name, *ends, unit, "with stirrups") for code, name, unit, _, ends in TABLE_2]
STIRRUP_STRESS_RANGE = Range("stirrup_range", "ρw·fyw", 0.32, 3.07, "MPa")


@dataclass(frozen=True)
class Section:
    ec: Column
    modular_ratio: Column
    xi: Column  # x/d
    zeta: Column
    fracture_energy: Column


@dataclass(frozen=True)
class Strength:
    parts: dict[str, Column]
    at_critical_section: Column
    at_support: Column  # more than the last only under uniform load
    critical_section: Column  # s_u


def capacity(beam: Beams, sheet: Sheet, settings: Settings) -> Capacity:
    uniform = beam.under_uniform_load
    research.exclude_axial_force(beam, sheet)
    fibres.ignore(beam, sheet)
    a = shear_span(beam, sheet)
    section = _section(beam, sheet, a)
    stirrups = research.vertical_stirrups(beam, sheet)
    strength = _strength(beam, sheet, section, stirrups.stress)
    theta = _crack_angles(beam, sheet, section, strength, a)
    _flag_range(beam, sheet, stirrups, a)
    research.flag_web_crushing(beam, sheet, strength.at_critical_section)

    counted = strength.at_support
    if stirrups.token.any():
        aside = sheet.aside("bare", "without stirrups")
        bare = _strength(beam, aside, section, np.zeros(beam.size)).at_support
        sheet.force(
            "V_u,0 = V_u,bare", bare, ref="Eq. 20", where=stirrups.token, cases=lambda: {"R,bare": uniform}
        )
        counted = np.where(stirrups.token, bare, counted)
    fractile = np.where(stirrups.effective, FRACTILE_WITH_STIRRUPS, FRACTILE_WITHOUT_STIRRUPS)
    lower = np.where(
        stirrups.effective, np.nan, research.evidence_against("mari2014", "plain", beam, fractile)
    )
    characteristic = research.characteristic_value(
        counted,
        fractile,
        sheet,
        ref="constant: Table 3",
        lower=lower,
        of=lambda: {"V_u,0": stirrups.token, "R": uniform},
    )
    direct_load = np.where(uniform, strength.at_support - strength.at_critical_section, np.nan)
    return Capacity(
        mean=strength.at_support,
        characteristic=characteristic,
        design=research.design_value(characteristic, sheet, settings),
        parts={**strength.parts, "load_near_support": direct_load},
        details={
            "crack_angle_deg": theta,
            "critical_section_mm": strength.critical_section,
            "critical_section_kn": strength.at_critical_section / 1000,
        },
    )


def shear_span(beam: Beams, sheet: Sheet) -> Column:
    uniform = beam.under_uniform_load
    sheet.not_applicable(uniform & np.isnan(beam.span_mm), "missing_span", "Uniform load needs span_mm.")
    # EN 1992-1-1:2004, 5.3.1(3). As the span falls towards 1.7·d, the reaction grows without bound.
    sheet.not_applicable(
        uniform & (beam.span_mm < 3 * beam.h_mm),
        "deep_beam",
        "span_mm is below 3·h: this is a deep beam, for which the rule for uniform load has no meaning.",
    )
    sheet.warn(
        uniform,
        "unconfirmed_clause",
        "The paper has no worked example of uniform load. The capacities are support reactions of a simply "
        "supported span; details.critical_section_kn is the shear force at the critical section.",
    )
    return research.whole_or_shear_span(beam, sheet, uniform, ref="Section 4")


def _section(beam: Beams, sheet: Sheet, a: Column) -> Section:
    fcm = research.mean_strength(beam, sheet)
    ec = sheet.measured_or("ec_mpa", "E_c = 22000·(f_cm/10)^0.3", 22_000 * (fcm / 10) ** 0.3, ref="Eq. 11")
    aggregate = sheet.input("aggregate_mm")
    fracture_energy = 0.028 * fcm**0.18 * aggregate**0.32
    sheet.step("G_f = 0.028·f_cm^0.18·d_g^0.32", fracture_energy, "N/mm", ref="Eq. 12")
    rho = research.steel_ratio(beam, sheet)
    modular_ratio = sheet.step("α_e = E_s/E_c", sheet.input("es_mpa") / ec, ref="Eq. 2")
    stiffness = modular_ratio * rho
    xi = stiffness * (np.sqrt(1 + 2 / stiffness) - 1)
    sheet.step("x/d = α_e·ρ·(−1 + √(1 + 2/(α_e·ρ)))", xi, ref="Eq. 2")
    zeta = sheet.step("ζ = max(1.2 − 0.2·a/1000, 0.65)", np.maximum(1.2 - 0.2 * a / 1000, 0.65), ref="Eq. 8")
    return Section(ec, modular_ratio, xi, zeta, fracture_energy)


def _tensile_strength(beam: Beams, sheet: Sheet, stirrups: Mask) -> Column:
    fcm = beam.fcm_mpa
    capped = 0.30 * np.minimum(fcm, STRENGTH_CAP_MPA) ** (2 / 3)
    uncapped = stirrups & (fcm > STRENGTH_CAP_MPA)
    estimate = np.where(uncapped, 2.12 * np.log(1 + fcm / 10), capped)
    sheet.warn(
        ~stirrups & (beam.fct_mpa > 0.30 * STRENGTH_CAP_MPA ** (2 / 3)),
        "tensile_strength_above_cap",
        "fct_mpa is used as given, though without stirrups the paper limits its own estimate to 4.6 MPa "
        "because strong concrete cracks through its aggregate.",
    )
    return sheet.measured_or(
        "fct_mpa",
        "f_ct = 0.30·min(f_cm, 60)^(2/3)",
        estimate,
        ref="Eqs. 9 and 10",
        cases=lambda: {"2.12·ln(1 + f_cm/10)": uncapped},
    )


def _web_and_dowel(
    beam: Beams, sheet: Sheet, section: Section, fct: Column, stirrups: Mask
) -> tuple[Column, Column]:
    v_w = 167 * fct / section.ec * (1 + 2 * section.ec * section.fracture_energy / (fct**2 * beam.d_mm))
    v_l = np.where(stirrups, np.maximum(0.25 * section.xi - 0.05, 0), 0)
    sheet.step("v_w = 167·f_ct/E_c·(1 + 2·E_c·G_f/(f_ct^2·d))", v_w, ref="Eq. 4")
    sheet.step("v_l = 0", v_l, ref="Eq. 5", cases=lambda: {"max(0.25·{x/d} − 0.05, 0)": stirrups})
    return v_w, v_l


def _strength(beam: Beams, sheet: Sheet, section: Section, stirrup_stress: Column) -> Strength:
    stirrups = stirrup_stress > 0
    xi, d = section.xi, beam.d_mm
    fct = _tensile_strength(beam, sheet, stirrups)
    v_w, v_l = _web_and_dowel(beam, sheet, section, fct, stirrups)
    v_s = CRACK_PROJECTION * stirrup_stress / fct
    sheet.step("v_s = 0", v_s, ref="Eq. 6", cases=lambda: {"0.85·{ρw·fyw}/f_ct": stirrups})
    v_c = section.zeta * ((0.88 + 0.70 * v_s) * xi + 0.02)
    sheet.step("v_c = ζ·((0.88 + 0.70·v_s)·{x/d} + 0.02)", v_c, ref="Eq. 7")
    scale = fct * beam.b_mm * d
    parts = {
        "chord": sheet.force("V_c = f_ct·b·d·v_c", v_c * scale, ref="Eq. 1"),
        "web": sheet.force("V_w = f_ct·b·d·v_w", v_w * scale, ref="Eq. 1"),
        "dowel": sheet.force("V_l = f_ct·b·d·v_l", v_l * scale, ref="Eq. 1"),
        "stirrups": sheet.force("V_s = f_ct·b·d·v_s", v_s * scale, ref="Eq. 1"),
    }
    shear = sheet.force(
        "V_u = f_ct·b·d·(v_c + v_w + v_l + v_s)", (v_c + v_w + v_l + v_s) * scale, ref="Eq. 1"
    )

    moment = _cracking_moment(beam, sheet, section, fct)
    uniform = beam.under_uniform_load
    start = np.where(uniform, _crack_start_under_uniform_load(beam, moment, shear), moment / shear)
    sheet.step(
        "s_cr = M_cr/V_u",
        start,
        "mm",
        ref="Section 2, assumption 3",
        cases=lambda: {"L/2 + M_cr/V_u − √(L^2/4 + (M_cr/V_u)^2 + 1.7·d·M_cr/V_u)": uniform},
    )
    s_u = sheet.step("s_u = s_cr + 0.85·d", start + CRACK_PROJECTION * d, "mm", ref="Fig. 3")
    sheet.moment("M(s_u) = V_u·s_u", shear * s_u, ref="Section 6", where=~uniform)
    load = shear / (beam.span_mm / 2 - s_u)
    sheet.step("q = V_u/(L/2 − s_u)", load, "kN/m", ref="Section 4", where=uniform)
    reaction = sheet.force("R = V_u + q·s_u", shear + load * s_u, ref="Section 4", where=uniform)
    return Strength(parts, shear, np.where(uniform, reaction, shear), s_u)


def required_stirrups(beam: Beams, shear: Column) -> Column:
    """ρw in %, by Eq. 21, with the tensile strength of a beam that has stirrups."""
    sheet, stirrups = Sheet(beam), np.ones(beam.size, dtype=bool)
    section = _section(beam, sheet, shear_span(beam, sheet))
    fct = _tensile_strength(beam, sheet, stirrups)
    v_w, v_l = _web_and_dowel(beam, sheet, section, fct, stirrups)
    shortfall = shear / (fct * beam.b_mm * beam.d_mm) - section.zeta * (0.88 * section.xi + 0.02) - v_w - v_l
    v_s = shortfall / (1 + 0.70 * section.zeta * section.xi)
    return 100 * v_s * fct / (CRACK_PROJECTION * beam.given_or_default("fyw_mpa"))


def _cracking_moment(beam: Beams, sheet: Sheet, section: Section, fct: Column) -> Column:
    """Of the uncracked section, with the bars counted as (α_e − 1)·As of extra concrete."""
    h, d = beam.h_mm, beam.d_mm
    concrete, steel = beam.b_mm * h, (section.modular_ratio - 1) * beam.as_mm2
    centroid = (concrete * h / 2 + steel * d) / (concrete + steel)
    inertia = concrete * (h**2 / 12 + (centroid - h / 2) ** 2) + steel * (d - centroid) ** 2
    ref = "Section 6, transformed section"
    sheet.step("y_g = (b·h^2/2 + (α_e − 1)·A_s·d)/(b·h + (α_e − 1)·A_s)", centroid, "mm", ref=ref)
    sheet.step("I_g = b·h^3/12 + b·h·(y_g − h/2)^2 + (α_e − 1)·A_s·(d − y_g)^2", inertia, "mm⁴", ref=ref)
    return sheet.moment("M_cr = f_ct·I_g/(h − y_g)", fct * inertia / (h - centroid), ref=ref)


def _crack_start_under_uniform_load(beam: Beams, cracking_moment: Column, shear: Column) -> Column:
    """Where the moment q·s·(L − s)/2 reaches M_cr, with q·(L/2 − s − 0.85·d) = V_u: a quadratic in s."""
    span = beam.span_mm
    arm = cracking_moment / shear
    linear = span + 2 * arm
    constant = arm * (span - 2 * CRACK_PROJECTION * beam.d_mm)
    return 2 * constant / (linear + np.sqrt(linear**2 - 4 * constant))


def _crack_angles(beam: Beams, sheet: Sheet, section: Section, strength: Strength, a: Column) -> Column:
    """Show both branches of the critical crack, and return the angle of the first."""
    theta = np.degrees(np.arctan((1 - section.xi) / CRACK_PROJECTION))
    sheet.step("θ = atan((1 − {x/d})/0.85)", theta, "°", ref="Eq. 3")
    run = a - strength.critical_section
    point = ~beam.under_uniform_load
    second = np.degrees(np.arctan(section.xi * beam.d_mm / run))
    sheet.step("θ_2 = atan({x/d}·d/(a − s_u))", second, "°", ref="Section 6", where=point & (run > 0))
    sheet.warn(
        point & (run <= 0),
        "crack_beyond_load",
        "The critical section falls beyond the load, so the crack that the model assumes cannot form.",
    )
    return theta


def _flag_range(beam: Beams, sheet: Sheet, stirrups: research.Stirrups, a: Column) -> None:
    values = (beam.b_mm, beam.d_mm, beam.fcm_mpa, 100 * beam.rho, a / beam.d_mm)
    effective = stirrups.effective
    for plain, reinforced, value in zip(PLAIN_RANGES, STIRRUP_RANGES, values, strict=True):
        sheet.within(plain, value, where=~effective)
        sheet.within(reinforced, value, where=effective)
    sheet.within(STIRRUP_STRESS_RANGE, stirrups.stress, where=effective)


MODEL = Model(
    ModelInfo(
        id="mari2014",
        version=2,
        title="Compression chord model, for point or uniform load, with or without stirrups",
        source="Marí, Cladera, Bairán, Oller and Ribas (2014). Shear-flexural strength mechanical model for "
        "the design and assessment of reinforced concrete beams subjected to point or distributed loads.",
        inputs=[
            *("a_mm", "a_over_d", "load", "span_mm", "es_mpa", "fct_mpa", "ec_mpa", "aggregate_mm"),
            *research.STIRRUP_INPUTS,
        ],
        tested_range=[
            *map(str, (*PLAIN_RANGES, *STIRRUP_RANGES, STIRRUP_STRESS_RANGE)),
            *research.COMMON_RANGE,
        ],
        accuracy=[
            Accuracy(
                beams="without stirrups",
                tests=720,
                mean=1.05,
                cov=0.183,
                fractile_5=FRACTILE_WITHOUT_STIRRUPS,
            ),
            Accuracy(
                beams="with stirrups", tests=85, mean=1.06, cov=0.155, fractile_5=FRACTILE_WITH_STIRRUPS
            ),
        ],
        verification=[
            ClauseVerification(clause="Point load, with and without stirrups", level="published_example"),
            ClauseVerification(clause="Support reaction under uniform load", level="unconfirmed"),
        ],
    ),
    capacity,
    {"rho_w_pct": required_stirrups},
)
