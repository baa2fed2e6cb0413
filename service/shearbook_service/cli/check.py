"""`shearbook check`: a file of beams, with no server."""

import hashlib
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from shearbook_service.cli.inputs import (
    Format,
    SettingChanges,
    read_input,
    read_settings,
    refusing_bad_input,
    write_output,
)
from shearbook_service.errors import CommandError

if TYPE_CHECKING:
    from shearbook import Settings
    from shearbook.model import Model
    from shearbook.tables.results import RowResult
    from shearbook.tables.table import Table


@refusing_bad_input()
def check(
    file: Annotated[Path, Argument(help="A CSV or JSON file of beams; - reads standard input.")],
    models: Annotated[list[str] | None, Option(help="Model ids with commas between, or all.")] = None,
    output: Annotated[Format, Option("--format", help="How the results are written.")] = Format.table,
    steps: Annotated[bool, Option("--steps", help="Add each result's steps to a table or JSON.")] = False,
    report: Annotated[Path | None, Option(help="Also write a calculation sheet, as .html or .pdf.")] = None,
    changes: SettingChanges = None,
) -> None:
    """Calculate the shear capacity of the beams in a file."""

    from shearbook.catalogue import select_models
    from shearbook.tables.reading import read_file
    from shearbook.tables.results import result_frame, row_results, traced_results
    from shearbook.tables.writing import to_csv

    if steps and output is Format.csv:
        raise CommandError("CSV has no place for --steps. Use --format table or json.")
    settings, chosen = read_settings(changes), select_models(",".join(models) if models else None)
    content = read_input(file)
    table = read_file(content)
    if report:
        _write_report(
            report,
            table,
            chosen,
            settings,
            {"File": file.name, "File's SHA-256": hashlib.sha256(content).hexdigest()},
        )
    frame = result_frame(table, chosen, settings)
    if output is Format.csv:
        sys.stdout.buffer.write(to_csv(frame))
    else:
        _print(list(traced_results(table, chosen, settings) if steps else row_results(frame)), output)
    for warning in table.layout.warnings:
        print(warning.message, file=sys.stderr)
    if invalid := frame.filter(status="invalid")["row"].n_unique():
        print(
            f"{invalid:,} of {table.cells.height:,} rows are invalid; their results say why.", file=sys.stderr
        )


def _write_report(
    report: Path, table: "Table", models: list["Model"], settings: "Settings", origin: dict[str, str]
) -> None:
    from shearbook.reports.rendering import render
    from shearbook.reports.summaries import of_table

    if report.suffix.lower() not in (".html", ".htm", ".pdf"):
        raise CommandError("--report needs a name that ends in .html or .pdf.")
    document = of_table(table, models, settings, origin)
    write_output(report, render(document, "pdf" if report.suffix.lower() == ".pdf" else "html"))


def _print(results: list["RowResult"], output: Format) -> None:
    from shearbook_service.cli.printing import print_json, print_results, print_steps

    if output is Format.json:
        print_json(results)
        return
    print_results(results)
    for result in results:
        if result.steps:
            print_steps(result)
