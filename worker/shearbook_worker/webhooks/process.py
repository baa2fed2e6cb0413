"""Keeps a courier running beside Celery's pool, so that no receiver ever occupies a job's process."""

import asyncio
import logging
import multiprocessing
import os
import signal
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from shearbook_store.config import Config
from shearbook_store.logs import log_as_json

WATCH_SECONDS = 0.2
RESTART_SECONDS = 2
# Before Celery has a thread or a connection, so the children share its modules and nothing else.
FORKING = multiprocessing.get_context("fork")

logger = logging.getLogger(__name__)


@contextmanager
def delivering(config: Config) -> Iterator[None]:
    if not config.webhook_hosts:
        yield
        return
    keeper = FORKING.Process(target=_keep, args=(config, os.getpid()))
    keeper.start()
    try:
        yield
    finally:
        keeper.kill()
        keeper.join()


def _keep(config: Config, worker: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    log_as_json(config.log_level)
    while os.getppid() == worker:
        courier = FORKING.Process(target=_deliver, args=(config, os.getpid()))
        courier.start()
        while courier.is_alive() and os.getppid() == worker:
            courier.join(WATCH_SECONDS)
        if courier.is_alive():
            courier.kill()
        else:
            logger.error("The webhooks' courier ended with %s, and is started again", courier.exitcode)
            time.sleep(RESTART_SECONDS)


def _deliver(config: Config, keeper: int) -> None:
    from shearbook_worker.webhooks.courier import Courier

    def end_with_keeper() -> None:
        """At once: all that it has begun is in Postgres, for another to take up."""
        while os.getppid() == keeper:
            time.sleep(WATCH_SECONDS)
        os._exit(0)

    threading.Thread(target=end_with_keeper, daemon=True).start()
    asyncio.run(Courier(config).run())
