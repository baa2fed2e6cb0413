"""Frames that are made one after another, as one file."""

import asyncio
import io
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
from shearbook_service.api.backend import Backend
from shearbook_service.api.files import heavy
from shearbook_service.api.files.downloads import PARQUET, XLSX, attachment

FrameFormat = Annotated[Literal["csv", "parquet"], QueryParameter()]
Bom = Annotated[
    bool, QueryParameter(description="Mark CSV as UTF-8, so that Excel shows every name rightly.")
]


async def frames_as_file(
    frames: Iterator[pl.DataFrame], name: str, format: str, *, bom: bool = False
) -> Response[Any]:
    """There must be at least one frame. Each is made in a thread, while the one before it is sent."""
    if format == "parquet":
        file = tempfile.TemporaryFile()  # noqa: SIM115
        await asyncio.to_thread(write_parquet, frames, file)
        return Stream(heavy.pieces(file), media_type=PARQUET, headers=attachment(f"{name}.parquet"))
    texts = _texts(frames, bom=bom)

    async def parts(text: bytes | None) -> AsyncIterator[bytes]:
        while text is not None:
            following = asyncio.ensure_future(asyncio.to_thread(next, texts, None))
            try:
                # The server copies what it sends, which costs less in small pieces.
                for piece in heavy.pieces(io.BytesIO(text)):
                    yield piece
                text = await following
            finally:
                following.cancel()

    # The first is made now, while a fault can still set the status.
    first = await asyncio.to_thread(next, texts, None)
    return Stream(parts(first), media_type="text/csv", headers=attachment(f"{name}.csv"))


async def frames_from_a_child(
    backend: Backend,
    frames: Callable[[], Iterator[pl.DataFrame]],
    name: str,
    format: str,
    *,
    bom: bool = False,
) -> Response[Any]:
    """For frames that take more to make than reading them."""
    write, media_type = (
        partial(_write, frames, format, bom=bom),
        PARQUET if format == "parquet" else "text/csv",
    )
    return await heavy.written(backend, write, media_type, attachment(f"{name}.{format}"))


async def workbook(backend: Backend, write: heavy.Write, name: str) -> Response[Any]:
    return await heavy.written(backend, write, XLSX, attachment(f"{name}.xlsx"))


def _write(frames: Callable[[], Iterator[pl.DataFrame]], format: str, file: IO[bytes], *, bom: bool) -> None:
    if format == "parquet":
        write_parquet(frames(), file)
    else:
        file.writelines(_texts(frames(), bom=bom))


def _texts(frames: Iterator[pl.DataFrame], *, bom: bool) -> Iterator[bytes]:
    return (to_csv(frame, with_headings=not place, bom=bom) for place, frame in enumerate(frames))
