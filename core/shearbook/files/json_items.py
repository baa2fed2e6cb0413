"""The items of a JSON array or of JSON Lines, one at a time, so that a large file is never parsed whole."""

import re
from collections.abc import Iterator

from shearbook.errors import InputError
from shearbook.files.strict_json import parse_start

LONGEST_ITEM = 250_000
SPACE = re.compile(r"[ \t\r\n]*")
ENVELOPE = re.compile(r'\s*\{\s*"beams"\s*:\s*(?=\[)')


def json_values(text: str, key: str = "beams") -> Iterator[object]:
    """An array may stand in {"beams": ...}. One beam alone counts as JSON Lines of one line."""
    envelope = re.match(ENVELOPE.pattern.replace("beams", key), text)
    place = envelope.end() if envelope else _skip(text, 0)
    in_array = text.startswith("[", place)
    place = _skip(text, place + in_array)
    window, start = "", place
    more = not text.startswith("]", place) if in_array else place < len(text)
    while more:
        if place + LONGEST_ITEM > start + len(window) < len(text):
            window, start = text[place : place + 4 * LONGEST_ITEM], place
        value, end = parse_start(window, place - start, text, start)
        yield value
        place = _skip(text, start + end)
        more = text.startswith(",", place) if in_array else place < len(text)
        place = _skip(text, place + 1) if in_array and more else place
    if in_array and not re.compile(r"\]\s*\}\s*" if envelope else r"\]\s*").fullmatch(text, place):
        line = text.count("\n", 0, place) + 1
        message = f"The JSON cannot be read: the array does not end properly, or more follows (line {line})."
        raise InputError(message, code="invalid_json")


def _skip(text: str, place: int) -> int:
    found = SPACE.match(text, place)
    return found.end() if found else place
