"""Which pages of the files are the schedule, the forces, and what goes with them."""

from collections.abc import Sequence
from dataclasses import dataclass

from shearbook.errors import InputError
from shearbook.files.workbooks import listed
from shearbook.members.reading import envelopes, force_headings, schedule_headings
from shearbook.members.reading.options import MemberOptions
from shearbook.members.reading.pages import Page, Source, page_of_records, which_sheet
from shearbook.result import Notice

SIZES = {"b_mm", "h_mm", "size", "size_depth_first", "section"}


@dataclass(frozen=True)
class Sorted:
    schedule: Page | None  # None where an export is its own schedule, or the members are records
    forces: Page | None
    flexure: Page | None  # beside a shear envelope
    assigns: Page | None  # ETABS's table of lengths and sections
    warnings: list[Notice]


def sort_pages(schedule: Source, forces: Source | None, options: MemberOptions) -> Sorted:
    own = schedule.sheet(options.sheet, "sheet") if options.sheet is not None else None
    others = [page for page in schedule.pages if page is not own]
    table = _forces(forces, options, is_sure=True) if forces else _forces(schedule, options, is_sure=False)
    beside = [*(forces.pages if forces else ()), *schedule.pages]
    flexure = None
    if table and envelopes.kind_of(table) == "shear":
        flexure = _only(
            [page for page in beside if envelopes.kind_of(page) == "flexure"][: 1 if forces else 2]
        )
    assigns = next((page for page in beside if page.sheet and _is_assigns(page)), None)
    if own is None and schedule.records is None:
        own = _schedule(
            [page for page in others if page not in (table, flexure, assigns)], options, bool(table)
        )
        if own is None and (forces or not table):
            own = assigns if assigns in others else _first(schedule, others)
    own = None if own is table else own
    unread = [page.sheet for page in beside if page.sheet and page not in (own, table, flexure, assigns)]
    read = {page.sheet for page in (own, table, flexure, assigns) if page}
    unread = [title for title in dict.fromkeys(unread) if title not in read or not forces]
    said = [f"These sheets are not read: {listed(unread)}."] * bool(unread)
    said += dict.fromkeys(one.hint.strip() for one in (schedule, forces) if one and one.hint)
    warnings = [Notice(code="unread_sheets", message=" ".join(said))] * bool(said)
    return Sorted(own, table, flexure, None if assigns is own else assigns, warnings)


def _only(pages: Sequence[Page]) -> Page | None:
    return pages[0] if len(pages) == 1 else None


def _first(source: Source, pages: Sequence[Page]) -> Page:
    if len(pages) != 1:
        raise which_sheet(source.pages, "sheet")
    return pages[0]


def _forces(source: Source, options: MemberOptions, *, is_sure: bool) -> Page | None:
    """`is_sure` says that the file was given as the forces. Forces at stations go before an envelope."""
    if options.forces_sheet is not None:
        return source.sheet(options.forces_sheet, "forces_sheet")
    if source.records is not None:
        return page_of_records(source.records, "the forces") if is_sure else None
    found = [page for page in source.pages if force_headings.has_forces(page, options)]
    found = found or [page for page in source.pages if envelopes.kind_of(page) == "shear"]
    # ETABS has a sheet each for beams, columns and braces.
    of_beams = [page for page in found if not (page.sheet or "").lower().endswith(("columns", "braces"))]
    found = of_beams or found or (list(source.pages) if is_sure else [])
    if len(found) > 1:
        raise which_sheet(found, "forces_sheet")
    if not found and (options.forces_column or options.combinations):
        name = "forces_column" if options.forces_column else "combinations"
        message = (
            "is for a table of forces, and none was found. In a workbook, "
            "name it with the option forces_sheet=NAME"
        )
        raise InputError(message, code="invalid_value", field=name)
    return _only(found)


def _is_assigns(page: Page) -> bool:
    names = (page.sheet or "", page.top[0][0].removeprefix("TABLE:"))
    return any(
        " ".join(name.lower().split()) in ("frame assigns - summary", "frame assignments - summary")
        for name in names
    )


def _schedule(pages: Sequence[Page], options: MemberOptions, has_forces: bool) -> Page | None:
    """The one page that has reinforcement or, failing that, sizes. A program's tables are none."""
    typed = [page for page in pages if not page.top[0][0].startswith("TABLE:")]
    typed = [
        page for page in typed if not (force_headings.has_forces(page, options) or envelopes.kind_of(page))
    ]
    fields = {page: schedule_headings.find_header(page).fields for page in typed}
    sized = [page for page in typed if fields[page] & SIZES and len(fields[page]) > 1]
    reinforced = [
        page for page in typed if any(map(schedule_headings.part_of, fields[page])) and len(fields[page]) > 1
    ]
    found = [page for page in sized if page in reinforced] or reinforced or sized
    if len(found) > 1:
        raise which_sheet(found, "sheet")
    return _only(found or (typed if not has_forces or options.headings or options.column else []))
