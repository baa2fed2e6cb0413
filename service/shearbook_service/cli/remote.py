"""A running service, as the command line talks to it: patiently, and with its refusals as sentences."""

import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import httpx

from shearbook.errors import printable
from shearbook_service.cli.flags import as_flags
from shearbook_service.errors import CommandError, Exit

T = TypeVar("T")
PASSING = (429, 502, 503, 504)
PAUSE_SECONDS = 1
FROM_A_PROXY = {
    413: "A proxy in front of Shearbook refused the upload as too large (413). "
    "Have its limit raised: in nginx, that is client_max_body_size.",
    502: "A proxy in front of Shearbook cannot reach it (502).",
    504: "A proxy in front of Shearbook gave up waiting for it (504).",
}


class OutageError(Exception):
    pass


class RefusalError(CommandError):
    def __init__(self, response: httpx.Response) -> None:
        try:
            self.code, detail = response.json()["code"], response.json()["detail"]
        except (ValueError, KeyError, TypeError):
            unknown = f"The server answered {response.status_code}, and may not be Shearbook."
            self.code, detail = "", FROM_A_PROXY.get(response.status_code, unknown)
        super().__init__(
            printable(as_flags(detail), 2000),
            Exit.BAD_INPUT if response.is_client_error else Exit.UNAVAILABLE,
        )
        self.location = response.headers.get("Location", "")


class Remote:
    def __init__(self, url: str, key: str, patience: float, *, direct: bool = False) -> None:
        try:
            headers = {"Authorization": f"Bearer {key}"}
            # A proxy from the environment must not see the key of a service on this machine.
            is_local = direct or httpx.URL(url).host in ("127.0.0.1", "localhost", "::1")
            self._client = httpx.Client(
                base_url=f"{url.rstrip('/').removesuffix('/v1')}/v1",
                headers=headers,
                timeout=httpx.Timeout(900, connect=10),
                trust_env=not is_local,
                verify=httpx.create_ssl_context(),
            )
        except (httpx.InvalidURL, UnicodeError):
            raise CommandError("The URL or the key is malformed.") from None
        self._patience = patience

    def json(self, method: str, path: str, **options: Any) -> Any:
        def ask() -> Any:
            response = _checked(self._client.request(method, path, **options))
            try:
                return response.json()
            except ValueError:
                raise RefusalError(response) from None

        return self._patiently(ask)

    def download(self, path: str, file: Path, **params: Any) -> None:
        def fetch() -> None:
            with self._client.stream("GET", path, params=params) as response, file.open("wb") as written:
                written.writelines(_checked(response).iter_bytes())

        self._patiently(fetch)

    def _patiently(self, attempt: Callable[[], T]) -> T:
        deadline = None
        while True:
            try:
                return attempt()
            except (httpx.UnsupportedProtocol, httpx.LocalProtocolError):
                raise CommandError(
                    "The URL must start with http:// or https://, and the key be one line."
                ) from None
            except (httpx.TransportError, OutageError) as error:
                said = f"The service at {self._client.base_url.netloc.decode()} cannot be used ({error})."
                if "CERTIFICATE_VERIFY_FAILED" in str(error):
                    hint = "If your firm signs its own certificates, set SSL_CERT_FILE to its authority's."
                    raise CommandError(f"{said} {hint}", Exit.UNAVAILABLE) from None
                if deadline is None:
                    deadline = time.monotonic() + self._patience
                    print(f"{said} Trying again for {self._patience:g} s.", file=sys.stderr)
                if time.monotonic() >= deadline:
                    raise CommandError(said, Exit.UNAVAILABLE) from None
                time.sleep(PAUSE_SECONDS)


def _checked(response: httpx.Response) -> httpx.Response:
    if response.is_success:
        return response
    response.read()
    refusal = RefusalError(response)
    if response.status_code in PASSING or refusal.code == "in_progress":
        raise OutageError(refusal)
    raise refusal
