"""One import against a call for each beam, a summary and a page. Run: python -m benchmarks.projects"""

import tempfile
import time
from pathlib import Path

from benchmarks.timing import median_seconds
from tests.support.deployment import Client, Deployment
from tests.support.pages import Pages, key_of
from tests.support.projects import BEAM
from tests.support.servers import start_servers

SMALL, LARGE = 300, 3000
ONE_PAGE = 50
SAMPLE = 300  # of the beams that are stored one by one; each takes as long as the last


def beams(count: int) -> list[dict[str, object]]:
    return [
        {**BEAM, "name": f"B{n}", "h_mm": 500 + 25 * (n % 9), "v_ed_kn": 100 + n / 10} for n in range(count)
    ]


def one_by_one(client: Client) -> float:
    project, started = client.new_project(governing_model="ec2_2004"), time.perf_counter()
    for beam in beams(SAMPLE):
        client.create(f"/v1/beams/{client.create(f'/v1/projects/{project}/beams', beam)['id']}/results")
    return (time.perf_counter() - started) / SAMPLE


def imported(client: Client, project: str, count: int) -> float:
    rows = beams(count)
    table = "\n".join(",".join(map(str, row)) for row in (rows[0], *(one.values() for one in rows)))
    started = time.perf_counter()
    job = client.post(f"/v1/projects/{project}/imports", content=table).raise_for_status().json()
    assert client.get(f"/v1/jobs/{job['id']}?wait=100").json()["state"] == "succeeded"
    return time.perf_counter() - started


def page_seconds(pages: Pages, project: str, query: str = "") -> float:
    return median_seconds(lambda: pages.get(f"/app/projects/{project}?{query}").raise_for_status(), 21)


def main() -> None:
    with (
        tempfile.TemporaryDirectory() as folder,
        start_servers(Path(folder)) as servers,
        Deployment(servers.new_database(), servers.new_queue()) as deployment,
        deployment.worker(),
    ):
        deployment.start_api()
        client, seconds = deployment.client(), {}
        for count in (SMALL, SMALL, SMALL, LARGE):  # the first two load the workers' libraries
            project = client.new_project(governing_model="ec2_2004")
            seconds[count] = imported(client, project, count)
        path = f"/v1/projects/{project}"
        first = median_seconds(lambda: client.get(f"{path}/summary").raise_for_status(), 1)
        slow = LARGE * one_by_one(client)
        print(f"One by one, {LARGE:,} beams, from {SAMPLE}: {slow:.1f} s")
        print(f"Import, {LARGE:,} beams: {seconds[LARGE]:.1f} s, {seconds[LARGE] / slow:.3f} of that")
        print(
            f"Import, {SMALL}: {seconds[SMALL]:.2f} s; {LARGE:,}: {seconds[LARGE] / seconds[SMALL]:.1f} times"
        )
        print(f"The same file again: {imported(client, project, LARGE):.1f} s")
        beam = client.get(f"{path}/beams?limit=1").json()["items"][0]["id"]
        get = median_seconds(lambda: client.get(f"/v1/beams/{beam}").raise_for_status(), 51)
        summary = median_seconds(lambda: client.get(f"{path}/summary").raise_for_status(), 51)
        print(f"Summary: {1000 * summary:.1f} ms, {summary / get:.1f} GETs; the first {first / get:.1f}")

        with Pages(deployment.url) as pages:
            pages.sign_in(key_of(client))
            few = client.new_project(governing_model="ec2_2004")
            imported(client, few, ONE_PAGE)
            small = page_seconds(pages, few)
            print(f"A project's page, {ONE_PAGE} beams: {1000 * small:.0f} ms, {small / get:.1f} GETs")
            for what, query in {
                "first": "",
                "last": f"cursor={LARGE - ONE_PAGE}",
                "searched": "search=b2",
            }.items():
                print(f"With {LARGE:,}, {what}: {page_seconds(pages, project, query) / small:.2f} times that")

        ids, checker = (
            [one["id"] for one in client.every(f"{path}/results", 1000)],
            client.colleague("c", "approver"),
        )
        for what, work in {
            "Approving them all": lambda: checker.create(f"{path}/approvals", {"result_ids": ids}),
            "The summary after that": lambda: client.get(f"{path}/summary").raise_for_status(),
            "The report's schedule": lambda: client.get(f"{path}/report?sheets=none").raise_for_status(),
        }.items():
            print(f"{what}: {median_seconds(work, 1):.2f} s")


if __name__ == "__main__":
    main()
