"""One organisation's load does not hold up another's. Nothing here is timed: the load is held still."""

from concurrent.futures import ThreadPoolExecutor
from uuid import UUID

import psutil
import pytest
from sqlalchemy import text

from shearbook_service.waiting import wait_until
from shearbook_store.access import audit
from tests.support.beams import BEAM_B, mari_csv
from tests.support.deployment import Deployment

WAITING = (
    "SELECT count(*) FROM pg_stat_activity WHERE datname = current_database() AND wait_event = 'advisory'"
)


@pytest.fixture(scope="module")
def service(servers):
    """With no worker, so that a job stays queued."""
    with Deployment(servers.new_database(), servers.new_queue()) as deployment:
        deployment.start_api()
        yield deployment


def count(service, query):
    with service.engine.connect() as connection:
        return connection.scalar(text(query))


def assert_served(client):
    beam = client.create(f"/v1/projects/{client.new_project()}/beams", BEAM_B)
    client.create(f"/v1/beams/{beam['id']}/results", {"models": ["ec2_2004"]})
    assert client.get("/health/ready").status_code == 200


def test_writers_queue_for_a_locked_project_on_one_connection(service, client, project):
    with ThreadPoolExecutor(30) as pool:
        with service.sessions.begin() as session:
            audit.lock(session, UUID(project))
            session.execute(text("SET LOCAL idle_in_transaction_session_timeout = 0"))
            writes = [pool.submit(client.create, f"/v1/projects/{project}/beams", BEAM_B) for _ in range(30)]
            assert wait_until(lambda: count(service, WAITING), 60)
            assert_served(service.client())
            assert_served(client)
            assert count(service, WAITING) == 1
            assert not any(write.done() for write in writes)
        assert len({write.result()["id"] for write in writes}) == 30
    assert len(client.intact_chain(project)) == 31


def test_long_polls_all_learn_of_the_end(service, client, project):
    job = client.submit(project, mari_csv(1))
    with ThreadPoolExecutor(30) as pool:
        polls = [pool.submit(client.get, f"/v1/jobs/{job}?wait=3600") for _ in range(30)]
        assert_served(service.client())
        client.post(f"/v1/jobs/{job}/cancel")
        assert {poll.result().json()["state"] for poll in polls} == {"cancelled"}


def test_reports_are_made_in_one_child_for_each_organisation(service, client, project):
    path, api = f"/v1/projects/{project}/report?format=pdf", psutil.Process(service.api.popen.pid)
    first = client.get(path)
    assert (first.content[:4], int(first.headers["Content-Length"])) == (b"%PDF", len(first.content))
    [child] = api.children()
    assert not any("typst" in mapped.path for mapped in api.memory_maps())
    with ThreadPoolExecutor(8) as pool:
        child.suspend()
        try:
            reports = [pool.submit(client.get, path) for _ in range(8)]
            other = service.client()
            assert_served(other)
            assert other.get(f"/v1/projects/{other.new_project()}/report").status_code == 200
            assert len(api.children()) == 2
            assert not any(report.done() for report in reports)
        finally:
            child.resume()
        assert {report.result().status_code for report in reports} == {200}
