"""What an optimisation answers."""

from typing import Any, Literal

from pydantic import Field

from shearbook.design.brief import TORSION_BARS
from shearbook.design.zones.brief import StirrupZone
from shearbook.optimisation.rates import Rates
from shearbook.result import Frozen, Notice, Verdict

_OF_MEMBERS = "Null in a pour without members."


class Utilisation(Frozen):
    constraint: str
    model: str | None
    ratio: float | None = Field(description="Demand over limit. Null for one that is simply not met.")


class BeamChoice(Frozen):
    beam_id: str
    beam: dict[str, Any] = Field(description="The beam's fields, as adopting the design stores them.")
    mix_id: str | None
    stirrup_diameter_mm: float | None
    length_mm: float = Field(description="What the cost and the carbon are for.")
    cost: float
    carbon_kg: float
    governed_by: Utilisation | None = Field(description="The constraint that is closest to its limit.")
    constraints: list[Utilisation]
    violations: list[Utilisation] = Field(description="Empty unless this is a nearest miss.")
    warnings: list[Notice] = Field(description="The models' and the mix's, for the beam as it is designed.")
    verdict: Verdict | None = Field(
        default=None,
        description="The worst by any of the models; `warnings` says what is lacking. Null in an "
        "optimisation that was stored without one.",
    )
    stirrups: str | None = Field(default=None, description="In notation, as 2L-H10@200 or none.")
    torsion_bars_mm2: float | None = Field(default=None, description=f"{TORSION_BARS} By the harshest model.")


class MemberChoice(Frozen):
    member_id: str
    member: dict[str, Any] = Field(description="The member's fields, as adopting the design stores them.")
    mix_id: str | None
    zones: list[StirrupZone] = Field(description="Empty for a member that cannot be calculated.")
    length_mm: float | None
    stirrups_kg: float
    cost: float
    carbon_kg: float
    governed_by: Utilisation | None = Field(description="The constraint that is closest to its limit.")
    constraints: list[Utilisation] = Field(description="Each at its worst along the member.")
    violations: list[Utilisation] = Field(description="Empty unless this is a nearest miss.")
    warnings: list[Notice]
    verdict: Verdict = Field(description="The worst by any of the models.")


class Solution(Frozen):
    """One concrete for the pour, and the reinforcement of each beam and member."""

    cost: float
    carbon_kg: float
    mix_id: str | None
    fibre_dosage_kg_m3: float | None = Field(description="Null where the search did not set it.")
    fck_mpa: float | None
    beams: list[BeamChoice]
    verdict: Verdict | None = Field(default=None, description="The worst of its beams' and members'.")
    members: list[MemberChoice] | None = Field(default=None, description=_OF_MEMBERS)


class Saving(Frozen):
    """Negative where the stirrups-only design is the better."""

    cost: float
    carbon_kg: float


class MemberSaving(Saving):
    member_id: str
    stirrups_kg: float


class Optimum(Frozen):
    feasible: bool
    objective: Literal["cost", "carbon"]
    candidates: int
    best: Solution | None
    front: list[Solution] = Field(description="The Pareto front of cost and carbon, the cheapest first.")
    stirrups_only: Solution | None = Field(description="The best design without fibres, if one is feasible.")
    saving: Saving | None = Field(description="Of `best` against `stirrups_only`.")
    nearest_miss: Solution | None = Field(description="Where nothing is feasible.")
    prices: Rates
    carbon: Rates
    warnings: list[Notice]
    with_fibres: Solution | None = Field(
        default=None, description=f"The best design with fibres, even if it is not `best`. {_OF_MEMBERS}"
    )
    member_savings: list[MemberSaving] | None = Field(
        default=None, description="Of each member in `with_fibres` against `stirrups_only`, given both."
    )
