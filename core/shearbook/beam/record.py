"""The beam record: one flat set of fields, named alike in JSON, spreadsheets and Python."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, Literal, Self

import numpy as np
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

from shearbook.arrays import UNREADABLE, Column
from shearbook.beam import fields
from shearbook.beam.columns import Beams
from shearbook.beam.fields import FIELDS, REQUIRED, STAND_INS, unknown_field_message
from shearbook.beam.json_values import is_text, read_choice, read_curve, read_number
from shearbook.beam.mix_supply import Supply, merge
from shearbook.beam.notation import deriving
from shearbook.beam.notation.derivation import Derivation, Origin
from shearbook.beam.notation.written import written_in
from shearbook.beam.notes import Note
from shearbook.errors import printable


def schema_field(field: fields.Field) -> tuple[Any, Any]:
    """The limits only describe the schema here; `screening` enforces them, for one beam as for a batch."""
    annotation: Any
    limits: dict[str, Any] = {}
    match field:
        case fields.Number():
            annotation, limits = float, {"minimum": field.least, "maximum": field.greatest}
        case fields.Choice():
            annotation = Literal[field.options]
        case fields.Curve():
            annotation = list[list[float]]
        case fields.Text() | fields.Notation():
            annotation = str
    described: dict[str, Any] = {
        "description": f"{field.label}: {field.allowed}.",
        "json_schema_extra": limits,
    }
    if (field.name,) in REQUIRED and field.name not in STAND_INS:
        return annotation, Field(**described)
    return annotation | None, Field(None, **described)


def schema_of(title: str, names: Iterable[str]) -> type[BaseModel]:
    definitions: dict[str, Any] = {name: schema_field(FIELDS[name]) for name in names}
    return create_model(title, **definitions)


if TYPE_CHECKING:
    _Fields = BaseModel
else:
    _Fields = schema_of("_Fields", FIELDS)


class BeamFields(_Fields):
    """A beam's fields, without the checks, so that a stored beam opens whatever the later limits."""

    model_config = ConfigDict(frozen=True)

    @model_serializer(mode="wrap")
    def _only_given(self, serialise: SerializerFunctionWrapHandler) -> dict[str, Any]:
        return {name: value for name, value in serialise(self).items() if value is not None}


class Beam(BeamFields):
    """A valid beam. Building a wrong one raises a `ValidationError` that lists every wrong field."""

    # The values that were screened, with columns and notes. A slot, so copies and comparisons ignore them.
    __slots__ = ("_screened",)

    @model_validator(mode="wrap")
    @classmethod
    def _refuse_faults(cls, record: object, build: ModelWrapValidatorHandler[Self]) -> Self:
        if not isinstance(record, Mapping):
            return build(record)
        found, beam = refuse_faults(record), build(record)
        object.__setattr__(beam, "_screened", ({n: v for n, v in record.items() if v is not None}, *found))
        return beam


def screened(beam: BeamFields | Mapping[str, Any], supply: Supply | None = None) -> tuple[Beams, list[Note]]:
    """As `refuse_faults`, but a `Beam` that still holds the values that it was screened with is not again."""
    record = beam.model_dump() if isinstance(beam, BeamFields) else beam
    values, columns, notes = getattr(beam, "_screened", (None, None, []))
    # A curve is a list, which could have been changed in place.
    if columns is None or columns.curves or supply or values != record:
        return refuse_faults(record, supply)
    return columns, list(notes)


def to_columns(record: Mapping[str, object]) -> Beams:
    """One beam's numbers as a batch of one. Its notation is left to `derived`."""
    values: dict[str, float] = {}
    curves: list[Column] = []
    for name, value in record.items():
        match None if value is None else FIELDS.get(name):
            case fields.Number():
                values[name] = read_number(value)
            case fields.Choice() as choice:
                values[name] = read_choice(choice, value)
            case fields.Curve():
                curve = read_curve(value)
                curves = [] if curve is None else [curve]
                values[name] = 0 if curves else UNREADABLE
    return Beams(1, {name: np.array([value], dtype=float) for name, value in values.items()}, curves)


def record_of(beams: Beams, index: int) -> dict[str, Any]:
    """One valid beam's fields, without those that are text."""
    record: dict[str, Any] = {}
    for name, column in beams.columns.items():
        match None if np.isnan(column[index]) else FIELDS[name]:
            case fields.Number():
                record[name] = float(column[index])
            case fields.Choice(options=options):
                record[name] = options[int(column[index])]
            case fields.Curve():
                record[name] = beams.curves[int(column[index])].tolist()
    return record


def stack(records: Sequence[Mapping[str, object]]) -> Beams:
    """Several beams as columns. Those with the same tension curve share it."""
    singles = [to_columns(record) for record in records]
    names = dict.fromkeys(name for single in singles for name in single.columns)
    columns = {name: np.concatenate([single.given(name) for single in singles]) for name in names}
    curves: dict[bytes, tuple[int, Column]] = {}
    for row, single in enumerate(singles):
        for curve in single.curves:
            columns["tension_curve"][row] = curves.setdefault(curve.tobytes(), (len(curves), curve))[0]
    return Beams(len(singles), columns, [curve for _, curve in curves.values()])


def with_supply(beams: Beams, supply: Supply | None) -> tuple[Beams, list[Note]]:
    """A released name. Within Shearbook, `derived` merges the mix."""
    return (beams, []) if supply is None else merge(beams, to_columns(supply.fields), supply)


def mix_of(supply: Supply | None) -> tuple[Beams, Supply] | None:
    return None if supply is None else (to_columns(supply.fields), supply)


def derived(
    record: Mapping[str, object], supply: Supply | None = None, *, least_leg_mm: float = 0
) -> Derivation:
    """One beam with all that its notation, its cover and its mix give it. It is not screened."""
    return deriving.derive(
        to_columns(record), written_in(record), mix_of(supply), is_single=True, least_leg_mm=least_leg_mm
    )


def in_numbers(
    record: Mapping[str, Any], supply: Supply | None = None, *, least_leg_mm: float = 0
) -> tuple[dict[str, Any], list[Origin]]:
    """A valid beam's own fields, with the numbers that follow from them, and where those came from."""
    found = derived(record, supply, least_leg_mm=least_leg_mm)
    numbers = {origin.name: float(found.beams.given(origin.name)[0]) for origin in found.origins}
    return dict(record) | numbers, found.origins


def refuse_faults(
    record: Mapping[str, object], supply: Supply | None = None, *, may_lack: Collection[str] = ()
) -> tuple[Beams, list[Note]]:
    """The beam as columns; or a `ValidationError` for every wrong field. `may_lack` need not be given."""
    beam = derived(record, supply)
    found = [
        (fault.code, fault.field, fault.message)
        for fault in deriving.screened(beam).faults
        if fault.code != "missing_value" or fault.field not in may_lack
    ]
    for name, value in record.items():
        field = FIELDS.get(name)
        if field is None:
            found.append(("unknown_field", printable(str(name)), unknown_field_message(str(name))))
        elif isinstance(field, fields.Text) and value is not None and not is_text(value):
            found.append(("invalid_value", name, f"must be {field.allowed}"))
    if found:
        errors = [
            InitErrorDetails(type=PydanticCustomError(code, message), loc=(name,), input=record.get(name))
            for code, name, message in found
        ]
        raise ValidationError.from_exception_data("Beam", errors)
    return beam.beams, beam.notes
