"""A project's beams and members, the worst first, from the index of standings."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Literal
from uuid import UUID

from sqlalchemy import func, select
from sqlalchemy.orm import Session

from shearbook_store.database import tables
from shearbook_store.records.standings import Standing, State

Order = Literal["worst", "stored"]
WORST_FIRST = (
    *("fail", "rejected", "archived_failing", "out_of_date", "incomplete", "not_calculated"),
    *("doubted", "pass", "archived"),
)


@dataclass(frozen=True)
class Wanted:
    states: Collection[State] = ()
    approval: Literal["approved", "rejected", "none"] | None = None
    search: str | None = None
    subject_id: UUID | None = None


def rank(one: Standing) -> int:
    marks = (one.state, one.approval, "doubted" if one.doubts else None)
    return min(WORST_FIRST.index(mark) for mark in marks if mark in WORST_FIRST)


def count_doubted(session: Session, project_id: UUID) -> int:
    found = select(func.count()).select_from(tables.standings)
    return session.scalar(found.filter_by(project_id=project_id, rank=WORST_FIRST.index("doubted"))) or 0


def ranked(
    session: Session, project_id: UUID, only: Wanted, order: Order, *, after: int, limit: int
) -> tuple[list[UUID], int]:
    """Those that follow the first `after`, and how many there are in all."""
    of = tables.standings.c
    found = select(of.subject_id).filter_by(project_id=project_id)
    if only.subject_id:
        found = found.where(of.subject_id == only.subject_id)
    if only.states or not only.subject_id:
        found = found.where(of.state.in_(only.states) if only.states else of.state != "archived")
    if only.approval:
        found = found.where(func.coalesce(of.approval, "none") == only.approval)
    if only.search:
        found = found.where(of.name.contains(only.search.casefold(), autoescape=True))
    total = session.scalar(select(func.count()).select_from(found.subquery())) or 0
    if order == "worst":
        found = found.order_by(of.rank, of.utilisation.desc().nulls_first())
    return list(session.scalars(found.order_by(of.serial).offset(after).limit(limit))), total
