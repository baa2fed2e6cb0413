"""Where the caller sees the service, which a proxy may have put under a path and behind TLS."""

import logging
import re
from collections.abc import Sequence
from functools import lru_cache
from typing import Any

from litestar.types import ASGIApp, Message, Receive, Scope, Send
from uvicorn.middleware.proxy_headers import ProxyHeadersMiddleware

PREFIX = "shearbook.prefix"
# Nothing that needs escaping in a page, a header or a cookie, and no way to name another host.
PLAIN_PATH = re.compile(rb"(/[\w~-][\w.~-]*)*/?")

logger = logging.getLogger(__name__)


def prefix(scope: Scope) -> str:
    """What goes before every path that the caller is sent: '' or, say, '/shearbook'."""
    return str(scope.get(PREFIX, ""))


def is_secure(scope: Scope) -> bool:
    return scope.get("scheme") == "https"


def behind_proxies(app: Any, trusted: Sequence[str]) -> ASGIApp:
    """Believes X-Forwarded-Prefix, -Proto and -For from these addresses and networks alone."""
    inner = ProxyHeadersMiddleware(app, list(trusted))

    @lru_cache(maxsize=100)
    def warn_once(message: str) -> None:
        logger.warning("%s", message)

    async def forwarded(scope: Any, receive: Any, send: Any) -> None:
        headers = dict(scope.get("headers", ()))
        path = headers.get(b"x-forwarded-prefix", b"")
        if path or b"x-forwarded-proto" in headers:
            caller = scope["client"] and scope["client"][0]
            if caller not in inner.trusted_hosts:
                warn_once(f"Forwarded headers are ignored: {caller} is not in SHEARBOOK_TRUSTED_PROXIES.")
            elif PLAIN_PATH.fullmatch(path):
                scope[PREFIX] = path.decode().rstrip("/")
            else:
                warn_once("X-Forwarded-Prefix is ignored: it must be a plain path, such as /shearbook.")
        await inner(scope, receive, send)

    return forwarded


def prefix_locations(app: ASGIApp) -> ASGIApp:
    """So a route writes Location from /v1 on, and an answer kept for a retry suits any way in."""

    async def prefixing(scope: Scope, receive: Receive, send: Send) -> None:
        async def prefixed(message: Message) -> None:
            if message["type"] == "http.response.start":
                message["headers"] = [
                    (name, prefix(scope).encode() + value if name == b"location" else value)
                    for name, value in message["headers"]
                ]
            await send(message)

        await app(scope, receive, prefixed if prefix(scope) else send)

    return prefixing
