"""Runs one model on the stations, and keeps of each station the checks that count there."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from shearbook.arrays import Column, Mask, known
from shearbook.beam.mix_supply import Supply
from shearbook.beam.notation.deriving import GIVES
from shearbook.beam.notes import Kind, Note
from shearbook.calculation.running import Calculation, calculate
from shearbook.calculation.verdicts import Compliance
from shearbook.codes.clauses import scope
from shearbook.members.adjusting import adjusted
from shearbook.members.loaded import Loaded, load
from shearbook.members.positions import Reach
from shearbook.members.schedule import Schedule
from shearbook.members.sections import HAS_BARS, NO_BARS
from shearbook.members.stations import REDUCED_SHEAR, Stations, stations_of
from shearbook.result import Notice
from shearbook.settings import Settings
from shearbook.sheet import Rows
from shearbook.sheet.model import Model

# What a model says of a lone section, and a member's other stations answer.
OF_A_LONE_SECTION = (
    *("moment_beyond_shear_span", "resistance_at_actions", "flexure_may_govern", "bending_fails_first"),
    *("assumed_greatest_moment", "assumed_compressed_face", "assumed_long_span", "m_max_ignored"),
)
ORIGINS = {f"from_{source}" for source in GIVES}  # a traced section has them, with its numbers
UNCRACKED_MPA = 0.5
DEEP = Notice(code="deep_beam", message="The span is below 3·h: a deep beam needs a strut-and-tie model.")


@dataclass(frozen=True)
class Checked:
    """`compliance` has the member's checks at each station: one that does not count there is waived."""

    stations: Stations
    actions: dict[str, Column]  # the fields that each station adds to its section
    calculation: Calculation
    compliance: Compliance
    resisted_by: NDArray[np.uint8]  # in `adjusting.RESISTED_BY`

    @cached_property
    def carries_shear(self) -> Mask:
        """The stations at which the resistance counts."""
        return self.stations.role <= REDUCED_SHEAR


@dataclass(frozen=True)
class Judged:
    loaded: Loaded
    model: Model
    checked: Checked | None  # None if no member is valid and has forces


def prepare(schedule: Schedule, supply: Supply | None) -> tuple[Loaded, Reach | None]:
    with np.errstate(all="ignore"):
        loaded = load(schedule, supply)
        reach = None if loaded.diagrams is None else Reach(loaded, loaded.diagrams)
        if reach:
            reach.note()
    return loaded, reach


def judge_loaded(
    loaded: Loaded, reach: Reach | None, model: Model, settings: Settings, cut_every_mm: float | None = None
) -> Judged:
    """`cut_every_mm` adds two stations at its multiples from the nearer end, as if a zone ended there."""
    if reach is None:
        return Judged(loaded, model, None)
    with np.errstate(all="ignore"):
        stations = stations_of(loaded, reach, model.info, cut_every_mm)
    return Judged(loaded, model, check_stations(loaded, stations, model, settings))


def check_stations(
    loaded: Loaded, stations: Stations, model: Model, settings: Settings, *, traced: bool = False
) -> Checked:
    sections, section = loaded.sections, stations.section
    actions = stations.actions()
    if actions.keys() & {"t_ed_knm", "n_ed_kn"}:
        lacks = sections.lacks[section ^ 1]
        other = np.select(
            [lacks == HAS_BARS, lacks == NO_BARS], [sections.beams.as_mm2[section ^ 1], 0], np.nan
        )
        counts = (known(stations.t_ed_knm) | (stations.n_ed_kn < 0)) & (sections.lacks[section] == HAS_BARS)
        actions["as2_mm2"] = np.where(counts, other, np.nan)
    beams = sections.beams.take(section).changed(actions)
    notes = [
        replace(note, rows=note.rows[section]) for note in sections.notes if note.notice.code not in ORIGINS
    ]
    if model.info.kind == "research":
        notes.append(Note(Kind.OUTSIDE_RANGE, DEEP, scope.is_short(beams)))
    waived: dict[str, Rows] = dict.fromkeys(OF_A_LONE_SECTION, True)
    if "n_ed_kn" in actions:
        # Any tension stretches both chords where the moment is zero. ε_x doubles only once it cracks both.
        waived["both_chords_in_tension"] = -beams.axial_stress < UNCRACKED_MPA
    found = calculate(model, beams, settings, notes=notes, traced=traced, design_only=True, waived=waived)
    with np.errstate(all="ignore"):
        compliance, resisted_by = adjusted(found, stations, beams, sections.lacks[section], settings)
    return Checked(stations, actions, found, compliance, resisted_by)
