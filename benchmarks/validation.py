"""`recommended` against its parts, and a large validation. Run: python -m benchmarks.validation"""

import polars as pl

import shearbook
from benchmarks.timing import median_seconds
from shearbook.validation.validating import validate
from tests.support.random_beams import Draws, plausible_beams

PLAIN = ["mari2014", "lantsoght2023", "ec2_2023", "mc2010_loa2"]
FIBRES = ["vf_pct", "fibre_length_mm", "fibre_diameter_mm", "fibre_shape", "fr1_mpa", "fr3_mpa", "fr4_mpa"]


def main() -> None:
    beams = plausible_beams(100_000)
    plain = beams.drop("rho_w_pct", *FIBRES)
    for label, table, others in (
        ("plain", plain, []),
        ("mixed", beams, ["mari2014", "mc2010_frc", "colajanni2012"]),
    ):
        runs = [(plain, model) for model in PLAIN] + [(table, model) for model in others]
        parts = sum(median_seconds(lambda run=run: shearbook.check(*run)) for run in runs)
        whole = median_seconds(lambda table=table: shearbook.check(table))
        print(f"100,000 {label} beams: parts {parts:.2f} s, whole {whole:.2f} s, {whole / parts:.2f} times")

    stress = Draws(10_000, 1).between(1, 4)
    tests = beams.head(10_000).with_columns(v_test_kn=pl.col("b_mm") * pl.col("d_mm") * stress / 1000)
    checked = median_seconds(lambda: shearbook.check(tests, "all"))
    validated = median_seconds(lambda: validate(tests, "all"))
    print(f"10,000 tests, all models: {validated:.1f} s, {validated / checked:.1f} times their check")


if __name__ == "__main__":
    main()
