import numpy as np
import polars as pl
import pytest
from scipy.stats import t

from shearbook.laboratory.mix import Specimen, characterise
from shearbook.laboratory.statistics import describe
from shearbook.materials import fibre_classes
from shearbook.materials.estimate import FITS, FITTED_RANGE
from tests.support.beams import codes, published

HOOKED = {
    "vf_pct": 0.5,
    "fibre_length_mm": 60,
    "fibre_diameter_mm": 0.8,
    "fibre_shape": "hooked",
    "fcube_mpa": 50,
}


def specimens(*measured):
    return [
        Specimen(id=str(index), test_id="t", kind="k", method="m", name=None, properties=found)
        for index, found in enumerate(measured)
    ]


def test_mean_cov_and_characteristic_value():
    found = describe([3, 4, 5])
    assert (found.mean, found.cov, found.characteristic) == pytest.approx((4, 0.25, 4 - 3.37))


@pytest.mark.parametrize("n", [3, 4, 5, 6, 7, 8, 9, 10, 15, 20, 100])
def test_small_sample_factors_are_students(n):
    assert describe([1, 2] * (n // 2) + [1.5] * (n % 2)).k_n == pytest.approx(
        t.ppf(0.95, n - 1) * (1 + 1 / n) ** 0.5, abs=0.02
    )


def test_specimens_that_happen_to_agree_earn_no_less_scatter_than_10_percent():
    assert describe([4, 4, 4]).characteristic == pytest.approx(4 * 0.663)


@pytest.mark.parametrize(
    ("count", "has_characteristic", "warned"), [(2, False, True), (3, True, True), (6, True, False)]
)
def test_too_few_specimens(count, has_characteristic, warned):
    mix = characterise({}, specimens(*[{"fr1_mpa": 4.0}] * count))
    assert ("fr1k_mpa" in mix.beam_fields, "few_specimens" in codes(mix.warnings)) == (
        has_characteristic,
        warned,
    )


@pytest.mark.parametrize(
    ("fr1k", "fr3k", "expected"),
    [(3.2, 3.2, "3c"), (3, 2.1, "3b"), (2.7, 3.6, "2.5e"), (9, 4.5, "8a"), (0.9, 1, None), (3, 1.4, None)],
)
def test_model_code_class(fr1k, fr3k, expected):
    assert fibre_classes.strength_class(fr1k, fr3k) == expected


@pytest.mark.parametrize(
    ("flk", "fr1k", "fr3k", "expected"),
    [(4, 1.7, 1, True), (4, 1.6, 1.6, False), (4, 3, 1.5, False), (None, 3, 3, None), (None, 3, 1, False)],
)
def test_whether_fibres_may_replace_bars(flk, fr1k, fr3k, expected):
    assert fibre_classes.may_replace_bars(flk, fr1k, fr3k) is expected


def test_a_tested_mix():
    # Six equal prisms: each characteristic value is 1 − 2.18·0.1 of its mean.
    mix = characterise(
        HOOKED, specimens(*[{"fl_mpa": 5.0, "fr1_mpa": 4.0, "fr3_mpa": 4.0}] * 6), use_estimate=True
    )
    assert (mix.model_code_class, mix.fibres_may_replace_bars, mix.estimate, mix.warnings) == (
        "3c",
        True,
        None,
        [],
    )
    assert mix.beam_fields == pytest.approx(
        {**HOOKED, "fr1_mpa": 4, "fr3_mpa": 4, "fr1k_mpa": 3.128, "fr3k_mpa": 3.128}
    )
    assert mix.tensile_law.indirect
    np.testing.assert_allclose(mix.tensile_law.mean, [[0, 1.8], [2.5, 1.2]])
    assert (mix.properties["fr1_mpa"].specimens, mix.properties["fr1_mpa"].methods) == (list("012345"), ["m"])


@pytest.mark.parametrize(
    ("declared", "count", "fck"), [(25, 3, 25), (35, 3, 26.52), (25, 1, 25), (35, 1, None)]
)
def test_a_declared_fck_stays_only_if_the_tests_bear_it_out(declared, count, fck):
    fields = characterise({"fck_mpa": declared}, specimens(*[{"fcm_mpa": 40.0}] * count)).beam_fields
    assert (fields["fcm_mpa"], fields.get("fck_mpa")) == (40, pytest.approx(fck))


def test_doubts_about_the_specimens_reach_the_mix():
    [cube] = specimens({"fcube_mpa": 31.0})
    mix = characterise({"fcm_mpa": 60}, [cube.model_copy(update={"warning_codes": ["rows_skipped"]})])
    assert codes(mix.warnings) == {"few_specimens", "specimen_warnings", "cube_below_cylinder"}


def test_the_mean_curve_ends_with_the_shortest():
    mix = characterise(
        {}, specimens({"tension_curve": [[0, 3], [2, 1]]}, {"tension_curve": [[0, 2], [0.5, 1], [1, 1]]})
    )
    assert mix.beam_fields["tension_curve"] == [[0, 2.5], [0.5, 1.75], [1, 1.5]]


def test_an_estimate_is_shown_but_used_only_when_asked_for():
    shown, used = characterise(HOOKED, []), characterise(HOOKED, [], use_estimate=True)
    # exp(−4.5928)·0.5^0.9634·75^0.6401·50^0.6335·1100^0.2219.
    assert shown.estimate.fr1_mpa == pytest.approx(4.64, abs=0.01)
    assert "fr1_mpa" not in shown.beam_fields
    assert (used.beam_fields["fr1_mpa"], codes(used.warnings)) == (
        shown.estimate.fr1_mpa,
        {"estimated_residual_strength"},
    )


@pytest.mark.parametrize(
    "changes", [{"vf_pct": 1.5}, {"fibre_shape": "straight"}, {"fcube_mpa": 120}, {"fibre_strength_mpa": 800}]
)
def test_no_estimate_beyond_the_tests(changes):
    mix = characterise(HOOKED | changes, [], use_estimate=True)
    assert (mix.estimate, codes(mix.warnings)) == (None, {"no_estimate"})


@pytest.mark.parametrize("name", FITS)
def test_the_estimate_is_the_fit_to_the_published_series(name):
    series = pl.read_csv(published("en14651_series.csv")).filter(
        ~pl.col("name").is_in(["S71", "S73", "S75", "S77"])
    )
    inputs = series.select(
        "vf_pct", pl.col("fibre_length_mm") / pl.col("fibre_diameter_mm"), "fcube_mpa", "fibre_strength_mpa"
    ).to_numpy()
    terms, logs = np.column_stack([np.ones(len(inputs)), np.log(inputs)]), np.log(series[name].to_numpy())
    others = ~np.eye(len(logs), dtype=bool)
    ratios = np.exp(
        [
            logs[index] - terms[index] @ np.linalg.lstsq(terms[rest], logs[rest])[0]
            for index, rest in enumerate(others)
        ]
    )
    coefficients, cov = FITS[name]
    assert coefficients == pytest.approx(np.linalg.lstsq(terms, logs)[0], abs=5e-5)
    assert cov == pytest.approx(ratios.std(ddof=1) / ratios.mean(), abs=5e-4)
    tested = np.array([inputs.min(axis=0), inputs.max(axis=0)]).T
    tested[-1, 0] /= 1.1  # the wire's margin
    np.testing.assert_allclose(list(FITTED_RANGE.values()), tested, rtol=1e-3)


def test_a_stronger_wire_raises_the_estimate_and_an_unknown_one_is_the_weakest_tested():
    unknown, weak, strong = (
        characterise(HOOKED | wire, []).estimate.fr3_mpa
        for wire in ({}, {"fibre_strength_mpa": 1100}, {"fibre_strength_mpa": 2200})
    )
    assert (unknown, strong / weak) == (weak, pytest.approx(2**0.2234))
