"""What the routes share: the database, the queue and the configuration."""

import asyncio
from collections.abc import Callable, Sequence
from typing import Concatenate, ParamSpec, TypeVar
from uuid import UUID

from sqlalchemy.ext.asyncio import async_sessionmaker
from sqlalchemy.orm import Session, sessionmaker

from shearbook_service.api.limits import RequestRates
from shearbook_store.access.actor import Actor
from shearbook_store.access.key_checker import KeyChecker
from shearbook_store.config import Config
from shearbook_store.database.connections import async_engine, sync_engine
from shearbook_store.jobs.queue import Queue
from shearbook_store.proof.seals import Keyring
from shearbook_store.records import vouching

P = ParamSpec("P")
T = TypeVar("T")


class Backend:
    def __init__(self, config: Config) -> None:
        self.config = config
        self.queue = Queue(config)
        self.stopping = False
        self.rates = RequestRates(config.requests_per_minute)
        # Large files take turns in memory.
        self.large_file = asyncio.Semaphore()
        self._key_checker = KeyChecker(config.database_url)
        self._engine = async_engine(config.database_url)
        self.keyring = Keyring(config.signing_dir)
        trusted = {vouching.KEYS: self.keyring.public_keys}
        self._sessions = async_sessionmaker(self._engine, info=trusted)
        # For slow work in threads, which must not hold up the event loop.
        self._blocking_engine = sync_engine(config.database_url)
        self.blocking_sessions = sessionmaker(self._blocking_engine, info=trusted)

    async def run(self, query: Callable[Concatenate[Session, P], T], *args: P.args, **kwargs: P.kwargs) -> T:
        """Run one of the store's queries in a transaction, which is committed before this returns."""
        async with self._sessions.begin() as session:
            return await session.run_sync(query, *args, **kwargs)

    async def authenticate(self, secret: str) -> Actor | None:
        return await self._key_checker.holder(secret)

    async def run_blocking(
        self, query: Callable[Concatenate[Session, P], T], *args: P.args, **kwargs: P.kwargs
    ) -> T:
        """As `run`, in a thread: for a query with much hashing or copying between its statements."""

        def in_transaction() -> T:
            with self.blocking_sessions.begin() as session:
                return query(session, *args, **kwargs)

        return await asyncio.to_thread(in_transaction)

    async def wake(self, job_ids: Sequence[UUID]) -> None:
        await asyncio.to_thread(self.queue.wake, job_ids)

    async def queue_length(self) -> int | None:
        return await asyncio.to_thread(self.queue.length)

    async def close(self) -> None:
        await self._key_checker.close()
        await self._engine.dispose()
        self._blocking_engine.dispose()
        self.queue.close()
