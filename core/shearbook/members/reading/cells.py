"""The rows under a page's headings as columns of cells, and those as numbers."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import polars as pl

from shearbook.arrays import UNREADABLE, Column
from shearbook.errors import InputError, printable
from shearbook.files.headers import Header, is_digits, row_text
from shearbook.files.lines import ROW
from shearbook.files.numbers import DecimalEvidence, DecimalMark, read_numbers, read_quantities
from shearbook.files.unpack import TYPED
from shearbook.members.reading.columns import FACTORS
from shearbook.members.reading.options import MemberOptions
from shearbook.members.reading.pages import Page
from shearbook.tables.header import is_row_of_units
from shearbook.tables.table import Heading, cell_key, describe

RAGGED = "ragged"  # the count of a row's cells, where its values may have shifted
ROWS_COMPARED = 2000
WHICH_MARK = "Give the option decimal=point or decimal=comma."


@dataclass(frozen=True)
class Mark:
    mark: DecimalMark = "."
    is_known: bool = False

    def numbers(self, cells: pl.Series, heading: Heading, quantity: str) -> Column:
        """In the field's unit. NaN for an empty cell, and UNREADABLE for a wrong one."""
        if heading.factor == 1:
            return self._read(cells, 1, quantity)
        with np.errstate(over="ignore", invalid="ignore"):
            return np.round(self._read(cells, heading.factor, quantity), 9)

    def _read(self, cells: pl.Series, factor: float, quantity: str) -> Column:
        if self.mark == ",":
            typed = cells.str.starts_with(TYPED).fill_null(False)
            cells = cells.str.replace(".", ",", literal=True).zip_with(typed, cells)
        elif (plain := cells.cast(pl.Float64, strict=False)).null_count() == 0 and plain.is_finite().all():
            return np.asarray(factor * plain.to_numpy())
        cells = cells.str.strip_prefix(TYPED)
        numbers = read_numbers(cells, self.mark, grouped=True, factor=factor, in_percent=quantity == "%")
        if len(rest := np.flatnonzero(numbers == UNREADABLE)):
            numbers[rest] = read_quantities(
                cells.gather(rest), self.mark, factor, FACTORS[quantity], is_mark_known=self.is_known
            )
        return numbers


@dataclass(frozen=True)
class Body:
    page: Page
    header: Header
    headings: Sequence[Heading]
    count_fields: Callable[[Sequence[str]], int]
    table: str  # what a message calls it

    def blocks(
        self, numeric: Sequence[Heading], options: MemberOptions
    ) -> Iterator[tuple[pl.DataFrame, Mark]]:
        """ROW, RAGGED and each heading's cells. Blocks wait until the file has shown its decimal mark."""
        mark = Mark("." if options.decimal == "point" else ",", True) if options.decimal else None
        evidence, waiting = DecimalEvidence(), []
        last = self.page.row_number(self.header.first_beam - 1)
        for rows, between in self.page.blocks():
            rows = rows[int(rows[ROW].search_sorted(last, side="right")) :]
            if rows.is_empty():
                continue
            waiting.append(block := self._cells(self._without_repeats(rows, between), between))
            # A sample is enough where it is clear, and a workbook's own numbers need no mark.
            for part in (block.head(ROWS_COMPARED), block[ROWS_COMPARED:]):
                if not mark:
                    for one in numeric:
                        evidence.add(one.letter or describe(one), part[cell_key(one.place)], part[ROW])
                    mark = self._mark(evidence) if evidence.is_one_sided else None
            while mark and waiting:
                yield waiting.pop(0), mark
        yield from ((block, self._mark(evidence)) for block in waiting)

    def _mark(self, evidence: DecimalEvidence) -> Mark:
        delimiter = self.page.delimiter or ""
        return Mark(evidence.mark(delimiter, WHICH_MARK), evidence.shows_mark(delimiter))

    def _cells(self, rows: pl.DataFrame, between: str) -> pl.DataFrame:
        """One cell more than there are headings shows whether a row is too long."""
        width = len(self.headings)
        split = rows["line"].str.split_exact(between, width).struct.unnest()
        split.columns = [cell_key(place) for place in range(width + 1)]
        ragged = pl.lit(None, pl.UInt32)
        named = max((one.place for one in self.headings if one.text or one.field), default=0)
        last, beyond = split.to_series(named), split.to_series(named + 1)
        if self.page.delimiter and (last.has_nulls() or beyond.count() or named + 1 < width):
            count = rows["line"].str.count_matches(between, literal=True) + 1
            ragged = pl.when(self._is_shifted(count, beyond, named + 1)).then(count)
        if self.page.delimiter and between != self.page.delimiter:
            self._refuse_stray_quote(rows, named)
        return split.with_columns(rows[ROW], ragged.alias(RAGGED))

    def _is_shifted(self, count: pl.Series, beyond: pl.Series, named: int) -> pl.Series:
        """A short row may have lost any cell, and a long one may have pushed its last value out."""
        is_long = (count > len(self.headings)) | ((beyond.str.strip_chars() != "").fill_null(False))
        if named < len(self.headings):
            # A spreadsheet pads its headings over a note beside the table.
            is_number = beyond.str.contains(r"^\s*[+-]?[\d.]+\s*$").fill_null(False)
            is_long = (count > len(self.headings)) | (is_number & (self.page.delimiter == ","))
        return (count < named) | is_long

    def _refuse_stray_quote(self, rows: pl.DataFrame, named: int) -> None:
        line = pl.col("line")
        has_rows = line.str.count_matches(self.page.delimiter or "", literal=True) >= named
        if (wrong := rows.filter(line.str.contains(r"[\r\n]") & has_rows)).height:
            message = (
                f"Row {wrong[ROW][0]} of {self.table} has a quotation mark that takes in the rows below it."
            )
            raise InputError(message, code="invalid_csv")

    def _without_repeats(self, rows: pl.DataFrame, between: str) -> pl.DataFrame:
        """Only a row with hardly a number can be a header, which spares looking at the others."""
        if self.page.is_keyed:
            return rows
        number = rf"\x{ord(between):02x}[ {TYPED}]*[+-]?[0-9]"
        wordy = rows.filter(~pl.col("line").str.contains(number)).unique(
            "line", keep="first", maintain_order=True
        )
        header = {row_text(row) for row in self.page.top[: self.header.first_beam]}
        repeats = []
        for row_number, line in wordy.head(ROWS_COMPARED).rows():
            cells = line.replace(TYPED, "").split(between)
            if row_text(cells) in header:
                repeats.append(line)
            elif self._is_header(cells):
                message = (
                    f"Row {row_number} of {self.table} has other headings or units than its first. "
                    "Send each table by itself."
                )
                raise InputError(message, code="changing_header")
        return rows.filter(~pl.col("line").is_in(repeats)) if repeats else rows

    def _is_header(self, cells: Sequence[str]) -> bool:
        is_named = self.count_fields(cells) >= 3 and not any(map(is_digits, cells))
        return is_named or is_row_of_units(self.header.titles, cells)


def text_of(cell: str | None) -> str:
    """Without the apostrophe that keeps a spreadsheet from taking text for a formula."""
    text = (cell or "").removeprefix(TYPED).strip()
    return text[1:] if re.match(r"'\s*[=+\-@]", text) else text


def found(cell: str | None) -> str:
    return f" Found: {printable(text)}" if (text := text_of(cell)) else ""


def ragged_message(row: int, count: int, width: int, table: str) -> str:
    return f"Row {row} of {table} has {count} cells for {width} headings, so its values may have shifted."
