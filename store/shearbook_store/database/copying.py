"""Many rows into a table, by COPY."""

from collections.abc import Mapping, Sequence
from typing import Any

from psycopg import Cursor, Error
from sqlalchemy import Table, insert
from sqlalchemy.exc import DBAPIError, OperationalError
from sqlalchemy.orm import Session

from shearbook_store.database.outages import REFUSED_WRITES

FEW = 10


def copy_rows(session: Session, table: Table, rows: Sequence[Mapping[str, Any]]) -> None:
    """In their order. Each has the same keys, in the same order."""
    if len(rows) <= FEW or session.get_bind().dialect.is_async:
        if rows:
            session.execute(insert(table), rows)
        return
    connection = session.connection()
    statement = f"COPY {table.name} ({', '.join(rows[0])}) FROM STDIN"
    cursor: Cursor[Any] = connection.connection.cursor()  # type: ignore[assignment]
    try:
        with cursor, cursor.copy(statement) as copy:
            for row in rows:
                copy.write_row(tuple(row.values()))
    except REFUSED_WRITES as error:
        raise OperationalError(statement, None, error) from error
    except Error as error:
        # As for any other statement, so that a lost database is answered with 503 and tried again.
        raise DBAPIError.instance(statement, None, error, Error, dialect=connection.dialect) from error
