"""Start-up time and idle memory of `shearbook serve`. Run: python -m benchmarks.serve"""

import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import psutil

from benchmarks.timing import REPEATS, median_seconds
from tests.support.processes import Process

IDLE_SECONDS = 5
LIBRARIES = "import numpy, polars, pydantic, sqlalchemy, psycopg, celery, litestar, uvicorn"


def serve(folder: Path) -> tuple[Process, str, float]:
    started = time.perf_counter()
    server = Process("shearbook", "serve", "--data-dir", folder, "--port", 0)
    return server, server.wait_for(r"ready at (\S+)")[1], time.perf_counter() - started


def start_seconds(folder: Path) -> float:
    server, _, seconds = serve(folder)
    server.stop()
    return seconds


def idle_memory(server: Process) -> str:
    time.sleep(IDLE_SECONDS)
    sizes = [psutil.Process(process.pid).memory_full_info() for process in (server.popen, *server.family())]
    pss, rss = sum(size.pss for size in sizes) / 1e6, sum(size.rss for size in sizes) / 1e6
    return f"{pss:.0f} MB PSS ({rss:.0f} MB summed RSS) in {len(sizes)} processes"


def main() -> None:
    imports = median_seconds(lambda: subprocess.run([sys.executable, "-c", LIBRARIES], check=True))
    print(f"Importing the libraries: {imports:.1f} s")
    with tempfile.TemporaryDirectory() as name:
        folders = [Path(name, str(index)) for index in range(REPEATS)]
        for label in ("First start", "Later start"):
            seconds = statistics.median(map(start_seconds, folders))
            print(f"{label}: {seconds:.1f} s, {seconds / imports:.1f} times the imports")

        server, _, _ = serve(folders[0])
        print(f"Idle: {idle_memory(server)}")
        server.stop()


if __name__ == "__main__":
    main()
