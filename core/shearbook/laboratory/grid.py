"""A laboratory file as rows of cells, whether it is text or a workbook."""

import re
from dataclasses import dataclass

import numpy as np
import polars as pl
from numpy.typing import NDArray

from shearbook.errors import InputError
from shearbook.tables import workbooks
from shearbook.tables.lines import declared_delimiter, split_rows
from shearbook.tables.table import ROW, check_size
from shearbook.tables.unpack import BETWEEN_CELLS

NUMBER = r"^\s*[+-]?(\d[\d.,]*|[.,]\d+)([eE][+-]?\d+)?\s*$"
SAMPLE_CHARACTERS = 20_000


@dataclass(frozen=True)
class Grid:
    rows: pl.Series  # the number of each row that is not empty
    cells: pl.Series  # a list of strings for each
    delimiter: str

    def line(self, index: int) -> list[str]:
        return [cell.strip() for cell in self.cells[index]] if index < len(self.cells) else []

    def lines(self) -> list[list[str]]:
        return [[cell.strip() for cell in line] for line in self.cells.to_list()]

    def take(self, which: slice | NDArray[np.intp]) -> "Grid":
        return Grid(self.rows[which], self.cells[which], self.delimiter)

    def column(self, index: int) -> pl.Series:
        return self.cells.list.get(index, null_on_oob=True)


def is_number(cell: str) -> bool:
    return bool(re.match(NUMBER, cell))


def of_text(text: str) -> Grid:
    text, delimiter = declared_delimiter(text)
    delimiter = delimiter or _find_delimiter(text)
    return _grid(*split_rows(text, delimiter), delimiter)


def of_workbook(content: bytes, sheet: str | None) -> Grid:
    """Its numbers are written with points, as they are between commas."""
    return _grid(workbooks.read_sheet(content, sheet), BETWEEN_CELLS, ",")


def _grid(rows: pl.DataFrame, between: str, delimiter: str) -> Grid:
    if rows.is_empty():
        raise InputError("The file is empty.", code="no_data")
    cells = rows["line"].str.split(between)
    check_size(columns=int(cells.list.len().to_numpy().max()))
    return Grid(rows[ROW], cells, delimiter)


def _find_delimiter(text: str) -> str:
    """By the file's end, past its preamble. A comma comes last, because it may be a decimal mark."""
    lines = [line for line in text[-SAMPLE_CHARACTERS:].splitlines() if re.search(r"\d", line)]
    return next(
        (mark for mark in "\t;" if 2 * sum(mark in line for line in lines) >= max(len(lines), 1)), ","
    )
