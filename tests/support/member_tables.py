"""Schedules and tables of forces for tests of their readers."""

import io

import pytest
import xlsxwriter

from shearbook import InputError
from shearbook.members.reading import MemberOptions, read_schedule
from tests.support.beams import ROOT

CASES = ROOT / "tests/core/members/reading/cases"
# All that a member needs, for the tables that are about something else.
SECTION = ["b_mm=300", "h_mm=550", "cover_mm=30", "concrete=C30/37", "bars=5H20"]
ETABS = (
    "Story,Beam,Unique Name,Output Case,Case Type,Step Type,Step Number,Station,P,V2,V3,T,M2,M3\n"
    ",,,,,,,m,kN,kN,kN,kN-m,kN-m,kN-m\n"
)


def read(schedule, forces=None, **options):
    files = (one.encode() if isinstance(one, str) else one for one in (schedule, forces))
    return read_schedule(*files, MemberOptions(**options))


def refusal(schedule, forces=None, **options):
    with pytest.raises(InputError) as raised:
        read(schedule, forces, **options)
    return raised.value


def own_fields(table, **options):
    """Those of the one member, but for what SECTION gave it."""
    [entry] = read(table, **options | {"set": [*SECTION, *options.get("set", ())]}).entries
    assert (entry.faults, entry.doubts) == ((), ())
    return {name: value for name, value in entry.fields.items() if name in (*entry.columns, "zones")}


def with_forces(names, forces, **options):
    """`names` is a schedule that has nothing else."""
    return read(names, forces, **options | {"set": [*SECTION, *options.get("set", ())]})


def said(notices):
    return " ".join(notice.message for notice in notices)


def codes(notices):
    return [notice.code for notice in notices]


def shears(schedule):
    """Each member's, by its name."""
    forces = schedule.forces
    return {
        entry.fields["name"]: forces.filter(member=place)["v_ed_kn"].to_list()
        for place, entry in enumerate(schedule.entries)
    }


def workbook(sheets, hidden=()):
    """Each sheet is given as CSV, whose numbers become the workbook's own."""
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"strings_to_numbers": True, "strings_to_formulas": False}) as book:
        for title, text in sheets.items():
            sheet = book.add_worksheet(title)
            for row, line in enumerate(text.splitlines()):
                sheet.write_row(row, 0, line.split(","))
            if title in hidden:
                sheet.hide()
    return content.getvalue()
