"""What a sheet says of a member's verdict, and of the worst of its checks."""

from collections.abc import Sequence

from shearbook.design.zones import MemberDesign
from shearbook.members.result import MemberCheck, MemberResult
from shearbook.reports import annex, verdicts
from shearbook.reports import document as doc
from shearbook.reports.document import Block, Tone
from shearbook.reports.options import UnitSystem
from shearbook.reports.units import along, distance, force, unit_of

PASSES, DOUBTED = "passes", "passes, but see warnings"
# The worst first.
TONES: dict[str, Tone] = {
    "FAILS": "bad",
    "INVALID": "bad",
    "incomplete": "doubt",
    DOUBTED: "doubt",
    PASSES: "good",
}
LONG_NAME = 12  # of a combination; a longer one would crowd the table of checks, so it goes under it
DESIGNED = ", with the designed stirrups"
NO_CODE = verdicts.NO_CODE.replace("beam", "member")


def short_verdict(result: MemberResult) -> str:
    if result.status == "invalid" and result.verdict != "fail":
        return "INVALID"
    if result.verdict == "pass":
        return DOUBTED if verdicts.is_doubted(result.warnings) else PASSES
    return "FAILS" if result.verdict == "fail" else "incomplete"


def cause(result: MemberResult) -> str:
    """Why it does not pass, in a few words where the checks can say."""
    if result.verdict == "fail":
        return verdicts.named(result.checks, "fail")
    if result.verdict == "pass":
        return ""
    if not was_calculated(result):
        return " ".join(notice.message for notice in result.warnings)
    unchecked = verdicts.named(result.checks, "not_checked")
    said = [
        result.status.replace("_", " ") * (result.status != "ok"),
        unchecked and f"not checked: {unchecked}",
    ]
    return "; ".join(filter(None, said)) or "see its warnings"


def with_cause(result: MemberResult) -> str:
    return ": ".join(filter(None, (short_verdict(result), cause(result))))


def was_calculated(result: MemberResult) -> bool:
    return result.stations > 0


def is_designed(result: MemberResult) -> bool:
    return isinstance(result, MemberDesign) and bool(result.zones)


def severity(result: MemberResult) -> tuple[int, float]:
    """It sorts the worst first."""
    failed = (check.utilisation or 0 for check in result.checks if check.state == "fail")
    return list(TONES).index(short_verdict(result)), -max(failed, default=result.utilisation or 0)


def check_of(result: MemberResult, id: str) -> MemberCheck | None:
    return next((check for check in result.checks if check.id == id), None)


def place(x_mm: float | None, combination: str | None, units: UnitSystem) -> str:
    """With a space before it, unless there is nothing to say."""
    at = "" if x_mm is None else f" at x = {distance(x_mm, units)} {along(units)[0]}"
    return at + (f" in the combination “{combination}”" if combination else "")


def verdict(results: Sequence[MemberResult], units: UnitSystem = "si") -> Block:
    """That of the model that judges the member most harshly."""
    result = min(results, key=severity)
    tone = TONES[short_verdict(result)]
    if not was_calculated(result):
        headline = "Invalid" if result.status == "invalid" else "Incomplete"
        return doc.verdict(tone, f"{headline}: nothing was checked", cause(result))
    is_code = verdicts.is_code(result.model)
    failed, unchecked = (verdicts.named(result.checks, state) for state in ("fail", "not_checked"))
    said = [
        failed and f"Failed: {failed}.",
        unchecked and f"Not checked: {unchecked}.",
        _other_governing(result, units),
        _resistance(result, units),
        "Some sections are outside the model's range, so their resistance may be too high."
        * (result.status == "outside_range"),
        "The model does not apply to some or all of the member." * (result.status == "not_applicable"),
        "Some of its sections are invalid." * (result.status == "invalid"),
        annex.in_verdict(result),
        "Read the warnings below." * bool(result.warnings),
        NO_CODE * (not is_code),
    ]
    if len(results) > 1:
        said.append(verdicts.of_the_harshest([short_verdict(one) for one in results]))
    lead = {"pass": "Passes", "fail": "Fails", "incomplete": "Incomplete"}[result.verdict]
    headline = (
        f"{lead} by {result.model}"
        + DESIGNED * is_designed(result)
        + ", but see the warnings" * (short_verdict(result) == DOUBTED)
    )
    return doc.verdict(tone, headline + " (not a design code)" * (not is_code), " ".join(filter(None, said)))


def checks(result: MemberResult, units: UnitSystem = "si") -> list[Block]:
    worked = {id: section.result for section in result.sections for id in section.governs}
    x, has_names = f"x, {along(units)[0]}", result.combinations > 1
    names = dict.fromkeys(check.combination or "" for check in result.checks if check.state != "not_required")
    keys = {name: f"({n})" for n, name in enumerate((one for one in names if len(one) > LONG_NAME), start=1)}
    rows = []
    for check in result.checks:
        combination = keys.get(check.combination or "", check.combination)
        # What is required nowhere has no worst place.
        where = [distance(check.x_mm, units), combination] if check.state != "not_required" else ["", ""]
        clause = verdicts.clause_of(check, worked[check.id]) if check.id in worked else check.clause
        name = verdicts.name_of(check.id).capitalize()
        rows.append([name, *verdicts.outcome(check, units), *where[: 1 + has_names], clause])
    table = doc.table(
        ["Check", *verdicts.OUTCOME, x, *["Combination"] * has_names, "Clause"],
        rows,
        right=[*verdicts.FIGURES, x],
        wide=["Clause"],
        tones=("State", [verdicts.STATES[check.state][1] for check in result.checks]),
        notes=[verdicts.reason_of(check) for check in result.checks],
    )
    return doc.section(
        f"The worst of each check by {result.model}",
        table,
        doc.facts({f"Combination {key}": name for name, key in keys.items() if has_names}),
    )


def notices(results: Sequence[MemberResult]) -> list[Block]:
    """Each is said once, with its models unless it is every model's."""
    blocks = []
    for title in ("warnings", "assumptions"):
        models: dict[str, dict[str, None]] = {}
        for result in results:
            for notice in getattr(result, title):
                models.setdefault(notice.message, {})[result.model] = None
        lines = (
            message if len(names) == len(results) else f"{', '.join(names)}: {message}"
            for message, names in models.items()
        )
        blocks += doc.section(title.capitalize(), doc.bullets(lines))
    return blocks


def _other_governing(result: MemberResult, units: UnitSystem) -> str:
    governing = result.governing
    if governing is None or governing.check == "resistance":
        return ""
    check = check_of(result, governing.check)
    used = verdicts.ratio(check.utilisation, is_failure=check.state == "fail") if check else ""
    where = place(governing.x_mm, governing.combination, units)
    return f"What governs is the {verdicts.name_of(governing.check)}{where}" + (
        f", with a utilisation of {used}." if used else "."
    )


def _resistance(result: MemberResult, units: UnitSystem) -> str:
    check = check_of(result, "resistance")
    if check is None or check.demand is None or check.limit is None:
        return ""
    governs = result.governing is not None and result.governing.check == "resistance"
    unit, used = unit_of("kN", units)[0], verdicts.outcome(check, units)[3]
    return (
        f"The shear resistance {'governs' if governs else 'is at its worst'}"
        f"{place(check.x_mm, check.combination, units)}: {force(check.limit, units)} {unit} against a demand "
        f"of {force(check.demand, units)} {unit}" + (f", a utilisation of {used}." if used else ".")
    )
