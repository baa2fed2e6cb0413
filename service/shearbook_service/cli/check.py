"""`shearbook check`: a file of beams, with no server."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from shearbook_service.cli.inputs import Format, SettingChanges, read_input, read_settings, refusing_bad_input
from shearbook_service.errors import CommandError

if TYPE_CHECKING:
    from shearbook.tables.results import RowResult


@refusing_bad_input()
def check(
    file: Annotated[Path, Argument(help="A CSV or JSON file of beams; - reads standard input.")],
    models: Annotated[list[str] | None, Option(help="Model ids with commas between, or all.")] = None,
    output: Annotated[Format, Option("--format", help="How the results are written.")] = Format.table,
    steps: Annotated[bool, Option("--steps", help="Add each result's steps to a table or JSON.")] = False,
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
    table = read_file(read_input(file))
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


def _print(results: list["RowResult"], output: Format) -> None:
    from shearbook_service.cli.printing import print_json, print_results, print_steps

    if output is Format.json:
        print_json(results)
        return
    print_results(results)
    for result in results:
        if result.steps:
            print_steps(result)
