"""A project: its summary, and its members and beams, the worst first."""

from typing import Any
from uuid import UUID

from litestar import get, post
from litestar.params import FromPath, FromQuery

from shearbook.calculation.catalogue import MODELS
from shearbook.reports.verdicts import name_of
from shearbook_service.web.visit import Answer, Visit, Visiting

PAGE_SIZE = 50
RESEARCH = {name for name, model in MODELS.items() if model.info.kind != "code"}
FILTERS = ("state", "approval", "search", "order", "cursor")


@get("/projects/{project_id:uuid}")
async def show_project(
    visit: Visiting, project_id: FromPath[UUID], job: FromQuery[UUID | None] = None
) -> Answer:
    """`job` is a calculation that was started here."""
    path, wanted = f"/projects/{project_id}", {name: visit.query.get(name) or None for name in FILTERS}
    project = await visit.project(project_id)
    # Before the summary, so that a job which ends in between still makes the page load again.
    jobs, outcome = await _unfinished(visit, path), None
    if job and str(job) not in {one["id"] for one in jobs}:
        own = await visit.api.get(f"/jobs/{job}")
        if (own["kind"], own["project_id"]) == ("calculation", project["id"]):
            jobs.append(own)
            outcome = await visit.api.get(f"/jobs/{job}/results") if own["state"] == "succeeded" else None
    return visit.page(
        "project.html",
        project=project,
        summary=await visit.api.get(f"{path}/summary"),
        page=await visit.api.get(f"{path}/standings", limit=PAGE_SIZE, **wanted),
        jobs=jobs,
        outcome=outcome,
        name_of=name_of,
        is_research=project["governing_model"] in RESEARCH,
    )


async def _unfinished(visit: Visit, path: str) -> list[Any]:
    found = {
        job["id"]: job
        for kind in ("imports", "calculations")
        for state in ("queued", "running")
        for job in await visit.api.every(f"{path}/{kind}", state=state)
    }
    return list(found.values())


@post("/projects/{project_id:uuid}/calculate")
async def calculate(visit: Visiting, project_id: FromPath[UUID]) -> Answer:
    job = await visit.api.post(f"/projects/{project_id}/calculations", {})
    return visit.redirect("/projects", project_id, job=job["id"])


routes = [show_project, calculate]
