"""What is swept, and the beam at each of its values."""

from collections.abc import Iterator, Mapping
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from shearbook.beam.fields import FIBRE_STRENGTHS, FIELDS, NOTATION, NUMBERS, unknown_field_message
from shearbook.beam.record import in_numbers
from shearbook.errors import InputError, printable
from shearbook.result import Notice
from shearbook.settings import Choices

MOST_POINTS, USUAL_POINTS = 200, 21
Value = Annotated[float, Field(strict=True)]
# Two ways to give one quantity. The swept one replaces the other.
_PAIRS = (
    ("a_mm", "a_over_d"),
    ("as_mm2", "rho_pct"),
    ("fcm_mpa", "fck_mpa"),
    ("vf_pct", "fibre_dosage_kg_m3"),
    ("asw_mm2", "rho_w_pct"),
    *((f"fr{j}_mpa", f"fr{j}k_mpa") for j in range(1, 5)),
)
RIVAL = dict(_PAIRS) | {second: first for first, second in _PAIRS}
OF_THE_STRENGTH = ("fcube_mpa", "fct_mpa", "fsp_mpa", "ec_mpa")
# What was measured on one concrete would not stay the same in another.
MEASURED_WITH = {
    **dict.fromkeys(("fcm_mpa", "fck_mpa"), OF_THE_STRENGTH),
    **dict.fromkeys(
        ("vf_pct", "fibre_dosage_kg_m3", "fibre_length_mm", "fibre_diameter_mm"),
        (*FIBRE_STRENGTHS, "fsp_mpa"),
    ),
}


class Sweep(Choices):
    field: str = Field(max_length=200, description="A beam field that is a number, such as `a_over_d`.")
    start: Value | None = None
    stop: Value | None = Field(default=None, description="Included.")
    points: int | None = Field(
        default=None,
        ge=2,
        le=MOST_POINTS,
        description=f"Evenly spaced from `start` to `stop`: {USUAL_POINTS}.",
    )
    values: list[Value] | None = Field(
        default=None, min_length=2, max_length=MOST_POINTS, description="In place of `start` and `stop`."
    )
    scale: list[str] = Field(
        default_factory=list, max_length=20, description="Fields that keep their proportion to `field`."
    )

    def swept_values(self) -> list[float]:
        """In rising order."""
        _refuse_other_than_number(self.field, "field")
        if self.values is not None and (self.start, self.stop, self.points) == (None, None, None):
            given = {"values": self.values}
        elif self.values is None and self.start is not None and self.stop is not None:
            given = {"start": [self.start], "stop": [self.stop]}
        else:
            raise _wrong("values", "must be given alone, or else both start and stop")
        number = NUMBERS[self.field]
        for name, values in given.items():
            if not all(number.least <= value <= number.greatest for value in values):
                raise _wrong(name, f"must, for {self.field}, be {number.allowed}")
        ends = [value for values in given.values() for value in values]
        if min(ends) == max(ends):
            raise _wrong([*given][-1], "must give at least two different values")
        spread = self.values or np.linspace(min(ends), max(ends), self.points or USUAL_POINTS).tolist()
        return sorted({float(f"{value:.12g}") for value in spread})

    def beams(self, beam: Mapping[str, Any]) -> tuple[list[dict[str, Any]], list[Notice]]:
        """A valid beam at each value, and what was done to it."""
        values = self.swept_values()
        for name in self.scale:
            _refuse_other_than_number(name, "scale")
            if name in (self.field, RIVAL.get(self.field)):
                raise _wrong("scale", f"must not have {name}, which the sweep sets")
        moved = [self.field, *self.scale]
        rivals = [RIVAL[name] for name in moved if name in RIVAL and RIVAL[name] not in moved]
        numbers, origins = in_numbers(beam)
        # Notation stays, so that d follows h, unless it would contradict the sweep.
        spelled = {one.source for one in origins if one.name in (*moved, *rivals)} & set(NOTATION)
        base = {name: value for name, value in beam.items() if name not in spelled}
        base |= {one.name: numbers[one.name] for one in origins if one.source in spelled}
        for name in moved if self.scale else ():
            if not numbers.get(name):
                raise _wrong("scale", f"needs the beam's own {name}, which must not be zero")
        replaced = [name for name in rivals if base.pop(name, None) is not None]

        def at(value: float) -> dict[str, Any]:
            scaled = {name: numbers[name] * value / numbers[self.field] for name in self.scale}
            return base | scaled | {self.field: value}

        return [at(value) for value in values], list(self._notices(base, [*sorted(spelled), *replaced]))

    def _notices(self, base: Mapping[str, Any], replaced: list[str]) -> Iterator[Notice]:
        if replaced:
            message = f"The sweep of {self.field} takes the place of the beam's {' and '.join(replaced)}."
            yield Notice(code="replaced_fields", message=message)
        measured = MEASURED_WITH.get(self.field, ())
        if held := [name for name in measured if name in base and name not in self.scale]:
            message = f"The beam's {', '.join(held)} would change with {self.field}, but is held as given."
            yield Notice(code="held_fields", message=message)


def _refuse_other_than_number(name: str, option: str) -> None:
    if name not in NUMBERS:
        why = "is not a number" if name in FIELDS else unknown_field_message(name)
        raise _wrong(option, f'has "{printable(name)}", which {why}')


def _wrong(field: str, message: str) -> InputError:
    return InputError(message, code="invalid_value", field=field)
