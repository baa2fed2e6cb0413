"""What a validation answers."""

from typing import Any

from pydantic import Field

from shearbook.result import Frozen, Notice
from shearbook.settings import BeamClass, CalibratedFactor
from shearbook.validation.statistics import Statistics, Trend

OF_STATUS_OK = "Of the tests with the status `ok` alone. Null in a validation that release 0.1.0 stored."


class Band(Statistics):
    start: float | None = Field(description="Included; null for the first band.")
    end: float | None


class Parameter(Frozen):
    bands: list[Band] = Field(description="Those that have tests.")
    trend: Trend


class Reason(Notice):
    """The message is that of the first such row."""

    count: int


class LowerBounds(Frozen):
    """The tests that failed in flexure: their shear strength was at least their load."""

    n: int
    above_prediction: int = Field(description="Those whose load was above the predicted shear strength.")
    mean: float | None


class ModelValidation(Statistics):
    """The figures cover every shear failure that has a prediction, within the model's range or not."""

    model: str
    model_version: int
    left_out: int
    left_out_reasons: list[Reason]
    below_characteristic: int
    below_design: int
    ok_below_characteristic: int | None = Field(default=None, description=OF_STATUS_OK)
    ok_below_design: int | None = Field(default=None, description=OF_STATUS_OK)
    within_range: Statistics
    classes: dict[BeamClass, Statistics]
    parameters: dict[str, Parameter] = Field(
        description="By d_mm, a_over_d, rho_pct, fcm_mpa and fibre_factor."
    )
    shares: dict[str, float] = Field(description="Each mechanism's mean share of the prediction.")
    cracking: Statistics | None = Field(description="Of `v_crack_kn`, where the table and the model have it.")
    flexural_failures: LowerBounds


class Suspect(Notice):
    """A doubtful row. It still counts."""

    row: int
    name: str | None


class Validation(Frozen):
    tests: int
    models: list[ModelValidation]
    suspect_rows: int
    suspects: list[Suspect] = Field(description="The first 1,000.")
    factors: list[CalibratedFactor] = Field(description="What a calibration from these tests holds.")
    warnings: list[Notice]


def without_later_counts(stored: dict[str, Any], again: dict[str, Any]) -> dict[str, Any]:
    """A validation made `again`, without the counts that the `stored` one's release did not make."""
    later = {"ok_below_characteristic", "ok_below_design"} - stored["models"][0].keys()
    models = [{name: value for name, value in one.items() if name not in later} for one in again["models"]]
    return again | {"models": models}
