"""Validations: a table of tested beams, the models' statistics on it, and their figures."""

import asyncio
from uuid import UUID

from litestar import Response, Router, get, post
from litestar.di import NamedDependency
from litestar.params import FromPath
from pydantic import Field

from shearbook.validation.outcome import Validation
from shearbook_service.api.backend import Backend
from shearbook_service.api.limits import has_room_for_a_job
from shearbook_service.api.openapi import errors
from shearbook_service.api.paging import Listing, Page
from shearbook_service.api.problems import AnyRequest
from shearbook_service.api.resources.jobs import Job, StateFilter, list_jobs, show_job
from shearbook_service.api.table_uploads import (
    TABLE_ANSWERS,
    TABLE_DEPENDENCIES,
    TableRequest,
    TableUpload,
    submit_table,
)
from shearbook_store import attachments, jobs, records, validations
from shearbook_store.audit import Actor
from shearbook_store.batches import Batch
from shearbook_store.errors import NotFoundError


class StoredValidation(Job):
    result: Validation | None = Field(description="Once the job has succeeded.")


@post(
    "/projects/{project_id:uuid}/validations",
    operation_id="createValidation",
    summary="Submit a table of tested beams",
    status_code=202,
    guards=[has_room_for_a_job],
    responses=TABLE_ANSWERS,
    dependencies=TABLE_DEPENDENCIES,
    operation_class=TableUpload,
)
async def create_validation(
    request: AnyRequest,
    backend: NamedDependency[Backend],
    author: NamedDependency[Actor],
    project_id: FromPath[UUID],
    table: NamedDependency[TableRequest],
) -> Response[Job]:
    """The table is as for a batch, with `v_test_kn`."""
    return await submit_table(request, backend, author, "validation", project_id, table)


@get(
    "/projects/{project_id:uuid}/validations",
    operation_id="listValidations",
    summary="List a project's validations",
    responses=errors(401, 404, 422, 503),
)
async def list_validations(
    backend: NamedDependency[Backend],
    actor: NamedDependency[Actor],
    listing: NamedDependency[Listing],
    project_id: FromPath[UUID],
    job_state: StateFilter = None,
) -> Page[Job]:
    return await list_jobs(backend, actor, listing, project_id, "validation", job_state)


@get(
    "/validations/{validation_id:uuid}",
    operation_id="getValidation",
    summary="Read a validation, with its statistics",
    responses=errors(401, 404, 503),
)
async def get_validation(
    backend: NamedDependency[Backend], actor: NamedDependency[Actor], validation_id: FromPath[UUID]
) -> StoredValidation:
    job = await backend.run(
        jobs.of_record, await backend.run(records.get, actor, "validation", validation_id)
    )
    result = await backend.run(validations.outcome, job) if job.state == "succeeded" else None
    return StoredValidation(**dict(await show_job(backend, job)), result=result)


@get(
    "/validations/{validation_id:uuid}/figures/{model:str}",
    operation_id="getValidationFigure",
    summary="Draw one model's predictions against the tests",
    media_type="image/svg+xml",
    responses=errors(401, 404, 409, 503),
)
async def get_validation_figure(
    backend: NamedDependency[Backend],
    actor: NamedDependency[Actor],
    validation_id: FromPath[UUID],
    model: FromPath[str],
) -> str:
    record = await backend.run(records.get, actor, "validation", validation_id)
    (await backend.run(jobs.of_record, record)).require_success()

    def draw() -> str:
        from shearbook.reports.validation_figure import validation_figure

        for found in validations.comparisons(
            Batch.model_validate(record.content), attachments.reader(backend.blocking_sessions, record.id)
        ):
            if found.model == model:
                return validation_figure(found)
        raise NotFoundError("The validation has no such model.")

    return await asyncio.to_thread(draw)


router = Router(
    "/",
    route_handlers=[create_validation, list_validations, get_validation, get_validation_figure],
    tags=["Validation"],
)
