"""Checks a schedule by several models, a block of whole members at a time."""

from collections.abc import Iterator, Sequence

import polars as pl

from shearbook.beam.mix_supply import Supply
from shearbook.members import tracing
from shearbook.members.judging import Judged, judge_loaded, prepare
from shearbook.members.reducing import RULES_VERSION, results_of
from shearbook.members.result import MemberResult
from shearbook.members.schedule import Schedule
from shearbook.members.station_rows import STATION_ROWS, station_rows
from shearbook.settings import Settings
from shearbook.sheet.model import Model

__all__ = ["RULES_VERSION", "check_schedule", "check_with_stations", "station_blocks"]

BLOCK_ROWS = 40_000  # of forces; their stations then fill a block of beams


def check_schedule(
    schedule: Schedule,
    models: Sequence[Model],
    settings: Settings,
    supply: Supply | None = None,
    *,
    traced: bool = False,
) -> list[MemberResult]:
    """Each member's results follow each other. `traced` adds what a sheet shows."""
    blocks = _judged(schedule, models, settings, supply)
    return [result for block in blocks for result in _results(block, settings, traced=traced)]


def check_with_stations(
    schedule: Schedule, models: Sequence[Model], settings: Settings, supply: Supply | None = None
) -> tuple[list[MemberResult], pl.DataFrame]:
    results, frames = [], [pl.DataFrame(schema=STATION_ROWS)]
    for block in _judged(schedule, models, settings, supply):
        results += _results(block, settings)
        frames += map(station_rows, block)
    return results, pl.concat(frames, rechunk=False)


def station_blocks(
    schedule: Schedule, models: Sequence[Model], settings: Settings, supply: Supply | None = None
) -> Iterator[pl.DataFrame]:
    """The same rows, for a writer that need not hold them all."""
    return (station_rows(one) for block in _judged(schedule, models, settings, supply) for one in block)


def _judged(
    schedule: Schedule, models: Sequence[Model], settings: Settings, supply: Supply | None
) -> Iterator[list[Judged]]:
    for part in schedule.parts(BLOCK_ROWS // (1 + len(models) // 4)):
        loaded, reach = prepare(part, supply)
        yield [judge_loaded(loaded, reach, model, settings) for model in models]


def _results(block: Sequence[Judged], settings: Settings, *, traced: bool = False) -> list[MemberResult]:
    by_model = []
    for judged in block:
        results, worst = results_of(judged)
        if traced:
            layouts = map(tracing.layout_of, judged.loaded.plans)
            results = [one.model_copy(update=layout) for one, layout in zip(results, layouts, strict=True)]
        if traced and worst:
            for place, member in enumerate(worst.members):
                results[member] = tracing.traced(results[member], worst, place, settings)
        by_model.append(results)
    return [result for of_member in zip(*by_model, strict=True) for result in of_member]
