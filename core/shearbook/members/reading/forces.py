"""A table of forces at stations, read a block at a time into Shearbook's units and signs."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np
import polars as pl
from numpy.typing import NDArray

from shearbook.arrays import UNREADABLE, Column, Mask
from shearbook.errors import InputError, printable
from shearbook.files.lines import ROW
from shearbook.files.unpack import TYPED
from shearbook.members.reading import cases
from shearbook.members.reading.cases import Case
from shearbook.members.reading.cells import RAGGED, Body, Mark, found, ragged_message, text_of
from shearbook.members.reading.columns import column_notices, unread
from shearbook.members.reading.drafts import Key
from shearbook.members.reading.force_headings import (
    KNOWN_UNUSED,
    NUMBERS,
    OF_THE_CASE,
    OPTION,
    ForceLayout,
    count_fields,
    understand,
)
from shearbook.members.reading.options import MemberOptions
from shearbook.members.reading.pages import Page
from shearbook.members.reading.schedule_headings import KEYS
from shearbook.members.reading.signs import signed
from shearbook.result import Notice
from shearbook.tables.refusals import refuse
from shearbook.tables.survey import NOT_ZERO
from shearbook.tables.symbols import parted
from shearbook.tables.table import Heading, cell_key, describe
from shearbook.wording import listed

KEY, CASE, TABLE = "key", "case", "the forces"
MOST_FAULTS = 3  # that are named for one member
Codes = NDArray[np.uint32]


@dataclass
class Forces:
    """Its frame has KEY, a place among `keys`, where `schedule.FORCES` has the member."""

    keys: list[Key]
    frame: pl.DataFrame
    first_rows: list[int]  # of each key
    headings: Sequence[Heading] = ()
    faults: dict[int, list[Notice]] = field(default_factory=dict)  # by key
    shifted: dict[int, Notice] = field(default_factory=dict)  # by key: rows whose name is not to be trusted
    doubts: dict[int, list[Notice]] = field(default_factory=dict)
    assumptions: dict[int, list[Notice]] = field(default_factory=dict)
    remarks: dict[int, list[Notice]] = field(default_factory=dict)  # its member's warnings
    warnings: list[Notice] = field(default_factory=list)  # of the table
    is_in_quarters: bool = False  # x_mm is then a share of the length


class _Numbering:
    """Numbers the distinct values of some columns, block after block."""

    def __init__(self, headings: Sequence[Heading | None]) -> None:
        self.values: dict[tuple[str, ...], int] = {}
        self._columns = [cell_key(one.place) if one else "" for one in headings]

    def codes(self, block: pl.DataFrame) -> Codes:
        """Rows come in runs, so only the first of each is looked at, and of those only the distinct."""
        cells = block.select(filter(None, self._columns))
        if not cells.width:
            return np.full(block.height, self._code(()), dtype=np.uint32)
        changes = cells.select(pl.any_horizontal(pl.all().ne_missing(pl.all().shift()))).to_series()
        starts = np.union1d([0], np.flatnonzero(changes.to_numpy()))
        runs = cells[starts]
        distinct = runs.unique(maintain_order=True)
        numbered = distinct.with_columns(
            pl.Series(KEY, [self._code(row) for row in distinct.rows()], pl.UInt32)
        )
        codes = runs.join(numbered, on=cells.columns, how="left", nulls_equal=True, maintain_order="left")[
            KEY
        ]
        return np.repeat(codes.to_numpy(), np.diff(starts, append=block.height))

    def _code(self, row: Sequence[str | None]) -> int:
        cells = iter(row)
        value = tuple(text_of(next(cells)) if column else "" for column in self._columns)
        return self.values.setdefault(value, len(self.values))


def read_forces(
    page: Page, chosen_by: Sequence[str], options: MemberOptions, *, lenient: Sequence[int] = ()
) -> Forces:
    """`lenient` are the columns that a schedule reads, where one table is both."""
    layout, problems = understand(page, chosen_by, options)
    refuse(problems)
    reader = _Reader(page, layout, options, lenient)
    body = Body(page, layout.header, layout.headings, count_fields, TABLE)
    for block, mark in body.blocks(reader.numeric, options):
        reader.add(block, mark)
    return reader.forces()


class _Reader:
    def __init__(
        self, page: Page, layout: ForceLayout, options: MemberOptions, lenient: Sequence[int]
    ) -> None:
        self.page, self.layout, self.options = page, layout, options
        self.numeric = [one for one in layout.headings if one.field in NUMBERS]
        self.unused = [
            one
            for one in layout.headings
            if one.text and not (one.field or one.choice or one.place in lenient)
        ]
        self.keys = _Numbering([layout.column(name) for name in (*KEYS, "rib")])
        self.cases = _Numbering([layout.column(name) for name in OF_THE_CASE])
        self.blocks: list[pl.DataFrame] = []
        self.wrong: list[
            pl.DataFrame
        ] = []  # KEY, CASE, ROW, and the "place" and text of a cell that is no number
        self.notes: list[int] = []  # rows that hold no forces
        self.suspects: dict[Heading, set[int]] = {}  # the keys that have numbers in a column that is not used

    def add(self, block: pl.DataFrame, mark: Mark) -> None:
        numbers = {
            one: mark.numbers(block[cell_key(one.place)], one, NUMBERS[one.field or ""])
            for one in self.numeric
        }
        if (is_note := self._is_note(block, list(numbers.values()))).any():
            self.notes += block[ROW].filter(is_note).to_list()
            block, numbers = (
                block.filter(~is_note),
                {one: values[~is_note] for one, values in numbers.items()},
            )
        if block.is_empty():
            return
        rows = pl.DataFrame({KEY: self.keys.codes(block), CASE: self.cases.codes(block), ROW: block[ROW]})
        for one, values in numbers.items():
            if (is_wrong := values == UNREADABLE).any():
                cells = block[cell_key(one.place)].filter(is_wrong).str.head(61).alias("text")
                wrong = rows.filter(is_wrong).with_columns(cells, place=pl.lit(one.place, pl.Int32))
                self.wrong.append(wrong.unique([KEY, CASE], keep="first", maintain_order=True))
        for one in (one for one in self.unused if one.may_hold):
            is_filled = (
                block[cell_key(one.place)].str.strip_chars(TYPED).str.contains(NOT_ZERO).fill_null(False)
            )
            self.suspects.setdefault(one, set()).update(rows[KEY].filter(is_filled).unique())
        named = {one.field or "": values for one, values in numbers.items()}
        self.blocks.append(
            rows.with_columns(block[RAGGED], **{name: pl.Series(one) for name, one in named.items()})
        )

    def _is_note(self, block: pl.DataFrame, numbers: Sequence[Column]) -> Mask:
        """A row with no number, and with one cell at most under the headings."""
        is_note: Mask = ~np.isfinite(numbers[0])
        if is_note.any():
            is_note &= ~np.isfinite(numbers).any(axis=0)
            headed = (pl.col(cell_key(one.place)) for one in self.layout.headings if one.text)
            filled = pl.sum_horizontal((cells.str.strip_chars() != "").fill_null(False) for cells in headed)
            is_note &= block.select(filled < 2).to_series().to_numpy()
        return is_note

    def forces(self) -> Forces:
        if not self.blocks:
            raise InputError("The table of forces has no rows.", code="empty_table")
        frame, layout = pl.concat(self.blocks, rechunk=False), self.layout
        self.blocks.clear()
        named = [
            cases.named(
                Case(*one), by_name=bool(layout.program), has_combinations=bool(layout.column("combination"))
            )
            for one in self.cases.values
        ]
        is_kept, notices = cases.chosen(named, self.options.combinations)
        keys = [Key(name or rib, storey, unique) for name, storey, unique, rib in self.keys.values]
        first_rows = frame.group_by(KEY).agg(pl.col(ROW).min()).sort(KEY)[ROW].to_list()
        forces = Forces(keys, frame, first_rows, layout.headings, warnings=notices)
        # A shifted row's case is no more to be trusted than its numbers.
        for key, row, count in (
            frame.filter(pl.col(RAGGED).is_not_null())
            .unique(KEY, keep="first")
            .select(KEY, ROW, RAGGED)
            .rows()
        ):
            forces.shifted[key] = Notice(
                code="ragged_row", message=ragged_message(row, count, len(layout.headings), TABLE)
            )
        if not all(is_kept):
            frame = frame.filter(pl.Series(is_kept).gather(frame[CASE]))
        for key, notice in self._faults(frame, named, is_kept):
            if len(some := forces.faults.setdefault(key, [])) < MOST_FAULTS:
                some.append(notice)
        for heading, suspects in self.suspects.items():
            for key in suspects:
                forces.doubts.setdefault(key, []).append(unread(heading, TABLE, OPTION))
        frame = frame.sort("index", maintain_order=True) if "index" in frame.columns else frame
        frame, said = signed(frame, layout, self.options, (KEY, CASE))
        forces.frame = frame.with_columns(
            *(
                pl.col(name).fill_nan(None)
                for name in NUMBERS
                if name in frame and frame[name].is_nan().any()
            ),
            combination=pl.Series([one.combination for one in named], dtype=pl.String).gather(frame[CASE]),
            envelope=pl.Series([one.envelope for one in named], dtype=pl.String).gather(frame[CASE]),
        )
        forces.remarks = _lacking_combinations(frame, named, is_export=bool(layout.program))
        forces.warnings += (*self._notices(), *said)
        return forces

    def _faults(
        self, frame: pl.DataFrame, named: Sequence[cases.Named], is_kept: Sequence[bool]
    ) -> Iterator[tuple[int, Notice]]:
        def notice(row: int, heading: Heading, problem: str, code: str) -> Notice:
            message = f"Row {row} of {TABLE}, column {describe(heading)}: {heading.field} {problem}"
            return Notice(code=code, message=message)

        if self.wrong:
            wrong = pl.concat(self.wrong).sort(ROW, maintain_order=True)
            wrong = (
                wrong.filter(pl.Series(is_kept).gather(wrong[CASE]))
                .group_by(KEY, maintain_order=True)
                .head(MOST_FAULTS)
            )
            for key, row, text, place in wrong.select(KEY, ROW, "text", "place").rows():
                yield (
                    key,
                    notice(
                        row, self.layout.headings[place], f"must be a number.{found(text)}", "invalid_value"
                    ),
                )
        blanks = {one: frame[one.field or ""].is_nan() for one in self.numeric if one.field != "index"}
        if case := self.layout.column("combination") or self.layout.column("load_case"):
            blanks[case] = pl.Series([not one.name for one in named]).gather(frame[CASE])
        for heading, is_blank in blanks.items():
            is_needed = heading.field in ("x_mm", "v_ed_kn")
            if not is_blank.any() or (is_blank.all() and not is_needed):
                continue
            if self.page.is_keyed and not is_needed:
                # In a list, each member has the keys that it needs.
                is_blank = frame.select(pl.lit(is_blank) & ~pl.lit(is_blank).all().over(KEY)).to_series()
            for key, row in frame.filter(is_blank).unique(KEY, keep="first").select(KEY, ROW).rows():
                yield key, notice(row, heading, "is blank.", "missing_value")

    def _notices(self) -> Iterator[Notice]:
        layout = self.layout
        unused = [
            one for one in self.unused if not (layout.program and KNOWN_UNUSED.fullmatch(parted(one.text)[0]))
        ]
        yield from column_notices(layout.headings, unused, TABLE)
        if self.notes:
            rows = listed(list(map(str, self.notes)))
            message = f"These rows of {TABLE} have no numbers, and are not read: {rows}."
            yield Notice(code="unread_rows", message=message)


def _lacking_combinations(
    frame: pl.DataFrame, named: Sequence[cases.Named], *, is_export: bool
) -> dict[int, list[Notice]]:
    """A program exports each combination for every member, so the file may have been cut short.

    In any other table, only those count that half of the members have.
    """
    pairs, notices = frame.select(KEY, CASE).unique(), {}
    is_common = is_export | (2 * pl.len().over(CASE) >= pairs[KEY].n_unique())
    every = set(pairs.filter(is_common)[CASE])
    own = pairs.group_by(KEY).agg(pl.col(CASE).filter(pl.col(CASE).is_in(list(every))))
    for key, some in own.filter(pl.col(CASE).list.len() < len(every)).rows():
        names = dict.fromkeys(
            printable(f"{named[case].combination} {named[case].envelope or ''}".strip())
            for case in sorted(every - set(some))
        )
        message = f"Other members have forces in {listed(list(names), 5)}, but this one has none."
        notices[key] = [Notice(code="combinations_missing", message=message)]
    return notices
