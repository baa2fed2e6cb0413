"""What the reports of a mix, an optimisation, a validation and a file of beams say."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import shearbook
from shearbook.beam import record_of
from shearbook.checking import check_beam
from shearbook.errors import InputError
from shearbook.materials.mix import Characterisation, Specimen
from shearbook.model import Model
from shearbook.optimisation.outcome import BeamChoice, Optimum, Utilisation
from shearbook.reports import beam_sheet, charts
from shearbook.reports import document as doc
from shearbook.reports.document import Block, number
from shearbook.settings import Settings
from shearbook.tables.cells import read_beams
from shearbook.tables.table import ROW, Table, notices_of
from shearbook.validation.outcome import Validation
from shearbook.validation.wording import STATISTICS_HEADINGS, remarks, statistics_cells

MOST_BEAMS_FROM_A_FILE = 100
FOOTER = f"Shearbook {shearbook.__version__}. A verdict covers shear alone."


def of_table(table: Table, models: Sequence[Model], settings: Settings, file: Mapping[str, str]) -> Block:
    if table.cells.height > MOST_BEAMS_FROM_A_FILE:
        message = (
            f"A report may have {MOST_BEAMS_FROM_A_FILE} beams, and the file has {table.cells.height:,}."
        )
        raise InputError(message, code="report_too_large")
    screened, sheets, summary = read_beams(table), list[Block](), []
    for index, (row, name, faults) in enumerate(
        zip(table.cells[ROW], table.texts("name"), screened.reasons, strict=True)
    ):
        sheets.append(doc.heading(f"Row {row}: {name}" if name else f"Row {row}", new_page=True))
        if faults:
            summary.append([row, name, "", "", "", "invalid"])
            sheets.append(
                doc.verdict("bad", "Invalid", " ".join(notice.message for notice in notices_of(faults)))
            )
            continue
        fields = record_of(screened.beams, index)
        results, demand = check_beam(fields, models, settings, curves=True), fields.get("v_ed_kn")
        summary += [
            [
                row,
                name,
                r.model,
                beam_sheet.kilonewtons(r.design_kn),
                beam_sheet.utilisation(r),
                beam_sheet.short_verdict(r),
            ]
            for r in results
        ]
        sheets += [beam_sheet.overall_verdict(results, demand), *beam_sheet.inputs(fields, None, results[0])]
        sheets += beam_sheet.side_by_side(results, demand)
        sheets += [block for result in results for block in beam_sheet.calculation(result, settings)]
    about_file = doc.section(
        "About the file", doc.bullets(notice.message for notice in table.layout.warnings)
    )
    origin = doc.section(
        "Origin", doc.facts({**file, "Approval": "None: this sheet is not a stored record."})
    )
    if table.cells.height == 1:
        return doc.document(
            table.texts("name")[0] or "Beam",
            "Shear calculation",
            FOOTER,
            [sheets[1], *about_file, *sheets[2:], *origin],
        )
    numbers = ["Design, kN", "Utilisation"]
    verdicts = doc.table(["Row", "Beam", "Model", *numbers, "Verdict"], summary, right=numbers, wide=["Beam"])
    return doc.document(
        "Shear calculations", f"{table.cells.height} beams", FOOTER, [verdicts, *about_file, *origin, *sheets]
    )


def of_mix(found: Characterisation, specimens: Sequence[Specimen]) -> Iterator[Block]:
    counted = sum(specimen.excluded_because is None for specimen in specimens)
    headline = f"Class {found.model_code_class}" if found.model_code_class else "No Model Code class"
    replaces = {
        True: " Its fibres may replace reinforcement.",
        False: " Its fibres may not replace reinforcement.",
    }
    said = f"{counted} of {len(specimens)} specimens count." + replaces.get(found.fibres_may_replace_bars, "")  # type: ignore[arg-type]
    yield doc.verdict("good" if found.model_code_class and not found.warnings else "doubt", headline, said)
    yield from doc.section("Warnings", doc.bullets(notice.message for notice in found.warnings))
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
    law = found.tensile_law
    curves = {
        "Direct tension, mean": found.tension_curve and found.tension_curve.points,
        "From bending, mean": law and law.mean,
        "From bending, characteristic": law and law.characteristic,
    }
    if drawn := {label: points for label, points in curves.items() if isinstance(points, list)}:
        yield doc.figure(charts.tension_curves(drawn), "The stress across a crack.")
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
    return (
        f"{len(value)} points"
        if isinstance(value, list)
        else number(value)
        if isinstance(value, float)
        else str(value)
    )


def optimum_verdict(found: Optimum) -> Block:
    if found.best is None:
        return doc.verdict(
            "bad",
            "Nothing is feasible",
            f"None of {found.candidates:,} candidates meets every constraint. The nearest miss follows.",
        )
    said = f"It costs {found.best.cost:,.2f} and holds {found.best.carbon_kg:,.1f} kg CO₂e."
    said += f" {found.candidates:,} candidates were checked."
    if saving := found.saving:
        said += f" Against stirrups alone: cost {-saving.cost:+,.2f}, carbon {-saving.carbon_kg:+,.1f} kg."
    bends = any(notice.code == "bending_fails_first" for notice in found.warnings)
    return doc.verdict(
        "doubt" if bends else "good",
        f"The design with the least {found.objective}",
        said + " But bending fails first." * bends,
    )


def of_optimum(found: Optimum, search: Mapping[str, Any]) -> Iterator[Block]:
    yield from doc.section("Warnings", doc.bullets(notice.message for notice in found.warnings))
    if shown := found.best or found.nearest_miss:
        concrete = {"Mix": shown.mix_id, "Fibres, kg/m³": shown.fibre_dosage_kg_m3, "fck, MPa": shown.fck_mpa}
        numbers = ["Cost", "Carbon"]
        rows = [
            [
                _name(c),
                _reinforcement(c),
                "; ".join(map(_use, c.violations)) or _use(c.governed_by),
                f"{c.cost:,.2f}",
                f"{c.carbon_kg:,.1f}",
            ]
            for c in shown.beams
        ]
        limit = "Governed by" if found.best else "Violates, or is governed by"
        table = doc.table(
            ["Beam", "Section and stirrups", limit, *numbers],
            rows,
            right=numbers,
            wide=["Beam", "Section and stirrups", limit],
        )
        yield from doc.section("The design" if found.best else "The nearest miss", doc.facts(concrete), table)
        said = (f"{_name(choice)}: {notice.message}" for choice in shown.beams for notice in choice.warnings)
        yield from doc.section("Warnings by beam", doc.bullets(said))
    if found.front:
        yield doc.figure(charts.front(found), "The designs that no other beats in both cost and carbon.")
    rates = [[name, number(price), number(getattr(found.carbon, name))] for name, price in found.prices]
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
    return ", ".join(map(_listed, value)) if isinstance(value, list) else _value(value)


def _name(choice: BeamChoice) -> str:
    return str(choice.beam.get("name") or choice.beam_id)


def _reinforcement(choice: BeamChoice) -> str:
    beam, said = choice.beam, ["{b_mm:g} × {h_mm:g} mm"]
    if "bars_per_layer" in beam and "bar_diameter_mm" in beam:
        said.append("{bars_per_layer:g} bars of φ{bar_diameter_mm:g} to a layer")
    diameter = choice.stirrup_diameter_mm
    said.append(
        "{stirrup_legs:g} legs of φ{diameter:g} at {stirrup_spacing_mm:g} mm" if diameter else "no stirrups"
    )
    return ", ".join(said).format(**beam, diameter=diameter)


def _use(use: Utilisation | None) -> str:
    return (
        ""
        if use is None
        else " ".join(filter(None, (use.constraint, use.model and f"({use.model})", number(use.ratio, 3))))
    )


def of_validation(found: Validation, figures: Mapping[str, str]) -> Iterator[Block]:
    def statistics(first: str, rows: list[list[str]]) -> Block:
        return doc.table([first, *STATISTICS_HEADINGS], rows, right=STATISTICS_HEADINGS, wide=[first])

    yield from doc.section(
        "Test over prediction", statistics("Model", [[m.model, *statistics_cells(m)] for m in found.models])
    )
    yield doc.paragraph(
        "Below 1 is unsafe. The 5 % fractile is lognormal, and its bound has 95 % confidence."
    )
    suspects = (f"Row {s.row}{f' ({s.name})' if s.name else ''}: {s.message}" for s in found.suspects)
    yield from doc.section(
        "Warnings and suspect rows", doc.bullets([*(n.message for n in found.warnings), *suspects])
    )
    for model in found.models:
        yield doc.heading(f"{model.model}, version {model.model_version}", new_page=bool(model.n))
        yield doc.bullets(remarks(model))
        if model.n:
            yield doc.figure(
                figures[model.model], "Test against prediction, and their ratio against each parameter."
            )
            rows = [["Within range", *statistics_cells(model.within_range)]]
            rows += [["Cracking", *statistics_cells(model.cracking)]] if model.cracking else []
            for name, parameter in model.parameters.items():
                for band in parameter.bands:
                    limits = f"below {band.end:g}" if band.start is None else f"from {band.start:g}"
                    rows.append([f"{name} {limits}", *statistics_cells(band)])
            yield statistics("Tests", rows)
            trends = ", ".join(
                f"{name} {p.trend.slope:+.2f}"
                for name, p in model.parameters.items()
                if p.trend.slope is not None
            )
            shares = ", ".join(f"{name} {share:.0%}" for name, share in model.shares.items())
            yield doc.facts({"Trend, as a power": trends or None, "Mean shares": shares})


def validation_verdict(found: Validation) -> Block:
    unsafe = [model.model for model in found.models if model.below_design]
    said = f"{found.tests:,} rows, of which {found.suspect_rows:,} are suspect."
    if unsafe:
        return doc.verdict(
            "bad", "Tests failed below a design value", f"{said} The models are {', '.join(unsafe)}."
        )
    if not any(model.n for model in found.models):
        return doc.verdict("doubt", "No shear failure has a prediction", said)
    return doc.verdict("good", "No test failed below a design value", said)
