"""The tables of what a member was given: its fields, its point loads and its zones."""

from collections.abc import Mapping, Sequence
from typing import Any

from shearbook.beam.fields import TEXT_LENGTH, Notation
from shearbook.beam.mix_supply import Supply, filled
from shearbook.beam.record import in_numbers
from shearbook.members.fields import ALONG, FIELDS, OWN
from shearbook.members.result import MemberResult, Zone
from shearbook.reports import document as doc
from shearbook.reports import input_table
from shearbook.reports.document import Block
from shearbook.reports.elevation import IN_NUMBERS, NOT_GIVEN, key_of
from shearbook.reports.options import UnitSystem
from shearbook.reports.units import along, distance, force, unit_of

_STIRRUP_NUMBERS = ("asw_mm2", "rho_w_pct")
# The table of zones shows these as they were checked, which for a design is not as they were given.
_BESIDE_ZONES = {
    name: field for name, field in FIELDS.items() if not (name in OWN and isinstance(field, Notation))
}


def described(result: MemberResult, fields: Mapping[str, Any]) -> MemberResult:
    """Each zone then says what stands for the steel that it has no notation for."""
    given = {name for name, value in fields.items() if value is not None}
    bars = fields.get("bars") or (IN_NUMBERS if given & {"as_mm2", "rho_pct"} else NOT_GIVEN)
    stand_ins = {
        "top": bars,
        "bottom": bars,
        "stirrups": IN_NUMBERS if given & {*_STIRRUP_NUMBERS} else "none",
    }
    zones = [
        zone.model_copy(update={name: said for name, said in stand_ins.items() if not getattr(zone, name)})
        for zone in result.reinforcement
    ]
    return result.model_copy(update={"reinforcement": zones})


def fields_table(
    fields: Mapping[str, Any], supply: Supply | None, units: UnitSystem, *, has_zones: bool
) -> Block:
    own = {name: value for name, value in fields.items() if value is not None}
    # A grade beats the mix's strength only once it is a number.
    numbers, origins = in_numbers({name: own[name] for name in own.keys() & ALONG.keys()}, supply)
    graded = [origin for origin in origins if origin.source == "concrete"]
    own |= {origin.name: numbers[origin.name] for origin in graded}
    whole = filled(own, supply)
    return input_table.table(
        whole,
        whole.keys() - own.keys(),
        (),
        units,
        graded,
        fields=_BESIDE_ZONES if has_zones else FIELDS,
        owner="member",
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


def zones(steel: Sequence[Zone], units: UnitSystem) -> list[Block]:
    """As they were checked, under the keys that the elevation uses where the notation does not fit."""
    rows = [
        [key_of(place), *extent(zone.from_mm, zone.to_mm, units), zone.top, zone.bottom, zone.stirrups]
        for place, zone in enumerate(steel)
    ]
    lengths, names = extent_headings(units), ["Top bars", "Bottom bars", "Stirrups"]
    return doc.section("Zones", doc.table(["Zone", *lengths, *names], rows, right=lengths, wide=names))


def extent_headings(units: UnitSystem) -> list[str]:
    return [f"{name}, {along(units)[0]}" for name in ("From", "To", "Length")]


def extent(from_mm: float, to_mm: float, units: UnitSystem) -> list[str]:
    return [distance(mm, units) for mm in (from_mm, to_mm, to_mm - from_mm)]


def _short(value: object) -> str:
    said = str(value)
    return said if len(said) <= 2 * TEXT_LENGTH else f"{said[: 2 * TEXT_LENGTH]}…"
