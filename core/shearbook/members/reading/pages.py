"""A file, a frame or a list as pages of rows, whatever they hold."""

import json
import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from numbers import Real

import polars as pl
from pydantic import BaseModel

from shearbook.beam.json_values import UNSTORABLE
from shearbook.errors import InputError
from shearbook.files import workbooks
from shearbook.files.decoding import decode
from shearbook.files.headers import CHARACTERS_SEARCHED, ROWS_SEARCHED, Vocabulary
from shearbook.files.json_items import json_values
from shearbook.files.limits import refuse_too_large
from shearbook.files.lines import ROW, declared_delimiter, split_blocks, split_rows
from shearbook.files.strict_json import looks_like_json
from shearbook.files.unpack import BETWEEN_CELLS, TYPED
from shearbook.result import Notice
from shearbook.tables.reading import refuse_one_line, unfenced
from shearbook.tables.table import BLOCK_ROWS

Block = tuple[pl.DataFrame, str]  # ROW and "line"; and what stands between a line's cells
TOP_ROWS = ROWS_SEARCHED + 4


@dataclass(frozen=True, eq=False)
class Page:
    """A text file or a sheet."""

    start: Block  # enough rows to find the headings in
    blocks: Callable[[], Iterator[Block]]
    sheet: str | None = None
    delimiter: str | None = None  # of text
    is_keyed: bool = False  # its first row is the keys of a frame or of JSON, so columns have no letters

    @cached_property
    def top(self) -> list[list[str]]:
        rows, between = self.start
        lines = rows["line"].head(1 if self.is_keyed else TOP_ROWS)
        return [line.replace(TYPED, "").split(between) for line in lines]

    def row_number(self, place: int) -> int:
        return int(self.start[0][ROW][place])


@dataclass(frozen=True)
class Source:
    """It has pages or records."""

    pages: Sequence[Page] = ()
    records: Sequence[object] | None = None
    warnings: Sequence[Notice] = ()
    hint: str = ""  # of hidden sheets
    content: bytes | None = field(default=None, repr=False)  # of a workbook

    def sheet(self, name: str, option: str) -> Page:
        """Even a hidden one."""
        if page := next((one for one in self.pages if one.sheet == name), None):
            return page
        try:
            found = workbooks.read_book(self.content, name).sheets if self.content else {}
        except InputError as error:
            if error.field != "sheet":
                raise
            found = {}
        if name not in found:
            raise which_sheet(self.pages, option)
        return _of_rows(found[name], name)


def which_sheet(pages: Iterable[Page], option: str) -> InputError:
    titles = [page.sheet for page in pages if page.sheet]
    message = f"must name the one sheet to read, from {workbooks.listed(titles)}"
    return InputError(message if titles else "is only for a workbook", code="ambiguous_sheet", field=option)


def open_file(content: bytes, vocabulary: Vocabulary, key: str) -> Source:
    """The content tells the format. A JSON array may stand in an object, under `key`."""
    if content.startswith((*workbooks.SIGNATURES, workbooks.PARQUET)):
        book = workbooks.read_book(content, None)
        if not book.sheets:
            raise workbooks.which_sheet([])
        pages = [_of_rows(rows, title or None) for title, rows in book.sheets.items()]
        return Source(pages, hint=book.hint(), content=content)
    text, warnings = decode(content)
    text = unfenced(text)
    if looks_like_json(text):
        return Source(records=list(json_values(text, key)), warnings=warnings)
    text, delimiter = declared_delimiter(text)
    between = delimiter or vocabulary.find_delimiter(text)
    start = split_rows(text[:CHARACTERS_SEARCHED], between)
    if start[0].is_empty():
        raise InputError("The file is empty.", code="empty_table")
    refuse_one_line(start[0], text)
    unread = [text]

    def blocks() -> Iterator[Block]:
        """The text is let go as it is read, and decoded again for a second reader."""
        return split_blocks(
            unread.pop() if unread else declared_delimiter(unfenced(decode(content)[0]))[0], between
        )

    return Source([Page(start, blocks, None, between)], warnings=warnings)


def open_frame(frame: pl.DataFrame) -> Source:
    if any(dtype.is_nested() or dtype in (pl.Object, pl.Binary) for dtype in frame.dtypes):
        return Source(records=frame.to_dicts())
    refuse_too_large(rows=frame.height, columns=frame.width)
    cells = [pl.lit(_as_cells(column)).fill_null("") for column in frame]
    return Source([_keyed(frame.columns, pl.select(pl.concat_str(cells or [""], separator=BETWEEN_CELLS)))])


def page_of_records(records: Sequence[object], what: str) -> Page:
    records = [one.model_dump(exclude_none=True) if isinstance(one, BaseModel) else one for one in records]
    rows = [one for one in records if isinstance(one, Mapping)]
    if len(rows) < len(records):
        place = next(place for place, one in enumerate(records, 1) if not isinstance(one, Mapping))
        raise InputError(f"Row {place} of {what} must be an object of fields.", code="invalid_value")
    keys = list(dict.fromkeys(key for row in rows for key in row))
    refuse_too_large(rows=len(rows), columns=len(keys))
    lines = [BETWEEN_CELLS.join(_as_cell(row.get(key)) for key in keys) for row in rows]
    return _keyed(list(map(str, keys)), pl.Series(lines, dtype=pl.String).to_frame())


def _as_cells(column: pl.Series) -> pl.Series:
    if column.dtype.is_numeric():
        numbers = column.fill_nan(None) if column.dtype.is_float() else column
        return TYPED + numbers.cast(pl.String).str.strip_suffix(".0")
    return column.cast(pl.String).str.replace_all(BETWEEN_CELLS, "\ufffd", literal=True)


def _as_cell(value: object) -> str:
    if isinstance(value, Real) and not isinstance(value, bool):
        return "" if isinstance(value, float) and math.isnan(value) else TYPED + str(value).removesuffix(".0")
    text = "" if value is None else value if isinstance(value, str) else json.dumps(value, default=repr)
    return UNSTORABLE.sub("\ufffd", text)


def _keyed(keys: Sequence[str], lines: pl.DataFrame) -> Page:
    """Its first row of values is row 1."""
    first = pl.Series("line", [BETWEEN_CELLS.join(map(_as_cell, keys))])
    rows = first.append(lines.to_series()).to_frame().with_row_index(ROW)
    return _of_rows(rows, None, is_keyed=True)


def _of_rows(rows: pl.DataFrame, sheet: str | None, *, is_keyed: bool = False) -> Page:
    def blocks() -> Iterator[Block]:
        return ((part, BETWEEN_CELLS) for part in rows.iter_slices(BLOCK_ROWS))

    return Page((rows, BETWEEN_CELLS), blocks, sheet, is_keyed=is_keyed)
