"""A large mix's revision stores only the specimens that changed, or its history would grow as their square.

Its statistics, warnings and `beam_fields` are always stored in full, so a result needs no earlier revision.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from sqlalchemy.orm import Session

from shearbook_store.database import tables
from shearbook_store.errors import CorruptRecordError
from shearbook_store.records import records
from shearbook_store.records.revision import Revision

WHOLE_UP_TO = 12  # specimens
CHANGED, COUNT = "changed_specimens", "specimen_count"
Content = dict[str, Any]


def to_store(content: Content, before: Sequence[Mapping[str, Any]]) -> Content:
    """`before` are the specimens of the previous revision. One is added or replaced, but never removed."""
    specimens, known = content["specimens"], {one["id"]: one for one in before}
    if len(specimens) <= WHOLE_UP_TO:
        return content
    curve = content["tension_curve"]
    return _unlisted(content) | {
        CHANGED: [one for one in specimens if known.get(one["id"]) != one],
        COUNT: len(specimens),
        "properties": {name: _unlisted(found) for name, found in content["properties"].items()},
        "tension_curve": curve and _unlisted(curve),
    }


def specimen_count(mix: Revision) -> int:
    return int(mix.content[COUNT]) if COUNT in mix.content else len(mix.content["specimens"])


def any_is_short(revisions: Sequence[Revision]) -> bool:
    return any(one.kind == "mix" and CHANGED in one.content for one in revisions)


def in_full(session: Session, revisions: Sequence[Revision]) -> list[Revision]:
    """With every specimen listed. The hash stays that of what is stored. Other kinds are left as they are."""
    short = [one for one in revisions if any_is_short([one])]
    full = {}
    for mix_id in {one.id for one in short}:
        wanted = {one.number for one in short if one.id == mix_id}
        up_to = tables.records.c.id == mix_id, tables.revisions.c.number <= max(wanted)
        specimens: dict[str, Content] = {}
        for earlier in records.find(session, *up_to, limit=None):
            stored = earlier.content
            specimens |= {one["id"]: one for one in stored[CHANGED if CHANGED in stored else "specimens"]}
            if earlier.number in wanted:
                if len(specimens) != stored[COUNT]:
                    raise CorruptRecordError(f"Mix {mix_id} lacks a revision before {earlier.number}.")
                full[mix_id, earlier.number] = _filled(stored, list(specimens.values()))
    return [replace(one, content=full.get((one.id, one.number), one.content)) for one in revisions]


def _unlisted(found: Content) -> Content:
    return {name: value for name, value in found.items() if name != "specimens"}


def _filled(stored: Content, specimens: list[Content]) -> Content:
    counted = [one for one in specimens if one["excluded_because"] is None]

    def listed(name: str, found: Content) -> Content:
        return found | {"specimens": [one["id"] for one in counted if name in one["properties"]]}

    return {name: value for name, value in stored.items() if name not in (CHANGED, COUNT)} | {
        "specimens": specimens,
        "properties": {name: listed(name, found) for name, found in stored["properties"].items()},
        "tension_curve": stored["tension_curve"] and listed("tension_curve", stored["tension_curve"]),
    }
