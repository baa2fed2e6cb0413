"""The commands that run the service, whole or in parts."""

import os
import socket
import sys
from pathlib import Path
from typing import Annotated

from typer import Option

from shearbook_service.cli.data_folder import DEFAULT_DATA_DIR
from shearbook_service.listener import listen, url_of

Host = Annotated[str, Option(help="The address to listen on.")]
Port = Annotated[int, Option(min=0, max=65535, help="The port to listen on; 0 takes any free one.")]
Processes = Annotated[int, Option(min=1, help="How many chunks are calculated at once.")]


def serve(
    data_dir: Annotated[Path, Option(help="Holds the database and admin.key.")] = DEFAULT_DATA_DIR,
    host: Host = "127.0.0.1",
    port: Port = 8000,
    workers: Processes = 2,
    demo: Annotated[bool, Option("--demo", help="Load the example floor, and print sign-in links.")] = False,
) -> None:
    """Run everything on this machine: Postgres, Redis, the API and the workers."""
    from shearbook_service.serve import supervisor

    supervisor.serve(data_dir, host, port, workers=workers, demo=demo)


def api(
    host: Host = "127.0.0.1",
    port: Port = 8000,
    descriptor: Annotated[int | None, Option("--socket", hidden=True)] = None,
) -> None:
    """Run the API alone, on SHEARBOOK_DATABASE_URL and SHEARBOOK_REDIS_URL."""
    from shearbook_store.start_up import loading_modules

    with loading_modules():
        from shearbook_service.api.server import serve_api
        from shearbook_service.cli.database import plain_errors
        from shearbook_service.web.app import Pages
        from shearbook_store.config import Config
        from shearbook_store.database import schema

    with plain_errors():
        config = Config.from_environment()
        schema.refuse_to_start_on_newer(config.database_url)
        if descriptor is None:
            listener = listen(host, port)
            print(f"The API listens at {url_of(listener)}", flush=True)
        else:
            listener = socket.socket(fileno=descriptor)
        serve_api(config, listener, Pages(config))


def worker(concurrency: Processes = 2) -> None:
    """Run a worker alone, on SHEARBOOK_DATABASE_URL and SHEARBOOK_REDIS_URL."""
    # The service never imports the worker.
    os.execv(sys.executable, [sys.executable, "-P", "-m", "shearbook_worker", str(concurrency)])


def migrate(
    admin_key: Annotated[
        Path | None,
        Option(help="Make the key in this file an admin's; a new one is written if it is missing."),
    ] = None,
) -> None:
    """Create or update the tables in SHEARBOOK_DATABASE_URL."""
    from shearbook_migrations import upgrade
    from shearbook_service.cli.database import open_database, register_key_file

    with open_database() as engine:
        upgrade(engine)
        if admin_key:
            register_key_file(engine, admin_key, "admin", "admin")


def demo(url: str, key_file: Path) -> None:
    """Load the example floor into a running service, and print sign-in links."""
    from shearbook_service.cli.commands.demo import run_demo

    run_demo(url, key_file)
