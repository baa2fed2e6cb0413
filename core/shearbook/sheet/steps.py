"""From what a model recorded on columns to one beam's steps, each with its numbers put in."""

import math
from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np

from shearbook.arrays import Column, Mask
from shearbook.beam.columns import Beams
from shearbook.beam.fields import NUMBERS
from shearbook.result import BasisName
from shearbook.sheet import formulas
from shearbook.sheet.formulas import DIGITS
from shearbook.sheet.section_symbols import PROPERTIES
from shearbook.sheet.symbols import DERIVED, FIELD_OF, MAGNITUDES

Rows = Mask | bool
# Other formulas, each with the beams that it is for. The first that holds counts.
Cases = Callable[[], Mapping[str, Rows]]
Term = tuple[Column, str]  # a value and its formula
Written = dict[str, Any]  # the fields of a Step


class Entry(NamedTuple):
    symbol: str
    values: Column  # NaN for the beams that do not go through it
    unit: str
    ref: str
    basis: BasisName | None
    formulas: Mapping[str, Rows]  # empty for an input or a constant
    only_if_used: bool = False
    mark: str = ""  # of a side calculation: it ends the symbol, and those of its own that the formula names
    digits: int = DIGITS


def write_out(entries: Iterable[Entry | str], beams: Beams, index: int) -> list[Written]:
    """The fields that the formulas name come first, with those whose symbols are among the entries."""
    return Writer(beams, index).written(entries)


def of_those_present(terms: Mapping[str, Mask], join: Callable[[list[str]], str]) -> dict[str, Rows]:
    """Cases for a formula whose terms differ from beam to beam."""
    present = sum(rows * (1 << place) for place, rows in enumerate(terms.values()))
    return {
        join([term for place, term in enumerate(terms) if some >> place & 1]): present == some
        for some in set(np.ravel(present).tolist()) - {0}
    }


class Writer:
    """`shared_steps` must know of every choice that this makes by a beam's values."""

    def __init__(self, beams: Beams, index: int) -> None:
        self.inputs: list[Written] = []
        self.steps: list[Written] = []
        self._beams, self._index = beams, index
        self._latest: dict[tuple[str, BasisName | None], Written] = {}

    def written(self, entries: Iterable[Entry | str]) -> list[Written]:
        for entry in entries:
            if isinstance(entry, str):
                self.find(entry, None)
            else:
                self.add(entry)
        return self.inputs + self.steps

    def add(self, entry: Entry) -> None:
        symbol, values, unit, ref, basis, _, only_if_used, mark, _ = entry
        if not math.isfinite(value := float(values[self._index])):
            return
        step = {"symbol": symbol + mark, "value": value, "unit": unit, "ref": ref, "basis": basis}
        if not only_if_used:
            self._write(step, entry)
        elif (earlier := self._latest.get((symbol, basis))) and earlier["value"] == value:
            step = earlier
        else:
            step["unused"] = entry
        self._latest[symbol + mark, basis] = step

    def find(self, symbol: str, basis: BasisName | None, mark: str = "") -> Written | None:
        """And put it on the sheet, if it is not there yet."""
        if step := self._recorded(symbol, basis, mark):
            if entry := step.pop("unused", None):
                self._write(step, entry)
        elif step := self._of_the_beam(symbol):
            self._latest[symbol, None] = step
            self.inputs.append(step)
        return step

    def _recorded(self, symbol: str, basis: BasisName | None, mark: str) -> Written | None:
        latest = self._latest.get
        return latest((symbol + mark, basis)) or latest((symbol, basis)) or latest((symbol, None))

    def _write(self, step: Written, entry: Entry) -> None:
        for formula, rows in entry.formulas.items():
            if rows if isinstance(rows, bool) else rows[self._index]:
                self._fill_in(step, formula, entry.mark, entry.digits)
                break
        self.steps.append(step)

    def _fill_in(self, step: Written, formula: str, mark: str = "", digits: int = DIGITS) -> None:
        symbols, is_solved = formulas.symbols_of(formula), formulas.is_equation(formula)
        look_up = self._recorded if is_solved else self.find
        found = [look_up(symbol, step["basis"], mark) for symbol in symbols]
        shown = tuple(one["symbol"] if one else name for one, name in zip(found, symbols, strict=True))
        step["formula"] = formulas.printed(formula if shown == symbols else formulas.renamed(formula, shown))
        if not is_solved and len(used := [one for one in found if one]) == len(found):
            self._substitute(step, formula, used, digits)

    def _substitute(self, step: Written, formula: str, used: list[Written], digits: int) -> None:
        values, units = [one["value"] for one in used], tuple(one["unit"] for one in used)
        step["substituted"] = formulas.substituted(formula, values, units, step["unit"], digits)

    def _of_the_beam(self, symbol: str) -> Written | None:
        def given(name: str) -> float:
            return float(self._beams.given(name)[self._index])

        name, step = FIELD_OF.get(symbol), dict[str, Any](symbol=symbol, basis=None)
        if name and not math.isnan(value := given(name)):
            shown = abs(value) if symbol in MAGNITUDES else value
            return step | {"value": shown, "unit": NUMBERS[name].unit, "ref": name}
        if derived := DERIVED.get(symbol):
            step |= {"value": float(derived.column(self._beams)[self._index]), "unit": derived.unit}
            for names, formula in derived.formulas.items():
                if not any(math.isnan(given(one)) for one in names.split()):
                    self._fill_in(step, formula)
                    return step | {"ref": "from " + " and ".join(names.split())}
            return step | {"ref": "by default"} if math.isfinite(step["value"]) else None
        if name and (default := NUMBERS[name].default) is not None:
            return step | {"value": default, "unit": NUMBERS[name].unit, "ref": f"the default of {name}"}
        if found := PROPERTIES.get(symbol):
            beam = self._beams if self._beams.size == 1 else self._beams.take(np.array([self._index]))
            step |= {"value": float(found.column(beam)[0]), "unit": found.unit, "ref": found.ref}
            self._fill_in(step, found.formula(beam))
            return step
        return None
