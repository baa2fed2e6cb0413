"""A project's mixes: their fibres, their specimens, and the properties that follow."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any
from uuid import UUID

from litestar import Response, Router, post, put
from litestar.di import NamedDependency
from litestar.params import FromPath, JSONBody
from pydantic import BaseModel, ConfigDict, Field, model_validator

from shearbook.beam.fields import FIELDS, TEXT_LENGTH
from shearbook.beam.record import refuse_faults, schema_of
from shearbook.laboratory.mix import DECLARED_FIELDS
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
from shearbook_store.records import mixes
from shearbook_store.records.revision import Revision

if TYPE_CHECKING:
    _Declared = BaseModel
else:
    _Declared = schema_of("_Declared", DECLARED_FIELDS)


class MixRequest(_Declared):
    model_config = ConfigDict(extra="forbid")

    name: str = Field(max_length=TEXT_LENGTH, pattern=NOT_BLANK)
    use_estimate: bool = Field(
        default=False, description="Until it has bending tests, give beams the estimated fR1 and fR3."
    )

    @model_validator(mode="before")
    @classmethod
    def _refuse_faults(cls, record: object) -> object:
        if isinstance(record, Mapping):
            refuse_faults({name: record[name] for name in DECLARED_FIELDS if name in record}, may_lack=FIELDS)
        return record

    def given(self) -> dict[str, Any]:
        return self.model_dump(exclude_none=True)


class Exclusion(RequestBody):
    specimen_id: str
    reason: str = Field(max_length=2000, pattern=NOT_BLANK)


class StoredMix(mixes.Mix, Versioned):
    project_id: UUID


def _show(revision: Revision) -> StoredMix:
    return StoredMix(**versioned_fields(revision), **revision.content)


@post(
    "/projects/{project_id:uuid}/mixes",
    operation_id="createMix",
    summary="Add a mix to a project",
    responses=errors(401, 404, 409, 413, 422, 503),
)
async def create_mix(
    backend: NamedDependency[Backend],
    author: NamedDependency[Actor],
    project_id: FromPath[UUID],
    data: JSONBody[MixRequest],
) -> Response[StoredMix]:
    revision = await backend.run(mixes.create, author, project_id, data.given())
    return tagged(_show(revision), revision, created=True)


@put(
    "/mixes/{mix_id:uuid}",
    operation_id="reviseMix",
    summary="Edit a mix",
    responses=errors(401, 404, 409, 412, 413, 422, 428, 503),
)
async def revise_mix(
    backend: NamedDependency[Backend],
    author: NamedDependency[Actor],
    mix_id: FromPath[UUID],
    data: JSONBody[MixRequest],
    if_match: IfMatch = None,
) -> Response[StoredMix]:
    """Adds a revision with these fields in place of `mix`. The specimens stay."""
    revision = await backend.run(mixes.revise, author, mix_id, data.given(), edited_revisions(if_match))
    return tagged(_show(revision), revision)


@post(
    "/mixes/{mix_id:uuid}/exclusions",
    operation_id="excludeSpecimen",
    summary="Exclude a specimen",
    responses=errors(401, 404, 409, 413, 422, 503),
)
async def exclude_specimen(
    backend: NamedDependency[Backend],
    author: NamedDependency[Actor],
    mix_id: FromPath[UUID],
    data: JSONBody[Exclusion],
) -> Response[StoredMix]:
    """Adds a revision in which the specimen is listed with the reason, but not counted."""
    revision = await backend.run(mixes.exclude, author, mix_id, data.specimen_id, data.reason)
    return tagged(_show(revision), revision, created=True)


@post(
    "/mixes/{mix_id:uuid}/inclusions",
    operation_id="includeSpecimen",
    summary="Count an excluded specimen again",
    responses=errors(401, 404, 409, 413, 422, 503),
)
async def include_specimen(
    backend: NamedDependency[Backend],
    author: NamedDependency[Actor],
    mix_id: FromPath[UUID],
    data: JSONBody[Exclusion],
) -> Response[StoredMix]:
    """Adds a revision with this reason. The earlier ones keep the exclusion."""
    revision = await backend.run(mixes.include, author, mix_id, data.specimen_id, data.reason)
    return tagged(_show(revision), revision, created=True)


router = Router(
    "/",
    route_handlers=[
        create_mix,
        list_route("mix", StoredMix, _show),
        *read_routes("mix", StoredMix, _show),
        revise_mix,
        exclude_specimen,
        include_specimen,
    ],
    tags=["Mixes"],
)
