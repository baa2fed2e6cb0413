"""The search against a plain check, and a worker's memory. Run: python -m benchmarks.optimisation"""

import tempfile
import time
from pathlib import Path

import numpy as np
import polars as pl

import shearbook
from benchmarks.serve import serve
from benchmarks.timing import median_seconds, peak_memory_mb
from shearbook.optimisation import Search, optimise
from shearbook.optimisation.concretes import Member
from shearbook.optimisation.space import Space
from tests.support.deployment import Client

BEAM = {"b_mm": 300, "h_mm": 600, "d_mm": 550, "a_mm": 1800, "as_mm2": 2500, "fck_mpa": 30}
BEAM |= {"v_ed_kn": 250, "m_ed_knm": 400}
MILLION = {
    "stirrups": {
        "diameters_mm": [6, 8, 10, 12, 16],
        "legs": [2, 4],
        "spacings_mm": {"min": 75, "max": 300, "step": 25},
        "allow_none": False,
    },
    "b_mm": {"min": 200, "max": 596, "step": 4},
    "h_mm": {"min": 400, "max": 895, "step": 5},
}


def main() -> None:
    space = Space(
        Search(**MILLION, models=["ec2_2004"]), [Member(id="1", fields=BEAM)], [], shearbook.Settings()
    )
    beams = pl.DataFrame(dict(space.candidates(np.arange(space.size)).beams.columns))
    for model in ("ec2_2004", "mari2014", "aci318_19"):
        checked = median_seconds(lambda model=model: shearbook.check(beams, model))
        searched = median_seconds(lambda model=model: optimise([BEAM], models=[model], **MILLION))
        print(f"{model}: check {checked:.2f} s, search {searched:.2f} s, {searched / checked:.1f} times")

    with tempfile.TemporaryDirectory() as folder:
        server, url, _ = serve(Path(folder))
        with Client(url, Path(folder, "admin.key").read_text().strip()) as client:
            project, started = client.new_project(), time.perf_counter()
            client.create(f"/v1/projects/{project}/beams", BEAM)
            strengths = {"min": 25, "max": 70, "step": 5}
            job = client.optimise(project, {**MILLION, "models": ["ec2_2004"], "fck_mpa": strengths})
            print(
                f"{job['rows_done']:,} candidates through the service: {time.perf_counter() - started:.1f} s"
            )
            workers = [child for child in server.family() if "shearbook_worker" in child.cmdline()]
            print(f"The largest worker process peaked at {max(map(peak_memory_mb, workers)):.0f} MB")
        server.stop()


if __name__ == "__main__":
    main()
