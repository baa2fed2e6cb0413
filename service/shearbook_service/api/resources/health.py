"""Whether this process runs, whether it can do its work, and its metrics."""

from contextlib import suppress
from typing import Literal, get_args

from litestar import Response, Router, get, head
from litestar.di import NamedDependency
from prometheus_client import CollectorRegistry, Counter, Gauge, generate_latest
from pydantic import BaseModel
from sqlalchemy.exc import SQLAlchemyError

from shearbook_service.api.backend import Backend
from shearbook_service.api.conventions.openapi import errors
from shearbook_service.api.conventions.problems import unavailable
from shearbook_service.api.middleware.observing import REGISTRY
from shearbook_store.jobs import jobs


class Health(BaseModel):
    status: Literal["ok"] = "ok"


@get("/health/live", operation_id="live", summary="Check that the API runs")
async def live() -> Health:
    return Health()


@get(
    "/health/ready",
    operation_id="ready",
    summary="Check that work can be stored and queued",
    responses=errors(503),
)
async def ready(backend: NamedDependency[Backend]) -> Response[Health]:
    fault = await backend.fault()
    return unavailable(fault) if fault else Response(Health())


# Load balancers often ask by HEAD.
@head("/health/live", include_in_schema=False)
async def live_by_head() -> None:
    return None


@head("/health/ready", include_in_schema=False)
async def ready_by_head(backend: NamedDependency[Backend]) -> Response[None]:
    return Response(None, status_code=503 if await backend.fault() else 200)


@get("/metrics", operation_id="metrics", summary="Read the metrics, for Prometheus", media_type="text/plain")
async def metrics(backend: NamedDependency[Backend]) -> str:
    """The requests are this process's. The jobs and the queue are the whole deployment's."""
    now, census, waiting = CollectorRegistry(), None, await backend.queue_length()
    with suppress(SQLAlchemyError):
        census = await backend.run(jobs.census)
    up = Gauge("shearbook_server_up", "Whether a server answers.", ["server"], registry=now)
    up.labels("postgres").set(census is not None)
    up.labels("redis").set(waiting is not None)
    if waiting is not None:
        Gauge("shearbook_queue_depth", "Messages that wait for a worker.", registry=now).set(waiting)
    if census:
        states = Gauge("shearbook_jobs", "Jobs by state.", ["state"], registry=now)
        for state in get_args(jobs.State):
            states.labels(state).set(census.counts.get(state, 0))
        Gauge("shearbook_oldest_job_age_seconds", "Of those unfinished.", registry=now).set(
            census.oldest_seconds
        )
        Counter("shearbook_job_failures", "Jobs that have failed.", registry=now).inc(
            census.counts.get("failed", 0)
        )
    return (generate_latest(REGISTRY) + generate_latest(now)).decode()


router = Router("/", route_handlers=[live, ready, live_by_head, ready_by_head, metrics], tags=["Operations"])
