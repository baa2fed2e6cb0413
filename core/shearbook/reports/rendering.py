"""A document as one self-contained HTML or PDF file."""

import io
import json
import os
import subprocess
import sys
from collections.abc import Iterator
from itertools import chain
from typing import IO, Literal

from shearbook.errors import InputError
from shearbook.reports import parts, typesetter
from shearbook.reports.document import Block
from shearbook.reports.web_page import page

Format = Literal["html", "pdf"]
MEDIA_TYPES = {"html": "text/html", "pdf": "application/pdf"}
MAX_MEMORY_MB = 850
# Each thread reserves memory that counts against the cap.
FEW_THREADS = {"RAYON_NUM_THREADS": "1", "RUST_BACKTRACE": "0"}


def render(document: Block, format: Format) -> bytes:
    file = io.BytesIO()
    write(document, format, file)
    return file.getvalue()


def write(document: Block, format: Format, file: IO[bytes]) -> None:
    """The document's blocks may be an iterator, and are then never all in memory."""
    if format == "html":
        file.writelines(piece.encode() for piece in page(document))
        return
    each = parts.in_parts(document["blocks"])
    first, second = next(each), next(each, None)
    if second is None and parts.is_small(first):
        file.write(typesetter.typeset(_as_json(document, first, is_first=True, is_whole=True)))
    elif second is None and (whole := _in_a_child(_as_json(document, first, is_first=True, is_whole=True))):
        file.write(whole)
    else:
        _write_joined(document, chain([first], [second] if second else [], each), file)


def _write_joined(document: Block, each: Iterator[list[Block]], file: IO[bytes]) -> None:
    from shearbook.reports.joining import Joiner

    joiner = Joiner(file)
    for place, part in enumerate(each):
        for pdf in _typeset(document, part, is_first=not place):
            joiner.add(pdf)
    joiner.finish(document["title"])


def _typeset(document: Block, part: list[Block], *, is_first: bool) -> Iterator[bytes]:
    if pdf := _in_a_child(_as_json(document, part, is_first=is_first, is_whole=False)):
        yield pdf
        return
    if not (halves := parts.halves(part)):
        message = f"One item of the report needs over {MAX_MEMORY_MB} MB as PDF. Ask for HTML."
        raise InputError(message, code="report_too_large")
    for place, half in enumerate(halves):
        yield from _typeset(document, half, is_first=is_first and not place)


def _as_json(document: Block, part: list[Block], **place: bool) -> str:
    return json.dumps({**document, "blocks": part, **place})


def _in_a_child(part: str) -> bytes | None:
    """Typst keeps its memory until its process ends. Nothing, if the part needs too much."""
    command = [sys.executable, "-P", typesetter.__file__, str(MAX_MEMORY_MB * 1_000_000)]
    ended = subprocess.run(
        command, input=part.encode(), capture_output=True, env=os.environ | FEW_THREADS, check=False
    )
    if not ended.returncode:
        return ended.stdout
    said = ended.stderr.decode(errors="replace")
    if any(sign in said for sign in ("MemoryError", "memory allocation", "allocate")):
        return None
    raise RuntimeError(f"Typesetting ended with code {ended.returncode}: {said[-2000:]}")
