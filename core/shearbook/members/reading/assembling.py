"""A schedule and its forces, from their files to members."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass

import polars as pl

from shearbook.errors import InputError, printable
from shearbook.files.headers import Vocabulary
from shearbook.files.lines import column_letter
from shearbook.members.reading import (
    envelopes,
    filling,
    force_headings,
    joining,
    schedule_columns,
    schedule_headings,
)
from shearbook.members.reading.cells import Body
from shearbook.members.reading.drafts import Draft
from shearbook.members.reading.forces import Forces, read_forces
from shearbook.members.reading.matching import Index
from shearbook.members.reading.options import MemberOptions
from shearbook.members.reading.pages import Page, Source, open_file, open_frame, page_of_records
from shearbook.members.reading.records import read_records
from shearbook.members.reading.rows import MOST_MEMBERS, Rows, read_rows
from shearbook.members.reading.schedule_headings import KEYS, ROW_FORCES
from shearbook.members.reading.sorting import Sorted, sort_pages
from shearbook.members.schedule import MEMBER, Schedule, as_forces
from shearbook.result import Notice
from shearbook.tables.chosen import IGNORE, headed
from shearbook.tables.header import is_row_of_units
from shearbook.tables.refusals import refuse
from shearbook.tables.table import Heading

Given = bytes | pl.DataFrame | Sequence[object]
EITHER = Vocabulary(
    lambda row: max(schedule_headings.count_fields(row), force_headings.count_fields(row)), is_row_of_units
)


@dataclass(frozen=True)
class Understood:
    """A schedule, with how each column of its tables was read."""

    schedule: Schedule
    columns: Sequence[Heading]
    force_columns: Sequence[Heading]


def read_schedule(
    content: Given,
    forces: Given | None = None,
    options: MemberOptions | None = None,
    supplied: Collection[str] = (),
) -> Schedule:
    """Each is a file's bytes, a frame or a list of mappings. `supplied` names the fields that a mix gives.

    A file that cannot be read raises InputError. A wrong member is an entry with faults.
    """
    return understand(content, forces, options, supplied).schedule


def understand(
    content: Given,
    forces: Given | None = None,
    options: MemberOptions | None = None,
    supplied: Collection[str] = (),
) -> Understood:
    options = options or MemberOptions()
    for_all = filling.given_for_all(options)
    source, of_forces = open_both(content, forces)
    pages = sort_pages(source, of_forces, options)
    warnings = [*source.warnings, *(of_forces.warnings if of_forces else ()), *pages.warnings]
    rows, own_forces, table = read_pages(pages, source, options)
    if not rows.drafts:
        raise InputError("The schedule has no members.", code="empty_table")
    _refuse_unused_headings(options, [*rows.headings, *(table.headings if table else ())])

    members, left_over = joining.with_forces(rows.drafts, table)
    drafts = [draft for draft, _ in members]
    _from_exports(members, table, pages, options)
    for draft in drafts:
        filling.fill(draft, for_all, supplied)
        filling.doubt_supports(draft)
    if source.records is None:
        needs_length = bool(table and table.is_in_quarters) or all(draft.forces for draft in drafts)
        headings = rows.headings if pages.schedule else None
        filling.refuse_lacking(drafts, headings, supplied, needs_length=needs_length)
    frame = joining.member_forces(members, table)
    if own_forces:
        frame = as_forces(pl.concat([frame, *_own_forces(members, own_forces, options)]))
    warnings = [*warnings, *rows.warnings, *(table.warnings if table else ()), *left_over]
    schedule = Schedule([draft.entry() for draft in drafts], frame, list(dict.fromkeys(warnings)))
    return Understood(schedule, rows.headings, table.headings if table else ())


def open_both(content: Given, forces: Given | None) -> tuple[Source, Source | None]:
    is_twice = isinstance(forces, bytes) and isinstance(content, bytes) and forces == content
    return _open(content, "members"), None if forces is None or is_twice else _open_forces(forces)


def _open(given: Given, key: str) -> Source:
    if isinstance(given, bytes):
        return open_file(given, EITHER, key)
    return open_frame(given) if isinstance(given, pl.DataFrame) else Source(records=given)


def _open_forces(given: Given) -> Source:
    try:
        return _open(given, "forces")
    except InputError as error:
        raise InputError(f"The forces cannot be read. {error}", code=error.code) from None


def read_pages(
    pages: Sorted, source: Source, options: MemberOptions
) -> tuple[Rows, Mapping[int, object], Forces | None]:
    """The members, the forces that some have in their own records, and the table of forces."""
    is_both = pages.schedule is None and source.records is None
    of_forces = [one for one in options.column if pages.forces and force_headings.is_of_forces(one)]
    of_schedule = [one for one in options.column if one not in of_forces]
    own_forces: Mapping[int, object] = {}
    if source.records is not None:
        if len(source.records) > MOST_MEMBERS:
            raise InputError(f"A schedule may have {MOST_MEMBERS:,} members.", code="table_too_large")
        drafts, own_forces = read_records(source.records, options.conventions())
        rows = Rows((), drafts)
    else:
        page = pages.schedule or pages.forces
        assert page
        rows = _read_schedule(page, of_schedule, options, is_export=is_both)
    if not pages.forces:
        return rows, own_forces, None
    if envelopes.kind_of(pages.forces) == "shear" and not force_headings.has_forces(pages.forces, options):
        return rows, own_forces, envelopes.read_envelope(pages.forces, pages.flexure, options)
    if is_both:
        of_forces += [one for one in of_schedule if one.endswith(IGNORE) or one.rpartition(":")[2] in KEYS]
    lenient = [one.place for one in rows.headings if one.field and is_both]
    return (
        rows,
        own_forces,
        read_forces(pages.forces, [*of_forces, *options.forces_column], options, lenient=lenient),
    )


def _read_schedule(
    page: Page, chosen_by: Sequence[str], options: MemberOptions, *, is_export: bool = False
) -> Rows:
    stacked = schedule_headings.find_header(page)
    if is_export:
        # The columns of the forces are not the schedule's, whatever else their headings could mean.
        chosen_by = [*_of_forces(stacked.header.titles), *chosen_by]
    headings, problems = schedule_columns.understand(page, stacked, chosen_by, options)
    refuse(problems)
    body = Body(page, stacked.header, headings, schedule_headings.count_fields, "the schedule")
    if is_export and not any(one.field in KEYS for one in headings):
        message = "The file has forces, but no members. Give a schedule, and this file as its forces."
        raise InputError(message, code="missing_column")
    return read_rows(body, options, is_export=is_export)


def _of_forces(titles: Sequence[str]) -> Iterator[str]:
    for place, title in enumerate(titles):
        own = schedule_headings.read_title(title)
        other = force_headings.read_title(title) or envelopes.read_title(title)
        if own and own.field not in KEYS and (other or own.field in ROW_FORCES):
            yield f"{column_letter(place)}:{IGNORE}"


def _from_exports(
    members: joining.Members, table: Forces | None, pages: Sorted, options: MemberOptions
) -> None:
    """Lengths from ETABS's summary of the frames, and sections' names from that or from its envelope."""
    envelope = pages.forces if table and table.is_in_quarters and pages.schedule else None
    for page in filter(None, (envelope, pages.assigns)):
        plain = MemberOptions(decimal=options.decimal, notation=options.notation)
        others = _read_schedule(page, (), plain, is_export=True).drafts
        index = Index([one.key for one in others])
        for draft, key in members:
            if len(found := index.find(table.keys[key] if table and key is not None else draft.key)) == 1:
                _take(draft, others[found[0]], page)


def _take(draft: Draft, other: Draft, page: Page) -> None:
    draft.implied = draft.implied or other.implied
    if "length_mm" in other.fields and "length_mm" not in draft.fields:
        sheet = f'row {other.row} of "{printable(page.sheet or "the forces")}"'
        draft.fields["length_mm"] = other.fields["length_mm"]
        draft.faults += [
            one.model_copy(update={"message": f"In {sheet}: {one.message}"}) for one in other.faults
        ]
        draft.assume("length_from_export", f"length_mm is from {sheet}.")


def _own_forces(
    members: joining.Members, own: Mapping[int, object], options: MemberOptions
) -> Iterator[pl.DataFrame]:
    """What would refuse a whole table of forces makes one member invalid here."""
    plain = MemberOptions(combinations=options.combinations, axial=options.axial, moments=options.moments)
    for place, (draft, key) in enumerate(members):
        if (given := own.get(draft.row or 0)) is None or (isinstance(given, list | tuple) and not given):
            continue
        try:
            if key is not None or not isinstance(given, list | tuple | pl.DataFrame):
                raise InputError(
                    "They must be a list of objects, and not in a table of forces too.", code="invalid_value"
                )
            rows = given.to_dicts() if isinstance(given, pl.DataFrame) else given
            table = read_forces(page_of_records(rows, "the forces"), (), plain)
            if len(table.keys) > 1:
                raise InputError("They name several members.", code="conflicting_values")
        except InputError as error:
            draft.faults.append(
                Notice(code=error.code, message=f"The forces of row {draft.row} cannot be used. {error}")
            )
            continue
        draft.faults += table.faults.get(0, [])
        draft.doubts += table.doubts.get(0, [])
        draft.warnings += table.warnings
        if not draft.faults:
            yield as_forces(table.frame.with_columns(pl.lit(place).alias(MEMBER)))


def _refuse_unused_headings(options: MemberOptions, headings: Sequence[Heading]) -> None:
    """A mapping that no longer fits its files would read them wrongly."""
    used = [one for one in headings if one.choice]
    wrong = []
    for title, text in options.headings.items():
        if not (
            text.strip() == IGNORE or schedule_headings.read_title(text) or force_headings.read_title(text)
        ):
            wrong.append(f'"{printable(text)}" is neither a field nor ignore')
        elif text.strip() != IGNORE and not headed(
            [one.text for one in used], title.partition(" (")[0]
        ) + headed([one.text for one in used], title):
            wrong.append(f'no column that could hold {printable(text)} is headed "{printable(title)}"')
    if wrong:
        raise InputError(
            f"do not fit these files: {'; '.join(wrong[:20])}", code="wrong_mapping", field="headings"
        )
