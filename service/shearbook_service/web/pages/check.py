"""A quick check of one beam. Its address holds every input, and nothing is stored."""

from typing import Any
from urllib.parse import parse_qsl, urlencode

from litestar import get

from shearbook.beam.fields import FIELDS
from shearbook.settings.annexes import ANNEXES
from shearbook_service.web import sheets
from shearbook_service.web.client import ApiError
from shearbook_service.web.forms import BEAM_LAYOUT, Form
from shearbook_service.web.visit import Answer, Visit, Visiting

FIRST_MODELS = ["recommended", "ec2_2004"]
EXAMPLE = {
    **{"name": "Example", "b_mm": 300, "h_mm": 550, "cover_mm": 30, "concrete": "C30/37", "bars": "4H20"},
    **{"stirrups": "H10@200", "v_ed_kn": 150, "m_ed_knm": 75, "m_max_knm": 225, "a_mm": 1500},
    "models": ",".join(FIRST_MODELS),
}


@get("/check")
async def check(visit: Visiting) -> Answer:
    # Not `visit.query`, which loses the order.
    sent = parse_qsl(visit.request.scope["query_string"].decode(errors="replace"), keep_blank_values=True)
    # A browser sends every box, filled or not. The address to share has only those that say something.
    filled = [(name, text) for name, text in sent if text.strip() or name not in (*FIELDS, "settings")]
    if filled != sent:
        return visit.redirect(f"/check?{urlencode(filled)}")
    form = Form.read(sent, FIELDS, also=("models", "settings"))
    models = [one.strip() for name, text in sent if name == "models" for one in text.split(",")]
    if sum(name == "settings" for name, _ in sent) > 1:
        form.errors["settings"] = "is given twice"
    projects = await visit.api.every("/projects")
    sheet = await _checked(visit, form, models, projects) if sent else None
    catalogue = await visit.api.every("/models")
    chosen = [one["id"] for one in catalogue] if "all" in models else models
    return visit.page(
        "check.html",
        status=422 if form.errors else 200,
        form=form,
        layout=BEAM_LAYOUT,
        catalogue=catalogue,
        chosen=chosen if sent else FIRST_MODELS,
        settings=_choices(projects),
        sheet=sheet,
        example=EXAMPLE,
    )


async def _checked(visit: Visit, form: Form, models: list[str], projects: list[Any]) -> str | None:
    settings = _settings(form, projects)
    if not models:
        form.errors["models"] = "must have at least one ticked"
    if form.errors:
        return None
    try:
        answer = await visit.api.post(
            "/checks", {"beam": form.values, "models": models, "settings": settings}
        )
    except ApiError as error:
        form.refuse(error, within="beam.")
        return None
    return await sheets.of_results(visit, answer["results"], form.values, settings)


def _choices(projects: list[Any]) -> dict[str, str]:
    annexes = {name: f"Defaults, with the {one.name} annex to ec2_2004" for name, one in ANNEXES.items()}
    return {"": "Defaults"} | annexes | {one["id"]: f"Those of {one['name']}" for one in projects}


def _settings(form: Form, projects: list[Any]) -> dict[str, Any]:
    """A project's are today's, so the same address may later give another answer."""
    known = {one["id"]: one["settings"] for one in projects}
    known |= {"": {}, **{str(name): {"ec2_2004": {"annex": name}} for name in ANNEXES}}
    if (chosen := form.typed.get("settings", "")) not in known:
        form.errors["settings"] = f"must be {', '.join(ANNEXES)}, or the id of one of your projects"
    return dict(known.get(chosen, {}))


routes = [check]
