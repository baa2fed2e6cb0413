"""Keeps one of a worker's processes free of long jobs."""

import fcntl
from collections.abc import Iterator
from contextlib import contextmanager
from tempfile import TemporaryFile


class LongSlots:
    """Made before the fork. A slot is a locked byte of a file, so a process that is killed frees its own."""

    def __init__(self, processes: int) -> None:
        self._count, self._file = max(processes - 1, 1), TemporaryFile()  # noqa: SIM115

    @contextmanager
    def taken(self) -> Iterator[bool]:
        """Whether one was free."""
        try:
            yield any(map(self._take, range(self._count)))
        finally:
            fcntl.lockf(self._file, fcntl.LOCK_UN)

    def _take(self, place: int) -> bool:
        try:
            fcntl.lockf(self._file, fcntl.LOCK_EX | fcntl.LOCK_NB, 1, place)
        except (BlockingIOError, PermissionError):
            return False
        return True
