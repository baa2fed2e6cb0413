"""What the report of a mix says."""

from collections.abc import Iterator, Sequence
from typing import Any

from shearbook.laboratory.mix import Characterisation, Specimen
from shearbook.reports import charts
from shearbook.reports import document as doc
from shearbook.reports.document import Block, number


def lead(found: Characterisation, specimens: Sequence[Specimen]) -> Iterator[Block]:
    counted = sum(specimen.excluded_because is None for specimen in specimens)
    headline = f"Class {found.model_code_class}" if found.model_code_class else "No Model Code class"
    replaces = {
        True: " Its fibres may replace reinforcement.",
        False: " Its fibres may not replace reinforcement.",
    }
    said = f"{counted} of {len(specimens)} specimens count." + replaces.get(found.fibres_may_replace_bars, "")  # type: ignore[arg-type]
    yield doc.verdict("good" if found.model_code_class and not found.warnings else "doubt", headline, said)
    yield from doc.section("Warnings", doc.bullets(notice.message for notice in found.warnings))


def stress_across_a_crack(found: Characterisation) -> Iterator[Block]:
    law = found.tensile_law
    curves = {
        "Direct tension, mean": found.tension_curve and found.tension_curve.points,
        "From bending, mean": law and law.mean,
        "From bending, characteristic": law and law.characteristic,
    }
    if drawn := {label: points for label, points in curves.items() if isinstance(points, list)}:
        yield doc.figure(charts.tension_curves(drawn), "The stress across a crack.")


def of_mix(found: Characterisation, specimens: Sequence[Specimen]) -> Iterator[Block]:
    yield from lead(found, specimens)
    numbers = ["n", "Mean", "CoV", "k_n", "Characteristic"]
    rows = [
        [
            name,
            p.n,
            number(p.mean),
            "" if p.cov is None else f"{p.cov:.1%}",
            number(p.k_n, 3),
            number(p.characteristic),
            "; ".join(p.methods),
        ]
        for name, p in found.properties.items()
    ]
    yield from doc.section(
        "Properties", doc.table(["Property", *numbers, "Method"], rows, right=numbers, wide=["Method"])
    )
    yield from stress_across_a_crack(found)
    yield from doc.section(
        "What its beams get", doc.facts({name: _value(value) for name, value in found.beam_fields.items()})
    )
    rows = [
        [
            s.name or s.id[:8],
            s.kind,
            ", ".join(f"{name} {_value(value)}" for name, value in s.properties.items()),
            s.excluded_because,
        ]
        for s in specimens
    ]
    headings = ["Specimen", "Test", "Values", "Excluded because"]
    yield from doc.section(
        "Specimens", doc.table(headings, rows, wide=["Specimen", "Values", "Excluded because"])
    )


def _value(value: Any) -> str:
    if isinstance(value, list):
        return f"{len(value)} points"
    return number(value) if isinstance(value, float) else str(value)
