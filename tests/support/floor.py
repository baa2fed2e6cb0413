"""Writes the forces of the made-up floor in examples/: `python -m tests.support.floor`.

Each line of beams is analysed by the three-moment equation, on knife edges and with one stiffness, so its
forces obey statics.
"""

import csv
import io
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from tests.support.beams import ROOT

SCHEDULE, FORCES = (ROOT / "examples" / f"floor-{name}.csv" for name in ("schedule", "forces"))
HEADINGS = (
    "Story,Beam,Unique Name,Output Case,Case Type,Station,P,V2,V3,T,M2,M3,Element,Elem Station,Location"
)
FACE_M, STEP_M = 0.2, 0.75  # half a column; the most between stations
# The factors on dead load, and on live load in the odd and in the even spans.
CASES = {
    "Dead": (1, 0, 0),
    "ULS1 all": (1.35, 1.5, 1.5),
    "ULS2 odd": (1.35, 1.5, 0),
    "ULS3 even": (1.35, 0, 1.5),
}


@dataclass(frozen=True)
class Span:
    label: str
    length: float  # m
    dead: float  # kN/m
    live: float
    points: tuple[tuple[float, float, float], ...] = ()  # position, dead and live load
    is_cantilever: bool = False  # at the line's end


def continuous(labels, lengths, dead, live):
    return [Span(label, length, dead, live) for label, length in zip(labels.split(), lengths, strict=True)]


def girder(label, length, dead, live):
    return Span(label, length, 6.5, 0, tuple((length * third / 3, dead, live) for third in (1, 2)))


LINES = {
    "L2": [
        continuous("B1 B2 B3 B4", (6, 7.2, 7.2, 6), 19, 7.5),
        [*continuous("B5 B6 B7 B8", (6, 7.2, 7.2, 6), 30, 15), Span("B9", 2.1, 30, 15, is_cantilever=True)],
        continuous("B10 B11 B12 B13", (6, 7.2, 7.2, 6), 19, 7.5),
        [girder("G1", 7.5, 92, 52), girder("G2", 7.5, 92, 52)],
        [girder("G3", 7.5, 104, 58), girder("G4", 7.5, 104, 58)],
        *([Span(f"S{n}", length, 13.5, 7.5)] for n, length in enumerate((6, 7.2, 7.2, 6, 6, 7.2, 7.2, 6), 1)),
    ],
    "Roof": [
        continuous("B1 B2", (6, 7.2), 17, 3),
        [girder("G5", 7.5, 80, 18)],
        *([Span(f"S{n}", length, 12, 2.5)] for n, length in ((9, 6), (10, 7.2))),
    ],
}


def loads_of(span, number, case):
    on_dead, on_live = CASES[case][0], CASES[case][1 + number % 2]
    points = [(x, on_dead * dead + on_live * live) for x, dead, live in span.points]
    return on_dead * span.dead + on_live * span.live, points


def support_moments(line, case):
    """Sagging positive, in kN·m."""
    spans = [span for span in line if not span.is_cantilever]
    count = len(spans) + 1
    left, right = np.eye(count), np.zeros(count)
    if line[-1].is_cantilever:
        right[-1] = -loads_of(line[-1], len(spans), case)[0] * line[-1].length ** 2 / 2
    for joint in range(1, count - 1):
        before, after = spans[joint - 1].length, spans[joint].length
        left[joint, joint - 1 : joint + 2] = before, 2 * (before + after), after
        for number, length in ((joint - 1, before), (joint, after)):
            w, points = loads_of(spans[number], number, case)
            far = [(x if number < joint else length - x, load) for x, load in points]
            right[joint] -= w * length**3 / 4 + sum(p * a * (length**2 - a**2) / length for a, p in far)
    return [*np.linalg.solve(left, right), 0]


def elements(span):
    """As ETABS gives them: from face to face, and divided where another beam frames in."""
    face = 0 if span.label.startswith("S") else FACE_M
    ends = [face, *(x for x, *_ in span.points), span.length - face * (not span.is_cantilever)]
    for start, end in pairwise(ends):
        yield start, np.linspace(start, end, int(np.ceil((end - start) / STEP_M)) + 1)


def rows_of(storey, unique, span, number, moments, case, random):
    (w, points), length = loads_of(span, number, case), span.length
    first, last = moments[number : number + 2]
    reaction = w * length / 2 + sum(p * (1 - x / length) for x, p in points) + (last - first) / length
    scale = CASES[case][0]
    axial, torque, minor = scale * random.uniform((-3, -0.15, -0.3), (1.5, 0.15, 0.3))
    for place, (start, stations) in enumerate(elements(span), 1):
        passed = [(at, p) for at, p in points if at <= start]
        element = f"{unique}-{place}" if points else unique
        for x in stations:
            shear = reaction - w * x - sum(p for _, p in passed)
            moment = first + reaction * x - w * x**2 / 2 - sum(p * (x - at) for at, p in passed)
            # ETABS's V2 is minus the slope of M3, and its V3 of M2.
            numbers = x, axial, -shear, minor, torque, minor * (length / 2 - x), moment
            kind = "LinStatic" if case == "Dead" else "Combination"
            from_joint = x - start * (place > 1)
            yield [
                storey,
                span.label,
                unique,
                case,
                kind,
                *map(figure, numbers),
                element,
                figure(from_joint),
                "",
            ]


def figure(number):
    return f"{round(float(number), 4) + 0:.10g}"


def forces_text():
    random, text, unique = np.random.default_rng(17), io.StringIO(), 100
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(["TABLE:  Element Forces - Beams", *[""] * 14])
    writer.writerows(
        [
            HEADINGS.split(","),
            ["", "", "", "", "", "m", "kN", "kN", "kN", "kN-m", "kN-m", "kN-m", "", "m", ""],
        ]
    )
    for storey in ("Roof", "L2"):
        for line in LINES[storey]:
            for number, span in enumerate(line):
                unique += 1
                for case in CASES:
                    writer.writerows(
                        rows_of(storey, unique, span, number, support_moments(line, case), case, random)
                    )
    return text.getvalue()


if __name__ == "__main__":
    FORCES.write_text(forces_text())
