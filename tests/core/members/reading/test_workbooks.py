import pytest

from shearbook import check_members
from tests.support.member_tables import CASES, ETABS, SECTION, codes, read, refusal, said, shears, workbook
from tests.support.members import h10_kn

SCHEDULE = "Mark,Size,Top,Bottom,Cover,Concrete\nB3,300x550,5H20,5H20,30,C30/37\n"
FORCES = f"TABLE:  Element Forces - Beams\n{ETABS}L2,B3,501,U1,Combination,,,1.125,0,-70.5,0,0,0,0\n"
SHEAR = (CASES / "etabs-envelope.csv").read_text()
FLEXURE = """TABLE:  Concrete Beam Flexure Envelope - ACI 318-19
Story,Label,UniqueName,Section,Location,-ve Moment Combo,-ve Moment,As Top,+ve Moment Combo,+ve Moment,As Bot
,,,,,,kN-m,mm²,,kN-m,mm²
L2,B3,501,B300X550-C30/37,End-I,U1,-150,800,U2,20,300
L2,B3,501,B300X550-C30/37,Middle,U1,0,0,U2,110,600
L2,B3,501,B300X550-C30/37,End-J,U1,-190,1000,U2,0,300
"""
ASSIGNS = """TABLE:  Frame Assignments - Summary
Story,Label,UniqueName,Design Type,Length,Analysis Section,Design Section
,,,,m,,
L2,C1,400,Column,3.5,C400X400,N/A
L2,B3,501,Beam,8,B250X400,B300X550-C30/37
"""
CONTROL = "TABLE:  Program Control\nProgramName,Version,CurrUnits\n\nETABS,21,kip in F\n"
DESIGN = {
    "Conc Bm Flx Env - ACI 318-19": FLEXURE,
    "Conc Bm Shr Env - ACI 318-19": SHEAR,
    "Frame Assigns - Summary": ASSIGNS,
    "Program Control": CONTROL,
}
BARS = ["cover_mm=30", "top=5H20", "bottom=5H20", "stirrups=H10@200"]


def test_both_tables_may_be_sheets_of_one_workbook():
    columns = FORCES.replace("Beam", "Column").replace("B3", "C1")
    book = workbook(
        {
            "Notes": "Issued,today",
            "Element Forces - Beams": FORCES,
            "Element Forces - Columns": columns,
            "L2": SCHEDULE,
        }
    )
    for schedule in (read(book), read(book, book), read(SCHEDULE, book)):
        assert schedule.forces.select("x_mm", "v_ed_kn", "row").rows() == [(1125, -70.5, 4)]
        assert '"Notes", "Element Forces - Columns"' in said(schedule.warnings)


def test_sheets_that_could_each_be_meant_must_be_named():
    book = workbook(
        {"A": SCHEDULE, "B": SCHEDULE.replace("B3", "B4"), "F": FORCES, "G": FORCES.replace("70.5", "9")}
    )
    assert refusal(book, sheet="A").field == "forces_sheet"
    assert refusal(book, forces_sheet="G").field == "sheet"
    assert refusal(book, sheet="A", forces_sheet="H").field == "forces_sheet"
    assert shears(read(book, sheet="A", forces_sheet="G")) == {"B3": [-9]}


def test_a_hidden_sheet_is_read_only_by_name():
    book = workbook({"Beams": SCHEDULE, "Old": FORCES}, hidden=["Old"])
    assert (shears(read(book)), "hidden sheet" in said(read(book).warnings)) == ({"B3": []}, True)
    assert shears(read(book, forces_sheet="Old")) == {"B3": [-70.5]}


def test_a_design_workbook_is_its_own_schedule():
    schedule = read(workbook(DESIGN), set=BARS)
    [entry] = schedule.entries
    assert [entry.fields[name] for name in ("name", "b_mm", "h_mm", "concrete", "length_mm")] == [
        "B3",
        300,
        550,
        "C30/37",
        8000,
    ]
    steps = [(0, 182.5), (2000, 182.5), (2000, 61), (6000, 61), (6000, 205.3), (8000, 205.3)]
    assert schedule.forces.filter(envelope="max").select("x_mm", "v_ed_kn").rows() == steps
    assert schedule.forces["m_ed_knm"].to_list()[::2] == [20, 110, 0, -150, 0, -190]
    assert said(schedule.warnings) == 'These sheets are not read: "Program Control".'


def test_an_export_gives_a_schedule_what_it_lacks_and_no_more():
    for forces in (workbook(DESIGN), workbook({"Forces": FORCES, "Frame Assigns - Summary": ASSIGNS})):
        [entry] = read("Mark,Span (m),Top,Bottom,Cover\nB3,,5H20,5H20,30\n", forces).entries
        assert [entry.fields[name] for name in ("b_mm", "length_mm")] == [300, 8000]
    [entry] = read("Mark,b,Span (m)\nB3,350,6\n", workbook(DESIGN), set=BARS).entries
    assert ([entry.fields["b_mm"], entry.fields["length_mm"]], codes(entry.warnings)) == (
        [350, 6000],
        ["other_section"],
    )


def test_the_shear_at_end_j_governs():
    assert refusal(SHEAR).message.endswith("set=cover_mm=?&set=top=?&set=bottom=?&set=length_mm=?")
    [result] = check_members(SHEAR.encode(), models="ec2_2004", set=[*BARS, "length_mm=6000"])
    assert (result.utilisation, result.governing.x_mm >= 4500) == (pytest.approx(205.3 / h10_kn(200)), True)
    assert result.verdict == "incomplete"
    assert check_members(workbook(DESIGN), models="ec2_2004", set=BARS)[0].verdict == "pass"


def test_each_step_of_an_envelope_meets_its_own_stirrups():
    given = [*BARS, "stirrups=H10@100", "stirrups_mid=H10@350"]
    [result] = check_members(workbook(DESIGN), models="ec2_2004", set=given)
    # The struts limit the ends: Eq. 6.8 and 6.9 meet at 586.3 kN, where cot θ is 1.908.
    assert result.utilisation == pytest.approx(max(205.3 / 586.3, 61 / h10_kn(350)), rel=1e-3)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("790", "O/S", 'Row 6 of the envelope, column I ("VRebar (Av/s)") has O/S'),
        ("205.3", "O/S", 'column G ("Shear Force") must be a number. Found: O/S'),
        ("61", "", 'Row 5 of the envelope, column G ("Shear Force") must be a number.'),
        ("Middle", "End-I", "no row for its Middle"),
        ("Middle", "Centre", "Location must be End-I, Middle or End-J"),
    ],
)
def test_what_is_wrong_in_an_envelope(old, new, words):
    [entry] = read("Mark,L (m)\nB3,6\n", SHEAR.replace(old, new), set=SECTION).entries
    assert words in said(entry.faults + entry.doubts)
