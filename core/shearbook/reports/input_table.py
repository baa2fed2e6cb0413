"""The table of a beam's inputs, with the symbol by which the formulas name each."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from typing import Any

from shearbook.beam.fields import FIELDS, NUMBERS, Curve, Field, Number
from shearbook.beam.notation.derivation import Origin
from shearbook.members.fields import Flag
from shearbook.reports import document as doc
from shearbook.reports.document import Block
from shearbook.reports.options import UnitSystem
from shearbook.reports.units import quantity, unit_of
from shearbook.result import Result, Step
from shearbook.sheet.symbols import FIELD_OF

DEFAULT = "the default of "
SYMBOL_OF = {name: symbol for symbol, name in FIELD_OF.items()}


def field_of(step: Step) -> str | None:
    """The field that a step only repeats."""
    name = step.ref.removeprefix(DEFAULT)
    return name if step.formula is None and name in NUMBERS else None


def listed(given: Mapping[str, Any], results: Iterable[Result]) -> dict[str, Any]:
    """The beam's fields, and the defaults that the formulas name."""
    return {name: step.value for name, step in _input_steps(results) if step.ref != name} | dict(given)


def read_by(results: Iterable[Result]) -> dict[str, Any]:
    """All that results alone say of their beam."""
    return {name: step.value for name, step in _input_steps(results) if step.ref == name}


def table(
    given: Mapping[str, Any],
    of_mix: Collection[str],
    results: Collection[Result],
    units: UnitSystem,
    origins: Iterable[Origin] = (),
    *,
    fields: Mapping[str, Field | Flag] = FIELDS,
    owner: str = "beam",
) -> Block:
    symbols: dict[str, dict[str, None]] = {}
    for name, step in _input_steps(results):
        symbols.setdefault(name, {})[step.symbol] = None
    values, rows = listed(given, results), []
    derived, notes = {one.name: one for one in origins}, []
    for name, field in fields.items():
        if name not in values or name == "name":
            continue
        value = values[name]
        shown = [f"{len(value)} points" if isinstance(field, Curve) else value, "", ""]
        if isinstance(field, Flag):
            shown[0] = "yes" if value else "no"
        if isinstance(field, Number):
            unit, size = unit_of(field.unit, units, value)
            in_si = "" if unit == field.unit else quantity(value, field.unit, digits=6)
            shown = [doc.number(value / size, 5 if in_si else 6), unit, in_si]
        symbol = doc.symbol(" = ".join(symbols.get(name) or [SYMBOL_OF.get(name, "")]))
        source = "mix" if name in of_mix else owner if name in given else "default"
        if origin := derived.get(name):
            source = origin.source
        rows.append([field.label, symbol, *shown[: 2 if units == "si" else 3], name, source])
        notes.append(origin.working if origin else None)
    headings = ["Quantity", "Symbol", "Value", "Unit", *["In SI"] * (units != "si"), "Field", "From"]
    return doc.table(headings, rows, right=["Value"], wide=["Quantity"], notes=notes if any(notes) else ())


def _input_steps(results: Iterable[Result]) -> Iterator[tuple[str, Step]]:
    return ((name, step) for result in results for step in result.steps if (name := field_of(step)))
