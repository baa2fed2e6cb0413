import polars as pl
import pytest

import shearbook
from shearbook.calculation.catalogue import MODELS
from tests.support.beams import check, codes, published

BEAM = {"b_mm": 300, "h_mm": 300, "d_mm": 250, "a_over_d": 3.5, "rho_pct": 1.5, "fck_mpa": 35}
DEEP = {"h_mm": 1000, "d_mm": 940}
FIBRES = {"fr1_mpa": 5, "fr3_mpa": 5}


@pytest.mark.parametrize(
    ("model", "changes", "warns"),
    [
        ("mc2010_frc_mcft", DEEP | FIBRES, True),
        ("mc2010_frc_mcft", FIBRES, False),
        ("kwak2002", {"a_over_d": 1.35}, True),
        ("kwak2002", {}, False),
        ("ec2_2004", {"a_over_d": 2, "rho_w_pct": 0.4}, True),
        ("ec2_2004", {"rho_w_pct": 0.4}, False),
        ("ec2_2004", DEEP, True),
        ("ec2_2004", DEEP | FIBRES, True),
        ("ec2_2004", DEEP | {"rho_w_pct": 0.2}, False),
        ("recommended", DEEP, False),
    ],
)
def test_a_model_warns_only_where_tests_fell_below_it(model, changes, warns):
    result = check(model, BEAM | changes)
    assert (result.status, "unsafe_in_tests" in codes(result.warnings)) == ("ok", warns)


@pytest.mark.parametrize("file", ["rc_slender.csv", "sfrc_residual_strength.csv", "short_spans.csv"])
def test_no_published_test_is_below_a_design_value_without_a_warning(file):
    found = shearbook.check(pl.read_csv(published(file), infer_schema_length=None), list(MODELS))
    below = found.filter(pl.col("status") == "ok", pl.col("v_test_kn") < pl.col("design_kn"))
    assert below.height > 0
    assert below["warnings"].fill_null("").str.contains("unsafe_in_tests").all()
