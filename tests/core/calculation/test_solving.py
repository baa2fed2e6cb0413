"""The quick ways to a root give what the thorough ones do."""

import numpy as np
import polars as pl
import pytest
from polars.testing import assert_frame_equal

import shearbook
from shearbook.codes.clauses import actions
from shearbook.models import lantsoght2023
from tests.support.random_beams import real_sections, wild_beams

# At level III, two forces are each just carried: the concrete's share alone would crush the web.
WEAK = {"b_mm": 257.0, "d_mm": 535.0, "h_mm": 780.0, "a_over_d": 2.55, "rho_pct": 3.13, "fcm_mpa": 10.61}
WEAK |= {"rho_w_pct": 0.0545, "n_ed_kn": 177.0, "es_mpa": 169_800.0, "stirrup_angle_deg": 39.7}
BEAMS = pl.concat([real_sections(1500), wild_beams(2500), pl.DataFrame([WEAK])], how="diagonal_relaxed")
COMPARED = ["status", "mean_kn", "characteristic_kn", "design_kn", "warnings", "verdict"]


def results(model):
    return shearbook.check(BEAMS, model)[COMPARED]


@pytest.mark.parametrize(
    "model", ["mc2010_loa2", "mc2010_loa3", "mc2010_frc_mcft", "as3600_2018", "csa_a23_3"]
)
def test_secants_find_the_force_that_a_bracket_finds(model, monkeypatch):
    quick = results(model)
    monkeypatch.setattr(actions, "only_fixed_point", lambda _, guess: guess * np.nan)
    assert_frame_equal(quick, results(model), rel_tol=1e-9, abs_tol=0)


@pytest.mark.parametrize("model", ["lantsoght2023", "recommended"])
def test_no_crossing_is_missed_by_searching_less_of_the_curve(model, monkeypatch):
    quick = results(model)
    monkeypatch.setattr(lantsoght2023, "_is_near", lambda demand, _: np.ones(demand.shape[1], dtype=bool))
    monkeypatch.setattr(lantsoght2023, "secant_root", lambda _, __, trial: trial * np.nan)
    assert_frame_equal(quick, results(model), rel_tol=1e-9, abs_tol=0)


@pytest.mark.parametrize("model", ["mc2010_loa3", "recommended"])
def test_a_batch_that_drops_its_settled_beams_equals_those_too_small_to(model):
    in_pieces = pl.concat(shearbook.check(some, model)[COMPARED] for some in BEAMS.iter_slices(700))
    # An invalid beam's warning names its row.
    assert_frame_equal(results(model).drop("warnings"), in_pieces.drop("warnings"), rel_tol=1e-9, abs_tol=0)
