"""A record's past: its revisions, its archiving, and its project as it stood."""

from dataclasses import replace
from datetime import datetime
from uuid import UUID

from sqlalchemy import BigInteger, ColumnElement, exists, literal
from sqlalchemy.orm import Session

from shearbook_store.access import audit
from shearbook_store.access.actor import Actor
from shearbook_store.database import tables
from shearbook_store.errors import ArchivedError, NotFoundError
from shearbook_store.records import records
from shearbook_store.records.records import Filter
from shearbook_store.records.revision import Kind, Revision


def revisions(
    session: Session, record: Revision, only: Filter | None = None, *, after: int, limit: int
) -> list[Revision]:
    wanted = replace(only or Filter(), include_archived=True).conditions(record.kind)
    later = tables.revisions.c.number > literal(after, BigInteger)
    return records.find(session, tables.records.c.id == record.id, later, *wanted, limit=limit)


def revision(session: Session, record: Revision, number: int) -> Revision:
    found = revisions(session, record, after=number - 1, limit=1)
    if not found or found[0].number != number:
        raise NotFoundError(f"The {record.kind} has no revision {number}.")
    return found[0]


def set_archived(session: Session, actor: Actor, record_id: UUID, *, archived: bool) -> Revision:
    """It is safe to repeat. The record itself, and what rests on it, stay as they are."""
    audit.lock(session, records.get_any(session, actor, record_id).project_id)
    record = records.get_any(session, actor, record_id)
    if record.kind in (*records.MARKS, "approval"):
        raise ArchivedError(f"A record of the kind {record.kind} cannot be archived.")
    if record.kind == "test":
        raise ArchivedError("A test cannot be archived, since its mix rests on it. Exclude its specimens.")
    if record.archived != archived:
        mark: Kind = "archiving" if archived else "restoring"
        records.create(session, actor, mark, {}, record, even_if_archived=not archived)
    return replace(record, archived=archived)


def as_it_stood(
    session: Session, project: Revision, at: datetime, kind: Kind | None, *, after: int, limit: int
) -> list[Revision]:
    of = tables.records.c
    is_wanted = of.kind == kind if kind else of.kind.not_in(records.MARKS)
    return standing_at(session, at, of.project_id == project.id, is_wanted, of.serial > after, limit=limit)


def standing_at(
    session: Session, at: datetime, *conditions: ColumnElement[bool], limit: int | None
) -> list[Revision]:
    """Each record's revision at that time, and whether it was archived then."""
    own, later = tables.revisions.c, tables.revisions.alias()
    superseded = exists().where(
        later.c.record_id == own.record_id, later.c.number > own.number, later.c.created_at <= at
    )
    return records.find(
        session, *conditions, own.created_at <= at, ~superseded, limit=limit, archived=records.is_archived(at)
    )
