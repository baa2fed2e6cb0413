"""The audit chains. Each event holds the hash of the one before it."""

import json
from collections.abc import Iterable, Mapping, Sequence
from datetime import UTC, datetime
from typing import Any
from uuid import UUID

from sqlalchemy import BigInteger, ColumnElement, Text, any_, func, literal, select
from sqlalchemy.dialects.postgresql import ARRAY
from sqlalchemy.orm import Session

from shearbook_store.access import idempotency
from shearbook_store.access.actor import Actor
from shearbook_store.database.copying import copy_rows
from shearbook_store.database.tables import EVENT_ENDING, audit_events
from shearbook_store.errors import ChainBusyError
from shearbook_store.hashing import canonical, sha256

# In events and exports, each names all of an upload's parts together. A schedule's forces are a second one.
UPLOAD, FORCES_UPLOAD = UPLOADS = "upload", "forces_upload"
# In a session's `info`: its caller would rather queue for a chain without holding a connection.
NO_WAITING = "no_waiting"


def timestamp(time: datetime) -> str:
    return time.astimezone(UTC).isoformat(timespec="microseconds")


def head(session: Session, chain_id: UUID) -> tuple[int, str]:
    """The last event's sequence and hash; zero and nothing for an empty chain."""
    last = select(*audit_events.c["sequence", "sha256"]).filter_by(chain_id=chain_id)
    row = session.execute(last.order_by(audit_events.c.sequence.desc()).limit(1)).first()
    return (row.sequence, row.sha256) if row else (0, "")


def is_about(chain_id: UUID | ColumnElement[UUID], subject_id: UUID | str) -> ColumnElement[bool]:
    return (audit_events.c.chain_id == chain_id) & (_ending(subject_id) == EVENT_ENDING)


def is_about_any(subject_ids: Iterable[UUID]) -> ColumnElement[bool]:
    """With one parameter, however many they are."""
    return any_(literal([_ending(one) for one in subject_ids], ARRAY(Text))) == EVENT_ENDING


def _ending(subject_id: UUID | str) -> str:
    return f'{subject_id}"}}'


def has_action(action: str) -> ColumnElement[bool]:
    return _starts(_opening(action) + '",')


def is_of_kind(kind: str) -> ColumnElement[bool]:
    """Any action on it: for "beam", "beam.created" and "beam.revised" alike."""
    return _starts(_opening(f"{kind}."))


def _opening(action: str) -> str:
    """An event's text up to its action's closing quote. That is the first key in canonical order."""
    return canonical({"action": action})[:-2]


def _starts(text: str) -> ColumnElement[bool]:
    return audit_events.c.content.startswith(text, autoescape=True)


def lock(session: Session, chain_id: UUID) -> None:
    """Make this transaction the chain's only writer. Take this lock before any row's, or writers deadlock."""
    key = int.from_bytes(chain_id.bytes[:8], signed=True)
    # A holder that freezes, or loses its network, must not stop the project's other writers for ever.
    patience = func.set_config("idle_in_transaction_session_timeout", "15s", True)
    if not session.info.get(NO_WAITING):
        session.execute(select(patience, func.pg_advisory_xact_lock(literal(key, BigInteger))))
    elif not session.execute(
        select(patience, func.pg_try_advisory_xact_lock(literal(key, BigInteger)))
    ).one()[1]:
        raise ChainBusyError(chain_id)


def append(
    session: Session,
    chain_id: UUID,
    action: str,
    subject_id: UUID,
    details: Mapping[str, object],
    actor: Actor | None = None,
) -> datetime:
    """Add one event, and return its time. Workers and the command line have no actor."""
    return append_all(session, chain_id, [(action, subject_id, details)], actor)


def append_all(
    session: Session,
    chain_id: UUID,
    entries: Sequence[tuple[str, UUID, Mapping[str, object]]],
    actor: Actor | None = None,
) -> datetime:
    """An event for each action, subject and details. They share one time."""
    lock(session, chain_id)
    if actor and actor.claim:
        idempotency.mark_written(session, actor.claim, entries[0][1])
    last, previous = head(session, chain_id)
    now: datetime = session.execute(select(func.clock_timestamp())).scalar_one().astimezone(UTC)
    shared = {
        "chain_id": str(chain_id),
        "at": timestamp(now),
        "author": actor and actor.name,
        "author_id": actor and str(actor.user_id),
        "reason": actor and actor.reason,
        "key_id": actor and str(actor.key_id),
    }
    rows = []
    for sequence, (action, subject_id, details) in enumerate(entries, start=last + 1):
        own = {"action": action, "subject_id": str(subject_id), "details": details}
        content = canonical({**shared, **own, "sequence": sequence, "previous_sha256": previous or None})
        previous = sha256(content)
        rows.append({"chain_id": chain_id, "sequence": sequence, "content": content, "sha256": previous})
    copy_rows(session, audit_events, rows)
    return now


def events(
    session: Session, chain_id: UUID, action: str | None = None, *, after: int, limit: int
) -> list[dict[str, Any]]:
    query = select(*audit_events.c["content", "sha256"]).where(
        audit_events.c.chain_id == chain_id, audit_events.c.sequence > after
    )
    if action is not None:
        query = query.where(has_action(action))
    rows = session.execute(query.order_by(audit_events.c.sequence).limit(limit))
    return [{**json.loads(row.content), "sha256": row.sha256} for row in rows]
