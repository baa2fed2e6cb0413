"""Takes a table of beams, for a batch or a validation."""

import asyncio
from dataclasses import dataclass
from typing import Annotated, Any, Literal
from uuid import UUID

from litestar import Response
from litestar.di import Provide
from litestar.openapi import ResponseSpec
from litestar.openapi.spec import (
    OpenAPIType,
    Reference,
    Schema,
)
from litestar.params import QueryParameter

from shearbook.catalogue import select_models
from shearbook.model import Model
from shearbook.tables.options import ReadOptions
from shearbook.tables.preview import Preview, preview
from shearbook.tables.reading import read_file
from shearbook_service.api.backend import Backend
from shearbook_service.api.openapi import errors
from shearbook_service.api.problems import AnyRequest
from shearbook_service.api.resources.jobs import accepted
from shearbook_service.api.uploads import FileUpload, received
from shearbook_store import batches, mixes, records
from shearbook_store.audit import Actor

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
    options = ReadOptions(sheet=sheet, decimal=decimal, fc=fc, column=column or [])
    return TableRequest(select_models(models or None), mix_id, dry_run, options)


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
