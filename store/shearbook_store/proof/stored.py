"""A project's chain as the database holds it, read a page at a time and taking no stored hash on trust."""

import hashlib
import json
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import count
from typing import Any
from uuid import UUID

from sqlalchemy import BigInteger, Row, Uuid, func, literal, select
from sqlalchemy.dialects.postgresql import ARRAY
from sqlalchemy.orm import Session, sessionmaker

from shearbook_store.access import audit
from shearbook_store.database import tables
from shearbook_store.database.tables import attachments, audit_events, records, revisions, users
from shearbook_store.hashing import sha256
from shearbook_store.proof import chain
from shearbook_store.proof.chain import ChainVerification, Event, Held, MismatchError
from shearbook_store.proof.seals import PublicKeys, Seal, read_seal

PAGE = 250


def sound_head(session: Session, project_id: UUID) -> tuple[int, str, bool]:
    """The head's sequence and hash, and whether the event is as its stored hash says."""
    sequence, digest = audit.head(session, project_id)
    content = session.scalar(select(audit_events.c.content).filter_by(chain_id=project_id, sequence=sequence))
    return sequence, digest, sha256(content or "") == digest


def verify(
    sessions: sessionmaker[Session], project_id: UUID, remembered: Iterable[Seal], keys: PublicKeys
) -> ChainVerification:
    """Read `remembered` first: a seal that is newer than the snapshot would look like a cut."""
    with sessions() as session:
        session.connection(execution_options={"isolation_level": "REPEATABLE READ"})
        source = StoredChain(session, project_id)
        return chain.verify(source, str(project_id), [*remembered, *source.seals()], keys)


class StoredChain:
    def __init__(self, session: Session, project_id: UUID, last: int | None = None) -> None:
        self._session, self._project_id, self._last = session, project_id, last
        self._page: dict[tuple[str, int], Row[Any]] = {}
        self._row_of_event: Row[Any] | None = None
        self._records = self._revisions = self._parts = self._serial = 0
        self._organisation: UUID | None = None

    def events(self, *, with_revisions: bool = True) -> Iterator[bytes]:
        query = select(audit_events).where(audit_events.c.chain_id == self._project_id)
        query = query if self._last is None else query.where(audit_events.c.sequence <= self._last)
        query = query.order_by(audit_events.c.sequence).limit(PAGE)
        page = self._session.execute(query).all()
        while page:
            if with_revisions:
                self._read_revisions(page)
            for self._row_of_event in page:
                yield self._row_of_event.content.encode()
            page = self._session.execute(query.where(audit_events.c.sequence > page[-1].sequence)).all()

    def seals(self) -> list[Seal]:
        stored = select(tables.seals.c.content).join(records).filter_by(project_id=self._project_id)
        found = filter(None, map(read_seal, dict.fromkeys(self._session.scalars(stored))))
        return [seal for seal in found if self._last is None or seal.sequence <= self._last]

    def revision(self, event: Event) -> Held | None:
        row = self._page.get((event["subject_id"], event["details"]["revision"]))
        if row is None:
            return None
        self._revisions += 1
        self._records += row.number == 1
        facts = {
            "id": str(row.id),
            "kind": row.kind,
            "parent_id": row.parent_id and str(row.parent_id),
            "revision": row.number,
            "author": row.author,
            "author_id": str(row.author_id),
            "created_at": audit.timestamp(row.created_at),
            "reason": row.reason,
        }
        return Held(row.content.encode(), facts)

    def file(self, record_id: str, name: str) -> Iterator[tuple[bytes, str]]:
        """Each part, with the hash that is stored beside it."""
        role, _, place = name.partition("-")
        for position in count() if name in audit.UPLOADS else [int(place)]:
            query = select(attachments.c.content, attachments.c.sha256)
            row = self._session.execute(
                query.filter_by(record_id=UUID(record_id), role=role, position=position)
            ).first()
            if row is None:
                return
            self._parts += 1
            yield row.content, row.sha256

    def file_sha256(self, record_id: str, name: str) -> str | None:
        whole = hashlib.sha256()
        for content, stored in self.file(record_id, name):
            if sha256(content) != stored:
                return None
            whole.update(content)
        return whole.hexdigest()

    def check_event(self, event: Event, digest: str) -> None:
        stored = self._row_of_event
        if stored is None or (stored.sha256, stored.sequence) != (digest, event["sequence"]):
            raise MismatchError(f"Event {event['sequence']} has changed.")
        if row := self._page.get((event["subject_id"], event["details"].get("revision"))):
            self._organisation = self._organisation or row.organisation_id
            is_in_order = row.number > 1 or row.serial > self._serial
            self._serial = max(self._serial, row.serial)
            place = (row.sha256, row.project_id, row.organisation_id)
            if not is_in_order or place != (event["details"]["sha256"], self._project_id, self._organisation):
                raise MismatchError(f"Revision {row.number} of {row.kind} {row.id} has changed or moved.")
            if not self._is_at_home(event, row):
                raise MismatchError(f"The {row.kind} {row.id} has been moved to another organisation.")
        if "rows_done" in event["details"]:
            job = self._session.execute(select(tables.jobs).filter_by(id=UUID(event["subject_id"]))).first()
            ending = job and job.finished_at and (f"job.{job.state}", audit.timestamp(job.finished_at))
            if ending != (event["action"], event["at"]) or any(
                getattr(job, name) != value for name, value in event["details"].items()
            ):
                raise MismatchError(f"Job {event['subject_id']} is not as it ended.")

    def _is_at_home(self, event: Event, row: Row[Any]) -> bool:
        if row.employer != row.organisation_id:
            return False
        if named := event["details"].get("organisation_id"):
            return bool(named == str(row.organisation_id))
        # Release 0.1.0 named no organisation, but the key that made the project was issued in its chain.
        issued = select(audit_events).where(audit.is_about(row.organisation_id, event["key_id"])).exists()
        return event["sequence"] > 1 or bool(self._session.scalar(select(issued)))

    def check_nothing_is_left(self) -> None:
        is_own, parent = records.c.project_id == self._project_id, records.alias("parent")
        held = (
            (records, self._records),
            (revisions.join(records), self._revisions),
            (attachments.join(records), self._parts),
        )
        if any(
            self._session.scalar(select(func.count()).select_from(rows).where(is_own)) != seen
            for rows, seen in held
        ):
            record_id = self._first_without_event()
            message = "holds something that no event covers: it was added, or the chain was cut short"
            raise MismatchError(f"Record {record_id} {message}.", record_id)
        strays = (
            select(records.c.id)
            .join(parent, records.c.parent_id == parent.c.id)
            .where(parent.c.project_id == self._project_id, ~is_own)
        )
        if stray := self._session.scalar(strays.limit(1)):
            raise MismatchError(f"Record {stray} hangs under this project, but is not in its chain.", stray)

    def _read_revisions(self, page: Iterable[Row[Any]]) -> None:
        wanted = []
        for row in page:
            with suppress(ArithmeticError, ValueError, KeyError, TypeError, AttributeError, RecursionError):
                event = json.loads(row.content)
                wanted.append((UUID(event["subject_id"]), int(event["details"]["revision"]) % 2**31))
        ids, numbers = [record_id for record_id, _ in wanted], [number for _, number in wanted]
        keys = (
            func.unnest(literal(ids, ARRAY(Uuid)), literal(numbers, ARRAY(BigInteger)))
            .table_valued("id", "number")
            .render_derived()
        )
        query = select(
            records, revisions, users.c.name.label("author"), users.c.organisation_id.label("employer")
        ).select_from(
            keys.join(revisions, (revisions.c.record_id == keys.c.id) & (revisions.c.number == keys.c.number))
            .join(records)
            .join(users, users.c.id == revisions.c.author_id)
        )
        self._page = {(str(row.id), row.number): row for row in self._session.execute(query)}

    def _first_without_event(self) -> UUID:
        """Only a broken chain comes here, so this may hold a count for every record."""
        covered: Counter[str] = Counter()
        for event in map(json.loads, self.events(with_revisions=False)):
            files = event["details"].get("files", {})
            covered[event["subject_id"]] += chain.has_revision(event) + len(files.keys() - audit.UPLOADS)
        held = (
            select(func.count()).where(revisions.c.record_id == records.c.id).scalar_subquery()
            + select(func.count())
            .where(attachments.c.record_id == records.c.id, attachments.c.role.not_in(audit.UPLOADS))
            .scalar_subquery()
        )
        rows = self._session.execute(
            select(records.c.id, held).filter_by(project_id=self._project_id).order_by(records.c.serial)
        )
        return next(
            (record_id for record_id, number in rows if number != covered[str(record_id)] or not number),
            self._project_id,
        )
