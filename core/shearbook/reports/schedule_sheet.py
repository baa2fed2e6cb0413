"""The report of a schedule of members: every verdict, the worst first, and then the sheets."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

from shearbook.beam.mix_supply import Supply
from shearbook.calculation.catalogue import MODELS
from shearbook.members.checking import check_schedule
from shearbook.members.reading import WITHOUT_MEMBER
from shearbook.members.result import MemberResult
from shearbook.members.schedule import Schedule
from shearbook.reports import document as doc
from shearbook.reports import member_sheet, member_verdicts, stirrup_schedule, verdicts
from shearbook.reports.document import Block
from shearbook.reports.member_verdicts import PASSES, TONES, severity, short_verdict, was_calculated
from shearbook.reports.options import DEFAULT_OPTIONS, SheetOptions, UnitSystem
from shearbook.reports.units import along, distance
from shearbook.result import Notice
from shearbook.settings import Settings

# Of results, one for each member and model. They bound the time and the file's size; memory stays level.
MOST_SHEETS, MOST_ROWS = 2000, 20_000
DIFFERS = Notice(
    code="trace_differs", message="Calculated again for its working, the member has another result."
)


def of_schedule(
    schedule: Schedule,
    results: Sequence[MemberResult],
    settings: Settings,
    file: Mapping[str, str],
    options: SheetOptions = DEFAULT_OPTIONS,
    supply: Supply | None = None,
) -> Block:
    """`results` has each member's models together, in the schedule's order. They need not be traced."""
    units, count = options.units, len(schedule.entries)
    signed = options.sign_off()
    origin = doc.origin(file)
    if count == 1 and not _has_strays(schedule.warnings):
        traced = _traced(schedule, results, settings, supply)
        blocks = [
            *member_sheet.findings(traced, units),
            signed,
            *_about_files(schedule.warnings),
            *member_sheet.body(schedule.entries[0].fields, supply, traced, settings, units),
            *origin,
        ]
        return doc.document(traced[0].name or "Member", member_sheet.SUBTITLE, doc.FOOTER, blocks)
    blocks = [*summary(results, schedule.warnings, units), signed, *origin]
    start = doc.document("Shear calculations", f"{count:,} member{'s' * (count != 1)}", doc.FOOTER, blocks)
    return doc.followed_by(start, lambda: sheets(schedule, results, settings, units, supply))


def summary(
    results: Sequence[MemberResult], notices: Sequence[Notice], units: UnitSystem = "si"
) -> list[Block]:
    """One verdict, what is said of the files, and a row for each result. It needs no trace."""
    worst = sorted(range(len(results)), key=lambda place: severity(results[place]))[:MOST_ROWS]
    listed = [results[place] for place in sorted(worst)]
    cut = (
        f"Only the worst {len(listed):,} of the {len(results):,} results are listed. The verdict counts all."
    )
    return [
        _verdict(results, notices),
        *_about_files(notices),
        *doc.section(
            "Members, the worst first",
            *[doc.paragraph(cut)] * (len(listed) < len(results)),
            table(listed, units),
        ),
        *stirrup_schedule.of_all(listed, units),
    ]


def table(results: Sequence[MemberResult], units: UnitSystem = "si") -> Block:
    ordered, x = sorted(results, key=severity), f"x, {along(units)[0]}"
    rows = []
    for result in ordered:
        governing = result.governing
        check = governing and member_verdicts.check_of(result, governing.check)
        what = verdicts.name_of(governing.check) if governing else ""
        if check and check.id != "resistance":
            what += f" {verdicts.outcome(check, units)[3]}"
        where = [distance(governing.x_mm, units), governing.combination] if governing else ["", ""]
        said = [short_verdict(result), verdicts.utilisation(result)]
        rows.append([result.row, result.name, result.model, *said, what, *where])
    return doc.table(
        ["Row", "Member", "Model", "Verdict", "Utilisation", "Governs", x, "Combination"],
        rows,
        right=["Row", "Utilisation", x],
        wide=["Member", "Combination"],
        tones=("Verdict", [TONES[short_verdict(result)] for result in ordered]),
        notes=[_note(result) for result in ordered],
    )


def sheets(
    schedule: Schedule,
    results: Sequence[MemberResult],
    settings: Settings,
    units: UnitSystem = "si",
    supply: Supply | None = None,
    most: int = MOST_SHEETS,
) -> Iterator[Block]:
    """Those of the worst members, in the order of the table. `most` counts each model's."""
    count = len(schedule.entries)
    each = len(results) // max(count, 1)
    members = by_member(results, each)
    most = max(most // max(each, 1), 1)
    if count > most:
        yield doc.paragraph(
            f"Only the worst {most:,} of the {count:,} members have a sheet here. For another's, make a "
            "report of a schedule with fewer members."
        )
    for place in worst_first(members)[:most]:
        entry = schedule.entries[place]
        traced = _traced(schedule.part(place, place + 1), members[place], settings, supply)
        row = f"Member {place + 1}" if entry.row is None else f"Row {entry.row}"
        yield doc.heading(": ".join(filter(None, (row, traced[0].name))), new_page=True)
        yield from member_sheet.findings(traced, units)
        yield from member_sheet.body(entry.fields, supply, traced, settings, units)


def by_member(results: Sequence[MemberResult], models: int) -> list[Sequence[MemberResult]]:
    return [results[start : start + models] for start in range(0, len(results), max(models, 1))]


def worst_first(members: Sequence[Sequence[MemberResult]]) -> list[int]:
    """Their places, each by its harshest model."""
    return sorted(range(len(members)), key=lambda place: min(map(severity, members[place])))


def _traced(
    alone: Schedule, results: Sequence[MemberResult], settings: Settings, supply: Supply | None
) -> list[MemberResult]:
    return [_with_trace(alone, result, settings, supply) for result in results]


def _with_trace(
    alone: Schedule, result: MemberResult, settings: Settings, supply: Supply | None
) -> MemberResult:
    if result.reinforcement or result.envelope or result.length_mm is None:
        return result
    model = MODELS[result.model]
    [again] = check_schedule(member_sheet.designed(alone, result), [model], settings, supply, traced=True)
    if again.verdict != result.verdict or not math.isclose(again.utilisation or 0, result.utilisation or 0):
        return result.model_copy(update={"warnings": [*result.warnings, DIFFERS]})
    # A design has warnings of its own.
    return result.model_copy(update=dict(again) | {"warnings": result.warnings})


def _has_strays(notices: Sequence[Notice]) -> bool:
    return any(notice.code == WITHOUT_MEMBER for notice in notices)


def _about_files(notices: Sequence[Notice]) -> list[Block]:
    ordered = sorted(notices, key=lambda notice: notice.code != WITHOUT_MEMBER)
    return doc.section("About the files", doc.bullets(notice.message for notice in ordered))


def _verdict(results: Sequence[MemberResult], notices: Sequence[Notice]) -> Block:
    tally, models = Counter(map(short_verdict, results)), list(dict.fromkeys(one.model for one in results))
    counts = " ".join(f"{name.capitalize()}: {tally[name]:,}." for name in TONES if tally[name])
    said = [
        f"By {', '.join(models)}{', each counted' * (len(models) > 1)}. {counts}"
        if results
        else "It has no members."
    ]
    if research := verdicts.of_research_models(models):
        said.append(research)
    if has_strays := _has_strays(notices):
        said.append("Some forces have no member in the schedule, and were not checked.")
    designed = member_verdicts.DESIGNED * any(map(member_verdicts.is_designed, results))
    if tally["FAILS"]:
        return doc.verdict("bad", f"Some members fail{designed}", " ".join(said))
    if tally["INVALID"]:
        return doc.verdict("bad", "Some members are invalid", " ".join(said))
    if tally.keys() == {PASSES} and not has_strays:
        return doc.verdict("good", f"Every member passes{designed}", " ".join(said))
    return doc.verdict("doubt", "Not settled", " ".join(said))


def _note(result: MemberResult) -> str:
    """What the row does not already say."""
    cause = member_verdicts.cause(result)
    if result.verdict == "fail":
        return f"Failed: {cause}." * (sum(check.state == "fail" for check in result.checks) > 1)
    return f"{cause[0].upper()}{cause[1:]}." if cause and was_calculated(result) else cause
