"""A validation, from the tests and their results."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise, product
from typing import Any

import numpy as np
import polars as pl

from shearbook.arrays import Column, Mask, known
from shearbook.batches.results import result_frame
from shearbook.beam import classification
from shearbook.calculation import calibration
from shearbook.calculation.catalogue import MODELS, select_models
from shearbook.checking import ModelNames
from shearbook.laboratory.statistics import LEAST_COV
from shearbook.models.lantsoght2023_constants import AUTHORS_CONSTANTS
from shearbook.settings import CalibratedFactor, Settings
from shearbook.tables.reading import as_table
from shearbook.tables.table import NOTICE_SEPARATOR
from shearbook.validation.outcome import Band, LowerBounds, ModelValidation, Parameter, Reason, Validation
from shearbook.validation.statistics import describe, lognormal, tolerance_factor, trend
from shearbook.validation.tested import BAND_EDGES, Tests, read_tests

SUSPECTS_LISTED = 1000
FEWEST_TO_CALIBRATE = 6


@dataclass(frozen=True)
class Comparison:
    """One model's results, row for row with the tests."""

    tests: Tests
    results: pl.DataFrame

    @property
    def model(self) -> str:
        return str(self.results["model"][0])

    def column(self, name: str) -> Column:
        return self.results[name].to_numpy()

    @cached_property
    def ratios(self) -> Column:
        return self.column("test_over_prediction")

    @cached_property
    def counted(self) -> Mask:
        return known(self.ratios) & ~self.tests.failed_in_flexure


def validate(table: Any, models: ModelNames = None, settings: Settings | None = None) -> Validation:
    """With no server. The table is as for `shearbook.check`, with `v_test_kn`."""
    tests = read_tests(as_table(table))
    results = result_frame(tests.table, select_models(models), Settings.model_validate(settings or {}))
    return summarise(compare(tests, results))


def compare(tests: Tests, results: pl.DataFrame) -> list[Comparison]:
    # The user's own columns follow the assumptions, and may have any name.
    ours = results[:, : results.columns.index("assumptions") + 1]
    return [Comparison(tests, own) for own in ours.partition_by("model", maintain_order=True)]


def summarise(comparisons: Sequence[Comparison]) -> Validation:
    tests = comparisons[0].tests
    suspects = list(tests.suspects())
    with np.errstate(all="ignore"):
        return Validation(
            tests=tests.beams.size,
            models=[_of_model(comparison) for comparison in comparisons],
            suspect_rows=len({suspect.row for suspect in suspects}),
            suspects=suspects[:SUSPECTS_LISTED],
            factors=[factor for comparison in comparisons for factor in _factors(comparison)],
            warnings=list(tests.table.layout.warnings),
        )


def _of_model(found: Comparison) -> ModelValidation:
    beams, ratios, counted = found.tests.beams, found.ratios, found.counted
    is_ok = counted & (found.results["status"] == "ok").to_numpy()
    flexural = ratios[known(ratios) & found.tests.failed_in_flexure]
    cracking = beams.v_crack_kn / found.column("cracking_kn")
    cracking = cracking[np.isfinite(cracking)]
    return ModelValidation(
        **dict(describe(ratios[counted])),
        model=found.model,
        model_version=found.results["model_version"][0],
        left_out=int(np.isnan(ratios).sum()),
        left_out_reasons=list(_reasons(found)),
        below_characteristic=int((beams.v_test_kn < found.column("characteristic_kn"))[counted].sum()),
        below_design=int((beams.v_test_kn < found.column("design_kn"))[counted].sum()),
        ok_below_characteristic=int((beams.v_test_kn < found.column("characteristic_kn"))[is_ok].sum()),
        ok_below_design=int((beams.v_test_kn < found.column("design_kn"))[is_ok].sum()),
        within_range=describe(ratios[is_ok]),
        classes={
            name: describe(ratios[counted & rows])
            for name, rows in classification.classify(beams).items()
            if any(counted & rows)
        },
        parameters={
            name: _parameter(values[counted], ratios[counted], BAND_EDGES[name])
            for name, values in found.tests.parameters.items()
        },
        shares=dict(_shares(found)),
        cracking=describe(cracking) if len(cracking) else None,
        flexural_failures=LowerBounds(
            n=len(flexural),
            above_prediction=int((flexural > 1).sum()),
            mean=flexural.mean() if len(flexural) else None,
        ),
    )


def _parameter(values: Column, ratios: Column, edges: Sequence[float]) -> Parameter:
    # Rounded, so that a/d of 3 is in one band however the division falls.
    band = np.where(known(values), np.searchsorted(edges, values.round(9), side="right"), -1)
    bands = [
        Band(**dict(describe(ratios[band == index])), start=start, end=end)
        for index, (start, end) in enumerate(pairwise([None, *edges, None]))
        if (band == index).any()
    ]
    return Parameter(bands=bands, trend=trend(values, ratios))


def _shares(found: Comparison) -> Iterator[tuple[str, float]]:
    for name in found.results.columns:
        if name.startswith("parts_kn.") and known(part := found.column(name)[found.counted]).any():
            yield (
                name.partition(".")[2],
                float(np.mean(np.nan_to_num(part) / found.column("mean_kn")[found.counted])),
            )


def _reasons(found: Comparison) -> Iterator[Reason]:
    mean, load = found.column("mean_kn"), found.tests.beams.v_test_kn
    first = found.results["warnings"].filter(np.isnan(mean)).str.split(NOTICE_SEPARATOR).list.first()
    notices = first.str.splitn(": ", 2).struct.rename_fields(["code", "message"]).struct.unnest()
    for code, message, count in (
        notices.group_by("code", maintain_order=True).agg(pl.first("message"), pl.len()).rows()
    ):
        yield Reason(code=code, message=message, count=count)
    for code, message, rows in (
        ("missing_test_load", "The row has no v_test_kn.", known(mean) & np.isnan(load)),
        ("zero_capacity", "The model predicts no strength.", (mean == 0) & known(load)),
    ):
        if rows.any():
            yield Reason(code=code, message=message, count=int(rows.sum()))


def _factors(found: Comparison) -> Iterator[CalibratedFactor]:
    """A repeated row counts once here, since it would narrow the bound."""
    if MODELS[found.model].info.kind == "code":
        return
    if found.results["assumptions"].str.contains(f"{AUTHORS_CONSTANTS}: ", literal=True).any():
        return  # a calibration does not record the constants that it rests on
    beams = found.tests.beams
    usable = found.counted & ~found.tests.is_repeat & calibration.can_be_calibrated(beams)
    bands, amounts = calibration.depth_band(beams.d_mm), calibration.amounts(beams)
    for (name, of_class), band in product(classification.classify(beams).items(), np.unique(bands)):
        rows = usable & of_class & (bands == band)
        if (n := int(rows.sum())) >= FEWEST_TO_CALIBRATE:
            tested = {symbol: values[rows & np.isfinite(values)] for symbol, values in amounts.items()}
            yield CalibratedFactor(
                model=found.model,
                model_version=found.results["model_version"][0],
                beams=name,
                tests=n,
                fractile_5=min(lognormal(found.ratios[rows], -tolerance_factor(n), LEAST_COV), 1),
                ranges={
                    symbol: [values.min(), values.max()]
                    for symbol, values in tested.items()
                    if len(values) == n
                },
            )
