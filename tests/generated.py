"""The files that are generated from the code. `make generate` writes them, and a test keeps them current."""

import json

import numpy as np

import shearbook
from shearbook import fields
from shearbook.calculation.catalogue import MODELS
from shearbook_service.api.app import create_app
from shearbook_service.api.backend import Backend
from shearbook_service.api.conventions.contract import completed
from shearbook_store.config import Config
from tests.support.beams import ROOT
from tests.support.random_beams import plausible_beams, wild_beams

FINGERPRINTS = "tests/core/fingerprints.json"
MARK = "<!-- `make generate` writes the rest of this page from the code. -->\n"


def openapi_document():
    never_connected = Backend(Config(database_url="postgresql://", redis_url="redis://"))
    document = completed(create_app(never_connected).openapi_schema.to_schema())
    return json.dumps(document, indent=1, ensure_ascii=False) + "\n"


def introduction(page):
    return (ROOT / page).read_text().partition(MARK)[0] + MARK


def settings_page():
    def rows(group, prefix=""):
        for name, field in group.model_fields.items():
            if field.default_factory:
                yield from rows(field.annotation, f"{name}.")
            else:
                limits = " to ".join(
                    f"{getattr(limit, 'ge', getattr(limit, 'le', None)):g}" for limit in field.metadata
                )
                yield f"| `{prefix}{name}` | {json.dumps(field.default)} | {limits} | {field.description} |"

    heading = ["| Setting | Default | Allowed | Meaning |", "|---|---|---|---|"]
    return "\n".join([introduction("docs/settings.md"), *heading, *rows(shearbook.Settings), ""])


def field_page():
    lines = [introduction("docs/beam-fields.md")]
    for group, members in fields.GROUPS.items():
        lines += [f"## {group}", "", "| Field | Meaning | Allowed | Default |", "|---|---|---|---|"]
        for field in members:
            default = getattr(field, "default", None) or ""
            shown = default if isinstance(default, str) else f"{default:,}"
            allowed = field.allowed.removeprefix("a number from ")
            lines.append(f"| `{field.name}` | {field.label} | {allowed} | {shown} |")
        lines.append("")
    return "\n".join(lines)


TESTED_CLASSES = {
    "plain": "Slender, plain",
    "stirrups": "Slender, with stirrups",
    "short_plain": "Short, no stirrups",
    "short_stirrups": "Short, with stirrups",
    "fibres_bending": "Fibres, with fR1 and fR3",
    "fibres_geometry": "The same, by their geometry",
}


def accuracy_page():
    def table(heading, rows):
        return [f"| {' | '.join(row)} |" for row in (heading, ["---"] * len(heading), *rows)]

    def cell(row):
        if row is None:
            return ""
        counts = f"{row.below_characteristic} and {row.below_design} of {row.ok}" if row.ok else "none `ok`"
        return f"{row.mean:.2f}, {100 * row.cov:.1f} %; {counts}"

    def cells(info):
        found = {row.beams: row for row in info.by_class}
        own = (
            f"{row.beams}: {row.mean:.2f}, {100 * row.cov:.0f} %"
            for row in info.accuracy
            if "Shearbook" not in row.beams
        )
        return [f"`{info.id}`", *(cell(found.get(name)) for name in TESTED_CLASSES), "; ".join(own)]

    heading = ["Model", *TESTED_CLASSES.values(), "Its authors' tests"]
    rows = [cells(model.info) for model in MODELS.values()]
    return "\n".join([introduction("docs/accuracy.md"), *table(heading, rows), ""])


def fingerprint(model):
    """Sums that change when any of a model's capacities does, whether the beam is large or small."""
    tables = plausible_beams(300), wild_beams(2000)
    capacities = (
        shearbook.check(table, model)["mean_kn", "characteristic_kn", "design_kn"] for table in tables
    )
    return [round(float(np.nansum(np.log1p(found.to_numpy()))), 7) for found in capacities]


def fingerprints():
    """A recorded version is never rewritten, so new numbers need a new version."""
    recorded = json.loads((ROOT / FINGERPRINTS).read_text())
    for name, model in MODELS.items():
        if str(model.info.version) not in recorded.setdefault(name, {}):
            recorded[name][str(model.info.version)] = fingerprint(name)
    return "{\n" + ",\n".join(f' "{name}": {json.dumps(sums)}' for name, sums in recorded.items()) + "\n}\n"


GENERATED = {
    "openapi/openapi.json": openapi_document,
    "docs/beam-fields.md": field_page,
    "docs/settings.md": settings_page,
    "docs/accuracy.md": accuracy_page,
    FINGERPRINTS: fingerprints,
}

if __name__ == "__main__":
    for name, generate in GENERATED.items():
        (ROOT / name).write_text(generate())
