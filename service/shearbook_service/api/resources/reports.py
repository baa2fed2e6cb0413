"""Reports, as HTML or PDF."""

import asyncio
from functools import partial
from typing import IO, Annotated, Literal
from uuid import UUID

from litestar import Response, Router, get, post
from litestar.di import NamedDependency
from litestar.handlers import HTTPRouteHandler
from litestar.params import FromPath, PathParameter, QueryParameter

from shearbook.reports.options import UnitSystem
from shearbook_service.api.backend import Backend
from shearbook_service.api.conventions.openapi import errors
from shearbook_service.api.conventions.revisions import capitalised, plural
from shearbook_service.api.files import heavy
from shearbook_service.api.files.downloads import answers_with
from shearbook_service.api.limits import has_room_for_a_job
from shearbook_service.api.resources.jobs import Job, accepted
from shearbook_service.api.resources.standing import indexed
from shearbook_store.access.actor import Actor
from shearbook_store.jobs.kinds import whole_project
from shearbook_store.records import records, standing_index

Format = Literal["html", "pdf"]
FormatOption = Annotated[Format, QueryParameter(description="Both are self-contained.")]
UnitsOption = Annotated[
    UnitSystem,
    QueryParameter(description="With `us`, the formulas keep their SI numbers, and give both results."),
]
SheetsOption = Annotated[
    whole_project.Sheets,
    QueryParameter(description="Which results have a sheet. The schedule lists them all."),
]


async def _refuse_too_large(
    backend: Backend, actor: Actor, project_id: UUID, sheets: whole_project.Sheets, most: int
) -> None:
    if sheets != "none":
        project = await indexed(backend, actor, project_id)
        count = await backend.run(standing_index.count_results, project, only_failing=sheets == "failing")
        whole_project.refuse_too_many(count, most)


def _report_route(kind: str, summary: str, *refusals: int, has_units: bool = False) -> HTTPRouteHandler:
    async def in_si(
        backend: NamedDependency[Backend],
        actor: NamedDependency[Actor],
        record_id: Annotated[UUID, PathParameter(name=f"{kind}_id")],
        format: FormatOption = "html",
    ) -> Response[bytes]:
        return await _report(backend, actor, kind, record_id, format)

    async def in_either_units(
        backend: NamedDependency[Backend],
        actor: NamedDependency[Actor],
        record_id: Annotated[UUID, PathParameter(name=f"{kind}_id")],
        format: FormatOption = "html",
        units: UnitsOption = "si",
    ) -> Response[bytes]:
        return await _report(backend, actor, kind, record_id, format, units=units)

    async def of_project(
        backend: NamedDependency[Backend],
        actor: NamedDependency[Actor],
        record_id: Annotated[UUID, PathParameter(name=f"{kind}_id")],
        format: FormatOption = "html",
        units: UnitsOption = "si",
        sheets: SheetsOption = "all",
    ) -> Response[bytes]:
        await _refuse_too_large(backend, actor, record_id, sheets, whole_project.MOST_AT_ONCE)
        return await _report(backend, actor, kind, record_id, format, units=units, sheets=sheets)

    return get(
        f"/{plural(kind)}/{{{kind}_id:uuid}}/report",
        operation_id=f"get{capitalised(kind)}Report",
        summary=summary,
        responses=errors(401, 404, 422, 503, *refusals),
        operation_class=answers_with("application/pdf", "text/html"),
    )(of_project if kind == "project" else in_either_units if has_units else in_si)


async def _report(
    backend: Backend, actor: Actor, kind: str, record_id: UUID, format: Format, **options: str
) -> Response[bytes]:
    headers = {"Content-Disposition": f'inline; filename="{kind}-{record_id}.{format}"'}
    write = partial(_write, backend, actor, kind, record_id, format, options)
    return await heavy.written(backend, write, "application/pdf" if format == "pdf" else "text/html", headers)


def _write(
    backend: Backend,
    actor: Actor,
    kind: str,
    record_id: UUID,
    format: Format,
    options: dict[str, str],
    file: IO[bytes],
) -> None:
    # Only in the child, since the drawing and typesetting libraries are slow to load and large.
    from shearbook.reports.rendering import write
    from shearbook_store.reporting import REPORTS

    with backend.blocking_sessions() as session:
        write(REPORTS[kind](session, actor, record_id, **options), format, file)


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
    units: UnitsOption = "si",
    sheets: SheetsOption = "all",
) -> Response[Job]:
    """The report is the job's `file`."""
    await _refuse_too_large(backend, author, project_id, sheets, whole_project.MOST_IN_A_JOB)
    project = await backend.run(records.get, author, "project", project_id)
    keys = await asyncio.to_thread(backend.keyring.public_keys)
    job = await backend.run(
        whole_project.submit,
        author,
        project,
        whole_project.REPORT,
        format=format,
        units=units,
        sheets=sheets,
        public_keys=keys,
    )
    return await accepted(backend, job)


router = Router(
    "/",
    route_handlers=[
        _report_route("result", "A result's calculation sheet", has_units=True),
        _report_route("mix", "A mix's report"),
        _report_route("optimisation", "An optimisation's report", 409),
        _report_route("validation", "A validation's report", 409),
        _report_route("member_batch", "A member batch's report", 409, has_units=True),
        _report_route("project", "A project's report, with up to 100 sheets", has_units=True),
        create_report,
    ],
    tags=["Reports"],
)
