"""The optimisation of whole members, with no server."""

import math

import pytest
from pydantic import ValidationError

from shearbook import InputError
from shearbook.optimisation import optimise_members
from shearbook.reports import optimum_sheet
from tests.support.members import SECTION, checked, codes
from tests.support.zonings import mass_kg, passing, zonings

MEMBER = SECTION | {"top": "2H16", "bottom": "4H25", "stirrups": "H10@200"}
FIBRES = {"fibre_dosage_kg_m3": 30, "fr1k_mpa": 3, "fr3k_mpa": 2.8}
SMALL = {"diameters_mm": [8, 10], "legs": [2], "spacings_mm": [100, 200, 350]}
ZONES = {"zone_step_mm": 1200}
PRICES = {"concrete_per_m3": 100, "fibres_per_kg": 1, "bars_per_kg": 1.1, "stirrups_per_kg": 1.3}
PRICES |= {"fixing_per_stirrup": 6, "formwork_per_m2": 40, "concrete_per_m3_per_mpa": 0}
CARBON = dict.fromkeys(PRICES, 0) | {"concrete_per_m3": 300, "fibres_per_kg": 1, "stirrups_per_kg": 0.9}


def loaded(*loads):
    return [MEMBER | {"w_ed_kn_m": w} for w in loads]


def optimum(members, models=("ec2_2023",), **search):
    asked = {"stirrups": SMALL, "zones": ZONES, "prices": PRICES, "carbon": CARBON}
    return optimise_members(members, models=list(models), **asked | search)


def by_hand(zoning, rates, dosage=0):
    volume, bars_kg = 0.3 * 0.55 * 6, math.pi * (2 * 8**2 + 4 * 12.5**2) * 6000 * 7850e-9
    quantities = {"concrete_per_m3": volume, "fibres_per_kg": volume * dosage, "bars_per_kg": bars_kg}
    quantities |= {"stirrups_per_kg": mass_kg(MEMBER, zoning), "formwork_per_m2": (0.3 + 2 * 0.55) * 6}
    quantities["fixing_per_stirrup"] = sum((b - a) / pick[2] for a, b, pick in zoning if pick)
    return sum(rates[name] * amount for name, amount in quantities.items())


@pytest.mark.parametrize("models", [["ec2_2023"], ["mc2010_loa3", "ec2_2004"]])
def test_both_ends_of_the_front_equal_a_plain_search(models):
    members = loaded(30, 68)
    groups = [[None, *((2, size, spacing) for spacing in SMALL["spacings_mm"])] for size in (8, 10)]
    every = list(zonings(6000, [1200, 2400, 3600, 4800], groups))
    plain, fibred = ([passing(one | mix, None, every, models) for one in members] for mix in ({}, FIBRES))

    def least(pour, rates, dosage=0):
        return sum(min(by_hand(one, rates, dosage) for one in member) for member in pour)

    found = optimum(members, models, mixes={"F": FIBRES})
    assert found.stirrups_only.cost == pytest.approx(least(plain, PRICES))
    assert found.with_fibres.cost == pytest.approx(least(fibred, PRICES, 30))
    assert found.best.cost == min(found.stirrups_only.cost, found.with_fibres.cost)
    assert found.front[-1].carbon_kg == pytest.approx(min(least(plain, CARBON), least(fibred, CARBON, 30)))
    assert optimum(members, models, mixes={"F": FIBRES}, objective="carbon").best == found.front[-1]


def test_every_point_of_the_front_passes_as_it_is_written():
    stirrups = {"diameters_mm": [6, 8, 10, 12]}
    found = optimum(loaded(45, 68), stirrups=stirrups, zones={}, mixes={"F": FIBRES})
    assert len(found.front) > 2
    for point in found.front:
        for choice in point.members:
            assert (
                checked(choice.member | (FIBRES if choice.mix_id else {}), model="ec2_2023").verdict == "pass"
            )


def test_fibres_pay_in_the_light_member_and_not_in_the_heavy():
    found = optimum(loaded(30, 68), mixes={"F": FIBRES | {"cost_per_m3": 190}})
    light, heavy = found.with_fibres.members
    assert [[zone.stirrups == "none" for zone in one.zones] for one in (light, heavy)] == [
        [True],
        [False, True, False],
    ]
    saved, lost = found.member_savings
    # The light one loses 2L-H8@350, and its concrete costs 90 more for each m³.
    assert saved.cost == pytest.approx(
        6000 / 350 * 6 + 1.3 * mass_kg(MEMBER, [(0, 6000, (2, 8, 350))]) - 90 * 0.99
    )
    assert lost.cost < 0
    assert found.saving.cost == pytest.approx(max(saved.cost + lost.cost, 0))
    sheet = str(list(optimum_sheet.of_optimum(found, {})))
    assert "The cost falls in 1 of 2 members, and 1 need no stirrups." in sheet


def test_a_new_strength_takes_the_place_of_the_grade():
    [kept], [changed] = (optimum(loaded(50), **search).best.members for search in ({}, {"fck_mpa": [40]}))
    assert (kept.member["concrete"], "fck_mpa" in kept.member) == ("C30/37", False)
    assert (changed.member["fck_mpa"], "concrete" in changed.member) == (40, False)


def test_dosages_are_searched_up_to_the_greatest():
    fibre = {"fibre_length_mm": 50, "fibre_diameter_mm": 0.8, "fibre_shape": "hooked"}
    search = {"dosages_kg_m3": [0, 60], "fibre": fibre}
    found = optimum(loaded(40), ["recommended"], **search)
    assert (found.best.fibre_dosage_kg_m3, found.best.members[0].stirrups_kg) == (60, 0)
    assert optimum(loaded(40), ["recommended"], **search, max_dosage_kg_m3=50).with_fibres is None


def test_estimated_strengths_count_but_give_no_pass():
    found = optimum(loaded(30), mixes={"F": FIBRES | {"fr_source": "estimated"}})
    assert (found.best.mix_id, found.best.members[0].stirrups_kg, found.best.verdict) == (
        "F",
        0,
        "incomplete",
    )
    assert "estimated_residual_strength" in codes(found.warnings)
    assert "is incomplete" in str(optimum_sheet.optimum_verdict(found))


def test_a_member_that_no_stirrups_mend_is_named_in_the_nearest_miss():
    found = optimum(loaded(30, 110))
    assert (found.feasible, found.best) == (False, None)
    sound, bent = found.nearest_miss.members
    assert (sound.violations, [use.constraint for use in bent.violations]) == ([], ["tension_bars", "moment"])


def test_a_model_for_fibres_alone_says_why_there_is_no_saving():
    found = optimum(loaded(30), ["mc2010_frc"], mixes={"F": FIBRES})
    assert (found.best.verdict, found.saving, codes(found.warnings)) == ("pass", None, ["no_stirrups_only"])


@pytest.mark.parametrize(
    ("members", "search", "said"),
    [
        ([MEMBER], {}, "Member B1 has no forces"),
        ([MEMBER | {"b_mm": 1}], {}, "Member B1 is invalid. b_mm must"),
        ([], {}, "A pour must have 1 to"),
        (loaded(30), {"h_mm": [500]}, "is for beams"),
        (loaded(30), {"mixes": {"F": {"b_mm": 300}}}, "mixes.F.b_mm: is not a field of a concrete"),
        (loaded(30), {"mixes": {"F": {"fr3k_mpa": 300}}}, "fr3k_mpa"),
        (loaded(30), {"mixes": {"F": {"fr1k_mpa": 3, "fr3k_mpa": 3}}}, "needs cost_per_m3"),
    ],
)
def test_what_cannot_be_optimised_is_refused(members, search, said):
    with pytest.raises((InputError, ValidationError), match=said):
        optimum(members, **search)
