"""A record's files: uploads as received, members' forces, and the input and output chunks."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, Self
from uuid import UUID

from sqlalchemy import ColumnElement, exists, func, insert, select, true
from sqlalchemy.orm import Session, sessionmaker

from shearbook.result import Frozen
from shearbook_store.access import audit
from shearbook_store.database.tables import attachments, audit_events, records
from shearbook_store.errors import CorruptRecordError
from shearbook_store.hashing import sha256

Role = Literal["upload", "forces_upload", "input", "forces", "output"]
Read = Callable[[Role, int], bytes]  # one record's attachments

# Postgres handles a value in one piece, at several times its size in memory.
PART_BYTES = 4_000_000


@dataclass(frozen=True)
class Blob:
    content: bytes
    sha256: str

    @classmethod
    def of(cls, content: bytes) -> Self:
        return cls(content, sha256(content))


@dataclass(frozen=True)
class File:
    """An upload as it was received."""

    name: str | None
    sha256: str
    content: bytes

    @classmethod
    def of(cls, content: bytes, name: str | None) -> Self:
        return cls(name, sha256(content), content)

    @property
    def starts(self) -> range:
        return range(0, len(self.content), PART_BYTES)


class ForcesFile(Frozen):
    filename: str | None
    sha256: str
    parts: int


def add_upload(session: Session, record_id: UUID, file: File, role: Role = "upload") -> None:
    for position, start in enumerate(file.starts):
        add(session, record_id, role, position, Blob.of(file.content[start : start + PART_BYTES]))


def add_schedule(
    session: Session, record_id: UUID, file: File, forces: File | None
) -> tuple[dict[str, str], ForcesFile | None]:
    """Both uploads. It gives their hashes for the record's event, and what the record says of the forces."""
    add_upload(session, record_id, file)
    if forces is None:
        return {audit.UPLOAD: file.sha256}, None
    add_upload(session, record_id, forces, "forces_upload")
    said = ForcesFile(filename=forces.name, sha256=forces.sha256, parts=len(forces.starts))
    return {audit.UPLOAD: file.sha256, audit.FORCES_UPLOAD: forces.sha256}, said


def add(session: Session, record_id: UUID, role: Role, position: int, blob: Blob) -> None:
    """The caller puts the blob's hash into the audit chain, in the same transaction."""
    session.execute(
        insert(attachments).values(
            record_id=record_id, role=role, position=position, content=blob.content, sha256=blob.sha256
        )
    )


def read(session: Session, record_id: UUID, role: Role, position: int) -> bytes:
    """Checked against the chain. That has one hash for a whole upload, which its reader must check."""
    row = session.execute(
        select(attachments.c.content, attachments.c.sha256)
        .filter_by(record_id=record_id, role=role, position=position)
        .where(true() if role in audit.UPLOADS else _is_in_chain(record_id, role))
    ).one_or_none()
    if row is None or sha256(row.content) != row.sha256:
        raise CorruptRecordError(
            f"Part {position + 1} of the {role} of {record_id} is missing or has changed."
        )
    return bytes(row.content)


def refuse_changed(session: Session, record_id: UUID, role: Role, parts: int) -> None:
    """Before the parts are streamed, while a fault can still set the answer's status."""
    is_sound = func.encode(func.sha256(attachments.c.content), "hex") == attachments.c.sha256
    sound = select(func.count()).select_from(attachments).filter_by(record_id=record_id, role=role)
    if session.scalar(sound.where(is_sound, _is_in_chain(record_id, role))) != parts:
        raise CorruptRecordError(f"A part of the {role} of {record_id} is missing or has changed.")


def _is_in_chain(record_id: UUID, role: Role) -> ColumnElement[bool]:
    project_id = select(records.c.project_id).filter_by(id=record_id).scalar_subquery()
    named = func.concat(f'"{role}-', attachments.c.position, '":"', attachments.c.sha256)
    return exists().where(
        audit.is_about(project_id, record_id), func.strpos(audit_events.c.content, named) > 0
    )


def position_of(session: Session, record_id: UUID, role: Role, blob: Blob) -> int | None:
    """Where the record holds these very bytes already."""
    held = select(attachments.c.position).filter_by(record_id=record_id, role=role, sha256=blob.sha256)
    position: int | None = session.scalar(held.limit(1))
    return position


def reader(sessions: sessionmaker[Session], record_id: UUID) -> Read:
    def in_own_transaction(role: Role, position: int) -> bytes:
        with sessions.begin() as session:
            return read(session, record_id, role, position)

    return in_own_transaction
