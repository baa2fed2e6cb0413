"""What one organisation's load does to another's requests. Run: python -m benchmarks.fairness [LOAD ...]"""

import http.client
import json
import multiprocessing
import os
import statistics
import sys
import tempfile
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import Any, NamedTuple
from uuid import UUID

from shearbook_store.access import audit
from tests.support.beams import BEAM_B, mari_csv
from tests.support.deployment import Client, Deployment
from tests.support.member_records import MEMBER, forces
from tests.support.servers import start_servers

WARMING_SECONDS, SECONDS = 2, 4
BEAM, EC2 = BEAM_B | {"v_ed_kn": 80}, {"models": ["ec2_2004"]}


class Load(NamedTuple):
    clients: int
    method: str
    path: str
    body: Any = None
    locked: str | None = None  # a project whose chain is held meanwhile


def loads(client: Client) -> dict[str, Load]:
    project, written = client.new_project(), client.new_project()
    for _ in range(20):
        client.create(f"/v1/beams/{client.create(f'/v1/projects/{project}/beams', BEAM)['id']}/results", EC2)
    batch = client.finish(client.submit(written, mari_csv(10_000)))["id"]
    member = {"member": MEMBER, "forces": [row for n in range(100) for row in forces(50, f"C{n}", 30)], **EC2}
    designs = {"beams": [BEAM | {"v_ed_kn": 300}] * 2000, "model": "ec2_2004", "solve": "stirrups"}
    return {
        "reports": Load(6, "GET", f"/v1/projects/{project}/report?format=pdf"),
        "workbooks": Load(6, "GET", f"/v1/jobs/{batch}/results?format=xlsx"),
        "designs": Load(6, "POST", "/v1/designs", designs),
        "members": Load(6, "POST", "/v1/member-checks", member),
        "stations": Load(6, "POST", "/v1/member-checks/stations", member),
        "report-jobs": Load(6, "POST", f"/v1/projects/{project}/reports?format=pdf"),
        "writers": Load(50, "POST", f"/v1/projects/{written}/beams", BEAM),
        "locked-writers": Load(50, "POST", f"/v1/projects/{written}/beams", BEAM, locked=written),
    }


def apply(client: Client, load: Load, stop: Any, answers: Any) -> None:
    """In a process of its own, so that it does not slow the measuring."""
    body, statuses = load.body and json.dumps(load.body), []
    headers = {"Authorization": client.headers["Authorization"], "Content-Type": "application/json"}

    def repeat() -> None:
        connection = http.client.HTTPConnection(client.base_url.host, client.base_url.port)
        while not stop.is_set():
            connection.request(load.method, load.path, body, headers)
            answer = connection.getresponse()
            answer.read()
            statuses.append(answer.status)
            if answer.status == 202:
                connection.request("GET", f"{answer.headers['Location']}?wait=600", headers=headers)
                connection.getresponse().read()

    threads = [threading.Thread(target=repeat) for _ in range(load.clients)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    answers.put(sorted(set(statuses)))


def probe(client: Client, beam: str) -> list[float]:
    """The median seconds of a check and of a stored result, and the longest of readiness."""
    calls = (
        lambda: client.post("/v1/checks", json={"beam": BEAM, **EC2}),
        lambda: client.post(f"/v1/beams/{beam}/results", json=EC2),
        lambda: client.get("/health/ready"),
    )
    times: list[list[float]] = [[], [], []]
    end = time.monotonic() + SECONDS
    while time.monotonic() < end:
        for call, own in zip(calls, times, strict=True):
            started = time.perf_counter()
            call().raise_for_status()
            own.append(time.perf_counter() - started)
    return [statistics.median(times[0]), statistics.median(times[1]), max(times[2])]


@contextmanager
def chain_held(service: Deployment, project: str) -> Iterator[None]:
    with service.sessions.begin() as session:
        audit.lock(session, UUID(project))
        yield


def measure(service: Deployment, greedy: Client, name: str, load: Load, ending: str | None = None) -> None:
    other = service.client()
    beam = other.create(f"/v1/projects/{other.new_project()}/beams", BEAM)["id"]
    rest = probe(other, beam)
    context = multiprocessing.get_context("fork")
    stop, answers = context.Event(), context.Queue()
    process = context.Process(target=apply, args=(greedy, load, stop, answers), daemon=True)
    with chain_held(service, load.locked) if load.locked else nullcontext():
        process.start()
        time.sleep(WARMING_SECONDS)
        loaded = probe(other, beam)
        stop.set()
    if ending:
        greedy.post(ending)
    print(
        f"{name}, {load.clients} clients: a check {loaded[0] / rest[0]:.1f} times {rest[0] * 1000:.1f} ms, "
        f"a stored result {loaded[1] / rest[1]:.1f} times {rest[1] * 1000:.0f} ms, readiness at most "
        f"{loaded[2] * 1000:.0f} ms; load average {os.getloadavg()[0]:.1f}; the load got {answers.get()}",
        flush=True,
    )
    process.join()


def main(wanted: list[str]) -> None:
    with (
        tempfile.TemporaryDirectory() as folder,
        start_servers(Path(folder)) as servers,
        Deployment(
            servers.new_database(), servers.new_queue(), requests_per_minute=10**6, log_level="warning"
        ) as service,
    ):
        service.start_api()
        greedy = service.client()
        with service.worker():
            for name, load in loads(greedy).items():
                if name in wanted or not wanted:
                    measure(service, greedy, name, load)
        if "polls" in wanted or not wanted:
            job = f"/v1/jobs/{greedy.submit(greedy.new_project(), mari_csv(1))}"
            measure(service, greedy, "polls", Load(300, "GET", f"{job}?wait=600"), f"{job}/cancel")


if __name__ == "__main__":
    main(sys.argv[1:])
