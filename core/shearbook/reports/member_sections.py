"""A member's governing sections by hand. Of each, only the checks that are the member's are shown."""

import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import chain
from typing import Any

from shearbook.beam.fields import FIELDS, NOTATION
from shearbook.beam.mix_supply import Supply, filled
from shearbook.beam.record import in_numbers, to_columns
from shearbook.members.result import MemberCheck, MemberResult, Section, Zone
from shearbook.members.stations import TRACE_KNM
from shearbook.reports import document as doc
from shearbook.reports import equations, input_table, step_lines, step_order, verdicts, working
from shearbook.reports.document import Block
from shearbook.reports.drawing import section_alone
from shearbook.reports.elevation import IN_NUMBERS
from shearbook.reports.expressions import compounds
from shearbook.reports.member_verdicts import place
from shearbook.reports.options import UnitSystem
from shearbook.reports.units import quantity
from shearbook.result import Check, Result, Step

ACTIONS = {
    "v_ed_kn": ("shear", "kN"),
    "m_ed_knm": ("moment", "kN·m"),
    "n_ed_kn": ("axial force", "kN"),
    "t_ed_knm": ("torque", "kN·m"),
}
# Geometry that a checker sees from the notation. It is worked only where it does not pass.
PLAIN = ("legs_fit", "bars_fit")
SAME_INPUTS = "An input that is as in section 1 is not repeated."
SAME_STEPS = "A step that is as it was last worked above is not repeated."
NO_WORKING = "The model does not apply to this section, so there is no working."
MEMBERS_OWN = "These are the member's figures, which stand in place of those of the section alone."


def of_result(
    result: MemberResult, fields: Mapping[str, Any], supply: Supply | None, units: UnitSystem
) -> Iterator[Block]:
    """The resistance and the failures are worked in full, and the rest as far as they differ.

    `result` is `member_inputs.described`.
    """
    first: Block | None = None
    last_shown: dict[str, Step] = {}
    for number, (section, checks) in enumerate(_in_order(result), start=1):
        is_full = first is None or any(one.id == "resistance" or one.state == "fail" for one in checks)
        steps = _steps(section.result, checks)
        is_own = _has_own_bars(section, result.reinforcement)
        own, inputs = _inputs(section, steps, fields, supply, units)
        # A default that a formula names is in the table too.
        shown = [step for step in steps if input_table.field_of(step) is None]
        yield doc.heading(
            f"Section {number} by {result.model},{place(section.x_mm, section.combination, units)}"
        )
        yield doc.facts(
            _about(section, checks, units) | {"Steel": _in_words(section, own, units, is_own=is_own)}
        )
        if section.remarks:
            yield doc.bullets(section.remarks)
        if is_full and is_own:
            # Without a moment, the beam alone does not know which way up it is.
            upright = own | {"m_ed_knm": -1 if section.face == "top" else 1}
            yield doc.figure(*section_alone(to_columns(upright), units, _steel(section)))
        if first is None:
            yield inputs
        elif is_full:
            yield from _new_rows(inputs, first) if shown else ()
        else:
            shown = [step for step in shown if step != last_shown.get(step.symbol)]
        if shown:
            note = working.IN_SI if units == "si" else working.IN_BOTH
            again = SAME_INPUTS if is_full else SAME_STEPS
            yield doc.subheading("Working", again if first else note)
            yield _lines(shown, section.result, units)
        elif steps:
            yield doc.paragraph(SAME_STEPS)
        elif not section.result.steps:
            yield doc.paragraph(NO_WORKING)
        yield _outcome(section, checks, units)
        first = first or inputs
        last_shown |= {step.symbol: step for step in shown}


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


def _about(section: Section, checks: Sequence[Check], units: UnitSystem) -> dict[str, str]:
    forces = (
        f"{name} {quantity(section.beam[field], unit, units)}"
        for field, (name, unit) in ACTIONS.items()
        if section.beam.get(field) is not None
    )
    return {
        "It is the worst for": ", ".join(verdicts.name_of(check.id) for check in checks),
        "Forces that are checked": ", ".join(forces),
    }


def _has_own_bars(section: Section, zones: Sequence[Zone]) -> bool:
    """A face without bars is worked with those of the other face."""
    beside = (zone for zone in zones if zone.from_mm - 1 <= section.x_mm <= zone.to_mm + 1)
    return section.beam.get("bars", IN_NUMBERS) in {getattr(zone, section.face) for zone in beside}


def _in_words(section: Section, own: Mapping[str, Any], units: UnitSystem, *, is_own: bool) -> str:
    where = f"at the {section.face}" if is_own else f"of the other face, since the {section.face} has none"
    bars = " ".join(filter(None, ("tension bars", own.get("bars"), where)))
    stirrups = f"; stirrups {own['stirrups']}" if own.get("stirrups") else ""
    return f"{bars}; d = {quantity(own['d_mm'], 'mm', units)}{stirrups}"


def _steel(section: Section) -> dict[str, str]:
    named = {"Tension bars": "bars", "Stirrups": "stirrups", "Concrete": "concrete"}
    return {name: section.beam[field] for name, field in named.items() if section.beam.get(field)}


def _inputs(
    section: Section, steps: list[Step], fields: Mapping[str, Any], supply: Supply | None, units: UnitSystem
) -> tuple[dict[str, Any], Block]:
    """All the section's fields in numbers, and a table of those that the member's inputs do not show."""
    numbers, origins = in_numbers(section.beam, supply)
    own = filled(numbers, supply)
    shown = {*NOTATION, *(origin.name for origin in origins if origin.source == "concrete")}
    shown |= {name for name in own if numbers.get(name) == fields.get(name)}
    if abs(own.get("m_max_knm", 1)) <= TRACE_KNM:
        shown.add("m_max_knm")  # it only says which face is in tension
    new = {name: field for name, field in FIELDS.items() if name not in shown}
    worked = section.result.model_copy(update={"steps": steps})
    return own, input_table.table(own, (), [worked], units, origins, fields=new, owner="section")


def _new_rows(table: Block, earlier: Block) -> list[Block]:
    kept = [number for number, row in enumerate(table["rows"]) if row not in earlier["rows"]]
    parts = {part: [table[part][number] for number in kept] for part in ("rows", "notes") if table[part]}
    return [table | parts] if kept else []


def _lines(steps: Sequence[Step], result: Result, units: UnitSystem) -> Block:
    everything = _design_steps(result)
    compound = compounds(step.symbol for step in everything)
    return step_lines.block(map(step_order.renamed, steps), compound, units, equations.values_of(everything))


def _design_steps(result: Result) -> list[Step]:
    return [
        step for step in result.steps if step.basis in (None, "design") and step.ref != step_order.NO_FACTOR
    ]


def _steps(result: Result, checks: Collection[Check]) -> list[Step]:
    """Those that the member's checks rest on. The section's own numbers find them, where they differ."""
    steps, alone = _design_steps(result), {check.id: check for check in result.checks}
    ends = {id: _ends(steps, check, result) for id, check in alone.items()}
    wanted: list[int] = []
    for check in checks:
        if check.id not in alone or (check.id in PLAIN and check.state == "pass"):
            continue
        if not check.limit and alone[check.id].limit:
            # The face has no bars, so what the other face's would carry is beside the point.
            continue
        wanted += ends[check.id]
        if check.id == "resistance" and not verdicts.is_code(result.model):
            # A research model's solved values do not name all that they rest on.
            wanted += range(len(step_order.of_research(steps)["Resistance"]))
        elif check.id != "resistance" and check.state == "fail":
            # A step that no check's formulas name chose between them, as when a code halves the spacing.
            named = step_order.resting_on(steps, chain(*ends.values()))
            wanted += [number for number, step in enumerate(steps) if number not in named and step.formula]
    return [steps[number] for number in sorted(step_order.resting_on(steps, wanted))]


def _ends(steps: Sequence[Step], check: Check, result: Result) -> list[int]:
    """The last steps that give its demand and its limit."""
    symbols = verdicts.rule_of(check, result).split(" ≤ ") + ["V_R"] * (check.id == "resistance")
    last = {step.symbol: number for number, step in enumerate(steps)}
    return [last[symbol] for symbol in symbols if symbol in last]


def _outcome(section: Section, checks: Sequence[MemberCheck], units: UnitSystem) -> Block:
    table = verdicts.check_table(checks, section.result, units)
    alone = {check.id: check for check in section.result.checks}
    for number, check in enumerate(checks):
        if check.id in alone and _differ(check, alone[check.id]):
            table["notes"][number] = f"{table['notes'][number]} {MEMBERS_OWN}".strip()
    return table


def _differ(one: Check, other: Check) -> bool:
    pairs = (one.demand, other.demand), (one.limit, other.limit)
    return not all(math.isclose(first or 0, second or 0, rel_tol=1e-6) for first, second in pairs)
