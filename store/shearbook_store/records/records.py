"""Versioned records. An edit is a new revision, and every revision has its audit event."""

import json
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Any
from uuid import UUID, uuid4

from sqlalchemy import ColumnElement, Text, cast, exists, func, insert, literal_column, or_, select
from sqlalchemy.dialects.postgresql import JSONB
from sqlalchemy.orm import Session

from shearbook import InputError
from shearbook_store.access import audit
from shearbook_store.access.actor import Actor, identity
from shearbook_store.database.conditions import among
from shearbook_store.database.tables import records, revisions, users
from shearbook_store.errors import ArchivedError, CorruptRecordError, NotFoundError, StaleRevisionError
from shearbook_store.hashing import canonical, sha256
from shearbook_store.records.revision import Kind, Revision

NAME_PATHS = {
    "beam": "{beam,name}",
    "member": "{member,name}",
    "mix": "{mix,name}",
    "result": "{result,model}",
    "test": "{filename}",
}

# These say something of their parent, and are shown through it.
MARKS = ("archiving", "restoring")

# An edit keeps these: what a file's reader doubted stays doubtful until a file is read without that doubt.
FROM_AN_IMPORT = ("reading", "place")

_later = revisions.alias("later")
IS_LATEST = ~exists().where(_later.c.record_id == revisions.c.record_id, _later.c.number > revisions.c.number)


def is_archived(at: datetime | None = None) -> ColumnElement[bool]:
    """Archiving and restoring take turns, as records under the one that they mark."""
    mark, made = records.alias("mark"), revisions.alias("made")
    marks = select(func.count()).where(mark.c.parent_id == records.c.id, mark.c.kind.in_(MARKS))
    if at is not None:
        marks = marks.where(made.c.record_id == mark.c.id, made.c.created_at <= at)
    return marks.correlate(records).scalar_subquery() % 2 == 1


IS_ARCHIVED = is_archived()


@dataclass(frozen=True)
class Filter:
    name: str | None = None
    author: str | None = None
    changed_since: datetime | None = None
    include_archived: bool = False

    def conditions(self, kind: Kind) -> Iterator[ColumnElement[bool]]:
        if self.name is not None:
            # JSONB refuses the escape for NUL.
            content = cast(func.replace(revisions.c.content, "\\u0000", "\\ufffd"), JSONB)
            paths = [NAME_PATHS[kind]] if kind in NAME_PATHS else ["{name}", "{filename}"]
            names = (content.op("#>>", return_type=Text)(literal_column(f"'{path}'")) for path in paths)
            yield or_(*(name == self.name for name in names))
        if self.author is not None:
            yield users.c.identity == identity(self.author)
        if self.changed_since is not None:
            yield revisions.c.created_at >= self.changed_since
        if not self.include_archived:
            yield ~IS_ARCHIVED


def create(
    session: Session,
    actor: Actor,
    kind: Kind,
    content: Mapping[str, object],
    parent: Revision | None = None,
    record_id: UUID | None = None,
    files: Mapping[str, str] | None = None,
    *,
    even_if_archived: bool = False,
) -> Revision:
    """`files` gives the hashes of the record's attachments, by name."""
    if parent is None:
        actor.refuse_if_limited("create a project")
    elif not even_if_archived:
        _refuse_if_closed(session, parent)
    record_id = record_id or uuid4()
    project_id, parent_id = (parent.project_id, parent.id) if parent else (record_id, None)
    # Locked first, so that serials are committed in order and a reader who pages misses none.
    audit.lock(session, project_id if parent else actor.organisation_id)
    session.execute(
        insert(records).values(
            id=record_id,
            kind=kind,
            organisation_id=actor.organisation_id,
            project_id=project_id,
            parent_id=parent_id,
        )
    )
    _append(session, actor, kind, record_id, project_id, parent_id, 1, content, files)
    return get(session, actor, kind, record_id)


def revise(
    session: Session,
    actor: Actor,
    read: Revision,
    content: Mapping[str, object],
    *,
    based_on: Collection[int],
    files: Mapping[str, str] | None = None,
) -> Revision:
    """Add the revision after `read`, which must be the latest and one that the editor has seen."""
    refuse_stale(session, read, based_on)
    _refuse_if_closed(session, read)
    content = {**{name: read.content[name] for name in FROM_AN_IMPORT if name in read.content}, **content}
    parent_id = None if read.kind == "project" else read.parent_id
    _append(session, actor, read.kind, read.id, read.project_id, parent_id, read.number + 1, content, files)
    return get(session, actor, read.kind, read.id)


def refuse_stale(session: Session, read: Revision, based_on: Collection[int]) -> None:
    """It takes the project's lock, so `read` stays the latest until the transaction ends."""
    audit.lock(session, read.project_id)
    latest = latest_numbers(session, [read.id])[read.id]
    if latest != read.number or latest not in based_on:
        raise StaleRevisionError(f"The {read.kind} is at revision {latest}. Read it again, then edit it.")


def get(session: Session, actor: Actor, kind: Kind, record_id: UUID) -> Revision:
    """The latest revision."""
    return get_any(session, actor, record_id, records.c.kind == kind, what=kind)


def get_any(
    session: Session, actor: Actor, record_id: UUID, *conditions: ColumnElement[bool], what: str = "record"
) -> Revision:
    """The latest revision, whatever the kind."""
    found = find(session, _visible(actor), records.c.id == record_id, IS_LATEST, *conditions)
    if not found:
        raise NotFoundError(f"There is no {what} {record_id}.")
    return found[0]


def require(session: Session, actor: Actor, kind: Kind, record_id: UUID) -> None:
    """Without reading the content, which may be the very thing that is damaged."""
    is_this = (records.c.kind == kind) & (records.c.id == record_id)
    if not session.scalar(select(exists().where(_visible(actor), is_this))):
        raise NotFoundError(f"There is no {kind} {record_id}.")


def of_project(
    session: Session, actor: Actor, kind: Kind, project_id: UUID, named: object, *, field: str
) -> Revision:
    """A record that a request names in `field`, as an input to new work."""
    try:
        found = get(session, actor, kind, UUID(str(named)))
    except (NotFoundError, ValueError):
        found = None
    if found is None or found.project_id != project_id:
        raise InputError(f"must be the id of a {kind} in this project", code="invalid_value", field=field)
    refuse_archived(found)
    return found


def latest_numbers(session: Session, record_ids: Collection[UUID]) -> dict[UUID, int]:
    """Without reading the content, which for a mix holds every specimen's curve."""
    if not record_ids:
        return {}
    latest = select(revisions.c.record_id, func.max(revisions.c.number)).group_by(revisions.c.record_id)
    return {row[0]: row[1] for row in session.execute(latest.where(among(revisions.c.record_id, record_ids)))}


def get_for_worker(session: Session, record_id: UUID) -> Revision:
    """Workers serve every organisation."""
    [found] = latest_for_worker(session, [record_id])
    return found


def latest_for_worker(session: Session, record_ids: Collection[UUID]) -> list[Revision]:
    return (
        find(session, among(records.c.id, record_ids), IS_LATEST, limit=len(record_ids)) if record_ids else []
    )


def children(
    session: Session,
    actor: Actor,
    kind: Kind,
    parent: Revision | None,
    *conditions: ColumnElement[bool],
    only: Filter = Filter(),
    after: int = 0,
    limit: int | None = None,
) -> list[Revision]:
    of_parent = records.c.parent_id == (parent.id if parent else None)
    wanted = (records.c.kind == kind, of_parent, IS_LATEST, records.c.serial > after, *only.conditions(kind))
    return find(session, _visible(actor), *wanted, *conditions, limit=limit)


def _refuse_if_closed(session: Session, record: Revision) -> None:
    refuse_archived(record)
    if record.kind != "project" and session.scalar(
        select(IS_ARCHIVED).where(records.c.id == record.project_id)
    ):
        raise ArchivedError("The project is archived. Restore it first.")


def refuse_archived(record: Revision) -> None:
    if record.archived:
        raise ArchivedError(f"The {record.kind} is archived. Restore it first.")


def _visible(actor: Actor) -> ColumnElement[bool]:
    """The one rule of who sees a record. Every id that a request names is read through it."""
    is_own = records.c.organisation_id == actor.organisation_id
    return is_own if actor.project_ids is None else is_own & records.c.project_id.in_(actor.project_ids)


def _append(
    session: Session,
    actor: Actor,
    kind: Kind,
    record_id: UUID,
    project_id: UUID,
    parent_id: UUID | None,
    number: int,
    content: Mapping[str, object],
    files: Mapping[str, str] | None = None,
) -> None:
    text = canonical(content)
    digest = sha256(text)
    action = f"{kind}.{'created' if number == 1 else 'revised'}"
    details = {
        "revision": number,
        "sha256": digest,
        "parent_id": parent_id and str(parent_id),
        **({"files": files} if files else {}),
        **({"organisation_id": str(actor.organisation_id)} if kind == "project" else {}),
    }
    now = audit.append(session, project_id, action, record_id, details, actor)
    session.execute(
        insert(revisions).values(
            record_id=record_id,
            number=number,
            content=text,
            sha256=digest,
            author_id=actor.user_id,
            created_at=now,
            reason=actor.reason,
        )
    )


def find(
    session: Session,
    *conditions: ColumnElement[bool],
    limit: int | None = 1,
    archived: ColumnElement[bool] = IS_ARCHIVED,
    with_steps: bool = True,
) -> list[Revision]:
    rows = session.execute(
        select(
            *records.c["id", "serial", "kind", "project_id", "organisation_id"],
            func.coalesce(records.c.parent_id, records.c.id).label("parent_id"),
            *revisions.c["number", "content", "sha256", "created_at", "author_id", "reason"],
            archived.label("archived"),
            users.c.name.label("author"),
        )
        .select_from(records.join(revisions).join(users, users.c.id == revisions.c.author_id))
        .where(*conditions)
        .order_by(records.c.serial, revisions.c.number)
        .limit(limit)
    )
    return [_revision(row._asdict(), with_steps=with_steps) for row in rows]


def _without_steps(text: str) -> str:
    """They are most of a result, and slow to parse. In canonical JSON, no user's text has a bare quote."""
    first, *rest = text.split('"steps":[')
    return '"steps":['.join(
        [first, *(part[max(part.find('],"test_over_prediction":'), 0) :] for part in rest)]
    )


def _revision(row: dict[str, Any], *, with_steps: bool) -> Revision:
    if sha256(row["content"]) != row["sha256"]:
        raise CorruptRecordError(
            f"Revision {row['number']} of {row['kind']} {row['id']} does not match its hash."
        )
    text = row["content"] if with_steps else _without_steps(row["content"])
    return Revision(**row | {"content": json.loads(text), "created_at": row["created_at"].astimezone(UTC)})
