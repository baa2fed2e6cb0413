"""Connections to Postgres, direct or through a pooler such as PgBouncer."""

from functools import partial
from typing import Any

from psycopg import AsyncConnection, Connection
from sqlalchemy import Engine, create_engine, event
from sqlalchemy.engine import ExceptionContext
from sqlalchemy.exc import OperationalError
from sqlalchemy.ext.asyncio import AsyncEngine, create_async_engine

from shearbook_store.database import outages
from shearbook_store.database_url import database_parameters

DRIVER = "postgresql+psycopg://"
# Parameters are hidden so that no key's hash or user's file reaches a log through an error.
ENGINE_OPTIONS: dict[str, Any] = {
    "pool_pre_ping": True,
    "hide_parameters": True,
    "isolation_level": "READ COMMITTED",
}
# psycopg reads times in no other style. PgBouncer keeps these two settings for each client, and few others.
GREETING = (
    "SELECT pg_backend_pid(), set_config('DateStyle', 'ISO', false), set_config('TimeZone', 'UTC', false)"
)


def sync_engine(url: str) -> Engine:
    engine = create_engine(DRIVER, creator=partial(_connect, database_parameters(url)), **ENGINE_OPTIONS)
    event.listen(engine, "handle_error", _as_outage)
    return engine


def async_engine(url: str) -> AsyncEngine:
    creator = partial(connect_async, database_parameters(url))
    engine = create_async_engine(DRIVER, async_creator=creator, pool_size=10, **ENGINE_OPTIONS)
    event.listen(engine.sync_engine, "handle_error", _as_outage)
    return engine


def _connect(parameters: dict[str, Any]) -> Connection[Any]:
    connection = Connection.connect(autocommit=True, **parameters)
    _suit_pooler(connection, connection.execute(GREETING).fetchall()[0][0])
    connection.autocommit = False
    return connection


async def connect_async(parameters: dict[str, Any], *, autocommit: bool = False) -> AsyncConnection[Any]:
    connection = await AsyncConnection.connect(autocommit=True, **parameters)
    _suit_pooler(connection, (await (await connection.execute(GREETING)).fetchall())[0][0])
    await connection.set_autocommit(autocommit)
    return connection


def _suit_pooler(connection: Connection[Any] | AsyncConnection[Any], process_id: int) -> None:
    """A pooler makes up the process id in its welcome. Its next server would lack a prepared statement."""
    if connection.info.backend_pid != process_id:
        connection.prepare_threshold = None


def _as_outage(context: ExceptionContext) -> OperationalError | None:
    """A database that refuses writes is waited for, like one that is away."""
    if not isinstance(error := context.original_exception, outages.REFUSED_WRITES):
        return None
    # A session stays read-only after its database has ceased to be, and another host may be the primary now.
    context.is_disconnect = True
    return OperationalError(context.statement, None, error)
