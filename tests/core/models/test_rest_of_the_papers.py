"""Lantsoght's own constants and plain bars, Kwak's indented fibres, and Colajanni under uniform load."""

import numpy as np
import pytest

from shearbook import Settings
from shearbook.validation.validating import validate
from tests.support.beams import FIBRE_BEAM, MARI_PLAIN, check, codes, published, steps

AUTHOR = Settings(lantsoght2023={"constants": "author"})
# The section of the test that comes with the author's program.
HERS = {"b_mm": 120, "h_mm": 500, "d_mm": 435, "a_mm": 1300, "as_mm2": 226, "bar_diameter_mm": 12}
HERS |= {"fcm_mpa": 28, "fy_mpa": 400, "vf_pct": 0.5, "fibre_length_mm": 35, "fibre_diameter_mm": 0.55}
HERS |= {"fibre_shape": "hooked"}


def test_the_authors_constants_by_hand():
    found = check("lantsoght2023", HERS, settings=AUTHOR)
    worked = steps(found)
    # F = 0.3182, f_fl = 4.8, k_h = 0.5263 and fR4 = 4.233.
    expected = {"E": 28_848, "σ_cr": 3.9144, "σ_p,M": 0.9806, "ω": 8.210, "n": 9, "ρ_s,eff": 0.004330}
    assert {name: worked[name] for name in expected} == pytest.approx(expected, rel=1e-3)
    assert worked["σ_p"] == pytest.approx(0.41 * 0.68 * 28**0.5 * 0.3182, rel=1e-3)
    assert worked["z"] == pytest.approx(435 - worked["k"] * 500 / 3)
    assert "authors_constants" in codes(found.assumptions)


@pytest.mark.parametrize(("fcm", "flexural"), [(20.4, 3.7), (20.5, 4.3), (30.5, 5.3), (45.4, 6.3), (90, 6.8)])
def test_the_authors_flexural_strength_rises_in_steps(fcm, flexural):
    assert steps(check("lantsoght2023", HERS, settings=AUTHOR, fcm_mpa=fcm))["f_fl"] == pytest.approx(
        flexural
    )


@pytest.mark.parametrize(
    ("beam", "code"),
    [
        (MARI_PLAIN | {"bar_diameter_mm": 25}, "missing_fibres"),
        (FIBRE_BEAM | {"h_mm": 1700, "d_mm": 1600, "a_mm": 5000}, "depth_range"),
    ],
)
def test_beams_that_the_authors_constants_do_not_fit(beam, code):
    found = check("lantsoght2023", beam, settings=AUTHOR)
    assert (found.status, codes(found.warnings)) == ("not_applicable", {code})


def test_the_setting_leaves_the_recommended_model_alone():
    assert check("recommended", HERS, settings=AUTHOR).mean_kn == check("recommended", HERS).mean_kn


def test_the_authors_constants_on_published_tests():
    """The figures are those of a separate calculation, on 3,200 points of each curve."""
    found = validate(published("sfrc_residual_strength.csv"), "lantsoght2023", AUTHOR)
    [model] = found.models
    assert (model.mean, model.cov, model.shares["chord"]) == pytest.approx((1.486, 0.233, 0.362), abs=0.003)
    assert found.factors == []


def test_plain_bars_double_the_bond_term_of_the_crack_spacing():
    ribbed, plain = (check("lantsoght2023", FIBRE_BEAM, bar_surface=one) for one in ("ribbed", "plain"))
    # Eq. 14: 3690/(300·195)/28 + 1.333·0.5·0.0032/0.9 = 0.004623 per mm.
    assert steps(plain)["s_m"] - steps(ribbed)["s_m"] == pytest.approx(0.4 * 0.125 / 0.004623, rel=1e-3)
    assert "plain_bars" not in codes(plain.warnings)


@pytest.mark.parametrize(
    ("model", "bond"), [("kwak2002", 1), ("narayanan1987", 1), ("imam1997", 0.9), ("lantsoght2023", 0.5)]
)
def test_indented_fibres(model, bond):
    found = check(model, FIBRE_BEAM, fibre_shape="indented")
    assert steps(found)["F"] == pytest.approx(0.0032 * 60 / 0.9 * bond)
    assert ("assumed_indented_bond" in codes(found.assumptions)) == (model == "lantsoght2023")


def reaction_on_a_grid(span, asw_per_mm, angle):
    """Eqs. 1, 2, 4, 5 and 7 at every section and angle, for Marí's beam with a fibre stress of 0.5 MPa."""
    z, fcd2, alpha = 405, 21, np.radians(angle)
    unit, fibres, cot_a = 300 * z * fcd2, 0.5 / fcd2, 1 / np.tan(alpha)
    cot, x = np.linspace(1, 2.5, 3001)[:, None], np.linspace(0, span / 2, 401)
    shear, moment = 1 - 2 * x / span, x * (1 - x / span) / z
    web = (cot + cot_a + fibres * cot * (1 - cot * cot_a)) / (1 + cot**2)
    stirrups = asw_per_mm * 500 / (300 * fcd2) * (cot + cot_a) * np.sin(alpha) + fibres * cot
    pull = (moment + shear * (cot - cot_a) / 2).max(axis=1, keepdims=True)
    chord = (2454 * 500 / unit + fibres / 2 * (1 - cot_a * cot)) / pull
    return np.minimum.reduce([web, stirrups, chord]).max() * unit / 1000


@pytest.mark.parametrize(
    ("span", "asw_per_mm", "angle", "mode"),
    [(4000, 0.4, 90, "shear"), (8000, 0.8, 90, "flexure"), (4000, 1, 45, "flexure"), (1500, 1, 90, "shear")],
)
def test_colajanni_under_uniform_load(span, asw_per_mm, angle, mode):
    beam = MARI_PLAIN | {"a_mm": None, "load": "uniform", "span_mm": span, "fibre_stress_mpa": 0.5}
    stirrups = {"asw_mm2": 100 * asw_per_mm, "stirrup_spacing_mm": 100, "stirrup_angle_deg": angle}
    found = check("colajanni2012", beam | stirrups)
    assert found.mean_kn == pytest.approx(reaction_on_a_grid(span, asw_per_mm, angle), rel=1e-3)
    assert (found.failure_mode, "assumed_simple_span" in codes(found.assumptions)) == (mode, True)
    assert "unconfirmed_clause" in codes(found.warnings)


def test_colajanni_still_takes_a_section_by_its_actions_and_refuses_a_deep_span():
    beam = MARI_PLAIN | {"a_mm": None, "rho_w_pct": 0.3, "load": "uniform", "span_mm": 6000}
    section = check("colajanni2012", beam, v_ed_kn=100, m_ed_knm=120)
    assert section.mean_kn == check("colajanni2012", beam, load="point", a_mm=1200).mean_kn
    assert codes(check("colajanni2012", beam, span_mm=1400).warnings) == {"deep_beam"}
