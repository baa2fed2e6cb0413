"""Wakes the jobs whose messages were lost or whose workers died. Any number of API processes may run it."""

import asyncio
import logging
from typing import NoReturn

from sqlalchemy.exc import OperationalError

from shearbook_service.api.backend import Backend
from shearbook_store.access import idempotency
from shearbook_store.jobs import job_files, leases

# With no workers running, the queue would otherwise grow without end.
LONGEST_QUEUE = 1000
JOBS_PER_ROUND = 100

logger = logging.getLogger(__name__)


async def reconcile_for_ever(backend: Backend) -> NoReturn:
    patience = backend.config.lease_seconds / 4
    while True:
        await asyncio.sleep(patience / 2)
        try:
            await _reconcile(backend, patience)
            await backend.run(job_files.remove_old_files)
            await backend.run(idempotency.forget_old)
        except OperationalError as error:
            logger.warning("The reconciler cannot use Postgres: %s", error.orig)
        except Exception:
            logger.exception("The reconciler failed, and will try again")


async def _reconcile(backend: Backend, patience: float) -> None:
    waiting = await backend.queue_length()
    if waiting is None or waiting > LONGEST_QUEUE:
        return
    stale = await backend.run(leases.take_stale_jobs, patience, JOBS_PER_ROUND)
    # Behind a backlog the job's own messages may still be waiting, so one more is enough.
    await backend.wake(stale * (1 if waiting else backend.config.job_parallelism))
