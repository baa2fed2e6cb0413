"""The memory of long PDFs, and the storage of large mixes. Run: python -m benchmarks.growth [SHEETS]"""

import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import polars as pl
import psutil
import pypdfium2
from sqlalchemy import text

from benchmarks.timing import peak_memory_mb
from tests.support.deployment import Deployment
from tests.support.members_on_sheets import WEAK
from tests.support.servers import start_servers
from tests.support.specimens import DOG_BONE, plain

STORED = "SELECT sum(octet_length(content)) FROM revisions WHERE record_id = :mix"


def long_report(folder: Path, sheets: int) -> None:
    schedule, report = folder / "schedule.csv", folder / "report.pdf"
    pl.DataFrame([WEAK | {"name": f"M{number}"} for number in range(sheets)]).write_csv(schedule)
    command = [sys.executable, "-m", "shearbook_service", "members", schedule, "--models", "ec2_2004"]
    started, own, child = time.perf_counter(), 0.0, 0.0
    process = psutil.Popen([*command, "--report", report], stdout=subprocess.DEVNULL)
    while process.poll() is None:
        # A process may end while it is read.
        with suppress(psutil.Error, OSError, IndexError):
            own = peak_memory_mb(process)
            child = max([child, *map(peak_memory_mb, process.children())])
        time.sleep(0.05)
    print(
        f"{sheets:,} members' sheets: {len(pypdfium2.PdfDocument(report)):,} pages, "
        f"{report.stat().st_size / 1e6:.0f} MB, {time.perf_counter() - started:.0f} s; "
        f"{own:.0f} MB in the command and {child:.0f} MB in its largest child",
        flush=True,
    )


def large_mix(service: Deployment) -> None:
    client, sizes = service.client(), {}
    mix = client.create(f"/v1/projects/{client.new_project()}/mixes", {"name": "C28"})["id"]
    for count in range(1, 151):
        curve = plain(DOG_BONE.scaled(1 + count / 1000), noise=0.002)
        options = {"kind": DOG_BONE.kind, **DOG_BONE.options}
        client.post(f"/v1/mixes/{mix}/tests", params=options, content=curve).raise_for_status()
        with service.engine.connect() as connection:
            sizes[count] = connection.scalar(text(STORED), {"mix": mix})
    print(
        f"A mix's revisions: {sizes[150] / 1e6:.1f} MB for 150 curves, {sizes[150] / sizes[15]:.1f} times 15"
    )


def main(sheets: int = 300) -> None:
    with tempfile.TemporaryDirectory() as name:
        with (
            start_servers(Path(name)) as servers,
            Deployment(servers.new_database(), servers.new_queue(), log_level="warning") as service,
        ):
            service.start_api()
            large_mix(service)
        for count in (sheets // 10, sheets):
            long_report(Path(name), count)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
