"""Approvals and rejections. Each is a record under what it judges, sealed at its own event."""

from collections.abc import Callable, Collection
from dataclasses import dataclass
from typing import Literal
from uuid import UUID

from sqlalchemy import insert
from sqlalchemy.orm import Session

from shearbook_store.access import audit
from shearbook_store.access.actor import Actor
from shearbook_store.database import tables
from shearbook_store.database.conditions import among
from shearbook_store.errors import OutOfDateError, OwnWorkError
from shearbook_store.proof.seals import Keyring, Seal
from shearbook_store.records import records, rejections, results, vouching
from shearbook_store.records.revision import Revision

Decision = Literal["approved", "rejected"]
# Why a subject is out of date. It raises if the subject cannot be judged at all.
Changes = Callable[[Session, Actor, Revision], list[results.Change]]


@dataclass(frozen=True)
class Approval:
    record: Revision
    seal: Seal | None  # None unless it vouches for the record


def decide(
    session: Session,
    actor: Actor,
    subject: Revision,
    changes: Changes,
    decision: Decision,
    comment: str | None,
    keyring: Keyring,
) -> tuple[Revision, Seal]:
    """The caller has the keyring confirm the seal, once this is committed."""
    if subject.author_id == actor.user_id:
        raise OwnWorkError(f"The {subject.kind} is {actor.name}'s own work. Someone else must judge it.")
    audit.lock(session, subject.project_id)
    changed = changes(session, actor, subject)
    if changed and decision == "approved":
        raise OutOfDateError(f"The {subject.kind} is out of date, through its {' and '.join(changed)}.")
    content = content_of(session, subject, decision, comment)
    record = records.create(session, actor, "approval", content, subject)
    seal = keyring.sign("approval", subject.project_id, *audit.head(session, subject.project_id))
    session.execute(insert(tables.seals).values(record_id=record.id, content=seal.model_dump_json()))
    keyring.stage(seal)
    return record, seal


def content_of(
    session: Session, subject: Revision, decision: Decision, comment: str | None
) -> dict[str, object]:
    content: dict[str, object] = {"decision": decision, "comment": comment, "subject_sha256": subject.sha256}
    if subject.kind == "result":
        content["calculation_sha256"] = results.calculations_of(session, [subject])[subject.id]
    return content


def with_seals(session: Session, found: Collection[Revision]) -> list[Approval]:
    seals = vouching.valid_seals(session, found)
    return [Approval(record, seals.get(record.id)) for record in found]


def of_subjects(session: Session, subjects: Collection[Revision]) -> dict[UUID, list[Revision]]:
    """Oldest first, so that the last is the one that stands."""
    found: dict[UUID, list[Revision]] = {subject.id: [] for subject in subjects}
    for record in records.find(
        session, among(tables.records.c.parent_id, found), tables.records.c.kind == "approval", limit=None
    ):
        found[record.parent_id].append(record)
    return found


def last_decisions(session: Session, subjects: Collection[Revision]) -> dict[UUID, Revision]:
    """The decision that stands on each of one project's records. A result's may be a repeat's rejection."""
    decided = rejections.last_decisions(session, [one for one in subjects if one.kind == "result"])
    if others := {one.id: one for one in subjects if one.kind != "result"}:
        made = [one for found in of_subjects(session, others.values()).values() for one in found]
        decided |= {
            one.parent_id: one
            for one in rejections.counting(session, made)
            if one.content["decision"] == "rejected"
            or one.content["subject_sha256"] == others[one.parent_id].sha256
        }
    return decided


def standing(session: Session, subjects: Collection[Revision]) -> dict[UUID, Decision | None]:
    decided = last_decisions(session, subjects)
    return {one.id: decided[one.id].content["decision"] if one.id in decided else None for one in subjects}
