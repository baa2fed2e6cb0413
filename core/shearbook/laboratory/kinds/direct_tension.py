"""Direct tension: the stress across a crack against its width."""

import numpy as np

from shearbook.arrays import Column
from shearbook.beam.fields import CURVE_WIDTH_MM, NUMBERS
from shearbook.laboratory import channels
from shearbook.laboratory.columns import Need
from shearbook.laboratory.kinds import size_checks, sizes
from shearbook.laboratory.kinds.kind import Kind, Properties
from shearbook.laboratory.options import Options
from shearbook.laboratory.readings import LOAD_BESIDE, Readings
from shearbook.laboratory.response import Response, condition, require_peak
from shearbook.materials import tension

# Close together where beams' cracks are, and wider apart beyond.
WIDTHS_MM = np.concatenate([np.arange(0, 0.5, 0.005), np.geomspace(0.5, CURVE_WIDTH_MM, 120)])


def evaluate(readings: Readings, options: Options) -> list[Properties]:
    stress = readings["stress"] if "stress" in readings else readings["load"] / sizes.loaded_area(options)
    response = condition(readings["crack_width"], stress, options, ("crack width", "Tensile stress"))
    if LOAD_BESIDE in readings:
        size_checks.compare_stress(readings, sizes.known_area(options), options)
    peak = response.first_peak(drop=0.05)
    if response.x[peak] <= 0.1 and peak == response.y.argmax():
        require_peak(response, options)
    curve = _after_cracking(response, peak)
    # A specimen that snaps at its peak has a strength, but no curve.
    found: Properties = {"tension_curve": curve.round(5).tolist()} if len(curve) > 1 else {}
    if response.x[peak] <= 0.1:
        return [{"fct_mpa": float(response.y[peak]), **found}]
    options.warn(
        "late_peak", "There is no fct_mpa: the first peak is beyond 0.1 mm, so it is not the cracking stress."
    )
    return [found]


def _after_cracking(response: Response, peak: int) -> Column:
    """From the tensile strength at no width, on no more points than a beam needs."""
    x, y = response.envelope
    start = max(response.x[peak], 1e-4) if response.x[peak] <= 0.1 else 0.005
    end = min(x[-1], CURVE_WIDTH_MM)
    widths = x[(x >= start) & (x <= end)].round(5)
    if len(widths) > len(WIDTHS_MM):
        widths = np.append(WIDTHS_MM[(start < WIDTHS_MM) & (end - 1e-4 > WIDTHS_MM)], end)
    widths = np.unique(widths)
    reach = np.minimum(widths - start, np.diff(widths, prepend=0))
    stress = [max(response.at(width, half_width=half), 0) for width, half in zip(widths, reach, strict=True)]
    first = response.y[peak] if response.x[peak] <= 0.1 else np.interp(start, x, y)
    return np.column_stack([[0, *widths], [max(first, 0), *stress]])


def with_post_cracking_stress(properties: Properties, options: Options) -> Properties:
    if "fpc_mpa" in properties or "tension_curve" not in properties:
        return properties
    minimum = tension.first_minimum(np.array(properties["tension_curve"]))
    if minimum is None:
        options.warn("no_minimum", "There is no fpc_mpa: the stress has no minimum after its peak.")
        return properties
    return {**properties, "fpc_mpa": minimum}


KIND = Kind(
    "direct_tension",
    "Direct tension: the first peak, the first minimum after it, and the curve",
    [Need([channels.STRESS_CHANNEL, channels.LOAD]), Need([channels.CRACK_WIDTH])],
    sizes.AREA_OPTIONS,
    [NUMBERS[name] for name in ("fct_mpa", "fpc_mpa", "fibre_stress_mpa")],
    evaluate,
    with_post_cracking_stress,
)
