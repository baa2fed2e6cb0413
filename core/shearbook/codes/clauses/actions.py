"""The shear force and moment at which a code's resistance is taken, where it depends on them."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np

from shearbook.arrays import Column, Mask, known
from shearbook.beam.columns import Beams
from shearbook.beam.notes import Kind
from shearbook.codes.clauses.bases import Basis, Resistance
from shearbook.mechanics.roots import fixed_point, only_fixed_point, solved_at
from shearbook.result import BasisName
from shearbook.sheet import Rows, Scratch, Sheet

INPUTS = ["a_mm", "a_over_d", "load", "span_mm", "v_ed_kn", "m_ed_knm", "n_ed_kn"]
RANGE = ["ε_x of at most 0.003", "one chord in compression"]
NO_MOMENT = "The shear force at the support is taken together with the greatest moment,"
SAFE_SIDE = "Where no moment gives less, none is taken. That is on the safe side for every section."
# Where compression takes more strain than this away, several forces may each be just carried.
MOST_RELIEF = 0.001
USUAL_STRAIN = 0.001  # at which the search for V starts

AtActions = Callable[[Column, Column, Sheet], Resistance]  # of the shear force in N and the moment in N·mm


@dataclass(frozen=True)
class Loading:
    """One way for the moment to go with the shear force."""

    beam: Beams
    arm: Column  # M/V
    fixed: Mask | None  # where the moment is m_ed_knm, whatever the force
    at: AtActions

    def moment(self, force: Column) -> Column:
        moment = force * self.arm
        return (
            moment if self.fixed is None else np.where(self.fixed, 1e6 * np.abs(self.beam.m_ed_knm), moment)
        )

    def resistance(self, force: Column) -> Column:
        return self.at(force, self.moment(force), Scratch(self.beam)).with_tendons

    def _for_secants(self, force: Column) -> Column:
        found = self.at(force, self.moment(force), Scratch(self.beam))
        total = found.with_tendons
        return total if found.needs_bracket is None else np.where(found.needs_bracket, np.nan, total)

    def carried(self) -> Column:
        """Where V = V_R."""
        return fixed_point(self.resistance, self.beam.size)

    def carried_at(self, rows: Mask, guess: Column | None) -> Column:
        """The same for a resistance that follows ε_x, and an `at` that is fit for `narrowed`."""
        beam, found = self.beam, np.full(self.beam.size, np.nan)
        stiffness = 2 * beam.bar_stiffness_n
        if guess is None:
            guess = USUAL_STRAIN * stiffness / (np.fmax(self.arm, 0) / (0.9 * beam.d_mm) + 1)
        has_one = rows & ~beam.has_tendons & (beam.axial_n / 2 <= MOST_RELIEF * stiffness)
        found = solved_at(has_one, found, only_fixed_point, self._for_secants, guess)
        return solved_at(rows & np.isnan(found), found, Loading.carried, self)


@dataclass(frozen=True)
class Actions:
    beam: Beams
    arm: Column  # M/V
    given: Mask
    spread: Mask  # a whole span under uniform load, whose greatest moment `arm` gives
    held: Mask  # at no shear force there is no M/V, so the moment stays as it is while V rises
    carried: dict[BasisName, Column] = field(default_factory=dict)  # what each basis has found so far

    def resistance(
        self,
        basis: Basis,
        sheet: Sheet,
        at: AtActions,
        shear: Column | None = None,
        *,
        by_strain: AtActions | None = None,
    ) -> Resistance:
        """At the given actions for the design value; else where V = V_R, which `shear` may give.

        `by_strain` allows a quicker search, where V_R follows ε_x. It is `at` without the code's other
        rules, and a method of a dataclass that has all its columns.
        """
        beam, given = self.beam, self.given & (basis.name == "design")
        fixed, at_support = given | self.held, np.zeros(self.beam.size, dtype=bool)
        loading = Loading(beam, self.arm, fixed if fixed.any() else None, by_strain or at)
        guess = self.carried.get("mean") if basis.name == "characteristic" else None

        def carried(loading: Loading, rows: Mask, guess: Column | None = None) -> Column:
            return loading.carried_at(rows, guess) if by_strain else loading.carried()

        if given.all():
            shear = beam.shear_n
        elif shear is None:
            shear = self.carried[basis.name] = carried(loading, ~given, guess)
            if self.spread.any():
                # Less strain flattens the struts, which then crush sooner.
                unbent = carried(replace(loading, arm=np.zeros(beam.size)), self.spread)
                at_support = self.spread & (unbent < shear * (1 - 1e-9))
                shear = np.where(at_support, unbent, shear)
                loading = replace(loading, arm=np.where(at_support, 0, self.arm))
        elif (held := self.held & ~given).any():
            shear = np.where(held, carried(loading, held), shear)
        if given.any() and not given.all():
            shear = np.where(given, beam.shear_n, shear)
        moment, moments = loading.moment(shear), {"M_Ed": fixed, "0": at_support}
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
    return np.maximum(chord_force(beam, shear, moment, lever_arm) / (2 * beam.bar_stiffness_n), 0)


def chord_force(beam: Beams, shear: Column, moment: Column, lever_arm: Column) -> Column:
    force = moment / lever_arm + shear
    return force - beam.axial_n / 2 if "n_ed_kn" in beam.columns else force


def strain_formula(moment: str, lever_arm: str) -> str:
    return f"max(({moment}/{lever_arm} + V − N_Ed/2)/(2·E_s·A_s), 0)"


def flag_strain(
    beam: Beams, sheet: Sheet, basis: Basis, strain: Column, moment: Column, lever_arm: Column
) -> None:
    """Only the design value sets the status: the others are at greater loads than the beam must carry."""
    if sheet.mean_only or not sheet.keeps_notes:
        return
    flag = sheet.outside_range if basis.name == "design" else sheet.warn
    at = f"At the {basis.name} value,"
    flag(strain > 0.003, "strain_range", f"{at} ε_x is above 0.003: the bars have yielded in bending.")
    flag(
        -beam.axial_n / 2 > moment / lever_arm,
        "both_chords_in_tension",
        f"{at} both chords are in tension, so ε_x may be twice what is calculated.",
    )
