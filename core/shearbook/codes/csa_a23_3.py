"""CSA A23.3, clause 11.3, by the general method. The code's f'c is fck."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from shearbook.arrays import Column, Mask, constant, first_known, known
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
from shearbook.codes.clauses.fit import Gap
from shearbook.codes.clauses.general_method import Section, Shares
from shearbook.codes.clauses.longitudinal import Chord
from shearbook.codes.clauses.routes import Route
from shearbook.codes.clauses.rules import Clauses, Rules
from shearbook.materials import fibres
from shearbook.mechanics import bending
from shearbook.settings import Csa, Settings
from shearbook.sheet import Sheet
from shearbook.sheet.checks import Finding
from shearbook.sheet.model import Capacity, ClauseVerification, Model, ModelInfo
from shearbook.sheet.steps import Cases, Term

STRENGTH, STIRRUP_STRENGTH = scope.strength_range(20, 80), scope.stirrup_strength_range(300, 500)
FACTORS = {"φ_c": "phi_c", "φ_s": "phi_s", "φ_p": "phi_p"}
CLAUSES = Clauses(
    minimum="11.2.8",
    along="11.3.8",
    across="AS 3600:2018, 8.3.2.2, in place of the code's own",
    tension_bars="11.3.9",
    bending="10.1",
    fit="CSA A23.1, 6.6.5.2",
)
TORSION_CLAUSES = torsion.TorsionClauses("11.3.10.4", "11.3.10.1 and 11.3.10.3", "11.3.10.6", "11.3.8.3")
GENERAL = "11.3.6.4"
GAP = Gap(lambda aggregate: np.maximum(1.4 * aggregate, 30), "1.4·d_g, 30", diameters=1.4)
DUCTS = {"ungrouted": 1.0, "grouted_metal": 0.5, "grouted_plastic": 0.5, "grouted_thin_plastic": 0.5}
DEEPEST_BARE_MM, GREATEST_FY_MPA = 750, 500
TORSION = "the formulas for torsion"
PRESTRESS = "φ_p, f_po, the tendons' stress in bending, and the allowance for ducts"
LEGS = "the greatest distance between the stirrups' legs"
NO_CAP = (
    "The bars suffice only if m_max_knm caps their force, which is taken to need a point load or a support. "
    "At a support, give m_ed_knm and m_max_knm as negative."
)


def capacity(beam: Beams, sheet: Sheet, settings: Settings) -> Capacity:
    chosen = settings.csa_a23_3
    scope.flag(beam, sheet, STRENGTH, STIRRUP_STRENGTH)
    fibres.ignore(beam, sheet)
    loading = actions.read_actions(beam, sheet)
    least = 0.06 * np.sqrt(beam.fck_mpa) / (stirrups.yield_strength(beam, sheet) * beam.stirrup_sine)
    has_minimum = stirrups.has_minimum(
        beam, sheet, least, ref="11.2.8.2", required=False, formula="0.06·√f_ck/(f_yw·sin α)"
    )
    sheet.input("aggregate_mm", where=~has_minimum)
    sheet.define("λ", chosen.lightweight, ref="setting csa_a23_3.lightweight")
    sheet.unconfirmed(beam.has_tendons | beam.has_ducts, PRESTRESS)
    web = general_method.read_web(beam, sheet, DUCTS, ("2.3", "11.2.10", GENERAL))
    # Ahead of the bases, so that their φ_c is not taken for the corner bars' diameter.
    cage = torsion.cage(beam, sheet.only(known(beam.v_ed_kn))) if beam.has_torque.any() else None

    def resistance(basis: Basis, sheet: Sheet) -> Resistance:
        basis.define(sheet, chosen, "csa_a23_3", FACTORS)
        factors = ((chosen.phi_p, "φ_p·"), (1, "")) if basis.name == "design" else general_method.UNFACTORED
        member = Member(Section(beam, basis, web, factors, GENERAL), chosen, least, has_minimum, cage)
        member.write_crack_spacing(sheet)
        return loading.resistance(basis, sheet, member.resistance, by_strain=member.of_the_web)

    details = {"min_rho_w_pct": 100 * least}
    return on_each_basis(beam, sheet, resistance, details, lambda: {"min(V_c + V_s, V_r,max)": True})


@dataclass(frozen=True)
class Member:
    section: Section
    chosen: Csa
    least: Column  # ρ_w,min
    has_minimum: Mask
    cage: torsion.Cage | None  # where some beam has a torque

    @property
    def beam(self) -> Beams:
        return self.section.beam

    @cached_property
    def bare_spacing(self) -> Column:
        """s_ze without stirrups. From 60 to 70 MPa the crack comes to run through the aggregate."""
        rough = np.clip((70 - self.section.basis.fc) / 10, 0, 1)
        return (
            np.maximum(35 / (15 + rough * self.beam.given_or_default("aggregate_mm")), 0.85)
            * self.section.web.dv
        )

    @cached_property
    def crack_spacing(self) -> Column:
        return np.where(self.has_minimum, 300, self.bare_spacing)

    @cached_property
    def concrete_unit(self) -> Column:
        """V_c over β."""
        basis, web = self.section.basis, self.section.web
        factor = basis.factor(self.chosen.phi_c) * self.chosen.lightweight
        return factor * np.minimum(np.sqrt(basis.fc), 8) * web.width[0] * web.dv

    @cached_property
    def truss(self) -> stirrups.Truss:
        basis, (width, b) = self.section.basis, self.section.web.width
        fyw = basis.factor(self.chosen.phi_s) * self.beam.given_or_default("fyw_mpa")
        struts = 0.25 * basis.factor(self.chosen.phi_c) * basis.fc
        written = "d_v·φ_s·f_yw", f"0.25·φ_c·f_c·{b}·d_v"
        return stirrups.truss(self.beam, self.section.web.dv, fyw, struts, written, width)

    def write_crack_spacing(self, sheet: Sheet) -> None:
        fc = self.section.basis.fc
        sheet.step(
            "s_ze = max(35/(15 + d_g), 0.85)·d_v",
            self.crack_spacing,
            "mm",
            ref=f"11.3.6.3 and {GENERAL}",
            cases=lambda: {
                "300": self.has_minimum,
                "max(35/(15 + d_g·max(70 − f_c, 0)/10), 0.85)·d_v": fc > 60,
            },
        )

    def shares(self, strain: Column, sheet: Sheet) -> Shares:
        cot = general_method.strut_angle(sheet, strain, "θ", GENERAL)
        beta = 0.4 / (1 + 1500 * strain) * 1300 / (1000 + self.crack_spacing)
        sheet.step("β = 0.4/(1 + 1500·ε_x)·1300/(1000 + s_ze)", beta, ref=GENERAL)
        line = f"V_c = φ_c·λ·β·min(√f_c, 8)·{self.section.web.width[1]}·d_v"
        return Shares(cot, sheet.force(line, beta * self.concrete_unit, ref="11.3.4"))

    def of_the_web(self, shear: Column, moment: Column, sheet: Sheet) -> Resistance:
        return self._shared(self.section.strain(shear, moment, sheet), sheet)[0]

    def _shared(self, strain: Column, sheet: Sheet) -> tuple[Resistance, Shares]:
        truss = self.truss
        cot, concrete = shares = self.shares(strain, sheet)
        parts = {"concrete": concrete, "stirrups": truss.yielding_step(sheet, "V_s", cot, ref="11.3.5")}
        crushing = sheet.force(f"V_r,max = {truss.written[1]}", truss.struts, ref="11.3.3")
        found = summed(parts, crushing, {"cot_theta": cot, "epsilon_x": strain})
        return replace(found, tendons=self.section.tendons), shares

    def resistance(self, shear: Column, moment: Column, sheet: Sheet) -> Resistance:
        found, (cot, concrete) = self._shared(self.section.strain(shear, moment, sheet), sheet)
        truss = self.truss
        if self.section.basis.name != "design":
            return found

        beam, demand = self.beam, self.section.demand(sheet)
        bare = np.minimum(concrete * (1000 + self.crack_spacing) / (1000 + self.bare_spacing), truss.struts)
        is_light = (demand[0] <= bare) & (beam.h_mm <= DEEPEST_BARE_MM)
        stirrups.require_minimum(sheet, ~self.has_minimum & ~is_light, ref="11.2.8.1")
        spacings = self._spacing_limits(sheet, first_known(demand[0], found.total))

        def checks(sheet: Sheet) -> list[Finding]:
            block, twisted = self._stress_block(sheet), None
            if self.cage:
                twisted = self._torsion(sheet, self.cage, (shear, moment), demand, cot)
            chord = Chord(
                self.section.web.to_bars,
                (demand[0] * cot, f"{demand[1]}·cot θ"),
                [Stirrups(beam.has_stirrups, found.total, truss, (cot, "cot θ"), shear=demand)],
                cap_doubts=[(_is_in_uniform_span(beam), NO_CAP)],
                uncapped=twisted.counts if twisted else None,
            )
            exemptions = [
                (is_light, f"The force is at most V_c, and the depth at most {DEEPEST_BARE_MM} mm.")
            ]
            doubts = [
                (np.isnan(bare) & (beam.h_mm <= DEEPEST_BARE_MM), "It needs m_ed_knm, or a shear span.")
            ]
            limits = {"min_rho_w_pct": 100 * self.least, **spacings}
            rules = Rules(CLAUSES, limits, self.has_minimum, exemptions, bare, block, chord, doubts, GAP)
            return replace(rules, torsion=twisted, shear=demand[0]).check(beam, sheet)

        return replace(found, details={**found.details, **spacings}, checks=checks)

    def _spacing_limits(self, sheet: Sheet, force: Column) -> dict[str, Column]:
        """Without `v_ed_kn`, `force` is the resistance."""
        beam, web = self.beam, self.section.web
        line, half = (
            f"V_half = 0.125·λ·φ_c·f_c·{web.width[1]}·d_v",
            self.chosen.lightweight * self.truss.struts / 2,
        )
        is_light = force <= sheet.force(line, half, ref="11.3.8.3", where=beam.has_stirrups)
        usual = np.minimum(0.7 * web.dv, 600)
        if beam.has_stirrups.any():
            sheet.unconfirmed(beam.has_stirrups & (stirrups.leg_spacing(beam) > usual), LEGS)
        formulas: tuple[Cases, Cases] = (
            lambda: {"min(0.7·d_v, 600)": is_light, "min(0.35·d_v, 300)": True},
            lambda: {"min(h, 600)": True},
        )
        along, across = np.where(is_light, usual, usual / 2), np.minimum(beam.h_mm, 600)
        ref = "11.3.8 (across the web, AS 3600:2018)"
        return stirrups.spacing_limits(beam, sheet, along, across, ref=ref, formulas=formulas)

    @cached_property
    def bar_strength(self) -> Column:
        return self.chosen.phi_s * np.minimum(self.beam.given_or_default("fy_mpa"), GREATEST_FY_MPA)

    def _stress_block(self, sheet: Sheet) -> bending.StressBlock:
        beam, chosen, fc = self.beam, self.chosen, self.beam.fck_mpa
        stress = np.maximum(0.85 - 0.0015 * fc, 0.67) * chosen.phi_c * fc
        sheet.step("σ_u = max(0.85 − 0.0015·f_ck, 0.67)·φ_c·f_ck", stress, "MPa", ref="10.1.7")
        depth_factor = np.maximum(0.97 - 0.0025 * fc, 0.67)
        sheet.step("λ_u = max(0.97 − 0.0025·f_ck, 0.67)", depth_factor, ref="10.1.7")
        sheet.step(f"f_yd = φ_s·min(f_y, {GREATEST_FY_MPA})", self.bar_strength, "MPa", ref="8.4.3 and 8.5.1")
        return bending.StressBlock(
            stress,
            depth_factor,
            constant(0.0035, beam.size),
            self.bar_strength,
            tendon_strength=(chosen.phi_p * beam.proof_stress, "φ_p·f_py")
            if beam.has_tendons.any()
            else None,
            elastic_factors=(chosen.phi_s, chosen.phi_p),
        )

    def _torsion(
        self, sheet: Sheet, cage: torsion.Cage, at: tuple[Column, Column], demand: Term, cot: Column
    ) -> torsion.Torsion:
        beam, chosen, section, (shear, v) = self.beam, self.chosen, self.section, demand
        sheet.unconfirmed(beam.has_torque & known(beam.v_ed_kn), TORSION)
        strength = 0.38 * chosen.lightweight * chosen.phi_c * np.sqrt(beam.fck_mpa), "0.38·λ·φ_c·√f_c"
        locked, share = (chosen.phi_p * beam.prestress_n, "φ_p·P"), (constant(0.25, beam.size), "0.25")
        hoop = general_torsion.read_hoop(beam, sheet, cage, strength, locked, share, ref="11.2.9.1")
        twisted = general_torsion.twisted_shares(section, hoop, at, self.shares, sheet)

        # What the torque takes of the two outer legs is not there to relieve the bars.
        carried = self.truss.yielding(cot)
        left = np.minimum(np.maximum(carried - 2 * hoop.flow * section.web.dv, 0), shear)
        line, ref = f"V_s,l = min(max(V_s − 2·q_T·d_v, 0), {v})", "what the torque leaves of V_s"
        sheet.step(line, left / 1000, "kN", ref=ref, where=hoop.counts, digits=10)
        whole = np.hypot(shear - left / 2, 0.45 * hoop.round_the_hoop[0]) * cot
        line = f"ΔF_VT = √(({v} − V_s,l/2)^2 + (0.45·q_T·p_h)^2)·cot θ"
        sheet.force(line, whole, ref=TORSION_CLAUSES.bars, where=hoop.counts)
        alone, written = pull_on_bars(demand, carried, cot)
        return general_torsion.SpaceTruss(
            TORSION_CLAUSES,
            section,
            hoop,
            demand,
            twisted.cot,
            concrete=(twisted.concrete, f"V_c,{general_torsion.MARK}"),
            stirrup_strength=(chosen.phi_s * beam.given_or_default("fyw_mpa"), "φ_s·f_yw"),
            crushing=(0.25 * chosen.phi_c * beam.fck_mpa, "0.25·φ_c·f_c"),
            added_pull=(whole - alone, f"ΔF_VT − {written}"),
            bar_strength=(self.bar_strength, "f_yd"),
            spacing=(np.minimum(0.35 * section.web.dv, 300), "0.35·d_v, 300"),
        ).torsion(sheet)


def pull_on_bars(demand: Term, carried: Column, cot: Column) -> Term:
    """11.3.9.2, where the stirrups carry V_s."""
    shear, v = demand
    return (shear - np.minimum(carried, shear) / 2) * cot, f"({v} − min(V_s, {v})/2)·cot θ"


@dataclass(frozen=True, kw_only=True)
class Stirrups(Route):
    """The code's one route, whose angle the strain has fixed."""

    shear: Term

    def pull(self, beam: Beams, sheet: Sheet, ref: str) -> Column:
        force, written = pull_on_bars(self.shear, self.truss.yielding(self.best[0]), self.best[0])
        return sheet.force(f"ΔF_td = {written}", force, ref=ref)


def _is_in_uniform_span(beam: Beams) -> Mask:
    return beam.under_uniform_load & (beam.m_max_knm > 0) & ~(beam.m_ed_knm < 0)


MODEL = Model(
    ModelInfo(
        id="csa_a23_3",
        version=1,
        kind="code",
        title="CSA A23.3, general method",
        source="CSA A23.3, clauses 11.2 and 11.3.",
        inputs=[
            *(*actions.INPUTS, "es_mpa", "aggregate_mm", "z_mm"),
            *(*stirrups.INPUTS, *torsion.INPUTS, *prestress.INPUTS),
        ],
        tested_range=scope.describe(STRENGTH, STIRRUP_STRENGTH, *actions.RANGE, prestress.RANGE),
        verification=[
            ClauseVerification(clause="β, θ and the stress block", level="independent_implementation"),
            *(ClauseVerification(clause=one, level="unconfirmed") for one in (TORSION, PRESTRESS, LEGS)),
        ],
    ),
    capacity,
)
