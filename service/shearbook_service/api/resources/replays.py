"""Replays of stored results and jobs."""

from uuid import UUID

from litestar import Response, Router, post
from litestar.di import NamedDependency
from litestar.params import FromPath

from shearbook_service.api.backend import Backend
from shearbook_service.api.conventions.openapi import errors
from shearbook_service.api.files import heavy
from shearbook_service.api.limits import has_room_for_a_job
from shearbook_service.api.middleware.auth import only_calculates
from shearbook_service.api.resources.jobs import Job, accepted
from shearbook_store.access.actor import Actor
from shearbook_store.jobs.kinds import job_replays
from shearbook_store.records import records, replays, results
from shearbook_store.records.revision import Revision


@post(
    "/results/{result_id:uuid}/replay",
    operation_id="replayResult",
    summary="Calculate a result again from its pinned inputs",
    status_code=200,
    responses=errors(401, 404, 503),
    opt=only_calculates(),
)
async def replay_result(
    backend: NamedDependency[Backend], actor: NamedDependency[Actor], result_id: FromPath[UUID]
) -> replays.Replay:
    """Nothing is stored."""
    record = await backend.run(records.get, actor, "result", result_id)
    then = await backend.run(results.pinned_inputs, actor, record)
    return await heavy.runner(backend, then)(_replay, backend, record, then)


def _replay(backend: Backend, record: Revision, then: results.Inputs) -> replays.Replay:
    return replays.replay_result(backend.blocking_sessions, record, then)


@post(
    "/jobs/{job_id:uuid}/replay",
    operation_id="replayJob",
    summary="Calculate a batch, an optimisation or a validation again",
    status_code=202,
    guards=[has_room_for_a_job],
    responses=errors(401, 404, 409, 422, 503),
)
async def replay_job(
    backend: NamedDependency[Backend], author: NamedDependency[Actor], job_id: FromPath[UUID]
) -> Response[Job]:
    """A job of its own, whose results are the comparison."""
    return await accepted(backend, await backend.run(job_replays.submit, author, job_id))


router = Router("/", route_handlers=[replay_result, replay_job], tags=["History"])
