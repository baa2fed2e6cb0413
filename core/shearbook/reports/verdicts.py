"""What a sheet says of a result's verdict and its checks."""

import math
from collections import Counter
from collections.abc import Collection, Iterable, Sequence

from shearbook.calculation.catalogue import MODELS
from shearbook.codes.clauses import torsion
from shearbook.members.result import MemberResult
from shearbook.reports import annex
from shearbook.reports import document as doc
from shearbook.reports.document import Block, Tone
from shearbook.reports.options import UnitSystem
from shearbook.reports.units import force, unit_of
from shearbook.result import Check, CheckState, Notice, Result

# Each check's name, and its demand and limit in the symbols of the steps.
CHECKS = {
    "resistance": ("shear resistance", "V_Ed ≤ V_Rd"),
    "minimum_stirrups": ("minimum stirrups", "ρ_w,min ≤ ρ_w"),
    "spacing_along": ("stirrup spacing", "s ≤ s_max"),
    "spacing_across": ("leg spacing", "s_t ≤ s_t,max"),
    "legs_fit": ("fit of the legs", "b_legs ≤ b"),
    "bars_fit": ("fit of the bars", "b_bars ≤ b"),
    "tension_bars": ("force in the bars", "F_td ≤ F_Rd"),
    "bending": ("bending", "M_Ed ≤ M_Rd"),
    "torsion_crushing": ("struts in torsion", "η_T ≤ 1"),
    "torsion_stirrups": ("stirrups in torsion", "A_leg/s ≤ A_leg,prov/s"),
    "torsion_bars": ("bars in torsion", "A_l ≤ A_l,prov"),
    "flange_shear": ("shear in the flange", "v_Ed,f ≤ v_Rd,f"),
}
STATES: dict[CheckState, tuple[str, Tone | None]] = {
    "pass": ("passes", "good"),
    "fail": ("FAILS", "bad"),
    "not_checked": ("NOT CHECKED", "doubt"),
    "not_required": ("not required", None),
}
OUTCOME = ("Demand", "Limit", "Unit", "Utilisation", "State")
FIGURES = ("Demand", "Limit", "Utilisation")
NO_CODE = "This is a research model: its verdict does not show that the beam meets any design code."
_TORQUE_LIMITS = ("s_max,T", "ρ_w,min,T")
AT_THE_LIMIT = (
    "The strut angle is the steepest at which the stirrups suffice, so this is 1 even with some to spare."
)
CALCULATE_AGAIN = (
    "This result was stored before Shearbook checked detailing and bending, so only the resistance was "
    "checked. Calculate it again for a verdict."
)


def is_code(model: str) -> bool:
    return MODELS[model].info.kind == "code"


def of_research_models(models: Iterable[str]) -> str:
    """A sentence for a verdict on many; empty if all are codes."""
    research = [name for name in models if not is_code(name)]
    return f"Research models, which are not design codes: {', '.join(research)}." if research else ""


def of_the_harshest(short_verdicts: Sequence[str]) -> str:
    """A sentence for a verdict that stands for several models' own."""
    tally = ", ".join(f"{said}: {count}" for said, count in Counter(short_verdicts).items())
    return f"It is the harshest of {len(short_verdicts)} models ({tally.lower()})."


def is_unjudged(result: Result) -> bool:
    """Release 0.1.0 stored a shear force without a verdict."""
    return result.verdict is None and result.demand_kn is not None


def fails(result: Result) -> bool:
    return result.verdict == "fail" or (result.verdict is None and result.passes is False)


def short_verdict(result: Result) -> str:
    if fails(result):
        return "FAILS"
    if result.verdict == "pass" and is_doubted(result.warnings):
        return "passes, but see warnings"
    if result.verdict:
        return "passes" if result.verdict == "pass" else "incomplete"
    if result.status != "ok":
        return result.status.replace("_", " ")
    return "resistance only, calculate again" if is_unjudged(result) else "no demand"


def with_cause(result: Result) -> str:
    """For a row of a summary, whose utilisation is that of the resistance alone."""
    cause = named(result.checks, "fail" if fails(result) else "not_checked")
    if result.verdict == "incomplete" and result.status != "ok":
        cause = result.status.replace("_", " ")
    return f"{short_verdict(result)}: {cause}" if cause else short_verdict(result)


def utilisation(result: Result | MemberResult) -> str:
    value = result.utilisation
    return ratio(value, is_failure=value is not None and value > 1)


def verdict(result: Result, demand: float | None, units: UnitSystem = "si") -> Block:
    tone, headline = _headline(result)
    failed, unchecked = named(result.checks, "fail"), named(result.checks, "not_checked")
    said = [
        failed and f"Failed: {failed}.",
        unchecked and f"Not checked: {unchecked}.",
        CALCULATE_AGAIN * is_unjudged(result),
        _resistance(result, demand, units),
        _torque(result),
        annex.in_verdict(result),
        "Read the warnings below." * bool(result.warnings and result.design_kn is not None),
        NO_CODE * (not is_code(result.model)),
    ]
    return doc.verdict(
        tone, headline + " (not a design code)" * (not is_code(result.model)), " ".join(filter(None, said))
    )


def harshest(results: Sequence[Result]) -> Result:
    return min(
        results, key=lambda r: (not fails(r), short_verdict(r) == "passes", r.design_kn is None, r.design_kn)
    )


def overall_verdict(results: Sequence[Result], demand: float | None, units: UnitSystem = "si") -> Block:
    """That of the model that judges the beam most harshly."""
    block = verdict(harshest(results), demand, units)
    if len(results) > 1:
        block["text"] += " " + of_the_harshest([short_verdict(one) for one in results])
    return block


def checks(result: Result, units: UnitSystem = "si") -> list[Block]:
    return doc.section(f"Checks by {result.model}", check_table(result.checks, result, units))


def check_table(found: Sequence[Check], worked: Result, units: UnitSystem) -> Block:
    """The rules are in the symbols of the steps of `worked`."""
    rows = [
        [
            name_of(check.id).capitalize(),
            doc.symbol(rule_of(check, worked) * (check.state != "not_required")),
            *outcome(check, units),
            clause_of(check, worked),
        ]
        for check in found
    ]
    tones, reasons = [STATES[check.state][1] for check in found], [reason_of(check) for check in found]
    headings = ["Check", "Rule", *OUTCOME, "Clause"]
    return doc.table(headings, rows, right=FIGURES, wide=["Clause"], tones=("State", tones), notes=reasons)


def outcome(check: Check, units: UnitSystem) -> list[str]:
    """The cells under `OUTCOME`."""
    used = ratio(check.utilisation, is_failure=check.state == "fail")
    return [*compared(check, units), used, STATES[check.state][0]]


def comparison(results: Sequence[Result], rejected: Collection[str] = (), units: UnitSystem = "si") -> Block:
    numbers = [f"Mean, {unit_of('kN', units)[0]}", "Characteristic", "Design", "Utilisation"]
    rows = [
        [
            r.model,
            r.model_version,
            *(force(value, units) for value in (r.mean_kn, r.characteristic_kn, r.design_kn)),
            utilisation(r),
            "REJECTED" if r.model in rejected else with_cause(r),
        ]
        for r in results
    ]
    return doc.table(["Model", "Version", *numbers, "Verdict"], rows, right=numbers, wide=["Verdict"])


def rule_of(check: Check, result: Result) -> str:
    """In the symbols under which this result's steps have the two numbers."""
    rule, symbols = CHECKS.get(check.id, ("", ""))[1], {step.symbol for step in result.steps}
    if check.id == "resistance" and not is_code(result.model):
        return "V_Ed ≤ V_d"
    if check.id == "spacing_along" and "s_max,T" in symbols:
        return "s ≤ s_max,T"
    if check.id == "minimum_stirrups" and _symbol(result, (check.demand or 0) / 100, "", "ρ_w,min,T"):
        return "ρ_w,min,T ≤ ρ_w"
    if check.id == "bars_fit" and _symbol(result, check.limit, "mm", "b_t"):
        return "b_bars ≤ b_t"
    if check.id == "torsion_crushing" and "η_T" not in symbols:
        sides = [_symbol(result, value, check.unit) for value in (check.demand, check.limit)]
        return " ≤ ".join(sides) if all(sides) else ""
    return rule


def clause_of(check: Check, result: Result) -> str:
    """With that of the torque's own limit, where the check takes it."""
    rule = rule_of(check, result).split(" ≤ ")
    of_torque = (step.ref for step in result.steps if step.symbol in _TORQUE_LIMITS and step.symbol in rule)
    return "; ".join(dict.fromkeys([check.clause, *of_torque]))


def _symbol(result: Result, value: float | None, unit: str, only: str = "") -> str:
    """Of the last step that has this value."""
    steps = (one for one in reversed(result.steps) if one.unit == unit and only in ("", one.symbol))
    return next((one.symbol for one in steps if value and math.isclose(one.value, value, rel_tol=1e-6)), "")


def reason_of(check: Check) -> str | None:
    is_set = check.id == "torsion_stirrups" and math.isclose(check.utilisation or 0, 1, rel_tol=1e-9)
    return check.reason or (AT_THE_LIMIT if is_set and check.state == "pass" else None)


def _torque(result: Result) -> str:
    counts = any(check.id in torsion.CHECKS and check.state != "not_required" for check in result.checks)
    said = "That is for the shear alone: the torque has checks of its own."
    return said if counts and result.design_kn is not None else ""


def is_doubted(warnings: Iterable[Notice]) -> bool:
    """The section passes, but what is said of its member suggests that the member does not."""
    return any(notice.code in ("bending_fails_first", "unusual_member_type") for notice in warnings)


def _headline(result: Result) -> tuple[Tone, str]:
    if fails(result):
        return "bad", f"Fails by {result.model}"
    if result.verdict == "pass" and is_doubted(result.warnings):
        return "doubt", f"Passes by {result.model}, but see the warnings"
    if result.verdict == "pass":
        return "good", f"Passes by {result.model}"
    lead = "Incomplete" if result.verdict else "No verdict"
    if result.design_kn is None:
        return "doubt", f"{lead}: {result.model} does not apply"
    return "doubt", f"{lead} by {result.model}"


def _resistance(result: Result, demand: float | None, units: UnitSystem) -> str:
    if result.design_kn is None:
        return result.warnings[0].message if result.warnings else ""
    unit = unit_of("kN", units)[0]
    said = f"The design shear resistance is {force(result.design_kn, units)} {unit}"
    if demand is None:
        said += "; no v_ed_kn was given."
    else:
        said += f", against a demand of {force(abs(demand), units)} {unit}"
        said += "." if result.utilisation is None else f": a utilisation of {utilisation(result)}."
    if result.status != "ok":
        said += " The beam is outside the model's range, so this resistance may be too high."
    return said


def name_of(check: str) -> str:
    return CHECKS[check][0] if check in CHECKS else check.replace("_", " ")


def named(found: Iterable[Check], state: CheckState) -> str:
    return ", ".join(name_of(check.id) for check in found if check.state == state)


def ratio(value: float | None, *, is_failure: bool) -> str:
    """A failure never rounds to 1."""
    if value is None:
        return ""
    return "1.001" if is_failure and f"{value:.3f}" == "1.000" else f"{value:.3f}"


def compared(check: Check, units: UnitSystem) -> tuple[str, str, str]:
    """A demand that fails is never printed as equal to its limit."""
    unit, size = unit_of(check.unit, units)
    for digits in range(4, 11):
        demand, limit = (doc.number(one and one / size, digits) for one in (check.demand, check.limit))
        if demand != limit or check.state != "fail":
            break
    # Without the moment, these two give the greatest demand that there could be.
    if demand and check.state == "not_checked" and check.id in ("tension_bars", "bending"):
        demand = f"up to {demand}"
    return demand, limit, unit if demand or limit else ""
