"""A member's result as a notebook shows it. Without the member's fields, it has no elevation or working."""

from shearbook.members.result import MemberResult
from shearbook.reports import envelope_diagram, member_sheet, member_verdicts
from shearbook.reports.web_page import fragment


def of_member(result: MemberResult) -> str:
    diagram = envelope_diagram.figures([result.model_copy(update={"reinforcement": []})], None, "si")
    notices = member_verdicts.notices([result] if member_verdicts.was_calculated(result) else [])
    return fragment(result.name, [*member_sheet.findings([result]), *diagram, *notices])
