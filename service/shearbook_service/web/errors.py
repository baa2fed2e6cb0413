"""Every error as a page that says what to do next."""

from collections.abc import Callable
from typing import Any

from litestar.exceptions import HTTPException
from litestar.types import ExceptionHandlersMap

from shearbook_service.api.conventions import problems
from shearbook_service.api.conventions.problems import AnyRequest
from shearbook_service.web.addresses import ROOT, asked
from shearbook_service.web.admission import VISIT, SignedOutError
from shearbook_service.web.client import ApiError
from shearbook_service.web.visit import Answer, Visit

Handler = Callable[[AnyRequest, Any], Answer]


def _visit(request: AnyRequest) -> Visit:
    return request.state.get(VISIT) or Visit(request)


def _error_page(request: AnyRequest, error: ApiError) -> Answer:
    return _visit(request).page("error.html", status=error.status, error=error)


def _as_page(handler: Handler) -> Handler:
    return lambda request, error: _error_page(request, ApiError(handler(request, error).content))


def _to_sign_in(request: AnyRequest, _: Exception) -> Answer:
    if request.method == "GET":
        return _visit(request).redirect("/sign-in", next=asked(request.scope))
    detail = "Your sign-in has ended, so nothing was changed."
    return _error_page(request, ApiError({"status": 403, "code": "signed_out", "detail": detail}))


def without_a_route(request: AnyRequest, error: HTTPException) -> Answer:
    """The whole app's handler, since no router is asked about an address that has no route."""
    handler: Handler = problems.HANDLERS[HTTPException]
    is_page = f"{request.scope['path']}/".startswith(f"{ROOT}/")
    return (_as_page(handler) if is_page else handler)(request, error)


HANDLERS: ExceptionHandlersMap = {
    **{kind: _as_page(handler) for kind, handler in problems.HANDLERS.items()},
    ApiError: _error_page,
    SignedOutError: _to_sign_in,
}
