"""EN 1992-1-1:2023, clause 8.2, and Annex L for steel fibres as drafts give it."""

import numpy as np

from shearbook.arrays import Column, Mask, constant, known
from shearbook.beam.columns import FCM_MINUS_FCK_MPA, Beams
from shearbook.codes.clauses import actions, prestress, residual, scope, stirrups
from shearbook.codes.clauses.bases import Basis, Resistance, on_each_basis
from shearbook.codes.clauses.flange import Flange
from shearbook.codes.clauses.longitudinal import Chord
from shearbook.codes.clauses.national import mean_tensile_strength
from shearbook.codes.clauses.routes import Route, shifted_by_depth
from shearbook.codes.clauses.rules import Clauses, Rules, by_member_type
from shearbook.codes.ec2_2023_member import Member, read_web
from shearbook.materials import concrete
from shearbook.mechanics import bending
from shearbook.settings import Ec2023, Settings
from shearbook.sheet import Range, Scratch, Sheet
from shearbook.sheet.checks import Finding
from shearbook.sheet.model import Capacity, ClauseVerification, Model, ModelInfo

STRENGTH, STIRRUP_STRENGTH = scope.strength_range(12, 100), scope.stirrup_strength_range(400, 700)
AGGREGATE = Range("aggregate_range", "aggregate size", 8, unit="mm")
ANNEX_L = "Annex L, which was seen only in drafts"
EXEMPTIONS = "which members need no stirrups"
FACTORS = {"k_tc": "k_tc", "γ_c": "gamma_c", "γ_s": "gamma_s", "γ_V": "gamma_v", "γ_SF": "gamma_sf"}
NATIONAL = {"ν": "nu", "κ_O": "kappa_o", "cot θ_max": "cot_theta_max"}
CLAUSES = Clauses(
    minimum="8.2.1(2), Eq. 12.4 and Annex L",
    along="Table 12.1",
    across="Table 12.1",
    tension_bars="8.2.3, Eqs. 8.50 and 8.51",
    bending="8.1.2",
    fit="11.2",
)
DEEPEST_MINOR_MM = 500
NO_CAP = (
    "The bars suffice only if m_max_knm caps their force, which the code does not allow in a span under "
    "uniform load. At a support, give m_ed_knm and m_max_knm as negative."
)


def capacity(beam: Beams, sheet: Sheet, settings: Settings) -> Capacity:
    chosen = settings.ec2_2023
    scope.flag(beam, sheet, STRENGTH, STIRRUP_STRENGTH)
    sheet.within(AGGREGATE, sheet.input("aggregate_mm"))
    sheet.input("fy_mpa")
    for symbol, name in NATIONAL.items():
        sheet.define(symbol, getattr(chosen, name), ref=f"setting ec2_2023.{name}")
    shape = read_web(beam, sheet)
    has_axial = (beam.axial_n != 0) | beam.has_tendons
    loading = actions.read_actions(beam, sheet, needed=has_axial, used=has_axial | chosen.use_a_v)
    sheet.assume(
        np.isnan(loading.arm) & chosen.use_a_v,
        "assumed_long_span",
        "No shear span is given, so d stands for a_v.",
    )
    with_fibres, fibre_strength = _fibre_strength(beam, sheet, settings)
    least = chosen.minimum_stirrups * np.sqrt(beam.fck_mpa) / stirrups.yield_strength(beam, sheet)
    # Draft (L.32): enough fibres replace the minimum stirrups.
    required = fibre_strength.characteristic < chosen.minimum_stirrups * np.sqrt(beam.fck_mpa)
    formula = f"{chosen.minimum_stirrups:g}·√f_ck/f_yw"
    enough = stirrups.has_minimum(beam, sheet, least, ref="Eq. 12.4", required=required, formula=formula)
    counted = enough & stirrups.is_anchored(beam, sheet)
    stirrups.note_fibres_as_minimum(sheet, ~required & ~counted & ~beam.chose("fr_source", "estimated"))
    sheet.warn(
        beam.axial_n < 0,
        "axial_tension_limited",
        "The tension n_ed_kn lowers neither τ_Rdc,min nor the stirrups' strength: the bars must carry it.",
    )

    limits = {"min_rho_w_pct": 100 * least, **stirrups.eurocode_spacing_limits(beam, sheet, ref="Table 12.1")}

    def checks(plain: Resistance, routes: list[Route], sheet: Sheet) -> list[Finding]:
        exemptions = by_member_type(beam, plain.total, minor=beam.d_mm <= DEEPEST_MINOR_MM)
        sheet.unconfirmed(known(beam.v_ed_kn) & required & ~enough, EXEMPTIONS)
        exemptions.append(
            (~required, f"The fibres carry {chosen.minimum_stirrups:g}·√fck, which replaces them.")
        )
        in_span = beam.under_uniform_load & (beam.m_max_knm > 0) & ~(beam.m_ed_knm < 0)
        chord = Chord(
            shape.chord_arm,
            shifted_by_depth(beam, shape.chord_arm[0]),
            routes,
            cap_doubts=[(in_span, NO_CAP)],
        )
        block = _stress_block(beam, sheet, chosen)
        flange = _flange(beam, sheet, chosen, shape.z, block.stress) if beam.has_flanges.any() else None
        return Rules(CLAUSES, limits, enough, exemptions, plain.total, block, chord, flange=flange).check(
            beam, sheet
        )

    def resistance(basis: Basis, sheet: Sheet) -> Resistance:
        basis.define(sheet, chosen, "ec2_2023", FACTORS)
        line = f"f_Ftu,ef = κ_O·0.33·{residual.symbol(3, basis)}"
        fibre_stress = sheet.step(line, fibre_strength.on(basis), "MPa", ref="Annex L", where=with_fibres)
        member = Member(beam, basis, chosen, counted, fibre_stress, checks, shape)
        if has_axial.any() or (basis.name == "design" and loading.given.all()):
            return loading.resistance(basis, sheet, member.at)
        # Without axial force only M/V matters, so any force will do to find V_R.
        shear: Column = np.ones(beam.size)
        if not sheet.mean_only:
            shear = member.at(shear, loading.arm, Scratch(beam)).total
        return loading.resistance(basis, sheet, member.at, shear)

    return on_each_basis(
        beam, sheet, resistance, limits, lambda: {"max(V_R,0, V_R,w)": counted, "V_R,0": True}
    )


def _flange(beam: Beams, sheet: Sheet, chosen: Ec2023, z: Column, fcd: Column) -> Flange:
    strength, cases = mean_tensile_strength(beam.fck_mpa, "f_ck")
    sheet.define("f_ct", strength, "MPa", ref="Table 5.1", cases=cases)
    clause = "8.2.5, within the limits of EN 1992-1-1:2004, 6.2.4"
    return Flange(clause, z, (chosen.nu * fcd, "ν·f_cd"), (0.7 * strength / chosen.gamma_c, "0.7·f_ct/γ_c"))


def _stress_block(beam: Beams, sheet: Sheet, chosen: Ec2023) -> bending.StressBlock:
    fcd = np.minimum(np.cbrt(40 / beam.fck_mpa), 1) * (chosen.k_tc / chosen.gamma_c) * beam.fck_mpa
    return bending.StressBlock(
        sheet.step("σ_u = f_cd", fcd, "MPa", ref="8.1.2"),
        sheet.step("λ_u = 0.8", constant(0.8, beam.size), ref="8.1.2"),
        constant(0.0035, beam.size),
        sheet.step("f_yd = f_y/γ_s", beam.given_or_default("fy_mpa") / chosen.gamma_s, "MPa", ref="5.2.4"),
        tendon_strength=(beam.proof_stress / chosen.gamma_s, "f_py/γ_s"),
    )


def _fibre_strength(beam: Beams, sheet: Sheet, settings: Settings) -> tuple[Mask, residual.Residual]:
    """f_Ftu,ef = κ_O·0.33·fR3, with κ_G = 1; zero where Annex L does not apply."""
    tested = residual.is_given(beam, 1) & residual.is_given(beam, 3)
    sheet.warn(
        beam.has_fibres & ~tested, "fibres_ignored", "Annex L needs fR1 and fR3, so the fibres are ignored."
    )
    fr1, fr3 = (residual.read(beam, sheet, settings, index, where=tested) for index in (1, 3))
    counted = tested & (
        fr1.characteristic >= 0.5 * 0.7 * concrete.tensile_strength(beam.fck_mpa + FCM_MINUS_FCK_MPA)
    )
    sheet.warn(
        tested & ~counted, "fibres_ignored", "fR1k is below half of fctk,0.05, so Annex L ignores the fibres."
    )
    sheet.warn(
        counted & (beam.axial_n < 0),
        "fibres_ignored",
        "The fibres are ignored: it is not confirmed that Annex L counts them under the tension n_ed_kn.",
    )
    counted &= beam.axial_n >= 0
    sheet.unconfirmed(counted, ANNEX_L)
    factor = settings.ec2_2023.kappa_o * 0.33
    return counted, residual.Residual(
        *(np.where(counted, factor * fr, 0) for fr in (fr3.mean, fr3.characteristic))
    )


MODEL = Model(
    ModelInfo(
        id="ec2_2023",
        version=2,
        kind="code",
        title="Eurocode 2, second generation, with Annex L for steel fibres",
        source="EN 1992-1-1:2023, clause 8.2, Table 12.1 and Annex L.",
        inputs=[
            *actions.INPUTS,
            "fy_mpa",
            "aggregate_mm",
            "z_mm",
            *stirrups.INPUTS,
            *residual.inputs(1, 3),
            *prestress.INPUTS,
        ],
        tested_range=scope.describe(STRENGTH, STIRRUP_STRENGTH, AGGREGATE, residual.RANGE, prestress.RANGE),
        verification=[
            ClauseVerification(clause="8.2.2, 8.2.3 and Table 12.1", level="independent_implementation"),
            ClauseVerification(clause=ANNEX_L, level="unconfirmed"),
            ClauseVerification(clause=EXEMPTIONS, level="unconfirmed"),
        ],
    ),
    capacity,
)
