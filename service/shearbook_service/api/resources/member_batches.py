"""Member batches: a schedule and its forces, accepted at once and checked or designed by the workers."""

from functools import partial
from typing import Annotated, Any, Literal
from uuid import UUID

from litestar import Response, Router, get, post
from litestar.di import NamedDependency, Provide
from litestar.openapi import ResponseSpec
from litestar.params import FromPath, QueryParameter

from shearbook import InputError
from shearbook.design.zones import ZoneLimits
from shearbook_service.api.backend import Backend
from shearbook_service.api.conventions.openapi import errors
from shearbook_service.api.conventions.parameters import provider_of, validated
from shearbook_service.api.conventions.problems import AnyRequest
from shearbook_service.api.files import heavy, member_rows
from shearbook_service.api.files.downloads import PARQUET, answers_with
from shearbook_service.api.files.frames import Bom, FrameFormat, frames_from_a_child
from shearbook_service.api.files.member_preview import SchedulePreview, preview
from shearbook_service.api.files.table_requests import (
    FORCES,
    READING,
    ScheduleUpload,
    TableRequest,
    schedule_options,
    sent_files,
)
from shearbook_service.api.files.uploads import MAIN
from shearbook_service.api.limits import has_room_for_a_job
from shearbook_service.api.resources.jobs import Job, accepted, list_jobs_route
from shearbook_store.access.actor import Actor
from shearbook_store.jobs import jobs
from shearbook_store.jobs.kinds import member_batches
from shearbook_store.jobs.kinds.member_batches import MEMBER_BATCH
from shearbook_store.records import records, results


@post(
    "/projects/{project_id:uuid}/member-batches",
    operation_id="createMemberBatch",
    summary="Submit a schedule of members and its forces",
    status_code=202,
    guards=[has_room_for_a_job],
    responses={
        200: ResponseSpec(
            SchedulePreview,
            description="With `dry_run`: how the files are understood.",
            generate_examples=False,
        ),
        **errors(401, 404, 409, 413, 422, 503),
    },
    dependencies={
        **READING,
        "limits": Provide(provider_of(ZoneLimits, ZoneLimits.model_fields), sync_to_thread=False),
    },
    operation_class=ScheduleUpload,
)
async def create_member_batch(
    request: AnyRequest,
    backend: NamedDependency[Backend],
    author: NamedDependency[Actor],
    project_id: FromPath[UUID],
    table: NamedDependency[TableRequest],
    reading: NamedDependency[dict[str, Any]],
    limits: NamedDependency[dict[str, Any]],
    solve: Annotated[
        Literal["stirrups"] | None, QueryParameter(description="Design the stirrups, by one model.")
    ] = None,
) -> Response[Job]:
    """The parts `file` and `forces`, or one file with both. A wrong member is `invalid` in the results."""
    models = results.models_for(
        await backend.run(records.get, author, "project", project_id), table.named_models
    )
    if limits and not solve:
        raise InputError("needs solve=stirrups", code="conflicting_values", field=next(iter(limits)))
    supply, options, mapping = await schedule_options(backend, author, project_id, table, reading)
    design = validated(ZoneLimits, limits) if solve else None
    asked = member_batches.Request(models, options, design, supply, mapping)
    async with sent_files(request, backend) as files:
        file, forces = files[MAIN], files.get(FORCES)
        run = heavy.reader(backend, files.values())
        if table.dry_run:
            understood: Any = await run(preview, file, forces, options, supply)
            return Response(understood, status_code=200)
        upload = await run(member_batches.prepare, file, forces, asked, backend.config.chunk_rows)
        job = await backend.run_blocking(member_batches.submit, author, project_id, upload, asked)
    return await accepted(backend, job)


async def _finished(backend: Backend, actor: Actor, job_id: UUID) -> jobs.Job:
    job = await backend.run(jobs.get, actor, job_id, MEMBER_BATCH.name)
    job.require_success()
    return job


@get(
    "/jobs/{job_id:uuid}/stations",
    operation_id="getJobStations",
    summary="Download every station's row of a member batch",
    responses=errors(401, 404, 409, 422, 503),
    operation_class=answers_with("text/csv", PARQUET),
)
async def get_job_stations(
    backend: NamedDependency[Backend],
    actor: NamedDependency[Actor],
    job_id: FromPath[UUID],
    name: Annotated[str | None, QueryParameter(description="Only the member of this name.")] = None,
    format: FrameFormat = "csv",
    bom: Bom = False,
) -> Response[bytes]:
    """They are calculated from the stored inputs, so they need the job's own models and rules."""
    stations = partial(member_rows.stations, backend, await _finished(backend, actor, job_id), name)
    return await frames_from_a_child(backend, stations, f"stations-{job_id}", format, bom=bom)


@get(
    "/jobs/{job_id:uuid}/schedule",
    operation_id="getJobSchedule",
    summary="Download a member batch's schedule, with any stirrups that it designed",
    responses=errors(401, 404, 409, 422, 503),
    operation_class=answers_with("text/csv", PARQUET),
)
async def get_job_schedule(
    backend: NamedDependency[Backend],
    actor: NamedDependency[Actor],
    job_id: FromPath[UUID],
    format: FrameFormat = "csv",
    bom: Bom = False,
) -> Response[bytes]:
    """In Shearbook's own columns. It can be submitted with the same forces."""
    schedule = partial(member_rows.schedule, backend, await _finished(backend, actor, job_id))
    return await frames_from_a_child(backend, schedule, f"schedule-{job_id}", format, bom=bom)


router = Router(
    "/",
    route_handlers=[create_member_batch, list_jobs_route(MEMBER_BATCH), get_job_stations, get_job_schedule],
    tags=["Members"],
)
