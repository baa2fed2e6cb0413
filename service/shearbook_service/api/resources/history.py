"""What every kind of record has: revisions, differences, archiving, and its project as it stood."""

from typing import Annotated, Any, Literal, get_args
from uuid import UUID

from litestar import Router, get, post
from litestar.di import NamedDependency
from litestar.params import FromPath, QueryParameter
from pydantic import BaseModel, Field

from shearbook import InputError
from shearbook.comparing import Difference, differences
from shearbook_service.api.backend import Backend
from shearbook_service.api.conventions.openapi import errors
from shearbook_service.api.conventions.paging import Listing, Page, Paging, required_time
from shearbook_service.api.conventions.revisions import (
    BY_SERIAL,
    Versioned,
    in_full,
    list_revisions,
    versioned_fields,
)
from shearbook_store.access.actor import Actor
from shearbook_store.jobs import catalogue
from shearbook_store.records import history, records
from shearbook_store.records.revision import RemarkKind, Revision, SubjectKind

AnyKind: Any = Literal[*get_args(SubjectKind), *catalogue.kinds(), *get_args(RemarkKind)]


class Record(Versioned):
    kind: AnyKind
    project_id: UUID
    parent_id: UUID
    content: dict[str, Any] = Field(description="As it is stored and hashed.")


class Side(BaseModel):
    id: UUID
    revision: int


class Comparison(BaseModel):
    before: Side
    after: Side
    differences: list[Difference]


def _show(revision: Revision) -> Record:
    return Record.model_validate({**vars(revision), **versioned_fields(revision)})


@get(
    "/records/{record_id:uuid}/revisions",
    operation_id="listRecordRevisions",
    summary="List the revisions of a record of any kind",
    responses=errors(401, 404, 422, 503),
)
async def list_record_revisions(
    backend: NamedDependency[Backend],
    actor: NamedDependency[Actor],
    listing: NamedDependency[Listing],
    record_id: FromPath[UUID],
) -> Page[Record]:
    record = await backend.run(records.get_any, actor, record_id)
    return await list_revisions(backend, listing, record, _show, as_stored=True)


@get(
    "/records/{record_id:uuid}/diff",
    operation_id="compareRevisions",
    summary="Compare two revisions, or two records of one kind",
    responses=errors(401, 404, 422, 503),
)
async def compare_revisions(
    backend: NamedDependency[Backend],
    actor: NamedDependency[Actor],
    record_id: FromPath[UUID],
    start: Annotated[
        int | None,
        QueryParameter(
            name="from", ge=1, le=10**9, description="Else the one before `to`, or `from_id`'s latest."
        ),
    ] = None,
    end: Annotated[
        int | None, QueryParameter(name="to", ge=1, le=10**9, description="Else the latest.")
    ] = None,
    from_id: Annotated[
        UUID | None, QueryParameter(description="Another record, such as an earlier result.")
    ] = None,
) -> Comparison:
    record = await backend.run(records.get_any, actor, record_id)
    other = await backend.run(records.get_any, actor, from_id) if from_id else record
    if other.kind != record.kind:
        raise InputError(f"must be the id of a {record.kind}", code="invalid_value", field="from_id")
    after = await backend.run(history.revision, record, end or record.number)
    before = await backend.run(
        history.revision, other, start or (other.number if from_id else max(after.number - 1, 1))
    )
    before, after = await in_full(backend, [before, after])
    return Comparison(
        before=Side(id=before.id, revision=before.number),
        after=Side(id=after.id, revision=after.number),
        # They only repeat, as hashes, that something else differs.
        differences=[
            one
            for one in differences(before.content, after.content)
            if not one.field.startswith("basis.fingerprints")
        ],
    )


@post(
    "/records/{record_id:uuid}/archive",
    operation_id="archiveRecord",
    summary="Hide a record from lists",
    status_code=200,
    responses=errors(401, 404, 409, 422, 503),
)
async def archive_record(
    backend: NamedDependency[Backend], author: NamedDependency[Actor], record_id: FromPath[UUID]
) -> Record:
    """Nothing is deleted: it can still be read by its id, and is exported."""
    return _show(await backend.run(history.set_archived, author, record_id, archived=True))


@post(
    "/records/{record_id:uuid}/restore",
    operation_id="restoreRecord",
    summary="Bring an archived record back",
    status_code=200,
    responses=errors(401, 404, 409, 422, 503),
)
async def restore_record(
    backend: NamedDependency[Backend], author: NamedDependency[Actor], record_id: FromPath[UUID]
) -> Record:
    return _show(await backend.run(history.set_archived, author, record_id, archived=False))


@get(
    "/projects/{project_id:uuid}/snapshot",
    operation_id="getSnapshot",
    summary="List a project's records as they stood at a time",
    responses=errors(401, 404, 422, 503),
)
async def get_snapshot(
    backend: NamedDependency[Backend],
    actor: NamedDependency[Actor],
    paging: NamedDependency[Paging],
    project_id: FromPath[UUID],
    at: Annotated[
        str,
        QueryParameter(
            description="ISO 8601; UTC unless it has a zone.", schema_extra={"format": "date-time"}
        ),
    ],
    kind: Annotated[AnyKind | None, QueryParameter(description="Only records of this kind.")] = None,
) -> Page[Record]:
    project = await backend.run(records.get, actor, "project", project_id)
    found = await backend.run(
        history.as_it_stood, project, required_time(at, "at"), kind, after=paging.after, limit=paging.limit
    )
    return paging.page(found, _show, BY_SERIAL)


router = Router(
    "/",
    route_handlers=[list_record_revisions, compare_revisions, archive_record, restore_record, get_snapshot],
    tags=["History"],
)
