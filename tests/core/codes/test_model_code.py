"""Expected values are by hand, or from the tests of the ITEC-GPA/Checker project where marked GP."""

import pytest

from tests.support.beams import BEAM_B, capacity, check, codes, steps

GP = {"b_mm": 300, "h_mm": 500, "d_mm": 460, "as_mm2": 1256.64, "fck_mpa": 30, "aggregate_mm": 20}
ACTIONS = {"v_ed_kn": 100, "m_ed_knm": 100}
# 0.06·fR1 + 0.30·fR3 = 1.5 MPa.
FIBRES = {"fr1k_mpa": 5, "fr3k_mpa": 4}


def test_level_2_at_the_actions_against_gp():
    result = check("mc2010_loa2", GP, **ACTIONS)
    assert (result.design_kn, result.details["epsilon_x"]) == capacity((85.37, 6.795e-4))
    assert "resistance_at_actions" in codes(result.warnings)


def test_given_actions_set_the_moment_of_the_other_capacities_too():
    at_span = check("mc2010_loa2", GP, a_mm=1460)
    at_actions = check("mc2010_loa2", GP, a_mm=3000, v_ed_kn=10, m_ed_knm=10)
    assert at_actions.characteristic_kn == pytest.approx(at_span.characteristic_kn)
    assert "assumed_section" in codes(at_span.assumptions) - codes(at_actions.assumptions)


def test_the_strain_is_capped_only_by_the_setting():
    beam = {**GP, "v_ed_kn": 100, "m_ed_knm": 800}
    free, capped = (
        check("mc2010_loa2", beam),
        check("mc2010_loa2", beam, settings={"mc2010": {"cap_strain": True}}),
    )
    assert (free.details["epsilon_x"], capped.details["epsilon_x"]) == capacity((4.043e-3, 0.003))
    assert "strain_range" in codes(free.warnings) & codes(capped.warnings)


def test_a_capped_strain_is_also_solved_for():
    # k_v = 0.4/5.5·1300/1368, on √30·414·300.
    result = check("mc2010_loa2", GP, a_mm=50_000, settings={"mc2010": {"cap_strain": True}})
    assert (result.characteristic_kn, steps(result, "characteristic")["V"]) == capacity((47.015, 47.015))


@pytest.mark.parametrize(
    ("model", "changes", "code"),
    [
        ("mc2010_loa2", {}, "missing_shear_span"),
        ("mc2010_loa2", {"load": "uniform", "a_mm": 1500}, "missing_shear_span"),
        ("mc2010_loa1", {"n_ed_kn": -10}, "axial_tension"),
        ("mc2010_frc", {"fr1_mpa": 3}, "missing_residual_strength"),
    ],
)
def test_what_is_missing_is_named(model, changes, code):
    result = check(model, GP, **changes)
    assert (result.status, codes(result.warnings)) == ("not_applicable", {code})


@pytest.mark.parametrize(("fibres", "kn"), [(FIBRES, 154.8), ({"fr1k_mpa": 0, "fr3k_mpa": 0}, 82.76)])
def test_eq_7_7_5_against_gp(fibres, kn):
    assert check("mc2010_frc", GP, **fibres).design_kn == capacity(kn)


@pytest.mark.parametrize(("theta", "cot"), [(45, 1), (30, 1.732)])
def test_eq_7_7_5_with_stirrups(theta, cot):
    # The stirrups add 0.6·414·500/1.15·cot θ.
    result = check("mc2010_frc", GP, **FIBRES, rho_w_pct=0.2, settings={"mc2010": {"frc_theta_deg": theta}})
    assert result.design_kn == capacity(154.8 + 108 * cot)


def test_the_steel_ratio_is_capped_unless_the_setting_says_not():
    capped, free = (
        check("mc2010_frc", GP, **FIBRES, as_mm2=5520, settings={"mc2010": {"frc_cap_steel_ratio": cap}})
        for cap in (True, False)
    )
    assert free.design_kn / capped.design_kn == pytest.approx(2 ** (1 / 3))


@pytest.mark.parametrize("weaker", [{"fcm_mpa": 31}, {"fct_mpa": 1.5}])
def test_weaker_concrete_does_not_raise_eq_7_7_5(weaker):
    assert check("mc2010_frc", GP, **FIBRES, **weaker).design_kn == capacity(154.8)


def test_brittle_fibre_concrete_is_outside_the_range():
    assert "brittle_fibre_concrete" in codes(check("mc2010_frc", GP, fr1k_mpa=5, fr3k_mpa=2).warnings)


def test_the_commentarys_compression_field():
    # ε_x = 6.795e-4, θ = 33.76°, w_u = 0.8795 mm and f_Ftu = 2.25 − 0.3518·1.25 = 1.810 MPa.
    # The fibres add 0.8·1.810·1.496·414·300/1.5 to level II.
    assert check("mc2010_frc_mcft", GP, **ACTIONS, **FIBRES).design_kn == capacity(85.37 + 179.4)


def test_rilem():
    # V_cd is that of EN 1992-1-1:2004; V_fd = 0.7·1.603·0.12·3·165; V_wd = 0.6·495·500/1.15.
    assert check("rilem2003", BEAM_B, fr4k_mpa=3).design_kn == capacity(95.54 + 66.65)
    assert check("rilem2003", BEAM_B, fr4k_mpa=3, rho_w_pct=0.2).design_kn == capacity(95.54 + 66.65 + 129.13)
    # V_Rd2 = 0.5·0.55·20·495·300.
    assert check("rilem2003", BEAM_B, fr4k_mpa=3, rho_w_pct=3).design_kn == capacity(816.75)


@pytest.mark.parametrize("fibres", [{"fibre_stress_mpa": 8}, {"tension_curve": [[0, 9], [0.6, 5]]}])
def test_afgc(fibres):
    # V_Rd,c = 0.21·√160·165/1.5; V_Rd,f = 148.5·0.6·8/(1.25·1.3)·cot 30°.
    result = check("afgc2013", BEAM_B, fck_mpa=160, **fibres)
    assert (result.status, result.design_kn) == ("ok", capacity(292.2 + 759.8))
    assert "unconfirmed_clause" in codes(result.warnings)


def test_afgc_web_crushing():
    # At 45°: 2.3·0.85/1.5·160^(2/3)·148.5/2.
    result = check("afgc2013", BEAM_B, fck_mpa=160, fibre_stress_mpa=8, rho_w_pct=5)
    assert (result.design_kn, result.governed_by) == (capacity(2852), ["web_crushing"])


def test_afgc_is_not_for_ordinary_concrete():
    assert "strength_range" in codes(check("afgc2013", BEAM_B, fibre_stress_mpa=1).warnings)
