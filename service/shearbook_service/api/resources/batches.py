"""Batches: a table of beams, accepted at once and calculated by the workers."""

import asyncio
from dataclasses import dataclass
from typing import Annotated
from uuid import UUID

from litestar import Response, Router, get, post
from litestar.di import NamedDependency
from litestar.openapi.spec import (
    OpenAPIType,
    Reference,
    Schema,
)
from litestar.params import FromPath, QueryParameter

from shearbook import InputError
from shearbook.catalogue import select_models
from shearbook.values import printable
from shearbook_service.api.backend import Backend
from shearbook_service.api.openapi import errors
from shearbook_service.api.paging import Listing, Page
from shearbook_service.api.problems import AnyRequest
from shearbook_service.api.resources.jobs import Job, StateFilter, accepted, list_jobs
from shearbook_service.api.uploads import FileUpload, read_upload
from shearbook_store import batches, mixes, records
from shearbook_store.audit import Actor

ModelIds = Annotated[
    list[str] | None, QueryParameter(description="Ids from /v1/models, or `all`, with commas between.")
]
MixId = Annotated[str | None, QueryParameter(description="A mix that fills in every row.")]


@dataclass
class TableUpload(FileUpload):
    def json_schema(self) -> Schema:
        return Schema(type=OpenAPIType.ARRAY, items=Reference(ref="#/components/schemas/Beam"))


@post(
    "/",
    operation_id="createBatch",
    summary="Submit a table of beams",
    status_code=202,
    responses=errors(401, 404, 409, 413, 422, 503),
    operation_class=TableUpload,
)
async def create_batch(
    request: AnyRequest,
    backend: NamedDependency[Backend],
    author: NamedDependency[Actor],
    project_id: FromPath[UUID],
    models: ModelIds = None,
    mix_id: MixId = None,
) -> Response[Job]:
    """The file and its job are stored before the answer. A wrong row is marked `invalid` in the results."""
    return await submit_table(request, backend, author, "batch", project_id, models, mix_id)


async def submit_table(
    request: AnyRequest,
    backend: Backend,
    actor: Actor,
    kind: batches.TableKind,
    project_id: UUID,
    models: list[str] | None,
    mix_id: str | None,
) -> Response[Job]:
    for name in request.query_params.keys() - {"models", "mix_id", "reason"}:
        raise InputError(
            f"is not an option of a {kind}; those are models, mix_id and reason",
            code="unknown_field",
            field=printable(name),
        )
    chosen = select_models(",".join(models) if models else None)
    await backend.run(records.get, actor, "project", project_id)
    supply = await backend.run(mixes.supply, actor, project_id, mix_id)
    content, filename = await read_upload(request)
    upload = await asyncio.to_thread(
        batches.prepare, kind, content, filename, backend.config.chunk_rows, supply
    )
    return await accepted(backend, await backend.run(batches.submit, actor, project_id, upload, chosen))


@get(
    "/", operation_id="listBatches", summary="List a project's batches", responses=errors(401, 404, 422, 503)
)
async def list_batches(
    backend: NamedDependency[Backend],
    actor: NamedDependency[Actor],
    listing: NamedDependency[Listing],
    project_id: FromPath[UUID],
    job_state: StateFilter = None,
) -> Page[Job]:
    return await list_jobs(backend, actor, listing, project_id, "batch", job_state)


router = Router(
    "/projects/{project_id:uuid}/batches", route_handlers=[create_batch, list_batches], tags=["Batches"]
)
