"""Every station's row, as a flat frame."""

import numpy as np
import polars as pl

from shearbook.batches.texts import picked
from shearbook.batches.verdict_columns import COLUMNS, verdict_columns
from shearbook.beam.fields import CHOICES
from shearbook.calculation.running import STATUSES
from shearbook.members.adjusting import RESISTED_BY
from shearbook.members.judging import Judged
from shearbook.members.sections import FACES
from shearbook.members.stations import ROLES

ACTIONS = ("v_ed_kn", "m_ed_knm", "m_max_knm", "n_ed_kn", "t_ed_knm", "a_mm", "span_mm")
STATION_ROWS = pl.Schema(
    {
        **dict.fromkeys(("name", "model", "combination"), pl.String()),
        "x_mm": pl.Float64(),
        **dict.fromkeys(("side", "face", "checked_for", "bars", "stirrups"), pl.String()),
        **dict.fromkeys(("d_mm", "as_mm2", "shear_kn", "moment_knm", *ACTIONS), pl.Float64()),
        **dict.fromkeys(("load", "status", "resisted_by"), pl.String()),
        **dict.fromkeys(("demand_kn", "design_kn", "utilisation"), pl.Float64()),
        **dict.fromkeys(COLUMNS, pl.String()),
    }
)


def station_rows(judged: Judged) -> pl.DataFrame:
    """`shear_kn` and `moment_knm` are as they act. The beam's own fields are as the model was given them."""
    if not (checked := judged.checked):
        return pl.DataFrame(schema=STATION_ROWS)
    loaded, stations, resistance = judged.loaded, checked.stations, checked.compliance["resistance"]
    sections, section = loaded.sections, stations.section
    demand, design = (
        np.where(checked.carries_shear, one, np.nan) for one in (resistance.demand, resistance.limit)
    )
    with np.errstate(all="ignore"):
        utilisation = np.where(design > 0, demand / design, np.nan)
    names = [None if plan.problems else plan.fields.get("name") for plan in loaded.plans]
    columns = {
        "name": picked(names, stations.member),
        "model": pl.Series([judged.model.info.id]).new_from_index(0, len(section)),
        "combination": picked(loaded.combinations, stations.combination),
        "side": picked(("right", "left"), stations.is_before.view(np.uint8)),
        "face": picked(FACES, section % 2),
        "checked_for": picked(ROLES, stations.role),
        **{
            name: picked(
                [one[name] if isinstance(one.get(name), str) else None for one in sections.records], section
            )
            for name in ("bars", "stirrups")
        },
        "load": picked(CHOICES["load"].options, stations.load.astype(np.uint8)),
        "resisted_by": picked(
            (*RESISTED_BY, None), np.where(checked.carries_shear, checked.resisted_by, len(RESISTED_BY))
        ),
        "status": picked(STATUSES, checked.calculation.status),
        **verdict_columns(checked.compliance, with_checks=False),
    }
    numbers = {
        "x_mm": stations.x,
        "d_mm": sections.beams.d_mm[section],
        "as_mm2": sections.beams.as_mm2[section],
        "shear_kn": stations.shear,
        "moment_knm": stations.moment,
        **{name: getattr(stations, name) for name in ACTIONS},
        "demand_kn": demand,
        "design_kn": design,
        "utilisation": utilisation,
    }
    columns |= {name: pl.Series(values, nan_to_null=True) for name, values in numbers.items()}
    return pl.DataFrame({name: columns[name] for name in STATION_ROWS})
