"""What every job's record holds: all that its numbers rest on."""

from collections.abc import Sequence
from typing import Any, Literal

import shearbook
from shearbook.beam.mix_supply import Supply
from shearbook.result import Frozen, Notice
from shearbook.settings import Settings
from shearbook.sheet.model import Model
from shearbook_store.records.results import ModelVersion
from shearbook_store.records.revision import Revision


class Pin(Frozen):
    """A revision that the job read."""

    kind: Literal["beam", "member", "mix", "mapping"]
    id: str
    revision: int


class JobContent(Frozen):
    models: list[ModelVersion]
    settings: Settings
    project_revision: int
    package_version: str
    pins: list[Pin]
    warnings: list[Notice]
    rules_version: int = 1  # its kind's, when it was submitted
    member_rules_version: int | None = None  # where it checks members as well


def pins_of(supply: Supply | None, mapping: Revision | None) -> list[Pin]:
    """Of a job that reads files."""
    pins = [Pin(kind="mix", id=supply.mix_id, revision=supply.mix_revision)] if supply else []
    return pins + ([Pin(kind="mapping", id=str(mapping.id), revision=mapping.number)] if mapping else [])


def pinned(project: Revision, models: Sequence[Model]) -> dict[str, Any]:
    """The fields of `JobContent` that come from the project and from this release."""
    return {
        "models": [ModelVersion(id=model.info.id, version=model.info.version) for model in models],
        "settings": project.content["settings"],
        "project_revision": project.number,
        "package_version": shearbook.__version__,
    }
