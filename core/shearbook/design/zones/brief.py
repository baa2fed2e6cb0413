"""What a design of whole members is asked for, and what it answers."""

import math
from typing import Annotated, Self

from pydantic import Field, model_validator

from shearbook.beam.fields import NUMBERS
from shearbook.design.brief import StirrupDiameter
from shearbook.members.result import MemberResult
from shearbook.result import Frozen
from shearbook.settings import Choices

Legs = Annotated[int, Field(ge=1, le=NUMBERS["stirrup_legs"].greatest)]


class Zoning(Choices):
    """How the stirrups may change along a member."""

    max_zones: int = Field(default=3, ge=1, le=15, description="A stretch without stirrups counts as one.")
    min_zone_mm: float = Field(default=750, ge=0, le=200_000, description="A shorter member has one zone.")
    zone_step_mm: float = Field(
        default=250, ge=25, le=10_000, description="A zone ends a multiple of this from the nearer end."
    )
    one_size: bool = Field(default=True, description="One diameter and one number of legs in a member.")


class ZoneLimits(Zoning):
    stirrup_diameters_mm: list[StirrupDiameter] = Field(default=[8, 10, 12, 16], min_length=1, max_length=12)
    stirrup_legs: list[Legs] | None = Field(
        default=None,
        min_length=1,
        max_length=12,
        description="The lightest among these. Else the fewest legs that will do, from two.",
    )
    spacing_step_mm: float = Field(default=25, ge=1, le=100, description="Spacings are multiples of this.")
    min_spacing_mm: float = Field(default=75, ge=25, le=500, description="The closest that can be built.")
    max_spacing_mm: float = Field(default=600, ge=25, le=3000, description="The code's limits apply too.")
    allow_none: bool = Field(default=True, description="Leave stirrups out where the code allows it.")

    @model_validator(mode="after")
    def _leaves_a_spacing(self) -> Self:
        if not self.spacings_mm:
            raise ValueError("no multiple of spacing_step_mm is from min_spacing_mm to max_spacing_mm")
        return self

    @property
    def spacings_mm(self) -> list[float]:
        step = self.spacing_step_mm
        first, last = math.ceil(self.min_spacing_mm / step - 1e-9), int(self.max_spacing_mm / step + 1e-9)
        return [round(count * step, 9) for count in range(first, last + 1)]


class StirrupZone(Frozen):
    from_mm: float
    to_mm: float
    stirrups: str = Field(description="In notation, as 2L-H10@200 or none.")

    def __str__(self) -> str:
        return f"{self.stirrups} from {self.from_mm:g} to {self.to_mm:g} mm"


class MemberDesign(MemberResult):
    """The result is that of the member with its new stirrups."""

    zones: list[StirrupZone] = Field(description="From 0 to the length. Empty where nothing was designed.")
    reason: str = Field(description="The answer in words, with what else must change.")
    stirrups_kg: float | None = Field(default=None, description="The mass of `zones`.")
    stirrups_before_kg: float | None = Field(
        default=None, description="Of the stirrups that were given. Null if they have no spacing."
    )
    changed_fields: dict[str, float] = Field(
        default_factory=dict,
        description="What must go with the zones: a lower d_mm, or a strength that the old letter implied.",
    )
