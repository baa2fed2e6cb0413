"""The kinds of job. Each is found where it is declared, so that a new one needs no entry here."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from importlib import import_module
from pkgutil import iter_modules
from typing import Any

from pydantic import BaseModel

from shearbook_store.records.revision import JobName


@dataclass(frozen=True)
class JobKind:
    name: JobName
    order: int  # of the OpenAPI document's lists; a new kind comes last
    conclusion: type[BaseModel] | None  # the JSON that its last chunk stores
    is_calculation: bool = False  # it can go out of date, and be approved and replayed
    has_table: bool = False  # its content is a `Batch`, with an upload and rows of results
    reads_project: bool = False  # all of it, archived or not, so a chunk may take long
    is_slow: bool = False  # minutes, so it never takes a worker's last process
    rules_version: int = 1  # rises when its answers change though the models' do not
    # Its rows and chunks, from its content, where another release may count them differently.
    size: Callable[[dict[str, Any]], tuple[int, int]] | None = None


@cache
def kinds() -> dict[str, JobKind]:
    package = import_module("shearbook_store.jobs.kinds")
    modules = (import_module(f"{package.__name__}.{one.name}") for one in iter_modules(package.__path__))
    found = [value for module in modules for value in vars(module).values() if isinstance(value, JobKind)]
    return {kind.name: kind for kind in sorted(found, key=lambda kind: kind.order)}


def calculations() -> list[JobName]:
    return [kind.name for kind in kinds().values() if kind.is_calculation]
