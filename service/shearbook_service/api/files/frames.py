"""Frames that are made one after another, as one file."""

import asyncio
import tempfile
from collections.abc import AsyncIterator, Callable, Iterator
from functools import partial
from typing import IO, Annotated, Any, Literal

import polars as pl
from litestar import Response
from litestar.params import QueryParameter
from litestar.response import Stream

from shearbook.batches.writing import to_csv
from shearbook.files.parquet import write_parquet
from shearbook_service.api.files.downloads import PARQUET, XLSX, attachment

PIECE_BYTES = 1_000_000
FrameFormat = Annotated[Literal["csv", "parquet"], QueryParameter()]
Bom = Annotated[
    bool, QueryParameter(description="Mark CSV as UTF-8, so that Excel shows every name rightly.")
]


async def frames_as_file(
    frames: Iterator[pl.DataFrame], name: str, format: str, *, bom: bool = False
) -> Response[Any]:
    """There must be at least one frame. Each is made in a thread, and only one is held at a time."""
    if format == "parquet":
        return await written_file(partial(write_parquet, frames), name, format)
    texts = (to_csv(frame, with_headings=not place, bom=bom) for place, frame in enumerate(frames))

    async def parts(text: bytes | None) -> AsyncIterator[bytes]:
        while text is not None:
            yield text
            text = await asyncio.to_thread(next, texts, None)

    # The first is made now, while a fault can still set the status.
    first = await asyncio.to_thread(next, texts, None)
    return Stream(parts(first), media_type="text/csv", headers=attachment(f"{name}.csv"))


async def written_file(write: Callable[[IO[bytes]], None], name: str, format: str) -> Response[Any]:
    """A workbook or a Parquet file, which is whole on disk before its first byte is sent."""
    file = tempfile.TemporaryFile()  # noqa: SIM115
    await asyncio.to_thread(write, file)
    media_type = XLSX if format == "xlsx" else PARQUET
    return Stream(_pieces(file), media_type=media_type, headers=attachment(f"{name}.{format}"))


def _pieces(file: IO[bytes]) -> Iterator[bytes]:
    with file:
        file.seek(0)
        yield from iter(partial(file.read, PIECE_BYTES), b"")
