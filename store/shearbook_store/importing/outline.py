"""How each column of an import's files is read, even where the files would be refused."""

from contextlib import suppress
from typing import Literal

from shearbook import InputError
from shearbook.beam.mix_supply import Supply
from shearbook.members.reading import MemberOptions
from shearbook.members.reading.outline import outline_schedule
from shearbook.result import Frozen
from shearbook.tables.options import ReadOptions
from shearbook.tables.outline import TableOutline, outline_beams
from shearbook_store.importing import rows
from shearbook_store.records.results import Calculated


class Outline(Frozen):
    kind: Literal["beams", "members"]
    table: TableOutline
    forces: TableOutline | None


def outline(
    content: bytes,
    forces: bytes | None,
    kind: Calculated | None,
    options: MemberOptions,
    supply: Supply | None,
) -> Outline:
    """Without `kind`, it is that which an import would take, or else that which reads more columns."""
    supplied = supply.fields if supply else ()

    def of_beams() -> Outline:
        own = ReadOptions(**{name: getattr(options, name) for name in ReadOptions.model_fields})
        return Outline(kind="beams", table=outline_beams(content, own, supplied), forces=None)

    def of_members() -> Outline:
        table, of_forces = outline_schedule(content, forces, options)
        return Outline(kind="members", table=table, forces=of_forces)

    if kind is None and (forces is not None or options.is_for_members):
        kind = "member"
    if kind is None:
        with suppress(InputError):
            kind = rows.read(content, None, None, options, supply).kind
    if kind is None:
        return max(of_beams(), of_members(), key=_columns_read)
    return of_beams() if kind == "beam" else of_members()


def _columns_read(found: Outline) -> int:
    """A table of beams may have a bare `fc` too, though its reader gives that column no field."""
    columns = (one for table in (found.table, found.forces) if table for one in table.columns)
    return len({one.letter for one in columns if one.field and one.field != "fc_mpa"})
