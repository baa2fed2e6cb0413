"""Gives each column of a schedule its field and its unit. Its headings may take up several rows."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache

from shearbook.beam.fields import TEXT_LENGTH, Number
from shearbook.files.headers import Header, Vocabulary, is_digits, plain_name
from shearbook.files.limits import MAX_COLUMNS
from shearbook.files.units import plain_unit
from shearbook.members.fields import FIELDS
from shearbook.members.reading import columns
from shearbook.members.reading.bar_headings import Part, read_part
from shearbook.members.reading.columns import FACTORS, NO_UNIT, Names, Reading
from shearbook.members.reading.options import MemberOptions
from shearbook.members.reading.pages import Page
from shearbook.tables.aliases import ALIASES
from shearbook.tables.axial import axial_sign, program_of
from shearbook.tables.chosen import IGNORE, Choice
from shearbook.tables.header import is_row_of_units
from shearbook.tables.refusals import Problem
from shearbook.tables.second_readings import OTHER_NAMES
from shearbook.tables.symbols import AMBIGUOUS, parted, readings
from shearbook.tables.table import Heading, describe
from shearbook.tables.unread import suspected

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
# Their cells hold lengths among other text, in the unit of their heading.
WITH_LENGTHS = ("size", "size_depth_first", "section", *ZONES)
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
# A wrong guess at these would ease a check.
BY_NAME_ONLY = ("member_type", "z_mm")
# Without a unit, these letters are as likely to head a count or a code.
ONLY_WITH_A_UNIT = ("n", "m", "p", "t", "v", "cc", "phi")
OF_OTHER_STEEL = re.compile(r"stirrup|link|transverse|fib(re|er)|compression|top|bot", re.IGNORECASE)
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
        return {found.field for stack in self.stacks if (found := _read_stack(stack)[1])}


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


def _read_stack(stack: Sequence[str]) -> tuple[str, Reading | None]:
    """The most of a column's headings that mean something together."""
    for start in range(len(stack)):
        if found := read_title(title := " ".join(stack[start:])):
            return title, found
    return " ".join(stack[-2:] if len(stack) > 1 and _is_group(stack[-2]) else stack[-1:]), None


def _is_group(text: str) -> bool:
    return bool(
        read_part(text) or parted(text)[1] or _looks_like(text) or re.search("(?i)force|moment", text)
    )


def understand(
    page: Page, stacked: Stacked, chosen_by: Sequence[str], options: MemberOptions
) -> tuple[list[Heading], list[Problem]]:
    read = [_read_stack(stack) for stack in stacked.stacks]
    titles = [title for title, _ in read]
    chosen = columns.chosen_columns(titles, chosen_by, options.headings, read_title, "column")
    below = [plain_unit(cell) for cell in (*stacked.header.unit_row, *[""] * len(titles))]
    headings, problems, ranks = [], [], {}
    for one in columns.blank_headings(titles, is_lettered=not page.is_keyed):
        stack, choice = stacked.stacks[one.place], chosen.get(one.place)
        found = read_title(choice.text) if choice else _unless_doubtful(one, read[one.place][1], stack, below)
        one = one.model_copy(update={"choice": choice and choice.text, "remark": choice and choice.remark})
        if found and not (choice and choice.text == IGNORE):
            ranks[one.place] = found.rank
            outcome = _with_field(one, _settled(found, one, read, options), stack, below, choice, options)
            if isinstance(outcome, Problem):
                problems.append(outcome)
            else:
                one = outcome
        headings.append(one)
    headings = _both_ends(columns.likeliest_only(headings, ranks, (*KEYS, "section")))
    headings = [one if one.field or one.choice else _suspected(one, below[one.place]) for one in headings]
    return headings, [*problems, *columns.repeated(headings, "column"), *_which_strength(headings)]


def _unless_doubtful(
    heading: Heading, found: Reading | None, stack: Sequence[str], below: Sequence[str]
) -> Reading | None:
    if not found or found.is_exact:
        return found
    unit = next((one for one in (found.unit, below[heading.place]) if one and one not in NO_UNIT), None)
    quantity, symbol = quantity_of(found.field), parted(heading.text)[0]
    is_steel = part_of(found.field) or found.field in ("steel", "material")
    is_of_other = found.field in ("as_mm2", "rho_pct", "fy_mpa") and OF_OTHER_STEEL.search(
        " ".join(stack[-2:-1])
    )
    if (
        (found.field in BY_NAME_ONLY and not heading.text.lower().startswith(("member", "lever")))
        or (symbol in ONLY_WITH_A_UNIT and unit not in FACTORS[quantity or ""])
        or (is_steel and unit and unit not in (*FACTORS["mm"], "mpa", "n/mm2"))
        or (found.field == "storey" and unit)
        or is_of_other
    ):
        return None
    return found


def _settled(
    found: Reading, heading: Heading, read: Sequence[tuple[str, Reading | None]], options: MemberOptions
) -> Reading:
    """D is the overall depth, unless the table has another."""
    if found.field == "fc_mpa" and options.fc:
        return found._replace(field="fcm_mpa" if options.fc == "mean" else "fck_mpa")
    is_capital = not heading.choice and any(symbol.strip() == "D" for symbol, _ in readings(heading.text))
    has_depth = any(one and one.field in ("h_mm", "size", "size_depth_first") for _, one in read)
    return found._replace(field="h_mm") if is_capital and not has_depth else found


def _with_field(
    heading: Heading,
    found: Reading,
    stack: Sequence[str],
    below: Sequence[str],
    choice: Choice | None,
    options: MemberOptions,
) -> Heading | Problem:
    stated, remark = columns.stated_units(heading, found, below[heading.place], choice)
    update = {"field": found.field, "is_exact": found.is_exact, "remark": heading.remark or remark or None}
    heading = heading.model_copy(update=update)
    quantity = "mm" if found.field in WITH_LENGTHS else quantity_of(found.field)
    if quantity is None:
        return heading.model_copy(update={"unit": next((one for one in stated if one in ("cm", "in")), None)})
    if not set(stated) - set(NO_UNIT) and len(stack) > 1 and parted(stack[-2])[1] in FACTORS[quantity]:
        stated = [parted(stack[-2])[1] or ""]
    if found.field == "n_ed_kn":
        heading = heading.model_copy(update={"axial": axial_sign(heading, options, program_of(stack))})
    usual = {kind: unit for kind, unit in columns.usual_units(options).items() if kind != "mm"}
    return columns.with_unit(heading, quantity, stated, "column", usual)


def _both_ends(headings: Sequence[Heading]) -> list[Heading]:
    """Beside Mid and no Start, End is both ends."""
    targets = {part.target for one in headings if (part := part_of(one.field))}

    def widened(one: Heading) -> Heading:
        part = part_of(one.field)
        if not part or one.choice or "_" in one.text or not re.search(r"(?i)end\b(?!.?[jb2]\b)", one.text):
            return one
        kind, _, third = part.target.partition("_")
        if third != "end" or f"{kind}_start" in targets or f"{kind}_mid" not in targets:
            return one
        field = part._replace(target=f"{kind}_ends").field
        return one.model_copy(update={"field": field, "remark": "is read as of both ends"})

    return [widened(one) for one in headings]


def _looks_like(title: str) -> str | None:
    name = plain_name(re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", title))
    if re.search(HARMLESS, name):
        return None
    return next((what for what, pattern in LOOKS_LIKE.items() if re.search(pattern, name)), None)


def _suspected(heading: Heading, below: str) -> Heading:
    unit = parted(heading.text)[1] or below
    is_load = unit in FACTORS["kN/m"] or unit in ("kn/m2", "kpa", "psf")
    may_hold = "a load" if is_load else suspected(heading, below).may_hold or _looks_like(heading.text)
    return heading.model_copy(update={"may_hold": may_hold})


def _which_strength(headings: Sequence[Heading]) -> Iterator[Problem]:
    for one in headings:
        if one.field == "fc_mpa":
            message = f"Column {describe(one)} could be fcm_mpa or fck_mpa."
            yield Problem("ambiguous_column", message, ["fc=characteristic"])
