"""Calculating all that is due of many beams and members, and storing it together."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any
from uuid import UUID

from pydantic import ValidationError
from sqlalchemy import func, select
from sqlalchemy.orm import Session, sessionmaker

from shearbook import InputError, Notice
from shearbook.calculation.catalogue import DEFAULT, MODELS
from shearbook.calculation.together import check_together
from shearbook.members.checking import check_schedule
from shearbook.result import Frozen
from shearbook.sheet.model import Model
from shearbook_store.access import audit
from shearbook_store.access.actor import Actor
from shearbook_store.database import tables
from shearbook_store.records import bulk, member_work, members, readings, records, results, standings
from shearbook_store.records.results import Inputs
from shearbook_store.records.revision import Revision
from shearbook_store.records.standings import Standing

Calculated = Sequence[dict[str, Any]]  # results, as they are dumped


class Brief(Frozen):
    """Which results are wanted."""

    models: list[str]  # every subject is to have a current result by each
    renews_others: bool  # an out-of-date result by any other model is calculated again too

    @classmethod
    def of(cls, project: Revision, named: Sequence[str] | None, *, renews_others: bool) -> "Brief":
        is_open = named is None and results.governing_model(project) is None
        models = [] if is_open else [model.info.id for model in results.models_for(project, named)]
        return cls(models=models, renews_others=renews_others)

    def due(self, is_out_of_date: Mapping[str, bool]) -> list[str]:
        """Given, by model, whether a subject's latest result is out of date."""
        wanted = self.models or ([] if is_out_of_date else [DEFAULT])
        considered = dict.fromkeys([*wanted, *(is_out_of_date if self.renews_others else ())])
        return [model for model in considered if is_out_of_date.get(model, True)]

    def due_of(self, one: Standing) -> list[str]:
        stale = {model: bool(latest.changed) for model, latest in one.latest.items()}
        return [] if one.subject.archived else self.due(stale)


class NotCalculated(Frozen):
    id: UUID
    name: str | None
    errors: list[Notice]


@dataclass
class Work:
    read_at: int  # the serial of the last record before the subjects were read
    drafts: dict[tuple[UUID, str], bulk.Draft] = field(default_factory=dict)  # by subject and model
    skipped: list[NotCalculated] = field(default_factory=list)


def calculate(
    sessions: sessionmaker[Session], actor: Actor, project_id: UUID, ids: Sequence[UUID], brief: Brief
) -> Work:
    with sessions() as session:
        work = Work(_last_serial(session, project_id))
        project = records.get(session, actor, "project", project_id)
        alike = defaultdict(list)
        for one in standings.of_ids(session, actor, project, ids):
            if due := brief.due_of(one):
                alike[one.subject.kind, one.subject.content["mix_id"], *due].append(one)
    for (kind, _, *due), some in alike.items():
        models, inputs = [MODELS[name] for name in due], [one.now for one in some]
        together = _beams(inputs, models) if kind == "beam" else _members(sessions, inputs, models)
        for one, found in zip(some, together, strict=True):
            try:
                _draft(
                    work,
                    one,
                    found or [result.model_dump() for result in one.now.calculate(sessions, models)],
                )
            except (ValidationError, InputError) as error:
                name = one.now.fields.get("name")
                work.skipped.append(NotCalculated(id=one.subject.id, name=name, errors=_notices(error)))
    return work


def store(session: Session, actor: Actor, project_id: UUID, work: Work, brief: Brief) -> int:
    """How many results were stored: none that another request has made needless meanwhile."""
    audit.lock(session, project_id)
    drafts, of = dict(work.drafts), tables.records.c
    since = select(of.parent_id).where(of.project_id == project_id, of.serial > work.read_at)
    moved = {subject_id for subject_id, _ in drafts}.intersection(session.scalars(since))
    if moved:
        project = records.get(session, actor, "project", project_id)
        due = {
            one.subject.id: brief.due_of(one) for one in standings.of_ids(session, actor, project, [*moved])
        }
        drafts = {key: one for key, one in drafts.items() if key[0] not in due or key[1] in due[key[0]]}
    bulk.write(session, actor, project_id, list(drafts.values()))
    return len(drafts)


def _last_serial(session: Session, project_id: UUID) -> int:
    last = select(func.max(tables.records.c.serial)).where(tables.records.c.project_id == project_id)
    return session.scalar(last) or 0


def _beams(inputs: Sequence[Inputs], models: Sequence[Model]) -> Iterator[Calculated | None]:
    """None for one that must be calculated alone."""
    fields, notes = [one.fields for one in inputs], [readings.of(one.subject).notes() for one in inputs]
    yield from check_together(fields, models, inputs[0].settings, inputs[0].supply, notes)


def _members(
    sessions: sessionmaker[Session], inputs: Sequence[Inputs], models: Sequence[Model]
) -> Iterator[Calculated | None]:
    with sessions() as session:
        schedule = members.schedule_of(session, [one.subject for one in inputs])
    if member_work.sections_in(schedule).max() * len(models) > member_work.MOST_SECTIONS:
        yield from [None] * len(inputs)
        return
    found = check_schedule(schedule, models, inputs[0].settings, inputs[0].supply, traced=True)
    for own in bulk.batched(found, len(models)):
        yield None if own[0].status == "invalid" else [result.model_dump() for result in own]


def _draft(work: Work, one: Standing, found: Calculated) -> None:
    basis = one.now.basis()
    for result in found:
        before = one.latest.get(result["model"])
        content = {
            "result": result,
            "basis": {**basis, "supersedes": before and str(before.record.id)},
        }
        work.drafts[one.subject.id, result["model"]] = bulk.Draft.of("result", one.subject.id, content)


def _notices(error: ValidationError | InputError) -> list[Notice]:
    if isinstance(error, InputError):
        return [Notice(code=error.code, message=str(error))]
    return [
        Notice(code=one["type"], message=f"{'.'.join(map(str, one['loc']))} {one['msg']}.")
        for one in error.errors()
    ]
