"""Batches and single checks through a running service. Run: python -m benchmarks.batches"""

import http.client
import json
import statistics
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import polars as pl
from scipy.optimize import brentq
from structuralcodes.codes import mc2010

from benchmarks.timing import median_seconds, peak_memory_mb
from tests.support.beams import MARI_PLAIN
from tests.support.deployment import Client
from tests.support.processes import Process
from tests.support.serving import connect, start

MODEL = "mc2010_loa2"


def random_beams(count: int) -> pl.DataFrame:
    random = np.random.default_rng(1)
    width, depth = random.integers(150, 450, count), random.integers(200, 900, count)
    columns = {
        "name": np.char.add("B", np.arange(count).astype(str)),
        "b_mm": width,
        "h_mm": depth + 50,
        "d_mm": depth,
        "a_mm": (depth * random.uniform(2.5, 5, count)).round(),
        "as_mm2": (width * depth * random.uniform(0.006, 0.03, count)).round(),
        "fck_mpa": random.uniform(20, 80, count).round(1),
    }
    return pl.DataFrame(columns)


def brentq_loop(rows: list[tuple[float, ...]]) -> list[float]:
    def excess(shear: float, b: float, d: float, a: float, area: float, fck: float) -> float:
        loads = mc2010.create_load_dict(shear * (a - d), shear, 0, 0)
        return mc2010.v_rdc(2, fck, 0.9 * d, b, 16, 200_000, area, loads) - shear

    return [brentq(excess, 1, 1e7, args=(b, d, a, area, fck), xtol=1e-3) for b, _, d, a, area, fck in rows]


@contextmanager
def service(workers: int = 2) -> Iterator[tuple[Process, Client]]:
    with tempfile.TemporaryDirectory() as name:
        server = start(Path(name), "--workers", workers)
        try:
            with connect(server, Path(name)) as client:
                yield server, client
        finally:
            server.stop()


def round_trip(client: Client, table: bytes, model: str = MODEL, format: str = "csv") -> tuple[float, ...]:
    """The seconds until the job is accepted, has ended, and is downloaded."""
    project, started = client.new_project(), time.perf_counter()
    job = client.submit(project, table, model)
    accepted = time.perf_counter()
    assert client.finish(job)["state"] == "succeeded"
    ended = time.perf_counter()
    with client.stream("GET", f"/v1/jobs/{job}/results", params={"format": format}) as results:
        assert sum(map(len, results.raise_for_status().iter_raw()))
    return accepted - started, ended - started, time.perf_counter() - started


def median_trip(client: Client, table: bytes, model: str = MODEL) -> tuple[float, ...]:
    return sorted((round_trip(client, table, model) for _ in range(3)), key=lambda trip: trip[2])[1]


class Probe:
    """A bare client, whose own cost does not flatter the ratio."""

    def __init__(self, client: Client) -> None:
        self._connection = http.client.HTTPConnection("127.0.0.1", client.base_url.port)
        self._headers = {"Authorization": client.headers["Authorization"]}

    def milliseconds(self, model: str | None) -> float:
        body = json.dumps({"beam": MARI_PLAIN, "models": [model]}).encode()
        started = time.perf_counter()
        self._connection.request(
            *(("POST", "/v1/checks", body, self._headers) if model else ("GET", "/health/live"))
        )
        response = self._connection.getresponse()
        assert response.read()
        assert response.status == 200
        return 1000 * (time.perf_counter() - started)


def latency(client: Client) -> None:
    probe = Probe(client)
    live = statistics.median(probe.milliseconds(None) for _ in range(1000))
    print(f"Liveness: {live:.2f} ms")
    for model in ("ec2_2004", "mari2014", "recommended"):
        check = statistics.median(probe.milliseconds(model) for _ in range(500))
        print(f"One check with {model}: {check:.2f} ms, {check / live:.1f} times")


def under_load(client: Client, large: bytes) -> None:
    probe, waits, small = Probe(client), [], None
    with ThreadPoolExecutor() as pool:
        running, started = pool.submit(round_trip, client, large), time.perf_counter()
        while not running.done():
            waits.append(probe.milliseconds("ec2_2004"))
            if small is None and time.perf_counter() - started > 3:
                small = pool.submit(round_trip, client, random_beams(100).write_csv().encode())
            time.sleep(0.02)
    print(f"Checks beside it: median {statistics.median(waits):.1f} ms, slowest {max(waits):.0f} ms")
    print(f"100 beams beside them: {small.result()[2]:.2f} s of their {running.result()[2]:.1f} s")


def main() -> None:
    beams = random_beams(100_000)
    table, large = beams.write_csv().encode(), random_beams(1_000_000).write_csv().encode()
    rows = beams.drop("name").rows()
    loop = median_seconds(lambda: brentq_loop(rows))
    print(f"structuralcodes, 100,000 beams: {loop:.2f} s")
    with service() as (server, client):
        latency(client)
        stages = "accepted at {:.2f} s, ended at {:.2f} s, downloaded at {:.2f} s"
        trip = median_trip(client, table)
        print(f"100,000 beams: {stages.format(*trip)}; {trip[2] / loop:.2f} of the loop")
        long = median_trip(client, large)
        print(f"1,000,000 beams: {stages.format(*long)}; {long[2] / trip[2]:.1f} times")
        print(f"The largest process peaked at {max(map(peak_memory_mb, server.family())):.0f} MB")
        under_load(client, large)
        for format in ("parquet", "xlsx"):
            _, ended, downloaded = round_trip(client, table, format=format)
            print(f"100,000 results as {format}: {downloaded - ended:.1f} s")
    working = {}
    for workers in (1, 2):
        with service(workers) as (_, client):
            for model, content in ((MODEL, large), ("recommended", table)):
                accepted, ended, _ = median_trip(client, content, model)
                speed_up = working.setdefault(model, ended - accepted) / (ended - accepted)
                print(f"{workers} workers, {model}: {ended - accepted:.2f} s, {speed_up:.2f} times as fast")


if __name__ == "__main__":
    main()
