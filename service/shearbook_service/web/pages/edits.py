"""Editing a beam or a member as a new revision, and calculating it again."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from litestar import get, post
from litestar.exceptions import PermissionDeniedException

from shearbook.comparing import differences
from shearbook.members.fields import MOST_ITEMS
from shearbook.reports import changes
from shearbook_service.web import editing
from shearbook_service.web.client import ApiError
from shearbook_service.web.editing import Fields, Kind
from shearbook_service.web.forms import Form
from shearbook_service.web.pages.subjects import mix_names, page_of, revision_of, subject_routes
from shearbook_service.web.subjects import Subject
from shearbook_service.web.visit import Answer, Visit

KINDS = {one.name: one for one in editing.KINDS}
OTHER_NAMES = ("csrf_token", "revision", "reason", "mix_id", "do", "rows.zones", "rows.point_loads")
MORE_ROWS = 3
OVERRIDDEN = "would count nowhere, since zones go before it. Change those zones, or empty them"


@dataclass
class Draft:
    revision: int  # that it is an edit of
    form: Form
    rows: Mapping[str, int]
    mix_id: str | None
    reason: str = ""

    @classmethod
    def of(cls, kind: Kind, revision: int, fields: Fields, reason: str = "") -> "Draft":
        rows = kind.rows_for(fields)
        return cls(revision, kind.form_of(fields, rows), rows, fields.get("mix_id"), reason)

    def has_items(self, listed: str) -> bool:
        return any(text and name.startswith(f"{listed}.") for name, text in self.form.typed.items())


async def start(visit: Visit, subject: Subject) -> Answer:
    """With `mend`, the form has the stirrups that this model's design gives."""
    if not visit.actor.holds("engineer"):
        raise PermissionDeniedException("Editing needs the role engineer or a higher one.")
    kind, model = KINDS[subject.kind], visit.query.get("mend")
    draft = Draft.of(kind, subject.record["revision"], subject.fields)
    if model and subject.kind == "member":
        try:
            found = await visit.api.post(f"{subject.path}/design", {"models": [model]})
        except ApiError as error:
            if error.status != 422:
                raise
            draft.form.errors[""] = f"No stirrups could be designed: {error.detail}"
        else:
            before = await revision_of(visit, subject, found["revision"])
            offered = _changes(before["member"], found["member"])
            reason = f"Stirrups as designed by {model}" if offered else ""
            draft = Draft.of(kind, found["revision"], found["member"], reason)
            return await _page(visit, subject, draft, design=found["design"], offered=offered)
    return await _page(visit, subject, draft)


async def save(visit: Visit, subject: Subject) -> Answer:
    kind = KINDS[subject.kind]
    rows = {name: min(_whole(visit, f"rows.{name}"), MOST_ITEMS) for name in kind.lists}
    form = Form.read(visit.form.multi_items(), kind.declared(rows), also=OTHER_NAMES)
    draft = Draft(_whole(visit, "revision"), form, rows, visit.text("mix_id") or None, visit.text("reason"))
    base = (await revision_of(visit, subject, draft.revision))[subject.kind]
    base = {name: value for name, value in base.items() if value is not None}
    fields = kind.edited(base | ({"mix_id": draft.mix_id} if "mix_id" in visit.form else {}), form, rows)
    if (longer := visit.text("do")) in rows:
        draft.rows = rows | {longer: min(rows[longer] + MORE_ROWS, MOST_ITEMS)}
        form.fields = kind.declared(draft.rows)
        return await _page(visit, subject, draft, longer=longer)
    if subject.kind == "member":
        # Or weaker stirrups, typed under a zone that covers them, would seem to pass.
        length = subject.results[-1].get("length_mm") if subject.results else None
        form.errors |= dict.fromkeys(editing.overridden(base, fields, length), OVERRIDDEN)
    if not form.errors and fields == base:
        form.errors[""] = "Nothing was changed, so there is no new revision to save."
    elif not draft.reason:
        form.errors["reason"] = "is needed: say what you changed, and why"
    if form.errors:
        return await _page(visit, subject, draft, status=422)
    try:
        await visit.api.put(subject.path, fields, revision=draft.revision, reason=draft.reason)
    except ApiError as error:
        if error.status in (403, 404):
            raise
        if error.code == "stale_revision":
            return await _stale(visit, subject, draft, base, fields)
        # The error counts a list's rows without the blank ones.
        draft = Draft.of(kind, draft.revision, fields, draft.reason)
        draft.form.refuse(error)
        return await _page(visit, subject, draft, status=error.status)
    return await _calculated(visit, subject, draft.revision + 1)


async def _calculated(visit: Visit, subject: Subject, revision: int) -> Answer:
    try:
        await visit.api.post(
            f"{subject.path}/results", {"models": subject.models_due} if subject.models_due else {}
        )
    except ApiError as error:
        notice = f"Revision {revision} is saved, but could not be calculated: {error.detail[:300]}"
        return visit.redirect(subject.path, notice=notice)
    return visit.redirect(subject.path, notice=f"Revision {revision} is saved and calculated.")


async def _stale(visit: Visit, read: Subject, draft: Draft, base: Fields, mine: Fields) -> Answer:
    subject = await Subject.read(visit, read.kind, read.record["id"])
    fields, clashes = editing.merged(base, mine, subject.fields)
    since = await visit.api.every(f"{subject.path}/revisions")
    compared = await visit.api.get(
        f"/records/{subject.record['id']}/diff", **{"from": draft.revision, "to": subject.record["revision"]}
    )
    mixes = await mix_names(visit, subject)
    theirs, ours = ({name: of.get(name) for name in clashes} for of in (subject.fields, fields))
    stale = {
        "revisions": since[draft.revision : subject.record["revision"]],
        "changes": _changes(base, subject.fields, mixes),
        "has_other_forces": any(one["field"].startswith("forces") for one in compared["differences"]),
        "clashes": _changes(theirs, ours, mixes),
    }
    again = Draft.of(KINDS[subject.kind], subject.record["revision"], fields, draft.reason)
    return await _page(visit, subject, again, status=409, stale=stale)


async def _page(visit: Visit, subject: Subject, draft: Draft, **values: Any) -> Answer:
    found = await visit.api.every(f"/projects/{subject.project['id']}/mixes")
    mixes = {one["id"]: one["mix"]["name"] for one in found}
    if draft.mix_id:
        mixes.setdefault(draft.mix_id, "Its archived mix")
    values = {"design": None, "stale": None, "longer": None} | values
    return page_of(
        visit, subject, "subject_edit.html", kind=KINDS[subject.kind], draft=draft, mixes=mixes, **values
    )


def _changes(
    before: Mapping[str, Any], after: Mapping[str, Any], mixes: Mapping[str, str] | None = None
) -> list[changes.Change]:
    return changes.in_words((one.model_dump() for one in differences(before, after)), mixes)


def _whole(visit: Visit, name: str) -> int:
    text = visit.text(name)
    if not (text.isascii() and text.isdecimal() and len(text) < 10 and int(text)):
        detail = "The form is not whole. Open the page again, and repeat the edit."
        raise ApiError({"status": 422, "code": "invalid_input", "detail": detail})
    return int(text)


routes = [*subject_routes(get, "/edit", start), *subject_routes(post, "/edit", save)]
