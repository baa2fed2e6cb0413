"""Jobs: the progress of the work on a record. A job has its record's id."""

import logging
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Literal
from uuid import UUID

from sqlalchemy import ColumnElement, exists, func, insert, select, update
from sqlalchemy.orm import Session

from shearbook import Settings
from shearbook.members import checking
from shearbook_store.access import audit
from shearbook_store.access.actor import Actor
from shearbook_store.database import tables
from shearbook_store.database.conditions import among
from shearbook_store.database.tables import job_chunks, jobs
from shearbook_store.errors import JobStateError, TooManyJobsError
from shearbook_store.jobs import catalogue
from shearbook_store.jobs.catalogue import JobKind
from shearbook_store.jobs.content import JobContent
from shearbook_store.records import attachments, fingerprints, history, records
from shearbook_store.records.results import CALCULATED, Change
from shearbook_store.records.revision import JobName, Revision

State = Literal["queued", "running", "succeeded", "failed", "cancelled"]

UNFINISHED = jobs.c.finished_at.is_(None)
logger = logging.getLogger(__name__)


@dataclass(frozen=True)
class Job:
    record: Revision
    state: State
    rows_total: int
    rows_done: int
    rows_invalid: int
    error: str | None
    finished_at: datetime | None
    chunks: int

    @property
    def kind(self) -> JobKind:
        return catalogue.kinds()[self.record.kind]

    def require_success(self) -> None:
        if self.state != "succeeded":
            raise JobStateError(
                f"The job's state is {self.state}. Only a job that has succeeded has results."
            )


def create(
    session: Session,
    actor: Actor,
    kind: JobKind,
    content: JobContent,
    project: Revision,
    *,
    rows: int,
    chunks: int,
    last_waits: bool = False,
    job_id: UUID | None = None,
    files: Mapping[str, str] | None = None,
) -> Job:
    """With `last_waits`, the last chunk is worked only when all the others are stored."""
    fields = content.model_dump(mode="json")
    record = records.create(
        session, actor, kind.name, fields, project, job_id, files, even_if_archived=kind.reads_project
    )
    session.execute(
        insert(jobs).values(
            id=record.id,
            state="queued",
            chunks=chunks,
            rows_total=rows,
            rows_done=0,
            rows_invalid=0,
            woken_at=func.clock_timestamp(),
        )
    )
    add_chunks(session, record.id, chunks, last_waits=last_waits)
    return of_record(session, record)


def add_chunks(session: Session, job_id: UUID, chunks: int, *, last_waits: bool) -> None:
    session.execute(
        insert(job_chunks).values(job_id=job_id, done=False, attempts=0),
        [
            {"position": position, "waits": last_waits and position == chunks - 1}
            for position in range(chunks)
        ],
    )


def get(session: Session, actor: Actor, job_id: UUID, *kinds: JobName) -> Job:
    """Of one of these kinds, or of any."""
    is_wanted = tables.records.c.kind.in_(kinds or catalogue.kinds())
    return of_record(
        session, records.get_any(session, actor, job_id, is_wanted, what=" or ".join(kinds) or "job")
    )


def of_record(session: Session, record: Revision) -> Job:
    return of_records(session, [record])[0]


def of_records(session: Session, wanted: Sequence[Revision]) -> list[Job]:
    found = session.execute(select(jobs).where(among(jobs.c.id, [record.id for record in wanted])))
    rows = {row.id: row for row in found}
    return [
        Job(
            record=record,
            state=row.state,
            rows_total=row.rows_total,
            rows_done=row.rows_done,
            rows_invalid=row.rows_invalid,
            error=row.error,
            finished_at=row.finished_at and row.finished_at.astimezone(UTC),
            chunks=row.chunks,
        )
        for record in wanted
        for row in [rows[record.id]]
    ]


def changes(session: Session, record: Revision) -> list[Change]:
    """Why the job is out of date; empty if it is current. Adopting its own design is no change."""
    if record.kind not in catalogue.calculations():
        return []
    content = JobContent.model_validate(record.content)
    numbers = records.latest_numbers(session, [UUID(pin.id) for pin in content.pins])
    moved = [pin for pin in content.pins if numbers[UUID(pin.id)] != pin.revision]
    revised = {one.id: one for one in records.latest_for_worker(session, [UUID(pin.id) for pin in moved])}
    edited = {
        pin.kind for pin in moved if _is_edited(session, revised[UUID(pin.id)], pin.revision, record.id)
    }
    settings = records.get_for_worker(session, record.project_id).content["settings"]
    changed: dict[Change, bool] = {
        "beam": "beam" in edited,
        "member": "member" in edited,
        "mix": "mix" in edited,
        "mapping": "mapping" in edited,
        "settings": Settings.model_validate(settings) != content.settings,
        "model": not all(model.is_current for model in content.models),
        "rules": content.rules_version != catalogue.kinds()[record.kind].rules_version
        or content.member_rules_version not in (None, checking.RULES_VERSION),
    }
    return [name for name, has_changed in changed.items() if has_changed]


def _is_edited(session: Session, now: Revision, pinned: int, job_id: UUID) -> bool:
    if now.content.get("optimisation_id") == str(job_id):
        return False
    then = history.revision(session, now, pinned)
    if now.kind in CALCULATED:
        return fingerprints.of_subject(then) != fingerprints.of_subject(now)
    # A job may read more of a mix than its beams do, such as its price.
    return then.sha256 != now.sha256


def changes_to_judge(session: Session, _: Actor, record: Revision) -> list[Change]:
    of_record(session, record).require_success()
    return changes(session, record)


def conclusion(session: Session, job: Job) -> bytes:
    """The JSON that every kind of job but a batch ends with."""
    job.require_success()
    return attachments.read(session, job.record.id, "output", job.chunks - 1)


def ended(session: Session, job_ids: Sequence[UUID]) -> list[UUID]:
    return list(
        session.scalars(select(jobs.c.id).where(jobs.c.id.in_(job_ids), jobs.c.finished_at.is_not(None)))
    )


def in_state(state: State) -> ColumnElement[bool]:
    return exists().where(jobs.c.id == tables.records.c.id, jobs.c.state == state)


def refuse_if_busy(session: Session, actor: Actor, most: int) -> None:
    unfinished = select(func.count()).select_from(jobs.join(tables.records)).where(UNFINISHED)
    if (
        session.execute(
            unfinished.where(tables.records.c.organisation_id == actor.organisation_id)
        ).scalar_one()
        >= most
    ):
        raise TooManyJobsError(f"The organisation has {most:,} unfinished jobs. Wait for one, or cancel one.")


@dataclass(frozen=True)
class Census:
    counts: dict[str, int]  # by state
    oldest_seconds: float  # of the unfinished jobs


def census(session: Session) -> Census:
    counts = session.execute(select(jobs.c.state, func.count()).group_by(jobs.c.state))
    submitted = jobs.join(tables.revisions, tables.revisions.c.record_id == jobs.c.id)
    age = select(func.extract("epoch", func.now() - func.min(tables.revisions.c.created_at))).select_from(
        submitted
    )
    oldest = session.scalar(age.where(UNFINISHED))
    return Census({row[0]: row[1] for row in counts}, max(float(oldest or 0), 0))


def cancel(session: Session, actor: Actor, job_id: UUID) -> Job:
    job = end(session, get(session, actor, job_id).record, "cancelled", actor=actor)
    if job.state != "cancelled":
        raise JobStateError(f"The job has already {job.state}, so it cannot be cancelled.")
    return job


def end(
    session: Session, record: Revision, state: State, *, error: str | None = None, actor: Actor | None = None
) -> Job:
    """End the job, unless it has ended already."""
    audit.lock(session, record.project_id)
    job = of_record(session, record)
    if job.finished_at:
        return job
    details = {name: getattr(job, name) for name in ("chunks", "rows_total", "rows_done", "rows_invalid")} | {
        "error": error
    }
    now = audit.append(session, record.project_id, f"job.{state}", record.id, details, actor)
    facts = {"job_id": str(record.id), "kind": record.kind, "state": state, "error": error}
    logger.log(logging.ERROR if error else logging.INFO, "job ended", extra=facts)
    session.execute(update(jobs).filter_by(id=record.id).values(state=state, error=error, finished_at=now))
    return of_record(session, record)
