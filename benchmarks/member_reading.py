"""Reading 1,000,000 rows of ETABS's forces for 2,000 members, against reading 1,000,000 beams."""

import multiprocessing
import tempfile
from pathlib import Path

import numpy as np
import polars as pl
import psutil

from benchmarks.timing import median_seconds, peak_memory_mb
from shearbook.members.reading import read_schedule
from shearbook.tables.reading import read_file

ROWS, STATIONS, COMBINATIONS = 1_000_000, 25, 20
BEAM = {"b_mm": 300, "h_mm": 600, "d_mm": 500, "a_mm": 1500, "as_mm2": 1500, "fck_mpa": 30, "asw_mm2": 150}
BEAM |= {"stirrup_spacing_mm": 200, "fyw_mpa": 500, "v_ed_kn": 150, "m_ed_knm": 150}
MEMBER = {
    "Size": "300 x 550",
    "Span (m)": 6,
    "Cover": 30,
    "Concrete": "C30/37",
    "Top": "4H20",
    "Bottom": "4H20",
}


def write_tables(folder: Path) -> None:
    random, row = np.random.default_rng(1), pl.int_range(ROWS)
    member, station = row // (STATIONS * COMBINATIONS), row % STATIONS * 0.25
    sizes = {"P": 2, "V2": 100, "V3": 1, "T": 1, "M2": 1, "M3": 100}
    forces = pl.select(
        **{"Story": pl.format("Story{}", member // 100), "Beam": pl.format("B{}", member % 100)},
        **{"Unique Name": member + 1, "Output Case": pl.format("ULS{}", row // STATIONS % COMBINATIONS)},
        **{"Case Type": pl.lit("Combination"), "Step Type": None, "Station": station},
        **{name: pl.Series(random.normal(0, size, ROWS).round(4)) for name, size in sizes.items()},
        **{"Element": member + 1, "Elem Station": station, "Location": None},
    )
    headings, body = forces.write_csv().split("\n", 1)
    (folder / "forces").write_text(f"{headings}\n,,,,,,m,kN,kN,kN,kN-m,kN-m,kN-m,,m,\n{body}")
    members = forces.select("Story", "Beam").unique(maintain_order=True)
    members.with_columns(**{name: pl.lit(cell) for name, cell in MEMBER.items()}).write_csv(
        folder / "schedule"
    )
    beams = {name: pl.Series((size * random.uniform(0.9, 1.1, ROWS)).round(1)) for name, size in BEAM.items()}
    pl.select(name=pl.format("B{}", row), **beams).write_csv(folder / "beams")


def measure(folder: Path, what: str) -> tuple[float, float, float]:
    """Seconds, the file's MB and the peak MB. The peak is that of the first reading."""
    content, schedule = (folder / what).read_bytes(), (folder / "schedule").read_bytes()

    def read() -> None:
        rows = read_file(content).cells if what == "beams" else read_schedule(schedule, content).forces
        assert rows.height == ROWS

    read()
    peak = peak_memory_mb(psutil.Process())
    return median_seconds(read), len(content) / 1e6, peak


if __name__ == "__main__":
    # Each in a process of its own, so that none has another's memory.
    with (
        tempfile.TemporaryDirectory() as name,
        multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1) as pool,
    ):
        pool.apply(write_tables, (Path(name),))
        found = {what: pool.apply(measure, (Path(name), what)) for what in ("beams", "forces")}
    for what, (seconds, size, peak) in found.items():
        print(f"{what}: {seconds:.2f} s for {size:.0f} MB, with a peak of {peak:.0f} MB")
    print(f"ratio: {found['forces'][0] / found['beams'][0]:.2f}")
