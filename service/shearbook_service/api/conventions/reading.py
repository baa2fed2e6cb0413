"""The routes that read records, which are the same for every kind."""

from collections.abc import Callable
from typing import Annotated, Any
from uuid import UUID

from litestar import Response, get
from litestar.di import NamedDependency
from litestar.handlers import HTTPRouteHandler
from litestar.params import PathParameter

from shearbook_service.api.backend import Backend
from shearbook_service.api.conventions.openapi import errors
from shearbook_service.api.conventions.paging import Listing, Page
from shearbook_service.api.conventions.revisions import (
    BY_SERIAL,
    Stored,
    in_full,
    list_revisions,
    plural,
    tagged,
)
from shearbook_store.access.actor import Actor
from shearbook_store.records import records
from shearbook_store.records.revision import Kind, Revision

Show = Callable[[Revision], Stored]


def list_route(kind: Kind, schema: Any, show: Show, parent: Kind = "project") -> HTTPRouteHandler:
    """The records of this kind that one parent has."""

    @get(
        f"/{plural(parent)}/{{{parent}_id:uuid}}/{plural(kind)}",
        operation_id=f"list{plural(kind).title()}",
        summary=f"List a {parent}'s {plural(kind)}",
        responses=errors(401, 404, 422, 503),
    )
    async def list_records(
        backend: NamedDependency[Backend],
        actor: NamedDependency[Actor],
        listing: NamedDependency[Listing],
        parent_id: Annotated[UUID, PathParameter(name=f"{parent}_id")],
    ) -> Page[schema]:
        record = await backend.run(records.get, actor, parent, parent_id)
        found = await listing.children(backend, actor, kind, record)
        return listing.page(await in_full(backend, found), show, BY_SERIAL)

    return list_records


def read_routes(kind: Kind, schema: Any, show: Show) -> list[HTTPRouteHandler]:
    """One record's latest revision, and all of its revisions."""
    path, named = f"/{plural(kind)}/{{{kind}_id:uuid}}", PathParameter(name=f"{kind}_id")

    @get(path, operation_id=f"get{kind.title()}", summary=f"Read a {kind}", responses=errors(401, 404, 503))
    async def get_record(
        backend: NamedDependency[Backend], actor: NamedDependency[Actor], record_id: Annotated[UUID, named]
    ) -> Response[schema]:
        [revision] = await in_full(backend, [await backend.run(records.get, actor, kind, record_id)])
        return tagged(show(revision), revision)

    @get(
        f"{path}/revisions",
        operation_id=f"list{kind.title()}Revisions",
        summary=f"List a {kind}'s revisions",
        responses=errors(401, 404, 422, 503),
    )
    async def list_record_revisions(
        backend: NamedDependency[Backend],
        actor: NamedDependency[Actor],
        listing: NamedDependency[Listing],
        record_id: Annotated[UUID, named],
    ) -> Page[schema]:
        record = await backend.run(records.get, actor, kind, record_id)
        return await list_revisions(backend, listing, record, show)

    return [get_record, list_record_revisions]
