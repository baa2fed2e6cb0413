"""One request for a page: who asks, what they sent, and the ways to answer."""

import secrets
from typing import Any
from uuid import UUID

from litestar import Response
from litestar.datastructures import FormMultiDict, UploadFile
from litestar.di import NamedDependency
from litestar.enums import MediaType

from shearbook_service.api.backend import Backend
from shearbook_service.api.conventions.problems import AnyRequest
from shearbook_service.web import cookies, rendering
from shearbook_service.web.addresses import address
from shearbook_service.web.client import Api
from shearbook_service.web.headers import OF_A_PAGE
from shearbook_store.access.actor import Actor

Answer = Response[Any]
# A handler's `opt`: its body may be as large as the API's uploads; it needs no sign-in.
UPLOAD, OPEN = {"upload": True}, {"open": True}
FORMS = "forms"


class Visit:
    def __init__(self, request: AnyRequest, actor: Actor | None = None) -> None:
        self.request, self.query, self.form = request, request.query_params, FormMultiDict()
        self.backend: Backend = request.app.state.backend
        self._actor = actor
        self._known = request.cookies.get(cookies.SIGN_IN if actor else cookies.VISITOR)
        self.secret = self._known or secrets.token_urlsafe(32)

    @property
    def actor(self) -> Actor:
        assert self._actor, "only a page that is not OPEN is sure of a sign-in"
        return self._actor

    @property
    def api(self) -> Api:
        return Api(self.request.app, self.actor)

    def text(self, name: str) -> str:
        value = self.form.get(name)
        return value.strip() if isinstance(value, str) else ""

    def file(self, name: str) -> UploadFile | None:
        value = self.form.get(name)
        return value if isinstance(value, UploadFile) and value.filename else None

    async def project(self, project_id: UUID | str) -> Any:
        return await self.api.get(f"/projects/{project_id}")

    def url(self, /, *parts: object, **query: Any) -> str:
        return address(self.request.scope, *parts, **query)

    def page(self, template: str, /, *, status: int = 200, **values: Any) -> Answer:
        scope, packed = self.request.scope, self.request.cookies.get(cookies.NOTICE)
        reader = rendering.Reader(self.request, self._actor, cookies.signature(self.secret, FORMS))
        notice = packed and cookies.unpacked_notice(self.secret, packed)
        html = rendering.render(template, reader, {"notice": notice, **values})
        answer: Answer = Response(html, status_code=status, media_type=MediaType.HTML, headers=OF_A_PAGE)
        if packed:
            answer.set_cookie(cookies.removal(scope, cookies.NOTICE))
        if not self._known:
            answer.set_cookie(cookies.cookie(scope, cookies.VISITOR, self.secret))
        return answer

    def redirect(self, /, *parts: object, notice: str | None = None, **query: Any) -> Answer:
        """`notice` is shown once, on the page that follows."""
        answer: Answer = Response(
            b"", status_code=303, media_type=MediaType.TEXT, headers={"Location": self.url(*parts, **query)}
        )
        if notice:
            packed = cookies.packed_notice(self.secret, notice)
            answer.set_cookie(cookies.cookie(self.request.scope, cookies.NOTICE, packed, 60))
        return answer


Visiting = NamedDependency[Visit]
