"""The calculation sheet, on which a model names its intermediate values and its reservations."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cache, lru_cache

import numpy as np
from pydantic import TypeAdapter

from shearbook.arrays import Column, Mask, constant, first_known, is_absent, is_any
from shearbook.beam.columns import Beams
from shearbook.beam.fields import FIELDS, NUMBERS
from shearbook.beam.notes import Kind, Note
from shearbook.result import BasisName, Chart, Notice, Series, Step
from shearbook.sheet.formulas import DIGITS
from shearbook.sheet.shared_steps import write_out_all
from shearbook.sheet.steps import Cases, Entry, Rows, Written, write_out

STEPS = TypeAdapter(list[Step])


@dataclass(frozen=True)
class Range:
    """The values of one quantity that a model was tested on or is meant for."""

    code: str
    symbol: str
    least: float
    greatest: float = np.inf
    unit: str = ""
    beams: str = ""

    def __str__(self) -> str:
        upper = "" if self.greatest == np.inf else f"to {self.greatest:g}"
        return " ".join(filter(None, (f"{self.symbol} from {self.least:g}", upper, self.unit, self.beams)))


class Sheet:
    """Notes are always kept. Steps are kept only when `traced`, and never change a value."""

    keeps_notes = True

    def __init__(
        self,
        beams: Beams,
        *,
        traced: bool = False,
        drawn: bool = False,
        design_only: bool = False,
        mean_only: bool = False,
        waived: Mapping[str, Rows] | None = None,
    ) -> None:
        """`drawn` asks a model for its curves, and needs a batch of one.

        `design_only` and `mean_only` spare a code its other two capacities. `mean_only` is for a model as
        part of another, and so also drops warnings. `waived` has, by a note's code, the beams that do not
        get it.
        """
        self.design_only, self.mean_only = design_only, mean_only
        self._waived = waived or {}
        self.notes: list[Note] = []
        self.charts: list[Chart] = []
        self.drawn = drawn
        self._beams = beams
        self.traced = traced
        self._rows: Rows = True
        self._basis: BasisName | None = None
        self._mark = self._remark = ""
        self._steps: list[Entry | str] = []

    def _twin(self) -> "Sheet":
        twin = object.__new__(type(self))
        vars(twin).update(vars(self))
        return twin

    def on(self, basis: BasisName) -> "Sheet":
        """The same sheet, with its next steps marked as belonging to one of the three capacities."""
        marked = self._twin()
        marked._basis = basis
        return marked

    def only(self, rows: Mask) -> "Sheet":
        """The same sheet, for steps and assumptions that only some beams go through."""
        narrowed = self._twin()
        narrowed._rows = _both(self._rows, rows)
        return narrowed

    def aside(self, mark: str, remark: str) -> "Sheet":
        """For working some steps again with other values, such as those of the beam without its stirrups.

        V_c becomes "V_c,mark", and appears only if a formula names it and its value is new. Its ref ends in
        `remark`. Notes and curves are dropped.
        """
        side = self._twin()
        side.notes, side.drawn, side._mark, side._remark = [], False, f",{mark}", f", {remark}"
        return side

    def step(
        self,
        symbol: str,
        value: Column,
        unit: str = "",
        *,
        ref: str,
        where: Rows = True,
        cases: Cases | None = None,
        digits: int = DIGITS,
    ) -> Column:
        """`symbol` goes on as "k = formula", or for a solved value as "k: equation". See `formulas`.

        Without that, the value is an input or a constant, unless one of `cases` holds.
        A value that can be a small difference of its terms needs more `digits` in them.
        """
        if self.traced:
            self._record(
                symbol, self._narrowed(value, where), unit, ref, cases, digits, if_used=bool(self._mark)
            )
        return value

    def define(
        self, symbol: str, value: Column | float, unit: str = "", *, ref: str, cases: Cases | None = None
    ) -> None:
        """A constant, a setting or a minor result, which becomes a step when a formula first names it."""
        if self.traced:
            column = value if isinstance(value, np.ndarray) else constant(value, self._beams.size)
            self._record(symbol, self._narrowed(column, True), unit, ref, cases, DIGITS, if_used=True)

    def show(self, symbol: str) -> None:
        """List one of the beam's `symbols` even if no formula names it, unless a step has taken its place."""
        if self.traced:
            self._steps.append(symbol)

    def _record(
        self,
        line: str,
        value: Column,
        unit: str,
        ref: str,
        cases: Cases | None,
        digits: int,
        *,
        if_used: bool,
    ) -> None:
        name, formula = _parted(line)
        formulas = {**(cases() if cases else {}), **({formula: True} if formula else {})}
        ref += self._remark if formulas else ""
        self._steps.append(Entry(name, value, unit, ref, self._basis, formulas, if_used, self._mark, digits))

    def _narrowed(self, value: Column, where: Rows) -> Column:
        rows = _both(where, self._rows)
        return value if rows is True else np.where(rows, value, np.nan)

    def draw(self, title: str, x: tuple[str, str, Column], newtons: Mapping[str, Column]) -> None:
        """Forces against `x`, which is a symbol, a unit and the values."""

        def series(symbol: str, unit: str, values: Column) -> Series:
            shown = [value if 0 <= value < np.inf else None for value in values.tolist()]
            return Series(symbol=symbol, unit=unit, values=shown)

        forces = [series(symbol, "kN", force / 1000) for symbol, force in newtons.items()]
        self.charts.append(Chart(title=title, x=series(*x), y=forces))

    def force(
        self, symbol: str, newtons: Column, *, ref: str, where: Rows = True, cases: Cases | None = None
    ) -> Column:
        """A step that is calculated in N and shown in kN."""
        if self.traced:
            self.step(symbol, newtons / 1000, "kN", ref=ref, where=where, cases=cases)
        return newtons

    def moment(
        self, symbol: str, newton_mm: Column, *, ref: str, where: Rows = True, cases: Cases | None = None
    ) -> Column:
        if self.traced:
            self.step(symbol, newton_mm / 1e6, "kN·m", ref=ref, where=where, cases=cases)
        return newton_mm

    def input(self, name: str, *, where: Rows = True) -> Column:
        """A field that has a default. `where` marks the beams whose result rests on it."""
        self.assume_missing(name, _default_of(name), where=where)
        return self._beams.given_or_default(name)

    def measured_or(
        self,
        name: str,
        symbol: str,
        estimate: Column,
        *,
        ref: str,
        where: Rows = True,
        cases: Cases | None = None,
        called: str = "",
    ) -> Column:
        """A measured value where there is one, else the model's estimate, listed as `called` or by `ref`."""
        measured, unit = self._beams.given(name), NUMBERS[name].unit
        self.assume_missing(name, f"the estimate of {called or ref}", where=where)
        if self.traced:
            self.step(_parted(symbol)[0], measured, unit, ref=name, where=where)
            self.step(symbol, estimate, unit, ref=ref, where=where & np.isnan(measured), cases=cases)
        return first_known(measured, estimate)

    def assume_missing(self, name: str, substitute: str, *, where: Rows = True) -> None:
        given = self._beams.given(name)
        missing = where if is_absent(given) else _both(where, np.isnan(given))
        self.assume(missing, f"assumed_{name}", f"{name} was not given: {substitute} is used.")

    def within(self, tested: Range, value: Column, *, where: Rows = True) -> None:
        # The slack keeps a value that is exactly on a limit from falling outside it by rounding.
        if self.mean_only or is_absent(value) or not is_any(where):
            return
        beyond = (value < tested.least * (1 - 1e-9)) | (value > tested.greatest * (1 + 1e-9))
        if is_any(beyond):
            self.outside_range(where & beyond, tested.code, f"The model holds only for {tested}.")

    def assume(self, rows: Rows, code: str, message: str) -> None:
        self._note(Kind.ASSUMPTION, _both(rows, self._rows), code, message)

    def adopt_assumptions(self, other: "Sheet") -> None:
        """Those about a missing field, from a model whose mean this one uses."""
        for note in other.notes:
            name = note.notice.code.removeprefix("assumed_")
            if note.kind is Kind.ASSUMPTION and name in FIELDS and name not in ("fck_mpa", "load"):
                self.assume(note.rows, note.notice.code, note.notice.message)

    def warn(self, rows: Rows, code: str, message: str) -> None:
        self._note(Kind.WARNING, rows, code, message)

    def doubt(self, rows: Rows, code: str, message: str) -> None:
        """A warning that also leaves the resistance `not_checked`, unless it fails."""
        self._note(Kind.DOUBT, rows, code, message)

    def unconfirmed(self, rows: Rows, clause: str) -> None:
        """For a clause that its model's verification lists as unconfirmed."""
        self.warn(rows, "unconfirmed_clause", f"This result rests on what is not confirmed: {clause}.")

    def outside_range(self, rows: Rows, code: str, message: str) -> None:
        self._note(Kind.OUTSIDE_RANGE, rows, code, message)

    def not_applicable(self, rows: Rows, code: str, message: str) -> None:
        self._note(Kind.NOT_APPLICABLE, rows, code, message)

    def withdraw(self, code: str, rows: Mask) -> None:
        self.notes[:] = [
            replace(note, rows=note.rows & ~rows) if note.notice.code == code else note for note in self.notes
        ]

    def rows_of(self, kind: Kind) -> Mask:
        rows = np.zeros(self._beams.size, dtype=bool)
        for note in self.notes:
            if note.kind is kind:
                rows |= note.rows
        return rows

    def steps_of(self, index: int) -> list[Step]:
        return STEPS.validate_python(write_out(self._steps, self._beams, index))

    def steps_of_all(self, wanted: Mask) -> list[list[Written]]:
        """Each beam's, as they are dumped. Far faster than one beam at a time."""
        return write_out_all(self._steps, self._beams, wanted)

    def _note(self, kind: Kind, rows: Rows, code: str, message: str) -> None:
        if self.mean_only and kind is not Kind.ASSUMPTION and kind is not Kind.NOT_APPLICABLE:
            return
        if code in self._waived:
            rows = rows & np.logical_not(self._waived[code])
        if not is_any(rows):
            return
        mask = rows if isinstance(rows, np.ndarray) and rows.ndim else np.ones(self._beams.size, dtype=bool)
        notice = _notice(code, message)
        for index, earlier in enumerate(self.notes):
            if earlier.notice.code == code and earlier.kind is kind and earlier.notice.message == message:
                self.notes[index] = Note(kind, notice, earlier.rows | rows)
                return
        self.notes.append(Note(kind, notice, mask))


class Scratch(Sheet):
    """For a solver's trials: it keeps nothing, so a model need not work out what it would note."""

    keeps_notes = False

    def only(self, rows: Mask) -> Sheet:
        return self

    def _note(self, kind: Kind, rows: Rows, code: str, message: str) -> None:
        return


def _both(first: Rows, second: Rows) -> Rows:
    return second if first is True else first if second is True else first & second


@lru_cache(maxsize=2048)
def _notice(code: str, message: str) -> Notice:
    return Notice(code=code, message=message)


@cache
def _default_of(name: str) -> str:
    field = NUMBERS[name]
    return f"{field.default:,} {field.unit}".rstrip()


@cache
def _parted(line: str) -> tuple[str, str]:
    symbol, *formula = re.split(" = |: ", line, maxsplit=1)
    return symbol, "".join(formula)
