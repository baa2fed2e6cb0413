"""EN 1992-1-1:2004, clauses 6.2 and 6.3."""

from dataclasses import astuple, dataclass, replace
from functools import cached_property

import numpy as np

from shearbook.arrays import Column, Mask, first_known
from shearbook.beam.columns import FCM_MINUS_FCK_MPA, Beams
from shearbook.codes.clauses import prestress, scope, stirrups, torsion, tube, uncracked, web
from shearbook.codes.clauses.bases import Basis, Resistance, choose, on_each_basis, summed
from shearbook.codes.clauses.flange import Flange
from shearbook.codes.clauses.longitudinal import Chord
from shearbook.codes.clauses.national import National, mean_tensile_strength
from shearbook.codes.clauses.routes import Route, shifted_by_depth
from shearbook.codes.clauses.rules import Clauses, Rules, by_member_type
from shearbook.materials import fibres
from shearbook.mechanics import bending
from shearbook.settings import Ec2004, Settings
from shearbook.sheet import Rows, Sheet
from shearbook.sheet.checks import Finding
from shearbook.sheet.model import Capacity, ClauseVerification, Model, ModelInfo
from shearbook.sheet.steps import Term

STRENGTH, STIRRUP_STRENGTH = scope.strength_range(12, 90), scope.stirrup_strength_range(400, 600)
FACTORS = {"α_cc": "alpha_cc", "γ_c": "gamma_c", "γ_s": "gamma_s"}
NATIONAL = {"C": "c_rdc", "k_1": "k1", "cot θ_max": "cot_theta_max"}
CLAUSES = Clauses(
    minimum="6.2.1(4) and 9.2.2(5)",
    along="9.2.2(6)",
    across="9.2.2(8) and 9.3.2(5)",
    tension_bars="6.2.2(5) and 6.2.3(7)",
    bending="6.1 and 3.1.7",
    fit="8.2(2)",
)
BORROWED = Clauses(
    *(f"EN 1992-1-1:2004, {clause}" for clause in astuple(CLAUSES))
)  # as other codes cite them
TORSION = torsion.TorsionClauses("Eqs. 6.29 and 6.30", "6.3.2(2), Eqs. 6.8 and 6.26", "Eq. 6.28", "9.2.3(3)")
DUCTS = {"ungrouted": 1.2, "grouted_metal": 0.5, "grouted_plastic": 1.2, "grouted_thin_plastic": 1.2}
TENDONS_AS_BARS = "that bonded tendons count in ρ_l"


def capacity(beam: Beams, sheet: Sheet, settings: Settings) -> Capacity:
    chosen = settings.ec2_2004
    national = National(beam, chosen)
    scope.flag(beam, sheet, STRENGTH, STIRRUP_STRENGTH)
    fibres.ignore(beam, sheet)
    national.flag(sheet)
    for symbol, name in NATIONAL.items() if sheet.traced else ():
        sheet.define(symbol, getattr(chosen, name), ref=f"setting ec2_2004.{name}{chosen.origin(name)}")
    least, formula, ref = national.least_ratio(sheet)
    enough = stirrups.has_minimum(beam, sheet, least, ref=ref, formula=formula)
    counted = enough & stirrups.is_anchored(beam, sheet)
    sheet.warn(
        counted & (beam.axial_n < 0),
        "axial_tension_in_truss",
        "The truss of 6.2.3 has no term for the tension n_ed_kn: the longitudinal bars must carry it.",
    )
    k, rho = size_factor(beam, sheet), steel_ratio(beam, sheet, ref="Eq. 6.2")
    z = national.lever_arm(sheet)
    width = web.net_width(beam, sheet, DUCTS, ref="Eqs. 6.16 and 6.17", ignored={"grouted_metal": 1 / 8})
    limits = {"min_rho_w_pct": 100 * least}
    if not chosen.national.spacing:
        limits |= stirrups.eurocode_spacing_limits(beam, sheet, ref="9.2.2")

    def resistance(basis: Basis, sheet: Sheet) -> Resistance:
        return Member(beam, basis, settings, k, rho, z, width, enough, counted, limits).resistance(sheet)

    def formulas() -> dict[str, Rows]:
        return {"max(min(V_Rd,c, V_max), min(V_Rd,s, V_Rd,max))": counted, "min(V_Rd,c, V_max)": True}

    return on_each_basis(beam, sheet, resistance, limits, formulas, chosen.national.greatest_fck)


@dataclass(frozen=True)
class Member:
    beam: Beams
    basis: Basis
    settings: Settings
    k: Column
    rho: Column
    z: Column
    width: Term
    has_minimum: Mask
    counted: Mask  # the stirrups are also anchored
    limits: dict[str, Column]

    @property
    def chosen(self) -> Ec2004:
        return self.settings.ec2_2004

    @property
    def national(self) -> National:
        return National(self.beam, self.chosen)

    @cached_property
    def fcd(self) -> Column:
        return (
            self.basis.factor(self.chosen.alpha_cc) / self.basis.factor(self.chosen.gamma_c) * self.basis.fc
        )

    def resistance(self, sheet: Sheet) -> Resistance:
        beam, chosen, is_design = self.beam, self.chosen, self.basis.name == "design"
        self.basis.define(sheet, chosen, "ec2_2004", FACTORS)
        sheet.step("f_cd = α_cc·f_c/γ_c", self.fcd, "MPa", ref="Eq. 3.15")
        nu = self.national.efficiency(sheet, self.basis.fc)
        plain, tendons = self._without_stirrups(sheet, nu), prestress.slope(beam)
        # A torque is checked against the struts, and some annexes space the stirrups by them.
        with_struts = (
            self.counted | beam.has_torque | bool(chosen.national.spacing) if is_design else self.counted
        )
        if not with_struts.any():
            found = plain.without_truss()
            return replace(
                found, tendons=tendons, checks=lambda sheet: self._check(sheet, nu, plain.total, self.limits)
            )

        alpha_cw = _alpha_cw(beam, sheet.only(with_struts), self.fcd, chosen)
        truss = self._truss(sheet.only(with_struts), alpha_cw, nu)
        shown = sheet.only(self.counted | with_struts & beam.has_stirrups)
        flattest = self.national.flattest(sheet.only(with_struts), truss, self.z, self.basis.fc, self.fcd)
        cot, angle = truss.best_angle(flattest[0]), truss.best_formula(flattest[1])
        if chosen.cot_theta is not None:
            flattest = cot, angle = (
                np.minimum(chosen.cot_theta, flattest[0]),
                f"min({chosen.cot_theta:g}, {flattest[1]})",
            )
        refs, is_fixed = ("Eq. 6.7N", "Eq. 6.13", "Eq. 6.14"), chosen.cot_theta is not None
        reinforced = truss.resistance(shown, cot, refs=refs, angle=angle, is_fixed=is_fixed)
        # 6.2.1(3): up to V_Rd,c no calculated stirrups are needed.
        found, limits = (
            choose(self.counted & (reinforced.total > plain.total), reinforced, plain),
            self.limits,
        )
        if is_design and chosen.national.spacing:
            spacings = self.national.banded_spacing(sheet, truss, cot, found.total)
            found, limits = replace(found, details={**found.details, **spacings}), limits | spacings

        def checks(sheet: Sheet) -> list[Finding]:
            route = Route(self.counted, reinforced.total, truss, (cot, "cot θ"), is_fixed=is_fixed)
            twisted = None
            if beam.has_torque.any():
                strength = alpha_cw * nu * self.fcd, "α_cw·ν·f_cd"
                struts = tube.Struts(beam.has_torque, strength, flattest, is_fixed=is_fixed)
                twisted = self._torsion(sheet, struts, plain.total)
            return self._check(sheet, nu, plain.total, limits, route, twisted)

        return replace(found, tendons=tendons, checks=checks)

    def _without_stirrups(self, sheet: Sheet, nu: Column) -> Resistance:
        beam, chosen, fc, gamma_c = (
            self.beam,
            self.chosen,
            self.basis.fc,
            self.basis.factor(self.chosen.gamma_c),
        )
        from_bars = chosen.c_rdc / gamma_c * self.k * np.cbrt(100 * self.rho * fc)
        sheet.step("v_c = C/γ_c·k·∛(100·ρ_l·f_c)", from_bars, "MPa", ref="Eq. 6.2a")
        least = least_stress(sheet, self.k, fc, self.national.v_min_coefficient(sheet, gamma_c))
        concrete = with_axial_force(beam, sheet, np.maximum(from_bars, least), self.fcd, chosen.k1)
        formula = axial_formula(beam, "max(v_c, v_min)", "k_1")
        sheet.force(f"V_Rd,c = {formula}", concrete, ref="Eq. 6.2", where=~beam.has_tendons)
        if beam.has_tendons.any():
            sheet.force(f"V_Rd,cr = {formula}", concrete, ref="Eq. 6.2", where=beam.has_tendons)
            whole = uncracked.concrete_resistance(beam, sheet, concrete, self._fctd(sheet)[0], self.width)
            concrete = np.where(beam.has_tendons, whole, concrete)
        crushing = 0.5 * self.width[0] * beam.d_mm * nu * self.fcd
        return summed(
            {"concrete": concrete},
            sheet.force(f"V_max = 0.5·{self.width[1]}·d·ν·f_cd", crushing, ref="Eq. 6.5"),
        )

    def _fctd(self, sheet: Sheet) -> Term:
        basis, alpha_ct = self.basis, self.basis.factor(self.chosen.national.alpha_ct)
        fck, written, share = (
            (basis.fc - FCM_MINUS_FCK_MPA, "(f_c − 8)", 1.0)
            if basis.name == "mean"
            else (basis.fc, "f_c", 0.7)
        )
        strength, cases = mean_tensile_strength(fck, written)
        sheet.define("f_ct", strength, "MPa", ref="Table 3.1", cases=cases)
        fctd = alpha_ct * share * strength / basis.factor(self.chosen.gamma_c)
        factors = "".join(f"{one:g}·" for one in (alpha_ct, share) if one != 1)
        sheet.define(f"f_ctd = {factors}f_ct/γ_c", fctd, "MPa", ref="Eq. 3.16")
        return fctd, "f_ctd"

    def _truss(self, sheet: Sheet, alpha_cw: Column, nu: Column) -> stirrups.Truss:
        beam, gamma_s = self.beam, self.basis.factor(self.chosen.gamma_s)
        nu_1, symbol = self.national.truss_efficiency(sheet, self.basis.fc, nu)
        if self.chosen.limit_stirrup_stress:
            fywd = beam.given_or_default("fyw_mpa") * min(1 / gamma_s, 0.8)
            sheet.step(
                "f_ywd = min(f_yw/γ_s, 0.8·f_yw)", fywd, "MPa", ref="6.2.3(3)", where=beam.has_stirrups
            )
        else:
            fywd = stirrups.design_strength(beam, sheet, gamma_s)
        written = "z·f_ywd", f"α_cw·{self.width[1]}·z·{symbol}·f_cd"
        return stirrups.truss(beam, self.z, fywd, alpha_cw * nu_1 * self.fcd, written, self.width[0])

    def _torsion(self, sheet: Sheet, struts: tube.Struts, bare: Column) -> torsion.Torsion:
        """The struts take ν for the shear too, whatever ν_1 is."""
        walls, fctd = tube.tube(self.beam, sheet), self._fctd(sheet)
        truss = tube.SpaceTruss(TORSION, walls, [struts], self.z, self.width, self.chosen.gamma_s, fctd, bare)
        return truss.torsion(self.beam, sheet)

    def _check(
        self,
        sheet: Sheet,
        nu: Column,
        bare: Column,
        limits: dict[str, Column],
        route: Route | None = None,
        twisted: torsion.Torsion | None = None,
    ) -> list[Finding]:
        beam, flange = self.beam, None
        chord = Chord((self.z, "z"), shifted_by_depth(beam, self.z), [route] if route else [])
        block, exempt = bending.first_eurocode_block(beam, sheet, self.settings), by_member_type(beam, bare)
        if beam.has_flanges.any():
            flange = Flange("6.2.4", self.z, (nu * self.fcd, "ν·f_cd"), self._fctd(sheet))
        rules = Rules(
            CLAUSES, limits, self.has_minimum, exempt, bare, block, chord, torsion=twisted, flange=flange
        )
        return rules.check(beam, sheet)


def size_factor(beam: Beams, sheet: Sheet) -> Column:
    k = np.minimum(1 + np.sqrt(200 / beam.d_mm), 2)
    return sheet.step("k = min(1 + √(200/d), 2)", k, ref="EN 1992-1-1:2004, 6.2.2(1)")


def steel_ratio(beam: Beams, sheet: Sheet, *, ref: str, most: float = 0.02) -> Column:
    """Anchored tendons in the tension half count, by their depth."""
    ratio, counted = beam.rho, np.zeros(beam.size, dtype=bool)
    if beam.has_tendons.any():
        counted = prestress.in_tension_half(beam) & prestress.is_anchored(beam)
        sheet.unconfirmed(counted, TENDONS_AS_BARS)
        area = beam.tendon_area * np.minimum(beam.tendon_depth / beam.d_mm, 1)
        ratio = ratio + first_known(counted * area, 0) / (beam.b_mm * beam.d_mm)
    line = "{}/(b·d)" if most == np.inf else f"min({{}}/(b·d), {most:g})"
    return sheet.step(
        f"ρ_l = {line.format('A_s')}",
        np.minimum(ratio, most),
        ref=ref,
        cases=lambda: {line.format("(A_s + A_p·min(d_p/d, 1))"): counted},
    )


def least_stress(
    sheet: Sheet, k: Column, fc: Column, coefficient: tuple[Column | float, str] | float = 0.035
) -> Column:
    value, written = coefficient if isinstance(coefficient, tuple) else (coefficient, f"{coefficient:g}")
    line = f"v_min = {written}·k^1.5·√f_c"
    return sheet.step(line, value * k * np.sqrt(k * fc), "MPa", ref="EN 1992-1-1:2004, Eq. 6.3N")


def is_loaded_axially(beam: Beams) -> bool:
    return "n_ed_kn" in beam.columns or bool(beam.has_tendons.any())


def with_axial_force(beam: Beams, sheet: Sheet, stress: Column, fcd: Column, k1: float = 0.15) -> Column:
    """The force from a stress on b·d, with the term k1·σ_cp; at least zero."""
    if is_loaded_axially(beam):
        mean, written = prestress.mean_stress(beam)
        sigma = np.minimum(mean, 0.2 * fcd)
        sheet.step(f"σ_cp = min({written}, 0.2·f_cd)", sigma, "MPa", ref="EN 1992-1-1:2004, 6.2.2(1)")
        stress = np.maximum(stress + k1 * sigma, 0)
    return stress * beam.b_mm * beam.d_mm


def axial_formula(beam: Beams, stress: str, k1: str = "0.15") -> str:
    """What `with_axial_force` does."""
    return f"max({stress} + {k1}·σ_cp, 0)·b·d" if is_loaded_axially(beam) else f"{stress}·b·d"


def _alpha_cw(beam: Beams, sheet: Sheet, fcd: Column, chosen: Ec2004) -> Column:
    """High compression weakens the struts whatever the setting."""
    stress, written = prestress.mean_stress(beam)
    share, written = np.maximum(stress / fcd, 0), f"{written}/f_cd"
    by_equation = beam.has_tendons & (chosen.prestress_raises_alpha_cw and chosen.alpha_cw == 1)
    if chosen.alpha_cw == "from_axial_force":
        raised, unloaded, loaded = np.minimum(1 + share, 1.25), "1", f"1 + {written}, 1.25"
    else:
        raised, unloaded, loaded = chosen.alpha_cw, f"{chosen.alpha_cw:g}", f"{chosen.alpha_cw:g}"
    if by_equation.any():
        # As without tendons, a compression n_ed_kn adds nothing.
        held = np.maximum(beam.prestress_n + np.minimum(beam.axial_n, 0), 0) / (beam.area_mm2 * fcd)
        raised = np.where(by_equation, np.minimum(1 + held, 1.25), raised)
    line = "max(min({}, 2.5·(1 − " + written + ")), 0)"
    return sheet.step(
        f"α_cw = {unloaded}",
        np.maximum(np.minimum(raised, 2.5 * (1 - share)), 0),
        ref="Eq. 6.11N",
        cases=lambda: {
            line.format("1 + (P + min(N_Ed, 0))/(A_c·f_cd), 1.25"): by_equation & (share > 0),
            line.format(loaded): share > 0,
        },
    )


MODEL = Model(
    ModelInfo(
        id="ec2_2004",
        version=2,
        kind="code",
        title="Eurocode 2, first generation",
        source="EN 1992-1-1:2004, clauses 6.2 and 9.2.2.",
        inputs=["n_ed_kn", "z_mm", *stirrups.INPUTS, *torsion.INPUTS, *prestress.INPUTS],
        tested_range=scope.describe(STRENGTH, STIRRUP_STRENGTH, prestress.RANGE),
        verification=[
            ClauseVerification(clause="6.2.2, 6.2.3 and 9.2.2", level="independent_implementation"),
            ClauseVerification(clause="6.2.4, 6.3.2 and 9.2.3", level="independent_implementation"),
            ClauseVerification(clause=TENDONS_AS_BARS, level="unconfirmed"),
        ],
    ),
    capacity,
)
