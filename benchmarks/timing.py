import statistics
import time
from collections.abc import Callable
from pathlib import Path

import psutil

REPEATS = 3


def median_seconds(work: Callable[[], object], repeats: int = REPEATS) -> float:
    def once() -> float:
        started = time.perf_counter()
        work()
        return time.perf_counter() - started

    return statistics.median(once() for _ in range(repeats))


def cpu_seconds(work: Callable[[], object]) -> float:
    started = time.process_time()
    work()
    return time.process_time() - started


def peak_memory_mb(process: psutil.Process) -> float:
    """The high-water mark of its resident memory, which only Linux keeps."""
    status = Path(f"/proc/{process.pid}/status").read_text()
    return int(status.partition("VmHWM:")[2].split()[0]) * 1024 / 1e6
