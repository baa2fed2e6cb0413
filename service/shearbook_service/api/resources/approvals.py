"""Approvals and rejections of results, jobs and removals."""

import asyncio
from typing import Literal
from uuid import UUID

from litestar import Response, Router, get, post
from litestar.di import NamedDependency
from litestar.params import FromPath, JSONBody
from pydantic import Field

from shearbook_service.api.backend import Backend
from shearbook_service.api.conventions.openapi import errors
from shearbook_service.api.conventions.paging import NO_NUL, Listing, Page
from shearbook_service.api.conventions.revisions import RequestBody, Stored, stored_fields
from shearbook_service.api.middleware.auth import needs
from shearbook_store.access.actor import Actor
from shearbook_store.errors import CorruptRecordError
from shearbook_store.jobs import catalogue, jobs
from shearbook_store.proof.seals import Seal
from shearbook_store.records import approvals, records, removals, results
from shearbook_store.records.revision import Revision


class Judgement(RequestBody):
    decision: Literal["approved", "rejected", "approve", "reject"] = "approved"
    comment: str | None = Field(default=None, max_length=2000, pattern=NO_NUL)

    @property
    def as_stored(self) -> approvals.Decision:
        return "rejected" if self.decision.startswith("reject") else "approved"


class StoredApproval(Stored):
    subject_id: UUID
    subject_sha256: str
    decision: approvals.Decision
    comment: str | None
    seal: Seal | None = Field(
        description="The chain, signed at its event, or the last of those made with it. Keep a copy."
    )


def show_approval(approval: approvals.Approval) -> StoredApproval:
    record = approval.record
    if approval.seal is None and record.content["decision"] != "rejected":
        raise CorruptRecordError(f"Approval {record.id} has no valid seal, so it does not count.")
    return StoredApproval(
        **stored_fields(record), **record.content, subject_id=record.parent_id, seal=approval.seal
    )


async def _decide(
    backend: Backend, author: Actor, subject: Revision, changes: approvals.Changes, data: Judgement | None
) -> Response[StoredApproval]:
    data = data or Judgement()
    record, seal = await backend.run(
        approvals.decide, author, subject, changes, data.as_stored, data.comment, backend.keyring
    )
    await asyncio.to_thread(backend.keyring.confirm, seal)
    return Response(
        show_approval(approvals.Approval(record, seal)), headers={"Location": f"/v1/approvals/{record.id}"}
    )


async def _list(backend: Backend, actor: Actor, listing: Listing, subject: Revision) -> Page[StoredApproval]:
    found = await backend.run(
        approvals.with_seals, await listing.children(backend, actor, "approval", subject)
    )
    return listing.page(found, show_approval, lambda approval: approval.record.serial)


@post(
    "/results/{result_id:uuid}/approvals",
    operation_id="judgeResult",
    summary="Approve or reject a result",
    responses=errors(401, 404, 409, 413, 422, 503),
    opt=needs("approver"),
)
async def judge_result(
    backend: NamedDependency[Backend],
    author: NamedDependency[Actor],
    result_id: FromPath[UUID],
    data: JSONBody[Judgement | None] = None,
) -> Response[StoredApproval]:
    """Not by its author. A result that is out of date can only be rejected."""
    result = await backend.run(records.get, author, "result", result_id)
    return await _decide(backend, author, result, results.changes_to_judge, data)


@post(
    "/jobs/{job_id:uuid}/approvals",
    operation_id="judgeJob",
    summary="Approve or reject a batch, an optimisation or a validation",
    responses=errors(401, 404, 409, 413, 422, 503),
    opt=needs("approver"),
)
async def judge_job(
    backend: NamedDependency[Backend],
    author: NamedDependency[Actor],
    job_id: FromPath[UUID],
    data: JSONBody[Judgement | None] = None,
) -> Response[StoredApproval]:
    """As for a result, once the job has succeeded."""
    job = await backend.run(jobs.get, author, job_id, *catalogue.calculations())
    return await _decide(backend, author, job.record, jobs.changes_to_judge, data)


@post(
    "/records/{record_id:uuid}/archive/approvals",
    operation_id="judgeRemoval",
    summary="Accept or reject the removal of an archived beam, member or result",
    responses=errors(401, 404, 409, 413, 422, 503),
    opt=needs("approver"),
)
async def judge_removal(
    backend: NamedDependency[Backend],
    author: NamedDependency[Actor],
    record_id: FromPath[UUID],
    data: JSONBody[Judgement | None] = None,
) -> Response[StoredApproval]:
    """Not by whoever archived it. Until then, a failure or a rejection keeps its project from passing."""
    archiving = await backend.run(removals.archiving_of, author, record_id)
    return await _decide(backend, author, archiving, removals.changes_to_judge, data)


@get(
    "/results/{result_id:uuid}/approvals",
    operation_id="listResultApprovals",
    summary="List a result's approvals and rejections",
    responses=errors(401, 404, 422, 503),
)
async def list_result_approvals(
    backend: NamedDependency[Backend],
    actor: NamedDependency[Actor],
    listing: NamedDependency[Listing],
    result_id: FromPath[UUID],
) -> Page[StoredApproval]:
    return await _list(backend, actor, listing, await backend.run(records.get, actor, "result", result_id))


@get(
    "/jobs/{job_id:uuid}/approvals",
    operation_id="listJobApprovals",
    summary="List a job's approvals and rejections",
    responses=errors(401, 404, 422, 503),
)
async def list_job_approvals(
    backend: NamedDependency[Backend],
    actor: NamedDependency[Actor],
    listing: NamedDependency[Listing],
    job_id: FromPath[UUID],
) -> Page[StoredApproval]:
    return await _list(backend, actor, listing, (await backend.run(jobs.get, actor, job_id)).record)


@get(
    "/approvals/{approval_id:uuid}",
    operation_id="getApproval",
    summary="Read an approval",
    responses=errors(401, 404, 503),
)
async def get_approval(
    backend: NamedDependency[Backend], actor: NamedDependency[Actor], approval_id: FromPath[UUID]
) -> StoredApproval:
    [found] = await backend.run(
        approvals.with_seals, [await backend.run(records.get, actor, "approval", approval_id)]
    )
    return show_approval(found)


router = Router(
    "/",
    route_handlers=[
        judge_result,
        judge_job,
        judge_removal,
        list_result_approvals,
        list_job_approvals,
        get_approval,
    ],
    tags=["Approvals"],
)
