"""One member's calculation sheet, from its fields and its traced results alone."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from shearbook.beam.mix_supply import Supply
from shearbook.calculation.catalogue import MODELS
from shearbook.design.zones import MemberDesign, designed_entries
from shearbook.members.result import MemberResult
from shearbook.members.schedule import Schedule
from shearbook.reports import document as doc
from shearbook.reports import (
    envelope_diagram,
    member_inputs,
    member_sections,
    member_verdicts,
    stirrup_schedule,
    working,
)
from shearbook.reports.document import Block
from shearbook.reports.member_verdicts import was_calculated
from shearbook.reports.options import DEFAULT_OPTIONS, SheetOptions, UnitSystem
from shearbook.settings import Settings

SUBTITLE = "Shear calculation of a member"
UNTRACED = "This result was not traced, so it has no diagram and no working."


def of_member(
    fields: Mapping[str, Any],
    results: Sequence[MemberResult],
    settings: Settings,
    options: SheetOptions = DEFAULT_OPTIONS,
    supply: Supply | None = None,
) -> Block:
    """A whole document. `results` has one for each model."""
    blocks = [
        *findings(results, options.units),
        options.sign_off(),
        *body(fields, supply, results, settings, options.units),
    ]
    return doc.document(results[0].name or "Member", SUBTITLE, doc.FOOTER, blocks)


def findings(results: Sequence[MemberResult], units: UnitSystem = "si") -> list[Block]:
    """What a sheet leads with: the harshest verdict, a design's zones, and each model's checks."""
    checks = (
        block for result in filter(was_calculated, results) for block in member_verdicts.checks(result, units)
    )
    designs = (block for result in results for block in stirrup_schedule.of_member(result, units))
    return [member_verdicts.verdict(results, units), *designs, *checks]


def body(
    fields: Mapping[str, Any],
    supply: Supply | None,
    results: Sequence[MemberResult],
    settings: Settings,
    units: UnitSystem = "si",
) -> Iterator[Block]:
    if any(map(member_verdicts.is_designed, results)):
        # Each design is a member of its own.
        for result in results:
            yield from _body(
                designed(Schedule.of([fields]), result).entries[0].fields, supply, [result], settings, units
            )
    else:
        yield from _body(fields, supply, results, settings, units)


def designed(alone: Schedule, result: MemberResult) -> Schedule:
    """A schedule of one member, with the stirrups that the result is for."""
    return (
        replace(alone, entries=designed_entries(alone, [result]))
        if isinstance(result, MemberDesign)
        else alone
    )


def _body(
    fields: Mapping[str, Any],
    supply: Supply | None,
    results: Sequence[MemberResult],
    settings: Settings,
    units: UnitSystem,
) -> Iterator[Block]:
    if all(result.status == "invalid" and not was_calculated(result) for result in results):
        # The verdict has said why.
        yield from doc.section("Inputs", member_inputs.as_given(fields))
        return
    results = [member_inputs.described(result, fields) for result in results]
    calculated = [result for result in results if was_calculated(result)]
    title = "Elevation and shear envelope" if calculated else "Elevation"
    yield from doc.section(title, *envelope_diagram.figures(results, fields.get("free_end"), units))
    yield from member_inputs.zones(results[0].reinforcement, units)
    # Where nothing was calculated, the verdict has the warnings.
    yield from member_verdicts.notices(calculated)
    has_zones = all(result.reinforcement for result in results)
    yield from doc.section("Inputs", member_inputs.fields_table(fields, supply, units, has_zones=has_zones))
    yield from member_inputs.point_loads(fields, units)
    for result in calculated:
        yield from _model(result, settings)
        yield from member_sections.of_result(result, fields, supply, units)


def _model(result: MemberResult, settings: Settings) -> Iterator[Block]:
    info = MODELS[result.model].info
    yield doc.heading(f"{result.model}: {info.title}")
    yield doc.facts(
        {
            "Source": info.source,
            "Versions": f"model {result.model_version}, rules for members {result.rules_version}",
            **working.settings_in_words(result.model, settings),
            "Combinations": f"{result.combinations:,}",
            "Sections checked": f"{result.stations:,}, in all the combinations",
        }
    )
    if result.envelope is None:
        yield doc.paragraph(UNTRACED)
