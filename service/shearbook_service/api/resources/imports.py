"""A whole table into a project, and the calculation of all that is due."""

import asyncio
from dataclasses import dataclass, replace
from typing import Annotated, Any
from uuid import UUID

from litestar import Response, Router, post
from litestar.di import NamedDependency
from litestar.openapi import ResponseSpec
from litestar.openapi.spec import OpenAPIType, Schema
from litestar.params import FromPath, JSONBody, QueryParameter

from shearbook import InputError
from shearbook_service.api.backend import Backend
from shearbook_service.api.conventions.openapi import errors
from shearbook_service.api.conventions.problems import AnyRequest
from shearbook_service.api.files import heavy
from shearbook_service.api.files.table_requests import (
    FORCES,
    READING,
    ScheduleUpload,
    TableRequest,
    schedule_options,
    sent_files,
)
from shearbook_service.api.files.uploads import MAIN
from shearbook_service.api.limits import has_room_for_a_job
from shearbook_service.api.resources.checks import ModelChoice
from shearbook_service.api.resources.jobs import Job, accepted, list_jobs_route
from shearbook_service.api.resources.standing import indexed
from shearbook_service.api.resources.uploads import KINDS, KindOption, held_files
from shearbook_store.access.actor import Actor
from shearbook_store.importing import rows
from shearbook_store.importing.preview import ImportPreview
from shearbook_store.jobs.kinds import calculations
from shearbook_store.records.calculating import Brief


@dataclass
class ImportUpload(ScheduleUpload):
    def __post_init__(self) -> None:
        super().__post_init__()
        self.request_body = replace(self.request_body, required=False)  # type: ignore[type-var]

    def json_schema(self) -> Schema:
        several = Schema(
            type=OpenAPIType.ARRAY, items=Schema(type=OpenAPIType.OBJECT, additional_properties=True)
        )
        return Schema(
            type=OpenAPIType.OBJECT,
            properties=dict.fromkeys(("beams", "members"), several),
            description="One of the two. The array may also be sent alone.",
        )


@post(
    "/projects/{project_id:uuid}/imports",
    operation_id="createImport",
    summary="Store a table of beams or members by name, and calculate what changed",
    status_code=202,
    guards=[has_room_for_a_job],
    responses={
        200: ResponseSpec(
            ImportPreview, description="With `dry_run`: what it would do.", generate_examples=False
        ),
        **errors(401, 404, 409, 413, 422, 503),
    },
    dependencies=READING,
    operation_class=ImportUpload,
)
async def create_import(
    request: AnyRequest,
    backend: NamedDependency[Backend],
    author: NamedDependency[Actor],
    project_id: FromPath[UUID],
    table: NamedDependency[TableRequest],
    reading: NamedDependency[dict[str, Any]],
    kind: KindOption = None,
    archive_missing: Annotated[
        bool, QueryParameter(description="Archive the project's others of this kind.")
    ] = False,
    upload_id: Annotated[UUID | None, QueryParameter(description="Held files, in place of a body.")] = None,
    plan_sha256: Annotated[
        str | None,
        QueryParameter(
            pattern="^[0-9a-f]{64}$", description="A dry run's. Any other outcome is a 409 `plan_changed`."
        ),
    ] = None,
) -> Response[Job]:
    """The valid rows are stored before the answer. The job's results say what was new, changed or invalid."""
    project = await indexed(backend, author, project_id)
    brief = Brief.of(project, table.named_models, renews_others=True)
    supply, options, mapping = await schedule_options(backend, author, project_id, table, reading)
    start = await anext(request.stream(), b"") if upload_id else b""
    if start:
        raise InputError("cannot be sent with a body", code="conflicting_values", field="upload_id")
    async with (
        held_files(backend, project, upload_id) if upload_id else sent_files(request, backend) as files
    ):
        file, forces = files[MAIN], files.get(FORCES)
        read = await heavy.reader(backend, files.values())(
            rows.read, file.content, forces.content if forces else None, KINDS.get(kind), options, supply
        )
        upload = calculations.Upload(
            file, forces, read, options, supply, mapping, archive_missing, plan_sha256
        )
        if table.dry_run:
            plan: Any = await backend.run_blocking(calculations.dry_run, author, project, upload, brief)
            return Response(plan, status_code=200)
        keys = await asyncio.to_thread(backend.keyring.public_keys)
        job = await backend.run_blocking(calculations.submit_import, author, project, upload, brief, keys)
    return await accepted(backend, job)


@post(
    "/projects/{project_id:uuid}/calculations",
    operation_id="createCalculation",
    summary="Calculate all that is new or out of date",
    status_code=202,
    guards=[has_room_for_a_job],
    responses=errors(401, 404, 409, 413, 422, 503),
)
async def create_calculation(
    backend: NamedDependency[Backend],
    author: NamedDependency[Actor],
    project_id: FromPath[UUID],
    data: JSONBody[ModelChoice | None] = None,
) -> Response[Job]:
    """With `models`, by those alone. Else by the governing model, and by any whose result is out of date."""
    project, named = await indexed(backend, author, project_id), data.models if data else None
    brief = Brief.of(project, named, renews_others=named is None)
    keys = await asyncio.to_thread(backend.keyring.public_keys)
    return await accepted(
        backend, await backend.run_blocking(calculations.submit, author, project, brief, keys)
    )


router = Router(
    "/",
    route_handlers=[create_import, *map(list_jobs_route, (calculations.IMPORT, calculations.CALCULATION))],
    tags=["Projects"],
)
calculations_router = Router("/", route_handlers=[create_calculation], tags=["Projects"])
