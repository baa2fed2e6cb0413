"""Archiving what fails or was rejected does not settle it. An approver must accept the removal."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Literal
from uuid import UUID

from sqlalchemy import select
from sqlalchemy.orm import Session

from shearbook_store.access.actor import Actor
from shearbook_store.database import tables
from shearbook_store.errors import ArchivedError
from shearbook_store.records import approvals, fingerprints, records, rejections, results
from shearbook_store.records.revision import Revision

Cause = Literal["fails", "rejected"]


@dataclass(frozen=True)
class Removal:
    record: Revision  # the archived beam, member or result
    name: str | None  # the beam's or the member's
    by: str
    at: datetime
    reason: str | None
    why: Cause


def unaccepted(
    session: Session, subjects: Collection[Revision], model: str | None = None
) -> dict[UUID, list[Removal]]:
    """By beam or member of one project. `model` is the one that governs, if any does."""
    of, by_id = tables.records.c, {subject.id: subject for subject in subjects}
    hiding = select(of.parent_id).where(of.parent_id.in_(by_id), of.kind == "result", records.IS_ARCHIVED)
    touched = {*session.scalars(hiding), *(one.id for one in subjects if one.archived)}
    if not touched:
        return {}
    held: dict[UUID, list[Revision]] = defaultdict(list)
    for result in records.find(session, of.parent_id.in_(touched), of.kind == "result", limit=None):
        held[result.parent_id].append(result)
    hidden = [one for key, found in held.items() for one in _hidden(by_id[key], found)]
    rejected = rejections.of_results(session, hidden)
    causes: dict[UUID, tuple[Revision, Revision, Cause]] = {}
    for result in hidden:
        subject = by_id[result.parent_id]
        record = subject if subject.archived else result
        models = {one.content["result"]["model"] for one in held[subject.id]}
        # Naming a model that never judged an archived beam must not shed its failure.
        governs = model in (None, result.content["result"]["model"]) or (
            subject.archived and model not in models
        )
        if governs and _fails(result):
            causes[record.id] = subject, record, "fails"
        elif result.id in rejected:
            causes.setdefault(record.id, (subject, record, "rejected"))
    marks = _last_archivings(session, causes)
    decisions, removals = approvals.standing(session, marks.values()), defaultdict(list)
    for subject, record, cause in causes.values():
        if decisions[(mark := marks[record.id]).id] != "approved":
            name = subject.content[subject.kind].get("name")
            removals[subject.id].append(
                Removal(record, name, mark.author, mark.created_at, mark.reason, cause)
            )
    return dict(removals)


def archiving_of(session: Session, actor: Actor, record_id: UUID) -> Revision:
    """What an approver judges. Restoring and archiving again makes another, to be judged anew."""
    is_calculated = tables.records.c.kind.in_((*results.CALCULATED, "result"))
    record = records.get_any(session, actor, record_id, is_calculated, what="beam, member or result")
    if not record.archived:
        raise ArchivedError(f"The {record.kind} is not archived, so there is no removal to judge.")
    return _last_archivings(session, [record.id])[record.id]


def changes_to_judge(session: Session, actor: Actor, archiving: Revision) -> list[results.Change]:
    if archiving_of(session, actor, archiving.parent_id).id != archiving.id:
        raise ArchivedError("The record was restored and archived again meanwhile. Read it again.")
    return []


def _hidden(subject: Revision, found: Sequence[Revision]) -> Iterator[Revision]:
    """Each model's last word, where archiving hides it. An edit that was never calculated answers nothing."""
    last = {one.content["result"]["model"]: one for one in found}
    # After an edit has been undone, the last word on the beam as it is now is an earlier result.
    now = fingerprints.of_subject(subject)
    last |= {
        one.content["result"]["model"]: one
        for one in found
        if one.content["basis"].get("fingerprints", {}).get("subject") == now
    }
    yield from (one for one in last.values() if subject.archived or one.archived)


def _fails(result: Revision) -> bool:
    """Release 0.1.0 stored no verdict."""
    stored = result.content["result"]
    return bool(stored.get("verdict") == "fail" or stored.get("passes") is False)


def _last_archivings(session: Session, record_ids: Collection[UUID]) -> dict[UUID, Revision]:
    of = tables.records.c
    marks = records.find(session, of.parent_id.in_(record_ids), of.kind == "archiving", limit=None)
    return {mark.parent_id: mark for mark in marks}
