"""The OpenAPI document, and its page, which loads nothing from the internet."""

from importlib.resources import files
from typing import Any

from litestar import Response, Router, get
from litestar.exceptions import NotFoundException
from litestar.openapi import OpenAPIConfig, ResponseSpec
from litestar.openapi.plugins import JsonRenderPlugin, SwaggerRenderPlugin
from litestar.openapi.spec import Components, SecurityScheme
from litestar.params import FromPath

import shearbook
from shearbook_service.api.conventions.addresses import prefix
from shearbook_service.api.conventions.contract import completed
from shearbook_service.api.conventions.problems import MEDIA_TYPE, AnyRequest, Problem

ASSETS = "/docs/assets"
ASSET_TYPES = {
    "swagger-ui.css": "text/css",
    "swagger-ui-bundle.js": "text/javascript",
    "swagger-ui-standalone-preset.js": "text/javascript",
}
SECURITY_SCHEME = "key"
ERRORS = {
    400: "The request is not valid HTTP, or was cut off.",
    401: "The key is missing, unknown, revoked or expired.",
    403: "The key's role is too low, or an approver is the author.",
    404: "The key's organisation has no such resource.",
    409: "The state of the record, the job or the Idempotency-Key does not allow this.",
    412: "If-Match names an earlier revision.",
    413: "The body is too large.",
    422: "The input is wrong. The document names each field and what is allowed.",
    428: "If-Match is missing.",
    429: "The organisation has sent too many requests, or has too many unfinished jobs.",
    500: "A stored record is damaged, or Shearbook is at fault.",
    503: "A server that Shearbook needs cannot be reached.",
}


def errors(*statuses: int) -> dict[int, ResponseSpec]:
    """Every route that needs a key can also be forbidden, sent an unknown parameter, or over a limit."""
    implied = (403, 422, 429) if 401 in statuses else ()
    return {
        status: ResponseSpec(
            Problem, description=ERRORS[status], media_type=MEDIA_TYPE, generate_examples=False
        )
        for status in sorted({400, 500, *statuses, *implied})
    }


def _as_served(request: AnyRequest, generated: dict[str, Any]) -> dict[str, Any]:
    return completed(generated) | {"servers": [{"url": prefix(request.scope) or "/"}]}


class Page(SwaggerRenderPlugin):
    def render(self, request: AnyRequest, openapi_schema: dict[str, Any]) -> bytes:
        assets = prefix(request.scope) + ASSETS
        page = SwaggerRenderPlugin(
            js_url=f"{assets}/swagger-ui-bundle.js",
            css_url=f"{assets}/swagger-ui.css",
            standalone_preset_js_url=f"{assets}/swagger-ui-standalone-preset.js",
            favicon="",
        )
        return page.render(request, _as_served(request, openapi_schema))


class Document(JsonRenderPlugin):
    def render(self, request: AnyRequest, openapi_schema: dict[str, Any]) -> bytes:
        return super().render(request, _as_served(request, openapi_schema))


def openapi_config() -> OpenAPIConfig:
    return OpenAPIConfig(
        title="Shearbook",
        version=shearbook.__version__,
        description="Shear capacity of reinforced and steel-fibre concrete beams. "
        "A number's unit ends its name, as in `d_mm`.",
        path="/docs",
        render_plugins=[Page(path="/"), Document()],
        components=Components(
            security_schemes={SECURITY_SCHEME: SecurityScheme(type="http", scheme="bearer")}
        ),
        use_handler_docstrings=True,
    )


@get("/openapi.json")
async def document(request: AnyRequest) -> dict[str, Any]:
    return _as_served(request, request.app.openapi_schema.to_schema())


@get(ASSETS + "/{name:str}", sync_to_thread=True)
def asset(name: FromPath[str]) -> Response[bytes]:
    if name not in ASSET_TYPES:
        raise NotFoundException
    return Response(
        (files("litestar_offline_docs") / "static" / name).read_bytes(), media_type=ASSET_TYPES[name]
    )


router = Router("/", route_handlers=[document, asset], include_in_schema=False)
