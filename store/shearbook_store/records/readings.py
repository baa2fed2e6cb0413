"""What the reader of a file said of an imported beam or member. Every calculation of it repeats that."""

import numpy as np
from pydantic import Field

from shearbook.beam.notes import Kind, Note
from shearbook.result import Frozen, Notice
from shearbook_store.records.revision import Revision


class Reading(Frozen):
    doubts: list[Notice] = Field(default_factory=list, description="Each withholds the pass.")
    warnings: list[Notice] = Field(default_factory=list)
    assumptions: list[Notice] = Field(default_factory=list)

    @property
    def is_empty(self) -> bool:
        return not (self.doubts or self.warnings or self.assumptions)

    def notes(self) -> list[Note]:
        """For one beam."""
        kinds = {Kind.DOUBT: self.doubts, Kind.WARNING: self.warnings, Kind.ASSUMPTION: self.assumptions}
        return [Note(kind, one, np.ones(1, dtype=bool)) for kind, some in kinds.items() for one in some]


def of(subject: Revision) -> Reading:
    return Reading.model_validate(subject.content.get("reading", {}))
