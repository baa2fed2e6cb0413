"""EN 1992-1-1:2023, clause 8.2 and Annex L: the equations of a web on one basis."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from shearbook.arrays import Column, Mask
from shearbook.beam.columns import Beams
from shearbook.codes.clauses import prestress, stirrups, web
from shearbook.codes.clauses.bases import Basis, Resistance, choose, summed
from shearbook.codes.clauses.routes import Route
from shearbook.mechanics.roots import crossing
from shearbook.settings import Ec2023
from shearbook.sheet import Sheet
from shearbook.sheet.checks import Finding
from shearbook.sheet.steps import Term

DUCTS = {"ungrouted": 1.2, "grouted_metal": 0.5, "grouted_plastic": 1.2, "grouted_thin_plastic": 0.8}
ETA_SW = 0.75


class Web(NamedTuple):
    d: Term
    rho: Term
    z: Column
    chord_arm: Term  # to the bars
    width: Term


def read_web(beam: Beams, sheet: Sheet) -> Web:
    """The code defines z as 0.9·d, so `z_mm` can only shorten it."""
    width = web.net_width(beam, sheet, DUCTS, ref="Eq. 8.54", ignored=dict.fromkeys(DUCTS, 1 / 8))
    if not beam.has_tendons.any():
        z = web.lever_arm(beam, sheet, ref="8.2.1(3)", most=0.9)
        return Web((beam.d_mm, "d"), (beam.rho, "A_s/(b·d)"), z, (z, "z"), width)
    to_bars = web.lever_arm(beam, sheet, ref="8.2.1(3)", most=0.9, symbol="z_s")
    counted = beam.has_tendons & (prestress.in_tension_half(beam) | (beam.as_mm2 == 0))
    bars, tendons = beam.as_mm2 * beam.d_mm, counted * beam.tendon_area * beam.tendon_depth
    d = np.where(counted, (bars * beam.d_mm + tendons * beam.tendon_depth) / (bars + tendons), beam.d_mm)
    weighted = "(d^2·A_s + d_p^2·A_p)/(d·A_s + d_p·A_p)"
    sheet.step("d_e = d", d, "mm", ref="Eq. 8.36", cases=lambda: {weighted: counted})
    anchored = counted & prestress.is_anchored(beam)
    rho = sheet.step(
        "ρ_l = d·A_s/(b·d_e^2)",
        np.where(counted, (bars + anchored * tendons) / (beam.b_mm * d**2), beam.rho),
        ref="Eq. 8.37",
        cases=lambda: {"(d·A_s + d_p·A_p)/(b·d_e^2)": anchored},
    )
    z = sheet.step("z = z_s·d_e/d", to_bars * (d / beam.d_mm), "mm", ref="8.2.1(3)")
    return Web((d, "d_e"), (rho, "ρ_l"), z, (to_bars, "z_s"), width)


@dataclass(frozen=True)
class Member:
    beam: Beams
    basis: Basis
    chosen: Ec2023
    has_stirrups: Mask
    fibre_stress: Column  # f_Ftu,ef
    checks: Callable[[Resistance, list[Route], Sheet], list[Finding]] = lambda *_: []
    shape: Web | None = None

    @cached_property
    def web(self) -> Web:
        return self.shape or read_web(self.beam, Sheet(self.beam))

    def at(self, shear: Column, moment: Column, sheet: Sheet) -> Resistance:
        return replace(self._of_the_web(shear, moment, sheet), tendons=prestress.slope(self.beam))

    def _of_the_web(self, shear: Column, moment: Column, sheet: Sheet) -> Resistance:
        beam, basis, chosen = self.beam, self.basis, self.chosen
        z, (width, b), has_fibres = self.web.z, self.web.width, self.fibre_stress > 0
        eta_cc = sheet.step("η_cc = min(∛(40/f_c), 1)", np.minimum(np.cbrt(40 / basis.fc), 1), ref="5.1.6")
        fcd = eta_cc * basis.factor(chosen.k_tc / chosen.gamma_c) * basis.fc
        sheet.step("f_cd = η_cc·k_tc·f_c/γ_c", fcd, "MPa", ref="5.1.6")
        eta_cf = np.clip(1.2 - 0.5 * self.fibre_stress, 0.4, 1)
        sheet.step("η_cF = min(max(1.2 − 0.5·f_Ftu,ef, 0.4), 1)", eta_cf, ref="Annex L", where=has_fibres)
        fibres = self.fibre_stress / basis.factor(chosen.gamma_sf) * width * z
        parts = {
            "concrete": sheet.force(
                f"V_Rd,c = τ_Rd,c·{b}·z",
                eta_cf * self._concrete(shear, moment, sheet) * width * z,
                ref="Eq. 8.18",
                cases=lambda: {f"η_cF·τ_Rd,c·{b}·z": has_fibres},
            ),
            "fibres": sheet.force(f"V_Rd,F = f_Ftu,ef/γ_SF·{b}·z", fibres, ref="Annex L", where=has_fibres),
        }
        plain = summed(
            parts, sheet.force(f"V_max = ν·f_cd/2·{b}·z", chosen.nu * fcd / 2 * width * z, ref="8.2.3")
        )
        sheet.force(
            "V_R,0 = min(V_Rd,c, V_max)",
            plain.total,
            ref="without stirrups",
            cases=lambda: {"min(V_Rd,c + V_Rd,F, V_max)": has_fibres},
        )
        if not self.has_stirrups.any():
            return replace(plain.without_truss(), checks=partial(self.checks, plain, []))

        sheet = sheet.only(self.has_stirrups)
        fywd = stirrups.design_strength(beam, sheet, basis.factor(chosen.gamma_s))
        truss = stirrups.truss(beam, z, fywd, chosen.nu * fcd, ("z·f_ywd", f"{b}·z·ν·f_cd"), width)
        tension_share = np.where(beam.axial_n < 0, -beam.axial_n / shear, 0)
        flattest = sheet.step(
            "cot θ_min = cot θ_max",
            np.maximum(chosen.cot_theta_max - 0.1 * tension_share, 1),
            ref="Eq. 8.41",
            cases=lambda: {"1": np.isinf(tension_share), "max(cot θ_max + 0.1·N_Ed/V, 1)": tension_share > 0},
        )
        fixed = None if chosen.cot_theta is None else np.minimum(chosen.cot_theta, flattest)
        cot = truss.best_angle(flattest) if fixed is None else fixed
        angle = truss.best_formula("cot θ_min") if fixed is None else f"min({chosen.cot_theta}, cot θ_min)"
        refs = "Eq. 8.41", "Eq. 8.59", "Eq. 8.60"
        best = alone = truss.resistance(sheet, cot, refs=refs, angle=angle, is_fixed=fixed is not None)
        combined = None
        if has_fibres.any():
            combined = self._with_fibres(truss, fibres, flattest, fixed, sheet.only(has_fibres))
            sheet.warn(
                (basis.name == "design")
                & self.has_stirrups
                & has_fibres
                & (alone.total >= np.maximum(combined.total, plain.total)),
                "fibres_ignored",
                "The stirrups alone give more than Annex L does, so the fibres add nothing to design_kn.",
            )
            best = choose(has_fibres & (combined.total > alone.total), combined, alone)
        sheet.force(
            "V_R,w = min(V_Rd,s, V_Rd,max)",
            best.total,
            ref="with stirrups",
            cases=lambda: {"max(min(V_Rd,s, V_Rd,max), min(V_Rd,sF, V_Rd,maxF))": has_fibres},
        )

        def checks(sheet: Sheet) -> list[Finding]:
            routes = [
                Route(self.has_stirrups, alone.total, truss, (cot, "cot θ"), is_fixed=fixed is not None)
            ]
            if combined:
                routes.append(self._route_with_fibres(truss, fibres, combined))
            return self.checks(plain, routes, sheet)

        return replace(choose(self.has_stirrups & (best.total > plain.total), best, plain), checks=checks)

    def _concrete(self, shear: Column, moment: Column, sheet: Sheet) -> Column:
        beam, basis, fc, (d, depth), (rho, ratio) = (
            self.beam,
            self.basis,
            self.basis.fc,
            self.web.d,
            self.web.rho,
        )
        roughness = 16 + beam.given_or_default("aggregate_mm") * np.minimum((60 / fc) ** 2, 1)
        d_dg = sheet.step(
            "d_dg = min(16 + d_g·min((60/f_c)^2, 1), 40)", np.minimum(roughness, 40), "mm", ref="8.2.1(4)"
        )
        (shear, v), (moment, m), (axial, n) = self._with_prestress(shear, moment, sheet)
        a_cs = sheet.step(
            f"a_cs = max({m}/{v}, {depth})", np.maximum(moment / shear, d), "mm", ref="Eq. 8.30"
        )
        length, symbol = d, depth
        if self.chosen.use_a_v:
            length, symbol = np.fmin(np.sqrt(a_cs * d / 4), d), "a_v"
            sheet.step(
                f"a_v = min(√(a_cs·{depth}/4), {depth})",
                length,
                "mm",
                ref="Eq. 8.29",
                cases=lambda: {depth: ~np.isfinite(a_cs)},
            )
        # The code takes tension as positive.
        axial = np.where(axial == 0, 0, -axial * d / (3 * np.maximum(moment, shear * d)))
        k_vp = sheet.step(
            f"k_vp = max(1 − {n}·{depth}/(3·max({m}, {v}·{depth})), 0.1)",
            np.maximum(1 + axial, 0.1),
            ref="Eq. 8.31",
            cases=lambda: {"1": axial == 0, "0.1": np.isinf(axial)},
        )
        gamma_v, (fyd, steel) = basis.factor(self.chosen.gamma_v), self._steel_strength(sheet)
        least = 11 / gamma_v * np.sqrt(fc / fyd * d_dg / d)
        sheet.step(f"τ_Rdc,min = 11/γ_V·√(f_c/{steel}·d_dg/{depth})", least, "MPa", ref="Eq. 8.20")
        return sheet.step(
            f"τ_Rd,c = max(0.66/γ_V·∛(100·{ratio}·f_c·d_dg/(k_vp·{symbol})), τ_Rdc,min)",
            np.maximum(0.66 / gamma_v * np.cbrt(100 * rho * fc * d_dg / (k_vp * length)), least),
            "MPa",
            ref="Eq. 8.27",
            cases=lambda: {"τ_Rdc,min": np.isinf(k_vp)},
        )

    def _with_prestress(self, shear: Column, moment: Column, sheet: Sheet) -> tuple[Term, Term, Term]:
        """8.2.1(8): the shear force, the moment and the axial force include the prestress's."""
        beam, ref = self.beam, "8.2.1(8)"
        if not beam.has_tendons.any():
            return (shear, "V"), (moment, "M"), (beam.axial_n, "N_Ed")
        moment = np.abs(moment - beam.prestress_n * (beam.tendon_depth - beam.section.centroid))
        # Where the tendons balance the load, this is a small difference of its terms.
        sheet.step("M_P = abs(M − P·e_p)", moment / 1e6, "kN·m", ref=ref, digits=10)
        return (
            (sheet.force("V_P = abs(V − V_p)", np.abs(shear - beam.tendon_shear_n), ref=ref), "V_P"),
            (moment, "M_P"),
            (sheet.force("N_P = N_Ed + P", beam.axial_n + beam.prestress_n, ref=ref), "N_P"),
        )

    def _steel_strength(self, sheet: Sheet) -> Term:
        """With tendons, what they can still gain; but never less than the bars' strength, which is safe."""
        beam, gamma_s = self.beam, self.basis.factor(self.chosen.gamma_s)
        fyd = beam.given_or_default("fy_mpa") / gamma_s
        if not beam.has_tendons.any():
            return fyd, "(f_y/γ_s)"
        gain = np.fmax(fyd, beam.proof_stress / gamma_s - beam.prestress_n / beam.tendon_area)
        formula = "max(f_y/γ_s, f_py/γ_s − P/A_p)"
        return sheet.step(
            "Δf = f_y/γ_s", gain, "MPa", ref="Eq. 8.20", cases=lambda: {formula: beam.has_tendons}
        ), "Δf"

    def _with_fibres(
        self, truss: stirrups.Truss, fibres: Column, flattest: Column, fixed: Column | None, sheet: Sheet
    ) -> Resistance:
        reduced, grows = _reduced(truss), self.chosen.fibres_times_cot_theta

        def from_fibres(cot: Column) -> Column:
            return fibres * cot if grows else fibres

        def carried(cot: Column) -> Column:
            return reduced.yielding(cot) + from_fibres(cot)

        cot = crossing(carried, truss.crushing, np.ones(self.beam.size), flattest) if fixed is None else fixed
        sheet.step(
            "cot θ_F: V_Rd,sF = V_Rd,maxF",
            cot,
            ref="Annex L",
            cases=lambda: {"cot θ": fixed is not None, "cot θ_min": cot == flattest, "1": cot == 1},
        )
        line = f"V_Rd,sF = {reduced.of_stirrups}·(cot θ_F + cot α)·sin α + V_Rd,F{'·cot θ_F' * grows}"
        sheet.force(line, carried(cot), ref="Annex L")
        crushing = truss.crushing_step(sheet, "V_Rd,maxF", cot, "cot θ_F", ref="Eq. 8.60")
        return summed(
            {"stirrups": reduced.yielding(cot), "fibres": from_fibres(cot)}, crushing, {"cot_theta": cot}
        )

    def _route_with_fibres(self, truss: stirrups.Truss, fibres: Column, combined: Resistance) -> Route:
        """Where the fibres' term grows with cot θ, only its value at 45° is counted on."""
        reduced, best = _reduced(truss), (combined.details["cot_theta"], "cot θ_F")
        rows, is_fixed = self.has_stirrups & (fibres > 0), self.chosen.cot_theta is not None
        return Route(rows, combined.total, reduced, best, (fibres, "V_Rd,F"), is_fixed)


def _reduced(truss: stirrups.Truss) -> stirrups.Truss:
    return replace(truss, stirrups=ETA_SW * truss.stirrups, written=(f"z·{ETA_SW}·f_ywd", truss.written[1]))
