"""The database, for the commands that work on it directly."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from psycopg.errors import UndefinedTable
from sqlalchemy import Engine
from sqlalchemy.exc import DBAPIError
from sqlalchemy.orm import Session

from shearbook_service.errors import CommandError, Exit
from shearbook_store.access import keys
from shearbook_store.access.actor import Role
from shearbook_store.config import ConfigError, DatabaseConfig
from shearbook_store.database import schema
from shearbook_store.database.connections import sync_engine
from shearbook_store.errors import KeyringError, NewerSchemaError, NotFoundError
from shearbook_store.private_files import write_private


@contextmanager
def plain_errors() -> Iterator[None]:
    try:
        yield
    except (ConfigError, KeyringError, NewerSchemaError, NotFoundError) as error:
        raise CommandError(str(error)) from None
    except DBAPIError as error:
        if isinstance(error.orig, UndefinedTable):
            raise CommandError("The database has no tables. Run shearbook migrate.") from None
        raise CommandError(f"The database cannot be used: {error.orig}", Exit.UNAVAILABLE) from None


@contextmanager
def open_database(url: str | None = None) -> Iterator[Engine]:
    with plain_errors():
        engine = sync_engine(url or DatabaseConfig.from_environment().database_url)
        try:
            with Session(engine) as session:
                schema.refuse_newer(schema.revision(session))
            yield engine
        finally:
            engine.dispose()


def register_key_file(engine: Engine, key_file: Path, user: str, role: Role) -> str:
    """The file comes first, so that an interruption cannot leave a key that no one holds."""
    try:
        if not key_file.exists():
            write_private(key_file, f"{keys.new_secret()}\n".encode())
        secret = key_file.read_text(errors="replace").strip()
    except OSError as error:
        raise CommandError(f"{key_file} cannot be used: {error.strerror}.") from None
    if not re.fullmatch(keys.SECRET_PATTERN, secret):
        raise CommandError(f"{key_file} does not hold a Shearbook key. Remove it to get a new one.")
    with Session(engine) as session, session.begin():
        keys.register(session, secret, keys.organisation_id(session, "default"), user, role)
    return secret
