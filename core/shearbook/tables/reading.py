"""The one way in for every table: a file's bytes, a path, a frame or a list of beams."""

from collections.abc import Collection, Mapping, Sequence
from os import PathLike
from pathlib import Path

import polars as pl

from shearbook.errors import InputError
from shearbook.strict_json import looks_like_json, parse_json
from shearbook.tables.decoding import decode
from shearbook.tables.delimited import read_delimited
from shearbook.tables.frames import read_columns
from shearbook.tables.records import read_records
from shearbook.tables.table import Table

# Parsed JSON takes about ten times its size in memory.
MAX_JSON_MB = 50


def read_file(content: bytes, supplied: Collection[str] = ()) -> Table:
    text, warnings = decode(content)
    table = _read_text(text, supplied)
    return Table(table.layout.model_copy(update={"warnings": warnings + table.layout.warnings}), table.cells)


def _read_text(text: str, supplied: Collection[str]) -> Table:
    """The content tells the format, because clients' file names and media types are unreliable."""
    if not looks_like_json(text):
        return read_delimited(text, supplied)
    if len(text) > MAX_JSON_MB * 1_000_000:
        raise InputError(f"A JSON table may have {MAX_JSON_MB} MB; send more as CSV.", code="table_too_large")
    parsed = parse_json(text)
    return read_records(parsed if isinstance(parsed, list) else [parsed])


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
