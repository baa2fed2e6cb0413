"""What every model provides: a description for the catalogue and one function on columns."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Literal

from pydantic import Field

from shearbook.arrays import Column, Mask
from shearbook.beam.columns import Beams
from shearbook.result import Frozen
from shearbook.settings import Settings
from shearbook.sheet import Sheet
from shearbook.sheet.checks import Finding

Level = Literal["published_example", "independent_implementation", "unconfirmed"]


@dataclass(frozen=True)
class Capacity:
    """Forces in N. A part or detail is NaN for the beams that do not have it."""

    mean: Column
    characteristic: Column
    design: Column
    parts: Mapping[str, Column]
    details: Mapping[str, Column] = field(default_factory=dict)
    cracking: Column | None = None
    flexure: Column | None = None
    fails_in_flexure: Mask | bool = False
    governing: Mapping[str, Mask] = field(default_factory=dict)
    arches: Mask | None = None  # the shear force needs a strut from the load to the support
    # A code's rules beside its resistance, worked only for a shear force. Without them, Shearbook's apply.
    checks: Callable[[Sheet], list[Finding]] | None = None
    # The design force that crushes the web, with the struts at the angle at which it carries this force.
    crushing: Callable[[Column], Column] | None = None


class Accuracy(Frozen):
    """Test over prediction, as the model's authors report it."""

    beams: str
    tests: int
    mean: float
    cov: float
    fractile_5: float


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


TestedClass = Literal[
    "plain", "stirrups", "short_plain", "short_stirrups", "fibres_bending", "fibres_geometry"
]


class ClassAccuracy(Frozen):
    """Test over prediction for one class of beam, as Shearbook measured it."""

    beams: TestedClass
    tests: int
    mean: float
    cov: float
    ok: int = Field(description="The tests with the status `ok`, among which the next two are counted.")
    below_characteristic: int
    below_design: int


class ClauseVerification(Frozen):
    clause: str
    level: Level


class ModelInfo(Frozen):
    id: str
    version: int
    kind: Literal["research", "code"] = "research"
    title: str
    source: str
    inputs: list[str] = Field(description="The fields that the model reads, beside those every beam needs.")
    tested_range: list[str]
    accuracy: list[Accuracy] = Field(default_factory=list, description="Empty for a code.")
    measured: list[MeasuredAccuracy] = Field(
        default_factory=list, description="For `recommended`, with each series left out in turn."
    )
    by_class: list[ClassAccuracy] = Field(
        default_factory=list, description="As `measured`, with stirrups and short spans too."
    )
    verification: list[ClauseVerification]


@dataclass(frozen=True)
class Model:
    info: ModelInfo
    capacity: Callable[[Beams, Sheet, Settings], Capacity]
    # By field, the paper's equation for the amount that gives a mean strength in N.
    inversions: Mapping[str, Callable[[Beams, Column], Column]] = field(default_factory=dict)
