"""Importing: the files are sent once, previewed as often as it takes, and imported as previewed."""

from datetime import UTC, datetime, timedelta
from typing import Any
from uuid import UUID

from litestar import get, post
from litestar.exceptions import PermissionDeniedException
from litestar.params import FromPath

from shearbook.reports import changes
from shearbook.tables.refusals import SETTLED_BY
from shearbook_service.web import columns
from shearbook_service.web.client import ApiError
from shearbook_service.web.import_choices import Choices
from shearbook_service.web.visit import UPLOAD, Answer, Visit, Visiting

START = "/projects/{project_id:uuid}/import"
RECENT, LISTED = timedelta(days=30), 10
NOT_AS_PREVIEWED = (
    "Nothing was imported, because a choice or the project has changed since that preview. "
    "This is what the import would do now."
)


@get(START)
async def start(visit: Visiting, project_id: FromPath[UUID]) -> Answer:
    return await _start(visit, project_id)


async def _start(visit: Visit, project_id: UUID, error: str | None = None) -> Answer:
    project = await visit.project(project_id)
    if not visit.actor.holds("engineer"):
        raise PermissionDeniedException("Importing needs the role engineer or a higher one.")
    since = (datetime.now(UTC) - RECENT).isoformat()
    recent = await visit.api.every(f"/projects/{project_id}/imports", changed_since=since)
    return visit.page(
        "import_start.html",
        status=422 if error else 200,
        project=project,
        recent=recent[::-1][:LISTED],
        error=error,
    )


@post(START, opt=UPLOAD)
async def upload(visit: Visiting, project_id: FromPath[UUID]) -> Answer:
    files = {part: file for part in ("file", "forces") if (file := visit.file(part))}
    if "file" not in files:
        return await _start(visit, project_id, "Choose a schedule or a table of beams.")
    held = await visit.api.post(f"/projects/{project_id}/uploads", files=files)
    return visit.redirect("/projects", project_id, "import", held["id"])


@get(START + "/{upload_id:uuid}")
async def preview(visit: Visiting, project_id: FromPath[UUID], upload_id: FromPath[UUID]) -> Answer:
    of, choices = f"/projects/{project_id}", Choices.of(visit.query.multi_items())
    outline, plan, refusal = await _outline(visit, project_id, upload_id, choices), None, None
    try:
        query = choices.query | {"kind": outline["kind"]}
        plan = await visit.api.post(f"{of}/imports", upload_id=upload_id, dry_run=True, **query)
    except ApiError as error:
        if error.status != 422:
            raise
        # The lists on the page take the place of the options that it ends with.
        refusal = error.detail.partition(SETTLED_BY)[0]
    return visit.page(
        "import_preview.html",
        project=await visit.project(project_id),
        outline=outline,
        choices=choices,
        plan=plan,
        refusal=refusal,
        models=(await visit.api.get("/models"))["items"],
        mixes=[(one["id"], one["mix"]["name"]) for one in await visit.api.every(f"{of}/mixes")],
        mappings=[(one["id"], one["name"]) for one in await visit.api.every(f"{of}/mappings")],
        lists=columns,
        in_words=changes.in_words,
    )


async def _outline(visit: Visit, project_id: UUID, upload_id: UUID, choices: Choices) -> Any:
    path = f"/projects/{project_id}/uploads/{upload_id}"
    query = {
        name: value for name, value in choices.query.items() if name not in ("archive_missing", "reason")
    }
    try:
        return await visit.api.get(path, **query)
    except ApiError as error:
        if error.status != 422:
            raise
        return await visit.api.get(path)  # the dry run then says which option is wrong


@post(START + "/{upload_id:uuid}")
async def choose(visit: Visiting, project_id: FromPath[UUID], upload_id: FromPath[UUID]) -> Answer:
    """One form has the choices and the button that imports, so a choice that was not previewed is noticed."""
    of, notice = f"/projects/{project_id}", None
    choices = Choices.of(visit.query.multi_items()).after(visit)
    if visit.text("do") == "import":
        # Never without a hash, which the API would take for leave to import anything.
        query: dict[str, Any] = choices.query | {"plan_sha256": visit.text("plan_sha256") or "0" * 64}
        try:
            job = await visit.api.post(f"{of}/imports", upload_id=upload_id, **query)
            return visit.redirect(of, "imports", job["id"])
        except ApiError as error:
            if error.status != 422 and error.code != "plan_changed":
                raise
            notice = NOT_AS_PREVIEWED
    elif visit.text("do") == "save":
        mapping = choices.as_mapping(await _outline(visit, project_id, upload_id, choices))
        try:
            await visit.api.post(f"{of}/mappings", {"name": visit.text("mapping_name"), "mapping": mapping})
            notice = "The mapping is saved. Choose it when you import the next files of this kind."
        except ApiError as error:
            if error.status != 422:
                raise
            is_unnamed = "name" in error.errors
            notice = f"The mapping was not saved: {'give it a name.' if is_unnamed else error.detail[:300]}"
    return visit.redirect(of, "import", upload_id, notice=notice, **choices.query)


@get("/projects/{project_id:uuid}/imports/{job_id:uuid}")
async def outcome(visit: Visiting, project_id: FromPath[UUID], job_id: FromPath[UUID]) -> Answer:
    job = await _import(visit, project_id, job_id)
    is_done = job["state"] == "succeeded"
    summary = await visit.api.get(f"/projects/{project_id}/summary") if job["finished_at"] else None
    return visit.page(
        "import_job.html",
        project=await visit.project(project_id),
        job=job,
        plan=await visit.api.get(f"/jobs/{job_id}/results") if is_done else None,
        summary=summary,
        # A warning names the import whose archiving settles it.
        holds_back=summary and any(job["id"] in one["message"] for one in summary["warnings"]),
    )


@post("/projects/{project_id:uuid}/imports/{job_id:uuid}/archive")
async def set_aside(visit: Visiting, project_id: FromPath[UUID], job_id: FromPath[UUID]) -> Answer:
    await _import(visit, project_id, job_id)
    if not (reason := visit.text("reason")):
        return visit.redirect("/projects", project_id, "imports", job_id, notice="Nothing was done: say why.")
    await visit.api.post(f"/records/{job_id}/archive", reason=reason)
    return visit.redirect("/projects", project_id, notice="The import is archived.")


async def _import(visit: Visit, project_id: UUID, job_id: UUID) -> Any:
    job = await visit.api.get(f"/jobs/{job_id}")
    if (job["kind"], job["project_id"]) != ("import", str(project_id)):
        raise ApiError({"status": 404, "code": "not_found", "detail": "This project has no such import."})
    return job


routes = [start, upload, preview, choose, outcome, set_aside]
