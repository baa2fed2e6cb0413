"""`shearbook submit`: a file of beams or members, through a running service."""

import os
import sys
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Annotated, Any

import typer
from typer import Argument, Option

from shearbook_service.cli import member_inputs as shared
from shearbook_service.cli.data_folder import DEFAULT_DATA_DIR
from shearbook_service.cli.flags import as_flags
from shearbook_service.cli.inputs import (
    FILES,
    AxialSign,
    Bom,
    Columns,
    Conventions,
    Decimal,
    Mapping,
    Models,
    OnlyRows,
    Sheet,
    Strength,
    format_of,
    read_input,
    read_options,
    refusing_bad_input,
)
from shearbook_service.cli.outcomes import Strict, exit_code
from shearbook_service.errors import CommandError

LOCAL_URL = "http://127.0.0.1:8000"
SERVICE = "Reaching the service"
FRAMES = ("csv", "parquet")


@refusing_bad_input()
def submit(
    file: Annotated[Path, Argument(help="Beams or members as CSV, a workbook, JSON or Parquet.")],
    project: Annotated[str, Option(help="The project's id or name.")],
    create: Annotated[bool, Option("--create", help="Create the project if none has that name.")] = False,
    to_store: Annotated[
        bool, Option("--import", help="Store the rows in the project by name, and calculate what changed.")
    ] = False,
    dry_run: Annotated[bool, Option("--dry-run", help="With --import: only show what would change.")] = False,
    archive_missing: Annotated[
        bool, Option("--archive-missing", help="With --import: archive what the file does not have.")
    ] = False,
    models: Models = None,
    mix: Annotated[str | None, Option(help="The id of a mix that fills in every row.")] = None,
    output: Annotated[
        Path | None, Option(help="A .csv, .xlsx or .parquet file.", show_default="NAME-results.csv")
    ] = None,
    bom: Bom = False,
    only: OnlyRows = None,
    strict: Strict = False,
    reason: Annotated[str | None, Option(help="Stored with the batch.")] = None,
    url: Annotated[
        str, Option(envvar="SHEARBOOK_URL", help="The service.", rich_help_panel=SERVICE)
    ] = LOCAL_URL,
    key_file: Annotated[
        Path | None,
        Option(
            help="Holds the API key. Else SHEARBOOK_KEY, or a local service's admin.key.",
            rich_help_panel=SERVICE,
        ),
    ] = None,
    patience: Annotated[
        float, Option(min=0, help="Seconds of outage to wait out.", rich_help_panel=SERVICE)
    ] = 120,
    sheet: Sheet = None,
    decimal: Decimal = None,
    fc: Strength = None,
    column: Columns = None,
    notation: Conventions = None,
    axial: AxialSign = None,
    mapping: Mapping = None,
    mapping_id: Annotated[
        str | None, Option(help="A mapping that the project has.", rich_help_panel=FILES)
    ] = None,
    members: Annotated[
        bool, Option("--members", help="The file is a schedule of members. Any option of theirs implies it.")
    ] = False,
    forces: shared.Forces = None,
    for_all: Annotated[
        list[str] | None,
        Option("--set", metavar="NAME=VALUE", help="A field for every member that lacks it: cover_mm=30."),
    ] = None,
    stations: Annotated[
        Path | None, Option(help="Also save every station's row, as .csv or .parquet.")
    ] = None,
    combinations: shared.Combinations = None,
    forces_sheet: shared.ForcesSheet = None,
    forces_column: shared.ForcesColumns = None,
    forces_units: shared.ForcesUnits = None,
    moments: shared.MomentSign = None,
    solve: shared.Solve = None,
    write_schedule: Annotated[
        Path | None, shared.of_design("Save the schedule, with any new stirrups, as .csv or .parquet.")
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
) -> None:
    """Send a file to a running service, show its progress, and save the results.

    For members, the exit code always follows the verdict. With --import, it follows the project's.
    """
    from shearbook_service.cli import importing, remote_jobs
    from shearbook_service.cli.remote import Remote

    importing.refuse_misuse(
        {"--dry-run": dry_run, "--archive-missing": archive_missing},
        {
            "--output": output,
            "--only": only,
            "--stations": stations,
            "--solve": solve,
            "--write-schedule": write_schedule,
        },
        is_import=to_store,
    )
    output = output or Path(f"{file.stem}-results.csv")
    format, files = format_of(output, "csv", "xlsx", "parquet"), {"file": (file.name, read_input(file))}
    if output.resolve() == file.resolve() or output.is_dir():
        raise CommandError("--output must not be a folder, or the file of beams.")
    others = {"--stations": (stations, FRAMES), "--write-schedule": (write_schedule, FRAMES)}
    shared.refuse_outputs({"--output": (output, (format,)), **others}, file, forces)
    numbers = spacing_step, min_spacing, max_spacing, max_zones, min_zone, zone_step
    limits = shared.read_limits(solve, (diameters, legs), numbers, (mixed_sizes, throughout))
    given = shared.read_member_options(
        read_options(sheet, decimal, fc, column, notation, axial, None),
        mapping,
        set=for_all,
        moments=moments,
        combinations=combinations,
        forces_sheet=forces_sheet,
        forces_column=forces_column,
        forces_units=forces_units,
    )
    members = any((members, forces, solve, stations, write_schedule, given.is_for_members))
    if members and not {rows.value for rows in only or []} <= {"noncompliant", "invalid"}:
        raise CommandError("For members, --only takes noncompliant or invalid.")
    files |= {"forces": (forces.name, read_input(forces))} if forces else {}
    reading = given.model_dump()
    reading["heading"] = [f"{title}:{field}" for title, field in reading.pop("headings").items()]
    options = {"models": models, "mix_id": mix, "mapping_id": mapping_id, "reason": reason, **reading}
    options |= {"solve": solve, **(limits.model_dump(exclude_unset=True) if limits else {})}

    remote = Remote(url, _key(key_file, url), patience)
    if to_store:
        options |= {"kind": "members" if members else None, "archive_missing": archive_missing}
        project_id = remote_jobs.find_project(remote, project, create=create)
        raise typer.Exit(
            remote_jobs.run_import(remote, f"/projects/{project_id}", files, options, dry_run=dry_run)
        )
    with ExitStack() as stack:
        # Before the upload, so that a file that cannot be written costs no job.
        wanted = {"results": output, "stations": stations, "schedule": write_schedule}
        drafts = {route: stack.enter_context(_draft_of(one)) for route, one in wanted.items() if one}
        project_id = remote_jobs.find_project(remote, project, create=create)
        job_id = remote_jobs.upload(
            remote, f"/projects/{project_id}/{'member-' * members}batches", files, options
        )
        print(f"Job {job_id} runs on the service, even if this command is stopped.", file=sys.stderr)
        job, results = (
            remote_jobs.follow(remote, job_id, "Members" if members else "Beams"),
            f"/jobs/{job_id}/results",
        )
        for route, draft in drafts.items():
            query: dict[str, Any] = {"format": draft.suffix[1:].lower(), **({"bom": True} if bom else {})}
            query |= {"only": [rows.value for rows in only or []]} if route == "results" else {}
            remote.download(f"/jobs/{job_id}/{route}", draft, **query)
    print(f"The results are in {output}.", file=sys.stderr)
    if members:
        raise typer.Exit(remote_jobs.conclude_members(remote, job))
    for warning in job["warnings"]:
        print(as_flags(warning["message"]), file=sys.stderr)

    def has_rows(rows: str) -> bool:
        return bool(remote.json("GET", results, params={"only": rows, "limit": 1})["items"])

    tally = remote_jobs.tally_of(remote, job_id, job["rows_total"], strict=strict)
    raise typer.Exit(exit_code(has_rows, tally, strict=strict, models=len(job["models"])))


@contextmanager
def _draft_of(file: Path) -> Iterator[Path]:
    """It takes the file's place only once it is whole."""
    try:
        with tempfile.TemporaryDirectory(dir=file.parent) as folder:
            yield Path(folder, file.name)
            Path(folder, file.name).replace(file)
    except OSError as error:
        raise CommandError(f"{file} cannot be written: {error.strerror}.") from None


def _key(key_file: Path | None, url: str) -> str:
    if key_file is None and (key := os.environ.get("SHEARBOOK_KEY")):
        return key.strip()
    # The admin key is never sent to another address unasked.
    if key_file is None and not (url == LOCAL_URL and (key_file := DEFAULT_DATA_DIR / "admin.key").exists()):
        raise CommandError("Give an API key, in --key-file or SHEARBOOK_KEY.")
    assert key_file
    return read_input(key_file).decode(errors="replace").strip()
