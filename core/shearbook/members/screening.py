"""What makes a member or its forces invalid, and what withholds its pass whatever the model."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import polars as pl

from shearbook.arrays import Mask
from shearbook.beam.fields import NUMBERS
from shearbook.beam.mix_supply import Supply
from shearbook.errors import printable
from shearbook.members import statics
from shearbook.members.schedule import ACTIONS, MEMBER, Schedule
from shearbook.members.sections import Sections, sections_of
from shearbook.members.zoning import Plan, plan_of
from shearbook.result import Notice
from shearbook.tables.unread import SLIGHT_BENDING, SLIGHT_SHEAR

LIMITS = {name: NUMBERS[name].greatest for name in ACTIONS} | {"v_minor_kn": 1e5, "m_minor_knm": 1e6}
ROUNDED_LENGTH_MM = 10  # as when a length is written in metres with two decimals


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


def doubt_minor_axis(plans: Sequence[Plan], sections: Sections, forces: pl.DataFrame) -> None:
    b, h = (sections.along(name, len(plans)) for name in ("b_mm", "h_mm"))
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


def _first_of_each(forces: pl.DataFrame) -> list[dict[str, Any]]:
    return forces.unique(MEMBER, keep="first", maintain_order=True).to_dicts()
