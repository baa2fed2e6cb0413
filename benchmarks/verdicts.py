"""What the checks add to a batch, on one core. Run: python -m benchmarks.verdicts"""

import os

os.environ["POLARS_MAX_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"

import statistics

import polars as pl

import shearbook
from benchmarks.beams import plain_beams, with_actions, with_stirrups
from benchmarks.timing import cpu_seconds

CLOSED_FORM = ("ec2_2004", "ec2_2023", "mc2010_loa1", "aci318_19")
BEAMS, TARGET, REPEATS = 1_000_000, 1.5, 21


def seconds(table: pl.DataFrame, model: str) -> float:
    return cpu_seconds(lambda: shearbook.check(table, model))


def main() -> None:
    plain = plain_beams(BEAMS)
    print(f"{BEAMS:,} beams: with actions and checks, over without (target at most {TARGET})")
    for name, beams in (("with stirrups", with_stirrups(plain)), ("without stirrups", plain)):
        loaded = with_actions(beams)
        for model in CLOSED_FORM:
            # In turns, so that the machine's load falls on both alike.
            pairs = [(seconds(beams, model), seconds(loaded, model)) for _ in range(REPEATS)]
            before, after = (statistics.median(times) for times in zip(*pairs, strict=True))
            ratio = statistics.median(second / first for first, second in pairs)
            print(f"{model}, {name}: {before:.2f} s and {after:.2f} s, {ratio:.2f} times")


if __name__ == "__main__":
    main()
