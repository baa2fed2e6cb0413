"""fib Model Code 2010, clause 7.3.3: the equations of a web on one basis."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from shearbook.arrays import Column, Mask
from shearbook.beam.columns import Beams
from shearbook.codes.clauses import actions, mc2010_sections, prestress, stirrups
from shearbook.codes.clauses.bases import Basis, Deferred, Resistance, choose, summed
from shearbook.codes.clauses.routes import Route
from shearbook.mechanics.roots import solved_at
from shearbook.settings import ModelCode
from shearbook.sheet import Rows, Scratch, Sheet
from shearbook.sheet.steps import Term

STRAIN_CAP = 0.003
WEAKEST_MPA = 12
SIZE = "1300/(1000 + k_dg·z)"
FACTORS = {"γ_c": "gamma_c", "γ_s": "gamma_s", "γ_F": "gamma_f"}

RoutesAt = Callable[[Column, Sheet], list[Route]]  # of ε_x


@dataclass(frozen=True)
class Member:
    beam: Beams
    basis: Basis
    chosen: ModelCode

    @cached_property
    def web(self) -> mc2010_sections.Web:
        return mc2010_sections.read_web(self.beam, Scratch(self.beam))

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

    @property
    def brittleness(self) -> Column:
        """η_fc: Eq. 7.3-28."""
        return np.minimum(np.cbrt(30 / self.basis.fc), 1)

    @cached_property
    def full_truss(self) -> stirrups.Truss:
        """With k_ε = 1, and η_fc."""
        fc, factor = self.basis.fc, self.basis.factor
        strut = self.brittleness * fc / factor(self.chosen.gamma_c)
        fywd = self.beam.given_or_default("fyw_mpa") / factor(self.chosen.gamma_s)
        width, b = self.web.width
        return stirrups.truss(self.beam, self.z, fywd, strut, ("z·f_ywd", f"k_ε·η_fc·f_c/γ_c·{b}·z"), width)

    def write_materials(self, sheet: Sheet, with_struts: Rows) -> None:
        if sheet.traced:
            self.basis.define(sheet, self.chosen, "mc2010", FACTORS)
            sheet.step("η_fc = min(∛(30/f_c), 1)", self.brittleness, ref="Eq. 7.3-28", where=with_struts)
            stirrups.design_strength(self.beam, sheet, self.basis.factor(self.chosen.gamma_s))

    def write_size_factor(self, sheet: Sheet) -> None:
        sheet.step(
            f"{SIZE} = 1300/(1000 + max(32/(16 + d_g), 0.75)·z)",
            self.size_factor,
            ref="Eq. 7.3-20",
            cases=lambda: {"1300/(1000 + 2·z)": self.basis.fc > 70},
        )

    def truss(self, k_epsilon: Column | float) -> stirrups.Truss:
        full = self.full_truss
        return stirrups.Truss(full.stirrups, k_epsilon * full.struts, full.cot_alpha, full.written)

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


@dataclass(frozen=True)
class StrainedMember(Member):
    """At level II or III."""

    level: int
    counted: Mask  # with the minimum stirrups

    @cached_property
    def strut_ratio(self) -> Column:
        return self.full_truss.struts / self.full_truss.stirrups

    def of_the_web(self, shear: Column, moment: Column, sheet: Sheet) -> Resistance:
        strain = self.strain(shear, moment, sheet)
        if self.counted.all():
            found = self.reinforced(strain, shear, sheet)
        else:
            found = self.beside(self.without_stirrups(strain, sheet), strain, shear, sheet)
        return replace(found, tendons=prestress.slope(self.beam))

    def beside(self, plain: Resistance, strain: Column, shear: Column, sheet: Sheet) -> Resistance:
        """`plain` is the resistance without stirrups."""
        if not self.counted.any():
            return plain.without_truss()
        return choose(self.counted, self.reinforced(strain, shear, sheet), plain)

    def reinforced(self, strain: Column, shear: Column, sheet: Sheet) -> Resistance:
        sheet = sheet.only(self.counted)
        flattest = _flattest(strain, sheet)
        if self.level == 2:
            return self.level_2(strain, flattest, sheet)
        return self.level_3(strain, flattest, shear, sheet)

    def level_2(self, strain: Column, flattest: Column, sheet: Sheet) -> Resistance:
        """The stirrups and struts meet where (1 + cot²θ)/k_ε is their ratio: a quadratic in 1 + cot²θ."""
        ratio, slope = self.strut_ratio, 55 * (strain + 0.002)
        rest = 1.2 - 55 * 0.002  # 1/k_ε = rest + slope·(1 + cot²θ)
        softened = (np.sqrt(rest**2 / 4 + slope * ratio) - rest / 2) / slope
        meeting = np.sqrt(np.maximum(np.minimum(softened, 0.65 * ratio) - 1, 1))
        cot = sheet.step(
            "cot θ: V_Rd,s = V_Rd,max",
            np.minimum(meeting, flattest),
            ref="the best from θ_min to 45°",
            cases=lambda: {"cot θ_min": flattest <= meeting, "1": meeting == 1},
        )
        truss = self.softened_truss(strain, cot, sheet)
        yielding = truss.yielding_step(sheet, "V_Rd,s", cot, ref="Eq. 7.3-29")
        crushing = truss.crushing_step(sheet, "V_Rd,max", cot, ref="Eq. 7.3-26")
        return summed({"stirrups": yielding}, crushing, {"cot_theta": cot})

    def _level_2_total(self, strain: Column, flattest: Column) -> Column:
        return self.level_2(strain, flattest, Scratch(self.beam)).total

    def _level_3_sum(
        self, strain: Column, cot: Column, shear: Column, sheet: Sheet
    ) -> tuple[Resistance, Mask]:
        """And where it reaches the struts' limit."""
        truss = self._flattest_truss(strain, cot, sheet)
        crushing = truss.crushing_step(sheet, "V_Rd,max(θ_min)", cot, "cot θ_min", ref="Eq. 7.3-26")
        on_web = "V"
        if self.beam.has_slope.any():
            shear, on_web = np.abs(shear - self.beam.tendon_shear_n), "abs(V − V_p)"
        left = 1 - shear / crushing
        k_v = sheet.step(
            f"k_v = max(0.4/(1 + 1500·ε_x)·(1 − {on_web}/{{V_Rd,max(θ_min)}}), 0)",
            np.maximum(0.4 / (1 + 1500 * strain) * left, 0),
            ref="Eq. 7.3-43",
        )
        parts = {
            "concrete": self.concrete_alone(k_v, sheet).total,
            "stirrups": truss.yielding_step(sheet, "V_Rd,s(θ_min)", cot, "cot θ_min", ref="Eq. 7.3-29"),
        }
        together = summed(parts, crushing, {"cot_theta": cot})
        beyond = together.total >= crushing
        # Very weak concrete has two forces at which V = V_R. Just below the limit, V_Rd,c shows V's last
        # digits, which a replay must find again.
        is_delicate = (self.basis.fc < WEAKEST_MPA) | (left > 0) & (left < 0.05)
        governing = Deferred(lambda: {**together.governing, "web_crushing": beyond})
        return replace(together, governing=governing, needs_bracket=is_delicate & self.counted), beyond

    def level_3(self, strain: Column, flattest: Column, shear: Column, sheet: Sheet) -> Resistance:
        found, beyond = self._level_3_sum(strain, flattest, shear, sheet)
        if not sheet.keeps_notes:
            # A trial needs only the total, and few beams go beyond.
            total = solved_at(beyond, found.total, StrainedMember._level_2_total, self, strain, flattest)
            return replace(found, total=total)
        if beyond.any():
            found = choose(beyond, self.level_2(strain, flattest, sheet.only(beyond)), found)
        sheet.force(
            "V_R,III = V_Rd,c + {V_Rd,s(θ_min)}",
            found.total,
            ref="7.3.3.3; level II, once the sum reaches V_Rd,max(θ_min)",
            cases=lambda: {"min(V_Rd,s, V_Rd,max)": beyond},
        )
        return found

    def routes(self, strain: Column, shear: Column, found: Resistance) -> list[Route]:
        """At level III the concrete has a share, unless the sum went beyond it to level II."""
        cot, shared = found.details["cot_theta"], np.zeros(self.beam.size, dtype=bool)
        counted, scratch = self.counted, Scratch(self.beam)
        truss, routes = self.softened_truss(strain, cot, scratch), []
        if self.level == 3:
            shared = counted & ~self._level_3_sum(strain, _flattest(strain, scratch), shear, scratch)[1]
            flattest, beside = self._flattest_truss(strain, cot, scratch), (found.parts["concrete"], "V_Rd,c")
            routes.append(Route(shared, found.total, flattest, (cot, "cot θ_min"), beside, is_shared=True))
        return [*routes, Route(counted & ~shared, found.total, truss, (cot, "cot θ"))]

    def _flattest_truss(self, strain: Column, cot: Column, sheet: Sheet) -> stirrups.Truss:
        truss = self.softened_truss(strain, cot, Scratch(self.beam))
        line = "k_ε,min = min(1/(1.2 + 55·(ε_x + (ε_x + 0.002)·cot θ_min^2)), 0.65)"
        if sheet.traced:
            sheet.step(line, truss.struts / self.full_truss.struts, ref="Eqs. 7.3-40 and 7.3-41")
        return replace(truss, written=(truss.written[0], truss.written[1].replace("k_ε", "k_ε,min")))


def _flattest(strain: Column, sheet: Sheet) -> Column:
    angle = sheet.step("θ_min = 20 + 10000·ε_x", 20 + 10_000 * strain, "°", ref="Eq. 7.3-39")
    return sheet.step("cot θ_min = 1/tan(min(θ_min, 85))", cotangent(angle), ref="Eq. 7.3-39")


def cotangent(least_angle: Column) -> Column:
    """An angle above 45° is kept, as the safer reading, short of where the cotangent turns negative."""
    return stirrups.cotangent(np.minimum(least_angle, 85))
