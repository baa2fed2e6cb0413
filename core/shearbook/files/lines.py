"""Delimited text as one string per spreadsheet row."""

import csv
import re
from collections.abc import Iterator

import polars as pl

from shearbook.errors import InputError
from shearbook.files.limits import refuse_too_large
from shearbook.files.unpack import BETWEEN_CELLS

ROW = "row"  # the row number that the user sees
LINE = re.compile(r"[^\r\n]*(?:\r\n|\r|\n)|[^\r\n]+")
LINES_AT_ONCE = 50_000
CHARACTERS_AT_ONCE = 3_000_000


def declared_delimiter(text: str) -> tuple[str, str | None]:
    """The text without Excel's `sep=` line, and the delimiter that the line names."""
    declared = re.match(r'sep=([^\r\n"])(\r\n|\r|\n)', text)
    return (text[declared.end() :], declared[1]) if declared else (text, None)


def split_rows(text: str, delimiter: str, first: int = 1) -> tuple[pl.DataFrame, str]:
    """The rows that are not empty, as ROW and "line", and the character between their cells.

    Polars' own CSV reader pads a short row without a word, and a dropped cell shifts the values after it.
    """
    refuse_too_large(rows=max(text.count("\n") - 1, text.count("\r") - 1, 1))
    if '"' not in text:
        lines = pl.Series([text]).str.replace_all(r"\r\n?", "\n") if "\r" in text else pl.Series([text])
        return numbered(lines.str.split("\n")[0], delimiter, first), delimiter
    reader = csv.reader((line[0] for line in LINE.finditer(text)), delimiter=delimiter, skipinitialspace=True)
    # Decoded text holds no NUL, so NUL can stand between cells that hold delimiters.
    joined, rows, done = map(BETWEEN_CELLS.join, reader), list[str](), pl.Series(dtype=pl.String)
    try:
        for row in joined:
            rows.append(row)
            if len(rows) == LINES_AT_ONCE:
                done.append(pl.Series(rows, dtype=pl.String))
                rows.clear()
    except csv.Error as error:
        message = f"Row {len(done) + len(rows) + first} cannot be split ({error}). Check its quotes."
        raise InputError(message, code="invalid_csv") from error
    return numbered(done.append(pl.Series(rows, dtype=pl.String)), BETWEEN_CELLS, first), BETWEEN_CELLS


def split_blocks(text: str, delimiter: str) -> Iterator[tuple[pl.DataFrame, str]]:
    """As `split_rows`, some megabytes at a time. A block ends with a line that leaves no quote open."""
    start, first = 0, 1
    while start < len(text):
        end = text.find("\n", start + CHARACTERS_AT_ONCE) + 1 or len(text)
        is_open = text.find('"', start, end) >= 0 and text.count('"', start, end) % 2
        if is_open and end < len(text):
            closing = text.find('"', end)
            end = (closing >= 0 and text.find("\n", closing) + 1) or len(text)
        if end < len(text):
            # A row more tells the next block's first number, whatever empty rows came last.
            rows, between = split_rows(text[start:end] + "next", delimiter, first)
            if rows["line"][-1] == "next":
                first, start = rows[ROW][-1], end
                refuse_too_large(rows=first - 2)
                yield rows[:-1], between
                continue
        rows, between = split_rows(text[start:], delimiter, first)
        refuse_too_large(rows=first + rows.height - 2)
        yield rows, between
        return


def numbered(lines: pl.Series, between: str, first: int = 1) -> pl.DataFrame:
    rows = lines.to_frame("line").with_row_index(ROW, offset=first)
    return rows.filter(pl.col("line").str.contains(rf"[^\s\x{ord(between):02x}]"))


def column_letter(index: int) -> str:
    higher, last = divmod(index, 26)
    return (column_letter(higher - 1) if higher else "") + chr(ord("A") + last)
