"""A document's blocks in parts, each small enough to typeset in bounded memory."""

import json
from collections.abc import Iterable, Iterator

from shearbook.reports.document import Block

# A part ends at the first new page after USUAL_MB, and anywhere at MOST_MB.
USUAL_MB, MOST_MB = 200, 400
SMALL_MB = 60  # not worth a process of its own
ROWS_IN_A_BLOCK = 500
# What Typst needs, roughly. A part that needs more than its process may have is halved.
MB_FOR_A_CELL, MB_FOR_A_CHARACTER, MB_FOR_A_DRAWN_CHARACTER = 0.02, 0.0004, 0.00003
LISTS = ("rows", "tones", "notes", "lines")  # those of one block run in step


def in_parts(blocks: Iterable[Block]) -> Iterator[list[Block]]:
    """At least one, even of no blocks. Only one is held at a time."""
    part: list[Block] = []
    size = 0.0
    for block in (piece for whole in blocks for piece in _cut(whole, ROWS_IN_A_BLOCK)):
        needed = _megabytes(block)
        if part and (size + needed > MOST_MB or (size > USUAL_MB and block.get("new_page"))):
            # A heading stays with what it heads.
            kept = [part.pop()] if len(part) > 1 and part[-1]["type"] in ("heading", "subheading") else []
            yield part
            part, size = kept, 0
        part.append(block)
        size += needed
    yield part


def is_small(part: list[Block]) -> bool:
    return sum(map(_megabytes, part)) < SMALL_MB


def halves(part: list[Block]) -> list[list[Block]]:
    """Nothing, if it is one block that cannot be cut."""
    if len(part) == 1:
        part = list(_cut(part[0], max((_length(part[0]) + 1) // 2, 1)))
    middle = len(part) // 2
    return [part[:middle], part[middle:]] if middle else []


def _length(block: Block) -> int:
    return len(block.get("rows") or block.get("lines") or ())


def _cut(block: Block, rows: int) -> Iterator[Block]:
    for start in range(0, max(_length(block), 1), rows):
        yield block | {name: block[name][start : start + rows] for name in LISTS if name in block}


def _megabytes(block: Block) -> float:
    if block["type"] == "figure":
        return len(block["svg"]) * MB_FOR_A_DRAWN_CHARACTER
    cells = _length(block) * len(block.get("columns", " "))
    return cells * MB_FOR_A_CELL + len(json.dumps(block, ensure_ascii=False)) * MB_FOR_A_CHARACTER
