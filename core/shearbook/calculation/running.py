"""Runs one model on columns of beams, and settles each beam's status and numbers."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, get_args

import numpy as np
from numpy.typing import NDArray

from shearbook.arrays import Column, Mask, constant, is_absent, known
from shearbook.beam.columns import Beams
from shearbook.beam.notes import Kind, Note, notices_at
from shearbook.calculation import estimated_fibres, unknown_cover
from shearbook.calculation.calibration import calibrated
from shearbook.calculation.doubtful_inputs import flag_doubtful_inputs
from shearbook.calculation.other_materials import flag_materials
from shearbook.calculation.unsafe_regions import flag_unsafe_regions
from shearbook.calculation.unsupported import flag_unsupported
from shearbook.calculation.verdicts import VERDICTS, Compliance, find_all
from shearbook.result import Result, Status, Step
from shearbook.settings import Settings
from shearbook.sheet import Rows, Sheet
from shearbook.sheet.model import Capacity, Model

STATUSES: tuple[Status, ...] = get_args(Status)
OK, OUTSIDE_RANGE, NOT_APPLICABLE, INVALID = range(len(STATUSES))
FAILURE_MODES = ("shear", "flexure")


@dataclass(frozen=True)
class Calculation:
    """One model's results on columns. NaN stands for "no value"."""

    model: Model
    sheet: Sheet
    status: NDArray[np.uint8]  # index in STATUSES
    passes: Column  # 1 or 0
    failure_mode: Column  # index in FAILURE_MODES
    governing: dict[str, Mask]
    numbers: dict[str, Column]
    parts_kn: dict[str, Column]
    details: dict[str, Column]
    warnings: list[Note]
    assumptions: list[Note]
    compliance: Compliance
    crushing: Callable[[Column], Column] | None = None  # in N, as `Capacity.crushing`

    def result(self, index: int, name: str | None, *, with_steps: bool = True) -> Result:
        def present(columns: dict[str, Column]) -> dict[str, float]:
            return {key: column[index] for key, column in columns.items() if not math.isnan(column[index])}

        numbers: dict[str, Any] = dict.fromkeys(self.numbers) | present(self.numbers)
        passes, mode = self.passes[index], self.failure_mode[index]
        return Result(
            name=name,
            model=self.model.info.id,
            model_version=self.model.info.version,
            status=STATUSES[self.status[index]],
            passes=None if np.isnan(passes) else bool(passes),
            verdict=VERDICTS[self.compliance.verdict[index]],
            checks=self.compliance.checks(index),
            failure_mode=None if np.isnan(mode) else FAILURE_MODES[int(mode)],
            governed_by=[name for name, rows in self.governing.items() if rows[index]],
            curves=self.sheet.charts if self.status[index] < NOT_APPLICABLE else [],
            parts_kn=present(self.parts_kn),
            details=present(self.details),
            warnings=notices_at(self.warnings, index),
            assumptions=notices_at(self.assumptions, index),
            steps=self.steps(index) if with_steps else [],
            **numbers,
        )

    def flagged(self, code: str) -> Mask:
        """The beams that have this warning."""
        rows = np.zeros(len(self.status), dtype=bool)
        for note in self.warnings:
            if note.notice.code == code:
                rows |= note.rows
        return rows

    def steps(self, index: int) -> list[Step]:
        return self.sheet.steps_of(index) if self.status[index] < NOT_APPLICABLE else []


def calculate(
    model: Model,
    beams: Beams,
    settings: Settings,
    *,
    invalid: Mask | None = None,
    notes: Sequence[Note] = (),
    traced: bool = False,
    drawn: bool = False,
    name_class: bool = True,
    design_only: bool = False,
    waived: Mapping[str, Rows] | None = None,
) -> Calculation:
    """Without `name_class`, a beam on estimated fibre strengths is not searched for the class to test for.

    `Sheet` explains the other keywords.
    """
    # Every beam goes through every formula, so NaN is normal here; it is dealt with by status.
    with np.errstate(all="ignore"):
        sheet = Sheet(
            beams,
            traced=traced,
            drawn=drawn,
            design_only=design_only and model.info.kind == "code",
            waived=waived,
        )
        sheet.notes += notes
        flag_unsupported(model.info, beams, sheet)
        flag_materials(model.info, beams, sheet)
        capacity = calibrated(model.info, beams, sheet, settings, model.capacity(beams, sheet, settings))
        _refuse_unsound(capacity, sheet)
        flag_doubtful_inputs(beams, sheet)
        flag_unsafe_regions(model.info, beams, sheet)
        sheet.warn(capacity.design == 0, "zero_capacity", "The design capacity is zero.")
        sheet.warn(
            capacity.mean < capacity.characteristic * (1 - 1e-9),
            "mean_below_characteristic",
            "A rule that penalises stronger concrete puts the mean below the characteristic value.",
        )
        status = np.full(beams.size, OK, dtype=np.uint8)
        status[sheet.rows_of(Kind.OUTSIDE_RANGE)] = OUTSIDE_RANGE
        status[sheet.rows_of(Kind.NOT_APPLICABLE)] = NOT_APPLICABLE
        if invalid is not None:
            status[invalid] = INVALID
        compliance = _comply(model, beams, sheet, settings, capacity, status, name_class=name_class)
        return _settle(model, beams, sheet, capacity, status, compliance)


def _comply(
    model: Model,
    beams: Beams,
    sheet: Sheet,
    settings: Settings,
    capacity: Capacity,
    status: NDArray[np.uint8],
    *,
    name_class: bool,
) -> Compliance:
    info, has_demand, is_invalid = model.info, known(beams.v_ed_kn), status == INVALID
    estimated = estimated_fibres.rests_on_estimate(info, beams)
    sheet.warn(estimated, "estimated_residual_strength", estimated_fibres.ESTIMATED)
    judged, findings = has_demand & ~is_invalid, []
    if judged.any():
        findings = find_all(
            info, beams, sheet, settings, capacity, is_ok=status == OK, has_numbers=status < NOT_APPLICABLE
        )

    def judge(others: Beams) -> Compliance:
        return calculate(model, others, settings, design_only=sheet.design_only).compliance

    if (rows := unknown_cover.rests_on_cover(info, beams) & judged).any():
        findings = unknown_cover.withhold(beams, findings, rows, judge)
    if (rows := estimated & judged).any():
        findings = estimated_fibres.withhold(info, beams, findings, rows, judge, name_class=name_class)
    # An invalid row's force may be the very cell that could not be read.
    return Compliance(findings, judged, has_demand | is_invalid & ("v_ed_kn" in beams.columns))


def _refuse_unsound(capacity: Capacity, sheet: Sheet) -> None:
    forces = [capacity.design, *(() if sheet.design_only else (capacity.mean, capacity.characteristic))]
    sound = np.logical_and.reduce([np.isfinite(force) & (force >= 0) for force in forces])
    sheet.not_applicable(
        ~sound & ~sheet.rows_of(Kind.NOT_APPLICABLE),
        "no_solution",
        "The model's equations have no physical solution for this beam.",
    )


def _passes(compliance: Compliance, status: NDArray[np.uint8]) -> Column:
    """A capacity from outside the tested range can condemn a beam, but never pass it."""
    if not compliance.findings:
        return constant(np.nan, len(status))
    carries = ~compliance["resistance"].fails
    passes: Column = carries.astype(np.float64)
    passes[~compliance.judged | carries & (status != OK)] = np.nan
    return passes


def _settle(
    model: Model,
    beams: Beams,
    sheet: Sheet,
    capacity: Capacity,
    status: NDArray[np.uint8],
    compliance: Compliance,
) -> Calculation:
    has_numbers = status < NOT_APPLICABLE
    absent, all_have_numbers = constant(np.nan, beams.size), has_numbers.all()

    def shown(values: Column) -> Column:
        if is_absent(values):
            return values
        finite = np.isfinite(values)
        return values if all_have_numbers and finite.all() else np.where(has_numbers & finite, values, np.nan)

    def in_kn(newtons: Column | None) -> Column:
        return absent if newtons is None else shown(newtons / 1000)

    def ratio(given: Column, capacity: Column) -> Column:
        return absent if is_absent(given) else shown(given / capacity)

    mean, design, flexure = in_kn(capacity.mean), in_kn(capacity.design), in_kn(capacity.flexure)

    details = {**capacity.details}
    if "t_ed_knm" in beams.columns and "t_ed_knm" in model.info.inputs:
        details["t_rd_max_knm"] = absent
    for finding in compliance.findings:
        for name, values in finding.details.items():
            details[name] = np.where(compliance.judged, values, details[name])

    def notes(*kinds: Kind) -> list[Note]:
        """A beam without numbers keeps only the reasons why it has none."""
        kept = dict.fromkeys(Kind, has_numbers) | {Kind.NOT_APPLICABLE: status != INVALID}
        found = [note for kind in kinds for note in sheet.notes if note.kind is kind]
        return found if all_have_numbers else [replace(one, rows=one.rows & kept[one.kind]) for one in found]

    return Calculation(
        model=model,
        sheet=sheet,
        status=status,
        passes=_passes(compliance, status),
        failure_mode=absent
        if is_absent(flexure)
        else np.where(known(flexure), capacity.fails_in_flexure, np.nan),
        governing={name: rows & has_numbers for name, rows in capacity.governing.items()},
        numbers={
            "mean_kn": mean,
            "characteristic_kn": in_kn(capacity.characteristic),
            "design_kn": design,
            "demand_kn": beams.shear_kn,
            "utilisation": ratio(beams.shear_kn, design),
            "test_over_prediction": ratio(beams.v_test_kn, mean),
            "flexure_kn": flexure,
            "cracking_kn": in_kn(capacity.cracking),
        },
        parts_kn={name: in_kn(part) for name, part in capacity.parts.items()},
        details={name: shown(detail) for name, detail in details.items()},
        warnings=notes(Kind.NOT_APPLICABLE, Kind.OUTSIDE_RANGE, Kind.DOUBT, Kind.WARNING),
        assumptions=notes(Kind.ASSUMPTION),
        compliance=compliance,
        crushing=capacity.crushing,
    )
