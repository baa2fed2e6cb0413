"""fib Model Code 2010, clause 7.3.3, at its three levels of approximation."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from shearbook.arrays import Column, Mask, known
from shearbook.beam.columns import Beams
from shearbook.codes.clauses import actions, mc2010_sections, prestress, scope, stirrups, torsion
from shearbook.codes.clauses.bases import Basis, Deferred, Resistance, choose, on_each_basis
from shearbook.codes.clauses.longitudinal import Chord
from shearbook.codes.clauses.routes import Route
from shearbook.codes.clauses.rules import Clauses, Rules, by_member_type
from shearbook.codes.clauses.web import net_shear
from shearbook.codes.mc2010_member import Member, StrainedMember, cotangent
from shearbook.materials import fibres
from shearbook.mechanics import bending
from shearbook.settings import Settings
from shearbook.sheet import Range, Sheet
from shearbook.sheet.checks import Finding
from shearbook.sheet.model import Capacity, ClauseVerification, Model, ModelInfo

STRENGTH, STIRRUP_STRENGTH = scope.strength_range(12, 120), scope.stirrup_strength_range(150, 600)
LEVEL_1_RANGES = (
    Range("level_1_strength_range", "fck", 12, 70, "MPa", "without stirrups"),
    Range("steel_strength_range", "fy", 150, 600, "MPa", "without stirrups"),
    Range("aggregate_range", "aggregate size", 10, unit="mm", beams="without stirrups"),
)
LEVEL_1_ANGLE = "the least strut angle of level I, 30°, or 40° in tension"
DETAILING = "the minimum stirrups and their greatest spacing"
BARS = "the force that shear puts in the tension bars, and which members need no stirrups"
CLAUSES = Clauses(
    minimum="7.3.3.3 and 7.7.3.2, with the exemptions of EN 1992-1-1:2004, 6.2.1(4)",
    along="7.13.5.2",
    across="EN 1992-1-1:2004, 9.2.2(8), in place of the code's own",
    tension_bars="7.3.3.2 and 7.3.3.3",
    bending="7.2.3.1.5",
)
UNCONFIRMED_DETAILING = ClauseVerification(clause=DETAILING, level="unconfirmed")
UNCONFIRMED_BARS = ClauseVerification(clause=BARS, level="unconfirmed")
OF_SECTIONS = [
    ClauseVerification(clause="T_Rd,max, and its sum with V_Rd,max", level="independent_implementation"),
    ClauseVerification(clause=mc2010_sections.TORSION, level="unconfirmed"),
    ClauseVerification(clause=mc2010_sections.PRESTRESS, level="unconfirmed"),
]
VERIFIED = [
    ClauseVerification(clause="V_Rd,c, V_Rd,s and V_Rd,max", level="independent_implementation"),
    UNCONFIRMED_DETAILING,
    UNCONFIRMED_BARS,
    *OF_SECTIONS,
]
SECTION_INPUTS = ["z_mm", *torsion.INPUTS, *prestress.INPUTS]
SIGNIFICANT_PRESTRESS_MPA = 3  # EN 1992-1-1:2023, 8.2.3(4); the Model Code gives no figure


def detailing(beam: Beams, sheet: Sheet, fibre_stress: Column | float = 0) -> tuple[Mask, dict[str, Column]]:
    """Which beams have the minimum stirrups, less what the fibres provide, and the limits as details."""
    scope.flag(beam, sheet, STRENGTH, STIRRUP_STRENGTH)
    mc2010_sections.read_web(beam, sheet)
    if beam.has_torque.any():
        torsion.cage(beam, sheet)
    least = np.maximum(0.08 * np.sqrt(beam.fck_mpa) - fibre_stress, 0) / stirrups.yield_strength(beam, sheet)
    formula = "max(0.08·√f_ck − f_Ftuk, 0)/f_yw" if np.ndim(fibre_stress) else "0.08·√f_ck/f_yw"
    counted = stirrups.has_minimum(
        beam, sheet, least, ref="ρw·fyk ≥ 0.08·√fck", required=least > 0, formula=formula
    )
    stirrups.note_fibres_as_minimum(
        sheet, (least == 0) & ~beam.has_stirrups & ~beam.chose("fr_source", "estimated")
    )
    sheet.unconfirmed(beam.has_stirrups | (least == 0), DETAILING)
    along, formulas = np.minimum(0.75 * beam.d_mm, 500), (lambda: {"min(0.75·d, 500)": True}, None)
    limits = stirrups.spacing_limits(beam, sheet, along, None, ref="0.75·d and 500 mm", formulas=formulas)
    return counted, {"min_rho_w_pct": 100 * least, **limits}


def check(
    member: Member,
    counted: Mask,
    limits: dict[str, Column],
    bare: Column,
    routes: list[Route],
    sheet: Sheet,
    twisted: Callable[[], list[Route]] | None = None,
    plain: Column | None = None,
) -> list[Finding]:
    """`bare` is the resistance without stirrups, and `plain` that without fibres too.

    `twisted` gives the routes, where a torque changes them.
    """
    beam, chosen = member.beam, member.chosen
    sheet.unconfirmed(known(beam.v_ed_kn), BARS)
    across = stirrups.eurocode_leg_limit(beam)
    sheet.step("s_t,max = min(0.75·d, 600)", across, "mm", ref=CLAUSES.across, where=beam.has_stirrups)
    exemptions = by_member_type(beam, bare)
    exemptions.append((limits["min_rho_w_pct"] == 0, "The fibres carry 0.08·√fck, which replaces them."))
    doubts = [(np.isnan(limits["min_rho_w_pct"]), "It needs fr1k_mpa and fr3k_mpa, or their means.")]
    block = bending.eurocode_block(beam, sheet, beam.fck_mpa / chosen.gamma_c, chosen.gamma_s, "f_ck/γ_c")
    chord, torque = Chord(member.web.to_bars, net_shear(beam), routes), None
    if beam.has_torque.any():
        struts = mc2010_sections.struts(
            beam, chosen, member.web, twisted() if twisted else routes, bool(twisted)
        )
        torque = mc2010_sections.torsion(beam, sheet, chosen, member.web, struts, bare, plain)
    limits = limits | {"max_spacing_across_mm": across}
    return Rules(CLAUSES, limits, counted, exemptions, bare, block, chord, doubts, torsion=torque).check(
        beam, sheet
    )


def level_1_capacity(beam: Beams, sheet: Sheet, settings: Settings) -> Capacity:
    fibres.ignore(beam, sheet)
    counted, details = detailing(beam, sheet)
    in_tension = beam.axial_n < 0
    for limit, value in zip(LEVEL_1_RANGES, (beam.fck_mpa, beam.fy_mpa, beam.aggregate_mm), strict=True):
        sheet.within(limit, value, where=~counted)
    sheet.not_applicable(
        in_tension & ~counted,
        "axial_tension",
        "Without stirrups, level I has no term for the tension n_ed_kn.",
    )
    sheet.warn(beam.axial_n > 0, "axial_compression_ignored", "Level I ignores the compression n_ed_kn.")
    said = "Without stirrups, level I has no term for the compression of prestress_kn. Level II has."
    sheet.warn(beam.has_tendons & ~counted, "axial_compression_ignored", said)
    sheet.unconfirmed(counted, LEVEL_1_ANGLE)

    steepness = np.where(in_tension, 40.0, 30.0)
    if beam.has_tendons.any():
        steepness[~in_tension & (beam.prestress_n >= SIGNIFICANT_PRESTRESS_MPA * beam.area_mm2)] = 25
    sheet.step("θ_min", steepness, "°", ref="constant: 7.3.3.3, level I", where=counted)
    sheet.define("k_ε", 0.55, ref="constant: 7.3.3.3, level I")

    def resistance(basis: Basis, sheet: Sheet) -> Resistance:
        member, bare = Member(beam, basis, settings.mc2010), sheet.only(~counted)
        member.write_materials(sheet, counted)
        k_v = bare.step("k_v = 180/(1000 + 1.25·z)", 180 / (1000 + 1.25 * member.z), ref="Eq. 7.3-19")
        plain, truss = member.concrete_alone(k_v, bare), member.truss(0.55)
        cot, angle = truss.best_angle(cotangent(steepness)), truss.best_formula("1/tan(θ_min)")
        refs = ("the best from θ_min to 45°", "Eq. 7.3-29", "Eq. 7.3-26")
        reinforced = truss.resistance(sheet.only(counted), cot, refs=refs, angle=angle)

        def checks(sheet: Sheet) -> list[Finding]:
            routes = [Route(counted, reinforced.total, truss, (cot, "cot θ"))]
            return check(
                member, counted, details, np.where(in_tension & counted, 0, plain.total), routes, sheet
            )

        return replace(choose(counted, reinforced, plain), checks=checks, tendons=prestress.slope(beam))

    return on_each_basis(
        beam, sheet, resistance, details, lambda: {"min(V_Rd,s, V_Rd,max)": counted, "V_Rd,c": True}
    )


def strain_based_capacity(level: int, beam: Beams, sheet: Sheet, settings: Settings) -> Capacity:
    fibres.ignore(beam, sheet)
    counted, details = detailing(beam, sheet)
    loading = actions.read_actions(beam, sheet)
    sheet.input("es_mpa")
    sheet.input("aggregate_mm", where=~counted)
    sheet.assume(
        ~counted & (level == 3), "level_2_used", "Level III needs minimum stirrups, so level II is used."
    )

    def resistance(basis: Basis, sheet: Sheet) -> Resistance:
        member = StrainedMember(beam, basis, settings.mc2010, level, counted)
        member.write_materials(sheet, counted)

        def at(shear: Column, moment: Column, sheet: Sheet) -> Resistance:
            strain = member.strain(shear, moment, sheet)
            plain = member.without_stirrups(strain, sheet.only(~counted))
            found = member.beside(plain, strain, shear, sheet)

            def routes_at(strain: Column, sheet: Sheet) -> list[Route]:
                return member.routes(strain, shear, member.reinforced(strain, shear, sheet))

            def checks(sheet: Sheet) -> list[Finding]:
                if not counted.any():
                    return check(member, counted, details, plain.total, [], sheet)
                routes = member.routes(strain, shear, found)
                twisted = partial(member.under_torque, shear, moment, sheet, routes_at)
                return check(member, counted, details, plain.total, routes, sheet, twisted)

            with_strain = Deferred(lambda: {**found.details, "epsilon_x": strain})
            return replace(found, details=with_strain, checks=checks, tendons=prestress.slope(beam))

        is_plain = not (counted.any() or beam.has_tendons.any())
        shear = member.capacity_without_stirrups(loading.arm) if is_plain else None
        return loading.resistance(basis, sheet, at, shear, by_strain=member.of_the_web)

    reinforced = "min(V_Rd,s, V_Rd,max)" if level == 2 else "V_R,III"
    return on_each_basis(beam, sheet, resistance, details, lambda: {reinforced: counted, "V_Rd,c": True})


def _info(
    level: int, inputs: list[str], limits: list[str], verification: list[ClauseVerification]
) -> ModelInfo:
    return ModelInfo(
        id=f"mc2010_loa{level}",
        version=2,
        kind="code",
        title=f"fib Model Code 2010, level of approximation {'I' * level}",
        source="fib Model Code for Concrete Structures 2010, clause 7.3.3.",
        inputs=[*inputs, *stirrups.INPUTS, *SECTION_INPUTS],
        tested_range=scope.describe(STRENGTH, STIRRUP_STRENGTH, *limits, prestress.RANGE),
        verification=verification,
    )


MODELS = [
    Model(
        _info(
            1,
            ["n_ed_kn"],
            list(map(str, LEVEL_1_RANGES)),
            [*VERIFIED, ClauseVerification(clause=LEVEL_1_ANGLE, level="unconfirmed")],
        ),
        level_1_capacity,
    ),
    *(
        Model(
            _info(level, [*actions.INPUTS, "es_mpa", "aggregate_mm"], actions.RANGE, VERIFIED),
            partial(strain_based_capacity, level),
        )
        for level in (2, 3)
    ),
]
