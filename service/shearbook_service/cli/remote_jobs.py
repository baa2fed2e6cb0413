"""The steps of `shearbook submit` on a service: find the project, upload, follow the job, and conclude."""

import sys
from collections import Counter
from contextlib import suppress
from typing import Any
from uuid import UUID, uuid4

from rich.console import Console
from rich.progress import MofNCompleteColumn, Progress

from shearbook import Notice
from shearbook.batches.tally import Tally
from shearbook_service.cli import importing
from shearbook_service.cli.remote import RefusalError, Remote
from shearbook_service.errors import CommandError, Exit

NO_VERDICTS = "The service's release checks the resistance alone."


def find_project(remote: Remote, named: str, *, create: bool) -> str:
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


def upload(remote: Remote, path: str, files: dict[str, tuple[str, bytes]], options: dict[str, Any]) -> str:

    params, once = _given(options), {"Idempotency-Key": str(uuid4())}
    try:
        return str(remote.json("POST", path, params=params, files=files, headers=once)["id"])
    except RefusalError as refusal:
        if refusal.code != "answer_lost":
            raise
        return str(refusal.location.split("/")[-2])


def follow(remote: Remote, job_id: str, rows: str) -> dict[str, Any]:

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


def run_import(
    remote: Remote,
    project: str,
    files: dict[str, tuple[str, bytes]],
    options: dict[str, Any],
    *,
    dry_run: bool,
) -> Exit:

    if dry_run:
        params = {**_given(options), "dry_run": True}
        return importing.conclude(remote.json("POST", f"{project}/imports", params=params, files=files), None)
    job_id = upload(remote, f"{project}/imports", files, options)
    print(
        f"The rows are stored. Job {job_id} calculates them, even if this command is stopped.",
        file=sys.stderr,
    )
    follow(remote, job_id, "Rows")
    return importing.conclude(
        remote.json("GET", f"/jobs/{job_id}/results"), remote.json("GET", f"{project}/summary")
    )


def _given(options: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in options.items() if value not in (None, "", [])}


def conclude_members(remote: Remote, job: dict[str, Any]) -> Exit:

    from shearbook_service.cli.member_outputs import conclude_counts  # slow to import

    counts = Counter(remote.json("GET", f"/jobs/{job['id']}/summary")["counts"])
    # An invalid member's verdict is incomplete.
    counts.update(invalid=job["rows_invalid"], incomplete=-job["rows_invalid"])
    return conclude_counts(counts, [Notice(**one) for one in job["warnings"]], len(job["models"]))


def tally_of(remote: Remote, job_id: str, beams: int, *, strict: bool) -> Tally | None:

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
