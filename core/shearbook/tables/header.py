"""Where a table starts: its delimiter, its row of headings under any titles, and its row of units."""

import csv
import io
from collections.abc import Iterable, Sequence
from contextlib import suppress
from itertools import islice

from shearbook.fields import NUMBERS
from shearbook.tables import units
from shearbook.tables.headings import meaning
from shearbook.tables.table import MAX_COLUMNS

DELIMITERS = ",;\t|"
ROWS_SEARCHED, CHARACTERS_SEARCHED = 50, 100_000


def best_headings(rows: Iterable[Sequence[str]]) -> tuple[int, int]:
    """The first of the rows that name the most fields: its place, and that number."""
    counts = [
        len({meaning(title).fields for title in row[:MAX_COLUMNS]} - {()})
        for row in islice(rows, ROWS_SEARCHED)
    ]
    return (counts.index(max(counts)), max(counts)) if counts else (0, 0)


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
        if cell.strip() and set(meaning(title).fields) & NUMBERS.keys()
    ]
    known = [unit for unit in below if unit in units.KNOWN]
    return (
        bool(set(known) - {"-"})
        and 2 * len(known) >= len(below)
        and not any(unit[:1].isdigit() for unit in below)
    )
