"""Headings that are read only where no plainer heading gives their field, such as those of analysis programs.

So a file that has its fields under their usual names keeps its numbers, whatever stands beside them.
"""

import re
from collections.abc import Collection, Mapping, Sequence
from functools import lru_cache

from shearbook.beam.fields import NUMBERS, REQUIRED, TEXT_LENGTH
from shearbook.files import units
from shearbook.tables.refusals import lacking_fields
from shearbook.tables.symbols import Meaning, meaning, parted, plain_symbol, readings

OTHER_NAMES = {
    "v_ed_kn": (
        *("V2", "Vz", "Vz,Ed", "VEd,z", "Vz,max", "Vu,max", "Vsd,max", "Qz", "QEd", "Querkraft"),
        *("factored shear", "factored shear force", "design shear force", "max shear", "max shear force"),
    ),
    "h_mm": ("depth", "beam depth", "section depth", "section height", "beam height"),
    "b_mm": ("beam width", "section width"),
    "d_mm": ("eff d", "d eff", "h0", "de", "effective height"),
    "rho_pct": ("ro", "rol", "rho long"),
    "rho_w_pct": ("rov", "rho sw"),
    "a_over_d": ("ad",),
    "series": ("author", "authors", "researcher", "investigator", "reference"),
}
FIELD_OF = {plain_symbol(name): field for field, names in OTHER_NAMES.items() for name in names}
# These are read even from a table that is whole without them. A wrong cell is then left unused.
EXTRAS = ("a_over_d", "series")
RIVALS = (*REQUIRED, ("a_mm", "a_over_d"), ("asw_mm2", "rho_w_pct"))
# The other forces of an analysis program, by its symbol for the shear about the major axis.
AXES = {"v2": {"m3": "m_ed_knm"}, "vz": {"my": "m_ed_knm", "nx": "n_ed_kn", "mx": "t_ed_knm"}}


@lru_cache(maxsize=4096)
def second_meaning(title: str) -> Meaning:
    for symbol, unit in readings(title.strip()[:TEXT_LENGTH]):
        if field := "v_ed_kn" if symbol.strip() == "V*" else FIELD_OF.get(plain_symbol(symbol)):
            return Meaning((field,), unit, symbol.strip())
        # As in "Section width (b) [in.]".
        if both := re.fullmatch(r"([^()]+)\(([^()]+)\)\s*", symbol):
            named = {
                found.fields for part in both.groups() if (found := meaning(part)).fields and not found.unit
            }
            if len(named) == 1 and not units.looks_like_unit(units.plain_unit(both[2])):
                return Meaning(named.pop(), unit, both[2].strip())
    return Meaning()


def with_second_readings(
    titles: Sequence[str],
    stated: Sequence[str],
    first: Sequence[Meaning],
    chosen: Collection[int],
    supplied: Collection[str],
    *,
    has_axial_sign: bool,
) -> dict[int, Meaning]:
    """What changes, by the column's place. `stated` is the row of units."""
    free = [place for place in range(len(titles)) if place not in chosen]
    changes, forces_along_y = {}, []
    for place in free:
        found = first[place]
        if found.fields == ("vf_pct",) and (found.unit or stated[place]) in units.FACTORS["kN"]:
            changes[place] = Meaning(("v_ed_kn",), found.unit, found.symbol)  # as CSA writes it
        elif found.fields == ("fy_mpa",) and _is_force_along_y(titles, place, stated[place]):
            forces_along_y.append(place)
        elif (
            parted(titles[place])[0] == "av"
            and (unit := _unit(titles[place], stated[place])) in units.FACTORS["mm²"]
        ):
            changes[place] = Meaning(("asw_mm2",), unit, "Av")  # as ACI writes it; in mm it is a distance
        elif len(found.fields) != 1 and (second := second_meaning(titles[place])).fields:
            changes[place] = second
    kept = [found for place, found in enumerate(first) if place not in changes and found.fields]
    has = {*supplied, *(found.fields[0] for found in kept)}
    if "h_mm" not in has and all(found.symbol == "D" for found in kept if found.fields == ("d_mm",)):
        has.discard("d_mm")
    wanted = None if lacking_fields(has) else {"v_ed_kn", "asw_mm2", *EXTRAS}
    changes = dict.fromkeys([*changes, *forces_along_y], Meaning()) | _sole(changes, has, wanted)

    now = {place: changes.get(place, found) for place, found in enumerate(first)}
    shear = next((parted(titles[place])[0] for place in now if now[place].fields == ("v_ed_kn",)), "")
    partners = AXES.get(shear, {}) | (
        dict.fromkeys(("p", "n", "nx"), "n_ed_kn") if has_axial_sign and "n_ed_kn" not in has else {}
    )
    forces = {}
    for place in free:
        symbol, own = parted(titles[place])
        if symbol in partners and not now[place].fields:
            forces[place] = Meaning((partners[symbol],), own, symbol)
    return changes | _sole(forces, has, None)


def _unit(title: str, stated: str) -> str:
    return parted(title)[1] or stated


def _is_force_along_y(titles: Sequence[str], place: int, stated: str) -> bool:
    symbols = [parted(title)[0] for title in titles]
    is_force = _unit(titles[place], stated) in units.FACTORS["kN"] or {"fx", "fz"} <= {*symbols}
    return symbols[place] == "fy" and is_force


def _sole(found: Mapping[int, Meaning], has: set[str], wanted: set[str] | None) -> dict[int, Meaning]:
    """Those whose field is lacking, and has no other candidate."""
    fields = [one.fields[0] for one in found.values()]
    return {
        place: one
        for (place, one), field in zip(found.items(), fields, strict=True)
        if fields.count(field) == 1
        and (wanted is None or field in wanted)
        and not has & {field, *(name for names in RIVALS if field in names for name in names)}
        and (field in NUMBERS or not one.unit)
        and (field not in EXTRAS or one.unit in (None, *units.NONE))
    }
