"""What a beam's or a member's page says of a result, in the blocks of its sheet. They are made in a child."""

from collections.abc import Mapping, Sequence
from typing import Any

from shearbook import Result
from shearbook.beam.record import in_numbers, to_columns
from shearbook.members.result import MemberResult
from shearbook.reports import document as doc
from shearbook.reports import member_verdicts, verdicts
from shearbook.reports.document import Block
from shearbook_service.web.subjects import Json, parsed


def of_result(given: Json, fields: Mapping[str, Any]) -> list[Block]:
    """`fields` are those that it was calculated from. One that is out of date has no verdict here."""
    result = parsed(given)
    verdict, *blocks = _of_beam(result, fields) if isinstance(result, Result) else _of_member(result, fields)
    return blocks if given["out_of_date"] else [verdict, *blocks]


def side_by_side(given: Sequence[Json], fields: Mapping[str, Any]) -> list[Block]:
    """The figure of several models' current results."""
    from shearbook.reports import charts, envelope_diagram, member_inputs  # they load the drawing library

    results = list(map(parsed, given))
    if of_members := [
        member_inputs.described(one, fields) for one in results if isinstance(one, MemberResult)
    ]:
        return list(envelope_diagram.figures(of_members, fields.get("free_end"), "si"))
    calculated = [one for one in results if isinstance(one, Result) and one.design_kn is not None]
    if len(calculated) < 2:
        return []
    chart = charts.capacities(calculated, calculated[0].demand_kn, "si")
    return [doc.figure(chart, "Each model's resistances against the demand.")]


def _of_member(result: MemberResult, fields: Mapping[str, Any]) -> list[Block]:
    from shearbook.reports import envelope_diagram, member_inputs

    diagram = envelope_diagram.figures(
        [member_inputs.described(result, fields)], fields.get("free_end"), "si"
    )
    checks = member_verdicts.checks(result) if member_verdicts.was_calculated(result) else []
    return [member_verdicts.verdict([result]), *diagram, *checks, *_notices(result)]


def _of_beam(result: Result, fields: Mapping[str, Any]) -> list[Block]:
    from shearbook.reports import drawing

    # A mix gives nothing that is drawn.
    own, _ = in_numbers({name: value for name, value in fields.items() if name != "mix_id"}, None)
    diagram = doc.figure(*drawing.beam_drawing(to_columns(own), result))
    return [verdicts.verdict(result, result.demand_kn), diagram, *verdicts.checks(result), *_notices(result)]


def _notices(result: Result | MemberResult) -> list[Block]:
    return [
        *doc.section("Warnings", doc.bullets(one.message for one in result.warnings)),
        *doc.section("Assumptions", doc.bullets(one.message for one in result.assumptions)),
    ]
