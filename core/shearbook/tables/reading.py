"""The one way in for every table: a file's bytes, a path, a frame or a list of beams."""

import re
from collections.abc import Callable, Collection, Mapping, Sequence
from os import PathLike
from pathlib import Path

import polars as pl

from shearbook.errors import InputError
from shearbook.files import workbooks
from shearbook.files.decoding import decode
from shearbook.files.headers import FIELDS_OF_A_TABLE, is_digits
from shearbook.files.json_items import json_values
from shearbook.files.lines import declared_delimiter, split_rows
from shearbook.files.strict_json import looks_like_json
from shearbook.files.unpack import BETWEEN_CELLS
from shearbook.result import Notice
from shearbook.tables.frames import read_columns
from shearbook.tables.grids import Grid
from shearbook.tables.header import best_headings, find_delimiter
from shearbook.tables.headings import signed
from shearbook.tables.options import ReadOptions
from shearbook.tables.records import Records, read_records
from shearbook.tables.table import BLOCK_ROWS, Layout, Table, check_size

FENCE = re.compile(r"([\r\n]{0,20})```[a-zA-Z]{0,10}(?=[\r\n])")
Opened = tuple[Grid | Records, str, tuple[Notice, ...]]  # with a hint of any hidden sheets, and warnings


def scan_file(
    content: bytes,
    keep: Callable[[pl.DataFrame], object],
    options: ReadOptions | None = None,
    supplied: Collection[str] = (),
    block_rows: int = BLOCK_ROWS,
) -> Layout:
    """Hand `keep` the cells, a block at a time. The content tells the format: names and media types lie."""
    options = options or ReadOptions()
    options.conventions()  # a wrong option is refused before the file is opened
    return scan_table(open_table(content, options), keep, options, supplied, block_rows)


def open_table(content: bytes, options: ReadOptions) -> Opened:
    if content.startswith((*workbooks.SIGNATURES, workbooks.PARQUET)):
        return _sheet(content, options)
    text, warnings = decode(content)
    text = unfenced(text)
    return Records(json_values(text)) if looks_like_json(text) else _delimited(text), "", warnings


def scan_table(
    opened: Opened,
    keep: Callable[[pl.DataFrame], object],
    options: ReadOptions,
    supplied: Collection[str] = (),
    block_rows: int = BLOCK_ROWS,
) -> Layout:
    (source, hint, warnings), conventions, rows = opened, options.conventions(), 0
    try:
        for block in source.blocks(block_rows, options, supplied):
            rows += block.height
            check_size(rows=rows, columns=block.width - 2 or 1)
            keep(block)
    except InputError as error:
        if not hint or error.code != "missing_column":
            raise
        raise InputError(f"{hint.strip()} {error.message}", code=error.code) from None
    check_size(rows=rows)
    layout = source.layout
    headings = [signed(one, options) if options.axial else one for one in layout.headings]
    return layout.model_copy(
        update={"headings": headings, "warnings": layout.warnings + warnings, "conventions": conventions}
    )


def read_file(content: bytes, options: ReadOptions | None = None, supplied: Collection[str] = ()) -> Table:
    blocks: list[pl.DataFrame] = []
    layout = scan_file(content, blocks.append, options, supplied)
    return Table(layout, pl.concat(blocks, how="diagonal"))


def _sheet(content: bytes, options: ReadOptions) -> tuple[Grid, str, tuple[Notice, ...]]:
    """With a hint of any hidden sheets, and a warning of others that could be tables."""
    is_parquet = content.startswith(workbooks.PARQUET)
    book = workbooks.read_book(content, None if is_parquet else options.sheet)
    grids = [Grid(rows, BETWEEN_CELLS, None, title or None) for title, rows in book.sheets.items()]
    tables = [grid for grid in grids if best_headings(grid.top())[1] >= FIELDS_OF_A_TABLE] or grids
    if len(tables) != 1:
        raise workbooks.which_sheet([grid.sheet or "" for grid in tables])
    others = [
        grid.sheet or ""
        for grid in grids
        if grid is not tables[0] and any(sum(map(is_digits, row)) > FIELDS_OF_A_TABLE for row in grid.top())
    ]
    message = (
        f"These sheets have numbers under unknown headings, and are not read: {workbooks.listed(others)}."
    )
    return tables[0], book.hint(), (Notice(code="unread_sheets", message=message),) * bool(others)


def unfenced(text: str) -> str:
    """Text pasted from Markdown loses its code fence, and keeps its lines' numbers."""
    if not (opening := FENCE.match(text)):
        return text
    return opening[1] + text[opening.end() :].rstrip().removesuffix("```")


def _delimited(text: str) -> Grid:
    text, delimiter = declared_delimiter(text)
    delimiter = delimiter or find_delimiter(text)
    rows, between = split_rows(text, delimiter)
    refuse_one_line(rows, text)
    return Grid(rows, between, delimiter)


def refuse_one_line(rows: pl.DataFrame, text: str) -> None:
    if rows.height == 1 and "\n" not in text:
        message = "The file has only one line. With curl, use --data-binary: -d removes the line ends."
        raise InputError(message, code="empty_table")


def as_table(source: object) -> Table:
    if isinstance(source, Table):
        return source
    if isinstance(source, str | PathLike):
        return read_file(Path(source).read_bytes())
    if isinstance(source, bytes):
        return read_file(source)
    if isinstance(source, Sequence):
        return read_records(source)
    if isinstance(source, pl.DataFrame):
        return read_columns(source.to_dict())
    if isinstance(source, Mapping):
        return read_columns(source)
    raise TypeError(
        "Expected a beam, a list of beams, a mapping of columns, a Polars frame or a path, "
        f"not {type(source).__name__}."
    )
