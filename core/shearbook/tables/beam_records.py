"""A table's rows as records of beams, which mean the same without the table."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from pydantic import ValidationError

from shearbook.beam.fields import FIELDS, Text
from shearbook.beam.mix_supply import Supply
from shearbook.beam.notation import deriving
from shearbook.beam.notation.unambiguous import unambiguous
from shearbook.beam.notes import Kind, notices_at
from shearbook.beam.record import mix_of, record_of, refuse_faults
from shearbook.files.lines import ROW
from shearbook.files.numbers import filled
from shearbook.result import Frozen, Notice
from shearbook.tables.cells import read_beams
from shearbook.tables.table import Table, notices_of

# Only a table can raise these. Every other note is raised again by the record itself.
OF_THE_READER = ("unused_cell", "doubtful_unit", "unread_column")


class BeamRow(Frozen):
    row: int
    fields: dict[str, Any]  # of a wrong row, only its texts
    faults: list[Notice]
    doubts: list[Notice]  # each withholds its pass
    warnings: list[Notice]


def beam_rows(table: Table, supply: Supply | None = None) -> Iterator[BeamRow]:
    read = read_beams(table, supply)
    assert read.derivation
    given, notation = read.derivation.given, read.derivation.notation
    # A table forgives what the first release did not read. A record does not.
    strictly = deriving.screened(deriving.derive(given, notation, mix_of(supply)))
    is_suspect = np.any([np.zeros(given.size, dtype=bool), *(one.rows for one in strictly.faults)], axis=0)
    texts = {
        name: filled(table.texts(name)).to_list() for name, one in FIELDS.items() if isinstance(one, Text)
    }
    doubts, warnings = (
        [note for note in read.notes if note.kind is kind and note.notice.code in OF_THE_READER]
        for kind in (Kind.DOUBT, Kind.WARNING)
    )
    for index, (row, reasons) in enumerate(zip(table.cells[ROW], read.reasons, strict=True)):
        fields = {name: column[index] for name, column in texts.items() if column[index]}
        if not (faults := notices_of(reasons)):
            fields |= record_of(given, index)
            for name, written in notation.items():
                if (place := written.places[index]) >= 0:
                    fields[name] = unambiguous(name, written.texts[place] or "", written.conventions)
            faults = _faults(row, fields, supply) if is_suspect[index] else []
        said = {"doubts": notices_at(doubts, index), "warnings": notices_at(warnings, index)}
        yield BeamRow(row=row, fields=fields, faults=faults, **said)


def _faults(row: int, fields: dict[str, Any], supply: Supply | None) -> list[Notice]:
    try:
        refuse_faults(fields, supply)
    except ValidationError as error:
        return [
            Notice(code=one["type"], message=f"Row {row}: {one['loc'][0]} {one['msg']}.")
            for one in error.errors()
        ]
    return []
