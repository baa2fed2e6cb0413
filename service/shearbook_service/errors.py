"""A mistake or a condition that the command line reports in a sentence, with no traceback."""

from enum import IntEnum


class Exit(IntEnum):
    DONE = 0
    FAILED = 1  # the command ran, and what it examined does not hold
    BAD_INPUT = 2


class CommandError(Exception):
    pass
