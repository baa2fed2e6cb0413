"""The models' speed beside structuralcodes, on one core. Run: python -m benchmarks.models"""

import os

os.environ["POLARS_MAX_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"

import sys

import numpy as np
import polars as pl
from structuralcodes.codes import ec2_2004

import shearbook
from benchmarks.batches import brentq_loop
from benchmarks.beams import plain_beams
from benchmarks.timing import median_seconds
from shearbook.calculation.catalogue import MODELS

BEAMS = 1_000_000
TARGETS = (
    ("ec2_2004", "VRdc loop", 5),
    ("mc2010_loa2", "brentq loop", 50),
    ("lantsoght2023", "brentq loop", 1),
)


def vrdc_loop(rows: list[tuple[float, ...]]) -> list[float]:
    return [ec2_2004.VRdc(fck, d, area, b, 0, b * h, fck / 1.5) for b, h, d, _, area, fck in rows]


def compare_with_structuralcodes(plain: pl.DataFrame, with_fibres: pl.DataFrame) -> None:
    rows, seconds = plain.rows(), {}
    for name, loop, model, repeats in (
        ("VRdc loop", vrdc_loop, "ec2_2004", 3),
        ("brentq loop", brentq_loop, "mc2010_loa2", 1),
    ):
        ours = shearbook.check(plain.head(1000), model)["design_kn"]
        np.testing.assert_allclose(1000 * ours, loop(rows[:1000]), rtol=1e-6)
        seconds[name] = median_seconds(lambda loop=loop: loop(rows), repeats)
        print(f"structuralcodes, {name}: {seconds[name]:.2f} s")
    for model, loop_name, target in TARGETS:
        table = with_fibres if model == "lantsoght2023" else plain
        taken = median_seconds(lambda table=table, model=model: shearbook.check(table, model))
        ratio = seconds[loop_name] / taken
        print(f"{model}: {taken:.2f} s, {ratio:.1f} times as fast as the {loop_name} (target {target})")


def main() -> None:
    plain = plain_beams(BEAMS)
    with_fibres = plain.with_columns(
        bar_diameter_mm=20.0,
        vf_pct=0.75,
        fibre_length_mm=60.0,
        fibre_diameter_mm=0.8,
        fibre_shape=pl.lit("hooked"),
    )
    print(f"{BEAMS:,} beams")
    compare_with_structuralcodes(plain, with_fibres)
    if "--all" in sys.argv:
        print("Every model, with stirrups and fibres:")
        table = with_fibres.with_columns(
            rho_w_pct=0.3, fr1_mpa=4.0, fr3_mpa=4.0, fr4_mpa=3.5, fibre_stress_mpa=1.2
        )
        for model in MODELS:
            print(f"  {model}: {median_seconds(lambda model=model: shearbook.check(table, model), 1):.2f} s")


if __name__ == "__main__":
    main()
