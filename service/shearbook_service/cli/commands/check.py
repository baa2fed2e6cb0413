"""`shearbook check`: a file of beams, with no server."""

import hashlib
import io
import sys
from itertools import compress
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer
from typer import Argument, Option

from shearbook_service.cli.flags import as_flags
from shearbook_service.cli.inputs import (
    FILES,
    AxialSign,
    Bom,
    Columns,
    Conventions,
    Decimal,
    Format,
    Mapping,
    Models,
    OnlyRows,
    SettingChanges,
    Sheet,
    Strength,
    format_of,
    read_input,
    read_options,
    read_settings,
    refuse_two_formats,
    refusing_bad_input,
    sheet_options,
    write_output,
)
from shearbook_service.cli.outcomes import Strict, exit_code
from shearbook_service.errors import CommandError, Exit

if TYPE_CHECKING:
    import polars as pl

    from shearbook import Settings
    from shearbook.batches.results import RowResult
    from shearbook.sheet.model import Model
    from shearbook.tables.table import Table

SHEET = "The calculation sheet"


@refusing_bad_input()
def check(
    file: Annotated[
        Path, Argument(help="Beams as CSV, a workbook, JSON or Parquet; - reads standard input.")
    ],
    models: Models = None,
    output: Annotated[Format, Option("--format", help="How the results are written.")] = Format.table,
    save: Annotated[
        Path | None, Option("--output", help="Write them to a .csv, .xlsx or .parquet file instead.")
    ] = None,
    bom: Bom = False,
    only: OnlyRows = None,
    strict: Strict = False,
    steps: Annotated[bool, Option("--steps", help="Add each result's working to a table or JSON.")] = False,
    report: Annotated[
        Path | None, Option(help="Also write a calculation sheet, as .html or .pdf.", rich_help_panel=SHEET)
    ] = None,
    units: Annotated[
        Literal["si", "us"] | None,
        Option(help="The sheet's units.", show_default="si", rich_help_panel=SHEET),
    ] = None,
    job: Annotated[str | None, Option(help="The job's name or number.", rich_help_panel=SHEET)] = None,
    author: Annotated[str | None, Option(help="Who calculated it.", rich_help_panel=SHEET)] = None,
    checker: Annotated[str | None, Option(help="Who checks it.", rich_help_panel=SHEET)] = None,
    dry_run: Annotated[
        bool, Option("--dry-run", help="Only show how the file is read.", rich_help_panel=FILES)
    ] = False,
    sheet: Sheet = None,
    decimal: Decimal = None,
    fc: Strength = None,
    column: Columns = None,
    notation: Conventions = None,
    axial: AxialSign = None,
    mapping: Mapping = None,
    save_mapping: Annotated[
        Path | None,
        Option(help="Write how the file was read, as .json for --mapping.", rich_help_panel=FILES),
    ] = None,
    changes: SettingChanges = None,
) -> None:
    """Calculate the shear capacity of the beams in a file."""
    from shearbook.batches.results import is_wanted, result_frame, row_results, traced_results
    from shearbook.batches.tally import Tally
    from shearbook.batches.writing import to_csv
    from shearbook.calculation.catalogue import select_models
    from shearbook.tables.mapping import proposed_mapping
    from shearbook.tables.preview import preview
    from shearbook.tables.reading import read_file
    from shearbook_service.cli.printing import print_preview

    if steps and (save or output is Format.csv):
        raise CommandError("CSV and files have no place for --steps. Use --format table or json.")
    if not dry_run:
        refuse_two_formats(save, output)
    _protect(file, {"--output": save, "--save-mapping": save_mapping})
    of_sheet = sheet_options(
        report, "the calculation sheet", units=units, job=job, author=author, checker=checker
    )
    settings, chosen = read_settings(changes), select_models(models or None)
    content = read_input(file)
    options = read_options(sheet, decimal, fc, column, notation, axial, mapping)
    table = read_file(content, options)
    if save_mapping and format_of(save_mapping, "json"):
        written = proposed_mapping(table.layout, options).model_dump_json(indent=2, exclude_defaults=True)
        write_output(save_mapping, written.encode() + b"\n")
    if dry_run:
        print_preview(found := preview(table, options=options), as_json=output is Format.json)
        raise typer.Exit(Exit.INVALID_ROWS if found.rows_invalid else Exit.DONE)
    origin = {"File": file.name, "File's SHA-256": hashlib.sha256(content).hexdigest()}
    if report:
        _write_report(report, table, chosen, settings, origin, of_sheet)

    frame = result_frame(table, chosen, settings, with_checks=not (save or steps or output is Format.csv))
    wanted = is_wanted(frame, [rows.value for rows in only or []])
    if save:
        _save(save, frame.filter(wanted), table, origin, bom=bom)
    elif output is Format.csv:
        sys.stdout.buffer.write(to_csv(frame.filter(wanted), bom=bom))
    else:
        results = (
            compress(traced_results(table, chosen, settings), wanted)
            if steps
            else row_results(frame.filter(wanted))
        )
        _print(list(results), output, with_steps=steps)
    for warning in table.layout.warnings:
        print(as_flags(warning.message), file=sys.stderr)
    tally = Tally.of_frame(frame, len(chosen))
    raise typer.Exit(
        exit_code(lambda rows: is_wanted(frame, [rows]).any(), tally, strict=strict, models=len(chosen))
    )


@refusing_bad_input()
def template(file: Annotated[Path, Argument(help="The .xlsx or .csv file to write.")]) -> None:
    """Write an empty table of beams, with one example."""
    from shearbook.batches.excel import template_frame, template_workbook
    from shearbook.batches.writing import to_csv

    if file.exists():
        raise CommandError(f"{file} exists already.")
    write_output(
        file, template_workbook() if format_of(file, "xlsx", "csv") == "xlsx" else to_csv(template_frame())
    )


def _protect(beams: Path, outputs: dict[str, Path | None]) -> None:
    for flag, output in outputs.items():
        if output and output.resolve() == beams.resolve():
            raise CommandError(f"{flag} must not be the file of beams.")


def _save(file: Path, frame: "pl.DataFrame", table: "Table", origin: dict[str, str], *, bom: bool) -> None:
    from shearbook.batches.excel import write_results
    from shearbook.batches.writing import to_csv
    from shearbook.files.parquet import to_parquet

    format, workbook = format_of(file, "csv", "xlsx", "parquet"), io.BytesIO()
    if format == "xlsx":
        write_results(frame.iter_slices() if frame.height else [frame], table.layout, origin, workbook)
    write_output(
        file, workbook.getvalue() or (to_csv(frame, bom=bom) if format == "csv" else to_parquet(frame))
    )


def _write_report(
    report: Path,
    table: "Table",
    models: list["Model"],
    settings: "Settings",
    origin: dict[str, str],
    of_sheet: dict[str, Any],
) -> None:
    from shearbook.reports.options import SheetOptions
    from shearbook.reports.rendering import render
    from shearbook.reports.table_sheet import of_table

    is_pdf = format_of(report, "html", "pdf") == "pdf"
    sheet = of_table(table, models, settings, origin, SheetOptions(**of_sheet))
    write_output(report, render(sheet, "pdf" if is_pdf else "html"))


def _print(results: list["RowResult"], output: Format, *, with_steps: bool) -> None:
    from shearbook_service.cli.printing import print_json, print_results, print_steps

    if output is Format.json:
        print_json(results)
        return
    print_results(results)
    for result in results:
        if with_steps and (result.steps or result.checks):
            print_steps(result)
