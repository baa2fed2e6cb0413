"""Each beam's least amount, and what governs it."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from enum import IntEnum, auto

import numpy as np
from numpy.typing import NDArray

from shearbook.arrays import Column, Mask, constant, known
from shearbook.calculation.other_materials import STRONGEST_WIRE_MPA
from shearbook.calculation.running import NOT_APPLICABLE, OK, OUTSIDE_RANGE, Calculation
from shearbook.design import detailing, torque
from shearbook.design.search import Problem, least_carrying, least_where
from shearbook.design.unknowns import Stirrups
from shearbook.result import CheckId

_MINIMUM: CheckId = "minimum_stirrups"
_BARS: CheckId = "tension_bars"


class Cause(IntEnum):
    CAPACITY = auto()
    MINIMUM = auto()
    TESTED_RANGE = auto()
    TORSION = auto()
    TENSION_BARS = auto()
    TORSION_BARS = auto()
    MINIMUM_STIRRUPS = auto()  # which the fibres replace
    CAPACITY_WITH_STRONGER_BARS = auto()
    CONCRETE_ALONE = auto()
    # The rest have no amount.
    WEB_CRUSHING = auto()
    TORSION_CRUSHING = auto()
    STRAIN_HARDENING = auto()
    FLEXURE = auto()
    TOO_MUCH = auto()
    NOT_APPLICABLE = auto()


@dataclass(frozen=True)
class Amounts:
    amount: Column  # the greatest that was tried, where none is enough
    cause: NDArray[np.int64]


def find_amounts(problem: Problem) -> Amounts:
    """The least that carries the load, with its torque. `comply` may then ask for more."""
    found = _with_these_bars(problem)
    # Two models hold the bars' yielding within their shear capacity. Bending is no reason to refuse.
    rows = np.flatnonzero(found.cause == Cause.FLEXURE)
    if len(rows):
        strong = problem.bare.take(rows).changed({"fy_mpa": constant(STRONGEST_WIRE_MPA, len(rows))})
        again = _with_these_bars(replace(problem, bare=strong))
        found.amount[rows] = again.amount
        solved = again.cause <= Cause.CONCRETE_ALONE
        found.cause[rows] = np.where(solved, Cause.CAPACITY_WITH_STRONGER_BARS, again.cause)
    if isinstance(problem.unknown, Stirrups) and problem.basis == "design" and problem.bare.has_torque.any():
        _carry_torque(problem, found)
    return found


def comply(problem: Problem, least: Amounts) -> Amounts:
    """More of the unknown, where that cures a check that fails with the least."""
    found = Amounts(least.amount.copy(), least.cause.copy())
    if problem.basis != "design":
        return found
    remedies = {_MINIMUM: Cause.MINIMUM_STIRRUPS}
    if isinstance(problem.unknown, Stirrups):
        remedies = {_BARS: Cause.TENSION_BARS}
        if problem.bare.has_torque.any():
            remedies[torque.BARS] = Cause.TORSION_BARS
    for id, cause in remedies.items():
        checked = problem.check(found.amount)
        if id in checked.compliance:
            _raise(problem, found, checked, checked.compliance[id].fails, id, cause)
    return found


def _carry_torque(problem: Problem, found: Amounts) -> None:
    checked = problem.check(found.amount)
    if not (counts := torque.counts(checked.compliance)).any():
        return
    # Without cover_mm the check is open until the stirrups suffice for any cover that d allows.
    is_short = torque.is_not_carried(checked.compliance) | checked.compliance[torque.STIRRUPS].is_open
    _raise(problem, found, checked, counts & is_short, torque.STIRRUPS, Cause.TORSION)
    left = problem.check(found.amount).compliance
    is_hopeless = (found.cause <= Cause.CONCRETE_ALONE) & torque.is_not_carried(left)
    cause = np.where(left[torque.CRUSHING].fails, Cause.TORSION_CRUSHING, Cause.TOO_MUCH)
    found.amount[is_hopeless], found.cause[is_hopeless] = problem.unknown.greatest, cause[is_hopeless]


def _raise(
    problem: Problem, found: Amounts, checked: Calculation, unmet: Mask, id: CheckId, cause: Cause
) -> None:
    """Changes `found`, for those of the `unmet` beams in which more of the unknown cures the check."""
    has_amount = (found.cause <= Cause.CONCRETE_ALONE) & (found.cause != Cause.CAPACITY_WITH_STRONGER_BARS)
    start = np.fmax(found.amount, problem.unknown.least)
    if isinstance(problem.unknown, Stirrups):
        start = np.fmax(start, detailing.limits(problem.bare, checked).rho_w_pct)
    for status in (OK, OUTSIDE_RANGE):
        rows = np.flatnonzero(unmet & has_amount & (checked.status == status))
        # A pass is best. Failing that, an amount at which only a missing input stands in the way.
        for may_be_open in (False, True):
            more = least_where(problem.take(rows), _cures(id, status, may_be_open=may_be_open), start[rows])
            is_more = more > found.amount[rows]
            found.amount[rows[is_more]], found.cause[rows[is_more]] = more[is_more], cause
            rows = rows[~known(more)]


def _cures(id: CheckId, status: int, *, may_be_open: bool) -> Callable[[Problem, Calculation], Mask]:
    def holds(problem: Problem, checked: Calculation) -> Mask:
        finding, overstated = checked.compliance[id], checked.flagged("web_crushing")
        if not isinstance(problem.unknown, Stirrups):
            overstated |= checked.flagged("strain_hardening")
        unmet = finding.fails if may_be_open else finding.fails | finding.is_open
        is_no_worse: Mask = checked.status <= status
        if isinstance(problem.unknown, Stirrups):
            unmet = unmet | torque.is_not_carried(checked.compliance)
        return problem.carries(checked) & is_no_worse & ~unmet & ~overstated

    return holds


def _with_these_bars(problem: Problem) -> Amounts:
    size, unknown = problem.bare.size, problem.unknown
    bare, least = problem.check(np.zeros(size)), np.full(size, unknown.least)
    bare_is_enough = problem.carries(bare)
    if isinstance(unknown, Stirrups):
        least = np.fmax(detailing.limits(problem.bare, bare).rho_w_pct, least)
        bare_is_enough &= ~lacks_minimum(problem, bare)

    amount = np.zeros(size)
    rows = np.flatnonzero(~bare_is_enough)
    amount[rows] = least_carrying(problem.take(rows), least[rows])
    carried = known(amount)
    amount[~carried] = unknown.greatest

    # A capacity from outside the range passes no beam, and more reinforcement may bring it inside.
    rows = np.flatnonzero(carried & (problem.check(amount).status != OK))
    within = np.full(size, np.nan)
    within[rows] = least_where(problem.take(rows), Problem.carries_within_range, np.fmax(amount, least)[rows])
    amount = np.where(known(within), within, amount)

    checked = problem.check(amount)

    def overstated(code: str) -> Mask:
        """The load needs a capacity that the model gives and a real beam does not."""
        return checked.flagged(code) & (amount > least)

    crushes = _governs(checked, "web_crushing") | (overstated("web_crushing") & isinstance(unknown, Stirrups))
    causes = {
        Cause.NOT_APPLICABLE: checked.status >= NOT_APPLICABLE,
        Cause.FLEXURE: ~carried & (_governs(checked, "tension_chord") | (checked.failure_mode == 1)),
        Cause.WEB_CRUSHING: np.where(carried, overstated("web_crushing"), crushes),
        Cause.TOO_MUCH: ~carried,
        Cause.STRAIN_HARDENING: overstated("strain_hardening") & (not isinstance(unknown, Stirrups)),
        Cause.TESTED_RANGE: known(within),
        Cause.CONCRETE_ALONE: amount == 0,
        Cause.MINIMUM: amount == least,
    }
    return Amounts(amount, np.select(list(causes.values()), list(causes), Cause.CAPACITY))


def lacks_minimum(problem: Problem, checked: Calculation) -> Mask:
    """On the mean basis only a code's own demand counts, since the papers ask for none."""
    by_code = checked.flagged("minimum_stirrups_required")
    return by_code | checked.compliance[_MINIMUM].fails if problem.basis == "design" else by_code


def _governs(checked: Calculation, limit: str) -> Mask:
    return checked.governing.get(limit, np.zeros(len(checked.status), dtype=bool))
