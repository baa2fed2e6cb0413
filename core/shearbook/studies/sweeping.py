"""Runs a parameter study as a small batch."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from shearbook.batches.results import result_frame, row_results
from shearbook.beam.fields import NUMBERS
from shearbook.beam.notes import Kind, Note
from shearbook.beam.record import BeamFields, refuse_faults
from shearbook.calculation.catalogue import select_models
from shearbook.checking import ModelNames
from shearbook.errors import InputError
from shearbook.result import Notice
from shearbook.settings import Settings
from shearbook.sheet.model import Model
from shearbook.studies.outcome import Study, StudyPoint
from shearbook.studies.sweep import Sweep
from shearbook.tables.cells import read_beams
from shearbook.tables.records import read_records

OF_A_RESULT = StudyPoint.model_fields.keys() - {"value", "mean_mpa"}


def study(
    beam: BeamFields | Mapping[str, Any],
    models: ModelNames = None,
    settings: Settings | None = None,
    **sweep: Any,
) -> Study:
    """With no server. The keywords are the fields of `Sweep`, such as `field`, `start` and `stop`.

    A wrong beam raises as in `shearbook.check`. A value at which it becomes wrong has the status `invalid`.
    """
    return run_study(beam, Sweep(**sweep), select_models(models), Settings.model_validate(settings or {}))


def run_study(
    beam: BeamFields | Mapping[str, Any],
    sweep: Sweep,
    models: Sequence[Model],
    settings: Settings,
    notes: Sequence[Note] = (),
) -> Study:
    """`notes` are from reading the beam. A doubt among them withholds every pass, as in a check."""
    record = {name: value for name, value in dict(beam).items() if value is not None}
    refuse_faults(record)
    beams, notices = sweep.beams(record)
    table = read_records(beams)
    screened, results = read_beams(table), list(row_results(result_frame(table, models, settings)))
    if screened.invalid.all():
        message = f"gives no valid beam. At the first value: {results[0].warnings[0].message}"
        raise InputError(message.rstrip("."), code="invalid_value", field="field")
    values, areas = [one[sweep.field] for one in beams], screened.beams.b_mm * screened.beams.d_mm
    points = [
        StudyPoint(
            value=values[result.row - 1],
            mean_mpa=None if result.mean_kn is None else 1000 * result.mean_kn / areas[result.row - 1],
            **{name: getattr(result, name) for name in OF_A_RESULT},
        )
        for result in results
    ]
    if any(note.kind is Kind.DOUBT for note in notes):
        withheld = {"verdict": "incomplete"}
        points = [one.model_copy(update=withheld) if one.verdict == "pass" else one for one in points]
    ids = [model.info.id for model in models]
    return Study(
        name=record.get("name"),
        field=sweep.field,
        unit=NUMBERS[sweep.field].unit,
        values=values,
        scale=sweep.scale,
        models=ids,
        points=points,
        warnings=[*(note.notice for note in notes), *notices, *_without_effect(sweep.field, ids, points)],
    )


def _without_effect(field: str, models: Sequence[str], points: Sequence[StudyPoint]) -> Iterator[Notice]:
    """A level line may mean that a model does not read the field."""

    def is_level(model: str) -> bool:
        own = [(one.mean_kn, one.design_kn) for one in points if one.model == model and one.mean_kn]
        return len(own) > 1 and np.allclose(np.array(own), np.array(own[0]), rtol=1e-9, atol=0)

    if level := [model for model in models if is_level(model)]:
        message = f"For this beam, {field} does not change the capacities of {', '.join(level)}."
        yield Notice(code="no_effect", message=message)
