"""Where a table starts: its delimiter, its row of headings under any titles, and its row of units."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice

from shearbook.errors import InputError
from shearbook.fields import NUMBERS
from shearbook.tables import units
from shearbook.tables.headings import meaning
from shearbook.tables.table import MAX_COLUMNS, check_size

DELIMITERS = ",;\t|"
# A row that names fewer fields than this is no table's header.
FIELDS_OF_A_TABLE = 4
ROWS_SEARCHED, CHARACTERS_SEARCHED = 50, 100_000


def count_fields(row: Sequence[str]) -> int:
    return len({meaning(title).fields for title in row[:MAX_COLUMNS]} - {()})


def best_headings(rows: Iterable[Sequence[str]]) -> tuple[int, int]:
    """Their place, and how many fields they name. Symbols may stand below their descriptions."""
    counts = [count_fields(row) for row in islice(rows, ROWS_SEARCHED)] or [0]
    first = next(
        (place for place, count in enumerate(counts) if count >= FIELDS_OF_A_TABLE), counts.index(max(counts))
    )
    place = max(range(first, min(first + 2, len(counts))), key=counts.__getitem__)
    return place, counts[place]


@dataclass(frozen=True)
class Header:
    place: int
    titles: list[str]
    unit_row: list[str]
    groups: list[str]
    first_beam: int


def find_header(top: Sequence[list[str]]) -> Header:
    place = best_headings(top)[0]
    titles, above = top[place], top[place - 1] if place else []
    check_size(columns=len(titles))
    # The first cell of the row above is a title. Any other spans the columns up to the next.
    groups = [""]
    for cell in [*above[1:], *[""] * len(titles)]:
        groups.append(cell.strip() or groups[-1])
    for end, row in enumerate(top[place + 1 : place + 3], start=place + 2):
        if is_row_of_units(titles, row):
            return Header(place, titles, row, groups, end)
        if any(map(is_number, row)):
            break
    return Header(place, titles, above if is_row_of_units(titles, above) else [], groups, place + 1)


def is_number(cell: str) -> bool:
    return bool(re.fullmatch(r"\s*[+-]?[\d.,]+\s*", cell))


def is_repeat(header: Header, row: Sequence[str], number: int) -> bool:
    """Whether a row among the beams repeats their header. One that changes it refuses the file."""

    def plain(cells: Sequence[str]) -> list[str]:
        return "\0".join(cell.strip() for cell in cells).rstrip("\0").split("\0")

    if plain(row) in (plain(header.titles), plain(header.unit_row)):
        return True
    if count_fields(row) >= FIELDS_OF_A_TABLE or is_row_of_units(header.titles, row):
        message = (
            f"Row {number} has other headings or units than the table's first. Send each table by itself."
        )
        raise InputError(message, code="changing_header")
    return False


def find_delimiter(text: str) -> str:
    start = text[:CHARACTERS_SEARCHED]

    def merit(delimiter: str) -> tuple[int, int]:
        rows: list[list[str]] = []
        with suppress(csv.Error):
            reader = csv.reader(io.StringIO(start, newline=""), delimiter=delimiter, skipinitialspace=True)
            rows.extend(islice(filter(any, reader), ROWS_SEARCHED))
        return best_headings(rows)[1], start.count(delimiter)

    return max(DELIMITERS, key=merit)


def is_row_of_units(titles: Sequence[str], row: Sequence[str]) -> bool:
    """Under the headings of numbers it has no number, and at least half of what it has are units."""
    below = [
        units.plain_unit(cell)
        for title, cell in zip(titles, row, strict=False)
        if cell.strip() not in ("", "1") and set(meaning(title).fields) & NUMBERS.keys()
    ]
    known = [unit for unit in below if unit in units.KNOWN]
    return (
        bool(set(known) - {"-"})
        and 2 * len(known) >= len(below)
        and not any(unit[:1].isdigit() for unit in below)
    )
