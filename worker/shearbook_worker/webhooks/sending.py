"""One attempt at one delivery, signed as the Standard Webhooks specification says."""

import asyncio
import base64
import hmac
import ssl
import time
from collections.abc import Collection
from functools import cache

import httpx

import shearbook
from shearbook.errors import InputError, printable
from shearbook_store.webhooks import targets
from shearbook_store.webhooks.deliveries import Lease, Outcome

PATIENCE_SECONDS = 15


def signed_headers(secret: str, message_id: str, timestamp: int, body: bytes) -> dict[str, str]:
    key = base64.b64decode(secret.removeprefix("whsec_"))
    signature = hmac.digest(key, f"{message_id}.{timestamp}.".encode() + body, "sha256")
    return {
        "webhook-id": message_id,
        "webhook-timestamp": str(timestamp),
        "webhook-signature": f"v1,{base64.b64encode(signature).decode()}",
    }


async def send(lease: Lease, hosts: Collection[str], seconds: float = PATIENCE_SECONDS) -> Outcome:
    try:
        request = _request(lease, targets.allowed(lease.url, hosts))
    except InputError as error:
        return Outcome(error=f"The URL {error.message}.")
    try:
        # A bare transport has no redirects, cookies or proxies. The limit is on the whole exchange, which a
        # receiver cannot stretch by dripping bytes, and the answer's body is never read.
        async with asyncio.timeout(seconds), httpx.AsyncHTTPTransport(verify=_trust()) as transport:
            answer = await transport.handle_async_request(request)
    except TimeoutError:
        return Outcome(error=f"There was no answer within {seconds:g} s.")
    except httpx.ConnectError as error:
        return Outcome(error=f"No connection was made: {printable(str(error), 200)}")
    except (httpx.TransportError, OSError):
        # Without the cause, which may quote what the receiver sent.
        return Outcome(error="The connection broke, or the answer was not HTTP.")
    return _outcome(answer)


def _request(lease: Lease, target: targets.Target) -> httpx.Request:
    body = lease.delivery.body.encode()
    headers = {
        "Content-Type": "application/json",
        "User-Agent": f"Shearbook/{shearbook.__version__}",
        **signed_headers(lease.secret, lease.delivery.id, int(time.time()), body),
    }
    url = httpx.URL(scheme=target.scheme, host=target.host, port=target.port, raw_path=target.path.encode())
    return httpx.Request("POST", url, headers=headers, content=body)


def _outcome(answer: httpx.Response) -> Outcome:
    status, wait = answer.status_code, answer.headers.get("Retry-After", "")
    if answer.is_success:
        return Outcome(status)
    error = f"The receiver answered {status}." + " Redirects are not followed." * answer.is_redirect
    return Outcome(status, error, int(wait[:9]) if wait.isascii() and wait.isdigit() else 0)


@cache
def _trust() -> ssl.SSLContext:
    """The system's authorities, or those of SSL_CERT_FILE: a firm's receivers often have its own."""
    return ssl.create_default_context()
