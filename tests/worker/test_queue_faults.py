"""Postgres is the truth, and Redis only wakes workers: each test here starts its own worker, late."""

from uuid import UUID

import pytest
import redis
from sqlalchemy import text

from shearbook.calculation.catalogue import MODELS
from shearbook_store.hashing import sha256
from shearbook_store.jobs.queue import QUEUE
from shearbook_worker.chunks import run_chunk
from tests.support.beams import csv_rows, mari_csv
from tests.support.deployment import Deployment
from tests.support.processes import PATIENCE, Process


@pytest.fixture(scope="module")
def service(servers):
    with Deployment(
        servers.new_database(), servers.new_queue(), chunk_rows=10, lease_seconds=4
    ) as deployment:
        deployment.start_api()
        yield deployment


def assert_each_row_once(client, project, job, count):
    assert [row["name"] for row in csv_rows(client.csv(job))] == [f"B{index}" for index in range(count)]
    assert client.finish(job)["rows_done"] == count
    stored = [event for event in client.intact_chain(project) if event["action"] == "job.chunk_stored"]
    assert len([event for event in stored if event["subject_id"] == job]) == count / 10


def tamper(service, table, statement, **values):
    with service.engine.begin() as connection:
        connection.execute(text(f"ALTER TABLE {table} DISABLE TRIGGER append_only"))
        connection.execute(text(statement), values)
        connection.execute(text(f"ALTER TABLE {table} ENABLE TRIGGER append_only"))


def test_a_queued_job_has_no_results_and_can_be_cancelled(client, project):
    job = client.submit(project, mari_csv(1))
    assert client.get(f"/v1/jobs/{job}?wait=0.1").json()["state"] == "queued"
    assert client.get(f"/v1/jobs/{job}/results?format=csv").status_code == 409
    assert [client.post(f"/v1/jobs/{job}/cancel").json()["state"] for _ in range(2)] == ["cancelled"] * 2
    events = [(event["action"], event["author"]) for event in client.intact_chain(project)]
    assert events[2:] == [("job.cancelled", "engineer")]


def test_a_job_runs_though_its_messages_are_lost(service, client, project):
    job = client.submit(project, mari_csv(30))
    with redis.Redis.from_url(service.redis_url) as queue:
        assert queue.delete(QUEUE)
    with service.worker():
        assert_each_row_once(client, project, job, 30)


def test_messages_delivered_twice_change_nothing(service, client, project):
    job = client.submit(project, mari_csv(30))
    with redis.Redis.from_url(service.redis_url) as queue:
        queue.lpush(QUEUE, *queue.lrange(QUEUE, 0, -1))
    with service.worker():
        assert_each_row_once(client, project, job, 30)


def test_a_small_job_does_not_wait_for_a_large_one(service, client, project):
    large, small = client.submit(project, mari_csv(400)), client.submit(project, mari_csv(10))
    with service.worker():
        assert_each_row_once(client, project, large, 400)
    assert client.finish(small)["finished_at"] < client.finish(large)["finished_at"]


def test_hopeless_jobs_fail_with_the_reason_and_the_queue_goes_on(service, client, project):
    unreadable, too_new, sound = (client.submit(project, mari_csv(10)) for _ in range(3))
    halfway = client.submit(project, mari_csv(20))
    assert run_chunk(service.sessions, UUID(halfway), 60)
    statement = "UPDATE attachments SET content = 'x', sha256 = :sha WHERE record_id = :job"
    tamper(service, "attachments", statement, sha=sha256("x"), job=UUID(unreadable))
    for job, version in ((too_new, 99), (halfway, 0)):
        text = f"""replace(content, '"version":{MODELS["mari2014"].info.version}', '"version":{version}')"""
        values = f"content = {text}, sha256 = encode(sha256(convert_to({text}, 'UTF8')), 'hex')"
        statement = "UPDATE revisions SET " + values.replace(":", r"\:") + " WHERE record_id = :job"
        tamper(service, "revisions", statement, job=UUID(job))

    with service.worker():
        ends = [client.finish(job) for job in (unreadable, too_new, halfway, sound)]
    assert [end["state"] for end in ends] == ["failed", "failed", "failed", "succeeded"]
    assert ends[0]["error"].startswith("Chunk 1 failed 3 times: CorruptRecordError")
    assert "needs version 99 of mari2014" in ends[1]["error"]
    assert "halfway through the job, which began with version 0 of mari2014" in ends[2]["error"]


DYING_WORKER = """
import os, signal, sys
from shearbook_worker import __main__, chunks

def calculate(sessions, job, position, real=chunks.calculate_chunk):
    if (str(job.id), position) == (sys.argv[1], 1):
        os.kill(os.getpid(), signal.SIGKILL)
    return real(sessions, job, position)

chunks.calculate_chunk = calculate
__main__.main("1")
"""


def test_a_chunk_that_always_kills_its_process_fails_its_job_and_the_queue_goes_on(service, client, project):
    lethal = client.submit(project, mari_csv(30))
    with Process(
        "python", "-c", DYING_WORKER, lethal, variables=service.variables | {"SHEARBOOK_LEASE_SECONDS": "1"}
    ):
        assert client.finish(lethal)["error"] == "Chunk 2 failed 3 times: its worker died or ran out of time"
        assert_each_row_once(client, project, client.submit(project, mari_csv(20)), 20)


STOPPED_WORKER = """
import os, signal, time
from shearbook_worker import __main__, chunks, watchdog

def calculate(sessions, job, position, real=chunks.calculate_chunk):
    os.kill(os.getppid(), signal.SIGTERM)
    time.sleep(2.5)
    return real(sessions, job, position)

chunks.calculate_chunk, watchdog.INTERVAL_SECONDS = calculate, 0.1
__main__.main("1")
"""


def test_a_worker_that_is_stopped_finishes_its_chunk_and_reports_no_fault(service, client, project):
    job = client.submit(project, mari_csv(10))
    with Process("python", "-c", STOPPED_WORKER, variables=service.variables) as worker:
        assert (worker.popen.wait(PATIENCE), "Traceback" in worker.output) == (0, False)
    assert_each_row_once(client, project, job, 10)


BROKEN_WORKER = """
from shearbook_worker import __main__, watchdog

watchdog.Watchdog.start = lambda *_: 1 / 0
__main__.main("1")
"""


def test_a_worker_that_breaks_down_says_so_by_its_exit_code(service):
    with Process("python", "-c", BROKEN_WORKER, variables=service.variables) as worker:
        assert (worker.popen.wait(PATIENCE), "ZeroDivisionError" in worker.output) == (1, True)


def test_a_job_is_accepted_while_redis_is_down(servers, tmp_path):
    database = servers.new_database()
    with Deployment(database, f"unix://{tmp_path}/absent") as cut_off:
        cut_off.start_api()
        client = cut_off.client("Firm")
        assert client.get("/health/ready").status_code == 503
        project = client.new_project()
        job = client.submit(project, mari_csv(10))
    with Deployment(database, servers.new_queue(), lease_seconds=4) as restored, restored.worker():
        restored.start_api()
        assert_each_row_once(restored.client("Firm"), project, job, 10)
