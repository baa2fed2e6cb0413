"""A project's audit trail, in words."""

from collections.abc import Mapping
from datetime import date, timedelta
from typing import Any
from uuid import UUID

from litestar import get
from litestar.params import FromPath

from shearbook.beam.fields import Choice, Text
from shearbook_service.web.forms import Field, Form
from shearbook_service.web.visit import Answer, Visiting

EVENTS_ON_A_PAGE = 50
KINDS = {
    "member": "Members",
    "beam": "Beams",
    "result": "Results",
    "approval": "Approvals and rejections",
    "archiving": "Archivings",
    "mix": "Mixes",
    "test": "Laboratory tests",
    "import": "Imports",
    "optimisation": "Optimisations",
    "job": "Progress of jobs",
    "project": "The project's settings",
}
FILTERS: dict[str, Field] = {
    one.name: one
    for one in (
        Text("name", "Beam, member or mix"),
        Choice("kind", "Kind", tuple(KINDS)),
        Text("author", "User"),
        Text("from", "From"),
        Text("to", "To"),
    )
}
WORDS = {
    "result.created": "Calculated",
    "test.created": "Test uploaded",
    "archiving.created": "Archived",
    "restoring.created": "Restored",
    "job.chunk_stored": "Part of a job stored",
}
ADDED = ("project", "beam", "member", "mix", "calibration", "mapping")
# Where a record of this kind has a page.
PAGES = {"beam": "/beams", "member": "/members", "mix": "/mixes", "optimisation": "/optimisations"}


@get("/projects/{project_id:uuid}/audit")
async def show_trail(visit: Visiting, project_id: FromPath[UUID]) -> Answer:
    project = await visit.project(project_id)
    form = Form.read(visit.query.multi_items(), FILTERS, also=["cursor"])
    wanted = {name: form.values.get(name) for name in ("name", "kind", "author")}
    wanted |= {"since": _day(form, "from", 0), "before": _day(form, "to", 1)}
    page = None
    if not form.errors:
        cursor = form.typed.get("cursor")
        page = await visit.api.get(
            f"/projects/{project_id}/activity", cursor=cursor, limit=EVENTS_ON_A_PAGE, **wanted
        )
    return visit.page(
        "audit.html",
        status=422 if form.errors else 200,
        project=project,
        form=form,
        kinds={"": "Any", **KINDS},
        page=page,
        in_words=in_words,
        pages=PAGES,
    )


def _day(form: Form, name: str, later: int) -> str | None:
    try:
        return str(date.fromisoformat(form.values[name]) + timedelta(later)) if name in form.values else None
    except (ValueError, OverflowError):
        form.errors[name] = "must be a date, such as 2030-01-31"
        return None


def in_words(item: Mapping[str, Any]) -> str:
    event = item["event"]
    kind, _, verb = event["action"].replace("_", " ").partition(".")
    if kind == "approval" and item["about"]:
        return str(item["about"][0]["name"]).capitalize()
    if verb == "revised":
        return f"{kind.capitalize()} revised (revision {event['details']['revision']})"
    if verb == "created":
        verb = "added" if kind in ADDED else "started"
    return WORDS.get(event["action"], f"{kind.capitalize()} {verb}")


routes = [show_trail]
