"""Whose request this is, and queues that exist only while someone is in them."""

import asyncio
from collections import Counter
from collections.abc import AsyncIterator, Hashable
from contextlib import asynccontextmanager
from contextvars import ContextVar
from uuid import UUID

# None outside a request with a key: readiness, metrics and the reconciler share a turn of their own.
organisation: ContextVar[UUID | None] = ContextVar("organisation", default=None)


class Turns:
    """For each key, `at_once` go ahead and the others wait in order."""

    def __init__(self, at_once: int) -> None:
        self._at_once = at_once
        self._gates: dict[Hashable, asyncio.Semaphore] = {}
        self.present: Counter[Hashable] = Counter()

    @asynccontextmanager
    async def of(self, key: Hashable) -> AsyncIterator[None]:
        gate = self._gates.setdefault(key, asyncio.Semaphore(self._at_once))
        self.present[key] += 1
        try:
            async with gate:
                yield
        finally:
            self.present[key] -= 1
            if not self.present[key]:
                del self._gates[key], self.present[key]
