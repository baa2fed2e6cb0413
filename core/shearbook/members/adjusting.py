"""Where a member's check at a station is not that of a lone beam, since the member knows more."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from shearbook.arrays import Column, Mask, first_known
from shearbook.beam.columns import Beams
from shearbook.beam.fields import STIRRUP_AMOUNTS
from shearbook.beam.notes import Kind
from shearbook.calculation.running import OK, Calculation, calculate
from shearbook.calculation.verdicts import Compliance
from shearbook.members.code_rules import rules_of
from shearbook.members.sections import HAS_BARS, NO_BARS
from shearbook.members.stations import ALL, COMPRESSED_FACE, REDUCED_SHEAR, Stations
from shearbook.result import CheckId
from shearbook.settings import Settings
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
# What the check `resistance` compares. The last three are only beside a direct support.
RESISTED_BY = ("section", "struts", "concrete_near_load", "stirrups_near_load")
SECTION, STRUTS, CONCRETE, NEAR_STIRRUPS = range(len(RESISTED_BY))
NO_MOMENT = "It needs m_ed_knm in the forces."
NEEDS_BARS = "It needs {}: those bars are in tension here."


def adjusted(
    found: Calculation, stations: Stations, beams: Beams, lacks: NDArray[np.uint8], settings: Settings
) -> tuple[Compliance, NDArray[np.uint8]]:
    """With each station's place in RESISTED_BY. `lacks` is as in `Sections`."""
    lone, (resistance, resisted_by) = found.compliance, _resistance(found, stations, beams, settings)
    own = {
        "resistance": resistance,
        "tension_bars": _tension_bars(lone["tension_bars"], stations, beams, lacks),
        "bending": _bending(lone["bending"], stations, lacks),
    }
    return replace(
        lone, findings=[_counted(own.get(one.id, one), stations) for one in lone.findings]
    ), resisted_by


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


def _resistance(
    found: Calculation, stations: Stations, beams: Beams, settings: Settings
) -> tuple[Finding, NDArray[np.uint8]]:
    finding, is_reduced = found.compliance["resistance"], stations.role == REDUCED_SHEAR
    resisted_by = np.full(len(is_reduced), SECTION, dtype=np.uint8)
    if not is_reduced.any():
        return finding, resisted_by
    assert found.crushing
    whole, struts = np.abs(stations.shear), found.crushing(1000 * stations.v_ed_kn) / 1000
    rows = is_reduced & (whole / struts > finding.demand / finding.limit)
    finding, resisted_by[rows] = _settled(finding, rows, whole, struts), STRUTS

    # A failure outside the model's range stays one: the other way is no surer.
    if (near := (stations.near_relief > 0) & (found.status == OK) & ~found.sheet.rows_of(Kind.DOUBT)).any():
        reduced, struts = stations.v_ed_kn - stations.near_relief, found.crushing(0 * whole) / 1000
        concrete, links = _beside_near_load(found.model, stations, beams, near, settings)
        limit = np.fmax(concrete, links)
        crushes = whole / struts > reduced / limit
        demand, limit = np.where(crushes, whole, reduced), np.where(crushes, struts, limit)
        rows = near & (demand / limit < finding.demand / finding.limit)
        finding = _settled(finding, rows, demand, limit)
        resisted_by[rows] = np.select([crushes, links > concrete], [STRUTS, NEAR_STIRRUPS], CONCRETE)[rows]
    return finding, resisted_by


def _beside_near_load(
    model: Model, stations: Stations, beams: Beams, rows: Mask, settings: Settings
) -> tuple[Column, Column]:
    """What the concrete carries, and the stirrups in the middle of a_v: EN 1992-1-1:2004, Eq. 6.19."""
    places, concrete = np.flatnonzero(rows), np.zeros(len(rows))
    bare = calculate(
        model, beams.take(places).changed({}, without=STIRRUP_AMOUNTS), settings, design_only=True
    )
    is_ok = ~bare.compliance["resistance"].is_open & (bare.status == OK)
    concrete[places] = np.where(is_ok, bare.numbers["design_kn"], 0)
    allowance = rules_of(model.info).allowance
    assert allowance
    assert allowance.gamma_s
    strength = beams.given_or_default("fyw_mpa") / allowance.gamma_s(settings) * beams.stirrup_sine
    return concrete, 0.75 * stations.clear_span * beams.asw_per_mm * strength / 1000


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
    """A compression relieves a face, and no top bar carries more than over the support."""
    relief = np.where(stations.role == COMPRESSED_FACE, 1000 * np.abs(stations.moment) / beams.d_mm, 0)
    lever_arm = np.fmin(0.9 * beams.d_mm, beams.z_mm)
    at_peak = 1000 * stations.peak / lever_arm + np.maximum(-first_known(beams.n_ed_kn, 0), 0) / 2
    cap = np.where(stations.is_top & stations.peaks_at_end & ~beams.has_torque, at_peak, np.inf)
    demand = np.minimum(np.maximum(finding.demand - relief, 0), cap)
    finding = _settled(finding, (demand < finding.demand) & ~finding.is_open, demand, finding.limit)
    finding = _without_bars(finding, stations, (stations.peak > 0) & (demand > 0), demand, lacks)
    return _doubted(finding, np.isnan(stations.moment), NO_MOMENT)
