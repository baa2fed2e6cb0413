"""Whether a database's tables are those of this release."""

from contextlib import suppress

from sqlalchemy import func, select, text
from sqlalchemy.exc import OperationalError
from sqlalchemy.orm import Session

from shearbook_store.database.connections import sync_engine
from shearbook_store.errors import NewerSchemaError

# Every migration, oldest first. A test holds this to the migrations themselves.
REVISIONS = ("0001", "0002", "0003", "0004", "0005", "0006")


def revision(session: Session) -> str | None:
    """None for an empty database."""
    if session.scalar(select(func.to_regclass("alembic_version"))) is None:
        return None
    found: str | None = session.scalar(text("SELECT version_num FROM alembic_version"))
    return found


def refuse_newer(found: str | None, what: str = "database") -> None:
    if found is not None and found not in REVISIONS:
        raise NewerSchemaError(
            f"The {what} is from a newer release of Shearbook: its schema is {found}, and this release knows "
            f"up to {REVISIONS[-1]}. Upgrade Shearbook."
        )


def fault(session: Session) -> str | None:
    """Why this release cannot work on the database."""
    try:
        refuse_newer(found := revision(session))
    except NewerSchemaError as error:
        return str(error)
    if found == REVISIONS[-1]:
        return None
    return f"The database {'has no tables' if found is None else 'is older'}. Run shearbook migrate."


def refuse_to_start_on_newer(url: str) -> None:
    """A database that is away is no reason not to start: readiness reports it."""
    engine = sync_engine(url)
    try:
        with suppress(OperationalError), Session(engine) as session:
            refuse_newer(revision(session))
    finally:
        engine.dispose()
