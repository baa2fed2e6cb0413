import io
import json
import subprocess
import sys

import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from shearbook import InputError, Member, check_members
from shearbook.batches.excel import write_sheets
from shearbook.batches.writing import to_csv
from shearbook.members.fields import FIELDS
from shearbook.members.frames import result_frame
from shearbook.members.reading import schedule_frame
from shearbook.members.reading.schedule_headings import read_title
from shearbook.members.result import Zone
from shearbook.members.schedule import Entry
from tests.support.member_tables import ETABS, SECTION, codes, read, said, shears, with_forces
from tests.support.members import CONTINUOUS, h10_kn
from tests.support.tables import seeded

ODD = CONTINUOUS | {
    **{"name": '=B1, "north"', "direct_support": False, "free_end": "end", "fibre_shape": "hooked"},
    **{
        "tension_curve": [[0, 2.5], [1.5, 1]],
        "w_ed_kn_m": 1.125,
        "stirrup_diameter_mm": 12,
        "bar_diameter_mm": 20,
    },
    "zones": [
        {"from_mm": 0, "to_mm": 123.456, "top": "4H25; 2H20", "stirrups": "none"},
        {"from_mm": 123.456, "to_mm": 6000, "bottom": "2Ø16+1Ø12", "stirrups": "4L-#4@6in"},
    ],
    "point_loads": [{"x_mm": 2000 / 3, "p_ed_kn": -1.125}, {"x_mm": 1e-7, "p_ed_kn": 80}],
}
NUMBERS = {"name": "007", "b_mm": 250.5, "h_mm": 500, "d_mm": 450, "as_mm2": 900, "fck_mpa": 30, "z_mm": 400}
NUMBERS |= {
    "asw_mm2": 100.5,
    "stirrup_spacing_mm": 150,
    "stirrup_legs": 2,
    "member_type": "minor",
    "vf_pct": 0.05,
}
FORCES = [{"x_mm": 0, "v_ed_kn": 150, "m_ed_knm": -100}, {"x_mm": 6000, "v_ed_kn": -120, "m_ed_knm": -10}]


def as_workbook(frame):
    write_sheets({"Schedule": [frame]}, content := io.BytesIO())
    return content.getvalue()


@pytest.mark.parametrize("write", [to_csv, as_workbook, lambda frame: frame])
def test_a_written_schedule_reads_back(write):
    members = [ODD, NUMBERS, CONTINUOUS]
    schedule = read(write(schedule_frame(Entry(fields=one) for one in members)))
    assert [(one.fields, one.faults, one.doubts) for one in schedule.entries] == [
        (one, (), ()) for one in members
    ]
    assert schedule.warnings == []


def test_every_field_is_read_under_its_own_name():
    assert [name for name in FIELDS if not (read_title(name) and read_title(name).is_exact)] == []


def test_a_written_schedule_finds_its_forces_again():
    forces = "Story,Label,Unique Name,x_mm,v_ed_kn\nL1,B1,11,0,1\nL2,B1,21,0,2\nL2,B2,22,0,3\n"
    first = with_forces("Mark,Unique Name,Vu (kN),L (m)\nB1,,,\nOther,22,,\nB9,,40,6\n", forces)
    again = read(to_csv(schedule_frame(first.entries)), forces)
    assert shears(again) == {"L1/B1": [1], "L2/B1": [2], "Other": [3], "B9": [40] * 4}


def test_writing_washes_no_doubt_or_fault_away():
    first = read("Mark,UDL,Point loads\nA,25,\nB,,heavy\nC,,\n", set=SECTION)
    again = read(to_csv(schedule_frame(first.entries))).entries
    assert [codes(one.doubts) for one in again] == [["unresolved"], ["unresolved"], []]


@pytest.mark.parametrize(
    "arguments",
    [
        (CONTINUOUS, FORCES),
        (Member(**CONTINUOUS), pl.DataFrame(FORCES)),
        (CONTINUOUS | {"forces": FORCES},),
        (CONTINUOUS | {"name": None}, [one | {"name": "B7"} for one in FORCES]),
        (
            CONTINUOUS | {"zones": [Zone(from_mm=0, to_mm=6000, top="5H20")]},
            pl.DataFrame(FORCES).to_dict(as_series=False),
        ),
        ([CONTINUOUS], [one | {"name": "B1"} for one in FORCES]),
        (pl.DataFrame([CONTINUOUS]), json.dumps(FORCES).encode()),
        (pl.DataFrame([CONTINUOUS | {"forces": FORCES}]),),
        (json.dumps([CONTINUOUS | {"forces": FORCES}]).encode(),),
    ],
)
def test_every_way_to_give_a_member(arguments):
    [result] = check_members(*arguments, models="ec2_2004")
    assert (result.verdict, result.utilisation) == ("pass", pytest.approx(150 / h10_kn(200)))


def test_wrong_forces_in_one_record_leave_the_others():
    wrong = [[{"x_mm": 0}], "none", [FORCES[0], {"x_mm": 6000, "v_ed_kn": True, "m_ed_knm": 0}], [], FORCES]
    members = [CONTINUOUS | {"name": f"B{n}", "forces": forces} for n, forces in enumerate(wrong)]
    results = check_members(members, models="ec2_2004")
    assert [one.status == "invalid" for one in results] == [True, True, True, False, False]
    assert [one.verdict for one in results[3:]] == ["incomplete", "pass"]


def test_in_python_forces_without_a_member_are_in_the_results():
    forces = [one | {"name": name} for name in ("B1", "B2") for one in FORCES]
    [result] = check_members([CONTINUOUS], forces, "ec2_2004")
    assert "not checked: B2 (row 3)." in said(result.warnings)


def test_a_result_is_one_flat_row():
    failing = CONTINUOUS | {"stirrups": "H10@400"}
    checked, lacking = result_frame(
        [*check_members(failing, FORCES, "ec2_2004"), *check_members({})]
    ).to_dicts()
    assert (checked["governing_check"], checked["failed_checks"]) == ("spacing_along", "spacing_along")
    assert checked["governing_utilisation"] == pytest.approx(400 / 375)
    assert (checked["demand_kn"], checked["design_kn"]) == (150, pytest.approx(h10_kn(400)))
    assert (lacking["status"], lacking["utilisation"], result_frame([]).height) == ("invalid", None, 0)


def test_importing_shearbook_does_not_import_polars():
    code = "import shearbook, sys; sys.exit('polars' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


HEADINGS = "Mark|Level|Size|Section|Material|Span (m)|Top|Top n|Top dia|Top Left|Links|Links n|Link dia|Legs"
HEADINGS += "|s Mid|n1|db1|Top layer 2|stirrup_zones|point_loads|Vu (kN)|Mu_min_kNm|N (kN)|tension_curve|UDL|"
CELLS = "|0|2|-1|16|1e400|nan|2.5|B1|L2|300x550|4H20|#5|H8@200|none|C30/37;|;|0-9: 2H12|1 kN @ 1 m"
CELLS += '|[[|m|Max|LinStatic|"|é'
cells = st.sampled_from(CELLS.split("|"))


@seeded(120)
@given(st.lists(st.sampled_from(HEADINGS.split("|")), min_size=2, max_size=6, unique=True), st.data())
def test_any_cells_give_results_or_a_refusal(headings, data):
    rows = data.draw(
        st.lists(st.lists(cells, min_size=len(headings), max_size=len(headings)), min_size=1, max_size=3)
    )
    station = ["L2", "B1", "7", "U1", "Combination", "", "", *"0123456"]
    station[data.draw(st.integers(0, 13))] = data.draw(cells)
    table = "\n".join(map(",".join, [headings, *rows]))
    forces = data.draw(st.sampled_from([None, ETABS + ",".join(station)]))
    try:
        schedule = with_forces(table, forces)
    except InputError:
        return
    assert schedule_frame(schedule.entries).height == len(schedule.entries) > 0
    assert not any(schedule.entries[place].faults for place in schedule.forces["member"])
