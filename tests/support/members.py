"""Members and forces for tests. With 30 mm of cover, H10 links and 20 mm bars, d is 500 mm and z 450 mm."""

import math

import numpy as np
import polars as pl

from shearbook import Settings
from shearbook.calculation.catalogue import select_models
from shearbook.members.checking import check_schedule, check_with_stations
from shearbook.members.schedule import Schedule

SECTION = {"name": "B1", "b_mm": 300, "h_mm": 550, "cover_mm": 30, "concrete": "C30/37", "length_mm": 6000}
SIMPLE = SECTION | {"bottom": "5H20", "stirrups": "H10@200"}
CONTINUOUS = SIMPLE | {"top": "5H20"}
CODES = ("ec2_2004", "ec2_2023", "mc2010_loa1", "mc2010_loa2", "mc2010_loa3")
CODES += ("aci318_19", "aci318_08", "as3600_2018", "csa_a23_3")


def h10_kn(spacing):
    """EN 1992-1-1:2004, Eq. 6.8, for two legs at cot θ = 2.5."""
    return 2 * math.pi * 25 / spacing * 450 * 500 / 1.15 * 2.5 / 1000


def table(x, v, m=None, **others):
    columns = {"x_mm": x, "v_ed_kn": v} | ({} if m is None else {"m_ed_knm": m}) | others
    return pl.DataFrame({"row": np.arange(len(x)) + 2}).with_columns(
        **{
            name: pl.lit(one) if np.isscalar(one) else pl.Series(one, strict=False)
            for name, one in columns.items()
        }
    )


def uniform(w, start=0.0, end=0.0, *, x=None, length=6000, **others):
    """A span's forces under `w` and its end moments."""
    x, span = np.linspace(0, length, 13) if x is None else np.array(x, dtype=float), length / 1000
    reaction = w * span / 2 + (end - start) / span
    return table(x, reaction - w * x / 1000, start + reaction * x / 1000 - w * (x / 1000) ** 2 / 2, **others)


def checked(member, forces=None, model="ec2_2004", settings=None, **options):
    schedule = Schedule.of([member], [forces])
    return check_schedule(schedule, select_models(model), Settings(**settings or {}), **options)[0]


def stations(member, forces=None, model="ec2_2004"):
    return check_with_stations(Schedule.of([member], [forces]), select_models(model), Settings())[1]


def check_of(result, id):
    return next(one for one in result.checks if one.id == id)


def codes(notices):
    return [one.code for one in notices]
