"""The checker's page: decisions on the results that it shows, and on removals."""

from collections.abc import Container
from typing import Any
from uuid import UUID

from litestar import get, post
from litestar.params import FromPath

from shearbook.reports import changes
from shearbook_service.web.client import ApiError
from shearbook_service.web.subjects import Json, cause_of, state_of
from shearbook_service.web.visit import Answer, Visit, Visiting

REVIEW = "/projects/{project_id:uuid}/review"
ON_A_PAGE, REJECTIONS_LISTED = 200, 100


@get(REVIEW)
async def review(visit: Visiting, project_id: FromPath[UUID]) -> Answer:
    return await _page(visit, project_id)


async def _page(visit: Visit, project_id: UUID, status: int = 200, error: str | None = None) -> Answer:
    of, asked = f"/projects/{project_id}", _asked(visit)
    found = await visit.api.get(f"{of}/review", limit=ON_A_PAGE, **asked)
    summary = await visit.api.get(f"{of}/summary")
    rejected = await visit.api.get(f"{of}/results", approval="rejected", limit=REJECTIONS_LISTED)
    held = await _held_back(visit, of, summary, rejected)
    plain = {one["result"]["id"] for one in found["items"] if _is_plain(one, held)}
    # A refused form keeps its ticks. They are by id, so none passes to a newer result.
    ticked = (
        plain if visit.query.get("tick") == "passing" and not error else visit.form.getall("result_ids", [])
    )
    return visit.page(
        "review.html",
        status=status,
        error=error,
        project=await visit.project(project_id),
        summary=summary,
        rejected=rejected,
        held=held,
        set_aside=await _archived_import(visit, of),
        found=found,
        items=sorted(found["items"], key=lambda one: one["result"]["id"] in plain),
        plain=plain,
        ticked=set(ticked),
        comment=visit.text("comment") if "shown" in visit.form else "",
        state_of=state_of,
        cause_of=cause_of,
        in_words=changes.in_words,
    )


def _asked(visit: Visit) -> dict[str, Any]:
    return {name: visit.query.get(name) or None for name in ("verdict", "search", "cursor")}


async def _archived_import(visit: Visit, of: str) -> str | None:
    """An engineer can archive it alone, and the summary then has no word of what was left out."""
    events = (await visit.api.get(f"{of}/activity", kind="import", limit=1))["items"]
    job = await visit.api.get(f"/jobs/{events[0]['event']['subject_id']}") if events else None
    return job["id"] if job and job["archived"] else None


async def _held_back(visit: Visit, of: str, summary: Json, rejected: Json) -> dict[str | None, str]:
    """By name: what counts against a beam or member, and is not in the result that awaits a decision."""
    every = rejected["items"]
    if rejected["next"]:
        every = await visit.api.every(f"{of}/standings", approval="rejected")
    removed = [one["name"] for one in summary["archived_failing"] if one["kind"] == "result"]
    return {
        **{one["name"]: "Another result is rejected" for one in every},
        **dict.fromkeys(removed, "Another result was removed"),
        **dict.fromkeys(summary["not_imported"], "Its imported row was invalid"),
    }


def _is_plain(item: Json, held: Container[str | None]) -> bool:
    """A current pass that casts no doubt on its member, and answers no rejection."""
    result = item["result"]
    is_questioned = result["answered_rejections"] or result["approval"] or result["name"] in held
    return state_of(result) == "pass" and not is_questioned


@post(REVIEW)
async def decide(visit: Visiting, project_id: FromPath[UUID]) -> Answer:
    ids = [str(one) for one in visit.form.getall("result_ids", [])]
    decision, comment = visit.text("decision"), visit.text("comment")
    if decision not in ("approved", "rejected"):
        return await _page(visit, project_id, 422, "Nothing was decided. Press Approve or Reject.")
    if not ids:
        return await _page(visit, project_id, 422, "Nothing was decided. Tick the results first.")
    if decision == "rejected" and not comment:
        return await _page(
            visit, project_id, 422, "Nothing was decided. Say in the comment why you reject them."
        )
    body = {"result_ids": ids, "decision": decision, "comment": comment or None, "only_current": True}
    try:
        await visit.api.post(f"/projects/{project_id}/approvals", body)
    except ApiError as error:
        if error.status not in (409, 422) and error.code != "own_work":
            raise
        return await _page(visit, project_id, error.status, _without_ids(error.detail, ids))
    count = len(set(ids))
    notice = f"{count:,} {'result is' if count == 1 else 'results are'} {decision}."
    return visit.redirect(
        "/projects", project_id, "review", notice=notice, **_asked(visit) | {"cursor": None}
    )


def _without_ids(detail: str, ids: list[str]) -> str:
    """The API names each result as `id (name)`."""
    for one in ids:
        before, found, after = detail.partition(f"{one} (")
        detail = before + after.replace(")", "", 1) if found else detail
    return f"{detail} The list below is as things stand now."


@post(REVIEW + "/removals/{record_id:uuid}")
async def decide_removal(visit: Visiting, project_id: FromPath[UUID], record_id: FromPath[UUID]) -> Answer:
    waiting = (await visit.api.get(f"/projects/{project_id}/summary"))["archived_failing"]
    if not any((one["id"], one["at"]) == (str(record_id), visit.text("at")) for one in waiting):
        said = "Nothing was decided: that removal has been settled or made anew since you were shown it."
        return await _page(visit, project_id, 409, said)
    body = {"decision": visit.text("decision"), "comment": visit.text("comment") or None}
    try:
        decided = await visit.api.post(f"/records/{record_id}/archive/approvals", body)
    except ApiError as error:
        if error.status not in (409, 422) and error.code != "own_work":
            raise
        return await _page(visit, project_id, error.status, f"Nothing was decided. {error.detail}")
    notice = f"The removal is {'accepted' if decided['decision'] == 'approved' else 'refused'}."
    return visit.redirect("/projects", project_id, "review", notice=notice)


routes = [review, decide, decide_removal]
