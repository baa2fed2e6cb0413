"""The list of projects, each with how it stands, and the form for a new one."""

import asyncio
from typing import Any

from litestar import get, post

from shearbook_service.web.choices import model_choices
from shearbook_service.web.client import ApiError
from shearbook_service.web.visit import Answer, Visit, Visiting

PAGE_SIZE = 25


@get("/")
async def list_projects(visit: Visiting) -> Answer:
    page = await visit.api.get("/projects", cursor=visit.query.get("cursor"), limit=PAGE_SIZE)
    summaries = await asyncio.gather(*(_summary(visit, project) for project in page["items"]))
    return visit.page(
        "projects.html", rows=list(zip(page["items"], summaries, strict=True)), next=page["next"]
    )


async def _summary(visit: Visit, project: Any) -> Any:
    """One damaged project must not hide the others."""
    try:
        return await visit.api.get(f"/projects/{project['id']}/summary")
    except ApiError as error:
        return {"error": error.detail}


@get("/new-project")
async def new_project(visit: Visiting) -> Answer:
    return await _form(visit, "ec2_2004")


@post("/new-project")
async def create_project(visit: Visiting) -> Answer:
    model = visit.text("governing_model")
    try:
        body = {"name": visit.text("name"), "governing_model": model or None}
        project = await visit.api.post("/projects", body)
    except ApiError as error:
        if not error.errors:
            raise
        return await _form(visit, model, error)
    return visit.redirect("/projects", project["id"])


async def _form(visit: Visit, model: str, error: ApiError | None = None) -> Answer:
    return visit.page(
        "new_project.html",
        status=error.status if error else 200,
        name=visit.text("name"),
        model=model,
        models=await model_choices(visit),
        errors=error.errors if error else {},
    )


routes = [list_projects, new_project, create_project]
