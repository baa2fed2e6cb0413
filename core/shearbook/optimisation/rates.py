"""Unit prices and carbon factors, and the quantities that they multiply."""

from typing import Annotated

import numpy as np
from pydantic import Field

from shearbook.arrays import Column, first_known
from shearbook.beam.columns import STEEL_DENSITY_KG_M3, Beams
from shearbook.beam.fields import FLANGES
from shearbook.design.quantities import KG_PER_MM2_M, stirrups_per_metre
from shearbook.settings import Choices

Rate = Annotated[float | None, Field(ge=0, le=1e9)]

BASE_STRENGTH_MPA = 30


class Rates(Choices):
    """A rate that is left out takes an example value, and the result says so."""

    concrete_per_m3: Rate = Field(default=None, description=f"At an fck of {BASE_STRENGTH_MPA} MPa.")
    concrete_per_m3_per_mpa: Rate = Field(default=None, description="Added for each MPa of fck above that.")
    fibres_per_kg: Rate = None
    bars_per_kg: Rate = None
    stirrups_per_kg: Rate = None
    fixing_per_stirrup: Rate = Field(default=None, description="Labour, for each pair of legs or single leg.")
    formwork_per_m2: Rate = Field(default=None, description="Every face but the top.")
    tendons_per_kg: Rate = Field(default=None, description="It has no example: without it they are left out.")

    def or_examples(self, examples: "Rates") -> "Rates":
        return examples.model_copy(update=self.model_dump(exclude_none=True))


# Round figures of the right order, from no quotation or product declaration.
EXAMPLE_PRICES = Rates(
    concrete_per_m3=120,
    concrete_per_m3_per_mpa=1.5,
    fibres_per_kg=1.8,
    bars_per_kg=1.2,
    stirrups_per_kg=1.4,
    fixing_per_stirrup=2,
    formwork_per_m2=45,
)
EXAMPLE_CARBON = Rates(
    concrete_per_m3=280,
    concrete_per_m3_per_mpa=5,
    fibres_per_kg=1,
    bars_per_kg=0.8,
    stirrups_per_kg=0.8,
    fixing_per_stirrup=0,
    formwork_per_m2=2,
)


def quantities_per_metre(beam: Beams, stirrup_diameter: Column) -> dict[str, Column]:
    """By the rate that each is multiplied by. The diameter is zero without stirrups."""
    volume, (stirrups_kg, links) = beam.area_mm2 / 1e6, stirrups_per_metre(beam, stirrup_diameter)
    return {
        "concrete_per_m3": volume,
        "concrete_per_m3_per_mpa": volume * (beam.fck_mpa - BASE_STRENGTH_MPA),
        "fibres_per_kg": volume * first_known(beam.vf, 0) * STEEL_DENSITY_KG_M3,
        "bars_per_kg": _all_bars(beam) * KG_PER_MM2_M,
        "stirrups_per_kg": stirrups_kg,
        "fixing_per_stirrup": links,
        "formwork_per_m2": _formed_girth(beam) / 1000,
        **({"tendons_per_kg": beam.tendon_area * KG_PER_MM2_M} if beam.has_tendons.any() else {}),
    }


def _all_bars(beam: Beams) -> Column:
    """As an area along the beam. Those across the compressed flange run its whole width."""
    area = beam.as_mm2
    for name in sorted(beam.columns.keys() & {"skin_steel_mm2", "as2_mm2"}):
        area = area + first_known(beam.given(name), 0)
    if "asf_mm2" in beam.columns:
        beside = beam.section.compressed.width
        width = np.where(beside > 0, beam.b_mm + beside, 0)
        area = area + first_known(beam.asf_mm2 / beam.flange_bar_spacing_mm * width, 0)
    return area


def _formed_girth(beam: Beams) -> Column:
    """The top flange is formed underneath, and the bottom one above and below."""
    girth = 2 * beam.h_mm + beam.b_mm
    for (width, depth), faces in zip(FLANGES, (1, 2), strict=True):
        if width in beam.columns:
            beside = np.fmax(beam.given(width) - beam.b_mm, 0)
            girth = girth + faces * np.where(beam.given(depth) > 0, beside, 0)
    return girth


def total(quantities: dict[str, Column], rates: Rates, mix_rate: Column) -> Column:
    """`mix_rate` stands for the concrete and its fibres, where it is not NaN."""
    part = {name: quantities[name] * rate for name, rate in rates if name in quantities and rate is not None}
    matrix = np.maximum(part.pop("concrete_per_m3") + part.pop("concrete_per_m3_per_mpa"), 0)
    concrete = first_known(mix_rate * quantities["concrete_per_m3"], matrix + part.pop("fibres_per_kg"))
    return sum(part.values(), concrete)
