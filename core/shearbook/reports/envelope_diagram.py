"""A member's elevation, and under it each model's shear envelope and resistance, as SVG."""

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby, pairwise

from shearbook.members.result import Envelope, MemberResult
from shearbook.reports import document as doc
from shearbook.reports import elevation, member_verdicts, verdicts
from shearbook.reports.canvas import Point, as_svg, lettering
from shearbook.reports.document import Block
from shearbook.reports.drawing import WIDTH
from shearbook.reports.elevation import LEFT, LETTER, PAGE, RIGHT, Span, text
from shearbook.reports.options import UnitSystem
from shearbook.reports.plotting import AMBER, BLUE, GREY, INK, RED
from shearbook.reports.units import along, distance, force, unit_of

MOST_IN_A_FIGURE = 3  # diagrams; more would not fit on a page
HIGHEST = 3  # times the greatest shear; a resistance above it would flatten the envelope
MOST_NAMED = 6  # stretches in a caption
_HEAD, _PLOT, _FOOT = 44, 120, 32
_SHEAR, _FAILING, _UNKNOWN = "#dde2e8", "#f3c1bd", "#fbe9c8"

Stretch = tuple[float, float]


def figures(results: Sequence[MemberResult], free_end: str | None, units: UnitSystem) -> Iterator[Block]:
    """`results` are of one member, and share its elevation."""
    drawn = [result for result in results if result.length_mm and result.envelope]
    drawn = drawn or [result for result in results if result.length_mm and result.reinforcement][:1]
    for start in range(0, len(drawn), MOST_IN_A_FIGURE):
        yield _figure(drawn[start : start + MOST_IN_A_FIGURE], free_end, units)


def failing(envelope: Envelope) -> list[Stretch]:
    """Where the demand exceeds the resistance, with both taken as straight between stations."""
    points = [
        (x, None if design is None else demand - design)
        for x, demand, design in zip(envelope.x_mm, envelope.demand_kn, envelope.design_kn, strict=True)
    ]
    found = [(x, x) for x, excess in points if excess is not None and excess > 0]
    for (start, before), (stop, after) in pairwise(points):
        if before is None or after is None or max(before, after) <= 0:
            continue
        if min(before, after) > 0:
            found.append((start, stop))
        else:
            crossing = start + (stop - start) * before / (before - after)
            found.append((start, crossing) if before > 0 else (crossing, stop))
    return _joined(found)


def unknown(envelope: Envelope) -> list[Stretch]:
    """Where the model gives no resistance, as far as the next stations that have one."""
    points = zip(envelope.x_mm, envelope.design_kn, strict=True)
    return _joined((start, stop) for (start, one), (stop, other) in pairwise(points) if None in (one, other))


def _joined(stretches: Iterable[Stretch]) -> list[Stretch]:
    joined: list[Stretch] = []
    for start, stop in sorted(stretches):
        if joined and start <= joined[-1][1]:
            joined[-1] = joined[-1][0], max(stop, joined[-1][1])
        else:
            joined.append((start, stop))
    return joined


def _figure(results: Sequence[MemberResult], free_end: str | None, units: UnitSystem) -> Block:
    first = results[0]
    span, shapes, y = Span(first.length_mm or 1, units), list[str](), 0
    said = [f"Lengths are in {along(units)[0]}.", _faces(first, free_end, units)]
    if first.reinforcement:
        shapes += elevation.draw(span, first.reinforcement, first.faces_mm, free_end)
        said.append("The depth is not to scale, and the stirrups' places are schematic.")
        y = elevation.HEIGHT
    diagrams = []
    for result in results:
        if result.envelope and result.envelope.x_mm:
            diagrams.append(diagram := _Diagram(result, result.envelope, span, y))
            shapes += diagram.draw()
            said += diagram.remarks()
            y += _HEAD + _PLOT + _FOOT
    if diagrams:
        shapes += _legend(y + 12, diagrams)
        y += 22
    return doc.figure(as_svg(shapes, WIDTH, y, lettering(10)), " ".join(filter(None, said)))


def _faces(result: MemberResult, free_end: str | None, units: UnitSystem) -> str:
    ends = zip(("start", "end"), result.faces_mm, (0, result.length_mm), strict=False)
    faces = [distance(face, units) for end, face, x in ends if end != free_end and face != x]
    if not faces:
        return ""
    subject = "supports' faces are" if len(faces) > 1 else "support's face is"
    return f"The {subject} dashed, at x = {' and '.join(faces)}."


class _Diagram:
    def __init__(self, result: MemberResult, envelope: Envelope, span: Span, y: float) -> None:
        self.result, self.envelope, self.span = result, envelope, span
        self.head, self.top, self.base = y, y + _HEAD, y + _HEAD + _PLOT
        self.worst = member_verdicts.check_of(result, "resistance")
        self.failing, self.unknown = failing(envelope), unknown(envelope)
        self.others = [
            (check.x_mm, check.id)
            for check in result.checks
            if check.state == "fail" and check.id != "resistance" and check.x_mm is not None
        ]
        self.is_reduced = any(
            not math.isclose(one, other, rel_tol=1e-6, abs_tol=1e-6)
            for one, other in zip(envelope.shear_kn, envelope.demand_kn, strict=True)
        )
        shear = max(*envelope.shear_kn, *envelope.demand_kn)
        self.strongest = max((kn for kn in envelope.design_kn if kn is not None), default=0)
        limit = self.worst.limit or 0 if self.worst else 0
        self.most = 1.08 * max(shear, limit, min(self.strongest, HIGHEST * max(shear, limit))) or 1

    def at(self, x_mm: float, kn: float) -> Point:
        return self.span.at(x_mm), self.base - _PLOT * min(kn / self.most, 1)

    def draw(self) -> Iterator[str]:
        envelope, x_mm = self.envelope, self.envelope.x_mm
        yield from self._title()
        for stretches, fill in ((self.unknown, _UNKNOWN), (self.failing, _FAILING)):
            for start, stop in stretches:
                left, right = self.span.at(start), self.span.at(stop)
                grown = max(3 - (right - left), 0) / 2  # a single station can still be seen
                yield PAGE.box(left - grown, self.top, right + grown, self.base, "none", fill)
        outline = [self.at(x_mm[0], 0), *map(self.at, x_mm, envelope.shear_kn), self.at(x_mm[-1], 0)]
        yield f'<g fill-opacity="0.7">{PAGE.line(*outline, colour=GREY, fill=_SHEAR)}</g>'
        yield from self._axes()
        yield PAGE.line(*map(self.at, x_mm, envelope.demand_kn), width=1.3)
        yield from self._resistance()
        yield from self._names()
        yield from (_cross(self.span.at(x), self.base) for x, _ in self.others)
        yield from self._worst()

    def remarks(self) -> Iterator[str]:
        model, units = self.result.model, self.span.units
        if self.failing:
            yield f"By {model} the shear resistance fails {self._listed(self.failing)}."
        if self.unknown:
            yield f"{model} gives no result {self._listed(self.unknown)}."
        if self.others:
            named = ", ".join(f"{verdicts.name_of(id)} at {distance(x, units)}" for x, id in self.others)
            yield f"The crosses of {model} are the worst of each other failure: {named}."
        if self.strongest > self.most:
            greatest = f"{force(self.strongest, units)} {unit_of('kN', units)[0]}"
            yield f"The resistance by {model} is dashed where it is off the scale; it reaches {greatest}."

    def _listed(self, stretches: Sequence[Stretch]) -> str:
        ends = [[distance(x, self.span.units) for x in stretch] for stretch in stretches[:MOST_NAMED]]
        said = [f"at {start}" if start == stop else f"from about {start} to {stop}" for start, stop in ends]
        more = len(stretches) - MOST_NAMED
        return ", and ".join(said) + f", and in {more} more places" * (more > 0)

    def _title(self) -> Iterator[str]:
        short = member_verdicts.short_verdict(self.result)
        colour = {"bad": RED, "doubt": AMBER, "good": INK}[member_verdicts.TONES[short]]
        cause = member_verdicts.cause(self.result)
        said = f"{self.result.model}: {short}{f' ({cause})' * bool(cause)}"
        yield text(4, self.head + 18, said if len(said) < 95 else f"{said[:92]}…", "start", colour, bold=True)

    def _axes(self) -> Iterator[str]:
        (unit, size), (x_unit, x_size) = unit_of("kN", self.span.units), along(self.span.units)
        for value in _ticks(self.most / size, 5):
            y = self.at(0, value * size)[1]
            yield PAGE.line((LEFT - 4, y), (LEFT, y), colour=GREY)
            yield text(LEFT - 7, y + 3.5, doc.number(value), "end")
        for value in _ticks(self.span.length_mm / x_size, 10):
            x = self.span.at(value * x_size)
            yield PAGE.line((x, self.base), (x, self.base + 4), colour=GREY)
            yield text(x, self.base + 17, f"{value:,g}")
        yield PAGE.line((LEFT, self.top), (LEFT, self.base), (RIGHT, self.base), colour=GREY)
        yield text(4, self.top - 8, f"V, {unit}", "start") + text(4, self.base + 17, f"x, {x_unit}", "start")
        for face in self.result.faces_mm:
            if LEFT < (x := self.span.at(face)) < RIGHT:
                yield PAGE.line((x, self.top), (x, self.base), colour=GREY, width=0.7, dashed=True)

    def _resistance(self) -> Iterator[str]:
        points = zip(self.envelope.x_mm, self.envelope.design_kn, strict=True)
        for _, group in groupby(points, lambda point: point[1] is None):
            known = [(x, kn) for x, kn in group if kn is not None]
            if len(known) == 1:
                yield PAGE.disc(self.at(*known[0]), 4, BLUE, BLUE)
            pieces = [piece for pair in pairwise(known) for piece in self._cut_at_the_top(*pair)]
            for is_off, same in groupby(pieces, lambda piece: min(piece[0][1], piece[1][1]) >= self.most):
                first, *others = same
                path = [self.at(*point) for point in (*first, *(piece[1] for piece in others))]
                yield PAGE.line(*path, colour=BLUE, width=1 if is_off else 2.4, dashed=is_off)

    def _cut_at_the_top(self, start: Point, stop: Point) -> list[tuple[Point, Point]]:
        if (start[1] - self.most) * (stop[1] - self.most) >= 0:
            return [(start, stop)]
        cut = start[0] + (stop[0] - start[0]) * (self.most - start[1]) / (stop[1] - start[1]), self.most
        return [(start, cut), (cut, stop)]

    def _names(self) -> Iterator[str]:
        """So that a stretch is not known by its colour alone."""
        for stretches, said, colour in ((self.failing, "FAILS", RED), (self.unknown, "no result", AMBER)):
            for start, stop in stretches:
                left, right = self.span.at(start), self.span.at(stop)
                yield _bar(left, right, self.base, colour)
                # It goes above the envelope if there is room, and else inside it.
                is_above = self._greatest(start, stop) < self.most / 2
                x, y = (left + right) / 2, self.top + 6 if is_above else self.base - 9
                if right - left >= LETTER * len(said) + 6:
                    yield text(x, y + 12 * is_above, said, colour=colour, bold=True)
                else:
                    upright = text(0, 3.5, said, "end" if is_above else "start", colour, bold=True)
                    x = min(max(x, LEFT + 7), RIGHT - 7)
                    yield f'<g transform="translate({x:.1f} {y:.1f}) rotate(-90)">{upright}</g>'

    def _greatest(self, start: float, stop: float) -> float:
        points = zip(self.envelope.x_mm, self.envelope.shear_kn, strict=True)
        return max(kn for x, kn in points if start <= x <= stop)

    def _worst(self) -> Iterator[str]:
        """Its label is above the plot, where nothing else can be."""
        check, units = self.worst, self.span.units
        if check is None or check.x_mm is None or check.demand is None or check.limit is None:
            return
        demand, limit, unit, used, _ = verdicts.outcome(check, units)
        said = f"{demand} / {limit} {unit}{f' = {used}' * bool(used)} at x = {distance(check.x_mm, units)}"
        colour, (x, y) = RED if check.state == "fail" else INK, self.at(check.x_mm, check.demand)
        [centre] = elevation.spread([x], [LETTER * len(said)], LEFT - 8, RIGHT + 16)
        yield PAGE.line((x, self.top - 4), (x, y), colour=colour, width=0.7)
        yield PAGE.disc((x, y), 7, colour, "white") + text(centre, self.top - 8, said, colour=colour)


def _ticks(greatest: float, most: int) -> list[float]:
    power = 10 ** math.floor(math.log10(greatest / most))
    step = next(power * factor for factor in (1, 2, 5, 10, 20) if greatest / (power * factor) <= most)
    return [place * step for place in range(int(greatest / step + 1e-9) + 1)]


def _bar(left: float, right: float, y: float, colour: str) -> str:
    return PAGE.line((left - 1, y), (right + 1, y), colour=colour, width=4)


def _cross(x: float, y: float) -> str:
    arms = [((x - 4.5, y - 4.5 * side), (x + 4.5, y + 4.5 * side)) for side in (1, -1)]
    return PAGE.disc((x, y), 13, "white", "white") + "".join(
        PAGE.line(*arm, colour=RED, width=2) for arm in arms
    )


def _legend(y: float, diagrams: Sequence[_Diagram]) -> Iterator[str]:
    """Each mark is drawn at the origin, and moved into place."""
    is_reduced = any(one.is_reduced for one in diagrams)
    marks = {
        "Design resistance": PAGE.line((0, 0), (18, 0), colour=BLUE, width=2.4),
        "Greatest shear": PAGE.box(0, -4, 18, 4, GREY if is_reduced else INK, _SHEAR),
        **({"Force that is checked": PAGE.line((0, 0), (18, 0), width=1.3)} if is_reduced else {}),
        "Greatest utilisation": PAGE.disc((12, 0), 7, INK, "white"),
        **({"Another check fails": _cross(12, 0)} if any(one.others for one in diagrams) else {}),
    }
    x = 20.0 if len(marks) > 4 else LEFT
    for said, mark in marks.items():
        yield f'<g transform="translate({x:.1f} {y:.1f})">{mark}{text(23, 3.5, said, "start")}</g>'
        x += 5.4 * len(said) + 44
