"""What the report of an optimisation says."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from shearbook.beam.fields import FLANGES
from shearbook.calculation.catalogue import MODELS
from shearbook.design.unknowns import rounded_up
from shearbook.optimisation.outcome import BeamChoice, MemberChoice, Optimum, Solution, Utilisation
from shearbook.reports import charts
from shearbook.reports import document as doc
from shearbook.reports.document import Block, number

DOUBTS = {
    "bending_fails_first": "Bending fails first.",
    "estimated_residual_strength": "Its fibre strengths are estimated, and must be tested.",
}


def optimum_verdict(found: Optimum) -> Block:
    if found.best is None:
        return doc.verdict(
            "bad",
            "Nothing is feasible",
            f"None of {found.candidates:,} candidates meets every constraint. The nearest miss follows.",
        )
    said = f"It costs {found.best.cost:,.2f} and holds {found.best.carbon_kg:,.1f} kg CO₂e."
    said += f" {found.candidates:,} candidates were {'searched' if found.best.members else 'checked'}."
    if saving := found.saving:
        said += f" Against stirrups alone: cost {-saving.cost:+z,.2f}, carbon {-saving.carbon_kg:+z,.1f} kg."
    codes, headline = (
        {notice.code for notice in found.warnings},
        f"The design with the least {found.objective}",
    )
    doubts = [sentence for code, sentence in DOUBTS.items() if code in codes]
    is_good = found.best.verdict == "pass" and not doubts
    if found.best.verdict == "incomplete":
        headline += " is incomplete"
    return doc.verdict(
        "good" if is_good else "doubt", headline, " ".join([_compliance(found.best), *doubts, said])
    )


def point_verdict(design: Solution, place: int) -> Block:
    """For a design of the front, which may have another concrete than the best."""
    doubts = doubts_of(design)
    tone: doc.Tone = "good" if design.verdict == "pass" and not doubts else "doubt"
    return doc.verdict(tone, f"Point {place + 1} of the front", " ".join([_compliance(design), *doubts]))


def doubts_of(design: Solution) -> list[str]:
    every: list[BeamChoice | MemberChoice] = [*design.beams, *(design.members or ())]
    codes = {notice.code for choice in every for notice in choice.warnings}
    return [sentence for code, sentence in DOUBTS.items() if code in codes]


def _compliance(design: Solution) -> str:
    if design.verdict is None:
        return "It has no verdict: run the optimisation again."
    every: list[BeamChoice | MemberChoice] = [*design.beams, *(design.members or ())]
    noun = "member" if design.members else "beam"
    if lacking := sum(choice.verdict != "pass" for choice in every):
        return f"For {lacking:,} of its {len(every):,} {noun}s a check could not be made: see the warnings."
    models = {use.model for use in every[0].constraints}
    if any(model.info.kind == "code" for name, model in MODELS.items() if name in models):
        return f"Every {noun} passes every check."
    return f"Every {noun} passes Shearbook's own checks, by research models and no design code."


def of_design(shown: Solution, *, is_feasible: bool) -> Iterator[Block]:
    limit = "Governed by" if is_feasible else "Violates, or is governed by"

    def table(noun: str, choices: Sequence[BeamChoice | MemberChoice]) -> Block:
        rows = [
            [
                _name(c),
                _reinforcement(c) if isinstance(c, BeamChoice) else _zones(c),
                c.verdict or "",
                "; ".join(map(_use, c.violations)) or _use(c.governed_by),
                f"{c.cost:,.2f}",
                f"{c.carbon_kg:,.1f}",
            ]
            for c in choices
        ]
        texts, numbers = [noun, "Section and stirrups" if noun == "Beam" else "Stirrups"], ["Cost", "Carbon"]
        wide = [*texts, limit] if noun == "Beam" else ["Stirrups"] + [limit] * (not is_feasible)
        return doc.table([*texts, "Verdict", limit, *numbers], rows, right=numbers, wide=wide)

    concrete = {"Mix": shown.mix_id, "Fibres, kg/m³": shown.fibre_dosage_kg_m3, "fck, MPa": shown.fck_mpa}
    groups = {"Beam": shown.beams, "Member": shown.members}
    tables = (table(noun, choices) for noun, choices in groups.items() if choices)
    yield from doc.section("The design" if is_feasible else "The nearest miss", doc.facts(concrete), *tables)
    said = (f"{_name(choice)}: {notice.message}" for choice in shown.beams for notice in choice.warnings)
    yield from doc.section("Warnings by beam", doc.bullets(said))
    names: dict[str, list[str]] = {}
    for member in shown.members or ():
        for message in dict.fromkeys(notice.message for notice in member.warnings):
            names.setdefault(message, []).append(_name(member))
    count = max(len(shown.members or ()), 2)
    said = (f"{'All' if len(some) == count else ', '.join(some)}: {text}" for text, some in names.items())
    yield from doc.section("Warnings by member", doc.bullets(said))


def where_fibres_pay(found: Optimum) -> Iterator[Block]:
    bare, fibred = found.stirrups_only, found.with_fibres
    if not (bare and bare.members and fibred and fibred.members and found.member_savings):
        return
    rows = [
        [
            _name(plain),
            _zones(plain),
            _zones(other),
            *(f"{-x:+z,.1f}" for x in (s.stirrups_kg, s.cost, s.carbon_kg)),
        ]
        for plain, other, s in zip(bare.members, fibred.members, found.member_savings, strict=True)
    ]
    fibres = f"mix {fibred.mix_id}" if fibred.mix_id else "fibres"
    if fibred.fibre_dosage_kg_m3:
        fibres = f"{fibred.fibre_dosage_kg_m3:g} kg/m³ of fibres"
    said = (
        f"With {fibres}, the pour's cost changes by {fibred.cost - bare.cost:+z,.2f} and its carbon by "
        f"{fibred.carbon_kg - bare.carbon_kg:+z,.1f} kg CO₂e. The cost falls in "
        f"{sum(one.cost > 0 for one in found.member_savings):,} of {len(rows):,} members, and "
        f"{sum(not one.stirrups_kg for one in fibred.members):,} need no stirrups. "
        "The figures are the changes."
    )
    texts, numbers = ["Member", "Stirrups alone", "With fibres"], ["Stirrups, kg", "Cost", "Carbon"]
    table = doc.table([*texts, *numbers], rows, right=numbers, wide=texts[1:])
    yield from doc.section("Where fibres pay", doc.paragraph(said), table)


def of_optimum(found: Optimum, search: Mapping[str, Any]) -> Iterator[Block]:
    yield from doc.section("Warnings", doc.bullets(notice.message for notice in found.warnings))
    if shown := found.best or found.nearest_miss:
        yield from of_design(shown, is_feasible=found.feasible)
    yield from where_fibres_pay(found)
    if found.front:
        yield doc.figure(charts.front(found), "The designs that no other beats in both cost and carbon.")
    yield from rates_and_search(found, search)


def rates_and_search(found: Optimum, search: Mapping[str, Any]) -> Iterator[Block]:
    pairs = ((name, price, getattr(found.carbon, name)) for name, price in found.prices)
    rates = [[name, number(price), number(kg)] for name, price, kg in pairs if (price, kg) != (None, None)]
    yield from doc.section(
        "Rates", doc.table(["Rate", "Price", "kg CO₂e"], rates, right=["Price", "kg CO₂e"], wide=["Rate"])
    )
    asked = {
        name: _listed(value)
        for name, value in search.items()
        if value not in (None, []) and name not in ("prices", "carbon")
    }
    yield from doc.section("The search", doc.facts(asked))


def _listed(value: Any) -> str:
    if isinstance(value, dict):
        return "; ".join(f"{name} {_listed(inner)}" for name, inner in value.items() if inner is not None)
    if isinstance(value, list):
        return ", ".join(map(_listed, value))
    return number(value) if isinstance(value, float) else str(value)


def _name(choice: BeamChoice | MemberChoice) -> str:
    if isinstance(choice, MemberChoice):
        return str(choice.member.get("name") or choice.member_id)
    return str(choice.beam.get("name") or choice.beam_id)


def _zones(choice: MemberChoice) -> str:
    if len(choice.zones) < 2:
        return "".join(zone.stirrups for zone in choice.zones)
    return ", ".join(f"{zone.stirrups} to {zone.to_mm:g}" for zone in choice.zones) + " mm"


def _reinforcement(choice: BeamChoice) -> str:
    beam, said = choice.beam, ["{b_mm:g} × {h_mm:g} mm"]
    for (width, depth), face in zip(FLANGES, ("top", "bottom"), strict=True):
        if beam.get(width) and beam.get(depth):
            said.append(f"{face} flange {beam[width]:g} × {beam[depth]:g} mm")
    if "cover_mm" in beam:
        said.append("d {d_mm:.5g} mm")
    if "bars_per_layer" in beam and "bar_diameter_mm" in beam:
        said.append("{bars_per_layer:g} bars of φ{bar_diameter_mm:g} to a layer")
    diameter = choice.stirrup_diameter_mm
    said.append(
        "{stirrup_legs:g} legs of φ{diameter:g} at {stirrup_spacing_mm:g} mm" if diameter else "no stirrups"
    )
    if choice.torsion_bars_mm2:
        said.append(f"closed, with {rounded_up(choice.torsion_bars_mm2)} mm² of bars for the torque")
    return ", ".join(said).format(**beam, diameter=diameter)


def _use(use: Utilisation | None) -> str:
    words = (use.constraint, use.model and f"({use.model})", number(use.ratio, 3)) if use else ()
    return " ".join(filter(None, words))
