"""Serves the app with uvicorn."""

import logging
import socket
import sys
from types import FrameType

import uvicorn
from litestar.plugins import InitPlugin

from shearbook_service.api.app import create_app
from shearbook_service.api.backend import Backend
from shearbook_service.api.conventions.addresses import behind_proxies
from shearbook_service.api.middleware.observing import observed
from shearbook_store.config import Config
from shearbook_store.errors import KeyringError
from shearbook_store.logs import log_as_json

GRACE_SECONDS = 8
SWITCH_SECONDS = 0.0005


def serve_api(config: Config, listener: socket.socket, pages: InitPlugin) -> None:
    backend = Backend(config)
    # The event loop waits this long for a busy thread, after each of a request's many reads and writes.
    sys.setswitchinterval(SWITCH_SECONDS)

    class Server(uvicorn.Server):
        def handle_exit(self, sig: int, frame: FrameType | None) -> None:
            # Lets the requests that wait for a job answer now, instead of being cut off.
            backend.stopping = True
            super().handle_exit(sig, frame)

    log_as_json(config.log_level)
    try:
        backend.keyring.current_key_id()
    except KeyringError as error:
        logging.warning("%s Nothing can be approved, verified or exported.", error)
    options = uvicorn.Config(
        behind_proxies(observed(create_app(backend, pages)), config.trusted_proxies),
        proxy_headers=False,
        log_config=None,
        access_log=False,
        ws="none",
        timeout_graceful_shutdown=GRACE_SECONDS,
    )
    Server(options).run([listener])
