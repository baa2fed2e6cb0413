"""Shearbook's commands as real processes."""

import os
import re
import socket
import subprocess
import sys
import tempfile
from pathlib import Path

import psutil

from shearbook_service.waiting import wait_until

BIN = Path(sys.executable).parent
PATIENCE = 60
DATA_HOME = tempfile.TemporaryDirectory()


def environment(**variables):
    """Without the caller's own deployment, which no test may touch."""
    inherited = {name: value for name, value in os.environ.items() if not name.startswith("SHEARBOOK_")}
    return {
        **inherited,
        "PATH": f"{BIN}{os.pathsep}{os.environ['PATH']}",
        "no_proxy": "*",
        "XDG_DATA_HOME": DATA_HOME.name,
        **variables,
    }


def run(*arguments, stdin=None, **variables):
    command = [BIN / "shearbook", *map(str, arguments)]
    return subprocess.run(
        command, input=stdin, env=environment(**variables), capture_output=True, text=True, timeout=PATIENCE
    )


def eventually(condition):
    answer = wait_until(condition, PATIENCE)
    assert answer, f"still false after {PATIENCE} s"
    return answer


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def is_gone(process):
    try:
        return not process.is_running() or process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


class Process:
    def __init__(self, *command, variables=None, **options):
        self._log = tempfile.NamedTemporaryFile()  # noqa: SIM115
        self.popen = psutil.Popen(
            [str(word) for word in command],
            env=environment(**variables or {}),
            stdout=self._log,
            stderr=subprocess.STDOUT,
            **options,
        )

    @property
    def output(self):
        return Path(self._log.name).read_text()

    def wait_for(self, pattern):
        wait_until(lambda: re.search(pattern, self.output) or self.popen.poll() is not None, PATIENCE)
        found = re.search(pattern, self.output)
        assert found, self.output
        return found

    def family(self):
        return self.popen.children(recursive=True)

    def stop(self):
        if self.popen.poll() is None:
            self.popen.terminate()
            try:
                self.popen.wait(PATIENCE)
            finally:
                if self.popen.poll() is None:
                    self.popen.kill()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.stop()
        print(self.output)
        self._log.close()
