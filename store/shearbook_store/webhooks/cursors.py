"""How far each project's chain has been turned into deliveries.

The cursor moves in the transaction that stores them, so no crash loses an event, and Redis has no part.
"""

from uuid import UUID

from sqlalchemy import any_, func, literal, select, update
from sqlalchemy.dialects.postgresql import JSONB, insert
from sqlalchemy.orm import Session

from shearbook_store.access import audit, keys
from shearbook_store.database.tables import api_keys, audit_events, records, users, webhook_cursors, webhooks
from shearbook_store.webhooks import deliveries, news, staleness

# A webhook that hears of the project in `records`, by the rule of what its key may read.
LISTENERS = (
    select(*webhooks.c["id", "events", "created_at"])
    .select_from(deliveries.WEBHOOKS_WITH_KEYS)
    .where(
        keys.IS_LIVE,
        users.c.organisation_id == records.c.organisation_id,
        api_keys.c.project_ids.is_(None) | (records.c.id == any_(api_keys.c.project_ids)),
    )
)
IS_PROJECT = records.c.parent_id.is_(None) & (records.c.kind == "project")
HEAD = func.coalesce(
    select(func.max(audit_events.c.sequence))
    .where(audit_events.c.chain_id == records.c.id)
    .scalar_subquery(),
    0,
)


def start_watching(session: Session, organisation_id: UUID) -> None:
    """Before a webhook is added: pass over what happened while no one listened."""
    unwatched = select(records.c.id, HEAD, literal(staleness.versions(), JSONB)).where(
        IS_PROJECT, records.c.organisation_id == organisation_id, ~LISTENERS.exists()
    )
    new = insert(webhook_cursors).from_select(["project_id", "sequence", "versions"], unwatched)
    moved = {"sequence": new.excluded.sequence, "versions": new.excluded.versions}
    session.execute(new.on_conflict_do_update(index_elements=["project_id"], set_=moved))


def behind(session: Session) -> list[UUID]:
    """The watched projects that have new events, or were last read by an older release."""
    found = (
        select(records.c.id, webhook_cursors.c.versions)
        .select_from(records.outerjoin(webhook_cursors, webhook_cursors.c.project_id == records.c.id))
        .where(IS_PROJECT, LISTENERS.exists())
    )
    has_events = func.coalesce(webhook_cursors.c.sequence, 0) < HEAD
    is_of_another_release = webhook_cursors.c.versions != literal(staleness.versions(), JSONB)
    rows = session.execute(found.add_columns(has_events).where(has_events | is_of_another_release))
    return [one for one, versions, is_behind in rows if is_behind or staleness.has_risen(versions)]


def advance(session: Session, project_id: UUID) -> bool:
    """By one page of events. It takes no chain's lock. Returns False if another worker is at it."""
    this = select(webhook_cursors).filter_by(project_id=project_id)
    if not session.scalar(select(this.exists())):
        first = insert(webhook_cursors).values(
            project_id=project_id, sequence=0, versions=staleness.versions()
        )
        session.execute(first.on_conflict_do_nothing())
    if (cursor := session.execute(this.with_for_update(skip_locked=True)).first()) is None:
        return False
    # The head first: a webhook that was made before any of these events is then among the listeners.
    head, _ = audit.head(session, project_id)
    listeners = session.execute(LISTENERS.where(records.c.id == project_id)).all()
    wanted = {kind for one in listeners for kind in one.events}
    if cursor.sequence < head:
        messages, last = news.of_events(session, project_id, wanted, cursor.sequence, head)
        moved: dict[str, object] = {"sequence": last}
    else:
        messages = news.of_upgrade(session, project_id, wanted, cursor.versions)
        moved = {"versions": staleness.highest(cursor.versions)}
    addressed = [
        (one.id, message)
        for message in messages
        for one in listeners
        if message.type in one.events and message.timestamp > audit.timestamp(one.created_at)
    ]
    deliveries.add(session, addressed)
    session.execute(update(webhook_cursors).filter_by(project_id=project_id).values(moved))
    return True
