"""Every way to put a few stirrups along a member, and their mass by hand."""

import math
from itertools import combinations, pairwise, product

from shearbook import Settings
from shearbook.calculation.catalogue import select_models
from shearbook.members.checking import check_schedule
from shearbook.members.schedule import Schedule


def zonings(length, cuts, groups, most=3):
    """As lists of (from, to, stirrups), where stirrups are (legs, diameter, spacing) or None."""
    for count in range(most):
        for some, group in product(combinations(cuts, count), groups):
            for picks in product(group, repeat=count + 1):
                if all(a != b for a, b in pairwise(picks)):
                    yield [
                        (*ends, pick) for ends, pick in zip(pairwise([0, *some, length]), picks, strict=True)
                    ]


def in_notation(zoning):
    return [
        {"from_mm": a, "to_mm": b, "stirrups": "{}L-H{}@{}mm".format(*pick) if pick else "none"}
        for a, b, pick in zoning
    ]


def mass_kg(member, zoning):
    """Each leg has a hook of ten diameters, and two pieces run across."""
    height, width = (member[name] - 2 * member["cover_mm"] for name in ("h_mm", "b_mm"))
    return sum(
        (b - a) / spacing * (legs * (height + 10 * size) + 2 * width) * math.pi * size**2 / 4 * 7850e-9
        for a, b, pick in zoning
        if pick
        for legs, size, spacing in [pick]
    )


def passing(member, forces, every, models):
    """Those of the zonings with which the member passes by every model."""
    every, models = list(every), select_models(models)
    members = [member | {"stirrups": None, "zones": in_notation(one)} for one in every]
    results = iter(check_schedule(Schedule.of(members, [forces] * len(every)), models, Settings()))
    return [one for one in every if {next(results).verdict for _ in models} == {"pass"}]
