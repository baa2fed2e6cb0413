"""A backup is a zip of every table but the sign-ins, as Postgres' COPY text, and of the signing folder.

It needs no Postgres tools, and restores into any version of the server.
"""

import json
import shutil
import zipfile
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path, PurePosixPath
from typing import IO, Any

from psycopg import sql
from sqlalchemy import Connection, Engine, inspect, text
from sqlalchemy.orm import Session

import shearbook
from shearbook_migrations import upgrade_on
from shearbook_service.errors import CommandError
from shearbook_store.database import schema, tables
from shearbook_store.private_files import write_private
from shearbook_store.webhooks import subscriptions

FORMAT, MANIFEST, SIGNING, ADMIN_KEY = 1, "backup.json", "signing", "admin.key"
PIECE_BYTES = 1_000_000


def write_backup(engine: Engine, signing: Path, admin_key: Path | None, file: IO[bytes]) -> None:
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as backup:

        def add(pattern: str) -> None:
            for path in sorted(signing.glob(pattern)):
                backup.write(path, f"{SIGNING}/{path.relative_to(signing)}")

        # The seals first: one that is newer than the tables would make their chain look cut short.
        add("seals/*/*.json")
        with engine.connect().execution_options(isolation_level="REPEATABLE READ") as connection:
            if fault := schema.fault(Session(connection)):
                raise CommandError(fault)
            kept = [
                table for table in tables.metadata.sorted_tables if table.name not in tables.NOT_BACKED_UP
            ]
            columns = {table.name: table.columns.keys() for table in kept}
            for name, names in columns.items():
                with backup.open(f"tables/{name}", "w", force_zip64=True) as member:
                    _copy_out(connection, name, names, member)
        add("**/*.pem")
        if admin_key and admin_key.exists():
            backup.write(admin_key, ADMIN_KEY)
        versions = {
            "format": FORMAT,
            "package_version": shearbook.__version__,
            "schema": schema.REVISIONS[-1],
        }
        backup.writestr(MANIFEST, json.dumps({**versions, "tables": columns}, indent=1))


def restore_backup(engine: Engine, signing: Path, admin_key: Path | None, file: Path | IO[bytes]) -> None:
    """Into an empty database, in one transaction, and then up to this release's schema."""
    with zipfile.ZipFile(file) as backup, engine.begin() as connection:
        manifest = json.loads(backup.read(MANIFEST))
        if manifest["format"] != FORMAT:
            raise CommandError("The backup is from a newer release of Shearbook. Upgrade to restore it.")
        schema.refuse_newer(manifest["schema"], "backup")
        if inspect(connection).get_table_names():
            raise CommandError("The database has tables already. Restore into a new, empty one.")
        files = dict(_files(backup, signing, admin_key))
        for path, content in files.items():
            if path.exists() and path.read_bytes() != content:
                raise CommandError(f"{path} exists already, and differs from the backup's. Move it away.")
        upgrade_on(connection, manifest["schema"])
        for name, columns in manifest["tables"].items():
            with backup.open(f"tables/{name}") as member:
                _copy_in(connection, name, columns, member)
        _continue_counters(connection)
        upgrade_on(connection, "head")
        subscriptions.pause_restored(Session(connection))
        for path, content in files.items():
            for folder in (signing.parent, signing, path.parent):
                folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            write_private(path, content)


def _files(backup: zipfile.ZipFile, signing: Path, admin_key: Path | None) -> Iterator[tuple[Path, bytes]]:
    for name in backup.namelist():
        first, *rest = PurePosixPath(name).parts
        if first == SIGNING and rest and ".." not in rest and not name.endswith("/"):
            yield signing.joinpath(*rest), backup.read(name)
        elif name == ADMIN_KEY and admin_key:
            yield admin_key, backup.read(name)


def _copying(
    connection: Connection, name: str, columns: list[str], direction: str
) -> tuple[Any, sql.Composed]:
    listed = sql.SQL(", ").join(map(sql.Identifier, columns))
    return connection.connection.cursor(), sql.SQL("COPY {} ({}) " + direction).format(
        sql.Identifier(name), listed
    )


def _copy_out(connection: Connection, name: str, columns: list[str], member: IO[bytes]) -> None:
    cursor, statement = _copying(connection, name, columns, "TO STDOUT")
    with closing(cursor), cursor.copy(statement) as copy:
        for piece in copy:
            member.write(piece)


def _copy_in(connection: Connection, name: str, columns: list[str], member: IO[bytes]) -> None:
    cursor, statement = _copying(connection, name, columns, "FROM STDIN")
    with closing(cursor), cursor.copy(statement) as copy:
        shutil.copyfileobj(member, copy, PIECE_BYTES)


def _continue_counters(connection: Connection) -> None:
    quote = connection.dialect.identifier_preparer.quote
    counters = "SELECT table_name, column_name FROM information_schema.columns WHERE is_identity = 'YES'"
    for table, column in connection.execute(text(f"{counters} AND table_schema = current_schema()")).all():
        highest = f"(SELECT max({quote(column)}) FROM {quote(table)})"
        connection.execute(
            text(f"SELECT setval(pg_get_serial_sequence(:table, :column), {highest})"),
            {"table": table, "column": column},
        )
    # A migration cannot alter a table whose deferred checks are still waiting.
    connection.execute(text("SET CONSTRAINTS ALL IMMEDIATE"))
