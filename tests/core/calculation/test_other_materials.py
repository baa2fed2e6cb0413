"""Recycled aggregate, and bars that are not ribbed steel."""

import pytest

import shearbook
from shearbook import Settings
from shearbook.design import design
from shearbook.optimisation import optimise, optimise_members
from tests.support.beams import FIBRE_BEAM, MARI_PLAIN, check, codes
from tests.support.members import SIMPLE, checked

BEAM = FIBRE_BEAM | {"rho_w_pct": 0.2, "fr1_mpa": 3, "fr3_mpa": 3, "fr4_mpa": 2.5, "fibre_stress_mpa": 0.8}
LOADED = MARI_PLAIN | {"v_ed_kn": 60, "span_mm": 5000}
OTHERS = [
    ({"recycled_aggregate_pct": 21}, "recycled_aggregate"),
    ({"es_mpa": 130_000, "fy_mpa": 1900}, "bars_not_steel"),
    ({"es_mpa": 50_000, "fy_mpa": 900}, "bars_not_steel"),
    ({"es_mpa": 170_000, "fy_mpa": 1900}, "bars_not_steel"),
    ({"fy_mpa": 2400}, "bars_not_steel"),
    ({"bar_material": "basalt"}, "bars_not_steel"),
]


@pytest.mark.parametrize(("fields", "code"), [*OTHERS, ({"stirrup_material": "glass"}, "stirrups_not_steel")])
def test_every_model_is_outside_its_range_and_passes_nothing(fields, code):
    rows = shearbook.check([BEAM | fields | {"v_ed_kn": 20}], "all")
    assert set(rows["status"]) == {"outside_range"}
    assert rows["warnings"].str.contains(f"{code}: ").all()
    assert not rows["passes"].any()
    assert "pass" not in rows["verdict"]


@pytest.mark.parametrize(
    "fields",
    [
        {"recycled_aggregate_pct": 20},
        {"bar_material": "stainless", "es_mpa": 170_000, "fy_mpa": 650},
        {"es_mpa": 200_000, "fy_mpa": 1200},
        {"es_mpa": 195_000, "fy_mpa": 1640},
        {"stirrup_material": "glass"},
    ],
)
def test_stainless_and_strong_steel_are_steel(fields):
    assert check("mari2014", MARI_PLAIN | fields).status == "ok"


def test_a_very_strong_bar_of_unknown_modulus_is_queried():
    assert "very_strong_bars" in codes(check("mari2014", MARI_PLAIN, fy_mpa=1900).warnings)


@pytest.mark.parametrize(("fields", "code"), OTHERS[:3])
def test_members_designs_and_optimisations_give_the_reason(fields, code):
    member = SIMPLE | {"w_ed_kn_m": 30}
    before, after = checked(member), checked(member | fields)
    assert (before.verdict, after.verdict, after.status) == ("pass", "incomplete", "outside_range")
    assert code in codes(after.warnings)

    [found] = design(LOADED | fields, model="ec2_2004")
    assert (found.status, code in codes(found.warnings)) == ("outside_range", True)

    search = {"models": ["ec2_2004"], "stirrups": {"diameters_mm": [8], "legs": [2], "spacings_mm": [200]}}
    for optimiser, given in ((optimise, LOADED), (optimise_members, member)):
        assert optimiser([given], **search).best
        optimum = optimiser([given | fields], **search)
        assert optimum.best is None
        assert next(iter(fields)) in optimum.model_dump_json()


def test_plain_bars_withhold_the_pass_of_a_model_for_ribbed_ones():
    beam = LOADED | {"stirrups": "H10@200"}
    assert check("ec2_2004", beam).verdict == "pass"
    found = check("ec2_2004", beam, bar_surface="plain")
    assert (found.verdict, "plain_bars" in codes(found.warnings)) == ("incomplete", True)


@pytest.mark.parametrize(
    ("heading", "cell", "status", "verdict"),
    [
        ("RCA (%)", "50", "outside_range", "incomplete"),
        ("RCA (%)", "0", "ok", "pass"),
        ("Recycled aggregate", "yes", "ok", "incomplete"),
        ("Bar material", "Glass", "outside_range", "incomplete"),
        ("Bar material", "GFRP", "ok", "incomplete"),
    ],
)
def test_a_column_of_a_file_is_never_lost_and_never_makes_a_row_invalid(
    tmp_path, heading, cell, status, verdict
):
    beam = LOADED | {"stirrups": "H10@200", heading: cell}
    (file := tmp_path / "beams.csv").write_text(f"{','.join(beam)}\n{','.join(map(str, beam.values()))}\n")
    assert shearbook.check(file, "ec2_2004")["status", "verdict"].row(0) == (status, verdict)


def test_a_calibration_of_the_first_release_holds_for_usual_materials_alone():
    factor = {"model": "mari2014", "model_version": 1, "beams": "plain", "tests": 9, "fractile_5": 0.9}
    calibration = {"id": "firm", "revision": 1, "factors": [factor | {"ranges": {"d": [400, 500]}}]}
    settings = Settings(calibration=calibration)
    for recycled, fractile in ((0, 0.9), (50, 0.81)):
        found = check("mari2014", MARI_PLAIN, settings=settings, recycled_aggregate_pct=recycled)
        assert found.characteristic_kn / found.mean_kn == pytest.approx(fractile)
