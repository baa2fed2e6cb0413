"""The columns whose meaning an option or a mapping gives, and their units."""

import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

from shearbook.beam.fields import NUMBERS, TEXT_LENGTH
from shearbook.errors import InputError, printable
from shearbook.files import units
from shearbook.files.lines import column_letter
from shearbook.tables.options import ReadOptions
from shearbook.tables.symbols import Meaning, likeliest_factor, meaning, parted, readings

IGNORE = "ignore"
ONE_OF = re.compile(r"(.*) \(([1-9]\d?\d?) of (\d{1,3})\)", re.DOTALL)  # of the columns with that heading


class Choice(NamedTuple):
    text: str  # a heading to read the column by
    is_mapped: bool = False  # saved for many files, so it yields to a unit that this one states
    remark: str | None = None


def chosen_columns(titles: Sequence[str], options: ReadOptions) -> dict[int, Choice]:
    return _mapped(titles, options) | dict(split_choice(titles, one, is_choice) for one in options.column)


def split_choice(
    titles: Sequence[str], option: str, is_known: Callable[[str], bool], name: str = "column"
) -> tuple[int, Choice]:
    """The column that an option such as G:fck_mpa names, and what it says of it."""
    by_title = {title.strip(): place for place, title in enumerate(titles)}
    places = by_title | {column_letter(place): place for place in range(len(titles))}
    column, _, text = (part.strip() for part in option.rpartition(":"))
    if column not in places or not is_known(text):
        message = f'must be a column\'s letter, a colon, and a field or ignore, unlike "{printable(option)}"'
        raise InputError(message, code="invalid_value", field=name)
    remark = None
    if by_title.get(column, places[column]) != places[column]:
        other = column_letter(by_title[column])
        remark = f'was chosen by its letter, though "{column}" is the heading of column {other}'
    return places[column], Choice(text, remark=remark)


def _mapped(titles: Sequence[str], options: ReadOptions) -> dict[int, Choice]:
    chosen, wrong = dict[int, Choice](), []
    for title, text in options.headings.items():
        places = headed(titles, title)
        if not is_choice(text.strip()):
            wrong.append(f'"{printable(text)}" is neither a field nor ignore')
        elif len(places) != 1 and text.strip() != IGNORE:
            wrong.append(f'{len(places) or "no"} columns are headed "{printable(title)}"')
        chosen |= dict.fromkeys(places, Choice(text.strip(), is_mapped=True))
    if wrong:
        raise InputError(
            f"do not fit this file: {'; '.join(wrong[:20])}", code="wrong_mapping", field="headings"
        )
    return chosen


def headed(titles: Sequence[str], title: str) -> list[int]:
    """The columns that a mapping's heading names."""
    places = _headed(titles, title)
    if not places and (nth := ONE_OF.fullmatch(title)):
        alike = _headed(titles, nth[1])
        return alike[int(nth[2]) - 1 : int(nth[2])] if len(alike) == int(nth[3]) else []
    return places


def _headed(titles: Sequence[str], title: str) -> list[int]:
    return [place for place, one in enumerate(titles) if one.split() == title.split()]


def is_choice(text: str) -> bool:
    return text == IGNORE or bool(meaning(text).fields)


def unit_of_chosen(choice: Choice, title: str, stated: str) -> tuple[str | None, str, str | None]:
    """The column's own unit, that of the row of units, and a remark. No stated unit is dropped in silence."""
    found = meaning(choice.text)
    if not found.fields or found.fields[0] not in NUMBERS:
        return found.unit or (stated if stated in ("cm", "in") else parted(title)[1]), "", None
    factors, own = units.FACTORS[NUMBERS[found.fields[0]].unit], parted(title)[1]
    in_file = [unit for unit in (own, stated) if unit and (unit in factors or unit not in units.NONE)]
    if found.unit and choice.text not in NUMBERS:
        return _against_the_file(found, in_file, factors, is_mapped=choice.is_mapped)
    if in_file:
        return own, stated, None
    aside = next((unit for _, unit in readings(title.strip()[:TEXT_LENGTH]) if unit), None)
    if aside and aside not in units.NONE and factors:
        return found.unit, "", f'has "{printable(aside)}" in its heading, which was not taken as a unit'
    return found.unit, "", None


def _against_the_file(
    found: Meaning, in_file: list[str], factors: dict[str, float], *, is_mapped: bool
) -> tuple[str | None, str, str | None]:
    chosen = factors.get(found.unit or "")
    stated = (one for one in in_file if units.looks_like_unit(one))
    other = next((one for one in stated if likeliest_factor(one, factors) != chosen), None)
    if not other:
        # A force that was in N last week would be a thousandth of itself in kN.
        is_lost = is_mapped and not in_file and (chosen or 1) < 1
        return (
            found.unit,
            "",
            f"names no unit, and is read in {found.unit} by the mapping" if is_lost else None,
        )
    if is_mapped:
        return (
            other,
            in_file[-1],
            f"is read in {other}, as the file says, though the mapping has {found.unit}",
        )
    return found.unit, "", f"is read in {found.unit}, as the option says, though the file has {other}"
