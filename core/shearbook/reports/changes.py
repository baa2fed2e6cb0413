"""Differences between two revisions, in words and with units."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from shearbook.beam import fields as beam
from shearbook.members import fields as member

FIELDS = beam.FIELDS | member.FIELDS
ITEMS = {"zones": "Zone", "point_loads": "Point load"}
OTHERS = {
    "mix_id": "Mix",
    "doubts": "Doubts of its file",
    "name": "Name",
    "length_mm": "Length",
    "stirrups": "Stirrups",
    "model": "Model",
    "model_version": "Version of the model",
    "rules_version": "Version of the rules for members",
    "verdict": "Verdict",
    "tension_curve": "Tension curve",
}
NOTHING = "not given"


@dataclass(frozen=True)
class Change:
    label: str
    before: str
    after: str


def in_words(
    differences: Iterable[Mapping[str, Any]], mixes: Mapping[str, str] | None = None
) -> list[Change]:
    """Of the API's differences. A path that is not known here is shown as it is. `mixes` are names by id."""
    found = []
    for one in differences:
        sides = [one["before"], one["after"]]
        if mixes and one["field"] == "mix_id":
            named = [mixes.get(side, side) for side in sides]
            sides = named if named[0] != named[1] else sides  # two mixes may have one name
        found += _changes(one["field"], *sides)
    return found


def _changes(path: str, before: Any, after: Any) -> list[Change]:
    name, *rest = path.removeprefix("member.").removeprefix("beam.").split(".")
    if name in ITEMS and not rest:
        old, new = (dict(enumerate(some or [])) for some in (before, after))
        return [one for n in old | new for one in _changes(f"{name}.{n}", old.get(n), new.get(n))]
    if name in ITEMS:
        label, fields = f"{ITEMS[name]} {int(rest[0]) + 1}", member.LISTS[name]
        if len(rest) == 1:
            return [Change(label, _item(before, fields), _item(after, fields))]
        part = rest[1].removesuffix("_mm").replace("p_ed_kn", "load")
        return [Change(f"{label}, {part}", *(worded(one, fields.get(rest[1])) for one in (before, after)))]
    if name == "tension_curve" and rest:
        units = ("mm", "MPa") if len(rest) == 1 else ("mm", "MPa")[int(rest[1]) :]
        label = f"{OTHERS[name]}, point {int(rest[0]) + 1}"
        return [Change(label, *(_point(one, units) for one in (before, after)))]
    if name == "forces":
        return [Change("Table of forces", _forces(before, "the earlier"), _forces(after, "other forces"))]
    if name == "settings":
        return [Change(f"Setting {'.'.join(rest)}", worded(before), worded(after))]
    label = OTHERS.get(name) or (FIELDS[name].label if name in FIELDS else name)
    label += "".join(f" {part}" for part in rest)
    return [Change(label, *(worded(one, None if rest else FIELDS.get(name)) for one in (before, after)))]


def worded(value: Any, field: object = None) -> str:
    """With every digit, so that no change reads as none."""
    if value is None or value == "":
        return NOTHING
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int | float):
        number = repr(float(value)).removesuffix(".0").replace("-", "−")
        return f"{number}\u00a0{getattr(field, 'unit', '')}".strip()
    if isinstance(field, beam.Curve):
        return f"{len(value):,} points"
    return str(value)


def given(fields: Mapping[str, Any]) -> list[Change]:
    """Every value of a revision, as its change from nothing."""
    return in_words(
        {"field": name, "before": None, "after": value} for name, value in fields.items() if value is not None
    )


def _item(item: Mapping[str, Any] | None, fields: Mapping[str, object]) -> str:
    if item is None:
        return NOTHING
    said = {name: worded(item[name], field) for name, field in fields.items() if item.get(name) is not None}
    if "x_mm" in said:
        return f"{said.get('p_ed_kn')} at {said['x_mm']}"
    steel = ", ".join(f"{name} {said[name]}" for name in member.REINFORCEMENT if name in said)
    return f"{steel} from {said.get('from_mm')} to {said.get('to_mm')}"


def _point(value: Any, units: tuple[str, ...]) -> str:
    if value is None:
        return NOTHING
    parts = value if isinstance(value, list | tuple) else [value]
    return ", ".join(f"{worded(part)}\u00a0{unit}" for part, unit in zip(parts, units, strict=False))


def _forces(value: Any, otherwise: str) -> str:
    if isinstance(value, Mapping):
        return f"{value['rows']:,} rows, SHA-256 {value['sha256'][:8]}"
    return f"{otherwise} ({value[:8]})" if value else "none"
