"""How the header of a table of beams is known."""

from collections.abc import Sequence

from shearbook.beam.fields import NUMBERS, STAND_INS
from shearbook.errors import InputError
from shearbook.files import units
from shearbook.files.headers import FIELDS_OF_A_TABLE, Header, Vocabulary, is_digits, row_text
from shearbook.files.limits import MAX_COLUMNS
from shearbook.tables.second_readings import second_meaning
from shearbook.tables.symbols import meaning

DEPTHS = {"d_mm", *STAND_INS["d_mm"]}


def count_fields(row: Sequence[str]) -> int:
    count = len(set(map(_first_fields, row[:MAX_COLUMNS])) - {()})
    if count >= FIELDS_OF_A_TABLE:
        return count
    # A table in notation, or under other names, may have few of the first release's headings.
    named = {
        field
        for title in row[:MAX_COLUMNS]
        for field in meaning(title).fields or second_meaning(title).fields
    }
    has_steel = named & {"bars", "prestress_kn", "as_mm2", "rho_pct"}
    return FIELDS_OF_A_TABLE if named >= {"b_mm", "h_mm"} and has_steel and named & DEPTHS else count


def _first_fields(title: str) -> tuple[str, ...]:
    """Later fields do not count, so that a file keeps the header that the first release found in it."""
    found = meaning(title)
    return () if found.is_later else found.fields


def is_repeat(header: Header, row: Sequence[str], number: int) -> bool:
    """Whether a row among the beams repeats their header. One that changes it refuses the file."""
    if row_text(row) in (row_text(header.titles), row_text(header.unit_row)):
        return True
    if count_fields(row) >= FIELDS_OF_A_TABLE or is_row_of_units(header.titles, row):
        message = (
            f"Row {number} has other headings or units than the table's first. Send each table by itself."
        )
        raise InputError(message, code="changing_header")
    return False


def is_row_of_units(titles: Sequence[str], row: Sequence[str]) -> bool:
    """Under the headings of numbers it has no number, and at least half of what it has are units."""
    if _has_only_units(titles, row):
        return True
    below = [
        units.plain_unit(cell)
        for title, cell in zip(titles, row, strict=False)
        if cell.strip() not in ("", "1") and set(_first_fields(title)) & NUMBERS.keys()
    ]
    known = [unit for unit in below if unit in units.KNOWN]
    return (
        bool(set(known) - {"-"})
        and 2 * len(known) >= len(below)
        and not any(unit[:1].isdigit() for unit in below)
    )


def _has_only_units(titles: Sequence[str], row: Sequence[str]) -> bool:
    """Whatever the headings, which an option may be about to explain. SAP2000 writes "Text" for no unit."""
    named = [place for place, title in enumerate(titles) if title.strip()]
    cells = [units.plain_unit(row[place]) for place in named if place < len(row)]
    cells = [one for one in cells if one not in ("", *units.NONE, "text", "unitless", "yes/no")]
    found = [one for one in cells if units.looks_like_unit(one) and not one[:1].isdigit()]
    # Alone under the first heading or the names, "GF" or "N" rather marks a storey or a grid line.
    labels = [*named[:1], *(place for place in named if meaning(titles[place]).fields == ("name",))]
    is_clear = len(found) > 1 or not any("".join(row[place : place + 1]).strip() for place in labels)
    return is_clear and not any(one[:1].isdigit() for one in cells) and len(found) > 0.7 * len(cells)


_BEAMS = Vocabulary(count_fields, is_row_of_units)
best_headings, find_header, find_delimiter = _BEAMS.best_headings, _BEAMS.find_header, _BEAMS.find_delimiter


is_number = is_digits  # a released name
