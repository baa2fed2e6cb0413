"""A project's verdict, from the counts of its beams and members."""

from collections.abc import Mapping

from shearbook.result import Verdict

UNSETTLED = ("incomplete", "not_calculated", "out_of_date", "rejected", "archived_failing")


def verdict_of(counts: Mapping[str, int], *, has_doubts: bool) -> Verdict | None:
    """None for a project with nothing to judge."""
    if counts["fail"]:
        return "fail"
    if has_doubts or any(counts[name] for name in UNSETTLED):
        return "incomplete"
    return "pass" if counts["pass"] else None
