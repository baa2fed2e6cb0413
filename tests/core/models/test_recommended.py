import math

import numpy as np
import polars as pl
import pytest

import shearbook
from shearbook.models.evidence import EVIDENCE
from tests.support.beams import MARI_PLAIN, MARI_STIRRUPS, check, codes, published
from tests.support.random_beams import plausible_beams

BEAM = {**MARI_PLAIN, "bar_diameter_mm": 25}
TESTED_FIBRES = {"fr1_mpa": 4, "fr3_mpa": 3.5}
GEOMETRY = {"vf_pct": 0.5, "fibre_length_mm": 60, "fibre_diameter_mm": 0.8, "fibre_shape": "hooked"}
CAPACITIES = ["mean_kn", "characteristic_kn", "design_kn"]


def mean(model, beam=BEAM, **changes):
    return check(model, beam, **changes).mean_kn


def weights(result):
    return {name.removeprefix("weight_"): value for name, value in result.details.items() if "weight" in name}


def test_it_is_the_default():
    assert [result.model for result in shearbook.check(BEAM)] == ["recommended"]


def test_a_plain_beam_by_hand():
    models, fit = ("mari2014", "lantsoght2023", "ec2_2023", "mc2010_loa2"), EVIDENCE.fits["plain"]
    result, expected = check("recommended", BEAM), fit.bias * math.prod(map(mean, models)) ** 0.25
    found = result.mean_kn, result.characteristic_kn, result.details["interval_high_kn"], result.design_kn
    assert found == pytest.approx([expected * share for share in (1, *fit.fractiles, fit.fractiles[0] / 1.5)])
    assert (weights(result), result.details["tests"], result.status) == (
        dict.fromkeys(models, 0.25),
        256,
        "ok",
    )


def test_light_stirrups_in_a_slender_beam_are_maris():
    # Marí's example, times his mean of 1.06; the lognormal fractile of a CoV of 15.5 % is 0.767.
    result = check("recommended", MARI_STIRRUPS)
    assert (result.mean_kn, result.characteristic_kn) == pytest.approx((310.9, 238.4), rel=0.001)
    assert (weights(result), result.details["tests"]) == ({"mari2014": 1}, 85)


def test_tested_fibres_win_over_their_geometry():
    fit, result = EVIDENCE.fits["fibres_bending"], check("recommended", BEAM | GEOMETRY | TESTED_FIBRES)
    assert result.mean_kn == pytest.approx(
        fit.bias * (3 / 3.5) ** fit.span_exponent * mean("mc2010_frc", **TESTED_FIBRES)
    )
    assert (result.governed_by, "estimated_residual_strength" in codes(result.warnings)) == (
        ["fibres_bending"],
        False,
    )


def test_geometry_alone_is_marked_as_an_estimate():
    # The mixes' estimate for 0.5 %, lf/df 75, a cube strength of 42 MPa and a wire of 1,100 MPa.
    fit, result = EVIDENCE.fits["fibres_geometry"], check("recommended", BEAM | GEOMETRY)
    by_code = (3 / 3.5) ** fit.span_exponent * mean("mc2010_frc", fr1_mpa=4.157, fr3_mpa=4.073)
    assert result.mean_kn == pytest.approx(
        fit.bias * math.sqrt(by_code * mean("kwak2002", **GEOMETRY)), rel=0.001
    )
    assert (result.status, "estimated_residual_strength" in codes(result.warnings)) == ("ok", True)


@pytest.mark.parametrize(
    ("stress", "beam", "governing"),
    [
        (0.5, BEAM | {"h_mm": 220, "d_mm": 200, "a_mm": 500, "as_mm2": 900}, "sturm2021"),
        (2.5, BEAM, "mc2010_frc"),
    ],
)
def test_direct_tension_is_the_lesser_of_sturm_and_the_bending_route(stress, beam, governing):
    span_factor = (3 * beam["d_mm"] / beam["a_mm"]) ** EVIDENCE.fits["fibres_bending"].span_exponent
    by_code = span_factor * mean("mc2010_frc", beam, **dict.fromkeys(TESTED_FIBRES, stress / 0.36))
    result = check("recommended", beam, fibre_stress_mpa=stress)
    assert result.mean_kn == pytest.approx(
        1.03 * min(by_code, mean("sturm2021", beam, fibre_stress_mpa=stress))
    )
    assert weights(result) == {governing: 1}


@pytest.mark.parametrize(
    "weak", [{"fr3_mpa": 0.5}, {"fr1k_mpa": 0.5}, {"fr4_mpa": 0.5}, {**TESTED_FIBRES, "fr3k_mpa": 0.5}]
)
def test_a_weak_measurement_is_not_overruled(weak):
    result = check("recommended", BEAM | GEOMETRY | weak)
    assert (result.mean_kn, "fibres_ignored" in codes(result.warnings)) == (mean("recommended"), True)


def test_estimated_strengths_are_no_measurement():
    assert mean("recommended", BEAM | GEOMETRY | TESTED_FIBRES, fr_source="estimated") == mean(
        "recommended", BEAM | GEOMETRY
    )


@pytest.mark.parametrize(("bars", "governing"), [(4000, "mari2014"), (2000, "colajanni2012")])
def test_both_is_the_lesser_of_the_sum_and_colajanni(bars, governing):
    beam, stirrups = BEAM | {"as_mm2": bars}, {"rho_w_pct": 0.2}
    added = (
        mean("recommended", beam | stirrups)
        + mean("recommended", beam | GEOMETRY)
        - mean("recommended", beam)
    )
    result = check("recommended", beam | stirrups | GEOMETRY)
    assert result.mean_kn == pytest.approx(
        min(added, 1.06 * mean("colajanni2012", beam | stirrups | GEOMETRY))
    )
    assert (result.governed_by, weights(result)[governing]) == (["both"], 1)


def test_uniform_load_goes_through_maris_model():
    loading = {"load": "uniform", "span_mm": 7000, "a_mm": None}
    assert mean("recommended", **loading) == pytest.approx(1.05 * mean("mari2014", **loading))


@pytest.mark.parametrize(
    ("changes", "status", "code"),
    [
        ({"a_mm": 100}, "outside_range", "slenderness_range"),
        ({"a_mm": 6000}, "outside_range", "slenderness_range"),
        ({"rho_h_pct": 0.3}, "ok", "web_bars_ignored"),
        ({**GEOMETRY, "fibre_strength_mpa": 800}, "outside_range", "fibre_strength_range"),
        ({"fcm_mpa": 150}, "outside_range", "strength_range"),
        ({"d_mm": 2000, "h_mm": 2100, "a_mm": 7000, "as_mm2": 9000}, "outside_range", "depth_range"),
        ({"rho_w_pct": 0.02}, "outside_range", "stirrups_below_minimum"),
        ({**GEOMETRY, "fibre_diameter_mm": 0.2}, "outside_range", "fibre_aspect_range"),
        (
            {"load": "uniform", "span_mm": 6000, "v_ed_kn": 100, "m_ed_knm": 300},
            "outside_range",
            "moment_beyond_shear_span",
        ),
        ({"n_ed_kn": -1}, "not_applicable", "axial_tension"),
        ({"a_mm": None}, "not_applicable", "missing_shear_span"),
        ({"fr1_mpa": 1, "fr3_mpa": 0.5}, "ok", "fibres_ignored"),
    ],
)
def test_the_limits_of_its_evidence(changes, status, code):
    result = check("recommended", BEAM | changes)
    assert (result.status, code in codes(result.warnings)) == (status, True)


def test_a_projects_code_settings_do_not_move_it():
    assert check("recommended", BEAM, settings={"ec2_2023": {"use_a_v": False}}) == check("recommended", BEAM)


@pytest.mark.parametrize(
    ("hidden", "raised"),
    [
        ([], ["rho_w_pct"]),
        (["fr1_mpa", "fr3_mpa"], ["rho_w_pct"]),
        (["fr1_mpa", "fr3_mpa", "fr4_mpa"], ["vf_pct"]),
        ([], ["fr1_mpa", "fr3_mpa"]),
        (["vf_pct"], ["fr1_mpa", "fr3_mpa"]),
    ],
)
def test_more_fibres_or_stirrups_never_lower_it(hidden, raised):
    beams = plausible_beams(400).drop(hidden)
    found = [
        shearbook.check(beams.with_columns(pl.col(raised) * share))[CAPACITIES].to_numpy()
        for share in (0, 0.05, 0.2, 0.5, 0.51, 1, 1.9)
    ]
    assert (np.diff(found, axis=0) >= -1e-9).all()
    assert (found[-1] > found[0]).mean() > 0.3


@pytest.mark.parametrize(
    ("file", "hidden"),
    [
        ("rc_slender.csv", []),
        ("sfrc_residual_strength.csv", []),
        ("sfrc_residual_strength.csv", ["fr1_mpa", "fr3_mpa"]),
    ],
)
def test_it_is_safe_on_the_published_tests(file, hidden):
    found = shearbook.check(pl.read_csv(published(file)).drop(hidden))
    below = found.filter(pl.col("v_test_kn") < pl.col("characteristic_kn"))
    assert found["test_over_prediction"].mean() == pytest.approx(1, abs=0.001)
    assert set(found["status"]) == {"ok"}
    assert below.height <= 0.05 * found.height
    assert (below["d_mm"] >= 600).sum() <= 1
    assert (found["v_test_kn"] > found["design_kn"]).all()
