"""Typer and Rich exit with 1 when their reader goes away, and here 1 says that a beam fails."""

import io
import os
import signal
import sys
from typing import Any

from shearbook_service.errors import CommandError


class _Output(io.FileIO):
    def write(self, content: Any, /) -> int:
        try:
            return super().write(content)
        except OSError as error:
            # Python flushes once more as it exits.
            os.dup2(os.open(os.devnull, os.O_WRONLY), self.fileno())
            if isinstance(error, BrokenPipeError):
                sys.exit(128 + signal.SIGPIPE)
            raise CommandError(f"The output cannot be written: {error.strerror}.") from None


def guard_standard_output() -> None:
    if isinstance(usual := sys.stdout, io.TextIOWrapper):
        raw = _Output(usual.fileno(), "w", closefd=False)
        # A terminal may have no Greek letters.
        sys.stdout = io.TextIOWrapper(
            io.BufferedWriter(raw),
            usual.encoding,
            "backslashreplace",
            line_buffering=usual.line_buffering or usual.write_through,
        )
