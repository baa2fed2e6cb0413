"""The general method that CSA A23.3 and AS 3600 share: one strain sets the struts' angle."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from shearbook.arrays import Column, Mask, known
from shearbook.beam.columns import Beams
from shearbook.codes.clauses import actions, prestress, web
from shearbook.codes.clauses.bases import Basis
from shearbook.codes.clauses.stirrups import cotangent
from shearbook.sheet import Sheet
from shearbook.sheet.steps import Term

STRAIN_CAP = 0.003
Factor = tuple[float, str]  # a value, and how it is written before a symbol
UNFACTORED: tuple[Factor, Factor] = (1, ""), (1, "")


class Web(NamedTuple):
    dv: Column
    to_bars: Term  # the lever arm of the bars alone
    width: Term
    stiffness: Column  # of the steel in the tension half, in N
    locked_in: Column | None  # the tendons' force where the concrete beside them has no strain


def read_web(beam: Beams, sheet: Sheet, ducts: Mapping[str, float], refs: tuple[str, str, str]) -> Web:
    """`refs` cites the shear depth, the web's width and the strain."""
    of_depth, of_width, of_strain = refs
    width, stiffness = web.net_width(beam, sheet, ducts, ref=of_width), sheet.input("es_mpa") * beam.as_mm2
    if not (rows := beam.has_tendons).any():
        dv = _shear_depth(beam, sheet, "d_v", (beam.d_mm, "d"), of_depth)
        return Web(dv, (dv, "d_v"), width, stiffness, None)

    counted, shown = prestress.in_tension_half(beam), sheet.only(rows)
    area = np.where(counted, beam.transmitted_share * beam.tendon_area, 0)
    ref = f"{of_strain}: the tendons in the tension half"
    shown.step("A_pt = 0", area, "mm²", ref=ref, cases=lambda: {"min(α_l, 1)·A_p": counted})
    # The codes' 0.7·f_pu presumes a usual prestress, which the beam may not have.
    stress = np.minimum(0.7 * beam.given_or_default("fpu_mpa"), 1100 * beam.prestress_kn / beam.tendon_area)
    shown.step("f_po = min(0.7·f_pu, 1.1·P_0/A_p)", stress, "MPa", ref=of_strain)
    stiffness = stiffness + beam.given_or_default("ep_mpa") * area
    sheet.not_applicable(
        rows & (stiffness == 0),
        "no_tension_steel",
        "The strain needs bars, or tendons that are anchored in the tension half: see as_mm2, "
        "tendon_depth_mm and transmission_ratio.",
    )

    bars, tendons = beam.as_mm2 * beam.given_or_default("fy_mpa"), area * beam.proof_stress
    above = np.maximum(beam.d_mm - beam.tendon_depth, 0)
    depth = np.where(tendons > 0, beam.d_mm - above * tendons / (bars + tendons), beam.d_mm)
    line = "d_e = d − max(d − d_p, 0)·A_pt·f_py/(A_s·f_y + A_pt·f_py)"
    sheet.step(line, depth, "mm", ref="to the steel's resultant", cases=lambda: {"d": tendons == 0})
    dv = _shear_depth(beam, sheet, "d_v", (depth, "d_e"), of_depth)
    to_bars = _shear_depth(beam, sheet, "z_s", (beam.d_mm, "d"), "d_v of the bars alone")
    return Web(dv, (to_bars, "z_s"), width, stiffness, np.where(counted, area * stress, 0))


def _shear_depth(beam: Beams, sheet: Sheet, symbol: str, depth: Term, ref: str) -> Column:
    """Both codes define it, so `z_mm` can only shorten it."""
    dv, formula = np.maximum(0.72 * beam.h_mm, 0.9 * depth[0]), f"max(0.72·h, 0.9·{depth[1]})"
    if "z_mm" in beam.columns:
        message = "z_mm counts only up to the code's d_v, the greater of 0.9·d and 0.72·h."
        sheet.warn(beam.z_mm > dv * (1 + 1e-9), "lever_arm_limited", message)
        dv = np.fmin(dv, beam.z_mm)
    line, limited = f"{symbol} = {formula}", f"min(z_0, {formula})"
    return sheet.step(line, dv, "mm", ref=ref, cases=lambda: {limited: known(beam.z_mm)})


class Shares(NamedTuple):
    """At one strain: cot θ, and the concrete's force under the symbol that the code gives it."""

    cot: Column
    concrete: Column


SharesAt = Callable[[Column, Sheet], Shares]


def strut_angle(sheet: Sheet, strain: Column, symbol: str, ref: str) -> Column:
    """cot θ."""
    angle = sheet.step(f"{symbol} = 29 + 7000·ε_x", 29 + 7000 * strain, "°", ref=ref)
    return sheet.step(f"cot θ = 1/tan({symbol})", cotangent(angle), ref=ref)


@dataclass(frozen=True)
class Section:
    """The beams on one basis. `factors` are the least and the greatest on the tendons' vertical component."""

    beam: Beams
    basis: Basis
    web: Web
    factors: tuple[Factor, Factor]
    ref: str  # of the strain

    @cached_property
    def tendons(self) -> Term | None:
        """For `Resistance.tendons`: what the slope adds, with the worse of its factors."""
        if "tendon_slope_deg" not in self.beam.columns:
            return None
        (least, low), (greatest, high) = self.factors
        force = self.beam.tendon_shear_n
        written = "V_p" if low == high else f"min({low}V_p, {high}V_p)"
        return np.minimum(least * force, greatest * force), written

    def on_web(self, shear: Column, symbol: str) -> Term:
        """The force that the tendons' slope leaves, in either direction."""
        if not self.beam.has_slope.any():
            return shear, symbol
        (least, low), (greatest, high) = self.factors
        force = self.beam.tendon_shear_n
        left = np.maximum(np.abs(shear - least * force), np.abs(shear - greatest * force))
        first, second = (f"abs({symbol} − {factor}V_p)" for factor in (low, high))
        return left, first if low == high else f"max({first}, {second})"

    def demand(self, sheet: Sheet) -> Term:
        """What `v_ed_kn` leaves to the web."""
        beam, (force, written) = self.beam, self.on_web(self.beam.shear_n, "V_Ed")
        if not beam.has_slope.any():
            return force, written
        ref = "what the web carries"
        sheet.define("V_w = V_Ed", force / 1000, "kN", ref=ref, cases=lambda: {written: beam.has_slope})
        return force, "V_w"

    def strain(self, shear: Column, moment: Column, sheet: Sheet) -> Column:
        (force, written), rows = self.on_web(shear, "V"), self.beam.has_slope
        sheet.force(f"V_ε = {written}", force, ref="what the web carries", where=rows)
        strain, moment = self._uncapped(force, moment)
        actions.flag_strain(self.beam, sheet, self.basis, strain, moment, self.web.dv)
        return self._capped(sheet, strain, rows)

    def strain_with_torque(
        self, shear: Column, moment: Column, twist: Term, sheet: Sheet
    ) -> tuple[Column, Mask]:
        """And where it is beyond its cap. `twist` is the shear force that would strain the chord as much."""
        force, written = self.on_web(shear, "V")
        force = sheet.force(f"V_ε = √({written}^2 + ({twist[1]})^2)", np.hypot(force, twist[0]), ref=self.ref)
        strain = self._uncapped(force, moment)[0]
        return self._capped(sheet, strain, self.beam.has_torque), strain > STRAIN_CAP

    def _uncapped(self, force: Column, moment: Column) -> tuple[Column, Column]:
        """The strain, and the moment that it is for."""
        dv, stiffness, locked_in = self.web.dv, self.web.stiffness, self.web.locked_in
        moment = np.maximum(moment, force * dv)
        pull = actions.chord_force(self.beam, force, moment, dv)
        return np.maximum((pull if locked_in is None else pull - locked_in) / (2 * stiffness), 0), moment

    def _capped(self, sheet: Sheet, strain: Column, has_own_force: Mask) -> Column:
        def cases() -> dict[str, Mask]:
            steels = (
                (" − A_pt·f_po", "(E_s·A_s + E_p·A_pt)", self.beam.has_tendons),
                ("", "E_s·A_s", ~self.beam.has_tendons),
            )
            return {
                f"min(max((max(M, {v}·d_v)/d_v + {v} − N_Ed/2{less})/(2·{steel}), 0), {STRAIN_CAP})": (
                    rows & others
                )
                for v, rows in (("V_ε", has_own_force), ("V", ~has_own_force))
                for less, steel, others in steels
            }

        return sheet.step("ε_x", np.minimum(strain, STRAIN_CAP), ref=self.ref, cases=cases)
