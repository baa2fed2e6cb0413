"""Root finding on columns. Each beam's answer depends on that beam alone, so a batch equals single checks."""

from collections.abc import Callable
from functools import partial

import numpy as np

from shearbook.arrays import Column, Mask
from shearbook.mechanics.narrowing import narrowed

Function = Callable[[Column], Column]

TOLERANCE = 1e-11
MOST_STEPS = 100
MOST_DOUBLINGS = 60
LEAST_FORCE_N = 1e-6
# The secant's last step is still taken, which leaves far less error than this.
LAST_STEP, MOST_SECANTS = 1e-10, 12
FEWEST_TO_DROP = 1000  # it costs less to calculate fewer beams again than to leave them out


def find_root(rising: Function, low: Column, high: Column) -> Column:
    """Where `rising` passes zero; `low` if it starts above zero, and `high` if it ends below.

    Chandrupatla's method (1997): inverse quadratic interpolation where that is safe, else bisection.
    """
    newest, opposite = low, high
    at_newest, at_opposite = rising(low), rising(high)
    active = (at_newest < 0) & (at_opposite > 0)
    root = np.where(at_newest >= 0, low, np.where(at_opposite <= 0, high, np.nan))
    share = np.clip(at_newest / (at_newest - at_opposite), 0.01, 0.99)
    for _ in range(MOST_STEPS):
        if not active.any():
            break
        trial = newest + share * (opposite - newest)
        at_trial = rising(trial)
        same_side = (at_trial < 0) == (at_newest < 0)
        dropped = np.where(same_side, newest, opposite)
        at_dropped = np.where(same_side, at_newest, at_opposite)
        opposite = np.where(same_side, opposite, newest)
        at_opposite = np.where(same_side, at_opposite, at_newest)
        newest, at_newest = trial, at_trial

        least_share = TOLERANCE * np.abs(newest / (opposite - newest))
        found = active & ((least_share > 0.5) | (at_newest == 0))
        root = np.where(found, newest, root)
        active = active & ~found & np.isfinite(at_newest)

        place = (newest - opposite) / (dropped - opposite)
        height = (at_newest - at_opposite) / (at_dropped - at_opposite)
        far = (dropped - newest) / (opposite - newest) * at_opposite / (at_dropped - at_newest)
        interpolated = at_newest / (at_opposite - at_dropped) * (at_dropped / (at_opposite - at_newest) - far)
        is_safe = (height**2 < place) & ((1 - height) ** 2 < 1 - place)
        share = np.clip(np.where(is_safe, interpolated, 0.5), least_share, 1 - least_share)
    return root


def secant_root(
    function: Function, first: tuple[Column, Column], second: Column, is_first: Mask | None = None
) -> Column:
    """From a place with its value, and a second place. NaN where the secants do not settle.

    It needs half of `find_root`'s calls and no bracket, so the caller must know that there is one root.
    `function` must be fit for `narrowed`. `is_first` marks the beams whose root is the first place.
    """
    (last, at_last), newest = first, second
    active = np.ones(len(second), dtype=bool) if is_first is None else ~is_first
    roots, places = np.where(active, np.nan, last), np.arange(len(second))
    for _ in range(MOST_SECANTS):
        if not (left := np.count_nonzero(active)):
            break
        if len(active) - left > max(left / 2, FEWEST_TO_DROP):
            state = function, places, active, last, at_last, newest
            function, places, active, last, at_last, newest = narrowed(state, np.flatnonzero(active))
        at_newest = function(newest)
        step = at_newest * (newest - last) / (at_newest - at_last)
        last, at_last, newest = newest, at_newest, newest - step
        goes_on = np.abs(step) > LAST_STEP * np.abs(last)
        if len(ended := np.flatnonzero(active & ~goes_on)):
            roots[places[ended]] = newest[ended]
            active &= goes_on
    return roots


def solved_at(rows: Mask, others: Column, solve: Callable[..., Column], *problem: object) -> Column:
    """`solve(*problem)` for `rows` alone. `problem` must be fit for `narrowed`."""
    places = np.flatnonzero(rows)
    if not len(places):
        return others
    if len(places) == len(rows):
        return solve(*problem)
    found = others.copy()
    found[places] = solve(*narrowed(problem, places))
    return found


def crossing(rising: Function, falling: Function, low: Column, high: Column) -> Column:
    """Where, from `low` to `high`, the lesser of a rising and a falling limit is greatest."""
    return find_root(lambda place: rising(place) - falling(place), low, high)


def fixed_point(resistance: Function, size: int) -> Column:
    """The force V at which V = resistance(V)."""
    low = np.full(size, LEAST_FORCE_N)
    high = np.maximum(resistance(low), low)
    for _ in range(MOST_DOUBLINGS):
        carried = resistance(high) > high
        if not carried.any():
            break
        high = np.where(carried, 2 * high, high)
    return find_root(partial(_excess, resistance), low, high)


def only_fixed_point(resistance: Function, guess: Column) -> Column:
    """As `fixed_point` where there is just one, but quicker. NaN where it does not find it."""
    excess = guess - resistance(guess)
    is_root = np.abs(excess) <= TOLERANCE * guess
    # A resistance mostly falls as the force rises, so the whole of the excess would overshoot.
    force = secant_root(partial(_excess, resistance), (guess, excess), guess - 0.7 * excess, is_root)
    return np.where((force > 1) & (force < np.inf), force, np.nan)


def _excess(resistance: Function, force: Column) -> Column:
    return force - resistance(force)
