import numpy as np
import pytest

import shearbook
from shearbook import InputError
from shearbook.reports.study_figure import study_figure
from tests.support.beams import FIBRE_BEAM, MARI_PLAIN, check, codes

# Kwak's series FNB2.
KWAK = {"b_mm": 125, "h_mm": 250, "d_mm": 212, "a_mm": 636, "as_mm2": 397.5, "bar_diameter_mm": 16}
KWAK |= {"fcm_mpa": 30.8, "vf_pct": 0.5, "fibre_length_mm": 50, "fibre_diameter_mm": 0.8}
KWAK |= {"fibre_shape": "hooked"}
DRAWN = {
    "b_mm": 300,
    "h_mm": 550,
    "cover_mm": 30,
    "bars": "4H20",
    "stirrups": "H10@200",
    "concrete": "C30/37",
}


def test_kwaks_figure_4_the_stress_against_a_over_d():
    """Its four shear failures with fibres give the first row of Table 4. The curve flattens."""
    tested = [(30.8, 0.5, 2, 4.04), (30.8, 0.5, 3, 2.55), (63.8, 0.5, 2, 5.09), (68.6, 0.75, 2, 5.44)]
    table_4 = {"kwak2002": 1.33, "narayanan1987": 1.70, "ashour1992_aci": 1.34}
    ratios = []
    for fcm, vf, slenderness, stress in tested:
        found = shearbook.study(
            KWAK | {"fcm_mpa": fcm, "vf_pct": vf}, table_4, field="a_over_d", values=[2, 3, 4]
        )
        ratios.append([stress / one.mean_mpa for one in found.points if one.value == slenderness])
        at_2, at_3, at_4 = (one.mean_mpa for one in found.of_model("kwak2002"))
        assert at_2 - at_3 > 2 * (at_3 - at_4) > 0
    assert np.mean(ratios, axis=0) == pytest.approx(list(table_4.values()), abs=0.01)


def test_lantsoghts_figures_15b_17_and_18_the_shares_against_the_fibres():
    found = shearbook.study(FIBRE_BEAM, "lantsoght2023", field="vf_pct", start=0.25, stop=1, points=4)
    shares = found.shares("lantsoght2023")
    assert np.sum(list(shares.values()), axis=0) == pytest.approx(100)
    assert (np.diff(shares["fibres"]) > 0).all()
    assert (np.diff([shares["dowel"], shares["interlock"]]) < 0).all()


def test_the_size_effect_with_the_beam_scaled():
    sweep = {"field": "d_mm", "values": [900, 225], "scale": ["h_mm", "a_mm", "as_mm2"]}
    small, large = shearbook.study(MARI_PLAIN, "ec2_2004", **sweep).points
    # EN 1992-1-1:2004, Eq. 6.2a: only k changes.
    assert large.mean_mpa / small.mean_mpa == pytest.approx((1 + (2 / 9) ** 0.5) / (1 + (8 / 9) ** 0.5))


@pytest.mark.parametrize(
    ("field", "value", "same"),
    [
        ("h_mm", 700, {"h_mm": 700}),
        ("stirrup_spacing_mm", 100, {"stirrups": "H10@100"}),
        ("fck_mpa", 50, {"concrete": "C50/60"}),
        ("fcm_mpa", 58, {"concrete": "C50/60"}),
        ("rho_w_pct", 100 * 50 * np.pi / 300 / 100, {"stirrups": "H10@100"}),
    ],
)
def test_a_beam_in_notation_follows_the_sweep(field, value, same):
    point = shearbook.study(DRAWN, "ec2_2004", field=field, values=[value, 1.2 * value]).points[0]
    assert point.design_kn == pytest.approx(check("ec2_2004", DRAWN | same).design_kn)


def test_what_is_replaced_held_or_not_read_is_said():
    beam = FIBRE_BEAM | {"fr3_mpa": 3}
    found = shearbook.study(beam, "ec2_2004,kwak2002", field="fibre_dosage_kg_m3", start=0.5, stop=60)
    assert codes(found.warnings) == {"replaced_fields", "held_fields", "no_effect"}
    assert found.warnings[-1].message.endswith("capacities of ec2_2004.")
    assert found.frame()["warnings"].str.contains("held_fields").all()


def test_an_impossible_value_is_invalid_with_its_reason():
    found = shearbook.study(MARI_PLAIN, "mari2014", field="d_mm", values=[450, 520])
    assert [one.status for one in found.points] == ["ok", "invalid"]
    assert "less than h_mm" in found.points[1].warnings[0].message


@pytest.mark.parametrize(
    ("sweep", "said"),
    [
        ({"field": "fcm", "values": [20, 30]}, "the nearest is fcm_mpa"),
        ({"field": "load", "values": [20, 30]}, "is not a number"),
        ({"field": "d_mm", "start": 0.3, "stop": 400}, "start: must, for d_mm, be a number from 30"),
        ({"field": "d_mm", "start": 300}, "both start and stop"),
        ({"field": "d_mm", "start": 300, "stop": 300}, "two different values"),
        ({"field": "d_mm", "start": 600, "stop": 700}, "no valid beam"),
        ({"field": "d_mm", "values": [300, 400], "scale": ["span_mm"]}, "the beam's own span_mm"),
    ],
)
def test_a_wrong_sweep_is_refused(sweep, said):
    with pytest.raises(InputError, match=said):
        shearbook.study(MARI_PLAIN, **sweep)


@pytest.mark.parametrize("quantity", ["stress", "shares"])
def test_the_figure_names_its_lines_and_keeps_a_name_as_text(quantity):
    beam = KWAK | {"name": "<script>$x^$"}
    svg = study_figure(
        shearbook.study(beam, "kwak2002,colajanni2012", field="a_over_d", values=[2, 6]), quantity
    )
    assert all(text in svg for text in ("kwak2002", "colajanni2012: no answer", "Outside its range"))
    assert "<script>" not in svg
