"""What a request says of how its table is read. Batches, imports and held uploads all take it."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from dataclasses import dataclass
from typing import Annotated, Any, Literal
from uuid import UUID

from litestar.di import Provide
from litestar.openapi.spec import OpenAPIType, Schema
from litestar.params import QueryParameter

from shearbook.beam.mix_supply import Supply
from shearbook.calculation.catalogue import select_models
from shearbook.members.reading import MemberOptions
from shearbook.tables.options import ReadOptions
from shearbook.tables.table import Axial
from shearbook_service.api.backend import Backend
from shearbook_service.api.conventions.parameters import provider_of, validated
from shearbook_service.api.conventions.problems import AnyRequest
from shearbook_service.api.files.uploads import FileUpload, all_received
from shearbook_store.access.actor import Actor
from shearbook_store.records import mappings, mixes
from shearbook_store.records.attachments import File
from shearbook_store.records.revision import Revision

FORCES = "forces"
OWN_OPTIONS = [name for name in MemberOptions.model_fields if name not in ReadOptions.model_fields]


@dataclass(frozen=True)
class TableRequest:
    named_models: list[str] | None
    mix_id: str | None
    mapping_id: str | None
    dry_run: bool
    options: ReadOptions


def _described(name: str) -> QueryParameter:
    return QueryParameter(description=ReadOptions.model_fields[name].description)


def provide_table_request(
    models: Annotated[
        list[str] | None, QueryParameter(description="Ids from /v1/models, or `all`, with commas between.")
    ] = None,
    mix_id: Annotated[str | None, QueryParameter(description="A mix that fills in every row.")] = None,
    dry_run: Annotated[
        bool, QueryParameter(description="Store nothing, and show how the file is read.")
    ] = False,
    sheet: Annotated[str | None, _described("sheet")] = None,
    decimal: Annotated[Literal["point", "comma"] | None, _described("decimal")] = None,
    fc: Annotated[Literal["mean", "characteristic"] | None, _described("fc")] = None,
    column: Annotated[list[str] | None, _described("column")] = None,
    notation: Annotated[list[str] | None, _described("notation")] = None,
    axial: Annotated[Axial | None, _described("axial")] = None,
    heading: Annotated[
        list[str] | None, QueryParameter(description="As `column`, but by a heading: `V2:v_ed (tonf)`.")
    ] = None,
    mapping_id: Annotated[
        str | None,
        QueryParameter(description="A mapping of the project, for the options that are not given."),
    ] = None,
) -> TableRequest:
    options = ReadOptions(
        sheet=sheet,
        decimal=decimal,
        fc=fc,
        column=column or [],
        notation=notation or [],
        axial=axial,
        headings=dict(one.rpartition(":")[::2] for one in heading or []),
    )
    named = [model.info.id for model in select_models(models)] if models else None
    return TableRequest(named, mix_id, mapping_id, dry_run, options)


READING = {
    "table": Provide(provide_table_request, sync_to_thread=False),
    "reading": Provide(provider_of(MemberOptions, OWN_OPTIONS), sync_to_thread=False),
}


@dataclass
class ScheduleUpload(FileUpload):
    def optional_parts(self) -> list[str]:
        return [FORCES]

    def json_schema(self) -> Schema:
        member = Schema(type=OpenAPIType.OBJECT, additional_properties=True)
        return Schema(
            type=OpenAPIType.OBJECT,
            properties={"members": Schema(type=OpenAPIType.ARRAY, items=member)},
            required=["members"],
            description="Each member may have its own `forces`. The array may also be sent alone.",
        )


@asynccontextmanager
async def sent_files(request: AnyRequest, backend: Backend) -> AsyncIterator[dict[str, File]]:
    async with all_received(request, backend, [FORCES]) as parts:
        yield {part: await asyncio.to_thread(File.of, *received) for part, received in parts.items()}


async def schedule_options(
    backend: Backend, actor: Actor, project_id: UUID, table: TableRequest, reading: dict[str, Any]
) -> tuple[Supply | None, MemberOptions, Revision | None]:
    """The request's mix, its options over any mapping that it names, and that mapping."""
    supply = await backend.run(mixes.supply, actor, project_id, table.mix_id)
    given = validated(MemberOptions, dict(table.options) | reading)
    options, mapping = await backend.run(mappings.applied, actor, project_id, table.mapping_id, given)
    return supply, options, mapping
