"""Members as JSON or Python gives them: under the fields' own names, and checked as strictly as one."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any

from pydantic import BaseModel

from shearbook.beam.fields import Notation
from shearbook.beam.notation import NotationError
from shearbook.beam.notation.unambiguous import unambiguous
from shearbook.members.fields import FIELDS, LISTS, REINFORCEMENT
from shearbook.members.reading.drafts import Draft, Key
from shearbook.members.reading.notation import Conventions
from shearbook.result import Notice


def read_records(items: Sequence[object], conventions: Conventions) -> tuple[list[Draft], dict[int, object]]:
    """With the `forces` of those that have their own, by their rows."""
    drafts, forces = [], {}
    for row, item in enumerate(items, start=1):
        drafts.append(draft := Draft(row))
        item = _plain(item)
        if not isinstance(item, Mapping):
            draft.faults.append(
                Notice(code="invalid_value", message=f"Row {row} must be an object of a member's fields.")
            )
            continue
        given = {name: value for name, value in item.items() if value is not None}
        if "forces" in given:
            forces[row] = given.pop("forces")
        keys = [str(given.pop(name, "")).strip() for name in ("storey", "unique_name")]
        draft.key = Key(name.strip() if isinstance(name := given.get("name"), str) else "", *keys)
        for name in given.keys() & LISTS:
            if isinstance(given[name], list | tuple):
                given[name] = list(map(_plain, given[name]))
        draft.fields = _rewritten(given, conventions) if conventions else given
    return drafts, forces


def _plain(item: object) -> object:
    return item.model_dump(exclude_none=True) if isinstance(item, BaseModel) else item


def _rewritten(given: Mapping[str, Any], conventions: Conventions) -> dict[str, Any]:
    """What cannot be read stays as it is, for the member's check to name."""
    fields = dict(given)
    for name, value in given.items():
        if isinstance(value, str) and (isinstance(FIELDS.get(name), Notation) or name in REINFORCEMENT):
            with suppress(NotationError):
                fields[name] = unambiguous(name, value, conventions)
        elif name == "zones" and isinstance(value, list | tuple):
            fields[name] = [
                _rewritten(one, conventions) if isinstance(one, Mapping) else one for one in value
            ]
    return fields
