"""The papers' example beams, and short ways to look at a result."""

import csv
import io
from pathlib import Path

import pytest

import shearbook

ROOT = Path(__file__).parents[2]
EXAMPLES = ROOT / "examples" / "papers.csv"

STURM_ANALYSIS = {
    **{
        "b_mm": 300,
        "h_mm": 700,
        "d_mm": 622,
        "a_mm": 1750,
        "as_mm2": 3690,
        "bar_diameter_mm": 28,
        "fy_mpa": 500,
    },
    **{"fcm_mpa": 36, "fct_mpa": 2.28, "ec_mpa": 43000, "fibre_stress_mpa": 1.51, "fpc_mpa": 1.47},
    **{"asw_mm2": 34.9, "stirrup_spacing_mm": 100, "fyw_mpa": 500},
}
STURM_DESIGN = {
    **{
        "b_mm": 150,
        "h_mm": 300,
        "d_mm": 268,
        "a_mm": 1250,
        "as_mm2": 905,
        "bar_diameter_mm": 24,
        "fy_mpa": 500,
    },
    **{"fcm_mpa": 40, "fct_mpa": 2.28, "ec_mpa": 32800},
}
MARI_PLAIN = {
    "b_mm": 300,
    "h_mm": 500,
    "d_mm": 450,
    "a_mm": 1575,
    "as_mm2": 2454,
    "fcm_mpa": 35,
    "aggregate_mm": 20,
}
MARI_STIRRUPS = {**MARI_PLAIN, "asw_mm2": 100.5, "stirrup_spacing_mm": 200, "fyw_mpa": 500}
BEAM_B = {"b_mm": 300, "h_mm": 600, "d_mm": 550, "as_mm2": 1500, "fck_mpa": 30}
# The beam of Sturm's analysis example, with its fibres described by their geometry.
FIBRE_BEAM = {
    **{
        "b_mm": 300,
        "h_mm": 700,
        "d_mm": 622,
        "a_mm": 1750,
        "as_mm2": 3690,
        "bar_diameter_mm": 28,
        "fy_mpa": 500,
    },
    **{"fcm_mpa": 36, "aggregate_mm": 10, "vf_pct": 0.32, "fibre_length_mm": 60, "fibre_diameter_mm": 0.9},
    "fibre_shape": "hooked",
}

HEADINGS = "name,b_mm,h_mm,d_mm,a_mm,as_mm2,fcm_mpa,aggregate_mm"
MARI_ROW = "300,500,450,1575,2454,35,20"


def printed(value):
    """A paper's figure, which was calculated from rounded ones."""
    return pytest.approx(value, rel=0.015)


def capacity(kn):
    """A paper's final answer, which must agree more closely."""
    return pytest.approx(kn, rel=0.001)


def check(model, beam, *, settings=None, **changes):
    [result] = shearbook.check({**beam, **changes}, [model], settings)
    return result


def steps(result, basis=None):
    return {step.symbol: step.value for step in result.steps if step.basis in (None, basis)}


def codes(notices):
    return {notice.code for notice in notices}


def mari_csv(count):
    """Marí's plain beam, `count` times, named by its place."""
    return "\n".join([HEADINGS, *(f"B{index},{MARI_ROW}" for index in range(count)), ""]).encode()


def beams_as_tested(count, ratio):
    """Beams like Marí's, of several widths, that each failed at `ratio` times his prediction."""
    beams = [{**MARI_PLAIN, "b_mm": 300 + index / 10} for index in range(count)]
    means = shearbook.check(beams, "mari2014")["mean_kn"]
    return [{**beam, "v_test_kn": ratio * mean} for beam, mean in zip(beams, means, strict=True)]


def csv_rows(content):
    return list(csv.DictReader(io.StringIO(content.decode(), newline="")))


def published(name):
    path = ROOT.parent / "shared" / "data" / name
    if not path.exists():
        pytest.skip(f"{name} holds other people's test results, and is not distributed with Shearbook")
    return path
