"""ETABS's envelopes for the design of a beam, which give its forces in three steps."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import polars as pl

from shearbook.errors import InputError, printable
from shearbook.files.headers import Header, Vocabulary
from shearbook.files.lines import ROW
from shearbook.files.units import plain_unit
from shearbook.members.reading import columns
from shearbook.members.reading.cells import RAGGED, Body, found, ragged_message, text_of
from shearbook.members.reading.columns import FACTORS, Names, Reading
from shearbook.members.reading.drafts import Key
from shearbook.members.reading.forces import KEY, Forces
from shearbook.members.reading.options import MemberOptions
from shearbook.members.reading.pages import Page
from shearbook.members.reading.schedule_headings import KEY_NAMES, KEYS
from shearbook.result import Notice
from shearbook.tables.header import is_row_of_units
from shearbook.tables.refusals import Problem, refuse
from shearbook.tables.symbols import parted
from shearbook.tables.table import Heading, cell_key, describe

ENVELOPE = "envelope"
QUARTERS = {"End-I": (0, 0.25), "Middle": (0.25, 0.75), "End-J": (0.75, 1)}
LOCATIONS = {"endi": "End-I", "middle": "Middle", "endj": "End-J"}
NUMBERS = {"shear_kn": "kN", **dict.fromkeys(("hogging_knm", "sagging_knm", "torque_knm"), "kN·m")}
NAMES = Names(
    {**dict.fromkeys((*KEYS, "location", "combination")), **NUMBERS},
    KEY_NAMES,
    {
        "combination": ("shear design combo", "V combo"),
        "shear_kn": ("shear force", "V"),
        "hogging_knm": ("-ve moment", "moment (-)"),
    },
)
COLUMNS = {
    KEY: pl.UInt32,
    "envelope": pl.String,
    **dict.fromkeys(("x_mm", "v_ed_kn", "m_ed_knm", "n_ed_kn", "t_ed_knm"), pl.Float64),
    ROW: pl.UInt32,
}


def read_title(title: str) -> Reading | None:
    """The sign of "+ve Moment" is no part of a plain symbol."""
    found, (symbol, unit) = NAMES.read(title), parted(title)
    if found and found.field == "hogging_knm":
        return found._replace(field="sagging_knm") if "+" in title else found
    if re.match("tors|torque", symbol) and not re.search("combo|rebar|area", symbol):
        return Reading("torque_knm", unit)
    return found


def _count_fields(row: Sequence[str]) -> int:
    return len({found.field for title in row[:100] if (found := read_title(title[:100]))})


VOCABULARY = Vocabulary(_count_fields, is_row_of_units)


def kind_of(page: Page) -> str | None:
    """ "shear" or "flexure", if it is a design envelope."""
    titles = VOCABULARY.find_header(page.top).titles
    fields = {found.field for title in titles if (found := read_title(title))}
    if "location" not in fields or any(parted(title)[0] == "station" for title in titles):
        return None
    return (
        "shear" if "shear_kn" in fields else "flexure" if {"hogging_knm", "sagging_knm"} <= fields else None
    )


@dataclass
class _Place:
    row: int
    combination: str = ""
    numbers: dict[str, float] = field(default_factory=dict)


def read_envelope(shear: Page, flexure: Page | None, options: MemberOptions) -> Forces:
    if options.combinations or options.forces_column:
        name = "combinations" if options.combinations else "forces_column"
        raise InputError("cannot be used with a design envelope", code="invalid_value", field=name)
    forces = Forces([], pl.DataFrame(), [], is_in_quarters=True)
    places: dict[Key, dict[str, _Place]] = {}
    numbers: dict[Key, int] = {}
    for page in filter(None, (shear, flexure)):
        table = f'the sheet "{printable(page.sheet)}"' if page.sheet else "the envelope"
        seen: dict[Key, set[str]] = {}
        for key, location, place, faults, doubts in _rows(page, table, options):
            if (number := numbers.setdefault(key, len(numbers))) == len(forces.keys):
                forces.keys.append(key)
                forces.first_rows.append(place.row)
            if location in seen.setdefault(key, set()):
                message = f"Row {place.row} of {table} repeats this member's {location}."
                faults.append(Notice(code="repeated_name", message=message))
            seen[key].add(location)
            places.setdefault(key, {}).setdefault(location, place).numbers.update(place.numbers)
            forces.faults.setdefault(number, []).extend(faults)
            forces.doubts.setdefault(number, []).extend(doubts)
        for key, number in numbers.items():
            if lacking := [one for one in QUARTERS if one not in seen.get(key, ())]:
                message = f"There is no row for its {' or '.join(lacking)} in {table}."
                forces.faults[number].append(Notice(code="missing_value", message=message))
    for key, number in numbers.items():
        if not forces.faults[number] and any("shear_kn" not in one.numbers for one in places[key].values()):
            forces.faults[number].append(
                Notice(code="missing_value", message="The shear envelope has no row for it.")
            )
        forces.assumptions[number] = [_stepped(places[key], has_moments=bool(flexure))]
    rows = [
        row
        for key, number in numbers.items()
        if not forces.faults[number]
        for row in _steps(number, places[key])
    ]
    forces.frame = pl.DataFrame(rows, COLUMNS, orient="row").with_columns(combination=pl.lit(ENVELOPE))
    forces.headings = read_headings(shear, VOCABULARY.find_header(shear.top), options)
    return forces


def read_headings(page: Page, header: Header, options: MemberOptions) -> list[Heading]:
    headings, problems = [], []
    below = [plain_unit(cell) for cell in (*header.unit_row, *[""] * len(header.titles))]
    for one in columns.blank_headings(header.titles, is_lettered=not page.is_keyed):
        reading = read_title(one.text)
        stated = [reading.unit or "" if reading else "", below[one.place]]
        # Beside the torques stand the areas of steel that they need.
        if (
            reading
            and reading.field == "torque_knm"
            and any(stated)
            and not set(stated) & FACTORS["kN·m"].keys()
        ):
            reading = None if re.search("2|^text", "".join(stated)) else reading
        one = one.model_copy(update={"field": reading and reading.field})
        if one.field in NUMBERS:
            outcome = columns.with_unit(
                one, NUMBERS[one.field], stated, "forces_column", columns.usual_units(options)
            )
            if isinstance(outcome, Problem):
                problems.append(outcome._replace(options=["forces_units=kN,m,kNm"]))
            else:
                one = outcome
        headings.append(one)
    refuse(
        [
            *problems,
            *columns.repeated([one for one in headings if one.field != "torque_knm"], "forces_column"),
        ]
    )
    return headings


def _rows(
    page: Page, table: str, options: MemberOptions
) -> Iterator[tuple[Key, str, _Place, list[Notice], list[Notice]]]:
    """An envelope has three rows to a member, so they are read one by one."""
    header = VOCABULARY.find_header(page.top)
    headings = read_headings(page, header, options)
    numeric = [one for one in headings if one.field in NUMBERS]
    for block, mark in Body(page, header, headings, _count_fields, table).blocks(numeric, options):
        values = {
            one: mark.numbers(block[cell_key(one.place)], one, NUMBERS[one.field or ""]).tolist()
            for one in numeric
        }
        for index, row in enumerate(block.iter_rows(named=True)):
            cells = {one: text_of(row[cell_key(one.place)]) for one in headings}
            texts = {one.field: text for one, text in cells.items()}
            if sum(map(bool, cells.values())) < 2:
                continue
            place, faults = _Place(row[ROW], texts.get("combination", "")), []
            where = {one: f"Row {place.row} of {table}, column {describe(one)}" for one in headings}
            for one in numeric:
                if not math.isfinite(number := values[one][index]):
                    faults.append(
                        Notice(
                            code="invalid_value", message=f"{where[one]} must be a number.{found(cells[one])}"
                        )
                    )
                name = one.field or ""
                place.numbers[name] = max(abs(number), place.numbers.get(name, 0))
            location = LOCATIONS.get(re.sub(r"[\W_]", "", texts["location"].lower()), "")
            if not location:
                message = (
                    f"Row {place.row} of {table}: Location must be End-I, "
                    f"Middle or End-J.{found(texts['location'])}"
                )
                faults.append(Notice(code="invalid_value", message=message))
            if row[RAGGED]:
                faults = [
                    Notice(
                        code="ragged_row",
                        message=ragged_message(place.row, row[RAGGED], len(headings), table),
                    )
                ]
            doubts = [
                Notice(
                    code="overstressed",
                    message=f"{where[one]} has O/S: ETABS finds the section overstressed.",
                )
                for one, text in cells.items()
                if text.upper().startswith("O/S")
            ]
            yield Key(*(texts.get(name, "") for name in KEYS)), location, place, faults, doubts[:1]


def _steps(key: int, places: dict[str, _Place]) -> Iterator[tuple[object, ...]]:
    for side, sign, moment in (("max", 1, "sagging_knm"), ("min", -1, "hogging_knm")):
        for location, ends in QUARTERS.items():
            numbers = places[location].numbers
            shear, bending, torque = (
                sign * numbers[name] + 0 if name in numbers else None
                for name in ("shear_kn", moment, "torque_knm")
            )
            yield from ((key, side, x, shear, bending, None, torque, places[location].row) for x in ends)


def _stepped(places: dict[str, _Place], *, has_moments: bool) -> Notice:
    named = [
        f"{printable(one.combination)} at {location}" for location, one in places.items() if one.combination
    ]
    message = (
        "The design envelope's forces hold over the first quarter, the middle half and the last quarter. "
        + (f"The shear is from {', '.join(named)}. " if named else "")
        + ("" if has_moments else "It has no moments, since there is no flexure envelope beside it.")
    )
    return Notice(code="stepped_envelope", message=message.strip())
