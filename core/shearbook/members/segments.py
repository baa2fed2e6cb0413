"""Columns whose rows come in runs, such as the stations of each diagram."""

import numpy as np
from numpy.typing import NDArray

from shearbook.arrays import Indices, Mask


def is_first(keys: NDArray[np.generic]) -> Mask:
    """Of each run of equal keys."""
    first = np.ones(len(keys), dtype=bool)
    first[1:] = keys[1:] != keys[:-1]
    return first


def is_last(first: Mask) -> Mask:
    return np.roll(first, -1)


def run_of(first: Mask) -> Indices:
    """Each row's run, from 0."""
    return np.cumsum(first, dtype=np.intp) - 1


def ranges(counts: Indices) -> tuple[Indices, Indices]:
    """For runs of these lengths: each row's run, and its place within it."""
    owner = np.repeat(np.arange(len(counts)), counts)
    return owner, np.arange(len(owner)) - (np.cumsum(counts) - counts)[owner]


def latest(rows: Mask) -> Indices:
    """The nearest of `rows` at or before each row; else the first row."""
    return np.maximum.accumulate(np.where(rows, np.arange(len(rows)), 0))


def upcoming(rows: Mask) -> Indices:
    """The nearest of `rows` at or after each row; else the last row."""
    return len(rows) - 1 - latest(rows[::-1])[::-1]


def greatest_at(values: NDArray[np.float64], starts: Indices, run: Indices) -> Indices:
    """The first row of each run that has its greatest value. There may be no NaN."""
    best = np.flatnonzero(values == np.maximum.reduceat(values, starts)[run])
    return best[is_first(run[best])]
