"""The sheets and columns of a schedule and of its forces, as far as they are understood."""

from collections.abc import Callable, Sequence
from contextlib import suppress

from shearbook.errors import InputError
from shearbook.files.headers import Header
from shearbook.members.reading import envelopes, force_headings, schedule_columns, schedule_headings
from shearbook.members.reading.assembling import open_both, read_pages
from shearbook.members.reading.options import MemberOptions
from shearbook.members.reading.pages import Page
from shearbook.members.reading.sorting import sort_pages
from shearbook.tables.outline import TableOutline, outlined, sheets_of
from shearbook.tables.table import Heading

Found = tuple[Sequence[Heading], Header]


def outline_schedule(
    content: bytes, forces: bytes | None, options: MemberOptions
) -> tuple[TableOutline, TableOutline | None]:
    """It refuses nothing: `understand` says what is wrong."""
    sheets = sheets_of(content)
    force_sheets = sheets if forces is None else sheets_of(forces)
    try:
        source, of_forces = open_both(content, forces)
        pages = sort_pages(source, of_forces, options)
    except InputError:
        return TableOutline(sheets=sheets), TableOutline(sheets=force_sheets) if forces or sheets else None
    read: Sequence[Sequence[Heading]] = ((), ())
    with suppress(InputError):
        rows, _, table = read_pages(pages, source, options)
        read = rows.headings, table.headings if table else ()
    own = pages.schedule or (pages.forces if source.records is None else None)
    schedule = _table(own, sheets, read[0], _of_schedule, options)
    if pages.forces is None:
        return schedule, TableOutline(sheets=force_sheets) if len(force_sheets) > 1 else None
    if envelopes.kind_of(pages.forces) == "shear" and not force_headings.has_forces(pages.forces, options):
        outline = _table(pages.forces, force_sheets, read[1], _of_envelope, options)
        return schedule, outline.model_copy(update={"is_fixed": True})
    return schedule, _table(pages.forces, force_sheets, read[1], _of_forces, options)


def _table(
    page: Page | None,
    sheets: list[str],
    read: Sequence[Heading],
    find: Callable[[Page, MemberOptions], Found],
    options: MemberOptions,
) -> TableOutline:
    """`read` are the headings that the rows were read by, unless the files were refused."""
    if page is None:
        return TableOutline(sheets=sheets, is_fixed=True)
    # An option that does not fit must not hide the columns that it is about.
    for tried in (options, MemberOptions()):
        with suppress(InputError):
            headings, header = find(page, tried)
            columns = outlined(read or headings, page.top, header)
            return TableOutline(sheets=sheets, sheet=page.sheet, columns=columns, is_fixed=page.is_keyed)
    return TableOutline(sheets=sheets, sheet=page.sheet)


def _of_schedule(page: Page, options: MemberOptions) -> Found:
    stacked = schedule_headings.find_header(page)
    return schedule_columns.understand(page, stacked, options.column, options)[0], stacked.header


def _of_forces(page: Page, options: MemberOptions) -> Found:
    layout = force_headings.understand(page, options.forces_column, options)[0]
    return layout.headings, layout.header


def _of_envelope(page: Page, options: MemberOptions) -> Found:
    header = envelopes.VOCABULARY.find_header(page.top)
    return envelopes.read_headings(page, header, options), header
