"""The shear force and moment at which a code's resistance is taken, where it depends on them."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from shearbook.arrays import Column, Mask, known
from shearbook.beam.columns import Beams
from shearbook.codes.clauses.bases import Basis, Resistance
from shearbook.mechanics.roots import fixed_point
from shearbook.sheet import Rows, Sheet

INPUTS = ["a_mm", "a_over_d", "v_ed_kn", "m_ed_knm", "n_ed_kn"]
RANGE = ["ε_x of at most 0.003", "one chord in compression"]

AtActions = Callable[[Column, Column, Sheet], Resistance]  # of the shear force in N and the moment in N·mm


@dataclass(frozen=True)
class Actions:
    beam: Beams
    arm: Column  # M/V
    given: Mask

    def resistance(
        self, basis: Basis, sheet: Sheet, at: AtActions, shear: Column | None = None
    ) -> Resistance:
        """At the given actions for the design value; else where V = V_R, which `shear` may give."""
        beam, given = self.beam, self.given & (basis.name == "design")
        if given.all():
            shear = beam.shear_n
        elif shear is None:
            unrecorded = Sheet(beam)
            shear = fixed_point(lambda force: at(force, force * self.arm, unrecorded).with_tendons, beam.size)
        moment = shear * self.arm
        if given.any():
            shear = np.where(given, 1000 * np.abs(beam.v_ed_kn), shear)
            moment = np.where(given, 1e6 * np.abs(beam.m_ed_knm), moment)
        sheet.force("V: V = V_R", shear, ref="the section's force", cases=lambda: {"V_Ed": given})
        sheet.moment("M = V·{M/V}", moment, ref="the section's moment", cases=lambda: {"M_Ed": given})
        return at(shear, moment, sheet)


def read_actions(beam: Beams, sheet: Sheet, *, needed: Rows = True, used: Rows = True) -> Actions:
    """`needed` marks the beams that cannot do without M/V, and `used` those whose resistance it changes."""
    given = known(beam.v_ed_kn) & known(beam.m_ed_knm)
    from_actions = given & (beam.v_ed_kn != 0)
    from_span = np.where(beam.under_uniform_load, np.nan, np.maximum(beam.a_mm - beam.d_mm, 0))
    arm = np.where(from_actions, np.abs(1000 * beam.m_ed_knm / beam.v_ed_kn), from_span)
    # At given actions, only the mean and the characteristic value need M/V.
    sheet.not_applicable(
        needed & np.isnan(arm) & ~(given & sheet.design_only),
        "missing_shear_span",
        "The code needs m_ed_knm with a v_ed_kn that is not zero, or, under a point load, a_mm or a_over_d.",
    )
    sheet.assume(
        used & ~from_actions & known(arm),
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
    sheet.step("M/V = max(a − d, 0)", arm, "mm", ref="the section", cases=lambda: {"M_Ed/V_Ed": from_actions})
    return Actions(beam, arm, given)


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
