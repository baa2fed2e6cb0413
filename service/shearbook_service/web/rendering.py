"""The templates, and the names that all of them know."""

from collections.abc import Mapping
from contextvars import ContextVar
from dataclasses import dataclass
from datetime import UTC, datetime
from functools import cache
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

import shearbook
from shearbook.reports import verdicts
from shearbook_service.api.conventions.addresses import prefix
from shearbook_service.api.conventions.problems import AnyRequest
from shearbook_service.web import assets
from shearbook_service.web.addresses import ROOT, address, asked
from shearbook_store.access.actor import Actor, Role


@dataclass(frozen=True)
class Reader:
    request: AnyRequest
    actor: Actor | None
    form_token: str


# Not among a template's values, which an imported macro cannot see.
_reader: ContextVar[Reader] = ContextVar("reader")


def render(template: str, reader: Reader, values: Mapping[str, Any]) -> str:
    before = _reader.set(reader)
    try:
        return _environment().get_template(template).render(values)
    finally:
        _reader.reset(before)


def url(*parts: object, **query: Any) -> str:
    return address(_reader.get().request.scope, *parts, **query)


def here(**changes: Any) -> str:
    """This page's address, with some of its query changed."""
    request = _reader.get().request
    return url(request.scope["path"].removeprefix(ROOT), **{**request.query_params.dict(), **changes})


def can(role: Role) -> bool:
    """Only for what to show. The API decides what may be done."""
    actor = _reader.get().actor
    return actor is not None and actor.holds(role)


def number(value: float | None, digits: int = 1) -> str:
    return "–" if value is None else f"{value:,.{digits}f}".replace("-", "−")


def ratio(value: float) -> str:
    """A utilisation, as the sheets print it."""
    return verdicts.ratio(value, is_failure=value > 1)


def when(time: str | None) -> str:
    return f"{datetime.fromisoformat(time).astimezone(UTC):%Y-%m-%d %H:%M} UTC" if time else "–"


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader("shearbook_service.web"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    environment.filters.update(number=number, ratio=ratio, when=when)
    environment.globals.update(
        url=url,
        here=here,
        can=can,
        me=lambda: _reader.get().actor,
        asked=lambda: asked(_reader.get().request.scope),
        query=lambda name: _reader.get().request.query_params.get(name, ""),
        form_token=lambda: _reader.get().form_token,
        static=lambda name: url("/static", name, v=assets.version(name)),
        api_reference=lambda: f"{prefix(_reader.get().request.scope)}/docs",
        version=shearbook.__version__,
    )
    environment.globals["ui"] = environment.get_template("ui.html").module
    return environment
