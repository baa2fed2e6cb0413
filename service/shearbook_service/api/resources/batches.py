"""Batches: a table of beams, accepted at once and calculated by the workers."""

from typing import Annotated, Literal
from uuid import UUID

from litestar import Response, Router, get, post
from litestar.di import NamedDependency
from litestar.params import FromPath, QueryParameter

from shearbook.tables.excel import template_frame, template_workbook
from shearbook.tables.writing import to_csv
from shearbook_service.api.backend import Backend
from shearbook_service.api.downloads import XLSX, answers_with, attachment
from shearbook_service.api.limits import has_room_for_a_job
from shearbook_service.api.openapi import errors
from shearbook_service.api.paging import Listing, Page
from shearbook_service.api.problems import AnyRequest
from shearbook_service.api.resources.jobs import Job, StateFilter, list_jobs
from shearbook_service.api.table_uploads import (
    TABLE_ANSWERS,
    TABLE_DEPENDENCIES,
    TableRequest,
    TableUpload,
    submit_table,
)
from shearbook_store.audit import Actor


@post(
    "/projects/{project_id:uuid}/batches",
    operation_id="createBatch",
    summary="Submit a table of beams",
    status_code=202,
    guards=[has_room_for_a_job],
    responses=TABLE_ANSWERS,
    dependencies=TABLE_DEPENDENCIES,
    operation_class=TableUpload,
)
async def create_batch(
    request: AnyRequest,
    backend: NamedDependency[Backend],
    author: NamedDependency[Actor],
    project_id: FromPath[UUID],
    table: NamedDependency[TableRequest],
) -> Response[Job]:
    """The file and its job are stored before the answer. A wrong row is marked `invalid` in the results."""
    return await submit_table(request, backend, author, "batch", project_id, table)


@get(
    "/template",
    operation_id="getTemplate",
    summary="Download an empty table of beams, with one example",
    responses=errors(401, 422, 503),
    operation_class=answers_with(XLSX, "text/csv"),
    sync_to_thread=True,
)
def get_template(format: Annotated[Literal["xlsx", "csv"], QueryParameter()] = "xlsx") -> Response[bytes]:
    content, media_type = (
        (template_workbook(), XLSX) if format == "xlsx" else (to_csv(template_frame()), "text/csv")
    )
    return Response(content, media_type=media_type, headers=attachment(f"beams.{format}"))


@get(
    "/projects/{project_id:uuid}/batches",
    operation_id="listBatches",
    summary="List a project's batches",
    responses=errors(401, 404, 422, 503),
)
async def list_batches(
    backend: NamedDependency[Backend],
    actor: NamedDependency[Actor],
    listing: NamedDependency[Listing],
    project_id: FromPath[UUID],
    job_state: StateFilter = None,
) -> Page[Job]:
    return await list_jobs(backend, actor, listing, project_id, "batch", job_state)


router = Router("/", route_handlers=[create_batch, list_batches, get_template], tags=["Batches"])
