"""A file sent as the raw body or as a part of a form."""

import asyncio
import io
from collections.abc import AsyncIterator, Sequence
from contextlib import asynccontextmanager, nullcontext
from dataclasses import dataclass
from tempfile import SpooledTemporaryFile
from typing import IO

from litestar.datastructures import UploadFile
from litestar.exceptions import ClientException
from litestar.exceptions.http_exceptions import RequestEntityTooLarge
from litestar.openapi.spec import OpenAPIFormat, OpenAPIMediaType, OpenAPIType, Operation, RequestBody, Schema

from shearbook.errors import InputError, printable
from shearbook.files.workbooks import PARQUET, SIGNATURES
from shearbook_service.api.backend import Backend
from shearbook_service.api.conventions.problems import AnyRequest

SMALL_BYTES = 10_000_000
MAIN = "file"
Received = tuple[bytes, str | None]  # a file's bytes and, from a form, its name


@dataclass
class FileUpload(Operation):
    """Describes a body that the handler reads itself, which Litestar cannot see."""

    def __post_init__(self) -> None:
        file = Schema(type=OpenAPIType.STRING, format=OpenAPIFormat.BINARY)
        schemas = {
            "multipart/form-data": Schema(
                type=OpenAPIType.OBJECT,
                properties=dict.fromkeys([MAIN, *self.optional_parts()], file),
                required=[MAIN],
            ),
            "application/octet-stream": file,
            "application/json": self.json_schema(),
        }
        content = {media_type: OpenAPIMediaType(schema=schema) for media_type, schema in schemas.items()}
        self.request_body = RequestBody(content=content, required=True)

    def optional_parts(self) -> list[str]:
        return []

    def json_schema(self) -> Schema:
        """An object, because openapi-python-client fails on an array beside other media types."""
        return Schema(
            type=OpenAPIType.OBJECT,
            additional_properties=True,
            description="One specimen. An array of them is read too.",
        )


@asynccontextmanager
async def received(request: AnyRequest, backend: Backend) -> AsyncIterator[Received]:
    """The one file of a request."""
    async with all_received(request, backend) as files:
        yield files[MAIN]


@asynccontextmanager
async def all_received(
    request: AnyRequest, backend: Backend, optional: Sequence[str] = ()
) -> AsyncIterator[dict[str, Received]]:
    """The part `file` or the raw body, and any `optional` parts. Large ones wait on disk for their turn."""
    with SpooledTemporaryFile(SMALL_BYTES) as spool:
        files: dict[str, tuple[IO[bytes], str | None]] = {MAIN: (spool, None)}
        if request.content_type[0] == "multipart/form-data":
            parts = await _parts(request, optional)
            files = {name: (part.file, printable(part.filename, 200)) for name, part in parts.items()}
        else:
            async for piece in request.stream():
                spool.write(piece)
        is_large = any(_is_large(file) for file, _ in files.values())
        async with backend.large_file() if is_large else nullcontext():
            yield {
                part: (await asyncio.to_thread(_whole, file), name) for part, (file, name) in files.items()
            }


def _is_large(file: IO[bytes]) -> bool:
    size = file.seek(0, io.SEEK_END)
    file.seek(0)
    # A small workbook or Parquet file can unpack to a large table.
    return size > SMALL_BYTES or (size > SMALL_BYTES / 20 and file.read(4) in (*SIGNATURES, PARQUET))


def _whole(file: IO[bytes]) -> bytes:
    file.seek(0)
    return file.read()


async def _parts(request: AnyRequest, optional: Sequence[str]) -> dict[str, UploadFile]:
    try:
        parts = list((await request.form()).multi_items())
    except RequestEntityTooLarge:
        raise
    except (ClientException, LookupError, UnicodeError) as error:
        raise InputError("The body is not a whole multipart form.", code="invalid_form") from error
    # The main file's part may have any name that no other has.
    files = {name if name in optional else MAIN: part for name, part in parts if isinstance(part, UploadFile)}
    if len(files) != len(parts) or MAIN not in files:
        others = "".join(f", at most one more in the part {name}," for name in optional)
        message = f"The form must hold one file{others} and nothing else. Options go in the query."
        raise InputError(message, code="invalid_form")
    return files
