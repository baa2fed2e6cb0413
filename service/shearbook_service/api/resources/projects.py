"""Projects and their settings."""

from uuid import UUID

from litestar import Response, Router, get, post, put
from litestar.di import NamedDependency
from litestar.params import FromPath, JSONBody
from pydantic import Field

from shearbook import InputError, Settings
from shearbook.beam.fields import TEXT_LENGTH
from shearbook.calculation.catalogue import MODELS, select_models
from shearbook_service.api.backend import Backend
from shearbook_service.api.conventions.openapi import errors
from shearbook_service.api.conventions.paging import Listing, Page
from shearbook_service.api.conventions.reading import read_routes
from shearbook_service.api.conventions.revisions import (
    BY_SERIAL,
    NOT_BLANK,
    IfMatch,
    RequestBody,
    Versioned,
    edited_revisions,
    tagged,
    versioned_fields,
)
from shearbook_store.access.actor import Actor
from shearbook_store.jobs.kinds import validations
from shearbook_store.records import records, results
from shearbook_store.records.revision import Revision


class ProjectRequest(RequestBody):
    name: str = Field(max_length=TEXT_LENGTH, pattern=NOT_BLANK)
    settings: Settings | None = Field(
        default=None,
        description="When left out, a new project has the defaults and an edit keeps the settings.",
    )
    calibration_id: str | None = Field(
        default=None,
        description="Its latest revision goes into the settings. Left out, it stays; null removes it.",
    )
    governing_model: str | None = Field(
        default=None,
        description="The code that the project's verdict is by, and its default for `models`. "
        "Left out, it stays; null removes it.",
    )


class Project(Versioned):
    name: str
    settings: Settings
    governing_model: str | None = None


def _show(revision: Revision) -> Project:
    return Project(**versioned_fields(revision), **revision.content)


async def _content(
    backend: Backend, actor: Actor, data: ProjectRequest, earlier: Revision | None
) -> dict[str, object]:
    before = Settings.model_validate(earlier.content["settings"] if earlier else {})
    settings, calibration = data.settings or before, before.calibration
    if settings.calibration not in (None, calibration):
        raise InputError("is set through calibration_id", code="invalid_value", field="settings.calibration")
    if data.calibration_id is not None:
        calibration = await backend.run(validations.calibration_setting, actor, data.calibration_id)
    elif "calibration_id" in data.model_fields_set:
        calibration = None
    governing = results.governing_model(earlier) if earlier else None
    if "governing_model" in data.model_fields_set:
        governing = data.governing_model
    if governing is not None and governing not in MODELS:
        select_models(governing, field="governing_model")  # it names the nearest
        raise InputError("must be one model", code="unknown_model", field="governing_model")
    return {
        "name": data.name,
        "settings": settings.model_copy(update={"calibration": calibration}).model_dump(),
        **({"governing_model": governing} if governing else {}),
    }


@post(
    "/projects",
    operation_id="createProject",
    summary="Create a project",
    responses=errors(401, 413, 422, 503),
)
async def create_project(
    backend: NamedDependency[Backend], author: NamedDependency[Actor], data: JSONBody[ProjectRequest]
) -> Response[Project]:
    content = await _content(backend, author, data, None)
    revision = await backend.run(records.create, author, "project", content)
    return tagged(_show(revision), revision, created=True)


@get("/projects", operation_id="listProjects", summary="List the projects", responses=errors(401, 422, 503))
async def list_projects(
    backend: NamedDependency[Backend], actor: NamedDependency[Actor], listing: NamedDependency[Listing]
) -> Page[Project]:
    found = await listing.children(backend, actor, "project", None)
    return listing.page(found, _show, BY_SERIAL)


@put(
    "/projects/{project_id:uuid}",
    operation_id="reviseProject",
    summary="Edit a project",
    responses=errors(401, 404, 409, 412, 413, 422, 428, 503),
)
async def revise_project(
    backend: NamedDependency[Backend],
    author: NamedDependency[Actor],
    project_id: FromPath[UUID],
    data: JSONBody[ProjectRequest],
    if_match: IfMatch = None,
) -> Response[Project]:
    """Adds a revision. Stored results keep the settings that they were calculated with."""
    latest = await backend.run(records.get, author, "project", project_id)
    content = await _content(backend, author, data, latest)
    revision = await backend.run(records.revise, author, latest, content, based_on=edited_revisions(if_match))
    return tagged(_show(revision), revision)


router = Router(
    "/",
    route_handlers=[create_project, list_projects, *read_routes("project", Project, _show), revise_project],
    tags=["Projects"],
)
