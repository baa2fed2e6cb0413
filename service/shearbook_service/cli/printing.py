"""Results as tables for a terminal."""

import sys
from collections.abc import Collection, Iterable, Sequence
from typing import TYPE_CHECKING

from pydantic import BaseModel
from rich.console import Console
from rich.table import Column, Table
from rich.text import Text

from shearbook import Notice
from shearbook.errors import printable
from shearbook.result import Check, CheckState, Step
from shearbook_service.cli.flags import as_flags

if TYPE_CHECKING:
    from shearbook.batches.results import RowResult
    from shearbook.tables.preview import Preview

# Wider than any table, since a number must never be cut short to fit.
CONSOLE_WIDTH = 10_000
NUMBERS = {
    "Mean kN": ("mean_kn", ".1f"),
    "Char. kN": ("characteristic_kn", ".1f"),
    "Design kN": ("design_kn", ".1f"),
    "Utilisation": ("utilisation", ".3f"),
    "Test/mean": ("test_over_prediction", ".2f"),
}
JUDGING = ("Verdict", "Fails", "Not checked")
NO_CODE = "not_a_code"


class Footnotes:
    """Each different warning is printed once, under the number that a table gives it."""

    def __init__(self) -> None:
        self._numbers: dict[str, int] = {}

    def cite(self, notices: Iterable[Notice]) -> str:
        return ",".join(
            str(self._numbers.setdefault(notice.message, len(self._numbers) + 1)) for notice in notices
        )

    def print(self) -> None:
        if self._numbers:
            print(
                "",
                *(f"{number:>3}  {as_flags(message)}" for message, number in self._numbers.items()),
                sep="\n",
            )


def print_json(items: Iterable[BaseModel]) -> None:
    lines = ",\n".join(item.model_dump_json() for item in items)
    sys.stdout.buffer.write(f"[\n{lines}\n]\n".encode())


def print_table(
    headings: Sequence[str], rows: Sequence[Sequence[str]], *, right: Collection[str] = (), longest: int = 200
) -> None:
    columns = (Column(heading, justify="right" if heading in right else "left") for heading in headings)
    table = Table(*columns, box=None, pad_edge=False)
    for row in rows:
        table.add_row(*(Text(printable(cell, longest)) for cell in row))
    Console(width=CONSOLE_WIDTH).print(table)


def print_results(results: Sequence["RowResult"]) -> None:
    numbers = {
        heading: (name, style)
        for heading, (name, style) in NUMBERS.items()
        if any(getattr(result, name) is not None for result in results)
    }
    notes = Footnotes()
    rows = [
        {
            "Row": str(result.row),
            "Name": result.name or "",
            "Model": result.model,
            "Status": result.status,
            **{
                heading: formatted(getattr(result, name), style) for heading, (name, style) in numbers.items()
            },
            "Verdict": result.verdict or "",
            "Fails": _cited_checks(result, "fail", notes),
            "Not checked": _cited_checks(result, "not_checked", notes),
            "Notes": notes.cite(
                [*result.warnings, *(one for one in result.assumptions if one.code == NO_CODE)]
            ),
        }
        for result in results
    ]
    judging = [heading for heading in JUDGING if any(row[heading] for row in rows)]
    headings = ["Row", "Name", "Model", "Status", *numbers, *judging, "Notes"]
    print_table(headings, [[row[heading] for heading in headings] for row in rows], right={"Row", *numbers})
    notes.print()


def formatted(value: object, style: str) -> str:
    return "" if value is None else format(value, style)


def _cited_checks(result: "RowResult", state: CheckState, notes: Footnotes) -> str:
    return ", ".join(
        f"{check.id} [{notes.cite([Notice(code=check.id, message=why_unmet(check))])}]"
        for check in result.checks
        if check.state == state
    )


def why_unmet(check: Check) -> str:
    if check.reason:
        return check.reason
    demand, limit = (
        f"{formatted(value, '.5g')} {check.unit}".strip() for value in (check.demand, check.limit)
    )
    if check.demand is None or check.limit is None:
        return f"{check.id} fails ({check.clause})."
    if check.id == "minimum_stirrups":
        return f"{check.id} fails: the beam needs {demand}, and has {limit} ({check.clause})."
    return f"{check.id} fails: {demand} against a limit of {limit} ({check.clause})."


def print_steps(result: "RowResult") -> None:
    verdict = f": {result.verdict}" if result.verdict else ""
    print(f"\nRow {result.row}, {result.model} version {result.model_version}{verdict}")
    if result.checks:
        _print_checks(result.checks)
    for basis in (None, "design", "mean", "characteristic"):
        if lines := [line for step in result.steps if step.basis == basis for line in _working(step)]:
            print(f"\n{basis.capitalize()} values" if basis else "", *lines, sep="\n")
    print()
    for assumption in result.assumptions:
        print(assumption.message)


def _print_checks(checks: Sequence[Check]) -> None:
    notes = Footnotes()
    rows = [
        [
            check.id,
            check.state,
            formatted(check.demand, ".5g"),
            formatted(check.limit, ".5g"),
            check.unit,
            formatted(check.utilisation, ".3f"),
            notes.cite([Notice(code=check.id, message=check.reason)] if check.reason else []),
            check.clause,
        ]
        for check in checks
    ]
    headings = ["Check", "State", "Demand", "Limit", "Unit", "Utilisation", "Notes", "Clause"]
    print_table(headings, rows, right={"Demand", "Limit", "Utilisation"})
    notes.print()


def _working(step: Step) -> list[str]:
    """Formula, numbers and result, one under another. A solved value is followed by its equation."""
    value, indent = f"{step.value:.5g}", " " * len(step.symbol)
    working = (step.formula, step.substituted) if step.substituted else ()
    sides = [side for side in working if side not in (step.symbol, value)]
    sides.append(f"{value} {step.unit}".rstrip() + f"  [{step.ref}]")
    lines = [f"{indent if place else step.symbol} = {side}" for place, side in enumerate(sides)]
    return lines + [f"{indent}   from {step.formula}"] * bool(step.formula and not step.substituted)


def print_preview(found: "Preview", *, as_json: bool) -> None:
    if as_json:
        sys.stdout.buffer.write(found.model_dump_json().encode() + b"\n")
        return
    rows = [
        [
            c.letter or "",
            c.heading,
            c.field or "not used",
            c.unit or "",
            c.first_cell or "",
            "" if c.first_value is None else f"{c.first_value:g}",
        ]
        for c in found.columns
    ]
    print_table(["Column", "Heading", "Field", "Unit", "First cell", "Read as"], rows, right={"Read as"})
    print(f"\n{found.rows_total:,} rows, of which {found.rows_invalid:,} are invalid.")
    for notice in (*found.warnings, *found.errors):
        print(as_flags(notice.message))
    print("To read later files in this way, add --save-mapping FILE.json, and give them --mapping FILE.json.")
