"""Members and their forces, as every reader gives them and every calculation takes them."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Self

import numpy as np
import polars as pl
from pydantic import Field

from shearbook.arrays import Indices
from shearbook.result import Frozen, Notice

MEMBER = "member"  # its place among the schedule's entries
ACTIONS = ("v_ed_kn", "m_ed_knm", "n_ed_kn", "t_ed_knm")
# Sagging and compression are positive. The signs of the others do not matter, if each keeps to its own.
FORCES = pl.Schema(
    {
        MEMBER: pl.UInt32(),
        "combination": pl.String(),
        "envelope": pl.String(),  # max or min, in a row whose forces do not act together
        **dict.fromkeys(("x_mm", *ACTIONS, "v_minor_kn", "m_minor_knm"), pl.Float64()),
        "row": pl.UInt32(),  # in the user's table
    }
)


class Entry(Frozen):
    """One member, which may be wrong, with what its reader found."""

    fields: dict[str, Any]  # as JSON gives them; its notation needs no convention
    row: int | None = None
    columns: dict[str, str] = Field(default_factory=dict)  # by field, such as 'C ("Size")'
    faults: tuple[Notice, ...] = ()  # each makes it invalid
    doubts: tuple[Notice, ...] = ()  # each withholds its pass
    warnings: tuple[Notice, ...] = ()
    assumptions: tuple[Notice, ...] = ()


def as_forces(frame: pl.DataFrame | None = None) -> pl.DataFrame:
    """With every column of FORCES, and in the members' order. A member's rows keep theirs."""
    if frame is None:
        return pl.DataFrame(schema=FORCES)
    columns = (
        (pl.col(name) if name in frame.columns else pl.lit(None)).cast(dtype).alias(name)
        for name, dtype in FORCES.items()
    )
    whole = frame.with_columns(columns).select(FORCES.names())
    return whole if whole[MEMBER].is_sorted() else whole.sort(MEMBER, maintain_order=True)


@dataclass(frozen=True)
class Schedule:
    entries: Sequence[Entry]
    forces: pl.DataFrame = field(default_factory=as_forces)  # from `as_forces`
    warnings: Sequence[Notice] = ()  # of the files as a whole, such as forces that have no member

    @classmethod
    def of(cls, members: Sequence[Mapping[str, Any]], forces: Sequence[pl.DataFrame | None] = ()) -> Self:
        """`forces` has each member's own table, or is empty."""
        tables = [
            as_forces(own.with_columns(pl.lit(place).alias(MEMBER)))
            for place, own in enumerate(forces)
            if own is not None and own.height
        ]
        return cls([Entry(fields=dict(one)) for one in members], pl.concat([as_forces(), *tables]))

    def starts(self) -> Indices:
        """Each member's first row of forces, and then their count."""
        return np.searchsorted(self.forces[MEMBER].to_numpy(), np.arange(len(self.entries) + 1))

    def part(self, start: int, stop: int) -> Self:
        first, last = (self.forces[MEMBER].search_sorted(place) for place in (start, stop))
        forces = self.forces[first:last].with_columns(pl.col(MEMBER) - start)
        return type(self)(self.entries[start:stop], forces, self.warnings)

    def parts(self, rows: int) -> Iterator[Self]:
        """Whole members, with about this many rows of forces. One that has none counts as a hundred."""
        return self.parts_by(np.maximum(np.diff(self.starts()), 100), rows)

    def parts_by(self, weights: Indices, most: int) -> Iterator[Self]:
        """Whole members in their order, whose weights come to at most this, unless one alone weighs more."""
        ends, start = np.cumsum(weights), 0
        while start < len(self.entries):
            before = ends[start - 1] if start else 0
            stop = max(int(np.searchsorted(ends, before + most, side="right")), start + 1)
            yield self.part(start, stop)
            start = stop
