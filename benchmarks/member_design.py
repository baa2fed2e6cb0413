"""Processor time to design and optimise whole members. Run: python -m benchmarks.member_design"""

import time

import numpy as np
import polars as pl
import psutil

from benchmarks.timing import peak_memory_mb
from shearbook import Settings
from shearbook.calculation.catalogue import MODELS
from shearbook.design.zones import design_members
from shearbook.members.schedule import Schedule
from shearbook.optimisation import optimise_members

MEMBERS, COMBINATIONS, STATIONS = 300, 20, 25
MEMBER = {"cover_mm": 30, "concrete": "C30/37", "bottom": "4H25", "stirrups": "H10@150"}
MEMBER |= {"top": "5H25", "top_mid": "3H25", "support_start_mm": 200, "support_end_mm": 200}
FIBRES = {"fibre_dosage_kg_m3": 40, "fr1k_mpa": 4, "fr3k_mpa": 4.2}


def continuous_spans() -> Schedule:
    random, members, tables = np.random.default_rng(1), [], []
    for place in range(MEMBERS):
        span = random.integers(40, 90) / 10
        section = {"b_mm": random.choice([300.0, 350, 400]), "h_mm": random.choice([600.0, 650, 700])}
        members.append(MEMBER | section | {"length_mm": 1000 * span, "direct_support": place % 2 == 0})
        w = random.uniform(2200, 4600) / span**2 * random.uniform(0.6, 1, (COMBINATIONS, 1))
        start, end = -w * span**2 / 12 * random.uniform(0.6, 1.2, (2, COMBINATIONS, 1))
        x, reaction = np.linspace(0, span, STATIONS), w * span / 2 + (end - start) / span
        columns = {
            "combination": np.arange(COMBINATIONS).repeat(STATIONS).astype(str),
            "x_mm": np.tile(1000 * x, COMBINATIONS),
            "v_ed_kn": (reaction - w * x).ravel(),
            "m_ed_knm": (start + reaction * x - w * x**2 / 2).ravel(),
        }
        tables.append(pl.DataFrame(columns))
    return Schedule.of(members, tables)


def main() -> None:
    schedule = continuous_spans()
    for model in ("ec2_2004", "aci318_19"):
        started = time.process_time()
        passing = sum(one.verdict == "pass" for one in design_members(schedule, MODELS[model], Settings()))
        print(f"Design by {model}: {time.process_time() - started:.0f} s; {passing} of {MEMBERS} pass")
    started = time.process_time()
    found = optimise_members(schedule, models=["ec2_2023"], mixes={"F40": FIBRES})
    print(f"Optimisation in two concretes: {time.process_time() - started:.0f} s; feasible: {found.feasible}")
    print(f"The process peaked at {peak_memory_mb(psutil.Process()):.0f} MB")


if __name__ == "__main__":
    main()
