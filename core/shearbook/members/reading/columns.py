"""What the headings of a schedule and of its forces share: choices, units, signs and what is not used."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import NamedTuple

from shearbook.beam.fields import TEXT_LENGTH
from shearbook.errors import InputError, printable
from shearbook.files import units
from shearbook.files.lines import column_letter
from shearbook.members.reading.options import MemberOptions
from shearbook.result import Notice
from shearbook.tables.chosen import IGNORE, Choice, headed, split_choice
from shearbook.tables.refusals import Problem
from shearbook.tables.symbols import LIKELIEST_UNITS, parted, plain_symbol, readings, stem
from shearbook.tables.table import Heading, describe
from shearbook.wording import listed

_PER = {"m": 1, "cm": 0.01, "mm": 0.001, "ft": 12 * units.INCH / 1000, "in": units.INCH / 1000}
LINE_LOADS = {
    f"{force}/{length}": kn / metres
    for force, kn in units.FACTORS["kN"].items()
    for length, metres in _PER.items()
}
LINE_LOADS |= {"klf": LINE_LOADS["kip/ft"], "plf": LINE_LOADS["lbf/ft"], "k/ft": LINE_LOADS["kip/ft"]}
FACTORS = units.FACTORS | {"kN/m": LINE_LOADS}
NO_UNIT = ("", *units.NONE, "text", "unitless", "yes/no", "no", "nos", "nr", "pcs")
FULL_WIDTH = str.maketrans("（）［］", "()[]")
ACTIONS = ("kN", "kN·m", "kN/m")


class Reading(NamedTuple):
    field: str
    unit: str | None = None
    rank: int = 0  # of two columns for one name, the lower is taken
    is_exact: bool = False  # the field's own name


class Names:
    """Fields by their own names, and by the symbols that stand for them, the likeliest first."""

    def __init__(
        self, quantities: Mapping[str, str | None], *aliases: Mapping[str, Sequence[str] | str]
    ) -> None:
        """Several aliases in one text have semicolons between."""
        self.quantities = quantities  # each field's unit; None for text
        self._symbols: dict[str, tuple[str, int]] = {}
        for field in quantities:
            given = (table.get(field, ()) for table in aliases)
            names = [one for some in given for one in (some.split("; ") if isinstance(some, str) else some)]
            for rank, alias in reversed(list(enumerate((stem(field), *names)))):
                self._symbols[plain_symbol(alias)] = field, rank

    def read(self, title: str) -> Reading | None:
        title = title.strip()[:TEXT_LENGTH].translate(FULL_WIDTH)
        if (name := title.lower()) in self.quantities and (name != stem(name) or not self.quantities[name]):
            return Reading(name, units.plain_unit(self.quantities[name] or "") or None, is_exact=True)
        per_length = re.fullmatch(r"(.+?)[\s_,]+(\w+)[/_](m|mm|cm|ft|in)", title)
        others = [(per_length[1], f"{per_length[2].lower()}/{per_length[3]}")] if per_length else []
        for symbol, unit in (*readings(title), *(one for one in others if one[1] in LINE_LOADS)):
            if found := self._symbols.get(plain_symbol(symbol)):
                return Reading(found[0], unit, found[1])
        return None


def chosen_columns(
    titles: Sequence[str],
    columns: Sequence[str],
    headings: Mapping[str, str],
    read: Callable[[str], Reading | None],
    option: str,
) -> dict[int, Choice]:
    """`headings` are of both tables, so one that does not fit this table is passed over."""

    def is_choice(text: str) -> bool:
        return text == IGNORE or bool(read(text))

    chosen = {
        place: Choice(text.strip(), is_mapped=True)
        for title, text in headings.items()
        for place in headed(titles, title)
        if is_choice(text.strip())
    }
    for one in columns:
        place, choice = split_choice(titles, one, is_choice, option)
        chosen[place] = choice
    return chosen


def blank_headings(titles: Sequence[str], *, is_lettered: bool) -> list[Heading]:
    return [
        Heading(
            text=title.strip(), field=None, place=place, letter=column_letter(place) if is_lettered else None
        )
        for place, title in enumerate(titles)
    ]


def address(heading: Heading) -> str:
    """How an option names the column."""
    return heading.letter or heading.text


def stated_units(
    heading: Heading, found: Reading, below: str, choice: Choice | None
) -> tuple[list[str], str]:
    """The units that count for a column, and a remark where an option and the file differ."""
    in_file = [one for one in (parted(heading.text)[1] if choice else found.unit, below) if one]
    if not choice or not found.unit or (found.is_exact and set(in_file) - set(NO_UNIT)):
        return in_file, ""
    other = next((one for one in in_file if one not in NO_UNIT), found.unit)
    if LIKELIEST_UNITS.get(other, other) == found.unit:
        return [found.unit], ""
    if choice.is_mapped:
        return in_file, f"is read in {other}, as the file says, though the mapping has {found.unit}"
    return [found.unit], f"is read in {found.unit}, as the option says, though the file has {other}"


def with_unit(
    heading: Heading, quantity: str, stated: Sequence[str], option: str, usual: Mapping[str, str]
) -> Heading | Problem:
    """`usual` has the unit of each quantity, for a column that names none. A force's is never assumed."""
    factors, field = FACTORS[quantity], heading.field or ""
    named = [one for one in stated if one not in NO_UNIT or one in factors]
    named = named or [unit for kind, unit in usual.items() if kind == quantity]
    remedy = f"{option}={address(heading)}:{stem(field).replace(' ', '_')}"
    if not set(named) <= factors.keys() or len({factors[one] for one in named}) > 1:
        likeliest = LIKELIEST_UNITS.get(named[-1], "")
        message = (
            f"Column {describe(heading)} looks like {field}, but its unit is "
            f"{' and '.join(map(printable, named))}; it may have {', '.join(list(factors)[:16]) or 'none'}."
        )
        unit = likeliest if likeliest in factors else "?" if factors else "-"
        return Problem("unknown_unit", message, [f"{remedy}({unit})"])
    if not named and (quantity in ACTIONS or field == "x_mm"):
        both = f"{remedy}(?)" if quantity == "kN/m" else "forces_units=kN,m,kNm"
        return Problem("missing_unit", f"Column {describe(heading)} names no unit.", [both])
    return heading.model_copy(update={"unit": named[0], "factor": factors[named[0]]} if named else {})


def usual_units(options: MemberOptions) -> dict[str, str]:
    named = [units.plain_unit(one) for one in (options.forces_units or "").split(",") if one.strip()]
    found = {kind: one for one in named for kind in ("kN", "mm", "kN·m") if one in FACTORS[kind]}
    if len(found) < len(named):
        message = "may have one unit each of force, length and moment, as in kN,m,kNm or kip,ft,kip-ft"
        raise InputError(message, code="invalid_value", field="forces_units")
    return found


def likeliest_only(
    headings: Sequence[Heading], ranks: Mapping[int, int], names: Sequence[str]
) -> list[Heading]:
    """A table may have a mark and an id. And a column that was chosen goes before any other."""
    best: dict[str | None, int] = {}
    for one in headings:
        best[one.field] = min(best.get(one.field, 1000), -1 if one.choice else ranks.get(one.place, 0))
    return [
        one.model_copy(update={"field": None, "unit": None, "factor": 1})
        if one.field
        and not one.choice
        and (best[one.field] < 0 or (one.field in names and ranks[one.place] > best[one.field]))
        else one
        for one in headings
    ]


def repeated(headings: Sequence[Heading], option: str) -> Iterator[Problem]:
    found: dict[str, Heading] = {}
    for one in headings:
        if one.field and (first := found.setdefault(one.field, one)) is not one:
            message = f"is in two columns, {describe(first)} and {describe(one)}. Keep one."
            yield Problem("repeated_field", message, [f"{option}=?:ignore"], one.field)


def column_notices(headings: Sequence[Heading], unused: Sequence[Heading], table: str) -> Iterator[Notice]:
    if unused:
        said = f"These columns of {table} are not used: {listed(list(map(describe, unused)), between='; ')}."
        yield Notice(code="unused_columns", message=said)
    for one in headings:
        if one.remark:
            yield Notice(code="doubtful_column", message=f"Column {describe(one)} of {table} {one.remark}.")


def unread(heading: Heading, table: str, option: str) -> Notice:
    """The doubt that a column raises if it is not used, but looks as if it matters."""
    choose = f"{option}={address(heading)}"
    message = (
        f"Column {describe(heading)} of {table} may hold {heading.may_hold}, but is not used. "
        f"Give the option {choose}:FIELD or {choose}:ignore."
    )
    return Notice(code="unread_column", message=message)
