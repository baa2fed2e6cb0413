"""Which results an edit or a new release put out of date, or archiving and restoring brought back so.

An edit is judged by the records as they stood just before it and just after. So it is told the same
however late it is read, even if the beam has since been calculated again or put back.
"""

from collections.abc import Collection, Iterator, Mapping, Sequence
from datetime import datetime, timedelta
from uuid import UUID

from sqlalchemy import select
from sqlalchemy.orm import Session

from shearbook.beam.mix_supply import Supply
from shearbook.calculation.catalogue import MODELS
from shearbook.members.checking import RULES_VERSION
from shearbook_store.database import tables
from shearbook_store.records import bulk, history, mixes, records, results
from shearbook_store.records.results import Inputs
from shearbook_store.records.revision import Revision
from shearbook_store.records.standings import AT_A_TIME

OF_A_RELEASE = {"model", "rules"}
RULES = "rules for members"  # beside the models' ids
INSTANT = timedelta(microseconds=1)


def versions() -> dict[str, int]:
    return {RULES: RULES_VERSION, **{name: model.info.version for name, model in MODELS.items()}}


def highest(earlier: Mapping[str, int]) -> dict[str, int]:
    """So that old and new workers, side by side during an upgrade, do not take turns to announce it."""
    return {**earlier, **{name: max(one, earlier.get(name, 0)) for name, one in versions().items()}}


def has_risen(earlier: Mapping[str, int]) -> bool:
    return highest(earlier) != earlier


def by_edit(
    session: Session, project_id: UUID, at: datetime, edited: Sequence[UUID] | None
) -> list[dict[str, object]]:
    """`edited` is None for an edit of the project or a mix, which may bear on any beam or member."""
    before, after = _Moment(session, project_id, at - INSTANT), _Moment(session, project_id, at)
    stale = []
    for ids in bulk.batched(edited or results.subject_ids(session, after.project), AT_A_TIME):
        then, now = before.inputs(ids), after.inputs(ids)
        moved = [one for one in then if one in now and _pins(then[one]) != _pins(now[one])]
        for result in before.latest_results(moved):
            was, changed = (one[result.parent_id].changes_since(result) for one in (then, now))
            # Today's models cannot say how it stood then, so a release's changes are left aside.
            if set(was) <= OF_A_RELEASE and not set(changed) <= OF_A_RELEASE:
                stale.append(_item(result, now[result.parent_id], changed))
    return stale


def by_mark(session: Session, project_id: UUID, at: datetime, marked_id: UUID) -> list[dict[str, object]]:
    """What is archived goes out of date untold, and an archived result gives way to an older one."""
    of = tables.records.c
    marked = session.execute(select(of.id, of.kind, of.parent_id).filter_by(id=marked_id)).one()
    if marked.kind not in (*results.CALCULATED, "result"):
        return []
    ids = [marked.parent_id if marked.kind == "result" else marked.id]
    after = _Moment(session, project_id, at)
    if not (now := after.inputs(ids)):
        return []
    before = _Moment(session, project_id, at - INSTANT)
    shown = {one.id for one in before.latest_results(before.inputs(ids))}
    return [
        _item(result, now[result.parent_id], changed)
        for result in after.latest_results(now)
        if result.id not in shown and (changed := now[result.parent_id].changes_since(result))
    ]


def by_upgrade(
    session: Session, project_id: UUID, at: datetime, earlier: Mapping[str, int]
) -> list[dict[str, object]]:
    moment, stale = _Moment(session, project_id, at), []
    for ids in bulk.batched(results.subject_ids(session, moment.project), AT_A_TIME):
        now = moment.inputs(ids)
        for result in moment.latest_results(now):
            changed, stored = now[result.parent_id].changes_since(result), result.content["result"]
            used = {stored["model"]: stored["model_version"], RULES: stored.get("rules_version")}
            was_current = all(one is None or one == earlier.get(name) for name, one in used.items())
            is_older = any(one is not None and one < versions()[name] for name, one in used.items())
            if was_current and is_older and set(changed) <= OF_A_RELEASE:
                stale.append(_item(result, now[result.parent_id], changed))
    return stale


class _Moment:
    """A project as it stood. What was archived then is left out."""

    def __init__(self, session: Session, project_id: UUID, at: datetime) -> None:
        self._session, self._at = session, at
        [self.project] = self._read([project_id])
        self._supplies: dict[str | None, Supply | None] = {None: None}

    def inputs(self, ids: Collection[UUID]) -> dict[UUID, Inputs]:
        subjects = [one for one in self._read(ids) if not one.archived]
        if unread := {one.content["mix_id"] for one in subjects} - self._supplies.keys():
            self._supplies |= {str(mix.id): mixes.as_supply(mix) for mix in self._read([*map(UUID, unread)])}
        return {one.id: Inputs(self.project, one, self._supplies[one.content["mix_id"]]) for one in subjects}

    def latest_results(self, subject_ids: Collection[UUID]) -> Iterator[Revision]:
        if not subject_ids:
            return
        of = tables.records.c
        found = records.find(
            self._session,
            of.parent_id.in_(subject_ids),
            of.kind == "result",
            tables.revisions.c.created_at <= self._at,
            limit=None,
            archived=records.is_archived(self._at),
            with_steps=False,
        )
        kept = (one for one in found if not one.archived)
        yield from {(one.parent_id, one.content["result"]["model"]): one for one in kept}.values()

    def _read(self, ids: Collection[UUID]) -> list[Revision]:
        return history.standing_at(self._session, self._at, tables.records.c.id.in_(ids), limit=None)


def _pins(inputs: Inputs) -> tuple[object, ...]:
    supply = inputs.supply
    return inputs.subject.number, supply and supply.mix_revision, inputs.project.content["settings"]


def _item(result: Revision, inputs: Inputs, changed: Sequence[results.Change]) -> dict[str, object]:
    return {
        "id": str(result.id),
        "model": result.content["result"]["model"],
        "subject_id": str(inputs.subject.id),
        "subject_kind": inputs.subject.kind,
        "name": inputs.fields.get("name"),
        "changed": changed,
    }
