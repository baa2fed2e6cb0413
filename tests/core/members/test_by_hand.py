"""Members against hand calculations, by EN 1992-1-1:2004 unless another model is named."""

import polars as pl
import pytest

import shearbook
from tests.support.members import (
    CODES,
    CONTINUOUS,
    SECTION,
    SIMPLE,
    check_of,
    checked,
    codes,
    h10_kn,
    stations,
    table,
    uniform,
)

# The first of two equal spans of 6 m under 60 kN/m: M_B = −270, R_A = 135, V_B = 225, and 151.9 at 2.25 m.
FIRST_SPAN = SECTION | {"bottom": "3H20", "top": "2H12", "top_end": "5H20", "end_zone_mm": 2000}
FIRST_SPAN |= {"stirrups": "H10@300", "stirrups_end": "H10@200"}
LOADS = {"w_ed_kn_m": 60, "m_end_knm": -270}


@pytest.mark.parametrize(("loads", "forces"), [(LOADS, None), ({}, uniform(60, 0, -270))])
def test_a_continuous_beam(loads, forces):
    result = checked(FIRST_SPAN | loads, forces)
    assert (result.verdict, result.governing.check, result.governing.x_mm) == ("pass", "resistance", 6000)
    assert result.utilisation == pytest.approx(225 / 384.16, rel=1e-4)
    # 1570.8 mm² at 434.8 MPa is 683.0 kN, on a block 113.8 mm deep.
    bending = check_of(result, "bending")
    assert (bending.demand, bending.limit, bending.x_mm) == pytest.approx(
        (270, 683.0 * 0.4431, 6000), rel=1e-3
    )
    spacing = check_of(result, "spacing_along")
    assert (spacing.demand, spacing.limit) == (300, 375)
    assert "assumed_start_zone_mm" in codes(result.assumptions)


def test_the_sagging_peak_is_found_between_the_stations():
    result = checked(FIRST_SPAN | {"bottom": "2H20"}, uniform(60, 0, -270, x=[0, 6000]))
    bending = check_of(result, "bending")
    assert (bending.state, bending.demand, bending.x_mm) == ("fail", pytest.approx(151.875), 2250)
    assert "sparse_stations" in codes(result.warnings)


def test_the_light_side_of_a_zones_end_is_checked_with_the_force_there():
    member = SIMPLE | {"stirrups": "H10@100", "stirrups_mid": "H10@375", "start_zone_mm": 400}
    result = checked(member, uniform(80, x=[0, 3000, 6000]))
    assert result.governing.x_mm == 400
    assert (result.verdict, result.utilisation) == ("fail", pytest.approx((240 - 32) / h10_kn(375)))


def test_each_side_of_a_jump_meets_its_own_zone():
    member = SIMPLE | {"stirrups": "H10@375", "stirrups_start": "H10@200"}
    member |= {"point_loads": [{"x_mm": 1500, "p_ed_kn": 260}]}
    assert checked(member).utilisation == pytest.approx(195 / h10_kn(200))
    assert checked(member | {"start_zone_mm": 1499}).utilisation == pytest.approx(195 / h10_kn(375))


@pytest.mark.parametrize("order", [[0, 1, 2, 3], [3, 2, 1, 0], [3, 1, 2, 0], [2, 0, 3, 1]])
def test_a_jump_is_understood_in_any_order_of_the_rows(order):
    forces = table([0, 1500, 1500, 6000], [195, 195, -65, -65], [0, 292.5, 292.5, 0])[order]
    member = SIMPLE | {"stirrups": "H10@375", "stirrups_start": "H10@200"}
    assert checked(member, forces).utilisation == pytest.approx(195 / h10_kn(200))


@pytest.mark.parametrize(("free", "tip", "root"), [("end", 2000, 0), ("start", 0, 2000)])
def test_a_cantilever(free, tip, root):
    member = SECTION | {"length_mm": 2000, "top": "4H20", "stirrups": "H10@200", "free_end": free}
    result = checked(member | {"w_ed_kn_m": 40, "point_loads": [{"x_mm": tip, "p_ed_kn": 50}]})
    assert (result.verdict, result.governing.x_mm) == ("pass", root)
    assert (check_of(result, "resistance").demand, check_of(result, "bending").demand) == pytest.approx(
        (130, 180)
    )


def test_a_short_cantilever_in_a_table_is_no_deep_beam():
    member = SECTION | {"length_mm": 1500, "top": "4H20", "stirrups": "H10@200"}
    assert checked(member, uniform(80, -90, 0, length=1500)).verdict == "pass"
    deep = checked(SIMPLE | {"length_mm": 1500, "w_ed_kn_m": 80})
    assert (deep.verdict, "deep_beam" in codes(deep.warnings)) == ("incomplete", True)
    assert "deep_beam" in codes(
        checked(SIMPLE | {"length_mm": 1500, "w_ed_kn_m": 80}, model="mari2014").warnings
    )


@pytest.mark.parametrize("model", [*CODES, "recommended", "mari2014", "sturm2021"])
@pytest.mark.parametrize(
    "member",
    [
        SIMPLE | {"top": "2H10", "w_ed_kn_m": 40},
        SIMPLE | {"w_ed_kn_m": 40},
        SIMPLE | {"point_loads": [{"x_mm": 2000, "p_ed_kn": 80}, {"x_mm": 4000, "p_ed_kn": 80}]},
        CONTINUOUS | {"w_ed_kn_m": 40, "m_start_knm": -120, "m_end_knm": -120},
        CONTINUOUS | {"w_ed_kn_m": 0},
    ],
)
def test_points_of_zero_shear_or_moment_are_no_reason_to_withhold_a_pass(member, model):
    assert checked(member, model=model).verdict == "pass"


def test_at_contraflexure_the_worse_face_is_taken():
    slab = SECTION | {"member_type": "slab", "b_mm": 1000, "h_mm": 250, "d_mm": 200, "top": "5H10"}
    slab |= {"bottom": "10H20", "bottom_start": "10H20"}
    rows = stations(slab, table([0, 3000, 6000], [10, 10, 10], [-30, 0, 30])).filter(x_mm=3000)
    # v_min = 0.035·2^1.5·√30 on top; 0.12·2·∛(1.571·30) below.
    assert dict(rows.select("face", "design_kn").rows()) == pytest.approx(
        {"top": 108.44, "bottom": 173.37}, rel=1e-4
    )


def test_bars_that_stop_near_contraflexure_must_carry_the_shears_pull():
    member = SECTION | {"bottom": "4H20", "top": "2H8", "top_start": "5H20", "stirrups": "H10@300"}
    loads = {"w_ed_kn_m": 60, "m_start_knm": -270}
    # At 1.6 m: V = 129 and M = 13.2. The links give 102.9 kN at 45°, with z = 0.9·506.
    pull = 0.5 * 129 * 129 / (157.08 / 300 * 455.4 * 0.43478) - 13.2 / 0.506
    tie = check_of(checked(member | loads | {"start_zone_mm": 1600}), "tension_bars")
    assert (tie.state, tie.x_mm, tie.demand) == ("fail", 1600, pytest.approx(pull, rel=1e-3))
    assert checked(member | loads | {"start_zone_mm": 2000}).verdict == "pass"


def test_a_slight_fixity_does_not_ask_the_top_bars_for_the_whole_shear():
    result = checked(SIMPLE | {"top": "2H12", "w_ed_kn_m": 70, "m_start_knm": -30, "m_end_knm": -30})
    assert result.verdict == "pass"


def test_hogging_needs_top_bars():
    loads = {"w_ed_kn_m": 40, "m_end_knm": -100}
    unknown, none = checked(SIMPLE | loads), checked(SIMPLE | loads | {"top": "none"})
    assert (unknown.verdict, check_of(unknown, "bending").reason[:12]) == ("incomplete", "It needs top")
    assert (none.verdict, check_of(none, "bending").demand, check_of(none, "bending").limit) == (
        "fail",
        100,
        0,
    )


def test_a_beams_bars_count_at_both_faces_with_a_warning():
    member = SECTION | {"bars": "5H20", "stirrups": "H10@200", "w_ed_kn_m": 40}
    assert "bars_at_both_faces" not in codes(checked(member).warnings)
    assert "bars_at_both_faces" in codes(checked(member | {"m_end_knm": -100}).warnings)


def test_a_flange_helps_only_where_the_moment_compresses_it():
    tee = CONTINUOUS | {"flange_width_mm": 1200, "flange_depth_mm": 150, "w_ed_kn_m": 60}
    assert check_of(checked(tee), "bending").limit == pytest.approx(683.0 * (0.5 - 0.0142), rel=1e-3)
    assert check_of(checked(tee | {"m_end_knm": -270}), "bending").limit == pytest.approx(
        683.0 * 0.4431, rel=1e-3
    )


def test_an_envelope_is_paired_in_the_worst_way():
    x, slab = [0, 3000, 6000], SECTION | {"member_type": "slab", "top": "3H20", "bottom": "5H20", "d_mm": 500}
    most = table(x, [20, 5, -10], [10, 90, 10], n_ed_kn=[80] * 3, envelope="max")
    least = table(x, [5, -5, -60], [-20, 30, -70], n_ed_kn=[-50] * 3, envelope="min")
    result = checked(slab, pl.concat([most, least]))
    beam = {
        "b_mm": 300,
        "h_mm": 550,
        "d_mm": 500,
        "fck_mpa": 30,
        "bars": "3H20",
        "v_ed_kn": 60,
        "n_ed_kn": -50,
    }
    assert result.utilisation == pytest.approx(shearbook.check(beam, "ec2_2004")[0].utilisation)
    # The greatest moment is in the row of the compression, and meets the tension.
    worst = stations(slab, pl.concat([most, least])).filter(x_mm=3000, m_ed_knm=90)
    assert sorted(worst["n_ed_kn"]) == [-50, 80]


def test_combinations_without_names_are_not_taken_for_jumps():
    member = SIMPLE | {"stirrups": "H10@100", "stirrups_mid": "H10@375", "start_zone_mm": 250}
    result = checked(member, pl.concat([uniform(20), uniform(70), uniform(40)]))
    assert result.utilisation == pytest.approx((210 - 17.5) / h10_kn(375))
    assert "repeated_stations" in codes(result.warnings)


def test_the_governing_combination_is_named():
    result = checked(
        CONTINUOUS, pl.concat([uniform(60, combination="U1"), uniform(50, 0, -240, combination="U2")])
    )
    assert (result.governing.combination, result.governing.x_mm, result.combinations) == ("U2", 6000, 2)
    assert check_of(result, "bending").combination == "U1"


@pytest.mark.parametrize("model", ["ec2_2004", "aci318_19", "csa_a23_3", "recommended"])
def test_forces_without_moments_never_pass(model):
    result = checked(CONTINUOUS | {"top": "2H10"}, table([0, 3000, 6000], [60, 0, -60]), model)
    assert (result.verdict, check_of(result, "bending").state) == ("incomplete", "not_checked")


def test_a_research_models_shear_span():
    def spans(loads):
        return stations(CONTINUOUS | loads, model="mari2014")["a_mm"]

    assert spans({"point_loads": [{"x_mm": 2000, "p_ed_kn": 90}]})[0] == pytest.approx(2000)
    assert (spans({"w_ed_kn_m": 40})[0], spans({"w_ed_kn_m": 40}).max()) == pytest.approx((1500, 2500))
    assert spans({"w_ed_kn_m": 40, "m_start_knm": -120, "m_end_knm": -120})[0] == pytest.approx(1250)


def test_noise_is_left_out_but_a_real_torque_or_tension_is_not():
    noise = checked(SIMPLE, uniform(40, t_ed_knm=0.8, n_ed_kn=-2.0), "recommended")
    assert noise.verdict == "pass"
    assert {"slight_torque", "slight_tension"} <= {*codes(noise.assumptions)}
    assert checked(SIMPLE, uniform(40, n_ed_kn=-20.0), "recommended").verdict == "incomplete"
    assert checked(SIMPLE, uniform(40, t_ed_knm=5.0), "ec2_2023").verdict == "incomplete"
    assert check_of(checked(SIMPLE, uniform(40, t_ed_knm=90.0)), "torsion_crushing").state == "fail"


def test_a_minor_axis_force_that_matters_withholds_the_pass():
    assert checked(SIMPLE, uniform(40, v_minor_kn=10.0, m_minor_knm=5.0)).verdict == "pass"
    for column in ({"v_minor_kn": -20.0}, {"m_minor_knm": 9.0}):
        result = checked(SIMPLE, uniform(40, **column))
        assert (result.verdict, result.warnings[0].code) == ("incomplete", "minor_axis_not_checked")


def test_the_other_faces_bars_count_in_tension_and_torsion():
    assert checked(CONTINUOUS, uniform(30, n_ed_kn=-200.0)).verdict == "pass"
    assert checked(SIMPLE | {"top": "2H10"}, uniform(30, n_ed_kn=-200.0)).verdict == "incomplete"
    assert (
        check_of(checked(SIMPLE | {"top": "none"}, uniform(30, t_ed_knm=20.0)), "torsion_bars").state
        == "fail"
    )


def test_a_combination_with_hardly_any_shear_keeps_a_research_model_in_range():
    forces = pl.concat([uniform(30, combination="U1"), uniform(0.1, 12, 12, combination="U2")])
    assert checked(SIMPLE, forces, "mari2014").verdict == "pass"
