"""Which load cases of a table of forces are checked, and what they are called."""

import re
from collections.abc import Sequence
from fnmatch import fnmatchcase
from typing import NamedTuple

from shearbook.beam.fields import TEXT_LENGTH
from shearbook.errors import InputError, printable
from shearbook.result import Notice
from shearbook.wording import listed

# Where an export has no Case Type. A case such as Wind is left in, since a combination may have its name.
UNFACTORED_NAME = re.compile(r"(super ?)?dead|live|modal|self[ _-]?weight|s?dl|ll|sw", re.IGNORECASE)
UNFACTORED_TYPE = re.compile(
    r"(lin|non|modal|static|buckl|hyperstatic|resp|time|load ?case|case|dead|live).*", re.IGNORECASE
)
# A combination may be run as a case, as for a nonlinear analysis.
FACTORED_NAME = re.compile(
    r"(?<![\d.])1[.,]\d\d?[ *x]?[a-z]|(?<![a-z])(uls|elu|lrfd|factored)(?![a-z])", re.IGNORECASE
)
ENVELOPES = {"max": "max", "maximum": "max", "min": "min", "minimum": "min"}


class Case(NamedTuple):
    """As its cells are, in the order of `force_headings.OF_THE_CASE`."""

    combination: str
    load_case: str
    case_type: str
    step_type: str
    step_number: str


class Named(NamedTuple):
    name: str  # as it is chosen
    combination: str | None  # with its step
    envelope: str | None
    is_factored: bool


def named(case: Case, *, by_name: bool, has_combinations: bool) -> Named:
    """`by_name` is for an export of ETABS or SAP2000, whose older releases have fewer columns."""
    name, step = case.combination or case.load_case, case.step_type
    if by_name and not step and (ending := re.fullmatch(r"(.+) (Max|Min)", name)):
        name, step = ending[1], ending[2]
    envelope = ENVELOPES.get(step.lower())
    # A step such as "Max V2" has forces that act together.
    own = (
        f"step {case.step_number}" if case.step_number else "" if envelope or step.lower() == "none" else step
    )
    if case.case_type:
        is_factored = not UNFACTORED_TYPE.fullmatch(case.case_type) or "comb" in case.case_type.lower()
    elif has_combinations and case.load_case and not case.combination:
        is_factored = False
    else:
        is_factored = not ((by_name or case.load_case) and UNFACTORED_NAME.fullmatch(name))
    is_factored |= bool(FACTORED_NAME.search(name))
    return Named(name, f"{name} {own}".strip()[:TEXT_LENGTH] or None, envelope, is_factored)


def chosen(cases: Sequence[Named], choices: Sequence[str]) -> tuple[list[bool], list[Notice]]:
    """Whether each is checked, and what is said of those that are not."""
    names = {one.name for one in cases} | {one.combination for one in cases}
    patterns = [
        part.strip()
        for choice in choices
        for part in ([choice] if choice in names else choice.split(","))
        if part.strip()
    ]
    is_kept = [one.is_factored and not patterns for one in cases]
    for pattern in patterns:
        fits = [_fits(pattern, one) for one in cases]
        if not any(fits):
            has = _listed([one for one in cases if one.is_factored] or cases)
            message = (
                f'"{printable(pattern)}" matches no combination. The table of forces has {has or "none"}'
            )
            raise InputError(message, code="unknown_combination", field="combinations")
        is_kept = [a or b for a, b in zip(is_kept, fits, strict=True)]
    left = [one for one, kept in zip(cases, is_kept, strict=True) if not kept]
    if cases and not any(is_kept):
        message = (
            f"The table of forces has only unfactored cases: {_listed(left)}. Export the combinations. "
            "If a case is factored, give its name in the option combinations=NAME."
        )
        raise InputError(message, code="no_combinations")
    kept = [one for one, is_one in zip(cases, is_kept, strict=True) if is_one]
    said = {
        "unfactored_cases": (
            "These unfactored cases are left out",
            [one for one in left if not one.is_factored],
        ),
        "combinations_left_out": (
            "These combinations were not chosen",
            [one for one in left if one.is_factored],
        ),
        "cases_taken": (
            "These load cases are taken as factored",
            [one for one in kept if not one.is_factored],
        ),
    }
    return is_kept, [
        Notice(code=code, message=f"{words}: {_listed(some)}.")
        for code, (words, some) in said.items()
        if some
    ]


def _fits(pattern: str, case: Named) -> bool:
    names = (case.name.casefold(), (case.combination or "").casefold())
    return pattern.casefold() in names or (
        case.is_factored and any(_matches(pattern.casefold(), one) for one in names)
    )


def _matches(pattern: str, name: str) -> bool:
    """A bracket is part of many a combination's name, so it is no wildcard."""
    return fnmatchcase(name, pattern.replace("[", "[[]"))


def _listed(cases: Sequence[Named]) -> str:
    return listed(list(dict.fromkeys(printable(one.name) for one in cases if one.name)), 40)
