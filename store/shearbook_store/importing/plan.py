"""What an import would change, and the writing of it."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal
from uuid import UUID, uuid4

import polars as pl
from pydantic import Field
from sqlalchemy.orm import Session

from shearbook import Notice, wording
from shearbook.errors import printable
from shearbook.members.fields import LOADS
from shearbook.members.schedule import ACTIONS
from shearbook.result import Frozen
from shearbook_store.access.actor import Actor
from shearbook_store.hashing import canonical
from shearbook_store.importing.matching import match, name_of
from shearbook_store.importing.rows import Row, Rows
from shearbook_store.records import bulk, history, members, readings, records
from shearbook_store.records.revision import Revision

COUNTED = ("new", "changed", "unchanged", "missing", "invalid")
NAMED = 20  # in one warning


class InvalidRow(Frozen):
    row: int | None
    name: str | None
    errors: list[Notice]


class ImportPlan(Frozen):
    """Each list of names is in the file's order."""

    kind: Literal["beams", "members"]
    counts: dict[str, int] = Field(description="Of `new`, `changed`, `unchanged`, `missing` and `invalid`.")
    new: list[str]
    changed: list[str]
    unchanged: list[str]
    missing: list[str] = Field(
        description="In the project, but not in the file. One with no name has its id."
    )
    invalid: list[InvalidRow] = Field(
        description="Not stored. What is stored under such a name stays as it is."
    )
    renamed: dict[str, str] = Field(description="The new names of changed members, by their old ones.")
    archived: list[str] = Field(description="Those of `missing` that `archive_missing` archives.")
    warnings: list[Notice]


@dataclass
class Changes:
    new: list[Row] = field(default_factory=list)
    changed: list[tuple[Row, Revision]] = field(default_factory=list)
    unchanged: list[Revision] = field(default_factory=list)
    to_archive: list[Revision] = field(default_factory=list)


def compare(
    session: Session,
    actor: Actor,
    project: Revision,
    read: Rows,
    mix_id: str | None,
    *,
    archive_missing: bool,
) -> tuple[ImportPlan, Changes]:
    matched = match(read.rows, records.children(session, actor, read.kind, project))
    found, invalid, kept = Changes(), list[InvalidRow](), list[str]()
    for row, before in matched.rows:
        if row.faults:
            invalid.append(
                InvalidRow(row=row.number, name=row.name and printable(row.name, 200), errors=row.faults)
            )
        elif before is None:
            found.new.append(row)
        else:
            keeps_forces = row.forces is None and bool(before.content.get("forces"))
            if keeps_forces:
                kept.append(_name(before))
            revised = _with_doubts_of(before, row) if keeps_forces else row
            if _is_same(session, revised, before, mix_id):
                found.unchanged.append(before)
            else:
                found.changed.append((revised, before))
    warnings = [*read.warnings, *_warnings(matched.may_be, kept), *_lost(session, found.changed)]
    if archive_missing and any(one.name is None for one in invalid):
        said = (
            "Nothing is archived, since an invalid row has no name: it may be one of those that are missing."
        )
        warnings.append(Notice(code="not_archived", message=said))
    elif archive_missing:
        found.to_archive = matched.missing
    lists: dict[str, Any] = {
        "new": [row.name for row in found.new],
        "changed": [row.name for row, _ in found.changed],
        "unchanged": list(map(_name, found.unchanged)),
        "missing": list(map(_name, matched.missing)),
        "invalid": invalid,
    }
    plan = ImportPlan(
        kind="beams" if read.kind == "beam" else "members",
        counts={name: len(lists[name]) for name in COUNTED},
        renamed={_name(was): row.name or "" for row, was in found.changed if row.name != name_of(was)},
        archived=list(map(_name, found.to_archive)),
        warnings=warnings,
        **lists,
    )
    return plan, found


def write(
    session: Session, actor: Actor, project: Revision, read: Rows, found: Changes, mix_id: str | None
) -> list[UUID]:
    """The ids of the changed and the new. The caller has held the project's lock since it compared."""
    drafts = []
    for row, before in (*found.changed, *((row, None) for row in found.new)):
        record_id, number = (before.id, before.number + 1) if before else (uuid4(), 1)
        content: dict[str, object] = {read.kind: row.fields, "mix_id": mix_id}
        content |= {} if row.reading.is_empty else {"reading": row.reading.model_dump()}
        content |= {"place": row.place} if row.place else {}
        files = dict[str, str]()
        if before and read.kind == "member" and has_its_forces(session, row, before):
            content["forces"] = before.content["forces"]
        elif read.kind == "member":
            content["forces"], files = members.keep(session, record_id, number, row.forces, row.forces_file)
        details = {"files": files} if files else {}
        drafts.append(bulk.Draft(read.kind, project.id, canonical(content), record_id, number, details))
    bulk.write(session, actor, project.id, drafts)
    why = replace(actor, reason=actor.reason or "It is not in the imported file.")
    for one in found.to_archive:
        history.set_archived(session, why, one.id, archived=True)
    return [one.id for one in drafts]


def _name(subject: Revision) -> str:
    return name_of(subject) or str(subject.id)


def _is_same(session: Session, row: Row, before: Revision, mix_id: str | None) -> bool:
    """The reader's messages name rows and columns, which move. Only the kinds of its doubts count."""
    doubts = ({one.code for one in reading.doubts} for reading in (row.reading, readings.of(before)))
    return (row.fields, mix_id, next(doubts)) == (
        before.content[before.kind],
        before.content["mix_id"],
        next(doubts),
    ) and has_its_forces(session, row, before)


def has_its_forces(session: Session, row: Row, before: Revision) -> bool:
    """A row that has none keeps them, as an edit does."""
    if row.forces is None or row.forces_file is None:
        return True
    stored = before.content["forces"]
    return bool(stored) and (
        stored["sha256"] == row.forces_file.sha256 or members.has_forces(session, before, row.forces)
    )


def _with_doubts_of(before: Revision, row: Row) -> Row:
    """Forces that are kept are as doubtful as they were."""
    doubts = list(dict.fromkeys([*readings.of(before).doubts, *row.reading.doubts]))
    return replace(row, reading=row.reading.model_copy(update={"doubts": doubts}))


def listed(names: Sequence[str]) -> str:
    return wording.listed(list(map(printable, names)), NAMED)


def _lost(session: Session, changed: Sequence[tuple[Row, Revision]]) -> list[Notice]:
    """A column that a revised file has lost would take its load off in silence."""
    losers = defaultdict(list)
    for row, before in changed:
        lost = [
            name
            for name in (*ACTIONS, *LOADS)
            if before.content[before.kind].get(name) and name not in row.fields
        ]
        if row.forces is not None and (stored := members.forces_of(session, before)) is not None:
            lost += [name for name in ACTIONS if _acts(stored, name) and not _acts(row.forces, name)]
        for name in lost:
            losers[name].append(_name(before))
    return [
        Notice(code="load_removed", message=f"These had {name}, and have none in the files: {listed(names)}.")
        for name, names in losers.items()
    ]


def _acts(forces: pl.DataFrame, name: str) -> bool:
    return name in forces.columns and bool((forces[name] != 0).any())


def _warnings(may_be: dict[str, list[str]], kept: Sequence[str]) -> list[Notice]:
    warnings = [
        Notice(
            code="may_be_renamed",
            message=f"{printable(name)} is missing, but may be {listed(others)} in the file, which counts "
            "as new. To keep its history, give it that name before importing.",
        )
        for name, others in list(may_be.items())[:NAMED]
    ]
    if len(may_be) > NAMED:
        warnings.append(Notice(code="may_be_renamed", message=f"So too: {listed(list(may_be)[NAMED:])}."))
    if kept:
        said = f"The files have no forces for these, which keep those that were stored: {listed(kept)}."
        warnings.append(Notice(code="forces_kept", message=said))
    return warnings
