"""How a page calls the app's own /v1 routes: in this process, as the key that signed in."""

import asyncio
import json
from collections.abc import Awaitable, Callable, Mapping
from typing import Any

import httpx
from litestar import Litestar, Response
from litestar.datastructures import UploadFile

from shearbook_service.api.middleware.auth import SIGNED_IN
from shearbook_service.web.headers import DOCUMENT_POLICY, POLICY
from shearbook_store.access.actor import Actor

Files = Mapping[str, UploadFile | tuple[str, bytes]]
Message = dict[str, Any]
Receive = Callable[[], Awaitable[Message]]
Send = Callable[[Message], Awaitable[None]]

LARGEST_PAGE = 1000
SHOWN_IN_PLACE = ("text/html", "image/svg+xml")


class ApiError(Exception):
    """The API's problem document."""

    def __init__(self, problem: Mapping[str, Any]) -> None:
        super().__init__(problem["detail"])
        self.status: int = problem["status"]
        self.code: str = problem["code"]
        self.detail: str = problem["detail"]
        self.errors: dict[str, str] = {one["field"]: one["message"] for one in problem.get("errors", [])}


class Api:
    """Paths are below /v1. A query's None is left out."""

    def __init__(self, app: Litestar, actor: Actor) -> None:
        self._app, self._actor = app, actor

    async def get(self, path: str, /, **query: Any) -> Any:
        return (await self.send("GET", path, query=query)).json()

    async def post(self, path: str, /, json: Any = None, *, files: Files | None = None, **query: Any) -> Any:
        return (await self.send("POST", path, json=json, files=files, query=query)).json()

    async def put(self, path: str, /, json: Any, *, revision: int | str, **query: Any) -> Any:
        headers = {"If-Match": f'"{revision}"'}
        return (await self.send("PUT", path, json=json, query=query, headers=headers)).json()

    async def every(self, path: str, /, **query: Any) -> list[Any]:
        """The items of all of a list's pages."""
        page = await self.get(path, limit=LARGEST_PAGE, **query)
        items: list[Any] = page["items"]
        while page["next"]:
            page = await self.get(path, limit=LARGEST_PAGE, cursor=page["next"], **query)
            items += page["items"]
        return items

    async def send(self, method: str, path: str, **parts: Any) -> httpx.Response:
        """`parts` are `query`, `headers`, and one of `json`, `files` and `content`."""
        messages: list[Message] = []
        answered = asyncio.Event()

        async def keep(message: Message) -> None:
            messages.append(message)
            if message["type"] == "http.response.body" and not message.get("more_body"):
                answered.set()

        async def hang_up() -> Message:
            """A streamed answer does not return until its client has gone."""
            await answered.wait()
            return {"type": "http.disconnect"}

        await self._call(_request(method, path, **parts), keep, hang_up)
        start, *body = messages
        content = b"".join(piece.get("body", b"") for piece in body)
        return httpx.Response(start["status"], headers=start["headers"], content=content)

    def download(self, path: str, /, **query: Any) -> Response[Any]:
        """The API's own answer, passed to the browser a piece at a time."""
        request = _request("GET", path, query=query)

        async def pass_on(_: object, receive: Receive, send: Send) -> None:
            async def guarded(message: Message) -> None:
                if message["type"] == "http.response.start":
                    message["headers"] = _for_a_browser(message["headers"])
                await send(message)

            await self._call(request, guarded, receive)

        return _Passed(pass_on)

    async def _call(self, request: httpx.Request, send: Send, after_body: Receive) -> None:
        """A refusal is raised, and nothing of it is sent."""
        assert isinstance(request.stream, httpx.SyncByteStream)
        pieces, is_sent = iter(request.stream), False
        refusal: list[bytes] | None = None

        async def receive() -> Message:
            nonlocal is_sent
            if is_sent:
                return await after_body()
            piece = next(pieces, None)
            is_sent = piece is None
            await asyncio.sleep(0)  # so that a large upload holds up nobody
            return {"type": "http.request", "body": piece or b"", "more_body": not is_sent}

        async def sift(message: Message) -> None:
            nonlocal refusal
            if refusal is not None:
                refusal.append(message.get("body", b""))
            elif message.get("status", 200) >= 400:
                refusal = []
            else:
                await send(message)

        app: Any = self._app
        await app(self._scope(request), receive, sift)
        if refusal is not None:
            raise ApiError(json.loads(b"".join(refusal)))

    def _scope(self, request: httpx.Request) -> dict[str, Any]:
        """Nothing of the browser's request is in it."""
        return {
            "type": "http",
            "asgi": {"version": "3.0"},
            "http_version": "1.1",
            "scheme": "http",
            "server": ("localhost", 80),
            "client": None,
            "method": request.method,
            "root_path": "",
            "path": request.url.path,
            "raw_path": request.url.raw_path.partition(b"?")[0],
            "query_string": request.url.query,
            "headers": [(name.lower(), value) for name, value in request.headers.raw],
            SIGNED_IN: self._actor,
        }


class _Passed(Response[Any]):
    def __init__(self, answer: Callable[[object, Receive, Send], Awaitable[None]]) -> None:
        super().__init__(b"")
        self._answer = answer

    def to_asgi_response(self, *_: Any, **__: Any) -> Any:
        return self._answer


def _request(
    method: str, path: str, query: Mapping[str, Any] | None = None, files: Files | None = None, **parts: Any
) -> httpx.Request:
    params = {name: value for name, value in (query or {}).items() if value is not None}
    named: dict[str, Any] = {
        part: (file.filename, file.file) if isinstance(file, UploadFile) else file
        for part, file in (files or {}).items()
    }
    try:
        url = httpx.URL("http://localhost", path=f"/v1{path}", params=params)
        return httpx.Request(method, url, files=named or None, **parts)
    except (httpx.InvalidURL, ValueError) as error:  # such as a number that is not finite
        problem = {"status": 422, "code": "invalid_input", "detail": f"What was sent cannot be used: {error}"}
        raise ApiError(problem) from error


def _for_a_browser(given: list[tuple[bytes, bytes]]) -> list[tuple[bytes, bytes]]:
    headers = httpx.Headers(given)
    headers[POLICY] = DOCUMENT_POLICY
    if not headers.get("content-type", "").startswith(SHOWN_IN_PLACE) and "content-disposition" in headers:
        # A browser's PDF viewer does not run in a sandbox.
        headers["content-disposition"] = headers["content-disposition"].replace("inline", "attachment", 1)
    return [(name.lower(), value) for name, value in headers.raw]
