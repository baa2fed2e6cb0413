"""Members against a batch of as many beams as they have rows of forces. Run: python -m benchmarks.members"""

import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import numpy as np
import polars as pl
import psutil

import shearbook
from benchmarks.batches import round_trip, service
from benchmarks.timing import REPEATS, median_seconds, peak_memory_mb
from tests.support.deployment import Client

MODEL = "ec2_2004"
MEMBERS, FEW, COMBINATIONS, STATIONS = 2000, 200, 20, 25
ROWS = MEMBERS * COMBINATIONS * STATIONS

Files = dict[str, bytes]  # by the part of the form


def random_members(count: int) -> tuple[pl.DataFrame, pl.DataFrame]:
    """Continuous spans under a uniform load, each with three zones of top bars and of stirrups."""
    random = np.random.default_rng(1)
    depth, length = 50 * random.integers(9, 17, count), 100 * random.integers(45, 90, count)

    def notation(*choices: str) -> np.ndarray:
        return random.choice(choices, count)

    schedule = pl.DataFrame(
        {
            "name": np.char.add("B", np.arange(count).astype(str)),
            "b_mm": 50 * random.integers(6, 10, count),
            "h_mm": depth,
            "cover_mm": np.full(count, 30),
            "concrete": notation("C25/30", "C30/37", "C40/50"),
            "length_mm": length,
            **{f"top_{end}": notation("4H20", "3H25", "4H25") for end in ("start", "end")},
            "top_mid": notation("2H16", "2H20"),
            "bottom": notation("3H20", "4H20", "3H25"),
            **{f"stirrups_{end}": notation("H10@150", "H10@175", "H10@200") for end in ("start", "end")},
            "stirrups_mid": notation("H10@250", "H10@275"),
        }
    )
    shape = count, COMBINATIONS, 1
    span = length.reshape(-1, 1, 1) / 1000
    x = span * np.linspace(0, 1, STATIONS)
    w = random.uniform(0.4, 1, shape) * 6 * depth.reshape(-1, 1, 1) / span**2
    start, end = (-w * span**2 * random.uniform(0.05, 0.09, shape) for _ in range(2))
    reaction = w * span / 2 + (end - start) / span
    member, combination, _ = np.indices((count, COMBINATIONS, STATIONS)).reshape(3, -1)
    forces = {
        "name": schedule["name"][member],
        "combination": pl.Series([f"ULS{number}" for number in range(COMBINATIONS)])[combination],
        "x_mm": np.broadcast_to(1000 * x, (count, COMBINATIONS, STATIONS)).ravel().round(1),
        "v_ed_kn": (reaction - w * x).ravel().round(3),
        "m_ed_knm": (start + reaction * x - w * x**2 / 2).ravel().round(3),
    }
    return schedule, pl.DataFrame(forces)


def as_etabs(forces: pl.DataFrame) -> bytes:
    """With all of an export's columns, and an axial force and a torque that are nearly nothing."""
    slight = (pl.col("v_ed_kn") / 5000).round(4)
    station = (pl.col("x_mm") / 1000).round(4)
    columns = {
        "Story": pl.lit("L1"),
        "Beam": pl.col("name"),
        "Unique Name": pl.col("name").str.slice(1),
        "Output Case": pl.col("combination"),
        "Case Type": pl.lit("Combination"),
        "Station": station,
        "P": slight,
        "V2": -pl.col("v_ed_kn"),
        **dict.fromkeys(("V3", "T", "M2"), slight),
        "M3": pl.col("m_ed_knm"),
        "Element": pl.col("name").str.slice(1),
        "Elem Station": station,
    }
    head = f"TABLE:  Element Forces - Beams\n{','.join(columns)}\n,,,,,m,kN,kN,kN,kN-m,kN-m,kN-m,,m\n"
    return (head + forces.select(**columns).write_csv(include_header=False)).encode()


def random_beams(count: int) -> pl.DataFrame:
    """With stirrups, a shear force and a moment, so that they get the checks that a station gets."""
    random = np.random.default_rng(1)
    width, depth = 50 * random.integers(6, 10, count), 50 * random.integers(8, 16, count)
    shear = (width * depth * random.uniform(0.2, 1.8, count) / 1000).round(3)
    columns = {
        "name": np.char.add("B", np.arange(count).astype(str)),
        "b_mm": width,
        "h_mm": depth + 50,
        "d_mm": depth,
        "as_mm2": random.choice([942, 1257, 1473, 1963], count),
        "fck_mpa": random.choice([25, 30, 40], count),
        "asw_mm2": np.full(count, 157),
        "stirrup_spacing_mm": 25 * random.integers(6, 12, count),
        "v_ed_kn": shear,
        "m_ed_knm": (shear * random.uniform(0, 1.2, count)).round(3),
    }
    return pl.DataFrame(columns)


def _in_this_process(file: Path, forces: Path | None) -> tuple[float, float]:
    def work() -> object:
        return shearbook.check_members(file, forces, MODEL) if forces else shearbook.check(file, MODEL)

    return median_seconds(work), peak_memory_mb(psutil.Process())


def in_process(files: Files) -> tuple[float, float]:
    """The seconds from the files to the results, and the peak memory of a process that does only that."""
    with tempfile.TemporaryDirectory() as folder, ProcessPoolExecutor(1, get_context("spawn")) as pool:
        paths = {part: Path(folder, part) for part in files}
        for part, content in files.items():
            paths[part].write_bytes(content)
        return pool.submit(_in_this_process, paths["file"], paths.get("forces")).result()


def members_trip(client: Client, files: Files, **params: str) -> tuple[float, float, float, str]:
    """As `round_trip`, with the job's path."""
    path, started = f"/v1/projects/{client.new_project()}/member-batches", time.perf_counter()
    answer = client.post(path, params={"models": MODEL, **params}, files=files).raise_for_status()
    job, accepted = answer.headers["Location"], time.perf_counter()
    while not (shown := client.get(job, params={"wait": 30}).json())["finished_at"]:
        pass
    ended = time.perf_counter()
    assert (shown["state"], shown["rows_invalid"]) == ("succeeded", 0), shown
    assert client.get(f"{job}/results", params={"format": "csv"}).raise_for_status().content
    return accepted - started, ended - started, time.perf_counter() - started, job


def queued(name: str, files: Files) -> tuple[float, float]:
    """The seconds from the upload to the results, and the peak memory of a new service's largest process."""
    with service() as (server, client):
        trips = [
            members_trip(client, files) if "forces" in files else round_trip(client, files["file"], MODEL)
            for _ in range(REPEATS)
        ]
        trip = sorted(trips, key=lambda one: one[2])[REPEATS // 2]
        print(f"  ({name}: accepted at {trip[0]:.2f} s, ended at {trip[1]:.2f} s)")
        return trip[2], max(map(peak_memory_mb, server.family()))


def stations_and_design(many: Files, few: Files) -> None:
    with service() as (server, client):
        *_, job = members_trip(client, many)
        print(f"The members' verdicts: {client.get(f'{job}/summary').json()['counts']}")
        started = time.perf_counter()
        with client.stream("GET", f"{job}/stations") as rows:
            count = sum(piece.count(b"\n") for piece in rows.raise_for_status().iter_raw()) - 1
        print(f"Their {count:,} stations as CSV: {time.perf_counter() - started:.1f} s")
        print(f"The design of {FEW} members: {members_trip(client, few, solve='stirrups')[2]:.1f} s")
        print(f"The largest process peaked at {max(map(peak_memory_mb, server.family())):.0f} MB")


def main() -> None:
    def as_files(schedule: pl.DataFrame, forces: pl.DataFrame) -> Files:
        return {"file": schedule.write_csv().encode(), "forces": forces.write_csv().encode()}

    schedule, forces = random_members(MEMBERS)
    many, few = as_files(schedule, forces), as_files(*random_members(FEW))
    cases = {
        f"{ROWS:,} beams": {"file": random_beams(ROWS).write_csv().encode()},
        f"{MEMBERS:,} members with {ROWS:,} rows of forces": many,
        "The same in ETABS's layout": many | {"forces": as_etabs(forces)},
        f"{FEW} members": few,
    }
    for title, measure in (("In process", lambda _, files: in_process(files)), ("Through the queue", queued)):
        print(f"{title}, by {MODEL}")
        times = []
        for name, files in cases.items():
            seconds, memory = measure(name, files)
            times.append(seconds)
            print(f"  {name}: {seconds:.2f} s, {seconds / times[0]:.2f} of the beams; peak {memory:.0f} MB")
        print(f"  {MEMBERS:,} members take {times[1] / times[-1]:.1f} times as long as {FEW}")
    stations_and_design(many, few)


if __name__ == "__main__":
    main()
