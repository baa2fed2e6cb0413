"""`shearbook.check`: one beam or a whole table, with no server."""

from collections.abc import Iterable, Mapping, Sequence
from os import PathLike
from typing import TYPE_CHECKING, Any, overload

import numpy as np

from shearbook.beam import BeamFields, refuse_faults, to_columns, with_supply
from shearbook.calculation import calculate
from shearbook.catalogue import select_models
from shearbook.model import Model
from shearbook.result import Result
from shearbook.settings import Settings
from shearbook.supply import Supply

if TYPE_CHECKING:
    import polars as pl

ModelNames = Iterable[str] | str | None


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
    if isinstance(beam_or_table, BeamFields):
        beam_or_table = beam_or_table.model_dump()
    if is_one_beam(beam_or_table):
        return check_beam(beam_or_table, chosen, settings, curves=curves)

    # Polars is slow to import, and one beam does not need it.
    from shearbook.tables.reading import as_table
    from shearbook.tables.results import result_frame

    return result_frame(as_table(beam_or_table), chosen, settings)


def check_beam(
    record: Mapping[str, Any],
    models: Sequence[Model],
    settings: Settings,
    supply: Supply | None = None,
    *,
    curves: bool = False,
) -> list[Result]:
    refuse_faults(record, supply)
    return check_valid_beam(record, models, settings, supply, curves=curves)


def check_valid_beam(
    record: Mapping[str, Any],
    models: Sequence[Model],
    settings: Settings,
    supply: Supply | None = None,
    *,
    curves: bool = False,
) -> list[Result]:
    beams, notes = with_supply(to_columns(record), supply)
    return [
        calculate(model, beams, settings, notes=notes, traced=True, drawn=curves).result(
            0, record.get("name")
        )
        for model in models
    ]


def is_one_beam(source: object) -> bool:
    """A mapping may also be a table's columns."""
    if not isinstance(source, Mapping):
        return False
    return not source or not all(
        isinstance(value, list | tuple) or np.ndim(value) for value in source.values()
    )
