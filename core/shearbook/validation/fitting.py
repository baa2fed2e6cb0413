"""Writes evidence.json from the published tests. Run: make evidence DATA=FOLDER"""

import json
import sys
from collections.abc import Callable, Iterator
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
import polars as pl

from shearbook.arrays import Column, Mask, known
from shearbook.beam import classification
from shearbook.beam.columns import Beams
from shearbook.beam.fields import FIBRE_STRENGTHS
from shearbook.calculation.catalogue import MODELS
from shearbook.calculation.running import calculate
from shearbook.codes.clauses import scope
from shearbook.laboratory.statistics import fractile_factor
from shearbook.materials import tension
from shearbook.models import research
from shearbook.models.evidence import EVIDENCE_FILE, SHORT_BELOW, Evidence, Fit, FitName, Strut
from shearbook.models.recommended import blend, parts, strut
from shearbook.sheet import Sheet
from shearbook.sheet.model import MeasuredAccuracy, TestedBeams, TestedClass
from shearbook.tables.reading import as_table
from shearbook.validation import fitting_struts, shortfalls
from shearbook.validation.statistics import Z_95, lognormal
from shearbook.validation.tested import read_tests

CREDITS = [
    "Plain beams: Sarkhosh (2014), TU Delft thesis, Appendix D, from the ACI-DAfStb database of Reineck et "
    "al. (2013).",
    "Fibre beams: Cuenca, Conforti, Minelli, Plizzari, Navarro-Gregori and Serna (2018), Materials and "
    "Structures 51:11.",
    "Both were transcribed from the FracHinge project of Angel De La Rosa Velasco.",
    "Short spans and stirrups: compiled by Megahed (2024), Scientific Reports 14:14590.",
]
# One laboratory's tests must be left out together.
SAME_SERIES = {"Walraven & Lehwaalter": "Walraven&Lehwalter", "Shuraim & El-Sayed": "El-Sayed&Shuraim"}
DIGITS = 3

# From the rows that may be fitted on: the exponent on the span, and every row's prediction before its bias.
Predict = Callable[[Mask], tuple[float, Column]]


def gather(folder: Path) -> Evidence:
    (plain, plain_series), (fibre, fibre_series), (short, short_series) = (
        _read(folder / name) for name in ("rc_slender.csv", "sfrc_residual_strength.csv", "short_spans.csv")
    )
    untested = fibre.changed({}, without=FIBRE_STRENGTHS)
    sets: dict[TestedBeams, Beams] = {"plain": plain, "fibres_bending": fibre, "fibres_geometry": untested}
    with np.errstate(all="ignore"):
        predictions = _predictions(plain, fibre)
        fitted = {
            name: _fit(beams, plain_series if name == "plain" else fibre_series, predictions[name])
            for name, beams in sets.items()
        }
        fitted_strut, fits, short_held_out = _fit_short_spans(short, short_series)
        stress = tension.residual_strength_from_geometry(fibre, Sheet(fibre), where=fibre.has_fibres)

    classes: dict[TestedClass, tuple[Beams, Column]] = {name: (sets[name], fitted[name][1]) for name in sets}
    for name, rows in _short_classes(short).items():
        classes[name] = short.take(np.flatnonzero(rows)), short_held_out[rows]
    outcomes = {
        model: {
            name: shortfalls.outcome(
                calculate(MODELS[model], beams, parts.BUILT_IN),
                beams,
                held_out if model == blend.MODEL.info.id else None,
            )
            for name, (beams, held_out) in classes.items()
            if name != "fibres_bending" or "fr3_mpa" in MODELS[model].info.inputs
        }
        for model in MODELS
    }
    return Evidence(
        credits=CREDITS,
        fits={name: fit for name, (fit, _) in fitted.items()} | fits,
        strut=fitted_strut,
        stress_per_fr3=_rounded(np.median(stress / fibre.fr3_mpa)),
        models={
            model: [
                row
                for name, beams in sets.items()
                if name in found
                for row in _measure(name, beams, found[name].ratios)
            ]
            for model, found in outcomes.items()
        },
        classes={model: list(shortfalls.by_class(found)) for model, found in outcomes.items()},
        unsafe={
            model: regions for model, found in outcomes.items() if (regions := list(shortfalls.unsafe(found)))
        },
    )


def as_text(evidence: Evidence) -> str:
    """One line to a row of statistics, so that a change is easy to read."""

    def written(name: str, value: Any) -> str:
        if name == "fits":
            lines = (f' "{key}": {json.dumps(fit, ensure_ascii=False)}' for key, fit in value.items())
        elif name in ("models", "classes", "unsafe"):
            lines = (
                f' "{model}": [' + ",".join(f"\n  {json.dumps(row)}" for row in rows) + "]"
                for model, rows in value.items()
            )
        else:
            return json.dumps(value, ensure_ascii=False)
        return "{\n" + ",\n".join(lines) + "}"

    content = evidence.model_dump(mode="json")
    return "{" + ",\n".join(f'"{name}": {written(name, value)}' for name, value in content.items()) + "}\n"


def _read(path: Path) -> tuple[Beams, pl.Series]:
    tests = read_tests(as_table(path))
    return tests.beams, tests.table.texts("series").replace(SAME_SERIES)


def _predictions(plain: Beams, fibre: Beams) -> dict[TestedBeams, Predict]:
    blend, sheet = parts.plain(plain, Sheet(plain)), Sheet(fibre)
    span, kwak = parts.span_ratio(fibre, sheet), parts.kwak(fibre, sheet)
    measured = parts.model_code(fibre, sheet, fibre.fr1_mpa, fibre.fr3_mpa)
    estimated = parts.model_code(fibre, sheet, *parts.estimated_strengths(fibre, sheet))

    def exponent(rows: Mask) -> float:
        return _rounded(np.polyfit(np.log(span[rows]), np.log(fibre.v_test_kn / measured)[rows], 1)[0])

    return {
        "plain": lambda _: (0, blend),
        "fibres_bending": lambda rows: (exponent(rows), measured * span ** exponent(rows)),
        "fibres_geometry": lambda rows: (exponent(rows), np.sqrt(estimated * span ** exponent(rows) * kwak)),
    }


def _fit(beams: Beams, series: pl.Series, predict: Predict) -> tuple[Fit, Column]:
    """The constants from all the tests, and each test over what the other series predict for it."""
    loads, held_out = 1000 * beams.v_test_kn, np.empty(beams.size)
    for name in series.unique():
        others = (series != name).to_numpy()
        ratios = loads / predict(others)[1]
        held_out[~others] = ratios[~others] / ratios[others].mean()
    exponent, blend = predict(np.ones(beams.size, dtype=bool))
    return _with_fractiles(beams, held_out, _rounded(np.mean(loads / blend)), exponent), held_out


def _short_classes(beams: Beams) -> dict[TestedClass, Mask]:
    is_short = beams.a_mm < SHORT_BELOW * beams.d_mm
    return {
        "stirrups": beams.has_stirrups & ~is_short,
        "short_plain": ~beams.has_stirrups & is_short,
        "short_stirrups": beams.has_stirrups & is_short,
    }


def _fit_short_spans(beams: Beams, series: pl.Series) -> tuple[Strut, dict[FitName, Fit], Column]:
    """As `_fit`, of the whole joined estimate. Its fractiles are with the plates' sizes and without."""
    with_plates, without_plates = np.empty((2, beams.size))
    for name in series.unique():
        own, others = (np.flatnonzero(rows.to_numpy()) for rows in (series == name, series != name))
        fit, tests = fitting_struts.fit_strut(beams.take(others)), beams.take(own)
        with_plates[own] = fitting_struts.ratios(tests, fit)
        without_plates[own] = fitting_struts.ratios(tests.changed({}, without=strut.PLATES), fit)

    def of(rows: Mask, held_out: Column) -> Fit:
        return _with_fractiles(beams.take(np.flatnonzero(rows)), held_out[rows], 1, 0)

    def lower_than(fit: Fit, other: Fit) -> Fit:
        """Leaving the plates out must not narrow the interval."""
        wider = {
            name: (
                min(getattr(fit, name)[0], getattr(other, name)[0]),
                max(getattr(fit, name)[1], getattr(other, name)[1]),
            )
            for name in ("fractiles", "deep_fractiles")
        }
        return fit.model_copy(update=wider)

    plain, stirrups = (of(rows, with_plates) for rows in (~beams.has_stirrups, beams.has_stirrups))
    fits: dict[FitName, Fit] = {
        "short_plain": plain,
        "short_plain_no_plates": lower_than(of(~beams.has_stirrups, without_plates), plain),
        "short_stirrups": stirrups,
        "short_stirrups_no_plates": lower_than(of(beams.has_stirrups, without_plates), stirrups),
    }
    return fitting_struts.fit_strut(beams), fits, with_plates


def _with_fractiles(beams: Beams, held_out: Column, bias: float, exponent: float) -> Fit:
    deep = held_out[beams.d_mm >= scope.DEPTH_LIMIT_MM]
    # The deep tests are few, so their fractiles take the factor of EN 1990 for small samples.
    (low, high), (deep_low, deep_high) = (
        (_rounded(lognormal(some, -factor)), _rounded(lognormal(some, factor)))
        for some, factor in ((held_out, Z_95), (deep, fractile_factor(len(deep))))
    )
    return Fit(
        tests=beams.size,
        bias=bias,
        span_exponent=exponent,
        fractiles=(low, high),
        deep_fractiles=(min(low, deep_low), max(high, deep_high)),
        ranges={
            name: (_rounded(v.min()), _rounded(v.max())) for name, v in classification.place(beams).items()
        },
    )


def _measure(name: TestedBeams, beams: Beams, ratios: Column) -> Iterator[MeasuredAccuracy]:
    for start, end in ((None, None), *pairwise((*research.DEPTH_BANDS_MM, None))):
        some = ratios[known(ratios) & (beams.d_mm >= (start or 0)) & (beams.d_mm < (end or np.inf))]
        if len(some) > 1:
            yield MeasuredAccuracy(
                beams=name,
                d_from_mm=start,
                d_below_mm=end,
                tests=len(some),
                mean=_rounded(some.mean()),
                cov=_rounded(some.std(ddof=1) / some.mean()),
                fractile_5=_rounded(lognormal(some, -Z_95)),
                fractile_5_empirical=_rounded(np.quantile(some, 0.05)),
            )


def _rounded(value: float | np.floating) -> float:
    return round(float(value), DIGITS)


if __name__ == "__main__":
    Path(str(EVIDENCE_FILE)).write_text(as_text(gather(Path(sys.argv[1]))), encoding="utf-8")
