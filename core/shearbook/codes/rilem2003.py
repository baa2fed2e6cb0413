"""RILEM TC 162-TDF (2003), the σ-ε design method. A flange adds nothing."""

from dataclasses import replace

import numpy as np

from shearbook.beam.columns import Beams
from shearbook.codes import ec2_2004
from shearbook.codes.clauses import residual, scope, stirrups, web
from shearbook.codes.clauses.bases import Basis, Resistance, on_each_basis, summed
from shearbook.codes.clauses.longitudinal import Chord
from shearbook.codes.clauses.routes import Route, shifted_by_depth
from shearbook.codes.clauses.rules import Rules, by_member_type
from shearbook.mechanics import bending
from shearbook.settings import Settings
from shearbook.sheet import Sheet
from shearbook.sheet.checks import Finding
from shearbook.sheet.model import Capacity, ClauseVerification, Model, ModelInfo

STRENGTH, STIRRUP_STRENGTH = scope.strength_range(12, 50), scope.stirrup_strength_range(150, 600)
WHOLE = "all of RILEM TC 162-TDF, whose text was not at hand"


def capacity(beam: Beams, sheet: Sheet, settings: Settings) -> Capacity:
    chosen = settings.rilem2003
    scope.flag(beam, sheet, STRENGTH, STIRRUP_STRENGTH)
    sheet.unconfirmed(True, WHOLE)
    fr4 = residual.read(beam, sheet, settings, 4)
    least = 0.08 * np.sqrt(beam.fck_mpa) / stirrups.yield_strength(beam, sheet)
    enough = stirrups.has_minimum(
        beam, sheet, least, ref="EN 1992-1-1:2004, Eq. 9.5N", formula="0.08·√f_ck/f_yw"
    )
    counted = enough & stirrups.is_anchored(beam, sheet)
    k, rho = ec2_2004.size_factor(beam, sheet), ec2_2004.steel_ratio(beam, sheet, ref="V_cd")
    z, cot = web.lever_arm(beam, sheet, ref="V_wd", most=0.9), np.ones(beam.size)
    sheet.define("cot θ", 1, ref="constant: struts at 45°")
    spacings = stirrups.eurocode_spacing_limits(beam, sheet, ref="EN 1992-1-1:2004, 9.2.2")
    limits = {"min_rho_w_pct": 100 * least, **spacings}

    def resistance(basis: Basis, sheet: Sheet) -> Resistance:
        """The method's two factors of 0.12 are each read as 0.18/γ_c."""
        basis.define(sheet, chosen, "rilem2003", {"γ_c": "gamma_c", "γ_s": "gamma_s"})
        gamma_c = basis.factor(chosen.gamma_c)
        fcd = sheet.step("f_cd = f_c/γ_c", basis.fc / gamma_c, "MPa", ref="V_Rd2")
        stress = 0.18 / gamma_c * k * np.cbrt(100 * rho * basis.fc)
        sheet.step("v_c = 0.18/γ_c·k·∛(100·ρ_l·f_c)", stress, "MPa", ref="V_cd")
        tau = 0.18 / gamma_c * fr4.on(basis)
        sheet.step(f"τ_fd = 0.18/γ_c·{residual.symbol(4, basis)}", tau, "MPa", ref="V_fd")
        nu = sheet.step("ν = max(0.7 − f_c/200, 0.5)", np.maximum(0.7 - basis.fc / 200, 0.5), ref="V_Rd2")
        fywd = stirrups.design_strength(beam, sheet, basis.factor(chosen.gamma_s))
        truss = stirrups.truss(beam, z, fywd, nu * basis.fc / gamma_c, ("z·f_ywd", "b·z·ν·f_cd"))
        concrete = ec2_2004.with_axial_force(beam, sheet, stress, fcd)
        parts = {
            "concrete": sheet.force(f"V_cd = {ec2_2004.axial_formula(beam, 'v_c')}", concrete, ref="V_Rd3"),
            "fibres": sheet.force(
                "V_fd = 0.7·k·τ_fd·b·d", 0.7 * k * tau * beam.b_mm * beam.d_mm, ref="V_Rd3, with k_f = 1"
            ),
            "stirrups": counted * truss.yielding_step(sheet.only(counted), "V_wd", cot, ref="V_Rd3"),
        }
        sheet.force("V_wd = 0", parts["stirrups"], ref="without minimum stirrups", where=~counted)
        found = summed(parts, truss.crushing_step(sheet, "V_Rd2", cot, ref="web crushing"))

        def checks(sheet: Sheet) -> list[Finding]:
            bare = np.minimum(concrete + parts["fibres"], truss.struts / 2)
            block = bending.eurocode_block(beam, sheet, fcd, chosen.gamma_s, "f_cd")
            routes = [Route(counted, found.total, truss, (cot, "1"), is_fixed=True, is_shared=True)]
            chord, exemptions = Chord((z, "z"), shifted_by_depth(beam, z), routes), by_member_type(beam, bare)
            return Rules(ec2_2004.BORROWED, limits, enough, exemptions, bare, block, chord).check(beam, sheet)

        return replace(found, checks=checks)

    return on_each_basis(beam, sheet, resistance, limits, lambda: {"min(V_cd + V_fd + V_wd, V_Rd2)": True})


MODEL = Model(
    ModelInfo(
        id="rilem2003",
        version=2,
        kind="code",
        title="RILEM TC 162-TDF, for steel-fibre concrete",
        source="RILEM TC 162-TDF (2003), the σ-ε design method.",
        inputs=["n_ed_kn", "z_mm", *residual.inputs(4), *stirrups.INPUTS],
        tested_range=scope.describe(STRENGTH, STIRRUP_STRENGTH, residual.RANGE),
        verification=[ClauseVerification(clause=WHOLE, level="unconfirmed")],
    ),
    capacity,
)
