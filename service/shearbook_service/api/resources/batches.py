"""Batches: a table of beams, accepted at once and calculated by the workers."""

import asyncio
from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated, Any, Literal
from uuid import UUID

from litestar import Response, Router, get, post
from litestar.di import NamedDependency, Provide
from litestar.handlers import HTTPRouteHandler
from litestar.openapi import ResponseSpec
from litestar.openapi.spec import OpenAPIType, Reference, Schema
from litestar.params import FromPath, QueryParameter

from shearbook.batches.excel import template_frame, template_workbook
from shearbook.batches.writing import to_csv
from shearbook.tables.preview import Preview, preview
from shearbook.tables.reading import read_file
from shearbook_service.api.backend import Backend
from shearbook_service.api.conventions.openapi import errors
from shearbook_service.api.conventions.problems import AnyRequest
from shearbook_service.api.conventions.revisions import plural
from shearbook_service.api.files.downloads import XLSX, answers_with, attachment
from shearbook_service.api.files.table_requests import TableRequest, provide_table_request
from shearbook_service.api.files.uploads import FileUpload, received
from shearbook_service.api.limits import has_room_for_a_job
from shearbook_service.api.resources.jobs import Job, accepted, list_jobs_route
from shearbook_store.access.actor import Actor
from shearbook_store.jobs.catalogue import JobKind
from shearbook_store.jobs.kinds import batches
from shearbook_store.records import mappings, mixes, records, results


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


def upload_route(
    kind: JobKind, summary: str, description: str, vet: Callable[[batches.Upload], None] | None = None
) -> HTTPRouteHandler:
    """For any kind of job that takes a table. `vet` may refuse it before anything is stored."""
    dry_run = ResponseSpec(
        Preview, description="With `dry_run`: how the file is understood.", generate_examples=False
    )

    @post(
        f"/projects/{{project_id:uuid}}/{plural(kind.name)}",
        operation_id=f"create{kind.name.title()}",
        summary=summary,
        description=description,
        status_code=202,
        guards=[has_room_for_a_job],
        responses={200: dry_run, **errors(401, 404, 409, 413, 422, 503)},
        dependencies={"table": Provide(provide_table_request, sync_to_thread=False)},
        operation_class=TableUpload,
    )
    async def submit_table(
        request: AnyRequest,
        backend: NamedDependency[Backend],
        author: NamedDependency[Actor],
        project_id: FromPath[UUID],
        table: NamedDependency[TableRequest],
    ) -> Response[Job]:
        models = results.models_for(
            await backend.run(records.get, author, "project", project_id), table.named_models
        )
        supply = await backend.run(mixes.supply, author, project_id, table.mix_id)
        options, mapping = await backend.run(
            mappings.applied, author, project_id, table.mapping_id, table.options
        )
        async with received(request, backend) as (content, filename):
            if table.dry_run:
                read = await asyncio.to_thread(read_file, content, options, supply.fields if supply else ())
                understood: Any = await asyncio.to_thread(preview, read, supply, options)
                return Response(understood, status_code=200)
            rows = batches.rows_per_chunk(backend.config.chunk_rows, models)
            upload = await asyncio.to_thread(batches.prepare, content, filename, rows, supply, options)
            if vet:
                await asyncio.to_thread(vet, upload)
            job = await backend.run_blocking(
                batches.submit, author, kind, project_id, upload, models, mapping
            )
        return await accepted(backend, job)

    return submit_table


create_batch = upload_route(
    batches.BATCH,
    "Submit a table of beams",
    "The file and its job are stored before the answer. A wrong row is marked `invalid` in the results.",
)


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


router = Router(
    "/", route_handlers=[create_batch, list_jobs_route(batches.BATCH), get_template], tags=["Batches"]
)
