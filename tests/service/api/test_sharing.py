"""The turns, threads and processes by themselves."""

import asyncio
import os
import threading
from contextvars import Context
from uuid import uuid4

import psutil
import pytest
from litestar.exceptions import TooManyRequestsException

from shearbook_service.api.sharing import child, processes
from shearbook_service.api.sharing.job_watch import JobWatch
from shearbook_service.api.sharing.threads import THREADS_EACH, OwnThreads
from shearbook_service.api.sharing.turns import organisation


def test_an_organisation_that_fills_its_threads_leaves_the_others_theirs():
    threads, release, greedy, other = OwnThreads(), threading.Event(), Context(), Context()
    greedy.run(organisation.set, uuid4())
    other.run(organisation.set, uuid4())
    held = [greedy.run(threads.submit, release.wait) for _ in range(50)]
    try:
        assert other.run(threads.submit, abs, -1).result(60) == threads.submit(abs, -1).result(60) == 1
        assert sum(one.running() for one in held) <= THREADS_EACH
    finally:
        release.set()
    assert all(one.result(60) for one in held)


def test_a_child_is_used_again_until_it_has_grown_or_died():
    async def scenario():
        pool = processes.Processes(1)
        first = await pool.run(os.getpid)
        with pytest.raises(ValueError, match="invalid literal"):
            await pool.run(int, "x")
        assert await pool.run(os.getpid) == first != os.getpid()
        await pool.run(exec, f"b'x' * {child.KEPT_BELOW_MB}_000_000")
        assert await pool.run(os.getpid) != first
        with pytest.raises(RuntimeError, match="code 3"):
            await pool.run(os._exit, 3)
        last = await pool.run(os.getpid)
        await pool.close()
        assert not psutil.pid_exists(last)

    asyncio.run(scenario())


def test_organisations_take_turns_and_too_long_a_queue_is_refused(monkeypatch):
    monkeypatch.setattr(processes, "MOST_WAITING", 2)

    async def scenario():
        pool, order, greedy = processes.Processes(1), [], uuid4()

        async def ask(owner, name):
            organisation.set(owner)
            order.append(await pool.run(str, name))

        asked = [*(ask(greedy, name) for name in "abcd"), ask(uuid4(), "other")]
        ends = await asyncio.gather(*asked, return_exceptions=True)
        await pool.close()
        assert order == ["a", "other", "b", "c"]
        assert isinstance(ends[3], TooManyRequestsException)

    asyncio.run(scenario())


def test_one_query_serves_every_waiter():
    async def scenario():
        asked, ids = [], [uuid4() for _ in range(300)]

        async def ended(job_ids):
            asked.append(len(job_ids))
            return ids[:100] if len(asked) == 1 else ids

        async def wait(job_id):
            with watch.end_of(job_id) as end:
                await end

        watch = JobWatch(ended)
        await asyncio.gather(*map(wait, ids))
        assert asked == [300, 200]

    asyncio.run(scenario())
