"""The model catalogue, and checks that are not stored."""

import asyncio
from functools import partial
from typing import Annotated, Literal

from litestar import Router, get, post
from litestar.di import NamedDependency
from litestar.params import JSONBody, QueryParameter
from pydantic import BaseModel, Field

from shearbook import Beam, Result, Settings, checking
from shearbook.calculation.catalogue import MODELS, select_models
from shearbook.sheet.model import ModelInfo
from shearbook_service.api.conventions.openapi import errors
from shearbook_service.api.conventions.paging import Page, Paging
from shearbook_service.api.conventions.revisions import RequestBody
from shearbook_service.api.middleware.auth import only_calculates

DEFAULT_SETTINGS = Settings()


class ModelChoice(RequestBody):
    models: list[str] | None = Field(
        default=None, max_length=100, description="Ids from /v1/models, or `all`."
    )


class CheckRequest(ModelChoice):
    beam: Beam
    settings: Settings | None = None
    curves: bool = Field(default=False, description="Add the curves that the papers draw.")


class CheckResponse(BaseModel):
    results: list[Result]


@get("/models", operation_id="listModels", summary="List the models", responses=errors(401, 422, 503))
async def list_models(
    paging: NamedDependency[Paging],
    kind: Annotated[Literal["research", "code"] | None, QueryParameter()] = None,
) -> Page[ModelInfo]:
    """The source, inputs, tested range, accuracy and verification of each model."""
    return paging.cut([model.info for model in MODELS.values() if kind in (None, model.info.kind)])


@post(
    "/checks",
    operation_id="checkBeam",
    summary="Check one beam",
    status_code=200,
    opt=only_calculates(),
    responses=errors(401, 413, 422, 503),
)
async def check_beam(data: JSONBody[CheckRequest]) -> CheckResponse:
    """One result per model, each with its steps. Nothing is stored."""
    models, settings = select_models(data.models), data.settings or DEFAULT_SETTINGS
    work = partial(checking.check_beam, data.beam, models, settings, curves=data.curves)
    # One model takes milliseconds at most, and usually less than the way to a thread and back.
    return CheckResponse(results=work() if len(models) == 1 else await asyncio.to_thread(work))


router = Router("/", route_handlers=[list_models, check_beam], tags=["Checks"])
