"""Verification, and the project's report and export: at once, or as a job for a large project."""

from typing import Any
from uuid import UUID

from litestar import Response, get, post
from litestar.exceptions import NotFoundException
from litestar.params import FromPath

from shearbook_service.web.client import ApiError
from shearbook_service.web.visit import Answer, Visit, Visiting
from shearbook_store.jobs.kinds.whole_project import MOST_AT_ONCE, MOST_IN_A_JOB

JOBS = ("report", "export", "verification")
RECENT = 5
REPORT_OPTIONS = {"format": "pdf", "units": "si", "sheets": "all"}


@get("/projects/{project_id:uuid}/proof")
async def show_proof(visit: Visiting, project_id: FromPath[UUID]) -> Answer:
    return await _show(visit, project_id)


@post("/projects/{project_id:uuid}/proof/verify")
async def verify(visit: Visiting, project_id: FromPath[UUID]) -> Answer:
    """A POST, since it reads the whole project and leaves a seal."""
    return await _show(visit, project_id, found=await visit.api.get(f"/projects/{project_id}/audit/verify"))


@post("/projects/{project_id:uuid}/proof/report")
async def download_report(visit: Visiting, project_id: FromPath[UUID]) -> Answer:
    """Held whole, so that a refusal can still offer the job. It has few sheets."""
    try:
        report = await visit.api.send("GET", f"/projects/{project_id}/report", query=_report_options(visit))
    except ApiError as error:
        return await _too_large(visit, project_id, error)
    saved = report.headers["Content-Disposition"].replace("inline", "attachment", 1)
    media_type = report.headers["Content-Type"].partition(";")[0]
    return Response(
        report.content, status_code=200, media_type=media_type, headers={"Content-Disposition": saved}
    )


@post("/projects/{project_id:uuid}/proof/export")
async def download_export(visit: Visiting, project_id: FromPath[UUID]) -> Answer:
    return visit.api.download(f"/projects/{project_id}/export")


@post("/projects/{project_id:uuid}/proof/jobs/{kind:str}")
async def start_job(visit: Visiting, project_id: FromPath[UUID], kind: FromPath[str]) -> Answer:
    if kind not in JOBS:
        raise NotFoundException
    options = _report_options(visit) if kind == "report" else {}
    try:
        job = await visit.api.post(f"/projects/{project_id}/{kind}s", **options)
    except ApiError as error:
        return await _too_large(visit, project_id, error)
    return visit.redirect(f"/proof/{job['id']}")


@get("/proof/{job_id:uuid}")
async def show_job(visit: Visiting, job_id: FromPath[UUID]) -> Answer:
    job = await visit.api.get(f"/jobs/{job_id}")
    if job["kind"] not in JOBS:
        raise NotFoundException
    found = await visit.api.get(f"/jobs/{job_id}/results") if job["state"] == "succeeded" else None
    return visit.page("proof_job.html", project=await visit.project(job["project_id"]), job=job, found=found)


@get("/proof/{job_id:uuid}/file")
async def download_job_file(visit: Visiting, job_id: FromPath[UUID]) -> Answer:
    return visit.api.download(f"/jobs/{job_id}/file")


def _report_options(visit: Visit) -> dict[str, Any]:
    return {name: visit.text(name) or usual for name, usual in REPORT_OPTIONS.items()}


async def _too_large(visit: Visit, project_id: UUID, error: ApiError) -> Answer:
    if error.code != "report_too_large":
        raise error
    return await _show(visit, project_id, asked=_report_options(visit))


async def _show(visit: Visit, project_id: UUID, *, found: Any = None, asked: Any = None) -> Answer:
    """`asked` are the options of a report that was too large."""
    events = []
    for kind in JOBS:
        page = await visit.api.get(f"/projects/{project_id}/activity", kind=kind, limit=RECENT)
        events += [one["event"] for one in page["items"]]
    events.sort(key=lambda event: -event["sequence"])
    return visit.page(
        "proof.html",
        status=422 if asked else 200,
        project=await visit.project(project_id),
        found=found,
        is_too_large=bool(asked),
        options=asked or REPORT_OPTIONS,
        jobs=[await visit.api.get(f"/jobs/{event['subject_id']}") for event in events[:RECENT]],
        most=(MOST_AT_ONCE, MOST_IN_A_JOB),
    )


routes = [show_proof, verify, download_report, download_export, start_job, show_job, download_job_file]
