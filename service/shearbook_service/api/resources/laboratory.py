"""A mix's laboratory tests, each with its raw file."""

import asyncio
from contextlib import nullcontext
from typing import Annotated
from uuid import UUID

from litestar import Response, Router, get, post
from litestar.di import NamedDependency
from litestar.params import FromPath, QueryParameter
from pydantic import BaseModel, Field

from shearbook.laboratory.evaluation import KINDS, REPORTED, VERSION, curve_of, evaluate
from shearbook.result import Chart
from shearbook_service.api.backend import Backend
from shearbook_service.api.conventions.openapi import errors
from shearbook_service.api.conventions.problems import AnyRequest
from shearbook_service.api.conventions.reading import list_route
from shearbook_service.api.conventions.revisions import Stored, stored_fields, tagged
from shearbook_service.api.files.downloads import BYTES, answers_with
from shearbook_service.api.files.uploads import FileUpload, received
from shearbook_service.api.middleware.queries import READS_ITS_OWN
from shearbook_store.access.actor import Actor
from shearbook_store.errors import OutOfDateError
from shearbook_store.records import mixes, records
from shearbook_store.records.attachments import File
from shearbook_store.records.revision import Revision

FILE_BYTES = 50_000_000


class StoredTest(mixes.Test, Stored):
    mix_id: UUID


class SpecimenCurve(BaseModel):
    curve: Chart | None = Field(
        description="Zeroed, smoothed and thinned, without unloading loops. Null for a report's values, and "
        "for compression, splitting and shear friction."
    )


def _show(revision: Revision) -> StoredTest:
    return StoredTest.model_validate(
        {**stored_fields(revision), "mix_id": revision.parent_id, **revision.content}
    )


@post(
    "/mixes/{mix_id:uuid}/tests",
    operation_id="createTest",
    summary="Add a laboratory's file to a mix",
    responses=errors(401, 404, 409, 413, 422, 503),
    operation_class=FileUpload,
    request_max_body_size=FILE_BYTES,
    opt={READS_ITS_OWN: True},
)
async def create_test(
    request: AnyRequest,
    backend: NamedDependency[Backend],
    author: NamedDependency[Actor],
    mix_id: FromPath[UUID],
    kind: Annotated[str, QueryParameter(schema_extra={"enum": list(KINDS)})],
) -> Response[StoredTest]:
    """A test machine's export or a report's values. The other query parameters are the kind's options.

    The specimens join the mix as a new revision. A file that is refused stores nothing.
    """
    await backend.run(records.get, author, "mix", mix_id)
    options = {name: value for name, value in request.query_params.items() if name not in ("kind", "reason")}
    async with received(request, backend) as (content, filename):
        evaluation = await asyncio.to_thread(evaluate, kind, content, options)
        file = await asyncio.to_thread(File.of, content, filename)
        revision = await backend.run_blocking(mixes.add_test, author, mix_id, evaluation, options, file)
    return tagged(_show(revision), revision, created=True)


list_tests = list_route("test", StoredTest, _show, parent="mix")


@get("/tests/{test_id:uuid}", operation_id="getTest", summary="Read a test", responses=errors(401, 404, 503))
async def get_test(
    backend: NamedDependency[Backend], actor: NamedDependency[Actor], test_id: FromPath[UUID]
) -> StoredTest:
    return _show(await backend.run(records.get, actor, "test", test_id))


@get(
    "/tests/{test_id:uuid}/file",
    operation_id="getTestFile",
    summary="Download a test's file as it was received",
    media_type=BYTES,
    operation_class=answers_with(BYTES),
    responses=errors(401, 404, 503),
)
async def get_test_file(
    backend: NamedDependency[Backend], actor: NamedDependency[Actor], test_id: FromPath[UUID]
) -> bytes:
    return await backend.run(mixes.read_file, actor, test_id)


@get(
    "/tests/{test_id:uuid}/curve",
    operation_id="getTestCurve",
    summary="Read the curve that a test's values come from",
    responses=errors(401, 404, 409, 503),
)
async def get_test_curve(
    backend: NamedDependency[Backend], actor: NamedDependency[Actor], test_id: FromPath[UUID]
) -> SpecimenCurve:
    """It is read again from the stored file, so a test that earlier rules evaluated answers 409."""
    test = _show(await backend.run(records.get, actor, "test", test_id))
    if test.method == REPORTED:
        return SpecimenCurve(curve=None)
    if test.evaluation_version != VERSION:
        raise OutOfDateError("The test was read by earlier rules. Upload its file again to see its curve.")
    async with backend.large_file() if test.file_parts > 1 else nullcontext():
        content = await backend.run(mixes.read_file, actor, test_id)
        return SpecimenCurve(curve=await asyncio.to_thread(curve_of, test.kind, content, test.options))


router = Router(
    "/", route_handlers=[create_test, list_tests, get_test, get_test_file, get_test_curve], tags=["Mixes"]
)
