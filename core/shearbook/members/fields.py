"""Every field of a member: those of a beam that hold along it, and its own."""

from dataclasses import dataclass
from typing import Literal

from shearbook.beam import fields
from shearbook.beam.fields import Choice, Notation, Number

Reinforcement = Literal["top", "bottom", "stirrups"]
REINFORCEMENT: tuple[Reinforcement, ...] = ("top", "bottom", "stirrups")
THIRDS = ("start", "mid", "end")
LONGEST_MM = 200_000
MOST_ITEMS = 100  # zones, or point loads


@dataclass(frozen=True)
class Flag:
    name: str
    label: str
    allowed = "true or false"


def _in_zones(name: str, label: str, examples: tuple[str, ...]) -> list[Notation]:
    return [
        Notation(name, f"{label}, for the whole length", examples),
        *(Notation(f"{name}_{third}", f"{label} in the {third} zone", examples) for third in THIRDS),
    ]


LENGTH = Number("length_mm", "Length between the ends from which x_mm is measured", "mm", 200, LONGEST_MM)
_BARS = ("4H20", "2Ø16+1Ø12", "4H25 / 2H20", "none")
GROUPS: dict[str, tuple[fields.Field | Flag, ...]] = {
    "Length and supports": (
        LENGTH,
        Number("support_start_mm", "From the start to its support's face", "mm", 0, 5000),
        Number("support_end_mm", "From the end to its support's face", "mm", 0, 5000),
        Flag("direct_support", "The loads are on top, and the supports press on the underside"),
        Choice("free_end", "A cantilever's free end", ("start", "end")),
    ),
    "Zones": (
        *_in_zones("top", "Top bars", _BARS),
        *_in_zones("bottom", "Bottom bars", _BARS),
        *_in_zones("stirrups", "Stirrups", ("H10@200", "4L-#4@6in", "none")),
        Number("start_zone_mm", "Length of the start zone, from the start", "mm", 0, LONGEST_MM),
        Number("end_zone_mm", "Length of the end zone, from the end", "mm", 0, LONGEST_MM),
    ),
    "Factored loads": (
        Number("w_ed_kn_m", "Uniform load with the member's weight, down positive", "kN/m", -20_000, 20_000),
        Number("m_start_knm", "Moment at the start, sagging positive", "kN·m", -1_000_000, 1_000_000),
        Number("m_end_knm", "Moment at the end, sagging positive", "kN·m", -1_000_000, 1_000_000),
    ),
}
OWN = {field.name: field for group in GROUPS.values() for field in group}
LOADS = (*(field.name for field in GROUPS["Factored loads"]), "point_loads")

_FROM_FORCES = "is for one section. A member takes it from its forces, or from w_ed_kn_m and point_loads"
# The beam fields that a member does not have, and why.
REFUSED = {
    field.name: why
    for group, why in {
        "Loading": _FROM_FORCES,
        "Factored actions": _FROM_FORCES,
        "Unfactored dead load": "is for one section of a prestressed beam",
        "Prestress": "changes along a member. Check the sections of a prestressed member as beams",
        "Short spans": "is for one short shear span. Check that span as a beam",
        "Test": "is for a tested beam",
    }.items()
    for field in fields.GROUPS[group]
} | {"as2_mm2": "follows from top and bottom", "span_mm": "is called length_mm in a member"}
ALONG = {name: field for name, field in fields.FIELDS.items() if name not in REFUSED and name not in OWN}
FIELDS = ALONG | OWN
LISTS: dict[str, dict[str, fields.Field | Flag]] = {
    "zones": {
        **{name: Number(name, "Position", "mm", 0, LONGEST_MM) for name in ("from_mm", "to_mm")},
        **{name: OWN[name] for name in REINFORCEMENT},
    },
    "point_loads": {
        "x_mm": Number("x_mm", "Position", "mm", 0, LONGEST_MM),
        "p_ed_kn": Number("p_ed_kn", "Factored load on the top face, down positive", "kN", -100_000, 100_000),
    },
}
# The tension bars as a beam gives them. They stand for a face that has no notation of its own.
BAR_AMOUNTS = ("bars", "as_mm2", "rho_pct")
EITHER_FACE = (*BAR_AMOUNTS, "bar_diameter_mm", "bars_per_layer")


def unknown_field_message(name: str) -> str:
    if name in REFUSED:
        return REFUSED[name]
    nearest = fields.nearest_field(name, [*FIELDS, *LISTS])
    return "is not a member's field" + (f"; the nearest is {nearest}" if nearest else "")
