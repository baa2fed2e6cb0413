"""Parameter studies, which are not stored."""

from functools import partial
from typing import Annotated

from litestar import Response, Router, post
from litestar.di import NamedDependency
from litestar.params import JSONBody, QueryParameter

from shearbook import Beam, Settings
from shearbook.batches.writing import to_csv
from shearbook.calculation.catalogue import select_models
from shearbook.studies import Study, Sweep
from shearbook.studies.outcome import Quantity
from shearbook.studies.sweeping import run_study
from shearbook_service.api.backend import Backend
from shearbook_service.api.conventions.openapi import errors
from shearbook_service.api.files import heavy
from shearbook_service.api.middleware.auth import only_calculates
from shearbook_service.api.resources.checks import ModelChoice


class StudyRequest(ModelChoice, Sweep):
    beam: Beam
    settings: Settings | None = None


@post(
    "/studies",
    operation_id="studyBeam",
    summary="Sweep one field of a beam",
    status_code=200,
    opt=only_calculates(),
    responses=errors(401, 413, 422, 503),
)
async def study_beam(backend: NamedDependency[Backend], data: JSONBody[StudyRequest]) -> Response[Study]:
    """One point for each value and model. Nothing is stored."""
    return await heavy.calculated(backend, partial(_studied, data))


@post(
    "/studies/table",
    operation_id="tabulateStudy",
    summary="Sweep one field of a beam, as CSV",
    status_code=200,
    media_type="text/csv",
    opt=only_calculates(),
    responses=errors(401, 413, 422, 503),
)
async def tabulate_study(backend: NamedDependency[Backend], data: JSONBody[StudyRequest]) -> str:
    return await backend.calculations.run(_tabulated, data)


@post(
    "/studies/figure",
    operation_id="drawStudy",
    summary="Sweep one field of a beam, as a figure",
    status_code=200,
    media_type="image/svg+xml",
    opt=only_calculates(),
    responses=errors(401, 413, 422, 503),
)
async def draw_study(
    backend: NamedDependency[Backend],
    data: JSONBody[StudyRequest],
    quantity: Annotated[Quantity, QueryParameter(description="What is drawn against the field.")] = "mean",
) -> str:
    return await backend.calculations.run(_drawn, data, quantity)


def _studied(data: StudyRequest) -> Study:
    return run_study(data.beam, data, select_models(data.models), data.settings or Settings())


def _tabulated(data: StudyRequest) -> str:
    return to_csv(_studied(data).frame()).decode()


def _drawn(data: StudyRequest, quantity: Quantity) -> str:
    from shearbook.reports.study_figure import study_figure

    return study_figure(_studied(data), quantity)


router = Router("/", route_handlers=[study_beam, tabulate_study, draw_study], tags=["Checks"])
