"""A member's governing sections by hand. Of each, only the checks that are the member's are shown."""

import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Any

from shearbook.beam.fields import FIELDS, NOTATION
from shearbook.beam.mix_supply import Supply, filled
from shearbook.beam.record import in_numbers, to_columns
from shearbook.calculation.catalogue import MODELS
from shearbook.members.result import MemberCheck, MemberResult, Section
from shearbook.reports import document as doc
from shearbook.reports import (
    equations,
    input_table,
    member_verdicts,
    step_lines,
    step_order,
    verdicts,
    working,
)
from shearbook.reports.document import Block
from shearbook.reports.drawing import section_alone
from shearbook.reports.expressions import compounds
from shearbook.reports.options import UnitSystem
from shearbook.reports.units import quantity
from shearbook.result import Check, Result, Step

ACTIONS = {
    "v_ed_kn": ("shear", "kN"),
    "m_ed_knm": ("moment", "kN·m"),
    "n_ed_kn": ("axial force", "kN"),
    "t_ed_knm": ("torque", "kN·m"),
}
NOT_REPEATED = "An input or a step that is as in section 1 is not repeated."


def of_result(
    result: MemberResult, fields: Mapping[str, Any], supply: Supply | None, units: UnitSystem
) -> Iterator[Block]:
    """The resistance and the failures are worked in full, and the rest as far as they differ."""
    first: tuple[Block, list[Step]] | None = None
    for number, (section, checks) in enumerate(_in_order(result), start=1):
        is_full = first is None or any(one.id == "resistance" or one.state == "fail" for one in checks)
        numbers, origins = in_numbers(section.beam, supply)
        own = filled(numbers, supply)
        steps = _steps(section.result, checks)
        worked = section.result.model_copy(update={"steps": steps})
        # The member's inputs are above, and the notation is beside the drawing.
        new = {
            name: field
            for name, field in FIELDS.items()
            if name not in NOTATION and (name not in own or numbers.get(name) != fields.get(name))
        }
        inputs = input_table.table(own, (), [worked], units, origins, fields=new, owner="section")
        listed = input_table.listed(own, [worked])
        shown = [step for step in steps if input_table.field_of(step) not in listed]
        where = member_verdicts.place(section.x_mm, section.combination, units)
        yield doc.heading(f"Section {number} by {result.model},{where}")
        yield doc.facts(_about(section, checks, units) | ({} if is_full else _undrawn(section, units)))
        if section.remarks:
            yield doc.bullets(section.remarks)
        if is_full:
            yield doc.figure(*section_alone(to_columns(own), units, _steel(section)))
            yield _only_rows(inputs, first[0] if first else None)
        if first and not is_full:
            shown = [step for step in shown if step not in first[1]]
        if shown:
            note = NOT_REPEATED if first else working.IN_SI if units == "si" else working.IN_BOTH
            everything = _design_steps(section.result)
            compound = compounds(step.symbol for step in everything)
            yield doc.subheading("Working", note)
            yield step_lines.block(
                map(step_order.renamed, shown), compound, units, equations.values_of(everything)
            )
        yield _outcome(section, checks, units)
        first = first or (inputs, shown)


def _in_order(result: MemberResult) -> list[tuple[Section, list[MemberCheck]]]:
    """Each with the member's checks there: the resistance first, and then the failures."""
    found = [
        (section, [one for one in result.checks if one.id in section.governs and one.state != "not_required"])
        for section in result.sections
    ]
    return sorted(
        ((section, checks) for section, checks in found if checks),
        key=lambda pair: min((one.id != "resistance", one.state != "fail") for one in pair[1]),
    )


def _about(section: Section, checks: Sequence[Check], units: UnitSystem) -> dict[str, str | None]:
    forces = (
        f"{name} {quantity(section.beam[field], unit, units)}"
        for field, (name, unit) in ACTIONS.items()
        if section.beam.get(field) is not None
    )
    return {
        "It is the worst for": ", ".join(verdicts.name_of(check.id) for check in checks),
        "Forces": ", ".join(forces) or None,
        "Face in tension": section.face,
    }


def _undrawn(section: Section, units: UnitSystem) -> dict[str, str]:
    steel = [f"{name.lower()} {said}" for name, said in _steel(section).items() if name != "Concrete"]
    depth = [
        f"d = {quantity(step.value, 'mm', units)}" for step in section.result.steps if step.ref == "d_mm"
    ]
    return {"Steel": ", ".join([*steel, *depth[:1]])}


def _steel(section: Section) -> dict[str, str]:
    named = {f"{section.face.capitalize()} bars": "bars", "Stirrups": "stirrups", "Concrete": "concrete"}
    return {name: section.beam[field] for name, field in named.items() if section.beam.get(field)}


def _only_rows(table: Block, earlier: Block | None) -> Block:
    """Those that the earlier table does not have."""
    if earlier is None:
        return table
    kept = [place for place, row in enumerate(table["rows"]) if row not in earlier["rows"]]
    return table | {part: [table[part][place] for place in kept] for part in ("rows", "notes") if table[part]}


def _design_steps(result: Result) -> list[Step]:
    return [
        step for step in result.steps if step.basis in (None, "design") and step.ref != step_order.NO_FACTOR
    ]


def _steps(result: Result, checks: Collection[Check]) -> list[Step]:
    """Those that the checks rest on. The section's own numbers find them, where the member's differ."""
    steps, ids = _design_steps(result), {check.id for check in checks}
    ends = {check.id: _ends(steps, check, result) for check in result.checks}
    wanted = [place for id in ids for place in ends.get(id, ())]
    if "resistance" in ids and MODELS[result.model].info.kind != "code":
        # A research model's solved values do not name all that they rest on.
        wanted += range(len(step_order.of_research(steps)["Resistance"]))
    if any(check.state == "fail" and check.id != "resistance" for check in checks):
        # A step that no formula names chose between formulas, as when a code halves the spacing.
        named = step_order.resting_on(steps, [place for places in ends.values() for place in places])
        wanted += [place for place, step in enumerate(steps) if place not in named and step.formula]
    return [steps[place] for place in sorted(step_order.resting_on(steps, wanted))]


def _ends(steps: Sequence[Step], check: Check, result: Result) -> list[int]:
    """The last steps that give its demand and its limit."""
    symbols = verdicts.rule_of(check, result).split(" ≤ ") + ["V_R"] * (check.id == "resistance")
    last = {step.symbol: place for place, step in enumerate(steps)}
    return [last[symbol] for symbol in symbols if symbol in last]


def _outcome(section: Section, checks: Sequence[MemberCheck], units: UnitSystem) -> Block:
    table = verdicts.check_table(checks, section.result, units)
    alone = {check.id: check for check in section.result.checks}
    for place, check in enumerate(checks):
        if check.id in alone and _differ(check, alone[check.id]):
            said = "These are the member's figures, which stand in place of those of the section alone."
            table["notes"][place] = " ".join(filter(None, (table["notes"][place], said)))
    return table


def _differ(one: Check, other: Check) -> bool:
    pairs = (one.demand, other.demand), (one.limit, other.limit)
    return not all(math.isclose(first or 0, second or 0, rel_tol=1e-6) for first, second in pairs)
