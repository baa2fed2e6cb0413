"""What is settled before members are calculated: how much work they are, and with which versions."""

from collections.abc import Iterator, Mapping

import numpy as np
import polars as pl

from shearbook import InputError
from shearbook.arrays import Indices
from shearbook.calculation.catalogue import MODELS
from shearbook.members.checking import RULES_VERSION
from shearbook.members.schedule import MEMBER, Entry, Schedule
from shearbook_store.errors import OutOfDateError

MOST_SECTIONS = 300_000  # of one member, by all its models
# The faces, the zones' ends and the places between stations are checked in every combination.
ADDED_TO_A_COMBINATION, ADDED_FOR_A_PLACE = 12, 4
# What a member costs before any section is checked.
FOR_A_MEMBER = 100


def sections_in(schedule: Schedule) -> Indices:
    """About how many sections each member has, for one model."""
    combinations = np.ones(len(schedule.entries), dtype=np.intp)
    counted = schedule.forces.group_by(MEMBER).agg(pl.col("combination").n_unique())
    combinations[counted[MEMBER].to_numpy()] = counted["combination"].to_numpy()
    added = ADDED_TO_A_COMBINATION + ADDED_FOR_A_PLACE * np.array(list(map(_places, schedule.entries)))
    sections: Indices = FOR_A_MEMBER + np.diff(schedule.starts()) + combinations * added
    return sections


def refuse_too_much(schedule: Schedule, models: int) -> None:
    sections = sections_in(schedule) * models
    if sections.max() > MOST_SECTIONS:
        row = schedule.entries[int(sections.argmax())].row
        which = "The member" if row is None else f"The member in row {row}"
        message = (
            f"{which} has about {sections.max():,} sections to check, by all the models; the limit is "
            f"{MOST_SECTIONS:,}. Give fewer combinations, zones or models."
        )
        raise InputError(message, code="member_too_large")


def refuse_other_versions(models: Mapping[str, int], rules_version: int) -> None:
    """Stations are calculated when they are asked for, and must be those behind the stored verdicts."""
    changed = [name for name, version in models.items() if MODELS[name].info.version != version]
    changed += ["the rules for members"] * (rules_version != RULES_VERSION)
    if changed:
        raise OutOfDateError(
            f"This release has another version of {' and '.join(changed)}, so its stations would not be "
            "those of these results. Calculate them again."
        )


def parts_of(schedule: Schedule, sections: int) -> Iterator[Schedule]:
    """Whole members, in their order, with about this many sections in each part."""
    ends, start = np.cumsum(sections_in(schedule)), 0
    while start < len(ends):
        before = ends[start - 1] if start else 0
        stop = max(int(np.searchsorted(ends, before + sections, side="right")), start + 1)
        yield schedule.part(start, stop)
        start = stop


def _places(entry: Entry) -> int:
    lists = (entry.fields.get(name) for name in ("zones", "point_loads"))
    return sum(len(one) for one in lists if isinstance(one, list))
