"""One decision on many of a project's results."""

import asyncio
from typing import Annotated
from uuid import UUID

from litestar import Response, Router, post
from litestar.di import NamedDependency
from litestar.params import FromPath, JSONBody
from pydantic import BaseModel, Field
from sqlalchemy.orm import Session

from shearbook_service.api.backend import Backend
from shearbook_service.api.conventions.openapi import errors
from shearbook_service.api.conventions.revisions import AN_ID
from shearbook_service.api.middleware.auth import needs
from shearbook_service.api.resources.approvals import Judgement, StoredApproval, show_approval
from shearbook_store.access.actor import Actor
from shearbook_store.proof.seals import Seal
from shearbook_store.records import approvals, bulk_approvals, records


class Judgements(Judgement):
    result_ids: list[Annotated[str, Field(pattern=AN_ID)]] = Field(
        min_length=1, max_length=bulk_approvals.MOST
    )
    only_current: bool = Field(default=False, description="Refuse to reject, too, what is out of date.")


class StoredApprovals(BaseModel):
    approvals: list[StoredApproval] = Field(description="One for each result, in the order of `result_ids`.")
    seal: Seal = Field(description="The chain, signed at the last one's event. Keep a copy.")


@post(
    "/projects/{project_id:uuid}/approvals",
    operation_id="judgeResults",
    summary="Approve or reject many results, under one seal",
    responses=errors(401, 404, 409, 413, 422, 503),
    opt=needs("approver"),
)
async def judge_results(
    backend: NamedDependency[Backend],
    author: NamedDependency[Actor],
    project_id: FromPath[UUID],
    data: JSONBody[Judgements],
) -> Response[StoredApprovals]:
    """Each is judged as it would be alone. If any is refused, none is stored, and the answer names them.

    A rejected result is refused with 409 `rejected`: approve it by itself to overrule the rejection.
    """

    def decide(session: Session) -> StoredApprovals:
        decided = bulk_approvals.decide(
            session,
            author,
            project_id,
            list(map(UUID, data.result_ids)),
            data.as_stored,
            data.comment,
            backend.keyring,
            only_current=data.only_current,
        )
        stored = records.latest_for_worker(session, decided.ids.values())
        shown = [show_approval(approvals.Approval(record, decided.seal)) for record in stored]
        return StoredApprovals(approvals=shown, seal=decided.seal)

    answer = await backend.run_blocking(decide)
    await asyncio.to_thread(backend.keyring.confirm, answer.seal)
    return Response(answer, headers={"Location": f"/v1/approvals/{answer.approvals[0].id}"})


router = Router("/", route_handlers=[judge_results], tags=["Approvals"])
