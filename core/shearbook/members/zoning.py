"""One member's own fields: its length, its supports, and the stretches in which nothing changes."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any, NamedTuple

from shearbook.beam.fields import Choice, Notation, Number, Text
from shearbook.beam.json_values import is_text, read_number
from shearbook.errors import printable
from shearbook.members import fields
from shearbook.members.fields import FIELDS, OWN, REINFORCEMENT, THIRDS, Flag, Reinforcement
from shearbook.result import Notice

ROUNDING_MM = 1  # between positions that are meant to be the same


class Problem(NamedTuple):
    code: str
    field: str  # such as top_mid or zones.2.to_mm
    message: str  # completes a sentence that starts with the field's name


class Piece(NamedTuple):
    """Of one kind of reinforcement."""

    start: float
    end: float
    text: str
    source: str  # the field that gives it


class Stretch(NamedTuple):
    start: float
    end: float
    pieces: dict[Reinforcement, Piece]


@dataclass
class Plan:
    """It is whole only if it has no `problems`."""

    fields: Mapping[str, Any]
    length: float = math.nan  # NaN where neither the member nor its forces give it
    stretches: list[Stretch] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    doubts: list[Notice] = field(default_factory=list)  # each withholds the pass
    warnings: list[Notice] = field(default_factory=list)
    assumptions: list[Notice] = field(default_factory=list)
    overridden: list[str] = field(default_factory=list)  # the fields of reinforcement that count nowhere

    def refuse(self, name: str, message: str, code: str = "conflicting_values") -> None:
        self.problems.append(Problem(code, name, message))

    def describes(self, kind: Reinforcement) -> bool:
        return any(kind in stretch.pieces for stretch in self.stretches)

    @property
    def has_loads(self) -> bool:
        return any(self.fields.get(name) not in (None, [], ()) for name in fields.LOADS)


def plan_of(record: Mapping[str, Any], stations: tuple[float, float] | None = None) -> Plan:
    """`stations` are the first and the last of the member's table of forces, if it has one."""
    plan = Plan({name: value for name, value in record.items() if value is not None})
    plan.problems += _wrong_values(plan.fields)
    if not plan.problems:
        _find_length(plan, stations)
    if not plan.problems:
        _check_positions(plan)
    if not plan.problems:
        pieces = {kind: _pieces(plan, kind) for kind in REINFORCEMENT}
        ends = sorted({0.0, _reach(plan), *(x for some in pieces.values() for one in some for x in one[:2])})
        plan.stretches = [
            Stretch(
                a, b, {kind: one for kind, some in pieces.items() for one in some if one.start <= a < one.end}
            )
            for a, b in pairwise(ends)
        ]
    return plan


def _reach(plan: Plan) -> float:
    """Without a length, the zones are still read for their faults."""
    return fields.LONGEST_MM + 1.0 if math.isnan(plan.length) else plan.length


def _wrong_values(given: Mapping[str, Any]) -> Iterator[Problem]:
    """The beam's own fields are screened as its sections are."""
    for name, value in given.items():
        match FIELDS.get(name):
            case None if name in fields.LISTS:
                yield from _wrong_items(name, value)
            case None:
                yield Problem("unknown_field", printable(str(name)), fields.unknown_field_message(str(name)))
            case declared if name in OWN or isinstance(declared, Text):
                if not _is_allowed(declared, value):
                    yield Problem("invalid_value", name, f"must be {declared.allowed}")


def _is_allowed(declared: object, value: object) -> bool:
    match declared:
        case Number(least=least, greatest=greatest):
            return least <= read_number(value) <= greatest
        case Choice(options=options):
            return isinstance(value, str) and value in options
        case Flag():
            return isinstance(value, bool)
    return isinstance(declared, Text | Notation) and is_text(value)


def _wrong_items(name: str, items: object) -> Iterator[Problem]:
    declared = fields.LISTS[name]
    is_list = isinstance(items, list | tuple) and all(isinstance(one, Mapping) for one in items)
    if not (is_list and isinstance(items, Sequence) and len(items) <= fields.MOST_ITEMS):
        message = f"must be a list of at most {fields.MOST_ITEMS} objects, with {', '.join(declared)}"
        yield Problem("invalid_value", name, message)
        return
    for place, item in enumerate(items):
        for key in item.keys() - declared.keys():
            message = f"is not one of {', '.join(declared)}"
            yield Problem("unknown_field", f"{name}.{place}.{printable(str(key))}", message)
        for key, one in declared.items():
            value = item.get(key)
            if (value is not None or isinstance(one, Number)) and not _is_allowed(one, value):
                yield Problem("invalid_value", f"{name}.{place}.{key}", f"must be {one.allowed}")


def _find_length(plan: Plan, stations: tuple[float, float] | None) -> None:
    given, allowed = plan.fields, fields.LENGTH
    if "length_mm" in given:
        plan.length = float(given["length_mm"])
    elif plan.has_loads:
        plan.refuse("length_mm", f"is required with loads: {allowed.allowed}", "missing_value")
    elif stations:
        plan.length = float(max([stations[1], *(zone["to_mm"] for zone in given.get("zones", ()))]))
        if not allowed.least <= plan.length <= allowed.greatest:
            message = f"is required, since the last station is at {stations[1]:g} mm. Check the unit of x_mm"
            plan.refuse("length_mm", message, "missing_value")
        elif stations[0] > ROUNDING_MM and given.get("support_end_mm"):
            message = "is required with support_end_mm, since the stations may already end at the face"
            plan.refuse("length_mm", message, "missing_value")
        said = f"length_mm was not given: the member is taken to end at {plan.length:g} mm, with its forces."
        plan.assumptions.append(Notice(code="assumed_length_mm", message=said))


def _check_positions(plan: Plan) -> None:
    given, length = plan.fields, plan.length
    if given.get("support_start_mm", 0) + given.get("support_end_mm", 0) >= length:
        plan.refuse("support_start_mm", "and support_end_mm must leave a span within length_mm")
    if (end := given.get("free_end")) and given.get(f"support_{end}_mm"):
        plan.refuse(f"support_{end}_mm", "must be 0 at the free end")
    for place, load in enumerate(given.get("point_loads", ())):
        if load["x_mm"] > length + ROUNDING_MM:
            plan.refuse(f"point_loads.{place}.x_mm", f"is beyond the length of {length:g} mm")
    for place, zone in enumerate(given.get("zones", ())):
        if zone["to_mm"] <= zone["from_mm"]:
            plan.refuse(f"zones.{place}.to_mm", "must be more than from_mm")
        elif zone["to_mm"] > length + ROUNDING_MM:
            plan.refuse(f"zones.{place}.to_mm", f"is beyond the length of {length:g} mm")
        elif all(zone.get(kind) is None for kind in REINFORCEMENT):
            plan.refuse(f"zones.{place}", "must give top, bottom or stirrups", "missing_value")
    if any(f"{kind}_{third}" in given for kind in REINFORCEMENT for third in THIRDS):
        _check_end_zones(plan)


def _end_zones(plan: Plan) -> tuple[float, float]:
    start, end = (plan.fields.get(f"{third}_zone_mm", _reach(plan) / 4) for third in ("start", "end"))
    return float(start), float(end)


def _check_end_zones(plan: Plan) -> None:
    start, end = _end_zones(plan)
    if start + end > plan.length + ROUNDING_MM:
        name = "start_zone_mm" if "start_zone_mm" in plan.fields else "end_zone_mm"
        message = f"makes the end zones overlap: {start:g} and {end:g} mm, in a length of {plan.length:g} mm"
        plan.refuse(name, message, "overlapping_zones")
    for name in ("start_zone_mm", "end_zone_mm"):
        if name not in plan.fields:
            said = f"{name} was not given: a quarter of the length is used."
            plan.assumptions.append(Notice(code=f"assumed_{name}", message=said))


def _pieces(plan: Plan, kind: Reinforcement) -> list[Piece]:
    """`zones` go before the three named zones, and those before what holds for the whole length."""
    given, length, (start, end) = plan.fields, _reach(plan), _end_zones(plan)
    start = min(start, length)
    ends = 0.0, start, max(length - end, start), length
    usual = [
        Piece(a, b, given[name], name)
        for third, (a, b) in zip(THIRDS, pairwise(ends), strict=True)
        if (name := f"{kind}_{third}" if f"{kind}_{third}" in given else kind) in given and b > a
    ]
    if (
        usual
        and all(one.source == kind for one in usual)
        and sum(one.end - one.start for one in usual) >= length - 1e-6
    ):
        usual = [Piece(0.0, length, given[kind], kind)]
    listed = _listed(plan, kind)
    filling = [
        one._replace(start=max(one.start, a), end=min(one.end, b))
        for a, b in _gaps(listed, length)
        for one in usual
        if one.start < b and a < one.end
    ]
    pieces = sorted([*listed, *filling])
    if listed and filling:
        said = (
            f"zones leave a gap in {kind} {_between(_gaps(listed, length))}, which {filling[0].source} fills."
        )
        plan.warnings.append(Notice(code="gap_in_zones", message=said))
    _name_overridden(plan, kind, pieces)
    if pieces and not math.isnan(plan.length) and (gaps := _gaps(pieces, length)):
        _name_gaps(plan, kind, gaps, is_listed=bool(listed))
    return pieces


def _name_overridden(plan: Plan, kind: Reinforcement, pieces: Sequence[Piece]) -> None:
    """Or weaker stirrups, written under zones that cover them, would seem to pass."""
    used = {one.source for one in pieces}
    for name in (kind, *(f"{kind}_{third}" for third in THIRDS)):
        if name in plan.fields and name not in used:
            plan.overridden.append(name)
            if not math.isnan(plan.length):
                said = f"{name} counts nowhere, since other zones of {kind} cover the whole length."
                plan.warnings.append(Notice(code="overridden_by_zones", message=said))


def _listed(plan: Plan, kind: Reinforcement) -> list[Piece]:
    given = sorted(
        Piece(float(zone["from_mm"]), float(zone["to_mm"]), zone[kind], f"zones.{place}.{kind}")
        for place, zone in enumerate(plan.fields.get("zones", ()))
        if zone.get(kind) is not None
    )
    pieces: list[Piece] = []
    for one in given:
        reached = pieces[-1].end if pieces else 0.0
        if one.start < reached - ROUNDING_MM:
            message = f"overlaps {pieces[-1].source} {_between([(one.start, min(reached, one.end))])}"
            plan.refuse(one.source, message, "overlapping_zones")
        start = reached if one.start <= reached + ROUNDING_MM else one.start
        end = plan.length if one.end >= plan.length - ROUNDING_MM else one.end
        if end > start:
            pieces.append(one._replace(start=start, end=end))
    return pieces


def _gaps(pieces: Sequence[Piece], length: float) -> list[tuple[float, float]]:
    ends = [0.0, *(x for one in pieces for x in (one.start, one.end)), length]
    return [(a, b) for a, b in zip(ends[::2], ends[1::2], strict=True) if b > a]


def _between(gaps: Sequence[tuple[float, float]]) -> str:
    return " and ".join(f"from {a:g} to {b:g} mm" for a, b in gaps[:3])


def _name_gaps(plan: Plan, kind: Reinforcement, gaps: list[tuple[float, float]], *, is_listed: bool) -> None:
    if kind != "stirrups":
        said = f"There is a gap in {kind} {_between(gaps)}: no bars are counted there."
        plan.warnings.append(Notice(code="gap_in_zones", message=said))
        return
    start, end = _end_zones(plan)
    third = "start" if gaps[0][0] < start else "mid" if gaps[0][0] < plan.length - end else "end"
    name, verb = ("zones", "leave") if is_listed else (f"stirrups_{third}", "is missing, which leaves")
    message = f"{verb} a gap in the stirrups {_between(gaps)}. Where there are none, write none"
    plan.refuse(name, message, "gap_in_zones")
