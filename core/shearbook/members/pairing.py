"""Rows of forces, in any order, as diagrams whose forces act together."""

import numpy as np

from shearbook.arrays import Column, Indices, Mask
from shearbook.members.diagrams import POSITION_BITS, Diagrams, Keys, M, N, T, V, key_of
from shearbook.members.segments import is_first, is_last, run_of

PLAIN, MAX, MIN = range(3)
STEPS = 3
PAIRINGS = 4  # of an envelope's moment and axial force


def diagrams_of(
    member: Indices, combination: Indices, step: Indices, x: Column, forces: Column
) -> tuple[Diagrams, Indices]:
    """With the members that have several sets of forces under one combination, which are then enveloped."""
    names = int(combination.max()) + 1
    keys = key_of((member * names + combination) * STEPS + step, x)
    order = np.argsort(keys, kind="stable")
    keys, forces = keys[order], forces[:, order]
    if not (is_new := is_first(keys)).all():
        forces = forces[:, _across_jumps(keys, forces, order, is_new)]
    case, step = np.divmod(keys >> POSITION_BITS, STEPS)
    position = keys & ((1 << POSITION_BITS) - 1)
    stacked = _stacked(keys, forces, is_new)
    is_enveloped = np.isin(case, case[stacked | (step != PLAIN)])
    stacked_members = np.unique(case[stacked] // names)

    keys, is_envelope = (case * PAIRINGS << POSITION_BITS) + position, is_enveloped
    if is_enveloped.any():
        rows, is_stacked = is_enveloped, np.isin(case, case[stacked])
        sides = (is_new | ~is_last(is_new) | is_stacked)[rows], (is_last(is_new) | is_stacked)[rows]
        paired_keys, paired = _worst_pairs(keys[rows], forces[:, rows], *sides)
        keys, forces = np.append(keys[~rows], paired_keys), np.append(forces[:, ~rows], paired, axis=1)
        order = np.argsort(keys, kind="stable")
        keys, forces, is_envelope = keys[order], forces[:, order], order >= np.count_nonzero(~rows)
    opens = is_first(keys >> POSITION_BITS)
    members, combinations = np.divmod((keys[opens] >> POSITION_BITS) // PAIRINGS, names)
    keys = (run_of(opens) << POSITION_BITS) + (keys & ((1 << POSITION_BITS) - 1))
    return Diagrams(keys, forces, members, combinations, is_envelope[opens]).curved(), stacked_members


def _across_jumps(keys: Keys, forces: Column, listed: Indices, is_new: Mask) -> Indices:
    """The rows' order. A shear that steps one way through a jump shows its sides; else the table does."""
    opens, station = is_first(keys >> POSITION_BITS), run_of(is_new)
    rows = np.flatnonzero(~(is_new & is_last(is_new)))
    starts, ends = np.flatnonzero(is_new)[station[rows]], np.flatnonzero(is_last(is_new))[station[rows]]
    shear, after = forces[V], np.minimum(ends + 1, len(keys) - 1)
    before, beyond = shear[starts - 1], shear[after]
    is_between = ~opens[starts] & ~is_last(opens)[ends]
    for side in (starts, ends):
        is_between &= (shear[side] - before) * (shear[side] - beyond) <= 0
    runs_backwards = (listed[opens] > listed[is_last(opens)])[run_of(opens)[rows]]
    by_table, by_shear = (
        np.where(runs_backwards, -rows, rows),
        shear[rows] * np.sign(beyond - before) * is_between,
    )
    order = np.arange(len(keys))
    order[rows] = rows[np.lexsort((by_table, by_shear, keys[rows]))]
    return order


def _stacked(keys: Keys, forces: Column, is_new: Mask) -> Mask:
    """A jump has two values, and is not at both ends of a member."""
    differs: Mask = ~is_new & (np.nan_to_num(forces - np.roll(forces, 1, axis=1)) != 0).any(axis=0)
    if not differs.any():
        return differs
    station, opens = run_of(is_new), is_first(keys >> POSITION_BITS)
    changes = np.bincount(station, weights=differs)
    at_both_ends = (changes[station[opens]] > 0) & (changes[station[is_last(opens)]] > 0)
    stacked: Mask = (changes[station] > 1) | at_both_ends[run_of(opens)]
    return stacked


def _worst_pairs(keys: Keys, forces: Column, on_left: Mask, on_right: Mask) -> tuple[Keys, Column]:
    """The greatest shear and torque, with each extreme of the moment and each of the axial force."""
    sided = np.append(2 * keys[on_left], 2 * keys[on_right] + 1)
    order = np.argsort(sided, kind="stable")
    starts = np.flatnonzero(is_first(sided[order]))
    both = np.append(forces[:, on_left], forces[:, on_right], axis=1)[:, order]
    most, least = (pick.reduceat(both, starts, axis=1) for pick in (np.maximum, np.minimum))
    keys, extremes = sided[order][starts] >> 1, np.nan_to_num(np.append(most, least, axis=0))
    kept = is_first(keys) | (extremes != np.roll(extremes, 1, axis=1)).any(axis=0)
    keys, most, least = keys[kept], most[:, kept], least[:, kept]
    size, case = np.maximum(most, -least), keys >> POSITION_BITS
    varies = {force: np.isin(case, case[most[force] > least[force]]) for force in (M, N)}
    pairs = [
        (keys[rows] + (place << POSITION_BITS), np.array([size[V], moment[M], axial[N], size[T]])[:, rows])
        for place, (moment, axial, rows) in enumerate(
            (
                (most, least, np.ones(len(keys), dtype=bool)),
                (least, least, varies[M]),
                (most, most, varies[N]),
                (least, most, varies[M] & varies[N]),
            )
        )
    ]
    return np.concatenate([one for one, _ in pairs]), np.concatenate([one for _, one in pairs], axis=1)
