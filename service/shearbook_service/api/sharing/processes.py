"""Child processes for heavy work. They leave the API its interpreter, and give their memory back."""

import asyncio
import os
import pickle
import signal
import sys
from asyncio.subprocess import PIPE, Process
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any, ParamSpec, TypeVar

from litestar.exceptions import TooManyRequestsException

from shearbook_service.api.sharing import child
from shearbook_service.api.sharing.turns import Turns, organisation

MOST_WAITING = 200  # of one organisation
IDLE_SECONDS, LONGEST_SECONDS = 60, 3600
P = ParamSpec("P")
T = TypeVar("T")


class Processes:
    """An organisation has one at a time. Its next request then queues behind the other organisations'."""

    def __init__(self, most: int) -> None:
        self._own, self._any = Turns(1), asyncio.Semaphore(most)
        self._idle: dict[Process, asyncio.TimerHandle] = {}

    async def run(self, work: Callable[P, T], /, *args: P.args, **kwargs: P.kwargs) -> T:
        """The function is found by its name there. Its arguments, its value and its errors are pickled."""
        owner = organisation.get()
        if self._own.present[owner] > MOST_WAITING:
            raise TooManyRequestsException(
                f"The organisation has {MOST_WAITING} heavy requests waiting. Send fewer at once.",
                headers={"Retry-After": "10"},
            )
        async with self._own.of(owner), self._any:
            process = await self._take()
            try:
                async with asyncio.timeout(LONGEST_SECONDS):
                    value: T
                    value, error, has_grown = await _call(process, partial(work, *args, **kwargs))
            except BaseException:
                self._end(process)
                raise
            if has_grown:
                self._end(process)
            else:
                self._idle[process] = asyncio.get_running_loop().call_later(IDLE_SECONDS, self._end, process)
        if error:
            raise error
        return value

    async def close(self) -> None:
        for process in list(self._idle):
            self._end(process)
            await process.wait()

    async def _take(self) -> Process:
        while self._idle:
            process, timer = self._idle.popitem()
            timer.cancel()
            if process.returncode is None:
                return process
        command = sys.executable, "-P", child.__file__, str(os.getpid())
        return await asyncio.create_subprocess_exec(*command, stdin=PIPE, stdout=PIPE, start_new_session=True)

    def _end(self, process: Process) -> None:
        if timer := self._idle.pop(process, None):
            timer.cancel()
        if process.returncode is None:
            # With its own children, such as one that typesets.
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)


async def _call(process: Process, work: Callable[[], object]) -> Any:
    assert process.stdin
    assert process.stdout
    call = pickle.dumps(work)
    try:
        process.stdin.writelines((child.SIZE.pack(len(call)), call))
        await process.stdin.drain()
        [size] = child.SIZE.unpack(await process.stdout.readexactly(child.SIZE.size))
        return pickle.loads(await process.stdout.readexactly(size))
    except (asyncio.IncompleteReadError, ConnectionError):
        raise RuntimeError(f"A process for heavy work ended with code {await process.wait()}.") from None
