"""What the user can say about a laboratory file: the specimen's size, and the columns and their units."""

from collections.abc import Mapping
from difflib import get_close_matches

from shearbook.beam.fields import TEXT_LENGTH, Number
from shearbook.beam.json_values import is_text
from shearbook.errors import InputError, printable
from shearbook.laboratory.statements import Statement
from shearbook.result import Chart, Notice


class Options:
    """Also gathers what the file itself says of the specimen, and the notices of one evaluation."""

    def __init__(self, given: Mapping[str, str], allowed: list[str]) -> None:
        for name, value in given.items():
            if name not in allowed:
                hint = "".join(
                    f" The nearest is {near}." for near in get_close_matches(name[:60], allowed, n=1)
                )
                message = f"is not an option of this kind of test.{hint} The options are {', '.join(allowed)}"
                raise InputError(message, code="unknown_field", field=printable(name))
            if not is_text(value):
                message = f"must be text of at most {TEXT_LENGTH} characters"
                raise InputError(message, code="invalid_value", field=name)
        if given.get("failed", "yes") != "yes":
            raise InputError("must be yes, or not set", code="invalid_value", field="failed")
        self.given = given
        self.stated: list[Statement] = []
        self.is_logged = False  # the rows are a machine's samples, never a row for each specimen
        self.has_named_rows = False  # each row is a specimen, whatever its load
        self.sizes_used: list[float] = []  # in mm, those that were set or are the usual ones
        self.sizes_read: list[float] = []  # those that came from the file
        self.curve: Chart | None = None  # the response that the values were read from
        self.warnings: list[Notice] = []
        self.assumptions: list[Notice] = []

    def number(self, option: Number) -> float:
        text = self.given.get(option.name)
        if text is None and option.default is not None:
            self.assume(
                f"assumed_{option.name}",
                f"{option.name} was not set: {option.default:g} {option.unit} is used.",
            )
            return option.default
        if text is None:
            message = f"must be set for this file. {option.label}: {option.allowed}"
            raise InputError(message, code="missing_option", field=option.name)
        try:
            number = float(text)
        except ValueError:
            number = float("nan")
        if not option.least <= number <= option.greatest:
            raise InputError(f"must be {option.allowed}", code="invalid_value", field=option.name)
        return number

    def vouches_for_failure(self, why_not: str) -> bool:
        """Whether the user knows of a failure that the record does not show. That leaves a warning."""
        if "failed" in self.given:
            message = f"The record shows no failure: {why_not}. As failed is set, its peak is the strength."
            self.warn("failure_not_shown", message)
        return "failed" in self.given

    def warn(self, code: str, message: str) -> None:
        self.warnings.append(Notice(code=code, message=message))

    def assume(self, code: str, message: str) -> None:
        self.assumptions.append(Notice(code=code, message=message))
