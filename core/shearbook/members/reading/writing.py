"""Members as a schedule that reads back to the same members."""

import json
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import polars as pl

from shearbook.members.fields import FIELDS
from shearbook.members.reading.compound_cells import plain_figure
from shearbook.members.reading.rows import MOMENTS
from shearbook.members.reading.schedule_headings import KEYS, OWN_SIGNS, ROW_FORCES, SIGNS, UNRESOLVED, ZONES
from shearbook.members.schedule import Entry

ORDER = (
    *KEYS,
    *(name for name in FIELDS if name not in KEYS),
    *ZONES,
    "point_loads",
    *ROW_FORCES,
    SIGNS,
    UNRESOLVED,
)


def schedule_frame(entries: Iterable[Entry]) -> pl.DataFrame:
    """What made a member invalid or withheld its pass is under `unresolved`, and withholds it again."""
    rows = [_row(entry) for entry in entries]
    given = {name for row in rows for name in row} | {"name"}
    return pl.DataFrame([_column(name, [row.get(name) for row in rows]) for name in ORDER if name in given])


def _row(entry: Entry) -> dict[str, Any]:
    row = {name: value for name, value in entry.fields.items() if value is not None}
    unresolved = [one.message for one in (*entry.faults, *entry.doubts)]
    try:
        zones, loads = row.pop("zones", ()), row.pop("point_loads", ())
        row |= {column: text for column, kind in ZONES.items() if (text := _zones(zones, kind))}
        row |= {"point_loads": "; ".join(map(_point_load, loads))} if loads else {}
    except (AttributeError, KeyError, OverflowError, TypeError, ValueError):
        unresolved.append("Its zones or point loads are wrong, and could not be written.")
    if unknown := [str(name) for name in row if name not in ORDER]:
        unresolved.append(f"These are not a member's fields, and were not written: {', '.join(unknown)}.")
    row |= getattr(entry, "beside", {})
    if any(row.get(name) for name in (*MOMENTS, "n_ed_kn")):
        row[SIGNS] = OWN_SIGNS
    return row | {UNRESOLVED: " ".join(unresolved)} if unresolved else row


def _zones(zones: Sequence[Mapping[str, Any]], kind: str) -> str:
    given = sorted((zone for zone in zones if zone.get(kind) is not None), key=lambda zone: zone["from_mm"])
    return "; ".join(
        f"{plain_figure(one['from_mm'])}-{plain_figure(one['to_mm'])}: {one[kind]}" for one in given
    )


def _point_load(load: Mapping[str, float]) -> str:
    return f"{plain_figure(load['p_ed_kn'])} kN @ {plain_figure(load['x_mm'])} mm"


def _column(name: str, values: Sequence[Any]) -> pl.Series:
    given = [one for one in values if one is not None]
    if given and all(
        isinstance(one, int | float) and not isinstance(one, bool) and abs(one) < 1e15 for one in given
    ):
        is_whole = all(one == int(one) for one in given)
        numbers = [one if one is None else int(one) if is_whole else float(one) for one in values]
        return pl.Series(name, numbers, pl.Int64 if is_whole else pl.Float64)
    return pl.Series(name, [None if one is None else _text(one) for one in values], pl.String)


def _text(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return value if isinstance(value, str) else json.dumps(value, default=str)
