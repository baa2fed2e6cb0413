"""The stylesheets, scripts and icon."""

import hashlib
from functools import cache
from importlib.resources import files
from pathlib import PurePath

from litestar import Response, get
from litestar.exceptions import NotFoundException
from litestar.params import FromPath

from shearbook.reports import web_page

MEDIA_TYPES = {".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml"}


@cache
def _contents() -> dict[str, bytes]:
    folder = files("shearbook_service.web") / "static"
    return {"sheet.css": web_page.styles().encode()} | {
        one.name: one.read_bytes() for one in folder.iterdir() if PurePath(one.name).suffix in MEDIA_TYPES
    }


@cache
def version(name: str) -> str:
    """It goes into the file's address, so a browser may keep the file for good."""
    return hashlib.sha256(_contents()[name]).hexdigest()[:10]


@get("/static/{name:str}")
async def asset(name: FromPath[str]) -> Response[bytes]:
    if name not in _contents():
        raise NotFoundException
    headers = {"cache-control": "public, max-age=31536000, immutable"}
    return Response(_contents()[name], media_type=MEDIA_TYPES[PurePath(name).suffix], headers=headers)
