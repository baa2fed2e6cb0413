"""Replays: the same calculation from the pinned inputs, with today's models. The record is never touched."""

from collections.abc import Sequence

from pydantic import Field, ValidationError
from sqlalchemy.orm import Session, sessionmaker

import shearbook
from shearbook.calculation.catalogue import MODELS
from shearbook.comparing import Difference, as_far_as_stored, differences
from shearbook.members.checking import RULES_VERSION
from shearbook.result import Frozen
from shearbook_store.records import results
from shearbook_store.records.results import ModelVersion
from shearbook_store.records.revision import Revision

TOLERANCE = 1e-9
DIFFERENCES_LISTED = 100
VERSIONS = ("model_version", "rules_version")  # these are reported apart


class Versions(Frozen):
    model: str
    stored: int
    replayed: int


class Replay(Frozen):
    record_id: str
    identical: bool
    tolerance: float = Field(description="Numbers that differ by less than this share are the same.")
    models: list[Versions]
    stored_package_version: str
    replayed_package_version: str
    difference_count: int
    differences: list[Difference] = Field(description="The first 100. `before` is the stored value.")


class Findings(Frozen):
    """Of one chunk."""

    count: int
    first: list[Difference]


def report(
    record: Revision,
    stored: Sequence[ModelVersion],
    package: str,
    findings: Sequence[Findings],
    rules: Sequence[Versions] = (),
) -> Replay:
    models = [Versions(model=m.id, stored=m.version, replayed=MODELS[m.id].info.version) for m in stored]
    count = sum(found.count for found in findings)
    return Replay(
        record_id=str(record.id),
        identical=not count,
        tolerance=TOLERANCE,
        models=[*models, *rules],
        stored_package_version=package,
        replayed_package_version=shearbook.__version__,
        difference_count=count,
        differences=[one for found in findings for one in found.first][:DIFFERENCES_LISTED],
    )


def compare_documents(stored: object, replayed: object) -> Findings:
    found = [one for one in differences(stored, replayed, TOLERANCE) if not one.field.endswith(VERSIONS)]
    return Findings(count=len(found), first=found[:DIFFERENCES_LISTED])


def replay_result(sessions: sessionmaker[Session], record: Revision, then: results.Inputs) -> Replay:
    stored = record.content["result"]
    try:
        [again] = then.calculate(sessions, [MODELS[stored["model"]]])
        replayed = again.model_dump()
    except ValidationError:
        replayed = {**stored, "status": "invalid"}
    found = compare_documents(stored, as_far_as_stored(stored, replayed))
    model = ModelVersion(id=stored["model"], version=stored["model_version"])
    rules = []
    if then.subject.kind == "member":
        rules.append(Versions(model="member", stored=stored["rules_version"], replayed=RULES_VERSION))
    return report(record, [model], record.content["basis"]["package_version"], [found], rules)
