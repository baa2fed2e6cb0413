"""Jobs and their progress."""

import asyncio
from datetime import datetime
from typing import Annotated, Any, Literal
from uuid import UUID

from litestar import Response, Router, get, post
from litestar.di import NamedDependency
from litestar.handlers import HTTPRouteHandler
from litestar.params import FromPath, QueryParameter
from pydantic import Field

from shearbook import Notice, Settings
from shearbook.design.zones import ZoneLimits
from shearbook_service.api.backend import Backend
from shearbook_service.api.conventions.openapi import errors
from shearbook_service.api.conventions.paging import Listing, Page
from shearbook_service.api.conventions.problems import AnyRequest
from shearbook_service.api.conventions.revisions import BY_SERIAL, Stored, capitalised, plural, stored_fields
from shearbook_store.access.actor import Actor
from shearbook_store.jobs import catalogue, jobs
from shearbook_store.jobs.catalogue import JobKind
from shearbook_store.records import approvals, records
from shearbook_store.records.attachments import ForcesFile
from shearbook_store.records.results import Change, ModelVersion

StateFilter = Annotated[
    jobs.State | None, QueryParameter(name="state", description="Only jobs in this state.")
]
KindName: Any = Literal[*catalogue.kinds()]


class Job(Stored):
    kind: KindName
    project_id: UUID
    state: jobs.State
    rows_total: int = Field(
        description="A table's rows, a schedule's members, or an optimisation's candidates."
    )
    rows_done: int = Field(description="Includes the invalid rows.")
    rows_invalid: int
    error: str | None = Field(description="Why the job failed.")
    warnings: list[Notice] = Field(
        description="About the file as a whole, such as columns that are not used."
    )
    finished_at: datetime | None
    models: list[ModelVersion]
    settings: Settings
    project_revision: int
    mix_id: UUID | None = Field(description="The mix that fills in a table's rows.")
    mix_revision: int | None
    out_of_date: bool = Field(description="As things stand now. Submit the job again to follow the change.")
    changed: list[Change] = Field(description="Why it is out of date.")
    approval: approvals.Decision | None = Field(description="The latest decision on it.")
    package_version: str
    filename: str | None = None
    file_sha256: str | None = None
    forces_file: ForcesFile | None = Field(default=None, description="A member batch's part `forces`.")
    force_rows: int | None = Field(default=None, description="Those that a member batch's members have.")
    counts: dict[str, int] | None = Field(default=None, description="An import's, as in its results.")
    limits: ZoneLimits | None = Field(default=None, description="Of a member batch that designs stirrups.")


async def show_job(backend: Backend, job: jobs.Job) -> Job:
    content, changed = job.record.content, await backend.run(jobs.changes, job.record)
    supply = content.get("supply") or {}
    return Job.model_validate(
        {
            **content,
            **vars(job),
            **stored_fields(job.record),
            "kind": job.record.kind,
            "project_id": job.record.project_id,
            "mix_id": supply.get("mix_id"),
            "mix_revision": supply.get("mix_revision"),
            "out_of_date": bool(changed),
            "changed": changed,
            "approval": (await backend.run(approvals.standing, [job.record]))[job.record.id],
        }
    )


async def accepted(backend: Backend, job: jobs.Job) -> Response[Job]:
    await backend.wake([job.record.id] * min(job.chunks, backend.config.job_parallelism))
    return Response(await show_job(backend, job), headers={"Location": f"/v1/jobs/{job.record.id}"})


def list_jobs_route(kind: JobKind) -> HTTPRouteHandler:
    @get(
        f"/projects/{{project_id:uuid}}/{plural(kind.name)}",
        operation_id=f"list{capitalised(plural(kind.name))}",
        summary=f"List a project's {plural(kind.name).replace('-', ' ')}",
        responses=errors(401, 404, 422, 503),
    )
    async def list_jobs(
        backend: NamedDependency[Backend],
        actor: NamedDependency[Actor],
        listing: NamedDependency[Listing],
        project_id: FromPath[UUID],
        job_state: StateFilter = None,
    ) -> Page[Job]:
        project = await backend.run(records.get, actor, "project", project_id)
        wanted = [jobs.in_state(job_state)] if job_state else []
        found = await listing.children(backend, actor, kind.name, project, *wanted)
        shown = {
            job.record.id: await show_job(backend, job) for job in await backend.run(jobs.of_records, found)
        }
        return listing.page(found, lambda record: shown[record.id], BY_SERIAL)

    return list_jobs


@get("/", operation_id="getJob", summary="Read a job, or wait for it", responses=errors(401, 404, 422, 503))
async def get_job(
    request: AnyRequest,
    backend: NamedDependency[Backend],
    actor: NamedDependency[Actor],
    job_id: FromPath[UUID],
    wait: Annotated[
        float, QueryParameter(ge=0, le=3600, description="Seconds to wait for the job to end.")
    ] = 0,
) -> Job:
    job = await backend.run(jobs.get, actor, job_id)
    if wait and not job.finished_at:
        gone = asyncio.create_task(_disconnection(request))
        try:
            with backend.job_watch.end_of(job_id) as end:
                await asyncio.wait([end, gone], timeout=wait, return_when=asyncio.FIRST_COMPLETED)
                if end.done():
                    end.result()
        finally:
            gone.cancel()
        job = await backend.run(jobs.get, actor, job_id)
    return await show_job(backend, job)


async def _disconnection(request: AnyRequest) -> None:
    while (await request.receive())["type"] != "http.disconnect":
        pass


@post(
    "/cancel",
    operation_id="cancelJob",
    summary="Cancel a job",
    status_code=200,
    responses=errors(401, 404, 409, 503),
)
async def cancel_job(
    backend: NamedDependency[Backend], author: NamedDependency[Actor], job_id: FromPath[UUID]
) -> Job:
    return await show_job(backend, await backend.run(jobs.cancel, author, job_id))


router = Router("/jobs/{job_id:uuid}", route_handlers=[get_job, cancel_job], tags=["Jobs"])
