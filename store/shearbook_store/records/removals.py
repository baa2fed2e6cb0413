"""Archiving what fails or was rejected does not settle it. An approver must accept the removal."""

from collections import defaultdict
from collections.abc import Collection, Container, Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Literal
from uuid import UUID

from sqlalchemy import select
from sqlalchemy.orm import Session

from shearbook import Settings
from shearbook_store.access.actor import Actor
from shearbook_store.database import tables
from shearbook_store.database.conditions import among
from shearbook_store.errors import ArchivedError
from shearbook_store.records import approvals, fingerprints, records, rejections, results
from shearbook_store.records.revision import Revision

Cause = Literal["fails", "rejected", "refused"]


@dataclass(frozen=True)
class Removal:
    record: Revision  # the archived beam, member or result
    name: str | None  # the beam's or the member's
    by: str
    at: datetime
    reason: str | None
    why: Cause


def unaccepted(
    session: Session, project: Revision, subjects: Collection[Revision]
) -> dict[UUID, list[Removal]]:
    """By beam or member of this project."""
    of, by_id = tables.records.c, {subject.id: subject for subject in subjects}
    hiding = select(of.parent_id).where(among(of.parent_id, by_id), of.kind == "result", records.IS_ARCHIVED)
    touched = {*session.scalars(hiding), *(one.id for one in subjects if one.archived)}
    if not touched:
        return {}
    found = results.ever_of(session, touched)
    held: dict[UUID, list[Revision]] = defaultdict(list)
    for result in found:
        held[result.parent_id].append(result)
    rejected = rejections.of_results(session, found)
    causes: dict[UUID, Cause] = {}
    for key, of_subject in held.items():
        for record, cause in _hidden_faults(project, by_id[key], of_subject, rejected):
            if cause == "fails" or record.id not in causes:
                causes[record.id] = cause
    removals = defaultdict(list)
    archived = {one.id: one for one in (*subjects, *found) if one.archived}
    marks = _archivings(session, archived)
    decisions = approvals.standing(session, [mark for its_own in marks.values() for mark in its_own])
    for key, record in archived.items():
        mark, said = marks[key][-1], [decisions[one.id] for one in marks[key] if decisions[one.id]]
        # A refusal outlives restoring and archiving again. An acceptance does not.
        why = causes.get(key) or ("refused" if said[-1:] == ["rejected"] else None)
        if why and decisions[mark.id] != "approved":
            subject = by_id[record.parent_id] if record.kind == "result" else record
            name = subject.content[subject.kind].get("name")
            removals[subject.id].append(Removal(record, name, mark.author, mark.created_at, mark.reason, why))
    return dict(removals)


def archiving_of(session: Session, actor: Actor, record_id: UUID) -> Revision:
    """What an approver judges. Restoring and archiving again makes another, to be judged anew."""
    is_calculated = tables.records.c.kind.in_((*results.CALCULATED, "result"))
    record = records.get_any(session, actor, record_id, is_calculated, what="beam, member or result")
    if not record.archived:
        raise ArchivedError(f"The {record.kind} is not archived, so there is no removal to judge.")
    return _archivings(session, [record.id])[record.id][-1]


def changes_to_judge(session: Session, actor: Actor, archiving: Revision) -> list[results.Change]:
    if archiving_of(session, actor, archiving.parent_id).id != archiving.id:
        raise ArchivedError("The record was restored and archived again meanwhile. Read it again.")
    return []


def _hidden_faults(
    project: Revision, subject: Revision, found: Sequence[Revision], rejected: Container[UUID]
) -> Iterator[tuple[Revision, Cause]]:
    """By each model whose last word is archived: the faults since its last pass under today's settings."""
    governing, today = results.governing_model(project), results.settings_of(project.content["settings"])
    histories = _histories(subject, found)
    # Naming a model that has not passed an archived beam must not shed its failure.
    is_cleared = governing in histories and _settles(histories[governing][0], today)
    for model, history in histories.items():
        record = subject if subject.archived else history[0]
        governs = governing in (None, model) or (subject.archived and not is_cleared)
        for result in history if record.archived else []:
            if governs and _fails(result):
                yield record, "fails"
            elif result.id in rejected:
                yield record, "rejected"
            if _settles(result, today):
                break


def _histories(subject: Revision, found: Sequence[Revision]) -> dict[str, list[Revision]]:
    """By model, the last word and then the others, newest first. An edit never calculated answers nothing."""
    histories: dict[str, list[Revision]] = defaultdict(list)
    for result in reversed(found):
        histories[result.content["result"]["model"]].append(result)
    # After an edit has been undone, the last word on the beam as it is now is an earlier result.
    now = fingerprints.of_subject(subject)
    for history in histories.values():
        prints = [one.content["basis"].get("fingerprints", {}).get("subject") for one in history]
        if now in prints:
            history.insert(0, history.pop(prints.index(now)))
    return dict(histories)


def _settles(result: Revision, today: Settings) -> bool:
    """A result with no force shows nothing, nor does a pass under factors that no longer hold."""
    stored, then = result.content["result"], results.settings_of(result.content["basis"]["settings"])
    passes = stored["verdict"] == "pass" if "verdict" in stored else stored["passes"] is True
    model = stored["model"]
    return passes and fingerprints.settings_read(then, model) == fingerprints.settings_read(today, model)


def _fails(result: Revision) -> bool:
    """Release 0.1.0 stored no verdict."""
    stored = result.content["result"]
    return bool(stored.get("verdict") == "fail" or stored.get("passes") is False)


def _archivings(session: Session, record_ids: Collection[UUID]) -> dict[UUID, list[Revision]]:
    """By record, oldest first."""
    of, marks = tables.records.c, defaultdict(list)
    for mark in records.find(session, among(of.parent_id, record_ids), of.kind == "archiving", limit=None):
        marks[mark.parent_id].append(mark)
    return marks
