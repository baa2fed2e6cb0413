"""Reads rows of cells, from delimited text or from a sheet, a block at a time."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, field

import polars as pl

from shearbook.beam.fields import NUMBERS
from shearbook.errors import InputError
from shearbook.files.headers import ROWS_SEARCHED, Header
from shearbook.files.lines import ROW
from shearbook.files.numbers import EMPTY, DecimalEvidence, DecimalMark
from shearbook.files.unpack import TYPED
from shearbook.tables.header import find_header, is_repeat
from shearbook.tables.heading_warnings import table_warnings
from shearbook.tables.headings import understand
from shearbook.tables.later_fields import left_out
from shearbook.tables.options import ReadOptions
from shearbook.tables.refusals import Problem, refuse
from shearbook.tables.survey import Survey
from shearbook.tables.table import FAULTS, Heading, Layout, cell_key, check_size

ROWS_SAMPLED = 5000  # for what else is wrong, once the headings have refused the file
NOTE_COLUMNS = 20  # beyond the last heading


@dataclass
class Grid:
    """`layout` is known once the blocks have been read."""

    rows: pl.DataFrame  # ROW and "line"
    between: str  # the cells of a line
    delimiter: str | None  # of the text; a sheet has none
    sheet: str | None = None
    _layout: Layout | None = None
    _evidence: DecimalEvidence = field(default_factory=DecimalEvidence)
    _later_evidence: DecimalEvidence = field(default_factory=DecimalEvidence)  # of the lenient columns

    @property
    def layout(self) -> Layout:
        assert self._layout
        return self._layout

    def top(self) -> list[list[str]]:
        lines = self.rows["line"].head(ROWS_SEARCHED + 2)
        return [line.replace(TYPED, "").split(self.between) for line in lines]

    def blocks(self, size: int, options: ReadOptions, supplied: Collection[str]) -> Iterator[pl.DataFrame]:
        check_size(rows=self.rows.height)
        header = find_header(self.top())
        titles, body, width = header.titles, self.rows[header.first_beam :], len(header.titles)
        longest = (
            int(body["line"].str.count_matches(self.between, literal=True).to_numpy().max(initial=0)) + 1
        )
        padded = titles + [""] * min(longest - width, NOTE_COLUMNS)
        headings, problems = understand(
            padded, options, supplied, header.unit_row, header.groups, header.above
        )
        survey = Survey(headings)
        if problems:
            survey.add(self._cells(body.head(ROWS_SAMPLED), headings, width))
            refuse([*problems, *survey.problems(), *self._unclear_mark(options)])
        check_size(rows=body.height, columns=len(headings))
        # Each cell takes memory, even where its row is too short to have it.
        if self.delimiter and body.height * width > 2 * body["line"].str.len_bytes().sum() + 100_000:
            raise InputError(f"Most rows have far fewer cells than the {width} headings.", code="invalid_csv")

        blocks: Iterator[pl.DataFrame] = (
            self._cells(self._without_repeats(part, header), headings, width)
            for part in body.iter_slices(size)
        )
        if self.delimiter is None:
            typed = list(blocks)
            refuse(list(self._unclear_mark(options)))
            blocks = (_untyped(block, self._mark(options)) for block in typed)
        for block in filter(len, blocks):
            survey.add(block)
            yield block
        refuse([*survey.problems(), *self._unclear_mark(options)])
        doubts = dict.fromkeys(survey.fractions(), "names no unit, and its values look like fractions")
        if not (options.decimal or self._evidence.has_marks or self._later_mark()):
            numbers = (one for one in headings if one.is_lenient and one.field in NUMBERS)
            doubts |= dict.fromkeys(numbers, "needs the option decimal=point or decimal=comma")
        kept = [
            left_out(one, doubts[one]) if one in doubts else one
            for one in headings
            if one.place in survey.has_content
        ]
        self._layout = Layout(
            headings=kept,
            decimal_mark=self._mark(options),
            is_mark_known=bool(options.decimal) or self._evidence.shows_mark(self.delimiter),
            sheet=self.sheet,
            heading_row=self.rows[ROW][header.place],
            warnings=table_warnings(kept, survey, options),
        )

    def _mark(self, options: ReadOptions) -> DecimalMark:
        if options.decimal:
            return "." if options.decimal == "point" else ","
        if not self._evidence.has_marks:
            return self._later_mark() or "."
        return self._evidence.mark(self.delimiter or "", "Give the option decimal=point or decimal=comma.")

    def _unclear_mark(self, options: ReadOptions) -> Iterator[Problem]:
        try:
            self._mark(options)
        except InputError as error:
            yield Problem(error.code, error.message, ["decimal=?"])

    def _later_mark(self) -> DecimalMark | None:
        try:
            return self._later_evidence.mark(self.delimiter or "", "")
        except InputError:
            return None

    def _without_repeats(self, part: pl.DataFrame, header: Header) -> pl.DataFrame:
        """Only a row with hardly a number can be a header, which spares looking at the others."""
        cell_start = rf"(^|\x{ord(self.between):02x})[\s{TYPED}]*[+-]?\d"
        wordy = part.filter(~pl.col("line").str.contains(rf"(?s){cell_start}.*{cell_start}.*{cell_start}"))
        repeats = [
            line
            for number, line in wordy.unique("line", keep="first", maintain_order=True)
            .head(ROWS_SEARCHED * 20)
            .rows()
            if is_repeat(header, line.replace(TYPED, "").split(self.between), number)
        ]
        return part.filter(~pl.col("line").is_in(repeats)) if repeats else part

    def _cells(self, part: pl.DataFrame, headings: list[Heading], width: int) -> pl.DataFrame:
        split = part["line"].str.split_exact(self.between, len(headings) - 1).struct.unnest()
        cells = (pl.when(cells != "").then(cells).alias(cell_key(place)) for place, cells in enumerate(split))
        faults = self._faults(headings, width) if self.delimiter else pl.lit(None, pl.String)
        block = part.with_columns(*cells).with_columns(faults.alias(FAULTS))
        # A row that has only a note, beside the table, is no beam. One with numbers there may be.
        numbers = rf"\x{ord(self.between):02x}{TYPED}?\d"
        used = [pl.col(cell_key(heading.place)).is_not_null() for heading in headings if heading.text]
        if not (is_used := block.select(pl.any_horizontal(used)).to_series()).all():
            block = block.filter(is_used | (block["line"].str.count_matches(numbers) > 2))
        block = block.drop("line")
        for heading in headings:
            if heading.field in NUMBERS:
                evidence = self._later_evidence if heading.is_lenient else self._evidence
                evidence.add(heading.letter, block[cell_key(heading.place)], block[ROW])
        return block

    def _faults(self, headings: list[Heading], width: int) -> pl.Expr:
        line = pl.col("line")
        count = line.str.count_matches(self.between, literal=True) + 1
        named = max(heading.place for heading in headings if heading.text.strip() or heading.field) + 1
        beyond = [pl.col(cell_key(heading.place)).str.strip_chars() for heading in headings[named:]]
        is_text = [
            (~cell.str.contains(r"^[+-]?[\d.,]+$") & ~cell.str.to_lowercase().is_in(EMPTY)).fill_null(False)
            for cell in beyond
        ]

        # A shifted row pushes its last value out. A note is text where that is a number, or after a gap.
        is_note = pl.lit(False)
        if beyond:
            ends_in_number = headings[named - 1].field in NUMBERS
            is_note = (is_text[0] & ends_in_number) | (beyond[0].is_null() & pl.any_horizontal(is_text))
        ragged = f"ragged_row: Row {{}} has {{}} cells for {width} headings, so its values may have shifted."
        faults = [
            pl.when((count < named) | ((count != width) & ~is_note & (count > named))).then(
                pl.format(ragged, ROW, count)
            )
        ]
        if self.delimiter == "," and beyond:
            message = (
                "ragged_row: Row {} has a number after the last heading, so its values may have shifted."
            )
            faults.append(pl.when(beyond[0].str.contains(r"^[+-]?[\d.]+$")).then(pl.format(message, ROW)))
        if self.delimiter and self.between != self.delimiter:
            swallowed = line.str.contains(r"[\r\n]") & (
                line.str.count_matches(self.delimiter, literal=True) >= named - 1
            )
            message = "stray_quote: Row {} has a quotation mark that takes in the rows below it."
            faults.insert(0, pl.when(swallowed).then(pl.format(message, ROW)))
        return pl.coalesce(faults)


def _untyped(block: pl.DataFrame, mark: DecimalMark) -> pl.DataFrame:
    """A sheet's own numbers take the mark of those that it holds as text."""
    cells = pl.exclude(ROW, FAULTS)
    plain = cells.str.strip_prefix(TYPED)
    if mark == ".":
        return block.with_columns(plain)
    return block.with_columns(
        pl.when(cells.str.starts_with(TYPED)).then(plain.str.replace(".", ",", literal=True)).otherwise(cells)
    )
