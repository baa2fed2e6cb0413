"""Every page needs a sign-in unless it is OPEN, and every POST must come from a form of ours."""

from typing import Any

from litestar import Request
from litestar.connection import ASGIConnection
from litestar.exceptions import ClientException
from litestar.exceptions.http_exceptions import RequestEntityTooLarge
from litestar.handlers import BaseRouteHandler
from litestar.types import Scope

from shearbook_service.api.conventions.problems import AnyRequest
from shearbook_service.web import cookies
from shearbook_service.web.client import ApiError
from shearbook_service.web.visit import FORMS, Visit
from shearbook_store.access import sign_ins

VISIT = "shearbook.visit"
TOKEN = "csrf_token"
FORGED = (
    "This form did not come from a page of Shearbook's, or it is from before your last sign-in. "
    "Nothing was changed. Open the page again, and send the form from there."
)


class SignedOutError(Exception):
    pass


async def admit(connection: ASGIConnection[Any, Any, Any, Any], handler: BaseRouteHandler) -> None:
    """A guard, so a stranger's body is never read."""
    request: AnyRequest = Request(connection.scope, connection.receive)
    token = request.cookies.get(cookies.SIGN_IN)
    actor = await request.app.state.backend.run(sign_ins.holder, token) if token else None
    request.scope["user"] = actor  # for the log
    visit = request.state[VISIT] = Visit(request, actor)
    if not actor and not handler.opt.get("open"):
        raise SignedOutError
    if request.method not in ("GET", "HEAD", "OPTIONS"):
        await _read_own_form(visit)


def provide_visit(scope: Scope) -> Visit:
    visit: Visit = scope["state"][VISIT]
    return visit


async def _read_own_form(visit: Visit) -> None:
    forged = ApiError({"status": 403, "code": "forged", "detail": FORGED})
    # A browser says this itself. It also stops a neighbouring host, which could have planted a cookie.
    if visit.request.headers.get("Sec-Fetch-Site", "same-origin") not in ("same-origin", "none"):
        raise forged
    try:
        visit.form = await visit.request.form()
    except RequestEntityTooLarge:
        raise
    except (ClientException, LookupError, UnicodeError) as error:
        raise ClientException("The form did not arrive whole. Send it again.") from error
    if not cookies.is_signed(visit.secret, FORMS, visit.text(TOKEN)):
        raise forged
