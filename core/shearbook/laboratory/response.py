"""A recorded response, made positive, zeroed, smoothed, and freed of its unloading loops and its end."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from shearbook.arrays import Column
from shearbook.errors import InputError
from shearbook.laboratory.failures import STILL_RISING, require_failure, warn_if_untared
from shearbook.laboratory.options import Options
from shearbook.laboratory.signals import DENSE_SAMPLES, noise_of, positive, smoothed, without_spikes
from shearbook.result import Chart, Series

LEAST_SAMPLES = 3
ZERO_OFFSET_MM = 0.02
WIDEST_GAP_MM = 0.3
STRETCHES = 300  # of a curve that is drawn


@dataclass(frozen=True)
class Response:
    """`y` against the displacement `x`, in the order recorded."""

    x: Column
    y: Column
    noise: float  # the standard deviation of `y` before smoothing; zero for clean data
    broke: bool = False  # the load fell away at once, and the record was cut off there

    @cached_property
    def reached(self) -> Column:
        return np.maximum.accumulate(self.x)

    @cached_property
    def envelope(self) -> tuple[Column, Column]:
        """Where the displacement is at its greatest yet, and the load has recovered from any unloading."""
        is_new = np.append(True, self.x[1:] > self.reached[:-1])
        x, y = self.x[is_new], self.y[is_new]
        kept = np.ones(len(x), dtype=bool)
        for start in np.flatnonzero(np.isin(x, self.reached[self.x < self.reached - 0.01]))[:1000]:
            end = np.searchsorted(x, x[start] + min(0.15, 0.3 * x[start]))
            is_low = y[start + 1 : end] < 0.98 * y[start]
            kept[start + 1 : end] &= ~np.logical_and.accumulate(is_low)
        return x[kept], y[kept]

    def covers(self, x: float) -> bool:
        """Not beyond the record's ends, nor in a hole in a dense record."""
        places = self.envelope[0]
        index = int(np.clip(np.searchsorted(places, x), 1, len(places) - 1))
        in_hole = len(places) >= DENSE_SAMPLES and places[index] - places[index - 1] > WIDEST_GAP_MM
        return bool(self.x.min() <= x <= places[-1] * 1.002 and not in_hole)

    def why_not_covered(self, name: str, x: float, measure: str) -> tuple[str, str]:
        """The code and the message of a warning for the value `name`, which is read at `x`."""
        places, start = self.envelope[0], f"There is no {name}: it needs {x:.3g} mm, and"
        if places[0] < x < places[-1]:
            index = int(np.searchsorted(places, x))
            around = f"{places[index - 1]:.3g} and {places[index]:.3g} mm"
            message = (
                f"{start} the samples are too far apart there, at {around}. The limit is {WIDEST_GAP_MM} mm."
            )
            return "curve_too_coarse", message
        reach = f"{max(self.x.min(), 0):.3g} to {self.x.max():.3g} mm"
        return "curve_too_short", f"{start} the curve has a {measure} of {reach}."

    @cached_property
    def has_softened(self) -> bool:
        """Whether the displacement goes well beyond what the first stiffness would give."""
        start = self.y[0] if self.y[0] < self.y.max() / 2 else 0
        quarter = start + (self.y.max() - start) / 4
        x, y = self.envelope
        index = int(np.argmax(y >= quarter))
        if index == 0:
            return bool(y[0] >= quarter)
        elastic = np.interp(quarter, y[index - 1 : index + 1], x[index - 1 : index + 1]) - x[0]
        return bool(x[-1] - x[0] >= 1.5 * 4 * elastic)

    @cached_property
    def has_peaked(self) -> bool:
        """Whether the load fell, or stayed, while the displacement went on. In unloading that goes back."""
        greatest, blur = self.y.max(), 4 * self.noise
        top = np.flatnonzero(self.y >= 0.99 * greatest - blur / 2)
        x, y, reached = self.x[top[-1] :], self.y[top[-1] :], self.reached[top[-1] :]
        # A coarse gauge may stand still through the start of an unloading.
        fell = (y <= np.where(x > reached[0], 0.98, 0.9) * greatest - blur) & (x >= reached)
        stayed = self.has_softened and self.reached[top[0]] <= 0.9 * self.reached[-1]
        return bool(self.broke or fell.any() or stayed)

    def at(self, x: float, *, half_width: float) -> float:
        """Where there is noise, the mean over a short stretch, which is the same for a straight line."""
        reach = max(min(half_width, self.reached[-1] - x), 0) if self.noise else 0
        return float(np.interp(np.linspace(x - reach, x + reach, 201), *self.envelope).mean())

    def first_peak(self, drop: float) -> int:
        """The index of the first maximum after which the response falls by `drop` of its greatest value.

        A maximum that is passed again by twice its displacement is a slip of the grips or noise.
        """
        highest = np.maximum.accumulate(self.y)
        has_fallen = highest - self.y > max(drop * highest[-1], 3 * self.noise)
        # Unloading is no fall: there the displacement goes back.
        fallen = np.flatnonzero(has_fallen & (self.x >= self.reached) & (highest > highest[-1] / 4))
        peaks = np.unique(np.searchsorted(highest, highest[fallen]))
        ahead = np.searchsorted(self.reached, 2 * np.abs(self.reached[peaks]) + 0.02, side="right") - 1
        lasting = peaks[highest[ahead] <= highest[peaks]]
        return int(lasting[0] if lasting.size else self.y.argmax())


def condition(x: Column, y: Column, options: Options, axes: tuple[str, str] = ("x", "y")) -> Response:
    """`axes` name the displacement, in mm, and the stress, in MPa."""
    if len(y) < LEAST_SAMPLES:
        message = f"A curve needs at least {LEAST_SAMPLES} rows of numbers; the file has {len(y)}."
        raise InputError(message, code="no_data")
    cleaned_x, cleaned_y = without_spikes(x), without_spikes(y)
    if spikes := int(((cleaned_x != x) | (cleaned_y != y)).sum()):
        options.warn(
            "spikes_removed", f"Single samples far from their neighbours were smoothed over: {spikes}."
        )
    y = positive(cleaned_y)
    end = _end_of_test(y)
    (x, _), (y, noise) = smoothed(cleaned_x[:end]), smoothed(y[:end])
    if x[0] - x.min() > x.max() - x[0]:
        x = -x
    x = _zeroed(x, y, noise, options)
    if x.max() <= max(x[0], 0) or y.max() <= 0:
        raise InputError("The file holds no curve: its load or its displacement never rises.", code="no_data")
    response = Response(x, y, noise, broke=end < len(cleaned_x) and not _is_released(cleaned_x, end))
    if not (response.has_softened or response.has_peaked):
        require_failure(
            "the curve is straight up to its greatest load, as for an uncracked specimen", options
        )
    _refuse_restart(response)
    options.curve = _outline(response, *axes)
    return response


def _outline(response: Response, along: str, up: str) -> Chart:
    """Thinned to the highest and the lowest sample of each stretch, so that no peak is lost."""
    x, y = response.envelope
    ends = np.searchsorted(x, np.linspace(x[0], x[-1], STRETCHES + 1)[1:-1])
    stretches = (some for some in np.split(np.arange(len(x)), ends) if some.size)
    extremes = (some[place] for some in stretches for place in (y[some].argmin(), y[some].argmax()))
    kept = sorted({0, len(x) - 1, *extremes})
    return Chart(
        title=f"{up} against {along}",
        x=Series(symbol=along, unit="mm", values=x[kept].round(5).tolist()),
        y=[Series(symbol=up, unit="MPa", values=y[kept].round(4).tolist())],
    )


def require_peak(response: Response, options: Options) -> None:
    """For a test whose result is its greatest load."""
    if not response.has_peaked:
        require_failure(STILL_RISING, options)
        return
    top = int(np.argmax(response.y >= 0.99 * response.y.max()))
    x, y = response.envelope
    has_fallen = response.broke or (y[x >= response.reached[top]] < 0.9 * response.y.max()).any()
    if not has_fallen and x[-1] < 1.15 * response.reached[top]:
        message = (
            "Check that the specimen failed at the greatest load: the load eases while the gauge hardly "
            "moves, as it would if the machine held its position."
        )
        options.warn("doubtful_failure", message)


def _end_of_test(y: Column) -> int:
    """The number of samples before a sudden last drop to no load, after which the gauge means nothing."""
    if len(y) < DENSE_SAMPLES:
        return len(y)
    step = 0.02 * y.max() + 4 * noise_of(y)
    loaded = np.flatnonzero(y > step)
    end = int(loaded[-1]) + 1 if loaded.size else len(y)
    if end == len(y) or end < 20 or y[end - 10] < 4 * step:
        return len(y)
    falling = np.diff(y[end - 11 : end]) < -step
    return end - int(np.logical_and.accumulate(falling[::-1]).sum())


def _is_released(x: Column, end: int) -> bool:
    """When the machine lets go of a whole specimen, its gauge returns to the start."""
    return bool(-0.1 < (x[-1] - x[0]) / (x[end - 1] - x[0]) < 0.5)


def _zeroed(x: Column, y: Column, noise: float, options: Options) -> Column:
    """A preload acts on the specimen, so it stays. Only a gauge that was not zeroed is shifted."""
    if y[0] < -0.02 * y.max() - 4 * noise:
        options.warn(
            "load_offset", "The load starts below zero. If it was not tared, every strength is too low."
        )
    # A curve of stress against crack width may start at its peak.
    if x[0] <= ZERO_OFFSET_MM or y[0] <= 0.2 * y.max():
        warn_if_untared(y[0] / y.max() if y[0] < y.max() / 2 else 0, options)
    if abs(x[0]) <= (ZERO_OFFSET_MM if y[0] > 0.02 * y.max() else ZERO_OFFSET_MM / 4):
        return x
    if x[0] > 0 and y[0] > 0.2 * y.max():
        options.warn(
            "late_start", f"The record starts under load at {x[0]:.3f} mm. Check that the gauge was zeroed."
        )
        return x
    options.warn("displacement_zeroed", f"The displacement starts at {x[0]:.3f} mm, which is taken as zero.")
    zeroed: Column = x - x[0]
    return zeroed


def _refuse_restart(response: Response) -> None:
    """A cracked specimen does not close again when it is unloaded."""
    reached, share = response.reached, response.y / response.y.max()
    is_back = (reached > reached[-1] / 4) & (response.x < reached / 20)
    # A gauge that falls off goes back too, but under load.
    has_rested = np.logical_or.accumulate(is_back & (share < 0.05))
    is_second_curve = has_rested & (share > 0.1) & (response.x > reached / 10)
    if is_second_curve.any() or (share[np.logical_or.accumulate(is_back)] > 1 / 3).any():
        message = "The displacement starts again from zero. Give each specimen its own file."
        raise InputError(message, code="several_specimens")
