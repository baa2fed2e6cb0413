"""A project's saved options for reading a kind of file."""

from typing import TypeVar
from uuid import UUID

from sqlalchemy.orm import Session

from shearbook import InputError
from shearbook.members.reading import MemberOptions, filling, force_headings, schedule_headings
from shearbook.tables import mapping as of_beams
from shearbook.tables.options import ReadOptions
from shearbook_store.access.actor import Actor
from shearbook_store.records import records
from shearbook_store.records.revision import Revision

Options = TypeVar("Options", ReadOptions, MemberOptions)


def checked(mapping: MemberOptions) -> MemberOptions:
    """As far as it can be without a file. A column may be given a field of a beam, a member or its forces."""

    def is_for_beams(field: str) -> bool:
        return not (schedule_headings.read_title(field) or force_headings.read_title(field))

    filling.given_for_all(mapping)
    columns = [
        one for one in (*mapping.column, *mapping.forces_column) if is_for_beams(one.rpartition(":")[2])
    ]
    headings = {title: field for title, field in mapping.headings.items() if is_for_beams(field)}
    of_beams.checked(ReadOptions(notation=mapping.notation, column=columns, headings=headings))
    return mapping


def options_of(mapping: Revision) -> ReadOptions:
    """A mapping is for members only if it has one of their own options."""
    saved = MemberOptions(**mapping.content["mapping"])
    return saved if saved.is_for_members else ReadOptions(**dict(saved))


def applied(
    session: Session, actor: Actor, project_id: UUID, mapping_id: str | None, options: Options
) -> tuple[Options, Revision | None]:
    """The options over the named mapping, and the revision of it that was read."""
    if mapping_id is None:
        return options, None
    saved = records.of_project(session, actor, "mapping", project_id, mapping_id, field="mapping_id")
    if not isinstance(options, type(mapping := options_of(saved))):
        raise InputError("must not be a mapping for members", code="invalid_value", field="mapping_id")
    return options.over(mapping), saved
