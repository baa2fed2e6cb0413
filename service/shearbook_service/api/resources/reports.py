"""Reports, as HTML or PDF."""

import asyncio
from typing import Annotated, Literal
from uuid import UUID

from litestar import Response, Router, get, post
from litestar.di import NamedDependency
from litestar.params import FromPath, QueryParameter

from shearbook_service.api.backend import Backend
from shearbook_service.api.downloads import answers_with
from shearbook_service.api.limits import has_room_for_a_job
from shearbook_service.api.openapi import errors
from shearbook_service.api.resources.jobs import Job, accepted
from shearbook_store import errands, records
from shearbook_store.audit import Actor

Format = Literal["html", "pdf"]
FormatOption = Annotated[Format, QueryParameter(description="Both are self-contained.")]
Report = answers_with("application/pdf", "text/html")


async def _report(
    backend: Backend, actor: Actor, kind: records.Kind, record_id: UUID, format: Format
) -> Response[bytes]:
    def write() -> Response[bytes]:
        # Loaded on first use, since the drawing and typesetting libraries are slow to load and large.
        from shearbook.reports.rendering import MEDIA_TYPES, render
        from shearbook_store.reporting import REPORTS

        with backend.blocking_sessions() as session:
            document = REPORTS[kind](session, actor, record_id)
        headers = {"Content-Disposition": f'inline; filename="{kind}-{record_id}.{format}"'}
        return Response(render(document, format), media_type=MEDIA_TYPES[format], headers=headers)

    return await asyncio.to_thread(write)


@get(
    "/results/{result_id:uuid}/report",
    operation_id="getResultReport",
    summary="A result's calculation sheet",
    responses=errors(401, 404, 422, 503),
    operation_class=Report,
)
async def get_result_report(
    backend: NamedDependency[Backend],
    actor: NamedDependency[Actor],
    result_id: FromPath[UUID],
    format: FormatOption = "html",
) -> Response[bytes]:
    return await _report(backend, actor, "result", result_id, format)


@get(
    "/mixes/{mix_id:uuid}/report",
    operation_id="getMixReport",
    summary="A mix's report",
    responses=errors(401, 404, 422, 503),
    operation_class=Report,
)
async def get_mix_report(
    backend: NamedDependency[Backend],
    actor: NamedDependency[Actor],
    mix_id: FromPath[UUID],
    format: FormatOption = "html",
) -> Response[bytes]:
    return await _report(backend, actor, "mix", mix_id, format)


@get(
    "/optimisations/{optimisation_id:uuid}/report",
    operation_id="getOptimisationReport",
    summary="An optimisation's report",
    responses=errors(401, 404, 409, 422, 503),
    operation_class=Report,
)
async def get_optimisation_report(
    backend: NamedDependency[Backend],
    actor: NamedDependency[Actor],
    optimisation_id: FromPath[UUID],
    format: FormatOption = "html",
) -> Response[bytes]:
    return await _report(backend, actor, "optimisation", optimisation_id, format)


@get(
    "/validations/{validation_id:uuid}/report",
    operation_id="getValidationReport",
    summary="A validation's report",
    responses=errors(401, 404, 409, 422, 503),
    operation_class=Report,
)
async def get_validation_report(
    backend: NamedDependency[Backend],
    actor: NamedDependency[Actor],
    validation_id: FromPath[UUID],
    format: FormatOption = "html",
) -> Response[bytes]:
    return await _report(backend, actor, "validation", validation_id, format)


@get(
    "/projects/{project_id:uuid}/report",
    operation_id="getProjectReport",
    summary="A project's report, of up to 100 results",
    responses=errors(401, 404, 422, 503),
    operation_class=Report,
)
async def get_project_report(
    backend: NamedDependency[Backend],
    actor: NamedDependency[Actor],
    project_id: FromPath[UUID],
    format: FormatOption = "html",
) -> Response[bytes]:
    return await _report(backend, actor, "project", project_id, format)


@post(
    "/projects/{project_id:uuid}/reports",
    operation_id="createReport",
    summary="Write a large project's report as a job",
    status_code=202,
    guards=[has_room_for_a_job],
    responses=errors(401, 404, 409, 422, 503),
)
async def create_report(
    backend: NamedDependency[Backend],
    author: NamedDependency[Actor],
    project_id: FromPath[UUID],
    format: FormatOption = "html",
) -> Response[Job]:
    """The report is the job's `file`."""
    project = await backend.run(records.get, author, "project", project_id)
    return await accepted(
        backend, await backend.run(errands.submit, author, project, "report", format=format)
    )


router = Router(
    "/",
    route_handlers=[
        get_result_report,
        get_mix_report,
        get_optimisation_report,
        get_validation_report,
        get_project_report,
        create_report,
    ],
    tags=["Reports"],
)
