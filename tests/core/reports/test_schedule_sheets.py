import pytest

from shearbook import Settings
from shearbook.calculation.catalogue import MODELS, select_models
from shearbook.design.zones import design_members
from shearbook.members.checking import check_schedule
from shearbook.members.schedule import Entry, Schedule
from shearbook.reports import document as doc
from shearbook.reports import schedule_sheet
from shearbook.reports.rendering import render
from shearbook.result import Notice
from tests.support.members_on_sheets import SPAN, WEAK, blocks, figures
from tests.support.reports import MARKUP, assert_in_order

WORSE = WEAK | {"name": MARKUP, "w_ed_kn_m": 120}
UNLOADED = SPAN | {"name": "B4", "w_ed_kn_m": None}
WRONG = SPAN | {"name": "B5", "h_mm": -1}
STRAY = Notice(code=schedule_sheet.WITHOUT_MEMBER, message=f"These forces have no member: {MARKUP}.")
LEFT_OUT = Notice(code="left_out", message="Dead is left out.")


def checked(members, notices=(), models=("ec2_2004",)):
    schedule = Schedule([Entry(fields=one, row=n + 2) for n, one in enumerate(members)], warnings=notices)
    return schedule, check_schedule(schedule, select_models(models), Settings())


def report(*arguments):
    return schedule_sheet.of_schedule(*checked(*arguments), Settings(), {"File": "floor.csv"})


def test_the_worst_come_first_in_the_table_and_in_the_sheets():
    document = report([SPAN, UNLOADED, WEAK, WRONG, WORSE], [LEFT_OUT, STRAY])
    for format in ("html", "pdf"):
        assert_in_order(
            render(document, format),
            *("Some members fail", "Fails: 2. Invalid: 1. Incomplete: 1. Passes: 1.", "have no member"),
            *(STRAY.message, LEFT_OUT.message, f"6 {MARKUP}", "FAILS 1.609"),
            *("4 B2 ec2_2004 FAILS 1.341 shear resistance 600", "5 B5 ec2_2004 INVALID", "h_mm"),
            *("3 B4 ec2_2004 incomplete", "has no forces", "2 B1 ec2_2004 passes", "floor.csv"),
            *(f"Row 6: {MARKUP}", "Row 4: B2", "from about 600 to 1,210", "= 179 kN Eq. 6.13"),
            *("Row 5: B5 Invalid", "Row 3: B4 Incomplete", "Row 2: B1 Passes"),
        )


@pytest.mark.parametrize(
    ("members", "notices", "tone"),
    [
        ([SPAN, SPAN], [LEFT_OUT], "good"),
        ([SPAN, SPAN], [STRAY], "doubt"),
        ([SPAN], [STRAY], "doubt"),
        ([SPAN, UNLOADED], [], "doubt"),
        ([SPAN, WRONG], [], "bad"),
        ([SPAN, WEAK], [], "bad"),
        ([], [], "doubt"),
    ],
)
def test_a_schedule_is_green_only_if_all_was_checked_and_passes(members, notices, tone):
    assert blocks(report(members, notices), "verdict")[0]["tone"] == tone


def test_one_member_has_its_sheet_alone():
    document = report([WEAK], [LEFT_OUT])
    assert document["title"] == "B2"
    assert_in_order(render(document, "html"), "Fails by ec2_2004", LEFT_OUT.message, "Section 1", "floor.csv")


def test_only_the_worst_have_sheets_and_a_long_table_is_whole():
    members = [SPAN | {"name": f"M{n}."} for n in range(70)]
    schedule, results = checked([*members, WEAK], models=["ec2_2004", "ec2_2023"])
    found = [
        *schedule_sheet.summary(results, ()),
        *schedule_sheet.sheets(schedule, results, Settings(), most=1),
    ]
    assert [block["text"] for block in found if block.get("new_page")] == ["Row 72: B2"]
    pdf = render(doc.document("", "", "", found), "pdf")
    assert_in_order(pdf, "M0.", "M69.", "Only the worst 1 of the 71", "ec2_2004: Euro", "ec2_2023: Euro")
    assert all(block["tone"] == "bad" for block in found if block["type"] == "verdict")


def test_a_table_that_is_cut_short_keeps_the_worst_and_says_so(monkeypatch):
    monkeypatch.setattr(schedule_sheet, "MOST_ROWS", 2)
    verdict, _, said, table = schedule_sheet.summary(checked([SPAN, UNLOADED, SPAN, WEAK])[1], ())
    assert "Passes: 2." in verdict["text"]
    assert "Only the worst 2 of the 4 results" in said["text"]
    assert [row[1] for row in table["rows"]] == [["B2"], ["B4"]]


def test_working_that_disagrees_with_the_result_is_not_printed():
    _, results = checked([WEAK])
    document = schedule_sheet.of_schedule(Schedule.of([SPAN]), results, Settings(), {})
    assert_in_order(render(document, "html"), "Fails by", "has another result", "not traced")
    assert not blocks(document, "steps")


def test_designs_are_drawn_with_their_new_stirrups():
    schedule, _ = checked([WEAK, WRONG])
    designs = design_members(schedule, MODELS["ec2_2004"], Settings())
    document = schedule_sheet.of_schedule(schedule, designs, Settings(), {})
    zones = [zone.stirrups for zone in designs[0].zones]
    assert_in_order(
        render(document, "pdf"),
        *("Stirrup schedule", "2 B2 ec2_2004 0", *zones, "3 B5 ec2_2004 not designed"),
        *("Passes by ec2_2004, with the designed stirrups", *zones, "Section 1"),
    )
    assert {*zones, "ec2_2004: passes"} <= figures(document)[0].labels
    assert "H8@300" not in figures(document)[0].labels
