"""The webhooks themselves. Each belongs to the key that made it, and hears only what that key may read."""

import base64
import secrets
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Literal
from uuid import UUID, uuid4

from sqlalchemy import ColumnElement, case, delete, func, insert, select, update
from sqlalchemy.orm import Session

from shearbook import InputError
from shearbook_store.access import audit, keys
from shearbook_store.access.actor import Actor
from shearbook_store.database.tables import api_keys, users, webhooks
from shearbook_store.errors import NotFoundError, WebhookStateError
from shearbook_store.webhooks import cursors, deliveries
from shearbook_store.webhooks.messages import EventType, Message
from shearbook_store.webhooks.targets import Target

State = Literal["active", "paused", "ended"]
MOST_FOR_A_KEY = 10
STATE = case((~keys.IS_LIVE, "ended"), (webhooks.c.paused_because.is_not(None), "paused"), else_="active")


@dataclass(frozen=True)
class Webhook:
    """Without its secret, which only a delivery reads."""

    id: UUID
    serial: int
    url: str
    events: list[EventType]
    state: State
    paused_because: deliveries.Pause | None
    key_id: UUID
    user: str
    project_ids: list[UUID] | None
    created_at: datetime


def new_secret() -> str:
    return f"whsec_{base64.b64encode(secrets.token_bytes(32)).decode()}"


def create(
    session: Session, actor: Actor, url: str, target: Target, events: Sequence[EventType], secret: str
) -> Webhook:
    audit.lock(session, actor.organisation_id)
    if len(_find(session, webhooks.c.key_id == actor.key_id)) >= MOST_FOR_A_KEY:
        message = f"A key may have {MOST_FOR_A_KEY} webhooks. Delete one first."
        raise InputError(message, code="too_many_webhooks")
    cursors.start_watching(session, actor.organisation_id)
    row = {"id": (webhook_id := uuid4()), "key_id": actor.key_id, "url": url, "secret": secret}
    # Only the host, because many receivers put a token in their path.
    details = {"host": target.authority, "events": (wanted := list(dict.fromkeys(events)))}
    now = audit.append(session, actor.organisation_id, "webhook.created", webhook_id, details, actor)
    session.execute(insert(webhooks).values(**row, events=wanted, created_at=now, busy_until=now))
    return get(session, actor, webhook_id)


def get(session: Session, actor: Actor, webhook_id: UUID) -> Webhook:
    if found := _find(session, _visible(actor), webhooks.c.id == webhook_id):
        return found[0]
    raise NotFoundError(f"There is no webhook {webhook_id}.")


def listed(session: Session, actor: Actor, state: State | None, *, after: int, limit: int) -> list[Webhook]:
    in_state = [] if state is None else [STATE.in_([state])]
    return _find(session, _visible(actor), webhooks.c.serial > after, *in_state, limit=limit)


def remove(session: Session, actor: Actor, webhook_id: UUID) -> Webhook:
    """With its secret and its deliveries. The organisation's chain keeps that it existed."""
    webhook, _ = _record(session, actor, webhook_id, "webhook.deleted")
    session.execute(delete(webhooks).filter_by(id=webhook_id))
    return webhook


def send_test(session: Session, actor: Actor, webhook_id: UUID) -> deliveries.Delivery:
    webhook, now = _record(session, actor, webhook_id, "webhook.tested")
    if webhook.state != "active":
        raise WebhookStateError(f"The webhook's state is {webhook.state}, so it is sent nothing.")
    message = Message("webhook.test", audit.timestamp(now), {"webhook_id": str(webhook_id)})
    deliveries.add(session, [(webhook_id, message)])
    return deliveries.get(session, webhook_id, message.id_for(webhook_id))


def resume(session: Session, actor: Actor, webhook_id: UUID) -> Webhook:
    if _record(session, actor, webhook_id, "webhook.resumed")[0].state == "ended":
        raise WebhookStateError("The webhook's key is revoked or expired. Make a new one with another key.")
    session.execute(update(webhooks).filter_by(id=webhook_id).values(paused_because=None))
    deliveries.retry_now(session, webhook_id)
    return get(session, actor, webhook_id)


def pause_restored(session: Session) -> None:
    """A restored database may be a copy on trial, which must not speak to the real one's receivers."""
    active = update(webhooks).where(webhooks.c.paused_because.is_(None))
    session.execute(active.values(paused_because="restored", busy_until=func.now()))


def paused(session: Session) -> list[Webhook]:
    """Of every organisation, for the operator."""
    return _find(session, STATE == "paused")


def _record(session: Session, actor: Actor, webhook_id: UUID, action: str) -> tuple[Webhook, datetime]:
    audit.lock(session, actor.organisation_id)
    webhook = get(session, actor, webhook_id)
    return webhook, audit.append(session, actor.organisation_id, action, webhook_id, {}, actor)


def _visible(actor: Actor) -> ColumnElement[bool]:
    """Another key's deliveries may tell of projects that this one cannot read."""
    if actor.holds("admin") and actor.project_ids is None:
        return users.c.organisation_id == actor.organisation_id
    return webhooks.c.key_id == actor.key_id


def _find(session: Session, *conditions: ColumnElement[bool], limit: int | None = None) -> list[Webhook]:
    rows = session.execute(
        select(
            *webhooks.c["id", "serial", "url", "events", "paused_because", "key_id", "created_at"],
            STATE.label("state"),
            users.c.name.label("user"),
            api_keys.c.project_ids,
        )
        .select_from(deliveries.WEBHOOKS_WITH_KEYS)
        .where(*conditions)
        .order_by(webhooks.c.serial)
        .limit(limit)
    )
    return [Webhook(**row._asdict()) for row in rows]
