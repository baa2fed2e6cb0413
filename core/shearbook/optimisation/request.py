"""What an optimisation may choose from, and what it must meet."""

import math
from typing import TYPE_CHECKING, Annotated, Any, Literal, Self

from pydantic import (
    BaseModel,
    ConfigDict,
    Field,
    ValidatorFunctionWrapHandler,
    WrapValidator,
    model_validator,
)

from shearbook.beam.fields import FIELDS, NUMBERS
from shearbook.beam.record import refuse_faults, schema_of
from shearbook.design.brief import GREATEST_DOSAGE_KG_M3, GreatestDosage
from shearbook.design.zones.brief import Zoning
from shearbook.optimisation.rates import Rates
from shearbook.settings import Choices

MOST_VALUES = 1000
FIBRE_TYPE = ("fibre_length_mm", "fibre_diameter_mm", "fibre_shape", "fibre_strength_mpa")


class ValueRange(Choices):
    """From `min` to `max`, both included."""

    min: float
    max: float
    step: float = Field(gt=0)


Values = list[float] | ValueRange


def listed(values: Values) -> list[float]:
    """In rising order, each once. A range that runs backwards or is too long gives nothing."""
    if isinstance(values, ValueRange):
        steps = (values.max - values.min) / values.step + 1e-9
        count = 1 + math.floor(steps) if 0 <= steps < MOST_VALUES else 0
        values = [round(values.min + index * values.step, 9) for index in range(count)]
    return sorted(set(values))


def within(least: float, greatest: float, *, whole: bool = False) -> WrapValidator:
    allowed = (
        f"must be a list, or an object of min, max and step, that gives 1 to {MOST_VALUES:,} "
        f"{'whole ' * whole}numbers from {least:g} to {greatest:g}"
    )

    def check(given: Any, parse: ValidatorFunctionWrapHandler) -> Values:
        try:
            parsed: Values = parse(given)
        except ValueError:
            raise ValueError(allowed) from None
        values = listed(parsed)
        fit = all(least <= value <= greatest and not (whole and value % 1) for value in values)
        if not (fit and 1 <= len(values) <= MOST_VALUES):
            raise ValueError(allowed)
        return parsed

    return WrapValidator(check)


def like(name: str, *, whole: bool = False) -> WrapValidator:
    return within(NUMBERS[name].least, NUMBERS[name].greatest, whole=whole)


class StirrupCatalogue(Choices):
    diameters_mm: Annotated[Values, within(4, 40)] = Field(default=[6.0, 8.0, 10.0, 12.0])
    legs: Annotated[Values, like("stirrup_legs", whole=True)] = Field(default=[2.0, 4.0])
    spacings_mm: Annotated[Values, like("stirrup_spacing_mm")] = Field(
        default=listed(ValueRange(min=75, max=400, step=25))
    )
    allow_none: bool = Field(default=True, description="Also try the beam without stirrups.")


class BarCatalogue(Choices):
    """One layer of equal bars."""

    diameters_mm: Annotated[Values, like("bar_diameter_mm")]
    counts: Annotated[Values, like("bars_per_layer", whole=True)]


if TYPE_CHECKING:
    _FibreType = BaseModel
else:
    _FibreType = schema_of("_FibreType", FIBRE_TYPE)


class FibreType(_FibreType):
    model_config = ConfigDict(frozen=True, extra="forbid")

    @model_validator(mode="after")
    def _refuse_faults(self) -> Self:
        refuse_faults(self.model_dump(), may_lack=FIELDS)
        return self


class MixOption(Choices):
    mix_id: str
    cost_per_m3: float | None = Field(
        default=None, ge=0, le=1e9, description="With its fibres. Else from its strength and dosage."
    )
    carbon_per_m3: float | None = Field(default=None, ge=0, le=1e9)


class Search(Choices):
    models: list[str] | None = Field(default=None, max_length=100, description="Every one must pass.")
    objective: Literal["cost", "carbon"] = "cost"
    stirrups: StirrupCatalogue = Field(default_factory=StirrupCatalogue)
    zones: Zoning | None = Field(default=None, description="How stirrups may change along a member.")
    mixes: list[MixOption] = Field(default_factory=list, max_length=100, description="Mixes of the project.")
    dosages_kg_m3: Annotated[Values, like("fibre_dosage_kg_m3")] | None = Field(
        default=None,
        description="0 is plain concrete. With neither dosages nor mixes, the fibres stay as they are.",
    )
    fibre: FibreType | None = Field(default=None, description="For the dosages. Else the beams' own.")
    fck_mpa: Annotated[Values, like("fck_mpa")] | None = Field(
        default=None, description="For the dosages. A mix keeps its own strength."
    )
    b_mm: Annotated[Values, like("b_mm")] | None = None
    h_mm: Annotated[Values, like("h_mm")] | None = Field(
        default=None, description="The bars keep their cover."
    )
    bars: BarCatalogue | None = None
    max_dosage_kg_m3: GreatestDosage = GREATEST_DOSAGE_KG_M3
    ductile: bool = Field(default=False, description="Bending must fail before shear.")
    prices: Rates = Field(default_factory=Rates, description="In any one currency.")
    carbon: Rates = Field(default_factory=Rates, description="In kg CO₂e.")
