"""Beams with stirrups, beyond the tests in their load, span or bars: codes bound their design value."""

from dataclasses import dataclass

import numpy as np

from shearbook.arrays import Column, Mask, known
from shearbook.beam.columns import Beams
from shearbook.beam.fields import FIBRE_FIELDS
from shearbook.beam.notes import Kind
from shearbook.codes import aci318_19, ec2_2004
from shearbook.models.evidence import MARGIN
from shearbook.models.recommended import parts
from shearbook.models.recommended.ranges import STIRRUP_RANGES
from shearbook.settings import Settings
from shearbook.sheet import Sheet
from shearbook.sheet.model import Model
from shearbook.sheet.steps import of_those_present

# Both are in closed form, and neither limits the span or the bars.
CODES = (ec2_2004.MODEL, aci318_19.MODEL)
EQUATIONS = ("max(V_Rd,c, min(V_Rd,s, V_Rd,max))", "φ·(V_c + V_s)")
LONGEST, FEWEST_BARS = STIRRUP_RANGES["a/d"].greatest, STIRRUP_RANGES["ρ"].least
DESCRIPTION = (
    f"with stirrups, an a/d above {LONGEST:g} or ρ below {FEWEST_BARS:g} % where "
    f"{' or '.join(code.info.id for code in CODES)} covers the beam and bounds design_kn"
)


@dataclass(frozen=True)
class Bounded:
    design: Column
    covered: Mask  # beyond the tests, and within a code
    leans_on_concrete: Mask  # the beam without its stirrups has more than the codes allow with them


def bound(
    beam: Beams, sheet: Sheet, settings: Settings, slender_share: Column, design: Column, bare: Column
) -> Bounded:
    """`slender_share` is zero without stirrups. `bare` is the characteristic value without them."""
    beyond = np.maximum(beam.a_mm / (LONGEST * beam.d_mm) - 1, 1 - 100 * beam.rho / FEWEST_BARS)
    # The bound comes in over the usual margin, so that the design value has no jump.
    share = np.where(beam.under_uniform_load, 1, np.clip(beyond / MARGIN, 0, 1)) * slender_share
    rows = share > 1e-9
    if not rows.any():
        return Bounded(design, rows, rows)
    by_code = {
        code.info.id: _design_by(code, equation, beam, sheet, rows)
        for code, equation in zip(CODES, EQUATIONS, strict=True)
    }
    least = np.fmin.reduce(list(by_code.values()))
    covered = known(least)
    for names, some in of_those_present(
        {id: known(one) for id, one in by_code.items()}, " and ".join
    ).items():
        sheet.warn(
            some,
            "bounded_by_codes",
            f"No test with stirrups had a uniform load, an a/d above {LONGEST:g} or ρ below "
            f"{FEWEST_BARS:g} %, so design_kn is bounded by {names}, with default settings: in full, or near "
            "the tests by the share k_codes. "
            "mean_kn and characteristic_kn are extrapolated.",
        )
    sheet, without = sheet.only(covered), bare / settings.gamma_r
    sheet.force(
        "V_codes",
        least,
        ref="the least of the codes that cover the beam",
        cases=lambda: of_those_present(
            {f"V_d,{id}": known(one) for id, one in by_code.items()},
            lambda symbols: f"min({', '.join(symbols)})" if symbols[1:] else symbols[0],
        ),
    )
    sheet.step(
        f"k_codes = min(max(a_s/({LONGEST:g}·d) − 1, 1 − 100·A_s/({FEWEST_BARS:g}·b·d))/{MARGIN}, 1)"
        "·k_slender",
        share,
        ref="how far the beam is beyond the tests",
        cases=lambda: {"1": beam.under_uniform_load},
    )
    limited = design - share * np.maximum(design - least, 0)
    final = sheet.force(
        "V_d = max(V_k/γ_R − k_codes·max(V_k/γ_R − V_codes, 0), V_k,0/γ_R)",
        np.where(covered, np.maximum(limited, without), design),
        ref="in place of the V_d above, and no less than without stirrups",
    )
    return Bounded(final, covered, covered & (without > limited))


def _design_by(code: Model, equation: str, beam: Beams, sheet: Sheet, rows: Mask) -> Column:
    """NaN beyond `rows`, and where the code does not cover the beam."""
    places, name = np.flatnonzero(rows), code.info.id
    some = beam.changed({}, without=FIBRE_FIELDS).take(places)
    own = Sheet(some, design_only=True)
    found = code.capacity(some, own, parts.BUILT_IN).design
    design = np.full(beam.size, np.nan)
    design[places] = np.where(
        own.rows_of(Kind.OUTSIDE_RANGE) | own.rows_of(Kind.NOT_APPLICABLE), np.nan, found
    )
    ref = f"design_kn of {name} with default settings, no actions, a_mm = a_s, no fibres"
    return sheet.force(f"V_d,{name}: V_d,{name} = {equation}", design, ref=ref)
