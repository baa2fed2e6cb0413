"""The search: choose on what is known, try what the choice rests on, and choose again until it stands."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from shearbook.calculation.estimated_fibres import ESTIMATED
from shearbook.design.zones.choosing import CHECKS, FAILS, OPEN, UNTRIED, WHOLE, Choice
from shearbook.design.zones.drafts import drafts_of
from shearbook.design.zones.partition import Partition
from shearbook.design.zones.trials import MOST_PAIRS, Case, Terms, Trial, run, schedule_of
from shearbook.members.checking import check_schedule
from shearbook.members.result import MemberResult
from shearbook.members.schedule import Schedule

BLOCK_ROWS = 20_000
# After this many choices that did not stand, a candidate is tried with all the others of its size.
PATIENCE = 4

Chooser = Callable[[Case], Choice]


@dataclass(frozen=True)
class Found:
    case: Case
    choice: Choice
    results: list[list[MemberResult]]  # of the member with each of the choice's `options`, by each model


def search(schedule: Schedule, terms: Terms, choose: Chooser) -> Iterator[tuple[int, Found]]:
    """With each member's place. One that is invalid, or has no forces, is left out."""
    done = 0
    for part in schedule.parts(BLOCK_ROWS):
        starts, cases, pairs = part.starts(), dict[int, Case](), 0
        for place, draft in drafts_of(part, terms.supply, terms.offer.diameters).items():
            case = cases[done + place] = Case(draft, part.forces[starts[place] : starts[place + 1]], terms)
            if (pairs := pairs + case.table.states[0].size) > MOST_PAIRS:
                yield from _settled(cases, terms, choose)
                cases, pairs = {}, 0
        yield from _settled(cases, terms, choose)
        done += len(part.entries)


def _settled(cases: dict[int, Case], terms: Terms, choose: Chooser) -> Iterator[tuple[int, Found]]:
    while cases:
        choices, waiting = dict[int, Choice](), cases
        while waiting:
            choices |= {place: choose(case) for place, case in waiting.items()}
            trials = {place: _to_try(case, choices[place]) for place, case in waiting.items()}
            run([trial for some in trials.values() for trial in some], terms)
            waiting = {place: case for place, case in waiting.items() if trials[place]}

        built = [(cases[place], option) for place in cases for option in choices[place].options]
        schedule = schedule_of(
            [case.entry(option) for case, option in built], [case.forces for case, _ in built]
        )
        results, again = iter(check_schedule(schedule, terms.models, terms.settings, terms.supply)), {}
        for place, case in cases.items():
            options = choices[place].options
            found = Found(case, choices[place], [[next(results) for _ in terms.models] for _ in options])
            if sum(_learn(case, *pair, terms) for pair in zip(options, found.results, strict=True)):
                again[place] = case
            else:
                yield place, found
        cases = again


def _to_try(case: Case, choice: Choice) -> list[Trial]:
    """A new size is first screened at all its spacings. One that is too heavy at any is never chosen."""
    tried, sizes = case.table.tried, case.catalogue.size_of
    wanted = np.array([one for one in sorted(choice.rests_on) if tried[one] != WHOLE], dtype=np.intp)
    is_alike = np.isin(sizes, sizes[wanted])
    if len(new := np.flatnonzero(is_alike & (tried == UNTRIED))):
        return [Trial(case, one, is_whole=False) for one in new.tolist()]
    case.rounds += 1
    if case.rounds > PATIENCE:
        wanted = np.flatnonzero(is_alike & (tried != WHOLE))
    return [Trial(case, one, is_whole=True) for one in wanted.tolist()]


def _learn(case: Case, option: Partition, results: Sequence[MemberResult], terms: Terms) -> bool:
    """Whether the check found what the trials did not, as where one zone's d moves a section in the next."""
    cells = np.concatenate([np.full(stop - start, one) for start, stop, one in option.runs])
    states, is_news = case.table.states, False
    for check in (check for result in results for check in result.checks):
        is_trusted = terms.trusts_estimates and (check.reason or "").startswith(ESTIMATED)
        # A doubt of the whole member has a reason among its warnings, and no stirrups lift it.
        is_general = any(check.reason == one.message for result in results for one in result.warnings)
        if check.state not in ("fail", "not_checked") or check.x_mm is None or is_trusted or is_general:
            continue
        near = np.flatnonzero((case.ends[:-1] <= check.x_mm + 0.01) & (check.x_mm - 0.01 <= case.ends[1:]))
        # At a zone's end, the lighter side is taken to be at fault.
        cell = near[case.kg_per_mm[cells[near]].argmin()]
        index, state = CHECKS.index(check.id), FAILS if check.state == "fail" else OPEN
        if states[index, cells, np.arange(len(cells))].max() < state:
            states[index, cells[cell], cell], is_news = state, True
    return is_news
