"""A calculation's verdicts and checks as columns of a frame, and back."""

import math
from collections.abc import Mapping
from functools import cache
from typing import Any, get_args

import numpy as np
import polars as pl

from shearbook.arrays import Mask
from shearbook.batches.texts import joined_column, picked
from shearbook.calculation.verdicts import VERDICTS, Compliance
from shearbook.result import Check, CheckId
from shearbook.sheet.checks import Finding, check_of

# They follow the released result columns. `not_checked` says what an incomplete verdict lacks.
COLUMNS = ("verdict", "failed_checks", "not_checked")
# Every check in full, which JSON shows and a file leaves out.
CHECKS = "checks.all"
CHECK = pl.Struct(
    {
        **dict.fromkeys(("clause", "unit", "state", "reason"), pl.String),
        "demand": pl.Float64,
        "limit": pl.Float64,
    }
)
CHECKS_TYPE = pl.Struct(dict.fromkeys(get_args(CheckId), CHECK))


@cache
def no_checks() -> pl.Series:
    """Made once, since Polars takes milliseconds over an empty column of this type."""
    return pl.Series(dtype=CHECKS_TYPE)


def verdict_columns(compliance: Compliance, *, with_checks: bool) -> dict[str, pl.Series]:
    findings, judged, size = compliance.findings, compliance.judged, len(compliance.judged)
    lacking = [
        (f"{one.id}: {said}", rows & judged)
        for one in findings
        if one.is_open.any()
        for rows, said in one.reasons("not_checked")
    ]
    columns = {
        "verdict": picked(VERDICTS, compliance.verdict),
        "failed_checks": joined_column([(one.id, one.fails & judged) for one in findings], size),
        "not_checked": joined_column(lacking, size),
    }
    if with_checks:
        columns[CHECKS] = no_checks().clear(size)
    if with_checks and findings:
        found, absent = {one.id: _struct(one) for one in findings}, pl.Series(dtype=CHECK).clear(size)
        whole = pl.DataFrame({id: found.get(id, absent) for id in get_args(CheckId)}).to_struct()
        columns[CHECKS] = _only(judged, whole)
    return columns


def _only(rows: Mask | None, column: pl.Series) -> pl.Series:
    return (
        column if rows is None or rows.all() else pl.select(pl.when(pl.Series(rows)).then(column)).to_series()
    )


def _struct(finding: Finding) -> pl.Series:
    size, reasons = len(finding.demand), [*finding.reasons("not_required"), *finding.reasons("not_checked")]
    state = np.select(list(finding.states.values()), list(range(1, 1 + len(finding.states))), 0)
    columns = {
        "clause": pl.Series([finding.clause]).new_from_index(0, size),
        "unit": pl.Series([finding.unit]).new_from_index(0, size),
        "state": picked(("pass", *finding.states), state),
        "reason": joined_column([(said, rows) for rows, said in reasons], size),
        **{
            name: pl.Series(np.ascontiguousarray(getattr(finding, name)), nan_to_null=True)
            for name in ("demand", "limit")
        },
    }
    return _only(finding.concerns, pl.DataFrame(columns).to_struct())


def checks_of(cell: Mapping[CheckId, Mapping[str, Any]] | None) -> list[Check]:
    return [
        check_of(id, **{**found, **{name: math.nan for name in ("demand", "limit") if found[name] is None}})
        for id, found in (cell or {}).items()
        if found
    ]
