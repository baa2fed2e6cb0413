"""Threads for each organisation, in place of the event loop's one pool."""

import threading
from collections import Counter
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from typing import ParamSpec, TypeVar
from uuid import UUID

from shearbook_service.api.sharing.turns import organisation

THREADS_EACH = 3
P = ParamSpec("P")
T = TypeVar("T")


class OwnThreads(ThreadPoolExecutor):
    """As the default executor it serves every `asyncio.to_thread`. Its own threads are for no one's work."""

    def __init__(self) -> None:
        super().__init__()
        self._guard = threading.Lock()
        self._pools: dict[UUID, ThreadPoolExecutor] = {}
        self._unfinished: Counter[UUID] = Counter()

    def submit(self, work: Callable[P, T], /, *args: P.args, **kwargs: P.kwargs) -> Future[T]:
        if (owner := organisation.get()) is None:
            return super().submit(work, *args, **kwargs)
        with self._guard:
            if owner not in self._pools:
                self._pools[owner] = ThreadPoolExecutor(THREADS_EACH)
            future = self._pools[owner].submit(work, *args, **kwargs)
            self._unfinished[owner] += 1
        future.add_done_callback(lambda _: self._finished(owner))
        return future

    def _finished(self, owner: UUID) -> None:
        with self._guard:
            self._unfinished[owner] -= 1
            if not self._unfinished[owner]:
                del self._unfinished[owner]
                self._pools.pop(owner).shutdown(wait=False)
