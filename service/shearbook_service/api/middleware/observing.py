"""Each request's id, its log line and its metrics."""

import logging
import re
import time
from uuid import uuid4

from litestar.enums import ScopeType
from litestar.types import ASGIApp, Message, Receive, Scope, Send
from prometheus_client import CollectorRegistry, Counter, Histogram
from structlog.contextvars import bound_contextvars

REQUEST_ID = b"x-request-id"
# A caller's own id is kept, unless it could be a key.
OWN_ID = re.compile(rb"(?!.*sbk_)[\w.:-]{1,100}")
METHODS = ("GET", "HEAD", "POST", "PUT", "DELETE")
UNLOGGED = ("/health/live", "/health/ready", "/metrics")

REGISTRY = CollectorRegistry()
REQUESTS = Counter(
    "shearbook_requests", "Requests answered.", ["method", "route", "status"], registry=REGISTRY
)
SECONDS = Histogram("shearbook_request_seconds", "Time to answer.", ["method", "route"], registry=REGISTRY)

logger = logging.getLogger(__name__)


def observed(app: ASGIApp) -> ASGIApp:
    """Around the whole app, so that a request for no route is seen too. No path, query or body is logged."""

    async def observing(scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != ScopeType.HTTP:
            return await app(scope, receive, send)
        given = dict(scope["headers"]).get(REQUEST_ID, b"")
        request_id, status, started = (
            given if OWN_ID.fullmatch(given) else uuid4().hex.encode(),
            500,
            time.perf_counter(),
        )

        async def with_id(message: Message) -> None:
            nonlocal status
            if message["type"] == "http.response.start":
                status = message["status"]
                message["headers"] = [
                    *message["headers"],
                    (REQUEST_ID, request_id),
                    (b"x-content-type-options", b"nosniff"),
                ]
            await send(message)

        with bound_contextvars(request_id=request_id.decode()):
            try:
                return await app(scope, receive, with_id)
            finally:
                _record(scope, status, time.perf_counter() - started)

    return observing


def _record(scope: Scope, status: int, seconds: float) -> None:
    method, route = scope.get("method"), scope.get("path_template") or "none"
    method = method if method in METHODS else "other"
    REQUESTS.labels(method, route, status).inc()
    SECONDS.labels(method, route).observe(seconds)
    if route not in UNLOGGED:
        actor = scope.get("user")
        facts = {"method": method, "route": route, "status": status, "ms": round(1000 * seconds, 1)}
        logger.info("request", extra=facts | {"key_id": str(actor.key_id) if actor else None})
