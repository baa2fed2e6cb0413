"""Statistics of published tests, which `make evidence` writes to evidence.json."""

from importlib.resources import files
from typing import Literal

from pydantic import Field

from shearbook.result import Frozen

TestedBeams = Literal["plain", "fibres_bending", "fibres_geometry"]


class MeasuredAccuracy(Frozen):
    """Test over prediction on beams without stirrups, as Shearbook measured it."""

    beams: TestedBeams = Field(
        description="Fibre beams are calculated with their bending tests, and without."
    )
    d_from_mm: float | None = Field(description="Null for the whole set.")
    d_below_mm: float | None
    tests: int
    mean: float
    cov: float
    fractile_5: float = Field(description="Lognormal.")
    fractile_5_empirical: float


class Fit(Frozen):
    """The constants of one class of `recommended`. The fractiles are with each series left out in turn."""

    tests: int
    bias: float
    span_exponent: float
    fractiles: tuple[float, float]  # 5 % and 95 %
    deep_fractiles: tuple[float, float]
    ranges: dict[str, tuple[float, float]]


class Evidence(Frozen):
    credits: list[str]
    fits: dict[TestedBeams, Fit]
    stress_per_fr3: float  # Colajanni's f_ctf over the measured fR3
    models: dict[str, list[MeasuredAccuracy]]


EVIDENCE_FILE = files("shearbook") / "evidence.json"
EVIDENCE = Evidence.model_validate_json(EVIDENCE_FILE.read_bytes())
