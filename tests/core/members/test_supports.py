"""Beside a support: the faces, the shear at d, and loads that are near."""

import numpy as np
import pytest

from shearbook import Settings
from shearbook.calculation.catalogue import MODELS
from shearbook.members.code_rules import RULES
from tests.support.members import SECTION, SIMPLE, check_of, checked, codes, h10_kn, table, uniform

FACES = {"support_start_mm": 200, "support_end_mm": 200}
DIRECT = SIMPLE | FACES | {"direct_support": True}
SLAB = SECTION | {"member_type": "slab", "d_mm": 500, "bottom": "5H20", "direct_support": True}


def demand(result):
    return check_of(result, "resistance").demand


def test_without_a_direct_support_the_shear_is_taken_at_the_face():
    result = checked(SIMPLE | FACES, uniform(60))
    assert (demand(result), result.governing.x_mm) == (pytest.approx(168), 200)


@pytest.mark.parametrize(
    ("model", "distance"),
    [
        *((model, 500) for model in ("ec2_2004", "ec2_2023", "mc2010_loa2", "aci318_19", "aci318_08")),
        *(("as3600_2018", 450), ("csa_a23_3", 450), ("recommended", 0)),
    ],
)
def test_each_code_has_its_distance_from_the_face(model, distance):
    result = checked(DIRECT, uniform(50), model)
    assert demand(result) == pytest.approx(150 - 50 * (200 + distance) / 1000)
    assert ("direct_support_ignored" in codes(result.warnings)) == (distance == 0)


@pytest.mark.parametrize("sign", [1, -1])
def test_a_programs_sign_of_the_shear_does_not_matter(sign):
    forces = uniform(60)
    result = checked(DIRECT, forces.with_columns(v_ed_kn=forces["v_ed_kn"] * sign))
    assert (demand(result), result.governing.x_mm) == (pytest.approx(138), 700)


def test_a_support_that_holds_the_member_down_gives_no_reduction():
    assert demand(checked(DIRECT | {"top": "5H20"}, uniform(-60))) == pytest.approx(168)


def test_the_stirrups_must_go_on_to_the_face():
    result = checked(DIRECT | {"stirrups_start": "H10@375", "start_zone_mm": 500}, uniform(60))
    assert result.utilisation == pytest.approx(138 / h10_kn(375))


def test_a_point_load_within_d_ends_the_reduction():
    load = {"w_ed_kn_m": 30, "point_loads": [{"x_mm": 600, "p_ed_kn": 100}]}
    assert demand(checked(DIRECT | load)) == pytest.approx(84 + 90)


def test_a_point_load_between_two_stations_is_not_taken_for_a_uniform_one():
    forces = table([0, 1000, 6000], [180, 50, -100], [0, 120, 0])
    assert demand(checked(SIMPLE | {"direct_support": True}, forces)) >= 180 - 15


def test_the_struts_are_checked_for_the_whole_shear_at_the_angle_that_the_stirrups_need():
    member = SIMPLE | {"length_mm": 2500, "bottom": "5H20 / 5H20", "d_mm": 470, "direct_support": True}
    result = checked(member | {"stirrups": "H10@100", "w_ed_kn_m": 560})
    # At d: 436.8 kN, which the links carry from cot θ = 436.8/288.9. The struts have b·z·ν·f_cd = 1340 kN.
    cot = 436.8 / 288.9
    resistance = check_of(result, "resistance")
    assert (resistance.demand, resistance.limit) == pytest.approx((700, 1340.06 / (cot + 1 / cot)), rel=1e-3)
    assert (resistance.state, resistance.x_mm) == ("fail", 0)


def test_acis_section_limit_is_checked_at_the_face():
    member = SIMPLE | {"length_mm": 2500, "stirrups": "4L-H10@75", "direct_support": True, "w_ed_kn_m": 440}
    resistance = check_of(checked(member, model="aci318_19"), "resistance")
    limit = 0.75 * (0.17 + 0.66) * np.sqrt(30) * 150
    assert (resistance.state, resistance.demand, resistance.limit) == ("fail", 550, pytest.approx(limit))


def test_the_bars_are_anchored_for_the_whole_shear():
    member = DIRECT | {"bottom_start": "2H20", "start_zone_mm": 201, "w_ed_kn_m": 60}
    tie = checked(member | {"bottom_start": "2H10"}, traced=True).sections
    assert next(one for one in tie if "tension_bars" in one.governs).beam["v_ed_kn"] == pytest.approx(
        168, abs=0.1
    )


@pytest.mark.parametrize(("model", "at", "beta"), [("ec2_2004", 600, 0.6), ("ec2_2004", 200, 0.25)])
def test_a_load_near_a_support_counts_for_less(model, at, beta):
    share = 100 * (1 - at / 6000)
    for x in (at, 6000 - at):
        load = {"point_loads": [{"x_mm": x, "p_ed_kn": 100}]}
        assert demand(checked(SLAB | load, model=model)) == pytest.approx(beta * share)
        assert demand(checked(SLAB | load | {"direct_support": False}, model=model)) == pytest.approx(share)


def test_beside_a_near_load_the_concrete_or_the_stirrups_within_it_may_carry_the_rest():
    load = {"direct_support": True, "point_loads": [{"x_mm": 300, "p_ed_kn": 260}]}
    light = check_of(checked(SIMPLE | load | {"stirrups": "H8@350"}), "resistance")
    # The truss has 141 kN for 247. V_Rd,c = 0.12·1.632·∛(1.047·30)·150 = 92.7 kN, for 0.3·247.
    assert (light.state, light.demand, light.limit) == (
        "pass",
        pytest.approx(74.1, rel=0.01),
        pytest.approx(92.7, rel=0.01),
    )

    load["point_loads"] = [{"x_mm": 900, "p_ed_kn": 640}]
    heavy = check_of(
        checked(SIMPLE | load | {"stirrups": "4L-H10@150"}, settings={"ec2_2004": {"cot_theta": 1}}),
        "resistance",
    )
    assert (heavy.demand, heavy.limit) == pytest.approx(
        (0.9 * 544, 0.75 * 900 * 314.16 / 150 * 0.43478), rel=1e-4
    )


def test_a_near_load_is_never_both_reduced_and_carried_by_a_flat_truss():
    result = checked(SIMPLE | {"direct_support": True, "point_loads": [{"x_mm": 600, "p_ed_kn": 450}]})
    assert result.utilisation == pytest.approx(405 / h10_kn(200))


def test_the_eurocode_takes_the_shear_at_d_only_under_a_mainly_uniform_load():
    member = DIRECT | {"w_ed_kn_m": 10, "point_loads": [{"x_mm": 3000, "p_ed_kn": 120}]}
    assert (demand(checked(member)), demand(checked(member, model="aci318_19"))) == pytest.approx((88, 83))


def test_other_codes_allow_less_for_a_near_load():
    load = {"point_loads": [{"x_mm": 300, "p_ed_kn": 100}]}
    assert demand(checked(SLAB | load, model="mc2010_loa1")) == pytest.approx(0.5 * 95)
    assert demand(checked(SLAB | load, model="csa_a23_3")) == pytest.approx(95)
    assert "deep_beam" in codes(checked(SLAB | load, model="aci318_19").warnings)


def test_a_jump_in_a_table_may_be_no_load_on_top():
    forces = table([0, 600, 600, 6000], [90, 90, -10, -10], [0, 54, 54, 0])
    assert demand(checked(SLAB, forces)) == pytest.approx(90)


def test_stations_may_start_at_a_columns_face():
    forces = uniform(60, x=np.linspace(250, 5750, 12))
    result = checked(SIMPLE, forces)
    assert (result.verdict, demand(result), codes(result.assumptions).count("assumed_face")) == (
        "pass",
        165,
        2,
    )
    assert demand(checked(SIMPLE | FACES, forces)) == pytest.approx(168)


@pytest.mark.parametrize("x", [[0, 1000, 2000], [0], [1200, 3000, 6000], [0, 3, 6]])
def test_forces_that_cover_only_part_of_a_member_give_no_pass(x):
    result = checked(SIMPLE, uniform(40, x=x))
    assert (result.verdict, result.warnings[0].code) == ("incomplete", "forces_incomplete")


def test_the_rules_for_members_name_real_codes_and_a_factor_for_each_near_load():
    assert {MODELS[id].info.kind for id in RULES} == {"code"}
    reduced = [one.allowance for one in RULES.values() if one.allowance and one.allowance.least_beta < 1]
    assert {one.gamma_s(Settings()) for one in reduced} == {1.15}
