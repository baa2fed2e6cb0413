"""Columns of numbers, in which NaN stands for "not given"."""

import math
import struct

import numpy as np
from numpy.typing import NDArray

Column = NDArray[np.float64]
Mask = NDArray[np.bool_]
Indices = NDArray[np.intp]

# Stands for a value that was given but cannot be read. It fails every limit, so it is reported like one.
UNREADABLE = np.inf


def constant(value: float, size: int) -> Column:
    """A column that takes no memory, and that `is_absent` can judge by one value."""
    return np.ndarray(size, buffer=struct.pack("d", value), strides=(0,))


def is_absent(column: Column) -> bool:
    """A quick test that is true for a field that no beam has, and may be false for other empty columns."""
    return column.strides == (0,) and (not len(column) or math.isnan(column[0]))


def is_zero(column: Column) -> bool:
    """As quick as `is_absent`, and as free to be false."""
    return column.strides == (0,) and len(column) > 0 and column[0] == 0


def is_any(rows: Mask | bool) -> bool:
    """For one beam, NumPy's own call takes ten times as long."""
    return bool(rows) if isinstance(rows, bool) or rows.size == 1 else bool(rows.any())


def known(column: Column) -> Mask:
    return np.zeros(column.shape, dtype=bool) if is_absent(column) else ~np.isnan(column)


def first_known(column: Column, fallback: Column | float) -> Column:
    if is_absent(column):
        return fallback if isinstance(fallback, np.ndarray) else constant(fallback, len(column))
    missing = np.isnan(column)
    return np.where(missing, fallback, column) if is_any(missing) else column


def spread(some: Mask, places: Indices, size: int) -> Mask:
    """From the beams at `places` to all of them."""
    rows = np.zeros(size, dtype=bool)
    rows[places] = some
    return rows
