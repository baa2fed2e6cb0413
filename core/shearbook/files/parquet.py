"""Frames as zstd Parquet, the form in which batches are stored."""

import io
import tempfile
from collections.abc import Iterable
from pathlib import Path
from typing import IO

import polars as pl


def to_parquet(frame: pl.DataFrame) -> bytes:
    buffer = io.BytesIO()
    frame.write_parquet(buffer, compression="zstd", compression_level=1, statistics=False)
    return buffer.getvalue()


def from_parquet(content: bytes) -> pl.DataFrame:
    return pl.read_parquet(io.BytesIO(content))


def write_parquet(frames: Iterable[pl.DataFrame], file: IO[bytes]) -> None:
    """Through files, so that the whole is never in memory."""
    with tempfile.TemporaryDirectory() as folder:
        parts: list[Path] = []
        for frame in frames:
            parts.append(Path(folder, f"{len(parts)}.parquet"))
            frame.write_parquet(parts[-1], compression="lz4", statistics=False)
        pl.scan_parquet(parts, glob=False).sink_parquet(file, compression="zstd")
