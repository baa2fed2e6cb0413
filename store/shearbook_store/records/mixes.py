"""Mixes and their laboratory tests. Each test and each exclusion is a new revision of its mix."""

import json
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import Any
from uuid import UUID, uuid4

from sqlalchemy.orm import Session

import shearbook
from shearbook import InputError, Notice
from shearbook.beam.mix_supply import Supply
from shearbook.laboratory.evaluation import Evaluation
from shearbook.laboratory.mix import Characterisation, Specimen, characterise
from shearbook_store.access import audit
from shearbook_store.access.actor import Actor
from shearbook_store.errors import CorruptRecordError
from shearbook_store.hashing import canonical, sha256
from shearbook_store.records import attachments, mix_changes, records
from shearbook_store.records.attachments import File
from shearbook_store.records.revision import Revision

SPECIMENS_PER_MIX = 500


class Mix(Characterisation):
    """The content of a mix's record. What follows from the specimens is stored, so that it cannot drift."""

    mix: dict[str, Any]
    specimens: list[Specimen]
    package_version: str


class Test(Evaluation):
    """The content of a test's record."""

    options: dict[str, str]
    specimen_ids: list[str]
    filename: str | None
    file_sha256: str
    file_parts: int
    package_version: str


def create(session: Session, actor: Actor, project_id: UUID, declared: Mapping[str, Any]) -> Revision:
    project = records.get(session, actor, "project", project_id)
    return records.create(session, actor, "mix", _content(declared, []), project)


def get(session: Session, actor: Actor, mix_id: UUID) -> Revision:
    """The latest revision, with all of its specimens."""
    return mix_changes.in_full(session, [records.get(session, actor, "mix", mix_id)])[0]


def revise(
    session: Session, actor: Actor, mix_id: UUID, declared: Mapping[str, Any], based_on: Collection[int]
) -> Revision:
    latest, mix = _locked(session, actor, mix_id)
    return _revise(session, actor, latest, mix, _content(declared, mix.specimens), based_on)


def add_test(
    session: Session,
    actor: Actor,
    mix_id: UUID,
    evaluation: Evaluation,
    options: Mapping[str, str],
    file: File,
) -> Revision:
    test_id = uuid4()
    latest, mix = _locked(session, actor, mix_id)
    if len(mix.specimens) + len(evaluation.specimens) > SPECIMENS_PER_MIX:
        raise InputError(
            f"A mix may have {SPECIMENS_PER_MIX} specimens. Start another mix.", code="too_many_specimens"
        )
    added = [
        Specimen(
            id=str(uuid4()),
            test_id=str(test_id),
            kind=evaluation.kind,
            method=evaluation.method,
            warning_codes=[warning.code for warning in evaluation.warnings],
            evaluation_version=evaluation.evaluation_version,
            **dict(measured),
        )
        for measured in evaluation.specimens
    ]
    counted = [specimen.properties for specimen in mix.specimens if specimen.excluded_because is None]
    warnings = list(evaluation.warnings)
    if any(specimen.properties in counted for specimen in added):
        message = (
            "The mix already has a specimen with exactly these values. If it is the same one, exclude it."
        )
        warnings.append(Notice(code="repeated_specimen", message=message))
    test = Test(
        **evaluation.model_dump(exclude={"warnings"}),
        warnings=warnings,
        options=dict(options),
        specimen_ids=[specimen.id for specimen in added],
        filename=file.name,
        file_sha256=file.sha256,
        file_parts=len(file.starts),
        package_version=shearbook.__version__,
    )
    attachments.add_upload(session, test_id, file)
    stored = records.create(
        session, actor, "test", test.model_dump(), latest, test_id, {audit.UPLOAD: file.sha256}
    )
    _revise(session, actor, latest, mix, _content(mix.mix, [*mix.specimens, *added]), [latest.number])
    return stored


def exclude(session: Session, actor: Actor, mix_id: UUID, specimen_id: str, reason: str) -> Revision:
    return _set_counted(session, actor, mix_id, specimen_id, reason, counts=False)


def include(session: Session, actor: Actor, mix_id: UUID, specimen_id: str, reason: str) -> Revision:
    """Takes an exclusion back. The earlier revisions keep it, with its reason."""
    return _set_counted(session, actor, mix_id, specimen_id, reason, counts=True)


def _set_counted(
    session: Session, actor: Actor, mix_id: UUID, specimen_id: str, reason: str, *, counts: bool
) -> Revision:
    latest, mix = _locked(session, actor, mix_id)
    if not any(one.id == specimen_id and (one.excluded_because is None) != counts for one in mix.specimens):
        message = f"must be the id of a specimen that this mix {'excludes' if counts else 'counts'}"
        raise InputError(message, code="invalid_value", field="specimen_id")
    change = {"excluded_because": None if counts else reason}
    specimens = [one.model_copy(update=change) if one.id == specimen_id else one for one in mix.specimens]
    author = replace(actor, reason=actor.reason or reason)
    return _revise(session, author, latest, mix, _content(mix.mix, specimens), [latest.number])


def read_file(session: Session, actor: Actor, test_id: UUID) -> bytes:
    test = records.get(session, actor, "test", test_id).content
    content = b"".join(attachments.read(session, test_id, "upload", at) for at in range(test["file_parts"]))
    if sha256(content) != test["file_sha256"]:
        raise CorruptRecordError(f"The file of test {test_id} has changed.")
    return content


def supply(
    session: Session, actor: Actor, project_id: UUID, mix_id: UUID | str | None, *, field: str = "mix_id"
) -> Supply | None:
    """What the latest revision of a mix gives the project's beams."""
    if mix_id is None:
        return None
    return as_supply(records.of_project(session, actor, "mix", project_id, mix_id, field=field))


def supply_of(session: Session, actor: Actor, mix_id: str | None) -> Supply | None:
    """A beam keeps its mix, even once that is archived."""
    return None if mix_id is None else as_supply(records.get(session, actor, "mix", UUID(mix_id)))


def as_supply(mix: Revision) -> Supply:
    content = mix.content
    return Supply(
        mix_id=str(mix.id),
        mix_revision=mix.number,
        fields=content["beam_fields"],
        warnings=content["warnings"],
    )


def _locked(session: Session, actor: Actor, mix_id: UUID) -> tuple[Revision, Mix]:
    """Tests that arrive together each build on the last, so none needs If-Match."""
    audit.lock(session, records.get(session, actor, "mix", mix_id).project_id)
    latest = get(session, actor, mix_id)
    return latest, Mix.model_validate(latest.content)


def _revise(
    session: Session,
    actor: Actor,
    latest: Revision,
    mix: Mix,
    content: dict[str, Any],
    based_on: Collection[int],
) -> Revision:
    stored = mix_changes.to_store(content, [specimen.model_dump() for specimen in mix.specimens])
    revision = records.revise(session, actor, latest, stored, based_on=based_on)
    return revision if stored is content else replace(revision, content=json.loads(canonical(content)))


def _content(declared: Mapping[str, Any], specimens: Sequence[Specimen]) -> dict[str, Any]:
    fields = {name: value for name, value in declared.items() if name != "use_estimate"}
    found = characterise(fields, specimens, use_estimate=declared.get("use_estimate", False))
    mix = Mix(
        **dict(found), mix=dict(declared), specimens=list(specimens), package_version=shearbook.__version__
    )
    return mix.model_dump()
