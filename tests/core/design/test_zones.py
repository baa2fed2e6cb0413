"""The design of whole members."""

import numpy as np
import polars as pl
import pytest
from pydantic import ValidationError

from shearbook import InputError, Settings
from shearbook.calculation.catalogue import MODELS
from shearbook.design.zones import ZoneLimits, design_members, designed_entries, searching, trials
from shearbook.members.checking import check_schedule
from shearbook.members.schedule import Schedule
from tests.support.members import SECTION, SIMPLE, check_of, checked, codes, table, uniform
from tests.support.zonings import mass_kg, passing, zonings

STRONG = SECTION | {"b_mm": 350, "h_mm": 600, "top": "5H25", "bottom": "5H25"}


def designs_of(members, forces=(), model="ec2_2004", **limits):
    """Each is checked afresh, as its entry is written."""
    schedule = Schedule.of(members, forces)
    designs = design_members(schedule, MODELS[model], Settings(), ZoneLimits(**limits))
    again = Schedule(designed_entries(schedule, designs), schedule.forces)
    for design, result in zip(designs, check_schedule(again, [MODELS[model]], Settings()), strict=True):
        assert (design.verdict, design.checks) == (result.verdict, result.checks)
    return designs


def designed(member, forces=None, model="ec2_2004", **limits):
    return designs_of([member], [forces], model, **limits)[0]


def listed(design):
    return [(zone.from_mm, zone.to_mm, zone.stirrups) for zone in design.zones]


def random_member(random):
    """Under six combinations, of which some govern only in the middle."""
    length = float(random.integers(45, 62) * 100)
    member = STRONG | {"length_mm": length, "h_mm": float(random.choice([680, 700, 750]))}
    member |= {"support_start_mm": 150, "support_end_mm": 250, "direct_support": bool(random.integers(2))}
    w, x = random.uniform(1.5, 3.4) * 1e9 / length**2, np.linspace(0, length, 9)
    ends = -w * length**2 / 12e6 * random.uniform(0.3, 1.2, (5, 2))
    cases = [uniform(w * random.uniform(0.7, 1), *m, x=x, length=length, combination=f"{m}") for m in ends]
    at, v = length * random.choice([0.4, 0.5, 0.6]), w * length / 2000 * random.uniform(0.4, 0.6)
    shear, moment = [v, v, -v * at / (length - at)], v * at / 1000
    point = table([0, at, at, length], [*shear, shear[2]], [0, moment, moment, 0], combination="point")
    return member, pl.concat([*cases, point], how="vertical_relaxed")


def test_a_span_by_hand():
    # With H10, z is 450 mm, and Eq. 6.8 gives 76,830/s kN: 236 at 325, 256 at 300, and 205 at 375, which is
    # 0.75·d. That carries V = 80·(3 − x) from x = 0.44 m on, but the least zone is longer.
    member = SIMPLE | {"top": "5H20", "w_ed_kn_m": 80, "m_start_knm": -150, "m_end_knm": -150}
    design = designed(member, stirrup_diameters_mm=[10])
    assert listed(design) == [(0, 750, "2L-H10@300"), (750, 5250, "2L-H10@375"), (5250, 6000, "2L-H10@300")]
    link_kg = (2 * (490 + 100) + 2 * 240) / 1000 * 0.6165
    assert design.stirrups_kg == pytest.approx((1500 / 300 + 4500 / 375) * link_kg, rel=1e-4)
    assert design.stirrups_before_kg == pytest.approx(30 * link_kg, rel=1e-4)
    assert (design.verdict, design.utilisation) == ("pass", pytest.approx(240 / 256.1, rel=1e-3))


@pytest.mark.parametrize(
    "model", ["ec2_2004", "ec2_2023", "mc2010_loa3", "aci318_19", "as3600_2018", "mari2014"]
)
def test_every_design_passes_within_its_limits_and_its_mirror_weighs_the_same(model):
    random = np.random.default_rng(len(model))
    members, forces = zip(*(random_member(random) for _ in range(5)), strict=True)
    mirrors = [one | {"support_start_mm": 250, "support_end_mm": 150} for one in members]
    turned = [
        own.with_columns(x_mm=one["length_mm"] - pl.col("x_mm"), v_ed_kn=-pl.col("v_ed_kn")).reverse()
        for one, own in zip(members, forces, strict=True)
    ]
    designs = designs_of([*members, *mirrors], [*forces, *turned], model)
    assert {design.verdict for design in designs} == {"pass"}
    assert [one.stirrups_kg for one in designs[:5]] == pytest.approx([one.stirrups_kg for one in designs[5:]])
    for design in designs:
        starts, ends, texts = zip(*listed(design), strict=True)
        assert (starts, ends[-1]) == ((0, *ends[:-1]), design.length_mm)
        assert len(texts) <= 3
        assert min(np.subtract(ends, starts)) >= 750
        assert all(min(x, design.length_mm - x) % 250 == 0 for x in ends)
        assert len({text.partition("@")[0] for text in texts} - {"none"}) <= 1


@pytest.mark.parametrize(
    ("model", "one_size", "seed"),
    [
        ("ec2_2004", True, 1),
        ("ec2_2004", False, 2),
        ("aci318_19", True, 3),
        ("csa_a23_3", True, 4),
        ("mari2014", True, 5),
    ],
)
def test_it_equals_a_plain_search(model, one_size, seed):
    member, forces = random_member(np.random.default_rng(seed))
    length, sizes, spacings = member["length_mm"], [8, 10], [100, 200, 300]
    cuts = sorted({x for k in (1, 2) if 2400 * k <= length for x in (1200 * k, length - 1200 * k)})
    groups = [[None, *((2, size, spacing) for spacing in spacings)] for size in sizes]
    every = zonings(length, cuts, groups if one_size else [[*groups[0], *groups[1][1:]]])
    allowed = (one for one in every if all(b - a >= 1000 for a, b, _ in one))
    least = min(mass_kg(member, one) for one in passing(member, forces, allowed, model))
    limits = {"zone_step_mm": 1200, "min_zone_mm": 1000, "stirrup_diameters_mm": sizes, "stirrup_legs": [2]}
    limits |= {"min_spacing_mm": 100, "max_spacing_mm": 300, "spacing_step_mm": 100, "one_size": one_size}
    design = designed(member, forces, model, **limits)
    assert (design.verdict, design.stirrups_kg) == ("pass", pytest.approx(least))


def test_screening_and_blocks_change_nothing(monkeypatch):
    random = np.random.default_rng(7)
    members, forces = zip(*(random_member(random) for _ in range(4)), strict=True)
    quick = designs_of(members, forces, "aci318_19", max_zones=5)
    monkeypatch.setattr(trials.Case, "worst_forces", property(lambda case: case.forces))
    monkeypatch.setattr(searching, "BLOCK_ROWS", 250)
    monkeypatch.setattr(searching, "MOST_PAIRS", 1)
    assert designs_of(members, forces, "aci318_19", max_zones=5) == quick


def test_what_the_trials_miss_is_caught_by_the_check_of_the_design(monkeypatch):
    member, limits = STRONG | {"w_ed_kn_m": 110}, {"stirrup_diameters_mm": [8], "spacing_step_mm": 100}
    limits |= {"max_spacing_mm": 300, "zone_step_mm": 1000, "allow_none": False, "stirrup_legs": [2]}
    seeing = designed(member, **limits)
    monkeypatch.setattr(trials, "_mark", lambda *_: None)
    blind = designed(member, **limits)
    assert (blind.verdict, len(seeing.zones), blind.stirrups_kg >= seeing.stirrups_kg) == ("pass", 3, True)


def test_stirrups_are_left_out_only_where_the_code_allows():
    member = STRONG | {"w_ed_kn_m": 50}
    # ACI 318-19 needs them above 0.75·0.083·√30·350·549.5 = 65.6 kN, which is up to 1.69 m from each end.
    assert [zone[1:] for zone in listed(designed(member, model="aci318_19"))][:2] == [
        (1750, "2L-H8@250"),
        (4250, "none"),
    ]
    for design in (designed(member), designed(member, model="aci318_19", allow_none=False)):
        assert "none" not in design.reason
    assert designed(member | {"w_ed_kn_m": 10}, model="aci318_19").reason == "The member needs no stirrups."


def test_stirrups_that_the_code_does_not_need_still_keep_its_spacing():
    design = designed(STRONG | {"w_ed_kn_m": 10}, model="aci318_19", allow_none=False)
    assert listed(design) == [(0, 6000, "2L-H8@250")]  # d/2 is 274.75 mm


def test_the_stirrups_for_the_shear_at_d_go_on_through_the_support():
    member = STRONG | {
        "w_ed_kn_m": 110,
        "support_start_mm": 800,
        "support_end_mm": 800,
        "direct_support": True,
    }
    first, *_ = designed(member, model="aci318_19", min_zone_mm=0, max_zones=9).zones
    assert first.stirrups != "none"
    assert first.to_mm > 800 + 550


def test_more_stirrups_relieve_light_bars_at_a_support():
    member = SIMPLE | {"w_ed_kn_m": 50, "zones": [{"from_mm": 0, "to_mm": 100, "bottom": "2H16"}]}
    design, free = designed(member), designed(member | {"zones": None})
    assert (design.verdict, design.stirrups_kg > free.stirrups_kg) == ("pass", True)
    assert (
        f"for the sake of the tension bars: the shear alone needs {free.stirrups_kg:.1f} kg" in design.reason
    )


def test_a_member_that_fails_in_bending_gets_its_shear_design_and_no_more():
    member = SIMPLE | {"w_ed_kn_m": 90}
    design = designed(member)
    assert (design.verdict, check_of(design, "resistance").state) == ("fail", "pass")
    assert "The check bending fails at 3000 mm: add tension bars or depth" in design.reason
    assert design.zones == designed(member | {"bottom": "5H20", "fy_mpa": 900, "fyw_mpa": 500}).zones


def test_a_web_that_crushes_gets_the_stirrups_that_carry_most():
    design = designed(STRONG | {"b_mm": 400, "length_mm": 3000, "w_ed_kn_m": 750})
    # Eq. 6.9 at 45°, with 12 mm stirrups.
    assert check_of(design, "resistance").limit == pytest.approx(
        400 * 0.9 * 545.5 * 0.528 * 20 / 2000, rel=0.03
    )
    assert (design.verdict, "Make the web wider or deeper" in design.reason) == ("fail", True)


def test_more_legs_are_taken_only_where_two_will_not_do():
    # The legs may be 0.75·d = 264 mm apart, across 940 mm.
    wide = SECTION | {"b_mm": 1000, "h_mm": 400, "bottom": "10H20", "w_ed_kn_m": 60}
    assert [one.zones[0].stirrups[:2] for one in designs_of([wide, SIMPLE | {"w_ed_kn_m": 50}])] == [
        "6L",
        "2L",
    ]
    assert "spacing_across fails" in designed(wide, stirrup_legs=[2]).reason


def test_a_torque_is_carried():
    member, forces = STRONG | {"skin_steel_mm2": 900}, uniform(50, t_ed_knm=40.0)
    design = designed(member, forces)
    assert (design.verdict, check_of(design, "torsion_stirrups").utilisation > 0.8) == ("pass", True)


def test_the_old_stirrups_go_in_every_form_and_the_bars_stay():
    bare = {name: value for name, value in SIMPLE.items() if name != "stirrups"} | {"w_ed_kn_m": 50}
    thirds = {
        "stirrups_start": "H10@100",
        "stirrups_mid": "none",
        "stirrups_end": "H10@100",
        "end_zone_mm": 1500,
    }
    zones = [{"from_mm": 0, "to_mm": 6000, "bottom": "5H20", "stirrups": "H10@200"}]
    numbers = {"asw_mm2": 157.08, "stirrup_spacing_mm": 200, "stirrup_diameter_mm": 10}
    ratio = {"rho_w_pct": 0.3, "stirrup_diameter_mm": 10}
    designs = designs_of(
        [bare | one for one in ({}, thirds, {"zones": zones, "bottom": None}, numbers, ratio)]
    )
    assert all(one.zones == designs[0].zones and one.verdict == "pass" for one in designs)
    before = pytest.approx(30 * 1.66 * 0.6165, rel=1e-4)
    assert [one.stirrups_before_kg for one in designs] == [0, before, before, before, None]


def test_a_given_depth_is_only_ever_lowered():
    member = SIMPLE | {"stirrups": "H8@200", "d_mm": 502, "w_ed_kn_m": 50}
    thin, thick = (designed(member, stirrup_diameters_mm=[size]) for size in (6, 10))
    assert (thin.changed_fields, thick.changed_fields, thick.verdict) == ({}, {"d_mm": 500}, "pass")
    assert "depth_lowered" in codes(thick.warnings)
    assert "depth_kept" in codes(designed(member | {"cover_mm": None}, stirrup_diameters_mm=[10]).warnings)


@pytest.mark.parametrize(
    ("given", "letter", "changed"),
    [
        ({"stirrups": "R10@200"}, "R", {}),
        ({"stirrups": "none", "bottom": "5T20"}, "T", {}),
        ({"fyw_mpa": 400}, "Ø", {}),
        ({"stirrups": "#4@6in", "bottom": "5Ø20"}, "Ø", {"fy_mpa": 420, "fyw_mpa": 420}),
    ],
)
def test_the_steel_stays_what_it_was(given, letter, changed):
    design = designed(SIMPLE | given | {"w_ed_kn_m": 40})
    assert (design.zones[0].stirrups[3], design.changed_fields) == (letter, changed)


def test_a_member_that_cannot_be_checked_keeps_its_result():
    members = [SIMPLE | {"b_mm": -1, "w_ed_kn_m": 50}, SIMPLE, SIMPLE | {"w_ed_kn_m": 50}]
    wrong, unloaded, sound = designs_of(members)
    assert (wrong.zones, wrong.status, wrong.warnings) == ([], "invalid", checked(members[0]).warnings)
    assert (unloaded.zones, unloaded.verdict, sound.verdict) == ([], "incomplete", "pass")
    assert "has no forces" in unloaded.reason
    plain = designed(members[2], model="mc2010_frc")
    assert (plain.zones, plain.status, "needs fr1k_mpa" in plain.reason) == ([], "not_applicable", True)


def test_what_cannot_be_searched_is_refused():
    member = SIMPLE | {"w_ed_kn_m": 50}
    with pytest.raises(InputError, match="can solve for stirrups"):
        designed(member, model=next(id for id, one in MODELS.items() if "rho_w_pct" not in one.info.inputs))
    with pytest.raises(InputError, match="Lengthen zone_step_mm"):
        designed(member, spacing_step_mm=1, zone_step_mm=25)
    with pytest.raises(ValidationError, match="no multiple of spacing_step_mm"):
        ZoneLimits(min_spacing_mm=110, max_spacing_mm=120)
