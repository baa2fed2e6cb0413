import pytest

from tests.support.member_tables import SECTION, codes, refusal, said, shears, with_forces

HEADINGS = "Story,Label,Unique Name,x_mm,v_ed_kn\n"
FORCES = f"{HEADINGS}L1,B1,11,0,1\nL2,B1,21,0,2\nL2,B2,22,0,3\n"


@pytest.mark.parametrize(
    ("schedule", "found"),
    [
        ("Level,Mark\nL2,B1\nL1,B1\nL2,B2", {"L2/B1": [2], "L1/B1": [1], "B2": [3]}),
        ("Mark\nB1\nB2", {"L1/B1": [1], "L2/B1": [2], "B2": [3]}),
        ("Level,Mark\n,B1\nL2,B1\n,B2", {"L1/B1": [1], "L2/B1": [2], "B2": [3]}),
        ("name\nL2/B1\nL1/B1\nL2/B2", {"L2/B1": [2], "L1/B1": [1], "L2/B2": [3]}),
        ("Mark,Unique Name\n2B7,21\n1B7,11\n2B8,22", {"2B7": [2], "1B7": [1], "2B8": [3]}),
        ("Mark\n21\n11\n22", {"21": [2], "11": [1], "22": [3]}),
        ("Unique Name,Cover\n21,30\n11,30\n22,30", {"21": [2], "11": [1], "22": [3]}),
    ],
)
def test_a_label_on_several_storeys_is_not_merged(schedule, found):
    read = with_forces(f"{schedule}\n", FORCES)
    assert (shears(read), "forces_without_member" in codes(read.warnings)) == (found, False)


def test_what_has_no_partner_is_named():
    read = with_forces("Level,Mark\nL2,B1\nL3,B2\n", FORCES)
    assert shears(read) == {"L2/B1": [2], "B2": []}
    assert said(read.warnings).endswith("not checked: L1/B1 (row 2), L2/B2 (row 4).")


def test_forces_may_name_the_storey_in_the_name():
    read = with_forces("Level,Mark\nL1,B1\nL2,B1\n", "name,x_mm,v_ed_kn\nL2/B1,0,2\nL1/B1,0,1\n")
    assert shears(read) == {"L1/B1": [1], "L2/B1": [2]}


def test_one_label_twice_on_a_storey_is_told_apart_by_its_unique_name():
    read = with_forces("Mark\nB1\n", f"{HEADINGS}L1,B1,11,0,1\nL1,B1,12,0,2\n")
    assert shears(read) == {"L1/B1/11": [1], "L1/B1/12": [2]}


@pytest.mark.parametrize(
    ("schedule", "forces", "faults"),
    [
        ("Mark\nB2\nB9\nB2\n", FORCES, ["repeated_name", "", "repeated_name"]),
        ("Mark\nB2\nB2\n", None, ["repeated_name"] * 2),
        ("Mark\nB2\n22\n", FORCES, ["shared_forces"] * 2),
        ("Level,Mark\nL1,B1\nL2,B1\n", "name,x_mm,v_ed_kn\nB1,0,1\n", ["shared_forces"] * 2),
        ("Mark\nB1\n", f"{HEADINGS}L1,B1,B2,0,1\nL1,B2,B1,0,2\n", ["ambiguous_name"]),
        ("Label\nB1\n", f"{HEADINGS}L1,B1,B2,0,1\nL1,B2,B1,0,2\n", [""]),
        ("Mark\nB1\nB2\n", f"{FORCES},B1,,9,900\n", ["missing_value", "missing_value", ""]),
        ("Mark\nB1\nB2\n", f"{FORCES},,21,9,900\n", ["", "missing_value", ""]),
    ],
)
def test_a_name_that_settles_nothing_makes_its_members_invalid(schedule, forces, faults):
    assert ["".join(codes(one.faults)) for one in with_forces(schedule, forces).entries] == faults


def test_forces_need_no_name_for_one_member():
    assert shears(with_forces("Mark\nB1\n", "x_mm,v_ed_kn\n0,5\n")) == {"B1": [5]}
    assert "needs a column for name" in refusal("Mark\nB1\nB2\n", "x_mm,v_ed_kn\n0,5\n", set=SECTION).message


def test_forces_in_a_row_and_in_a_table_conflict():
    [entry] = with_forces("Mark,Vu (kN),L (m)\nB2,50,6\n", FORCES).entries
    assert 'has forces in column B ("Vu (kN)"), and in the table' in said(entry.faults)
