"""Stirrups in the codes: the truss, the minimum area and the greatest spacings."""

from dataclasses import dataclass, replace

import numpy as np

from shearbook.arrays import Column, Mask, is_zero
from shearbook.beam.columns import USUAL_COVER_MM, Beams
from shearbook.codes.clauses.bases import Resistance, summed
from shearbook.sheet import Rows, Sheet
from shearbook.sheet.steps import Cases

INPUTS = ["asw_mm2", "stirrup_spacing_mm", "stirrup_legs", "rho_w_pct", "fyw_mpa", "stirrup_angle_deg"]
SIDE_COVER_MM = USUAL_COVER_MM
THINNEST_SLAB_MM = 200


@dataclass(frozen=True)
class Truss:
    """Both limits as functions of cot θ."""

    stirrups: Column  # (Asw/s)·z·fyw·sin α
    struts: Column  # b·z times the struts' strength
    cot_alpha: Column
    written: tuple[str, str] = ("", "")  # for the sheet: z·fyw, and `struts`

    @property
    def of_stirrups(self) -> str:
        return f"{{A_sw/s}}·{self.written[0]}"

    def yielding(self, cot: Column) -> Column:
        return self.stirrups * self._crossed(cot)

    def crushing(self, cot: Column) -> Column:
        return self.struts * self._crossed(cot) / (1 + cot**2)

    def _crossed(self, cot: Column) -> Column:
        return cot if is_zero(self.cot_alpha) else cot + self.cot_alpha

    def best_angle(self, flattest: Column | float) -> Column:
        """From 45° on, yielding rises and crushing falls, so the best angle is where they meet."""
        return np.minimum(np.sqrt(np.maximum(self.struts / self.stirrups - 1, 1)), flattest)

    def steepest(self, shear: Column, flattest: Column) -> Column:
        """The least cot θ at which the stirrups carry `shear`."""
        return np.minimum(np.maximum(shear / self.stirrups - self.cot_alpha, 1), flattest)

    def best_formula(self, flattest: str) -> str:
        return f"min(√(max({self.written[1]}/({self.of_stirrups}·sin α) − 1, 1)), {flattest})"

    def yielding_step(
        self, sheet: Sheet, symbol: str, cot: Column, angle: str = "cot θ", *, ref: str
    ) -> Column:
        return sheet.force(
            f"{symbol} = {self.of_stirrups}·{angle}",
            self.yielding(cot),
            ref=ref,
            cases=lambda: {
                "0": self.stirrups == 0,
                f"{self.of_stirrups}·({angle} + cot α)·sin α": self.cot_alpha > 0,
            },
        )

    def crushing_step(
        self, sheet: Sheet, symbol: str, cot: Column, angle: str = "cot θ", *, ref: str
    ) -> Column:
        return sheet.force(
            f"{symbol} = {self.written[1]}/({angle} + 1/{angle})",
            self.crushing(cot),
            ref=ref,
            cases=lambda: {f"{self.written[1]}·({angle} + cot α)/(1 + {angle}^2)": self.cot_alpha > 0},
        )

    def resistance(
        self,
        sheet: Sheet,
        cot: Column,
        *,
        refs: tuple[str, str, str],
        angle: str = "",
        is_fixed: bool = False,
    ) -> Resistance:
        """`refs` cites the angle, the stirrups' limit and the struts'. `angle` is the formula of `cot`."""
        sheet.step(f"cot θ = {angle}", cot, ref=refs[0])
        yielding = self.yielding_step(sheet, "V_Rd,s", cot, ref=refs[1])
        crushing = self.crushing_step(sheet, "V_Rd,max", cot, ref=refs[2])
        found = summed({"stirrups": yielding}, crushing, {"cot_theta": cot})
        if is_fixed:
            return found
        return replace(found, struts=lambda shear: self.crushing(self.steepest(shear, cot)))


def truss(
    beam: Beams,
    lever_arm: Column,
    stirrup_strength: Column,
    strut_strength: Column,
    written: tuple[str, str] = ("", ""),
    width: Column | None = None,
) -> Truss:
    """`width` is the web's beside its ducts."""
    stirrups = beam.asw_per_mm * lever_arm * stirrup_strength * beam.stirrup_sine
    return Truss(
        stirrups,
        (beam.b_mm if width is None else width) * lever_arm * strut_strength,
        beam.stirrup_cotangent,
        written,
    )


def cotangent(degrees: Column) -> Column:
    return 1 / np.tan(degrees * (np.pi / 180))


def design_strength(beam: Beams, sheet: Sheet, gamma_s: float) -> Column:
    strength = beam.given_or_default("fyw_mpa") / gamma_s
    return sheet.step(
        "f_ywd = f_yw/γ_s", strength, "MPa", ref="the stirrups' strength", where=beam.has_stirrups
    )


def yield_strength(beam: Beams, sheet: Sheet) -> Column:
    sheet.input("stirrup_angle_deg", where=beam.has_stirrups)
    return sheet.input("fyw_mpa", where=beam.has_stirrups)


def has_minimum(
    beam: Beams, sheet: Sheet, least_ratio: Column, *, ref: str, required: Rows = True, formula: str = ""
) -> Mask:
    """Whether ρw reaches the code's minimum. `required` marks the beams that must have it."""
    sheet.step(f"ρ_w,min = {formula}", least_ratio, ref=ref)
    sheet.step("ρ_w = {A_sw/s}/(b·sin α)", beam.rho_w, ref="the stirrups' ratio", where=beam.has_stirrups)
    enough = beam.has_stirrups & (beam.rho_w >= least_ratio * (1 - 1e-9))
    sheet.warn(
        beam.has_stirrups & ~enough,
        "stirrups_below_minimum",
        f"The stirrups are below the minimum of {ref}, so the rules for members without it are used.",
    )
    require_minimum(sheet, required & ~enough, ref=ref)
    return enough


def note_fibres_as_minimum(sheet: Sheet, rows: Mask) -> None:
    sheet.warn(
        rows, "fibres_replace_minimum", "The fibres replace the minimum stirrups, as they carry 0.08·√fck."
    )


def require_minimum(sheet: Sheet, rows: Mask, *, ref: str) -> None:
    sheet.warn(rows, "minimum_stirrups_required", f"The beam lacks the minimum stirrups that {ref} asks for.")


def spacing_limits(
    beam: Beams,
    sheet: Sheet,
    along: Column,
    across: Column | None,
    *,
    ref: str,
    formulas: tuple[Cases | None, Cases | None] = (None, None),
) -> dict[str, Column]:
    """Warns of stirrups beyond the limits, and returns the limits as details."""
    present = beam.has_stirrups
    sheet.step("s_max", along, "mm", ref=ref, where=present, cases=formulas[0])
    sheet.warn(
        present & (beam.stirrup_spacing_mm > along * (1 + 1e-9)),
        "wide_stirrup_spacing",
        f"stirrup_spacing_mm is above the limit of {ref}.",
    )
    if across is None:
        return {"max_spacing_along_mm": along}
    if present.any():
        sheet.step("s_t,max", across, "mm", ref=ref, where=present, cases=formulas[1])
        sheet.input("stirrup_legs", where=present)
        sheet.warn(
            present & (leg_spacing(beam) > across * (1 + 1e-9)),
            "wide_leg_spacing",
            f"The stirrups' legs are further apart than {ref} allows. Check stirrup_legs.",
        )
    return {"max_spacing_along_mm": along, "max_spacing_across_mm": across}


def outer_legs_apart(beam: Beams) -> Column:
    return beam.b_mm - 2 * beam.cover


def leg_spacing(beam: Beams) -> Column:
    return outer_legs_apart(beam) / np.maximum(beam.given_or_default("stirrup_legs") - 1, 1)


def eurocode_spacings(beam: Beams) -> tuple[Column, Column]:
    """The greatest along the beam and across it: EN 1992-1-1:2004, Eqs. 9.6N and 9.8N."""
    return 0.75 * beam.d_mm * (1 + beam.stirrup_cotangent), eurocode_leg_limit(beam)


def eurocode_leg_limit(beam: Beams) -> Column:
    return np.minimum(0.75 * beam.d_mm, 600)


def is_anchored(beam: Beams, sheet: Sheet) -> Mask:
    """EN 1992-1-1:2004, 9.3.2(1): a thin slab cannot anchor its stirrups."""
    too_thin = beam.chose("member_type", "slab") & (beam.h_mm < THINNEST_SLAB_MM)
    message = f"The stirrups are ignored, since the slab is less than {THINNEST_SLAB_MM} mm deep."
    sheet.warn(too_thin & beam.has_stirrups, "stirrups_ignored", message)
    return ~too_thin


def eurocode_spacing_limits(beam: Beams, sheet: Sheet, *, ref: str) -> dict[str, Column]:
    """In a slab the legs may be further apart: EN 1992-1-1:2004, 9.3.2(5)."""
    (along, across), is_slab = eurocode_spacings(beam), beam.chose("member_type", "slab")
    across = np.where(is_slab, 1.5 * beam.d_mm, across) if is_slab.any() else across
    formulas: tuple[Cases, Cases] = (
        lambda: {"0.75·d·(1 + cot α)": beam.stirrup_cotangent > 0, "0.75·d": True},
        lambda: {"1.5·d": is_slab, "min(0.75·d, 600)": True},
    )
    return spacing_limits(beam, sheet, along, across, ref=ref, formulas=formulas)
