"""Files that wait to be imported. They are no records: they lie among the jobs' files, and go with those."""

from collections.abc import Mapping
from uuid import UUID, uuid4, uuid5

from sqlalchemy import func, insert, select
from sqlalchemy.orm import Session

from shearbook_store.database.tables import job_files
from shearbook_store.errors import CorruptRecordError, NotFoundError
from shearbook_store.hashing import sha256
from shearbook_store.jobs.job_files import KEPT
from shearbook_store.records import records
from shearbook_store.records.attachments import PART_BYTES, File
from shearbook_store.records.revision import Revision

PARTS = ("file", "forces")


def keep(session: Session, project: Revision, files: Mapping[str, File]) -> UUID:
    """A file's first row is its name."""
    records.refuse_archived(project)
    upload_id = uuid4()
    for part, file in files.items():
        for position, start in enumerate([None, *file.starts]):
            piece = (file.name or "").encode() if start is None else file.content[start : start + PART_BYTES]
            row = {"id": _id(project, upload_id, part), "position": position, "content": piece}
            session.execute(insert(job_files).values(**row, sha256=sha256(piece), created_at=func.now()))
    return upload_id


def size(session: Session, project: Revision, upload_id: UUID) -> int:
    ids = [_id(project, upload_id, part) for part in PARTS]
    return (
        session.scalar(select(func.sum(func.length(job_files.c.content))).where(job_files.c.id.in_(ids))) or 0
    )


def read(session: Session, project: Revision, upload_id: UUID) -> dict[str, File]:
    files = {}
    for part in PARTS:
        found = select(job_files).filter_by(id=_id(project, upload_id, part)).order_by(job_files.c.position)
        if rows := session.execute(found).all():
            if any(sha256(row.content) != row.sha256 or row.position != n for n, row in enumerate(rows)):
                raise CorruptRecordError(f"The upload {upload_id} has changed. Upload the files again.")
            name, *pieces = (bytes(row.content) for row in rows)
            files[part] = File.of(b"".join(pieces), name.decode() or None)
    if not files:
        raise NotFoundError(
            f"This project has no upload {upload_id}. One is kept for {KEPT.days} days: send the files again."
        )
    return files


def _id(project: Revision, upload_id: UUID, part: str) -> UUID:
    """It follows from the project, so no id reaches another project's file, or a job's."""
    return uuid5(project.id, f"{upload_id}/{part}")
