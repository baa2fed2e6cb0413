"""One query serves every request that waits for a job."""

import asyncio
from collections.abc import Awaitable, Callable, Collection, Iterator
from contextlib import contextmanager
from contextvars import Context
from uuid import UUID

FIRST_POLL_SECONDS, SLOWEST_POLL_SECONDS = 0.02, 0.25
SLOWING = 1.05  # so a job's end is noticed within about a twentieth of the wait so far


class JobWatch:
    def __init__(self, ended: Callable[[list[UUID]], Awaitable[Collection[UUID]]]) -> None:
        """`ended` says which of these jobs need no more waiting for."""
        self._ended = ended
        self._waiting: dict[asyncio.Future[None], UUID] = {}
        self._polling: asyncio.Task[None] | None = None
        self._pause = FIRST_POLL_SECONDS

    @contextmanager
    def end_of(self, job_id: UUID) -> Iterator[asyncio.Future[None]]:
        end: asyncio.Future[None] = asyncio.get_running_loop().create_future()
        self._waiting[end], self._pause = job_id, FIRST_POLL_SECONDS
        if not self._polling or self._polling.done():
            # In a context of its own, so that it does not wait in the first waiter's organisation's turn.
            self._polling = asyncio.create_task(self._poll(), context=Context())
        try:
            yield end
        finally:
            self._waiting.pop(end, None)

    async def _poll(self) -> None:
        while self._waiting:
            await asyncio.sleep(self._pause)
            self._pause = min(self._pause * SLOWING, SLOWEST_POLL_SECONDS)
            asked = list(set(self._waiting.values()))
            try:
                ended = set(await self._ended(asked))
            except Exception as error:
                for end in self._waiting:
                    end.set_exception(error)
                self._waiting.clear()
                return
            for end in [end for end, job_id in self._waiting.items() if job_id in ended]:
                end.set_result(None)
                del self._waiting[end]
