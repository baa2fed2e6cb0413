"""A wrong member is named, and spoils no other."""

import math

import pytest
from pydantic import ValidationError

from shearbook import Settings
from shearbook.calculation.catalogue import select_models
from shearbook.members.checking import check_schedule, check_with_stations
from shearbook.members.record import Member
from shearbook.members.schedule import Entry, Schedule
from tests.support.members import SECTION, SIMPLE, checked, codes, table, uniform

LOADED = SIMPLE | {"w_ed_kn_m": 40}


def zones(*ends):
    return {"stirrups": None, "zones": [{"from_mm": a, "to_mm": b, "stirrups": "H10@200"} for a, b in ends]}


WRONG = [
    (zones((0, 2000), (1500, 6000)), "zones.1.stirrups overlaps zones.0.stirrups from 1500 to 2000 mm"),
    (zones((0, 2000), (2500, 6000)), "zones leave a gap in the stirrups from 2000 to 2500 mm"),
    (zones((0, 5000)), "gap in the stirrups from 5000 to 6000 mm"),
    (zones((0, 7000)), "zones.0.to_mm is beyond the length of 6000 mm"),
    (zones((3000, 0)), "zones.0.to_mm must be more than from_mm"),
    ({"zones": [{"from_mm": 0, "to_mm": "x", "top": "2H12"}]}, "zones.0.to_mm must be a number"),
    ({"zones": "all"}, "zones must be a list"),
    ({"stirrups": None, "stirrups_start": "H10@100", "stirrups_end": "H10@100"}, "stirrups_mid is missing"),
    ({"top_mid": "2H12", "start_zone_mm": 4000, "end_zone_mm": 3000}, "makes the end zones overlap"),
    ({"top_mid": "lots"}, "top_mid must be counts and sizes"),
    ({"stirrups_end": "H10"}, "stirrups_end must be one size and one spacing"),
    ({"bottom": None}, "bottom or top is required"),
    ({"top": "2H12", "as_mm2": 900}, "as_mm2 is given beside both top and bottom"),
    ({"length_mm": None}, "length_mm is required"),
    ({"length_mm": 6}, "length_mm must be a number from 200"),
    ({"b_mm": True}, "b_mm must be a number"),
    ({"direct_support": "yes"}, "direct_support must be true or false"),
    ({"support_start_mm": 3000, "support_end_mm": 3000}, "must leave a span"),
    ({"point_loads": [{"x_mm": 6500, "p_ed_kn": 1}]}, "point_loads.0.x_mm is beyond"),
    ({"point_loads": [{"x_mm": 650, "p_kn": 1}]}, "point_loads.0.p_kn is not one of"),
    ({"free_end": "end", "m_start_knm": -100}, "differs from the -720 kN·m"),
    ({"v_ed_kn": 100}, "v_ed_kn is for one section"),
    ({"prestress_kn": 500}, "prestress_kn changes along a member"),
    ({"lenght_mm": 500}, "the nearest is length_mm"),
    ({"name": 7}, "name must be text"),
]


@pytest.mark.parametrize(("change", "said"), WRONG)
def test_a_wrong_member_is_named_and_the_others_are_checked(change, said):
    schedule = Schedule.of([LOADED, LOADED | change, LOADED])
    (first, wrong, last), rows = check_with_stations(schedule, select_models("ec2_2004"), Settings())
    assert (wrong.status, wrong.verdict, wrong.utilisation) == ("invalid", "incomplete", None)
    assert said in " ".join(one.message for one in wrong.warnings)
    assert first == last == checked(LOADED)
    assert rows.height == 2 * first.stations
    with pytest.raises(ValidationError):
        Member(**LOADED | change)


def test_a_fault_has_its_row_and_column():
    entry = Entry(fields=LOADED | {"top_mid": "lots"}, row=7, columns={"top_mid": 'F ("Top Mid")'})
    [result] = check_schedule(Schedule([entry]), select_models("ec2_2004"), Settings())
    assert result.warnings[0].message.startswith('Row 7, column F ("Top Mid"): top_mid must be')


@pytest.mark.parametrize(
    ("forces", "said"),
    [
        (uniform(40, length=6500), "x_mm in row 14 of the forces is 6500 mm, a station beyond"),
        (table([-50, 6000], [1, 1]), "x_mm in row 2 of the forces is -50 mm"),
        (table([0, math.nan], [1, 1]), "x_mm in row 3 of the forces must be a number"),
        (table([0, 6000], [1, None]), "v_ed_kn in row 3 of the forces is required"),
        (table([0, 6000], [1, math.nan]), "v_ed_kn in row 3 of the forces must be a number"),
        (table([0, 6000], [1, 1], [0, math.inf]), "m_ed_knm in row 3 of the forces must be a number"),
        (table([0, 6000], [1, 1], envelope="most"), "must be max or min"),
    ],
)
def test_wrong_forces_are_named(forces, said):
    result = checked(SIMPLE, forces)
    assert (result.status, said in result.warnings[0].message) == ("invalid", True)


def test_a_member_without_forces_is_incomplete():
    for member in (SIMPLE, SIMPLE | {"length_mm": None, "top_start": "2H20"}):
        result = checked(member, traced=True)
        assert (result.verdict, result.warnings[0].code) == ("incomplete", "no_forces")


def test_the_length_is_else_the_last_station():
    result = checked(SIMPLE | {"length_mm": None}, uniform(40))
    assert (result.length_mm, result.verdict, result.assumptions[0].code) == (
        6000,
        "pass",
        "assumed_length_mm",
    )
    from_faces = uniform(40, x=[250, 3000, 5750])
    assert checked(SIMPLE | {"length_mm": None, "support_end_mm": 250}, from_faces).status == "invalid"


def test_a_gap_that_other_fields_fill_is_named():
    result = checked(LOADED | zones((0, 2000)) | {"stirrups": "H10@250"}, traced=True)
    assert (result.verdict, codes(result.warnings)) == ("pass", ["gap_in_zones"])
    assert [(one.to_mm, one.stirrups) for one in result.reinforcement if one.from_mm == 2000] == [
        (6000, "H10@250")
    ]


@pytest.mark.parametrize("name", ["stirrups", "stirrups_mid"])
def test_stirrups_that_zones_override_everywhere_are_named(name):
    result = checked(LOADED | zones((0, 6000)) | {name: "H6@600"})
    assert (result.verdict, codes(result.warnings)) == ("pass", ["overridden_by_zones"])
    assert result.warnings[0].message.startswith(f"{name} counts nowhere")


def test_a_member_keeps_only_what_it_was_given():
    fields = SECTION | {"bottom": "4H20", "zones": [{"from_mm": 0, "to_mm": 6000, "stirrups": "H10@200"}]}
    assert Member(**fields).model_dump() == fields


def test_a_member_without_a_length_lends_its_neighbour_nothing():
    idle = SIMPLE | {"length_mm": None, "stirrups_start": "H12@100", "stirrups_end": "H12@100"}
    weak = LOADED | {"stirrups": "H8@300", "support_start_mm": 150}
    assert check_schedule(Schedule.of([idle, weak]), select_models("ec2_2004"), Settings())[1] == checked(
        weak
    )
