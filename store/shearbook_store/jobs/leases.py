"""Workers take a job's chunks under leases. A chunk may be calculated twice, but is stored once.

Locks are taken in the order chain, chunk, job.
"""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import timedelta
from uuid import UUID

from sqlalchemy import exists, func, select, update
from sqlalchemy.orm import Session

import shearbook
from shearbook_store.access import audit
from shearbook_store.database import tables
from shearbook_store.database.tables import job_chunks
from shearbook_store.jobs import jobs
from shearbook_store.jobs.jobs import UNFINISHED
from shearbook_store.records import attachments, records
from shearbook_store.records.attachments import Blob
from shearbook_store.records.revision import Revision

MAX_ATTEMPTS = 3

NOW = func.clock_timestamp()
_other = job_chunks.alias("other")
IS_HELD_UP = job_chunks.c.waits & exists().where(
    _other.c.job_id == job_chunks.c.job_id, ~_other.c.done, ~_other.c.waits
)
FREE = (
    ~job_chunks.c.done
    & ~IS_HELD_UP
    & (job_chunks.c.leased_until.is_(None) | (job_chunks.c.leased_until < NOW))
)
HAS_FREE_CHUNK = exists().where(job_chunks.c.job_id == tables.jobs.c.id, FREE)


@dataclass(frozen=True)
class Lease:
    record: Revision
    position: int
    attempt: int
    last_error: str | None

    @property
    def exhausted(self) -> bool:
        return self.attempt > MAX_ATTEMPTS


def claim(session: Session, job_id: UUID, seconds: float) -> Lease | None:
    """Lease the job's first free chunk. Commit before working, so that a crash counts as an attempt."""
    chunk = session.execute(
        select(job_chunks)
        .join(tables.jobs)
        .where(job_chunks.c.job_id == job_id, FREE, UNFINISHED)
        .order_by(job_chunks.c.position)
        .limit(1)
        .with_for_update(of=job_chunks, skip_locked=True)
    ).one_or_none()
    if chunk is None:
        return None
    lease = Lease(
        records.get_for_worker(session, job_id), chunk.position, chunk.attempts + 1, chunk.last_error
    )
    session.execute(
        update(job_chunks)
        .filter_by(job_id=job_id, position=chunk.position)
        .values(attempts=lease.attempt, leased_until=NOW + timedelta(seconds=seconds))
    )
    session.execute(
        update(tables.jobs).filter_by(id=job_id).where(UNFINISHED).values(state="running", woken_at=NOW)
    )
    return lease


def complete(
    session: Session, lease: Lease, output: Blob | Callable[[Session], bytes], *, rows: int, invalid: int
) -> None:
    """The first worker to finish a chunk stores it, whether or not its lease has run out.

    A chunk that writes records gives a function, which writes them and returns its output.
    """
    record = lease.record
    audit.lock(session, record.project_id)
    if jobs.of_record(session, record).finished_at:
        return
    first = session.execute(
        update(job_chunks)
        .filter_by(job_id=record.id, position=lease.position, done=False)
        .values(done=True, leased_until=None)
        .returning(job_chunks.c.position)
    ).first()
    if first is None:
        return
    output = output if isinstance(output, Blob) else Blob.of(output(session))
    attachments.add(session, record.id, "output", lease.position, output)
    details = {
        "position": lease.position,
        "files": {f"output-{lease.position}": output.sha256},
        "package_version": shearbook.__version__,
    }
    audit.append(session, record.project_id, "job.chunk_stored", record.id, details)
    progress = tables.jobs.c
    session.execute(
        update(tables.jobs)
        .filter_by(id=record.id)
        .values(rows_done=progress.rows_done + rows, rows_invalid=progress.rows_invalid + invalid)
    )
    if not session.scalar(select(exists().where(job_chunks.c.job_id == record.id, ~job_chunks.c.done))):
        jobs.end(session, record, "succeeded")


def renew(session: Session, lease: Lease, seconds: float) -> None:
    session.execute(
        update(job_chunks)
        .filter_by(job_id=lease.record.id, position=lease.position, attempts=lease.attempt, done=False)
        .values(leased_until=NOW + timedelta(seconds=seconds))
    )


def release(session: Session, lease: Lease, error: str) -> None:
    """Give a chunk back after a failed attempt, unless another worker has taken it since."""
    session.execute(
        update(job_chunks)
        .filter_by(job_id=lease.record.id, position=lease.position, attempts=lease.attempt)
        .values(leased_until=None, last_error=error)
    )


def excuse(session: Session, lease: Lease) -> None:
    """The attempt failed through no fault of the chunk's, and does not count. The lease runs out as usual."""
    session.execute(
        update(job_chunks)
        .filter_by(job_id=lease.record.id, position=lease.position, attempts=lease.attempt)
        .values(attempts=lease.attempt - 1)
    )


def give_up(session: Session, lease: Lease) -> None:
    """Fail the job, unless a slow earlier attempt has stored the chunk after all."""
    audit.lock(session, lease.record.project_id)
    if session.scalar(select(job_chunks.c.done).filter_by(job_id=lease.record.id, position=lease.position)):
        return
    reason = lease.last_error or "its worker died or ran out of time"
    error = f"Chunk {lease.position + 1} failed {MAX_ATTEMPTS} times: {reason}"
    jobs.end(session, lease.record, "failed", error=error)


def has_free_chunk(session: Session, job_id: UUID) -> bool:
    return bool(
        session.scalar(select(exists().where(tables.jobs.c.id == job_id, UNFINISHED, HAS_FREE_CHUNK)))
    )


def take_stale_jobs(session: Session, seconds: float, limit: int) -> list[UUID]:
    """The jobs that have a free chunk and that no one has woken for `seconds`. The caller wakes them."""
    stale = (
        select(tables.jobs.c.id)
        .where(UNFINISHED, tables.jobs.c.woken_at < NOW - timedelta(seconds=seconds), HAS_FREE_CHUNK)
        .order_by(tables.jobs.c.woken_at)
        .limit(limit)
        .with_for_update(skip_locked=True, key_share=True)
    )
    job_ids = list(session.scalars(stale))
    if job_ids:
        session.execute(update(tables.jobs).where(tables.jobs.c.id.in_(job_ids)).values(woken_at=NOW))
    return job_ids
