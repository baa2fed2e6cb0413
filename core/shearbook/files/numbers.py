"""Numbers in text cells, with a decimal point or comma, and with or without thousands separators."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Literal

import numpy as np
import polars as pl

from shearbook.arrays import UNREADABLE, Column
from shearbook.errors import InputError
from shearbook.files.units import plain_unit

DecimalMark = Literal[".", ","]

EMPTY = ("", "-", "–", "—", "n/a", "n.a.", "na")
COULD_BE_THOUSANDS = r"^\s*[+−-]?[1-9]\d{0,2}[.,]\d{3}\s*$"
PLAIN = r"^-?[0-9]+(\.([0-9]{1,2}|[0-9]{4,}))?$"  # as most are: whole, or with an unmistakable point
FULL_WIDTH = dict(zip("０１２３４５６７８９．，－＋", "0123456789.,-+", strict=True))
SPACERS = " '’\u00a0\u202f\u2009"
IN_THREES = rf"^[+-]?[1-9]\d{{0,2}}([{SPACERS},]\d{{3}})+([.]\d*)?$"  # with a decimal point


def filled(cells: pl.Series) -> pl.Series:
    """The cells as trimmed text, null where they are empty."""
    text = pl.first().cast(pl.String).str.strip_chars()
    return cells.to_frame().select(pl.when(~text.str.to_lowercase().is_in(EMPTY)).then(text)).to_series()


def read_numbers(
    cells: pl.Series,
    decimal_mark: DecimalMark,
    *,
    grouped: bool = False,
    factor: float = 1,
    in_percent: bool = False,
) -> Column:
    """NaN for an empty cell, and UNREADABLE for one that is no number. A cell's % sign replaces `factor`."""
    numbers: Column
    if cells.dtype.is_numeric():
        numbers = cells.cast(pl.Float64).to_numpy()
        return numbers if factor == 1 else factor * numbers
    cells = cells.alias("cells").cast(pl.String)
    # Swapped, so that a point, which here can only separate thousands, is not read as a decimal point.
    swapped = cells.str.replace_many([",", "."], [".", ","]) if decimal_mark == "," else cells
    numbers = np.multiply(swapped.cast(pl.Float64, strict=False).to_numpy(), factor)
    if len(rest := np.flatnonzero(cells.is_not_null().to_numpy() & ~np.isfinite(numbers))):
        text = filled(cells.gather(rest)).str.replace("−", "-", literal=True)
        has_sign = text.str.ends_with("%").fill_null(False).to_numpy() & in_percent
        text = text.str.replace(r"\s*%$", "") if in_percent else text
        text = text.str.replace_many([",", "."], [".", ","]) if decimal_mark == "," else text
        is_grouped = text.str.contains(IN_THREES).fill_null(False) & grouped
        read = (
            text.str.replace_all(f"[{SPACERS},]", "")
            .zip_with(is_grouped, text)
            .cast(pl.Float64, strict=False)
            .to_numpy()
        )
        numbers[rest] = np.where(
            text.is_not_null().to_numpy() & ~np.isfinite(read),
            UNREADABLE,
            read * np.where(has_sign, 1, factor),
        )
    return np.asarray(numbers)


def read_quantities(
    cells: pl.Series,
    decimal_mark: DecimalMark,
    factor: float,
    units: Mapping[str, float],
    *,
    is_mark_known: bool,
) -> Column:
    """Cells in full-width digits, with a full stop, or with one of `units`, which replaces `factor`."""
    text = cells.cast(pl.String).str.replace_many(FULL_WIDTH).str.strip_chars().str.replace(r"(\d)\.$", "$1")
    number, unit = text.str.extract_groups(r"^([+−-]?[\d.,]+)\s*(\p{L}.{0,15})?$").struct.unnest()
    named = {one: float(units.get(plain_unit(one), np.nan)) for one in unit.drop_nulls().unique()}
    factors = unit.replace_strict(named, default=factor, return_dtype=pl.Float64).to_numpy()
    marked = number if is_mark_known else number.str.replace(r"[.,]", decimal_mark)
    read = read_numbers(marked, decimal_mark) * factors
    # Such cells give no evidence of the decimal mark, so "1,250 m" needs that of others.
    is_unclear = number.str.contains(COULD_BE_THOUSANDS).fill_null(False).to_numpy() & (not is_mark_known)
    return np.where(np.isfinite(read) & ~is_unclear, read, UNREADABLE)


@dataclass
class DecimalEvidence:
    """What a file's numbers show of its decimal mark, gathered a block at a time."""

    points: int = 0
    commas: int = 0
    doubt: str | None = None
    has_doubtful_comma: bool = False

    @property
    def has_marks(self) -> bool:
        return bool(self.points or self.commas or self.doubt)

    @property
    def is_one_sided(self) -> bool:
        """Its unmistakable numbers all have the same mark."""
        return bool(self.points) != bool(self.commas)

    def shows_mark(self, delimiter: str | None) -> bool:
        """Whether `mark` is known, and is not only the default."""
        return self.is_one_sided or (delimiter == "," and not self.commas)

    def add(self, letter: str | None, cells: pl.Series, rows: pl.Series) -> None:
        marked = cells.str.contains("[.,]").fill_null(False)
        if not marked.any():
            return
        if cells.str.contains(PLAIN).all():
            self.points += int(marked.sum())
            return
        cells, rows = cells.filter(marked), rows.filter(marked)
        doubtful = cells.str.contains(COULD_BE_THOUSANDS)

        def shows(mark: DecimalMark, some: pl.Series) -> pl.Series:
            both = r"[1-9]\d{0,2}" + (
                r"(,\d{3})+\.\d+|\d+(,\d{3}){2,}" if mark == "." else r"(\.\d{3})+,\d+|\d+(\.\d{3}){2,}"
            )
            pattern = rf"^\s*[+−-]?([\d{SPACERS}]*[{mark}]\d+([eE][+-]?\d+)?|{both})\s*%?\s*$"
            return some.str.contains(pattern)

        has_point = shows(".", clear := cells.filter(~doubtful))
        self.points += int(has_point.sum())
        self.commas += int(shows(",", clear.filter(~has_point)).sum())
        if doubtful.any():
            self.has_doubtful_comma |= cells.filter(doubtful).str.contains(",", literal=True).any()
            index = doubtful.arg_true()[0]
            self.doubt = self.doubt or f'Row {rows[index]}, column {letter} holds "{cells[index].strip()}"'

    def mark(self, delimiter: str, remedy: str) -> DecimalMark:
        """The mark that most of the unmistakable numbers use. Between commas, a point is a decimal point."""
        is_usual = delimiter == "," and not self.has_doubtful_comma and self.points >= self.commas
        if self.doubt and not self.is_one_sided and not is_usual:
            message = f"{self.doubt}, and nothing shows whether that mark is for decimals or thousands."
            raise InputError(f"{message} {remedy}", code="ambiguous_number")
        return "," if self.commas > self.points else "."


def find_decimal_mark(
    columns: Iterable[tuple[str | None, pl.Series]], rows: pl.Series, delimiter: str
) -> DecimalMark:
    """Each column comes with its letter."""
    evidence = DecimalEvidence()
    for letter, cells in columns:
        evidence.add(letter, cells, rows)
    return evidence.mark(delimiter, "Remove thousands separators, or give the decimal one more digit.")
