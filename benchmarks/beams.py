"""The seeded tables of beams that the benchmarks share."""

import numpy as np
import polars as pl


def plain_beams(count: int) -> pl.DataFrame:
    """Slender beams under a point load, without stirrups or actions, in numbers as people type them."""
    random = np.random.default_rng(1)
    width, depth = random.integers(150, 450, count), random.integers(200, 900, count)
    columns = {
        "b_mm": width,
        "h_mm": depth + 50,
        "d_mm": depth,
        "a_mm": (depth * random.uniform(2.5, 5, count)).round(),
        "as_mm2": (width * depth * random.uniform(0.006, 0.03, count)).round(),
        "fck_mpa": random.uniform(20, 80, count).round(1),
    }
    return pl.DataFrame(columns)


def with_stirrups(beams: pl.DataFrame) -> pl.DataFrame:
    """Two or three legs of 8 to 12 mm, at 100 to 250 mm."""
    random, count = np.random.default_rng(2), beams.height
    legs = random.integers(2, 4, count)
    return beams.with_columns(
        asw_mm2=(legs * random.choice([50.3, 78.5, 113.1], count)).round(1),
        stirrup_legs=legs,
        stirrup_spacing_mm=random.choice([100, 150, 200, 250], count),
    )


def with_actions(beams: pl.DataFrame) -> pl.DataFrame:
    """Around what the beams carry, so that every verdict is met."""
    random, count = np.random.default_rng(3), beams.height
    return beams.with_columns(
        v_ed_kn=(pl.col("b_mm") * pl.col("d_mm") * random.uniform(0.3, 2.5, count) / 1000).round(1),
        m_ed_knm=(pl.col("as_mm2") * pl.col("d_mm") * random.uniform(0, 400, count) / 1e6).round(1),
    )


def as_csv(beams: pl.DataFrame) -> bytes:
    """With a name for each."""
    return beams.select(pl.format("B{}", pl.int_range(pl.len())).alias("name"), pl.all()).write_csv().encode()
