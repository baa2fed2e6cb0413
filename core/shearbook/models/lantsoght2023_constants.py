"""The material constants that Lantsoght (2023) omits: Shearbook's, or those of the author's own program."""

from dataclasses import dataclass

import numpy as np

from shearbook.arrays import Column
from shearbook.beam.columns import Beams
from shearbook.sheet import Sheet

CHOSEN = "Shearbook's choice: the paper gives none"
PROGRAM = "the author's program"
AUTHORS_CONSTANTS = "authors_constants"  # the assumption's code


@dataclass(frozen=True)
class Concrete:
    """Fig. 4, in MPa."""

    modulus: Column
    cracking: Column
    yielding: Column
    residual: Column | None = None  # where it is not the stress of Eq. 21


def chosen(fc: Column, sheet: Sheet) -> Concrete:
    modulus = sheet.measured_or("ec_mpa", "E = 4733·√f_cm", 4733 * np.sqrt(fc), ref=CHOSEN, called="4733·√fc")
    cracking = sheet.measured_or(
        "fct_mpa", "σ_cr = 0.56·√f_cm", 0.56 * np.sqrt(fc), ref=CHOSEN, called="0.56·√fc"
    )
    return Concrete(modulus, cracking, 0.85 * fc)


def authors(beam: Beams, fc: Column, factor: Column, sheet: Sheet) -> Concrete:
    said = "The material constants are those of the author's program, by the setting lantsoght2023.constants."
    sheet.assume(True, AUTHORS_CONSTANTS, said)
    sheet.not_applicable(
        ~beam.has_fibres,
        "missing_fibres",
        "The author's constants give cracked concrete a tensile stress even without fibres, so they are "
        "unfit for this beam.",
    )
    sheet.not_applicable(
        (beam.d_mm >= 1600) & np.isnan(beam.fct_mpa),
        "depth_range",
        "The author's cracking stress is zero at a d of 1,600 mm. Give fct_mpa.",
    )
    modulus = sheet.measured_or("ec_mpa", "E = 9500·f_cm^(1/3)", 9500 * np.cbrt(fc), ref=PROGRAM)
    flexural = np.where(fc < 20.5, 3.7, np.minimum(4.3 + 0.5 * np.floor((fc - 20.5) / 5), 6.8))
    sheet.step("f_fl", flexural, "MPa", ref=f"constant: {PROGRAM}, by f_cm in steps of 5 MPa")
    estimate = 0.7 * flexural * (1.6 - beam.d_mm / 1000)
    cracking = sheet.measured_or("fct_mpa", "σ_cr = 0.7·f_fl·(1.6 − d/1000)", estimate, ref=PROGRAM)
    size = np.clip(1 - 0.6 * (beam.h_mm - 125) / 475, 0.4, 1)
    sheet.step("k_h = min(max(1 − 0.6·(h − 125)/475, 0.4), 1)", size, ref=PROGRAM)
    fr4 = (0.63 + 0.288 * factor) * np.sqrt(fc / 0.82) + 0.052 * factor
    sheet.step("f_R4,est = (0.63 + 0.288·F)·√(f_cm/0.82) + 0.052·F", fr4, "MPa", ref=PROGRAM)
    residual = size * (0.45 * flexural + 0.37 * fr4) / 2
    sheet.step("σ_p,M = k_h·(0.45·f_fl + 0.37·f_R4,est)/2", residual, "MPa", ref=f"{PROGRAM}, for bending")
    yielding = sheet.step("σ_cy = E·√f_cm/4750", modulus * np.sqrt(fc) / 4750, "MPa", ref=PROGRAM)
    return Concrete(modulus, cracking, yielding, residual)
