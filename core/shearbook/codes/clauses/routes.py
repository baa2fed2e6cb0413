"""The ways in which stirrups may carry the shear force, and the pull of each on the tension bars."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from shearbook.arrays import Column, Mask
from shearbook.beam.columns import Beams
from shearbook.codes.clauses.stirrups import Truss
from shearbook.codes.clauses.web import net_shear
from shearbook.sheet import Sheet
from shearbook.sheet.checks import SLACK
from shearbook.sheet.steps import Term

ANGLE = "cot θ_t"


@dataclass(frozen=True)
class Route:
    rows: Mask
    resistance: Column
    truss: Truss
    best: Term  # the cot θ of `resistance`
    beside: Term | None = None  # what the concrete or the fibres carry
    is_fixed: bool = False  # no other angle is allowed
    is_shared: bool = False  # with the concrete, whose share pulls on the bars twice as hard

    def steepest(self, beam: Beams) -> Term:
        """Steeper struts carry more and pull less on the bars, so only the stirrups limit their angle."""
        if self.is_fixed:
            return self.best
        (force, written), truss, (best, limit) = net_shear(beam), self.truss, self.best
        if self.beside:
            force, written = force - self.beside[0], f"({written} − {self.beside[1]})"
        cot = truss.steepest(force, best)
        if "stirrup_angle_deg" in beam.columns:
            return cot, f"min(max({written}/({truss.of_stirrups}·sin α) − cot α, 1), {limit})"
        return cot, f"min(max({written}/({truss.of_stirrups}), 1), {limit})"

    def pull(self, beam: Beams, sheet: Sheet, ref: str) -> Column:
        (shear, v), (cot, formula), cot_alpha = net_shear(beam), self.steepest(beam), self.truss.cot_alpha
        sheet.step(f"{ANGLE} = {formula}", cot, ref="the steepest strut at which the stirrups suffice")
        if self.is_shared:
            carried = self.truss.yielding_step(sheet, "V_s,t", cot, ANGLE, ref=ref)
            force = shear * cot - np.minimum(carried, shear) * (cot + cot_alpha) / 2
            line = f"ΔF_td = max({v}·{ANGLE} − min(V_s,t, {v})·({ANGLE} + cot α)/2, 0)"
            return sheet.force(line, np.maximum(force, 0), ref=ref)
        if sheet.traced:
            self.truss.yielding_step(sheet, "V_s,t", cot, ANGLE, ref="the stirrups at this angle")
            self.truss.crushing_step(sheet, "V_max,t", cot, ANGLE, ref="the struts at this angle")
        return sheet.force(
            f"ΔF_td = 0.5·{v}·{ANGLE}",
            shear * np.maximum(cot - cot_alpha, 0) / 2,
            ref=ref,
            cases=lambda: {f"0.5·{v}·max({ANGLE} − cot α, 0)": cot_alpha > 0},
        )


def shifted_by_depth(beam: Beams, lever_arm: Column) -> Term:
    """EN 1992-1-1:2004, 6.2.2(5): without stirrups the moment is shifted by d."""
    shear, written = net_shear(beam)
    return shear * beam.d_mm / lever_arm, f"{written}·d/z_t"


def least_pull(
    beam: Beams,
    sheet: Sheet,
    routes: Sequence[Route],
    bare_pull: Term,
    bare: Column,
    relied_on: Mask,
    ref: str,
) -> Column:
    """ΔF_td by the kindest route that carries the force; if none does, by the first that the beam has."""
    (pull, formula), shear = bare_pull, beam.net_shear_n
    taken = np.full(beam.size, -1, dtype=np.int8)
    if present := [(index, route) for index, route in enumerate(routes) if route.rows.any()]:
        is_carried, unrecorded = shear <= bare, Sheet(beam)
        for index, route in present:
            has, force = route.rows & relied_on, route.pull(beam, unrecorded, ref)
            carries = has & (shear <= route.resistance * (1 + SLACK))
            better = carries & (force < pull) | ~is_carried & (carries | has & (taken < 0))
            pull, is_carried = np.where(better, force, pull), is_carried | carries
            taken += better * (index - taken)
    if sheet.traced:
        sheet.force(f"ΔF_td = {formula}", pull, ref=ref, where=taken < 0)
        for index, route in enumerate(routes):
            route.pull(beam, sheet.only(taken == index), ref)
    return pull
