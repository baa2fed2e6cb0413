"""One model's calculation: its sources and reservations, and then its steps."""

from collections.abc import Collection, Iterator, Sequence

from shearbook.calculation.catalogue import MODELS
from shearbook.reports import annex, equations, step_lines, step_order
from shearbook.reports import document as doc
from shearbook.reports.document import Block
from shearbook.reports.expressions import compounds
from shearbook.reports.input_table import field_of
from shearbook.reports.options import UnitSystem
from shearbook.reports.units import quantity
from shearbook.result import Result, Step
from shearbook.settings import Ec2004, Settings

IN_SI = "Formulas are in N, mm, MPa and degrees; a line of forces alone may be in kN."
IN_BOTH = (
    "The formulas have SI coefficients, so their numbers are in N, mm, MPa and degrees; a line of forces "
    "alone may be in kN. Each result is given in SI and in US units. Notes and clauses quote SI."
)
_SUFFIXES = {"kn": "kN", "knm": "kN·m", "mm": "mm", "mpa": "MPa", "pct": "%", "deg": "°"}


def of_result(
    result: Result,
    settings: Settings | None,
    units: UnitSystem = "si",
    listed: Collection[str] = (),
    *,
    design_only: bool = False,
) -> Iterator[Block]:
    """`listed` are the fields that the sheet shows as inputs, which are not shown again as steps."""
    info = MODELS[result.model].info
    parts = (f"{name} {quantity(value, 'kN', units)}" for name, value in result.parts_kn.items())
    values = {"design": result.design_kn, "characteristic": result.characteristic_kn, "mean": result.mean_kn}
    resistances = (f"{name} {quantity(kn, 'kN', units)}" for name, kn in values.items() if kn is not None)
    yield doc.heading(f"{result.model}: {info.title}")
    yield doc.facts(
        {
            "Source": info.source,
            "Model's version": result.model_version,
            **(settings_in_words(result.model, settings) if settings else {}),
            "Resistance": ", ".join(resistances) or None,
            "Governed by": ", ".join(result.governed_by).replace("_", " ") or None,
            "Parts of the mean": ", ".join(parts) or None,
            "Findings": ", ".join(_finding(*found, units) for found in result.details.items()) or None,
        }
    )
    for title, notices in (("Warnings", result.warnings), ("Assumptions", result.assumptions)):
        if notices:
            yield from (doc.subheading(title), doc.bullets(notice.message for notice in notices))
    if info.kind == "code":
        sections = step_order.of_code(result.steps, has_checks=bool(result.checks))
    else:
        sections = step_order.of_research(result.steps)
    compound = compounds(step.symbol for steps in sections.values() for step in steps)
    note = (IN_SI if units == "si" else IN_BOTH) * any(step.formula for step in result.steps)
    unfactored = step_order.UNFACTORED.values()
    factored = [step for title, steps in sections.items() if title not in unfactored for step in steps]
    for title, steps in sections.items():
        shown = [one for one in steps if field_of(one) not in listed and one.ref != step_order.NO_FACTOR]
        is_unfactored = title in unfactored
        if shown and not (is_unfactored and design_only):
            yield doc.subheading(f"{title} by {result.model}", _unfactored(steps) if is_unfactored else note)
            yield step_lines.block(shown, compound, units, equations.values_of([*factored, *steps]))
            note = ""


def _unfactored(steps: Sequence[Step]) -> str:
    factors = " = ".join(step_order.unit_factors(steps))
    said = f"Not for design: {factors} = 1." if factors else "Not for design."
    return f"{said} A step that is not repeated is as in the design calculation."


def _finding(name: str, value: float, units: UnitSystem) -> str:
    stem, _, suffix = name.rpartition("_")
    if suffix in _SUFFIXES:
        return f"{stem} {quantity(value, _SUFFIXES[suffix], units)}"
    return f"{name} {doc.number(value)}"


def settings_in_words(model: str, settings: Settings) -> dict[str, str | None]:
    if MODELS[model].info.kind != "code":
        used = settings.calibration
        calibration = f"; calibration {used.id}, revision {used.revision}" if used else ""
        return {"Settings": f"gamma_r {settings.gamma_r:g}{calibration}"}
    [group] = [value for name, value in settings if model.startswith(name)]
    if isinstance(group, Ec2004) and group.annex:
        return annex.settings_in_words(group)
    values = group.model_dump(exclude_none=True)
    return {"Settings": ", ".join(f"{name} {value}" for name, value in values.items())}
