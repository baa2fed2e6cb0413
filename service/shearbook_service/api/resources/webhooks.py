"""Webhooks, and the log of their deliveries."""

import json
from datetime import datetime
from typing import Annotated, Any, get_args
from uuid import UUID

from litestar import Response, Router, delete, get, post
from litestar.di import NamedDependency
from litestar.params import FromPath, JSONBody, QueryParameter
from pydantic import BaseModel, Field

from shearbook_service.api.backend import Backend
from shearbook_service.api.conventions.openapi import errors
from shearbook_service.api.conventions.paging import Page, Paging
from shearbook_service.api.conventions.revisions import BY_SERIAL, RequestBody
from shearbook_service.api.middleware.auth import needs
from shearbook_store.access.actor import Actor
from shearbook_store.webhooks import deliveries, subscriptions, targets
from shearbook_store.webhooks.messages import EventType


class WebhookRequest(RequestBody):
    url: str = Field(max_length=2000, description="On a host that the operator has listed.")
    events: list[EventType] | None = Field(
        default=None, min_length=1, max_length=100, description="Left out, all of them."
    )


class Webhook(BaseModel):
    id: UUID
    url: str
    events: list[EventType]
    state: subscriptions.State = Field(description="It has ended once its key is revoked or expired.")
    paused_because: deliveries.Pause | None = Field(
        description="The receiver answered 410, or the database was restored from a backup."
    )
    key_id: UUID = Field(description="The key that made it.")
    user: str
    project_ids: list[UUID] | None = Field(description="Its key's. Null if it hears of every project.")
    created_at: datetime


class NewWebhook(Webhook):
    secret: str = Field(description="For checking signatures. It is shown this once.")


class DeliveryAttempt(BaseModel):
    at: datetime = Field(description="When it ended.")
    status: int | None = Field(description="The receiver's; null if it gave none.")
    error: str | None


class Delivery(BaseModel):
    id: str = Field(description="The header `webhook-id` of every attempt.")
    type: str
    state: deliveries.State
    payload: dict[str, Any]
    attempts: list[DeliveryAttempt]
    next_attempt_at: datetime | None = Field(description="The earliest. Null if none is planned.")
    created_at: datetime


def _show(webhook: subscriptions.Webhook) -> Webhook:
    return Webhook.model_validate(vars(webhook))


def _show_delivery(one: deliveries.Delivery, *, is_active: bool = True) -> Delivery:
    planned = one.due_at if one.state == "pending" and is_active else None
    return Delivery.model_validate({**vars(one), "payload": json.loads(one.body), "next_attempt_at": planned})


@post("/", operation_id="createWebhook", summary="Create a webhook", responses=errors(401, 413, 422, 503))
async def create_webhook(
    backend: NamedDependency[Backend], author: NamedDependency[Actor], data: JSONBody[WebhookRequest]
) -> Response[NewWebhook]:
    """From now on, it hears of the projects that this key reaches, for as long as the key is valid."""
    target, secret = targets.allowed(data.url, backend.config.webhook_hosts), subscriptions.new_secret()
    events = data.events or get_args(EventType)
    webhook = await backend.run(subscriptions.create, author, data.url, target, events, secret)
    headers = {"Location": f"/v1/webhooks/{webhook.id}", "Cache-Control": "no-store"}
    return Response(NewWebhook(**dict(_show(webhook)), secret=secret), headers=headers)


@get("/", operation_id="listWebhooks", summary="List the webhooks", responses=errors(401, 422, 503))
async def list_webhooks(
    backend: NamedDependency[Backend],
    actor: NamedDependency[Actor],
    paging: NamedDependency[Paging],
    only: Annotated[subscriptions.State | None, QueryParameter(name="state")] = None,
) -> Page[Webhook]:
    """This key's. An admin whose key reaches every project sees all of the organisation's."""
    found = await backend.run(subscriptions.listed, actor, only, after=paging.after, limit=paging.limit)
    return paging.page(found, _show, BY_SERIAL)


@get(
    "/{webhook_id:uuid}",
    operation_id="getWebhook",
    summary="Read a webhook, without its secret",
    responses=errors(401, 404, 503),
)
async def get_webhook(
    backend: NamedDependency[Backend], actor: NamedDependency[Actor], webhook_id: FromPath[UUID]
) -> Webhook:
    return _show(await backend.run(subscriptions.get, actor, webhook_id))


@delete(
    "/{webhook_id:uuid}",
    operation_id="deleteWebhook",
    summary="Delete a webhook, with its deliveries",
    status_code=200,
    responses=errors(401, 404, 422, 503),
)
async def delete_webhook(
    backend: NamedDependency[Backend], author: NamedDependency[Actor], webhook_id: FromPath[UUID]
) -> Webhook:
    """The answer is the webhook as it was."""
    return _show(await backend.run(subscriptions.remove, author, webhook_id))


@post(
    "/{webhook_id:uuid}/test",
    operation_id="testWebhook",
    summary="Send a test event",
    status_code=202,
    responses=errors(401, 404, 409, 422, 503),
)
async def try_webhook(
    backend: NamedDependency[Backend], author: NamedDependency[Actor], webhook_id: FromPath[UUID]
) -> Response[Delivery]:
    """A worker sends it as it sends any other. The deliveries show what came of it."""
    delivery = await backend.run(subscriptions.send_test, author, webhook_id)
    return Response(_show_delivery(delivery), headers={"Location": f"/v1/webhooks/{webhook_id}/deliveries"})


@post(
    "/{webhook_id:uuid}/resume",
    operation_id="resumeWebhook",
    summary="End a pause, and try every undelivered message now",
    status_code=200,
    responses=errors(401, 404, 409, 422, 503),
)
async def resume_webhook(
    backend: NamedDependency[Backend], author: NamedDependency[Actor], webhook_id: FromPath[UUID]
) -> Webhook:
    return _show(await backend.run(subscriptions.resume, author, webhook_id))


@get(
    "/{webhook_id:uuid}/deliveries",
    operation_id="listWebhookDeliveries",
    summary="List a webhook's messages of the last 30 days, with their attempts",
    responses=errors(401, 404, 422, 503),
)
async def list_deliveries(
    backend: NamedDependency[Backend],
    actor: NamedDependency[Actor],
    paging: NamedDependency[Paging],
    webhook_id: FromPath[UUID],
    only: Annotated[deliveries.State | None, QueryParameter(name="state")] = None,
) -> Page[Delivery]:
    is_active = (await backend.run(subscriptions.get, actor, webhook_id)).state == "active"
    found = await backend.run(deliveries.listed, webhook_id, only, after=paging.after, limit=paging.limit)
    return paging.page(found, lambda one: _show_delivery(one, is_active=is_active), BY_SERIAL)


router = Router(
    "/webhooks",
    route_handlers=[
        create_webhook,
        list_webhooks,
        get_webhook,
        delete_webhook,
        try_webhook,
        resume_webhook,
        list_deliveries,
    ],
    tags=["Webhooks"],
    opt=needs("engineer"),
)
