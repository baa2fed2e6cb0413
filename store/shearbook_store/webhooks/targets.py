"""Which addresses a webhook may call."""

import re
from collections.abc import Collection
from dataclasses import dataclass

from shearbook import InputError
from shearbook_store.config import HOST_AND_PORT

# Far narrower than a URL may be, so that no user name, escape or look-alike can disguise the host.
URL = re.compile(
    rf"(?P<scheme>https?)://{HOST_AND_PORT}(?P<path>[/?][\w.~%!$&'()*+,;=:@/?-]*)?", re.ASCII | re.IGNORECASE
)
PORTS = {"http": 80, "https": 443}


@dataclass(frozen=True)
class Target:
    """The sender connects to these parts, and never reads the URL for itself."""

    scheme: str
    host: str
    port: int
    path: str  # with its query

    @property
    def authority(self) -> str:
        return f"{self.host}:{self.port}"


def allowed(url: str, hosts: Collection[str]) -> Target:
    """A host that is listed without a port allows only HTTPS, on its usual one."""
    if not (found := URL.fullmatch(url)):
        message = "must look like https://host/path, in ASCII, with no user name, password, space or fragment"
        raise InputError(message, code="invalid_value", field="url")
    scheme, path = found["scheme"].lower(), found["path"] or ""
    port = int(found["port"] or PORTS[scheme])
    target = Target(scheme, found["host"].lower(), port, path if path.startswith("/") else f"/{path}")
    if target.authority in hosts or (target.host in hosts and (scheme, port) == ("https", 443)):
        return target
    why = "does not list" if hosts else "is not set, so webhooks are off. The operator must list"
    message = f"cannot be called: SHEARBOOK_WEBHOOK_HOSTS {why} {target.authority}"
    raise InputError(message, code="host_not_allowed", field="url")
