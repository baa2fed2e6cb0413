"""What a schedule's headings mean, and where they are. They may take up several rows."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

from shearbook.beam.fields import TEXT_LENGTH, Number
from shearbook.files.headers import Header, Vocabulary, is_digits, plain_name
from shearbook.files.limits import MAX_COLUMNS
from shearbook.members.fields import FIELDS
from shearbook.members.reading.bar_headings import Part, read_part
from shearbook.members.reading.columns import FACTORS, NO_UNIT, Names, Reading
from shearbook.members.reading.pages import Page
from shearbook.tables.aliases import ALIASES
from shearbook.tables.header import is_row_of_units
from shearbook.tables.second_readings import OTHER_NAMES
from shearbook.tables.symbols import AMBIGUOUS, parted

KEYS = ("name", "storey", "unique_name")
ZONES = {"top_zones": "top", "bottom_zones": "bottom", "stirrup_zones": "stirrups"}
# Forces in the member's own row, which hold along all of it.
ROW_FORCES = {
    **dict.fromkeys(("v_ed_kn", "v_min_kn", "n_ed_kn"), "kN"),
    **dict.fromkeys(("m_ed_knm", "m_max_knm", "m_min_knm", "t_ed_knm"), "kN·m"),
}
UNRESOLVED = "unresolved"
# A written schedule says this of itself, so that the options for its forces do not turn its own signs.
SIGNS, OWN_SIGNS = "signs", "sagging and compression positive"
TEXTS = (*KEYS, "size", "size_depth_first", "section", "material", *ZONES, "point_loads", SIGNS, UNRESOLVED)
# These numbers may add up to notation.
AS_PARTS = {
    "stirrup_diameter_mm": Part("stirrups", "size"),
    "stirrup_spacing_mm": Part("stirrups", "spacing"),
    "stirrup_legs": Part("stirrups", "legs"),
    "bar_diameter_mm": Part("bars", "size"),
}
QUANTITIES: dict[str, str | None] = {
    **{name: one.unit if isinstance(one, Number) else None for name, one in FIELDS.items()},
    **ROW_FORCES,
    **dict.fromkeys(TEXTS),
    "fc_mpa": "MPa",  # the option fc says which
}
KEY_NAMES = {
    "name": "label; beam label; mark; beam mark; beam name; beam; frame; member; member name; beam id; "
    "beam no; beam ref; member id; member no; ref; id",
    "storey": "story; level; floor",
}
_MORE = {
    "length_mm": "span; L; span length; beam length; member length",
    "size": "b x h; b x d; size b x h; size b x d; width x depth; beam size; section size; dimensions",
    "size_depth_first": "h x b; d x b; size h x b; size d x b; depth x width",
    "section": "design section; design sect; section name; section property; cross section; "
    "analysis section; anal sect",
    "material": "materials; grade; grades",
    "fc_mpa": "; ".join(symbol for symbol, fields in AMBIGUOUS.items() if "fck_mpa" in fields),
    "support_start_mm": "left face; start face",
    "support_end_mm": "right face; end face",
    "direct_support": "directly supported",
    "free_end": "cantilever end",
    "start_zone_mm": "left zone; left zone length; start zone length",
    "end_zone_mm": "right zone; right zone length; end zone length",
    "w_ed_kn_m": "wu; wd; wsd; qEd; qu; qd; factored load; factored udl; uls udl; design udl",
    "stirrup_zones": "stirrups zones; link zones",
    "fyw_mpa": "stirrups fy; stirrup fy; links fy; link fy; fy stirrups; fy links",
    "v_ed_kn": "V; Vu; Vd; V max; shear force",
    "v_min_kn": "Vu min; VEd min",
    "m_ed_knm": "My; M3",
    "m_max_knm": "Mu max; MEd max",
    "m_min_knm": "Mu min; MEd min",
    "n_ed_kn": "Nx; Pu; P",
    "t_ed_knm": "Tu max; TEd max",
}
NAMES = Names(QUANTITIES, KEY_NAMES, ALIASES, OTHER_NAMES, _MORE)
LOOKS_LIKE = {
    "a load": r"(^|_)(loads?|loading|udl|dead|live|[wgqp]_?[ukd]?\d?|s?dl|ll)(_|$)",
    "a cantilever's free end": r"cantilever",
    "reinforcement": r"(^|_)(top|bot|bottom|btm|links?|stirrups?|ties|bars?|rebars?|reinf[a-z]*|rft"
    r"|extra|curtail[a-z]*|spacing|legs|asw?|av|zones?)(_|\d|$)",
}
# To leave side bars out is on the safe side.
HARMLESS = r"(^|_)(side|skin|sfr|level|elevation|offset|cover|case|combo|combination|bearing)(_|$)"


@lru_cache(maxsize=4096)
def read_title(title: str) -> Reading | None:
    found = NAMES.read(title) or NAMES.read(re.sub(r"[()]", " ", title.replace("×", "x"), count=2))
    if found and found.field in AS_PARTS:
        return found._replace(field=AS_PARTS[found.field].field)
    if found and (
        QUANTITIES[found.field] is not None or found.unit in (None, "mpa", *NO_UNIT, *FACTORS["mm"])
    ):
        return found
    part = read_part(title)
    return Reading(part[0].field, part[1]) if part else None


def part_of(field: str | None) -> Part | None:
    """Of a column of reinforcement, whether it holds the whole notation or a count, size or spacing."""
    found = read_part(field) if field and field not in ZONES else None
    return found[0] if found and found[0].field == field else None


def quantity_of(field: str | None) -> str | None:
    if part := part_of(field):
        return {"size": "mm", "spacing": "mm", "count": "", "legs": ""}.get(part.part)
    return QUANTITIES.get(field or "")


def count_fields(row: Sequence[str]) -> int:
    return len({found.field for title in row[:MAX_COLUMNS] if (found := read_title(title[:TEXT_LENGTH]))})


VOCABULARY = Vocabulary(count_fields, is_row_of_units)


@dataclass(frozen=True)
class Stacked:
    header: Header
    stacks: list[tuple[str, ...]]  # each column's headings, from the top

    @property
    def fields(self) -> set[str]:
        return {found.field for stack in self.stacks if (found := read_stack(stack)[1])}


def find_header(page: Page) -> Stacked:
    """Around the row that names most fields, the rows that name more with it."""
    top, place = page.top, VOCABULARY.best_headings(page.top)[0]

    def is_wordy(index: int) -> bool:
        row = top[index] if 0 <= index < len(top) else []
        return any(cell.strip() for cell in row[1:]) and not any(map(is_digits, row))

    def stacked(first: int, last: int) -> Stacked:
        stacks = _stacks([row[:MAX_COLUMNS] for row in top[first : last + 1]])
        titles = [" ".join(stack) for stack in stacks]
        return Stacked(VOCABULARY.header_at([*top[:last], titles, *top[last + 1 :]], last), stacks)

    ranges = [
        (first, last)
        for last in range(place, place + 3)
        for first in range(last - 2, place + 1)
        if all(
            index == place or (is_wordy(index) and not is_row_of_units(top[place], top[index]))
            for index in range(first, last + 1)
        )
    ]
    VOCABULARY.header_at(top, place)  # which refuses too many columns
    return max((stacked(*one) for one in ranges), key=lambda one: len(one.fields))


def _stacks(rows: Sequence[Sequence[str]]) -> list[tuple[str, ...]]:
    """A heading spans the columns up to the next, if they have headings of their own below it."""
    stacks, spanning = [], [""] * len(rows)
    for place in range(max(map(len, rows))):
        own = [row[place].strip()[:TEXT_LENGTH] if place < len(row) else "" for row in rows]
        filled = [level for level, cell in enumerate(own) if cell]
        first = filled[0] if filled else 0
        spanning[first:] = own[first:]
        stacks.append(tuple(filter(None, spanning)))
        # What stands in the first column alone is a title, and a heading with none below it is no group.
        kept = filled[-1] if filled and place else 0
        spanning[kept:] = [""] * (len(rows) - kept)
    return stacks


def read_stack(stack: Sequence[str]) -> tuple[str, Reading | None]:
    """The most of a column's headings that mean something together."""
    for start in range(len(stack)):
        if found := read_title(title := " ".join(stack[start:])):
            return title, found
    return " ".join(stack[-2:] if len(stack) > 1 and _is_group(stack[-2]) else stack[-1:]), None


def _is_group(text: str) -> bool:
    return bool(read_part(text) or parted(text)[1] or looks_like(text) or re.search("(?i)force|moment", text))


def looks_like(title: str) -> str | None:
    name = plain_name(re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", title))
    if re.search(HARMLESS, name):
        return None
    return next((what for what, pattern in LOOKS_LIKE.items() if re.search(pattern, name)), None)
