"""Whether the database can store work now, and why not."""

from psycopg import errors
from sqlalchemy import func, select, text
from sqlalchemy.orm import Session

# psycopg does not count these as operational errors.
REFUSED_WRITES = errors.ReadOnlySqlTransaction, errors.InsufficientPrivilege
CAUSES: dict[type, str] = {
    errors.ReadOnlySqlTransaction: "The database is read-only, so nothing can be stored.",
    errors.InsufficientPrivilege: "The database denies Shearbook's user a privilege that it needs.",
    errors.DiskFull: "The database's disk is full, so nothing can be stored.",
    errors.QueryCanceled: "The database cancelled a statement, as its statement_timeout does.",
}


def cause(error: BaseException) -> str:
    """For anyone to read, so without the server's own words, which name hosts and users."""
    return CAUSES.get(type(getattr(error, "orig", error)), "The database cannot be reached.")


def try_writing(session: Session) -> None:
    """Postgres refuses this as it would a real write, though it adds no row."""
    session.execute(text("INSERT INTO revisions SELECT * FROM revisions WHERE false"))


def try_growing(session: Session) -> None:
    """By a new file of 250 kB: on a full disk, a small row may still find room in a table's last page."""
    if session.scalar(select(func.has_database_privilege(func.current_database(), "TEMPORARY"))):
        session.execute(text("CREATE TEMPORARY TABLE room ON COMMIT DROP AS SELECT generate_series(1, 7000)"))
