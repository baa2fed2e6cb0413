"""A finished job's results."""

import asyncio
from functools import reduce
from operator import or_
from typing import Annotated, Any, Literal
from uuid import UUID

from litestar import Response, Router, get
from litestar.di import NamedDependency
from litestar.params import FromPath, QueryParameter
from pydantic import BaseModel, Field

from shearbook import InputError
from shearbook.batches.results import Only, RowResult
from shearbook.design.zones import MemberDesign
from shearbook.members.reading import WITHOUT_MEMBER
from shearbook.members.result import MemberResult
from shearbook.result import Verdict
from shearbook_service.api.backend import Backend
from shearbook_service.api.conventions.openapi import errors
from shearbook_service.api.conventions.paging import Page, Paging
from shearbook_service.api.files import member_rows, result_rows
from shearbook_service.api.files.downloads import BYTES, PARQUET, XLSX, answers_with, streamed
from shearbook_service.api.files.frames import Bom
from shearbook_store.access.actor import Actor
from shearbook_store.errors import NotFoundError
from shearbook_store.jobs import catalogue, jobs
from shearbook_store.jobs.job_files import ZIP, JobFile, read_part
from shearbook_store.jobs.kinds.member_batches import MEMBER_BATCH
from shearbook_store.records import attachments


class MemberRowPage(Page[MemberDesign | MemberResult]):
    """A member batch's results."""


FORMATS = ["json", "csv", "xlsx", "parquet"]
CONCLUSIONS = [kind.conclusion for kind in catalogue.kinds().values() if kind.conclusion]
Results: Any = reduce(or_, [*CONCLUSIONS, MemberRowPage], Page[RowResult])
OnlyRows = Annotated[
    list[str] | None,
    QueryParameter(
        description="Any of `noncompliant` (the verdict is `fail` or `incomplete`), `invalid`, `failing` "
        "(`passes` is false) and `no_verdict` (there is a shear force, but `passes` is null). "
        "A member batch takes the first two."
    ),
]


class JobSummary(BaseModel):
    verdict: Verdict | None = Field(
        description="The worst of the beams'. Null if none has a shear force. "
        "A member batch with forces that have no member is at best `incomplete`."
    )
    counts: dict[str, int] = Field(
        description="The members, or the beams with a shear force, each under the worst verdict of a model: "
        "`pass`, `fail` and `incomplete`. Those that release 0.1.0 calculated are `not_calculated`."
    )


def _rows_of(job: jobs.Job) -> Any:
    """The module that reads this kind's rows; nothing for a kind that has none."""
    return member_rows if job.kind is MEMBER_BATCH else result_rows if job.kind.has_table else None


async def _as_file(
    backend: Backend, job: jobs.Job, format: str, only: list[Only], *, bom: bool
) -> Response[Any]:
    await backend.run(attachments.refuse_changed, job.record.id, "output", job.chunks)
    write = member_rows.as_file if job.kind is MEMBER_BATCH else result_rows.as_file
    return await write(backend, job, format, only, bom=bom)


async def _finished(
    backend: Backend, actor: Actor, job_id: UUID, format: str, only: list[str] | None
) -> tuple[jobs.Job, list[Only]]:
    job = await backend.run(jobs.get, actor, job_id)
    formats = FORMATS if _rows_of(job) else FORMATS[:1]
    if format not in formats:
        raise InputError(f"must be one of {', '.join(formats)}", code="invalid_value", field="format")
    wanted: Any = [name for names in only or [] for name in names.split(",")]
    filters = (_rows_of(job) or result_rows).FILTERS
    if not set(wanted) <= set(filters):
        raise InputError(f"must be {' or '.join(filters)}", code="invalid_value", field="only")
    job.require_success()
    return job, wanted


@get(
    "/results",
    operation_id="getJobResults",
    summary="Read a job's results",
    responses=errors(401, 404, 409, 422, 503),
    operation_class=answers_with("text/csv", XLSX, PARQUET, or_json=True),
)
async def get_job_results(
    backend: NamedDependency[Backend],
    actor: NamedDependency[Actor],
    paging: NamedDependency[Paging],
    job_id: FromPath[UUID],
    format: Annotated[str, QueryParameter(schema_extra={"enum": FORMATS})] = "json",
    only: OnlyRows = None,
    bom: Bom = False,
) -> Response[Results]:
    """A batch has one row per beam or member and model, in input order: JSON in pages, or a file whole.

    Every other kind has one JSON document. A validation also has its rows, as a file.
    """
    job, wanted = await _finished(backend, actor, job_id, format, only)
    if format != "json":
        return await _as_file(backend, job, format, wanted, bom=bom)
    if conclusion := job.kind.conclusion:
        return Response(conclusion.model_validate_json(await backend.run(jobs.conclusion, job)))
    return Response(await asyncio.to_thread(_rows_of(job).page_of_rows, backend, job, paging, wanted))


@get(
    "/results/file",
    operation_id="getJobResultsFile",
    summary="Download a batch's or a validation's rows",
    responses=errors(401, 404, 409, 503),
    operation_class=answers_with(XLSX, PARQUET, "text/csv"),
)
async def get_job_results_file(
    backend: NamedDependency[Backend],
    actor: NamedDependency[Actor],
    job_id: FromPath[UUID],
    format: Annotated[Literal["csv", "xlsx", "parquet"], QueryParameter()] = "csv",
    only: OnlyRows = None,
    bom: Bom = False,
) -> Response[bytes]:
    """The same files as `results` gives, for generated clients, which read one kind of answer per route."""
    job, wanted = await _finished(backend, actor, job_id, format, only)
    return await _as_file(backend, job, format, wanted, bom=bom)


@get(
    "/summary",
    operation_id="getJobSummary",
    summary="Count a batch's or a validation's verdicts",
    responses=errors(401, 404, 409, 503),
)
async def get_job_summary(
    backend: NamedDependency[Backend], actor: NamedDependency[Actor], job_id: FromPath[UUID]
) -> JobSummary:
    job = await backend.run(jobs.get, actor, job_id)
    if not _rows_of(job):
        raise NotFoundError(f"A job of the kind {job.record.kind} has no table of beams.")
    job.require_success()
    counts = await asyncio.to_thread(_rows_of(job).count_verdicts, backend, job)
    worst: Verdict | None = "pass" if counts["pass"] else None
    has_strays = any(notice["code"] == WITHOUT_MEMBER for notice in job.record.content["warnings"])
    if counts["fail"] or counts["incomplete"] or counts["not_calculated"] or has_strays:
        worst = "fail" if counts["fail"] else "incomplete"
    return JobSummary(verdict=worst, counts=counts)


@get(
    "/file",
    operation_id="getJobFile",
    summary="Download an export, a report, or a table as it was received",
    responses=errors(401, 404, 409, 503),
    operation_class=answers_with(ZIP, "application/pdf", "text/html", BYTES),
)
async def get_job_file(
    backend: NamedDependency[Backend],
    actor: NamedDependency[Actor],
    job_id: FromPath[UUID],
    part: Annotated[
        Literal["file", "forces"], QueryParameter(description="A member batch may have both.")
    ] = "file",
) -> Response[bytes]:
    job = await backend.run(jobs.get, actor, job_id)
    if part == "forces":
        if not (forces := job.record.content.get("forces_file")):
            raise NotFoundError("The job was sent no file of forces.")
        return await streamed(
            lambda position: backend.run(attachments.read, job_id, "forces_upload", position),
            forces["parts"],
            forces["sha256"],
            BYTES,
            f"forces-{job_id}",
        )
    if "upload_parts" in job.record.content:
        return await streamed(
            lambda position: backend.run(attachments.read, job_id, "upload", position),
            job.record.content["upload_parts"],
            job.record.content["file_sha256"],
            BYTES,
            f"upload-{job_id}",
        )
    if job.kind.conclusion is not JobFile:
        raise NotFoundError(f"A job of the kind {job.record.kind} has no file.")
    file = JobFile.model_validate_json(await backend.run(jobs.conclusion, job))
    return await streamed(
        lambda position: backend.run(read_part, file, position),
        file.parts,
        file.sha256,
        file.media_type,
        file.filename,
    )


router = Router(
    "/jobs/{job_id:uuid}",
    route_handlers=[get_job_results, get_job_results_file, get_job_summary, get_job_file],
    tags=["Jobs"],
)
