"""The search: any part of the space can be swept by itself, and the parts are then concluded together."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import polars as pl

from shearbook.beam.record import refuse_faults
from shearbook.errors import InputError
from shearbook.optimisation.cautions import cautions, no_comparison
from shearbook.optimisation.concretes import Member
from shearbook.optimisation.constraints import assess
from shearbook.optimisation.describing import describe, worst_verdict
from shearbook.optimisation.fronts import PourFront, add_fronts, front_of, survivors, thinned
from shearbook.optimisation.outcome import BeamChoice, MemberChoice, Optimum, Saving, Solution
from shearbook.optimisation.request import Search
from shearbook.optimisation.space import Space
from shearbook.optimisation.spans import SpanSweep, numbered_after, savings
from shearbook.result import Notice
from shearbook.settings import Settings

# Rises whenever the same beams, catalogues and models can give another answer.
RULES_VERSION = 3
BLOCK = 32_768
# These bound the time of the conclusion and the size of the answer.
MOST_SUMS, MOST_SUMS_PER_STEP = 10_000_000, 500_000
MOST_POINTS, MOST_BEAMS_SHOWN = 200, 4000

Point = tuple[int, list[int]]  # a concrete, and each beam's candidate


def optimise(beams: Sequence[Mapping[str, Any]], settings: Settings | None = None, **search: Any) -> Optimum:
    """With no server. The keywords are the fields of `Search`, and a beam's id is its place, from 1."""
    for beam in beams:
        refuse_faults(beam)
    asked = Search(**search)
    if asked.mixes:
        raise InputError("belong to a project, so they need the service", code="invalid_value", field="mixes")
    members = [
        Member(id=str(place), fields={name: value for name, value in beam.items() if value is not None})
        for place, beam in enumerate(beams, start=1)
    ]
    space = Space(asked, members, [], Settings.model_validate(settings or {}))
    return conclude(space, [sweep(space, 0, space.size)])


def sweep(space: Space, start: int, stop: int) -> pl.DataFrame:
    """Check these candidates, and keep those that could be part of the answer."""

    def block(numbers: Any) -> pl.DataFrame:
        found = assess(space, space.candidates(numbers))
        columns = {"casting": numbers // space.per_casting, "number": numbers, "miss": found.miss}
        doubt = found.doubt + found.open_checks
        return survivors(pl.DataFrame(columns | {"cost": found.cost, "carbon": found.carbon, "doubt": doubt}))

    return survivors(
        pl.concat(block(np.arange(first, min(first + BLOCK, stop))) for first in range(start, stop, BLOCK))
    )


def conclude(space: Space, sweeps: Iterable[pl.DataFrame], of_spans: Iterable[SpanSweep] = ()) -> Optimum:
    """The members' choices take the numbers after the beams' candidates."""
    span_castings, span_choices = numbered_after(space.size, of_spans)
    castings = (survivors(pl.concat(sweeps)).partition_by("casting") if space.size else []) + span_castings
    count = len(space.concretes)
    misses = [sum(beam["miss"][0] for beam in castings[index::count]) for index in range(count)]
    in_doubt = ["doubt" in beam.columns and beam["doubt"][0] for beam in castings]
    doubts = [sum(in_doubt[index::count]) for index in range(count)]
    most_sums = min(MOST_SUMS // len(castings), MOST_SUMS_PER_STEP)
    pours = [add_fronts(castings[index::count], most_sums) for index in range(count)]

    def front(among: Iterable[int]) -> tuple[list[Point], bool]:
        among = list(among)
        fewest = min((doubts[index] for index in among), default=0)
        return _joint_front({i: pours[i] for i in among if doubts[i] == fewest}, len(space.pour))

    def best(points: list[Point]) -> Point | None:
        return points[0 if space.search.objective == "cost" else -1] if points else None

    offered = [index for index, concrete in enumerate(space.concretes) if not concrete.only_for_comparison]
    points, is_whole = front(index for index in offered if not misses[index])
    feasible = [(index, cast.is_plain) for index, cast in enumerate(space.concretes) if not misses[index]]
    plain = best(front(index for index, is_plain in feasible if is_plain)[0])
    fibred = best(front(index for index, is_plain in feasible if space.spans and not is_plain)[0])
    nearest = None if points else best(front([min(offered, key=misses.__getitem__)])[0])
    shown, beams = [point for point in (*points, plain, fibred, nearest) if point], len(space.members)
    choices = describe(space, [number for _, numbers in shown for number in numbers[:beams]]) if beams else {}

    def solution(point: Point) -> Solution:
        concrete, of_beams = space.concretes[point[0]], [choices[number] for number in point[1][:beams]]
        members = [span_choices[number] for number in point[1][beams:]]
        every: list[BeamChoice | MemberChoice] = [*of_beams, *members]
        return Solution(
            cost=sum(one.cost for one in every),
            carbon_kg=sum(one.carbon_kg for one in every),
            mix_id=concrete.mix.mix_id if concrete.mix else None,
            fibre_dosage_kg_m3=concrete.dosage,
            fck_mpa=concrete.fck,
            beams=of_beams,
            verdict=worst_verdict(one.verdict for one in every),
            members=members or None,
        )

    chosen, bare, with_fibres, miss = (
        solution(point) if point else None for point in (best(points), plain, fibred, nearest)
    )
    warnings = list(cautions(space, chosen, is_whole=is_whole))
    if space.spans and chosen and not bare:
        least = min((i for i, cast in enumerate(space.concretes) if cast.is_plain), key=misses.__getitem__)
        numbers = pours[least].numbers(0)[beams:]
        warnings.append(("no_stirrups_only", no_comparison([span_choices[number] for number in numbers])))
    return Optimum(
        feasible=bool(points),
        objective=space.search.objective,
        candidates=space.candidate_count,
        best=chosen,
        front=[solution(point) for point in points],
        stirrups_only=bare,
        saving=Saving(cost=bare.cost - chosen.cost, carbon_kg=bare.carbon_kg - chosen.carbon_kg)
        if bare and chosen
        else None,
        nearest_miss=miss,
        prices=space.prices,
        carbon=space.carbon,
        warnings=[Notice(code=code, message=said) for code, said in warnings],
        with_fibres=with_fibres,
        member_savings=savings(bare, with_fibres) if bare and with_fibres else None,
    )


def _joint_front(pours: Mapping[int, PourFront], beams: int) -> tuple[list[Point], bool]:
    if not pours:
        return [], True
    places = [(index, point) for index, pour in pours.items() for point in range(len(pour.cost))]
    whole = front_of(
        np.concatenate([pour.cost for pour in pours.values()]),
        np.concatenate([pour.carbon for pour in pours.values()]),
    )
    shown = thinned(whole, min(MOST_BEAMS_SHOWN // beams, MOST_POINTS))
    points = [(index, pours[index].numbers(point)) for index, point in (places[place] for place in shown)]
    return points, len(shown) == len(whole) and all(pour.is_whole for pour in pours.values())
