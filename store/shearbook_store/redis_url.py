"""The one reading of SHEARBOOK_REDIS_URL. No refusal quotes it, since any part may be a password."""

from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any
from urllib.parse import parse_qsl, unquote, urlsplit

FORM = (
    "must look like redis://:password@host:6379/0, rediss://... or unix:///path?db=0, "
    "with %2F, %3F and %23 for a /, ? and # in the password"
)
DEFAULTS = {"db": 0, "socket_timeout": 3, "socket_connect_timeout": 2, "health_check_interval": 25}
SWITCHES = dict.fromkeys(("true", "yes", "1"), True) | dict.fromkeys(("false", "no", "0"), False)
# Celery's users write CERT_REQUIRED, and redis-py's write required.
CHECKS = {f"{start}{name}": name for name in ("required", "optional", "none") for start in ("", "cert_")}


@dataclass(frozen=True)
class RedisServer:
    scheme: str
    parameters: dict[str, Any] = field(repr=False)  # of redis-py's connection class for that scheme


def _seconds(text: str) -> float | None:
    return float(text) if text.replace(".", "", 1).isdecimal() and float(text) else None


# What each must be, and its reader, which gives None for anything else.
Reading = tuple[str, Callable[[str], Any]]
TEXT: Reading = "text", str
WHOLE: Reading = "a whole number", lambda text: int(text) if text.isdecimal() else None
SECONDS: Reading = "a positive number of seconds", _seconds
SWITCH: Reading = "true or false", lambda text: SWITCHES.get(text.lower())
PATH: Reading = "a path that exists", lambda text: text if Path(text).exists() else None

COMMON = {
    "db": WHOLE,
    "health_check_interval": WHOLE,
    "retry_on_timeout": SWITCH,
    **dict.fromkeys(("socket_timeout", "socket_connect_timeout"), SECONDS),
    **dict.fromkeys(("username", "password", "client_name"), TEXT),
}
TLS = {
    "ssl_cert_reqs": ("required, optional or none", lambda text: CHECKS.get(text.lower())),
    "ssl_check_hostname": SWITCH,
    **dict.fromkeys(("ssl_ca_certs", "ssl_ca_path", "ssl_certfile", "ssl_keyfile"), PATH),
    **dict.fromkeys(("ssl_ca_data", "ssl_ciphers", "ssl_password"), TEXT),
}
OPTIONS: dict[str, dict[str, Reading]] = {
    "unix": COMMON,
    "redis": {**COMMON, "socket_keepalive": SWITCH},
    "rediss": {**COMMON, "socket_keepalive": SWITCH, **TLS},
}


def redis_server(url: str) -> RedisServer:
    """A wrong URL raises ValueError."""
    scheme = url.partition("://")[0]
    try:
        parts = urlsplit(url)
        port = parts.port
        given = parse_qsl(parts.query, strict_parsing=True)
    except ValueError:
        raise ValueError(FORM) from None
    if scheme not in OPTIONS or scheme == url or parts.fragment or (scheme == "unix" and not parts.path):
        raise ValueError(FORM)
    given += [(name, unquote(text)) for name in ("username", "password") if (text := getattr(parts, name))]
    if scheme == "unix":
        address: dict[str, Any] = {"path": unquote(parts.path)}
    else:
        address = {"host": unquote(parts.hostname or "localhost"), "port": port or 6379}
        if number := parts.path.strip("/"):
            if not number.isdecimal():
                raise ValueError(FORM)
            given.append(("db", number))
    return RedisServer(scheme, {**DEFAULTS, **_options(given, OPTIONS[scheme]), **address})


def _options(given: list[tuple[str, str]], known: dict[str, Reading]) -> dict[str, Any]:
    options: dict[str, Any] = {}
    for name, text in given:
        if name not in known:
            raise ValueError(f"has an unknown parameter. With its scheme it may have {', '.join(known)}")
        wanted, read = known[name]
        if (value := read(text)) is None:
            raise ValueError(f"must give {name} as {wanted}")
        if options.setdefault(name, value) != value:
            raise ValueError(f"gives two values of {name}")
    return options
