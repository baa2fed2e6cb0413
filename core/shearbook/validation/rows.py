"""A validation row by row, for finding the tests behind its figures."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np
import polars as pl

from shearbook.files.lines import ROW
from shearbook.result import Notice
from shearbook.tables.table import notices_text
from shearbook.validation.tested import Tests
from shearbook.validation.validating import Comparison


def suspect_frame(tests: Tests) -> pl.DataFrame:
    """All of them, however many."""
    schema = {"row": pl.Int64, "name": pl.String, "code": pl.String, "message": pl.String}
    return pl.DataFrame([one.model_dump() for one in tests.suspects()], schema=schema)


def row_frame(results: pl.DataFrame, comparisons: Sequence[Comparison]) -> pl.DataFrame:
    """The results, with how each row counts after its `test_over_prediction`."""
    tests, reasons = comparisons[0].tests, defaultdict[int, list[Notice]](list)
    for suspect in tests.suspects():
        reasons[suspect.row].append(suspect)
    counted = pl.Series(np.column_stack([one.counted for one in comparisons]).ravel())
    load = pl.Series(np.repeat(tests.beams.v_test_kn, len(comparisons)))
    added = {
        "counted": counted,
        **{
            f"below_{basis}": (load < results[f"{basis}_kn"]).zip_with(counted, counted.clear(len(counted)))
            for basis in ("characteristic", "design")
        },
        "suspect": pl.Series([notices_text(reasons.get(row, ())) for row in results[ROW]], dtype=pl.String),
    }
    columns: dict[str, pl.Series] = {}
    for column in results:
        name = column.name
        while name in added or name in columns:
            name = f"input_{name}"
        columns[name] = column
        if name == "test_over_prediction":
            columns |= added
    return pl.DataFrame(columns)
