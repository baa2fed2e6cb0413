"""Direct designs, which are not stored."""

import asyncio
from collections.abc import Sequence
from functools import partial
from typing import Any, Self

from litestar import Response, Router, post
from litestar.di import NamedDependency
from litestar.params import JSONBody
from pydantic import BaseModel, Field, model_validator

from shearbook import Beam, Settings
from shearbook.design import Brief, Design
from shearbook.design.direct import design_table
from shearbook.tables.records import read_records
from shearbook_service.api.backend import Backend
from shearbook_service.api.conventions.openapi import errors
from shearbook_service.api.files import heavy
from shearbook_service.api.middleware.auth import only_calculates

MOST_BEAMS = 2000


class DesignRequest(Brief):
    beam: Beam | None = None
    beams: list[dict[str, Any]] | None = Field(
        default=None,
        min_length=1,
        max_length=MOST_BEAMS,
        description="In place of `beam`. A wrong one among them is marked `invalid`.",
    )
    settings: Settings | None = None

    @model_validator(mode="after")
    def _refuse_both_or_neither(self) -> Self:
        if (self.beam is None) == (self.beams is None):
            raise ValueError("must have either beam or beams")
        return self


class DesignResponse(BaseModel):
    designs: list[Design]


@post(
    "/designs",
    operation_id="designBeams",
    summary="Find the least stirrups or fibres",
    status_code=200,
    opt=only_calculates(),
    responses=errors(401, 413, 422, 503),
)
async def design_beams(
    backend: NamedDependency[Backend], data: JSONBody[DesignRequest]
) -> Response[DesignResponse]:
    """One design per beam, for its `v_ed_kn`. Nothing is stored."""
    if data.beams is None:
        return Response(await asyncio.to_thread(_designed, data))
    return await heavy.calculated(backend, partial(_designed, data))


def _designed(data: DesignRequest) -> DesignResponse:
    beams: Sequence[object] = [data.beam] if data.beams is None else data.beams
    return DesignResponse(designs=design_table(read_records(beams), data, data.settings or Settings()))


router = Router("/", route_handlers=[design_beams], tags=["Design"])
