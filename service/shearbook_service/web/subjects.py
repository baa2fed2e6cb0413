"""A stored beam or member with its results, as all of its pages need it."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self
from uuid import UUID

from shearbook import Notice, Result
from shearbook.members.result import MemberResult
from shearbook.reports import member_verdicts, verdicts
from shearbook_service.web.visit import Visit

Json = Mapping[str, Any]
WORST_FIRST = ("fail", "out_of_date", "incomplete", "doubted", "pass")


@dataclass(frozen=True)
class Subject:
    kind: str
    record: Json
    project: Json
    standing: Json  # its row in the project's list
    results: list[Json]  # oldest first

    @classmethod
    async def read(cls, visit: Visit, kind: str, subject_id: UUID) -> Self:
        """The results are read last, so that an edit in between makes them out of date and not current."""
        record = await visit.api.get(f"/{kind}s/{subject_id}")
        project = await visit.project(record["project_id"])
        [standing] = await visit.api.every(f"/projects/{project['id']}/standings", subject_id=subject_id)
        return cls(kind, record, project, standing, await visit.api.every(f"/{kind}s/{subject_id}/results"))

    @property
    def path(self) -> str:
        return f"/{self.kind}s/{self.record['id']}"

    @property
    def fields(self) -> dict[str, Any]:
        return {name: value for name, value in self.record[self.kind].items() if value is not None}

    @property
    def name(self) -> str:
        return self.fields.get("name") or f"A {self.kind} with no name"

    @property
    def is_closed(self) -> bool:
        return bool(self.record["archived"] or self.project["archived"])

    @cached_property
    def latest(self) -> dict[str, Json]:
        return {one["model"]: one for one in self.results}

    @property
    def governing(self) -> Json | None:
        """The result that the project goes by: with no governing model, the worst."""
        counted = [
            one for model, one in self.latest.items() if self.project["governing_model"] in (None, model)
        ]
        return min(
            counted,
            key=lambda one: (WORST_FIRST.index(state_of(one)), -(one["utilisation"] or 0)),
            default=None,
        )

    @property
    def state(self) -> str:
        if self.standing["state"] in ("archived", "archived_failing"):
            return str(self.standing["state"])
        return state_of(self.governing) if self.governing else "not_calculated"

    @property
    def models_due(self) -> list[str] | None:
        """To have every result current. None leaves the choice to the API."""
        governing = self.project["governing_model"]
        return list(dict.fromkeys([*([governing] if governing else []), *self.latest])) or None

    def chosen(self, model: str) -> Json | None:
        return self.latest.get(model) or self.governing


def state_of(result: Json) -> str:
    if result["out_of_date"]:
        return "out_of_date"
    if result["verdict"] == "pass" and verdicts.is_doubted(Notice(**one) for one in result["warnings"]):
        return "doubted"
    return str(result["verdict"] or "incomplete")


def parsed(result: Json) -> Result | MemberResult:
    return (MemberResult if "member_id" in result else Result).model_validate(result)


def cause_of(result: Json) -> str:
    """Why it does not pass or, if it does, what governs."""
    found = parsed(result)
    if isinstance(found, Result):
        if found.verdict == "pass":
            return verdicts.name_of("resistance")
        return verdicts.with_cause(found).split(": ", 1)[-1]
    if found.verdict == "pass" and found.governing:
        where = member_verdicts.place(found.governing.x_mm, None, "si")
        return verdicts.name_of(found.governing.check) + where
    return member_verdicts.cause(found)
