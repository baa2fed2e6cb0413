"""What a report says, in a form that both HTML and PDF are made from. Every string is plain text."""

import re
import unicodedata
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import shearbook

FOOTER = f"Shearbook {shearbook.__version__}. A verdict covers the listed checks, and no others."

Block = dict[str, Any]
Tone = Literal["good", "bad", "doubt"]
# A cell is runs of text that alternate between the line and the subscript.
Runs = list[str]
Signer = tuple[str | None, str | None]  # a name and a date


def text(value: object) -> str:
    """Control characters are shown, so that they can hide or reorder nothing."""
    said = "" if value is None else str(value)
    if said.isprintable():
        return said
    return "".join(
        "\ufffd" if _is_hidden(character) else character for character in said.replace("\r\n", "\n")
    )


def _is_hidden(character: str) -> bool:
    is_control = unicodedata.category(character) in ("Cc", "Cs") and character not in "\n\t"
    return is_control or "\u202a" <= character <= "\u202e" or "\u2066" <= character <= "\u2069"


def symbol(name: str) -> Runs:
    """V_Rd,c has its subscript set low."""
    return re.split(r"_([^\s/·()+*]+)", name)


def number(value: float | None, digits: int = 4) -> str:
    if value is None:
        return ""
    shown = f"{value:,.0f}" if abs(value) >= 10**digits - 0.5 else f"{value:.{digits}g}"
    return shown.replace("-", "−")


def document(title: str, subtitle: str, footer: str, blocks: Iterable[Block]) -> Block:
    return {"title": text(title), "subtitle": text(subtitle), "footer": text(footer), "blocks": list(blocks)}


def followed_by(start: Block, sheets: Callable[[], Iterable[Block]]) -> Block:
    """A document whose sheets are made as they are written, so that they are never all in memory."""
    return start | {"blocks": _Blocks(start["blocks"], sheets)}


@dataclass(frozen=True)
class _Blocks:
    first: list[Block]
    rest: Callable[[], Iterable[Block]]

    def __iter__(self) -> Iterator[Block]:
        yield from self.first
        yield from self.rest()


def heading(title: str, *, new_page: bool = False) -> Block:
    return {"type": "heading", "text": text(title), "new_page": new_page}


def subheading(title: str, note: str = "") -> Block:
    """The note may hold symbols."""
    return {"type": "subheading", "text": text(title), "note": symbol(text(note))}


def sign_off(job: str | None, author: Signer, checker: Signer) -> Block:
    """What is not known is left blank, to be written in."""
    people = [[role, *map(text, signer)] for role, signer in (("Author", author), ("Checker", checker))]
    return {"type": "sign_off", "job": text(job), "people": people}


def paragraph(said: str) -> Block:
    return {"type": "paragraph", "text": text(said)}


def verdict(tone: Tone, headline: str, said: str) -> Block:
    return {"type": "verdict", "tone": tone, "headline": text(headline), "text": text(said)}


def bullets(items: Iterable[str]) -> Block:
    return {"type": "bullets", "lines": [text(item) for item in items]}


def facts(pairs: Mapping[str, object]) -> Block:
    return {
        "type": "facts",
        "pairs": [[text(name), text(value)] for name, value in pairs.items() if value is not None],
    }


def table(
    headings: Sequence[str],
    rows: Iterable[Sequence[object]],
    *,
    right: Collection[str] = (),
    wide: Collection[str] = (),
    tones: tuple[str, Sequence[Tone | None]] = ("", ()),
    notes: Sequence[str | None] = (),
) -> Block:
    """The `wide` columns take the width that the others leave.

    `tones` are those of one column, row by row. Each of `notes` runs across the table, under its row.
    """
    toned, by_row = tones
    return {
        "type": "table",
        "columns": [
            {"text": text(name), "right": name in right, "wide": name in wide, "toned": name == toned}
            for name in headings
        ],
        "tones": list(by_row),
        "notes": [text(note) for note in notes],
        "rows": [[cell if isinstance(cell, list) else [text(cell)] for cell in row] for row in rows],
    }


def figure(svg: str, caption: str) -> Block:
    """The SVG is trusted, so a user's text may enter it only through `canvas.escaped`."""
    return {"type": "figure", "svg": svg, "caption": text(caption)}


def section(title: str, *blocks: Block) -> list[Block]:
    """Nothing, where every block is empty."""
    filled = [block for block in blocks if all(block.get(part, True) for part in ("lines", "rows", "pairs"))]
    return [heading(title), *filled] if filled else []


def origin(file: Mapping[str, str]) -> list[Block]:
    """The last section of a sheet that was made from a file, with no server."""
    return section("Origin", facts({**file, "Approval": "None: this sheet is not a stored record."}))
