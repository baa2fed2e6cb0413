"""Starts the servers, the API and the worker in order, keeps them running, and stops them in reverse."""

import json
import os
import signal
import sys
import time
import urllib.error
import urllib.request
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import NoReturn

from shearbook_service.errors import CommandError
from shearbook_service.listener import listen, url_of
from shearbook_service.serve.children import Child
from shearbook_service.serve.folders import Folders, claim_folders
from shearbook_service.serve.postgres import database_url, embedded_postgres
from shearbook_service.serve.redis import embedded_redis, redis_url

STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)


def serve(data_dir: Path, host: str, port: int, *, workers: int, demo: bool) -> None:
    for number in STOP_SIGNALS:
        # Under nohup, a hang-up stays ignored.
        if number != signal.SIGHUP or signal.getsignal(number) != signal.SIG_IGN:
            signal.signal(number, _interrupt)
    with suppress(KeyboardInterrupt), ExitStack() as running:
        folders = running.enter_context(claim_folders(data_dir))
        listener = running.enter_context(listen(host, port))
        children, environment = _start_servers(running, folders)

        def command(name: str, *arguments: str | Path, inherited: tuple[int, ...] = ()) -> Child:
            # -P keeps the files of the current folder from being imported.
            line = [sys.executable, "-P", "-m", "shearbook_service", *arguments]
            return Child(name, line, (folders.children_lock, *inherited), environment)

        key_file, heartbeat, url = folders.data / "admin.key", folders.run / "heartbeat", url_of(listener)
        environment["SHEARBOOK_HEARTBEAT_FILE"] = str(heartbeat)
        environment["SHEARBOOK_SIGNING_DIR"] = environment.get("SHEARBOOK_SIGNING_DIR") or str(
            folders.data / "signing"
        )
        if demo and not environment.get("SHEARBOOK_LOG_LEVEL"):
            environment["SHEARBOOK_LOG_LEVEL"] = "warning"  # a line for each request would bury the links
        command("The migration", "migrate", "--admin-key", key_file).run()
        worker = command("The worker", "worker", f"--concurrency={workers}")
        api = command("The API", "api", f"--socket={listener.fileno()}", inherited=(listener.fileno(),))
        for child in (worker, api):
            child.start()
            running.callback(child.stop)
        api.wait_until_ready(lambda: _is_ready(url))
        worker.wait_until_ready(heartbeat.exists)
        if demo:
            _show_demo(command("The demo", "demo", url, key_file))
        print(
            f"Shearbook is ready at {url}\nWeb pages: {url}/app\n"
            f"API page: {url}/docs\nAdmin key: {key_file}\nCtrl-C stops it.",
            flush=True,
        )
        _keep_running([*children, worker, api])


def _start_servers(running: ExitStack, folders: Folders) -> tuple[list[Child], dict[str, str]]:
    """The embedded servers that no URL replaces, and the environment that leads to them all."""
    children, environment = [], dict(os.environ)
    for variable, embedded, url in (
        ("SHEARBOOK_DATABASE_URL", embedded_postgres, database_url),
        ("SHEARBOOK_REDIS_URL", embedded_redis, redis_url),
    ):
        if not environment.get(variable):
            children.append(running.enter_context(embedded(folders)))
            environment[variable] = url(folders.run)
    return children, environment


def _show_demo(demo: Child) -> None:
    try:
        demo.run()
    except CommandError as error:
        print(error, file=sys.stderr)


def _keep_running(children: list[Child]) -> NoReturn:
    while True:
        time.sleep(0.2)
        for child in children:
            child.restart_if_dead()


def _is_ready(url: str) -> bool:
    without_proxy = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    try:
        with without_proxy.open(f"{url}/health/ready", timeout=1):
            return True
    except urllib.error.HTTPError as error:
        raise CommandError(f"The API is not ready: {json.load(error)['detail']}") from None
    except OSError:
        return False


def _interrupt(*_: object) -> NoReturn:
    # A second signal must not cut the orderly stop short.
    for number in STOP_SIGNALS:
        signal.signal(number, signal.SIG_IGN)
    raise KeyboardInterrupt
