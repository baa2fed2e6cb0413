"""How much steel stirrups take, for a design's mass and an optimisation's cost."""

import numpy as np

from shearbook.arrays import Column, first_known
from shearbook.beam.columns import STEEL_DENSITY_KG_M3, Beams
from shearbook.codes.clauses.stirrups import outer_legs_apart
from shearbook.design.detailing import bar_area

HOOK_DIAMETERS = 10
KG_PER_MM2_M = STEEL_DENSITY_KG_M3 / 1e6


def stirrups_per_metre(beam: Beams, diameter: Column) -> tuple[Column, Column]:
    """Their mass in kg, and how many pairs of legs or single legs. The diameter is zero without any."""
    legs, per_metre = first_known(beam.stirrup_legs, 0), first_known(1000 / beam.stirrup_spacing_mm, 0)
    leg = (beam.h_mm - 2 * beam.cover) / beam.stirrup_sine + HOOK_DIAMETERS * diameter
    metres = np.maximum(legs * leg + 2 * outer_legs_apart(beam), 0) / 1000
    return per_metre * metres * bar_area(diameter) * KG_PER_MM2_M, per_metre * np.ceil(legs / 2)
