"""A schedule's sections and diagrams of forces: all that does not depend on the model."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import polars as pl

from shearbook.arrays import Column, Indices, Mask
from shearbook.beam.mix_supply import Supply
from shearbook.members import statics
from shearbook.members.diagrams import Diagrams, key_of
from shearbook.members.ordering import MAX, MIN, PLAIN, in_order
from shearbook.members.pairing import paired
from shearbook.members.schedule import ACTIONS, MEMBER, Entry, Schedule
from shearbook.members.screening import doubt_minor_axis, screened
from shearbook.members.sections import Sections
from shearbook.members.zoning import Plan
from shearbook.result import Notice

STACKED = (
    "Stations repeat within one combination, so their forces are taken as an envelope, paired in the worst "
    "way. Name each combination."
)
LOPSIDED = "An envelope needs its rows of both max and min, over the same length."
BOTH = f'The member has a table of forces, and loads too. They are checked as "{statics.COMBINATION}".'


@dataclass(frozen=True)
class Loaded:
    entries: Sequence[Entry]
    plans: list[Plan]
    sections: Sections
    diagrams: Diagrams | None  # of the valid members that have forces
    combinations: list[str | None]
    supply: Supply | None

    def given(self, name: str) -> Column:
        """One of each valid member's own fields, or NaN."""
        return np.array(
            [np.nan if one.problems else one.fields.get(name, np.nan) for one in self.plans], float
        )

    @cached_property
    def length(self) -> Column:
        return np.array([plan.length for plan in self.plans])

    def along(self, name: str) -> Column:
        """A property of the beams that is the same in all of a valid member's."""
        return self.sections.along(name, len(self.plans))

    def stretch_at(self, member: Indices, x: Column, is_before: Mask | bool) -> Indices:
        """At a zone's end, `is_before` chooses the stretch that ends there."""
        starts = key_of(self.sections.member, self.sections.start)
        return np.searchsorted(starts, key_of(member, x) - (is_before & (x > 0)), side="right") - 1


def load(schedule: Schedule, supply: Supply | None = None) -> Loaded:
    plans, sections = screened(schedule, supply)
    is_valid = np.array([not (p.problems or e.faults) for p, e in zip(plans, schedule.entries, strict=True)])
    table = schedule.forces if is_valid.all() else schedule.forces.filter(is_valid[schedule.forces[MEMBER]])
    doubt_minor_axis(plans, sections, table)
    tabled = {*table[MEMBER].unique()}
    loaded = [place for place, plan in enumerate(plans) if is_valid[place] and plan.has_loads]
    for place in tabled.intersection(loaded):
        plans[place].warnings.append(Notice(code="loads_and_forces", message=BOTH))

    names = table["combination"].drop_nulls().unique(maintain_order=True)
    combinations = [*names, None, statics.COMBINATION]
    own = [statics.forces_of(plans[place]) for place in loaded]
    if not (own or table.height):
        return Loaded(schedule.entries, plans, sections, None, combinations, supply)
    by_statics = np.repeat(np.array(loaded, dtype=np.intp), [len(one.x_mm) for one in own])
    columns = np.concatenate([np.empty((3, 0)), *map(np.array, own)], axis=1)
    codes = table["combination"].cast(pl.Enum(names)).to_physical().cast(pl.Int64).fill_null(len(names))
    steps = table["envelope"].replace_strict({"max": MAX, "min": MIN}, default=PLAIN, return_dtype=pl.Int64)
    member = np.append(table[MEMBER].to_numpy().astype(np.intp), by_statics)
    forces = np.array([table[name].to_numpy() for name in ACTIONS])
    forces = np.append(forces, np.append(columns[1:], np.zeros((2, len(by_statics))), axis=0), axis=1)
    np.nan_to_num(forces[2:], copy=False)
    lengths = np.array([plan.length for plan in plans])
    given = in_order(
        member,
        np.append(codes.to_numpy(), np.full(len(by_statics), len(names) + 1)),
        np.append(steps.to_numpy(), np.full(len(by_statics), PLAIN)),
        np.clip(np.append(table["x_mm"].to_numpy(), columns[0]), 0, lengths[member]),
        forces,
    )
    diagrams, stacked, lopsided = paired(*given)
    for place in lopsided:
        plans[place].doubts.append(Notice(code="forces_incomplete", message=LOPSIDED))
    for place in stacked:
        plans[place].warnings.append(Notice(code="repeated_stations", message=STACKED))
    return Loaded(schedule.entries, plans, sections, diagrams, combinations, supply)
