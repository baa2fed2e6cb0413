"""The codes whose resistance depends on the actions, where a moment or a shear force is lacking."""

import numpy as np
import pytest

import shearbook
from tests.support.beams import BEAM_B, check, codes

CODES = ["mc2010_loa2", "mc2010_loa3", "mc2010_frc_mcft", "as3600_2018", "csa_a23_3", "aci318_08", "ec2_2023"]
# The axial force makes ec2_2023 need the moment too.
BEAM = BEAM_B | {"as_mm2": 3000, "fr1_mpa": 3, "fr3_mpa": 3, "n_ed_kn": 50}
SPAN = {"load": "uniform", "span_mm": 6000}
EACH = pytest.mark.parametrize(("model", "rho_w"), [(model, rho_w) for model in CODES for rho_w in (0, 0.25)])


def test_the_model_code_by_hand():
    found = check("mc2010_loa2", BEAM_B | SPAN, v_ed_kn=100)
    # M = V·6000/4, and z = 495 mm.
    strain = 1000 * found.design_kn * (1500 / 495 + 1) / (2 * 200_000 * 1500)
    k_v = 0.4 / (1 + 1500 * strain) * 1300 / (1000 + 495)
    assert found.design_kn == pytest.approx(k_v * 30**0.5 / 1.5 * 495 * 300 / 1000)
    assert "assumed_moment" in codes(found.assumptions)
    assert "assumed_section" not in codes(found.assumptions)


@pytest.mark.parametrize("model", CODES)
@pytest.mark.parametrize("rho_w", [0, 0.25, 0.8, 2.5])
def test_every_section_carries_its_share_of_the_design_reaction(model, rho_w):
    beam = BEAM | {"rho_w_pct": rho_w}
    reaction = check(model, beam | SPAN).design_kn
    sections = [
        beam | {"v_ed_kn": reaction * (1 - x / 3), "m_ed_knm": reaction * x * (1 - x / 6)}
        for x in np.linspace(0, 2.9, 30)
    ]
    assert shearbook.check(sections, model)["utilisation"].max() <= 1 + 1e-8
    bounds = [beam | {"v_ed_kn": reaction, "m_ed_knm": arm * reaction} for arm in (0, 1.5)]
    assert shearbook.check(bounds, model)["utilisation"].max() == pytest.approx(1)


def test_a_greater_peak_moment_takes_the_place_of_the_simple_spans():
    found = check("as3600_2018", BEAM | SPAN, v_ed_kn=100, m_max_knm=240)
    assert found.design_kn == pytest.approx(check("as3600_2018", BEAM | SPAN, span_mm=9600).design_kn)
    assert any("m_max_knm" in one.message for one in found.assumptions if one.code == "assumed_moment")


@pytest.mark.parametrize("model", ["mc2010_loa2", "as3600_2018"])
def test_the_strain_of_a_long_span_is_judged_at_its_load(model):
    beam = BEAM_B | SPAN | {"as_mm2": 800, "span_mm": 11_000, "rho_w_pct": 1}
    statuses = [check(model, beam, v_ed_kn=force).status for force in (50, 250, None)]
    assert statuses == ["ok", "outside_range", "outside_range"]
    assert "strain_range" in codes(check(model, beam, v_ed_kn=50).warnings)


@EACH
def test_a_section_with_no_shear_force(model, rho_w):
    beam = BEAM | {"rho_w_pct": rho_w, "m_ed_knm": 200}
    found = check(model, beam, v_ed_kn=0)
    assert (found.status, found.utilisation, found.passes) == ("ok", 0, True)
    assert "assumed_constant_moment" in codes(found.assumptions)
    assert check(model, beam, v_ed_kn=found.mean_kn).mean_kn == pytest.approx(found.mean_kn)


@pytest.mark.parametrize("model", CODES)
def test_a_batch_of_every_case_equals_single_checks(model):
    cases = (SPAN, SPAN | {"v_ed_kn": 90}, {"v_ed_kn": 0, "m_ed_knm": 200}, {"a_mm": 2000}, {"span_mm": 6000})
    beams = [BEAM | case for case in cases]
    rows = shearbook.check(beams, model)
    for name in ("mean_kn", "design_kn"):
        assert rows[name].to_list() == pytest.approx([getattr(check(model, one), name) for one in beams])
    assert rows["status"][-1] == "not_applicable"
