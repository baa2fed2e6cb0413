"""The Celery queue. A message only wakes a worker: it holds a job's id, and losing it loses nothing."""

import logging
import os
from collections.abc import Iterable
from urllib.parse import quote
from uuid import UUID

from celery import Celery
from kombu.exceptions import KombuError
from redis import AuthenticationError, RedisError, ResponseError

from shearbook_store.config import Config
from shearbook_store.jobs import transport
from shearbook_store.redis_url import RedisServer, redis_server

QUEUE = "shearbook"
RUN_CHUNK = "shearbook.run_chunk"

logger = logging.getLogger(__name__)


class Queue:
    """Every method blocks, so async code calls it in a thread."""

    def __init__(self, config: Config) -> None:
        server = redis_server(config.redis_url)
        self._redis = transport.client_of(server)
        self.celery = _celery_app(server)

    def wake(self, job_ids: Iterable[UUID]) -> None:
        try:
            for job_id in job_ids:
                self.celery.send_task(RUN_CHUNK, args=[str(job_id)])
        except (KombuError, RedisError, OSError) as error:
            logger.warning("Redis cannot be used, so the job waits for the reconciler: %s", error)

    def length(self) -> int | None:
        """The number of waiting messages; None while Redis cannot be reached."""
        try:
            return int(self._redis.llen(QUEUE))  # type: ignore[arg-type]
        except (RedisError, OSError):
            return None

    def fault(self) -> str | None:
        """Why no message can be queued now."""
        try:
            transport.try_writing(self._redis)
        except (RedisError, OSError) as error:
            logger.warning("Redis cannot be used: %s", error)
            # After a failover, the same address leads to another server.
            self._redis.connection_pool.disconnect(inuse_connections=False)
            if isinstance(error, AuthenticationError):
                return "Redis refuses the password, so batches cannot run."
            if isinstance(error, ResponseError):
                return "Redis refuses to write, as a replica or a full server does, so batches cannot run."
            return "Redis cannot be reached, so batches cannot run."
        return None

    def close(self) -> None:
        self.celery.close()
        self._redis.close()


def _celery_app(server: RedisServer) -> Celery:
    # They are meant for another app, and Celery would put them before these settings.
    for name in [name for name in os.environ if name.startswith("CELERY_")]:
        del os.environ[name]
    app = Celery("shearbook", set_as_current=False, fixups=[])
    given = server.parameters
    place = quote(given.get("path") or given["host"], safe="") + (
        f":{given['port']}" if "port" in given else ""
    )
    app.conf.update(
        # Only for Celery's log lines.
        broker_url=f"redis://{place}/{given['db']}",
        broker_transport=f"{transport.__name__}:Transport",
        # A message that comes again while its chunk is leased finds nothing to do.
        broker_transport_options={"server": server, "visibility_timeout": 120, "max_retries": 0},
        # A Redis that is demoted to a replica answers with an error, which would end the worker.
        broker_channel_error_retry=True,
        broker_connection_max_retries=None,
        broker_connection_retry_on_startup=True,
        task_publish_retry_policy={"max_retries": 1, "interval_start": 0},
        task_default_queue=QUEUE,
        task_ignore_result=True,
        task_acks_late=True,
        task_reject_on_worker_lost=True,
        worker_prefetch_multiplier=1,
        worker_enable_remote_control=False,
        worker_cancel_long_running_tasks_on_connection_loss=False,
    )
    return app
