"""A member's forces from its own loads and end moments."""

from typing import NamedTuple

import numpy as np

from shearbook.arrays import Column
from shearbook.beam.screening import AGREEMENT
from shearbook.members.zoning import Plan

COMBINATION = "loads"
INTERVALS = 20


class Statics(NamedTuple):
    x_mm: Column  # a point load's position comes twice
    v_ed_kn: Column  # positive where the moment rises
    m_ed_knm: Column


def point_loads(plan: Plan) -> tuple[Column, Column]:
    """Their positions in mm, and their sizes."""
    loads = np.array(
        [(one["x_mm"], one["p_ed_kn"]) for one in plan.fields.get("point_loads", ())], dtype=float
    )
    at, sizes = loads.reshape(-1, 2).T
    return np.minimum(at, plan.length), sizes


def end_moments(plan: Plan) -> tuple[float, float]:
    """A cantilever's fixed end takes what its loads cause."""
    given, length, (at, sizes) = plan.fields, plan.length / 1000, point_loads(plan)
    start, end = float(given.get("m_start_knm", 0)), float(given.get("m_end_knm", 0))
    of_uniform = given.get("w_ed_kn_m", 0) * length**2 / 2
    match given.get("free_end"):
        case "end":
            return end - of_uniform - float(sizes @ at) / 1000, end
        case "start":
            return start, start - of_uniform - float(sizes @ (length - at / 1000))
    return start, end


def check_cantilever(plan: Plan) -> None:
    for name, moment in zip(("m_start_knm", "m_end_knm"), end_moments(plan), strict=True):
        if abs(plan.fields.get(name, moment) - moment) > AGREEMENT * abs(moment):
            plan.refuse(
                name, f"differs from the {moment:.5g} kN·m that the cantilever's loads cause; leave it out"
            )


def forces_of(plan: Plan) -> Statics:
    """A load at an end itself goes straight into the support, or else into the end moments."""
    length, w, (start, end) = plan.length / 1000, plan.fields.get("w_ed_kn_m", 0), end_moments(plan)
    at, sizes = point_loads(plan)
    inside = (at > 0) & (at < plan.length)
    at, sizes = at[inside], sizes[inside]
    jumps, grid = np.unique(at), np.linspace(0, plan.length, INTERVALS + 1)
    x = np.sort(
        np.concatenate([grid[np.abs(grid[:, None] - jumps).min(axis=1, initial=1) > 0.01], jumps, jumps])
    )
    is_after = np.append(False, x[1:] == x[:-1])
    passed = (at < x[:, None]) | (at == x[:, None]) & is_after[:, None]
    reaction = w * length / 2 + sizes @ (1 - at / plan.length) + (end - start) / length
    metres = x / 1000
    shear = reaction - w * metres - passed @ sizes
    moment = start + reaction * metres - w * metres**2 / 2 - passed * (x[:, None] - at) / 1000 @ sizes
    return Statics(x, np.round(shear, 9), np.round(moment, 9))
