"""Keeps the worker reading its queue, and shows that it does."""

from typing import Any

from celery import bootsteps
from celery.worker import state
from redis import ConnectionError as RedisConnectionError

INTERVAL_SECONDS = 1


class Watchdog(bootsteps.StartStopStep):  # type: ignore[misc]
    """Reconnects a worker whose prefetch slots have leaked, and otherwise touches the heartbeat file.

    When Redis is away as a task ends, Celery only logs the failed acknowledgement, and the message keeps
    its slot. With every slot lost, the worker never reads again, so it never sees that it was cut off.
    """

    requires = ("celery.worker.consumer.tasks:Tasks",)

    def start(self, consumer: Any) -> None:
        heartbeat_file, slots = consumer.app.conf.heartbeat_file, consumer.task_consumer.channel.qos
        was_leaking = False

        def watch() -> None:
            nonlocal was_leaking
            # Twice running, because a slot is also taken for the moment between a task's end and its ack.
            leaking = not state.reserved_requests and slots.can_consume_max_estimate() < slots.prefetch_count
            # A worker that is stopping forgets its requests while they still run, and has no need to read.
            if leaking and was_leaking and consumer.blueprint.state == bootsteps.RUN:
                raise RedisConnectionError("An idle worker still holds unacknowledged messages.")
            was_leaking = leaking
            if heartbeat_file:
                heartbeat_file.touch()

        # Celery clears its timers when it reconnects, and calls this again.
        watch()
        consumer.timer.call_repeatedly(INTERVAL_SECONDS, watch)
