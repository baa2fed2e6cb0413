"""A project's audit events for a reader: the newest first, with the names of what each is about."""

import json
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from datetime import datetime
from typing import Any
from uuid import UUID

from pydantic import BaseModel, Field
from sqlalchemy import ColumnElement, DateTime, cast, func, select
from sqlalchemy.orm import Session

from shearbook_store.access import audit
from shearbook_store.access.actor import Actor, identity
from shearbook_store.database import tables
from shearbook_store.database.conditions import among
from shearbook_store.records import records
from shearbook_store.records.revision import Kind, Revision

NAMED_KINDS: tuple[Kind, ...] = ("beam", "member", "mix")
DEEPEST = 3  # below a beam: its result, that result's archiving, and the approval of that

_events = tables.audit_events.c


class Subject(BaseModel):
    id: UUID
    kind: str
    name: str | None = Field(description="A result's model, an approval's decision, or a file's name.")
    comment: str | None = Field(description="An approval's.")


@dataclass(frozen=True)
class Filter:
    kind: str | None = None
    author: str | None = None
    name: str | None = None
    since: datetime | None = None
    before: datetime | None = None


def latest(
    session: Session, actor: Actor, project: Revision, only: Filter, *, below: int, limit: int
) -> list[dict[str, Any]]:
    """`below` is a sequence, or 0 to start from the head."""
    query = select(_events.content, _events.sha256).where(
        _events.chain_id == project.id, *_conditions(session, actor, project, only)
    )
    query = query.where(_events.sequence < below) if below else query
    rows = session.execute(query.order_by(_events.sequence.desc()).limit(limit))
    events = [{**json.loads(row.content), "sha256": row.sha256} for row in rows]
    lines = _lines(session, project, {UUID(event["subject_id"]) for event in events})
    return [{"event": event, "about": lines.get(UUID(event["subject_id"]), [])} for event in events]


def _conditions(
    session: Session, actor: Actor, project: Revision, only: Filter
) -> Iterator[ColumnElement[bool]]:
    if only.kind is not None:
        yield audit.is_of_kind(only.kind)
    if only.author is not None:
        users = select(tables.users.c.id).filter_by(
            organisation_id=actor.organisation_id, identity=identity(only.author)
        )
        yield _first("author_id").in_([str(one) for one in session.scalars(users)])
    if only.since is not None:
        yield cast(_first("at"), DateTime(timezone=True)) >= only.since
    if only.before is not None:
        yield cast(_first("at"), DateTime(timezone=True)) < only.before
    if only.name is not None:
        yield audit.is_about_any(_under_name(session, actor, project, only.name))


def _first(key: str) -> ColumnElement[str]:
    """For a key that comes before the details. A user's text cannot imitate it: its quotes are escaped."""
    return func.substring(_events.content, f',"{key}":"([^"]*)"')


def _under_name(session: Session, actor: Actor, project: Revision, name: str) -> list[UUID]:
    only, of = records.Filter(name=name, include_archived=True), tables.records.c
    level = [
        one.id for kind in NAMED_KINDS for one in records.children(session, actor, kind, project, only=only)
    ]
    found = list(level)
    for _ in range(DEEPEST):
        level = list(session.scalars(select(of.id).where(among(of.parent_id, level))))
        found += level
    return found


def _lines(session: Session, project: Revision, ids: Collection[UUID]) -> dict[UUID, list[Subject]]:
    """Each of these records, and then those that it lies under."""
    if not ids:
        return {}
    of = tables.records.c
    wanted = of.id.in_(ids), of.project_id == project.id, records.IS_LATEST
    found = records.find(session, *wanted, limit=None, with_steps=False)
    above = _lines(session, project, {one.parent_id for one in found} - {project.id})
    return {one.id: [_subject(one), *above.get(one.parent_id, [])] for one in found}


def _subject(record: Revision) -> Subject:
    return Subject(id=record.id, kind=record.kind, name=_name(record), comment=record.content.get("comment"))


def _name(record: Revision) -> str | None:
    holder = record.content.get(record.kind) if record.kind in (*NAMED_KINDS, "result") else record.content
    keys = ("model",) if record.kind == "result" else ("name", "filename", "decision")
    return next((str(holder[key]) for key in keys if holder and holder.get(key)), None)
