"""AS 3600:2018 with Amendment 2, clause 8.2, by the general method. The code's f'c is fck."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from shearbook.arrays import Column, Mask, constant, known
from shearbook.beam.columns import Beams
from shearbook.codes.clauses import (
    actions,
    general_method,
    general_torsion,
    prestress,
    scope,
    stirrups,
    torsion,
)
from shearbook.codes.clauses.bases import Basis, Resistance, on_each_basis, summed
from shearbook.codes.clauses.general_method import Section, Shares
from shearbook.codes.clauses.general_torsion import ANGLE, MARK
from shearbook.codes.clauses.longitudinal import Chord
from shearbook.codes.clauses.rules import Clauses, Rules
from shearbook.mechanics import bending
from shearbook.settings import As3600, Settings
from shearbook.sheet import Sheet
from shearbook.sheet.checks import Finding
from shearbook.sheet.model import Capacity, ClauseVerification, Model, ModelInfo
from shearbook.sheet.steps import Cases, Term

STRENGTH, STIRRUP_STRENGTH = scope.strength_range(20, 120), scope.stirrup_strength_range(250, 500)
CLAUSES = Clauses(
    minimum="8.2.1.6 and 8.2.1.7",
    along="8.3.2.2",
    across="8.3.2.2",
    tension_bars="8.2.7 and 8.2.8",
    bending="8.1.3 and Table 2.2.2",
)
TORSION_CLAUSES = torsion.TorsionClauses("8.2.3.4", "8.2.5.5 and 8.2.5.6", "8.2.7 and 8.2.8", "8.3.3")
GENERAL = "8.2.4.2"
PHI_TENSION = 0.85  # Table 2.2.2, for bars of Class N
GAMMA_P = (0.9, "0.9·"), (1.15, "1.15·")
DUCTS = {"ungrouted": 1.2, "grouted_metal": 0.5, "grouted_plastic": 0.8, "grouted_thin_plastic": 0.8}
PRESTRESS = "γ_p, f_po, the tendons' stress in bending, and the allowance for ducts"


def capacity(beam: Beams, sheet: Sheet, settings: Settings) -> Capacity:
    chosen = settings.as3600_2018
    scope.flag(beam, sheet, STRENGTH, STIRRUP_STRENGTH)
    sheet.warn(
        beam.has_fibres, "fibres_ignored", "The fibres are ignored: clause 16.4.4 could not be confirmed."
    )
    loading = actions.read_actions(beam, sheet)
    least = 0.08 * np.sqrt(beam.fck_mpa) / (stirrups.yield_strength(beam, sheet) * beam.stirrup_sine)
    has_minimum = stirrups.has_minimum(
        beam, sheet, least, ref="8.2.1.7", required=False, formula="0.08·√f_ck/(f_yw·sin α)"
    )
    sheet.assume(has_minimum, "assumed_class_n", "The fitments are taken to be of ductility Class N.")
    sheet.unconfirmed(beam.has_tendons | beam.has_ducts, PRESTRESS)
    web = general_method.read_web(beam, sheet, DUCTS, ("8.2.1.9", "8.2.1.5", GENERAL))
    sheet.input("aggregate_mm", where=~has_minimum)

    def resistance(basis: Basis, sheet: Sheet) -> Resistance:
        basis.define(sheet, chosen, "as3600_2018", {"φ_N": "phi", "φ_brittle": "phi_brittle"})
        factors = GAMMA_P if basis.name == "design" else general_method.UNFACTORED
        member = Member(Section(beam, basis, web, factors, GENERAL), chosen, least, has_minimum)
        member.write_factors(sheet)
        return loading.resistance(basis, sheet, member.resistance, by_strain=member.of_the_web)

    details = {"min_rho_w_pct": 100 * least}
    return on_each_basis(
        beam, sheet, resistance, details, lambda: {"min(φ·(V_uc + V_us), {φ·V_u,max})": True}
    )


@dataclass(frozen=True)
class Member:
    section: Section
    chosen: As3600
    least: Column  # ρ_w,min
    has_minimum: Mask

    @property
    def beam(self) -> Beams:
        return self.section.beam

    @property
    def brittle(self) -> float:
        return self.section.basis.factor(self.chosen.phi_brittle)

    @cached_property
    def phi(self) -> Column:
        return np.where(self.has_minimum, self.section.basis.factor(self.chosen.phi), self.brittle)

    @cached_property
    def k_dg(self) -> Column:
        by_aggregate = np.maximum(32 / (16 + self.beam.given_or_default("aggregate_mm")), 0.8)
        return np.where(self.section.basis.fc > 65, 2, by_aggregate)

    @cached_property
    def bare_size(self) -> Column:
        return 1300 / (1000 + self.k_dg * self.section.web.dv)

    @cached_property
    def size(self) -> Column:
        return np.where(self.has_minimum, 1, self.bare_size)

    @cached_property
    def concrete_unit(self) -> Column:
        """V_uc over k_v."""
        web = self.section.web
        return web.width[0] * web.dv * np.minimum(np.sqrt(self.section.basis.fc), 8)

    @cached_property
    def truss(self) -> stirrups.Truss:
        (width, b), factor = self.section.web.width, self.chosen.crushing_factor
        fyw, struts = self.beam.given_or_default("fyw_mpa"), 0.55 * factor * self.section.basis.fc
        written = "d_v·f_yw", f"0.55·{factor:g}·f_c·{b}·d_v"
        return stirrups.truss(self.beam, self.section.web.dv, fyw, struts, written, width)

    def write_factors(self, sheet: Sheet) -> None:
        sheet.step(
            "k_dg = max(32/(16 + d_g), 0.8)",
            self.k_dg,
            ref=GENERAL,
            where=~self.has_minimum,
            cases=lambda: {"2": self.section.basis.fc > 65},
        )
        sheet.step("φ = φ_brittle", self.phi, ref="Table 2.2.2", cases=lambda: {"φ_N": self.has_minimum})

    def shares(self, strain: Column, sheet: Sheet) -> Shares:
        cot = general_method.strut_angle(sheet, strain, "θ_v", GENERAL)
        k_v = sheet.step(
            "k_v = 0.4/(1 + 1500·ε_x)·1300/(1000 + k_dg·d_v)",
            0.4 / (1 + 1500 * strain) * self.size,
            ref=GENERAL,
            cases=lambda: {"0.4/(1 + 1500·ε_x)": self.has_minimum},
        )
        line = f"V_uc = k_v·{self.section.web.width[1]}·d_v·min(√f_c, 8)"
        return Shares(cot, sheet.force(line, k_v * self.concrete_unit, ref="8.2.4.1"))

    def of_the_web(self, shear: Column, moment: Column, sheet: Sheet) -> Resistance:
        return self._shared(self.section.strain(shear, moment, sheet), sheet)[0]

    def _shared(self, strain: Column, sheet: Sheet) -> tuple[Resistance, Shares]:
        cot, concrete = shares = self.shares(strain, sheet)
        from_stirrups = self.truss.yielding_step(sheet, "V_us", cot, ref="8.2.5.2")
        crushing = self.brittle * self.truss.crushing_step(sheet, "V_u,max", cot, ref="8.2.3.3")
        sheet.force("φ·V_u,max = φ_brittle·V_u,max", crushing, ref="Table 2.2.2")
        parts = {"concrete": self.phi * concrete, "stirrups": self.phi * from_stirrups}
        found = summed(parts, crushing, {"cot_theta": cot, "epsilon_x": strain})
        return replace(found, tendons=self.section.tendons), shares

    def resistance(self, shear: Column, moment: Column, sheet: Sheet) -> Resistance:
        found, (cot, concrete) = self._shared(self.section.strain(shear, moment, sheet), sheet)
        phi, has_minimum = self.phi, self.has_minimum
        if self.section.basis.name != "design":
            return found

        beam, (force, v) = self.beam, self.section.demand(sheet)
        if beam.has_slope.any():
            reversed_force = GAMMA_P[1][0] * beam.tendon_shear_n - beam.shear_n
            message = "Times γ_p of 1.15, the tendons' vertical component overloads the web the other way."
            sheet.outside_range(reversed_force > found.total, "factored_tendons_reverse_shear", message)
        bare = np.where(has_minimum, self.brittle * self.bare_size, phi) * concrete
        light = np.clip((1000 - beam.h_mm) / 700, 0.5, 1) * bare
        is_light = (force <= light) & (beam.h_mm < 750)
        stirrups.require_minimum(sheet, ~has_minimum & ~is_light, ref="8.2.1.6")
        spacings = self._spacing_limits(sheet, force, Shares(cot, concrete))

        def checks(sheet: Sheet) -> list[Finding]:
            line = "V_light = min(max((1000 − h)/700, 0.5), 1)·φ·V_uc"
            sheet.force(line, light, ref="8.2.1.6", where=~has_minimum)
            exemptions = [(is_light, "The force is at most k_s·φ·V_uc, and the depth is below 750 mm.")]
            doubts = [(np.isnan(bare) & (beam.h_mm < 750), "It needs m_ed_knm, or a shear span.")]
            pull = np.minimum((force + phi * concrete) / 2, force) * cot, f"min(({v} + φ·V_uc)/2, {v})·cot θ"
            chord = Chord(self.section.web.to_bars, pull, factor=PHI_TENSION)
            limits, block = {"min_rho_w_pct": 100 * self.least, **spacings}, _stress_block(beam, sheet)
            rules = Rules(CLAUSES, limits, has_minimum, exemptions, bare, block, chord, doubts, shear=force)
            if beam.has_torque.any():
                rules = replace(
                    rules, torsion=self._torsion(sheet, (shear, moment), (force, v), cot, block.fy)
                )
            return rules.check(beam, sheet)

        return replace(found, details={**found.details, **spacings}, checks=checks)

    def _spacing_limits(self, sheet: Sheet, force: Column, shares: Shares) -> dict[str, Column]:
        beam, h, web = self.beam, self.beam.h_mm, self.section.web
        of_minimum = 0.08 * np.sqrt(beam.fck_mpa) * web.width[0] * web.dv * shares.cot
        with_minimum = sheet.force(
            f"φ·V_u,min = φ·(V_uc + 0.08·√f_ck·{web.width[1]}·d_v·cot θ)",
            self.phi * (shares.concrete + of_minimum),
            ref="8.3.2.2",
            where=self.has_minimum,
        )
        is_light = known(force) & ~(force > with_minimum)
        along = np.where(is_light, np.minimum(0.75 * h, 500), np.minimum(0.5 * h, 300))
        formulas: tuple[Cases, Cases] = (
            lambda: {"min(0.75·h, 500)": is_light, "min(0.5·h, 300)": True},
            lambda: {"min(h, 600)": True},
        )
        return stirrups.spacing_limits(
            beam, sheet, along, np.minimum(h, 600), ref="8.3.2.2", formulas=formulas
        )

    def _torsion(
        self, sheet: Sheet, at: tuple[Column, Column], demand: Term, cot: Column, fy: Column
    ) -> torsion.Torsion:
        beam, section, fyw = self.beam, self.section, self.beam.given_or_default("fyw_mpa")
        strength, share = (0.33 * np.sqrt(beam.fck_mpa), "0.33·√f_c"), (0.25 * self.phi, "0.25·φ")
        cage, force = torsion.cage(beam, sheet), (beam.prestress_n, "P")
        hoop = general_torsion.read_hoop(beam, sheet, cage, strength, force, share, ref="8.2.1.2")
        twisted = general_torsion.twisted_shares(section, hoop, at, self.shares, sheet)
        per_area = 2 * 0.85 * hoop.area * fyw * twisted.cot
        sheet.moment(
            f"T_us = 2·A_o·{{A_sw/s}}/n_w·f_yw·{ANGLE}",
            per_area * beam.asw_per_mm / beam.given_or_default("stirrup_legs"),
            ref="8.2.5.6: with no shear",
            where=beam.has_torque & (beam.given_or_default("stirrup_legs") > 1),
        )
        # Up to 45° the struts gain from the torque's strain, so the worse angle counts.
        turn = np.maximum(cot + 1 / cot, twisted.cot + 1 / twisted.cot)
        factor, turns = self.chosen.crushing_factor, f"max(cot θ + 1/cot θ, {ANGLE} + 1/{ANGLE})"
        crushing = self.brittle * 0.55 * factor * beam.fck_mpa / turn
        return general_torsion.SpaceTruss(
            TORSION_CLAUSES,
            section,
            hoop,
            demand,
            twisted.cot,
            concrete=(self.phi * twisted.concrete, f"φ·V_uc,{MARK}"),
            stirrup_strength=(self.phi * fyw, "φ·f_yw"),
            crushing=(crushing, f"φ_brittle·0.55·{factor:g}·f_c/{turns}"),
            added_pull=(0.5 * 0.92 * hoop.round_the_hoop[0] * cot, "0.5·q_T·0.92·p_h·cot θ"),
            bar_strength=(PHI_TENSION * fy, f"{PHI_TENSION}·f_yd"),
            spacing=(np.minimum(0.12 * hoop.perimeter, 300), "0.12·p_h, 300"),
            least_per_leg=(0.25 * hoop.cracking / per_area, f"0.25·T_cr/(2·A_o·f_yw·{ANGLE})"),
        ).torsion(sheet)


def _stress_block(beam: Beams, sheet: Sheet) -> bending.StressBlock:
    fc, fy = beam.fck_mpa, np.minimum(beam.given_or_default("fy_mpa"), 600)
    stress, depth_factor = np.maximum(0.85 - 0.0015 * fc, 0.67) * fc, np.maximum(0.97 - 0.0025 * fc, 0.67)
    sheet.step("σ_u = max(0.85 − 0.0015·f_ck, 0.67)·f_ck", stress, "MPa", ref="8.1.3")
    sheet.step("λ_u = max(0.97 − 0.0025·f_ck, 0.67)", depth_factor, ref="8.1.3")
    sheet.step("f_yd = min(f_y, 600)", fy, "MPa", ref="3.2.1")
    block = bending.StressBlock(stress, depth_factor, constant(0.003, beam.size), fy)
    steel, of_steel = beam.as_mm2 * fy, "A_s·f_yd"
    if beam.has_tendons.any():
        steel, of_steel = steel + beam.tendon_area * beam.proof_stress, "F_y"
        line, with_tendons = "F_y = A_s·f_yd", "A_s·f_yd + A_p·f_py"
        sheet.force(line, steel, ref="the steel at yield", cases=lambda: {with_tendons: beam.has_tendons})
    k_uo, balanced = _pure_and_balanced(beam, sheet, block, (steel, of_steel))
    unloaded = np.clip(1.24 - 13 * k_uo / 12, 0.65, 0.85)
    sheet.step("φ_0 = min(max(1.24 − 13·k_uo/12, 0.65), 0.85)", unloaded, ref="Table 2.2.2")

    def reduction(_: Column, axial: Column | float, sheet: Sheet) -> Column:
        """From pure bending to 0.6 at the balanced load, or to 0.85 in pure tension."""
        squashed, stretched = np.where(axial < balanced, axial / balanced, 1), np.minimum(-axial / steel, 1)
        stretched = np.where(beam.axial_n < 0, stretched, 0)
        shift = np.where(beam.axial_n > 0, (0.6 - unloaded) * squashed, (PHI_TENSION - unloaded) * stretched)
        return sheet.step(
            "φ_b = φ_0",
            unloaded + shift,
            ref="Table 2.2.2",
            cases=lambda: {
                f"φ_0 + (0.85 − φ_0)·min(−N_n/({of_steel}), 1)": beam.axial_n < 0,
                "0.6": (beam.axial_n > 0) & (squashed == 1),
                "φ_0 − (φ_0 − 0.6)·N_n/N_ub": beam.axial_n > 0,
            },
        )

    return replace(block, reduction=reduction)


def _pure_and_balanced(
    beam: Beams, sheet: Sheet, block: bending.StressBlock, steel: Term
) -> tuple[Column, Column]:
    """k_uo and N_ub, with all the steel at yield."""
    (force, f), stress, depth = steel, block.stress, block.depth_factor * beam.d_mm
    balanced_depth = depth * 0.003 / (0.003 + block.fy / beam.given_or_default("es_mpa"))
    k_uo, balanced = force / (stress * beam.b_mm * depth), stress * beam.b_mm * balanced_depth - force
    has_flange, at_balance = beam.has_flanges, "λ_u·d·0.003/(0.003 + f_yd/E_s)"
    if has_flange.any():
        flange = beam.section.compressed
        within, below = (
            force / (stress * (beam.b_mm + flange.width)),
            (force / stress - flange.area) / beam.b_mm,
        )
        k_uo = np.where(has_flange, np.maximum(within, below) / depth, k_uo)
        balanced = balanced + stress * flange.width * np.minimum(balanced_depth, flange.depth)
    flanged = f"max({f}/(σ_u·(b + b_oc)), ({f}/σ_u − b_oc·h_fc)/b)/(λ_u·d)"
    sheet.step(f"k_uo = {f}/(λ_u·σ_u·b·d)", k_uo, ref="in pure bending", cases=lambda: {flanged: has_flange})
    sheet.force(
        f"N_ub = λ_u·σ_u·b·d·0.003/(0.003 + f_yd/E_s) − {f}",
        balanced,
        ref="10.6.2.5",
        where=beam.axial_n > 0,
        cases=lambda: {f"σ_u·(b·{at_balance} + b_oc·min({at_balance}, h_fc)) − {f}": has_flange},
    )
    return k_uo, balanced


MODEL = Model(
    ModelInfo(
        id="as3600_2018",
        version=2,
        kind="code",
        title="AS 3600:2018, general method",
        source="AS 3600:2018 with Amendment 2, clauses 8.2 and 8.3.2.",
        inputs=[
            *(*actions.INPUTS, "es_mpa", "aggregate_mm", "z_mm"),
            *(*stirrups.INPUTS, *torsion.INPUTS, *prestress.INPUTS),
        ],
        tested_range=scope.describe(STRENGTH, STIRRUP_STRENGTH, *actions.RANGE, prestress.RANGE),
        verification=[
            ClauseVerification(clause="8.2 and 8.3.2.2", level="independent_implementation"),
            ClauseVerification(clause=PRESTRESS, level="unconfirmed"),
        ],
    ),
    capacity,
)
