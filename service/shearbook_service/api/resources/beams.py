"""A project's beams and their revisions."""

from collections.abc import Mapping
from uuid import UUID

from litestar import Response, Router, post, put
from litestar.di import NamedDependency
from litestar.params import FromPath, JSONBody
from pydantic import Field, model_validator

from shearbook.beam.record import BeamFields, refuse_faults
from shearbook_service.api.backend import Backend
from shearbook_service.api.conventions.openapi import errors
from shearbook_service.api.conventions.problems import field_faults
from shearbook_service.api.conventions.reading import list_route, read_routes
from shearbook_service.api.conventions.revisions import (
    IfMatch,
    Versioned,
    edited_revisions,
    tagged,
    versioned_fields,
)
from shearbook_store.access.actor import Actor
from shearbook_store.records import mixes, records
from shearbook_store.records.revision import Revision


class BeamWithMix(BeamFields):
    mix_id: str | None = Field(
        default=None, description="A mix of the project, for the fields that are not given."
    )


class BeamRequest(BeamWithMix):
    @model_validator(mode="before")
    @classmethod
    def _refuse_faults(cls, record: object) -> object:
        if isinstance(record, Mapping):
            fields = {name: value for name, value in record.items() if name != "mix_id"}
            refuse_faults(fields, may_lack=["fcm_mpa"] if record.get("mix_id") else [])
        return record


class StoredBeam(Versioned):
    project_id: UUID
    beam: BeamWithMix = Field(description="The fields that were given. An edit sends this object back.")
    optimisation_id: UUID | None = Field(description="The optimisation that this revision was adopted from.")


def show_beam(revision: Revision) -> StoredBeam:
    beam = BeamWithMix(**revision.content["beam"], mix_id=revision.content["mix_id"])
    return StoredBeam(
        **versioned_fields(revision), beam=beam, optimisation_id=revision.content.get("optimisation_id")
    )


async def _content(backend: Backend, actor: Actor, project_id: UUID, data: BeamRequest) -> dict[str, object]:
    fields = {name: value for name, value in data.model_dump().items() if name != "mix_id"}
    if supply := await backend.run(mixes.supply, actor, project_id, data.mix_id):
        with field_faults():
            refuse_faults(fields, supply)
    return {"beam": fields, "mix_id": supply and supply.mix_id}


@post(
    "/projects/{project_id:uuid}/beams",
    operation_id="createBeam",
    summary="Add a beam to a project",
    responses=errors(401, 404, 409, 413, 422, 503),
)
async def create_beam(
    backend: NamedDependency[Backend],
    author: NamedDependency[Actor],
    project_id: FromPath[UUID],
    data: JSONBody[BeamRequest],
) -> Response[StoredBeam]:
    project = await backend.run(records.get, author, "project", project_id)
    content = await _content(backend, author, project_id, data)
    revision = await backend.run(records.create, author, "beam", content, project)
    return tagged(show_beam(revision), revision, created=True)


@put(
    "/beams/{beam_id:uuid}",
    operation_id="reviseBeam",
    summary="Edit a beam",
    responses=errors(401, 404, 409, 412, 413, 422, 428, 503),
)
async def revise_beam(
    backend: NamedDependency[Backend],
    author: NamedDependency[Actor],
    beam_id: FromPath[UUID],
    data: JSONBody[BeamRequest],
    if_match: IfMatch = None,
) -> Response[StoredBeam]:
    """Adds a revision, which holds exactly the fields of the body."""
    latest = await backend.run(records.get, author, "beam", beam_id)
    content = await _content(backend, author, latest.project_id, data)
    revision = await backend.run(records.revise, author, latest, content, based_on=edited_revisions(if_match))
    return tagged(show_beam(revision), revision)


router = Router(
    "/",
    route_handlers=[
        create_beam,
        list_route("beam", StoredBeam, show_beam),
        *read_routes("beam", StoredBeam, show_beam),
        revise_beam,
    ],
    tags=["Beams"],
)
