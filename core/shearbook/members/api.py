"""`shearbook.check_members`: one member or a whole schedule, with no server."""

from collections.abc import Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

from shearbook.calculation.catalogue import select_models
from shearbook.checking import ModelNames
from shearbook.members.record import MemberFields
from shearbook.members.result import MemberResult
from shearbook.settings import Settings

if TYPE_CHECKING:
    import polars as pl

Table: TypeAlias = "str | PathLike[str] | bytes | pl.DataFrame | Sequence[Any]"


def check_members(
    schedule: "Table | MemberFields | Mapping[str, Any]",
    forces: "Table | Mapping[str, Any] | None" = None,
    models: ModelNames = None,
    settings: Settings | None = None,
    *,
    traced: bool = False,
    **options: Any,
) -> list[MemberResult]:
    """One result for each member and each of `models`. A wrong member has the status `invalid`.

    `schedule` and `forces` are each a path, a file's bytes, a Polars frame or a list of mappings. `schedule`
    may also be one member, and a member may have its own `forces`. `traced` adds what a sheet shows.

    `options` are those of `MemberOptions`, such as `set=["cover_mm=30"]` or `combinations=["ULS*"]`.
    What is said of the tables as a whole, such as forces that have no member, is in every result's warnings.
    A table that cannot be read raises `InputError`.
    """
    # Polars is slow to import, and `import shearbook` does not need it.
    from shearbook.members.checking import check_schedule
    from shearbook.members.reading import MemberOptions, read_schedule

    chosen, settings = select_models(models), Settings.model_validate(settings or {})
    if isinstance(options.get("set"), Mapping):
        options["set"] = [f"{name}={value}" for name, value in options["set"].items()]
    members = [schedule] if isinstance(schedule, MemberFields | Mapping) else schedule
    read = read_schedule(
        _content(members, "schedule"),
        None if forces is None else _content(forces, "forces"),
        MemberOptions(**options),
    )
    results = check_schedule(read, chosen, settings, traced=traced)
    if not read.warnings:
        return results
    return [one.model_copy(update={"warnings": [*one.warnings, *read.warnings]}) for one in results]


def _content(table: object, name: str) -> "bytes | pl.DataFrame | Sequence[object]":
    import polars as pl

    if isinstance(table, str | PathLike):
        return Path(table).read_bytes()
    if isinstance(table, Mapping):
        return pl.DataFrame(dict(table), strict=False)
    if isinstance(table, bytes | pl.DataFrame | Sequence):
        return table
    raise TypeError(
        f"{name} must be a path, bytes, a Polars frame or a list of mappings, not {type(table).__name__}."
    )
