"""What the report of a validation says."""

from collections.abc import Iterator, Mapping

from shearbook.reports import document as doc
from shearbook.reports.document import Block
from shearbook.validation.outcome import Validation
from shearbook.validation.wording import STATISTICS_HEADINGS, remarks, statistics_cells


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
