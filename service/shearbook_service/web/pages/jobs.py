"""What the macro `ui.progress` needs: a job's progress, and its cancel button."""

from uuid import UUID

from litestar import Response, get, post
from litestar.params import FromPath

from shearbook_service.web.addresses import own_or_home
from shearbook_service.web.client import ApiError
from shearbook_service.web.visit import Answer, Visiting

WAIT_SECONDS = 1


@get("/jobs/{job_id:uuid}/progress")
async def progress(visit: Visiting, job_id: FromPath[UUID]) -> Answer:
    job = await visit.api.get(f"/jobs/{job_id}", wait=WAIT_SECONDS)
    return Response({name: job[name] for name in ("state", "rows_done", "rows_total", "finished_at")})


@post("/jobs/{job_id:uuid}/cancel")
async def cancel(visit: Visiting, job_id: FromPath[UUID]) -> Answer:
    back = own_or_home(visit.text("next"))
    try:
        await visit.api.post(f"/jobs/{job_id}/cancel")
    except ApiError as error:
        if error.code != "job_state":
            raise
        return visit.redirect(back, notice="The job had already ended, so it was not cancelled.")
    return visit.redirect(back)


routes = [progress, cancel]
