"""The Celery app and its one task."""

import logging
from uuid import UUID

from celery import Celery
from celery.signals import setup_logging
from sqlalchemy.exc import OperationalError
from sqlalchemy.orm import sessionmaker

from shearbook_store.config import Config
from shearbook_store.database.connections import sync_engine
from shearbook_store.jobs.queue import RUN_CHUNK, Queue
from shearbook_store.logs import log_as_json
from shearbook_worker.calculating import calculators
from shearbook_worker.chunks import take_turn
from shearbook_worker.long_slots import LongSlots
from shearbook_worker.watchdog import Watchdog

KEPT_BELOW_KB = 400_000

logger = logging.getLogger(__name__)


def create_app(config: Config, processes: int) -> Celery:
    # Only the forked children connect to Postgres or run Polars; neither survives a fork.
    sessions = sessionmaker(sync_engine(config.database_url))
    queue, slots = Queue(config), LongSlots(processes)
    # Before the fork, so that the children share the modules, and a missing one stops the start.
    calculators()
    # A receiver of this signal keeps Celery from setting up its own format.
    setup_logging.connect(lambda **_: log_as_json(config.log_level), weak=False)

    def run_next_chunk(job_id: str) -> None:
        try:
            following = take_turn(sessions, UUID(job_id), config.lease_seconds, slots)
        except OperationalError as error:
            logger.warning("Postgres cannot be used, so job %s waits: %s", job_id, error.orig)
            return
        # To the back of the queue, so that a small job does not wait for a large one to end.
        queue.wake(following)

    queue.celery.task(name=RUN_CHUNK)(run_next_chunk)
    queue.celery.conf.heartbeat_file = config.heartbeat_file
    # A process that has grown is replaced after its chunk, which gives the memory back.
    queue.celery.conf.worker_max_memory_per_child = KEPT_BELOW_KB
    queue.celery.steps["consumer"].add(Watchdog)
    return queue.celery
