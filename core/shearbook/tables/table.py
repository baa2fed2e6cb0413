"""A user's table: the cells as they were given, and how to understand them."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

import polars as pl

from shearbook.beam.notation import Convention
from shearbook.errors import InputError, printable
from shearbook.files.limits import refuse_too_large
from shearbook.result import Frozen, Notice

# Small enough for the models' intermediate columns to stay in the processor's cache.
BLOCK_ROWS = 65_536

FAULTS = "faults"  # what the reader found wrong with the whole row, as notices; else null

# Notices share one cell, as "code: message | code: message". No message holds the separator.
NOTICE_SEPARATOR = " | "
# The warning of a table whose shear force was not found. It is the first of each valid row.
UNREAD_FORCE = "unread_force"
Axial = Literal["tension-positive", "compression-positive"]


class Heading(Frozen):
    text: str
    field: str | None
    letter: str | None = None  # as a spreadsheet shows it
    place: int  # which names its cells
    unit: str | None = None
    factor: float = 1  # from that unit to the field's
    is_lenient: bool = False  # a wrong cell is left unused, and its row stays valid
    why_unused: str | None = None  # of a column that looks like a field; it follows "it"
    may_hold: str | None = None  # that field, unless the user has said to ignore the column
    is_exact: bool = False  # a later field under its own name, or chosen by an option
    choice: str | None = None  # what an option or a mapping said of it
    remark: str | None = None  # a doubt about how it is read; it follows the column's name
    axial: Axial | None = None  # of an axial force whose sign is known
    unread_factor: float | None = None  # from its unit, if it has one, to that of `may_hold`
    is_unit_stated: bool = False  # by the file, or in so many words by an option
    doubt: str | None = None  # as `remark`, but it withholds the pass
    zero_may_be_none: bool = False  # as for the strength of stirrups that are not there


class Layout(Frozen):
    headings: list[Heading]
    decimal_mark: Literal[".", ","] = "."
    is_mark_known: bool = False  # and not only the default
    sheet: str | None = None
    heading_row: int | None = None
    warnings: tuple[Notice, ...] = ()
    conventions: tuple[Convention, ...] = ()

    @property
    def own_headings(self) -> list[Heading]:
        """Those whose columns follow the results. The name is among the results."""
        return [heading for heading in self.headings if heading.field != "name"]


@dataclass(frozen=True)
class Table:
    """`cells` holds ROW, FAULTS and a column per heading, named by position since headings may repeat."""

    layout: Layout
    cells: pl.DataFrame

    def columns(self) -> list[tuple[Heading, pl.Series]]:
        """A block of JSON lacks the columns that only other blocks have."""
        present = self.cells.to_dict()
        return [
            (one, present[key] if (key := cell_key(one.place)) in present else self._nulls())
            for one in self.layout.headings
        ]

    def _nulls(self) -> pl.Series:
        return self.cells[FAULTS].clear(self.cells.height)

    def texts(self, field: str) -> pl.Series:
        """A text field's cells; nulls if the table has no such column."""
        found = (cells.cast(pl.String) for heading, cells in self.columns() if heading.field == field)
        return next(found, pl.Series(dtype=pl.String).clear(self.cells.height))


def describe(heading: Heading) -> str:
    quoted = f'"{printable(heading.text)}"'
    return f"{heading.letter} ({quoted})" if heading.letter else quoted


def cell_key(index: int) -> str:
    return f"column_{index}"


def notice_text(notice: Notice) -> str:
    return f"{notice.code}: {notice.message}"


def notices_text(notices: Iterable[Notice]) -> str | None:
    """As one cell, which `notices_of` reads."""
    return NOTICE_SEPARATOR.join(map(notice_text, notices)) or None


def notices_of(text: str | None) -> list[Notice]:
    parts = (part.partition(": ") for part in text.split(NOTICE_SEPARATOR)) if text else ()
    return [Notice(code=code, message=message) for code, _, message in parts]


def check_size(*, rows: int = 1, columns: int = 1) -> None:
    if rows == 0:
        raise InputError("The table has no beams.", code="empty_table")
    refuse_too_large(rows=rows, columns=columns)
