"""The pages' addresses, as the browser sees them."""

import re
from typing import Any
from urllib.parse import quote, urlencode

from litestar.types import Scope

from shearbook_service.api.conventions.addresses import prefix

ROOT = "/app"
# Below ROOT. With no dot and no escape in its path, it cannot climb out.
OWN = re.compile(r"(/[\w-]+)*/?(\?[!-~]*)?", re.ASCII)


def address(scope: Scope, /, *parts: object, **query: Any) -> str:
    """The first part is a path below /app, and each other is one segment. An empty value is left out."""
    first, *rest = parts or [""]
    path = "/".join([str(first).rstrip("/"), *(quote(str(part), safe="") for part in rest)])
    kept = urlencode({name: value for name, value in query.items() if value not in (None, "")}, doseq=True)
    return f"{prefix(scope)}{ROOT}{path}{'?' if kept else ''}{kept}"


def asked(scope: Scope) -> str:
    """This request's path below /app, with its query."""
    query = scope["query_string"].decode("latin-1")
    return f"{quote(scope['path'].removeprefix(ROOT))}{'?' if query else ''}{query}"


def own_or_home(given: str) -> str:
    """Where to go next comes from the browser, so it may lead only to a page of ours."""
    return given if OWN.fullmatch(given) else ""
