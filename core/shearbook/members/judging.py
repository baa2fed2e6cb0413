"""Runs one model on the stations, and keeps of each station the checks that count there."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from shearbook.arrays import Column, Mask, first_known, known
from shearbook.beam.columns import Beams
from shearbook.beam.mix_supply import Supply
from shearbook.beam.notes import Kind, Note
from shearbook.calculation.running import Calculation, calculate
from shearbook.calculation.verdicts import Compliance
from shearbook.codes.clauses import scope
from shearbook.members.loaded import Loaded, load
from shearbook.members.positions import Reach
from shearbook.members.schedule import Schedule
from shearbook.members.sections import HAS_BARS, NO_BARS
from shearbook.members.stations import ALL, COMPRESSED_FACE, REDUCED_SHEAR, Stations, stations_of
from shearbook.result import CheckId, Notice
from shearbook.settings import Settings
from shearbook.sheet import Rows
from shearbook.sheet.checks import Finding, exceeds
from shearbook.sheet.model import Model

# Beside a direct support these keep the whole shear, and the others take the reduced one.
OF_THE_WHOLE_SHEAR: tuple[CheckId, ...] = (
    "tension_bars",
    "bending",
    "torsion_crushing",
    "torsion_bars",
    "flange_shear",
)
# What a model says of a lone section, and a member's other stations answer.
OF_A_LONE_SECTION = (
    *("moment_beyond_shear_span", "resistance_at_actions", "flexure_may_govern", "bending_fails_first"),
    *("assumed_greatest_moment", "assumed_compressed_face", "assumed_long_span", "m_max_ignored"),
)
UNCRACKED_MPA = 0.5
NO_MOMENT = "It needs m_ed_knm in the forces."
NEEDS_BARS = "It needs {}: those bars are in tension here."
DEEP = Notice(code="deep_beam", message="The span is below 3·h: a deep beam needs a strut-and-tie model.")


@dataclass(frozen=True)
class Checked:
    """`compliance` has the member's checks at each station: one that does not count there is waived."""

    stations: Stations
    actions: dict[str, Column]  # the fields that each station adds to its section
    calculation: Calculation
    compliance: Compliance
    crushes_first: Mask  # `resistance` is then the whole shear against the struts

    @cached_property
    def carries_shear(self) -> Mask:
        """The stations at which the resistance counts."""
        return self.stations.role <= REDUCED_SHEAR


@dataclass(frozen=True)
class Judged:
    loaded: Loaded
    model: Model
    checked: Checked | None  # None if no member is valid and has forces


def judge(
    schedule: Schedule,
    model: Model,
    settings: Settings,
    supply: Supply | None = None,
    *,
    cut_every_mm: float | None = None,
) -> Judged:
    """`cut_every_mm` adds two stations at its multiples from the nearer end, as if a zone ended there."""
    loaded, reach = prepare(schedule, supply)
    return judge_loaded(loaded, reach, model, settings, cut_every_mm)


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
    if "t_ed_knm" in actions:
        is_own = (sections.lacks[section ^ 1] == HAS_BARS) & (sections.lacks[section] == HAS_BARS)
        actions["as2_mm2"] = np.where(
            is_own & known(stations.t_ed_knm), sections.beams.as_mm2[section ^ 1], np.nan
        )
    beams = sections.beams.take(section).changed(actions)
    notes = [replace(note, rows=note.rows[section]) for note in sections.notes]
    if model.info.kind == "research":
        notes.append(Note(Kind.OUTSIDE_RANGE, DEEP, scope.is_short(beams)))
    waived: dict[str, Rows] = dict.fromkeys(OF_A_LONE_SECTION, True)
    if "n_ed_kn" in actions:
        # Any tension stretches both chords where the moment is zero. ε_x doubles only once it cracks both.
        waived["both_chords_in_tension"] = -beams.axial_stress < UNCRACKED_MPA
    found = calculate(model, beams, settings, notes=notes, traced=traced, design_only=True, waived=waived)
    with np.errstate(all="ignore"):
        resistance, crushes_first = _with_crushing(found, stations)
        lacks = sections.lacks[section]
        adjusted = {
            "resistance": resistance,
            "tension_bars": _tension_bars(found.compliance["tension_bars"], stations, beams, lacks),
            "bending": _bending(found.compliance["bending"], stations, lacks),
        }
    findings = [_counted(adjusted.get(one.id, one), stations) for one in found.compliance.findings]
    return Checked(stations, actions, found, replace(found.compliance, findings=findings), crushes_first)


def _counted(finding: Finding, stations: Stations) -> Finding:
    role = stations.role
    counts = (role == ALL) | (
        (role != REDUCED_SHEAR) if finding.id in OF_THE_WHOLE_SHEAR else (role == REDUCED_SHEAR)
    )
    if finding.id != "tension_bars":
        counts &= role != COMPRESSED_FACE
    return replace(finding, concerns=counts if finding.concerns is None else counts & finding.concerns)


def _settled(finding: Finding, rows: Mask, demand: Column, limit: Column | float) -> Finding:
    """With other numbers at `rows`. What then fails is no longer in doubt."""
    demand, limits = np.where(rows, demand, finding.demand), np.where(rows, limit, finding.limit)
    fails = rows & exceeds(demand, limits)
    return replace(
        finding,
        demand=demand,
        limit=limits,
        is_exceeded=finding.is_exceeded & ~rows | fails,
        not_checked=[(some & ~fails, said) for some, said in finding.not_checked],
    )


def _doubted(finding: Finding, rows: Mask, said: str) -> Finding:
    return replace(finding, not_checked=[(rows, said), *finding.not_checked]) if rows.any() else finding


def _with_crushing(found: Calculation, stations: Stations) -> tuple[Finding, Mask]:
    finding, is_reduced = found.compliance["resistance"], stations.role == REDUCED_SHEAR
    if not is_reduced.any():
        return finding, is_reduced
    assert found.crushing
    whole, struts = np.abs(stations.shear), found.crushing(1000 * stations.v_ed_kn) / 1000
    rows = is_reduced & (whole / struts > finding.demand / finding.limit)
    return _settled(finding, rows, whole, struts), rows


def _without_bars(
    finding: Finding, stations: Stations, rows: Mask, demand: Column, lacks: NDArray[np.uint8]
) -> Finding:
    """`rows` need bars at their face."""
    if not (rows := rows & (lacks != HAS_BARS)).any():
        return finding
    finding = _settled(finding, rows, demand, np.where(lacks == NO_BARS, 0, np.nan))
    is_open = rows & (lacks != NO_BARS)
    finding = _doubted(finding, is_open & stations.is_top, NEEDS_BARS.format("top"))
    return _doubted(finding, is_open & ~stations.is_top, NEEDS_BARS.format("bottom"))


def _bending(finding: Finding, stations: Stations, lacks: NDArray[np.uint8]) -> Finding:
    finding = _without_bars(finding, stations, stations.by_moment, np.abs(stations.moment), lacks)
    return _doubted(finding, np.isnan(stations.moment), NO_MOMENT)


def _tension_bars(finding: Finding, stations: Stations, beams: Beams, lacks: NDArray[np.uint8]) -> Finding:
    """A compression relieves a face, and no top bar carries more than at the peak of its hogging zone."""
    relief = np.where(stations.role == COMPRESSED_FACE, 1000 * np.abs(stations.moment) / beams.d_mm, 0)
    lever_arm = np.fmin(0.9 * beams.d_mm, beams.z_mm)
    at_peak = 1000 * stations.peak / lever_arm + np.maximum(-first_known(beams.n_ed_kn, 0), 0) / 2
    cap = np.where(stations.is_top & (stations.peak > 0), at_peak, np.inf)
    demand = np.minimum(np.maximum(finding.demand - relief, 0), cap)
    finding = _settled(finding, (demand < finding.demand) & ~finding.is_open, demand, finding.limit)
    finding = _without_bars(finding, stations, (stations.peak > 0) & (demand > 0), demand, lacks)
    return _doubted(finding, np.isnan(stations.moment), NO_MOMENT)
