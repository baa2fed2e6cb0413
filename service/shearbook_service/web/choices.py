"""What a project's form offers."""

from shearbook.settings.annexes import ANNEXES
from shearbook_service.web.visit import Visit

NO_MODEL = "None: the worst result counts"
ANNEX_CHOICES = {"": "None: the recommended values", **{str(id): annex.name for id, annex in ANNEXES.items()}}


async def model_choices(visit: Visit) -> dict[str, str]:
    """The codes first."""
    models = sorted(await visit.api.every("/models"), key=lambda model: model["kind"] != "code")
    named = {
        one["id"]: f"{one['id']}: {one['title']}{' (not a design code)' * (one['kind'] != 'code')}"
        for one in models
    }
    return {**named, "": NO_MODEL}
