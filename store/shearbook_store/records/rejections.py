"""A rejection is of a calculation, not of one record of it, so storing it again does not shed it."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from typing import Any
from uuid import UUID

from sqlalchemy import ColumnElement, any_, func, select, true
from sqlalchemy.orm import Session

from shearbook.comparing import Difference, differences
from shearbook_store.access.actor import Actor
from shearbook_store.database import tables
from shearbook_store.database.conditions import among
from shearbook_store.records import fingerprints, records, results, vouching
from shearbook_store.records.revision import Revision

_content = tables.revisions.c.content
_STARTS = '{"calculation_sha256":"'
_result = tables.records.alias("result")


@dataclass(frozen=True)
class Ruling:
    """A decision that counts."""

    record: Revision
    subject_id: UUID
    calculation: str

    @property
    def rejects(self) -> bool:
        return bool(self.record.content["decision"] == "rejected")


@dataclass(frozen=True)
class Answered:
    rejection: Revision
    differences: list[Difference]  # from the rejected result's inputs to the later one's


def counting(session: Session, decisions: Sequence[Revision]) -> list[Revision]:
    """An approval needs its seal. A rejection counts even with a damaged one, which is the safe side."""
    sealed = vouching.valid_seals(
        session, [one for one in decisions if one.content["decision"] != "rejected"]
    )
    return [one for one in decisions if one.id in sealed or one.content["decision"] == "rejected"]


def last_decisions(session: Session, found: Collection[Revision]) -> dict[UUID, Revision]:
    """By result of one project: the rejection that stands against it, or else its own last approval."""
    if not found:
        return {}
    project_id = next(iter(found)).project_id
    calculations = results.calculations_of(session, found)
    is_alike = func.substr(_content, len(_STARTS) + 1, 64).in_(set(calculations.values()))
    others = _rejected_subjects(
        session, project_id, is_alike | ~_content.startswith(_STARTS, autoescape=True)
    )
    own: dict[UUID, Ruling] = {}
    last: dict[str, dict[UUID, Ruling]] = defaultdict(dict)
    rulings = rulings_of(session, {*others, *(one.parent_id for one in found)})
    repeats = _repeats(session, found, calculations, rulings)
    for made in rulings:
        own[made.record.parent_id] = last[made.calculation][made.subject_id] = made
    rejected = {key: [one for one in of_key.values() if one.rejects] for key, of_key in last.items()}
    decided = {}
    for result in found:
        its_own = [last[key][result.parent_id] for key in repeats[result.id] if result.parent_id in last[key]]
        newest = max(its_own, key=lambda one: one.record.serial, default=None)
        ruling = _against(result, newest, rejected.get(calculations[result.id], [])) or own.get(result.id)
        if ruling and (ruling.rejects or ruling.record.content["subject_sha256"] == result.sha256):
            decided[result.id] = ruling.record
    return decided


def of_results(session: Session, found: Collection[Revision]) -> dict[UUID, Revision]:
    decided = last_decisions(session, found)
    return {key: one for key, one in decided.items() if one.content["decision"] == "rejected"}


def _repeats(
    session: Session, found: Collection[Revision], calculations: dict[UUID, str], rulings: Sequence[Ruling]
) -> dict[UUID, set[str]]:
    """By result: its calculation and, on a subject with a rejection, the others that came out the same.

    Only on one subject, since different beams may well come to the same numbers.
    """
    subject_ids = {one.subject_id for one in rulings if one.rejects} & {one.parent_id for one in found}
    groups: dict[tuple[UUID, str], set[str]] = {}
    if subject_ids:
        held = results.ever_of(session, subject_ids)
        worked_out, first = results.calculations_of(session, held), dict[tuple[UUID, str], str]()
        for result in held:
            subject_id, key = result.parent_id, worked_out[result.id]
            alike = first.setdefault((subject_id, fingerprints.of_outcome(result.content["result"])), key)
            # A new version of a model gives one calculation a second outcome, which joins two groups.
            group = groups.get((subject_id, key), {key}) | groups.get((subject_id, alike), {alike})
            groups |= {(subject_id, one): group for one in group}
    return {
        one.id: groups.get((one.parent_id, calculations[one.id]), {calculations[one.id]}) for one in found
    }


def _against(result: Revision, of_its_subject: Ruling | None, rejected: Iterable[Ruling]) -> Ruling | None:
    """Another beam's rejection reaches only what was stored after it: a repeat, not an earlier twin."""
    if of_its_subject and of_its_subject.rejects:
        return of_its_subject
    approved_at = of_its_subject.record.serial if of_its_subject else 0
    return next((one for one in rejected if approved_at < one.record.serial < result.serial), None)


def answered(
    session: Session, subjects: Collection[Revision], found: Sequence[Revision]
) -> dict[UUID, list[Answered]]:
    """By result of these subjects: the rejections of other inputs that no approver has looked past."""
    if not found:
        return {}
    lineages = _lineages(session, subjects)
    rulings = rulings_of(session, {key for lineage in lineages.values() for key in lineage})
    if not any(one.rejects for one in rulings):
        return {}
    repeats = _repeats(session, found, results.calculations_of(session, found), rulings)
    judged = records.latest_for_worker(session, {one.record.parent_id for one in rulings})
    by_id, inputs = {one.id: one for one in judged}, dict[UUID, dict[str, Any]]()

    def cached(result: Revision) -> dict[str, Any]:
        if result.id not in inputs:
            inputs[result.id] = inputs_of(session, result)
        return inputs[result.id]

    return {
        result.id: [
            Answered(one.record, list(differences(cached(by_id[one.record.parent_id]), cached(result))))
            for one in _unsettled(result, repeats[result.id], its_own, by_id)
        ]
        for result in found
        for its_own in [[one for one in rulings if one.subject_id in lineages[result.parent_id]]]
    }


def _lineages(session: Session, subjects: Collection[Revision]) -> dict[UUID, set[UUID]]:
    """A rejected beam that was archived lives on in one that has its name."""
    of, project_id = tables.records.c, next(iter(subjects)).project_id
    marked = set(session.scalars(select(of.parent_id).filter_by(project_id=project_id, kind="archiving")))
    rejected = _rejected_subjects(session, project_id, true()) if marked else []
    gone: dict[str | None, set[UUID]] = defaultdict(set)
    for one in records.latest_for_worker(session, marked.intersection(rejected)):
        if one.archived and one.kind in results.CALCULATED:
            gone[one.content[one.kind].get("name")].add(one.id)
    gone.pop(None, None)
    return {one.id: {one.id, *gone[one.content[one.kind].get("name")]} for one in subjects}


def _unsettled(
    result: Revision, repeats: set[str], rulings: Sequence[Ruling], judged: dict[UUID, Revision]
) -> list[Ruling]:
    """An approval settles the earlier rejections by its model, for the results that follow it."""
    waiting: list[Ruling] = []
    for ruling in rulings:
        of = judged[ruling.record.parent_id]
        if ruling.rejects:
            waiting += [ruling] if of.serial < result.serial else []
        elif ruling.record.serial < result.serial:
            model = of.content["result"]["model"]
            waiting = [
                one for one in waiting if judged[one.record.parent_id].content["result"]["model"] != model
            ]
    return [one for one in waiting if one.calculation not in repeats]


def inputs_of(session: Session, result: Revision) -> dict[str, Any]:
    then = results.pinned_inputs(session, Actor.reading(result.organisation_id), result)
    return {
        then.subject.kind: fingerprints.design(then.subject, then.supply),
        "settings": then.settings.model_dump(),
        "model": result.content["result"]["model"],
    }


def _rejected_subjects(session: Session, project_id: UUID, condition: ColumnElement[bool]) -> list[UUID]:
    """With no join, which Postgres plans badly just after a bulk decision. It may give other records too."""
    of, rejection_id = tables.records.c, tables.revisions.c.record_id
    in_project = func.array(select(of.id).filter_by(project_id=project_id, kind="approval").scalar_subquery())
    judged = select(of.parent_id).where(of.id == rejection_id).correlate(tables.revisions).scalar_subquery()
    subject = select(_result.c.parent_id).where(_result.c.id == judged).scalar_subquery()
    query = select(subject).select_from(tables.revisions)
    return list(
        session.scalars(query.where(tables.IS_REJECTION, rejection_id == any_(in_project), condition))
    )


def rulings_of(session: Session, subject_ids: Collection[UUID]) -> list[Ruling]:
    """On every result of these beams or members, archived or not. Oldest first."""
    of_subjects = (among(_result.c.parent_id, subject_ids), _result.c.kind == "result")
    rows = session.execute(select(_result.c.id, _result.c.parent_id).where(*of_subjects))
    subjects = {row.id: row.parent_id for row in rows}
    is_of_them = tables.records.c.parent_id.in_(select(_result.c.id).where(*of_subjects))
    decisions = records.find(session, is_of_them, tables.records.c.kind == "approval", limit=None)
    # A result may have been stored and judged between the two queries.
    decisions = counting(session, [one for one in decisions if one.parent_id in subjects])
    # Release 0.1.0's decisions do not name their calculation.
    unnamed = {one.parent_id for one in decisions if "calculation_sha256" not in one.content}
    worked_out = results.calculations_of(session, records.latest_for_worker(session, unnamed))
    return [
        Ruling(
            one, subjects[one.parent_id], one.content.get("calculation_sha256") or worked_out[one.parent_id]
        )
        for one in decisions
    ]
