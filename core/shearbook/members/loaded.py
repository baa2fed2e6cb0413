"""A schedule, screened and as columns: all that does not depend on the model."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import polars as pl

from shearbook.arrays import Column, Indices, Mask
from shearbook.beam.fields import NUMBERS
from shearbook.beam.mix_supply import Supply
from shearbook.errors import printable
from shearbook.members import statics
from shearbook.members.diagrams import Diagrams, key_of
from shearbook.members.ordering import MAX, MIN, PLAIN, in_order
from shearbook.members.pairing import paired
from shearbook.members.schedule import ACTIONS, MEMBER, Entry, Schedule
from shearbook.members.sections import Sections, sections_of
from shearbook.members.zoning import Plan, plan_of
from shearbook.result import Notice
from shearbook.tables.unread import SLIGHT_BENDING, SLIGHT_SHEAR

LIMITS = {name: NUMBERS[name].greatest for name in ACTIONS} | {"v_minor_kn": 1e5, "m_minor_knm": 1e6}
ROUNDED_LENGTH_MM = 10  # as when a length is written in metres with two decimals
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
        return _along(self.sections, name, len(self.plans))

    def stretch_at(self, member: Indices, x: Column, is_before: Mask | bool) -> Indices:
        """At a zone's end, `is_before` chooses the stretch that ends there."""
        starts = key_of(self.sections.member, self.sections.start)
        return np.searchsorted(starts, key_of(member, x) - (is_before & (x > 0)), side="right") - 1


def screened(schedule: Schedule, supply: Supply | None = None) -> tuple[list[Plan], Sections]:
    """The plans have all that is wrong with each member and its forces."""
    forces, x = schedule.forces, pl.col("x_mm")
    spans = forces.filter(x.is_finite()).group_by(MEMBER).agg(x.min().alias("first"), x.max())
    reach = {member: (first, last) for member, first, last in spans.iter_rows()}
    plans = [plan_of(entry.fields, reach.get(place)) for place, entry in enumerate(schedule.entries)]
    for plan in plans:
        if not plan.problems and plan.has_loads:
            statics.check_cantilever(plan)
    _refuse_wrong_forces(plans, forces)
    return plans, sections_of(plans, supply)


def load(schedule: Schedule, supply: Supply | None = None) -> Loaded:
    plans, sections = screened(schedule, supply)
    is_valid = np.array([not (p.problems or e.faults) for p, e in zip(plans, schedule.entries, strict=True)])
    table = schedule.forces if is_valid.all() else schedule.forces.filter(is_valid[schedule.forces[MEMBER]])
    _doubt_minor_axis(plans, sections, table)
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


def _along(sections: Sections, name: str, members: int) -> Column:
    column = np.full(members, np.nan)
    column[sections.member] = getattr(sections.beams, name)[::2]
    return column


def _first_of_each(forces: pl.DataFrame) -> list[dict[str, Any]]:
    return forces.unique(MEMBER, keep="first", maintain_order=True).to_dicts()


def _refuse_wrong_forces(plans: Sequence[Plan], forces: pl.DataFrame) -> None:
    def refuse(name: str, rows: pl.Expr | Mask, message: str, code: str = "invalid_value") -> None:
        for row in _first_of_each(forces.filter(rows)):
            plan, place = plans[row[MEMBER]], "" if row["row"] is None else f"row {row['row']} of "
            plan.refuse(
                name, f"in {place}the forces {message.format(value=row[name], length=plan.length)}", code
            )

    for name in ("x_mm", "v_ed_kn"):
        if forces[name].has_nulls():
            refuse(name, pl.col(name).is_null(), "is required", "missing_value")
    for name, greatest in LIMITS.items():
        if not (forces[name].abs() <= greatest).all():
            refuse(name, ~(pl.col(name).abs() <= greatest), f"must be a number within ±{greatest:,.0f}")
    if forces["envelope"].count():
        refuse("envelope", ~pl.col("envelope").is_in(["max", "min"]), "must be max or min")
    x, lengths = forces["x_mm"].to_numpy(), np.array([plan.length for plan in plans])
    beyond = (x < -ROUNDED_LENGTH_MM) | (x > lengths[forces[MEMBER].to_numpy()] + ROUNDED_LENGTH_MM)
    if beyond.any():
        message = "is {value:g} mm, a station beyond the member's length of {length:g} mm"
        refuse("x_mm", beyond, message, "station_beyond_length")
    if np.isnan(x).any():
        refuse("x_mm", pl.col("x_mm").is_nan(), "must be a number")


def _doubt_minor_axis(plans: Sequence[Plan], sections: Sections, forces: pl.DataFrame) -> None:
    b, h = (_along(sections, name, len(plans)) for name in ("b_mm", "h_mm"))
    for name, what, limit in (
        ("v_minor_kn", "shear of {:.3g} kN", SLIGHT_SHEAR * b * h / 1000),
        ("m_minor_knm", "moment of {:.3g} kN·m", SLIGHT_BENDING * b**2 * h / 6e6),
    ):
        if not forces[name].count():
            continue
        matters = forces.filter(np.abs(forces[name].to_numpy()) > limit[forces[MEMBER].to_numpy()])
        greatest = matters.sort(pl.col(name).abs(), descending=True, maintain_order=True)
        for row in _first_of_each(greatest):
            within = f' in "{printable(row["combination"])}"' if row["combination"] else ""
            said = (
                f"A minor-axis {what.format(abs(row[name]))} acts at {row['x_mm']:g} mm{within}, and is not "
                "checked. Check it separately, and leave its column out."
            )
            plans[row[MEMBER]].doubts.append(Notice(code="minor_axis_not_checked", message=said))
