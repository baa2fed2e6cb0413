"""Tries candidates with the engine that checks members: each is the member with those stirrups throughout."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import polars as pl
from numpy.typing import NDArray

from shearbook.arrays import Column, Indices, Mask
from shearbook.beam.columns import Beams
from shearbook.beam.mix_supply import Supply
from shearbook.calculation.estimated_fibres import ESTIMATED
from shearbook.calculation.running import NOT_APPLICABLE
from shearbook.design import detailing
from shearbook.design.quantities import stirrups_per_metre
from shearbook.design.zones.brief import StirrupZone, Zoning
from shearbook.design.zones.catalogue import Offer, catalogue_of
from shearbook.design.zones.choosing import CHECKS, FAILS, GRADED, OPEN, SCREENED, UNUSABLE, WHOLE, Table
from shearbook.design.zones.drafts import Draft, with_zones
from shearbook.design.zones.partition import Partition, Run
from shearbook.errors import InputError, printable
from shearbook.members.diagrams import key_of
from shearbook.members.judging import Checked, judge_loaded, prepare
from shearbook.members.schedule import MEMBER, Entry, Schedule
from shearbook.settings import Settings
from shearbook.sheet.checks import Finding, any_of
from shearbook.sheet.model import Model

BLOCK_STATIONS = 100_000
MOST_PAIRS = 1_000_000  # of a candidate and a cell, in one member
# Stirrups that are proposed keep these, even where the member could do without them.
KEPT = ("minimum_stirrups", "spacing_along", "spacing_across")
RESISTANCE = CHECKS.index("resistance")


@dataclass(frozen=True)
class Terms:
    """What a search is held to. Every one of the models must pass."""

    models: Sequence[Model]
    settings: Settings
    supply: Supply | None
    offer: Offer
    zoning: Zoning
    trusts_estimates: bool = False  # of fibre strengths, on which a code's verdict is `incomplete`


class Case:
    """One member's search."""

    def __init__(self, draft: Draft, forces: pl.DataFrame, terms: Terms) -> None:
        self.draft, self.forces, self.rounds = draft, forces, 0
        # Beyond d, a crack could pass between two stirrups.
        offer = terms.offer.within(detailing.most_legs(draft.section)[0], draft.deepest_mm)
        self.ends = _ends(draft, terms.zoning.zone_step_mm)
        if offer.size * len(self.ends) > MOST_PAIRS:
            name = printable(str(draft.entry.fields.get("name", "")))
            message = (
                f"The member {name} has {offer.size:,} kinds of stirrup for each of {len(self.ends) - 1:,} "
                f"steps; the limit is {MOST_PAIRS:,} pairs. Lengthen zone_step_mm, or offer fewer stirrups."
            )
            raise InputError(message, code="search_too_large")
        self.catalogue = catalogue_of(offer, one_size=terms.zoning.one_size)
        self.table = Table(self.catalogue, self.ends, terms.zoning)

    @cached_property
    def beams(self) -> Beams:
        """The member's section with each candidate, for its quantities."""
        found, section = self.catalogue, self.draft.section
        stirrups = {"stirrup_legs": found.legs, "stirrup_spacing_mm": found.spacing}
        return section.take(np.zeros(found.size, dtype=np.intp)).changed(stirrups)

    @cached_property
    def kg_per_mm(self) -> Column:
        return stirrups_per_metre(self.beams, self.catalogue.diameter)[0] / 1000

    @cached_property
    def worst_forces(self) -> pl.DataFrame:
        """The combinations with an extreme of some force. What fails under these fails under all."""
        forces = self.forces
        rows = [forces[name].arg_min() for name in ("v_ed_kn", "m_ed_knm")]
        rows += [forces[name].arg_max() for name in ("v_ed_kn", "m_ed_knm")]
        rows += [
            size.arg_max() for size in (forces["t_ed_knm"].abs(), -forces["n_ed_kn"]) if (size > 0).any()
        ]
        names = forces["combination"].gather([row for row in rows if row is not None])
        return forces.filter(pl.col("combination").is_in(names.implode(), nulls_equal=True))

    def zones(self, found: Partition) -> list[StirrupZone]:
        ends, of = self.ends, self.catalogue
        return [
            self.draft.zone(ends[start], ends[stop], of.diameter[one], of.legs[one], of.spacing[one])
            for start, stop, one in found.runs
        ]

    def changed(self, found: Partition) -> dict[str, float]:
        return self.draft.changed(self.catalogue.room[found.runs[0].candidate])

    def entry(self, found: Partition) -> Entry:
        return with_zones(self.draft.entry, self.zones(found), self.changed(found))


def _ends(draft: Draft, step: float) -> Column:
    """Where a zone may end: at the engine's cuts, but not within a support, where nothing is checked."""
    steps, (first, last) = step * np.arange(draft.length / 2 // step + 1), draft.checked
    cuts = np.unique(np.append(steps, draft.length - steps).round(3))
    return np.concatenate([[0], cuts[(cuts > first + 1e-3) & (cuts < last - 1e-3)], [draft.length]])


class Trial(NamedTuple):
    case: Case
    candidate: int
    is_whole: bool  # else under the worst combinations only

    @property
    def forces(self) -> pl.DataFrame:
        return self.case.forces if self.is_whole else self.case.worst_forces


def schedule_of(entries: Sequence[Entry], forces: Sequence[pl.DataFrame]) -> Schedule:
    places = np.repeat(np.arange(len(forces), dtype=np.uint32), [own.height for own in forces])
    return Schedule(entries, pl.concat(forces, rechunk=True).with_columns(pl.Series(MEMBER, places)))


def run(trials: Sequence[Trial], terms: Terms) -> None:
    """Write what the checks find into each case's table."""
    for block in _blocks(trials):
        entries = [case.entry(Partition((Run(0, len(case.ends) - 1, one),), 0)) for case, one, _ in block]
        loaded, reach = prepare(schedule_of(entries, [one.forces for one in block]), terms.supply)
        counts = [len(one.case.ends) - 1 for one in block]
        owner = np.repeat(np.arange(len(block)), counts)
        starts = key_of(owner, np.concatenate([one.case.ends[:-1] for one in block]))
        states = np.zeros((len(CHECKS), len(starts)), dtype=np.uint8)
        ratios = np.zeros((len(GRADED), len(starts)), dtype=np.float32)
        states[RESISTANCE] = UNUSABLE * np.array([bool(plan.problems) for plan in loaded.plans])[owner]
        has_stirrups = np.array([case.catalogue.legs[one] > 0 for case, one, _ in block])
        for model in terms.models:
            if checked := judge_loaded(
                loaded, reach, model, terms.settings, terms.zoning.zone_step_mm
            ).checked:
                at = checked.stations
                keys = key_of(at.member, at.x) - (at.is_before & (at.x > 0))
                cells = np.searchsorted(starts, keys, side="right") - 1
                _mark(checked, cells, has_stirrups[at.member], states, ratios, terms)
        for trial, stop, count in zip(block, np.cumsum(counts), counts, strict=True):
            table, own = trial.case.table, slice(stop - count, stop)
            table.states[:, trial.candidate], table.ratios[:, trial.candidate] = (
                states[:, own],
                ratios[:, own],
            )
            table.tried[trial.candidate] = (
                WHOLE if trial.forces.height == trial.case.forces.height else SCREENED
            )


def _blocks(trials: Sequence[Trial]) -> Iterator[list[Trial]]:
    """Each cut adds two stations to a combination, which has about twenty rows."""
    block, size = list[Trial](), 0.0
    for trial in trials:
        block.append(trial)
        size += max(trial.forces.height, 20) * (1 + len(trial.case.ends) / 10)
        if size >= BLOCK_STATIONS:
            yield block
            block, size = [], 0
    if block:
        yield block


def _mark(
    checked: Checked,
    cells: Indices,
    has_stirrups: Mask,
    states: NDArray[np.uint8],
    ratios: NDArray[np.float32],
    terms: Terms,
) -> None:
    def raise_to(state: int, check: int, rows: Mask) -> None:
        some = cells[rows]
        states[check, some] = np.maximum(states[check, some], state)

    for finding in checked.compliance.findings:
        check, fails = CHECKS.index(finding.id), finding.fails
        if finding.id in KEPT:
            fails = fails | finding.is_exceeded & has_stirrups & checked.carries_shear
        raise_to(OPEN, check, _is_open(finding, terms))
        raise_to(FAILS, check, fails)
        if finding.id in GRADED:
            with np.errstate(all="ignore"):
                ratio = np.fmin(finding.demand[fails] / finding.limit[fails], 1e6)
            np.maximum.at(ratios[GRADED.index(finding.id)], cells[fails], ratio.astype(np.float32))
    raise_to(UNUSABLE, RESISTANCE, (checked.calculation.status >= NOT_APPLICABLE) & checked.carries_shear)


def _is_open(finding: Finding, terms: Terms) -> Mask:
    if not terms.trusts_estimates:
        return finding.is_open
    others = [(rows, said) for rows, said in finding.not_checked if not said.startswith(ESTIMATED)]
    return finding.is_open & any_of(others, len(finding.demand))
