"""What awaits one checker, and what has changed since a beam or member was last judged."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any
from uuid import UUID

from sqlalchemy import Row, select
from sqlalchemy.orm import Session

from shearbook.comparing import Difference, differences
from shearbook_store.access.actor import Actor
from shearbook_store.database import tables
from shearbook_store.records import records, rejections, results
from shearbook_store.records.bulk import batched
from shearbook_store.records.revision import Revision
from shearbook_store.records.standings import AT_A_TIME


@dataclass(frozen=True)
class Earlier:
    decision: Revision
    differences: list[Difference]  # from the judged result's inputs to the later one's


def undecided(session: Session, project: Revision) -> Sequence[Row[Any]]:
    """The index's rows of the current results that the verdict goes by, and that have no decision."""
    of = tables.latest_results.c
    found = select(*of["place", "subject_id", "model", "name", "verdict"]).where(
        of.project_id == project.id, of.approval.is_(None), ~of.out_of_date
    )
    if model := results.governing_model(project):
        found = found.where(of.model == model)
    return session.execute(found.order_by(of.place)).all()


def own_places(session: Session, actor: Actor, project: Revision, rows: Sequence[Row[Any]]) -> set[int]:
    """Of those that are the actor's own work. Results are read only where several people calculated."""
    of, revision = tables.records.c, tables.revisions.c
    is_own = revision.author_id == actor.user_id
    authors = select(of.parent_id, is_own).join_from(tables.records, tables.revisions).distinct()
    by_actor = defaultdict(set)
    for subject_id, own in session.execute(authors.where(of.project_id == project.id, of.kind == "result")):
        by_actor[subject_id].add(own)
    shared, last = {row.subject_id for row in rows if len(by_actor[row.subject_id]) > 1}, {}
    for some in batched(list(shared), AT_A_TIME):
        for one in results.ever_of(session, some):
            if not one.archived:
                last[one.parent_id, one.content["result"]["model"]] = one.author_id == actor.user_id
    return {
        row.place for row in rows if last.get((row.subject_id, row.model), by_actor[row.subject_id] == {True})
    }


def earlier_decisions(session: Session, found: Sequence[Revision]) -> dict[UUID, Earlier]:
    """By result: the last decision on another of its subject's, by the same model if there is one."""
    rulings = rejections.rulings_of(session, {one.parent_id for one in found})
    judged = {
        one.id: one for one in records.latest_for_worker(session, {one.record.parent_id for one in rulings})
    }
    earlier = {}
    for result in found:
        model = result.content["result"]["model"]
        its_own = [one.record for one in rulings if one.subject_id == result.parent_id]
        alike = [one for one in its_own if judged[one.parent_id].content["result"]["model"] == model]
        if its_own:
            last = (alike or its_own)[-1]
            before, after = (_inputs(session, one) for one in (judged[last.parent_id], result))
            earlier[result.id] = Earlier(last, list(differences(before, after)))
    return earlier


def _inputs(session: Session, result: Revision) -> dict[str, Any]:
    """With what a rejection looks past, since an approval does not."""
    stored = result.content["result"]
    labels = {name: stored.get(name) for name in ("name", "model_version", "rules_version", "verdict")}
    return rejections.inputs_of(session, result) | labels
