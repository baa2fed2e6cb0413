"""The models that solve for their force, beside one that need not. Run: python -m benchmarks.stirrups"""

import os

os.environ["POLARS_MAX_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"

import statistics
import sys

import polars as pl

import shearbook
from benchmarks.beams import plain_beams, with_actions, with_stirrups
from benchmarks.timing import cpu_seconds

BEAMS, ROUNDS = int(os.environ.get("BEAMS", 200_000)), 5
YARDSTICK = "mc2010_loa2"
TARGETS = dict.fromkeys(("mc2010_loa2", "mc2010_loa3", "mc2010_frc_mcft", "as3600_2018", "csa_a23_3"), 3)
TARGETS["recommended"] = 10


def ratio(beams: pl.DataFrame, model: str, yardstick: pl.DataFrame) -> tuple[float, float]:
    """And the yardstick's seconds. They take turns, so that the machine's load falls on both alike."""
    if model == "mc2010_frc_mcft":
        beams = beams.with_columns(fr1_mpa=4.0, fr3_mpa=3.5)
    pairs = [
        (
            cpu_seconds(lambda: shearbook.check(beams, model)),
            cpu_seconds(lambda: shearbook.check(yardstick, YARDSTICK)),
        )
        for _ in range(ROUNDS)
    ]
    return statistics.median(own / other for own, other in pairs), statistics.median(
        pair[1] for pair in pairs
    )


def main() -> None:
    plain = plain_beams(BEAMS)
    loaded, reinforced = with_actions(plain), with_stirrups(plain)
    cases = {
        "with stirrups and verdicts": (with_actions(reinforced), loaded),
        "with stirrups, no actions": (reinforced, plain),
        "without stirrups, with verdicts": (loaded, loaded),
    }
    print(f"{BEAMS:,} beams on one core, over {YARDSTICK} on the same beams and actions without stirrups")
    for name, (beams, yardstick) in cases.items():
        found = {model: ratio(beams, model, yardstick) for model in sys.argv[1:] or TARGETS}
        seconds = statistics.median(taken for _, taken in found.values())
        print(f"{name.capitalize()}, where the yardstick takes {1000 * seconds:.0f} ms:")
        for model, (times, _) in found.items():
            print(f"  {model}: {times:.1f} times (target {TARGETS.get(model)})")


if __name__ == "__main__":
    main()
