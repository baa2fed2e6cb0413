"""Files that read without an error, but that must not give a pass in silence."""

import pytest

from shearbook.members.reading import schedule_frame
from tests.support.member_tables import ETABS, codes, read, shears, with_forces

FORCES = "Story,Label,Unique Name,x_mm,v_ed_kn\nL1,B1,11,0,1\nL2,B1,21,0,2\nL2,B2,22,0,3\n"


@pytest.mark.parametrize(
    ("row", "doubts"),
    [
        ("L2,B1,22", ["ambiguous_name"]),
        ("L1,B1,21", ["ambiguous_name"]),
        ("L2,B1,21", []),
        ("Second,2B7,21", []),
    ],
)
def test_a_unique_name_that_belongs_to_another_label_or_storey(row, doubts):
    [entry] = with_forces(f"Level,Mark,Unique Name\n{row}\n", FORCES).entries
    assert codes(entry.doubts) == doubts


def test_a_mark_that_is_matched_as_a_unique_name_says_so():
    assert codes(with_forces("Mark\n22\n", FORCES).entries[0].warnings) == ["matched_by_unique_name"]


@pytest.mark.parametrize(("stray", "is_near"), [("b1", True), ("B 1", True), ("B-01", True), ("B10", False)])
def test_forces_under_nearly_a_members_name(stray, is_near):
    [entry] = with_forces("Mark\nB1\n", f"name,x_mm,v_ed_kn\nB1,0,1\n{stray},0,2\n").entries
    assert codes(entry.doubts) == ["ambiguous_name"] * is_near


def test_a_member_that_lacks_the_others_combination():
    rows = "".join(f"{one},0,1\n" for one in ("A,U1", "A,U2", "B,U1", "B,U2", "C,U1", "C,Own"))
    entries = with_forces("Mark\nA\nB\nC\n", f"name,combination,x_mm,v_ed_kn\n{rows}").entries
    assert [codes(one.warnings) for one in entries] == [[], [], ["combinations_missing"]]


@pytest.mark.parametrize(
    ("case", "is_checked"), [("1.35G+1.5Q NL", True), ("ULS P-Delta", True), ("Push X", False)]
)
def test_a_combination_that_was_run_as_a_case(case, is_checked):
    forces = f"{ETABS}L1,B1,1,U1,Combination,,,0,0,5,0,0,0,0\nL1,B1,1,{case},NonStatic,,,0,0,9,0,0,0,0\n"
    assert shears(with_forces("Mark\nB1\n", forces)) == {"B1": [5, 9][: 1 + is_checked]}


def test_an_option_that_overrules_a_programs_sign():
    forces = f"{ETABS}L1,B1,1,U1,Combination,,,0,100,5,0,0,0,0\n"
    assert "axial_sign_overruled" in codes(
        with_forces("Mark\nB1\n", forces, axial="compression-positive").warnings
    )


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        ("Conc. grade", "C16/20"),
        ("fcu (MPa)", 20),
        ("Mix", "C20"),
        ("fys (MPa)", 250),
        ("c (mm)", 75),
        ("Cover top", 75),
    ],
)
def test_what_is_given_for_all_does_not_hide_a_rows_own(heading, cell):
    table = f"Mark,Span (m),Links,{heading}\nB1,6,H10@200,{cell}\nB2,6,H10@200,\n"
    assert [codes(one.doubts) for one in with_forces(table, None).entries] == [["unread_column"], []]
    assert with_forces(table, None, column=["D:ignore"]).entries[0].doubts == ()


def test_a_written_schedule_keeps_its_signs_under_the_same_options():
    options = {"moments": "hogging-positive", "axial": "tension-positive"}
    table = "Mark,Span (m),m_start_knm,Vz (kN),Nx (kN)\nB1,6,120,50,30\n"
    first = with_forces(table, None, **options)
    again = read(schedule_frame(first.entries).write_csv(), **options)
    assert (again.entries[0].fields["m_start_knm"], again.forces["n_ed_kn"][0]) == (-120, -30)
