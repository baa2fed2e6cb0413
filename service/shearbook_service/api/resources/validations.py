"""Validations: a table of tested beams, the models' statistics on it, and their figures."""

from uuid import UUID

from litestar import Router, get
from litestar.di import NamedDependency
from litestar.params import FromPath
from pydantic import Field

from shearbook.validation.outcome import Validation
from shearbook_service.api.backend import Backend
from shearbook_service.api.conventions.openapi import errors
from shearbook_service.api.files.result_rows import stored_table
from shearbook_service.api.resources.batches import upload_route
from shearbook_service.api.resources.jobs import Job, list_jobs_route, show_job
from shearbook_store.access.actor import Actor
from shearbook_store.errors import NotFoundError
from shearbook_store.jobs import jobs
from shearbook_store.jobs.kinds import validations
from shearbook_store.jobs.kinds.validations import VALIDATION


class StoredValidation(Job):
    result: Validation | None = Field(description="Once the job has succeeded.")


create_validation = upload_route(
    VALIDATION,
    "Submit a table of tested beams",
    "The table is as for a batch, with `v_test_kn`.",
    validations.refuse_bad_tests,
)


@get(
    "/validations/{validation_id:uuid}",
    operation_id="getValidation",
    summary="Read a validation, with its statistics",
    responses=errors(401, 404, 503),
)
async def get_validation(
    backend: NamedDependency[Backend], actor: NamedDependency[Actor], validation_id: FromPath[UUID]
) -> StoredValidation:
    job = await backend.run(jobs.get, actor, validation_id, VALIDATION.name)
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
    job = await backend.run(jobs.get, actor, validation_id, VALIDATION.name)
    job.require_success()
    return await backend.documents.run(_drawn, backend, job, model)


def _drawn(backend: Backend, job: jobs.Job, model: str) -> str:
    from shearbook.reports.validation_figure import validation_figure

    for found in validations.comparisons(*stored_table(backend, job)):
        if found.model == model:
            return validation_figure(found)
    raise NotFoundError("The validation has no such model.")


router = Router(
    "/",
    route_handlers=[create_validation, list_jobs_route(VALIDATION), get_validation, get_validation_figure],
    tags=["Validation"],
)
