"""Cells that hold several values: a size, a section's name, grades, zones and point loads."""

import re
from collections.abc import Iterator
from contextlib import suppress

from shearbook.beam.notation import NotationError, read_steel
from shearbook.beam.notation.spelling import figure, plain
from shearbook.beam.notation.unambiguous import unambiguous
from shearbook.files.numbers import COULD_BE_THOUSANDS
from shearbook.files.units import FACTORS, plain_unit
from shearbook.members.reading.cells import Mark
from shearbook.members.reading.drafts import Cell, Draft
from shearbook.members.reading.notation import Conventions, give_notation
from shearbook.tables.table import describe

NUMBER = r"[0-9]{1,12}(?:[.,][0-9]{1,20})?"
LENGTH = rf"({NUMBER}) ?(mm|cm|m|in|ft|\")?"
SIZE = re.compile(rf"{LENGTH} ?([xX*/]) ?{LENGTH}")
SIZE_IN_NAME = re.compile(
    rf"(?<![0-9.,])(?<![0-9][x*])(?<![0-9] [x*] )({NUMBER}) ?[x*] ?({NUMBER})"
    r"(?: ?(mm|cm|in)(?![a-z]))?(?! ?[x*] ?[0-9]|[0-9])"
)
GRADE_IN_NAME = re.compile(
    r"(?<![a-z])(?:c[0-9]{2,3}(?:[/_-][0-9]{2,3})?|[mn][0-9]{2}|fc ?[0-9]{2}|[0-9]{4} ?psi)(?![0-9x])"
)
RANGE = rf"{LENGTH} ?(?:-|–|to) ?{LENGTH} ?:"
POINT_LOAD = re.compile(rf"([+-]?{NUMBER}) ?([a-zA-Z]{{1,6}})? ?(?:@|at) ?{LENGTH}")
LEAST_DEPTH_MM = 150  # a size with no unit that is less than this is in some other
LONGEST_LIST = 25_000
ZONES_FORM = "must be zones such as 0-1200: {0}; 1200-4800: {1}"
LOADS_FORM = "must be loads such as 150 kN @ 2000 mm; 80 kN @ 4.5 m"


def _number(text: str, mark: Mark) -> float:
    if re.match(COULD_BE_THOUSANDS, text) and mark.mark not in text:
        raise NotationError("has a mark that may be for thousands: write the number without it")
    return float(text.replace(",", "."))


def _length(text: str, unit: str | None, cell: Cell, mark: Mark) -> float:
    factor = FACTORS["mm"]["in" if unit == '"' else unit] if unit else cell.heading.factor
    return _number(text, mark) if factor == 1 else round(_number(text, mark) * factor, 9)


def _sides(first: str, second: str, units: tuple[str | None, ...], cell: Cell, mark: Mark) -> list[float]:
    sides = [_length(first, units[0] or units[-1], cell, mark), _length(second, units[-1], cell, mark)]
    if not (units[-1] or cell.heading.unit) and max(sides) < LEAST_DEPTH_MM:
        column = f"column={cell.heading.letter or cell.heading.text}:{cell.heading.field}"
        raise NotationError(
            f"needs a unit: write it as in 30 x 55 cm, or give the option {column}(cm) or (in)"
        )
    return sides


def give_size(draft: Draft, cell: Cell, mark: Mark) -> None:
    try:
        if not (found := SIZE.fullmatch(plain(cell.text).removesuffix(" deep").removesuffix(" dp"))):
            raise NotationError("must be a width and a depth, such as 300 x 550")
        width, depth = _sides(found[1], found[4], (found[2], found[5]), cell, mark)
    except NotationError as error:
        draft.refuse(cell, f"size {error.message}")
        draft.fields |= {name: draft.fields.get(name, cell.text) for name in ("b_mm", "h_mm")}
        return
    if cell.heading.field == "size_depth_first":
        width, depth = depth, width
    elif width > depth:
        draft.assume("assumed_width_first", f"The size is read as {width:g} mm wide and {depth:g} mm deep.")
    draft.give("b_mm", width, cell)
    draft.give("h_mm", depth, cell)


def read_section(cell: Cell, mark: Mark, conventions: Conventions) -> dict[str, object]:
    """What a name such as B400X600-C45/55 implies. What it leaves in doubt is a NotationError."""
    name, implied = plain(cell.text[:200]), dict[str, object]()
    if size := SIZE_IN_NAME.search(name):
        name = name.replace(size[0], " ")
        try:
            implied["b_mm"], implied["h_mm"] = _sides(size[1], size[2], (size[3],), cell, mark)
        except NotationError as error:
            implied["b_mm"] = implied["h_mm"] = error
    # Before the size, C stands for a column.
    if len(grades := GRADE_IN_NAME.findall(name)) == 1:
        try:
            implied["concrete"] = unambiguous("concrete", re.sub("[_-]", "/", grades[0]).upper(), conventions)
        except NotationError as error:
            implied["concrete"] = error
    return implied


def give_material(draft: Draft, cell: Cell, conventions: Conventions) -> None:
    """The concrete, then the bars' steel, then the stirrups': C30;Fy500;Fy500."""
    concrete, *steels = (part.strip() for part in re.split(r";|, ", cell.text))
    with suppress(NotationError):
        if not steels and not concrete.isdigit() and read_steel(concrete):
            give_notation(draft, "steel", concrete, cell, conventions)
            return
    give_notation(draft, "concrete", concrete, cell, conventions)
    if steels := list(filter(None, steels)):
        give_notation(draft, "steel", ";".join(steels), cell, conventions)


def give_zones(draft: Draft, kind: str, cell: Cell, mark: Mark, conventions: Conventions) -> None:
    zones = draft.fields.setdefault("zones", [])
    draft.columns[kind + "_zones"] = describe(cell.heading)
    try:
        for start, end, text in _ranges(kind, cell, mark):
            same = (
                one for one in zones if (one["from_mm"], one["to_mm"]) == (start, end) and kind not in one
            )
            if not (zone := next(same, None)):
                zones.append(zone := {"from_mm": start, "to_mm": end})
            zone[kind] = text
            zone[kind] = unambiguous(kind, text, conventions)
    except NotationError as error:
        draft.refuse(cell, f"{cell.heading.field} {error.message}", error.code)
    zones.sort(key=lambda one: (one["from_mm"], one["to_mm"]))
    # A member's check names a zone by its place, which each column of zones may change.
    for place, zone in enumerate(zones):
        for name in (one for one in zone if f"{one}_zones" in draft.columns):
            for part in (name, "from_mm", "to_mm"):
                draft.columns[f"zones.{place}.{part}"] = draft.columns[f"{name}_zones"]
    if "stirrups_zones" in draft.columns:
        draft.columns["zones"] = draft.columns["stirrups_zones"]  # only they may have no gap


def _ranges(kind: str, cell: Cell, mark: Mark) -> Iterator[tuple[float, float, str]]:
    """A semicolon may also stand between the layers of bars."""
    text = " ".join(cell.text.replace("\n", ";").split())
    parts = re.split(r";[; ]*(?=[0-9][^;:]{0,60}:)", text.rstrip("; ")) if len(text) < LONGEST_LIST else [""]
    for part in parts:
        if not (found := re.fullmatch(rf"{RANGE} ?(.+)", part.strip())):
            raise NotationError(
                ZONES_FORM.format(*(("H10@125", "H10@300") if kind == "stirrups" else ("4H20", "2H20")))
            )
        start = _length(found[1], found[2] or found[4], cell, mark)
        yield start, _length(found[3], found[4], cell, mark), found[5]


def give_point_loads(draft: Draft, cell: Cell, mark: Mark) -> None:
    try:
        parts = re.split(r"[;\n]", cell.text) if len(cell.text) < LONGEST_LIST else ["?"]
        draft.give("point_loads", [_point_load(part, cell, mark) for part in parts if part.strip()], cell)
    except NotationError as error:
        draft.refuse(cell, f"point_loads {error.message}")


def _point_load(text: str, cell: Cell, mark: Mark) -> dict[str, float]:
    found = POINT_LOAD.fullmatch(" ".join(text.split()))
    if not (found and found[2] and found[4] and (factor := FACTORS["kN"].get(plain_unit(found[2])))):
        raise NotationError(LOADS_FORM)
    load = _number(found[1], mark)
    return {
        "x_mm": _length(found[3], found[4], cell, mark),
        "p_ed_kn": load if factor == 1 else round(load * factor, 9),
    }


def plain_figure(value: float) -> str:
    """As `_number` reads it, whatever the file's decimal mark."""
    text = figure(value) if "e" not in repr(float(value)) else f"{value:.20f}".rstrip("0").rstrip(".")
    return text + "0" if re.match(COULD_BE_THOUSANDS, text) else text
