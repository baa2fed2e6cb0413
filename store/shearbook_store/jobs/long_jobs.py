"""Jobs that read a whole project in one chunk. An organisation runs one at a time, and they take turns."""

from uuid import UUID

from sqlalchemy import exists, func, select
from sqlalchemy.orm import Session

from shearbook_store.database.tables import job_chunks, jobs, records
from shearbook_store.jobs import catalogue
from shearbook_store.jobs.jobs import UNFINISHED

LOCK_SPACE = 18  # of the advisory locks with two keys, which the chains' locks do not share
NEXT_WOKEN = 8
IS_LEASED = exists().where(
    job_chunks.c.job_id == jobs.c.id, job_chunks.c.leased_until > func.clock_timestamp()
)


def kind_of(session: Session, job_id: UUID) -> catalogue.JobKind | None:
    return catalogue.kinds().get(session.scalar(select(records.c.kind).filter_by(id=job_id)) or "")


def may_start(session: Session, job_id: UUID) -> bool:
    """Claim the job in this same transaction, or two of one organisation could start together."""
    owner = session.execute(select(records.c.organisation_id).filter_by(id=job_id)).scalar_one()
    session.execute(select(func.pg_advisory_xact_lock(LOCK_SPACE, func.hashtext(str(owner)))))
    running = select(jobs.c.id).join(records).where(UNFINISHED, IS_LEASED, records.c.kind.in_(_kinds()))
    return session.scalar(running.where(records.c.organisation_id == owner).limit(1)) is None


def next_after(session: Session, job_id: UUID) -> list[UUID]:
    """Each organisation's oldest that waits. That of this job's own comes only if no other's does."""
    owner = session.scalar(select(records.c.organisation_id).filter_by(id=job_id))
    waiting = session.execute(
        select(jobs.c.id, records.c.organisation_id, IS_LEASED)
        .join(records)
        .where(UNFINISHED, records.c.kind.in_(_kinds()))
        .order_by(records.c.serial)
    ).all()
    busy = {organisation for _, organisation, is_leased in waiting if is_leased}
    oldest: dict[UUID | None, UUID] = {}
    for waiter, organisation, _ in waiting:
        if organisation not in busy:
            oldest.setdefault(organisation, waiter)
    own = oldest.pop(owner, None)
    return list(oldest.values())[:NEXT_WOKEN] or ([own] if own else [])


def _kinds() -> list[str]:
    return [kind.name for kind in catalogue.kinds().values() if kind.reads_project]
