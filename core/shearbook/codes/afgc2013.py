"""The AFGC recommendations (2013) for reinforced ultra-high performance fibre concrete."""

from dataclasses import replace
from functools import partial

import numpy as np

from shearbook.arrays import Column, first_known, known
from shearbook.beam.columns import Beams
from shearbook.codes import ec2_2004
from shearbook.codes.clauses import residual, scope, stirrups, web
from shearbook.codes.clauses.bases import Basis, Resistance, on_each_basis, summed
from shearbook.codes.clauses.longitudinal import Chord
from shearbook.codes.clauses.routes import Route, shifted_by_depth
from shearbook.codes.clauses.rules import Rules
from shearbook.materials import tension
from shearbook.mechanics import bending
from shearbook.mechanics.roots import crossing
from shearbook.settings import Settings
from shearbook.sheet import Sheet
from shearbook.sheet.checks import Finding
from shearbook.sheet.model import Capacity, ClauseVerification, Model, ModelInfo

STRENGTH, STIRRUP_STRENGTH = scope.strength_range(150, 250), scope.stirrup_strength_range(150, 600)
WHOLE = "all of the AFGC recommendations, whose text was not at hand"
CRACK_WIDTH_MM = 0.3
FACTORS = {
    "α_cc": "alpha_cc",
    "γ_c": "gamma_c",
    "γ_s": "gamma_s",
    "γ_cf": "gamma_cf",
    "γ_cf·γ_E": "gamma_cf_gamma_e",
}
FLATTEST = np.sqrt(3)  # cot 30°


def capacity(beam: Beams, sheet: Sheet, settings: Settings) -> Capacity:
    chosen = settings.afgc2013
    scope.flag(beam, sheet, STRENGTH, STIRRUP_STRENGTH)
    sheet.unconfirmed(True, WHOLE)
    sheet.not_applicable(
        beam.axial_n < 0, "axial_tension", "No rule for the tension n_ed_kn could be confirmed."
    )
    fibre_stress = residual.from_mean(sheet, settings, _mean_fibre_stress(beam, sheet))
    stirrups.yield_strength(beam, sheet)
    z, ones = web.lever_arm(beam, sheet, ref="V_Rd,f", most=0.9), np.ones(beam.size)
    sheet.define("K", chosen.orientation, ref="setting afgc2013.orientation")
    limits = stirrups.eurocode_spacing_limits(beam, sheet, ref="EN 1992-1-1:2004, 9.2.2")

    def resistance(basis: Basis, sheet: Sheet) -> Resistance:
        basis.define(sheet, chosen, "afgc2013", FACTORS)
        k = 1 + 3 * np.minimum(beam.axial_stress / basis.fc, 0.4)
        sheet.step("k = 1 + 3·min(N_Ed/(A_c·f_c), 0.4)", k, ref="V_Rd,c")
        concrete = (
            0.21 * k * np.sqrt(basis.fc) * beam.b_mm * beam.d_mm / basis.factor(chosen.gamma_cf_gamma_e)
        )
        stress = fibre_stress.on(basis) / (chosen.orientation * basis.factor(chosen.gamma_cf))
        line = f"σ_Rd,f = {'k_char·' * (basis.name != 'mean')}σ_f/(K·γ_cf)"
        fibres = sheet.step(line, stress, "MPa", ref="V_Rd,f") * beam.b_mm * z
        strut = 2.3 * basis.factor(chosen.alpha_cc / chosen.gamma_c) * basis.fc ** (2 / 3)
        fywd = stirrups.design_strength(beam, sheet, basis.factor(chosen.gamma_s))
        truss = stirrups.truss(beam, z, fywd, strut, ("z·f_ywd", "2.3·α_cc/γ_c·b·z·f_c^(2/3)"))

        def crushing(cot: Column) -> Column:
            return truss.struts / (cot if chosen.crushing_by_tan_theta else cot + 1 / cot)

        cot = crossing(
            lambda cot: concrete + fibres * cot + truss.yielding(cot), crushing, ones, FLATTEST * ones
        )
        sheet.step(
            "cot θ: V_Rd,c + V_Rd,f + V_Rd,s = V_Rd,max",
            cot,
            ref="the best from 30° to 45°",
            cases=lambda: {"1": cot == 1, "1/tan(30)": cot == FLATTEST},
        )
        parts = {
            "concrete": sheet.force(
                "V_Rd,c = 0.21·k·√f_c·b·d/{γ_cf·γ_E}", concrete, ref="the concrete's term"
            ),
            "fibres": sheet.force("V_Rd,f = b·z·σ_Rd,f·cot θ", fibres * cot, ref="the fibres' term"),
            "stirrups": truss.yielding_step(sheet, "V_Rd,s", cot, ref="the truss"),
        }
        angle = "cot θ" if chosen.crushing_by_tan_theta else "(cot θ + 1/cot θ)"
        line = f"V_Rd,max = {truss.written[1]}/{angle}"
        found = summed(parts, sheet.force(line, crushing(cot), ref="web crushing"), {"cot_theta": cot})

        def checks(sheet: Sheet) -> list[Finding]:
            bare = np.minimum(concrete + parts["fibres"], found.total)
            beside = (concrete + fibres, "V_Rd,c − b·z·σ_Rd,f")
            routes = [Route(beam.has_stirrups, found.total, truss, (cot, "cot θ"), beside, is_shared=True)]
            fcd = chosen.alpha_cc / chosen.gamma_c * beam.fck_mpa
            block = bending.eurocode_block(beam, sheet, fcd, chosen.gamma_s, "α_cc·f_ck/γ_c")
            exemptions = [(ones > 0, "The recommendations ask for none.")]
            chord = Chord((z, "z"), shifted_by_depth(beam, z), routes)
            return Rules(ec2_2004.BORROWED, limits, ones < 0, exemptions, bare, block, chord).check(
                beam, sheet
            )

        return replace(found, checks=checks)

    return on_each_basis(
        beam, sheet, resistance, limits, lambda: {"min(V_Rd,c + V_Rd,f + V_Rd,s, V_Rd,max)": True}
    )


def _mean_fibre_stress(beam: Beams, sheet: Sheet) -> Column:
    from_curve = tension.of_each_curve(beam, partial(tension.mean_stress, crack_width=CRACK_WIDTH_MM))
    stress = first_known(beam.fibre_stress_mpa, from_curve)
    sheet.not_applicable(
        np.isnan(stress),
        "missing_fibre_stress",
        f"The code needs fibre_stress_mpa, or a tension_curve from 0 to at least {CRACK_WIDTH_MM} mm.",
    )
    sheet.assume(
        True,
        "assumed_crack_width",
        f"The fibre stress is the mean over crack widths up to {CRACK_WIDTH_MM} mm.",
    )
    line = f"σ_f: σ_f = mean of σ over widths to {CRACK_WIDTH_MM} mm"
    return sheet.step(
        line,
        stress,
        "MPa",
        ref="the fibre concrete in tension",
        cases=lambda: {"f_f,m": known(beam.fibre_stress_mpa)},
    )


MODEL = Model(
    ModelInfo(
        id="afgc2013",
        version=2,
        kind="code",
        title="AFGC recommendations, for ultra-high performance fibre concrete",
        source="AFGC (2013). Ultra high performance fibre-reinforced concretes: recommendations.",
        inputs=["n_ed_kn", "z_mm", "fibre_stress_mpa", "tension_curve", *stirrups.INPUTS],
        tested_range=scope.describe(STRENGTH, STIRRUP_STRENGTH, "no axial tension"),
        verification=[ClauseVerification(clause=WHOLE, level="unconfirmed")],
    ),
    capacity,
)
