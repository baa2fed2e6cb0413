"""A table's sheets and columns as far as they are understood, so that a refused file can be mended."""

from collections.abc import Collection, Sequence
from contextlib import suppress

from pydantic import Field

from shearbook.errors import InputError, printable
from shearbook.files import workbooks
from shearbook.files.headers import Header
from shearbook.result import Frozen
from shearbook.tables.grids import Grid
from shearbook.tables.header import find_header
from shearbook.tables.headings import understand
from shearbook.tables.options import ReadOptions
from shearbook.tables.reading import open_table, scan_table
from shearbook.tables.table import Axial, Heading, check_size

CELLS_SHOWN = 3


class ColumnOutline(Frozen):
    letter: str | None
    heading: str
    field: str | None = Field(description="Null for a column that is not used.")
    unit: str | None = Field(description="As the file or an option names it.")
    axial: Axial | None = Field(description="Of an axial force whose sign is known.")
    may_hold: str | None = Field(description="What a column that is not used looks like.")
    cells: list[str] = Field(description="Its first three different ones.")


class TableOutline(Frozen):
    sheets: list[str] = Field(default_factory=list, description="Those of its workbook, hidden or not.")
    sheet: str | None = None
    columns: list[ColumnOutline] = Field(default_factory=list, description="Empty if none can be found.")
    is_fixed: bool = Field(default=False, description="Options cannot choose its columns by their letters.")


def outline_beams(content: bytes, options: ReadOptions, supplied: Collection[str] = ()) -> TableOutline:
    sheets = sheets_of(content)
    try:
        opened = open_table(content, options)
    except InputError:
        return TableOutline(sheets=sheets)
    grid, headings = opened[0], list[Heading]()
    with suppress(InputError):
        headings = scan_table(opened, lambda _: None, options, supplied).headings
    if not isinstance(grid, Grid):
        return TableOutline(columns=outlined(headings, [], None), is_fixed=True)
    try:
        check_size(rows=grid.rows.height)
        header = find_header(grid.top())
    except InputError:
        return TableOutline(sheets=sheets, sheet=grid.sheet)
    # An option that does not fit must not hide the columns that it is about.
    for tried in (options, ReadOptions()):
        with suppress(InputError):
            headings = (
                headings
                or understand(header.titles, tried, supplied, header.unit_row, header.groups, header.above)[0]
            )
    return TableOutline(sheets=sheets, sheet=grid.sheet, columns=outlined(headings, grid.top(), header))


def sheets_of(content: bytes) -> list[str]:
    with suppress(InputError):
        if content.startswith(workbooks.SIGNATURES):
            book = workbooks.read_book(content, None)
            return [*book.sheets, *book.hidden]
    return []


def outlined(
    headings: Sequence[Heading], top: Sequence[Sequence[str]], header: Header | None
) -> list[ColumnOutline]:
    """Without those that have neither a heading nor a cell."""
    rows = top[header.first_beam :] if header else []
    found = []
    for one in headings:
        if one.unit == "?":  # the field is only the likeliest of several
            one = one.model_copy(update={"field": None, "unit": None, "may_hold": one.field})
        cells = dict.fromkeys(cell.strip() for row in rows for cell in row[one.place : one.place + 1])
        shown = [printable(cell, 40) for cell in cells if cell][:CELLS_SHOWN]
        if one.text or one.field or shown:
            found.append(
                ColumnOutline(
                    letter=one.letter,
                    heading=one.text,
                    field=one.field,
                    unit=one.unit,
                    axial=one.axial,
                    may_hold=None if one.field else one.may_hold,
                    cells=shown,
                )
            )
    return found
