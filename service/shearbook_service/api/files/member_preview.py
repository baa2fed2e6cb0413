"""A dry run of a member batch: how its files are understood, and their first errors."""

from collections.abc import Sequence

from pydantic import BaseModel, Field

from shearbook import Notice
from shearbook.beam.mix_supply import Supply
from shearbook.members.reading import MemberOptions, understand
from shearbook.tables.preview import ERRORS_LISTED
from shearbook.tables.table import Heading
from shearbook_store.records.attachments import File


class ColumnUse(BaseModel):
    letter: str | None
    heading: str
    field: str | None = Field(description="Null for a column that is not used.")
    unit: str | None = Field(description="As the file names it.")


class SchedulePreview(BaseModel):
    columns: list[ColumnUse]
    force_columns: list[ColumnUse]
    rows_total: int = Field(description="Members.")
    rows_with_forces: int = Field(description="Those that have rows of forces. Others may have loads.")
    force_rows: int
    combinations: int
    errors: list[Notice] = Field(description="The first 20 cells that cannot be read. A check may find more.")
    warnings: list[Notice]


def preview(
    file: File, forces: File | None, options: MemberOptions, supply: Supply | None
) -> SchedulePreview:
    read = understand(
        file.content, forces.content if forces else None, options, supply.fields if supply else ()
    )
    schedule = read.schedule
    return SchedulePreview(
        columns=_uses(read.columns),
        force_columns=_uses(read.force_columns),
        rows_total=len(schedule.entries),
        rows_with_forces=schedule.forces["member"].n_unique(),
        force_rows=schedule.forces.height,
        combinations=schedule.forces["combination"].n_unique(),
        errors=[fault for entry in schedule.entries for fault in entry.faults][:ERRORS_LISTED],
        warnings=list(schedule.warnings),
    )


def _uses(headings: Sequence[Heading]) -> list[ColumnUse]:
    return [
        ColumnUse(letter=one.letter, heading=one.text, field=one.field, unit=one.unit)
        for one in headings
        if one.text or one.field
    ]
