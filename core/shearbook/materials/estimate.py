"""fR1 and fR3 of a mix that has no bending tests, from its dosage, its strength and its fibres.

The fit is to the 77 horizontally cast series of Tiberti, Germano, Mudadu and Plizzari (2017).
"""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import ArrayLike
from pydantic import Field

from shearbook.arrays import Column
from shearbook.result import Frozen

# ln fR = c0 + c1·ln(Vf in %) + c2·ln(lf/df) + c3·ln(fcube) + c4·ln(the wire's strength),
# and the CoV with each series left out in turn.
FITS = {
    "fr1_mpa": ((-4.5928, 0.9634, 0.6401, 0.6335, 0.2219), 0.199),
    "fr3_mpa": ((-6.8991, 0.8827, 0.9375, 0.8837, 0.2234), 0.212),
}
CUBE_OVER_CYLINDER = 1.2  # where no cube was tested
WEAKEST_TESTED_WIRE_MPA = 1100  # taken where the wire is not known, so that not stating it earns nothing
# The wire's range starts a tenth lower, because common wires are sold at 1,000 to 1,100 MPa.
FITTED_RANGE = {
    "vf_pct": (0.32, 1.0),
    "lf/df": (44, 100),
    "fcube_mpa": (30.6, 89.7),
    "fibre_strength_mpa": (1000, 3100),
}


class Estimate(Frozen):
    """Not a test result."""

    fr1_mpa: float
    fr3_mpa: float
    fr1_cov: float = Field(description="The cross-validated scatter of tested means about the estimate.")
    fr3_cov: float


def estimate_residual_strengths(
    vf_pct: float, aspect_ratio: float, fcube: float, wire_mpa: float = WEAKEST_TESTED_WIRE_MPA
) -> Estimate | None:
    """None beyond the tests, where nothing is known of the fit."""
    values = (vf_pct, aspect_ratio, fcube, wire_mpa)
    if not all(
        least * 0.99 <= value <= most * 1.01
        for value, (least, most) in zip(values, FITTED_RANGE.values(), strict=True)
    ):
        return None
    fr1, fr3 = map(float, fitted_strengths(values))
    return Estimate(fr1_mpa=fr1, fr3_mpa=fr3, fr1_cov=FITS["fr1_mpa"][1], fr3_cov=FITS["fr3_mpa"][1])


def fitted_strengths(values: Sequence[ArrayLike]) -> Iterator[Column]:
    """fR1 and fR3, for values or columns in the order of FITTED_RANGE."""
    for (log, *powers), _ in FITS.values():
        yield np.exp(log) * np.prod([np.power(*pair) for pair in zip(values, powers, strict=True)], axis=0)
