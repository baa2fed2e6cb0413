"""What one model says about one member."""

from typing import Any, Literal

from pydantic import ConfigDict, Field

from shearbook.result import Check, CheckId, Frozen, Notice, Result, Status, Verdict

Face = Literal["top", "bottom"]


class Zone(Frozen):
    """A stretch of a member, with any of its bars and stirrups in notation."""

    model_config = ConfigDict(extra="forbid")

    from_mm: float
    to_mm: float
    top: str | None = None
    bottom: str | None = None
    stirrups: str | None = None


class MemberCheck(Check):
    combination: str | None = Field(description="Null where the forces name none.")
    x_mm: float | None = Field(description="Null for a check of the member as a whole.")


class Governing(Frozen):
    check: CheckId
    combination: str | None
    x_mm: float | None


class Section(Frozen):
    """A section at which some checks are at their worst, as a beam that can be checked by itself."""

    governs: list[CheckId] = Field(description="Only these of the result's checks are the member's.")
    combination: str | None
    x_mm: float
    face: Face = Field(description="Whose bars are taken as the tension bars.")
    remarks: list[str] = Field(description="How the member's forces and checks differ from the beam's.")
    beam: dict[str, Any]
    result: Result


class Envelope(Frozen):
    """Of all combinations. A position repeats at a jump and at a zone's end."""

    x_mm: list[float]
    shear_kn: list[float] = Field(description="The greatest size of the shear force.")
    demand_kn: list[float] = Field(
        description="The force that is checked, where the utilisation is greatest."
    )
    design_kn: list[float | None] = Field(description="The resistance to that force.")


class MemberResult(Frozen):
    name: str | None
    row: int | None = Field(default=None, description="In the schedule, as a spreadsheet numbers it.")
    model: str
    model_version: int
    rules_version: int = Field(description="Rises whenever the rules for members change a number.")
    status: Status = Field(description="The worst of its sections'. Unless it is `ok`, `warnings` says why.")
    verdict: Verdict
    utilisation: float | None = Field(description="The greatest of the check `resistance`.")
    governing: Governing | None = Field(
        description="`resistance`, unless that holds and another check fails: then the one that fails most."
    )
    checks: list[MemberCheck] = Field(description="The worst of each.")
    length_mm: float | None
    combinations: int = Field(description="How many were checked.")
    stations: int = Field(description="How many sections were checked, in all the combinations.")
    warnings: list[Notice]
    assumptions: list[Notice]
    reinforcement: list[Zone] = Field(default_factory=list, description="As understood; only if traced.")
    faces_mm: list[float] = Field(default_factory=list, description="Of the two supports; only if traced.")
    envelope: Envelope | None = Field(default=None, description="Only if traced.")
    sections: list[Section] = Field(default_factory=list, description="Only if traced.")

    def _repr_html_(self) -> str:
        """A notebook shows the verdict, the checks and, if it is traced, the envelope."""
        from shearbook.reports.member_notebook import of_member

        return of_member(self)
