"""Notation that was read under a file's conventions, as text that needs none."""

from functools import lru_cache

from shearbook.beam.notation import NotationError, read_concrete, write_bars, write_stirrups
from shearbook.beam.notation.spelling import NOTHING, Convention, plain
from shearbook.beam.notation.written import READERS


@lru_cache(maxsize=16_384)
def unambiguous(field: str, text: str, conventions: tuple[Convention, ...]) -> str:
    """The user's own spelling, where that means the same without the conventions."""
    kind = field.partition("_")[0]
    if kind in ("top", "bottom") and plain(text) in NOTHING:
        return "none"
    reader = READERS.get(kind, READERS["bars"])
    reading = reader(text, conventions)
    try:
        # A bare #8 is only presumed to be a US size.
        if not conventions or (reader(text, ()) == reading and "us_bars" not in conventions):
            return text
    except NotationError:
        pass
    if kind == "concrete":
        return text if _is_plain_grade(text) else f"{text} {'cube' if reading.cube_mpa else 'cylinder'}"
    return text if kind == "steel" else write_stirrups(reading) if kind == "stirrups" else write_bars(reading)


def _is_plain_grade(text: str) -> bool:
    try:
        return bool(read_concrete(text))
    except NotationError:
        return False
