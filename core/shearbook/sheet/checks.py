"""One rule's finding on columns of beams: a demand against its limit, or why there is none."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal

import numpy as np

from shearbook.arrays import Column, Mask, is_absent
from shearbook.result import Check, CheckId, CheckState

Reasons = Sequence[tuple[Mask, str]]  # for a beam, the first that holds counts
SLACK = 1e-9  # keeps what is exactly on a limit from failing by rounding


def exceeds(demand: Column, limit: Column) -> Mask:
    if is_absent(demand) or is_absent(limit):
        return np.zeros(len(demand), dtype=bool)
    return demand > limit * (1 + SLACK)


def any_of(reasons: Reasons, size: int) -> Mask:
    rows = np.zeros(size, dtype=bool)
    for some, _ in reasons:
        rows |= some
    return rows


@dataclass(frozen=True)
class Finding:
    """Where an input is missing, `demand` is the least that it allows if that fails, else the most."""

    id: CheckId
    clause: str
    unit: str
    demand: Column
    limit: Column
    is_exceeded: Mask
    not_required: Reasons = ()
    not_checked: Reasons = ()
    concerns: Mask | None = None  # a check of a torque or a flange is listed only for the beams that have one
    details: Mapping[str, Column] = field(default_factory=dict)  # for the result; they win where known

    @cached_property
    def is_waived(self) -> Mask:
        waived = any_of(self.not_required, len(self.demand))
        return waived if self.concerns is None else waived | ~self.concerns

    @cached_property
    def is_open(self) -> Mask:
        return any_of(self.not_checked, len(self.demand)) & ~self.is_waived

    @cached_property
    def fails(self) -> Mask:
        return self.is_exceeded & ~(self.is_waived | self.is_open)

    @property
    def states(self) -> dict[CheckState, Mask]:
        """Any other beam passes."""
        return {"fail": self.fails, "not_required": self.is_waived, "not_checked": self.is_open}

    def reasons(self, state: Literal["not_required", "not_checked"]) -> Iterator[tuple[Mask, str]]:
        """Each with the beams that show it."""
        left = self.states[state]
        for rows, said in getattr(self, state):
            yield rows & left, said
            left = left & ~rows

    def at(self, index: int) -> Check:
        return Check(**self.fields_at(index))

    def fields_at(self, index: int) -> dict[str, Any]:
        state: CheckState = "fail" if self.is_exceeded[index] else "pass"
        if reason := next((said for rows, said in self.not_required if rows[index]), None):
            state = "not_required"
        elif reason := next((said for rows, said in self.not_checked if rows[index]), None):
            state = "not_checked"
        demand, limit = float(self.demand[index]), float(self.limit[index])
        return _fields(self.id, self.clause, self.unit, state, demand, limit, reason)


def check_of(
    id: CheckId, clause: str, unit: str, state: CheckState, demand: float, limit: float, reason: str | None
) -> Check:
    return Check(**_fields(id, clause, unit, state, demand, limit, reason))


def _fields(
    id: CheckId, clause: str, unit: str, state: CheckState, demand: float, limit: float, reason: str | None
) -> dict[str, Any]:
    """A value that is not finite is null, and only a check that was made has a utilisation."""
    has_demand, has_limit = (math.isfinite(value) and state != "not_required" for value in (demand, limit))
    is_measured = has_demand and has_limit and limit > 0 and state != "not_checked"
    return {
        "id": id,
        "clause": clause,
        "state": state,
        "demand": demand if has_demand else None,
        "limit": limit if has_limit else None,
        "unit": unit,
        "utilisation": demand / limit if is_measured else None,
        "reason": reason,
    }


def bracketed(
    id: CheckId,
    clause: str,
    unit: str,
    demands: tuple[Column, Column],
    limit: Column,
    lacking: Iterable[tuple[Mask, str]],
) -> Finding:
    """`demands` are the least and the most for any value of what is missing, which `lacking` names."""
    least, most = demands
    fails = exceeds(least, limit)
    undecided = (fails if least is most else exceeds(most, limit)) & ~fails
    reasons = [(undecided & rows, said) for rows, said in lacking]
    demand = most if least is most else np.where(fails, least, most)
    return Finding(id, clause, unit, demand, limit, fails, not_checked=reasons)
