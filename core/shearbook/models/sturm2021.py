"""Sturm, Visintin and Oehlers (2021): closed-form shear friction, with or without stirrups and fibres."""

from dataclasses import dataclass

import numpy as np

from shearbook.arrays import Column, known
from shearbook.beam.columns import Beams
from shearbook.codes.clauses import scope
from shearbook.materials import concrete
from shearbook.models import research
from shearbook.models.sturm2021_fibres import Crack, crack_at_yield
from shearbook.settings import Settings
from shearbook.sheet import Range, Rows, Sheet
from shearbook.sheet.model import Accuracy, Capacity, ClauseVerification, Model, ModelInfo, TestedBeams

FRACTILE_PLAIN, FRACTILE_STIRRUPS, FRACTILE_FIBRES = 0.66, 0.95, 0.70  # Eqs. 46, 48 and 49
# Not the paper's: see "Characteristic value" in docs/models/sturm2021.md.
FRACTILE_BENDING, FRACTILE_GEOMETRY = 0.43, 0.64
REPETITIONS = 12

SLENDERNESS = Range("slenderness_range", "a/d", 2.4)
STRENGTH = Range("strength_range", "fcm", 20, 105, "MPa")
STEEL_RATIO = Range("steel_ratio_range", "ρ", 0.14, unit="%")
# The cracking load grows with h², so concrete below the bars would count as strength.
DEPTH_RATIO = Range("depth_ratio_range", "d/h", 0.7)


@dataclass(frozen=True)
class Materials:
    fct: Column
    ec: Column
    friction: Column  # m
    cohesion: Column  # c
    modular_ratio: Column
    fy: Column


@dataclass(frozen=True)
class Strength:
    concrete: Column
    stirrups: Column
    fibres: Column
    tan_beta: Column


def capacity(beam: Beams, sheet: Sheet, settings: Settings) -> Capacity:
    research.exclude_axial_force(beam, sheet)
    a = research.shear_span(beam, sheet)
    materials = _materials(beam, sheet)
    stirrups = research.vertical_stirrups(beam, sheet)
    crack = crack_at_yield(beam, sheet, materials.fct, materials.ec)
    strength = _strength(beam, sheet, materials, a, stirrups.stress, crack.fibre_stress)
    mean = strength.concrete + strength.stirrups + strength.fibres
    sheet.force("V_u = V_uc + V_us + V_uf", mean, ref="Eq. 4")
    _flag_range(beam, sheet, stirrups, a, strength)
    research.flag_web_crushing(beam, sheet, mean)

    without_fibres = strength
    if (crack.fibre_stress > 0).any():
        aside = sheet.aside("bare", "without fibres")
        without_fibres = _strength(beam, aside, materials, a, stirrups.stress, np.zeros(beam.size))
    characteristic = _characteristic(beam, sheet, stirrups, crack, strength, without_fibres)
    return Capacity(
        mean=mean,
        characteristic=characteristic,
        design=research.design_value(characteristic, sheet, settings),
        parts={"concrete": strength.concrete, "stirrups": strength.stirrups, "fibres": strength.fibres},
        details={
            "crack_angle_deg": np.degrees(np.arctan(strength.tan_beta)),
            "crack_spacing_mm": crack.spacing,
            "crack_width_mm": crack.width,
            "fibre_stress_mpa": np.where(beam.has_fibres, crack.fibre_stress, np.nan),
        },
    )


def _materials(beam: Beams, sheet: Sheet) -> Materials:
    fcm = research.mean_strength(beam, sheet)
    fct = sheet.measured_or(
        "fct_mpa",
        "f_ct = 0.3·(f_cm − 8)^(2/3)",
        concrete.tensile_strength(fcm),
        ref="Model Code 2010",
        cases=lambda: {"2.12·ln(1 + f_cm/10)": fcm > 58},
    )
    ec = sheet.measured_or(
        "ec_mpa", "E_c = 21500·(f_cm/10)^(1/3)", concrete.modulus(fcm), ref="Model Code 2010"
    )
    cohesion = sheet.measured_or("cohesion_mpa", "c = 1.15·f_ct", 1.15 * fct, ref="Eq. 45")
    friction = sheet.measured_or(
        "friction_m",
        "m = (0.389·f_cm − c)/(0.250·f_cm)",
        (0.389 * fcm - cohesion) / (0.250 * fcm),
        ref="Eq. 44",
    )
    sheet.not_applicable(
        friction <= 0,
        "no_friction",
        "cohesion_mpa is so high that Eq. 44 gives no friction: give friction_m.",
    )
    modular_ratio = sheet.step("n = E_s/E_c", sheet.input("es_mpa") / ec, ref="Eq. 25")
    fy = sheet.input("fy_mpa", where=beam.has_fibres | known(beam.bar_diameter_mm))
    return Materials(fct, ec, friction, cohesion, modular_ratio, fy)


def _strength(
    beam: Beams, sheet: Sheet, materials: Materials, a: Column, stirrup_stress: Column, fibre_stress: Column
) -> Strength:
    b, h, d = beam.b_mm, beam.h_mm, beam.d_mm
    d_na = _neutral_axis_depth(beam, sheet, materials, fibre_stress)
    lever_arm = d - sheet.step("d_c = d_NA/3", d_na / 3, "mm", ref="below Eq. 27")
    effective_fct = sheet.step("f_ct* = 0.6·f_ct", 0.6 * materials.fct, "MPa", ref="Eq. 2")
    c3 = materials.cohesion * a * d_na / (effective_fct * h**2)
    sheet.step("C_3 = c·a·d_NA/(f_ct*·h^2)", c3, ref="Eq. 29")
    b1 = sheet.step(
        "b_1 = 1 − m·a/(d − d_c) − C_3", 1 - materials.friction * a / lever_arm - c3, ref="Eq. 34"
    )
    b2 = sheet.step("b_2 = (m·d + a)/(d − d_c)", (materials.friction * d + a) / lever_arm, ref="Eq. 35")
    b3 = sheet.step("b_3 = 1 − d/(d − d_c)", 1 - d / lever_arm, ref="Eq. 36")
    root = (-b2 - np.sqrt(b2**2 - 4 * b1 * b3)) / (2 * b1)
    tan_beta = np.where(root > 0, root, np.nan)
    sheet.step("tan β = (−b_2 − √(b_2^2 − 4·b_1·b_3))/(2·b_1)", tan_beta, ref="Eq. 37")
    beta = np.arctan(tan_beta)
    sheet.step("β = atan(tan β)", np.degrees(beta), "°", ref="Eq. 37")

    def loads(angle: Column, sheet: Sheet) -> tuple[Column, Column]:
        """The forces that open a crack at this angle, and that make it slide."""
        sine = np.sin(angle)
        c1 = sine * (materials.friction * sine - np.cos(angle))
        c2 = 1 - c1 * (a - d / np.tan(angle)) / lever_arm
        sheet.step("C_1 = sin(β)·(m·sin(β) − cos(β))", c1, ref="Eq. 18", digits=9)
        sheet.step("C_2 = 1 − C_1·(a − d/tan β)/(d − d_c)", c2, ref="Eq. 17", digits=9)
        cracking = effective_fct * b * h**2 / (a * sine**2)
        sheet.force("V_cr = f_ct*·b·h^2/(a·sin(β)^2)", cracking, ref="Eq. 2")
        return cracking, sheet.force("V_uc = c·b·d_NA/C_2", materials.cohesion * b * d_na / c2, ref="Eq. 16")

    if sheet.drawn:
        angles = np.arange(15, 90.5, 0.5)
        forces = dict(zip(("V_cr", "V_uc"), loads(np.radians(angles), Sheet(beam)), strict=True))
        sheet.draw("Cracking load and sliding capacity against the crack's angle", ("β", "°", angles), forces)
    return Strength(
        concrete=loads(beta, sheet)[1],
        stirrups=sheet.force(
            "V_us = {ρw·fyw}·b·(d − d_NA)/tan β",
            stirrup_stress * b * (d - d_na) / tan_beta,
            ref="Eq. 38",
            cases=lambda: {"0": stirrup_stress == 0},
        ),
        fibres=sheet.force(
            "V_uf = f_f·b·(h − d_NA)/tan β",
            fibre_stress * b * (h - d_na) / tan_beta,
            ref="Eq. 40",
            cases=lambda: {"0": fibre_stress == 0},
        ),
        tan_beta=tan_beta,
    )


def _neutral_axis_depth(beam: Beams, sheet: Sheet, materials: Materials, fibre_stress: Column) -> Column:
    rho = research.steel_ratio(beam, sheet)
    fibre_ratio, depth_ratio = fibre_stress / materials.fy, beam.h_mm / beam.d_mm
    a1 = fibre_ratio - 1 / (2 * materials.modular_ratio)
    a2 = rho + fibre_ratio * (1 + depth_ratio)
    a3 = rho + fibre_ratio * depth_ratio
    sheet.step("a_1 = −1/(2·n) + f_f/f_y", a1, ref="Eq. 25", cases=lambda: {"−1/(2·n)": fibre_stress == 0})
    sheet.step("a_2 = ρ + f_f/f_y·(1 + h/d)", a2, ref="Eq. 26", cases=lambda: {"ρ": fibre_stress == 0})
    sheet.step("a_3 = ρ + f_f/f_y·h/d", a3, ref="Eq. 27", cases=lambda: {"ρ": fibre_stress == 0})
    # The same root as the printed form, which is 0/0 at a1 = 0.
    ratio = 2 * a3 / (a2 + np.sqrt(a2**2 - 4 * a1 * a3))
    sheet.step("d_NA/d = 2·a_3/(a_2 + √(a_2^2 − 4·a_1·a_3))", ratio, ref="Eq. 24")
    return sheet.step("d_NA = {d_NA/d}·d", ratio * beam.d_mm, "mm", ref="Eq. 24")


def required_stirrups(beam: Beams, shear: Column) -> Column:
    """ρw in %, by Eq. 83: the stirrups change neither the neutral axis nor the angle."""
    sheet = Sheet(beam)
    materials = _materials(beam, sheet)
    fibre_stress = crack_at_yield(beam, sheet, materials.fct, materials.ec).fibre_stress
    per_mpa = _strength(
        beam, sheet, materials, research.shear_span(beam, sheet), np.ones(beam.size), fibre_stress
    )
    return (
        100
        * (shear - per_mpa.concrete - per_mpa.fibres)
        / per_mpa.stirrups
        / beam.given_or_default("fyw_mpa")
    )


def required_fibre_stress(beam: Beams, shear: Column) -> Column:
    """Eq. 79, repeated because the fibres move the neutral axis."""
    sheet, stress = Sheet(beam), np.ones(beam.size)
    materials, a = _materials(beam, sheet), research.shear_span(beam, sheet)
    stirrup_stress = research.vertical_stirrups(beam, sheet).stress
    for _ in range(REPETITIONS):
        found = _strength(beam, sheet, materials, a, stirrup_stress, stress)
        stress = stress * (shear - found.concrete - found.stirrups) / found.fibres
    return stress


def _characteristic(
    beam: Beams,
    sheet: Sheet,
    stirrups: research.Stirrups,
    crack: Crack,
    strength: Strength,
    without_fibres: Strength,
) -> Column:
    effective, fibres = stirrups.effective, crack.fibre_stress > 0
    bending, geometry = fibres & crack.source.bending, fibres & crack.source.geometry
    sheet.warn(
        fibres & effective,
        "fibres_with_stirrups",
        "The paper has no tests of fibres with stirrups: the factor for fibres alone is used, but the "
        "characteristic value is no less than that of the same beam without fibres.",
    )
    sheet.warn(
        bending,
        "fibre_stress_from_bending",
        "With a fibre stress from bending tests the model overstates the strength by about a third on "
        f"average, so the characteristic value uses {FRACTILE_BENDING} or less, not {FRACTILE_FIBRES}.",
    )
    sheet.warn(
        geometry,
        "fibre_stress_from_geometry",
        "With a fibre stress from the fibres' geometry, tests scatter more than in the paper, so the "
        f"characteristic value uses {FRACTILE_GEOMETRY} or less, not {FRACTILE_FIBRES}.",
    )

    def by_depth(beams: TestedBeams, fractile: Column) -> Column:
        """Stirrups lift the size effect."""
        return np.where(effective, np.nan, research.evidence_against("sturm2021", beams, beam, fractile))

    bare_factor = np.where(effective, FRACTILE_STIRRUPS, FRACTILE_PLAIN)
    sheet.step("R_0.05", bare_factor, ref="constant: Eqs. 46 and 48", where=~fibres)
    bare_lower = by_depth("plain", bare_factor)
    bare_factor = research.lowered(bare_factor, bare_lower, sheet, where=~fibres)
    sheet.define("R_0.05,bare", bare_factor, ref="constant: Eq. 46 or 48, or tests up to this depth if lower")
    bare = bare_factor * (without_fibres.concrete + effective * without_fibres.stirrups)
    sheet.force(
        "V_k,0 = R_0.05,bare·V_uc,bare",
        bare,
        ref="V_k of the beam without fibres",
        where=fibres,
        cases=lambda: {"R_0.05,bare·(V_uc,bare + V_us,bare)": effective},
    )

    paper = sheet.step("R_0.05", np.full(beam.size, FRACTILE_FIBRES), ref="constant: Eq. 49", where=fibres)
    whole_set = np.select([bending, geometry], [FRACTILE_BENDING, FRACTILE_GEOMETRY], np.nan)
    # No tests with a stress from direct tension are at hand. The deep ones share the model's size fault.
    of_depth = np.where(bending, by_depth("fibres_bending", paper), by_depth("fibres_geometry", paper))
    of_depth = np.where(bending | geometry | (beam.d_mm >= scope.DEPTH_LIMIT_MM), of_depth, np.nan)
    lower = np.fmin(whole_set, of_depth)
    factor = research.lowered(paper, lower, sheet, where=fibres)
    with_fibres = factor * (strength.concrete + effective * strength.stirrups + strength.fibres)

    def formulas() -> dict[str, Rows]:
        fibrous = {"(V_uc + V_us + V_uf)": fibres & effective, "(V_uc + V_uf)": fibres}
        return {
            **research.times_fractile(lower, fibrous, "max({}·{}, V_k,0)"),
            **research.times_fractile(bare_lower, {"(V_uc + V_us)": effective, "V_uc": True}),
        }

    greater = np.where(fibres, np.maximum(with_fibres, bare), bare)
    return sheet.force("V_k", greater, ref="5 % fractile", cases=formulas)


def _flag_range(
    beam: Beams, sheet: Sheet, stirrups: research.Stirrups, a: Column, strength: Strength
) -> None:
    sheet.within(SLENDERNESS, a / beam.d_mm)
    sheet.within(STRENGTH, beam.fcm_mpa)
    sheet.within(STEEL_RATIO, 100 * beam.rho)
    sheet.within(DEPTH_RATIO, beam.d_mm / beam.h_mm)
    scope.flag_size_effect(beam, sheet, where=~stirrups.effective)
    sheet.outside_range(
        beam.h_mm / strength.tan_beta > a,
        "crack_beyond_support",
        "The critical crack is longer than the shear span, so it cannot form as the model assumes.",
    )


MODEL = Model(
    ModelInfo(
        id="sturm2021",
        version=2,
        title="Closed-form shear friction, with or without stirrups and fibres",
        source="Sturm, Visintin and Oehlers (2021). Design-oriented solutions for the shear capacity of "
        "reinforced concrete beams with and without fibers. Journal of Structural Engineering "
        "147(6), 04021066.",
        inputs=[
            *("a_mm", "a_over_d", "bar_diameter_mm", "fy_mpa", "es_mpa", "fct_mpa", "ec_mpa"),
            *research.STIRRUP_INPUTS,
            *("fibre_stress_mpa", "fpc_mpa", "tension_curve", "fr1_mpa", "fr3_mpa", "fr1k_mpa", "fr3k_mpa"),
            *("vf_pct", "fibre_dosage_kg_m3", "fibre_length_mm", "fibre_diameter_mm", "fibre_shape"),
            *("fibre_strength_mpa", "bond_stress_mpa", "bond_slip_mm", "bond_exponent"),
            *("friction_m", "cohesion_mpa"),
        ],
        tested_range=[
            *map(str, (SLENDERNESS, STRENGTH, STEEL_RATIO, DEPTH_RATIO)),
            f"d below {scope.DEPTH_LIMIT_MM} mm without stirrups",
            "a fibre stress of at most the tensile strength",
            "a critical crack within the shear span",
            *research.COMMON_RANGE,
        ],
        accuracy=[
            Accuracy(beams="without stirrups", tests=626, mean=1.13, cov=0.32, fractile_5=FRACTILE_PLAIN),
            Accuracy(beams="with stirrups", tests=176, mean=1.4, cov=0.22, fractile_5=FRACTILE_STIRRUPS),
            Accuracy(beams="with fibres", tests=23, mean=1.03, cov=0.23, fractile_5=FRACTILE_FIBRES),
        ],
        verification=[
            ClauseVerification(
                clause="Concrete, stirrups, fibres, crack spacing and width", level="published_example"
            ),
            ClauseVerification(clause="Fibre stress from fR1 and fR3", level="independent_implementation"),
            ClauseVerification(
                clause="Fibre stress from the fibres' geometry", level="independent_implementation"
            ),
        ],
    ),
    capacity,
    {"rho_w_pct": required_stirrups, "fibre_stress_mpa": required_fibre_stress},
)
