"""Field-by-field differences between two documents, or two frames of results."""

import math
from collections.abc import Iterator
from typing import Any

import polars as pl
from pydantic import Field

from shearbook.result import Frozen

# Below this, a difference is rounding even beside zero.
NEGLIGIBLE = 1e-12


class Difference(Frozen):
    field: str = Field(description="A path, with dots between its parts.")
    before: Any = Field(description="Null where there was no value.")
    after: Any


def differences(before: Any, after: Any, tolerance: float = 0, path: str = "") -> Iterator[Difference]:
    if isinstance(before, list) and isinstance(after, list):
        before, after = dict(enumerate(before)), dict(enumerate(after))
    if isinstance(before, dict) and isinstance(after, dict):
        for key in {**before, **after}:
            yield from differences(
                before.get(key), after.get(key), tolerance, f"{path}.{key}" if path else str(key)
            )
    elif tolerance and isinstance(before, float) and isinstance(after, float):
        if not math.isclose(before, after, rel_tol=tolerance, abs_tol=NEGLIGIBLE):
            yield Difference(field=path, before=before, after=after)
    elif before != after:
        yield Difference(field=path, before=before, after=after)


def frame_differences(
    before: pl.DataFrame, after: pl.DataFrame, tolerance: float, listed: int
) -> tuple[int, list[Difference]]:
    """How many cells differ, and the first of them. Columns that only `after` has do not count."""
    if before.height != after.height:
        return 1, [Difference(field="rows", before=before.height, after=after.height)]
    count, first = 0, list[Difference]()
    for old in before:
        if old.name == "model_version":
            continue
        new = after.get_column(old.name, default=old.clear(len(old)))
        differs = old.ne_missing(new)
        if old.dtype.is_float():
            differs &= ~old.alias("").is_close(
                new.alias(""), rel_tol=tolerance, abs_tol=NEGLIGIBLE
            ).fill_null(False)
        count += int(differs.sum())
        for index in differs.arg_true().head(listed - len(first)):
            place = [before[name][index] for name in ("row", "model", "number") if name in before.columns]
            field = ".".join(map(str, [*place, old.name]))
            first.append(Difference(field=field, before=old[index], after=new[index]))
    return count, first
