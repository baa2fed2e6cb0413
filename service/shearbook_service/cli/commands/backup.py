"""`shearbook backup` and `shearbook restore`."""

import os
import shutil
import sys
import tempfile
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import IO, TYPE_CHECKING, Annotated

import typer
from typer import Argument

from shearbook_service.cli.data_folder import DEFAULT_DATA_DIR, DataDir, is_served, signing_folder
from shearbook_service.errors import CommandError, Exit

if TYPE_CHECKING:
    from sqlalchemy import Engine

STREAM = Path("-")


def backup(
    file: Annotated[
        Path,
        Argument(
            allow_dash=True, help="The zip to write, or - for standard output. It holds keys and secrets."
        ),
    ],
    data_dir: DataDir = DEFAULT_DATA_DIR,
) -> None:
    """Save the database and the signing folder, whether or not the service is running."""
    from shearbook_service.backups import write_backup

    if file == STREAM and sys.stdout.isatty():
        raise CommandError("A backup cannot go to a terminal. Redirect it, and give docker compose -T.")
    if file != STREAM and file.exists():
        raise CommandError(f"{file} exists already.")
    if not file.parent.is_dir():
        raise CommandError(f"There is no folder {file.parent}.")
    signing = signing_folder(data_dir, must_exist=True)
    if not os.environ.get("SHEARBOOK_DATABASE_URL") and not (data_dir / "postgres").exists():
        raise CommandError(f"{data_dir} holds no database. Give --data-dir, or set SHEARBOOK_DATABASE_URL.")
    with _database(data_dir) as engine, _destination(file) as written:
        write_backup(engine, signing, _admin_key(data_dir), written)
    print("The backup is complete." if file == STREAM else f"The backup is in {file}.", file=sys.stderr)


def restore(
    file: Annotated[
        Path,
        Argument(exists=True, dir_okay=False, allow_dash=True, help="A backup, or - for standard input."),
    ],
    data_dir: DataDir = DEFAULT_DATA_DIR,
) -> None:
    """Restore a backup into a new data folder or an empty database, and verify every project."""
    import psycopg
    from sqlalchemy import select
    from sqlalchemy.orm import sessionmaker

    from shearbook_service.backups import restore_backup
    from shearbook_store.database.tables import organisations, records
    from shearbook_store.proof import stored
    from shearbook_store.proof.seals import Keyring
    from shearbook_store.webhooks import subscriptions

    with _source(file) as saved, _database(data_dir) as engine:
        keyring, sessions = Keyring(signing_folder(data_dir)), sessionmaker(engine)
        try:
            restore_backup(engine, keyring.folder, _admin_key(data_dir), saved)
        except (
            zipfile.BadZipFile,
            zlib.error,
            EOFError,
            KeyError,
            ValueError,
            psycopg.DataError,
            psycopg.IntegrityError,
        ):
            named = "The input" if file == STREAM else file
            raise CommandError(f"{named} is not a whole Shearbook backup. Nothing was restored.") from None
        with sessions() as session:
            projects = session.scalars(select(records.c.id).filter_by(kind="project")).all()
            # An organisation has a chain too, of its keys.
            lost = keyring.sealed_chains() - {*projects, *session.scalars(select(organisations.c.id))}
            paused = subscriptions.paused(session)
        found = [
            stored.verify(sessions, one, keyring.remembered(one), keyring.public_keys()) for one in projects
        ]
    broken = [(one.project_id, one.first_mismatch.message) for one in found if one.first_mismatch]
    print(f"Projects restored: {len(found):,}. Intact: {len(found) - len(broken):,}.")
    broken += [(str(one), "It has seals, but no records in this backup.") for one in sorted(lost)]
    print(f"The signing folder is {keyring.folder}. The API must use that one.", file=sys.stderr)
    for one in paused:
        print(f"A webhook of {one.user} is paused until POST /v1/webhooks/{one.id}/resume.", file=sys.stderr)
    for project_id, message in broken:
        print(f"Project {project_id}: {message}")
    raise typer.Exit(Exit.FAILED if broken else Exit.DONE)


@contextmanager
def _destination(file: Path) -> Iterator[IO[bytes]]:
    """A file appears only when it is whole."""
    with tempfile.TemporaryDirectory(dir=None if file == STREAM else file.parent) as folder:
        unfinished = Path(folder, "backup")
        unfinished.touch(mode=0o600)
        with unfinished.open("r+b") as written:
            yield written
            if file == STREAM:
                # Not as it is made: a zip goes back to its headers, which >> would put at the end.
                written.seek(0)
                shutil.copyfileobj(written, sys.stdout.buffer)
                sys.stdout.flush()
                return
            written.flush()
            os.fsync(written.fileno())
        unfinished.rename(file)


@contextmanager
def _source(file: Path) -> Iterator[IO[bytes]]:
    """A zip is read from its end, which a pipe does not allow."""
    with tempfile.TemporaryFile() if file == STREAM else file.open("rb") as saved:
        if file == STREAM:
            shutil.copyfileobj(sys.stdin.buffer, saved)
        yield saved


def _admin_key(data_dir: Path) -> Path | None:
    return data_dir / "admin.key" if is_served(data_dir) else None


@contextmanager
def _database(data_dir: Path) -> Iterator["Engine"]:
    """The embedded server is started if no `serve` runs it."""
    from shearbook_service.cli.database import open_database
    from shearbook_service.serve.folders import claim_folders, run_folder_in_use
    from shearbook_service.serve.postgres import database_url, embedded_postgres

    with ExitStack() as held:
        url = None
        if not os.environ.get("SHEARBOOK_DATABASE_URL"):
            if (run := run_folder_in_use(data_dir)) is None:
                folders = held.enter_context(claim_folders(data_dir))
                held.enter_context(embedded_postgres(folders))
                run = folders.run
            url = database_url(run)
        yield held.enter_context(open_database(url))
