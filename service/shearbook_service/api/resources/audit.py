"""A project's audit chain."""

from operator import itemgetter
from typing import Annotated, Any
from uuid import UUID

from litestar import Router, get
from litestar.di import NamedDependency
from litestar.params import FromPath, QueryParameter
from pydantic import BaseModel, Field

from shearbook_service.api.backend import Backend
from shearbook_service.api.conventions.openapi import errors
from shearbook_service.api.conventions.paging import NO_NUL, Page, Paging, required_time
from shearbook_store.access import audit
from shearbook_store.access.actor import Actor
from shearbook_store.records import activity, records

Action = Annotated[
    str | None, QueryParameter(pattern=NO_NUL, description="Only events such as `beam.revised`.")
]


class AuditEvent(BaseModel):
    chain_id: UUID
    sequence: int
    at: str = Field(description="ISO 8601, exactly as it was hashed.")
    action: str
    subject_id: UUID
    details: dict[str, Any]
    author: str | None = Field(description="Null for an event of a worker.")
    author_id: UUID | None
    key_id: UUID | None
    reason: str | None
    previous_sha256: str | None
    sha256: str = Field(description="Of the other fields, as UTF-8 JSON with sorted keys and no spaces.")


@get(
    "/projects/{project_id:uuid}/audit",
    operation_id="listAuditEvents",
    summary="List a project's audit events",
    responses=errors(401, 404, 422, 503),
)
async def list_audit_events(
    backend: NamedDependency[Backend],
    actor: NamedDependency[Actor],
    paging: NamedDependency[Paging],
    project_id: FromPath[UUID],
    action: Action = None,
) -> Page[AuditEvent]:
    """To stay in step, poll with the last `sequence` that you have as the `cursor`. No event is missed."""
    project = await backend.run(records.get, actor, "project", project_id)
    found = await backend.run(audit.events, project.id, action, after=paging.after, limit=paging.limit)
    return paging.page(found, AuditEvent.model_validate, itemgetter("sequence"))


class Activity(BaseModel):
    event: AuditEvent
    about: list[activity.Subject] = Field(
        description="The event's record, then each that it lies under, short of the project: an approval, "
        "its result, and that result's member. No hash covers these names: they are today's."
    )


def _words(description: str, name: str | None = None) -> Any:
    return QueryParameter(name=name, pattern=NO_NUL, description=description)


@get(
    "/projects/{project_id:uuid}/activity",
    operation_id="listActivity",
    summary="List a project's audit events for a reader, the newest first",
    responses=errors(401, 404, 422, 503),
)
async def list_activity(
    backend: NamedDependency[Backend],
    actor: NamedDependency[Actor],
    paging: NamedDependency[Paging],
    project_id: FromPath[UUID],
    kind: Annotated[str | None, _words("Only actions that begin so, such as `member`.")] = None,
    by: Annotated[str | None, _words("Only this user's.", "author")] = None,
    name: Annotated[str | None, _words("Only those of the beams, members and mixes of this name.")] = None,
    since: Annotated[
        str | None, _words("Only from this time on. ISO 8601; UTC unless it has a zone.")
    ] = None,
    before: Annotated[str | None, _words("Only before this time.")] = None,
) -> Page[Activity]:
    project = await backend.run(records.get, actor, "project", project_id)
    start = None if since is None else required_time(since, "since")
    end = None if before is None else required_time(before, "before")
    only = activity.Filter(kind, by, name, start, end)
    found = await backend.run(activity.latest, actor, project, only, below=paging.after, limit=paging.limit)
    return paging.page(found, Activity.model_validate, lambda one: one["event"]["sequence"])


router = Router("/", route_handlers=[list_audit_events, list_activity], tags=["Audit"])
