"""Optimisations: a search that the workers run, and the adoption of its design."""

import asyncio
from typing import Annotated
from uuid import UUID

from litestar import Response, Router, get, post
from litestar.di import NamedDependency
from litestar.params import FromPath, JSONBody
from pydantic import BaseModel, Field

from shearbook.optimisation import Optimum, Search
from shearbook.optimisation.space import MOST_BEAMS
from shearbook_service.api.backend import Backend
from shearbook_service.api.conventions.openapi import errors
from shearbook_service.api.conventions.revisions import RequestBody
from shearbook_service.api.limits import has_room_for_a_job
from shearbook_service.api.resources.beams import StoredBeam, show_beam
from shearbook_service.api.resources.jobs import Job, accepted, list_jobs_route, show_job
from shearbook_service.api.resources.members import StoredMember, show_member
from shearbook_store.access.actor import Actor
from shearbook_store.jobs import jobs
from shearbook_store.jobs.content import Pin
from shearbook_store.jobs.kinds import optimisations
from shearbook_store.jobs.kinds.optimisations import OPTIMISATION


class OptimisationRequest(Search):
    beam_ids: list[str] | None = Field(
        default=None,
        min_length=1,
        max_length=MOST_BEAMS,
        description="The beams of one pour, which share their concrete. Without this and `member_ids`, the "
        "pour is all of the project's beams and members.",
    )
    member_ids: list[str] | None = Field(
        default=None, min_length=1, max_length=MOST_BEAMS, description="The members of that pour."
    )
    lengths_mm: dict[str, Annotated[float, Field(ge=100, le=1e9)]] = Field(
        default_factory=dict, description="By beam id, the length to cost. Else its span, or one metre."
    )


class StoredOptimisation(Job):
    search: Search
    pins: list[Pin] = Field(description="The revisions of the beams, members and mixes that were read.")
    result: Optimum | None = Field(description="Once the job has succeeded.")


class Adoption(RequestBody):
    point: int | None = Field(default=None, ge=0, description="A place in `front`, from 0. Else `best`.")


class Adopted(BaseModel):
    beams: list[StoredBeam]
    members: list[StoredMember]


@post(
    "/projects/{project_id:uuid}/optimisations",
    operation_id="createOptimisation",
    summary="Search for the cheapest or lowest-carbon design",
    status_code=202,
    guards=[has_room_for_a_job],
    responses=errors(401, 404, 409, 413, 422, 503),
)
async def create_optimisation(
    backend: NamedDependency[Backend],
    author: NamedDependency[Actor],
    project_id: FromPath[UUID],
    data: JSONBody[OptimisationRequest],
) -> Response[Job]:
    """The job's rows are its candidates. A search above the limit is refused, with its size."""
    search = Search(**{name: getattr(data, name) for name in Search.model_fields})
    pour = await backend.run(
        optimisations.read_pour, author, project_id, data.beam_ids, data.member_ids, search
    )
    prepared = await asyncio.to_thread(
        optimisations.prepare, pour, search, data.lengths_mm, backend.config.chunk_rows
    )
    return await accepted(backend, await backend.run(optimisations.submit, author, pour.project, prepared))


@get(
    "/optimisations/{optimisation_id:uuid}",
    operation_id="getOptimisation",
    summary="Read an optimisation, with its search and its result",
    responses=errors(401, 404, 503),
)
async def get_optimisation(
    backend: NamedDependency[Backend], actor: NamedDependency[Actor], optimisation_id: FromPath[UUID]
) -> StoredOptimisation:
    job = await backend.run(jobs.get, actor, optimisation_id, OPTIMISATION.name)
    return StoredOptimisation(
        **dict(await show_job(backend, job)),
        search=job.record.content["search"],
        pins=job.record.content["pins"],
        result=await backend.run(optimisations.optimum, job) if job.state == "succeeded" else None,
    )


@post(
    "/optimisations/{optimisation_id:uuid}/adopt",
    operation_id="adoptDesign",
    summary="Adopt a design as new revisions of its beams and members",
    status_code=200,
    responses=errors(401, 404, 409, 413, 422, 503),
)
async def adopt_design(
    backend: NamedDependency[Backend],
    author: NamedDependency[Actor],
    optimisation_id: FromPath[UUID],
    data: JSONBody[Adoption | None] = None,
) -> Adopted:
    """Refused if a beam, member or mix, the settings, a model or the rules changed. It is safe to repeat."""
    revisions = await backend.run(optimisations.adopt, author, optimisation_id, data.point if data else None)
    return Adopted(
        beams=[show_beam(one) for one in revisions if one.kind == "beam"],
        members=[show_member(one) for one in revisions if one.kind == "member"],
    )


router = Router(
    "/",
    route_handlers=[create_optimisation, list_jobs_route(OPTIMISATION), get_optimisation, adopt_design],
    tags=["Design"],
)
