"""All that is wrong with a table's headings, as one error with the options that would settle it."""

import re
from collections.abc import Collection, Iterator, Sequence, Set
from typing import NamedTuple

from shearbook.beam.fields import REQUIRED, STAND_INS, TEXT_LENGTH, nearest_field
from shearbook.errors import InputError, printable
from shearbook.files.headers import plain_name
from shearbook.tables.table import Heading, describe

COLUMNS_NAMED = 20
IN_NOTATION = {"d_mm": "cover_mm with bars", "as_mm2": "bars", "fcm_mpa": "concrete"}
CUBE = re.compile(r"\s*f_?c_?u|.{0,40}cube", re.IGNORECASE)
OF_MEMBERS = re.compile(
    r"^(top|bot|bottom|links|stirrups?|shear)_?(bars_)?(left|mid|start|zones|bars)|^(top|bottom|n1|db1|size)$"
    r"|^(station|x_mm|section_at|unique_?name|shear_design_combo|w_ed_kn_m)"
)
FOR_MEMBERS = "This looks like a schedule of members, or their forces, which `shearbook members` reads."
SETTLED_BY = "Check these guesses, fill in any ?, and give the options: "


class Problem(NamedTuple):
    code: str
    message: str
    options: Sequence[str]  # the likeliest that settle it
    field: str | None = None


def refuse(problems: Sequence[Problem]) -> None:
    """The first gives the error its code."""
    if not problems:
        return
    first, *others = problems[:COLUMNS_NAMED]
    said = [first.message, *(f"{one.field} {one.message}" if one.field else one.message for one in others)]
    # Of two options for one column, the later has the last word.
    options = {
        option if "=?" in option else option.partition(":")[0]: option
        for one in problems[:COLUMNS_NAMED]
        for option in one.options
    }
    raise InputError(
        " ".join([*said, SETTLED_BY + "&".join(options.values())]), code=first.code, field=first.field
    )


def repeated(headings: Sequence[Heading]) -> Iterator[Problem]:
    found: dict[str, Heading] = {}
    for heading in headings:
        if heading.field and (first := found.setdefault(heading.field, heading)) is not heading:
            option = f"column={heading.letter}:ignore"
            both = f"{describe(first)} and {describe(heading)}"
            message = f"is in two columns, {both}. Keep one, or give the option {option}."
            if heading.field in ("v_ed_kn", "m_ed_knm", "n_ed_kn", "t_ed_knm"):
                # The one that is left out may govern, so there is no guess.
                message += " If both act on the beam, check each in a run of its own."
                option = "column=?:ignore"
            yield Problem("repeated_field", message, [option], heading.field)


def missing(headings: Sequence[Heading], supplied: Collection[str]) -> Iterator[Problem]:
    present = {*(heading.field for heading in headings), *supplied}
    if not present & {"bars", "bar_diameter_mm"}:
        present.discard("cover_mm")
    if not (lacking := lacking_fields(present)):
        return
    wanted = "; ".join(" or ".join(names) for names in lacking)
    seen = ", ".join(
        f'"{printable(heading.text, 30)}"' for heading in headings[:COLUMNS_NAMED] if heading.text
    )
    message = f"The table needs a column for each of: {wanted}. Its headings are {seen}."
    if instead := [IN_NOTATION[names[0]] for names in lacking if names[0] in IN_NOTATION]:
        message += f" These would also do: {'; '.join(instead)}."
    if any("fcm_mpa" in names for names in lacking) and any(CUBE.match(one.text) for one in headings):
        message += " A cube strength is higher than the cylinder strength that the models need."
    message += "".join(f" {sentence}" for sentence in why_unused(headings)[:COLUMNS_NAMED])
    if any(OF_MEMBERS.search(plain_name(one.text[:TEXT_LENGTH])) for one in headings):
        message = f"{FOR_MEMBERS} {message}"
    nearest = {
        nearest_field(plain_name(one.text[:TEXT_LENGTH])): one.letter for one in headings if not one.field
    }
    guesses = [next((name for name in names if name in nearest), names[0]) for names in lacking]
    yield Problem("missing_column", message, [f"column={nearest.get(name, '?')}:{name}" for name in guesses])


def lacking_fields(present: Set[str | None]) -> list[tuple[str, ...]]:
    return [names for names in REQUIRED if not present & {*names, *STAND_INS.get(names[0], ())}]


def why_unused(headings: Sequence[Heading]) -> list[str]:
    return [f"Column {describe(one)} is not used: it {one.why_unused}." for one in headings if one.why_unused]
