"""A schedule as the beams that one model checks: one for each position, combination and face."""

from dataclasses import dataclass, fields, replace
from typing import Self

import numpy as np
from numpy.typing import NDArray

from shearbook.arrays import Column, Indices, Mask
from shearbook.beam.fields import CHOICES, FIELDS
from shearbook.members import spans
from shearbook.members.diagrams import Diagrams, M, N, T, V
from shearbook.members.faces import moment_signs, tensions
from shearbook.members.loaded import Loaded
from shearbook.members.positions import Reach, positions
from shearbook.members.sections import HAS_BARS, TOP
from shearbook.members.supports import End, Relief
from shearbook.sheet.model import ModelInfo

# What a station is checked for. Beside a direct support there are two: the second has the whole shear.
ROLES = ("all", "reduced_shear", "whole_shear", "compressed_face")
ALL, REDUCED_SHEAR, WHOLE_SHEAR, COMPRESSED_FACE = range(len(ROLES))
# Below these, a torque or a tension is taken for an analysis program's noise.
SLIGHT_TORQUE, SLIGHT_TENSION_MPA = 0.05, 0.02  # the first of the cracking torque
TRACE_KNM = 1e-9  # a greatest moment that only says which flange is compressed
UNIFORM, POINT = (CHOICES["load"].options.index(one) for one in ("uniform", "point"))


@dataclass(frozen=True)
class Stations:
    """In the order of the members, and within each diagram by position."""

    member: Indices
    combination: Indices
    diagram: Indices
    x: Column
    is_before: Mask  # the left side of a jump, a zone's end or a cut
    section: Indices  # in the sections' beams; it is odd for the top
    role: NDArray[np.uint8]
    shear: Column  # the forces as they act, in kN and kN·m
    moment: Column
    axial: Column
    torque: Column
    by_moment: Mask  # the moment stretches this face
    peak: Column  # the size of its greatest moment
    peaks_at_end: Mask
    near_relief: Column  # what β may still take off `v_ed_kn`, for loads that are `clear_span` from the face
    clear_span: Column
    # The beam's fields that come from the forces.
    v_ed_kn: Column
    m_ed_knm: Column
    m_max_knm: Column
    n_ed_kn: Column
    t_ed_knm: Column
    load: Column
    a_mm: Column
    span_mm: Column

    @property
    def is_top(self) -> Mask:
        top: Mask = self.section % 2 == TOP
        return top

    def take(self, rows: Indices) -> Self:
        return replace(self, **{one.name: getattr(self, one.name)[rows] for one in fields(self)})

    def actions(self) -> dict[str, Column]:
        """Without those that no station has."""
        columns = {one.name: getattr(self, one.name) for one in fields(self) if one.name in FIELDS}
        return {name: column for name, column in columns.items() if not np.isnan(column).all()}


def stations_of(loaded: Loaded, reach: Reach, info: ModelInfo, cut_every_mm: float | None = None) -> Stations:
    ends = [End(reach, info, is_start) for is_start in (True, False)]
    direct = [end for end in ends if end.is_direct.any()]
    found, is_before = positions(reach, [end.critical() for end in direct], cut_every_mm)
    beams, member = loaded.sections.beams, found.member[found.number]
    stretch = loaded.stretch_at(member, found.x, is_before)
    signs = moment_signs(found, loaded.sections.least_depth[stretch])
    bottom, top = tensions(found, signs, beams.h_mm[2 * stretch])
    of_uniform, of_loads, clear_span = _relief(direct, found, is_before)
    relief = of_uniform + of_loads

    # Each position has up to two stations for each face.
    wanted = np.empty((len(member), 2, 2), dtype=bool)
    for index, face in enumerate((bottom, top)):
        wanted[:, index, 0], wanted[:, index, 1] = (
            face.is_checked & (relief > 0),
            face.is_checked | face.by_shear,
        )
    chosen = np.flatnonzero(wanted)
    rows, side, is_reduced = chosen >> 2, (chosen >> 1) & 1, (chosen & 1) == 0
    is_top, section = side == TOP, 2 * stretch[rows] + side
    by_moment, is_checked, _, peak, at_point_load, at_end = (
        np.where(is_top, of_top[rows], of_bottom[rows]) for of_bottom, of_top in zip(bottom, top, strict=True)
    )
    role = np.where(relief[rows] > 0, np.uint8(WHOLE_SHEAR), np.uint8(ALL))
    role[is_reduced], role[~is_checked] = REDUCED_SHEAR, COMPRESSED_FACE

    shear, moment, axial, torque = (found.forces[force][rows] for force in (V, M, N, T))
    sign, is_unknown = 1 - 2.0 * side, np.isnan(moment)
    has_bars = loaded.sections.lacks[section] == HAS_BARS
    size = np.clip(sign * moment, 0, peak) * has_bars
    # Stirrups have a rule of their own for a near load, so their ordinary check takes all of it.
    with_stirrups = of_loads[rows] * (is_reduced & beams.has_stirrups[section])
    checked = np.abs(shear) - relief[rows] * is_reduced + with_stirrups
    a_mm = spans.shear_spans(reach, ends, found, rows, checked, size, beams.d_mm[section])
    greatest = np.maximum(peak * has_bars, TRACE_KNM * (is_top & beams.has_flanges[section]))
    is_uniform = (info.kind == "code") & ~at_point_load & ~is_unknown & np.isnan(a_mm)
    return Stations(
        member=member[rows],
        combination=found.combination[found.number[rows]],
        diagram=found.number[rows],
        x=found.x[rows],
        is_before=is_before[rows],
        section=section,
        role=role,
        shear=shear,
        moment=moment,
        axial=axial,
        torque=torque,
        by_moment=by_moment,
        peak=peak,
        peaks_at_end=at_end,
        near_relief=with_stirrups,
        clear_span=clear_span[rows],
        v_ed_kn=checked,
        m_ed_knm=sign * size + 0.0,
        m_max_knm=np.where(is_unknown | (greatest == 0), np.nan, sign * greatest),
        **_above_noise(loaded, section, axial, torque),
        load=np.where(is_uniform, float(UNIFORM), float(POINT)),
        a_mm=a_mm,
        span_mm=spans.spans(reach, found, signs, info)[member[rows]],
    )


def _relief(ends: list[End], found: Diagrams, is_before: Mask) -> Relief:
    """By the end that gives more."""
    best = Relief(*np.zeros((3, len(is_before))))
    for end in ends:
        own = end.relief(found, is_before)
        best = Relief(
            *np.where(own.of_uniform + own.of_near_loads > best.of_uniform + best.of_near_loads, own, best)
        )
    return best


def _above_noise(loaded: Loaded, section: Indices, axial: Column, torque: Column) -> dict[str, Column]:
    beams, absent = loaded.sections.beams, np.full(len(section), np.nan)
    web = beams.b_mm * beams.h_mm
    # ACI 318-19, Table 22.7.5.1.
    cracking = 0.33 * np.sqrt(beams.fck_mpa) * web**2 / (2 * (beams.b_mm + beams.h_mm)) / 1e6
    kept = {"n_ed_kn": absent, "t_ed_knm": absent}
    if axial.any():
        is_real = (axial > 0) | (-axial > (SLIGHT_TENSION_MPA * web / 1000)[section])
        kept["n_ed_kn"] = np.where(is_real, axial, np.nan)
    if torque.any():
        kept["t_ed_knm"] = np.where(np.abs(torque) > (SLIGHT_TORQUE * cracking)[section], torque, np.nan)
    return kept
