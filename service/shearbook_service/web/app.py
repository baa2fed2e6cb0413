"""Mounts the pages in the API's app."""

import pkgutil
from importlib import import_module

from litestar import Router, get
from litestar.config.app import AppConfig
from litestar.di import Provide
from litestar.exceptions import HTTPException
from litestar.plugins import InitPlugin
from litestar.response import Redirect
from litestar.types import Scope

from shearbook_service.web import assets, errors, pages
from shearbook_service.web.addresses import ROOT, address
from shearbook_service.web.admission import admit, provide_visit
from shearbook_service.web.headers import with_safe_headers
from shearbook_store.config import Config


@get("/", include_in_schema=False)
async def home(scope: Scope) -> Redirect:
    return Redirect(address(scope))


class Pages(InitPlugin):
    def __init__(self, config: Config) -> None:
        self._upload_bytes = config.max_upload_mb * 1_000_000

    def on_app_init(self, app_config: AppConfig) -> AppConfig:
        routes = [
            route
            for module in pkgutil.iter_modules(pages.__path__)
            for route in import_module(f"{pages.__name__}.{module.name}").routes
        ]
        for route in routes:
            if route.opt.get("upload"):
                route.request_max_body_size = self._upload_bytes
        visits = {"visit": Provide(provide_visit, sync_to_thread=False)}
        app_config.route_handlers += [
            home,
            Router(ROOT, route_handlers=[assets.asset], include_in_schema=False),
            Router(
                ROOT,
                route_handlers=routes,
                guards=[admit],
                dependencies=visits,
                middleware=[with_safe_headers],
                exception_handlers=errors.HANDLERS,
                include_in_schema=False,
            ),
        ]
        app_config.exception_handlers = {
            **app_config.exception_handlers,
            HTTPException: errors.without_a_route,
        }
        return app_config
