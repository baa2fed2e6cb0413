"""What a parameter study answers."""

from typing import Literal

import polars as pl
from pydantic import Field

from shearbook.errors import InputError
from shearbook.result import Frozen, Notice, Status, Verdict
from shearbook.tables.table import notices_text

Quantity = Literal["mean", "characteristic", "design", "stress", "utilisation", "shares"]
# The field of a point, and its label.
QUANTITIES: dict[Quantity, tuple[str, str]] = {
    "mean": ("mean_kn", "Mean capacity, kN"),
    "characteristic": ("characteristic_kn", "Characteristic capacity, kN"),
    "design": ("design_kn", "Design capacity, kN"),
    "stress": ("mean_mpa", "Mean capacity over b·d, MPa"),
    "utilisation": ("utilisation", "Utilisation"),
    "shares": ("parts_kn", "Share of the mean capacity, %"),
}


class StudyPoint(Frozen):
    """One model at one value. The names are those of a result."""

    value: float
    model: str
    model_version: int
    status: Status
    mean_kn: float | None
    characteristic_kn: float | None
    design_kn: float | None
    mean_mpa: float | None = Field(description="The mean over b·d.")
    cracking_kn: float | None
    flexure_kn: float | None
    failure_mode: str | None
    utilisation: float | None
    verdict: Verdict | None
    parts_kn: dict[str, float]
    warnings: list[Notice]
    assumptions: list[Notice]


class Study(Frozen):
    name: str | None
    field: str
    unit: str
    values: list[float]
    scale: list[str]
    models: list[str]
    points: list[StudyPoint] = Field(description="By value, and then by model.")
    warnings: list[Notice] = Field(description="Of the study as a whole.")

    def of_model(self, model: str) -> list[StudyPoint]:
        return [point for point in self.points if point.model == model]

    def shares(self, model: str) -> dict[str, list[float | None]]:
        """Of the mean, in %, for each mechanism that carries something."""
        points = self.of_model(model)
        names = dict.fromkeys(name for point in points for name, force in point.parts_kn.items() if force)
        return {
            name: [
                100 * one.parts_kn[name] / one.mean_kn if one.mean_kn and name in one.parts_kn else None
                for one in points
            ]
            for name in names
        }

    def require(self, quantity: Quantity) -> None:
        if quantity not in QUANTITIES:
            raise InputError(
                f"must be one of {', '.join(QUANTITIES)}", code="invalid_value", field="quantity"
            )
        if quantity == "utilisation" and all(point.verdict is None for point in self.points):
            raise InputError(
                "of utilisation needs the beam's v_ed_kn", code="invalid_value", field="quantity"
            )

    def frame(self) -> pl.DataFrame:
        """One row for each value and model, with the swept field first."""
        parts = dict.fromkeys(name for point in self.points for name in point.parts_kn)
        rows = [
            {
                self.field: point.value,
                **point.model_dump(exclude={"value", "parts_kn", "warnings", "assumptions"}),
                **{f"parts_kn.{name}": point.parts_kn.get(name) for name in parts},
                "warnings": notices_text([*self.warnings, *point.warnings]),
                "assumptions": notices_text(point.assumptions),
            }
            for point in self.points
        ]
        return pl.DataFrame(rows, infer_schema_length=None)
