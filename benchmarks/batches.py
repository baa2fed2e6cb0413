"""Batches and single checks through a running service. Run: python -m benchmarks.batches [--large]"""

import http.client
import json
import statistics
import sys
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import partial
from pathlib import Path

from scipy.optimize import brentq
from structuralcodes.codes import mc2010

from benchmarks.beams import as_csv, plain_beams, with_actions, with_stirrups
from benchmarks.timing import median_seconds, peak_memory_mb
from tests.support.beams import MARI_PLAIN
from tests.support.deployment import Client
from tests.support.processes import Process
from tests.support.serving import connect, start

MODEL = "mc2010_loa2"
BEAMS = 100_000
LOOPED = 10_000  # of the beams with stirrups, whose loop is slow and takes a time in proportion
WITH_VERDICT = MARI_PLAIN | {"asw_mm2": 100.5, "stirrup_spacing_mm": 200, "v_ed_kn": 150, "m_ed_knm": 120}
STAGES = "accepted at {:.2f} s, ended at {:.2f} s, downloaded at {:.2f} s"


def brentq_loop(rows: list[tuple[float, ...]]) -> list[float]:
    def excess(shear: float, b: float, d: float, a: float, area: float, fck: float) -> float:
        loads = mc2010.create_load_dict(shear * (a - d), shear, 0, 0)
        return mc2010.v_rdc(2, fck, 0.9 * d, b, 16, 200_000, area, loads) - shear

    return [brentq(excess, 1, 1e7, args=(b, d, a, area, fck), xtol=1e-3) for b, _, d, a, area, fck in rows]


def stirrups_loop(rows: list[tuple[float, ...]]) -> list[float]:
    """One value for each beam, with the struts at θ_min. Shearbook finds three, each at its best angle."""

    def excess(shear: float, b: float, d: float, a: float, area: float, fck: float, per_mm: float) -> float:
        loads, z = mc2010.create_load_dict(shear * (a - d), shear, 0, 0), 0.9 * d
        theta = min(20 + 10_000 * mc2010.epsilon_x(200_000, area, z, loads), 45)
        crushing = mc2010.v_rd_max(2, fck, b, theta, z, 200_000, area, loads)
        return min(mc2010.v_rds(per_mm, 1, z, 500, theta), crushing) - shear

    return [
        brentq(excess, 1, 1e7, args=(b, d, a, area, fck, legs / spacing), xtol=1e-3)
        for b, _, d, a, area, fck, legs, _, spacing in rows
    ]


@contextmanager
def service(workers: int = 2) -> Iterator[tuple[Process, Client]]:
    with tempfile.TemporaryDirectory() as name:
        server = start(Path(name), "--workers", workers)
        try:
            with connect(server, Path(name)) as client:
                yield server, client
        finally:
            server.stop()


def download(client: Client, job: str, format: str) -> None:
    with client.stream("GET", f"/v1/jobs/{job}/results", params={"format": format}) as results:
        assert sum(map(len, results.raise_for_status().iter_raw()))


def round_trip(client: Client, table: bytes, model: str = MODEL, format: str = "csv") -> tuple[float, ...]:
    """The seconds until the job is accepted, has ended, and is downloaded."""
    project, started = client.new_project(), time.perf_counter()
    job = client.submit(project, table, model)
    accepted = time.perf_counter()
    assert client.finish(job)["state"] == "succeeded"
    ended = time.perf_counter()
    download(client, job, format)
    return accepted - started, ended - started, time.perf_counter() - started


def median_trip(client: Client, table: bytes, model: str = MODEL) -> tuple[float, ...]:
    return sorted((round_trip(client, table, model) for _ in range(3)), key=lambda trip: trip[2])[1]


class Probe:
    """A bare client, whose own cost does not flatter the ratio."""

    def __init__(self, client: Client) -> None:
        self._connection = http.client.HTTPConnection("127.0.0.1", client.base_url.port)
        self._headers = {"Authorization": client.headers["Authorization"]}

    def milliseconds(self, model: str | None, beam: dict[str, float] = MARI_PLAIN) -> float:
        body = json.dumps({"beam": beam, "models": [model]}).encode()
        started = time.perf_counter()
        self._connection.request(
            *(("POST", "/v1/checks", body, self._headers) if model else ("GET", "/health/live"))
        )
        response = self._connection.getresponse()
        assert response.read()
        assert response.status == 200
        return 1000 * (time.perf_counter() - started)


def latency(client: Client) -> None:
    """Runs of each kind take turns, so that the machine's load falls on all alike."""
    probe = Probe(client)
    kinds = [(None, MARI_PLAIN)] + [
        (model, beam) for beam in (WITH_VERDICT, MARI_PLAIN) for model in ("ec2_2004", "recommended")
    ]
    rounds = [
        [statistics.median(probe.milliseconds(*kind) for _ in range(40)) for kind in kinds] for _ in range(9)
    ]
    live, *checks = map(statistics.median, zip(*rounds, strict=True))
    print(f"Liveness: {live:.2f} ms")
    for (model, beam), check in zip(kinds[1:], checks, strict=True):
        described = "with stirrups and a verdict" if beam is WITH_VERDICT else "without stirrups or actions"
        target = " (target 15)" * (model == "recommended")
        print(f"One check by {model}, {described}: {check:.2f} ms, {check / live:.1f} times{target}")


def trips(client: Client) -> None:
    plain = plain_beams(BEAMS)
    reinforced = with_stirrups(plain)
    rows, some = plain.rows(), reinforced.head(LOOPED).rows()
    bare = median_seconds(lambda: brentq_loop(rows))
    looped = median_seconds(lambda: stirrups_loop(some)) * BEAMS / LOOPED
    for name, beams, loop, target in (
        ("with stirrups and verdicts", with_actions(reinforced), looped, ""),
        ("without stirrups or actions", plain, bare, " (target 0.35)"),
    ):
        trip = median_trip(client, table := as_csv(beams))
        print(f"{BEAMS:,} beams {name}: {STAGES.format(*trip)}")
        print(f"  {trip[2] / loop:.2f} of structuralcodes' loop, which takes {loop:.2f} s{target}")
        client.finish(job := client.submit(client.new_project(), table, MODEL))
        for format in ("xlsx", "parquet"):
            csv, other = (median_seconds(partial(download, client, job, one)) for one in ("csv", format))
            target = " (target 15)" * (format == "xlsx")
            print(f"  As {format}: {other:.2f} s, {other / csv:.1f} times CSV{target}")


def under_load(client: Client, large: bytes) -> None:
    probe, waits, small = Probe(client), [], None
    with ThreadPoolExecutor() as pool:
        running, started = pool.submit(round_trip, client, large), time.perf_counter()
        while not running.done():
            waits.append(probe.milliseconds("ec2_2004"))
            if small is None and time.perf_counter() - started > 3:
                small = pool.submit(round_trip, client, as_csv(plain_beams(100)))
            time.sleep(0.02)
    print(f"Checks beside it: median {statistics.median(waits):.1f} ms, slowest {max(waits):.0f} ms")
    print(f"100 beams beside them: {small.result()[2]:.2f} s of their {running.result()[2]:.1f} s")


def at_scale() -> None:
    table, large = as_csv(plain_beams(BEAMS)), as_csv(plain_beams(10 * BEAMS))
    with service() as (server, client):
        trip, long = median_trip(client, table), median_trip(client, large)
        print(f"{10 * BEAMS:,} beams: {STAGES.format(*long)}; {long[2] / trip[2]:.1f} times {BEAMS:,}")
        print(f"The largest process peaked at {max(map(peak_memory_mb, server.family())):.0f} MB")
        under_load(client, large)
    working = {}
    for workers in (1, 2):
        with service(workers) as (_, client):
            for model, content in ((MODEL, large), ("recommended", table)):
                accepted, ended, _ = median_trip(client, content, model)
                speed_up = working.setdefault(model, ended - accepted) / (ended - accepted)
                print(f"{workers} workers, {model}: {ended - accepted:.2f} s, {speed_up:.2f} times as fast")


def main() -> None:
    if "--large" in sys.argv:
        at_scale()
        return
    with service() as (_, client):
        latency(client)
        trips(client)


if __name__ == "__main__":
    main()
