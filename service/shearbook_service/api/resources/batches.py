"""Batches: a table of beams, accepted at once and calculated by the workers."""

import asyncio
from dataclasses import dataclass
from typing import Annotated, Any, Literal
from uuid import UUID

from litestar import Response, Router, get, post
from litestar.di import NamedDependency, Provide
from litestar.openapi import ResponseSpec
from litestar.openapi.spec import (
    OpenAPIType,
    Reference,
    Schema,
)
from litestar.params import FromPath, QueryParameter

from shearbook import InputError
from shearbook.catalogue import select_models
from shearbook.model import Model
from shearbook.tables.excel import template_frame, template_workbook
from shearbook.tables.options import ReadOptions
from shearbook.tables.preview import Preview, preview
from shearbook.tables.reading import read_file
from shearbook.tables.writing import to_csv
from shearbook.values import printable
from shearbook_service.api.backend import Backend
from shearbook_service.api.downloads import XLSX, answers_with, attachment
from shearbook_service.api.limits import has_room_for_a_job
from shearbook_service.api.openapi import errors
from shearbook_service.api.paging import Listing, Page
from shearbook_service.api.problems import AnyRequest
from shearbook_service.api.resources.jobs import Job, StateFilter, accepted, list_jobs
from shearbook_service.api.uploads import FileUpload, received
from shearbook_store import batches, mixes, records
from shearbook_store.audit import Actor

OPTIONS = ("models", "mix_id", "dry_run", "reason", *ReadOptions.model_fields)
TABLE_ANSWERS = {
    200: ResponseSpec(
        Preview, description="With `dry_run`: how the file is understood.", generate_examples=False
    ),
    **errors(401, 404, 409, 413, 422, 503),
}


@dataclass(frozen=True)
class TableRequest:
    models: list[Model]
    mix_id: str | None
    dry_run: bool
    options: ReadOptions


def _described(name: str) -> QueryParameter:
    return QueryParameter(description=ReadOptions.model_fields[name].description)


def provide_table_request(
    request: AnyRequest,
    models: Annotated[
        list[str] | None, QueryParameter(description="Ids from /v1/models, or `all`, with commas between.")
    ] = None,
    mix_id: Annotated[str | None, QueryParameter(description="A mix that fills in every row.")] = None,
    dry_run: Annotated[
        bool, QueryParameter(description="Store nothing, and show how the file is read.")
    ] = False,
    sheet: Annotated[str | None, _described("sheet")] = None,
    decimal: Annotated[Literal["point", "comma"] | None, _described("decimal")] = None,
    fc: Annotated[Literal["mean", "characteristic"] | None, _described("fc")] = None,
    column: Annotated[list[str] | None, _described("column")] = None,
) -> TableRequest:
    for name in request.query_params.keys() - OPTIONS:
        message = f"is not an option of a table; those are {', '.join(OPTIONS)}"
        raise InputError(message, code="unknown_field", field=printable(name))
    options = ReadOptions(sheet=sheet, decimal=decimal, fc=fc, column=column or [])
    return TableRequest(select_models(",".join(models) if models else None), mix_id, dry_run, options)


TABLE_DEPENDENCIES = {"table": Provide(provide_table_request, sync_to_thread=False)}


@dataclass
class TableUpload(FileUpload):
    def json_schema(self) -> Schema:
        beams = Schema(type=OpenAPIType.ARRAY, items=Reference(ref="#/components/schemas/Beam"))
        return Schema(
            type=OpenAPIType.OBJECT,
            properties={"beams": beams},
            required=["beams"],
            description="The array may also be sent alone.",
        )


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


async def submit_table(
    request: AnyRequest,
    backend: Backend,
    actor: Actor,
    kind: batches.TableKind,
    project_id: UUID,
    table: TableRequest,
) -> Response[Any]:
    await backend.run(records.require, actor, "project", project_id)
    supply = await backend.run(mixes.supply, actor, project_id, table.mix_id)
    async with received(request, backend) as (content, filename):
        if table.dry_run:
            read = await asyncio.to_thread(read_file, content, table.options, supply.fields if supply else ())
            return Response(await asyncio.to_thread(preview, read, supply), status_code=200)
        rows = batches.rows_per_chunk(backend.config.chunk_rows, table.models)
        upload = await asyncio.to_thread(
            batches.prepare, kind, content, filename, rows, supply, table.options
        )
        job = await backend.run_blocking(batches.submit, actor, project_id, upload, table.models)
    return await accepted(backend, job)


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
