"""What `shearbook members` prints and writes."""

import io
import sys
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from itertools import chain
from pathlib import Path
from tempfile import TemporaryFile
from typing import Any

import polars as pl

from shearbook import Notice, Settings
from shearbook.batches.excel import write_sheets
from shearbook.batches.writing import to_csv
from shearbook.design.zones import MemberDesign
from shearbook.design.zones.frames import design_frame, zones_text
from shearbook.errors import printable
from shearbook.files.parquet import write_parquet
from shearbook.members.checking import station_blocks
from shearbook.members.frames import result_frame
from shearbook.members.reading import WITHOUT_MEMBER, Understood, schedule_frame
from shearbook.members.result import MemberCheck, MemberResult
from shearbook.members.schedule import Schedule
from shearbook.members.station_rows import STATION_ROWS
from shearbook.sheet.model import Model
from shearbook_service.cli.flags import as_flags
from shearbook_service.cli.inputs import Format, write_output
from shearbook_service.cli.printing import NO_CODE, Footnotes, formatted, print_json, print_table, why_unmet
from shearbook_service.errors import Exit

# The worst first, which sets the exit code.
STANDINGS = {
    "invalid": Exit.INVALID_ROWS,
    "fail": Exit.FAILED,
    "incomplete": Exit.NO_VERDICT,
    "pass": Exit.DONE,
}
NUMBERS = ("Row", "Utilisation", "x mm", "kg", "Was kg")


def standing(result: MemberResult) -> str:
    return "invalid" if result.status == "invalid" else result.verdict


def print_results(results: Sequence[MemberResult], output: Format, *, bom: bool) -> None:
    if output is Format.json:
        print_json(results)
    elif output is Format.csv:
        sys.stdout.buffer.write(to_csv(_frame(results), bom=bom))
    elif results:
        notes = Footnotes()
        rows = [_row(result, notes) for result in results]
        headings = [heading for heading in rows[0] if any(row[heading] for row in rows)]
        print_table(headings, [[row[one] for one in headings] for row in rows], right=NUMBERS, longest=1000)
        notes.print()


def _row(result: MemberResult, notes: Footnotes) -> dict[str, str]:
    governing = result.governing
    row = {
        "Row": formatted(result.row, "d"),
        "Name": result.name or "",
        "Model": result.model,
        "Verdict": standing(result),
        "Utilisation": formatted(result.utilisation, ".3f"),
        "Governs": governing.check if governing else "",
        "x mm": formatted(governing and governing.x_mm, ".0f"),
        "Combination": (governing and governing.combination) or "",
        "Fails": _cited(result, "fail", notes),
        "Not checked": _cited(result, "not_checked", notes),
    }
    said = [*result.warnings, *(one for one in result.assumptions if one.code == NO_CODE)]
    if not isinstance(result, MemberDesign):
        return row | {"Notes": notes.cite(said)}
    if result.zones and result.verdict != "pass":
        said.append(Notice(code="reason", message=result.reason))
    masses = {
        "kg": formatted(result.stirrups_kg, ".1f"),
        "Was kg": formatted(result.stirrups_before_kg, ".1f"),
    }
    return row | {"Notes": notes.cite(said), **masses, "Stirrups, by mm from the start": zones_text(result)}


def _cited(result: MemberResult, state: str, notes: Footnotes) -> str:
    return ", ".join(
        f"{check.id} [{notes.cite([Notice(code=check.id, message=_where(check) + why_unmet(check))])}]"
        for check in result.checks
        if check.state == state
    )


def _where(check: MemberCheck) -> str:
    """Many members share a reason, but no two a failure."""
    if check.state != "fail" or check.x_mm is None:
        return ""
    return f"At {check.x_mm:.0f} mm{f' in {printable(check.combination)}' if check.combination else ''}: "


def _frame(results: Sequence[MemberResult]) -> pl.DataFrame:
    designs = [one for one in results if isinstance(one, MemberDesign)]
    return design_frame(designs) if designs else result_frame(results)


def _save(
    file: Path, title: str, frames: Iterable[pl.DataFrame], *, bom: bool, about: Sequence[Any] = ()
) -> None:
    content = io.BytesIO()
    match file.suffix.lower():
        case ".xlsx":
            facts = pl.DataFrame(about, ["About", "These results"], orient="row")
            write_sheets({title: frames} | ({"About": [facts]} if about else {}), content)
        case ".parquet":
            write_parquet(frames, content)
        case _:
            content.writelines(
                to_csv(one, with_headings=not place, bom=bom) for place, one in enumerate(frames)
            )
    write_output(file, content.getvalue())


def save_results(
    file: Path,
    results: Sequence[MemberResult],
    warnings: Sequence[Notice],
    origin: Mapping[str, str],
    *,
    bom: bool,
) -> None:
    about = [*origin.items(), *(("Warning", one.message) for one in warnings)]
    _save(file, "Results", [_frame(results)], bom=bom, about=about)


def write_files(
    schedule: Schedule,
    models: Sequence[Model],
    settings: Settings,
    stations: Path | None,
    as_schedule: Path | None,
    *,
    bom: bool,
) -> None:
    if stations:
        blocks = chain([pl.DataFrame(schema=STATION_ROWS)], station_blocks(schedule, models, settings))
        _save(stations, "Stations", blocks, bom=bom)
    if as_schedule:
        _save(as_schedule, "Schedule", [schedule_frame(schedule.entries)], bom=bom)


def write_report(
    file: Path,
    schedule: Schedule,
    results: Sequence[MemberResult],
    settings: Settings,
    origin: Mapping[str, str],
    of_sheet: Mapping[str, Any],
) -> None:
    from shearbook.reports.options import SheetOptions
    from shearbook.reports.rendering import write
    from shearbook.reports.schedule_sheet import of_schedule

    document = of_schedule(schedule, results, settings, origin, SheetOptions(**of_sheet))
    # Made whole first, so that a report that fails leaves no part of itself.
    with TemporaryFile() as made:
        write(document, "pdf" if file.suffix.lower() == ".pdf" else "html", made)
        made.seek(0)
        write_output(file, made)


def print_reading(understood: Understood) -> bool:
    """How each column is read. It answers whether the reader found a member wrong."""
    schedule = understood.schedule
    rows = [
        [table, one.letter or "", one.text, one.field or "not used", one.unit or ""]
        for table, headings in (("schedule", understood.columns), ("forces", understood.force_columns))
        for one in headings
        if one.text or one.field
    ]
    print_table(["Table", "Column", "Heading", "Field", "Unit"], rows)
    loaded, names = (
        schedule.forces["member"].n_unique(),
        schedule.forces["combination"].drop_nulls().n_unique(),
    )
    print(
        f"\nMembers: {len(schedule.entries):,}, of which {loaded:,} have rows of forces. "
        f"Rows of forces: {schedule.forces.height:,}. Combinations: {names:,}."
    )
    of_members = (one for entry in schedule.entries for one in (*entry.faults, *entry.doubts))
    for message in dict.fromkeys(one.message for one in (*of_members, *schedule.warnings)):
        print(as_flags(message))
    return any(entry.faults for entry in schedule.entries)


def conclude(results: Sequence[MemberResult], warnings: Sequence[Notice], models: int) -> Exit:
    """Says what the files' notices are, and how the members stand, each by its worst result."""
    of_members = (results[start : start + models] for start in range(0, len(results), models))
    counts = Counter(min(map(standing, some), key=list(STANDINGS).index) for some in of_members)
    return conclude_counts(counts, warnings, models)


def conclude_counts(counts: Counter[str], warnings: Sequence[Notice], models: int) -> Exit:
    """`counts` has the members of each of STANDINGS."""
    lines = [as_flags(one.message) for one in warnings if one.code != WITHOUT_MEMBER]
    total, by = counts.total(), f", each by the harshest of {models} models" * (models > 1)
    tally = ", ".join(f"{counts[name]:,} {name}" for name in reversed(STANDINGS) if counts[name])
    lines.append(f"{total:,} member{'s' * (total != 1)}{by}: {tally}.")
    # Last, where the eye rests: no row of the table shows it.
    lines += [f"NOT CHECKED. {one.message}" for one in warnings if one.code == WITHOUT_MEMBER]
    print(*lines, sep="\n", file=sys.stderr)
    return next(code for name, code in STANDINGS.items() if counts[name])
