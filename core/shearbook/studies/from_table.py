"""The one beam of a file that a study is of."""

from typing import Any

import numpy as np
from pydantic import ValidationError

from shearbook.beam.fields import NOTATION
from shearbook.beam.notes import Kind, Note
from shearbook.beam.record import record_of, refuse_faults
from shearbook.errors import InputError, printable
from shearbook.result import Notice
from shearbook.tables.cells import read_beams
from shearbook.tables.table import Table, notices_of


def beam_of(table: Table, name: str | None) -> tuple[dict[str, Any], list[Note]]:
    """Its fields, and what reading them gave cause to say."""
    rows = [place for place, own in enumerate(table.texts("name")) if name in (None, own)]
    if len(rows) != 1:
        called = "" if name is None else f' called "{printable(name)}"'
        message = f"must name one beam: the file has {len(rows):,}{called}"
        raise InputError(message, code="invalid_value", field="beam")
    own = Table(table.layout, table.cells[rows])
    screened = read_beams(own)
    if screened.invalid[0]:
        reasons = " ".join(one.message for one in notices_of(screened.reasons[0]))
        raise InputError(f"The beam is invalid. {reasons}", code="invalid_value")
    numbers = record_of(screened.beams, 0)
    notes = [one for one in screened.notes if one.kind is not Kind.ASSUMPTION and one.rows[0]]
    # As it was written, so that d follows h. Notation that needs a reading option stays as its numbers.
    found = {one.name for one in screened.origins if one.rows[0]}
    written = {name: value for name, value in numbers.items() if name not in found}
    written |= {name: text for name in NOTATION if (text := own.texts(name)[0])}
    try:
        is_same = record_of(refuse_faults(written)[0], 0) == numbers
    except ValidationError:
        is_same = False
    if found and not is_same:
        message = (
            f"The notation is taken as its numbers, so {', '.join(sorted(found))} do not follow the sweep."
        )
        notice = Notice(code="held_fields", message=message)
        notes.append(Note(Kind.WARNING, notice, np.ones(1, dtype=bool)))
    return (written if is_same else numbers) | {"name": own.texts("name")[0]}, notes
