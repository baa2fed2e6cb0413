"""A project's mixes, and one mix with its laboratory files."""

from typing import Any
from uuid import UUID

from litestar import get, post
from litestar.exceptions import PermissionDeniedException
from litestar.params import FromPath

from shearbook.laboratory.evaluation import KINDS
from shearbook_service.web import mix_figures, sheets
from shearbook_service.web.client import ApiError
from shearbook_service.web.forms import Form
from shearbook_service.web.laboratory_forms import MIX_FIELDS, MIX_LAYOUT, PROPERTIES, TITLES, upload_layout
from shearbook_service.web.visit import UPLOAD, Answer, Visit, Visiting


@get("/projects/{project_id:uuid}/mixes")
async def list_mixes(visit: Visiting, project_id: FromPath[UUID]) -> Answer:
    return await _list(visit, project_id, Form(MIX_FIELDS))


@post("/projects/{project_id:uuid}/mixes")
async def create_mix(visit: Visiting, project_id: FromPath[UUID]) -> Answer:
    form = Form.read(visit.form.multi_items(), MIX_FIELDS)
    if not form.errors:
        try:
            mix = await visit.api.post(f"/projects/{project_id}/mixes", form.values)
            return visit.redirect(f"/mixes/{mix['id']}", notice="The mix is added. Now upload its tests.")
        except ApiError as error:
            form.refuse(error)
    return await _list(visit, project_id, form)


async def _list(visit: Visit, project_id: UUID, form: Form) -> Answer:
    return visit.page(
        "mixes.html",
        status=422 if form.errors else 200,
        project=await visit.project(project_id),
        page=await visit.api.get(f"/projects/{project_id}/mixes", cursor=visit.query.get("cursor")),
        form=form,
        layout=MIX_LAYOUT,
    )


@get("/mixes/{mix_id:uuid}")
async def show_mix(visit: Visiting, mix_id: FromPath[UUID]) -> Answer:
    return await _show(visit, mix_id, visit.query.get("kind"))


@get("/mixes/{mix_id:uuid}/edit")
async def edit_mix(visit: Visiting, mix_id: FromPath[UUID]) -> Answer:
    if not visit.actor.holds("engineer"):
        raise PermissionDeniedException("Editing needs the role engineer or a higher one.")
    return await _edit(visit, mix_id)


@post("/mixes/{mix_id:uuid}/edit")
async def revise_mix(visit: Visiting, mix_id: FromPath[UUID]) -> Answer:
    form = Form.read(visit.form.multi_items(), MIX_FIELDS, also=["revision", "reason"])
    if not form.errors:
        try:
            reason = visit.text("reason") or None
            await visit.api.put(
                f"/mixes/{mix_id}", form.values, revision=visit.text("revision"), reason=reason
            )
            return visit.redirect(f"/mixes/{mix_id}", notice="The mix is revised.")
        except ApiError as error:
            if error.status != 412:
                form.refuse(error)
    return await _edit(visit, mix_id, form)


async def _edit(visit: Visit, mix_id: UUID, refused: Form | None = None) -> Answer:
    """A stale edit keeps what was typed over, takes the rest as it is now, and is shown where they differ."""
    mix = await visit.api.get(f"/mixes/{mix_id}")
    stored, is_stale = _form_of(mix), bool(refused) and visit.text("revision") != str(mix["revision"])
    if refused and is_stale:
        await _take_untouched(visit, mix_id, refused, stored)
    return visit.page(
        "mix_edit.html",
        status=422 if refused else 200,
        project=await visit.project(mix["project_id"]),
        mix=mix,
        form=refused or stored,
        stored=stored,
        is_stale=is_stale,
        layout=MIX_LAYOUT,
    )


def _form_of(mix: dict[str, Any]) -> Form:
    return Form.of({**mix["mix"], "use_estimate": mix["mix"].get("use_estimate") or None}, MIX_FIELDS)


async def _take_untouched(visit: Visit, mix_id: UUID, mine: Form, stored: Form) -> None:
    for one in await visit.api.every(f"/mixes/{mix_id}/revisions"):
        if str(one["revision"]) == visit.text("revision"):
            shown = _form_of(one)
            for name in MIX_FIELDS:
                if mine.typed.get(name, "") == shown.typed.get(name, "").strip():
                    mine.typed[name], mine.values[name] = stored.typed.get(name, ""), stored.values.get(name)


@post("/mixes/{mix_id:uuid}/tests", opt=UPLOAD)
async def upload_test(visit: Visiting, mix_id: FromPath[UUID]) -> Answer:
    kind, file = _kind(visit.text("kind")), visit.file("file")
    form = Form.read(visit.form.multi_items(), upload_layout(kind).fields, also=["kind", "file"])
    if file is None:
        form.errors["file"] = "must be chosen"
    if file and not form.errors:
        try:
            path = f"/mixes/{mix_id}/tests"
            test = await visit.api.post(path, files={"file": file}, kind=visit.text("kind"), **form.values)
            return visit.redirect(f"/mixes/{mix_id}", kind=kind, added=test["id"])
        except ApiError as error:
            form.refuse(error)
    return await _show(visit, mix_id, kind, upload=form)


@post("/mixes/{mix_id:uuid}/specimens")
async def count_specimen(visit: Visiting, mix_id: FromPath[UUID]) -> Answer:
    is_counted = visit.text("change") == "include"
    body = {"specimen_id": visit.text("specimen_id"), "reason": visit.text("reason")}
    try:
        await visit.api.post(f"/mixes/{mix_id}/{'inclusions' if is_counted else 'exclusions'}", body)
    except ApiError as error:
        form = Form({}, typed=body)
        form.refuse(error)
        if "specimen_id" in form.errors:
            form.errors = {"": "Nothing was changed: that specimen already stands so, or is not of this mix."}
        return await _show(visit, mix_id, counting=form)
    notice = "The specimen counts again." if is_counted else "The specimen is excluded."
    return visit.redirect(f"/mixes/{mix_id}", notice=notice)


@get("/mixes/{mix_id:uuid}/report")
async def download_mix_report(visit: Visiting, mix_id: FromPath[UUID]) -> Answer:
    return visit.api.download(f"/mixes/{mix_id}/report", format="pdf")


@get("/tests/{test_id:uuid}/file")
async def download_test_file(visit: Visiting, test_id: FromPath[UUID]) -> Answer:
    return visit.api.download(f"/tests/{test_id}/file")


@get("/mixes/{mix_id:uuid}/curves/{kind:str}")
async def draw_curves(visit: Visiting, mix_id: FromPath[UUID], kind: FromPath[str]) -> Answer:
    """Apart from the page, which need not wait while the files are read again."""
    mix = await visit.api.get(f"/mixes/{mix_id}")
    return await mix_figures.of_specimens(visit, mix_figures.drawable(mix).get(kind, []))


def _kind(asked: str | None) -> str:
    return asked if asked and asked in KINDS else next(iter(KINDS))


async def _show(visit: Visit, mix_id: UUID, kind: str | None = None, **refused: Form) -> Answer:
    mix: dict[str, Any] = await visit.api.get(f"/mixes/{mix_id}")
    tests = await visit.api.every(f"/mixes/{mix_id}/tests")
    kind = _kind(kind)
    forms = {"upload": Form(upload_layout(kind).fields), "counting": Form({})}
    return visit.page(
        "mix.html",
        status=422 if refused else 200,
        project=await visit.project(mix["project_id"]),
        mix=mix,
        tests=tests,
        files={one["id"]: one["filename"] for one in tests},
        added=next((one for one in tests if one["id"] == visit.query.get("added")), None),
        parts=await sheets.apart(visit, mix_figures.parts, mix),
        drawable=mix_figures.drawable(mix),
        most_drawn=mix_figures.MOST_DRAWN,
        kind=kind,
        titles=TITLES,
        declared=PROPERTIES,
        upload_layout=upload_layout(kind),
        **forms | refused,
    )


routes = [
    list_mixes,
    create_mix,
    show_mix,
    edit_mix,
    revise_mix,
    upload_test,
    count_specimen,
    download_mix_report,
    download_test_file,
    draw_curves,
]
