"""Forces that do not act together, or are listed oddly, must be no kinder than their combinations."""

import numpy as np
import polars as pl
import pytest

from tests.support.members import CONTINUOUS, SECTION, check_of, checked, codes, table, uniform

X = np.linspace(0, 6000, 13)
ZONED = CONTINUOUS | {
    "stirrups": "H10@100",
    "stirrups_mid": "H8@250",
    "start_zone_mm": 1400,
    "end_zone_mm": 1100,
}


def named(cases):
    return pl.concat([one.with_columns(combination=pl.lit(f"U{place}")) for place, one in enumerate(cases)])


def enveloped(cases):
    def branch(name, pick):
        forces = (pick([one[force].to_numpy() for one in cases], axis=0) for force in ("v_ed_kn", "m_ed_knm"))
        return table(cases[0]["x_mm"], *forces, envelope=name)

    return pl.concat([branch("max", np.max), branch("min", np.min)])


def with_point_load(w, at, size, x=X):
    x = np.sort([*(one for one in x if one != at), at, at])
    passed, forces = np.arange(len(x)) > np.searchsorted(x, at), uniform(w, x=x)
    reaction = size * (1 - at / 6000)
    shear = forces["v_ed_kn"].to_numpy() + reaction - size * passed
    return table(x, shear, forces["m_ed_knm"].to_numpy() + (reaction * x - size * passed * (x - at)) / 1000)


def demand(member, forces, id="resistance", model="ec2_2004"):
    return check_of(checked(member, forces, model), id).demand


@pytest.mark.parametrize("seed", range(25))
def test_an_envelope_is_never_kinder_than_its_combinations(seed):
    rng = np.random.default_rng(seed)
    x = np.linspace(0, 6000, rng.choice([4, 7, 13]))
    cases = [uniform(rng.uniform(-30, 70), *rng.uniform(-200, 30, 2), x=x) for _ in range(3)]
    member = ZONED | {"direct_support": bool(seed % 2), "top_mid": "3H20", "bottom_start": "3H20"}
    each, together = checked(member, named(cases)), checked(member, enveloped(cases))
    for id in ("resistance", "bending"):
        assert check_of(together, id).utilisation >= 0.995 * check_of(each, id).utilisation


def test_an_envelope_is_reduced_at_a_support_only_if_nothing_lifts_it():
    member = CONTINUOUS | {"direct_support": True}
    assert demand(member, enveloped([uniform(30), uniform(60)])) == pytest.approx(150)
    assert demand(member, enveloped([uniform(30), uniform(-60)])) == pytest.approx(180)
    assert demand(member, enveloped([uniform(-30), uniform(-60)])) == pytest.approx(180)


def test_an_envelopes_moment_peaks_between_its_stations():
    cases = [uniform(w, x=[0, 2000, 4000, 6000]) for w in (45, 20)]
    assert demand(CONTINUOUS, enveloped(cases), "bending") == pytest.approx(45 * 36 / 8)


def test_the_branches_of_an_envelope_may_have_other_stations():
    extra = enveloped([uniform(w, x=[4850]) for w in (110, 40)]).filter(envelope="max")
    assert demand(ZONED, pl.concat([enveloped([uniform(110), uniform(40)]), extra])) == pytest.approx(209)


@pytest.mark.parametrize("reach", [-1, 3000])
def test_an_envelope_with_a_branch_missing_or_short_gives_no_pass(reach):
    forces = enveloped([uniform(40), uniform(20)]).filter(
        (pl.col("envelope") == "max") | (pl.col("x_mm") <= reach)
    )
    result = checked(CONTINUOUS, forces)
    assert (result.verdict, result.warnings[0].code) == ("incomplete", "forces_incomplete")


def test_a_load_near_a_support_makes_a_deep_beam_in_an_envelope_too():
    forces = enveloped([with_point_load(10, 700, size) for size in (200, 100)])
    assert "deep_beam" in codes(checked(CONTINUOUS, forces, "aci318_19").warnings)


@pytest.mark.parametrize("loads", [(90, 40), (40, 90)])
def test_unnamed_combinations_on_a_cantilever_agree_at_its_tip(loads):
    member = SECTION | {"length_mm": 3000, "top": "5H20", "stirrups": "H8@250"}
    member |= {"stirrups_start": "H10@100", "start_zone_mm": 600}
    forces = pl.concat([uniform(w, -w * 4.5, length=3000) for w in loads])
    assert demand(member, forces) == pytest.approx(90 * 2.4)


@pytest.mark.parametrize(("step", "columns"), [(1, []), (-1, []), (1, ["m_ed_knm"])])
def test_the_sides_of_an_upward_load_are_kept(step, columns):
    """Without moments, only a table that runs forwards shows them."""
    member = ZONED | {"start_zone_mm": 1000, "end_zone_mm": 1500}
    forces = with_point_load(100, 1000, -40).drop(columns)[::step]
    assert demand(member, forces) == pytest.approx(300 - 40 * 5 / 6 - 100 + 40)


def test_moments_that_do_not_go_with_the_shear_are_warned_of():
    forces = uniform(80)
    assert codes(checked(CONTINUOUS, forces).warnings) == []
    for factor in (0, 0.001, 3):
        wrong = forces.with_columns(pl.col("m_ed_knm") * factor)
        assert "moment_contradicts_shear" in codes(checked(CONTINUOUS, wrong).warnings)


def test_a_load_that_grows_away_from_the_support_is_not_overrated():
    x = np.linspace(0, 6, 5)
    near = np.minimum(x, 6 - x)
    forces = table(1000 * x, np.sign(3 - x) * (210 - 140 * near**2 / 6), 210 * near - 140 * near**3 / 18)
    result = checked(CONTINUOUS | {"direct_support": True}, forces, "aci318_19")
    assert check_of(result, "resistance").demand >= 210 - 140 * 0.25 / 6
    assert "sparse_stations" in codes(result.warnings)
