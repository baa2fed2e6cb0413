"""Gives each column of a schedule its field and its unit, by its heading, its neighbours and the options."""

import re
from collections.abc import Iterator, Sequence

from shearbook.files.units import plain_unit
from shearbook.members.reading import columns
from shearbook.members.reading.columns import FACTORS, NO_UNIT, Reading
from shearbook.members.reading.options import MemberOptions
from shearbook.members.reading.pages import Page
from shearbook.members.reading.schedule_headings import (
    KEYS,
    ZONES,
    Stacked,
    looks_like,
    part_of,
    quantity_of,
    read_stack,
    read_title,
)
from shearbook.tables.axial import axial_sign, program_of
from shearbook.tables.chosen import IGNORE, Choice
from shearbook.tables.refusals import Problem
from shearbook.tables.symbols import parted, readings
from shearbook.tables.table import Heading, describe
from shearbook.tables.unread import suspected

# Their cells hold lengths among other text, in the unit of their heading.
WITH_LENGTHS = ("size", "size_depth_first", "section", *ZONES)
# A wrong guess at these would ease a check.
BY_NAME_ONLY = ("member_type", "z_mm")
# Without a unit, these letters are as likely to head a count or a code.
ONLY_WITH_A_UNIT = ("n", "m", "p", "t", "v", "cc", "phi")
OF_OTHER_STEEL = re.compile(r"stirrup|link|transverse|fib(re|er)|compression|top|bot", re.IGNORECASE)


def understand(
    page: Page, stacked: Stacked, chosen_by: Sequence[str], options: MemberOptions
) -> tuple[list[Heading], list[Problem]]:
    read = [read_stack(stack) for stack in stacked.stacks]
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


def _suspected(heading: Heading, below: str) -> Heading:
    unit = parted(heading.text)[1] or below
    is_load = unit in FACTORS["kN/m"] or unit in ("kn/m2", "kpa", "psf")
    may_hold = "a load" if is_load else suspected(heading, below).may_hold or looks_like(heading.text)
    return heading.model_copy(update={"may_hold": may_hold})


def _which_strength(headings: Sequence[Heading]) -> Iterator[Problem]:
    for one in headings:
        if one.field == "fc_mpa":
            message = f"Column {describe(one)} could be fcm_mpa or fck_mpa."
            yield Problem("ambiguous_column", message, ["fc=characteristic"])
