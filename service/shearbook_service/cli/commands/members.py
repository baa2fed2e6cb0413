"""`shearbook members`: a schedule of whole members and their forces, with no server."""

import hashlib
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer
from typer import Argument, Option

from shearbook_service.cli import member_inputs as shared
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
    Sheet,
    Strength,
    name_and_value,
    read_input,
    read_options,
    read_settings,
    refuse_two_formats,
    refusing_bad_input,
    sheet_options,
    write_output,
)
from shearbook_service.errors import CommandError, Exit

if TYPE_CHECKING:
    from shearbook import Settings
    from shearbook.design.zones import ZoneLimits
    from shearbook.members.result import MemberResult
    from shearbook.members.schedule import Schedule
    from shearbook.sheet.model import Model

SHEET = "The calculation sheets"
TABLES = ("csv", "xlsx", "parquet")


def _of_sheet(said: str) -> Any:
    return Option(help=said, rich_help_panel=SHEET)


@refusing_bad_input()
def members(
    schedule: Annotated[
        Path, Argument(help="Members as CSV, a workbook, JSON or Parquet; - reads standard input.")
    ],
    forces: shared.Forces = None,
    models: Models = None,
    changes: Annotated[
        list[str] | None,
        Option(
            "--set",
            metavar="NAME=VALUE",
            help="A field for every row that lacks it, such as cover_mm=30; or a setting, such as "
            "ec2_2004.gamma_c=1.2.",
        ),
    ] = None,
    output: Annotated[Format, Option("--format", help="How the results are written.")] = Format.table,
    save: Annotated[
        Path | None, Option("--output", help="Write them to a .csv, .xlsx or .parquet file instead.")
    ] = None,
    stations: Annotated[Path | None, Option(help="Also write every station's row to such a file.")] = None,
    only: Annotated[
        Literal["noncompliant"] | None, Option(help="Keep only the results that do not pass.")
    ] = None,
    bom: Bom = False,
    _: Annotated[bool, Option("--strict", hidden=True)] = False,
    solve: shared.Solve = None,
    write_schedule: Annotated[
        Path | None, shared.of_design("Write the schedule, with any new stirrups, as .csv or .xlsx.")
    ] = None,
    diameters: shared.Diameters = None,
    legs: shared.Legs = None,
    spacing_step: shared.SpacingStep = None,
    min_spacing: shared.MinSpacing = None,
    max_spacing: shared.MaxSpacing = None,
    max_zones: shared.MaxZones = None,
    min_zone: shared.MinZone = None,
    zone_step: shared.ZoneStep = None,
    mixed_sizes: shared.MixedSizes = False,
    throughout: shared.Throughout = False,
    report: Annotated[Path | None, _of_sheet("Also write calculation sheets, as .html or .pdf.")] = None,
    units: Annotated[Literal["si", "us"] | None, _of_sheet("The sheets' units.")] = None,
    job: Annotated[str | None, _of_sheet("The job's name or number.")] = None,
    author: Annotated[str | None, _of_sheet("Who calculated it.")] = None,
    checker: Annotated[str | None, _of_sheet("Who checks it.")] = None,
    combinations: shared.Combinations = None,
    forces_sheet: shared.ForcesSheet = None,
    forces_column: shared.ForcesColumns = None,
    forces_units: shared.ForcesUnits = None,
    moments: shared.MomentSign = None,
    axial: AxialSign = None,
    dry_run: Annotated[
        bool, Option("--dry-run", help="Only show how the files are read.", rich_help_panel=FILES)
    ] = False,
    sheet: Sheet = None,
    decimal: Decimal = None,
    fc: Strength = None,
    column: Columns = None,
    notation: Conventions = None,
    mapping: Mapping = None,
    save_mapping: Annotated[
        Path | None, Option(help="Write these options as .json, for --mapping.", rich_help_panel=FILES)
    ] = None,
) -> None:
    """Check whole members at every station and combination, or design their stirrups.

    The exit code follows the verdict, as that of check does with --strict.
    """
    from shearbook.calculation.catalogue import select_models
    from shearbook.members.reading import understand
    from shearbook_service.cli import member_outputs as outputs

    of_sheet = sheet_options(
        report, "the calculation sheets", units=units, job=job, author=author, checker=checker
    )
    refuse_two_formats(save, output)
    written = {
        "--output": (save, TABLES),
        "--stations": (stations, TABLES),
        "--write-schedule": (write_schedule, TABLES),
        "--report": (report, ("html", "pdf")),
        "--save-mapping": (save_mapping, ("json",)),
    }
    shared.refuse_outputs(written, schedule, forces)
    numbers = spacing_step, min_spacing, max_spacing, max_zones, min_zone, zone_step
    limits = shared.read_limits(solve, (diameters, legs), numbers, (mixed_sizes, throughout))
    settings, for_all = _settings_and_fields(changes or [])
    chosen = select_models(models or None)
    if limits and len(chosen) > 1:
        raise CommandError("--solve needs one model. Give it with --models.")
    options = shared.read_member_options(
        read_options(sheet, decimal, fc, column, notation, axial, None),
        mapping,
        set=for_all,
        moments=moments,
        combinations=combinations,
        forces_sheet=forces_sheet,
        forces_column=forces_column,
        forces_units=forces_units,
    )

    content, of_forces = read_input(schedule), read_input(forces) if forces else None
    origin = _origin({"Schedule": (schedule, content), "Forces": (forces, of_forces)})
    understood = understand(content, of_forces, options)
    del content, of_forces
    if save_mapping:
        write_output(save_mapping, options.model_dump_json(indent=2, exclude_defaults=True).encode() + b"\n")
    if dry_run:
        raise typer.Exit(Exit.INVALID_ROWS if outputs.print_reading(understood) else Exit.DONE)
    read, results = _calculate(understood.schedule, chosen, settings, limits)
    outputs.write_files(read, chosen, settings, stations, write_schedule, bom=bom)
    if report:
        outputs.write_report(report, read, results, settings, origin, of_sheet)
    kept = [one for one in results if not only or one.verdict != "pass"]
    if save:
        outputs.save_results(save, kept, read.warnings, origin, bom=bom)
    else:
        outputs.print_results(kept, output, bom=bom)
    sys.stdout.flush()
    raise typer.Exit(outputs.conclude(results, read.warnings, len(chosen)))


def _settings_and_fields(changes: list[str]) -> tuple["Settings", list[str]]:
    from shearbook import Settings

    names = [name_and_value(change)[0].strip() for change in changes]
    of_settings = [
        one for one, name in zip(changes, names, strict=True) if "." in name or name in Settings.model_fields
    ]
    return read_settings(of_settings), [one for one in changes if one not in of_settings]


def _origin(files: dict[str, tuple[Path | None, bytes | None]]) -> dict[str, str]:
    facts: dict[str, str] = {}
    for what, (file, content) in files.items():
        if file and content:
            facts |= {what: file.name, f"{what}, SHA-256": hashlib.sha256(content).hexdigest()}
    return facts


def _calculate(
    schedule: "Schedule", models: list["Model"], settings: "Settings", limits: "ZoneLimits | None"
) -> tuple["Schedule", list["MemberResult"]]:
    """With the schedule that the results are of."""
    from dataclasses import replace

    from shearbook.design.zones import design_members, designed_entries
    from shearbook.members.checking import check_schedule

    if limits is None:
        return schedule, check_schedule(schedule, models, settings)
    designs = design_members(schedule, models[0], settings, limits)
    return replace(schedule, entries=designed_entries(schedule, designs)), list(designs)
