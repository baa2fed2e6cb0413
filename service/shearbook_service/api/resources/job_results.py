"""A finished job's results."""

import asyncio
from typing import Annotated, Any, get_args
from uuid import UUID

from litestar import Response, Router, get
from litestar.di import NamedDependency
from litestar.params import FromPath, QueryParameter
from pydantic import BaseModel

from shearbook import InputError
from shearbook.optimisation import Optimum
from shearbook.tables.parquet import from_parquet
from shearbook.tables.results import RowResult, row_results
from shearbook.tables.writing import to_csv
from shearbook.validation.outcome import Validation
from shearbook_service.api.backend import Backend
from shearbook_service.api.downloads import BYTES, answers_with, streamed
from shearbook_service.api.openapi import errors
from shearbook_service.api.paging import Page, Paging
from shearbook_store import attachments, jobs
from shearbook_store.audit import Actor
from shearbook_store.batches import Batch, TableKind
from shearbook_store.errands import ZIP, JobFile, read_part
from shearbook_store.errors import NotFoundError
from shearbook_store.proof.chain import Verification
from shearbook_store.replays import Replay

FORMATS = ["json", "csv"]
CONCLUSIONS: dict[str, type[BaseModel]] = {
    "optimisation": Optimum,
    "validation": Validation,
    "replay": Replay,
    "verification": Verification,
    "export": JobFile,
    "report": JobFile,
}


@get(
    "/results",
    operation_id="getJobResults",
    summary="Read a job's results",
    responses=errors(401, 404, 409, 422, 503),
    operation_class=answers_with("text/csv", or_json=True),
)
async def get_job_results(
    backend: NamedDependency[Backend],
    actor: NamedDependency[Actor],
    paging: NamedDependency[Paging],
    job_id: FromPath[UUID],
    format: Annotated[str, QueryParameter(schema_extra={"enum": FORMATS})] = "json",
) -> Response[Page[RowResult] | Optimum | Validation | Replay | Verification | JobFile]:
    """A batch has one row per beam and model, in input order: JSON in pages, or CSV whole.

    Every other kind has one JSON document. A validation also has its rows, as CSV.
    """
    job = await backend.run(jobs.get, actor, job_id)
    formats = FORMATS if job.record.kind in get_args(TableKind) else FORMATS[:1]
    if format not in formats:
        raise InputError(f"must be one of {', '.join(formats)}", code="invalid_value", field="format")
    job.require_success()
    if format == "csv":
        return await _csv(backend, job)
    if conclusion := CONCLUSIONS.get(job.record.kind):
        found: Any = conclusion.model_validate_json(await backend.run(jobs.conclusion, job))
        return Response(found)
    return Response(await _json_page(backend, job, paging))


@get(
    "/file",
    operation_id="getJobFile",
    summary="Download an export, a report, or a table as it was received",
    responses=errors(401, 404, 409, 503),
    operation_class=answers_with(ZIP, "application/pdf", "text/html", BYTES),
)
async def get_job_file(
    backend: NamedDependency[Backend], actor: NamedDependency[Actor], job_id: FromPath[UUID]
) -> Response[bytes]:
    job = await backend.run(jobs.get, actor, job_id)
    if job.record.kind in get_args(TableKind):
        return await streamed(
            lambda position: backend.run(attachments.read, job_id, "upload", position),
            job.record.content["upload_parts"],
            BYTES,
            f"upload-{job_id}",
        )
    if CONCLUSIONS.get(job.record.kind) is not JobFile:
        raise NotFoundError(f"A job of the kind {job.record.kind} has no file.")
    file = JobFile.model_validate_json(await backend.run(jobs.conclusion, job))
    return await streamed(
        lambda position: backend.run(read_part, file, position), file.parts, file.media_type, file.filename
    )


async def _csv(backend: Backend, job: jobs.Job) -> Response[Any]:
    async def part(position: int) -> bytes:
        content = await backend.run(attachments.read, job.record.id, "output", position)
        return await asyncio.to_thread(lambda: to_csv(from_parquet(content), with_headings=position == 0))

    return await streamed(
        part, len(job.record.content["input_sha256"]), "text/csv", f"results-{job.record.id}.csv"
    )


async def _json_page(backend: Backend, job: jobs.Job, paging: Paging) -> Page[RowResult]:
    batch = Batch.model_validate(job.record.content)
    total = job.rows_total * len(batch.models)
    place, end = paging.after, min(paging.after + paging.size, total)
    items: list[RowResult] = []
    while place < end:
        position, offset = divmod(place, batch.chunk_rows * len(batch.models))
        content = await backend.run(attachments.read, job.record.id, "output", position)
        items += await asyncio.to_thread(_rows, content, offset, end - place)
        place = paging.after + len(items)
    return Page(items=items, next=str(end) if end < total else None)


def _rows(content: bytes, offset: int, count: int) -> list[RowResult]:
    return list(row_results(from_parquet(content).slice(offset, count)))


router = Router("/jobs/{job_id:uuid}", route_handlers=[get_job_results, get_job_file], tags=["Jobs"])
