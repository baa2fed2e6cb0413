"""An envelope's forces do not act together, so they become diagrams that pair them in the worst way."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from shearbook.arrays import Column, Indices, Mask
from shearbook.members.diagrams import POSITION_BITS, POSITIONS, Diagrams, Keys, M, N, T, V, renumbered
from shearbook.members.ordering import MAX, MIN, PLAIN
from shearbook.members.segments import is_first, is_last, ranges, run_of

PAIRINGS = 4  # of the extremes of the moment and the axial force
SAME_END_MM = 10


class Paired(NamedTuple):
    diagrams: Diagrams
    stacked: Indices  # the members with several sets of forces under one name, which are then an envelope
    lopsided: Indices  # those with an envelope of which a branch is missing, or stops short


def paired(given: Diagrams, step: Indices) -> Paired:
    opens = is_first(given.member) | is_first(given.combination)
    case, starts, is_stacked = run_of(opens), np.flatnonzero(opens), _is_stacked(given)
    is_envelope = np.logical_or.reduceat(is_stacked | (step != PLAIN), starts)
    if not is_envelope.any():
        return Paired(given, starts[:0], starts[:0])
    has_max, has_min = (np.logical_or.reduceat(step == one, starts) for one in (MAX, MIN))
    is_lopsided = has_max != has_min
    for x in (given.x[given.first], given.x[given.last]):
        is_lopsided |= np.maximum.reduceat(x, starts) - np.minimum.reduceat(x, starts) > SAME_END_MM

    found = _at_the_same_stations(replace(given, is_envelope=is_envelope[case]), case, is_stacked)
    rows, is_new = found.is_envelope[found.number], is_first(found.keys)
    keys = (case[found.number] * PAIRINGS << POSITION_BITS) + (found.keys & POSITIONS)
    on_left, on_right = (
        rows & (side | is_stacked[found.number]) for side in (is_new | ~is_last(is_new), is_last(is_new))
    )
    most, least = _extremes(found, keys, on_left, on_right)
    holds_down = np.zeros((2, len(starts)), dtype=bool)
    holds_down[:, is_envelope] = _holds_down(most, least)
    assert found.bulge is not None
    parts = [(keys[~rows], found.forces[:, ~rows], found.bulge[~rows])]
    parts += _worst_pairs(
        most, least, np.flatnonzero(is_envelope), (holds_down[0] | holds_down[1])[is_envelope]
    )

    keys, forces, bulge = (np.concatenate(some, axis=-1) for some in zip(*parts, strict=True))
    order = np.argsort(keys, kind="stable")
    keys, numbers = renumbered(keys[order])
    case = numbers // PAIRINGS
    member, combination = given.member[starts], given.combination[starts]
    diagrams = Diagrams(
        keys,
        forces[:, order],
        member[case],
        combination[case],
        is_envelope[case],
        bulge[order],
        holds_down[:, case],
    )
    return Paired(diagrams, np.unique(given.member[is_stacked]), np.unique(member[is_lopsided]))


def _is_stacked(given: Diagrams) -> Mask:
    """A jump has two values. A meshed member has one at every station, but not at its ends."""
    is_new = is_first(given.keys)
    if is_new.all():
        return np.zeros(len(given.first), dtype=bool)
    differs = ~is_new & (np.nan_to_num(given.forces - np.roll(given.forces, 1, axis=1)) != 0).any(axis=0)
    station = run_of(is_new)
    changes, first = np.bincount(station, weights=differs), station[given.first]
    repeats_an_end = ~is_last(is_new)[given.first] | ~is_new[given.last]
    is_mostly = 2 * np.add.reduceat(changes, first) >= station[given.last] - first + 1
    stacked: Mask = (np.maximum.reduceat(changes, first) > 1) | repeats_an_end & is_mostly
    return stacked


def _at_the_same_stations(given: Diagrams, case: Indices, is_stacked: Mask) -> Diagrams:
    """Each branch of an envelope gets the others' stations, as far as it reaches."""
    rows = np.flatnonzero(given.is_envelope[given.number])
    first, last = (np.searchsorted(case, case[given.number[rows]], side=side) for side in ("left", "right"))
    owner, place = ranges(last - first)
    number, x = first[owner] + place, given.x[rows[owner]]
    is_within = (x > given.x[given.first[number]]) & (x < given.x[given.last[number]]) & ~is_stacked[number]
    return given.with_stations(((number << POSITION_BITS) + (given.keys[rows[owner]] & POSITIONS))[is_within])


def _extremes(found: Diagrams, keys: Keys, on_left: Mask, on_right: Mask) -> tuple[Diagrams, Diagrams]:
    """The greatest and the least of each force, with one diagram for each envelope."""
    sided = np.append(2 * keys[on_left], 2 * keys[on_right] + 1)
    order = np.argsort(sided, kind="stable")
    starts = np.flatnonzero(is_first(sided[order]))
    both = found.forces[:, np.append(np.flatnonzero(on_left), np.flatnonzero(on_right))[order]]
    most, least = (pick.reduceat(both, starts, axis=1) for pick in (np.maximum, np.minimum))
    keys, extremes = sided[order][starts] >> 1, np.nan_to_num(np.append(most, least, axis=0))
    kept = is_first(keys) | (extremes != np.roll(extremes, 1, axis=1)).any(axis=0)
    keys = renumbered(keys[kept])[0]
    return replace(found, keys=keys, forces=most[:, kept]), replace(found, keys=keys, forces=least[:, kept])


def _holds_down(most: Diagrams, least: Diagrams) -> Mask:
    """Whether the support at each end may do so: the shear reverses there, or the moments fall inwards."""
    rise = most.rise(M) + least.rise(M)
    return np.array(
        [
            (most.forces[V, end] * least.forces[V, end] < 0) | (inwards < 0)
            for end, inwards in ((most.first, rise[most.first]), (most.last, -rise[most.last - 1]))
        ]
    )


def _worst_pairs(
    most: Diagrams, least: Diagrams, cases: Indices, is_lifted: Mask
) -> list[tuple[Keys, Column, Column]]:
    """The greatest shear and torque, with each extreme of the moment and each of the axial force.

    Between stations, a moment bulges outwards as it would under the greatest load nearby.
    """
    number, size = most.number, np.maximum(most.forces, -least.forces)
    load = np.where(most.gap > 0, np.maximum(np.abs(most.rise(V)), np.abs(least.rise(V))) / most.gap, 0)
    bulge = np.max([np.roll(load, places) for places in (-1, 0, 1)], axis=0) / 2000 * (load > 0)
    moments, axials = (most.greatest(most.forces[one] - least.forces[one])[number] > 0 for one in (M, N))
    lifted, keys = is_lifted[number], (cases[number] * PAIRINGS << POSITION_BITS) + (most.keys & POSITIONS)
    moments |= lifted
    return [
        (
            keys[rows] + (place << POSITION_BITS),
            np.array([size[V], moment.forces[M], axial.forces[N], size[T]])[:, rows],
            (bulge if moment is most else -bulge * lifted)[rows],
        )
        for place, (moment, axial, rows) in enumerate(
            (
                (most, least, np.ones(len(keys), dtype=bool)),
                (least, least, moments),
                (most, most, axials),
                (least, most, moments & axials),
            )
        )
    ]
