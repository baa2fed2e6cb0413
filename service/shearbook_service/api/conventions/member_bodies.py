"""A member and its rows of forces in a request's body."""

from collections.abc import Mapping, Sequence
from typing import Any

import polars as pl
from pydantic import Field, ValidationError, model_validator
from pydantic_core import InitErrorDetails, PydanticCustomError

from shearbook import InputError
from shearbook.beam.mix_supply import Supply
from shearbook.errors import printable
from shearbook.members.fields import unknown_field_message
from shearbook.members.record import Force, MemberFields, forces_frame, refuse_faults
from shearbook.members.schedule import Schedule
from shearbook_service.api.conventions.problems import field_faults
from shearbook_store.records.member_work import refuse_too_much


class MemberWithForces(MemberFields):
    """The values are judged later, by `valid_schedule`: they depend on the forces and on any mix."""

    forces: list[Force] | None = Field(default=None, description="One row for each combination and station.")

    @model_validator(mode="before")
    @classmethod
    def _refuse_unknown_fields(cls, record: object) -> object:
        unknown = (
            [name for name in record if name not in cls.model_fields] if isinstance(record, Mapping) else []
        )
        errors = [
            InitErrorDetails(
                type=PydanticCustomError("unknown_field", unknown_field_message(name)),
                loc=(printable(name),),
                input=None,
            )
            for name in unknown
        ]
        if errors:
            raise ValidationError.from_exception_data("Member", errors)
        return record

    def own_fields(self) -> dict[str, Any]:
        return self.model_dump(exclude={"forces", "mix_id"})


def frame_of(rows: Sequence[Force], name: str | None) -> pl.DataFrame:
    """A row that names another member is refused, so that two members' forces are never merged."""
    for index, row in enumerate(rows):
        name = row.name if name is None else name
        if row.name not in (None, name):
            message = f'must be "{printable(name or "")}" or be left out: these are one member\'s forces'
            raise InputError(message, code="conflicting_values", field=f"forces.{index}.name")
    return forces_frame(rows)


def valid_schedule(
    fields: Mapping[str, Any],
    forces: pl.DataFrame,
    supply: Supply | None = None,
    *,
    within: str | None = None,
) -> Schedule:
    """`within` is the field of the body that holds the member."""
    with field_faults(within):
        refuse_faults(fields, supply, forces=forces)
    schedule = Schedule.of([fields], [forces])
    refuse_too_much(schedule, models=1)
    return schedule
