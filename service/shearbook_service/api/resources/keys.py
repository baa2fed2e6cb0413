"""An organisation's API keys. Only an admin whose key reaches every project sees them."""

from datetime import UTC, datetime
from operator import itemgetter
from typing import Annotated
from uuid import UUID

from litestar import Response, Router, delete, get, post
from litestar.di import NamedDependency
from litestar.params import FromPath, JSONBody, QueryParameter
from pydantic import AwareDatetime, BaseModel, Field, field_validator

from shearbook.beam.fields import TEXT_LENGTH
from shearbook_service.api.backend import Backend
from shearbook_service.api.conventions.openapi import errors
from shearbook_service.api.conventions.paging import NO_NUL, Page, Paging, read_time
from shearbook_service.api.conventions.revisions import AN_ID, BY_SERIAL, NOT_BLANK, RequestBody
from shearbook_service.api.middleware.auth import needs
from shearbook_service.api.resources.audit import Action, AuditEvent
from shearbook_store.access import audit, keys
from shearbook_store.access.actor import Actor, Role


class KeyRequest(RequestBody):
    user: str = Field(
        max_length=TEXT_LENGTH, pattern=NOT_BLANK, description="A person or a system, created if it is new."
    )
    role: Role
    expires_at: AwareDatetime | None = None
    project_ids: list[Annotated[str, Field(pattern=AN_ID)]] | None = Field(
        default=None,
        min_length=1,
        max_length=1000,
        description="The only projects that the key reaches. Left out or null, it reaches them all.",
    )

    @field_validator("user")
    @classmethod
    def _refuse_unprintable(cls, user: str) -> str:
        if not user.isprintable():
            raise ValueError("must hold only printable characters")
        return user

    @field_validator("expires_at", mode="before")
    @classmethod
    def _read_time(cls, given: object) -> datetime | None:
        time = None if given is None else read_time(given)
        if given is not None and not (time and time > datetime.now(UTC)):
            raise ValueError("must be a future time in ISO 8601, such as 2040-01-31T00:00:00Z")
        return time


class Key(BaseModel):
    id: UUID
    user: str
    user_id: UUID
    role: Role
    project_ids: list[UUID] | None = Field(default=None, description="Null if it reaches every project.")
    created_at: datetime
    expires_at: datetime | None
    revoked_at: datetime | None


class IssuedKey(Key):
    key: str = Field(description="The secret. It is shown this once, and only its hash is stored.")


def _show(key: keys.KeyInfo) -> Key:
    return Key.model_validate(vars(key))


@post("/", operation_id="issueKey", summary="Issue a key", responses=errors(401, 413, 422, 503))
async def issue_key(
    backend: NamedDependency[Backend], author: NamedDependency[Actor], data: JSONBody[KeyRequest]
) -> Response[IssuedKey]:
    secret = keys.new_secret()
    key = await backend.run(
        keys.register,
        secret,
        author.organisation_id,
        data.user,
        data.role,
        expires_at=data.expires_at,
        project_ids=None if data.project_ids is None else [UUID(one) for one in data.project_ids],
        actor=author,
    )
    headers = {"Location": f"/v1/keys/{key.id}", "Cache-Control": "no-store"}
    return Response(IssuedKey(**dict(_show(key)), key=secret), headers=headers)


@get("/", operation_id="listKeys", summary="List the keys", responses=errors(401, 422, 503))
async def list_keys(
    backend: NamedDependency[Backend],
    actor: NamedDependency[Actor],
    paging: NamedDependency[Paging],
    user: Annotated[str | None, QueryParameter(pattern=NO_NUL, description="Only this user's.")] = None,
) -> Page[Key]:
    found = await backend.run(keys.of_organisation, actor, user, after=paging.after, limit=paging.limit)
    return paging.page(found, _show, BY_SERIAL)


@get(
    "/audit",
    operation_id="listKeyEvents",
    summary="List the audit events of keys and webhooks",
    responses=errors(401, 422, 503),
)
async def list_key_events(
    backend: NamedDependency[Backend],
    actor: NamedDependency[Actor],
    paging: NamedDependency[Paging],
    action: Action = None,
) -> Page[AuditEvent]:
    found = await backend.run(
        audit.events, actor.organisation_id, action, after=paging.after, limit=paging.limit
    )
    return paging.page(found, AuditEvent.model_validate, itemgetter("sequence"))


@get(
    "/{key_id:uuid}",
    operation_id="getKey",
    summary="Read a key, without its secret",
    responses=errors(401, 404, 503),
)
async def get_key(
    backend: NamedDependency[Backend], actor: NamedDependency[Actor], key_id: FromPath[UUID]
) -> Key:
    return _show(await backend.run(keys.get, actor, key_id))


@delete(
    "/{key_id:uuid}",
    operation_id="revokeKey",
    summary="Revoke a key",
    status_code=200,
    responses=errors(401, 404, 422, 503),
)
async def revoke_key(
    backend: NamedDependency[Backend], author: NamedDependency[Actor], key_id: FromPath[UUID]
) -> Key:
    """At once and for good. The key stays in the list."""
    return _show(await backend.run(keys.revoke, author, key_id))


router = Router(
    "/keys",
    route_handlers=[issue_key, list_keys, list_key_events, get_key, revoke_key],
    tags=["Keys"],
    opt=needs("admin"),
)
