"""A finished job's results."""

import asyncio
from collections.abc import AsyncIterator
from dataclasses import dataclass
from typing import Annotated, Any
from uuid import UUID

from litestar import Response, Router, get
from litestar.di import NamedDependency
from litestar.openapi.spec import OpenAPIMediaType, OpenAPIResponse, OpenAPIType, Operation, Schema
from litestar.params import FromPath, QueryParameter
from litestar.response import Stream

from shearbook import InputError
from shearbook.optimisation import Optimum
from shearbook.tables.parquet import from_parquet
from shearbook.tables.results import RowResult, row_results
from shearbook.tables.writing import to_csv
from shearbook.validation.outcome import Validation
from shearbook_service.api.backend import Backend
from shearbook_service.api.openapi import errors
from shearbook_service.api.paging import Page, Paging
from shearbook_store import attachments, jobs, optimisations, validations
from shearbook_store.audit import Actor
from shearbook_store.batches import Batch

FORMATS = ["json", "csv"]


@dataclass
class JsonOrCsv(Operation):
    def __post_init__(self) -> None:
        success = (self.responses or {})["200"]
        if isinstance(success, OpenAPIResponse) and success.content:
            success.content["text/csv"] = OpenAPIMediaType(schema=Schema(type=OpenAPIType.STRING))


@get(
    "/results",
    operation_id="getJobResults",
    summary="Read a job's results",
    responses=errors(401, 404, 409, 422, 503),
    operation_class=JsonOrCsv,
)
async def get_job_results(
    backend: NamedDependency[Backend],
    actor: NamedDependency[Actor],
    paging: NamedDependency[Paging],
    job_id: FromPath[UUID],
    format: Annotated[str, QueryParameter(schema_extra={"enum": FORMATS})] = "json",
) -> Response[Page[RowResult] | Optimum | Validation]:
    """A batch has one row per beam and model, in input order: JSON in pages, or CSV whole.

    An optimisation has one JSON document. A validation has its statistics as JSON, and its rows as CSV.
    """
    job = await backend.run(jobs.get, actor, job_id)
    formats = FORMATS[:1] if job.record.kind == "optimisation" else FORMATS
    if format not in formats:
        raise InputError(f"must be one of {', '.join(formats)}", code="invalid_value", field="format")
    job.require_success()
    if job.record.kind == "optimisation":
        return Response(await backend.run(optimisations.optimum, job))
    if format == "csv":
        return await _csv(backend, job)
    if job.record.kind == "validation":
        return Response(await backend.run(validations.outcome, job))
    return Response(await _json_page(backend, job, paging))


async def _csv(backend: Backend, job: jobs.Job) -> Response[Any]:
    async def part(position: int) -> bytes:
        content = await backend.run(attachments.read, job.record.id, "output", position)
        return await asyncio.to_thread(lambda: to_csv(from_parquet(content), with_headings=position == 0))

    async def parts(first: bytes) -> AsyncIterator[bytes]:
        yield first
        for position in range(1, len(job.record.content["input_sha256"])):
            yield await part(position)

    # The first part is read now, while a fault can still set the status.
    headers = {"Content-Disposition": f'attachment; filename="results-{job.record.id}.csv"'}
    return Stream(parts(await part(0)), media_type="text/csv", headers=headers)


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


router = Router("/jobs/{job_id:uuid}", route_handlers=[get_job_results], tags=["Jobs"])
