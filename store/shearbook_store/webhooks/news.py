"""The messages that a stretch of a project's chain gives. The same events always give the same ones."""

import json
import time
from collections.abc import Collection, Iterator, Mapping, Sequence
from datetime import datetime
from itertools import groupby
from uuid import UUID

from sqlalchemy import func, or_, select
from sqlalchemy.orm import Session

from shearbook_store.access import audit
from shearbook_store.database import tables
from shearbook_store.proof.chain import Event
from shearbook_store.records import bulk, records
from shearbook_store.webhooks import staleness
from shearbook_store.webhooks.messages import EventType, Message, listing

EDITS = ("beam.revised", "member.revised", "mix.revised", "project.revised")
MARKS = tuple(f"{kind}.created" for kind in records.MARKS)
ACTIONS: dict[EventType, tuple[str, ...]] = {
    "job.succeeded": ("job.succeeded",),
    "job.failed": ("job.failed",),
    "job.cancelled": ("job.cancelled",),
    "approval.approved": ("approval.created",),
    "approval.rejected": ("approval.created",),
    "result.out_of_date": EDITS + MARKS,
}
PAGE = 2 * bulk.AT_A_TIME  # more than are ever written together
TURN_SECONDS = 1  # an edit of the settings reads every result, and other projects are waiting


def of_events(
    session: Session, project_id: UUID, wanted: Collection[EventType], since: int, head: int
) -> tuple[list[Message], int]:
    """With the sequence that was reached. Events that were written together are told together."""
    actions = sorted({action for kind in wanted for action in ACTIONS[kind]})
    if not actions:
        return [], head
    of = tables.audit_events.c
    query = select(of.content).where(
        of.chain_id == project_id, of.sequence.between(since + 1, head), or_(*map(audit.has_action, actions))
    )
    events = [json.loads(text) for text in session.scalars(query.order_by(of.sequence).limit(PAGE))]
    writes = [list(same) for _, same in groupby(events, lambda one: (one["at"], _teller(one)))]
    # The last write of a full page may go on beyond it.
    if (is_full := len(events) == PAGE) and len(writes) > 1:
        writes.pop()
    messages, deadline = list[Message](), time.monotonic() + TURN_SECONDS
    for write in writes:
        messages += _told(session, project_id, write)
        if time.monotonic() > deadline or (is_full and write is writes[-1]):
            return messages, write[-1]["sequence"]
    return messages, head


def of_upgrade(
    session: Session, project_id: UUID, wanted: Collection[EventType], versions: Mapping[str, int]
) -> list[Message]:
    """A new release is in no chain, so its messages have no sequence."""
    if "result.out_of_date" not in wanted or not staleness.has_risen(versions):
        return []
    now = session.execute(select(func.clock_timestamp())).scalar_one()
    stale = staleness.by_upgrade(session, project_id, now, versions)
    shared = {"project_id": str(project_id), "sequence": None, "author": None}
    return list(listing("result.out_of_date", audit.timestamp(now), shared, "results", stale))


def _teller(event: Event) -> str:
    return "edit" if event["action"] in EDITS else str(event["action"])


def _told(session: Session, project_id: UUID, write: Sequence[Event]) -> Iterator[Message]:
    first, ids = write[0], [UUID(one["subject_id"]) for one in write]
    shared = {"project_id": str(project_id), "sequence": write[-1]["sequence"], "author": first["author"]}
    if first["action"] in EDITS:
        edited = ids if {one["action"] for one in write} <= {"beam.revised", "member.revised"} else None
        stale = staleness.by_edit(session, project_id, datetime.fromisoformat(first["at"]), edited)
        yield from listing("result.out_of_date", first["at"], shared, "results", stale)
    elif first["action"] in MARKS:
        at, marked = datetime.fromisoformat(first["at"]), [UUID(one["details"]["parent_id"]) for one in write]
        stale = [item for one in marked for item in staleness.by_mark(session, project_id, at, one)]
        yield from listing("result.out_of_date", first["at"], shared, "results", stale)
    elif first["action"] == "approval.created":
        yield from _decisions(session, first["at"], shared, ids)
    else:
        kinds = _kinds(session, ids)
        for job_id, event in zip(ids, write, strict=True):
            facts = {name: event["details"][name] for name in ("rows_total", "rows_invalid", "error")}
            job = {"job_id": str(job_id), "kind": kinds[job_id], **facts}
            yield Message(event["action"], event["at"], shared | job)


def _decisions(
    session: Session, at: str, shared: Mapping[str, object], ids: Sequence[UUID]
) -> Iterator[Message]:
    made = records.latest_for_worker(session, ids)
    kinds = _kinds(session, [one.parent_id for one in made])
    kind: EventType
    for kind in ("approval.approved", "approval.rejected"):
        approvals = [
            {"id": str(one.id), "subject_id": str(one.parent_id), "subject_kind": kinds[one.parent_id]}
            for one in made
            if kind == f"approval.{one.content['decision']}"
        ]
        yield from listing(kind, at, shared, "approvals", approvals)


def _kinds(session: Session, ids: Collection[UUID]) -> dict[UUID, str]:
    of = tables.records.c
    return {row.id: row.kind for row in session.execute(select(of.id, of.kind).where(of.id.in_(ids)))}
