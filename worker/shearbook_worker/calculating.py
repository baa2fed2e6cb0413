"""Hands a chunk to the `calculate` of the module in `kinds` that has its job's kind as its name."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from importlib import import_module
from typing import Self

from pydantic import BaseModel
from sqlalchemy.orm import Session, sessionmaker

from shearbook_store.jobs import catalogue
from shearbook_store.records import attachments
from shearbook_store.records.revision import Revision


@dataclass(frozen=True)
class Chunk:
    sessions: sessionmaker[Session]
    record: Revision  # of the job
    position: int
    read: attachments.Read


@dataclass(frozen=True)
class Output:
    content: bytes
    rows: int = 0
    invalid: int = 0
    write: Callable[[Session], bytes] | None = (
        None  # runs once, as the chunk is stored, and gives its content
    )

    @classmethod
    def of(cls, document: BaseModel, rows: int = 0, invalid: int = 0) -> Self:
        return cls(document.model_dump_json().encode(), rows, invalid)


@cache
def calculators() -> dict[str, Callable[[Chunk], Output]]:
    return {name: import_module(f"shearbook_worker.kinds.{name}").calculate for name in catalogue.kinds()}


def calculate_chunk(sessions: sessionmaker[Session], record: Revision, position: int) -> Output:
    chunk = Chunk(sessions, record, position, attachments.reader(sessions, record.id))
    return calculators()[record.kind](chunk)
