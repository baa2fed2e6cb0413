"""Idempotency-Key: a retry gets the first answer, and creates nothing."""

import asyncio
import hashlib
import hmac
import json
import os
import re
import time
from contextlib import suppress
from dataclasses import replace
from tempfile import SpooledTemporaryFile
from typing import IO, Any
from uuid import uuid4

from cryptography.hazmat.primitives.ciphers.aead import AESGCM
from litestar import Request, Response
from litestar.types import ASGIApp, Message, Receive, Scope, Send
from sqlalchemy.exc import OperationalError

from shearbook import InputError
from shearbook_service.api.backend import Backend
from shearbook_service.api.conventions.problems import AnyRequest, problem
from shearbook_service.api.files.uploads import SMALL_BYTES
from shearbook_store.access import idempotency
from shearbook_store.access.idempotency import Claim

HEADER = "Idempotency-Key"
PATTERN = r"^[!-~]([ -~]{0,253}[!-~])?$"
PATIENCE_SECONDS, PAUSE_SECONDS, PIECE_BYTES = 30, 0.1, 1_000_000
# In a route's `opt`. It is safe to repeat, and its answer must not be kept.
STORES_NOTHING = "stores_nothing"
REPEATED_HEADERS = (b"content-type", b"location", b"etag", b"cache-control")


def idempotent(app: ASGIApp) -> ASGIApp:
    async def once(scope: Scope, receive: Receive, send: Send) -> None:
        request: AnyRequest = Request(scope, receive)
        if request.method not in ("POST", "PUT", "DELETE") or (name := request.headers.get(HEADER)) is None:
            return await app(scope, receive, send)
        if not re.fullmatch(PATTERN, name):
            raise InputError("must be 1 to 255 ASCII characters", code="invalid_value", field=HEADER)
        if request.route_handler.opt.get(STORES_NOTHING):
            return await app(scope, receive, send)
        backend, claim = request.app.state.backend, Claim(request.user.key_id, name, uuid4())
        with SpooledTemporaryFile(SMALL_BYTES) as body:
            async for piece in request.stream():
                body.write(piece)
            digest = await asyncio.to_thread(_fingerprint, request, body)
            if answer := await _earlier_answer(backend, request, claim, digest):
                return await answer.to_asgi_response(None, request)(scope, receive, send)
            scope["user"] = replace(request.user, claim=claim)
            return await _attempt(app, backend, request, claim, body, send)

    return once


def _fingerprint(request: AnyRequest, body: IO[bytes]) -> str:
    """Without a form's boundary, which a client draws afresh for each try."""
    target = (
        request.method,
        request.url.path,
        sorted(request.query_params.multi_items()),
        request.headers.get("If-Match"),
    )
    digest, boundary = (
        hashlib.sha256(json.dumps(target).encode()),
        request.content_type[1].get("boundary", "").encode(),
    )
    body.seek(0)
    while line := body.readline(PIECE_BYTES) if boundary else body.read(PIECE_BYTES):
        digest.update(line.replace(boundary, b"") if boundary else line)
    body.seek(0)
    return digest.hexdigest()


def _cipher(request: AnyRequest) -> AESGCM:
    """An answer may hold a new key, so only the caller's own key, which is not stored, opens it."""
    secret = request.headers["Authorization"].partition(" ")[2].strip()
    return AESGCM(hmac.digest(secret.encode(), b"stored answers", "sha256"))


async def _earlier_answer(
    backend: Backend, request: AnyRequest, claim: Claim, digest: str
) -> Response[Any] | None:
    deadline = time.monotonic() + PATIENCE_SECONDS
    while earlier := await backend.run(idempotency.take, claim, digest):
        if earlier.sha256 != digest:
            raise InputError(
                "was used before, for another request", code="idempotency_key_reused", field=HEADER
            )
        if earlier.answer:
            head, _, body = (
                _cipher(request).decrypt(earlier.answer[:12], earlier.answer[12:], None).partition(b"\n")
            )
            status, headers = json.loads(head)
            media_type = headers.pop("content-type")
            return Response(
                body,
                status_code=status,
                media_type=media_type,
                headers={**headers, "Idempotent-Replayed": "true"},
            )
        if earlier.subject_id and earlier.is_silent:
            detail = f"The request was carried out, but its answer was lost. It wrote {earlier.subject_id}."
            return problem(
                409,
                "answer_lost",
                detail,
                headers={"Location": f"/v1/records/{earlier.subject_id}/revisions"},
            )
        if time.monotonic() > deadline:
            return problem(
                409,
                "in_progress",
                "The first request with this key is still running.",
                headers={"Retry-After": "2"},
            )
        await asyncio.sleep(PAUSE_SECONDS)
    return None


async def _attempt(
    app: ASGIApp, backend: Backend, request: AnyRequest, claim: Claim, body: IO[bytes], send: Send
) -> None:
    messages: list[Any] = []

    async def again() -> Any:
        piece = body.read(PIECE_BYTES)
        return {"type": "http.request", "body": piece, "more_body": bool(piece)}

    async def hold(message: Message) -> None:
        messages.append(message)

    alive, answer = asyncio.create_task(_keep_alive(backend, claim)), None
    try:
        await app(request.scope, again, hold)
        start, *parts = messages
        if start["status"] < 300:
            headers = {
                name.decode(): value.decode() for name, value in start["headers"] if name in REPEATED_HEADERS
            }
            plain = (
                json.dumps([start["status"], headers]).encode()
                + b"\n"
                + b"".join(part["body"] for part in parts)
            )
            answer = (nonce := os.urandom(12)) + _cipher(request).encrypt(nonce, plain, None)
    finally:
        alive.cancel()
        with suppress(OperationalError):
            await backend.run(idempotency.finish, claim, answer)
    for message in messages:
        await send(message)


async def _keep_alive(backend: Backend, claim: Claim) -> None:
    while True:
        await asyncio.sleep(idempotency.SILENCE.total_seconds() / 3)
        with suppress(OperationalError):
            await asyncio.shield(backend.run(idempotency.keep_alive, claim))
