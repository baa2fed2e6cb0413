"""A parameter study, as the papers draw it: a line for each model, or each mechanism's share."""

import math
from itertools import cycle, product
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from shearbook.arrays import Column, Mask
from shearbook.beam.fields import NUMBERS
from shearbook.reports.plotting import GREY, RED, new_figure, to_svg
from shearbook.studies.outcome import QUANTITIES, Quantity, Study, StudyPoint

COLOURS = [colormaps["tab10"](index) for index in range(10)]
MARKERS = "os^D"
PANELS_ACROSS = 3


def study_figure(study: Study, quantity: Quantity = "mean") -> str:
    """As SVG."""
    study.require(quantity)
    count = len(study.models)
    height = 1 + 2 * math.ceil(count / PANELS_ACROSS) if quantity == "shares" else max(3.6, 1 + 0.19 * count)
    with new_figure(7.2, height) as figure:
        if quantity == "shares":
            _shares(figure, study)
        else:
            _lines(figure, study, quantity)
        if study.name:
            figure.suptitle("".join(filter(str.isprintable, study.name))[:80])
        return to_svg(figure)


def _label(study: Study) -> str:
    label = ", ".join(filter(None, (NUMBERS[study.field].label, study.unit)))
    return f"{label}\nwith {', '.join(study.scale)} in proportion" if study.scale else label


def _is_ok(points: list[StudyPoint]) -> Mask:
    return np.array([point.status == "ok" for point in points])


def _draw(axes: Axes, x: Column, y: Column, is_ok: Mask, colour: object, marker: str, label: str) -> Line2D:
    """Solid within the model's range, and dashed outside it."""
    style: dict[str, Any] = {"color": colour, "marker": marker, "ms": 2.5, "markevery": 1 + len(x) // 30}
    axes.plot(x, y, "--", lw=0.9, mfc="white", mew=0.6, **style)
    [line] = axes.plot(x, np.where(is_ok, y, np.nan), lw=1.5, label=label, **style)
    return line


def _legend(figure: Figure, study: Study, lines: list[Line2D]) -> None:
    if any(point.status == "outside_range" for point in study.points):
        lines.append(Line2D([], [], ls="--", color=GREY, lw=0.9, label="Outside its range"))
    if lines:
        figure.legend(handles=lines, loc="outside right center")


def _lines(figure: Figure, study: Study, quantity: Quantity) -> None:
    axes, x, (name, label), lines = figure.subplots(), np.array(study.values), QUANTITIES[quantity], []
    for model, (marker, colour) in zip(study.models, cycle(product(MARKERS, COLOURS))):
        points = study.of_model(model)
        y = np.array([getattr(point, name) for point in points], dtype=float)
        called = f"{model}: no answer" if np.isnan(y).all() else model
        lines.append(_draw(axes, x, y, _is_ok(points), colour, marker, called))
    if quantity == "utilisation":
        axes.axhline(1, color=RED, lw=0.8)
    margin = np.ptp(x) / 50
    axes.set(xlabel=_label(study), ylabel=label, xlim=(x[0] - margin, x[-1] + margin))
    axes.set_ylim(0, 1.03 * axes.get_ylim()[1])
    axes.grid(lw=0.3)
    _legend(figure, study, lines)


def _shares(figure: Figure, study: Study) -> None:
    x, across = np.array(study.values), min(len(study.models), PANELS_ACROSS)
    names = dict.fromkeys(name for point in study.points for name, kn in point.parts_kn.items() if kn)
    styles, lines = dict(zip(names, cycle(product(MARKERS, COLOURS)))), {}
    for place, model in enumerate(study.models, start=1):
        axes = figure.add_subplot(math.ceil(len(study.models) / across), across, place)
        points = study.of_model(model)
        for name, share in (shares := study.shares(model)).items():
            marker, colour = styles[name]
            lines[name] = _draw(axes, x, np.array(share, dtype=float), _is_ok(points), colour, marker, name)
        axes.set_title(model if shares else f"{model}: no answer")
        axes.set(xlim=(x[0], x[-1]), ylim=(min(axes.get_ylim()[0], 0), 102))
        axes.grid(lw=0.3)
    figure.supxlabel(_label(study), size="medium")
    figure.supylabel(QUANTITIES["shares"][1], size="medium")
    _legend(figure, study, list(lines.values()))
