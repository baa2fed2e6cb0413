"""A dry run's answer, with a hash by which the import itself can be held to it."""

from collections.abc import Mapping

from pydantic import Field
from sqlalchemy.orm import Session

from shearbook.comparing import Difference, differences
from shearbook.members.fields import LOADS
from shearbook_store.hashing import canonical, sha256
from shearbook_store.importing.matching import name_of
from shearbook_store.importing.plan import Changes, ImportPlan, has_its_forces
from shearbook_store.importing.rows import Row
from shearbook_store.records import readings
from shearbook_store.records.revision import Revision

COMPARED = 200


class ImportPreview(ImportPlan):
    plan_sha256: str = Field(description="Send it with the import, which is then refused if it would differ.")
    differences: dict[str, list[Difference]] = Field(
        description="Of the first 200 that are changed, by name."
    )
    row_warnings: dict[str, list[str]] = Field(
        description="The names of the valid rows, by each warning that is stored with them."
    )
    row_doubts: dict[str, list[str]] = Field(description="The same, for those that withhold the pass.")
    unloaded: list[str] = Field(description="Those that would have no force or load, and so could not pass.")


def digest(plan: ImportPlan, changes: Changes, given: Mapping[str, object]) -> str:
    """`given` is all that the rows were read from. The rest is all that they would replace."""
    replaced = [*(before for _, before in changes.changed), *changes.to_archive]
    revisions = [[str(one.id), one.number] for one in replaced]
    return sha256(canonical({"given": given, "plan": plan.model_dump(mode="json"), "replaced": revisions}))


def of_plan(
    session: Session, plan: ImportPlan, changes: Changes, rows: list[Row], mix_id: str | None, hashed: str
) -> ImportPreview:
    said: dict[str, dict[str, list[str]]] = {"warnings": {}, "doubts": {}}
    for row in rows:
        for kind, names in said.items():
            for notice in () if row.faults else getattr(row.reading, kind):
                names.setdefault(notice.message, []).append(row.name or "")
    return ImportPreview(
        **dict(plan),
        plan_sha256=hashed,
        differences={
            row.name or "": _differences(session, row, before, mix_id)
            for row, before in changes.changed[:COMPARED]
        },
        row_warnings=said["warnings"],
        row_doubts=said["doubts"],
        unloaded=_unloaded(plan, changes, rows),
    )


def _unloaded(plan: ImportPlan, changes: Changes, rows: list[Row]) -> list[str]:
    """A member whose row has no forces keeps those that are stored."""
    kept = {row.name for row, before in changes.changed if before.content.get("forces")}
    kept |= {name_of(one) for one in changes.unchanged if one.content.get("forces")}
    loads = LOADS if plan.kind == "members" else ("v_ed_kn",)
    return [
        row.name or ""
        for row in rows
        if not row.faults
        and row.forces is None
        and row.name not in kept
        and row.fields.keys().isdisjoint(loads)
    ]


def _differences(session: Session, row: Row, before: Revision, mix_id: str | None) -> list[Difference]:
    doubts = [sorted({one.code for one in of.doubts}) for of in (readings.of(before), row.reading)]
    found = list(
        differences(
            {
                **before.content[before.kind],
                "mix_id": before.content["mix_id"],
                "doubts": ", ".join(doubts[0]),
            },
            {**row.fields, "mix_id": mix_id, "doubts": ", ".join(doubts[1])},
        )
    )
    if row.forces_file and not has_its_forces(session, row, before):
        stored = (before.content["forces"] or {}).get("sha256")
        found.append(Difference(field="forces", before=stored, after=row.forces_file.sha256))
    return found
