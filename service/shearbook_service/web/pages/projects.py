"""The list of projects."""

from litestar import get

from shearbook_service.web.visit import Answer, Visiting


@get("/")
async def list_projects(visit: Visiting) -> Answer:
    page = await visit.api.get("/projects", cursor=visit.query.get("cursor"))
    return visit.page("projects.html", page=page)


routes = [list_projects]
