"""Lines and labels of a drawing in millimetres, as SVG."""

import html
import math
from collections.abc import Iterable
from dataclasses import dataclass

from shearbook.reports.plotting import INK

TOP = 38
CONCRETE = "#eef1f4"
MOST_LINES = 60

Point = tuple[float, float]  # in mm, from the support and from the top


@dataclass(frozen=True)
class View:
    left: float
    scale: float
    unit_mm: float = 1  # the size of the unit that lengths are labelled in
    top: float = TOP

    def length(self, millimetres: float) -> str:
        return f"{float(f'{millimetres / self.unit_mm:.4g}'):g}"

    def at(self, point: Point) -> Point:
        return round(self.left + point[0] * self.scale, 1), round(self.top + point[1] * self.scale, 1)

    def line(
        self, *points: Point, colour: str = INK, width: float = 1, fill: str = "none", dashed: bool = False
    ) -> str:
        path = " ".join("{},{}".format(*self.at(point)) for point in points)
        dashes = ' stroke-dasharray="5 4"' * dashed
        return f'<polyline points="{path}" fill="{fill}" stroke="{colour}" stroke-width="{width}"{dashes}/>'

    def box(
        self, left: float, top: float, right: float, bottom: float, colour: str = INK, fill: str = CONCRETE
    ) -> str:
        corners = (left, top), (right, top), (right, bottom), (left, bottom), (left, top)
        return self.line(*corners, colour=colour, fill=fill)

    def label(self, point: Point, said: str, shift: Point, anchor: str = "middle") -> str:
        x, y = self.at(point)
        return f'<text x="{x + shift[0]}" y="{y + shift[1]}" text-anchor="{anchor}">{said}</text>'

    def arrow(self, point: Point, length: float) -> str:
        """It points at `point`, from above if `length` is positive."""
        (x, y), head = self.at(point), math.copysign(7, length)
        return f'<path d="M{x} {y - length}V{y - head}h3.5L{x} {y}l-3.5 {-head}h3.5" stroke="{INK}"/>'

    def disc(
        self, point: Point, diameter: float, colour: str = INK, fill: str = INK, least: float = 1.5
    ) -> str:
        """`least` is the smallest radius on the page that can still be seen."""
        (x, y), radius = self.at(point), max(diameter * self.scale / 2, least)
        edge = f' stroke="{colour}"' * (colour != fill)
        return f'<circle cx="{x}" cy="{y}" r="{radius:.1f}" fill="{fill}"{edge}/>'


def indexed(letter: str, index: str, rest: str) -> str:
    return f'{letter}<tspan dy="3" font-size="8">{index}</tspan><tspan dy="-3">{rest}</tspan>'


def escaped(said: str) -> str:
    """A user's text, fit to be a label."""
    return html.escape("".join(one if one.isprintable() else "\ufffd" for one in said))


def lettering(size: int) -> str:
    return f'font-family="DejaVu Sans, sans-serif" font-size="{size}" fill="{INK}"'


def as_svg(shapes: Iterable[str], width: int, height: float, font: str) -> str:
    """`font` is from `lettering`."""
    box = f'viewBox="0 0 {width} {height:.0f}"'
    return f'<svg xmlns="http://www.w3.org/2000/svg" {box} {font}>{"".join(shapes)}</svg>'
