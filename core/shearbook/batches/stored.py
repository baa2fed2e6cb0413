"""A job's stored frames of results, whichever release stored them."""

import io
from collections.abc import Iterator, Sequence

import polars as pl

from shearbook.batches.results import RowResult, row_results, with_own_columns
from shearbook.batches.verdict_columns import CHECKS, COLUMNS, no_checks
from shearbook.tables.table import FAULTS, Layout, Table, cell_key


def parted(frame: pl.DataFrame, layout: Layout) -> tuple[dict[str, pl.Series], list[pl.Series]]:
    """Shearbook's columns by name, and the user's. Only their place tells them apart."""
    columns = frame.get_columns()
    start = len(columns) - len(layout.own_headings)
    return {column.name: column for column in columns[:start]}, columns[start:]


def without_checks(content: bytes) -> pl.DataFrame:
    """A stored chunk, for what has no use for each check's numbers, which take longest to read."""
    types = pl.read_parquet_schema(io.BytesIO(content)).items()
    # Release 0.1.0 let a user's column have this name.
    kept = [place for place, (name, dtype) in enumerate(types) if not (name == CHECKS and dtype == pl.Struct)]
    return pl.read_parquet(io.BytesIO(content), columns=kept)


def in_full(frame: pl.DataFrame, layout: Layout) -> pl.DataFrame:
    """As it would be stored today. Where release 0.1.0 stored it, the verdicts and checks are null."""
    ours, own = parted(frame, layout)
    for name, empty in (dict.fromkeys(COLUMNS, pl.Series(dtype=pl.String)) | {CHECKS: no_checks()}).items():
        if name not in ours:
            ours[name] = empty.clear(frame.height)
    return _joined(ours, own, layout)


def flat(frame: pl.DataFrame, layout: Layout, like: pl.Schema | None = None) -> pl.DataFrame:
    """For a file. `like` is the file's first frame: two releases may have shared the work on a job."""
    ours, own = parted(in_full(frame, layout), layout)
    del ours[CHECKS]
    if like is not None:
        ours = {
            name: ours[name] if name in ours else pl.Series(dtype=like[name]).clear(frame.height)
            for name in like.names()[: len(like) - len(own)]
        }
    return _joined(ours, own, layout)


def stored_results(frame: pl.DataFrame, layout: Layout) -> Iterator[RowResult]:
    """Each row's cells keep the names that they were stored under."""
    names = [column.name for column in parted(frame, layout)[1]]
    for result in row_results(in_full(frame, layout)):
        yield result.model_copy(update={"cells": dict(zip(names, result.cells.values(), strict=True))})


def _joined(ours: dict[str, pl.Series], own: Sequence[pl.Series], layout: Layout) -> pl.DataFrame:
    cells = {cell_key(one.place): column for one, column in zip(layout.own_headings, own, strict=True)}
    return with_own_columns(ours, Table(layout, pl.DataFrame({FAULTS: ours["warnings"], **cells})))
