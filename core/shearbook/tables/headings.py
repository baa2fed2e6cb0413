"""Gives each column of a table its field, its unit and its sign."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass

from shearbook.beam.fields import NUMBERS
from shearbook.beam.mix_supply import STRENGTHS
from shearbook.errors import printable
from shearbook.files import units
from shearbook.files.headers import plain_name
from shearbook.files.limits import MAX_COLUMNS
from shearbook.files.lines import column_letter
from shearbook.tables import refusals, units_above, unread
from shearbook.tables.axial import axial_sign, program_of
from shearbook.tables.chosen import Choice, chosen_columns, unit_of_chosen
from shearbook.tables.later_fields import BY_NAME_ONLY, LATER_FIELDS, NO_FORCE, SHORT_SYMBOLS, left_out
from shearbook.tables.options import ReadOptions
from shearbook.tables.refusals import Problem
from shearbook.tables.second_readings import AXES, EXTRAS, with_second_readings
from shearbook.tables.symbols import LIKELIEST_UNITS, Meaning, meaning, parted, plain_symbol, stem
from shearbook.tables.table import Heading, describe

# Without a unit, these letters are as likely to head a count or a code.
ONLY_WITH_A_UNIT = ("n", "m", "l", "phi", "shear")
# Under such a heading in the row above, the tension bars' symbols stand for something else.
OTHER_STEEL = re.compile(r"stirrup|link|shear re|transverse|fib(re|er)|compression|top", re.IGNORECASE)
OF_THE_BARS = ("fy_mpa", "bar_diameter_mm", "as_mm2", "rho_pct")
INSTEAD_OF_THE_BARS = {
    r"fib": ("fibre_strength_mpa", "fibre_diameter_mm", "ignore", "vf_pct"),
    r"stirrup|link|shear|transverse": ("fyw_mpa", "stirrup_diameter_mm", "asw_mm2", "rho_w_pct"),
    r"": ("ignore",) * 4,
}


class _UnclearError(Exception):
    def __init__(self, problem: Problem, guess: str | None) -> None:
        """`guess` is the field that the problem's options give the column."""
        self.problem, self.guess = problem, guess


def read_headings(
    titles: Sequence[str],
    options: ReadOptions,
    supplied: Collection[str] = (),
    unit_row: Sequence[str] = (),
    groups: Sequence[str] = (),
) -> list[Heading]:
    """`groups` are the headings over these, and `supplied` names the fields that come from a mix."""
    headings, problems = understand(titles, options, supplied, unit_row, groups)
    refusals.refuse(problems)
    return headings


def understand(
    titles: Sequence[str],
    options: ReadOptions,
    supplied: Collection[str],
    unit_row: Sequence[str],
    groups: Sequence[str],
    above: Sequence[Sequence[str]] = (),
) -> tuple[list[Heading], list[Problem]]:
    """With every problem. A column that has one is given its likeliest field."""
    chosen, blank, program = chosen_columns(titles, options), [""] * len(titles), program_of(titles)
    stated = [units.plain_unit(cell) for cell in (*unit_row, *blank)]
    first = [meaning(chosen[place].text if place in chosen else title) for place, title in enumerate(titles)]
    has_sign = bool(program or options.axial)
    second = with_second_readings(titles, stated, first, chosen, supplied, has_axial_sign=has_sign)
    meanings = [second.get(place, found) for place, found in enumerate(first)]
    reader = _Reader(options, meanings, chosen, _name_place(titles, meanings, chosen), has_sign)
    grouped = units_above.of_groups(above[-1] if above else (), titles, meanings)
    headings, problems, cells_above = [], [], [cell for row in above for cell in row[:MAX_COLUMNS] if cell]
    # A unit that is merged over several columns stands in the first alone.
    cells_above += [f"({cell})" for cell in unit_row if units.plain_unit(cell) in units.FACTORS["kN"]]
    for place, (title, group) in enumerate(zip(titles, (*groups, *blank), strict=False)):
        heading = Heading(text=title, field=None, letter=column_letter(place), place=place)
        try:
            heading = reader.read(
                heading, stated[place] or ("" if parted(title)[1] else grouped[place]), group
            )
            heading = units_above.doubted(heading, cells_above)
        except _UnclearError as error:
            problems.append(error.problem)
            heading = heading.model_copy(update={"field": error.guess, "unit": "?"})
        if place in second and heading.field in EXTRAS:
            heading = heading.model_copy(update={"is_lenient": True})
        headings.append(heading)
    if any(one.field == "v_ed_kn" and parted(one.text)[0] in AXES for one in headings):
        headings = [unread.beside_program_forces(one) for one in headings]
    headings = [signed(_leniently(one, headings, chosen), options, program) for one in headings]
    return headings, [*problems, *refusals.repeated(headings), *refusals.missing(headings, supplied)]


def signed(heading: Heading, options: ReadOptions, program: str | None = None) -> Heading:
    if heading.field != "n_ed_kn":
        return heading
    return heading.model_copy(update={"axial": axial_sign(heading, options, program)})


@dataclass(frozen=True)
class _Reader:
    options: ReadOptions
    meanings: list[Meaning]
    chosen: dict[int, Choice]
    name_place: int | None
    has_axial_sign: bool

    def read(self, heading: Heading, stated: str, group: str) -> Heading:
        found, choice = self.meanings[heading.place], self.chosen.get(heading.place)
        own, symbol = found.unit, plain_symbol(found.symbol)
        says_unit = own and not (choice and choice.text in NUMBERS)
        is_stated = bool(says_unit or stated or parted(heading.text)[1])
        heading = heading.model_copy(update={"is_unit_stated": is_stated})
        if choice:
            own, stated, remark = unit_of_chosen(choice, heading.text, stated)
            heading = heading.model_copy(update={"remark": choice.remark or remark, "choice": choice.text})
        elif not found.fields:
            return unread.suspected(heading, stated)
        else:
            _refuse_other_steel(heading, found, group)
            if found.is_later:
                return _of_later_field(heading, found, stated, group)
        lacks_unit = symbol in ONLY_WITH_A_UNIT and {own, stated} <= {None, "", "-"}
        if lacks_unit and not (found.symbol == "N" and self.has_axial_sign):
            return unread.suspected(heading, stated)
        if not found.fields or (found.fields == ("name",) and heading.place != self.name_place):
            return heading
        try:
            return _with_unit(heading, self._field(heading, found), own, stated)
        except _UnclearError as error:
            if error.problem.code == "ambiguous_column" and error.guess:
                _settle_unit_too(error, heading, own, stated)
            raise

    def _field(self, heading: Heading, found: Meaning) -> str:
        others = [one for place, one in enumerate(self.meanings) if place != heading.place]
        fields, fc = found.fields, self.options.fc
        if fields == ("d_mm",) and found.symbol == "D":
            return "h_mm" if any(one.symbol != "D" and one.fields == fields for one in others) else "d_mm"
        if fields == STRENGTHS and fc:
            return "fcm_mpa" if fc == "mean" else "fck_mpa"
        # Databases of tests often head the measured strength fck.
        if fields == ("fck_mpa",) and fc == "mean" and heading.place not in self.chosen:
            is_alone = not any(set(one.fields) & set(STRENGTHS) for one in others)
            return "fcm_mpa" if is_alone and heading.text.strip() != "fck_mpa" else "fck_mpa"
        if len(fields) == 1:
            return fields[0]
        raise _ambiguous(heading, fields, {one.fields[0] for one in others if len(one.fields) == 1})


def _ambiguous(heading: Heading, fields: tuple[str, ...], has: set[str]) -> _UnclearError:
    options = {one: f"column={heading.letter}:{one}" for one in fields}
    if fields == STRENGTHS:
        options = {"fcm_mpa": "fc=mean", "fck_mpa": "fc=characteristic"}
    message = f"Column {describe(heading)} could be {' or '.join(fields)}. "
    message += f"Rename it, or give the option {' or '.join(options.values())}."
    is_of_tests = bool(has & {"v_test_kn", "v_crack_kn", "series", "failure"})
    likely = ("fcm_mpa", "v_test_kn") if is_of_tests else ("fck_mpa", "v_ed_kn")
    guess = next((one for one in fields if one in likely and one not in has), None)
    option = options[guess] if guess else f"column={heading.letter}:ignore"
    return _UnclearError(Problem("ambiguous_column", message, [option]), guess)


def _settle_unit_too(error: _UnclearError, heading: Heading, own: str | None, stated: str) -> None:
    try:
        _with_unit(heading, error.guess or "", own, stated)
    except _UnclearError as second:
        message = f"{error.problem.message} {second.problem.message}"
        error.problem = error.problem._replace(message=message, options=second.problem.options)


def _of_later_field(heading: Heading, found: Meaning, stated: str, group: str) -> Heading:
    field, text, symbol = found.fields[0], heading.text.strip(), plain_symbol(found.symbol)
    unit = next((one for one in (found.unit, stated) if one and one not in units.NONE), None)
    if symbol in SHORT_SYMBOLS and _is_something_else(found.symbol, field, unit):
        return unread.suspected(heading, stated) if unit in units.FACTORS["kN"] else heading
    is_named = text.lower() == field or (text.startswith(stem(field)) and unit) or "leverarm" in symbol
    # With no unit, a prestress could be a stress, and T a type.
    is_bare = not unit and (field == "prestress_kn" or symbol == "t")
    is_misplaced = field in ("bars", "steel", "cover_mm") and OTHER_STEEL.search(group)
    if is_bare or is_misplaced or (field in BY_NAME_ONLY and not is_named):
        remedy = f"head it {field}, or give the option column={heading.letter}:{field}"
        return left_out(heading, f"may not mean what {field} does. If it does, {remedy}", field)
    try:
        return _with_unit(heading, field, found.unit, stated)
    except _UnclearError:
        allowed = ", ".join(units.FACTORS[NUMBERS[field].unit]) or "none"
        return left_out(heading, f"looks like {field}, but needs one unit, of these: {allowed}", field)


def _is_something_else(symbol: str, field: str, unit: str | None) -> bool:
    if unit is None:
        return symbol == "t"
    is_other = unit in units.KNOWN or bool(NO_FORCE.fullmatch(unit))
    return is_other and unit not in units.FACTORS[NUMBERS[field].unit]


def _leniently(heading: Heading, headings: Sequence[Heading], chosen: Collection[int]) -> Heading:
    """Of two columns for a later field, only one that was chosen is read."""
    if heading.field not in LATER_FIELDS:
        return heading
    if heading.place not in chosen and sum(other.field == heading.field for other in headings) > 1:
        return left_out(heading, f"is not the only column for {heading.field}")
    return heading.model_copy(
        update={
            "is_lenient": True,
            "is_exact": heading.place in chosen or heading.text.strip() == heading.field,
        }
    )


def _refuse_other_steel(heading: Heading, found: Meaning, group: str) -> None:
    if found.fields[0] in OF_THE_BARS and OTHER_STEEL.search(group):
        instead = next(one for word, one in INSTEAD_OF_THE_BARS.items() if re.search(word, group.lower()))
        guess = instead[OF_THE_BARS.index(found.fields[0])]
        option = f"column={heading.letter}:{guess}"
        message = (
            f"Column {describe(heading)} would be the tension bars' {found.fields[0]}, but it is under "
            f'"{printable(group)}". Rename it, or give an option such as {option}.'
        )
        raise _UnclearError(
            Problem("ambiguous_column", message, [option]), guess if guess in NUMBERS else None
        )


def _name_place(titles: Sequence[str], meanings: Sequence[Meaning], chosen: Collection[int]) -> int | None:
    """A table may have both an id and a mark. No number rests on which is taken."""
    places = [place for place, found in enumerate(meanings) if found.fields == ("name",)]
    return min(
        places, key=lambda place: (place not in chosen, plain_name(titles[place]) != "name"), default=None
    )


def _with_unit(heading: Heading, field: str, own: str | None, stated: str) -> Heading:
    if field not in NUMBERS:
        of_spacing = next((one for one in (own, stated) if field == "stirrups" and one in ("cm", "in")), None)
        return heading.model_copy(update={"field": field, "unit": of_spacing})
    factors = units.FACTORS[NUMBERS[field].unit]
    # A dash says "no unit", which for a ratio makes it a fraction.
    named = [
        unit
        for unit in (own, stated)
        if unit and (unit not in units.NONE or ("-" in factors and unit == (own or unit)))
    ]
    if not set(named) <= factors.keys() or len({factors[unit] for unit in named}) > 1:
        raise _unknown_unit(heading, field, named)
    unit = named[0] if named else None
    return heading.model_copy(
        update={
            "field": field,
            "unit": unit,
            "factor": factors[unit] if unit else 1,
            "zero_may_be_none": True,
        }
    )


def _unknown_unit(heading: Heading, field: str, named: list[str]) -> _UnclearError:
    factors, ignore = units.FACTORS[NUMBERS[field].unit], f"column={heading.letter}:ignore"
    likeliest = LIKELIEST_UNITS.get(named[-1])
    unit = likeliest if likeliest in factors else "?"
    option = f"column={heading.letter}:{stem(field)}({unit if factors else '-'})"
    if named[0] == meaning(heading.text).unit and not units.looks_like_unit(named[0]):
        option = f"column={heading.letter}:{field}"
    remedy = f"If it holds {field}, give the option {option}"
    if is_cube := field in STRENGTHS and any("cub" in unit for unit in named):
        remedy = "The models need a cylinder strength, in a column of its own; a cube's is higher"
        option = ignore
    stated = " and ".join(map(printable, named))
    message = (
        f"Column {describe(heading)} looks like {field}, but its unit is {stated}; it may have "
        f"{', '.join(factors) or 'none'}. {remedy}. To leave it out, give the option {ignore}."
    )
    return _UnclearError(Problem("unknown_unit", message, [option]), None if is_cube else field)
