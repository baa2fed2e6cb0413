"""What must hold for any member, on seeded random ones."""

import numpy as np
import polars as pl
import pytest

import shearbook
from shearbook import Settings
from shearbook.calculation.catalogue import MODELS, select_models
from shearbook.members import checking
from shearbook.members.checking import check_schedule, check_with_stations
from shearbook.members.schedule import Schedule
from tests.support.members import CODES, CONTINUOUS, SECTION, check_of, checked, uniform

MIRRORED = {"_start": "_end", "_end": "_start", "start_zone": "end_zone", "end_zone": "start_zone"}


def random_member(seed):
    rng, member = np.random.default_rng(seed), SECTION | {"name": f"B{seed}"}
    for third in ("start", "mid", "end"):
        member[f"top_{third}"] = rng.choice(["2H16", "4H20", "4H25 / 2H20"]).item()
        member[f"bottom_{third}"] = rng.choice(["3H20", "4H25"]).item()
        member[f"stirrups_{third}"] = f"H{rng.choice([8, 10])}@{rng.choice([100, 175, 300])}"
    for end in ("start", "end"):
        member[f"{end}_zone_mm"] = int(rng.integers(600, 2200))
        member[f"support_{end}_mm"] = int(rng.integers(0, 300))
    loads = {
        "w_ed_kn_m": rng.uniform(15, 70),
        "m_start_knm": -rng.uniform(0, 200),
        "m_end_knm": -rng.uniform(0, 200),
    }
    return member | {"direct_support": bool(seed % 2)}, loads


def mirrored(fields):
    def other(name):
        return next((name.replace(a, b) for a, b in MIRRORED.items() if a in name), name)

    found = {other(name): value for name, value in fields.items()}
    return found | {"point_loads": [one | {"x_mm": 6000 - one["x_mm"]} for one in fields["point_loads"]]}


def outcome(result):
    return [result.verdict, *((one.id, one.state) for one in result.checks)], [
        one.utilisation or 0 for one in result.checks
    ]


@pytest.mark.parametrize("model", [*CODES, "recommended"])
def test_a_mirrored_member_gives_the_mirrored_result(model):
    members = []
    for seed in range(30):
        member, loads = random_member(seed)
        members.append(
            member | loads | {"point_loads": [{"x_mm": 190.0 * seed + 50, "p_ed_kn": 60}] * (seed % 3)}
        )
    found, turned = (
        check_schedule(Schedule.of(some), select_models(model), Settings())
        for some in (members, list(map(mirrored, members)))
    )
    assert {"pass", "fail"} <= {one.verdict for one in found}
    for one, other in zip(found, turned, strict=True):
        assert outcome(one)[0] == outcome(other)[0]
        assert outcome(one)[1] == pytest.approx(outcome(other)[1], rel=1e-5)
        assert (
            one.governing.x_mm == pytest.approx(6000 - other.governing.x_mm, abs=0.01)
            or one.governing.check != "resistance"
        )


@pytest.mark.parametrize("model", ["ec2_2004", "aci318_19"])
@pytest.mark.parametrize("seed", range(12))
def test_more_stations_on_a_straight_diagram_change_nothing(seed, model):
    member, loads = random_member(seed)
    by_statics = checked(member | loads, model=model)
    for count in (2, 3, 7, 101):
        result = checked(member, uniform(*loads.values(), x=np.linspace(0, 6000, count)), model)
        assert (result.verdict, result.governing.check) == (by_statics.verdict, by_statics.governing.check)
        for id in ("resistance", "bending"):
            assert check_of(result, id).utilisation == pytest.approx(
                check_of(by_statics, id).utilisation, rel=1e-6
            )


@pytest.mark.parametrize("model", CODES)
def test_a_member_equals_its_stations_checked_one_at_a_time(model):
    """The stations are worked out here, and go through `shearbook.check` as beams."""
    member = CONTINUOUS | {"top": "4H25", "stirrups_mid": "H8@250"}
    forces, results = uniform(55, -210, -90, n_ed_kn=-30.0), []
    for x, v, m in forces.select("x_mm", "v_ed_kn", "m_ed_knm").rows():
        for stirrups in {"H8@250" if 1500 < side < 4500 else "H10@200" for side in (x - 1, x + 1)}:
            beam = {name: member[name] for name in ("b_mm", "h_mm", "cover_mm", "concrete")}
            beam |= {"bars": member["bottom" if m > 0 else "top"], "stirrups": stirrups}
            results += shearbook.check(beam | {"v_ed_kn": v, "m_ed_knm": m, "n_ed_kn": -30}, model)
    found = checked(member, forces, model)
    for id in ("resistance", "minimum_stirrups", "spacing_along", "bending"):
        assert check_of(found, id).utilisation == pytest.approx(
            max(check_of(one, id).utilisation or 0 for one in results)
        )


@pytest.mark.parametrize("model", MODELS)
def test_each_governing_section_is_a_beam_that_gives_the_same_numbers(model):
    member, loads = random_member(3)
    fibres = {
        "fr1_mpa": 4,
        "fr3_mpa": 4,
        "fr4_mpa": 3.5,
        "vf_pct": 0.5,
        "fibre_length_mm": 50,
        "fibre_diameter_mm": 0.8,
    }
    result = checked(member | loads | fibres, model=model, traced=True)
    governed = [id for one in result.sections for id in one.governs]
    assert sorted(governed) == sorted(one.id for one in result.checks if one.state != "not_required")
    for section in result.sections:
        [alone] = shearbook.check(section.beam, model)
        for id in section.governs if not section.remarks and alone.design_kn else ():
            ours, its = check_of(result, id), check_of(alone, id)
            assert (ours.demand, ours.limit) == pytest.approx((its.demand, its.limit))


def test_the_envelope_has_the_greatest_shear_and_the_governing_point():
    member, loads = random_member(4)
    forces = pl.concat([uniform(*loads.values(), combination="U1"), uniform(30, -250, 0, combination="U2")])
    result = checked(member, forces, traced=True)
    envelope, x = result.envelope, np.array(result.envelope.x_mm)
    greatest = np.maximum(
        *(np.abs(uniform(*one, x=x)["v_ed_kn"].to_numpy()) for one in (loads.values(), (30, -250, 0)))
    )
    assert envelope.shear_kn == pytest.approx(greatest.tolist(), abs=0.01)
    assert max(np.divide(envelope.demand_kn, envelope.design_kn)) == pytest.approx(
        result.utilisation, rel=1e-4
    )
    assert envelope.x_mm.count(member["start_zone_mm"]) == 2


def test_a_members_result_does_not_depend_on_its_neighbours_or_the_blocks(monkeypatch):
    members, tables = [], []
    for seed in range(14):
        member, loads = random_member(seed)
        members.append(member | (loads if seed % 3 == 0 else {}))
        extra = {
            "t_ed_knm": 8.0 * (seed % 2),
            "n_ed_kn": 20.0 * (seed % 5 - 2),
            "combination": f"U{seed % 4}",
        }
        tables.append(uniform(*loads.values(), **extra) if seed % 3 == 1 else None)
    models = select_models("ec2_2004,as3600_2018,recommended")
    together, rows = check_with_stations(Schedule.of(members, tables), models, Settings())
    assert rows.height == sum(one.stations for one in together)
    monkeypatch.setattr(checking, "BLOCK_ROWS", 1)
    for one, alone in zip(
        together, check_schedule(Schedule.of(members, tables), models, Settings()), strict=True
    ):
        assert outcome(one)[0] == outcome(alone)[0]
        assert outcome(one)[1] == pytest.approx(outcome(alone)[1])
        assert {*one.warnings, *one.assumptions} == {*alone.warnings, *alone.assumptions}
