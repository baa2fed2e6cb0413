"""The stirrups that a stored member needs. Nothing is stored."""

from functools import partial
from uuid import UUID

from litestar import Response, Router, post
from litestar.di import NamedDependency
from litestar.params import FromPath, JSONBody
from pydantic import BaseModel, Field

from shearbook.design.zones import MemberDesign, ZoneLimits, design_members, designed_entries
from shearbook_service.api.backend import Backend
from shearbook_service.api.conventions.openapi import errors
from shearbook_service.api.files import heavy
from shearbook_service.api.middleware.auth import only_calculates
from shearbook_service.api.resources.checks import ModelChoice
from shearbook_service.api.resources.members import MemberWithMix
from shearbook_store.access.actor import Actor
from shearbook_store.records import results
from shearbook_store.records.member_work import model_to_design_by, refuse_too_much


class MemberDesignRequest(ModelChoice):
    limits: ZoneLimits | None = None


class DesignedMember(BaseModel):
    design: MemberDesign
    member: MemberWithMix = Field(description="With its new stirrups. An edit takes this object.")
    revision: int = Field(description="The one that was designed, to send as If-Match.")


@post(
    "/members/{member_id:uuid}/design",
    operation_id="designMember",
    summary="Find the lightest stirrups for a stored member",
    status_code=200,
    opt=only_calculates(),
    responses=errors(401, 404, 413, 422, 503),
)
async def design_member(
    backend: NamedDependency[Backend],
    actor: NamedDependency[Actor],
    member_id: FromPath[UUID],
    data: JSONBody[MemberDesignRequest | None] = None,
) -> Response[DesignedMember]:
    """By one model, with the member's forces and mix and its project's settings."""
    read = await backend.run(results.inputs, actor, "member", member_id)
    return await heavy.calculated(backend, partial(_designed, backend, read, data or MemberDesignRequest()))


def _designed(backend: Backend, read: results.Inputs, data: MemberDesignRequest) -> DesignedMember:
    model = model_to_design_by(results.models_for(read.project, data.models), read.settings)
    schedule, limits = read.schedule(backend.blocking_sessions), data.limits or ZoneLimits()
    refuse_too_much(schedule, 1, limits)
    [design] = design_members(schedule, model, read.settings, limits, read.supply)
    [entry] = designed_entries(schedule, [design])
    member = MemberWithMix(**entry.fields, mix_id=read.subject.content["mix_id"])
    return DesignedMember(design=design, member=member, revision=read.subject.number)


router = Router("/", route_handlers=[design_member], tags=["Members"])
