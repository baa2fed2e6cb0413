"""A file, read into the rows that an import stores. It needs no database."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from typing import Any

import polars as pl

from shearbook import InputError, Notice
from shearbook.beam.json_values import is_text
from shearbook.beam.mix_supply import Supply
from shearbook.members import notices, screening
from shearbook.members.fields import OWN
from shearbook.members.reading import MemberOptions, read_schedule, schedule_headings
from shearbook.members.record import MemberFields
from shearbook.tables.beam_records import beam_rows
from shearbook.tables.options import ReadOptions
from shearbook.tables.reading import scan_file
from shearbook.tables.table import Table
from shearbook_store.records import member_work, members
from shearbook_store.records.attachments import Blob
from shearbook_store.records.readings import Reading
from shearbook_store.records.results import Calculated

MOST_ROWS = 20_000  # they are stored in one transaction, which other writers of the project wait for
PLACE = ("storey", "unique_name")


@dataclass(frozen=True)
class Row:
    number: int | None
    name: str | None
    fields: dict[str, Any]
    faults: list[Notice]
    reading: Reading
    place: dict[str, str] = field(default_factory=dict)  # what an analysis program calls it, beside its label
    forces: pl.DataFrame | None = None
    forces_file: Blob | None = None

    def refused(self, code: str, message: str) -> "Row":
        return replace(
            self, faults=[*self.faults, Notice(code=code, message=f"Row {self.number}: {message}")]
        )


@dataclass(frozen=True)
class Rows:
    kind: Calculated
    rows: list[Row]
    warnings: list[Notice]
    is_likely: bool  # that the file is of this kind


class TooManyRowsError(InputError):
    pass


def read(
    content: bytes,
    forces: bytes | None,
    kind: Calculated | None,
    options: MemberOptions,
    supply: Supply | None,
) -> Rows:
    """Without `kind`, the file is of beams unless only a schedule of members can be made of it."""
    is_for_members = forces is not None or options.is_for_members
    if kind == "beam" and is_for_members:
        message = "must be members, with a table of forces or an option that only members take"
        raise InputError(message, code="conflicting_values", field="kind")
    readers: dict[str, Callable[[], Rows]] = {
        "beam": lambda: _beams(content, options, supply),
        "member": lambda: _members(content, forces, options, supply),
    }
    if kind or is_for_members:
        return _named(readers[kind or "member"]())
    found, refusals = list[Rows](), list[InputError]()
    for reader in readers.values():
        try:
            found.append(reader())
        except TooManyRowsError:
            raise
        except InputError as error:
            refusals.append(error)
        else:
            if found[-1].is_likely:
                return _named(found[-1])
    if found:
        return _named(min(found, key=lambda one: sum(len(row.faults) for row in one.rows)))
    as_beams, as_members = refusals
    if as_beams.message == as_members.message:
        raise as_beams
    message = f"As beams: {as_beams} As members: {as_members} The option kind says which it is."
    raise InputError(message, code=as_beams.code)


def _beams(content: bytes, options: MemberOptions, supply: Supply | None) -> Rows:
    blocks = list[pl.DataFrame]()

    def keep(block: pl.DataFrame) -> None:
        blocks.append(block)
        _refuse_too_many(sum(one.height for one in blocks))

    own = ReadOptions(**{name: getattr(options, name) for name in ReadOptions.model_fields})
    layout = scan_file(content, keep, own, supply.fields if supply else ())
    rows = [
        Row(
            one.row,
            one.fields.get("name"),
            one.fields,
            one.faults,
            Reading(doubts=one.doubts, warnings=one.warnings),
        )
        for one in beam_rows(Table(layout, pl.concat(blocks, how="diagonal")), supply)
    ]
    unused = (schedule_headings.read_title(one.text) for one in layout.headings if not one.field)
    is_schedule = any(one and one.field in OWN and one.field != "length_mm" for one in unused)
    valid = [one for one in rows if not one.faults]
    is_likely = any("v_ed_kn" in one.fields or not is_schedule for one in valid)
    return Rows("beam", rows, list(layout.warnings), is_likely)


def _members(content: bytes, forces: bytes | None, options: MemberOptions, supply: Supply | None) -> Rows:
    schedule = read_schedule(content, forces, options, supply.fields if supply else ())
    _refuse_too_many(len(schedule.entries))
    member_work.refuse_too_much(schedule, models=1)
    (plans, _), starts, rows = screening.screened(schedule, supply), schedule.starts(), []
    for index, (entry, plan) in enumerate(zip(schedule.entries, plans, strict=True)):
        faults, name = notices.faults_of(entry, plan), entry.fields.get("name")
        own = members.own_forces(schedule.forces[starts[index] : starts[index + 1]])
        beside = getattr(entry, "beside", {})
        rows.append(
            Row(
                entry.row,
                name if is_text(name) and name else None,
                {} if faults else MemberFields(**entry.fields).model_dump(),
                faults,
                Reading(doubts=[*entry.doubts], warnings=[*entry.warnings], assumptions=[*entry.assumptions]),
                {part: beside[part] for part in PLACE if part in beside},
                own if own.height else None,
                members.as_file(own) if own.height and not faults else None,
            )
        )
    return Rows("member", rows, list(schedule.warnings), any(not one.faults for one in rows))


def _refuse_too_many(rows: int) -> None:
    if rows > MOST_ROWS:
        message = f"An import takes {MOST_ROWS:,} rows. Split the file, or submit it as a batch."
        raise TooManyRowsError(message, code="table_too_large")


def _named(found: Rows) -> Rows:
    by_name = defaultdict(list)
    for row in found.rows:
        by_name[row.name].append(str(row.number))
    if list(by_name) == [None]:
        message = f"An import stores each {found.kind} by its name, and no row has one. Add a column name."
        raise InputError(message, code="missing_column")

    def judged() -> Iterator[Row]:
        for row in found.rows:
            if row.faults:
                yield row
            elif row.name is None:
                yield row.refused("missing_value", "name is required, since an import stores by name.")
            elif not is_text(row.name):
                yield row.refused("invalid_value", "name must be plain text.")
            elif len(same := by_name[row.name]) > 1:
                said = f"rows {', '.join(same[:10])} have the same name. Give each its own."
                yield row.refused("repeated_name", said)
            else:
                yield row

    return replace(found, rows=list(judged()))
