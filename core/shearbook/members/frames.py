"""Members' results as a flat frame."""

from collections.abc import Iterable, Sequence

import polars as pl

from shearbook.members.result import MemberResult
from shearbook.tables.table import NOTICE_SEPARATOR, notices_text

RESULT_ROWS = pl.Schema(
    {
        "row": pl.UInt32(),
        **dict.fromkeys(("name", "model", "status", "verdict"), pl.String()),
        "utilisation": pl.Float64(),
        "governing_check": pl.String(),
        **dict.fromkeys(("governing_utilisation", "governing_x_mm"), pl.Float64()),
        "governing_combination": pl.String(),
        **dict.fromkeys(("demand_kn", "design_kn", "resistance_x_mm"), pl.Float64()),
        **dict.fromkeys(("resistance_combination", "failed_checks", "not_checked"), pl.String()),
        "length_mm": pl.Float64(),
        **dict.fromkeys(("combinations", "stations", "model_version", "rules_version"), pl.UInt32()),
        **dict.fromkeys(("warnings", "assumptions"), pl.String()),
    }
)


def result_frame(results: Iterable[MemberResult]) -> pl.DataFrame:
    """One row for each. `demand_kn` and `design_kn` are those of `utilisation`."""
    return pl.DataFrame([_row(result) for result in results], RESULT_ROWS, orient="row")


def _row(result: MemberResult) -> tuple[object, ...]:
    checks, governing = {check.id: check for check in result.checks}, result.governing
    worst, resistance = checks.get(governing.check) if governing else None, checks.get("resistance")
    cells = dict(result) | {
        "governing_check": governing and governing.check,
        "governing_utilisation": worst and worst.utilisation,
        "governing_x_mm": governing and governing.x_mm,
        "governing_combination": governing and governing.combination,
        "demand_kn": resistance and resistance.demand,
        "design_kn": resistance and resistance.limit,
        "resistance_x_mm": resistance and resistance.x_mm,
        "resistance_combination": resistance and resistance.combination,
        "failed_checks": _joined([one.id for one in result.checks if one.state == "fail"]),
        "not_checked": _joined(
            [f"{one.id}: {one.reason}" for one in result.checks if one.state == "not_checked"]
        ),
        "warnings": notices_text(result.warnings),
        "assumptions": notices_text(result.assumptions),
    }
    return tuple(cells[name] for name in RESULT_ROWS)


def _joined(texts: Sequence[str]) -> str | None:
    return NOTICE_SEPARATOR.join(texts) or None
