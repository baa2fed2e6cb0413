"""What every job's record holds: all that its numbers rest on."""

from collections.abc import Sequence
from typing import Any, Literal

import shearbook
from shearbook.catalogue import MODELS
from shearbook.model import Model
from shearbook.result import Frozen, Notice
from shearbook.settings import Settings
from shearbook_store.records import Revision

Change = Literal["beam", "mix", "settings", "model"]


class ModelVersion(Frozen):
    id: str
    version: int

    @property
    def is_current(self) -> bool:
        return self.id in MODELS and MODELS[self.id].info.version == self.version


class Pin(Frozen):
    """A revision that the work read."""

    kind: Literal["beam", "mix"]
    id: str
    revision: int


class Work(Frozen):
    models: list[ModelVersion]
    settings: Settings
    project_revision: int
    package_version: str
    pins: list[Pin]
    warnings: list[Notice]


def pinned(project: Revision, models: Sequence[Model]) -> dict[str, Any]:
    """The fields of `Work` that come from the project and from this release."""
    return {
        "models": [ModelVersion(id=model.info.id, version=model.info.version) for model in models],
        "settings": project.content["settings"],
        "project_revision": project.number,
        "package_version": shearbook.__version__,
    }
