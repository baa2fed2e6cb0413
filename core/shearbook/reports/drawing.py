"""The section and the shear span with its critical crack, to one scale, as SVG."""

import math
from collections.abc import Iterator, Mapping

import numpy as np

from shearbook.arrays import first_known
from shearbook.beam.columns import Beams
from shearbook.models.mari2014 import CRACK_PROJECTION
from shearbook.reports.canvas import CONCRETE as CONCRETE
from shearbook.reports.canvas import MOST_LINES, TOP, Point, View, as_svg, escaped, lettering
from shearbook.reports.options import UnitSystem
from shearbook.reports.plotting import AMBER, BLUE, GREY, RED
from shearbook.reports.section_drawing import Shape
from shearbook.reports.units import quantity, unit_of
from shearbook.result import Result

WIDTH, TALLEST, LEFT, GAP = 720, 150, 62, 90
TALLEST_WITH_FLANGES, TALLEST_ALONE = 190, 110
LETTERING = lettering(11)


def beam_drawing(beam: Beams, result: Result, units: UnitSystem = "si") -> tuple[str, str]:
    """The SVG and its caption. `beam` is a batch of one."""
    shape = Shape(beam)
    h, d = shape.h, float(beam.d_mm[0])
    span = float(np.where(beam.under_uniform_load, beam.span_mm / 2, beam.a_mm)[0])
    length = 3 * d if math.isnan(span) else span
    tallest = TALLEST_WITH_FLANGES if beam.has_flanges[0] else TALLEST
    scale = min(tallest / h, (WIDTH - LEFT - GAP - 20) / (shape.width + length + h))
    unit, unit_mm = unit_of("mm", units)
    section = View(LEFT + (shape.width - shape.b) / 2 * scale, scale, unit_mm)
    side = View(LEFT + GAP + (shape.width + h / 2) * scale, scale, unit_mm)
    crack, caption = _crack(result, h, d, length, units, reaches_load=not beam.under_uniform_load[0])
    if beam.is_hogging[0] and len(crack) > 2:
        # A crack with branches starts at the bars, so it turns with them.
        crack = [(length - x, h - y) for x, y in crack]
    shapes = [
        *shape.draw(section),
        *_side(shape, side, length, is_known=not math.isnan(span)),
        side.line(*crack, colour=RED, width=2, dashed=not _angle(result)) if crack else "",
    ]
    named = "inches" if unit == "in" else unit
    svg = as_svg(shapes, WIDTH, TOP + h * scale + 34, LETTERING)
    said = f"The section and the shear span, in {named}. The bars' and stirrups' places are schematic."
    return svg, " ".join(filter(None, [said, *shape.remarks(), caption, _of_torque(result)]))


def section_alone(beam: Beams, units: UnitSystem, steel: Mapping[str, str]) -> tuple[str, str]:
    """As `beam_drawing`, for a section of a member. `steel` is listed beside it."""
    shape, (unit, unit_mm) = Shape(beam), unit_of("mm", units)
    scale = min(TALLEST_ALONE / shape.h, WIDTH / 3 / shape.width)
    top = TOP if shape.top.depth else 8
    view = View(2 * LEFT + shape.outstand * scale, scale, unit_mm, top)
    lines = [
        view.label((shape.b + shape.outstand, 0), escaped(f"{name}: {said}"), (120, 12 + 17 * place), "start")
        for place, (name, said) in enumerate(steel.items())
    ]
    height = top + max(shape.h * scale + (34 if shape.bottom.depth else 22), 17 * len(lines))
    svg = as_svg([*shape.draw(view), *lines], WIDTH, height, LETTERING)
    said = f"The section, in {'inches' if unit == 'in' else unit}. The bars' places across it are schematic."
    return svg, " ".join([said, *shape.remarks()])


def _side(shape: Shape, view: View, length: float, *, is_known: bool) -> Iterator[str]:
    beam, h, d = shape.beam, shape.h, float(shape.beam.d_mm[0])
    yield view.box(-h / 2, 0, length + h / 2, h)
    for flange, level in ((shape.top, shape.top.depth), (shape.bottom, h - shape.bottom.depth)):
        if flange.depth:
            yield view.line((-h / 2, level), (length + h / 2, level), colour=GREY, width=0.7)
    if beam.has_stirrups[0]:
        spacing = first_known(beam.stirrup_spacing_mm, d / 2)[0]
        lean = beam.stirrup_cotangent[0] * (2 * d - h)
        for x in np.arange(0, length + h / 2 - lean, max(spacing, length / MOST_LINES)):
            yield view.line((x + lean, shape.cover), (x, h - shape.cover), colour=BLUE, width=0.7)
    yield from _steel_along(shape, view, length)
    yield view.arrow((0, h), -24) + view.label((0, h), "V", (7, 22), "start")
    if beam.under_uniform_load[0]:
        yield from (view.arrow((x, 0), 18) for x in np.linspace(0, length, 9))
    elif is_known:
        yield view.arrow((length, 0), 28)
    if is_known:
        name = "L/2" if beam.under_uniform_load[0] else "a"
        yield view.label((length / 2, h), f"{name} = {view.length(length)}", (0, 16))


def _steel_along(shape: Shape, view: View, length: float) -> Iterator[str]:
    beam, d = shape.beam, float(shape.beam.d_mm[0])
    left, right = -shape.h / 2.3, length + shape.h / 2.3
    if beam.as_mm2[0] > 0:
        yield view.line((left, shape.level(d)), (right, shape.level(d)), width=2)
    if beam.as2_mm2[0] > 0:
        yield view.line((left, shape.level(shape.inset)), (right, shape.level(shape.inset)))
    if beam.has_tendons[0]:
        yield view.line(*_tendon(shape, left, right, min(d, length)), colour=AMBER, width=2.5)


def _tendon(shape: Shape, left: float, right: float, at: float) -> list[Point]:
    """One that relieves the shear falls away from the support. It levels off at the stirrups."""
    level = shape.level(float(shape.beam.tendon_depth[0]))
    slope = math.tan(math.radians(shape.beam.given_or_default("tendon_slope_deg")[0]))
    places = np.linspace(left, right, 24)
    levels = np.clip(
        level + (places - at) * slope, min(shape.inset, level), max(shape.h - shape.inset, level)
    )
    return list(zip(places.tolist(), levels.tolist(), strict=True))


def _of_torque(result: Result) -> str:
    cotangent = next((step.value for step in result.steps if step.symbol == "cot θ_T"), None)
    if not cotangent:
        return ""
    return f"With the torque, the struts are at {math.degrees(math.atan(1 / cotangent)):.1f}°."


def _angle(result: Result) -> float | None:
    if cotangent := result.details.get("cot_theta"):
        return math.degrees(math.atan(1 / cotangent))
    return result.details.get("crack_angle_deg")


def _crack(
    result: Result, h: float, d: float, length: float, units: UnitSystem, *, reaches_load: bool
) -> tuple[list[Point], str]:
    if result.mean_kn is None:
        return [], ""
    angle = _angle(result)
    slope = math.tan(math.radians(angle or 45))
    if 0 < (tip := result.details.get("critical_section_mm", 0)) < length:
        run = CRACK_PROJECTION * d
        branches = [(tip - run, h), (tip - run, d), (tip, d - run * slope), *[(length, 0)] * reaches_load]
        place = quantity(tip, "mm", units, digits=3)
        return (
            branches,
            f"The critical crack of {result.model} rises at {angle:.1f}° to its section at {place}.",
        )
    run = min(h / slope, length + h / 2)
    end = length if reaches_load else min(length, d / 2 + run)
    points = [(end - run, run * slope), (end, 0.0)]
    if angle is None:
        return points, f"{result.model} gives no crack angle, so the dashed crack is only a sketch."
    kind = "struts" if "cot_theta" in result.details else "critical crack"
    return points, f"The red line has the angle of the {kind} of {result.model}, {angle:.1f}°."
