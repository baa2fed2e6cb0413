"""The one reading of SHEARBOOK_DATABASE_URL. No refusal quotes it, since any part may be a password."""

import re
from difflib import get_close_matches
from typing import Any
from urllib.parse import unquote

from psycopg.pq import Conninfo
from sqlalchemy import URL, make_url
from sqlalchemy.dialects.postgresql.psycopg import dialect
from sqlalchemy.exc import ArgumentError

FORM = "must look like postgresql://user:password@host:5432/name, with %40 for an @ in the password"
# As SQLAlchemy divides a URL, which is how release 0.1.0 read it.
PARTS = re.compile(
    r"postgres(?:ql)?(?:\+psycopg)?://(?P<user>[^:/]*(?::[^@]*)?@)?(?P<hosts>[^/?]*)(?P<rest>.*)", re.DOTALL
)
HOST = re.compile(r"(?:\[([^\]@]+)\]|([^:@\s\[\]]*))(?::([0-9]*))?")
# What follows the first @ when that one was the password's own.
REST_OF_A_PASSWORD = re.compile(r"^[^?]*@[^?]*[/:]|[?&][^=&]*@")
# After host:port, an @ among the parameters is taken for the end of a password, and the rest for a host.
QUERY_BEFORE_AN_AT = re.compile(r"[?&](?:user|password|sslpassword)=")
CHOICES = {
    "sslmode": ("disable", "allow", "prefer", "require", "verify-ca", "verify-full"),
    "gssencmode": ("disable", "prefer", "require"),
    "channel_binding": ("disable", "prefer", "require"),
    "target_session_attrs": ("any", "read-write", "read-only", "primary", "standby", "prefer-standby"),
}
DEFAULTS = {"connect_timeout": "5", "tcp_user_timeout": "20000"}


def database_parameters(url: str) -> dict[str, Any]:
    """The arguments of `psycopg.connect`. A wrong URL raises ValueError."""
    parts = PARTS.fullmatch(url)
    if not parts or REST_OF_A_PASSWORD.search(parts["rest"]):
        raise ValueError(FORM)
    if QUERY_BEFORE_AN_AT.search((parts["user"] or "") + parts["hosts"]):
        raise ValueError("must have %40 for each @ in its parameters")
    hosts = _hosts(parts["hosts"])
    try:
        # SQLAlchemy reads no list of hosts with their ports, so it is given the rest.
        rest: URL = make_url(f"postgresql://{parts['user'] or ''}host{parts['rest']}")._replace(host=None)
        _, given = dialect().create_connect_args(rest.difference_update_query(["port"]))  # type: ignore[no-untyped-call]
    except (ArgumentError, ValueError):
        raise ValueError(FORM) from None
    # It would also refuse one port for several hosts.
    port = {"port": rest.query["port"]} if "port" in rest.query else {}
    parameters = {**DEFAULTS, **hosts, **given, **port, "client_encoding": "utf8"}
    _check(parameters)
    if "," in parameters.get("host", ""):
        # Or the first that answers would be used, though it were a standby.
        parameters.setdefault("target_session_attrs", "primary")
    return parameters


def _hosts(listed: str) -> dict[str, str]:
    names, ports = [], []
    for one in listed.split(","):
        if not (found := HOST.fullmatch(one)):
            raise ValueError(FORM)
        names.append(unquote(found[1] or found[2]))
        ports.append(found[3] or "")
    # A port after the last host alone is that of them all.
    port = ",".join(ports) if any(ports[:-1]) else ports[-1]
    return {name: value for name, value in {"host": ",".join(names), "port": port}.items() if value}


def _check(parameters: dict[str, Any]) -> None:
    known = [option.keyword.decode() for option in Conninfo.get_defaults()]
    for name, value in parameters.items():
        if name not in known:
            nearest = "".join(f". The nearest is {one}" for one in get_close_matches(name, known, 1))
            raise ValueError(f"has a parameter that Postgres does not know{nearest}")
        if not isinstance(value, str) or "\0" in value:
            raise ValueError(f"must give {name} once, and with no NUL")
        if name in CHOICES and value not in CHOICES[name]:
            raise ValueError(f"must give {name} as one of {', '.join(CHOICES[name])}")
        # psycopg, which keeps this time itself, also takes a fraction, and a negative one for none.
        whole = re.sub(r"^-|\.[0-9]+$", "", value) if name == "connect_timeout" else value
        if name in DEFAULTS and not whole.isdecimal():
            raise ValueError(f"must give {name} as a whole number")
    ports, hosts = (parameters.get(name, "").split(",") for name in ("port", "host"))
    if not all(port.isdecimal() and 0 < int(port) < 2**16 for port in ports if port):
        raise ValueError("must have a port from 1 to 65535")
    if len(ports) not in (1, len(hosts)):
        raise ValueError("must have one port, or one for each host")
