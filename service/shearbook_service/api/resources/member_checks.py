"""Checks of one member that are not stored, and the stations of a stored result."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Literal, Self
from uuid import UUID

import polars as pl
from litestar import Response, Router, get, post
from litestar.di import NamedDependency
from litestar.params import FromPath, JSONBody
from pydantic import BaseModel, Field, model_validator

from shearbook import Settings
from shearbook.calculation.catalogue import MODELS, select_models
from shearbook.design.zones import MemberDesign, ZoneLimits, design_members, designed_entries
from shearbook.members.checking import check_schedule, station_blocks
from shearbook.members.record import Force, MemberFields
from shearbook.members.result import MemberResult
from shearbook.members.schedule import Schedule
from shearbook.sheet.model import Model
from shearbook_service.api.backend import Backend
from shearbook_service.api.conventions.member_bodies import MemberWithForces, frame_of, valid_schedule
from shearbook_service.api.conventions.openapi import errors
from shearbook_service.api.files import heavy
from shearbook_service.api.files.downloads import PARQUET, answers_with
from shearbook_service.api.files.frames import Bom, FrameFormat, frames_from_a_child
from shearbook_service.api.middleware.auth import only_calculates
from shearbook_service.api.resources.checks import DEFAULT_SETTINGS, ModelChoice
from shearbook_store.access.actor import Actor
from shearbook_store.errors import NotFoundError
from shearbook_store.records import records, results
from shearbook_store.records.member_work import model_to_design_by, refuse_other_versions, refuse_too_much

TRACE = ("reinforcement", "faces_mm", "envelope", "sections")


class MemberCheckRequest(ModelChoice):
    member: MemberWithForces
    forces: list[Force] | None = Field(default=None, description="In place of the member's own `forces`.")
    settings: Settings | None = None
    solve: Literal["stirrups"] | None = Field(
        default=None, description="Design the stirrups by one model, and check the member with them."
    )
    limits: ZoneLimits | None = Field(default=None, description="For `solve`.")

    @model_validator(mode="after")
    def _refuse_what_would_not_be_used(self) -> Self:
        if self.forces is not None and self.member.forces is not None:
            raise ValueError("must have forces beside the member or inside it, but not both")
        if self.limits and not self.solve:
            raise ValueError("must have solve, since it has limits")
        return self

    def prepared(self, models: list[Model], settings: Settings) -> tuple[Schedule, MemberDesign | None]:
        """The member to check: with `solve`, the one that its design gives."""
        fields = self.member.own_fields()
        forces = frame_of(self.forces or self.member.forces or [], fields.get("name"))
        schedule = valid_schedule(fields, forces, within="member")
        refuse_too_much(schedule, len(models))
        if not self.solve:
            return schedule, None
        model, limits = model_to_design_by(models, settings), self.limits or ZoneLimits()
        refuse_too_much(schedule, 1, limits)
        [design] = design_members(schedule, model, settings, limits)
        return replace(schedule, entries=designed_entries(schedule, [design])), design


class MemberCheckResponse(BaseModel):
    results: list[MemberDesign | MemberResult]
    member: MemberFields | None = Field(description="With `solve`: the member with its new stirrups.")


@post(
    "/member-checks",
    operation_id="checkMember",
    summary="Check one member, or design its stirrups",
    status_code=200,
    opt=only_calculates(),
    responses=errors(401, 413, 422, 503),
)
async def check_member(
    backend: NamedDependency[Backend], data: JSONBody[MemberCheckRequest]
) -> Response[MemberCheckResponse]:
    """One result per model, each with its envelope and its governing sections. Nothing is stored."""
    return await heavy.calculated(backend, partial(_checked, data))


def _checked(data: MemberCheckRequest) -> MemberCheckResponse:
    models, settings = select_models(data.models), data.settings or DEFAULT_SETTINGS
    schedule, design = data.prepared(models, settings)
    found = check_schedule(schedule, models, settings, traced=True)
    if design is None:
        return MemberCheckResponse(results=found, member=None)
    traced = design.model_copy(update={name: getattr(found[0], name) for name in TRACE})
    return MemberCheckResponse(results=[traced], member=MemberFields(**schedule.entries[0].fields))


@post(
    "/member-checks/stations",
    operation_id="checkMemberStations",
    summary="Check one member, and download every station's row",
    status_code=200,
    opt=only_calculates(),
    responses=errors(401, 413, 422, 503),
    operation_class=answers_with("text/csv", PARQUET),
)
async def check_member_stations(
    backend: NamedDependency[Backend],
    data: JSONBody[MemberCheckRequest],
    format: FrameFormat = "csv",
    bom: Bom = False,
) -> Response[bytes]:
    return await frames_from_a_child(backend, partial(_stations, data), "stations", format, bom=bom)


def _stations(data: MemberCheckRequest) -> Iterator[pl.DataFrame]:
    models, settings = select_models(data.models), data.settings or DEFAULT_SETTINGS
    schedule, _ = data.prepared(models, settings)
    return station_blocks(schedule, models, settings)


@get(
    "/results/{result_id:uuid}/stations",
    operation_id="getResultStations",
    summary="Download every station's row of a member's result",
    responses=errors(401, 404, 409, 422, 503),
    operation_class=answers_with("text/csv", PARQUET),
)
async def get_result_stations(
    backend: NamedDependency[Backend],
    actor: NamedDependency[Actor],
    result_id: FromPath[UUID],
    format: FrameFormat = "csv",
    bom: Bom = False,
) -> Response[bytes]:
    """They are calculated from the pinned inputs, so they need the result's own model and rules."""
    record = await backend.run(records.get, actor, "result", result_id)
    if results.subject_kind(record) != "member":
        raise NotFoundError("A beam's result has no stations.")
    stored, then = record.content["result"], await backend.run(results.pinned_inputs, actor, record)
    refuse_other_versions({stored["model"]: stored["model_version"]}, stored["rules_version"])
    blocks = partial(_stored_stations, backend, then, stored["model"])
    return await frames_from_a_child(backend, blocks, f"stations-{result_id}", format, bom=bom)


def _stored_stations(backend: Backend, then: results.Inputs, model: str) -> Iterator[pl.DataFrame]:
    return station_blocks(
        then.schedule(backend.blocking_sessions), [MODELS[model]], then.settings, then.supply
    )


router = Router(
    "/", route_handlers=[check_member, check_member_stations, get_result_stations], tags=["Members"]
)
