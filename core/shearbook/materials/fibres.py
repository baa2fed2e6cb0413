"""The fibres' geometry, as the models read it."""

import numpy as np

from shearbook.arrays import Column, Mask
from shearbook.beam.columns import Beams
from shearbook.beam.fields import CHOICES
from shearbook.sheet import Rows, Sheet

GEOMETRY_INPUTS = ["vf_pct", "fibre_dosage_kg_m3", "fibre_length_mm", "fibre_diameter_mm", "fibre_shape"]

# Hooked, crimped, straight; and indented, where the source has a factor for them.
ByShape = tuple[float, float, float] | tuple[float, float, float, float]


def ignore(beam: Beams, sheet: Sheet) -> None:
    sheet.warn(beam.has_fibres, "fibres_ignored", "The model ignores the fibres.")


def by_shape(beam: Beams, sheet: Sheet, factors: ByShape, *, where: Mask) -> Column:
    sheet.assume_missing("fibre_shape", f"{CHOICES['fibre_shape'].default}, the weakest shape,", where=where)
    hooked, crimped, straight = factors[:3]
    shapes = [beam.chose("fibre_shape", shape) for shape in ("hooked", "crimped", "indented")]
    if len(factors) == 3:
        said = "The source has no bond factor for indented fibres: that of straight ones is used."
        sheet.assume(where & shapes[-1], "assumed_indented_bond", said)
    return np.select(shapes, [hooked, crimped, factors[-1]], straight)


def require_geometry(beam: Beams, sheet: Sheet, *, where: Rows = True) -> None:
    sheet.not_applicable(
        where & beam.has_fibres & ~beam.has_fibre_geometry,
        "missing_fibre_geometry",
        "The model needs vf_pct or fibre_dosage_kg_m3, with fibre_length_mm and fibre_diameter_mm.",
    )
    sheet.warn(
        where & beam.has_fibre_strength,
        "fibre_strength_ignored",
        "The model works from the fibres' dosage and size, and ignores the fibre concrete's tested strength.",
    )


def fibre_factor(beam: Beams, sheet: Sheet, bond: ByShape, *, ref: str) -> Column:
    """F = Vf·(lf/df) times a bond factor; zero without fibres."""
    require_geometry(beam, sheet)
    bond_factor = by_shape(beam, sheet, bond, where=beam.has_fibres)
    sheet.step("bond factor", bond_factor, ref=f"constant: {ref}, by fibre_shape", where=beam.has_fibres)
    factor = np.where(
        beam.has_fibres, beam.vf * beam.fibre_length_mm / beam.fibre_diameter_mm * bond_factor, 0
    )
    return sheet.step("F = V_f·l_f/d_f·{bond factor}", factor, ref=ref, cases=lambda: {"0": ~beam.has_fibres})
