"""How a project stands: its summary, and its latest results."""

import asyncio
from datetime import datetime
from typing import Annotated, Any, Literal, get_args
from uuid import UUID

from litestar import Router, get
from litestar.di import NamedDependency
from litestar.params import FromPath, QueryParameter
from pydantic import BaseModel, Field, create_model
from sqlalchemy.orm import Session

from shearbook import InputError, Notice
from shearbook.calculation.catalogue import select_models
from shearbook.result import Verdict
from shearbook_service.api.backend import Backend
from shearbook_service.api.conventions.openapi import errors
from shearbook_service.api.conventions.paging import NO_NUL, Page, Paging
from shearbook_service.api.resources.results import StoredMemberResult, StoredResult, show_results
from shearbook_store.access.actor import Actor
from shearbook_store.jobs.kinds import calculations
from shearbook_store.records import ranking, records, results, standing_index, standings, summary
from shearbook_store.records.revision import Revision
from shearbook_store.records.standing_index import Wanted

NAMED = 100
WORKING = ("steps", "curves", "sections", "envelope")


class ArchivedFailure(BaseModel):
    id: UUID = Field(description="An approver accepts it at `/records/{id}/archive/approvals`.")
    kind: Literal["beam", "member", "result"]
    name: str | None
    why: Literal["fails", "rejected", "refused"] = Field(
        description="`refused`: an approver rejected the removal itself."
    )
    by: str
    at: datetime
    reason: str | None


class ProjectSummary(BaseModel):
    verdict: Verdict | None = Field(
        description="`fail` if any beam or member fails. `pass` only if all pass, none is rejected, no "
        "failure was archived unaccepted, and there is no warning. Null if the project has none."
    )
    governing_model: str | None = Field(description="Where it is null, each one's worst result counts.")
    counts: dict[str, int] = Field(
        description="Beams and members. Each is in one of `pass`, `fail`, `incomplete`, `not_calculated`, "
        "`out_of_date` and `archived_failing`, and may also be in `approved` or `rejected`."
    )
    archived_failing: list[ArchivedFailure] = Field(description="Those of the first 100. The report has all.")
    warnings: list[Notice] = Field(description="What else keeps the project from passing.")
    doubted: int = Field(default=0, description="Passes with a warning that the member may still fail.")
    not_imported: list[str] = Field(
        default=[],
        description="The names of the invalid rows that `warnings` tells of. "
        "What is stored under such a name is from before that import.",
    )


def _without_working(title: str, whole: type[BaseModel]) -> Any:
    kept: dict[str, Any] = {
        name: (field.annotation, field) for name, field in whole.model_fields.items() if name not in WORKING
    }
    governs = Field(description="Whether the project's verdict goes by it. The others are information.")
    return create_model(title, **kept, governs=(bool, governs))


LatestResult = _without_working("LatestResult", StoredResult)
LatestMemberResult = _without_working("LatestMemberResult", StoredMemberResult)


class LatestResults(BaseModel):
    items: list[LatestResult | LatestMemberResult]  # type: ignore[valid-type]
    next: str | None = Page.model_fields["next"]  # type: ignore[assignment]


async def indexed(backend: Backend, actor: Actor, project_id: UUID) -> Revision:
    """The project, once its index is up to date."""
    project = await backend.run(records.get, actor, "project", project_id)
    keys = await asyncio.to_thread(backend.keyring.public_keys)
    if not await backend.run(standing_index.is_current, project_id, keys):
        await backend.run_blocking(standing_index.catch_up, actor, project_id, keys)
    return project


@get(
    "/summary",
    operation_id="getProjectSummary",
    summary="Ask how a project stands",
    responses=errors(401, 404, 503),
)
async def get_summary(
    backend: NamedDependency[Backend], actor: NamedDependency[Actor], project_id: FromPath[UUID]
) -> ProjectSummary:
    """Of its stored beams and members, by its governing model. The rows of batches are no part of it."""
    project = await indexed(backend, actor, project_id)
    return await backend.run(_summary, actor, project)


def _summary(session: Session, actor: Actor, project: Revision) -> ProjectSummary:
    counts = standing_index.counts(session, project.id)
    warnings = calculations.left_out(session, project)
    may_have_removals = counts["archived_failing"] or counts["fail"]
    ids = standing_index.with_removals(session, project.id, NAMED) if may_have_removals else []
    removed = [
        ArchivedFailure.model_validate(
            {**vars(removal), "id": removal.record.id, "kind": removal.record.kind}
        )
        for one in standings.of_ids(session, actor, project, ids)
        for removal in one.removals
    ]
    return ProjectSummary(
        verdict=summary.verdict_of(counts, has_doubts=bool(warnings)),
        governing_model=results.governing_model(project),
        counts=counts,
        archived_failing=removed,
        warnings=warnings,
        doubted=ranking.count_doubted(session, project.id),
        not_imported=calculations.not_imported(session, project) if warnings else [],
    )


@get(
    "/results",
    operation_id="listLatestResults",
    summary="List the latest results of a project's beams and members",
    responses=errors(401, 404, 422, 503),
)
async def list_latest_results(
    backend: NamedDependency[Backend],
    actor: NamedDependency[Actor],
    paging: NamedDependency[Paging],
    project_id: FromPath[UUID],
    verdict: Annotated[
        list[str] | None, QueryParameter(description="Any of `pass`, `fail` and `incomplete`.")
    ] = None,
    approval: Annotated[Literal["approved", "rejected", "none", ""] | None, QueryParameter()] = None,
    out_of_date: Annotated[Literal["true", "false", ""] | None, QueryParameter()] = None,
    model: Annotated[str | None, QueryParameter(description="Only this model's.")] = None,
    search: Annotated[
        str | None, QueryParameter(pattern=NO_NUL, description="A part of the name, in any case.")
    ] = None,
) -> LatestResults:
    """One for each model, without its steps. What is archived is left out. An empty filter is none."""
    verdicts: Any = [name for names in verdict or [] for name in names.split(",") if name]
    if not set(verdicts) <= set(get_args(Verdict)):
        raise InputError("must be pass, fail or incomplete", code="invalid_value", field="verdict")
    if model and [one.info.id for one in select_models(model, field="model")] != [model]:
        raise InputError("must be one model", code="invalid_value", field="model")
    project = await indexed(backend, actor, project_id)
    only = Wanted(verdicts, approval or None, out_of_date == "true" if out_of_date else None, model, search)
    return await backend.run_blocking(_page, actor, project, only, paging)


def _page(session: Session, actor: Actor, project: Revision, only: Wanted, paging: Paging) -> LatestResults:
    """The index only finds them. What is shown comes from the records."""
    rows = standing_index.listed(session, project.id, only, after=paging.after, limit=paging.limit)
    places = {(row.subject_id, row.model): row.place for row in rows[: paging.size]}
    ids, shown = list(dict.fromkeys(subject_id for subject_id, _ in places)), {}
    wanted = [
        (place, one, latest)
        for one in standings.of_ids(session, actor, project, ids)
        for model, latest in one.latest.items()
        if (place := places.get((one.subject.id, model)))
    ]
    wholes = show_results(session, [(one.now, latest.record) for _, one, latest in wanted])
    for (place, one, latest), whole in zip(wanted, wholes, strict=True):
        brief = LatestResult if one.subject.kind == "beam" else LatestMemberResult
        now = {"name": one.now.fields.get("name"), "governs": latest in one.governing}
        shown[place] = brief.model_validate(dict(whole) | now)
    following = str(rows[paging.size - 1].place) if len(rows) > paging.size else None
    return LatestResults(items=[shown[place] for place in sorted(shown)], next=following)


router = Router(
    "/projects/{project_id:uuid}", route_handlers=[get_summary, list_latest_results], tags=["Projects"]
)
