"""Every beam's steps at once. Beams that take one way through a model share the work of finding it."""

from collections.abc import Sequence
from itertools import repeat

import numpy as np

from shearbook.arrays import Column, Indices, Mask, constant
from shearbook.beam.columns import Beams
from shearbook.sheet import formulas
from shearbook.sheet.steps import Entry, Writer, Written
from shearbook.sheet.symbols import DERIVED, FIELD_OF, MAGNITUDES

FIELDS = ("symbol", "unit", "ref", "basis", "formula")  # of a step, beside its value and its numbers


def write_out_all(entries: Sequence[Entry | str], beams: Beams, wanted: Mask) -> list[list[Written]]:
    """What `write_out` gives each of the wanted beams, with every field of a step. The others have none."""
    written: list[list[Written]] = [[] for _ in range(beams.size)]
    left = wanted.copy()
    while left.any():
        writer = _Leader(beams, int(left.argmax()), left.copy())
        steps, rows = writer.written(entries), np.flatnonzero(writer.followers)
        for index, *own in zip(rows.tolist(), *_for_each(steps, rows), strict=True):
            written[index] = own
        left[rows] = False
    return written


class _Leader(Writer):
    """It writes one beam's steps, and at each choice drops the beams that would choose otherwise.

    A step keeps the whole `column` of its values, and under `made_of` the steps that its numbers come from.
    """

    def __init__(self, beams: Beams, index: int, followers: Mask) -> None:
        super().__init__(beams, index)
        self.followers = followers

    def add(self, entry: Entry) -> None:
        if not self._chooses(np.isfinite(entry.values)):
            return
        if entry.only_if_used and (earlier := self._latest.get((entry.symbol, entry.basis))):
            self._chooses(earlier["column"] == entry.values)
        super().add(entry)
        self._latest[entry.symbol + entry.mark, entry.basis].setdefault("column", entry.values)

    def _write(self, step: Written, entry: Entry) -> None:
        for rows in entry.formulas.values():
            if rows if isinstance(rows, bool) else self._chooses(rows):
                break
        super()._write(step, entry)

    def _substitute(self, step: Written, formula: str, used: list[Written], digits: int) -> None:
        step["made_of"] = formula, used, digits

    def _of_the_beam(self, symbol: str) -> Written | None:
        column: Column | None = None
        if (name := FIELD_OF.get(symbol)) and not self._chooses(np.isnan(given := self._beams.given(name))):
            column = np.abs(given) if symbol in MAGNITUDES else given
        elif derived := DERIVED.get(symbol):
            self._chooses(np.isfinite(column := derived.column(self._beams)))
            for one in {one for names in derived.formulas for one in names.split()}:
                self._chooses(np.isnan(self._beams.given(one)))
        if (step := super()._of_the_beam(symbol)) is None:
            return None
        if column is None and "formula" in step:
            # A property of the section, whose formula is worked out for one beam at a time.
            self._chooses(np.arange(self._beams.size) == self._index)
        return step | {"column": constant(step["value"], self._beams.size) if column is None else column}

    def _chooses(self, rows: Mask) -> bool:
        choice = bool(rows[self._index])
        self.followers &= rows if choice else ~rows
        return choice


def _for_each(steps: Sequence[Written], rows: Indices) -> list[list[Written]]:
    """By step, and then by beam."""
    values = {id(step): step["column"][rows].astype(float).tolist() for step in steps}
    texts: dict[tuple[int, int, int], list[str]] = {}

    def numbers(step: Written, scale: int, digits: int) -> list[str]:
        if (key := (id(step), scale, digits)) not in texts:
            own = values.get(id(step)) or step["column"][rows].tolist()
            said = {value: formulas.number(value * scale, digits) for value in set(own)}
            texts[key] = [said[value] for value in own]
        return texts[key]

    def substituted(step: Written) -> Sequence[str | None]:
        if "made_of" not in step:
            return [None] * len(rows)
        formula, used, digits = step["made_of"]
        template, scales = formulas.template_of(formula, tuple(one["unit"] for one in used), step["unit"])
        columns = list(map(numbers, used, scales, repeat(digits)))
        return list(map(template.format, *columns)) if columns else [template.format()] * len(rows)

    return [
        [
            {**same, "value": value, "substituted": text}
            for value, text in zip(values[id(step)], substituted(step), strict=True)
        ]
        for step in steps
        for same in [{name: step.get(name) for name in FIELDS}]
    ]
