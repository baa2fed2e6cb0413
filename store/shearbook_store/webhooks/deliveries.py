"""The messages that wait for each webhook, and the log of their attempts.

A webhook is leased for one attempt at a time, so a slow receiver occupies one connection and no more.
Locks are taken in the order webhook, delivery.
"""

import random
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from typing import Any, Literal
from uuid import UUID

from sqlalchemy import ColumnElement, delete, exists, func, select, update
from sqlalchemy.dialects.postgresql import insert
from sqlalchemy.orm import Session

from shearbook_store.access import audit, keys
from shearbook_store.database.tables import api_keys, webhooks
from shearbook_store.database.tables import webhook_deliveries as log
from shearbook_store.webhooks.messages import Message, MessageType

State = Literal["pending", "delivered", "failed"]
Pause = Literal["gone", "restored"]

# Seconds after each failed attempt: about three days in all.
DELAYS = tuple(min(5 * 3**failures, 12 * 3600) for failures in range(14))
JITTER = 0.1
REST_SECONDS, LONGEST_REST_SECONDS = 1, 3600  # of the whole webhook, after a failure
ATTEMPTS_LOGGED = 30
KEPT = timedelta(days=30)

NOW = func.clock_timestamp()
WEBHOOKS_WITH_KEYS = keys.KEYS_WITH_OWNERS.join(webhooks, webhooks.c.key_id == api_keys.c.id)
IS_DUE = (log.c.state == "pending") & (log.c.due_at <= func.now())


@dataclass(frozen=True)
class Delivery:
    webhook_id: UUID
    id: str
    serial: int
    type: MessageType
    body: str
    state: State
    attempts: list[dict[str, Any]]
    due_at: datetime
    created_at: datetime


@dataclass(frozen=True)
class Lease:
    delivery: Delivery
    url: str = field(repr=False)
    secret: str = field(repr=False)
    until: datetime


@dataclass(frozen=True)
class Outcome:
    status: int | None = None
    error: str | None = None  # None if it was delivered
    retry_after: int = 0


def add(session: Session, addressed: Sequence[tuple[UUID, Message]]) -> None:
    """Those of a webhook that has been deleted meanwhile are dropped."""
    named = select(webhooks.c.id).where(webhooks.c.id.in_({webhook_id for webhook_id, _ in addressed}))
    kept = set(session.scalars(named.with_for_update(read=True, key_share=True)))
    rows = [
        {"webhook_id": to, "id": message.id_for(to), "type": message.type, "body": message.body}
        for to, message in addressed
        if to in kept
    ]
    if rows:
        new = insert(log).values(state="pending", attempts=[], due_at=func.now(), created_at=func.now())
        session.execute(new.on_conflict_do_nothing(), rows)


def get(session: Session, webhook_id: UUID, delivery_id: str) -> Delivery:
    row = session.execute(select(log).filter_by(webhook_id=webhook_id, id=delivery_id)).one()
    return Delivery(**row._asdict())


def listed(
    session: Session, webhook_id: UUID, state: State | None, *, after: int, limit: int
) -> list[Delivery]:
    query = select(log).filter_by(webhook_id=webhook_id, **({"state": state} if state else {}))
    rows = session.execute(query.where(log.c.serial > after).order_by(log.c.serial).limit(limit))
    return [Delivery(**row._asdict()) for row in rows]


def claim(session: Session, seconds: float, limit: int) -> list[Lease]:
    """The first that is due of each idle webhook. If the sender dies, it is due again when the lease ends."""
    idle = (
        select(*webhooks.c["id", "url", "secret"])
        .select_from(WEBHOOKS_WITH_KEYS)
        .where(keys.IS_LIVE, webhooks.c.paused_because.is_(None), webhooks.c.busy_until <= NOW)
        .where(exists().where(log.c.webhook_id == webhooks.c.id, IS_DUE))
        .order_by(webhooks.c.busy_until)
        .limit(limit)
        .with_for_update(of=webhooks, skip_locked=True, key_share=True)
    )
    leases = []
    for webhook in session.execute(idle).all():
        due = select(log).filter_by(webhook_id=webhook.id).where(IS_DUE).order_by(log.c.due_at, log.c.serial)
        if row := session.execute(due.limit(1)).first():
            taken = update(webhooks).filter_by(id=webhook.id).values(busy_until=_after(seconds))
            until = session.execute(taken.returning(webhooks.c.busy_until)).scalar_one()
            leases.append(Lease(Delivery(**row._asdict()), webhook.url, webhook.secret, until))
    return leases


def settle(session: Session, lease: Lease, outcome: Outcome) -> None:
    """Log the attempt, even one that outlasted its lease, and free the webhook."""
    webhook = select(webhooks.c.busy_until).filter_by(id=(webhook_id := lease.delivery.webhook_id))
    if (busy_until := session.scalar(webhook.with_for_update(key_share=True))) is None:
        return
    this = update(webhooks).filter_by(id=webhook_id)
    if busy_until == lease.until:
        rest = min(max(outcome.retry_after, REST_SECONDS), LONGEST_REST_SECONDS) if outcome.error else 0
        session.execute(this.values(busy_until=_after(rest)))
    if outcome.status == 410:
        session.execute(this.values(paused_because="gone"))
    is_this = (log.c.webhook_id == webhook_id) & (log.c.id == lease.delivery.id)
    if (row := session.execute(select(log, NOW.label("now")).where(is_this)).first()) is None:
        return
    attempt = {"at": audit.timestamp(row.now), "status": outcome.status, "error": outcome.error}
    changes: dict[str, object] = {"attempts": [*row.attempts, attempt][-ATTEMPTS_LOGGED:]}
    if outcome.error is None or row.state == "delivered":
        changes["state"] = "delivered"
    elif len(row.attempts) < len(DELAYS):
        changes["due_at"] = _after(DELAYS[len(row.attempts)] * random.uniform(1, 1 + JITTER))
    else:
        changes["state"] = "failed"
    session.execute(update(log).where(is_this).values(changes))


def retry_now(session: Session, webhook_id: UUID) -> None:
    """One that has used up its attempts gets one more."""
    undelivered = update(log).filter_by(webhook_id=webhook_id).where(log.c.state != "delivered")
    session.execute(undelivered.values(state="pending", due_at=func.now()))


def forget_old(session: Session) -> None:
    session.execute(delete(log).where(log.c.created_at < func.now() - KEPT))


def _after(seconds: float) -> ColumnElement[datetime]:
    return NOW + timedelta(seconds=seconds)
