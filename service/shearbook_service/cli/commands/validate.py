"""`shearbook validate`: the models against a file of tested beams, with no server."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer
from typer import Argument, Option

from shearbook_service.cli.inputs import (
    AxialSign,
    Bom,
    Columns,
    Conventions,
    Decimal,
    Format,
    Mapping,
    Models,
    SettingChanges,
    Sheet,
    Strength,
    format_of,
    read_input,
    read_options,
    read_settings,
    refusing_bad_input,
    write_output,
)
from shearbook_service.cli.outcomes import exit_code
from shearbook_service.errors import CommandError

if TYPE_CHECKING:
    import polars as pl

    from shearbook.validation.outcome import Validation


@refusing_bad_input()
def validate(
    file: Annotated[Path, Argument(help="A table of beams with v_test_kn; - reads standard input.")],
    models: Models = None,
    output: Annotated[
        Format, Option("--format", help="JSON also has the bands, trends and shares.")
    ] = Format.table,
    figures: Annotated[Path | None, Option(help="A folder for one SVG figure per model.")] = None,
    rows: Annotated[
        Path | None, Option(help="Write each test's result by each model, as .csv or .parquet.")
    ] = None,
    suspects: Annotated[Path | None, Option(help="Write the doubtful rows, as .csv or .parquet.")] = None,
    bom: Bom = False,
    sheet: Sheet = None,
    decimal: Decimal = None,
    fc: Strength = None,
    column: Columns = None,
    notation: Conventions = None,
    axial: AxialSign = None,
    mapping: Mapping = None,
    changes: SettingChanges = None,
) -> None:
    """Compare the models' predictions with tests."""
    import polars as pl

    from shearbook.batches.results import result_frame
    from shearbook.batches.writing import to_csv
    from shearbook.calculation.catalogue import select_models
    from shearbook.files.parquet import to_parquet
    from shearbook.tables.reading import read_file
    from shearbook.validation.rows import row_frame, suspect_frame
    from shearbook.validation.tested import read_tests
    from shearbook.validation.validating import compare, summarise
    from shearbook_service.cli.printing import print_json

    written = [one for one in (rows, suspects) if one]
    if len({one.resolve() for one in (file, *written)}) <= len(written):
        raise CommandError("--rows, --suspects and the tests must be different files.")
    formats = {one: format_of(one, "csv", "parquet") for one in written}

    def save(path: Path, frame: pl.DataFrame) -> None:
        write_output(path, to_csv(frame, bom=bom) if formats[path] == "csv" else to_parquet(frame))

    settings, chosen = read_settings(changes), select_models(models or None)
    tests = read_tests(
        read_file(read_input(file), read_options(sheet, decimal, fc, column, notation, axial, mapping))
    )
    comparisons = compare(tests, results := result_frame(tests.table, chosen, settings))
    found = summarise(comparisons)
    if rows:
        save(rows, row_frame(results, comparisons))
    if suspects:
        save(suspects, suspect_frame(tests))
    if figures:
        from shearbook.reports.validation_figure import validation_figure

        for comparison in comparisons:
            write_output(figures / f"{comparison.model}.svg", validation_figure(comparison).encode())
    if output is Format.json:
        print_json(found.models)
    elif output is Format.csv:
        sys.stdout.buffer.write(to_csv(_summary(found), bom=bom))
    else:
        _print(found)
    for message in (
        *(warning.message for warning in found.warnings),
        *(f"Row {suspect.row} is suspect, and counted. {suspect.message}" for suspect in found.suspects),
    ):
        print(message, file=sys.stderr)
    raise typer.Exit(exit_code(lambda only: only == "invalid" and bool(tests.invalid.any())))


def _summary(found: "Validation") -> "pl.DataFrame":
    import polars as pl

    rows = [{"model": row.model, **row.model_dump(), "ok_n": row.within_range.n} for row in found.models]
    flat = [name for name in rows[0] if name != "cracking" and not isinstance(rows[0][name], dict | list)]
    return pl.DataFrame({name: [row[name] for row in rows] for name in flat})


def _print(found: "Validation") -> None:
    from shearbook.validation.wording import STATISTICS_HEADINGS, remarks, statistics_cells
    from shearbook_service.cli.printing import print_table

    rows = [[row.model, *statistics_cells(row)] for row in found.models]
    rows += [
        [f"{row.model}, cracking", *statistics_cells(row.cracking)] for row in found.models if row.cracking
    ]
    print_table(["Model", *STATISTICS_HEADINGS], rows, right=STATISTICS_HEADINGS)
    print("", *(f"{row.model}: {remark}" for row in found.models for remark in remarks(row)), sep="\n")
