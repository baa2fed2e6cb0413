"""Answers that are files."""

import asyncio
import hashlib
from collections.abc import AsyncIterator, Awaitable, Callable
from dataclasses import dataclass
from typing import Any

from litestar import Response
from litestar.openapi.spec import (
    OpenAPIFormat,
    OpenAPIMediaType,
    OpenAPIResponse,
    OpenAPIType,
    Operation,
    Schema,
)
from litestar.response import Stream

from shearbook_store.errors import CorruptRecordError

XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
PARQUET = "application/vnd.apache.parquet"
BYTES = "application/octet-stream"


def attachment(filename: str) -> dict[str, str]:
    """The name must be Shearbook's own, never a user's."""
    return {"Content-Disposition": f'attachment; filename="{filename}"'}


async def streamed(
    part: Callable[[int], Awaitable[bytes]], count: int, digest: str, media_type: str, filename: str
) -> Response[Any]:
    """The file is read twice. The first time checks its SHA-256, while a fault can still set the status."""
    whole, checked = hashlib.sha256(), []
    changed = CorruptRecordError(f"The file {filename} does not match its hash.")
    for position in range(count):
        await asyncio.to_thread(whole.update, await part(position))
        checked.append(whole.digest())
    if whole.hexdigest() != digest:
        raise changed

    async def parts() -> AsyncIterator[bytes]:
        again = hashlib.sha256()
        for position, expected in enumerate(checked):
            await asyncio.to_thread(again.update, content := await part(position))
            if again.digest() != expected:
                raise changed
            yield content

    return Stream(parts(), media_type=media_type, headers=attachment(filename))


def answers_with(*media_types: str, or_json: bool = False) -> type[Operation]:
    """Describes the files that a handler answers with, which Litestar cannot see."""

    @dataclass
    class Download(Operation):
        def __post_init__(self) -> None:
            success = (self.responses or {})["200"]
            assert isinstance(success, OpenAPIResponse)
            file = OpenAPIMediaType(schema=Schema(type=OpenAPIType.STRING, format=OpenAPIFormat.BINARY))
            success.content = ((success.content or {}) if or_json else {}) | dict.fromkeys(media_types, file)
            success.headers = None

    return Download
