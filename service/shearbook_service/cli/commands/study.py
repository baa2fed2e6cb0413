"""`shearbook study`: one field of one beam, swept over a range, with no server."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer
from typer import Argument, Option

from shearbook_service.cli.flags import as_flags
from shearbook_service.cli.inputs import (
    AxialSign,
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
from shearbook_service.errors import CommandError, Exit

if TYPE_CHECKING:
    from shearbook.studies import Study

SWEEP = "The sweep"
Quantity = Literal["mean", "characteristic", "design", "stress", "utilisation", "shares"]


@refusing_bad_input()
def study(
    file: Annotated[Path, Argument(help="A file with the beam, as for check; - reads standard input.")],
    field: Annotated[str, Option(help="The field to sweep, such as a_over_d.", rich_help_panel=SWEEP)],
    start: Annotated[float | None, Option(help="Its first value.", rich_help_panel=SWEEP)] = None,
    stop: Annotated[float | None, Option(help="Its last value.", rich_help_panel=SWEEP)] = None,
    points: Annotated[
        int | None, Option(help="How many values.", show_default="21", rich_help_panel=SWEEP)
    ] = None,
    values: Annotated[
        str | None, Option(help="Or the values, with commas between.", rich_help_panel=SWEEP)
    ] = None,
    scale: Annotated[
        str | None,
        Option(help="Fields that keep their proportion to it, with commas.", rich_help_panel=SWEEP),
    ] = None,
    beam: Annotated[str | None, Option(help="The beam's name, if the file has several.")] = None,
    models: Models = None,
    quantity: Annotated[Quantity, Option(help="What the table and the figure show.")] = "mean",
    output: Annotated[Format, Option("--format", help="JSON and CSV have every quantity.")] = Format.table,
    figure: Annotated[Path | None, Option(help="Also write the figure, as .svg.")] = None,
    sheet: Sheet = None,
    decimal: Decimal = None,
    fc: Strength = None,
    column: Columns = None,
    notation: Conventions = None,
    axial: AxialSign = None,
    mapping: Mapping = None,
    changes: SettingChanges = None,
) -> None:
    """Sweep one field of a beam, and compare the models."""
    from pydantic import ValidationError

    from shearbook import InputError
    from shearbook.batches.writing import to_csv
    from shearbook.calculation.catalogue import select_models
    from shearbook.studies import Sweep
    from shearbook.studies.from_table import beam_of
    from shearbook.studies.sweeping import run_study
    from shearbook.tables.reading import read_file

    settings, chosen = read_settings(changes), select_models(models or None)
    table = read_file(read_input(file), read_options(sheet, decimal, fc, column, notation, axial, mapping))
    asked: dict[str, Any] = {"field": field, "start": start, "stop": stop, "points": points}
    asked |= {
        "values": _numbers(values),
        "scale": [name.strip() for name in scale.split(",")] if scale else [],
    }
    try:
        sweep = Sweep(**asked)
    except ValidationError as error:
        raise CommandError(f"--{error.errors()[0]['loc'][0]}: {error.errors()[0]['msg']}.") from None
    try:
        record, notes = beam_of(table, beam)
        found = run_study(record, sweep, chosen, settings, notes)
        found.require(quantity)
    except InputError as error:
        raise CommandError(f"--{error}" if error.field else str(error)) from None
    if figure and format_of(figure, "svg"):
        from shearbook.reports.study_figure import study_figure

        write_output(figure, study_figure(found, quantity).encode())
    if output is Format.json:
        sys.stdout.buffer.write(found.model_dump_json().encode() + b"\n")
    elif output is Format.csv:
        sys.stdout.buffer.write(to_csv(found.frame()))
    else:
        _print(found, quantity)
    for warning in (*table.layout.warnings, *found.warnings):
        print(as_flags(warning.message), file=sys.stderr)
    raise typer.Exit(Exit.INVALID_ROWS if any(one.status == "invalid" for one in found.points) else Exit.DONE)


def _numbers(text: str | None) -> list[float] | None:
    try:
        return None if text is None else [float(value) for value in text.split(",")]
    except ValueError:
        raise CommandError("--values must be numbers with commas between, such as 2,2.5,3.") from None


def _print(found: "Study", quantity: Quantity) -> None:
    from shearbook.studies.outcome import QUANTITIES
    from shearbook_service.cli.printing import Footnotes, print_table

    notes, (name, label), columns = Footnotes(), QUANTITIES[quantity], {}
    style = ".1f" if name.endswith("_kn") else ".3f"
    for model in found.models:
        points = found.of_model(model)
        if quantity == "shares" and (shares := found.shares(model)):
            series = {f"{model}: {part}": numbers for part, numbers in shares.items()}
        else:
            series = {model: [None if quantity == "shares" else getattr(one, name) for one in points]}
        for heading, numbers in series.items():
            columns[heading] = [
                "-" if number is None else f"{number:{style}}{' ' if one.status == 'ok' else '*'}"
                for one, number in zip(points, numbers, strict=True)
            ]
    width, rows = len(found.models), []
    for place, value in enumerate(found.values):
        warnings = (
            warning.model_copy(update={"message": f"{one.model}: {warning.message}"})
            for one in found.points[place * width : (place + 1) * width]
            for warning in one.warnings
        )
        rows.append([f"{value:g}", *(cells[place] for cells in columns.values()), notes.cite(warnings)])
    print(f"{label}. * is outside the model's range.\n")
    print_table([found.field, *columns, "Warnings"], rows, right=[found.field, *columns])
    notes.print()
