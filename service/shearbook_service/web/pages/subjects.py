"""A beam's or a member's result, sheet, models and history."""

from collections.abc import Awaitable, Callable
from typing import Any, Literal
from uuid import UUID

from litestar import get, post
from litestar.handlers import HTTPRouteHandler
from litestar.params import FromPath, FromQuery

from shearbook.comparing import differences
from shearbook.reports import changes
from shearbook_service.web import sheets, subject_blocks
from shearbook_service.web.client import ApiError
from shearbook_service.web.subjects import Json, Subject, cause_of, state_of
from shearbook_service.web.visit import Answer, Visit, Visiting

Page = Callable[[Visit, Subject], Awaitable[Answer]]


def page_of(visit: Visit, subject: Subject, template: str, /, **values: Any) -> Answer:
    helpers: dict[str, Any] = {"state_of": state_of, "cause_of": cause_of, "in_words": changes.in_words}
    return visit.page(template, project=subject.project, subject=subject, **helpers, **values)


def subject_routes(method: Callable[..., Any], path: str, page: Page) -> list[HTTPRouteHandler]:
    """One page, for a beam and for a member."""

    def route(kind: str) -> HTTPRouteHandler:
        async def answer(visit: Visiting, subject_id: FromPath[UUID]) -> Answer:
            return await page(visit, await Subject.read(visit, kind, subject_id))

        handler: HTTPRouteHandler = method(f"/{kind}s/{{subject_id:uuid}}{path}")(answer)
        return handler

    return [route("beam"), route("member")]


async def revision_of(visit: Visit, subject: Subject, number: int) -> Json:
    if number == subject.record["revision"]:
        return subject.record
    found = (await visit.api.get(f"{subject.path}/revisions", cursor=number - 1, limit=1))["items"]
    if not found:
        raise ApiError({"status": 404, "code": "not_found", "detail": f"There is no revision {number}."})
    revision: Json = found[0]
    return revision


async def mix_names(visit: Visit, subject: Subject) -> dict[str, str]:
    found = await visit.api.every(f"/projects/{subject.project['id']}/mixes", include_archived=True)
    return {one["id"]: one["mix"]["name"] for one in found}


async def show(visit: Visit, subject: Subject, **decision: Any) -> Answer:
    result, blocks, decisions = subject.chosen(visit.query.get("model", "")), None, []
    if result:
        then = await revision_of(visit, subject, result[f"{subject.kind}_revision"])
        blocks = await sheets.drawn(visit, subject_blocks.of_result, result, then[subject.kind])
        decisions = await visit.api.every(f"/results/{result['id']}/approvals") if result["approval"] else []
    return page_of(
        visit,
        subject,
        "subject_result.html",
        result=result,
        blocks=blocks,
        decisions=decisions,
        summary=await visit.api.get(f"/projects/{subject.project['id']}/summary"),
        inputs=changes.given({name: one for name, one in subject.fields.items() if name != "mix_id"}),
        **{"error": None, "comment": ""} | decision,
    )


async def decide(visit: Visit, subject: Subject) -> Answer:
    """On the result that was shown, which need no longer be the latest."""
    decision, comment, error = visit.text("decision"), visit.text("comment"), None
    result = next((one for one in subject.results if one["id"] == visit.text("result_id")), None)
    if result is None or result["out_of_date"]:
        error = (
            "Nothing was decided: the result that you were shown is no longer current. Read this one first."
        )
    elif decision == "rejected" and not comment:
        error = "Nothing was decided: say in the comment why you reject it."
    elif result["rejection"] and result["rejection"]["id"] != visit.text("rejection_id"):
        error = "Nothing was decided: the result has been rejected since you were shown it. Read why first."
    else:
        try:
            body = {"decision": decision, "comment": comment or None}
            await visit.api.post(f"/results/{result['id']}/approvals", body)
            return visit.redirect(subject.path, model=result["model"], notice=f"The result is {decision}.")
        except ApiError as refusal:
            if refusal.status not in (409, 422) and refusal.code != "own_work":
                raise
            error = f"Nothing was decided. {refusal.detail}"
    return await show(visit, subject, status=409, error=error, comment=comment)


async def sheet(visit: Visit, subject: Subject) -> Answer:
    return page_of(visit, subject, "subject_sheet.html", result=subject.chosen(visit.query.get("model", "")))


async def models(visit: Visit, subject: Subject, error: str | None = None) -> Answer:
    current = [one for one in subject.latest.values() if not one["out_of_date"]]
    return page_of(
        visit,
        subject,
        "subject_models.html",
        status=422 if error else 200,
        error=error,
        figures=current and await sheets.drawn(visit, subject_blocks.side_by_side, current, subject.fields),
        catalogue={one["id"]: one for one in await visit.api.every("/models")},
    )


async def calculate(visit: Visit, subject: Subject) -> Answer:
    """A result that is current is not calculated again, since a new one would lack its approval."""
    is_chosen = visit.text("do") == "chosen"
    wanted = [str(one) for one in visit.form.getall("models", [])] if is_chosen else subject.models_due
    if wanted == []:
        return await models(visit, subject, "Tick the models to calculate by.")
    current = {model for model, one in subject.latest.items() if not one["out_of_date"]}
    if (due := wanted and [one for one in wanted if one not in current]) != []:
        try:
            await visit.api.post(f"{subject.path}/results", {"models": due} if due else {})
        except ApiError as error:
            if error.status != 422:
                raise
            return await models(visit, subject, f"It could not be calculated: {error.detail}")
    return visit.redirect(subject.path + "/models" * is_chosen)


async def history(visit: Visit, subject: Subject) -> Answer:
    revisions, kind = await visit.api.every(f"{subject.path}/revisions"), subject.kind
    entries, mixes = [], await mix_names(visit, subject)
    for before, after in zip([None, *revisions], revisions, strict=False):
        found = [one.model_dump() for one in differences(before[kind], after[kind])] if before else []
        if before and before.get("forces") != after.get("forces"):
            found.append({"field": "forces", "before": before["forces"], "after": after["forces"]})
        results = [one for one in subject.results if one[f"{kind}_revision"] == after["revision"]]
        entries.append({"revision": after, "changes": changes.in_words(found, mixes), "results": results})
    decisions = {
        one["id"]: await visit.api.every(f"/results/{one['id']}/approvals")
        for one in subject.results
        if one["approval"]
    }
    return page_of(visit, subject, "subject_history.html", entries=entries[::-1], decisions=decisions)


async def archive(visit: Visit, subject: Subject) -> Answer:
    action = "restore" if visit.text("do") == "restore" else "archive"
    await visit.api.post(f"/records/{subject.record['id']}/{action}", reason=visit.text("reason") or None)
    return visit.redirect(subject.path, notice=f"The {subject.kind} is {action}d.")


@get("/results/{result_id:uuid}/report")
async def report(
    visit: Visiting,
    result_id: FromPath[UUID],
    format: FromQuery[Literal["html", "pdf"]] = "html",
    units: FromQuery[Literal["si", "us"]] = "si",
) -> Answer:
    return visit.api.download(f"/results/{result_id}/report", format=format, units=units)


@get("/results/{result_id:uuid}/stations")
async def stations(visit: Visiting, result_id: FromPath[UUID]) -> Answer:
    return visit.api.download(f"/results/{result_id}/stations", bom=True)


@get("/members/{subject_id:uuid}/forces")
async def forces(visit: Visiting, subject_id: FromPath[UUID]) -> Answer:
    return visit.api.download(f"/members/{subject_id}/forces", format="csv", bom=True)


routes = [
    *subject_routes(get, "", show),
    *subject_routes(post, "/decide", decide),
    *subject_routes(get, "/sheet", sheet),
    *subject_routes(get, "/models", models),
    *subject_routes(post, "/calculate", calculate),
    *subject_routes(get, "/history", history),
    *subject_routes(post, "/archive", archive),
    report,
    stations,
    forces,
]
