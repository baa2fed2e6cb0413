"""Verifications, exports and reports of a whole project, as jobs. Their files are kept for a week."""

import hashlib
from collections.abc import Iterable
from datetime import timedelta
from typing import Literal
from uuid import UUID, uuid4

from pydantic import Field
from sqlalchemy import delete, func, insert, select
from sqlalchemy.orm import Session, sessionmaker

from shearbook.result import Frozen
from shearbook_store import jobs, records
from shearbook_store.audit import Actor
from shearbook_store.errors import CorruptRecordError, NotFoundError
from shearbook_store.hashing import sha256
from shearbook_store.proof import stored
from shearbook_store.proof.export import PIECE_BYTES, export
from shearbook_store.proof.seals import Seal
from shearbook_store.records import Revision
from shearbook_store.tables import job_files
from shearbook_store.work import Work, pinned

Kind = Literal["verification", "export", "report"]
KEPT = timedelta(days=7)
ZIP = "application/zip"


class Errand(Work):
    """Workers have no signing folder, so the API hands them what they need of it."""

    seals: list[Seal] = Field(default_factory=list)
    public_keys: dict[str, str] = Field(default_factory=dict)
    head: Seal | None = None
    format: Literal["html", "pdf"] = "html"


class JobFile(Frozen):
    """Download it from the job's `file`."""

    id: str
    filename: str
    media_type: str
    parts: int
    size: int
    sha256: str


def submit(session: Session, actor: Actor, project: Revision, kind: Kind, /, **needs: object) -> jobs.Job:
    errand = Errand.model_validate({**pinned(project, []), "pins": [], "warnings": [], **needs})
    return jobs.create(
        session,
        records.create(session, actor, kind, errand.model_dump(mode="json"), project),
        rows=1,
        chunks=1,
    )


def run(sessions: sessionmaker[Session], record: Revision) -> bytes:
    errand, name = Errand.model_validate(record.content), f"project-{record.project_id}"
    if record.kind == "verification":
        return (
            stored.verify(sessions, record.project_id, errand.seals, errand.public_keys)
            .model_dump_json()
            .encode()
        )
    if errand.head:
        return _keep(
            sessions, export(sessions, errand.head, errand.seals, errand.public_keys), f"{name}.zip", ZIP
        )

    # Only this needs the drawing and typesetting libraries, which are slow to load and large.
    from shearbook.reports.rendering import MEDIA_TYPES, render
    from shearbook_store.reporting.project import MOST_IN_A_JOB, of_project

    with sessions() as session:
        document = of_project(
            session, Actor.reading(record.organisation_id), record.project_id, MOST_IN_A_JOB
        )
    content = render(document, errand.format)
    pieces = (content[start : start + PIECE_BYTES] for start in range(0, len(content), PIECE_BYTES))
    return _keep(sessions, pieces, f"{name}.{errand.format}", MEDIA_TYPES[errand.format])


def read_part(session: Session, file: JobFile, position: int) -> bytes:
    row = session.execute(select(job_files).filter_by(id=UUID(file.id), position=position)).first()
    if row is None:
        raise NotFoundError(f"The file was kept for {KEPT.days} days, and is gone. Submit the job again.")
    if sha256(row.content) != row.sha256:
        raise CorruptRecordError(f"Part {position + 1} of {file.filename} has changed.")
    return bytes(row.content)


def remove_old_files(session: Session) -> None:
    old = select(job_files.c.id).where(job_files.c.created_at < func.now() - KEPT)
    session.execute(delete(job_files).where(job_files.c.id.in_(old)))


def _keep(sessions: sessionmaker[Session], pieces: Iterable[bytes], filename: str, media_type: str) -> bytes:
    """Each attempt writes a file of its own, so two can never mix their parts."""
    file_id, whole, size, parts = uuid4(), hashlib.sha256(), 0, 0
    for piece in pieces:
        with sessions.begin() as session:
            row = {"id": file_id, "position": parts, "content": piece, "sha256": sha256(piece)}
            session.execute(insert(job_files).values(**row, created_at=func.now()))
        whole.update(piece)
        size, parts = size + len(piece), parts + 1
    file = JobFile(
        id=str(file_id),
        filename=filename,
        media_type=media_type,
        parts=parts,
        size=size,
        sha256=whole.hexdigest(),
    )
    return file.model_dump_json().encode()
