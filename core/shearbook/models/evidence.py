"""Statistics of published tests, which `make evidence` writes to evidence.json."""

from importlib.resources import files
from typing import Literal

from shearbook.result import Frozen
from shearbook.sheet.model import ClassAccuracy, MeasuredAccuracy, TestedBeams, TestedClass

# How far beyond its tests a statistic is taken to hold.
MARGIN = 0.1
SHORT_BELOW = 2.4  # the a/d that parts the classes of short and slender tests

FitName = Literal[
    TestedBeams, "short_plain", "short_plain_no_plates", "short_stirrups", "short_stirrups_no_plates"
]


class Fit(Frozen):
    """The constants of one class of `recommended`. The fractiles are with each series left out in turn."""

    tests: int
    bias: float
    span_exponent: float
    fractiles: tuple[float, float]  # 5 % and 95 %
    deep_fractiles: tuple[float, float]
    ranges: dict[str, tuple[float, float]]


class Strut(Frozen):
    """The eight constants of `recommended` for short spans, and the most that it counts of each amount."""

    tests: int
    stress_mpa: float
    strength_power: float
    steel_power: float
    size_power: float
    slope_power: float
    plate_power: float
    stirrup_share: float
    web_bar_share: float
    most_stirrups_mpa: float
    most_stirrups_per_fcm: float
    most_web_bars_mpa: float
    most_plate_per_d: float
    most_shear_per_fcm: float


class UnsafeRegion(Frozen):
    """Tests with the status `ok`, too many of which fell below a model's capacities."""

    beams: TestedClass
    d_from_mm: float
    d_below_mm: float | None
    # Of the tests that fell below, with the margin. They narrow only a class with stirrups.
    longest: float
    least_stirrups_mpa: float
    ok: int
    below_characteristic: int
    below_design: int


class Evidence(Frozen):
    credits: list[str]
    fits: dict[FitName, Fit]
    strut: Strut
    stress_per_fr3: float  # Colajanni's f_ctf over the measured fR3
    models: dict[str, list[MeasuredAccuracy]]
    classes: dict[str, list[ClassAccuracy]]
    unsafe: dict[str, list[UnsafeRegion]]


EVIDENCE_FILE = files("shearbook.models") / "evidence.json"
EVIDENCE = Evidence.model_validate_json(EVIDENCE_FILE.read_bytes())
