"""A project's members, their revisions and their forces."""

import asyncio
from typing import Annotated, Any, Literal
from uuid import UUID

import polars as pl
from litestar import Response, Router, get, post, put
from litestar.di import NamedDependency
from litestar.params import FromPath, JSONBody, QueryParameter
from pydantic import BaseModel, Field

from shearbook.members.record import Force, MemberFields
from shearbook_service.api.backend import Backend
from shearbook_service.api.conventions.member_bodies import MemberWithForces, frame_of, valid_schedule
from shearbook_service.api.conventions.openapi import errors
from shearbook_service.api.conventions.reading import list_route, read_routes
from shearbook_service.api.conventions.revisions import (
    IfMatch,
    Versioned,
    edited_revisions,
    tagged,
    versioned_fields,
)
from shearbook_service.api.files.downloads import PARQUET, answers_with, attachment
from shearbook_service.api.files.frames import Bom, frames_as_file
from shearbook_store.access.actor import Actor
from shearbook_store.records import history, members, mixes, records
from shearbook_store.records.members import StoredForces
from shearbook_store.records.revision import Revision

MixId = Annotated[str | None, Field(description="A mix of the project, for the fields that are not given.")]


class MemberWithMix(MemberFields):
    mix_id: MixId = None


class MemberRequest(MemberWithForces):
    mix_id: MixId = None


class StoredMember(Versioned):
    project_id: UUID
    member: MemberWithMix = Field(description="The fields that were given. An edit sends this object back.")
    forces: StoredForces | None = Field(description="Their rows are at the member's `/forces`.")
    optimisation_id: UUID | None = Field(description="The optimisation that this revision was adopted from.")


class MemberForces(BaseModel):
    forces: list[Force]


def show_member(revision: Revision) -> StoredMember:
    content = revision.content
    return StoredMember(
        **versioned_fields(revision),
        member=MemberWithMix(**content["member"], mix_id=content["mix_id"]),
        forces=content["forces"],
        optimisation_id=content.get("optimisation_id"),
    )


async def _content(
    backend: Backend, actor: Actor, project_id: UUID, data: MemberRequest, latest: Revision | None = None
) -> tuple[dict[str, Any], str | None, pl.DataFrame]:
    """The fields, the mix and the forces, which must fit together even if the forces are those kept."""
    fields, supply = data.own_fields(), await backend.run(mixes.supply, actor, project_id, data.mix_id)
    if data.forces is None and latest:
        forces = (await backend.run_blocking(members.schedule_of, [latest])).forces
    else:
        forces = await asyncio.to_thread(frame_of, data.forces or [], fields.get("name"))
    await asyncio.to_thread(valid_schedule, fields, forces, supply)
    return fields, supply.mix_id if supply else None, forces


@post(
    "/projects/{project_id:uuid}/members",
    operation_id="createMember",
    summary="Add a member to a project",
    responses=errors(401, 404, 409, 413, 422, 503),
)
async def create_member(
    backend: NamedDependency[Backend],
    author: NamedDependency[Actor],
    project_id: FromPath[UUID],
    data: JSONBody[MemberRequest],
) -> Response[StoredMember]:
    project = await backend.run(records.get, author, "project", project_id)
    content = await _content(backend, author, project_id, data)
    revision = await backend.run_blocking(members.create, author, project, *content)
    return tagged(show_member(revision), revision, created=True)


@put(
    "/members/{member_id:uuid}",
    operation_id="reviseMember",
    summary="Edit a member",
    responses=errors(401, 404, 409, 412, 413, 422, 428, 503),
)
async def revise_member(
    backend: NamedDependency[Backend],
    author: NamedDependency[Actor],
    member_id: FromPath[UUID],
    data: JSONBody[MemberRequest],
    if_match: IfMatch = None,
) -> Response[StoredMember]:
    """Adds a revision with exactly the body's fields. Without `forces` it keeps them; `[]` removes them."""
    latest = await backend.run(records.get, author, "member", member_id)
    content = await _content(backend, author, latest.project_id, data, latest)
    revision = await backend.run_blocking(
        members.revise, author, latest, *content, based_on=edited_revisions(if_match)
    )
    return tagged(show_member(revision), revision)


@get(
    "/members/{member_id:uuid}/forces",
    operation_id="getMemberForces",
    summary="Download a member's forces",
    responses=errors(401, 404, 422, 503),
    operation_class=answers_with("text/csv", PARQUET, or_json=True),
)
async def get_member_forces(
    backend: NamedDependency[Backend],
    actor: NamedDependency[Actor],
    member_id: FromPath[UUID],
    revision: Annotated[int | None, QueryParameter(ge=1, le=10**9, description="Else the latest.")] = None,
    format: Annotated[Literal["json", "csv", "parquet"], QueryParameter()] = "json",
    bom: Bom = False,
) -> Response[MemberForces]:
    """Parquet is the stored file itself, with the hash that the revision states."""
    member = await backend.run(records.get, actor, "member", member_id)
    member = await backend.run(history.revision, member, revision) if revision else member
    name = f"forces-{member_id}"
    stored: Any = await backend.run(members.forces_file, member) if format == "parquet" else None
    if stored:
        return Response(stored, media_type=PARQUET, headers=attachment(f"{name}.parquet"))
    forces = await backend.run_blocking(members.forces_of, member)
    if format == "json":
        return Response(await asyncio.to_thread(MemberForces.model_validate, {"forces": forces.to_dicts()}))
    named = forces.select(pl.lit(member.content["member"].get("name"), pl.String).alias("name"), pl.all())
    return await frames_as_file(iter([named.head(forces.height)]), name, format, bom=bom)


router = Router(
    "/",
    route_handlers=[
        create_member,
        list_route("member", StoredMember, show_member),
        *read_routes("member", StoredMember, show_member),
        revise_member,
        get_member_forces,
    ],
    tags=["Members"],
)
