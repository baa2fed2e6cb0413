"""fib Model Code 2010, clause 7.3.3, at its three levels of approximation."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from shearbook.arrays import Column, Mask, known
from shearbook.beam.columns import Beams
from shearbook.codes.clauses import actions, mc2010_sections, prestress, scope, stirrups, torsion
from shearbook.codes.clauses.bases import Basis, Resistance, choose, on_each_basis, summed
from shearbook.codes.clauses.longitudinal import Chord
from shearbook.codes.clauses.routes import Route
from shearbook.codes.clauses.rules import Clauses, Rules, by_member_type
from shearbook.codes.clauses.web import net_shear
from shearbook.materials import fibres
from shearbook.mechanics import bending
from shearbook.settings import ModelCode, Settings
from shearbook.sheet import Range, Rows, Sheet
from shearbook.sheet.checks import Finding
from shearbook.sheet.model import Capacity, ClauseVerification, Model, ModelInfo
from shearbook.sheet.steps import Term

STRENGTH, STIRRUP_STRENGTH = scope.strength_range(12, 120), scope.stirrup_strength_range(150, 600)
LEVEL_1_RANGES = (
    Range("level_1_strength_range", "fck", 12, 70, "MPa", "without stirrups"),
    Range("steel_strength_range", "fy", 150, 600, "MPa", "without stirrups"),
    Range("aggregate_range", "aggregate size", 10, unit="mm", beams="without stirrups"),
)
STRAIN_CAP = 0.003
SIZE = "1300/(1000 + k_dg·z)"
LEVEL_1_ANGLE = "the least strut angle of level I, 30°, or 40° in tension"
DETAILING = "the minimum stirrups and their greatest spacing"
BARS = "the force that shear puts in the tension bars, and which members need no stirrups"
FACTORS = {"γ_c": "gamma_c", "γ_s": "gamma_s", "γ_F": "gamma_f"}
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


RoutesAt = Callable[[Column, Sheet], list[Route]]  # of ε_x


@dataclass(frozen=True)
class Member:
    beam: Beams
    basis: Basis
    chosen: ModelCode

    @cached_property
    def web(self) -> mc2010_sections.Web:
        return mc2010_sections.read_web(self.beam, Sheet(self.beam))

    @property
    def z(self) -> Column:
        return self.web.z

    @cached_property
    def concrete_unit(self) -> Column:
        """V_Rd,c over k_v: Eq. 7.3-17."""
        return (
            np.minimum(np.sqrt(self.basis.fc), 8)
            * self.z
            * self.web.width[0]
            / self.basis.factor(self.chosen.gamma_c)
        )

    @cached_property
    def size_factor(self) -> Column:
        """Eqs. 7.3-20 and 7.3-21. Above 70 MPa the crack runs through the aggregate."""
        aggregate = self.beam.given_or_default("aggregate_mm") * (self.basis.fc <= 70)
        return 1300 / (1000 + np.maximum(32 / (16 + aggregate), 0.75) * self.z)

    @cached_property
    def full_truss(self) -> stirrups.Truss:
        """With k_ε = 1, and η_fc of Eq. 7.3-28."""
        fc, factor = self.basis.fc, self.basis.factor
        strut = np.minimum(np.cbrt(30 / fc), 1) * fc / factor(self.chosen.gamma_c)
        fywd = self.beam.given_or_default("fyw_mpa") / factor(self.chosen.gamma_s)
        width, b = self.web.width
        return stirrups.truss(self.beam, self.z, fywd, strut, ("z·f_ywd", f"k_ε·η_fc·f_c/γ_c·{b}·z"), width)

    def write_materials(self, sheet: Sheet, with_struts: Rows) -> None:
        if sheet.traced:
            self.basis.define(sheet, self.chosen, "mc2010", FACTORS)
            eta = np.minimum(np.cbrt(30 / self.basis.fc), 1)
            sheet.step("η_fc = min(∛(30/f_c), 1)", eta, ref="Eq. 7.3-28", where=with_struts)
            stirrups.design_strength(self.beam, sheet, self.basis.factor(self.chosen.gamma_s))

    def write_size_factor(self, sheet: Sheet) -> None:
        sheet.step(
            f"{SIZE} = 1300/(1000 + max(32/(16 + d_g), 0.75)·z)",
            self.size_factor,
            ref="Eq. 7.3-20",
            cases=lambda: {"1300/(1000 + 2·z)": self.basis.fc > 70},
        )

    def truss(self, k_epsilon: Column | float) -> stirrups.Truss:
        return replace(self.full_truss, struts=k_epsilon * self.full_truss.struts)

    def softened_truss(self, strain: Column, cot: Column, sheet: Sheet) -> stirrups.Truss:
        line = "ε_1 = ε_x + (ε_x + 0.002)·cot θ^2"
        principal = sheet.step(line, strain + (strain + 0.002) * cot**2, ref="Eq. 7.3-41")
        k_epsilon = np.minimum(1 / (1.2 + 55 * principal), 0.65)
        return self.truss(sheet.step("k_ε = min(1/(1.2 + 55·ε_1), 0.65)", k_epsilon, ref="Eq. 7.3-40"))

    def strain(self, shear: Column, moment: Column, sheet: Sheet, twist: Term | None = None) -> Column:
        beam, line = self.beam, "{}"
        if twist or self.web.to_tendons is not None:
            strain, plain, with_tendons = mc2010_sections.strain(beam, self.web, shear, moment, twist)
        else:
            strain = actions.mid_depth_strain(beam, shear, moment, self.z)
            plain = with_tendons = actions.strain_formula("M", "z")
        actions.flag_strain(beam, sheet, self.basis, strain, moment, self.z)
        if self.chosen.cap_strain:
            strain, line = np.minimum(strain, STRAIN_CAP), f"min({{}}, {STRAIN_CAP})"
        return sheet.step(
            f"ε_x = {line.format(plain)}",
            strain,
            ref="Eq. 7.3-16",
            cases=lambda: {line.format(with_tendons): beam.has_tendons},
        )

    def under_torque(self, shear: Column, moment: Column, sheet: Sheet, routes_at: RoutesAt) -> list[Route]:
        """The torque strains the chord. That turns the struts, which may only lower a capacity."""
        twist = mc2010_sections.twist(self.beam, sheet)
        aside = sheet.only(self.beam.has_torque).aside(mc2010_sections.TWISTED, "with the torque")
        return routes_at(self.strain(shear, moment, aside, twist), aside)

    def without_stirrups(self, strain: Column, sheet: Sheet) -> Resistance:
        self.write_size_factor(sheet)
        k_v = 0.4 / (1 + 1500 * strain) * self.size_factor
        return self.concrete_alone(
            sheet.step(f"k_v = 0.4/(1 + 1500·ε_x)·{{{SIZE}}}", k_v, ref="Eq. 7.3-21"), sheet
        )

    def concrete_alone(self, k_v: Column, sheet: Sheet) -> Resistance:
        line = f"V_Rd,c = k_v·min(√f_c, 8)/γ_c·z·{self.web.width[1]}"
        force = sheet.force(line, k_v * self.concrete_unit, ref="Eq. 7.3-17")
        found = Resistance(force, {"concrete": force}, governing={"diagonal_tension": force >= 0})
        return replace(found, struts=lambda _: self.truss(0.55).struts / 2)  # level I, at 45°

    def capacity_without_stirrups(self, arm: Column) -> Column:
        """ε_x is linear in V, so V·(1 + 1500·ε_x) = V_0 is a quadratic."""
        beam, unstrained = self.beam, 0.4 * self.size_factor * self.concrete_unit
        per_newton = 750 / (beam.given_or_default("es_mpa") * beam.as_mm2)
        square, linear = per_newton * (arm / self.z + 1), 1 - per_newton * beam.axial_n / 2
        root = 2 * unstrained / (linear + np.sqrt(linear**2 + 4 * square * unstrained))
        if self.chosen.cap_strain:
            root = np.maximum(root, unstrained / (1 + 1500 * STRAIN_CAP))
        return np.minimum(root, unstrained)

    def level_2(self, strain: Column, sheet: Sheet) -> Resistance:
        """The stirrups and struts meet where (1 + cot²θ)/k_ε is their ratio: a quadratic in cot²θ."""
        ratio = self.full_truss.struts / self.full_truss.stirrups
        constant, slope = 1.2 + 55 * strain, 55 * (strain + 0.002)
        softened = (np.sqrt((constant - slope) ** 2 + 4 * slope * ratio) - constant - slope) / (2 * slope)
        meeting = np.sqrt(np.maximum(np.minimum(softened, 0.65 * ratio - 1), 1))
        cot = sheet.step(
            "cot θ: V_Rd,s = V_Rd,max",
            np.minimum(meeting, flattest := _flattest(strain, sheet)),
            ref="the best from θ_min to 45°",
            cases=lambda: {"cot θ_min": flattest <= meeting, "1": meeting == 1},
        )
        truss = self.softened_truss(strain, cot, sheet)
        yielding = truss.yielding_step(sheet, "V_Rd,s", cot, ref="Eq. 7.3-29")
        crushing = truss.crushing_step(sheet, "V_Rd,max", cot, ref="Eq. 7.3-26")
        return summed({"stirrups": yielding}, crushing, {"cot_theta": cot})

    def _level_3_sum(self, strain: Column, shear: Column, sheet: Sheet) -> Resistance:
        cot = _flattest(strain, sheet)
        truss = self._flattest_truss(strain, cot, sheet)
        crushing = truss.crushing_step(sheet, "V_Rd,max(θ_min)", cot, "cot θ_min", ref="Eq. 7.3-26")
        on_web = "V"
        if self.beam.has_slope.any():
            shear, on_web = np.abs(shear - self.beam.tendon_shear_n), "abs(V − V_p)"
        k_v = sheet.step(
            f"k_v = max(0.4/(1 + 1500·ε_x)·(1 − {on_web}/{{V_Rd,max(θ_min)}}), 0)",
            np.maximum(0.4 / (1 + 1500 * strain) * (1 - shear / crushing), 0),
            ref="Eq. 7.3-43",
        )
        parts = {
            "concrete": self.concrete_alone(k_v, sheet).total,
            "stirrups": truss.yielding_step(sheet, "V_Rd,s(θ_min)", cot, "cot θ_min", ref="Eq. 7.3-29"),
        }
        together = summed(parts, crushing, {"cot_theta": cot})
        return replace(together, governing={**together.governing, "web_crushing": together.total >= crushing})

    def level_3(self, strain: Column, shear: Column, sheet: Sheet) -> Resistance:
        together = self._level_3_sum(strain, shear, sheet)
        beyond = together.governing["web_crushing"]
        found = choose(beyond, self.level_2(strain, sheet.only(beyond)), together)
        sheet.force(
            "V_R,III = V_Rd,c + {V_Rd,s(θ_min)}",
            found.total,
            ref="7.3.3.3; level II, once the sum reaches V_Rd,max(θ_min)",
            cases=lambda: {"min(V_Rd,s, V_Rd,max)": beyond},
        )
        return found

    def routes(
        self, level: int, strain: Column, shear: Column, found: Resistance, counted: Mask
    ) -> list[Route]:
        """At level III the concrete has a share, unless the sum went beyond it to level II."""
        cot, shared = found.details["cot_theta"], np.zeros(self.beam.size, dtype=bool)
        truss, routes = self.softened_truss(strain, cot, Sheet(self.beam)), []
        if level == 3:
            shared = counted & ~self._level_3_sum(strain, shear, Sheet(self.beam)).governing["web_crushing"]
            flattest, beside = (
                self._flattest_truss(strain, cot, Sheet(self.beam)),
                (found.parts["concrete"], "V_Rd,c"),
            )
            routes.append(Route(shared, found.total, flattest, (cot, "cot θ_min"), beside, is_shared=True))
        return [*routes, Route(counted & ~shared, found.total, truss, (cot, "cot θ"))]

    def _flattest_truss(self, strain: Column, cot: Column, sheet: Sheet) -> stirrups.Truss:
        truss = self.softened_truss(strain, cot, Sheet(self.beam))
        line = "k_ε,min = min(1/(1.2 + 55·(ε_x + (ε_x + 0.002)·cot θ_min^2)), 0.65)"
        if sheet.traced:
            sheet.step(line, truss.struts / self.full_truss.struts, ref="Eqs. 7.3-40 and 7.3-41")
        return replace(truss, written=(truss.written[0], truss.written[1].replace("k_ε", "k_ε,min")))


def _flattest(strain: Column, sheet: Sheet) -> Column:
    angle = sheet.step("θ_min = 20 + 10000·ε_x", 20 + 10_000 * strain, "°", ref="Eq. 7.3-39")
    return sheet.step("cot θ_min = 1/tan(min(θ_min, 85))", cotangent(angle), ref="Eq. 7.3-39")


def cotangent(least_angle: Column) -> Column:
    """An angle above 45° is kept, as the safer reading, short of where the cotangent turns negative."""
    return 1 / np.tan(np.radians(np.minimum(least_angle, 85)))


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
        member = Member(beam, basis, settings.mc2010)
        member.write_materials(sheet, counted)

        def at(shear: Column, moment: Column, sheet: Sheet) -> Resistance:
            strain = member.strain(shear, moment, sheet)
            plain = member.without_stirrups(strain, sheet.only(~counted))

            def reinforced(strain: Column, sheet: Sheet) -> Resistance:
                sheet = sheet.only(counted)
                return member.level_2(strain, sheet) if level == 2 else member.level_3(strain, shear, sheet)

            def routes_at(strain: Column, sheet: Sheet) -> list[Route]:
                return member.routes(level, strain, shear, reinforced(strain, sheet), counted)

            found = (
                choose(counted, reinforced(strain, sheet), plain) if counted.any() else plain.without_truss()
            )

            def checks(sheet: Sheet) -> list[Finding]:
                if not counted.any():
                    return check(member, counted, details, plain.total, [], sheet)
                routes = member.routes(level, strain, shear, found, counted)
                twisted = partial(member.under_torque, shear, moment, sheet, routes_at)
                return check(member, counted, details, plain.total, routes, sheet, twisted)

            return replace(
                found,
                details={**found.details, "epsilon_x": strain},
                checks=checks,
                tendons=prestress.slope(beam),
            )

        is_plain = not (counted.any() or beam.has_tendons.any())
        shear = member.capacity_without_stirrups(loading.arm) if is_plain else None
        return loading.resistance(basis, sheet, at, shear)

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
