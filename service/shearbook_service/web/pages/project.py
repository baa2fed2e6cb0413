"""A project: its summary, and its members and beams, the worst first."""

from typing import Any
from uuid import UUID

from litestar import get, post
from litestar.params import FromPath, FromQuery

from shearbook.calculation.catalogue import MODELS
from shearbook.reports.verdicts import name_of
from shearbook_service.web.visit import Answer, Visit, Visiting

PAGE_SIZE = 50
FILTERS = ("state", "approval", "search", "order", "cursor")


@get("/projects/{project_id:uuid}")
async def show_project(
    visit: Visiting, project_id: FromPath[UUID], job: FromQuery[UUID | None] = None
) -> Answer:
    """`job` is a calculation that was started here."""
    path, wanted = f"/projects/{project_id}", {name: visit.query.get(name) or None for name in FILTERS}
    project = await visit.project(project_id)
    summary, jobs, outcome = await visit.api.get(f"{path}/summary"), [], None
    if is_due := summary["counts"]["not_calculated"] or summary["counts"]["out_of_date"]:
        jobs = await _unfinished(visit, path)
    if job and str(job) not in {one["id"] for one in jobs}:
        own = await visit.api.get(f"/jobs/{job}")
        if (own["kind"], own["project_id"]) == ("calculation", project["id"]):
            jobs.append(own)
            outcome = await visit.api.get(f"/jobs/{job}/results") if own["state"] == "succeeded" else None
    if is_due:
        summary = await visit.api.get(f"{path}/summary")  # a job may have ended since the first
    return visit.page(
        "project.html",
        project=project,
        summary=summary,
        page=await visit.api.get(f"{path}/standings", limit=PAGE_SIZE, **wanted),
        jobs=jobs,
        outcome=outcome,
        name_of=name_of,
        model=MODELS.get(project["governing_model"]),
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
