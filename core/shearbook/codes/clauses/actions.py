"""The shear force and moment at which a code's resistance is taken, where it depends on them."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from shearbook.arrays import Column, Mask, known
from shearbook.beam.columns import Beams
from shearbook.beam.notes import Kind
from shearbook.codes.clauses.bases import Basis, Resistance
from shearbook.mechanics.roots import fixed_point
from shearbook.sheet import Rows, Sheet

INPUTS = ["a_mm", "a_over_d", "load", "span_mm", "v_ed_kn", "m_ed_knm", "n_ed_kn"]
RANGE = ["ε_x of at most 0.003", "one chord in compression"]
NO_MOMENT = "The shear force at the support is taken together with the greatest moment,"
SAFE_SIDE = "Where no moment gives less, none is taken. That is on the safe side for every section."

AtActions = Callable[[Column, Column, Sheet], Resistance]  # of the shear force in N and the moment in N·mm


@dataclass(frozen=True)
class Actions:
    beam: Beams
    arm: Column  # M/V
    given: Mask
    spread: Mask  # a whole span under uniform load, whose greatest moment `arm` gives
    held: Mask  # at no shear force there is no M/V, so the moment stays as it is while V rises

    def resistance(
        self, basis: Basis, sheet: Sheet, at: AtActions, shear: Column | None = None
    ) -> Resistance:
        """At the given actions for the design value; else where V = V_R, which `shear` may give."""
        beam, given = self.beam, self.given & (basis.name == "design")
        fixed, arm, at_support = given | self.held, self.arm, np.zeros(self.beam.size, dtype=bool)

        def moment_at(force: Column, arm: Column) -> Column:
            return np.where(fixed, 1e6 * np.abs(beam.m_ed_knm), force * arm) if fixed.any() else force * arm

        def carried(arm: Column) -> Column:
            unrecorded = Sheet(beam)
            return fixed_point(
                lambda force: at(force, moment_at(force, arm), unrecorded).with_tendons, beam.size
            )

        if given.all():
            shear = beam.shear_n
        elif shear is None:
            shear = carried(arm)
            if self.spread.any():
                # Less strain flattens the struts, which then crush sooner.
                unbent = carried(np.zeros(beam.size))
                at_support = self.spread & (unbent < shear * (1 - 1e-9))
                shear, arm = np.where(at_support, unbent, shear), np.where(at_support, 0, arm)
        elif (self.held & ~given).any():
            shear = np.where(self.held, carried(arm), shear)
        if given.any():
            shear = np.where(given, beam.shear_n, shear)
        moment, moments = moment_at(shear, arm), {"M_Ed": fixed, "0": at_support}
        sheet.force("V: V = V_R", shear, ref="the section's force", cases=lambda: {"V_Ed": given})
        sheet.moment("M = V·{M/V}", moment, ref="the section's moment", cases=lambda: moments)
        found = at(shear, moment, sheet)
        if basis.name == "design" and (self.spread & known(beam.v_ed_kn)).any():
            self._judge_strain_at_the_load(sheet, at)
        return found

    def _judge_strain_at_the_load(self, sheet: Sheet, at: AtActions) -> None:
        """A long span's bars yield before its web fails, which must not rule out a load that they carry."""
        beam, loaded = self.beam, Sheet(self.beam)
        at(beam.shear_n, beam.shear_n * self.arm, loaded)
        excused = self.spread & known(beam.v_ed_kn) & _is_overstrained(sheet) & ~_is_overstrained(loaded)
        if np.any(excused):
            sheet.withdraw("strain_range", excused)
            said = "At the capacities, though not at v_ed_kn, ε_x is above 0.003: the bars yield first."
            sheet.warn(excused, "strain_range", said)


def _is_overstrained(sheet: Sheet) -> Mask:
    notes = (
        one for one in sheet.notes if (one.kind, one.notice.code) == (Kind.OUTSIDE_RANGE, "strain_range")
    )
    rows: Mask = np.logical_or.reduce([one.rows for one in notes])
    return rows


def read_actions(beam: Beams, sheet: Sheet, *, needed: Rows = True, used: Rows = True) -> Actions:
    """`needed` marks the beams that cannot do without M/V, and `used` those whose resistance it changes."""
    given = known(beam.v_ed_kn) & known(beam.m_ed_knm)
    from_actions = given & (beam.v_ed_kn != 0)
    from_span = np.where(beam.under_uniform_load, np.nan, np.maximum(beam.a_mm - beam.d_mm, 0))
    arm = np.where(from_actions, np.abs(1000 * beam.m_ed_knm / beam.v_ed_kn), from_span)
    held = needed & given & np.isnan(arm)
    spread = needed & ~given & beam.under_uniform_load & known(beam.span_mm)
    by_peak = spread
    if spread.any():
        # The support's force with the greatest moment: no section of the span has more of either.
        peak = np.where(beam.shear_n > 0, np.abs(1000 * beam.m_max_knm / beam.v_ed_kn), np.nan)
        by_peak = spread & (peak > beam.span_mm / 4)
        arm = np.select([by_peak, spread], [peak, beam.span_mm / 4], arm)
        sheet.assume(spread & ~by_peak, "assumed_moment", f"{NO_MOMENT} V·L/4 of a simple span. {SAFE_SIDE}")
        sheet.assume(by_peak, "assumed_moment", f"{NO_MOMENT} m_max_knm. {SAFE_SIDE}")
    sheet.not_applicable(
        needed & np.isnan(arm) & ~held,
        "missing_shear_span",
        "The code needs m_ed_knm with v_ed_kn; or a_mm or a_over_d under a point load; or span_mm with a "
        "load of uniform.",
    )
    sheet.assume(
        held & (not sheet.design_only),
        "assumed_constant_moment",
        "v_ed_kn is zero, so the mean and the characteristic value are the forces carried beside m_ed_knm.",
    )
    sheet.assume(
        used & ~from_actions & ~spread & known(arm),
        "assumed_section",
        "The section is at d from the load: M/V = a − d.",
    )
    sheet.warn(
        used & given,
        "resistance_at_actions",
        "design_kn is the resistance at v_ed_kn and m_ed_knm, not the greatest load that the beam carries.",
    )
    sheet.warn(
        used & ~given & known(beam.m_ed_knm), "moment_ignored", "m_ed_knm is not used without v_ed_kn."
    )
    cases = {"M_Ed/V_Ed": from_actions, "M_max/V_Ed": by_peak, "L/4": spread}
    sheet.step("M/V = max(a − d, 0)", arm, "mm", ref="the section", cases=lambda: cases)
    return Actions(beam, arm, given, spread, held)


def mid_depth_strain(beam: Beams, shear: Column, moment: Column, lever_arm: Column) -> Column:
    """ε_x of the compression field theory, with the axial force midway between the chords."""
    stiffness = 2 * beam.given_or_default("es_mpa") * beam.as_mm2
    return np.maximum((moment / lever_arm + shear - beam.axial_n / 2) / stiffness, 0)


def strain_formula(moment: str, lever_arm: str) -> str:
    return f"max(({moment}/{lever_arm} + V − N_Ed/2)/(2·E_s·A_s), 0)"


def flag_strain(
    beam: Beams, sheet: Sheet, basis: Basis, strain: Column, moment: Column, lever_arm: Column
) -> None:
    """Only the design value sets the status: the others are at greater loads than the beam must carry."""
    flag = sheet.outside_range if basis.name == "design" else sheet.warn
    at = f"At the {basis.name} value,"
    flag(strain > 0.003, "strain_range", f"{at} ε_x is above 0.003: the bars have yielded in bending.")
    flag(
        -beam.axial_n / 2 > moment / lever_arm,
        "both_chords_in_tension",
        f"{at} both chords are in tension, so ε_x may be twice what is calculated.",
    )
