"""Files that are sent once, and then previewed and imported as often as it takes."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, nullcontext
from typing import Annotated, Any, Literal
from uuid import UUID

from litestar import Response, Router, get, post
from litestar.di import NamedDependency
from litestar.params import FromPath, QueryParameter
from pydantic import BaseModel, Field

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
from shearbook_service.api.files.uploads import MAIN, SMALL_BYTES
from shearbook_store.access.actor import Actor
from shearbook_store.importing.outline import Outline, outline
from shearbook_store.jobs import uploads
from shearbook_store.records import records
from shearbook_store.records.attachments import File
from shearbook_store.records.results import Calculated
from shearbook_store.records.revision import Revision

KINDS: dict[str | None, Calculated] = {"beams": "beam", "members": "member"}
KindOption = Annotated[
    Literal["beams", "members"] | None, QueryParameter(description="Else the file's content says.")
]


class HeldFile(BaseModel):
    filename: str | None
    size: int = Field(description="In bytes.")
    sha256: str


class HeldUpload(BaseModel):
    id: UUID = Field(description="An import names it in `upload_id`.")
    files: dict[str, HeldFile] = Field(description="`file`, and any `forces`.")


class OutlinedUpload(HeldUpload, Outline):
    pass


def _show(upload_id: UUID, files: dict[str, File]) -> HeldUpload:
    shown = {
        part: HeldFile(filename=one.name, size=len(one.content), sha256=one.sha256)
        for part, one in files.items()
    }
    return HeldUpload(id=upload_id, files=shown)


@asynccontextmanager
async def held_files(backend: Backend, project: Revision, upload_id: UUID) -> AsyncIterator[dict[str, File]]:
    # By a workbook's measure, since what the files are is not yet known.
    is_large = await backend.run(uploads.size, project, upload_id) > SMALL_BYTES / 20
    async with backend.large_file() if is_large else nullcontext():
        yield await backend.run_blocking(uploads.read, project, upload_id)


@post(
    "/projects/{project_id:uuid}/uploads",
    operation_id="createUpload",
    summary="Hold a table and its forces for a week, to be previewed and imported",
    responses=errors(401, 404, 409, 413, 422, 503),
    operation_class=ScheduleUpload,
)
async def create_upload(
    request: AnyRequest,
    backend: NamedDependency[Backend],
    author: NamedDependency[Actor],
    project_id: FromPath[UUID],
) -> Response[HeldUpload]:
    """Nothing is read yet, and nothing enters the project's records."""
    project = await backend.run(records.get, author, "project", project_id)
    async with sent_files(request, backend) as files:
        upload_id = await backend.run_blocking(uploads.keep, project, files)
    location = f"/v1/projects/{project_id}/uploads/{upload_id}"
    return Response(_show(upload_id, files), headers={"Location": location})


@get(
    "/projects/{project_id:uuid}/uploads/{upload_id:uuid}",
    operation_id="getUpload",
    summary="See how each column of held files is read",
    responses=errors(401, 404, 409, 422, 503),
    dependencies=READING,
)
async def get_upload(
    backend: NamedDependency[Backend],
    actor: NamedDependency[Actor],
    project_id: FromPath[UUID],
    upload_id: FromPath[UUID],
    table: NamedDependency[TableRequest],
    reading: NamedDependency[dict[str, Any]],
    kind: KindOption = None,
) -> OutlinedUpload:
    """With an import's options. It answers even for files that the import would refuse."""
    project = await backend.run(records.get, actor, "project", project_id)
    supply, options, _ = await schedule_options(backend, actor, project_id, table, reading)
    async with held_files(backend, project, upload_id) as files:
        forces = files[FORCES].content if FORCES in files else None
        found = await heavy.reader(backend, files.values())(
            outline, files[MAIN].content, forces, KINDS.get(kind), options, supply
        )
    return OutlinedUpload(**dict(_show(upload_id, files)), **dict(found))


router = Router("/", route_handlers=[create_upload, get_upload], tags=["Projects"])
