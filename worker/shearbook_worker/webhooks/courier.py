"""Two loops on Postgres: one turns new events into deliveries, and the other sends those that are due."""

import asyncio
import logging
import time
from collections.abc import Awaitable, Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from typing import Concatenate, NoReturn, ParamSpec, TypeVar
from uuid import UUID

from sqlalchemy import func, select
from sqlalchemy.exc import OperationalError
from sqlalchemy.orm import Session, sessionmaker

from shearbook_store.config import Config
from shearbook_store.database import schema
from shearbook_store.database.connections import sync_engine
from shearbook_store.webhooks import cursors, deliveries
from shearbook_worker.webhooks.sending import PATIENCE_SECONDS, send

POLL_SECONDS = 1
AFTER_A_FAULT_SECONDS = 10
TIDY_SECONDS = 3600
LEASE_SECONDS = 2 * PATIENCE_SECONDS
AT_ONCE = 256  # attempts, each to another webhook
# A courier that freezes, or loses its network, must not keep a cursor or a webhook from the others for ever.
LET_GO = select(func.set_config("idle_in_transaction_session_timeout", "60s", True))

P = ParamSpec("P")
T = TypeVar("T")
logger = logging.getLogger(__name__)


class Courier:
    def __init__(self, config: Config) -> None:
        self._hosts = config.webhook_hosts
        self._sessions = sessionmaker(sync_engine(config.database_url))
        self._queries = ThreadPoolExecutor(3)
        self._attempts: set[asyncio.Task[None]] = set()
        self._may_be_due = asyncio.Event()
        self._faulty_until: dict[UUID, float] = {}

    async def run(self) -> None:
        # Names are looked up in these threads, so one that hangs must leave enough for the others.
        asyncio.get_running_loop().set_default_executor(ThreadPoolExecutor(AT_ONCE))
        await asyncio.gather(*map(self._for_ever, (self._read_chains, self._start_attempts, self._tidy)))

    async def _for_ever(self, step: Callable[[], Awaitable[None]]) -> NoReturn:
        while True:
            try:
                if not (fault := await self._query(schema.fault)):
                    await step()
                    continue
                logger.error("Webhooks wait. %s", fault)
            except OperationalError as error:
                logger.warning("Postgres cannot be reached, so webhooks wait: %s", error.orig)
            except Exception:
                logger.exception("The webhooks' courier failed, and will try again")
            await asyncio.sleep(AFTER_A_FAULT_SECONDS)

    async def _read_chains(self) -> None:
        """A page of each project in turn. One whose records are damaged holds up no other."""
        has_moved = False
        for project_id in await self._query(cursors.behind):
            if self._faulty_until.get(project_id, 0) > time.monotonic():
                continue
            try:
                has_moved |= await self._query(cursors.advance, project_id)
            except OperationalError:
                # It may be this project's alone, as with a statement_timeout, so the others go on.
                self._faulty_until[project_id] = time.monotonic() + 2 * AFTER_A_FAULT_SECONDS
                raise
            except Exception:
                logger.exception("The webhooks of project %s wait. Verify it.", project_id)
                self._faulty_until[project_id] = time.monotonic() + 6 * AFTER_A_FAULT_SECONDS
            self._may_be_due.set()
        # A busy chain always has new events, which need not be read one by one.
        await asyncio.sleep(POLL_SECONDS / (5 if has_moved else 1))

    async def _start_attempts(self) -> None:
        self._may_be_due.clear()
        for lease in await self._query(deliveries.claim, LEASE_SECONDS, AT_ONCE - len(self._attempts)):
            self._attempts.add(attempt := asyncio.create_task(self._attempt(lease)))
            attempt.add_done_callback(self._attempts.discard)
        with suppress(TimeoutError):
            await asyncio.wait_for(self._may_be_due.wait(), POLL_SECONDS)

    async def _attempt(self, lease: deliveries.Lease) -> None:
        facts: dict[str, object] = {"webhook_id": str(lease.delivery.webhook_id), "id": lease.delivery.id}
        try:
            outcome = await send(lease, self._hosts)
        except Exception:
            logger.exception("A webhook could not be sent", extra=facts)
            outcome = deliveries.Outcome(error="Shearbook could not send it. The worker's log has the cause.")
        facts |= {"status": outcome.status, "error": outcome.error}
        logger.log(logging.WARNING if outcome.error else logging.INFO, "webhook attempt", extra=facts)
        # If this is lost, the message is sent again when the lease ends.
        with suppress(OperationalError):
            await self._query(deliveries.settle, lease, outcome)
        self._may_be_due.set()

    async def _tidy(self) -> None:
        await self._query(deliveries.forget_old)
        await asyncio.sleep(TIDY_SECONDS)

    async def _query(
        self, query: Callable[Concatenate[Session, P], T], *args: P.args, **kwargs: P.kwargs
    ) -> T:
        def in_transaction() -> T:
            with self._sessions.begin() as session:
                session.execute(LET_GO)
                return query(session, *args, **kwargs)

        return await asyncio.get_running_loop().run_in_executor(self._queries, in_transaction)
