"""The shear span that `recommended` works with, and whether the load can arch to the support."""

from dataclasses import dataclass

import numpy as np

from shearbook.arrays import Column, Mask, known
from shearbook.beam.columns import Beams
from shearbook.models import mari2014
from shearbook.models.recommended import parts
from shearbook.sheet import Sheet

LEAST_SLENDERNESS = 2.4  # of the slender tests
# Times d, for a section of which only the actions are known. The last only keeps the numbers finite.
AT_NO_MOMENT, AT_NO_SHEAR, LONGEST = 2.5, 5, 50


@dataclass(frozen=True)
class Span:
    slender: Beams  # without its actions, and no shorter than the slender tests
    to_load: Column  # in mm; NaN unless the distance to a point load is given


def of(beam: Beams, sheet: Sheet) -> Span:
    lacks_span = np.where(beam.under_uniform_load, np.isnan(beam.span_mm), np.isnan(beam.a_mm))
    is_section = lacks_span & known(beam.v_ed_kn) & known(beam.m_ed_knm)
    loaded = _as_under_a_point_load(beam, sheet, is_section) if is_section.any() else beam
    a, uniform = mari2014.shear_span(loaded, sheet), loaded.under_uniform_load

    longer = np.maximum(a, LEAST_SLENDERNESS * beam.d_mm)
    sheet.step(f"a_s = max(a, {LEAST_SLENDERNESS}·d)", longer, "mm", ref="no shorter than the slender tests")
    if uniform.any():
        span = sheet.step("L_s = 4·a_s", 4 * longer, "mm", ref="the span that counts", where=uniform)
        sheet.assume(
            uniform & (longer > a),
            "no_arching",
            f"No short span was tested under uniform load: span_mm counts as {4 * LEAST_SLENDERNESS:g}·d.",
        )
        loaded = loaded.changed({"span_mm": np.where(uniform, span, beam.span_mm)})
    return Span(parts.unloaded(loaded, longer), np.where(uniform | is_section, np.nan, a))


def _as_under_a_point_load(beam: Beams, sheet: Sheet, rows: Mask) -> Beams:
    """A small moment does not show a load near a support, so it earns no arching."""
    d, no_shear = beam.d_mm, beam.v_ed_kn == 0
    arm = np.abs(1000 * beam.m_ed_knm / beam.v_ed_kn)
    a = sheet.step(
        f"a = min(max(M_Ed/V_Ed, {AT_NO_MOMENT}·d), {LONGEST}·d)",
        np.where(no_shear, AT_NO_SHEAR * d, np.clip(arm, AT_NO_MOMENT * d, LONGEST * d)),
        "mm",
        ref="the shear span of the actions",
        where=rows,
        cases=lambda: {f"{AT_NO_SHEAR}·d": no_shear},
    )
    sheet.assume(
        rows,
        "assumed_a_mm",
        f"The shear span is taken as m_ed_knm over v_ed_kn, at least {AT_NO_MOMENT}·d, or as {AT_NO_SHEAR}·d "
        "with no shear. Arching counts only with a_mm or a_over_d.",
    )
    sheet.warn(
        rows & beam.under_uniform_load,
        "uniform_load",
        "Without span_mm, the section is treated as under a point load.",
    )
    cleared = {name: np.where(rows, np.nan, beam.given(name)) for name in ("load", "m_ed_knm", "a_over_d")}
    return beam.changed({"a_mm": np.where(rows, a, beam.a_mm), **cleared})
