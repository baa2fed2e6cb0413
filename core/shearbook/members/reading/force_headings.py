"""Gives each column of a table of forces its field, its unit and its sign."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache

from shearbook.beam.fields import TEXT_LENGTH
from shearbook.errors import printable
from shearbook.files.headers import Header, Vocabulary
from shearbook.files.limits import MAX_COLUMNS
from shearbook.files.units import plain_unit
from shearbook.members.reading import columns
from shearbook.members.reading.columns import NO_UNIT, Names, Reading
from shearbook.members.reading.options import MemberOptions
from shearbook.members.reading.pages import Page
from shearbook.members.reading.schedule_headings import KEY_NAMES, KEYS
from shearbook.tables.axial import axial_sign, program_of
from shearbook.tables.chosen import IGNORE
from shearbook.tables.header import is_row_of_units
from shearbook.tables.refusals import Problem
from shearbook.tables.symbols import parted
from shearbook.tables.table import Heading
from shearbook.tables.unread import suspected
from shearbook.wording import listed

OPTION = "forces_column"
NUMBERS = {
    "x_mm": "mm",
    **dict.fromkeys(("v_ed_kn", "n_ed_kn", "v_minor_kn"), "kN"),
    **dict.fromkeys(("m_ed_knm", "t_ed_knm", "m_minor_knm"), "kN·m"),
    "index": "",
}
OF_THE_CASE = ("combination", "load_case", "case_type", "envelope", "step_number")
NAMES = Names(
    {**dict.fromkeys((*KEYS, "rib", *OF_THE_CASE)), **NUMBERS},
    KEY_NAMES,
    {
        "name": "bar; element",
        "rib": "member rib",
        "combination": "output case; load combination; load case/combo; load combo; combo; comb; case; LC",
        "case_type": "result for",
        "envelope": "step type",
        "step_number": "step num; step no",
        "x_mm": "station; section at; position; distance; dist; location x; loc",
        "v_ed_kn": "V2; Vz; V; Vu; Vsd; Vz,Ed; shear; shear force",
        "m_ed_knm": "M3; My; M; Mu; Msd; My,Ed; moment; bending moment",
        "n_ed_kn": "P; N; Nx; Nu; Nsd; axial; axial force",
        "t_ed_knm": "T; Mx; Mt; Tu; Tsd; torque; torsion",
        "v_minor_kn": "V3; Vy; Vy,Ed",
        "m_minor_knm": "M2; Mz; Mz,Ed",
    },
)
# A symbol with an axis means that only beside its own shear: another program's Mz is the major moment.
PARTNERS = {
    **dict.fromkeys(("m3", "v3", "m2"), ("v2",)),
    **dict.fromkeys(("my", "myed", "mz", "mzed", "vy", "vyed"), ("vz", "vzed")),
}
# What the programs write beside the forces.
KNOWN_UNUSED = re.compile(r"(frame)?elem(ent)?(station)?|location|resulton|combinationkey|steplabel|tower")


@lru_cache(maxsize=4096)
def read_title(title: str) -> Reading | None:
    return NAMES.read(title)


def count_fields(row: Sequence[str]) -> int:
    return len({found.field for title in row[:MAX_COLUMNS] if (found := read_title(title[:TEXT_LENGTH]))})


VOCABULARY = Vocabulary(count_fields, is_row_of_units)


def has_forces(page: Page, options: MemberOptions) -> bool:
    """Whether it has stations and a shear force."""
    titles = VOCABULARY.find_header(page.top).titles
    mapped = columns.chosen_columns(titles, (), options.headings, read_title, OPTION)
    found = (read_title(mapped[place].text if place in mapped else one) for place, one in enumerate(titles))
    return {"x_mm", "v_ed_kn"} <= {one.field for one in found if one}


@dataclass(frozen=True)
class ForceLayout:
    header: Header
    headings: list[Heading]
    program: str | None

    def column(self, field: str) -> Heading | None:
        return next((one for one in self.headings if one.field == field), None)


def understand(
    page: Page, chosen_by: Sequence[str], options: MemberOptions
) -> tuple[ForceLayout, list[Problem]]:
    header = VOCABULARY.find_header(page.top)
    titles, program = header.titles, program_of(header.titles)
    chosen = columns.chosen_columns(titles, chosen_by, options.headings, read_title, OPTION)
    below = [plain_unit(cell) for cell in (*header.unit_row, *[""] * len(titles))]
    readings = [
        read_title(chosen[place].text if place in chosen else one) for place, one in enumerate(titles)
    ]
    shears = [place for place, found in enumerate(readings) if found and found.field == "v_ed_kn"]
    shear = parted(titles[min(shears, key=lambda place: place not in chosen)])[0] if shears else ""
    headings = []
    for one, found in zip(
        columns.blank_headings(titles, is_lettered=not page.is_keyed), readings, strict=True
    ):
        choice, symbol = chosen.get(one.place), parted(one.text)[0]
        is_read = found and (choice or shear in PARTNERS.get(symbol, (shear,)))
        if found and found.field not in NUMBERS and not choice:
            is_read = {found.unit or "", below[one.place]} <= set(NO_UNIT)
        update = {"choice": choice and choice.text, "remark": choice and choice.remark}
        headings.append(one.model_copy(update=update | {"field": found.field if found and is_read else None}))
    ranks = {place: found.rank for place, found in enumerate(readings) if found}
    headings = columns.likeliest_only(headings, ranks, (*KEYS, "combination"))
    problems, usual = [*_missing(headings), *columns.repeated(headings, OPTION)], columns.usual_units(options)
    for place, (one, found) in enumerate(zip(headings, readings, strict=True)):
        if found and one.field in NUMBERS:
            stated, remark = columns.stated_units(one, found, below[place], chosen.get(place))
            axial = axial_sign(one, options, program) if one.field == "n_ed_kn" else None
            one = one.model_copy(update={"axial": axial, "remark": one.remark or remark or None})
            outcome = columns.with_unit(one, NUMBERS[found.field], stated, OPTION, usual)
            if isinstance(outcome, Problem):
                problems.append(outcome)
            else:
                one = outcome
            headings[place] = one
        elif not one.field and one.choice != IGNORE:
            may_hold = suspected(one, below[place]).may_hold or (
                found and found.field in NUMBERS and "a force"
            )
            headings[place] = one.model_copy(update={"may_hold": may_hold or None})
    return ForceLayout(header, headings, program), problems


def _missing(headings: Sequence[Heading]) -> Iterator[Problem]:
    if lacking := [name for name in ("x_mm", "v_ed_kn") if all(one.field != name for one in headings)]:
        seen = listed([f'"{printable(one.text, 30)}"' for one in headings if one.text])
        message = f"The table of forces needs a column for {' and '.join(lacking)}. Its headings are {seen}."
        units = {"x_mm": "x(m)", "v_ed_kn": "v_ed(kN)"}
        yield Problem("missing_column", message, [f"{OPTION}=?:{units[name]}" for name in lacking])


def is_of_forces(option: str) -> bool:
    """Whether the option `column` can only mean a column of the table of forces."""
    found = read_title(option.rpartition(":")[2])
    return bool(found and found.field not in KEYS)
