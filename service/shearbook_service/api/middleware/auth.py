"""Every route under /v1 needs a key. It is checked before the body is read."""

from dataclasses import replace
from typing import Annotated, Any

from litestar.connection import ASGIConnection
from litestar.exceptions import NotAuthorizedException, PermissionDeniedException
from litestar.middleware import AbstractAuthenticationMiddleware, AuthenticationResult
from litestar.params import HeaderParameter, QueryParameter
from litestar.types import Scope

from shearbook_service.api.conventions.paging import NO_NUL
from shearbook_service.api.middleware.idempotency import HEADER, PATTERN, STORES_NOTHING
from shearbook_service.api.sharing.turns import organisation
from shearbook_store.access.actor import Actor, Role

# The pages put their Actor under this name in the scope of a call in process. No request from outside can.
SIGNED_IN = "shearbook.signed_in"


class KeyAuthentication(AbstractAuthenticationMiddleware):
    async def authenticate_request(
        self, connection: ASGIConnection[Any, Any, Any, Any]
    ) -> AuthenticationResult:
        actor: Any = connection.scope.get(SIGNED_IN) or await _key_holder(connection)
        connection.app.state.backend.rates.spend(actor.organisation_id)
        organisation.set(actor.organisation_id)
        role = connection.route_handler.opt.get(
            "role", "viewer" if connection.scope.get("method") == "GET" else "engineer"
        )
        if not actor.holds(role):
            raise PermissionDeniedException(
                f"This needs the role {role} or a higher one, and the key's is {actor.role}."
            )
        if role == "admin":
            actor.refuse_if_limited("manage the organisation or see its keys")
        return AuthenticationResult(user=actor, auth=None)


async def _key_holder(connection: ASGIConnection[Any, Any, Any, Any]) -> Actor:
    scheme, _, secret = connection.headers.get("Authorization", "").partition(" ")
    if scheme.lower() != "bearer" or not secret.strip():
        raise _refusal("Send an API key in the header Authorization: Bearer KEY.")
    actor: Actor | None = await connection.app.state.backend.authenticate(secret.strip())
    if actor is None:
        raise _refusal("The API key is unknown, revoked or expired.")
    return actor


def provide_actor(scope: Scope) -> Actor:
    actor: Actor = scope["user"]
    return actor


def provide_author(
    scope: Scope,
    reason: Annotated[
        str | None,
        QueryParameter(max_length=2000, pattern=NO_NUL, description="Why; it is stored with the change."),
    ] = None,
    idempotency_key: Annotated[
        str | None,
        HeaderParameter(
            name=HEADER, pattern=PATTERN, description="A retry with the same one gets the first answer."
        ),
    ] = None,
) -> Actor:
    """The middleware acts on the header, which is here for the OpenAPI document."""
    return replace(provide_actor(scope), reason=reason or None)


def needs(role: Role) -> dict[str, Role]:
    """A route's `opt`. Without it, reading needs a viewer and anything else an engineer."""
    return {"role": role}


def only_calculates() -> dict[str, object]:
    """The `opt` of a POST that stores nothing, not even its answer to an Idempotency-Key."""
    return {**needs("viewer"), STORES_NOTHING: True}


def _refusal(detail: str) -> NotAuthorizedException:
    return NotAuthorizedException(detail, headers={"WWW-Authenticate": "Bearer"})
