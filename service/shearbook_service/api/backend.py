"""What the routes share: the database, the queue and the configuration."""

import asyncio
import math
import time
from collections.abc import AsyncIterator, Callable, Sequence
from contextlib import asynccontextmanager
from functools import cache
from typing import Concatenate, ParamSpec, TypeVar
from uuid import UUID

from sqlalchemy.ext.asyncio import async_sessionmaker
from sqlalchemy.orm import Session, sessionmaker

from shearbook_service.api.limits import RequestRates
from shearbook_service.api.sharing.job_watch import JobWatch
from shearbook_service.api.sharing.processes import Processes
from shearbook_service.api.sharing.turns import Turns, organisation
from shearbook_store.access import audit
from shearbook_store.access.actor import Actor
from shearbook_store.access.key_checker import KeyChecker
from shearbook_store.config import Config
from shearbook_store.database import outages, schema
from shearbook_store.database.connections import async_engine, sync_engine
from shearbook_store.errors import ChainBusyError
from shearbook_store.jobs import jobs
from shearbook_store.jobs.queue import Queue
from shearbook_store.proof.seals import Keyring
from shearbook_store.records import vouching

# Connections of one organisation, from a pool of 20: those at work, and those that wait for a chain.
AT_WORK, WAITING = 3, 3
# Anyone may ask for readiness, so the disk is tried no more often than this.
ROOM_SECONDS = 1

P = ParamSpec("P")
T = TypeVar("T")


class Backend:
    def __init__(self, config: Config) -> None:
        self.config = config
        self.queue = Queue(config)
        self.stopping = False
        self._had_room_at = -math.inf
        self.rates = RequestRates(config.requests_per_minute)
        # Apart, so that a member's check does not wait for a long report.
        self.calculations = Processes(config.heavy_processes)
        self.documents = Processes(config.heavy_processes)
        self.job_watch = JobWatch(self._need_no_waiting)
        self._large_file, self._own_large_file = asyncio.Semaphore(), Turns(1)
        self._at_work, self._waiting, self._chains = Turns(AT_WORK), Turns(WAITING), Turns(1)
        self._key_checker = KeyChecker(config.database_url)
        self._engine = async_engine(config.database_url)
        self.keyring = Keyring(config.signing_dir)
        trusted = {vouching.KEYS: self.keyring.public_keys}
        self._sessions = async_sessionmaker(self._engine, info=trusted)
        # For slow work in threads, which must not hold up the event loop.
        self._blocking_engine = sync_engine(config.database_url)
        self.blocking_sessions = sessionmaker(self._blocking_engine, info=trusted)

    def __reduce__(self) -> tuple[object, ...]:
        """As an argument of heavy work, it becomes the child process's own."""
        return _of_this_process, (self.config,)

    async def run(self, query: Callable[Concatenate[Session, P], T], *args: P.args, **kwargs: P.kwargs) -> T:
        """Run one of the store's queries in a transaction, which is committed before this returns.

        A writer that finds its chain locked is rolled back, queues here with no connection, and runs again.
        """
        owner = organisation.get()
        try:
            async with self._at_work.of(owner), self._sessions.begin() as session:
                session.info[audit.NO_WAITING] = True
                return await session.run_sync(query, *args, **kwargs)
        except ChainBusyError as busy:
            [chain_id] = busy.args
        async with self._chains.of(chain_id), self._waiting.of(owner), self._sessions.begin() as session:
            return await session.run_sync(query, *args, **kwargs)

    @asynccontextmanager
    async def large_file(self) -> AsyncIterator[None]:
        """Large files take turns in memory, and so do their organisations."""
        async with self._own_large_file.of(organisation.get()), self._large_file:
            yield

    async def _need_no_waiting(self, job_ids: list[UUID]) -> list[UUID]:
        return job_ids if self.stopping else await self.run(jobs.ended, job_ids)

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

    async def fault(self) -> str | None:
        """Why work cannot be stored and queued now. A database that cannot be used raises its error."""
        if self.stopping:
            return "The service is stopping."
        if fault := await self.run(schema.fault):
            return fault
        await self.run(outages.try_writing)
        if time.monotonic() > self._had_room_at + ROOM_SECONDS:
            await self.run(outages.try_growing)
            self._had_room_at = time.monotonic()
        return await asyncio.to_thread(self.queue.fault)

    async def close(self) -> None:
        await self.calculations.close()
        await self.documents.close()
        await self._key_checker.close()
        await self._engine.dispose()
        self._blocking_engine.dispose()
        self.queue.close()


@cache
def _of_this_process(config: Config) -> Backend:
    return Backend(config)
