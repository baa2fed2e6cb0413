"""Every request's first query, on a bare connection: a pooled session would take longer than most checks.

Nothing is cached, so that a revoked key stops working at once in every process.
"""

import asyncio

import psycopg
from sqlalchemy.dialects.postgresql.psycopg import dialect

from shearbook_store.access.actor import Actor
from shearbook_store.access.keys import HOLDER
from shearbook_store.database.connections import connect_async
from shearbook_store.database_url import database_parameters
from shearbook_store.hashing import sha256

QUERY = str(HOLDER.compile(dialect=dialect())).encode()  # type: ignore[no-untyped-call]


class KeyChecker:
    def __init__(self, url: str) -> None:
        self._parameters = database_parameters(url)
        self._connection: psycopg.AsyncConnection | None = None
        self._connecting = asyncio.Lock()

    async def holder(self, secret: str) -> Actor | None:
        try:
            return await self._ask(secret)
        except psycopg.OperationalError:
            # The connection may only have outlived a restart of the server.
            return await self._ask(secret)

    async def close(self) -> None:
        if self._connection:
            await self._connection.close()

    async def _ask(self, secret: str) -> Actor | None:
        async with self._connecting:
            if self._connection is None or self._connection.closed:
                self._connection = await connect_async(self._parameters, autocommit=True)
        row = await (await self._connection.execute(QUERY, {"digest": sha256(secret)})).fetchone()
        return Actor(*row) if row else None
