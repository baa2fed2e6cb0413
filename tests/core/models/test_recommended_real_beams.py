"""`recommended` on real beams: stirrups, short spans, and sections with only their actions."""

import math

import numpy as np
import polars as pl
import pytest

import shearbook
from shearbook.models.evidence import EVIDENCE
from tests.support.beams import check, codes, published, steps
from tests.support.floor import FORCES, SCHEDULE
from tests.support.random_beams import Draws, ordinary_beams, plausible_beams

SECTION = {"b_mm": 300, "h_mm": 560, "d_mm": 500, "rho_pct": 1, "fcm_mpa": 40}
PLATES = {"load_plate_mm": 200, "support_plate_mm": 300}
STIRRUPS = {"rho_w_pct": 0.2, "fyw_mpa": 500}
CAPACITIES = ["mean_kn", "characteristic_kn", "design_kn"]
FIBRES = ["vf_pct", "fibre_length_mm", "fibre_diameter_mm", "fibre_shape"]
STRENGTHS = ["fr1_mpa", "fr3_mpa", "fr4_mpa"]
STRUT = EVIDENCE.strut


def result(**changes):
    return check("recommended", SECTION | changes)


def capacities(beams):
    return shearbook.check(beams)[CAPACITIES].to_numpy()


def any_span(count):
    """From an a/d of 0.4 to 9, with vertical stirrups in half."""
    draw = Draws(count, 19)
    return plausible_beams(count).with_columns(
        a_mm=pl.col("d_mm") * draw.between(0.4, 9),
        stirrup_angle_deg=90,
        rho_h_pct=draw.chance(0.5) * draw.between(0.1, 1),
    )


class TestShortSpans:
    def test_by_hand(self):
        # At 45°, with the reference strength, bars and depth, plates of 0.5·d, σw of 1 MPa and σh of 1.5.
        strut = STRUT.stress_mpa * 2**STRUT.plate_power * 0.5 ** (STRUT.slope_power / 2)
        expected = 150 * (strut + STRUT.stirrup_share / 2 + STRUT.web_bar_share * 1.5 / 2)
        found = result(a_mm=450, rho_h_pct=0.3, **PLATES, **STIRRUPS)
        low = np.interp(
            500,
            (450, 600),
            [getattr(EVIDENCE.fits["short_stirrups"], name)[0] for name in ("fractiles", "deep_fractiles")],
        )
        assert (found.mean_kn, found.design_kn) == pytest.approx((expected, low * expected / 1.5))
        assert (found.status, found.governed_by) == ("ok", ["short_span_stirrups"])
        assert "strut_and_tie_needed" in codes(found.warnings)
        assert {"assumed_direct_support", "assumed_fyh_mpa"} <= codes(found.assumptions)

    @pytest.mark.parametrize(("fy_mpa", "warns"), [(400, True), (600, False)])
    def test_a_tie_that_yields_first_is_named(self, fy_mpa, warns):
        # The mean of 774 kN at 45° pulls 516 MPa on 1,500 mm².
        assert ("tie_may_yield" in codes(result(a_mm=450, fy_mpa=fy_mpa).warnings)) == warns

    def test_unknown_plates_are_usual_ones_with_a_lower_fractile(self):
        unknown, usual = result(a_mm=500), result(a_mm=500, load_plate_mm=125, support_plate_mm=125)
        assert (unknown.mean_kn, unknown.design_kn < usual.design_kn) == (pytest.approx(usual.mean_kn), True)
        assert "assumed_load_plate_mm" in codes(unknown.assumptions)

    def test_the_capacity_falls_with_the_span_and_has_no_jump(self):
        slenderness = pl.DataFrame({"a_over_d": np.arange(0.4, 7, 0.01)})
        beams = (
            any_span(40)
            .drop("a_mm", *FIBRES, *STRENGTHS)
            .join(slenderness, how="cross", maintain_order="left_right")
        )
        change = np.diff(np.log(capacities(beams)).reshape(40, -1, 3), axis=1)
        assert (change.min() > -0.03, change[:, :, 0].max() < 0.002) == (True, True)

    @pytest.mark.parametrize(("hidden", "cov"), [([], 0.18), (list(PLATES), 0.21)])
    def test_on_the_published_tests(self, hidden, cov):
        found = shearbook.check(
            pl.read_csv(published("short_spans.csv"), infer_schema_length=None).drop(hidden)
        )
        ratios = found["test_over_prediction"]
        assert (ratios.mean(), ratios.std() / ratios.mean() < cov) == (pytest.approx(1, abs=0.05), True)
        assert (found["v_test_kn"] < found["characteristic_kn"]).mean() <= 0.05
        assert (found["v_test_kn"] > found["design_kn"]).all()
        heavy = found.filter(
            pl.col("a_mm") >= 2.4 * pl.col("d_mm"), pl.col("rho_w_pct") * pl.col("fyw_mpa") > 200
        )
        assert (heavy.height, heavy["test_over_prediction"].mean()) == (11, pytest.approx(1, abs=0.08))

    @pytest.mark.parametrize(
        "loading", [{"load": "uniform", "span_mm": 3000}, {"v_ed_kn": 300, "m_ed_knm": 60}]
    )
    def test_only_a_given_distance_to_a_load_earns_arching(self, loading):
        found = result(**loading, **STIRRUPS)
        assert (found.status, found.governed_by) == ("ok", ["stirrups"])

    def test_a_member_earns_none(self):
        member = {
            "b_mm": 300,
            "h_mm": 560,
            "cover_mm": 30,
            "fck_mpa": 30,
            "length_mm": 3000,
            "w_ed_kn_m": 100,
        }
        [found] = shearbook.check_members([member | {"bottom": "4H25", "stirrups": "H8@250"}])
        assert (found.verdict, "strut_and_tie_needed" in codes(found.warnings)) == ("pass", False)


class TestStirrups:
    def test_heavy_ones_get_what_the_longest_tests_show(self):
        sine = 0.9 / math.hypot(0.9, 2.5)
        stress = STRUT.stress_mpa * sine**STRUT.slope_power + STRUT.stirrup_share * 4 * (1 - sine**2)
        found = result(a_mm=2000, rho_w_pct=0.8)
        assert (found.status, found.mean_kn) == ("ok", pytest.approx(150 * stress))

    def test_no_more_counts_than_was_tested(self):
        most, more = result(a_mm=2000, rho_w_pct=0.147 * 40 / 5), result(a_mm=2000, rho_w_pct=3)
        assert (more.status, more.design_kn) == ("ok", pytest.approx(most.design_kn))
        assert "stirrups_limited" in codes(more.warnings)

    @pytest.mark.parametrize(
        ("changes", "covering"),
        [
            ({"a_mm": 4000, "rho_pct": 2, "rho_w_pct": 0.1}, ["ec2_2004", "aci318_19"]),
            ({"a_mm": 2000, "rho_pct": 0.3, "rho_w_pct": 0.1}, ["ec2_2004", "aci318_19"]),
            ({"a_mm": 4000, "rho_w_pct": 0.2, "fyw_mpa": 300}, ["aci318_19"]),
        ],
    )
    def test_beyond_the_tests_codes_bound_the_design_value_and_are_named(self, changes, covering):
        found = result(**changes)
        by_codes = [check(code, SECTION | changes).design_kn for code in covering]
        assert (found.status, found.design_kn) == (
            "ok",
            pytest.approx(min(*by_codes, found.characteristic_kn / 1.5)),
        )
        [said] = (notice.message for notice in found.warnings if notice.code == "bounded_by_codes")
        assert f"by {' and '.join(covering)}," in said

    def test_fibres_that_exceed_the_codes_there_are_outside_the_range(self):
        found = result(h_mm=350, d_mm=300, a_mm=900, rho_pct=0.44, rho_w_pct=0.1, fr1_mpa=12, fr3_mpa=12)
        assert (found.status, "steel_ratio_range" in codes(found.warnings)) == ("outside_range", True)

    @pytest.mark.parametrize("arm", [None, 2, 3, 4])
    def test_ordinary_beams_are_within_the_range(self, arm):
        beams = ordinary_beams(1000)
        loading = {"a_mm": pl.col("span_mm") / arm} if arm else {"load": pl.lit("uniform")}
        assert (shearbook.check(beams.with_columns(**loading))["status"] == "ok").mean() >= 0.95


@pytest.mark.parametrize("load", ["point", "uniform"])
@pytest.mark.parametrize(
    ("shear", "moment", "a_mm"),
    [(100, 200, 2000), (-100, 0, 1250), (0, 200, 2500), (0, 0, 2500), (1e-6, 200, 25_000)],
)
def test_a_section_with_its_actions_and_no_span(load, shear, moment, a_mm):
    found = result(load=load, v_ed_kn=shear, m_ed_knm=moment, **STIRRUPS)
    assert (found.status, steps(found)["a"], found.passes) == ("ok", a_mm, True)
    assert found.design_kn == pytest.approx(result(a_mm=a_mm, **STIRRUPS).design_kn) or moment == 0


@pytest.mark.parametrize("keeps_geometry", [True, False])
def test_untested_fibres_never_get_more_than_a_weak_test(keeps_geometry):
    wire = Draws(1000, 3).between(1000, 3000)
    beams = any_span(1000).drop(STRENGTHS).with_columns(fibre_shape=pl.lit("hooked"), fibre_strength_mpa=wire)
    vf, aspect = (
        beams["vf_pct"].clip(0, 1),
        (beams["fibre_length_mm"] / beams["fibre_diameter_mm"]).clip(0, 100),
    )
    cube = (1.2 * (beams["fck_mpa"] + 8)).clip(0, 89.7)
    tested = beams.with_columns(
        fr1_mpa=0.6 * math.exp(-4.5928) * vf**0.9634 * aspect**0.6401 * cube**0.6335 * wire**0.2219,
        fr3_mpa=0.6 * math.exp(-6.8991) * vf**0.8827 * aspect**0.9375 * cube**0.8837 * wire**0.2234,
    ).drop([] if keeps_geometry else FIBRES)
    ratio = capacities(beams)[:, 2] / capacities(tested)[:, 2]
    assert ratio.max() == pytest.approx(1)
    assert (capacities(beams)[:, 2] > capacities(beams.drop(FIBRES))[:, 2]).mean() > 0.1


@pytest.mark.parametrize("loading", ["point", "uniform"])
@pytest.mark.parametrize(
    "hidden", [[], STRENGTHS, FIBRES + STRENGTHS], ids=["tested", "geometry", "no_fibres"]
)
@pytest.mark.parametrize(
    "raised", [["rho_w_pct"], ["as_mm2"], ["rho_h_pct"], ["vf_pct", *STRENGTHS]], ids=lambda names: names[0]
)
def test_more_reinforcement_never_gives_less(raised, hidden, loading):
    beams = any_span(300).drop(hidden)
    if loading == "uniform":
        beams = beams.with_columns(load=pl.lit(loading), span_mm=4 * (pl.col("a_mm") + pl.col("h_mm"))).drop(
            "a_mm"
        )
    present = [name for name in raised if name in beams.columns]
    shares = (0.3, 0.5, 0.7, 0.99, 1, 1.3, 1.9)
    stacked = pl.concat(beams.with_columns(pl.col(name) * share for name in present) for share in shares)
    found = capacities(stacked).reshape(len(shares), -1, 3)
    assert np.diff(np.log(found), axis=0).min() > -1e-9


def test_of_the_example_floor_only_the_member_with_too_few_stirrups_is_outside_the_range():
    members = shearbook.check_members(SCHEDULE, forces=FORCES)
    assert (len(members), [found.name for found in members if found.status != "ok"]) == (30, ["S6"])


TRANSFER = {"b_mm": 500, "h_mm": 1200, "d_mm": 1100, "a_mm": 1650, "concrete": "C40/50", "m_ed_knm": 0}
TRANSFER |= {"stirrups": "4L-H12@200", "load_plate_mm": 400, "support_plate_mm": 400, "v_ed_kn": 900}
WIDE = {"load_plate_mm": 550, "support_plate_mm": 550, "rho_h_pct": 0.5}


def test_a_strut_needs_its_tie_right_to_the_support():
    [light], [heavy] = (shearbook.check(TRANSFER | {"as_mm2": area}) for area in (1963, 4000))
    tie = next(one for one in light.checks if one.id == "tension_bars")
    assert (light.passes, tie.state, tie.demand) == (True, "fail", pytest.approx(900 * 1650 / 990))
    assert heavy.verdict == "pass"


@pytest.mark.parametrize(
    ("change", "code"),
    [
        ({"load_plate_mm": 1200, "support_plate_mm": 50}, "plate_range"),
        ({"support_plate_mm": 110, "v_ed_kn": 1100}, "bearing_may_crush"),  # 19.0 MPa on 55,000 mm²: 1047 kN
        ({"a_mm": 550, "concrete": "C20/25", "v_ed_kn": 2050, **WIDE}, "web_may_crush"),  # Eq. 6.5: 2024 kN
    ],
)
def test_a_short_span_gets_no_pass_on_a_node_or_a_web_that_a_code_would_not_allow(change, code):
    [result] = shearbook.check(TRANSFER | {"as_mm2": 8000} | change)
    assert (result.passes is not False, result.verdict) == (True, "incomplete")
    assert code in {one.code for one in result.warnings}


def test_under_uniform_load_the_codes_bound_a_beam_with_stirrups():
    beam = {"b_mm": 300, "h_mm": 420, "d_mm": 360, "concrete": "C40/50", "bars": "4H25", "stirrups": "H8@260"}
    ours, *codes = shearbook.check(
        beam | {"load": "uniform", "span_mm": 3500}, "recommended,ec2_2004,aci318_19"
    )
    assert ours.design_kn <= max(one.design_kn for one in codes)
