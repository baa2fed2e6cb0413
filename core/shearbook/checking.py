"""`shearbook.check`: one beam or a whole table, with no server."""

from collections.abc import Iterable, Mapping, Sequence
from os import PathLike
from typing import TYPE_CHECKING, Any, overload

import numpy as np

from shearbook.beam.columns import Beams
from shearbook.beam.mix_supply import Supply
from shearbook.beam.notes import Note
from shearbook.beam.record import BeamFields, derived, screened
from shearbook.calculation.catalogue import select_models
from shearbook.calculation.running import calculate
from shearbook.result import Result
from shearbook.settings import Settings
from shearbook.sheet.model import Model

if TYPE_CHECKING:
    import polars as pl

ModelNames = Iterable[str] | str | None


class Results(list[Result]):
    """A list that a notebook shows as calculation sheets."""

    def _repr_html_(self) -> str | None:
        is_showable = self and all(isinstance(one, Result) for one in self)
        return self[0]._repr_html_(self[1:]) if is_showable else None


@overload
def check(
    beam_or_table: BeamFields | Mapping[str, Any],
    models: ModelNames = None,
    settings: Settings | None = None,
    *,
    curves: bool = False,
) -> list[Result]: ...
@overload
def check(
    beam_or_table: "pl.DataFrame | Sequence[Mapping[str, Any]] | str | PathLike[str]",
    models: ModelNames = None,
    settings: Settings | None = None,
) -> "pl.DataFrame": ...
def check(
    beam_or_table: Any, models: ModelNames = None, settings: Settings | None = None, *, curves: bool = False
) -> "list[Result] | pl.DataFrame":
    """The shear capacity by each of `models`.

    One beam (a `Beam` or a mapping of its fields) gives one traced `Result` per model, and raises
    `pydantic.ValidationError` when it is wrong. `curves` adds the curves that the papers draw.

    A table (a Polars frame, a list of beams, a mapping of columns, or the path of a file)
    gives a Polars frame with one row per beam and model, in which a wrong beam has the status `invalid`.
    A table that cannot be read raises `InputError`.
    """
    chosen, settings = select_models(models), Settings.model_validate(settings or {})
    if isinstance(beam_or_table, BeamFields) or is_one_beam(beam_or_table):
        return Results(check_beam(beam_or_table, chosen, settings, curves=curves))

    # Polars is slow to import, and one beam does not need it.
    from shearbook.batches.results import result_frame
    from shearbook.tables.reading import as_table

    return result_frame(as_table(beam_or_table), chosen, settings)


def check_beam(
    record: BeamFields | Mapping[str, Any],
    models: Sequence[Model],
    settings: Settings,
    supply: Supply | None = None,
    *,
    curves: bool = False,
) -> list[Result]:
    return check_screened(
        *screened(record, supply), dict(record).get("name"), models, settings, curves=curves
    )


def check_valid_beam(
    record: Mapping[str, Any],
    models: Sequence[Model],
    settings: Settings,
    supply: Supply | None = None,
    *,
    curves: bool = False,
) -> list[Result]:
    """A released name: as `check_beam`, but the beam is not screened."""
    found = derived(record, supply)
    return check_screened(found.beams, found.notes, record.get("name"), models, settings, curves=curves)


def check_screened(
    beams: Beams,
    notes: list[Note],
    name: str | None,
    models: Sequence[Model],
    settings: Settings,
    *,
    curves: bool,
) -> list[Result]:
    return [
        calculate(one, beams, settings, notes=notes, traced=True, drawn=curves).result(0, name)
        for one in models
    ]


def is_one_beam(source: object) -> bool:
    """A mapping may also be a table's columns."""
    if not isinstance(source, Mapping):
        return False
    return not source or not all(
        isinstance(value, list | tuple) or np.ndim(value) for value in source.values()
    )
