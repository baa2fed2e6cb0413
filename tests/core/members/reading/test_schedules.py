import json
import math

import pytest

from shearbook import check_members
from shearbook.members.reading import read_schedule
from tests.support.member_tables import CASES, SECTION, codes, own_fields, read, refusal, said


def zone(start, end, **given):
    return {"from_mm": start, "to_mm": end, **given}


@pytest.mark.parametrize(
    ("table", "fields"),
    [
        ("b (cm),D (in),Span (ft)\n30,20,20", {"b_mm": 300, "h_mm": 508, "length_mm": 6096}),
        ("B,H,d,L\nm,m,m,m\n0.3,0.55,0.5,6", {"b_mm": 300, "h_mm": 550, "d_mm": 500, "length_mm": 6000}),
        ("Width_mm;Depth_mm;Span_m\n300;550;6,25", {"b_mm": 300, "h_mm": 550, "length_mm": 6250}),
        ("Mark,Size\nB1,300 x 550", {"name": "B1", "b_mm": 300, "h_mm": 550}),
        ("ID,Mark,Size (cm)\n7,B1,30/55", {"name": "B1", "b_mm": 300, "h_mm": 550}),
        ('Mark,Size\nNA,"12""×24"""', {"name": "NA", "b_mm": 304.8, "h_mm": 609.6}),
        ("Mark,Size (D x B)\nB1,550x300", {"name": "B1", "b_mm": 300, "h_mm": 550}),
        ("Mark,Section\nB1,B400X600-C45/55", {"name": "B1", "b_mm": 400, "h_mm": 600, "concrete": "C45/55"}),
        ("Mark,Section\nB1,T 300x550x1200", {"name": "B1"}),
        (
            "Material,L (m)\nC30/37;Fy500;Fy415,6",
            {"concrete": "C30/37", "steel": "Fy500;Fy415", "length_mm": 6000},
        ),
        (
            "Top End-I,Top Middle,Top End-J\n4H20,nil,3H20",
            {"top_start": "4H20", "top_mid": "none", "top_end": "3H20"},
        ),
        (
            "Bot I,Bot J,bottom_mid\n2H20,3H20,4H20",
            {"bottom_start": "2H20", "bottom_end": "3H20", "bottom_mid": "4H20"},
        ),
        (
            "Links End,Links Mid\nH8@100,H8@200",
            {"stirrups_start": "H8@100", "stirrups_end": "H8@100", "stirrups_mid": "H8@200"},
        ),
        ("Links (cm),Top\nØ8/15,2H12", {"stirrups": "2L-Ø8@150", "top": "2H12"}),
        ("BottomBars_n,BottomBar,TopBars_n,TopBar\n3,20,2,#5", {"bottom": "3-Ø20", "top": "2-#5"}),
        ("Top bars,Top dia\n3,16", {"top": "3-Ø16"}),
        ("n1,db1,n2,db2,n3,db3\n2,20,0,0,2,16", {"bars": "2-Ø20 L1 + 2-Ø16 L2"}),
        ("Bottom layer 1,Bottom layer 2\n3H25,2H20", {"bottom": "3H25 L1 + 2H20 L2"}),
        ("Link dia,Legs,Link spacing (cm)\n10,4,12.5", {"stirrups": "4L-Ø10@125mm"}),
        ("Links,Legs\nH10@200,4", {"stirrups": "4L-H10@200"}),
        ("Links,Link spacing\nH10,200", {"stirrups": "2L-H10@200"}),
        (
            "Links Left,Links Mid,Links Right,Legs\nH8@100,none,4L-H8@150,4",
            {"stirrups_start": "4L-H8@100", "stirrups_mid": "none", "stirrups_end": "4L-H8@150"},
        ),
        ("stirrups_mid,stirrup_legs\n2L-H8@100,2", {"stirrups_mid": "2L-H8@100", "stirrup_legs": 2}),
        (
            "Link dia,Spacing Left,Spacing Mid,Spacing Right\nH8,100,200,150",
            {"stirrups_start": "2L-H8@100", "stirrups_mid": "2L-H8@200", "stirrups_end": "2L-H8@150"},
        ),
        (
            "asw_mm2,stirrup_spacing_mm,stirrup_diameter_mm\n157,200,10",
            {"asw_mm2": 157, "stirrup_spacing_mm": 200, "stirrup_diameter_mm": 10},
        ),
        ("Direct support,Free end\nYes,Right", {"direct_support": True, "free_end": "end"}),
        ("direct_support,free_end\nFALSE,none", {"direct_support": False}),
        ("wu (kip/ft),M start (kip-ft)\n2,-100", {"w_ed_kn_m": 29.187805874, "m_start_knm": -135.581794833}),
        ("wEd （kN/m）,Cover\n41.5,40", {"w_ed_kn_m": 41.5, "cover_mm": 40}),
        (
            "Link zones (m),Top zones\n0-1.2: H10@125; 1.2 to 6: H10@300,0-1200: 4H25; 2H20",
            {
                "zones": [
                    zone(0, 1200, stirrups="H10@125", top="4H25; 2H20"),
                    zone(1200, 6000, stirrups="H10@300"),
                ]
            },
        ),
        (
            "Point loads,L (m)\n150 kN @ 2000 mm; 2 tonf at 4.5 m,6",
            {
                "point_loads": [{"x_mm": 2000, "p_ed_kn": 150}, {"x_mm": 4500, "p_ed_kn": 19.6133}],
                "length_mm": 6000,
            },
        ),
    ],
)
def test_what_a_schedule_may_say(table, fields):
    assert own_fields(table) == fields


THIRDS = {"top_start": "4H20", "top_mid": "2H16", "top_end": "3H20", "name": "B1", "stirrups": "H8@200"}


@pytest.mark.parametrize(
    ("header", "row", "fields"),
    [
        ("Floor 2,,,,\nMark,Top,,,Links\n,Left,Mid,Right,", "B1,4H20,2H16,3H20,H8@200", THIRDS),
        (",Top bars,,,\nMark,L,M,R,Links", "B1,4H20,2H16,3H20,H8@200", THIRDS),
        (
            ",Left support,,Span,\nMark,Top,Bottom,Top,Bottom",
            "B1,4H20,2H16,2H12,3H20",
            {
                "name": "B1",
                "top_start": "4H20",
                "bottom_start": "2H16",
                "top_mid": "2H12",
                "bottom_mid": "3H20",
            },
        ),
        (
            "Mark,Links,,,,Span\n,Ends,,Mid,,\n,Dia,Spacing,Dia,Spacing,\n,mm,cm,mm,cm,m",
            "B1,10,10,8,25,6",
            {"name": "B1", "length_mm": 6000, "stirrups_mid": "2L-Ø8@250mm"}
            | dict.fromkeys(("stirrups_start", "stirrups_end"), "2L-Ø10@100mm"),
        ),
        (
            ",Size (cm),,Stirrups\nMark,b,h,fy",
            "B1,30,55,250",
            {"name": "B1", "b_mm": 300, "h_mm": 550, "fyw_mpa": 250},
        ),
    ],
)
def test_headings_under_groups(header, row, fields):
    assert own_fields(f"{header}\n{row}\n") == fields


def test_notation_is_rewritten_so_that_it_needs_no_convention():
    table = "Concrete,Top,Bottom,Links,stirrup_zones\nC30,3-#8,3H20,2#10@15,0-900: #10@10"
    assert own_fields(table, notation=["cube,mm_bars,cm,links"]) == {
        **{"concrete": "C30 cube", "top": "3-#8mm", "bottom": "3H20", "stirrups": "4L-#10mm@150"},
        "zones": [zone(0, 900, stirrups="2L-#10mm@100")],
    }


@pytest.mark.parametrize(
    ("heading", "right", "wrong", "words"),
    [
        ("Size", "300x550", "300 by", "a width and a depth"),
        ("Size", "300x550", "30x55", "needs a unit"),
        ("Span (m)", "6", "six", "length_mm must be"),
        ("Span", "6000", "600", "needs a unit"),
        ("Left zone", "1500", "1.5", "needs a unit"),
        ("Top Left", "4H20", "4H", "top_start must be"),
        ("Concrete", "C30/37", "C30", "notation=cylinder"),
        ("Direct support", "no", "perhaps", "true or false"),
        ("cover_mm", "30", "3000", "cover_mm must be"),
        ("stirrup_zones", "0-6000: H8@200", "H8@200", "zones such as"),
        ("stirrup_zones", "0-6000: H8@200", "0-4000: H8@200; 3000-6000: H8@100", "overlaps"),
        ("point_loads", "5 kN @ 2 m", "5 @ 2", "loads such as"),
        ("Level", "L2", "Total", "row of totals"),
    ],
)
def test_a_wrong_cell_makes_its_member_alone_invalid(heading, right, wrong, words):
    table = f"Mark,{heading}\nB1,{right}\nB2,{wrong}\n".encode()
    good, bad = check_members(table, models="ec2_2004", set=[*SECTION, "length_mm=6000", "w_ed_kn_m=20"])
    assert (good.status, bad.status) == ("ok", "invalid")
    assert f'Row 3, column B ("{heading}")' in bad.warnings[0].message
    assert words in bad.warnings[0].message


def test_counts_and_sizes_need_each_other():
    table = (
        "Mark,Top n,Top dia,Links n,Link dia,Link spacing\nA,3,,1,8,200\nB,2.5,16,1,8,200\nC,3,16,2,8,200\n"
    )
    assert [said(one.faults).partition(": ")[2][:32] for one in read(table, set=SECTION).entries] == [
        "top needs a size beside this cel",
        "top needs a whole number here. F",
        "stirrups is ambiguous: the 2 cou",
    ]
    assert read(table, set=SECTION, notation=["links"]).entries[2].fields["stirrups"] == "4L-Ø8@200"


def test_a_bare_size_may_be_a_us_bar():
    table = "Bottom n,Bottom bar\n3,9\n"
    assert "notation=us_bars" in said(read(table, set=SECTION).entries[0].faults)
    assert own_fields(table, notation=["us_bars"]) == {"bottom": "3-#9"}


def test_a_row_with_too_few_or_too_many_cells_is_invalid():
    entries = read("Mark,b,h,Top\nA,300,550,2H12\nB,550,2H12\nC,300,5,5,2H12\n", set=SECTION).entries
    assert [codes(one.faults) for one in entries] == [[], ["ragged_row"], ["ragged_row"]]


def test_what_is_lacking_is_asked_for_and_can_be_given_once():
    table = "Mark,Size,Bottom,cover_mm,fck\nB1,300x550,3H20,40,\nB2,300x550,3H20,,45\n"
    assert refusal("Mark,Size,Bottom\nB1,300x550,3H20\n").message.endswith("set=cover_mm=?&set=concrete=?")
    first, second = read(table, set=["cover=25", "Cover (cm)=3", "concrete=C30/37"]).entries
    assert [first.fields[name] for name in ("cover_mm", "concrete")] == [40, "C30/37"]
    assert (second.fields["cover_mm"], second.fields["fck_mpa"], "concrete" in second.fields) == (
        30,
        45,
        False,
    )
    assert "Given for all members: cover_mm." in said(second.assumptions)


def test_a_rows_own_strength_leaves_the_other_to_the_grade_for_all():
    [entry] = read("Mark,fy\nB1,500\n", set=[*SECTION, "steel=Fe415"]).entries
    assert (entry.fields["fy_mpa"], entry.fields["fyw_mpa"], "steel" in entry.fields) == (500, 415, False)


def test_a_mix_gives_the_concrete_and_goes_before_a_sections_name():
    table = b"Mark,Section,cover_mm,Bottom\nB1,B300X550-C25/30,30,3H20\n"
    assert "concrete" not in read_schedule(table, supplied=["fcm_mpa"]).entries[0].fields


@pytest.mark.parametrize(
    "wrong", ["cover_mm", "covr_mm=30", "cover_mm=thick", "name=B1", "concrete=C30", "b=1,200"]
)
def test_a_wrong_value_for_all_is_refused(wrong):
    assert refusal("Mark,Size\nB1,300x550\n", set=[wrong]).field == "set"


@pytest.mark.parametrize(
    ("table", "code"),
    [
        ("Mark,Top,Top bars\nB1,2H12,2H16", "repeated_field"),
        ("Mark,Span (yd)\nB1,7", "unknown_unit"),
        ("Mark,wu\nB1,7", "missing_unit"),
        ("Mark,Vu\nB1,70", "missing_unit"),
        ("Mark,f'c (MPa)\nB1,30", "ambiguous_column"),
        ("Mark,b,h\nB1,300,550\nMark,h,b\nB2,550,300", "changing_header"),
        ('Mark,b,h\n"B1,300,550\nB2,300,550', "invalid_csv"),
        ("Mark,b,h\n", "empty_table"),
    ],
)
def test_a_schedule_that_cannot_be_read(table, code):
    assert refusal(table, set=SECTION).code == code


@pytest.mark.parametrize(
    ("heading", "cell", "verdict"),
    [
        *(
            (one, "25", "incomplete")
            for one in ("UDL", "Live (kN/m)", "V left (kN)", "Torsion max", "As req")
        ),
        ("Extra top bars", "2H20", "incomplete"),
        ("Type", "Cantilever", "incomplete"),
        ("UDL", "0", "pass"),
        ("SFR", "2H10", "pass"),
        ("Drawing", "S-104", "pass"),
    ],
)
def test_an_unused_column_is_listed_and_withholds_the_pass_if_it_may_matter(heading, cell, verdict):
    table, given = (
        f"Mark,{heading}\nB1,{cell}\n".encode(),
        [*SECTION, "L=6 m", "w_ed_kn_m=20", "links=H10@200"],
    )
    [result] = check_members(table, models="ec2_2004", set=given)
    assert (result.verdict, f'not used: B ("{heading}")' in said(result.warnings)) == (verdict, True)
    assert check_members(table, models="ec2_2004", set=given, column=["B:ignore"])[0].verdict == "pass"


def test_columns_can_be_chosen_by_letter_or_heading():
    table = "Nr,Stützweite,oben links,UDL (kN/m)\nB1,6,4H20,25"
    options = {
        "column": ["B:length (m)", "UDL (kN/m):w_ed"],
        "headings": {"Nr": "name", "oben links": "top_start"},
    }
    assert own_fields(table, **options) == {
        "name": "B1",
        "length_mm": 6000,
        "top_start": "4H20",
        "w_ed_kn_m": 25,
    }
    assert refusal(table, set=SECTION, headings={"unten": "bottom"}).code == "wrong_mapping"


def test_json_is_as_strict_as_one_member():
    member = {"name": "B1", "b_mm": 300, "h_mm": 550, "concrete": "C30", "bottom": "3H20", "length_mm": 6000}
    members = [
        member | {"w_ed_kn_m": 20},
        member | {"name": "B2", "b_mm": "300"},
        member | {"name": "B3", "Top": 1},
        7,
    ]
    content = json.dumps({"members": members}).encode()
    results = check_members(content, models="ec2_2004", set={"cover_mm": 30}, notation=["cylinder"])
    assert [one.status for one in results] == ["ok", "invalid", "invalid", "invalid"]


def test_a_macros_row_is_an_envelope_over_the_whole_length():
    table = "Beam,Width_mm,Depth_mm,Span_m,Mu_max_kNm,Mu_min_kNm,Vu_max_kN\n"
    schedule = read(
        f"{table}A,300,550,6,120,-180,210\nB,300,550,6,120,110,210\nC,300,550,6,120,,210\n", set=SECTION
    )
    assert schedule.forces.filter(member=0).select("envelope", "x_mm", "v_ed_kn", "m_ed_knm").rows() == [
        *(("max", x, 210, 120) for x in (0, 6000)),
        *(("min", x, 210, -180) for x in (0, 6000)),
    ]
    assert [codes(one.doubts + one.faults) for one in schedule.entries] == [
        [],
        ["doubtful_sign"],
        ["missing_value"],
    ]


def test_an_axial_force_in_a_row_needs_its_sign():
    table = "Mark,L (m),V (kN),N (kN)\nB1,6,100,50\n"
    assert codes(read(table, set=SECTION).entries[0].faults) == ["ambiguous_sign"]
    assert set(read(table, set=SECTION, axial="tension-positive").forces["n_ed_kn"]) == {-50}


@pytest.mark.parametrize(("x_mm", "kn"), [((100, 1400), 394.9), ((1600, 4400), 270.5)])
def test_a_schedule_in_thirds_gives_its_capacities_by_hand(x_mm, kn):
    shear = [0, 0, 250, 250, 0, 0]
    stations = [0, x_mm[0], x_mm[0], x_mm[1], x_mm[1], 6000]
    forces = [
        {"name": "B5", "x_mm": x, "v_ed_kn": v, "m_ed_knm": -50 if kn > 300 else 50}
        for x, v in zip(stations, shear, strict=True)
    ]
    [result] = check_members(
        CASES / "schedule-bars.csv", forces, "ec2_2004", set=["cover_mm=40"], notation=["mm_bars,cylinder"]
    )
    assert 250 / result.utilisation == pytest.approx(kn, abs=0.05)


def test_a_section_with_counts_and_forces_asks_for_what_it_lacks():
    content = (CASES / "schedule-counts.csv").read_bytes()
    assert refusal(content).message.endswith("set=cover_mm=?&set=concrete=?&set=length_mm=?")
    given = {"cover_mm": 30, "concrete": "C30/37", "length_mm": 5000}
    [result] = check_members(content, models="ec2_2004", set=given)
    # Two bars of 16 mm and one of 12 mm, inside links of 8 mm. Eq. 6.8, at cot θ = 2.5.
    depth = 550 - 30 - 8 - (2 * 16**2 * 8 + 12**2 * 6) / (2 * 16**2 + 12**2)
    capacity = 2 * math.pi * 16 / 150 * 0.9 * depth * 500 / 1.15 * 2.5 / 1000
    assert (result.name, result.utilisation) == ("V7", pytest.approx(150 / capacity))
