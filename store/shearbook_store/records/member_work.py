"""What is settled before members are calculated: how much work they are, and with which versions."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np
import polars as pl

from shearbook import InputError, Settings
from shearbook.arrays import Indices
from shearbook.calculation.catalogue import MODELS
from shearbook.design.brief import Brief
from shearbook.design.unknowns import choose_unknown
from shearbook.design.zones import ZoneLimits
from shearbook.design.zones.catalogue import Offer
from shearbook.members.checking import RULES_VERSION
from shearbook.members.fields import LONGEST_MM
from shearbook.members.schedule import MEMBER, Entry, Schedule
from shearbook.sheet.model import Model
from shearbook_store.errors import OutOfDateError

# Of one member, by all its models. A design checks its candidates a block at a time, so it may have more.
MOST_SECTIONS, MOST_IN_A_DESIGN = 300_000, 1_000_000
OFFERED_FOR_EACH_TRIED = 20
# The faces, the zones' ends and the places between stations are checked in every combination.
ADDED_TO_A_COMBINATION, ADDED_FOR_A_PLACE = 12, 4
# What a member costs before any section is checked.
FOR_A_MEMBER = 100


def sections_in(schedule: Schedule, design: ZoneLimits | None = None) -> Indices:
    """About how many sections are checked in each member, for one model."""
    combinations, lengths = np.ones((2, len(schedule.entries)))
    found = schedule.forces.group_by(MEMBER).agg(pl.col("combination").n_unique(), pl.col("x_mm").max())
    combinations[found[MEMBER].to_numpy()] = found["combination"].to_numpy()
    added = ADDED_TO_A_COMBINATION + ADDED_FOR_A_PLACE * np.array(list(map(_places, schedule.entries)))
    tried = 1
    if design:
        lengths[found[MEMBER].to_numpy()] = found["x_mm"].to_numpy()
        lengths = np.fmax(lengths, list(map(_length, schedule.entries))).clip(0, LONGEST_MM)
        added = added + 2 * lengths // design.zone_step_mm
        tried = max(Offer.of(design).size // OFFERED_FOR_EACH_TRIED, OFFERED_FOR_EACH_TRIED)
    sections: Indices = (FOR_A_MEMBER + np.diff(schedule.starts()) + combinations * added).astype(np.intp)
    return sections * tried


def refuse_too_much(schedule: Schedule, models: int, design: ZoneLimits | None = None) -> None:
    sections, most = sections_in(schedule, design) * models, MOST_IN_A_DESIGN if design else MOST_SECTIONS
    if sections.max(initial=0) > most:
        row = schedule.entries[int(sections.argmax())].row
        which = "The member" if row is None else f"The member in row {row}"
        fewer = "stirrups to choose from, or a longer zone_step_mm" if design else "zones or models"
        message = (
            f"{which} has about {sections.max():,} sections to check; the limit is {most:,}. "
            f"Give fewer combinations, or fewer {fewer}."
        )
        raise InputError(message, code="member_too_large")


def model_to_design_by(models: Sequence[Model], settings: Settings) -> Model:
    if len(models) != 1:
        raise InputError("must be one model, with solve", code="invalid_value", field="models")
    choose_unknown(models[0], Brief(solve="stirrups"), settings)  # it refuses one that reads no stirrups
    return models[0]


def refuse_other_versions(models: Mapping[str, int], rules_version: int) -> None:
    """Stations are calculated when they are asked for, and must be those behind the stored verdicts."""
    changed = [name for name, version in models.items() if MODELS[name].info.version != version]
    if rules_version != RULES_VERSION:
        changed.append("the rules for members")
    if changed:
        raise OutOfDateError(
            f"This release has another version of {' and '.join(changed)}, so its stations would not be "
            "those of these results. Calculate them again."
        )


def parts_of(schedule: Schedule, sections: int, design: ZoneLimits | None = None) -> Iterator[Schedule]:
    """Whole members, in their order, with about this many sections in each part."""
    return schedule.parts_by(sections_in(schedule, design), sections)


def _places(entry: Entry) -> int:
    lists = (entry.fields.get(name) for name in ("zones", "point_loads"))
    return sum(len(one) for one in lists if isinstance(one, list))


def _length(entry: Entry) -> float:
    length = entry.fields.get("length_mm")
    return length if isinstance(length, int | float) else 0
