import polars as pl
import pytest

from shearbook import check_members
from shearbook.files import lines
from tests.support.member_tables import CASES, ETABS, SECTION, codes, read, refusal, said, shears, with_forces

ONE, TWO = "Mark\nB1\n", "Mark\nB1\nB2\n"
OWN = "name,combination,x_mm,v_ed_kn,m_ed_knm\n"
NUMBERS = ("x_mm", "v_ed_kn", "m_ed_knm", "n_ed_kn", "t_ed_knm", "v_minor_kn", "m_minor_knm")
SAF = (
    "Result on,Member,Member Rib,Result for,Load case,Load combination,Combination key,Section at [m],Index,"
    "N [kN],Vy [kN],Vz [kN],Mx [kNm],My [kNm],Mz [kNm]\n"
)


def etabs(*cases):
    return ETABS + "".join(f"L2,B1,7,{case},0,0,{place},0,0,0,0\n" for place, case in enumerate(cases))


def refused(forces, **options):
    return refusal(ONE, forces, set=SECTION, **options)


@pytest.mark.parametrize(
    ("table", "options", "sizes"),
    [
        (f"name,combination,{','.join(NUMBERS)}\nB1,U1,1500,2,6,-1,4,3,5", {}, (1, 1)),
        (f"TABLE:  Element Forces - Beams\n{ETABS}L2,B1,7,U1,Combination,,,1.5,1,2,3,4,5,6", {}, (1, 1)),
        (f"{ETABS.replace('kN', 'tonf')}L2,B1,7,U1,Combination,,,1.5,1,2,3,4,5,6", {}, (9.80665, 9.80665)),
        (
            "Frame\tStation\tOutputCase\tCaseType\tP\tV2\tV3\tT\tM2\tM3\tFrameElem\tElemStation\n"
            "Text\tmm\tText\tText\tKip\tKip\tKip\tKip-in\tKip-in\tKip-in\tText\tmm\n"
            "B1\t1500\tU1\tCombination\t1\t2\t3\t4\t5\t6\tB1-1\t1500",
            {},
            (4.448222, 0.1129848),
        ),
        (
            "Story;Beam;Load Case/Combo;Station;P;V2;V3;T;M2;M3\nL2;B1;U1;1,5;1;2;3;4;5;6",
            {"forces_units": "kN,m,kN-m"},
            (1, 1),
        ),
        (f"{SAF}On beam,B1,,Load combination,,U1,1.35*LC1,1.5,1,1,3,2,4,6,5", {}, (1, 1)),
        (f"{SAF}On rib,,B1,Load combination,,U1,,1.5,1,1,3,2,4,6,5", {}, (1, 1)),
        (
            "Stab,LK,Dist (m),Fx (N),Fy (N),Fz (N),Mx (Nm),My (Nm),Mz (Nm)\nB1,U1,1.5,1,2,3,4,5,-6",
            {
                "headings": {"Stab": "name", "Fy (N)": "v_ed", "Mz (Nm)": "m_ed"},
                "forces_column": ["B:combination", "F:v_minor", "H:m_minor"],
                "column": ["D:n_ed_kn"],
                "axial": "tension-positive",
                "moments": "hogging-positive",
            },
            (0.001, 0.001),
        ),
    ],
)
def test_each_layout_gives_shearbooks_units_and_signs(table, options, sizes):
    schedule, (kn, knm) = with_forces(ONE, table, **options), sizes
    assert schedule.forces["combination"].to_list() == ["U1"]
    expected = (1500, 2 * kn, 6 * knm, -kn, 4 * knm, 3 * kn, 5 * knm)
    assert schedule.forces.select(NUMBERS).row(0) == pytest.approx(expected)
    assert (schedule.entries[0].doubts, "unused_columns" in codes(schedule.warnings)) == ((), False)


@pytest.mark.parametrize(
    ("table", "code", "option"),
    [
        ("Beam,Station,V (kN)\nB1,6,100", "missing_unit", "forces_units="),
        ("Beam,x (m),V\nB1,6,100", "missing_unit", "forces_units="),
        ("Beam,x (m),V (ton)\nB1,6,100", "unknown_unit", "forces_column=C:v_ed(tonf)"),
        ("Beam,x (m),V (kN),N (kN)\nB1,6,100,5", "ambiguous_sign", "axial=tension-positive"),
        (
            "Beam,x (m),V (kN),M (kNm)\nB1,0,90,70\nB1,3,0,-60\nB1,6,-90,70",
            "ambiguous_sign",
            "moments=hogging",
        ),
        ("Beam,x (m),Vy (kN),Mz (kNm)\nB1,6,100,5", "missing_column", "forces_column=?:v_ed(kN)"),
        ("Beam,x (m),V (kN),,Beam,x (m),V (kN)\nB1,0,1,,B1,6,9", "repeated_field", "forces_column=?:ignore"),
        ("Beam,x (m),V (kN)\nB1,0,10\n,ft,kip\nB1,20,10", "changing_header", "Row 3"),
        ("Beam;x (m);V (kN)\nB1;0;1.250\nB1;6;10", "ambiguous_number", "decimal=point"),
        ("Beam,x (m),V (kN)\nB1,0,10\n,6,900", "missing_value", "Row 3"),
        ("Beam,x (m),V (kN)\nB1,0,10\n6,900", "ragged_row", "Row 3"),
    ],
)
def test_nothing_is_guessed(table, code, option):
    error = refused(table)
    assert (error.code, option in error.message) == (code, True)


def test_steps_and_envelopes():
    cases = (
        "ENV,Combination,Max,",
        "ENV,Combination,Min,",
        "W,Combination,Step By Step,2",
        "E,Combination,Max V2,",
    )
    assert with_forces(ONE, etabs(*cases)).forces.select("combination", "envelope").rows() == [
        *(("ENV", "max"), ("ENV", "min"), ("W step 2", None), ("E Max V2", None))
    ]
    old = "Beam,Load Case/Combo,Station,P,V2,M3\n,,m,kN,kN,kN-m\nB1,Dead,0,0,1,0\nB1,ENV Min,0,0,2,0\n"
    assert with_forces(ONE, old).forces.select("combination", "envelope").rows() == [("ENV", "min")]


CASES_OF_ALL_KINDS = etabs(
    "Dead,LinStatic,,",
    "Modal,LinModal,Mode,1",
    *(f"{name},Combination,," for name in ("ULS[1]", "ULS2", "SLS")),
)


@pytest.mark.parametrize(
    ("chosen", "kept", "notices"),
    [
        ([], [2, 3, 4], "These unfactored cases are left out: Dead, Modal."),
        (["uls*"], [2, 3], "These combinations were not chosen: SLS."),
        (["*"], [2, 3, 4], "left out: Dead, Modal."),
        (["ULS[?]", "SLS"], [2, 4], "not chosen: ULS2."),
        (["Dead, ULS2"], [0, 3], "These load cases are taken as factored: Dead."),
    ],
)
def test_unfactored_cases_are_left_out_and_combinations_can_be_chosen(chosen, kept, notices):
    schedule = with_forces(ONE, CASES_OF_ALL_KINDS, combinations=chosen)
    assert (shears(schedule)["B1"], notices in said(schedule.warnings)) == (kept, True)


def test_a_choice_that_leaves_nothing_is_refused():
    error = refused(CASES_OF_ALL_KINDS, combinations=["ULS*,ULT*"])
    assert (
        str(error) == 'combinations: "ULT*" matches no combination. The table of forces has ULS[1], ULS2, SLS'
    )
    assert refused(etabs("Dead,LinStatic,,")).code == "no_combinations"
    assert refusal(ONE, set=SECTION, combinations=["U1"]).field == "combinations"


def test_saf_load_cases_are_left_out_and_its_index_orders_a_jump():
    rows = (
        "Load case,LC1,,,3,1,0,0,5",
        "Load combination,,C,,3,2,0,0,-40",
        "Load combination,,C,,3,1,0,0,60",
    )
    schedule = with_forces(ONE, SAF + "".join(f"On beam,B1,,{row},0,0,0\n" for row in rows))
    assert (shears(schedule), "left out: LC1." in said(schedule.warnings)) == ({"B1": [60, -40]}, True)


def test_a_saf_sheet_with_its_sections_is_its_own_schedule():
    [result] = check_members(CASES / "axial-sign.csv", models="ec2_2004")
    assert (result.verdict, 105 / result.utilisation) == ("fail", pytest.approx(62.9, abs=0.05))


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ("B2,U1,6000,x,0", 'Row 4 of the forces, column D ("v_ed_kn"): v_ed_kn must be a number. Found: x'),
        ("B2,U1,6000,NaN,0", "must be a number. Found: NaN"),
        ("B2,U1,6000,1e999,0", "must be a number"),
        ("B2,U1,,5,0", 'Row 4 of the forces, column C ("x_mm"): x_mm is blank.'),
        ("B2,U1,6000,5,", 'column E ("m_ed_knm"): m_ed_knm is blank.'),
        ("B2,,6000,5,0", 'column B ("combination"): combination is blank.'),
        ("B2,U1,6000,5", "Row 4 of the forces has 4 cells for 5 headings"),
        ("B2,U1,6000,5,5,0", "has 6 cells"),
    ],
)
def test_a_wrong_cell_makes_its_member_alone_invalid(row, words):
    schedule = with_forces(TWO, f"{OWN}B1,U1,0,7,0\nB2,U1,0,8,0\n{row}\n")
    assert (shears(schedule), schedule.entries[0].faults) == ({"B1": [7], "B2": []}, ())
    assert words in said(schedule.entries[1].faults)


def test_a_wrong_cell_in_a_case_that_is_left_out_does_no_harm():
    schedule = with_forces(
        ONE, etabs("Dead,LinStatic,,", "U1,Combination,,").replace(",0,0,0,0,0,0,0", ",0,0,x,,0,0,0")
    )
    assert (shears(schedule), schedule.entries[0].faults) == ({"B1": [1]}, ())


def test_an_unused_column_of_forces_withholds_the_pass_where_it_has_numbers():
    table = "Beam,x (m),V (kN),Fx (kN),Note\nB1,0,10,0,a\nB2,0,10,300,b\n"
    schedule = with_forces(TWO, table)
    assert [codes(one.doubts) for one in schedule.entries] == [[], ["unread_column"]]
    assert 'not used: D ("Fx (kN)"); E ("Note")' in said(schedule.warnings)
    assert with_forces(TWO, table, forces_column=["D:ignore"]).entries[1].doubts == ()


def test_a_member_that_lacks_the_others_combinations_says_so():
    table = etabs("U1,Combination,,", "U2,Combination,,") + "L2,B2,8,U1,Combination,,,0,0,5,0,0,0,0\n"
    first, second = with_forces(TWO, table).entries
    assert (said(first.warnings), said(second.warnings)) == (
        "",
        "Other members have forces in U2, but this one has none.",
    )


@pytest.mark.parametrize("quote", ["", '"'])
def test_blocks_change_nothing(monkeypatch, quote):
    """The decimal mark shows late, and there are empty rows, a repeated header and a note."""
    rows = [f"{quote}B{1 + n % 2}{quote};U1;{n};{'1.250' if n < 30 else '2,5'};0" for n in range(40)]
    rows[10:10] = [
        "",
        "",
        OWN.strip().replace(",", ";"),
        "",
        f"{quote}See\nbelow{quote}" if quote else "See below",
    ]
    table = "\r\n".join([OWN.strip().replace(",", ";"), *rows, "B2;U1;50;x;0"])
    whole = with_forces(TWO, table)
    monkeypatch.setattr(lines, "CHARACTERS_AT_ONCE", 23)
    in_blocks = with_forces(TWO, table)
    assert (in_blocks.forces.equals(whole.forces), in_blocks.entries) == (True, whole.entries)
    assert shears(in_blocks)["B1"] == [1250] * 15 + [2.5] * 5
    assert in_blocks.forces["row"][-1] == 45
    assert "Row 47 of" in said(in_blocks.entries[1].faults)
    assert "are not read: 16." in said(in_blocks.warnings)


def test_a_frame_is_read_as_a_file_is():
    frame = pl.DataFrame({"name": ["B1", "B2"], "x (m)": [0.001, 0], "v_ed_kn": [1.125, float("nan")]})
    schedule = read(pl.DataFrame({"Mark": ["B1", "B2"]}), frame, set=SECTION)
    assert schedule.forces.select("x_mm", "v_ed_kn", "row").rows() == [(1, 1.125, 1)]
    assert said(schedule.entries[1].faults) == 'Row 2 of the forces, column "v_ed_kn": v_ed_kn is blank.'
