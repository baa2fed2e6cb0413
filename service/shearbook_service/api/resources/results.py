"""The stored results of beams and members."""

import asyncio
from typing import Annotated, Any
from uuid import UUID

from litestar import Response, Router, get, post
from litestar.di import NamedDependency
from litestar.handlers import HTTPRouteHandler
from litestar.params import FromPath, JSONBody, PathParameter
from pydantic import BaseModel, Field

from shearbook import InputError, Result, Settings
from shearbook.members.result import MemberResult
from shearbook_service.api.backend import Backend
from shearbook_service.api.conventions.openapi import errors
from shearbook_service.api.conventions.paging import Listing, Page
from shearbook_service.api.conventions.problems import FieldError, WrongFieldsError, field_faults
from shearbook_service.api.conventions.revisions import BY_SERIAL, Stored, stored_fields
from shearbook_service.api.resources.checks import ModelChoice
from shearbook_store.access.actor import Actor
from shearbook_store.records import approvals, records, results
from shearbook_store.records.results import Calculated, Change
from shearbook_store.records.revision import Revision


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
    approval: approvals.Decision | None = Field(description="The latest decision on this very result.")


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


def show_result(now: results.Inputs, revision: Revision, approval: approvals.Decision | None = None) -> Any:
    changed, kind = now.changes_since(revision), now.subject.kind
    return SCHEMAS[kind].model_validate(
        {
            **stored_fields(revision),
            **revision.content["result"],
            **revision.content["basis"],
            "project_id": revision.project_id,
            f"{kind}_id": revision.parent_id,
            "out_of_date": bool(changed),
            "changed": changed,
            "approval": approval,
        }
    )


async def _calculate_and_store(
    backend: Backend, actor: Actor, read: results.Inputs, models: list[str] | None, replaced: dict[str, str]
) -> list[Any]:
    chosen = results.models_for(read.project, models)
    with field_faults():
        calculated = await asyncio.to_thread(read.calculate, backend.blocking_sessions, chosen)
    return [
        show_result(read, revision)
        for revision in await backend.run(results.add, actor, read, calculated, replaced)
    ]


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
        decisions = await backend.run(approvals.standing, found)
        return listing.page(found, lambda result: show_result(now, result, decisions[result.id]), BY_SERIAL)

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
    now, decisions = (
        await backend.run(results.current_inputs, actor, result),
        await backend.run(approvals.standing, [result]),
    )
    shown: StoredResult | StoredMemberResult = show_result(now, result, decisions[result.id])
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
