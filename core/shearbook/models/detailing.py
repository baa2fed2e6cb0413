"""What a research model asks of a beam beside its resistance. These rules are Shearbook's own."""

from dataclasses import replace

import numpy as np

from shearbook.arrays import Column, Mask, constant, first_known
from shearbook.beam.columns import Beams
from shearbook.codes.clauses import longitudinal, stirrups
from shearbook.codes.clauses.routes import Route
from shearbook.codes.clauses.rules import Clauses, Rules, by_member_type
from shearbook.mechanics import bending
from shearbook.models import research
from shearbook.settings import Settings
from shearbook.sheet import Sheet
from shearbook.sheet.checks import SLACK, Finding, exceeds
from shearbook.sheet.model import ModelInfo

_OWN = "Shearbook's rule, not a code's check"
_AFTER = f"{_OWN}; after EN 1992-1-1:2004,"
CLAUSES = Clauses(
    minimum=f"{_AFTER} 9.2.2(5)",
    along=f"{_AFTER} 9.2.2(6)",
    across=f"{_AFTER} 9.2.2(8)",
    tension_bars=f"{_OWN}; a crack at 45°",
    bending=f"{_AFTER} 3.1.7",
    fit=f"{_AFTER} 8.2(2)",
)
NO_CODE = (
    "This is a research model and no design code: its checks are Shearbook's own detailing rules, "
    "and its verdict does not show that the beam meets a code."
)


def limits(beam: Beams, sheet: Sheet) -> dict[str, Column]:
    """The spacings are those of vertical stirrups, whatever their angle."""
    least = research.least_stirrup_stress(beam) / (beam.given_or_default("fyw_mpa") * beam.stirrup_sine)
    sheet.step("ρ_w,min = max(0.08·√f_ck, 0.32)/(f_yw·sin α)", least, ref=CLAUSES.minimum)
    sheet = sheet.only(beam.has_stirrups)
    sheet.step("ρ_w = {A_sw/s}/(b·sin α)", beam.rho_w, ref=CLAUSES.minimum)
    along, across = stirrups.eurocode_spacings(beam.changed({}, without=["stirrup_angle_deg"]))
    return {
        "min_rho_w_pct": 100 * least,
        "max_spacing_along_mm": sheet.step("s_max = 0.75·d", along, "mm", ref=CLAUSES.along),
        "max_spacing_across_mm": sheet.step("s_t,max = min(0.75·d, 600)", across, "mm", ref=CLAUSES.across),
    }


def check(info: ModelInfo, beam: Beams, sheet: Sheet, settings: Settings, design: Column) -> list[Finding]:
    """`design` is the model's design capacity in N."""
    sheet.assume(~np.isnan(beam.v_ed_kn), "not_a_code", NO_CODE)
    found, chosen = limits(beam, sheet), settings.ec2_2004
    enough = beam.has_stirrups & (100 * beam.rho_w >= found["min_rho_w_pct"] * (1 - SLACK))
    # What a beam with stirrups would carry without them is not known.
    bare = np.where(enough, 0, design)
    exemptions = by_member_type(beam, bare)
    if "vf_pct" in info.inputs and beam.has_fibres.any():
        said = "The fibres carry 0.08·√fck across a crack, which replaces them."
        exemptions.append((_fibres_suffice(beam, sheet.only(beam.has_fibres & ~enough), settings), said))

    block, z = bending.first_eurocode_block(beam, sheet, settings), np.fmin(0.9 * beam.d_mm, beam.z_mm)
    routes = []
    if enough.any():
        truss = stirrups.truss(
            beam, z, beam.given_or_default("fyw_mpa") / chosen.gamma_s, z, ("z_t·f_yw/γ_s", "")
        )
        routes = [Route(enough, design, truss, (constant(1, beam.size), "1"), is_fixed=True, is_shared=True)]
    arm = "min(0.9·d, z_0)" if "z_mm" in beam.columns else "0.9·d"
    chord = longitudinal.Chord((z, arm), (beam.shear_n, "V_Ed"), routes)
    return Rules(CLAUSES, found, enough, exemptions, bare, block, chord).check(beam, sheet)


def with_arch(bars: Finding, beam: Beams, sheet: Sheet, rows: Mask) -> Finding:
    """An arch pulls on its tie as hard at the support as under the load."""
    line, ref = "F_arch = V_Ed·a/(0.9·d)", f"{_OWN}; the strut's tie"
    force = sheet.force(line, beam.shear_n * beam.a_mm / (0.9 * beam.d_mm), ref=ref, where=rows) / 1000
    fails = rows & exceeds(force, bars.limit)
    return replace(
        bars,
        demand=np.where(fails | rows & (force > bars.demand), force, bars.demand),
        is_exceeded=bars.is_exceeded | fails,
        not_checked=[(some & ~fails, said) for some, said in bars.not_checked],
    )


def _fibres_suffice(beam: Beams, sheet: Sheet, settings: Settings) -> Mask:
    """After fib Model Code 2010, Eq. 7.7-14, with the rigid-plastic law of Eq. 5.6-4."""
    ratio, tested = settings.fibre_characteristic_ratio, beam.fr3k_mpa / 3
    mean = first_known(constant(np.nan, beam.size), bending.fibre_stress(beam))
    sheet.define("k_char", ratio, ref="setting fibre_characteristic_ratio")
    sheet.define(
        "f_Ftu,m", mean, "MPa", ref="constant: the mix's stress in direct tension, or else from its fibres"
    )
    from_bending = np.isnan(beam.fibre_stress_mpa) & np.isnan(beam.tension_curve) & np.isnan(beam.fpc_mpa)
    stress = sheet.step(
        "f_Ftu,k = k_char·f_Ftu,m",
        first_known(tested, ratio * mean),
        "MPa",
        ref=CLAUSES.minimum,
        cases=lambda: {
            "f_R3k/3": ~np.isnan(tested),
            "k_char·f_R3m/3": from_bending & ~np.isnan(beam.fr3_mpa),
        },
    )
    needed = sheet.step("f_Ftu,min = 0.08·√f_ck", 0.08 * np.sqrt(beam.fck_mpa), "MPa", ref=CLAUSES.minimum)
    return beam.has_fibres & (stress >= needed * (1 - SLACK))
