"""Every error as an RFC 9457 problem document."""

import errno
import logging
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from http import HTTPStatus
from typing import Any

import psycopg
from litestar import Request, Response
from litestar.exceptions import HTTPException, ValidationException
from litestar.types import ExceptionHandlersMap
from pydantic import BaseModel, Field, ValidationError
from sqlalchemy import exc

from shearbook.errors import InputError, printable
from shearbook_store.database import outages
from shearbook_store.errors import (
    ArchivedError,
    ClaimLostError,
    CorruptRecordError,
    JobStateError,
    KeyringError,
    LimitedKeyError,
    NotFoundError,
    OutOfDateError,
    OwnWorkError,
    PlanChangedError,
    RejectedError,
    StaleRevisionError,
    TooManyJobsError,
    WebhookStateError,
)

MEDIA_TYPE = "application/problem+json"
ERRORS_LISTED = 100
REFUSALS = {
    NotFoundError: (404, "not_found"),
    ClaimLostError: (409, "in_progress"),
    LimitedKeyError: (403, "forbidden"),
    OwnWorkError: (403, "own_work"),
    ArchivedError: (409, "archived"),
    OutOfDateError: (409, "out_of_date"),
    PlanChangedError: (409, "plan_changed"),
    RejectedError: (409, "rejected"),
    JobStateError: (409, "job_state"),
    WebhookStateError: (409, "webhook_state"),
    StaleRevisionError: (412, "stale_revision"),
}
# Spelt out, because Python's names for these statuses differ between its versions.
CODES = {
    401: "unauthorized",
    403: "forbidden",
    404: "not_found",
    405: "method_not_allowed",
    413: "too_large",
    428: "if_match_required",
    429: "too_many_requests",
}
PYDANTIC_ERRORS = {
    "missing": ("missing_value", "is required"),
    "extra_forbidden": ("unknown_field", "is not a field of this request"),
    "model_type": ("invalid_value", "must be a JSON object"),
    "string_pattern_mismatch": ("invalid_value", "must not be blank or hold a NUL"),
}
OWN_CODES = ("invalid_value", "missing_value", "conflicting_values", "unknown_field")

AnyRequest = Request[Any, Any, Any]
logger = logging.getLogger(__name__)


class FieldError(BaseModel):
    field: str = Field(description="The path of the field in the body, or the name of a parameter.")
    code: str
    message: str = Field(description="What is allowed.")


class Problem(BaseModel):
    type: str = "about:blank"
    title: str
    status: int
    code: str = Field(description="Stable; for programs.")
    detail: str
    errors: list[FieldError] = Field(default_factory=list)


class WrongFieldsError(Exception):
    def __init__(self, errors: list[FieldError]) -> None:
        self.errors = errors


def wrong_fields(error: ValidationError) -> WrongFieldsError:
    return WrongFieldsError([_from_pydantic(found) for found in error.errors()])


@contextmanager
def field_faults(within: str | None = None) -> Iterator[None]:
    """For a beam or a member that can be judged only together with its mix or its forces."""
    try:
        yield
    except ValidationError as error:
        if error.title not in ("Beam", "Member"):
            raise
        wrong = wrong_fields(error)
        for one in wrong.errors:
            if within and not one.field.startswith("forces."):
                one.field = f"{within}.{one.field}"
        raise wrong from error


def problem(
    status: int,
    code: str,
    detail: str,
    errors: list[FieldError] | None = None,
    headers: Mapping[str, str] | None = None,
) -> Response[Any]:
    body = Problem(
        title=HTTPStatus(status).phrase, status=status, code=code, detail=detail, errors=errors or []
    )
    return Response(body.model_dump(), status_code=status, media_type=MEDIA_TYPE, headers=headers)


def _wrong_fields(errors: list[FieldError], code: str = "invalid_input") -> Response[Any]:
    errors = errors[:ERRORS_LISTED]
    return problem(422, code, " ".join(f"{error.field} {error.message}." for error in errors), errors)


def _input_error(_: AnyRequest, error: InputError) -> Response[Any]:
    if error.field is None:
        return problem(422, error.code, error.message)
    wrong = [FieldError(field=error.field, code=error.code, message=error.message)]
    return _wrong_fields(wrong) if error.code in OWN_CODES else _wrong_fields(wrong, error.code)


def _validation_error(_: AnyRequest, error: ValidationException) -> Response[Any]:
    # Litestar's own list cuts messages short and drops their codes; pydantic's is on the cause.
    from_pydantic = getattr(error.__cause__, "errors", None)
    if isinstance(from_pydantic, list):
        return _wrong_fields([_from_pydantic(found) for found in from_pydantic])
    if isinstance(error.extra, list) and error.extra:
        return _wrong_fields([_from_litestar(found) for found in error.extra])
    return problem(422, "invalid_input", printable(error.detail, 300))


def _from_pydantic(found: Mapping[str, Any]) -> FieldError:
    field = ".".join(printable(str(part)) for part in found["loc"]) or "body"
    if found["type"] in OWN_CODES:
        return FieldError(field=field, code=found["type"], message=found["msg"])
    reworded = (
        found["msg"]
        .removeprefix("Input ")
        .removeprefix("String ")
        .removeprefix("List ")
        .removeprefix("Value error, ")
    )
    code, message = PYDANTIC_ERRORS.get(
        found["type"], ("invalid_value", reworded.replace("should", "must", 1))
    )
    return FieldError(field=field, code=code, message=message)


def _from_litestar(found: Mapping[str, Any]) -> FieldError:
    key = found.get("key", "data")
    if key == "data":
        return FieldError(field="body", code="invalid_value", message="must be a JSON object")
    return FieldError(
        field=key,
        code="invalid_value",
        message=found["message"][:200]
        .replace("Expected `int`", "must be a whole number")
        .replace("Expected `float`", "must be a number"),
    )


def _http_error(request: AnyRequest, error: HTTPException) -> Response[Any]:
    if error.status_code >= 500:
        dropped = "disconnected" in error.detail
        return (
            problem(400, "bad_request", "The request was cut off.")
            if dropped
            else _unexpected(request, error)
        )
    detail = printable(error.detail, 300)
    if error.status_code == 413:
        limit = request.route_handler.resolve_request_max_body_size()
        detail = f"The body is larger than this route's limit of {limit:,} bytes."
    return problem(
        error.status_code, CODES.get(error.status_code, "bad_request"), detail, headers=error.headers
    )


def _refusal(_: AnyRequest, error: Exception) -> Response[Any]:
    return problem(*REFUSALS[type(error)], str(error))


def unavailable(reason: str) -> Response[Any]:
    return problem(503, "unavailable", reason, headers={"Retry-After": "2"})


def _unavailable(_: AnyRequest, error: Exception) -> Response[Any]:
    logger.warning("Postgres cannot be used: %s", getattr(error, "orig", error))
    return unavailable(f"{outages.cause(error)} Try again.")


def _unmigrated(request: AnyRequest, error: Exception) -> Response[Any]:
    if isinstance(getattr(error, "orig", error), psycopg.errors.UndefinedTable):
        return unavailable("The database has no tables. Run shearbook migrate.")
    return _unexpected(request, error)


def _corrupt(_: AnyRequest, error: CorruptRecordError) -> Response[Any]:
    logger.error("%s", error)
    return problem(500, "corrupt_record", f"{error} Restore it from a backup.")


def _unexpected(_: AnyRequest, error: Exception) -> Response[Any]:
    logger.error("A request failed", exc_info=error)
    if isinstance(error, OSError) and error.errno == errno.ENOSPC:
        return unavailable("The API's disk is full. Try again.")
    return problem(
        500, "internal_error", "The request failed through a fault in Shearbook. The log has the cause."
    )


HANDLERS: ExceptionHandlersMap = {
    InputError: _input_error,
    WrongFieldsError: lambda _, error: _wrong_fields(error.errors),
    ValidationException: _validation_error,
    HTTPException: _http_error,
    **dict.fromkeys(REFUSALS, _refusal),
    **dict.fromkeys(
        (exc.OperationalError, exc.InterfaceError, exc.TimeoutError, psycopg.OperationalError), _unavailable
    ),
    psycopg.errors.InsufficientPrivilege: _unavailable,
    exc.ProgrammingError: _unmigrated,
    psycopg.ProgrammingError: _unmigrated,
    CorruptRecordError: _corrupt,
    TooManyJobsError: lambda _, error: problem(
        429, "too_many_jobs", str(error), headers={"Retry-After": "10"}
    ),
    KeyringError: lambda _, error: unavailable(str(error)),
    Exception: _unexpected,
}
