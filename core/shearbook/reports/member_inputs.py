"""The tables of what a member was given: its fields, its point loads and its zones."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby
from typing import Any

from shearbook.beam.fields import TEXT_LENGTH
from shearbook.beam.mix_supply import Supply, filled
from shearbook.beam.record import in_numbers
from shearbook.members.fields import ALONG, FIELDS, REINFORCEMENT
from shearbook.members.result import MemberResult, Zone
from shearbook.reports import document as doc
from shearbook.reports import input_table
from shearbook.reports.document import Block
from shearbook.reports.elevation import key_of
from shearbook.reports.options import UnitSystem
from shearbook.reports.units import along, distance, force, unit_of


def fields_table(fields: Mapping[str, Any], supply: Supply | None, units: UnitSystem) -> Block:
    own = {name: value for name, value in fields.items() if value is not None}
    # A grade beats the mix's strength only once it is a number.
    numbers, origins = in_numbers({name: own[name] for name in own.keys() & ALONG.keys()}, supply)
    graded = [origin for origin in origins if origin.source == "concrete"]
    own |= {origin.name: numbers[origin.name] for origin in graded}
    whole = filled(own, supply)
    return input_table.table(
        whole, whole.keys() - own.keys(), (), units, graded, fields=FIELDS, owner="member"
    )


def as_given(fields: Mapping[str, Any]) -> Block:
    """Of a member that may be wrong in any way, so nothing is converted."""
    rows = [[_short(name), _short(value)] for name, value in fields.items() if value is not None]
    return doc.table(["Field", "As given"], rows, wide=["Field", "As given"])


def point_loads(fields: Mapping[str, Any], units: UnitSystem) -> list[Block]:
    headings = [f"x, {along(units)[0]}", f"Factored load, {unit_of('kN', units)[0]}"]
    rows = [
        [distance(load["x_mm"], units), force(load["p_ed_kn"], units)]
        for load in fields.get("point_loads") or ()
    ]
    return doc.section("Point loads, down positive", doc.table(headings, rows, right=headings))


def zones(results: Sequence[MemberResult], units: UnitSystem) -> Iterator[Block]:
    """As they were checked, under the keys that the elevation uses where the notation does not fit."""
    groups = [(steel, list(alike)) for steel, alike in groupby(results, lambda result: result.reinforcement)]
    for steel, alike in groups:
        rows = [
            [
                key_of(place),
                *_extent(zone, units),
                *(getattr(zone, one) or "as in the inputs" for one in REINFORCEMENT),
            ]
            for place, zone in enumerate(steel)
        ]
        lengths, names = _lengths(units), ["Top bars", "Bottom bars", "Stirrups"]
        title = "Zones" + f", for {', '.join(result.model for result in alike)}" * (len(groups) > 1)
        yield from doc.section(title, doc.table(["Zone", *lengths, *names], rows, right=lengths, wide=names))


def _lengths(units: UnitSystem) -> list[str]:
    return [f"{name}, {along(units)[0]}" for name in ("From", "To", "Length")]


def _extent(zone: Zone, units: UnitSystem) -> list[str]:
    return [distance(mm, units) for mm in (zone.from_mm, zone.to_mm, zone.to_mm - zone.from_mm)]


def _short(value: object) -> str:
    said = str(value)
    return said if len(said) <= 2 * TEXT_LENGTH else f"{said[: 2 * TEXT_LENGTH]}…"
