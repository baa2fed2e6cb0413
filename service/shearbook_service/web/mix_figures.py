"""The figures of a mix's page. Only a child process loads the drawing library."""

from collections.abc import Mapping, Sequence
from typing import Any

from litestar import Response
from litestar.exceptions import NotFoundException
from markupsafe import Markup

from shearbook.laboratory.evaluation import REPORTED, VERSION
from shearbook.laboratory.kinds.en14651 import RESIDUAL_CMODS
from shearbook.laboratory.mix import Characterisation, Specimen
from shearbook.reports import document as doc
from shearbook.result import Chart, Series
from shearbook_service.web.headers import DOCUMENT_POLICY, POLICY
from shearbook_service.web.sheets import apart, html
from shearbook_service.web.visit import Visit

Json = Mapping[str, Any]
Numbered = tuple[int, Json]  # a specimen, and its row in the page's table
WITH_CURVES = ("en14651", "astm_c1609", "direct_tension", "pullout")
MOST_DRAWN = 12  # in one figure: the latest
LONGEST_LABEL = 20


def parts(mix: Json) -> dict[str, Markup]:
    from shearbook.reports import mix_sheet

    found, specimens = Characterisation.model_validate(mix), [Specimen(**one) for one in mix["specimens"]]
    law = list(mix_sheet.stress_across_a_crack(found))
    return {"lead": html(mix_sheet.lead(found, specimens)), "law": html(law) if law else Markup()}


def drawable(mix: Json) -> dict[str, list[Numbered]]:
    """By kind of test, the specimens that have a recorded curve, or points of one."""
    found: dict[str, list[Numbered]] = {}
    for number, one in enumerate(mix["specimens"], start=1):
        is_recorded = one["kind"] in WITH_CURVES and one["method"] != REPORTED
        if (is_recorded and one["evaluation_version"] == VERSION) or _reported(one):
            found.setdefault(one["kind"], []).append((number, one))
    return found


async def of_specimens(visit: Visit, specimens: Sequence[Numbered]) -> Response[str]:
    if not specimens:
        raise NotFoundException("The mix has no curve of that kind.")
    curves = []
    for number, one in specimens[-MOST_DRAWN:]:
        chart = _reported(one) or Chart(**(await visit.api.get(f"/tests/{one['test_id']}/curve"))["curve"])
        label = f"{number}  {doc.text(one['name'])[:LONGEST_LABEL]}".strip()
        curves.append((label, chart, one["excluded_because"] is None))
    return Response(
        await apart(visit, _drawn, curves), media_type="image/svg+xml", headers={POLICY: DOCUMENT_POLICY}
    )


def _reported(specimen: Json) -> Chart | None:
    """A report's residual strengths are points of the prism's curve."""
    values = specimen["properties"]
    points = {cmod: values[name] for name, cmod in RESIDUAL_CMODS.items() if name in values}
    if specimen["method"] != REPORTED or not points:
        return None
    stress = Series(symbol="Flexural stress", unit="MPa", values=list(points.values()))
    return Chart(title="", x=Series(symbol="CMOD", unit="mm", values=list(points)), y=[stress])


def _drawn(curves: Sequence[tuple[str, Chart, bool]]) -> str:
    from shearbook.reports import charts

    return charts.specimens(curves)
