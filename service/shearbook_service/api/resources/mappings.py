"""Mappings: how a project's recurring files are read."""

from uuid import UUID

from litestar import Response, Router, post, put
from litestar.di import NamedDependency
from litestar.params import FromPath, JSONBody
from pydantic import Field

from shearbook.beam.fields import TEXT_LENGTH
from shearbook.members.reading import MemberOptions
from shearbook.tables.options import ReadOptions
from shearbook_service.api.backend import Backend
from shearbook_service.api.conventions.openapi import errors
from shearbook_service.api.conventions.reading import list_route, read_routes
from shearbook_service.api.conventions.revisions import (
    NOT_BLANK,
    IfMatch,
    RequestBody,
    Versioned,
    edited_revisions,
    tagged,
    versioned_fields,
)
from shearbook_store.access.actor import Actor
from shearbook_store.records import mappings, records
from shearbook_store.records.revision import Revision


class Mapping(MemberOptions):
    """The options of either kind of table."""


class MappingRequest(RequestBody):
    name: str = Field(max_length=TEXT_LENGTH, pattern=NOT_BLANK)
    mapping: Mapping = Field(description="As a dry run proposes it. Beams take none of members' own.")

    def content(self) -> dict[str, object]:
        return {
            "name": self.name,
            "mapping": mappings.checked(self.mapping).model_dump(exclude_defaults=True),
        }


class StoredMapping(Versioned):
    project_id: UUID
    name: str
    mapping: ReadOptions | MemberOptions


def _show(revision: Revision) -> StoredMapping:
    return StoredMapping(
        **versioned_fields(revision), name=revision.content["name"], mapping=mappings.options_of(revision)
    )


@post(
    "/projects/{project_id:uuid}/mappings",
    operation_id="createMapping",
    summary="Save how a kind of file is read",
    responses=errors(401, 404, 409, 413, 422, 503),
)
async def create_mapping(
    backend: NamedDependency[Backend],
    author: NamedDependency[Actor],
    project_id: FromPath[UUID],
    data: JSONBody[MappingRequest],
) -> Response[StoredMapping]:
    """An upload names it in `mapping_id`."""
    project = await backend.run(records.get, author, "project", project_id)
    revision = await backend.run(records.create, author, "mapping", data.content(), project)
    return tagged(_show(revision), revision, created=True)


@put(
    "/mappings/{mapping_id:uuid}",
    operation_id="reviseMapping",
    summary="Edit a mapping",
    responses=errors(401, 404, 409, 412, 413, 422, 428, 503),
)
async def revise_mapping(
    backend: NamedDependency[Backend],
    author: NamedDependency[Actor],
    mapping_id: FromPath[UUID],
    data: JSONBody[MappingRequest],
    if_match: IfMatch = None,
) -> Response[StoredMapping]:
    """Adds a revision. The jobs that were read by an earlier one are then out of date."""
    latest = await backend.run(records.get, author, "mapping", mapping_id)
    revision = await backend.run(
        records.revise, author, latest, data.content(), based_on=edited_revisions(if_match)
    )
    return tagged(_show(revision), revision)


router = Router(
    "/",
    route_handlers=[
        create_mapping,
        list_route("mapping", StoredMapping, _show),
        *read_routes("mapping", StoredMapping, _show),
        revise_mapping,
    ],
    tags=["Batches"],
)
