"""ASTM C1609: an unnotched prism loaded at its third points, and the acceptance test of ACI 318."""

import numpy as np

from shearbook.beam.fields import NUMBERS, Number
from shearbook.laboratory import channels
from shearbook.laboratory.columns import Need
from shearbook.laboratory.failures import STILL_RISING
from shearbook.laboratory.kinds import prisms, sizes
from shearbook.laboratory.kinds.kind import Kind, Properties
from shearbook.laboratory.options import Options
from shearbook.laboratory.readings import Readings
from shearbook.laboratory.response import Response, condition

WIDTH = Number("b_mm", "Width of the prism", "mm", 25, 600, default=150)
DEPTH = Number("d_mm", "Depth of the prism", "mm", 25, 600, default=150)
SPAN = Number("span_mm", "Span", "mm", 100, 3000, default=450)
SPAN_SHARES = (600, 300, 150)


def evaluate(readings: Readings, options: Options) -> list[Properties]:
    b, d, span = _sizes(options)
    per_newton = span / (b * d**2)
    response = condition(
        readings["deflection"], readings["load"] * per_newton, options, ("deflection", "Flexural stress")
    )
    found = _peaks(response, span, options)
    for share in SPAN_SHARES:
        if response.covers(span / share):
            found[f"f{share}_mpa"] = max(response.at(span / share, half_width=0.02), 0)
        else:
            options.warn(*response.why_not_covered(f"f{share}_mpa", span / share, "deflection"))
    if response.covers(end := span / 150):
        x, y = response.envelope
        places = np.concatenate([[0], x[(x > 0) & (x < end)], [end]])
        area = float(np.trapezoid(np.interp(places, x, y), places))
        found["toughness_j"] = area / per_newton / 1000
        if isinstance(first_peak := found.get("first_peak_mpa"), float):
            found["strength_ratio_pct"] = 100 * area / (end * first_peak)
    return [found]


def _sizes(options: Options) -> list[float]:
    depth, span = sizes.stated(options, "depth", "height", "d"), sizes.stated(options, "span")
    # L is the standard's symbol for the span, but a laboratory may mean the prism's length.
    if not span and (symbol := sizes.stated(options, "l")):
        usual = (450, 3 * depth.values[0] if depth else 450)
        span = symbol if any(abs(symbol.values[0] / one - 1) <= 0.02 for one in usual) else None
    return prisms.settled(options, {WIDTH: sizes.stated(options, "width", "b"), DEPTH: depth, SPAN: span})


def _peaks(response: Response, span: float, options: Options) -> Properties:
    """The test ends at L/150, so the greatest load up to there is its peak, even if the load still rises."""
    first, greatest = response.first_peak(drop=0.01), int(response.y.argmax())
    found: Properties = {"first_peak_mpa": float(response.y[first]), "peak_mpa": float(response.y[greatest])}
    lacks = {"first_peak_mpa": first == greatest, "peak_mpa": response.reached[-1] * 1.002 < span / 150}
    lacking = [name for name in found if lacks[name] and not response.has_peaked]
    if not lacking or options.vouches_for_failure(STILL_RISING):
        return found
    options.warn("no_peak", f"There is no {' or '.join(lacking)}: {STILL_RISING}.")
    return {name: value for name, value in found.items() if name not in lacking}


def with_acceptance(properties: Properties, options: Options) -> Properties:
    numbers = {name: value for name, value in properties.items() if isinstance(value, float)}
    if not numbers.keys() >= {"first_peak_mpa", "f300_mpa", "f150_mpa"}:
        options.warn("no_acceptance_test", "The test of ACI 318 needs first_peak_mpa, f300_mpa and f150_mpa.")
        return properties
    reference = numbers["first_peak_mpa"]
    if "fck_mpa" in options.given:
        reference = max(reference, 0.62 * options.number(NUMBERS["fck_mpa"]) ** 0.5)
    else:
        options.warn(
            "acceptance_without_fck",
            "fck_mpa is not set, so aci318_accepted leaves out the limit from 0.62·√f'c.",
        )
    options.warn(
        "unconfirmed_clause", "The limits of 90 % and 75 % in the test of ACI 318 are not confirmed."
    )
    accepted = numbers["f300_mpa"] >= 0.9 * reference and numbers["f150_mpa"] >= 0.75 * reference
    return {**properties, "aci318_accepted": accepted}


KIND = Kind(
    "astm_c1609",
    "ASTM C1609: P·L/(b·d²), at the first peak and at net deflections of L/600, L/300 and L/150",
    [Need([channels.LOAD]), Need([channels.DEFLECTION])],
    [*(option.name for option in (WIDTH, DEPTH, SPAN)), "fck_mpa"],
    [
        Number("first_peak_mpa", "First-peak strength", "MPa", 0.5, 50),
        Number("peak_mpa", "Peak strength", "MPa", 0.5, 60),
        *(Number(f"f{share}_mpa", f"Residual strength at L/{share}", "MPa", 0, 60) for share in SPAN_SHARES),
        Number("toughness_j", "Area under the curve to L/150", "J", 0, 100_000),
        Number("strength_ratio_pct", "Equivalent flexural strength ratio", "%", 0, 500),
    ],
    evaluate,
    with_acceptance,
)
