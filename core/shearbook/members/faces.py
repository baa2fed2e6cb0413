"""Which bars are in tension at each station, and the greatest moment that they see there."""

from typing import NamedTuple

import numpy as np

from shearbook.arrays import Column, Mask
from shearbook.members.diagrams import Diagrams, M, V
from shearbook.members.segments import is_first, is_last, latest, run_of, upcoming

# A moment is near zero below this share of its diagram's greatest, or of V·d, or below this many kN·m.
OF_THE_GREATEST, OF_V_D, LEAST_KNM = 0.01, 0.05, 0.01
SHIFT = 2  # times h: no code's shear pulls on the bars further beyond a point of zero moment
POINT_LOAD = 0.1  # of the diagram's greatest shear


class Tension(NamedTuple):
    """Of one face."""

    by_moment: Mask  # the moment stretches it
    is_checked: Mask  # that, or the moment is unknown, or near zero beside a zone that stretches it
    by_shear: Mask  # the moment compresses it, but the shear's pull may be more
    peak: Column  # the size of the greatest moment of that zone; zero where there is none
    at_point_load: Mask  # the peak is
    at_end: Mask


def moment_signs(diagrams: Diagrams, depth: Column) -> Column:
    """Zero near zero, and NaN where the moment is not known."""
    moment = diagrams.forces[M]
    size = np.abs(moment)
    slight = np.maximum(OF_THE_GREATEST * diagrams.greatest(size), LEAST_KNM)[diagrams.number]
    slight = np.maximum(slight, OF_V_D / 1000 * np.abs(diagrams.forces[V]) * depth)
    signs: Column = np.sign(moment) * (size > slight)
    return signs


def tensions(diagrams: Diagrams, signs: Column, height: Column) -> tuple[Tension, Tension]:
    """Of the bottom and of the top."""
    number, is_clear, is_last_row = diagrams.number, np.abs(signs) == 1, is_last(diagrams.opens)
    before, after = signs[latest(is_clear | diagrams.opens)], signs[upcoming(is_clear | is_last_row)]
    # A diagram with no moment takes the faces that the member's other diagrams stretch, or else both.
    members = int(diagrams.member.max()) + 1
    has = [diagrams.greatest((signs == sign).astype(float)) > 0 for sign in (1, -1)]
    used = [np.bincount(diagrams.member[rows], minlength=members)[diagrams.member] > 0 for rows in has]
    is_new, shear = is_first(diagrams.keys), diagrams.forces[V]
    repeats = ~(is_new & is_last(is_new))
    jumps = ~is_new & (
        np.abs(shear - np.roll(shear, 1)) > POINT_LOAD * diagrams.greatest(np.abs(shear))[number]
    )
    jumps &= ~diagrams.is_envelope[number]

    def of_face(sign: int, is_idle: Mask) -> Tension:
        zone = (before == sign) | (after == sign)
        opens = diagrams.opens | is_first(zone)
        starts, run, size = np.flatnonzero(opens), run_of(opens), sign * diagrams.forces[M]
        peak = np.fmax.reduceat(size, starts)[run] * zone
        is_peak = zone & (size >= 0.98 * peak)
        at_point_load, at_end = (
            np.logical_or.reduceat(rows & is_peak, starts)[run]
            for rows in (jumps, diagrams.opens | is_last_row)
        )
        is_checked = zone | is_idle[number] | np.isnan(signs)

        # The pull falls away from the zero, so only a jump or a change of the section can make it worse.
        rows, by_shear = np.flatnonzero(repeats & ~is_checked), np.zeros(len(zone), dtype=bool)
        for nearest in (latest(zone)[rows], upcoming(zone)[rows]):
            is_near = np.abs(diagrams.x[nearest] - diagrams.x[rows]) <= SHIFT * height[rows]
            is_near &= zone[nearest] & (number[nearest] == number[rows])
            by_shear[rows[is_near]] = True
            peak[rows[is_near]] = np.maximum(peak[rows], peak[nearest])[is_near]
            at_end[rows[is_near]] = at_end[nearest[is_near]]
        return Tension(signs == sign, is_checked, by_shear, np.nan_to_num(peak), at_point_load, at_end)

    is_idle = ~(has[0] | has[1])
    return of_face(1, is_idle & (used[0] | ~used[1])), of_face(-1, is_idle & (used[1] | ~used[0]))
