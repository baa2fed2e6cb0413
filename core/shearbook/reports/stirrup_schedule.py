"""The zones that a design has chosen, for one member or for a whole schedule."""

from collections.abc import Iterator, Sequence

from shearbook.design.zones import MemberDesign
from shearbook.members.result import MemberResult
from shearbook.reports import document as doc
from shearbook.reports.document import Block
from shearbook.reports.member_inputs import extent, extent_headings
from shearbook.reports.options import UnitSystem
from shearbook.reports.units import distance, unit_of


def of_member(result: MemberResult, units: UnitSystem) -> Iterator[Block]:
    """Nothing, unless it is a design."""
    if not isinstance(result, MemberDesign):
        return
    lengths, unit = extent_headings(units), unit_of("kg", units)[0]
    rows = [[*extent(zone.from_mm, zone.to_mm, units), zone.stirrups] for zone in result.zones]
    masses = {"Mass of these": result.stirrups_kg, "Mass of those given": result.stirrups_before_kg}
    facts = {name: f"{_mass(kg, units)} {unit}" for name, kg in masses.items() if kg is not None}
    changed = ", ".join(f"{name} = {value:g}" for name, value in result.changed_fields.items())
    yield from doc.section(
        f"Stirrup schedule by {result.model}",
        doc.table([*lengths, "Stirrups"], rows, right=lengths, wide=["Stirrups"]),
        doc.facts({**facts, "To go with them": changed or None}),
        doc.paragraph(result.reason),
    )


def of_all(results: Sequence[MemberResult], units: UnitSystem) -> list[Block]:
    """In the schedule's order, with a line for each zone."""
    start, end, _ = extent_headings(units)
    masses = [f"{name}, {unit_of('kg', units)[0]}" for name in ("Mass", "Before")]
    rows = []
    for design in (one for one in results if isinstance(one, MemberDesign)):
        lines = [
            [distance(one.from_mm, units), distance(one.to_mm, units), one.stirrups] for one in design.zones
        ]
        first, *others = lines or [["", "", "not designed"]]
        weighed = [_mass(kg, units) for kg in (design.stirrups_kg, design.stirrups_before_kg)]
        rows.append([design.row, design.name, design.model, *first, *weighed])
        rows += [["", "", "", *line, "", ""] for line in others]
    headings = ["Row", "Member", "Model", start, end, "Stirrups", *masses]
    table = doc.table(headings, rows, right=["Row", start, end, *masses], wide=["Member"])
    return doc.section("Stirrup schedule", table)


def _mass(kilograms: float | None, units: UnitSystem) -> str:
    return "" if kilograms is None else f"{kilograms / unit_of('kg', units)[1]:,.1f}"
