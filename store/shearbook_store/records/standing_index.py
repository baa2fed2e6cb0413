"""The index of standings, so that a project's summary reads no beam.

No writer keeps it. A reader first brings it up to date, from the chain's events since the last reading.
"""

import json
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import Any, Literal
from uuid import UUID

from sqlalchemy import Row, delete, func, insert, select
from sqlalchemy.orm import Session

import shearbook
from shearbook.calculation.catalogue import MODELS
from shearbook.members.checking import RULES_VERSION
from shearbook.result import Verdict
from shearbook_store.access import audit
from shearbook_store.access.actor import Actor
from shearbook_store.database import tables
from shearbook_store.database.conditions import among
from shearbook_store.database.copying import copy_rows
from shearbook_store.database.tables import indexed_projects, latest_results
from shearbook_store.hashing import canonical, sha256
from shearbook_store.proof.seals import PublicKeys
from shearbook_store.records import ranking, records, results, standings
from shearbook_store.records.bulk import batched
from shearbook_store.records.revision import Revision
from shearbook_store.records.standings import AT_A_TIME, Standing

COUNTED = (
    *("pass", "fail", "incomplete", "not_calculated", "out_of_date"),
    *("approved", "rejected", "archived_failing"),
)
VERSION = 3  # raise it when the same records come to stand otherwise, so that every index is made anew
PLACES = 100  # for each subject's models, in the order of the list
LOCKS = 1  # the first of two keys, which Postgres keeps apart from the chains' single keys


@dataclass(frozen=True)
class Wanted:
    verdicts: Collection[Verdict] = ()
    approval: Literal["approved", "rejected", "none"] | None = None
    out_of_date: bool | None = None
    model: str | None = None
    search: str | None = None


def is_current(session: Session, project_id: UUID, keys: PublicKeys) -> bool:
    return _indexed_to(session, project_id, keys) == audit.head(session, project_id)[0]


def catch_up(session: Session, actor: Actor, project_id: UUID, keys: PublicKeys) -> None:
    """It takes no chain's lock. What is written meanwhile lies beyond the head that it notes."""
    session.execute(select(func.pg_advisory_xact_lock(LOCKS, func.hashtext(str(project_id)))))
    since, (head, _) = _indexed_to(session, project_id, keys), audit.head(session, project_id)
    if since == head:
        return
    session.info["public_keys"] = keys
    project = records.get(session, actor, "project", project_id)
    touched = _touched(session, project, since, head) if since and since < head else None
    if touched is None:
        for table in (tables.standings, latest_results):
            session.execute(delete(table).filter_by(project_id=project_id))
        _refresh(session, actor, project, results.subject_ids(session, project))
    else:
        ids, is_judged = touched
        prints = _refresh(session, actor, project, ids)
        if is_judged:
            twins = select(*tables.standings.c["subject_id", "fingerprint"]).filter_by(project_id=project_id)
            alike = {row.subject_id for row in session.execute(twins) if row.fingerprint in prints}
            _refresh(session, actor, project, list(alike.difference(ids)))
    forget(session, project_id)
    session.execute(insert(indexed_projects).values(project_id=project_id, sequence=head, rules=_rules(keys)))


def forget(session: Session, project_id: UUID) -> None:
    """The next reader makes the project's index anew."""
    session.execute(delete(indexed_projects).filter_by(project_id=project_id))


def counts(session: Session, project_id: UUID) -> dict[str, int]:
    by = tables.standings.c.state, tables.standings.c.approval
    found = Counter[str]()
    for state, approval, count in session.execute(
        select(*by, func.count()).filter_by(project_id=project_id).group_by(*by)
    ):
        found[state] += count
        found[approval or ""] += count
    return {name: found[name] for name in COUNTED}


def count_results(session: Session, project: Revision, *, only_failing: bool) -> int:
    """The latest that the project's verdict goes by."""
    found = select(func.count()).select_from(latest_results).filter_by(project_id=project.id)
    if model := results.governing_model(project):
        found = found.filter_by(model=model)
    return session.scalar(found.filter_by(verdict="fail") if only_failing else found) or 0


def staleness(session: Session, project_id: UUID) -> dict[UUID, dict[str, bool]]:
    """For every subject, oldest first: by model, whether its latest result is out of date."""
    subjects = select(tables.standings.c.subject_id).filter_by(project_id=project_id)
    subjects = subjects.where(tables.standings.c.state != "archived").order_by(tables.standings.c.serial)
    found: dict[UUID, dict[str, bool]] = {one: {} for one in session.scalars(subjects)}
    rows = select(*latest_results.c["subject_id", "model", "out_of_date"]).filter_by(project_id=project_id)
    for subject_id, model, is_out_of_date in session.execute(rows):
        found.setdefault(subject_id, {})[model] = is_out_of_date
    return found


def with_removals(session: Session, project_id: UUID, limit: int) -> list[UUID]:
    """Those that have an unaccepted removal, and then the failing ones that may: they archived a result."""
    of, mark, result = tables.standings.c, tables.records.alias(), tables.records.alias()
    archived = select(mark.c.parent_id).filter_by(project_id=project_id, kind="archiving")
    may_have = of.subject_id.in_(select(result.c.parent_id).where(result.c.id.in_(archived)))
    found = select(of.subject_id).filter_by(project_id=project_id)
    found = found.where((of.state == "archived_failing") | (of.state == "fail") & may_have)
    return list(session.scalars(found.order_by(of.state == "fail", of.serial).limit(limit)))


def listed(session: Session, project_id: UUID, only: Wanted, *, after: int, limit: int) -> Sequence[Row[Any]]:
    """Each has `place`, `subject_id` and `model`."""
    of = latest_results.c
    query = select(*of["place", "subject_id", "model"]).where(of.project_id == project_id, of.place > after)
    if only.verdicts:
        query = query.where(of.verdict.in_(only.verdicts))
    if only.approval:
        query = query.where(func.coalesce(of.approval, "none") == only.approval)
    if only.out_of_date is not None:
        query = query.where(of.out_of_date == only.out_of_date)
    if only.model:
        query = query.where(of.model == only.model)
    if only.search:
        query = query.where(of.name.contains(only.search.casefold(), autoescape=True))
    return session.execute(query.order_by(of.place).limit(limit)).all()


def _rules(keys: PublicKeys) -> str:
    """All that a standing depends on, beside the records."""
    versions = {name: model.info.version for name, model in MODELS.items()}
    release = [shearbook.__version__, RULES_VERSION, VERSION]
    return sha256(canonical({"release": release, "models": versions, "keys": sorted(keys)}))


def _indexed_to(session: Session, project_id: UUID, keys: PublicKeys) -> int:
    mark = select(indexed_projects.c.sequence).filter_by(project_id=project_id, rules=_rules(keys))
    return session.scalar(mark) or 0


def _touched(session: Session, project: Revision, since: int, head: int) -> tuple[list[UUID], bool] | None:
    """The subjects that these events bear on, and whether any is a judgement. None stands for all."""
    events, of = tables.audit_events.c, tables.records.c
    new = select(events.content).where(
        events.chain_id == project.id, events.sequence.between(since + 1, head)
    )
    below, is_judged = set[UUID](), False
    for event in map(json.loads, session.scalars(new)):
        if event["action"] in ("project.revised", "mix.revised"):
            return None
        is_judged |= event["action"].startswith("approval.")
        below.add(UUID(event["subject_id"]))
    subjects = set[UUID]()
    while below := below - {project.id}:
        rows = session.execute(select(*of["id", "kind", "parent_id"]).where(among(of.id, below))).all()
        subjects.update(row.id for row in rows if row.kind in results.CALCULATED)
        below = {row.parent_id for row in rows if row.parent_id} - subjects
    return list(subjects), is_judged


def _refresh(session: Session, actor: Actor, project: Revision, ids: Sequence[UUID]) -> set[str]:
    """It returns their fingerprints."""
    prints = set[str]()
    for some in batched(ids, AT_A_TIME):
        found = list(standings.of_ids(session, actor, project, some))
        for table, rows in (
            (tables.standings, [_subject_row(one) for one in found]),
            (latest_results, [row for one in found for row in _result_rows(one)]),
        ):
            session.execute(delete(table).where(among(table.c.subject_id, some)))
            copy_rows(session, table, [{**row, "project_id": project.id} for row in rows])
        prints.update(one.fingerprint for one in found)
    return prints


def _subject_row(one: Standing) -> dict[str, object]:
    return {
        "subject_id": one.subject.id,
        "serial": one.subject.serial,
        "fingerprint": one.fingerprint,
        "state": one.state,
        "approval": one.approval,
        "name": _searchable_name(one),
        "rank": ranking.rank(one),
        "utilisation": one.deciding and one.deciding.utilisation,
    }


def _searchable_name(one: Standing) -> str:
    return (one.now.fields.get("name") or "").replace("\0", "\ufffd").casefold()


def _result_rows(one: Standing) -> list[dict[str, object]]:
    return [
        {
            "place": one.subject.serial * PLACES + list(MODELS).index(model),
            "subject_id": one.subject.id,
            "name": _searchable_name(one),
            "model": model,
            "verdict": latest.verdict,
            "out_of_date": bool(latest.changed),
            "approval": latest.approval,
        }
        for model, latest in one.latest.items()
        if not one.subject.archived
    ]
