"""The figures of a beam's, a mix's and an optimisation's report."""

from collections.abc import Mapping, Sequence

import numpy as np

from shearbook.optimisation import Optimum
from shearbook.optimisation.outcome import Solution
from shearbook.reports.options import UnitSystem
from shearbook.reports.plotting import AMBER, BLUE, GREY, INK, RED, new_figure, to_svg
from shearbook.reports.units import unit_of
from shearbook.result import Chart, Result

PAGE_INCHES = 7.2
FEW_POINTS = 5  # a report's values, where there is no recorded curve
COLOURS = [f"C{place}" for place in range(10) if place != 7]  # that one is grey, as the excluded are
MARKERS = "os^vD<>PX*ph"


def capacities(results: Sequence[Result], demand: float | None, units: UnitSystem = "si") -> str:
    unit, size = unit_of("kN", units)
    with new_figure(PAGE_INCHES, 0.9 + 0.24 * len(results)) as figure:
        axes, names = figure.subplots(), [result.model for result in results]
        for within, colour, label in ((True, BLUE, "Design"), (False, AMBER, "Design, outside its range")):
            lengths = [(r.design_kn or 0) / size * ((r.status == "ok") == within) for r in results]
            axes.barh(names, lengths, height=0.6, color=colour, label=label if any(lengths) else None)
        characteristic = [(result.characteristic_kn or 0) / size for result in results]
        axes.plot(characteristic, names, "|", color=INK, ms=9, label="Characteristic")
        means = [(result.mean_kn or 0) / size for result in results]
        axes.plot(means, names, "o", color=GREY, ms=4, label="Mean")
        if demand is not None:
            axes.axvline(abs(demand) / size, color=RED, label="Demand")
        axes.set(xlabel=f"Shear force, {unit}", ylim=(len(results) - 0.4, -0.6))
        figure.legend(loc="outside upper center", ncols=5)
        return to_svg(figure)


def curve(chart: Chart, capacity_kn: float, units: UnitSystem = "si") -> str:
    (unit, size), (x_unit, x_size) = unit_of("kN", units), unit_of(chart.x.unit, units)
    with new_figure(PAGE_INCHES, 2.4) as figure:
        axes, highest = figure.subplots(), capacity_kn / size
        for series in chart.y:
            values = np.array(series.values, dtype=float) / size
            axes.plot(np.array(chart.x.values, dtype=float) / x_size, values, lw=1.2, label=series.symbol)
            highest = max(highest, np.nanmax(values, initial=0))
        label = ", ".join(filter(None, (chart.x.symbol, x_unit)))
        axes.set(xlabel=label, ylabel=unit, ylim=(0, 1.05 * min(highest, 3 * capacity_kn / size) or 1))
        figure.legend(loc="outside right center")
        return to_svg(figure)


def tension_curves(curves: Mapping[str, Sequence[Sequence[float]]]) -> str:
    with new_figure(PAGE_INCHES, 2.4) as figure:
        axes = figure.subplots()
        for label, points in curves.items():
            axes.plot(*np.transpose(points), lw=1.2, label=label)
        axes.set(xlabel="Crack width, mm", ylabel="Stress, MPa", xlim=(0, None), ylim=(0, None))
        figure.legend(loc="outside right center")
        return to_svg(figure)


def specimens(curves: Sequence[tuple[str, Chart, bool]]) -> str:
    """Each with its label, and whether it counts. Those against one measure share their axes."""
    measures = list(dict.fromkeys(chart.x.symbol for _, chart, _ in curves))
    with new_figure(PAGE_INCHES, 2.8) as figure:
        panels = dict(zip(measures, figure.subplots(1, len(measures), squeeze=False)[0], strict=True))
        for place, (label, chart, counts) in enumerate(curves):
            axes, [stress] = panels[chart.x.symbol], chart.y
            is_sparse = len(stress.values) <= FEW_POINTS
            axes.plot(
                np.array(chart.x.values, dtype=float),
                np.array(stress.values, dtype=float),
                color=COLOURS[place % len(COLOURS)] if counts else GREY,
                ls=("--" if is_sparse else "-") if counts else ":",
                lw=0.8 if is_sparse else 1.2,
                marker=MARKERS[place % len(MARKERS)],
                ms=4,
                markevery=1 if is_sparse else [-1],
                label=label if counts else f"{label} (excluded)",
            )
            axes.set(xlabel=f"{chart.x.symbol}, {chart.x.unit}", ylabel=f"{stress.symbol}, {stress.unit}")
        for axes in panels.values():
            axes.set(xlim=(0, None), ylim=(0, None))
        figure.legend(loc="outside right center")
        return to_svg(figure)


def front(optimum: Optimum, chosen: Solution | None = None) -> str:
    with new_figure(PAGE_INCHES, 2.4) as figure:
        axes = figure.subplots()
        for label, points, style, colour in (
            ("Pareto front", optimum.front, ".-", GREY),
            ("Stirrups only", [optimum.stirrups_only], "s", AMBER),
            ("Best", [optimum.best], "o", BLUE),
        ):
            if shown := [(point.cost, point.carbon_kg) for point in points if point]:
                axes.plot(*np.transpose(shown), style, color=colour, label=label)
        if chosen:
            axes.plot(chosen.cost, chosen.carbon_kg, "o", ms=12, mfc="none", color=INK, label="Shown")
        axes.ticklabel_format(useOffset=False)
        axes.set(xlabel="Cost", ylabel="Carbon, kg CO₂e")
        figure.legend(loc="outside right center")
        return to_svg(figure)
