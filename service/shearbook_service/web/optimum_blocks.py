"""What the page of an optimisation takes from its report."""

from collections.abc import Mapping
from typing import Any

from shearbook.optimisation import Optimum
from shearbook.reports import document as doc
from shearbook_service.web.sheets import folded, html

Json = Mapping[str, Any]


def beyond_mending(result: Json | None) -> set[str]:
    """The ids of the beams and members that make a pour infeasible."""
    miss = (result or {}).get("nearest_miss") or {}
    choices = [*miss.get("beams", ()), *(miss.get("members") or ())]
    return {one.get("beam_id") or one["member_id"] for one in choices if one["violations"]}


def parts(
    result: Json, search: Json, mix_names: Mapping[str, str], place: int | None, is_current: bool
) -> dict[str, Any]:
    """For a child process, which alone loads the drawing library. `place` is that of the design to show."""
    from shearbook.reports import charts, optimum_sheet

    found = Optimum.model_validate(_with_names(result, mix_names))
    shown = (found.best or found.nearest_miss) if place is None else found.front[place]
    warnings = doc.section("Warnings", doc.bullets(notice.message for notice in found.warnings))
    design = list(optimum_sheet.of_design(shown, is_feasible=found.feasible)) if shown else []
    if shown and place is not None and is_current:
        design.insert(1, optimum_sheet.point_verdict(shown, place))
    caption = "Cost against carbon. The table below lists each point."
    asked = optimum_sheet.rates_and_search(found, _with_names(search, mix_names))
    pays = list(optimum_sheet.where_fibres_pay(found))
    return {
        # One that is out of date says nothing of the beams as they are now.
        "lead": html([*([optimum_sheet.optimum_verdict(found)] if is_current else []), *warnings]),
        "doubted": [
            (one.cost, one.carbon_kg)
            for one in (found.best, found.with_fibres, found.stirrups_only, *found.front)
            if one and optimum_sheet.doubts_of(one)
        ],
        "front": html([doc.figure(charts.front(found, shown), caption)] if found.front else []),
        "design": html(design),
        "rest": html(
            [*([folded("Where fibres pay", pays)] if pays else []), folded("Rates and search", asked)]
        ),
    }


def _with_names(value: Any, names: Mapping[str, str]) -> Any:
    """A reader knows a mix by its name."""
    if isinstance(value, list):
        return [_with_names(one, names) for one in value]
    if isinstance(value, dict):
        return {k: names.get(v, v) if k == "mix_id" else _with_names(v, names) for k, v in value.items()}
    return value
