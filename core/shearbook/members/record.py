"""The member record and its rows of forces, named alike in JSON, spreadsheets and Python."""

from collections.abc import Collection, Mapping, Sequence
from typing import TYPE_CHECKING, Any, Literal, Self

from pydantic import (
    BaseModel,
    ConfigDict,
    Field,
    ModelWrapValidatorHandler,
    SerializerFunctionWrapHandler,
    ValidationError,
    create_model,
    model_serializer,
    model_validator,
)
from pydantic_core import InitErrorDetails, PydanticCustomError

from shearbook.beam.fields import TEXT_LENGTH
from shearbook.beam.mix_supply import Supply
from shearbook.beam.record import schema_field
from shearbook.members.fields import FIELDS, Flag
from shearbook.members.result import Zone
from shearbook.result import Frozen

if TYPE_CHECKING:
    import polars as pl


class PointLoad(Frozen):
    model_config = ConfigDict(extra="forbid")

    x_mm: float
    p_ed_kn: float = Field(description="Factored, on the top face, down positive.")


class Force(Frozen):
    """One row of a table of forces. A position that repeats is a jump."""

    model_config = ConfigDict(extra="forbid", strict=True)

    name: str | None = Field(default=None, description="The member's, where a table has several.")
    combination: str | None = Field(default=None, max_length=TEXT_LENGTH, pattern=r"^[^\x00]*$")
    envelope: Literal["max", "min"] | None = Field(
        default=None, description="For forces that do not act together."
    )
    x_mm: float
    v_ed_kn: float
    m_ed_knm: float | None = Field(default=None, description="Sagging positive.")
    n_ed_kn: float | None = Field(default=None, description="Compression positive.")
    t_ed_knm: float | None = None
    v_minor_kn: float | None = Field(default=None, description="Not checked; flagged where it matters.")
    m_minor_knm: float | None = Field(default=None, description="Not checked; flagged where it matters.")


def forces_frame(rows: Sequence[Force]) -> "pl.DataFrame":
    """One member's, for `Schedule.of`. The rows are numbered from 1."""
    import polars as pl  # slow to import, and `import shearbook` does not need it

    from shearbook.members.schedule import FORCES

    columns = {name: [getattr(one, name) for one in rows] for name in FORCES if name in Force.model_fields}
    columns["row"] = list(range(1, len(rows) + 1))
    return pl.DataFrame(columns, schema={name: FORCES[name] for name in columns})


def _definitions() -> dict[str, Any]:
    definitions = {
        name: (bool | None, Field(None, description=f"{one.label}."))
        if isinstance(one, Flag)
        else schema_field(one)
        for name, one in FIELDS.items()
    }
    return definitions | {
        "zones": (
            list[Zone] | None,
            Field(None, description="They go before the other fields, where they reach."),
        ),
        "point_loads": (list[PointLoad] | None, None),
    }


if TYPE_CHECKING:
    _Fields = BaseModel
else:
    _Fields = create_model("_MemberFields", **_definitions())


class MemberFields(_Fields):
    """A member's fields, without the checks, so that a stored member opens whatever the later limits."""

    model_config = ConfigDict(frozen=True)

    @model_serializer(mode="wrap")
    def _only_given(self, serialise: SerializerFunctionWrapHandler) -> dict[str, Any]:
        given = _given(serialise(self))
        return given | ({"zones": list(map(_given, given["zones"]))} if "zones" in given else {})


class Member(MemberFields):
    """A valid member. Building a wrong one raises a `ValidationError` that names the wrong fields."""

    @model_validator(mode="wrap")
    @classmethod
    def _refuse_faults(cls, record: object, build: ModelWrapValidatorHandler[Self]) -> Self:
        if isinstance(record, Mapping):
            refuse_faults(record)
        return build(record)


def _given(record: Mapping[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in record.items() if value is not None}


def refuse_faults(
    record: Mapping[str, Any],
    supply: Supply | None = None,
    *,
    may_lack: Collection[str] = (),
    forces: "pl.DataFrame | None" = None,
) -> None:
    """Raise a `ValidationError` for what is wrong with a member, or with its `forces` for it."""
    from shearbook.members.schedule import FORCES, Schedule
    from shearbook.members.screening import screened  # it needs Polars

    plain = {
        name: [dict(one) if isinstance(one, BaseModel) else one for one in value]
        if isinstance(value, list)
        else value
        for name, value in record.items()
    }
    [plan], _ = screened(Schedule.of([plain], [forces]), supply)
    errors = []
    for code, field, message in plan.problems:
        if code != "missing_value" or field not in may_lack:
            is_of_forces = field in FORCES and field not in record
            place = [int(part) if part.isdecimal() else part for part in field.split(".")]
            loc = ("forces", field) if is_of_forces else tuple(place)
            errors.append(
                InitErrorDetails(type=PydanticCustomError(code, message), loc=loc, input=record.get(field))
            )
    if errors:
        raise ValidationError.from_exception_data("Member", errors)
