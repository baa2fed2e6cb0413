"""The stored results of beams and members."""

from collections.abc import Sequence
from datetime import datetime
from typing import Annotated, Any
from uuid import UUID

from litestar import Response, Router, get, post
from litestar.di import NamedDependency
from litestar.handlers import HTTPRouteHandler
from litestar.params import FromPath, JSONBody, PathParameter
from pydantic import BaseModel, Field
from sqlalchemy.orm import Session

from shearbook import InputError, Result, Settings
from shearbook.calculation.catalogue import MODELS
from shearbook.comparing import Difference
from shearbook.members.result import MemberResult
from shearbook_service.api.backend import Backend
from shearbook_service.api.conventions.openapi import errors
from shearbook_service.api.conventions.paging import Listing, Page
from shearbook_service.api.conventions.problems import FieldError, WrongFieldsError, field_faults
from shearbook_service.api.conventions.revisions import BY_SERIAL, Stored, stored_fields
from shearbook_service.api.files import heavy
from shearbook_service.api.resources.checks import ModelChoice
from shearbook_store.access.actor import Actor
from shearbook_store.records import approvals, records, rejections, results
from shearbook_store.records.results import Calculated, Change
from shearbook_store.records.revision import Revision


class Rejection(BaseModel):
    id: UUID = Field(description="Read it at /v1/approvals/{id}.")
    result_id: UUID = Field(description="The result that was judged.")
    author: str
    created_at: datetime
    comment: str | None


class AnsweredRejection(Rejection):
    differences: list[Difference] = Field(description="From the rejected result's inputs to this one's.")


class Pinned(Stored):
    project_id: UUID
    project_revision: int
    mix_id: UUID | None
    mix_revision: int | None
    settings: Settings
    package_version: str
    supersedes: UUID | None = Field(description="The out-of-date result that this one was recomputed from.")
    out_of_date: bool = Field(description="As things stand now. It is no part of the stored record.")
    changed: list[Change] = Field(description="Why it is out of date.")
    approval: approvals.Decision | None = Field(
        description="The latest decision on this result, or `rejected` if it repeats a rejected calculation."
    )
    rejection: Rejection | None = Field(default=None, description="The one that stands against it.")
    answered_rejections: list[AnsweredRejection] = Field(
        default_factory=list, description="Of earlier results with other inputs, since the last approval."
    )


class StoredResult(Result, Pinned):
    beam_id: UUID
    beam_revision: int
    beam_sha256: str


class StoredMemberResult(MemberResult, Pinned):
    member_id: UUID
    member_revision: int
    member_sha256: str
    forces_sha256: str | None = Field(description="Null for a member that has no table of forces.")


class StoredResults(BaseModel):
    results: list[StoredResult]


class StoredMemberResults(BaseModel):
    results: list[StoredMemberResult]


class Skipped(BaseModel):
    beam_id: UUID
    errors: list[FieldError]


class SkippedMember(BaseModel):
    member_id: UUID
    errors: list[FieldError]


class Recomputed(StoredResults):
    skipped: list[Skipped] = Field(description="Beams that are invalid with their mix as it is now.")
    member_results: list[StoredMemberResult]
    skipped_members: list[SkippedMember]


SCHEMAS: dict[str, Any] = {"beam": StoredResult, "member": StoredMemberResult}


def show_results(session: Session, pairs: Sequence[tuple[results.Inputs, Revision]]) -> list[Any]:
    """Results of one project, each with today's inputs of its beam or member."""
    found = [result for _, result in pairs]
    decided = approvals.last_decisions(session, found)
    answered = rejections.answered(session, [now.subject for now, _ in pairs], found)
    return [_show(now, one, decided.get(one.id), answered.get(one.id, [])) for now, one in pairs]


def _rejection(record: Revision) -> dict[str, Any]:
    return {**stored_fields(record), "result_id": record.parent_id, "comment": record.content["comment"]}


def _show(
    now: results.Inputs, revision: Revision, decided: Revision | None, answered: Sequence[rejections.Answered]
) -> Any:
    approval = decided and decided.content["decision"]
    changed, kind = now.changes_since(revision), now.subject.kind
    return SCHEMAS[kind].model_validate(
        {
            **stored_fields(revision),
            **revision.content["result"],
            **{name: one for name, one in revision.content["basis"].items() if name != "fingerprints"},
            "project_id": revision.project_id,
            f"{kind}_id": revision.parent_id,
            "out_of_date": bool(changed),
            "changed": changed,
            "approval": approval,
            "rejection": _rejection(decided) if decided and approval == "rejected" else None,
            "answered_rejections": [
                {**_rejection(one.rejection), "differences": one.differences} for one in answered
            ],
        }
    )


def _calculate(backend: Backend, read: results.Inputs, models: list[str]) -> Sequence[Result | MemberResult]:
    with field_faults():
        return read.calculate(backend.blocking_sessions, [MODELS[name] for name in models])


async def _calculate_and_store(
    backend: Backend, actor: Actor, read: results.Inputs, models: list[str] | None, replaced: dict[str, str]
) -> list[Any]:
    chosen = results.models_for(read.project, models)
    calculated = await heavy.runner(backend, read)(
        _calculate, backend, read, [model.info.id for model in chosen]
    )

    def store(session: Session) -> list[Any]:
        return show_results(
            session, [(read, one) for one in results.add(session, actor, read, calculated, replaced)]
        )

    return await backend.run(store)


def _routes(kind: Calculated, named: str, schema: Any, several: Any) -> list[HTTPRouteHandler]:
    path, subject = f"/{kind}s/{{{kind}_id:uuid}}/results", PathParameter(name=f"{kind}_id")

    @post(
        path,
        operation_id=f"create{named}",
        summary=f"Calculate a {kind} and store the results",
        description=f"Uses the latest revisions of the {kind}, its mix and the project. "
        "Earlier results stay as they are.",
        responses=errors(401, 404, 409, 413, 422, 503),
    )
    async def create_results(
        backend: NamedDependency[Backend],
        author: NamedDependency[Actor],
        subject_id: Annotated[UUID, subject],
        data: JSONBody[ModelChoice | None] = None,
    ) -> Response[several]:
        read = await backend.run(results.inputs, author, kind, subject_id)
        stored = await _calculate_and_store(backend, author, read, data.models if data else None, {})
        return Response(several(results=stored), headers={"Location": f"/v1/results/{stored[0].id}"})

    @get(
        path,
        operation_id=f"list{named}",
        summary=f"List a {kind}'s results, oldest first",
        responses=errors(401, 404, 422, 503),
    )
    async def list_results(
        backend: NamedDependency[Backend],
        actor: NamedDependency[Actor],
        listing: NamedDependency[Listing],
        subject_id: Annotated[UUID, subject],
    ) -> Page[schema]:
        now = await backend.run(results.inputs, actor, kind, subject_id)
        found = await listing.children(backend, actor, "result", now.subject)
        shown = {one.id: one for one in await backend.run(show_results, [(now, one) for one in found])}
        return listing.page(found, lambda result: shown[result.id], BY_SERIAL)

    return [create_results, list_results]


@post(
    "/projects/{project_id:uuid}/recompute",
    operation_id="recomputeResults",
    summary="Recompute a project's out-of-date results",
    status_code=200,
    responses=errors(401, 404, 409, 503),
)
async def recompute_results(
    backend: NamedDependency[Backend], author: NamedDependency[Actor], project_id: FromPath[UUID]
) -> Recomputed:
    """A new result for each beam or member and model whose latest is out of date. It is safe to repeat."""
    project = await backend.run(records.get, author, "project", project_id)
    of_beams, wrong_beams = await _recompute(backend, author, project, "beam")
    of_members, wrong_members = await _recompute(backend, author, project, "member")
    return Recomputed(
        results=of_beams,
        skipped=[Skipped(beam_id=id, errors=found) for id, found in wrong_beams.items()],
        member_results=of_members,
        skipped_members=[SkippedMember(member_id=id, errors=found) for id, found in wrong_members.items()],
    )


async def _recompute(
    backend: Backend, author: Actor, project: Revision, kind: Calculated
) -> tuple[list[Any], dict[UUID, list[FieldError]]]:
    stored, wrong = [], {}
    for subject_id in [one.id for one in await backend.run(records.children, author, kind, project)]:
        read = await backend.run(results.inputs, author, kind, subject_id)
        if stale := await backend.run(results.out_of_date, author, read):
            try:
                stored += await _calculate_and_store(backend, author, read, list(stale), stale)
            except WrongFieldsError as error:
                wrong[subject_id] = error.errors
            except InputError as error:
                wrong[subject_id] = [FieldError(field=kind, code=error.code, message=error.message)]
    return stored, wrong


@get(
    "/results/{result_id:uuid}",
    operation_id="getResult",
    summary="Read a result",
    responses=errors(401, 404, 503),
)
async def get_result(
    backend: NamedDependency[Backend], actor: NamedDependency[Actor], result_id: FromPath[UUID]
) -> StoredResult | StoredMemberResult:
    """A beam's has `beam_id`, and a member's `member_id`."""
    result = await backend.run(records.get, actor, "result", result_id)
    now = await backend.run(results.current_inputs, actor, result)
    shown: StoredResult | StoredMemberResult = (await backend.run(show_results, [(now, result)]))[0]
    return shown


router = Router(
    "/",
    route_handlers=[
        *_routes("beam", "Results", StoredResult, StoredResults),
        *_routes("member", "MemberResults", StoredMemberResult, StoredMemberResults),
        recompute_results,
        get_result,
    ],
    tags=["Results"],
)
