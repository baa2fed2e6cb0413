"""Cells of notation, and counts beside sizes, as text that needs no convention."""

import math
import re
from collections.abc import Iterator, Mapping
from contextlib import suppress

from shearbook.beam.notation import (
    Convention,
    NotationError,
    read_stirrups,
)
from shearbook.beam.notation.sizes import SIZE, read_size
from shearbook.beam.notation.spelling import NOTHING, ambiguous, figure, plain
from shearbook.beam.notation.unambiguous import unambiguous
from shearbook.members.fields import BAR_AMOUNTS
from shearbook.members.reading.bar_headings import Part
from shearbook.members.reading.drafts import Cell, Draft

Conventions = tuple[Convention, ...]
NUMBERS_OF = {"size": "stirrup_diameter_mm", "spacing": "stirrup_spacing_mm", "legs": "stirrup_legs"}
AMOUNTS = {"stirrups": ("stirrups", "asw_mm2", "rho_w_pct"), "bars": BAR_AMOUNTS}


class _WrongCellError(Exception):
    def __init__(self, cell: Cell, error: NotationError) -> None:
        self.cell, self.error = cell, error


def give_notation(draft: Draft, field: str, text: str, cell: Cell, conventions: Conventions) -> None:
    # A unit in the heading, as in "Links (cm)", comes before the file's.
    of_heading: list[Convention] = [one for one in ("cm", "in") if one == cell.heading.unit]
    try:
        text = unambiguous(field, text, (*of_heading, *conventions))
    except NotationError as error:
        draft.refuse(cell, f"{field} {error.message}", error.code)
    draft.give(field, text, cell)


def give_reinforcement(draft: Draft, cells: Mapping[Part, Cell], conventions: Conventions) -> None:
    """`cells` are a row's filled ones."""
    targets: dict[str, dict[Part, Cell]] = {}
    for part, cell in cells.items():
        targets.setdefault(part.target, {})[part._replace(target="")] = cell
    for target, own in targets.items():
        kind, _, third = target.partition("_")
        shared = targets.get(kind, {}) if third else {}
        try:
            if third or not _gives_numbers(draft, kind, own, targets, conventions):
                text = (_stirrups if kind == "stirrups" else _bars)(draft, own, shared, conventions)
                for field in (f"{kind}_start", f"{kind}_end") if third == "ends" else (target,):
                    give_notation(draft, field, text, next(iter(own.values())), conventions)
        except _WrongCellError as wrong:
            draft.refuse(wrong.cell, f"{target} {wrong.error.message}", wrong.error.code)
            draft.fields.setdefault(target.removesuffix("s") if third == "ends" else target, wrong.cell.text)


def _gives_numbers(
    draft: Draft,
    kind: str,
    own: dict[Part, Cell],
    targets: Mapping[str, Mapping[Part, Cell]],
    conventions: Conventions,
) -> bool:
    """Whether nothing is left of the whole length's cells, once those that are plain fields are taken out."""
    parts = {part.part for part in own}
    has_amount = "" in parts or any(name in draft.fields for name in AMOUNTS.get(kind, ()))
    is_whole = parts >= {"size", "spacing"} if kind == "stirrups" else "count" in parts
    if is_whole and not has_amount:
        return False
    # One size or count of legs may serve the zones' own spacings or counts.
    zones = [some for target, some in targets.items() if target.startswith(f"{kind}_")]
    if "" not in parts and any(part.part for some in zones for part in some):
        return True
    legs = own.get(Part("", "legs"))
    if legs and not legs.heading.is_exact and (zones or "" in parts):
        # The legs go into the notation, and so does a spacing if that is only a size.
        return "" not in parts
    if kind == "stirrups" and "" in parts and _is_size(own[Part("")], {one.part: own[one] for one in own}):
        return False
    names = NUMBERS_OF if kind == "stirrups" else {"size": "bar_diameter_mm"} if kind == "bars" else {}
    for part in [one for one in own if one.part in names and not (one.group or one.layer)]:
        if kind == "bars" and "" in parts and own[Part("")].text.isdigit():
            continue
        cell = own.pop(part)
        is_named = part.part == "size" and not math.isfinite(cell.number)
        draft.give(names[part.part], _diameter(cell, conventions) if is_named else _number(cell), cell)
    return not own


def _diameter(cell: Cell, conventions: Conventions) -> float:
    try:
        return read_size(cell.text, conventions).diameter_mm
    except NotationError as error:
        raise _WrongCellError(cell, error) from None


def _number(cell: Cell) -> float:
    if not math.isfinite(cell.number):
        raise _WrongCellError(cell, NotationError("needs a number here"))
    return cell.number


def _count(cell: Cell) -> int:
    if not 0 <= (number := _number(cell)) < 1000 or number % 1:
        raise _WrongCellError(cell, NotationError("needs a whole number here"))
    return int(number)


def _size(cell: Cell, conventions: Conventions) -> str:
    if math.isfinite(cell.number):
        if "us_bars" in conventions and not cell.heading.unit:
            return f"#{figure(cell.number)}"
        if (cell.number < 6 or cell.number in (7, 9, 11)) and not cell.heading.unit:
            raise _WrongCellError(
                cell, NotationError("needs a size such as 10 mm or #5, or the option notation=us_bars")
            )
        return f"Ø{figure(round(cell.number, 2))}"
    _diameter(cell, conventions)
    return cell.text


def _lacking(cell: Cell, what: str) -> _WrongCellError:
    return _WrongCellError(cell, NotationError(f"needs {what} beside this cell"))


def _stirrups(
    draft: Draft, own: Mapping[Part, Cell], shared: Mapping[Part, Cell], conventions: Conventions
) -> str:
    whole, first = own.get(Part("")), next(iter(own.values()))
    # Beside whole notation, a field under its own name is a number that must agree with it.
    shared = {part: cell for part, cell in shared.items() if not (whole and cell.heading.is_exact)}
    cells = {part.part: cell for part, cell in {**shared, **own}.items() if part.part}
    if whole and not own.keys() & {Part("", "size"), Part("", "spacing")} and not _is_size(whole, cells):
        has_legs = cells.keys() & {"legs", "count"} and plain(whole.text) not in NOTHING
        return _with_legs(whole, _legs(cells, conventions), conventions) if has_legs else whole.text
    if any(cell.number == 0 or plain(cell.text) in NOTHING for cell in own.values()):
        return "none"
    whole = whole and whole._replace(number=_plain_number(whole))
    if not (size := cells.get("size") or whole) or "spacing" not in cells:
        raise _lacking(first, "a size and a spacing")
    spacing = cells["spacing"]
    unit = "mm" * bool(spacing.heading.unit or re.search("[a-z]", spacing.text))
    return f"{_legs(cells, conventions)}L-{_size(size, conventions)}@{figure(_number(spacing))}{unit}"


def _is_size(whole: Cell, cells: Mapping[str, Cell]) -> bool:
    """As under "Links", beside a column of spacings."""
    return "spacing" in cells and bool(re.fullmatch(rf"{SIZE}|[0-9]+", plain(whole.text)))


def _with_legs(whole: Cell, legs: int, conventions: Conventions) -> str:
    try:
        read_stirrups(f"{legs}L-{whole.text}", conventions)
    except NotationError as error:
        if error.likeliest:
            return f"{legs}L-{whole.text}"
        with suppress(NotationError):
            if len(read_stirrups(whole.text, conventions).legs) != legs:
                raise _WrongCellError(whole, NotationError(f"must have the {legs} legs of its row")) from None
        return whole.text
    return f"{legs}L-{whole.text}"


def _legs(cells: Mapping[str, Cell], conventions: Conventions) -> int:
    if "legs" in cells or "count" not in cells:
        return _count(cells["legs"]) if "legs" in cells else 2
    count = _count(cells["count"])
    if "legs" not in conventions and "links" not in conventions and count > 1:
        doubt = ambiguous(
            f"the {count} could count legs or whole links", ["Legs as the heading"], ["legs", "links"]
        )
        raise _WrongCellError(cells["count"], doubt)
    return count if "legs" in conventions else 2 * count


def _bars(
    draft: Draft, own: Mapping[Part, Cell], shared: Mapping[Part, Cell], conventions: Conventions
) -> str:
    layers: dict[int, list[str]] = {}
    for part, text in _groups(own, shared, conventions):
        layers.setdefault(part.layer or (part.group + 1) // 2 or 1, []).append(text)
        if part.group > 1 and not part.layer:
            draft.assume(
                "assumed_layers", "Bars numbered 1 and 2 are in the first layer, and 3 and 4 in the second."
            )
    if len(layers) < 2:
        return "+".join(next(iter(layers.values()), ["none"]))
    numbered = enumerate((layers[level] for level in sorted(layers)), 1)
    return " + ".join(f"{one.strip()} L{n}" for n, texts in numbered for one in "+".join(texts).split("+"))


def _groups(
    own: Mapping[Part, Cell], shared: Mapping[Part, Cell], conventions: Conventions
) -> Iterator[tuple[Part, str]]:
    for group in sorted({part._replace(part="") for part in own}):
        whole, count, size = (own.get(group._replace(part=part)) for part in ("", "count", "size"))
        if whole and size:
            count = count or whole  # as in "Top bars" and "Top dia"
        size = size or (whole if count else None) or shared.get(group._replace(part="size"))
        count = count or (None if whole else shared.get(group._replace(part="count")))
        if whole and not count and not (size and math.isfinite(_plain_number(whole))):
            yield from [(group, whole.text)] * (plain(whole.text) not in NOTHING)
        elif not (count := count or whole):
            if size and size.number != 0 and not group.group > 1 and not group.layer > 1:
                raise _lacking(size, "a count")
        elif number := _count(count._replace(number=_plain_number(count))):
            if not size:
                raise _lacking(count, "a size")
            yield group, f"{number}-{_size(size._replace(number=_plain_number(size)), conventions)}"


def _plain_number(cell: Cell) -> float:
    """A column of notation is not read as numbers, but may turn out to hold counts or diameters."""
    return (
        float(cell.text)
        if math.isnan(cell.number) and re.fullmatch(r"[0-9]{1,3}", cell.text)
        else cell.number
    )
