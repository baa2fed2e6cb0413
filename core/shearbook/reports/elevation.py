"""A member from the side, with its supports and its zones, as parts of an SVG. Its depth is not to scale."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import groupby
from typing import NamedTuple

import numpy as np

from shearbook.beam.notation.spelling import NOTHING, NotationError, plain
from shearbook.beam.notation.stirrups import read_stirrups
from shearbook.members.fields import Reinforcement
from shearbook.members.result import Zone
from shearbook.reports.canvas import View, escaped
from shearbook.reports.options import UnitSystem
from shearbook.reports.plotting import BLUE, GREY, INK
from shearbook.reports.units import distance

LEFT, RIGHT = 72, 696  # of the member on the page
HEIGHT = 208
IN_NUMBERS, NOT_GIVEN = "as in the inputs", "not given"
LETTER = 6.3  # the width of one, on the generous side
# Everything is placed in the page's own units, since only the length is to scale.
PAGE = View(0, 1, top=0)
_UPPER, _LOWER, _FOOT = 52, 100, 116
_SUPPORT = "#c5ccd4"
_CLOSEST = 2.5  # stirrups any closer on the page would be a solid band


@dataclass(frozen=True)
class Span:
    """The scale that the elevation and the diagrams under it share."""

    length_mm: float
    units: UnitSystem

    def at(self, x_mm: float) -> float:
        return round(LEFT + (RIGHT - LEFT) * x_mm / self.length_mm, 1)


class Run(NamedTuple):
    """Neighbouring zones with the same steel."""

    from_mm: float
    to_mm: float
    notation: str
    key: str


def key_of(place: int) -> str:
    return f"Z{place + 1}"


def runs(zones: Sequence[Zone], steel: Reinforcement) -> list[Run]:
    found = []
    for notation, group in groupby(
        range(len(zones)), lambda place: getattr(zones[place], steel) or NOT_GIVEN
    ):
        first, *others = group
        last = others[-1] if others else first
        key = key_of(first) + f"–{last + 1}" * bool(others)
        found.append(Run(zones[first].from_mm, zones[last].to_mm, notation, key))
    return found


def draw(span: Span, zones: Sequence[Zone], faces_mm: Sequence[float], free_end: str | None) -> Iterator[str]:
    yield PAGE.box(LEFT, _UPPER, RIGHT, _LOWER)
    yield from _supports(span, faces_mm, free_end)
    for run in runs(zones, "stirrups"):
        yield from _stirrups(span, run)
    top, bottom = runs(zones, "top"), runs(zones, "bottom")
    for bars, level, inwards in ((top, _UPPER + 7, 1), (bottom, _LOWER - 7, -1)):
        for place, run in enumerate(bars):
            # Neighbours are offset, to show where the bars change.
            y = level + 3 * inwards * (place % 2)
            if not _is_nothing(run):
                yield PAGE.line((span.at(run.from_mm), y), (span.at(run.to_mm), y), width=2)
    yield from _dimensions(span, "Top", top, 40, INK, above=True)
    yield from _dimensions(span, "Bottom", bottom, 124, INK)
    yield from _dimensions(span, "Stirrups", runs(zones, "stirrups"), 170, BLUE)


def text(x: float, y: float, said: str, anchor: str = "middle", colour: str = INK, bold: bool = False) -> str:
    weight = ' font-weight="bold"' * bold
    return (
        f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}" fill="{colour}"{weight}>{escaped(said)}</text>'
    )


def spread(centres: Sequence[float], widths: Sequence[float], left: float, right: float) -> list[float]:
    """Labels' centres, each as near its own as its neighbours allow. They must fit side by side."""
    before = np.cumsum(widths) - np.array(widths) / 2
    # Labels that touch move as one, to the mean of where each would have it.
    groups: list[list[float]] = []
    for wanted in np.array(centres) - before:
        groups.append([wanted])
        while len(groups) > 1 and np.mean(groups[-2]) > np.mean(groups[-1]):
            groups[-2:] = [groups[-2] + groups[-1]]
    starts = np.clip([np.mean(group) for group in groups for _ in group], left, right - sum(widths))
    return list(map(float, starts + before))


def _is_nothing(run: Run) -> bool:
    return run.notation == NOT_GIVEN or plain(run.notation) in NOTHING


def _supports(span: Span, faces_mm: Sequence[float], free_end: str | None) -> Iterator[str]:
    faces = faces_mm or (0, span.length_mm)
    for end, x, face_mm, inwards in (("start", LEFT, faces[0], 1), ("end", RIGHT, faces[-1], -1)):
        face = span.at(face_mm)
        if end == free_end:
            turned = f"translate({x - 9 * inwards + 3.5} {(_UPPER + _LOWER) / 2}) rotate(-90)"
            yield f'<g transform="{turned}">{text(0, 0, "free end")}</g>'
        elif free_end or abs(face - x) >= 1:
            yield PAGE.box(x - 10 * inwards, _LOWER, face, _FOOT, GREY, _SUPPORT)
            if free_end:
                yield PAGE.box(x - 10 * inwards, _UPPER - 6, x, _LOWER, GREY, _SUPPORT)
            yield PAGE.line((face, _UPPER - 6), (face, _FOOT), dashed=True)
        else:
            yield PAGE.line((x, _LOWER), (x + 8, _FOOT - 3), (x - 8, _FOOT - 3), (x, _LOWER), fill=_SUPPORT)


def _stirrups(span: Span, run: Run) -> Iterator[str]:
    spacing = None
    with suppress(NotationError):
        spacing = read_stirrups(run.notation).spacing_mm
    if spacing:
        start, stop = span.at(run.from_mm), span.at(run.to_mm)
        step = max((RIGHT - LEFT) * spacing / span.length_mm, _CLOSEST)
        count = max(round((stop - start) / step), 1)
        for x in start + (np.arange(count) + 0.5) * (stop - start) / count:
            yield PAGE.line((x, _UPPER + 4), (x, _LOWER - 4), colour=BLUE, width=0.7)


def _dimensions(
    span: Span, name: str, found: Sequence[Run], y: float, colour: str, *, above: bool = False
) -> Iterator[str]:
    """A dimension line, with each run's notation and length on its far side from the member."""
    if not found:
        return
    away = -1 if above else 1
    lines = (y - 23, y - 12) if above else (y + 19, y + 30)
    yield text(4, lines[0], name, "start", colour, bold=True)
    yield PAGE.line((LEFT, y), (RIGHT, y), colour=GREY, width=0.8)
    for x in (LEFT, *(span.at(run.to_mm) for run in found)):
        yield PAGE.line((x, y - 4), (x, y + 4), colour=colour)
    found, labels = _labels(span, found)
    widths, ends = list(map(_width, labels)), [(span.at(run.from_mm), span.at(run.to_mm)) for run in found]
    centres = spread([(start + stop) / 2 for start, stop in ends], widths, LEFT - 14, RIGHT + 22)
    for label, width, x, (start, stop) in zip(labels, widths, centres, ends, strict=True):
        yield from (text(x, level, said, colour=colour) for level, said in zip(lines, label, strict=False))
        if not start <= x <= stop or stop - start < width / 2:
            yield PAGE.line(((start + stop) / 2, y), (x, y + 10 * away), colour=colour, width=0.6)


def _labels(span: Span, found: Sequence[Run]) -> tuple[Sequence[Run], list[tuple[str, ...]]]:
    """The fullest that fit: the notation, else the key to the table of zones, else some of the keys."""
    lengths = [distance(run.to_mm - run.from_mm, span.units) for run in found]
    in_full = [(run.notation, length) for run, length in zip(found, lengths, strict=True)]
    keyed = [(run.key, length) for run, length in zip(found, lengths, strict=True)]
    for labels in (in_full, keyed):
        if sum(map(_width, labels)) <= RIGHT - LEFT:
            return found, list(labels)
    every = int(sum(_width([run.key]) for run in found) // (RIGHT - LEFT - 60)) + 1
    return found[::every], [(run.key,) for run in found[::every]]


def _width(label: Sequence[str]) -> float:
    return LETTER * max(map(len, label)) + 10
