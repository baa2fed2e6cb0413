"""Answers that a child process makes. `work` is a module's function, or a partial of one."""

import asyncio
import os
from collections.abc import Awaitable, Callable, Iterable, Iterator, Mapping
from functools import partial
from pathlib import Path
from tempfile import NamedTemporaryFile
from typing import IO, Any, ParamSpec, Protocol, TypeVar

from litestar import MediaType, Response
from litestar.response import Stream
from litestar.serialization import encode_json
from pydantic import BaseModel

from shearbook_service.api.backend import Backend
from shearbook_service.api.files.uploads import SMALL_BYTES
from shearbook_store.records.attachments import File
from shearbook_store.records.results import Inputs

PIECE_BYTES = 1_000_000
P = ParamSpec("P")
T = TypeVar("T")
Write = Callable[[IO[bytes]], None]


class Runner(Protocol):
    def __call__(self, work: Callable[P, T], /, *args: P.args, **kwargs: P.kwargs) -> Awaitable[T]: ...


def runner(backend: Backend, inputs: Inputs) -> Runner:
    """A beam takes less than the way to a child and back. A member may take seconds."""
    if inputs.subject.kind == "beam":
        return asyncio.to_thread
    return backend.calculations.run


def reader(backend: Backend, files: Iterable[File]) -> Runner:
    """A large file would be copied three times on its way to a child."""
    if sum(len(file.content) for file in files) > SMALL_BYTES:
        return asyncio.to_thread
    return backend.calculations.run


async def calculated(backend: Backend, work: Callable[[], BaseModel]) -> Response[Any]:
    """The JSON is made there too, since a large answer takes as long to write as to calculate."""
    return Response(await backend.calculations.run(_as_json, work), media_type=MediaType.JSON)


async def written(
    backend: Backend, work: Write, media_type: str, headers: Mapping[str, str]
) -> Response[Any]:
    """The file is whole on disk before its first byte is sent, so a fault can still set the status."""
    with NamedTemporaryFile(prefix="shearbook-") as named:
        await backend.documents.run(_write, work, Path(named.name))
        # It outlives the file's name, so nothing is left behind however the download ends.
        file = os.fdopen(os.dup(named.fileno()), "rb")
    size = file.seek(0, os.SEEK_END)
    return Stream(pieces(file), media_type=media_type, headers={**headers, "Content-Length": str(size)})


def pieces(file: IO[bytes]) -> Iterator[bytes]:
    with file:
        file.seek(0)
        yield from iter(partial(file.read, PIECE_BYTES), b"")


def _as_json(work: Callable[[], BaseModel]) -> bytes:
    return encode_json(work().model_dump(mode="json"))


def _write(work: Write, path: Path) -> None:
    with path.open("r+b") as file:
        work(file)
