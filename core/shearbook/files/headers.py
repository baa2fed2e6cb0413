"""Where a table starts: its delimiter, its headings under any titles, and its row of units.

A table that people type is found by the names that it uses. A machine's is found above its numbers.
"""

import csv
import io
import re
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice

from shearbook.files.limits import refuse_too_large

DELIMITERS = ",;\t|"
# A row that names fewer fields than this is no table's header.
FIELDS_OF_A_TABLE = 4
ROWS_SEARCHED, CHARACTERS_SEARCHED = 50, 100_000
SAMPLE_CHARACTERS = 20_000
NUMBER = r"^\s*[+-]?(\d[\d.,]*|[.,]\d+)([eE][+-]?\d+)?\s*$"


def is_number(cell: str) -> bool:
    return bool(re.match(NUMBER, cell))


def is_digits(cell: str) -> bool:
    return bool(re.fullmatch(r"\s*[+-]?[\d.,]+\s*", cell))


def plain_name(text: str) -> str:
    """Without case, spacing and brackets: "As (mm²)" is as_mm2."""
    folded = unicodedata.normalize("NFKC", text).lower().replace("%", " pct ")
    return "_".join(re.findall(r"[^\W_]+", folded))


def row_text(cells: Sequence[str]) -> str:
    """The same for two rows that differ only in padding."""
    return "\0".join(cell.strip() for cell in cells).rstrip("\0")


@dataclass(frozen=True)
class Header:
    place: int
    titles: list[str]
    unit_row: list[str]
    groups: list[str]
    first_beam: int  # the first row of data, whatever it holds
    above: Sequence[Sequence[str]] = ()  # the rows over the headings


@dataclass(frozen=True)
class Vocabulary:
    """What a reader knows of its own headings."""

    count_fields: Callable[[Sequence[str]], int]
    is_row_of_units: Callable[[Sequence[str], Sequence[str]], bool]  # of the titles and the row

    def best_headings(self, rows: Iterable[Sequence[str]]) -> tuple[int, int]:
        """Their place, and how many fields they name. Symbols may stand below their descriptions."""
        top = list(islice(rows, ROWS_SEARCHED)) or [[]]
        counts = [self.count_fields(row) for row in top]
        enough = (place for place, count in enumerate(counts) if count >= FIELDS_OF_A_TABLE)
        # Where too few names are known, a title has fewer words than the headings.
        words = [sum(bool(cell.strip()) and not is_number(cell) for cell in row) for row in top]
        first = next(enough, max(range(len(top)), key=lambda place: (counts[place], words[place])))
        place = max(range(first, min(first + 2, len(counts))), key=counts.__getitem__)
        return place, counts[place]

    def find_header(self, top: Sequence[list[str]]) -> Header:
        return self.header_at(top, self.best_headings(top)[0])

    def header_at(self, top: Sequence[list[str]], place: int) -> Header:
        titles, above = top[place], top[place - 1] if place else []
        refuse_too_large(columns=len(titles))
        # The first cell of the row above is a title. Any other spans the columns up to the next.
        groups = [""]
        for cell in [*above[1:], *[""] * len(titles)]:
            groups.append(cell.strip() or groups[-1])
        for end, row in enumerate(top[place + 1 : place + 3], start=place + 2):
            if self.is_row_of_units(titles, row):
                return Header(place, titles, row, groups, end, top[:place])
            if any(map(is_digits, row)):
                break
        unit_row = above if self.is_row_of_units(titles, above) else []
        return Header(place, titles, unit_row, groups, place + 1, top[: place - bool(unit_row)])

    def find_delimiter(self, text: str) -> str:
        start = text[:CHARACTERS_SEARCHED]

        def merit(delimiter: str) -> tuple[int, int]:
            rows: list[list[str]] = []
            with suppress(csv.Error):
                reader = csv.reader(
                    io.StringIO(start, newline=""), delimiter=delimiter, skipinitialspace=True
                )
                rows.extend(islice(filter(any, reader), ROWS_SEARCHED))
            return self.best_headings(rows)[1], start.count(delimiter)

        return max(DELIMITERS, key=merit)


def delimiter_of_numbers(text: str) -> str:
    """By the file's end, past its preamble. A comma comes last, because it may be a decimal mark."""
    lines = [line for line in text[-SAMPLE_CHARACTERS:].splitlines() if re.search(r"\d", line)]
    return next(
        (mark for mark in "\t;" if 2 * sum(mark in line for line in lines) >= max(len(lines), 1)), ","
    )


def headers_above_numbers(
    lines: list[list[str]], least: int, is_unit: Callable[[str], object]
) -> list[tuple[int, list[str], list[str], bool]]:
    """For each block of rows with at least `least` numbers: its start, titles and units, and if it is long.

    The long ones come first, since a table of results in a preamble is short.
    """
    counts = [sum(map(is_number, line)) for line in lines]

    def above(start: int) -> tuple[list[str], list[str]]:
        rows = (lines[index] if index >= 0 else [] for index in (start - 2, start - 1))
        upper, lower = (row + [""] * (len(lines[start]) - len(row)) for row in rows)
        return (upper, lower) if start > 1 and any(map(is_unit, lower)) else (lower, [""] * len(lower))

    headers = {
        start: above(start)
        for start, count in enumerate(counts)
        if count >= least and (not start or counts[start - 1] < count)
    }
    # The same header may repeat, and then the first counts.
    long = [headers[start] for start in headers if sum(n >= least for n in counts[start : start + 10]) == 10]
    found = [(start, *header, header in long) for start, header in headers.items()]
    return sorted(found, key=lambda block: not block[3])
