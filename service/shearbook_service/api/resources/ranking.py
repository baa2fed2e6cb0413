"""A project's beams and members, each with how it stands."""

from typing import Annotated, Any, Literal, get_args
from uuid import UUID

from litestar import Router, get
from litestar.di import NamedDependency
from litestar.params import FromPath, QueryParameter
from pydantic import BaseModel, Field
from sqlalchemy.orm import Session

from shearbook import InputError, Notice
from shearbook.members.result import MemberCheck
from shearbook.result import CheckId, Status
from shearbook_service.api.backend import Backend
from shearbook_service.api.conventions.openapi import errors
from shearbook_service.api.conventions.paging import NO_NUL, Page, Paging
from shearbook_service.api.resources.standing import indexed
from shearbook_store.access.actor import Actor
from shearbook_store.records import approvals, ranking, standings
from shearbook_store.records.results import Change
from shearbook_store.records.revision import Revision
from shearbook_store.records.standings import Latest, Standing, State


class Outcome(BaseModel):
    id: UUID = Field(description="The result's.")
    model: str
    status: Status
    utilisation: float | None = Field(description="Of the check `resistance`.")
    governing: MemberCheck | None = Field(
        description="`resistance`, unless that holds and another check fails: then the one that fails most."
    )
    failed: list[CheckId]
    not_checked: list[CheckId]


class SubjectStanding(BaseModel):
    id: UUID
    kind: Literal["beam", "member"]
    name: str | None
    revision: int
    state: State = Field(description="As the summary counts it.")
    approval: approvals.Decision | None
    changed: list[Change] = Field(description="Why it is out of date.")
    doubts: list[Notice] = Field(description="Warnings on a pass, which suggest that the member may fail.")
    result: Outcome | None = Field(description="The current result that `state` goes by.")


class Standings(BaseModel):
    items: list[SubjectStanding]
    next: str | None = Page.model_fields["next"]  # type: ignore[assignment]
    total: int = Field(description="On all the pages.")


@get(
    "/projects/{project_id:uuid}/standings",
    operation_id="listStandings",
    summary="List a project's beams and members, the worst first",
    responses=errors(401, 404, 422, 503),
)
async def list_standings(
    backend: NamedDependency[Backend],
    actor: NamedDependency[Actor],
    paging: NamedDependency[Paging],
    project_id: FromPath[UUID],
    given_states: Annotated[
        list[str] | None,
        QueryParameter(name="state", description="Any of the states. Else all but `archived`."),
    ] = None,
    approval: Annotated[Literal["approved", "rejected", "none", ""] | None, QueryParameter()] = None,
    search: Annotated[
        str | None, QueryParameter(pattern=NO_NUL, description="A part of the name, in any case.")
    ] = None,
    order: Annotated[ranking.Order, QueryParameter(description="`stored` is the oldest first.")] = "worst",
    subject_id: Annotated[
        UUID | None, QueryParameter(description="Only this beam or member, even if it is archived.")
    ] = None,
) -> Standings:
    """One for each, also where it has no result. A change between two pages may move one across them."""
    states: Any = [name for names in given_states or [] for name in names.split(",") if name]
    if not set(states) <= set(get_args(State)):
        raise InputError(f"must be any of {', '.join(get_args(State))}", code="invalid_value", field="state")
    project, only = (
        await indexed(backend, actor, project_id),
        ranking.Wanted(states, approval or None, search, subject_id),
    )
    return await backend.run_blocking(_page, actor, project, only, order, paging)


def _page(
    session: Session,
    actor: Actor,
    project: Revision,
    only: ranking.Wanted,
    order: ranking.Order,
    paging: Paging,
) -> Standings:
    """The index only finds them. What is shown comes from the records."""
    ids, total = ranking.ranked(session, project.id, only, order, after=paging.after, limit=paging.size)
    shown = {one.subject.id: _show(one) for one in standings.of_ids(session, actor, project, ids)}
    end = paging.after + len(ids)
    return Standings(items=[shown[one] for one in ids], next=str(end) if end < total else None, total=total)


def _show(one: Standing) -> SubjectStanding:
    return SubjectStanding.model_validate(
        {
            "id": one.subject.id,
            "kind": one.subject.kind,
            "name": one.now.fields.get("name"),
            "revision": one.subject.number,
            "state": one.state,
            "approval": one.approval,
            "changed": list(dict.fromkeys(change for latest in one.governing for change in latest.changed)),
            "doubts": one.doubts,
            "result": one.deciding and _outcome(one.deciding),
        }
    )


def _outcome(latest: Latest) -> Outcome:
    result = latest.record.content["result"]
    checks = [
        MemberCheck.model_validate({"combination": None, "x_mm": None, **one})
        for one in result.get("checks", [])
    ]
    failed = [check for check in checks if check.state == "fail"]
    if "governing" in result:
        named = result["governing"] and result["governing"]["check"]
    else:
        worst = max(failed, key=lambda one: (one.id == "resistance", one.utilisation or 0), default=None)
        named = worst.id if worst else "resistance"
    return Outcome(
        id=latest.record.id,
        model=result["model"],
        status=result["status"],
        utilisation=latest.utilisation,
        governing=next((check for check in checks if check.id == named), None),
        failed=[check.id for check in failed],
        not_checked=[check.id for check in checks if check.state == "not_checked"],
    )


router = Router("/", route_handlers=[list_standings], tags=["Projects"])
