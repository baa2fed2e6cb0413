"""Cursors, leases and backoff, with no courier to race, and then a courier that is given a hard time."""

import asyncio
import json
from dataclasses import replace
from datetime import datetime, timedelta
from typing import get_args

import pytest
from sqlalchemy import func, text, update
from sqlalchemy.exc import OperationalError

from shearbook.calculation.catalogue import select_models
from shearbook_service.backups import restore_backup, write_backup
from shearbook_store.config import Config
from shearbook_store.database import tables
from shearbook_store.jobs import jobs
from shearbook_store.jobs.kinds import whole_project
from shearbook_store.records import records, results
from shearbook_store.webhooks import cursors, deliveries, news, staleness, subscriptions, targets
from shearbook_store.webhooks.deliveries import Outcome
from shearbook_store.webhooks.messages import EventType
from shearbook_worker.webhooks.courier import Courier
from tests.support.beams import MARI_PLAIN
from tests.support.deployment import Deployment
from tests.support.processes import eventually, is_gone
from tests.support.receiver import Receiver

REFUSED = Outcome(500, "The receiver answered 500.")


@pytest.fixture(scope="module")
def receiver():
    with Receiver() as started:
        yield started


@pytest.fixture
def inbox(call, actor, receiver):
    inbox = receiver.inbox()
    inbox.secret, target = subscriptions.new_secret(), targets.allowed(inbox.url, [receiver.host])
    inbox.id = call(subscriptions.create, actor, inbox.url, target, get_args(EventType), inbox.secret).id
    return inbox


@pytest.fixture
def calculate(store, call, actor):
    def calculated(beam):
        read = call(results.inputs, actor, "beam", beam.id)
        worked = read.calculate(store.sessions, select_models("mari2014"))
        return str(call(results.add, actor, read, worked, {})[0].id)

    return calculated


def content(**changed):
    return {"beam": MARI_PLAIN | changed, "mix_id": None}


def revise(call, actor, beam, **changed):
    return call(records.revise, actor, beam, content(**changed), based_on=[beam.number])


def logged(call, inbox):
    return call(deliveries.listed, inbox.id, None, after=0, limit=99)


def told(call, inbox):
    while behind := call(cursors.behind):
        call(cursors.advance, behind[0])
    lists = (json.loads(one.body)["data"]["results"] for one in logged(call, inbox))
    return [[(one["id"], one["changed"]) for one in found] for found in lists]


def let_time_pass(call):
    call(lambda session: session.execute(update(tables.webhooks).values(busy_until=func.now())))
    call(lambda session: session.execute(update(tables.webhook_deliveries).values(due_at=func.now())))


@pytest.mark.parametrize("limit", [("PAGE", 2), ("TURN_SECONDS", 0)])
def test_edits_are_told_once_however_late_and_however_often_they_are_read(
    store, call, actor, project, inbox, calculate, monkeypatch, limit
):
    monkeypatch.setattr(news, *limit)
    beam = call(records.create, actor, "beam", content(), project)
    first = calculate(beam)
    beam = revise(call, actor, revise(call, actor, revise(call, actor, beam, b_mm=310)), b_mm=320)
    second = calculate(beam)
    revise(call, actor, beam, b_mm=330)
    with store.sessions() as crashing:
        assert (cursors.advance(crashing, project.id), len(logged(call, inbox))) == (True, 0)
    expected = [[(one, ["beam"])] for one in (first, first, second)]
    assert told(call, inbox) == expected
    call(lambda session: session.execute(update(tables.webhook_cursors).values(sequence=0)))
    assert told(call, inbox) == expected


def test_a_models_new_version_is_told_once_and_an_older_worker_says_nothing(
    call, actor, project, inbox, calculate, monkeypatch
):
    result = calculate(call(records.create, actor, "beam", content(), project))
    assert told(call, inbox) == []
    model = staleness.MODELS["mari2014"]
    newer = replace(model, info=model.info.model_copy(update={"version": model.info.version + 1}))
    for release in (newer, model, newer):
        monkeypatch.setitem(staleness.MODELS, "mari2014", release)
        assert told(call, inbox) == [[(result, ["model"])]]


def test_a_job_that_fails_or_is_cancelled_is_told(call, actor, project, inbox):
    def submit():
        return call(
            whole_project.submit, actor, project, whole_project.VERIFICATION, seals=[], public_keys={}
        )

    call(jobs.end, submit().record, "failed", error="Out of memory")
    call(jobs.cancel, actor, submit().record.id)
    call(cursors.advance, project.id)
    messages = [json.loads(one.body) for one in logged(call, inbox)]
    assert [(one["type"], one["data"]["error"], one["data"]["author"]) for one in messages] == [
        ("job.failed", "Out of memory", None),
        ("job.cancelled", None, "engineer"),
    ]


def test_a_project_whose_statement_is_always_cancelled_holds_up_no_other(
    store, call, actor, project, inbox, monkeypatch
):
    slow, other = (call(records.create, actor, "project", project.content).id for _ in range(2))

    def advance(session, project_id, real=cursors.advance):
        if project_id == slow:
            session.execute(text("SET LOCAL statement_timeout = 50"))
            session.execute(text("SELECT pg_sleep(60)"))
        return real(session, project_id)

    monkeypatch.setattr(cursors, "advance", advance)
    monkeypatch.setattr(cursors, "behind", lambda _: [slow, other])
    courier = Courier(Config(database_url=store.variables["SHEARBOOK_DATABASE_URL"], redis_url="redis://"))
    with pytest.raises(OperationalError):
        asyncio.run(courier._read_chains())
    asyncio.run(courier._read_chains())
    courier._sessions.kw["bind"].dispose()
    monkeypatch.undo()
    assert call(cursors.behind) == [slow]


def test_the_delays_grow_for_three_days_and_then_it_has_failed(call, actor, inbox):
    call(subscriptions.send_test, actor, inbox.id)
    delays = []
    while leases := call(deliveries.claim, 30, 9):
        call(deliveries.settle, leases[0], REFUSED)
        [after] = logged(call, inbox)
        delays.append((after.due_at - datetime.fromisoformat(after.attempts[-1]["at"])).total_seconds())
        let_time_pass(call)
    least = [5, 15, 45, 135, 405, 1215, 3645, 10_935, 32_805, *[43_200] * 5]
    assert (after.state, len(after.attempts)) == ("failed", 15)
    assert all(one <= delay < 1.1 * one + 3 for one, delay in zip(least, delays[:-1], strict=True))
    call(subscriptions.resume, actor, inbox.id)
    assert len(call(deliveries.claim, 30, 9)) == 1


def test_a_webhook_waits_for_its_lease_and_for_retry_after_and_stops_when_its_key_expires(
    store, call, actor, inbox
):
    first, _ = (call(subscriptions.send_test, actor, inbox.id) for _ in range(2))
    [lost] = call(deliveries.claim, 30, 9)
    assert call(deliveries.claim, 30, 9) == []
    let_time_pass(call)
    [again] = call(deliveries.claim, 30, 9)
    assert lost.delivery.id == again.delivery.id == first.id
    call(deliveries.settle, again, Outcome(429, "Later", retry_after=600))
    call(deliveries.settle, lost, Outcome(200))
    assert ([one.state for one in logged(call, inbox)], call(deliveries.claim, 30, 9)) == (
        ["delivered", "pending"],
        [],
    )
    let_time_pass(call)
    store.unguarded("UPDATE api_keys SET expires_at = now()")
    assert (call(deliveries.claim, 30, 9), call(subscriptions.get, actor, inbox.id).state) == ([], "ended")


def test_the_log_is_kept_for_30_days(store, call, actor, inbox):
    old, recent = (call(subscriptions.send_test, actor, inbox.id).id for _ in range(2))
    for one, days in ((old, 31), (recent, 29)):
        store.unguarded(
            "UPDATE webhook_deliveries SET created_at = now() - :age WHERE id = :id",
            id=one,
            age=timedelta(days),
        )
    call(deliveries.forget_old)
    assert [one.id for one in logged(call, inbox)] == [recent]


def test_a_restored_webhook_keeps_its_messages_and_is_silent_until_it_is_resumed(
    servers, store, call, actor, inbox, tmp_path
):
    waiting = call(subscriptions.send_test, actor, inbox.id)
    with (tmp_path / "backup.zip").open("wb") as file:
        write_backup(store.engine, store.signing_dir, None, file)

    def restore(copy):
        restore_backup(copy.engine, copy.signing_dir, None, tmp_path / "backup.zip")

    with Deployment(servers.new_database(), "redis://", prepare=restore) as copy, copy.sessions() as session:
        assert [one.paused_because for one in subscriptions.paused(session)] == ["restored"]
        assert deliveries.claim(session, 30, 9) == []
        subscriptions.resume(session, actor, inbox.id)
        [lease] = deliveries.claim(session, 30, 9)
    assert (lease.delivery.id, lease.secret) == (waiting.id, inbox.secret)


def test_a_worker_without_redis_delivers_what_it_missed_and_replaces_a_killed_courier(
    store, call, actor, project, receiver, inbox, calculate, tmp_path
):
    beam = call(records.create, actor, "beam", content(), project)
    result = calculate(beam)
    revise(call, actor, beam, b_mm=310)
    store.variables |= {
        "SHEARBOOK_REDIS_URL": f"unix://{tmp_path}/absent.sock",
        "SHEARBOOK_WEBHOOK_HOSTS": receiver.host,
    }
    with store.worker() as worker:
        assert inbox.messages(1)[0]["data"]["results"][0]["id"] == result
        eventually(lambda: logged(call, inbox)[0].state == "delivered")
        [courier] = [one for child in worker.popen.children() for one in child.children()]
        courier.kill()
        call(subscriptions.send_test, actor, inbox.id)
        assert inbox.messages(2)[1]["type"] == "webhook.test"
        family = worker.family()
    eventually(lambda: all(map(is_gone, family)))
