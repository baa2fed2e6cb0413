"""Long jobs leave room for short ones. A report is held still by locking the table that its file goes in."""

from contextlib import contextmanager
from uuid import UUID

import pytest
from sqlalchemy import text

from shearbook import InputError
from shearbook_service.waiting import wait_until
from shearbook_store.jobs import long_jobs
from shearbook_worker import chunks
from shearbook_worker.long_slots import LongSlots
from tests.support.beams import mari_csv
from tests.support.deployment import Deployment
from tests.support.processes import PATIENCE


@pytest.fixture(scope="module")
def service(servers):
    with Deployment(servers.new_database(), servers.new_queue()) as deployment:
        deployment.start_api()
        yield deployment


def report(client):
    return client.post(f"/v1/projects/{client.new_project()}/reports").raise_for_status().json()["id"]


def state(client, job):
    return client.get(f"/v1/jobs/{job}").json()["state"]


@contextmanager
def files_held(service):
    with service.engine.begin() as connection:
        connection.execute(text("LOCK job_files IN SHARE MODE"))
        yield


def test_a_users_error_is_not_tried_again(service, client, project, monkeypatch):
    attempts = []

    def refuse(*_):
        attempts.append(1)
        raise InputError("It is too large.", code="report_too_large")

    monkeypatch.setattr(chunks, "calculate_chunk", refuse)
    job = client.submit(project, mari_csv(1))
    while chunks.run_chunk(service.sessions, UUID(job), 60):
        pass
    ended = client.finish(job)
    assert (ended["state"], ended["error"], attempts) == ("failed", "It is too large.", [1])


def test_after_a_long_job_another_organisations_comes_first(service, client):
    other = service.client()
    first, second, others = report(client), report(client), report(other)
    client.post(f"/v1/jobs/{first}/cancel")
    with service.sessions() as session:
        assert long_jobs.next_after(session, UUID(first)) == [UUID(others)]
        other.post(f"/v1/jobs/{others}/cancel")
        assert long_jobs.next_after(session, UUID(first)) == [UUID(second)]
    client.post(f"/v1/jobs/{second}/cancel")


def test_a_cancelled_reports_turn_wakes_the_one_that_its_slot_may_have_turned_away(service, client):
    cancelled, waiting = report(client), report(client)
    client.post(f"/v1/jobs/{cancelled}/cancel")
    assert chunks.take_turn(service.sessions, UUID(cancelled), 60, LongSlots(2)) == [UUID(waiting)]
    client.post(f"/v1/jobs/{waiting}/cancel")


def test_reports_leave_a_process_free_and_a_cancelled_one_frees_its_own(service, client, project):
    other = service.client()
    with service.worker():
        with files_held(service):
            first = report(client)
            assert wait_until(lambda: state(client, first) == "running", PATIENCE)
            others = report(other)
            verification = client.post(f"/v1/projects/{project}/verifications").json()["id"]
            assert other.csv(other.submit(other.new_project(), mari_csv(3)))
            assert (state(other, others), state(client, verification)) == ("queued", "queued")
            client.post(f"/v1/jobs/{first}/cancel")
            assert wait_until(lambda: state(other, others) == "running", PATIENCE)
        assert (other.finish(others)["state"], client.finish(verification)["state"]) == ("succeeded",) * 2
    assert state(client, first) == "cancelled"
