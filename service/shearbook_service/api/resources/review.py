"""What awaits the caller's decision."""

from collections import Counter
from typing import Annotated
from uuid import UUID

from litestar import Router, get
from litestar.di import NamedDependency
from litestar.params import FromPath, QueryParameter
from pydantic import BaseModel, Field
from sqlalchemy.orm import Session

from shearbook.comparing import Difference
from shearbook.result import Verdict
from shearbook_service.api.backend import Backend
from shearbook_service.api.conventions.openapi import errors
from shearbook_service.api.conventions.paging import NO_NUL, Page, Paging
from shearbook_service.api.conventions.revisions import stored_fields
from shearbook_service.api.resources.results import Rejection, show_results
from shearbook_service.api.resources.standing import LatestMemberResult, LatestResult, indexed
from shearbook_store.access.actor import Actor
from shearbook_store.records import review, standings
from shearbook_store.records.approvals import Decision
from shearbook_store.records.revision import Revision


class EarlierDecision(Rejection):
    decision: Decision
    differences: list[Difference] = Field(description="From the judged result's inputs to this one's.")


class Awaiting(BaseModel):
    result: LatestResult | LatestMemberResult
    last_decision: EarlierDecision | None = Field(description="On an earlier result of its beam or member.")


class Review(BaseModel):
    items: list[Awaiting]
    next: str | None = Page.model_fields["next"]  # type: ignore[assignment]
    counts: dict[str, int] = Field(
        description="Whatever the filters: those that await the caller as `pass`, `fail` and `incomplete`, "
        "and as `own` those that are the caller's work and await someone else."
    )


@get(
    "/projects/{project_id:uuid}/review",
    operation_id="listAwaitingResults",
    summary="List the results that await the caller's decision",
    responses=errors(401, 404, 422, 503),
)
async def list_awaiting_results(
    backend: NamedDependency[Backend],
    actor: NamedDependency[Actor],
    paging: NamedDependency[Paging],
    project_id: FromPath[UUID],
    verdict: Annotated[Verdict | None, QueryParameter(description="No verdict counts as incomplete.")] = None,
    search: Annotated[
        str | None, QueryParameter(pattern=NO_NUL, description="A part of the name, in any case.")
    ] = None,
) -> Review:
    """Those that are current, that the verdict goes by, that have no decision, and that others calculated."""
    project = await indexed(backend, actor, project_id)
    return await backend.run_blocking(_review, actor, project, paging, verdict, (search or "").casefold())


def _review(
    session: Session, actor: Actor, project: Revision, paging: Paging, verdict: Verdict | None, search: str
) -> Review:
    """The index only finds them. What is shown comes from the records."""
    rows = review.undecided(session, project)
    own = review.own_places(session, actor, project, rows)
    states = {row.place: "own" if row.place in own else row.verdict or "incomplete" for row in rows}
    rows = [
        row
        for row in rows
        if row.place > paging.after
        and row.place not in own
        and verdict in (None, states[row.place])
        and search in row.name
    ]
    page = rows[: paging.size]
    ids = list(dict.fromkeys(row.subject_id for row in page))
    found = {one.subject.id: one for one in standings.of_ids(session, actor, project, ids)}
    pairs = [
        (found[row.subject_id].now, latest.record)
        for row in page
        if (latest := found[row.subject_id].latest.get(row.model))
    ]
    earlier, items = review.earlier_decisions(session, [result for _, result in pairs]), []
    for (now, result), whole in zip(pairs, show_results(session, pairs), strict=True):
        brief = LatestResult if now.subject.kind == "beam" else LatestMemberResult
        shown = brief.model_validate(dict(whole) | {"governs": True})
        items.append(Awaiting(result=shown, last_decision=_decision(earlier.get(result.id))))
    counts = Counter(states.values())
    return Review(
        items=items,
        next=str(page[-1].place) if len(rows) > len(page) else None,
        counts={name: counts[name] for name in ("pass", "fail", "incomplete", "own")},
    )


def _decision(earlier: review.Earlier | None) -> EarlierDecision | None:
    if earlier is None:
        return None
    record = earlier.decision
    said = {"result_id": record.parent_id, "differences": earlier.differences}
    return EarlierDecision.model_validate(stored_fields(record) | record.content | said)


router = Router("/", route_handlers=[list_awaiting_results], tags=["Approvals"])
