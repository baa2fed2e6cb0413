"""Optimisations: starting one, its front and its saving, and adopting a design."""

from collections.abc import Mapping
from typing import Any
from uuid import UUID

from litestar import get, post
from litestar.exceptions import NotFoundException
from litestar.params import FromPath

from shearbook.calculation.catalogue import DEFAULT
from shearbook_service.web import optimisation_form as asking
from shearbook_service.web import optimum_blocks, sheets
from shearbook_service.web.client import ApiError
from shearbook_service.web.forms import Form
from shearbook_service.web.visit import Answer, Visit, Visiting

Json = Mapping[str, Any]


@get("/projects/{project_id:uuid}/optimisations")
async def list_optimisations(visit: Visiting, project_id: FromPath[UUID]) -> Answer:
    jobs = await visit.api.every(f"/projects/{project_id}/optimisations")
    return visit.page("optimisations.html", project=await visit.project(project_id), jobs=jobs[::-1])


@get("/projects/{project_id:uuid}/optimisations/new")
async def new_optimisation(visit: Visiting, project_id: FromPath[UUID]) -> Answer:
    project, mixes = await visit.project(project_id), await visit.api.every(f"/projects/{project_id}/mixes")
    form = asking.filled_from(asking.FIRST, asking.fields_for(mixes))
    return await _form(visit, project, mixes, form, [project["governing_model"] or DEFAULT], [])


@get("/optimisations/{optimisation_id:uuid}/again")
async def repeat_optimisation(visit: Visiting, optimisation_id: FromPath[UUID]) -> Answer:
    """The form, filled in as this one was asked for. With `?feasible=1`, less what it could not mend."""
    job = await visit.api.get(f"/optimisations/{optimisation_id}")
    project, search = await visit.project(job["project_id"]), job["search"]
    mixes = await visit.api.every(f"/projects/{project['id']}/mixes")
    form = asking.filled_from(search, asking.fields_for(mixes))
    names = {
        one: name for some in (await _names(visit, project["id"])).values() for one, name in some.items()
    }
    pour = {pin["id"] for pin in job["pins"]}
    pour -= optimum_blocks.beyond_mending(job["result"]) if visit.query.get("feasible") else set()
    form.typed |= asking.lines_for(pour, names)
    return await _form(
        visit, project, mixes, form, search["models"], [one["mix_id"] for one in search["mixes"]]
    )


@post("/projects/{project_id:uuid}/optimisations")
async def start_optimisation(visit: Visiting, project_id: FromPath[UUID]) -> Answer:
    project, mixes = await visit.project(project_id), await visit.api.every(f"/projects/{project_id}/mixes")
    form = Form.read(visit.form.multi_items(), asking.fields_for(mixes), also=asking.OTHERS)
    models, ticked = ([str(one) for one in visit.form.getall(name, [])] for name in ("models", "mixes"))
    body = asking.search_of(form, models, ticked)
    if form.typed.get("only") or form.typed.get("without"):
        body |= asking.pour_of(form, await _names(visit, project_id))
    if not form.errors:
        try:
            job = await visit.api.post(f"/projects/{project_id}/optimisations", body)
            return visit.redirect(f"/optimisations/{job['id']}")
        except ApiError as error:
            form.refuse(error)
    return await _form(visit, project, mixes, form, models, ticked)


async def _names(visit: Visit, project_id: UUID | str) -> dict[str, dict[str, str]]:
    """One that has no name goes by its id."""
    found = {kind: await visit.api.every(f"/projects/{project_id}/{kind}s") for kind in ("beam", "member")}
    return {
        kind: {one["id"]: one[kind].get("name") or one["id"] for one in some} for kind, some in found.items()
    }


async def _form(
    visit: Visit, project: Json, mixes: list[Json], form: Form, models: list[str], ticked: list[str]
) -> Answer:
    return visit.page(
        "optimisation_form.html",
        status=422 if form.errors else 200,
        project=project,
        catalogue=await visit.api.every("/models"),
        mixes=mixes,
        form=form,
        layout=asking.LAYOUT,
        rates=asking.RATES,
        models=models,
        ticked=ticked,
    )


@get("/optimisations/{optimisation_id:uuid}")
async def show_optimisation(visit: Visiting, optimisation_id: FromPath[UUID]) -> Answer:
    return await _show(visit, optimisation_id, visit.query.get("point", ""))


@post("/optimisations/{optimisation_id:uuid}/adopt")
async def adopt_design(visit: Visiting, optimisation_id: FromPath[UUID]) -> Answer:
    path, point = f"/optimisations/{optimisation_id}", visit.text("point")
    job = await visit.api.get(path)
    try:
        body = {"point": _place(job, point)}
        adopted = await visit.api.post(f"{path}/adopt", body, reason=visit.text("reason") or None)
    except ApiError as error:
        if error.status not in (409, 422):
            raise
        return await _show(visit, optimisation_id, point, error)
    count = len(adopted["beams"]) + len(adopted["members"])
    notice = f"The design is adopted in {count:,} of the beams and members. Calculate them again."
    return visit.redirect(f"/projects/{job['project_id']}", notice=notice)


@get("/optimisations/{optimisation_id:uuid}/report")
async def download_optimisation_report(visit: Visiting, optimisation_id: FromPath[UUID]) -> Answer:
    return visit.api.download(f"/optimisations/{optimisation_id}/report", format="pdf")


def _place(job: Json, point: str) -> int | None:
    """People count the front from 1, and the API from 0. None is the best."""
    places = {str(place + 1): place for place in range(len((job["result"] or {}).get("front", ())))}
    if point and point not in places:
        raise NotFoundException("The front has no such point.")
    return places.get(point)


async def _show(visit: Visit, optimisation_id: UUID, point: str, refusal: ApiError | None = None) -> Answer:
    job = await visit.api.get(f"/optimisations/{optimisation_id}")
    place, parts = _place(job, point), {}
    mixes = await visit.api.every(f"/projects/{job['project_id']}/mixes", include_archived=True)
    names = {one["id"]: one["mix"]["name"] for one in mixes}
    if job["result"]:
        parts = await sheets.apart(
            visit, optimum_blocks.parts, job["result"], job["search"], names, place, not job["out_of_date"]
        )
    return visit.page(
        "optimisation.html",
        status=refusal.status if refusal else 200,
        project=await visit.project(job["project_id"]),
        job=job,
        place=place,
        parts=parts,
        mix_names=names,
        unmended=len(optimum_blocks.beyond_mending(job["result"])),
        refusal=refusal,
        reason=visit.text("reason") if refusal else "",
    )


routes = [
    list_optimisations,
    new_optimisation,
    repeat_optimisation,
    start_optimisation,
    show_optimisation,
    adopt_design,
    download_optimisation_report,
]
