"""Puts the resources together into the app."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress
from typing import Any

from litestar import Litestar, Request, Router
from litestar.datastructures import State
from litestar.di import Provide
from litestar.plugins import InitPlugin
from litestar.plugins.pydantic import PydanticPlugin
from litestar.types import ASGIApp, Receive, Scope, Send
from litestar.utils.scope.state import ScopeState

from shearbook.files.strict_json import parse_json
from shearbook_service.api.backend import Backend
from shearbook_service.api.conventions import openapi, problems
from shearbook_service.api.conventions.addresses import prefix_locations
from shearbook_service.api.conventions.paging import provide_listing, provide_paging
from shearbook_service.api.middleware.auth import KeyAuthentication, provide_actor, provide_author
from shearbook_service.api.middleware.idempotency import idempotent
from shearbook_service.api.middleware.queries import refuse_unknown_parameters
from shearbook_service.api.reconciler import reconcile_for_ever
from shearbook_service.api.resources import (
    approvals,
    audit,
    batches,
    beams,
    bulk_approvals,
    calibrations,
    checks,
    designs,
    health,
    history,
    imports,
    job_results,
    jobs,
    keys,
    laboratory,
    mappings,
    member_batches,
    member_checks,
    member_designs,
    members,
    mixes,
    optimisations,
    projects,
    proof,
    ranking,
    replays,
    reports,
    results,
    review,
    standing,
    studies,
    uploads,
    validations,
    webhooks,
)
from shearbook_service.api.sealer import seal_for_ever
from shearbook_service.api.sharing.threads import OwnThreads

JSON_BODY_BYTES = 1_000_000


class StrictJsonRequest(Request[Any, Any, Any]):
    async def json(self) -> Any:
        return parse_json(await self.body())


def answer_when_cut_off(app: ASGIApp) -> ASGIApp:
    """A request that outlasts a stop is cancelled, and uvicorn would answer it with a bare 500."""

    async def guarded(scope: Scope, receive: Receive, send: Send) -> None:
        try:
            await app(scope, receive, send)
        except asyncio.CancelledError:
            if not ScopeState.from_scope(scope).response_started:
                answer = problems.unavailable("The service is stopping. Try again.")
                await answer.to_asgi_response(None, Request(scope))(scope, receive, send)

    return guarded


def create_app(backend: Backend, *additions: InitPlugin) -> Litestar:
    @asynccontextmanager
    async def lifespan(_: Litestar) -> AsyncIterator[None]:
        asyncio.get_running_loop().set_default_executor(OwnThreads())
        chores = [asyncio.create_task(chore(backend)) for chore in (reconcile_for_ever, seal_for_ever)]
        yield
        for chore in chores:
            chore.cancel()
            with suppress(asyncio.CancelledError):
                await chore
        await backend.close()

    tables = Router(
        "/",
        route_handlers=[
            batches.router,
            validations.router,
            member_batches.router,
            imports.router,
            uploads.router,
        ],
        request_max_body_size=backend.config.max_upload_mb * 1_000_000,
    )
    v1 = Router(
        "/v1",
        route_handlers=[
            checks.router,
            studies.router,
            projects.router,
            beams.router,
            members.router,
            member_checks.router,
            member_designs.router,
            results.router,
            standing.router,
            ranking.router,
            imports.calculations_router,
            mixes.router,
            laboratory.router,
            tables,
            designs.router,
            optimisations.router,
            calibrations.router,
            mappings.router,
            jobs.router,
            job_results.router,
            approvals.router,
            bulk_approvals.router,
            review.router,
            history.router,
            replays.router,
            reports.router,
            audit.router,
            proof.router,
            keys.router,
            webhooks.router,
        ],
        middleware=[answer_when_cut_off, prefix_locations, KeyAuthentication, idempotent],
        guards=[refuse_unknown_parameters],
        security=[{openapi.SECURITY_SCHEME: []}],
        dependencies={
            "actor": Provide(provide_actor, sync_to_thread=False),
            "author": Provide(provide_author, sync_to_thread=False),
            "listing": Provide(provide_listing, sync_to_thread=False),
            "paging": Provide(provide_paging, sync_to_thread=False),
        },
    )
    return Litestar(
        [health.router, v1, openapi.router],
        dependencies={"backend": Provide(lambda: backend, sync_to_thread=False)},
        state=State({"backend": backend}, deep_copy=False),
        lifespan=[lifespan],
        exception_handlers=problems.HANDLERS,
        openapi_config=openapi.openapi_config(),
        plugins=[PydanticPlugin(validate_strict=True), *additions],
        request_class=StrictJsonRequest,
        request_max_body_size=JSON_BODY_BYTES,
        logging_config=None,
    )
