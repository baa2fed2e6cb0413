"""Rows of forces, in any order, as one diagram for each member, combination and branch of an envelope."""

import numpy as np

from shearbook.arrays import Column, Indices, Mask
from shearbook.members.diagrams import POSITION_BITS, Diagrams, Keys, M, V, key_of, renumbered
from shearbook.members.segments import is_first, is_last, run_of

PLAIN, MAX, MIN = range(3)
STEPS = 3


def in_order(
    member: Indices, combination: Indices, step: Indices, x: Column, forces: Column
) -> tuple[Diagrams, Indices]:
    """With each diagram's step: PLAIN, MAX or MIN."""
    names = int(combination.max()) + 1
    keys = key_of((member * names + combination) * STEPS + step, x)
    order = np.argsort(keys, kind="stable")
    keys, forces = keys[order], forces[:, order]
    if not (is_new := is_first(keys)).all():
        forces = forces[:, _across_jumps(keys, forces, order, is_new)]
    keys, numbers = renumbered(keys)
    case, step = np.divmod(numbers, STEPS)
    return Diagrams(keys, forces, *np.divmod(case, names), step != PLAIN).curved(), step


def _across_jumps(keys: Keys, forces: Column, listed: Indices, is_new: Mask) -> Indices:
    """The rows' order. A jump's sides are shown by the moments' slopes, or else by a table that is in order.

    Failing both, the shear is taken to step the way that it runs.
    """
    opens, station = is_first(keys >> POSITION_BITS), run_of(is_new)
    rows, diagram = np.flatnonzero(~(is_new & is_last(is_new))), run_of(opens)
    starts, ends = np.flatnonzero(is_new)[station[rows]], np.flatnonzero(is_last(is_new))[station[rows]]
    shear, after = forces[V], np.minimum(ends + 1, len(keys) - 1)
    before, beyond, is_inner = shear[starts - 1], shear[after], ~opens[starts] & ~is_last(opens)[ends]

    is_shuffled = np.logical_or.reduceat(~opens & (listed < np.roll(listed, 1)), np.flatnonzero(opens))
    steps_on = is_inner & is_shuffled[diagram[rows]]
    for side in (starts, ends):
        steps_on &= (shear[side] - before) * (shear[side] - beyond) <= 0
    runs_backwards = (listed[opens] > listed[is_last(opens)])[diagram[rows]]
    by_table, by_shear = (
        np.where(runs_backwards, -rows, rows),
        shear[rows] * np.sign(beyond - before) * steps_on,
    )

    left, right = (
        1e6 * (forces[M, b] - forces[M, a]) / (keys[b] - keys[a])
        for a, b in ((starts - 1, starts), (ends, after))
    )
    kept, turned = (
        np.minimum(*(np.abs(2 * s * left - before - a) + np.abs(2 * s * right - b - beyond) for s in (1, -1)))
        for a, b in ((shear[starts], shear[ends]), (shear[ends], shear[starts]))
    )
    is_shown = (
        is_inner
        & ((keys[rows] >> POSITION_BITS) % STEPS == PLAIN)
        & (4 * np.minimum(kept, turned) < np.maximum(kept, turned))
    )
    by_moment = np.where(turned < kept, -rows, rows) * is_shown
    order = np.arange(len(keys))
    order[rows] = rows[np.lexsort((by_table, by_shear, by_moment, keys[rows]))]
    return order
