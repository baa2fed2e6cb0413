"""`shearbook submit`: a file of beams or members, through a running service."""

import os
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any
from uuid import UUID, uuid4

import typer
from typer import Argument, Option

from shearbook_service.cli import member_inputs as shared
from shearbook_service.cli.commands.running import DEFAULT_DATA_DIR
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
from shearbook_service.errors import CommandError, Exit

if TYPE_CHECKING:
    from shearbook.batches.tally import Tally
    from shearbook_service.cli.remote import Remote

LOCAL_URL = "http://127.0.0.1:8000"
SERVICE = "Reaching the service"
FRAMES = ("csv", "parquet")
NO_VERDICTS = "The service's release checks the resistance alone."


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
    from shearbook.members.reading import MemberOptions, read_mapping
    from shearbook_service.cli import importing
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
    given = MemberOptions.model_validate(
        dict(read_options(sheet, decimal, fc, column, notation, axial, None))
        | {"set": for_all or [], "combinations": combinations or [], "moments": moments}
        | {"forces_sheet": forces_sheet, "forces_column": forces_column or [], "forces_units": forces_units}
    )
    given = given.over(read_mapping(read_input(mapping))) if mapping else given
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
        project_id = _find_project(remote, project, create=create)
        raise typer.Exit(_import(remote, f"/projects/{project_id}", files, options, dry_run=dry_run))
    with ExitStack() as stack:
        # Before the upload, so that a file that cannot be written costs no job.
        wanted = {"results": output, "stations": stations, "schedule": write_schedule}
        drafts = {route: stack.enter_context(_draft_of(one)) for route, one in wanted.items() if one}
        project_id = _find_project(remote, project, create=create)
        job_id = _upload(remote, f"/projects/{project_id}/{'member-' * members}batches", files, options)
        print(f"Job {job_id} runs on the service, even if this command is stopped.", file=sys.stderr)
        job, results = _follow(remote, job_id, "Members" if members else "Beams"), f"/jobs/{job_id}/results"
        for route, draft in drafts.items():
            query: dict[str, Any] = {"format": draft.suffix[1:].lower(), **({"bom": True} if bom else {})}
            query |= {"only": [rows.value for rows in only or []]} if route == "results" else {}
            remote.download(f"/jobs/{job_id}/{route}", draft, **query)
    print(f"The results are in {output}.", file=sys.stderr)
    if members:
        raise typer.Exit(_conclude_members(remote, job))
    for warning in job["warnings"]:
        print(as_flags(warning["message"]), file=sys.stderr)

    def has_rows(rows: str) -> bool:
        return bool(remote.json("GET", results, params={"only": rows, "limit": 1})["items"])

    tally = _tally(remote, job_id, job["rows_total"], strict=strict)
    raise typer.Exit(exit_code(has_rows, tally, strict=strict, models=len(job["models"])))


def _import(
    remote: "Remote",
    project: str,
    files: dict[str, tuple[str, bytes]],
    options: dict[str, Any],
    *,
    dry_run: bool,
) -> Exit:
    from shearbook_service.cli import importing

    if dry_run:
        params = {**_given(options), "dry_run": True}
        return importing.conclude(remote.json("POST", f"{project}/imports", params=params, files=files), None)
    job_id = _upload(remote, f"{project}/imports", files, options)
    print(
        f"The rows are stored. Job {job_id} calculates them, even if this command is stopped.",
        file=sys.stderr,
    )
    _follow(remote, job_id, "Rows")
    return importing.conclude(
        remote.json("GET", f"/jobs/{job_id}/results"), remote.json("GET", f"{project}/summary")
    )


def _given(options: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in options.items() if value not in (None, "", [])}


@contextmanager
def _draft_of(file: Path) -> Iterator[Path]:
    """It takes the file's place only once it is whole."""
    try:
        with tempfile.TemporaryDirectory(dir=file.parent) as folder:
            yield Path(folder, file.name)
            Path(folder, file.name).replace(file)
    except OSError as error:
        raise CommandError(f"{file} cannot be written: {error.strerror}.") from None


def _conclude_members(remote: "Remote", job: dict[str, Any]) -> Exit:
    from shearbook import Notice
    from shearbook_service.cli.member_outputs import conclude_counts

    counts = Counter(remote.json("GET", f"/jobs/{job['id']}/summary")["counts"])
    # An invalid member's verdict is incomplete.
    counts.update(invalid=job["rows_invalid"], incomplete=-job["rows_invalid"])
    return conclude_counts(counts, [Notice(**one) for one in job["warnings"]], len(job["models"]))


def _tally(remote: "Remote", job_id: str, beams: int, *, strict: bool) -> "Tally | None":
    from shearbook.batches.tally import Tally
    from shearbook_service.cli.remote import RefusalError

    try:
        counts = remote.json("GET", f"/jobs/{job_id}/summary")["counts"]
    except RefusalError as refusal:
        if refusal.code != "not_found":
            raise
        if strict:
            raise CommandError(f"{NO_VERDICTS} --strict needs a later one.", Exit.UNAVAILABLE) from None
        print(NO_VERDICTS, file=sys.stderr)
        return None
    incomplete = counts["incomplete"] + counts["not_calculated"]
    return Tally(counts["pass"], counts["fail"], incomplete, unloaded=beams - sum(counts.values()))


def _key(key_file: Path | None, url: str) -> str:
    if key_file is None and (key := os.environ.get("SHEARBOOK_KEY")):
        return key.strip()
    # The admin key is never sent to another address unasked.
    if key_file is None and not (url == LOCAL_URL and (key_file := DEFAULT_DATA_DIR / "admin.key").exists()):
        raise CommandError("Give an API key, in --key-file or SHEARBOOK_KEY.")
    assert key_file
    return read_input(key_file).decode(errors="replace").strip()


def _find_project(remote: "Remote", named: str, *, create: bool) -> str:
    with suppress(ValueError):
        return str(UUID(named))
    found = remote.json("GET", "/projects", params={"name": named})["items"]
    if len(found) > 1:
        raise CommandError(
            f"Several projects have that name. Give an id: {', '.join(one['id'] for one in found)}."
        )
    if not found and not create:
        raise CommandError("No project has that name. Give its id, or --create.")
    once = {"Idempotency-Key": str(uuid4())}
    return str(
        (found[0] if found else remote.json("POST", "/projects", json={"name": named}, headers=once))["id"]
    )


def _upload(remote: "Remote", path: str, files: dict[str, tuple[str, bytes]], options: dict[str, Any]) -> str:
    from shearbook_service.cli.remote import RefusalError

    params, once = _given(options), {"Idempotency-Key": str(uuid4())}
    try:
        return str(remote.json("POST", path, params=params, files=files, headers=once)["id"])
    except RefusalError as refusal:
        if refusal.code != "answer_lost":
            raise
        return str(refusal.location.split("/")[-2])


def _follow(remote: "Remote", job_id: str, rows: str) -> dict[str, Any]:
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress

    with Progress(
        *Progress.get_default_columns(), MofNCompleteColumn(), console=Console(stderr=True)
    ) as progress:
        task = progress.add_task(rows, total=None)
        while True:
            job: dict[str, Any] = remote.json("GET", f"/jobs/{job_id}", params={"wait": 0.5})
            progress.update(task, total=job["rows_total"], completed=job["rows_done"])
            if job["finished_at"]:
                break
    if job["state"] != "succeeded":
        raise CommandError(job["error"] or "The job was cancelled.", Exit.UNAVAILABLE)
    return job
