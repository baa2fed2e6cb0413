"""A job that an upgrade overtakes. It must not mix the numbers of two versions of a model."""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from uuid import UUID

from sqlalchemy import delete, exists, select, update
from sqlalchemy.orm import Session

import shearbook
from shearbook.calculation.catalogue import MODELS
from shearbook.members import checking
from shearbook_store.access import audit
from shearbook_store.access.actor import Actor
from shearbook_store.database import tables
from shearbook_store.database.tables import audit_events, job_chunks
from shearbook_store.jobs import catalogue, jobs
from shearbook_store.jobs.content import JobContent
from shearbook_store.records import records
from shearbook_store.records.revision import Revision


@dataclass(frozen=True)
class Mismatch:
    name: str
    needed: int
    at_hand: int  # 0 for a model that this release lacks


def mismatches(record: Revision) -> list[Mismatch]:
    return [one for one in _versions(record) if one.needed != one.at_hand]


def renew_or_fail(session: Session, record: Revision) -> None:
    """A job with no chunk stored gets a revision with today's versions, and starts afresh."""
    audit.lock(session, record.project_id)
    is_renewed = records.latest_numbers(session, [record.id])[record.id] != record.number
    if is_renewed or jobs.ended(session, [record.id]):
        return
    first, *_ = found = mismatches(record)
    if newer := next((one for one in found if one.needed > one.at_hand), None):
        error = (
            f"The job needs version {newer.needed} of {newer.name}, which the worker does not have. "
            "Run the same release in the API and the workers, and submit it again."
        )
    elif session.scalar(select(exists().where(job_chunks.c.job_id == record.id, job_chunks.c.done))):
        error = (
            f"An upgrade came halfway through the job, which began with version {first.needed} of "
            f"{first.name}. Its input is kept. Submit it again."
        )
    else:
        _start_afresh(session, _with_todays_versions(session, record))
        return
    jobs.end(session, record, "failed", error=error)


def _versions(record: Revision) -> Iterator[Mismatch]:
    content = JobContent.model_validate(record.content)
    for model in content.models:
        yield Mismatch(model.id, model.version, MODELS[model.id].info.version if model.id in MODELS else 0)
    rules = catalogue.kinds()[record.kind].rules_version
    yield Mismatch(f"the rules of {record.kind}", content.rules_version, rules)
    if content.member_rules_version is not None:
        yield Mismatch("the rules for members", content.member_rules_version, checking.RULES_VERSION)


def _with_todays_versions(session: Session, record: Revision) -> Revision:
    then = record.content
    reason = (
        f"The job was queued in release {then['package_version']}, which also read its input, "
        f"and is calculated by release {shearbook.__version__}."
    )
    content = then | {
        "models": [one | {"version": MODELS[one["id"]].info.version} for one in then["models"]],
        "package_version": shearbook.__version__,
        "rules_version": catalogue.kinds()[record.kind].rules_version,
        "member_rules_version": then.get("member_rules_version") and checking.RULES_VERSION,
        "warnings": [*then["warnings"], {"code": "upgraded", "message": reason}],
    }
    return records.revise(
        session, _submitter(session, record, reason), record, content, based_on=[record.number]
    )


def _submitter(session: Session, record: Revision, reason: str) -> Actor:
    """The job stays this user's work, which only another may approve."""
    about = select(audit_events.c.content).where(audit.is_about(record.project_id, record.id))
    submitted = json.loads(session.scalars(about.order_by(audit_events.c.sequence).limit(1)).one())
    key_id = UUID(submitted["key_id"])
    return Actor(record.author_id, record.author, record.organisation_id, key_id, "engineer", reason=reason)


def _start_afresh(session: Session, record: Revision) -> None:
    job = jobs.of_record(session, record)
    rows, chunks = job.kind.size(record.content) if job.kind.size else (job.rows_total, job.chunks)
    waits = session.scalars(delete(job_chunks).filter_by(job_id=record.id).returning(job_chunks.c.waits))
    jobs.add_chunks(session, record.id, chunks, last_waits=any(waits.all()))
    session.execute(update(tables.jobs).filter_by(id=record.id).values(rows_total=rows, chunks=chunks))
