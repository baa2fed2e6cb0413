"""A process that does heavy work for the API: it reads calls from a pipe, and answers each on another."""

import os
import pickle
import signal
import struct
import sys
import threading
import time
import traceback
from pathlib import Path
from typing import IO

SIZE = struct.Struct("!Q")
NICENESS = 5
KEPT_BELOW_MB = 350


def main() -> None:
    # Whatever a library prints must not reach the answers.
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    threading.Thread(target=_end_with, args=[int(sys.argv[1])], daemon=True).start()
    while header := sys.stdin.buffer.read(SIZE.size):
        _answer(sys.stdin.buffer, SIZE.unpack(header)[0], answers)


def _answer(calls: IO[bytes], size: int, answers: IO[bytes]) -> None:
    value, error = None, None
    try:
        work = pickle.loads(calls.read(size))
        # Only now, so that a busy machine does not also slow the imports.
        os.nice(max(NICENESS - os.nice(0), 0))
        value = work()
    except Exception as raised:
        error = _portable(raised)
    answer = pickle.dumps((value, error, _peak_mb() > KEPT_BELOW_MB))
    answers.writelines((SIZE.pack(len(answer)), answer))
    answers.flush()


def _portable(error: Exception) -> Exception:
    """A traceback does not survive pickling, and some errors do not either."""
    trace = "".join(traceback.format_exception(error))
    try:
        twin: Exception = pickle.loads(pickle.dumps(error))
    except Exception:
        return RuntimeError(trace)
    twin.add_note(trace)
    return twin


def _peak_mb() -> float:
    """Where the system does not say, the process ends only when it is idle."""
    status = Path("/proc/self/status")
    return int(status.read_text().partition("VmHWM:")[2].split()[0]) / 1000 if status.exists() else 0


def _end_with(parent: int) -> None:
    """An API that was killed cannot end this process, or those that it started."""
    while os.getppid() == parent:
        time.sleep(0.5)
    os.killpg(0, signal.SIGKILL)


if __name__ == "__main__":
    main()
