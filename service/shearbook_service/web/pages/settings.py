"""A project's name, governing model and national annex, and the settings that are its own."""

from typing import Any
from uuid import UUID

from litestar import get, post
from litestar.params import FromPath

from shearbook import Settings
from shearbook_service.web.choices import ANNEX_CHOICES, model_choices
from shearbook_service.web.client import ApiError
from shearbook_service.web.visit import Answer, Visit, Visiting

TYPED = ("name", "governing_model", "annex", "reason", "revision")


@get("/projects/{project_id:uuid}/settings")
async def show_settings(visit: Visiting, project_id: FromPath[UUID]) -> Answer:
    project = await visit.project(project_id)
    return await _page(visit, project, {**project, "annex": _annex(project), "reason": ""})


@post("/projects/{project_id:uuid}/settings")
async def save_settings(visit: Visiting, project_id: FromPath[UUID]) -> Answer:
    project, typed = await visit.project(project_id), {name: visit.text(name) for name in TYPED}
    body: dict[str, Any] = {"name": typed["name"], "governing_model": typed["governing_model"] or None}
    if (annex := typed["annex"] or None) != _annex(project):
        # Stored settings hold the old annex's values too, and a value that is sent wins over the new annex.
        own = _own(project)
        body["settings"] = {**own, "ec2_2004": {**own.get("ec2_2004", {}), "annex": annex}}
    try:
        await visit.api.put(
            f"/projects/{project_id}", body, revision=typed["revision"], reason=typed["reason"] or None
        )
    except ApiError as error:
        if error.code != "stale_revision" and not error.errors:
            raise
        if error.code == "stale_revision":
            project = await visit.project(project_id)
            typed = await _with_their_changes(visit, project, typed)
        return await _page(visit, project, typed, error)
    return visit.redirect("/projects", project_id, notice="The project's settings are saved.")


async def _with_their_changes(visit: Visit, project: Any, typed: dict[str, str]) -> dict[str, str]:
    """Or the second save would undo another person's annex, which this one never touched."""
    revisions = await visit.api.every(f"/projects/{project['id']}/revisions")
    shown = next((_as_typed(one) for one in revisions if str(one["revision"]) == typed["revision"]), {})
    theirs = {name: value for name, value in _as_typed(project).items() if typed[name] == shown.get(name)}
    return typed | theirs | {"revision": str(project["revision"])}


def _as_typed(project: Any) -> dict[str, str]:
    held = {**project, "annex": _annex(project)}
    return {name: str(held[name] or "").strip() for name in TYPED if name != "reason"}


def _annex(project: Any) -> str | None:
    annex: str | None = project["settings"]["ec2_2004"].get("annex")
    return annex


def _own(project: Any) -> dict[str, Any]:
    """The settings that are neither a default nor the annex's."""
    usual = Settings.model_validate({"ec2_2004": {"annex": _annex(project)}}).model_dump(mode="json")
    return _differing(project["settings"], usual)


def _differing(given: dict[str, Any], usual: dict[str, Any]) -> dict[str, Any]:
    return {
        name: _differing(value, usual[name]) if isinstance(usual[name], dict) else value
        for name, value in given.items()
        if value != usual[name]
    }


async def _page(visit: Visit, project: Any, typed: dict[str, Any], error: ApiError | None = None) -> Answer:
    return visit.page(
        "settings.html",
        status=error.status if error else 200,
        project=project,
        typed=typed,
        error=error,
        annex=_annex(project) or "",
        own=_own(project),
        models=await model_choices(visit),
        annexes=ANNEX_CHOICES,
    )


routes = [show_settings, save_settings]
