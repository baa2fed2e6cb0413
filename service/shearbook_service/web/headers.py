"""What a browser may do with an answer."""

from litestar.types import ASGIApp, Message, Receive, Scope, Send

POLICY = "content-security-policy"
# The core's figures are images in data: addresses, and an image runs no script.
OF_A_PAGE = {
    POLICY: "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; "
    "connect-src 'self'; frame-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'",
    "cache-control": "no-store",
    "referrer-policy": "same-origin",
    "cross-origin-resource-policy": "same-origin",
}
# A sheet or a figure has styles of its own. It gets no script, no form and no part in the pages' origin.
DOCUMENT_POLICY = (
    "default-src 'none'; style-src 'unsafe-inline'; img-src data:; frame-ancestors 'self'; sandbox"
)


def with_safe_headers(app: ASGIApp) -> ASGIApp:
    async def guarded(scope: Scope, receive: Receive, send: Send) -> None:
        async def completed(message: Message) -> None:
            if message["type"] == "http.response.start":
                own = list(message["headers"])
                named = {name.decode() for name, _ in own}
                message["headers"] = own + [
                    (name.encode(), value.encode()) for name, value in OF_A_PAGE.items() if name not in named
                ]
            await send(message)

        await app(scope, receive, completed)

    return guarded
