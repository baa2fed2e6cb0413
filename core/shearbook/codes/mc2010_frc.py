"""fib Model Code 2010, clause 7.7.3.2: fibre concrete, by Eq. 7.7-5 and by the commentary."""

from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from shearbook.arrays import Column, Mask
from shearbook.beam.columns import FCM_MINUS_FCK_MPA, Beams
from shearbook.codes import ec2_2004, mc2010
from shearbook.codes.clauses import actions, prestress, residual, scope, stirrups
from shearbook.codes.clauses.bases import Basis, Resistance, on_each_basis, summed
from shearbook.codes.clauses.routes import Route
from shearbook.codes.mc2010_member import SIZE, Member, cotangent
from shearbook.materials import concrete, tension
from shearbook.mechanics.roots import crossing
from shearbook.settings import Settings
from shearbook.sheet import Range, Rows, Sheet
from shearbook.sheet.checks import Finding
from shearbook.sheet.model import Capacity, ClauseVerification, Model, ModelInfo

ULTIMATE_WIDTH_MM, WIDEST_MM = 1.5, 2.5
WITH_STIRRUPS = "the sum of Eq. 7.7-5 and stirrups"
COMMENTARY = "the commentary's compression field for fibre concrete"
LOWEST_CLASS = Range("fibre_class_range", "fR1k", 1, unit="MPa")
DUCTILITY = "fR3k above half of fR1k"


@dataclass(frozen=True)
class Mix:
    fr1: residual.Residual
    fr3: residual.Residual

    def stress(self, basis: Basis, width: Column | float) -> Column:
        return tension.model_code_stress(self.fr1.on(basis), self.fr3.on(basis), width)

    def stress_step(self, basis: Basis, sheet: Sheet, width: Column | float, symbol: str) -> Column:
        law = _linear_law(residual.symbol(1, basis), residual.symbol(3, basis), symbol)
        return sheet.step(f"f_Ftu = {law}", self.stress(basis, width), "MPa", ref="Eq. 5.6-6")


def _linear_law(fr1: str, fr3: str, width: str) -> str:
    return f"max(0.45·{fr1} − {width}/2.5·(0.45·{fr1} − 0.5·{fr3} + 0.2·{fr1}), 0)"


def _read(beam: Beams, sheet: Sheet, settings: Settings) -> tuple[Mix, Mask, dict[str, Column]]:
    fr1, fr3 = (residual.read(beam, sheet, settings, index) for index in (1, 3))
    sheet.outside_range(
        (fr3.characteristic <= 0.5 * fr1.characteristic) & (fr1.characteristic > 0),
        "brittle_fibre_concrete",
        f"Eq. 5.6-3 lets fibres replace reinforcement only with {DUCTILITY}.",
    )
    sheet.within(LOWEST_CLASS, fr1.characteristic, where=fr3.characteristic > 0)
    stress = tension.model_code_stress(fr1.characteristic, fr3.characteristic, ULTIMATE_WIDTH_MM)
    line = f"f_Ftuk = {_linear_law('f_R1k', 'f_R3k', str(ULTIMATE_WIDTH_MM))}"
    sheet.step(line, stress, "MPa", ref="Eq. 5.6-6")
    return Mix(fr1, fr3), *mc2010.detailing(beam, sheet, stress)


def capacity(beam: Beams, sheet: Sheet, settings: Settings) -> Capacity:
    chosen = settings.mc2010
    mix, counted, details = _read(beam, sheet, settings)
    sheet.unconfirmed(counted, WITH_STIRRUPS)
    k = ec2_2004.size_factor(beam, sheet)
    rho = ec2_2004.steel_ratio(
        beam, sheet, ref="Eq. 7.7-5", most=0.02 if chosen.frc_cap_steel_ratio else np.inf
    )
    sheet.assume(
        True,
        "assumed_tensile_strength",
        "f_ct is from Eq. 5.1-3, or fct_mpa if that is higher and so gives less.",
    )
    flattest = cotangent(np.full(beam.size, chosen.frc_theta_deg))

    sheet.define("θ_min", chosen.frc_theta_deg, "°", ref="setting mc2010.frc_theta_deg")
    sheet.define("k_ε", 0.55, ref="constant: 7.3.3.3, level I")

    def resistance(basis: Basis, sheet: Sheet) -> Resistance:
        member, gamma_c = Member(beam, basis, chosen), basis.factor(chosen.gamma_c)
        member.write_materials(sheet, True)
        fct = _tensile_strength(beam, basis, sheet)
        fibre_stress = mix.stress_step(basis, sheet, ULTIMATE_WIDTH_MM, str(ULTIMATE_WIDTH_MM))
        stress = 0.18 / gamma_c * k * np.cbrt(100 * rho * (1 + 7.5 * fibre_stress / fct) * basis.fc)
        sheet.step("v_F = 0.18/γ_c·k·∛(100·ρ_l·(1 + 7.5·f_Ftu/f_ct)·f_c)", stress, "MPa", ref="Eq. 7.7-5")
        stress = np.maximum(stress, ec2_2004.least_stress(sheet, k, basis.fc))
        fcd = sheet.step(
            "f_cd = f_c/γ_c",
            basis.fc / gamma_c,
            "MPa",
            ref="7.2.3.1.4",
            where=ec2_2004.is_loaded_axially(beam),
        )
        force = ec2_2004.with_axial_force(beam, sheet, stress, fcd)
        formula = ec2_2004.axial_formula(beam, "max(v_F, v_min)")
        if beam.has_ducts.any():
            force, formula = force * (member.web.width[0] / beam.b_mm), formula.replace("·b·d", "·b_nom·d")
        sheet.force(f"V_Rd,F = {formula}", force, ref="Eq. 7.7-5")

        truss, ones = member.truss(0.55), np.ones(beam.size)
        cot = crossing(
            lambda cot: force + truss.yielding(cot), truss.crushing, ones, np.where(counted, flattest, 1)
        )
        sheet.step(
            "cot θ: V_Rd,F + V_Rd,s = V_Rd,max",
            cot,
            ref="the best from θ_min to 45°",
            cases=lambda: {"1": cot == 1, "1/tan(θ_min)": cot == flattest},
        )
        from_stirrups = counted * truss.yielding_step(sheet.only(counted), "V_Rd,s", cot, ref="Eq. 7.3-29")
        found = summed(
            {"fibre_concrete": force, "stirrups": from_stirrups},
            truss.crushing_step(sheet, "V_Rd,max", cot, ref="Eq. 7.3-26"),
            {"cot_theta": np.where(counted, cot, np.nan)},
        )

        def checks(sheet: Sheet) -> list[Finding]:
            routes = [Route(counted, found.total, truss, (cot, "cot θ"), (force, "V_Rd,F"), is_shared=True)]
            bare, plain = np.minimum(force, truss.struts / 2), None
            if beam.has_torque.any():
                least = ec2_2004.least_stress(Sheet(beam), k, basis.fc)
                gain = stress - np.maximum(0.18 / gamma_c * k * np.cbrt(100 * rho * basis.fc), least)
                plain = np.clip(force - gain * member.web.width[0] * beam.d_mm, 0, bare)
            return mc2010.check(member, counted, details, bare, routes, sheet, plain=plain)

        return replace(found, checks=checks, tendons=prestress.slope(beam))

    def formulas() -> dict[str, Rows]:
        return {"min(V_Rd,F + V_Rd,s, V_Rd,max)": counted, "min(V_Rd,F, V_Rd,max)": True}

    return on_each_basis(beam, sheet, resistance, details, formulas)


def _tensile_strength(beam: Beams, basis: Basis, sheet: Sheet) -> Column:
    fcm, share, written = (
        (basis.fc, 1, "") if basis.name == "mean" else (basis.fc + FCM_MINUS_FCK_MPA, 0.7, "0.7·")
    )
    estimate = concrete.tensile_strength(fcm)
    low, high = ("(f_c − 8)", "f_c") if basis.name == "mean" else ("f_c", "(f_c + 8)")
    return sheet.step(
        f"f_ct = {written}2.12·ln(1 + {high}/10)",
        share * np.fmax(estimate, beam.fct_mpa),
        "MPa",
        ref="Eqs. 5.1-3 and 5.1-4",
        cases=lambda: {f"{written}f_ctm": beam.fct_mpa > estimate, f"{written}0.3·{low}^(2/3)": fcm <= 58},
    )


@dataclass(frozen=True)
class FibreMember(Member):
    mix: Mix
    counted: Mask  # with the minimum stirrups
    has_size_effect: Mask

    @cached_property
    def area(self) -> Column:
        return self.z * self.web.width[0] / self.basis.factor(self.chosen.gamma_f)

    @cached_property
    def size(self) -> Column:
        return np.where(self.has_size_effect, self.size_factor, 1)

    @cached_property
    def root_strength(self) -> Column:
        return np.minimum(np.sqrt(self.basis.fc), 8)

    def of_the_web(self, shear: Column, moment: Column, sheet: Sheet) -> Resistance:
        found = self._summed(self.strain(shear, moment, sheet), sheet)[0]
        return replace(found, tendons=prestress.slope(self.beam))

    def strained(self, strain: Column, sheet: Sheet) -> tuple[Resistance, list[Route], Column, Column]:
        """With the ways to carry the force, and `bare` and `plain` for `mc2010.check`."""
        found, parts, truss = self._summed(strain, sheet)
        cot, counted = found.details["cot_theta"], self.counted
        beside = parts["concrete"] + parts["fibres"], "V_Rd,c − V_Rd,f"
        route = Route(counted, found.total, truss, (cot, "cot θ"), beside, is_fixed=True, is_shared=True)
        plain = parts["concrete"] * np.where(self.has_size_effect, 1, self.size_factor)
        bare = np.minimum(plain + parts["fibres"], found.total)
        return found, [route], bare, np.minimum(plain, bare)

    def _summed(self, strain: Column, sheet: Sheet) -> tuple[Resistance, dict[str, Column], stirrups.Truss]:
        """With its parts before the struts limit them."""
        basis, area, b, ref = self.basis, self.area, self.web.width[1], "7.7.3.2, commentary"
        angle = sheet.step("θ = 29 + 7000·ε_x", 29 + 7000 * strain, "°", ref=ref)
        cot = sheet.step("cot θ = 1/tan(min(θ, 85))", cotangent(angle), ref=ref)
        width = np.minimum(0.2 + 1000 * strain, WIDEST_MM)
        sheet.step(f"w_u = min(0.2 + 1000·ε_x, {WIDEST_MM})", width, "mm", ref=ref)
        fibre_stress = self.mix.stress_step(basis, sheet, width, "w_u")
        k_v = sheet.step(
            "k_v = 0.4/(1 + 1500·ε_x)",
            0.4 / (1 + 1500 * strain) * self.size,
            ref=ref,
            cases=lambda: {f"0.4/(1 + 1500·ε_x)·{{{SIZE}}}": self.has_size_effect},
        )
        truss = self.softened_truss(strain, cot, sheet)
        parts = {
            "concrete": sheet.force(
                f"V_Rd,c = k_v·min(√f_c, 8)·z·{b}/γ_F",
                k_v * self.root_strength * area,
                ref=ref,
            ),
            "fibres": sheet.force(
                f"V_Rd,f = 0.8·f_Ftu·cot θ·z·{b}/γ_F", 0.8 * fibre_stress * cot * area, ref=ref
            ),
            "stirrups": self.counted
            * truss.yielding_step(sheet.only(self.counted), "V_Rd,s", cot, ref="Eq. 7.3-29"),
        }
        crushing = truss.crushing_step(sheet, "V_Rd,max", cot, ref="Eq. 7.3-26")
        details = {"cot_theta": cot, "epsilon_x": strain, "crack_width_mm": width}
        return summed(parts, crushing, details), parts, truss


def compression_field_capacity(beam: Beams, sheet: Sheet, settings: Settings) -> Capacity:
    chosen = settings.mc2010
    mix, counted, details = _read(beam, sheet, settings)
    sheet.unconfirmed(True, COMMENTARY)
    loading = actions.read_actions(beam, sheet)
    sheet.input("es_mpa")
    # Only stirrups, not fibres, lift the size effect.
    has_size_effect = beam.rho_w * beam.given_or_default("fyw_mpa") < 0.08 * np.sqrt(beam.fck_mpa) * (
        1 - 1e-9
    )
    sheet.input("aggregate_mm", where=has_size_effect)

    def resistance(basis: Basis, sheet: Sheet) -> Resistance:
        member = FibreMember(beam, basis, chosen, mix, counted, has_size_effect)
        member.write_materials(sheet, True)
        member.write_size_factor(sheet.only(has_size_effect))

        def at(shear: Column, moment: Column, sheet: Sheet) -> Resistance:
            found, routes, bare, plain = member.strained(member.strain(shear, moment, sheet), sheet)

            def checks(sheet: Sheet) -> list[Finding]:
                twisted = partial(
                    member.under_torque, shear, moment, sheet, lambda *at: member.strained(*at)[1]
                )
                return mc2010.check(member, counted, details, bare, routes, sheet, twisted, plain)

            return replace(found, checks=checks, tendons=prestress.slope(beam))

        return loading.resistance(basis, sheet, at, by_strain=member.of_the_web)

    def formulas() -> dict[str, Rows]:
        return {"min(V_Rd,c + V_Rd,f + V_Rd,s, V_Rd,max)": counted, "min(V_Rd,c + V_Rd,f, V_Rd,max)": True}

    return on_each_basis(beam, sheet, resistance, details, formulas)


_SOURCE = "fib Model Code for Concrete Structures 2010, clauses 5.6 and 7.7.3.2."
_INPUTS = [*residual.inputs(1, 3), *stirrups.INPUTS, *mc2010.SECTION_INPUTS]
_RANGE = scope.describe(
    mc2010.STRENGTH, mc2010.STIRRUP_STRENGTH, DUCTILITY, LOWEST_CLASS, residual.RANGE, prestress.RANGE
)

MODELS = [
    Model(
        ModelInfo(
            id="mc2010_frc",
            version=2,
            kind="code",
            title="fib Model Code 2010 for fibre concrete, Eq. 7.7-5",
            source=_SOURCE,
            inputs=["n_ed_kn", "fct_mpa", *_INPUTS],
            tested_range=_RANGE,
            verification=[
                ClauseVerification(clause="Eq. 7.7-5", level="independent_implementation"),
                ClauseVerification(clause=WITH_STIRRUPS, level="unconfirmed"),
                ClauseVerification(clause=ec2_2004.TENDONS_AS_BARS, level="unconfirmed"),
                mc2010.UNCONFIRMED_DETAILING,
                mc2010.UNCONFIRMED_BARS,
                *mc2010.OF_SECTIONS,
            ],
        ),
        capacity,
    ),
    Model(
        ModelInfo(
            id="mc2010_frc_mcft",
            version=2,
            kind="code",
            title="fib Model Code 2010 for fibre concrete, the commentary's compression field",
            source=_SOURCE,
            inputs=[*actions.INPUTS, "es_mpa", "aggregate_mm", *_INPUTS],
            tested_range=[*_RANGE, *actions.RANGE],
            verification=[
                ClauseVerification(clause=COMMENTARY, level="unconfirmed"),
                mc2010.UNCONFIRMED_DETAILING,
                mc2010.UNCONFIRMED_BARS,
                *mc2010.OF_SECTIONS,
            ],
        ),
        compression_field_capacity,
    ),
]
