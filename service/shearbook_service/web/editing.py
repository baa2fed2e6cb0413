"""A beam or member as a form. Whatever the form leaves as it was shown keeps exactly its stored value."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from shearbook.beam import fields as beam
from shearbook.members import fields as member
from shearbook.members.zoning import plan_of
from shearbook_service.web.forms import BEAM_LAYOUT, Field, Form, Layout, layout

Fields = dict[str, Any]
SPARE_ROWS = 2


@dataclass(frozen=True)
class Kind:
    name: str
    fields: Mapping[str, Field]
    layout: Layout
    lists: Mapping[str, Mapping[str, beam.Field | member.Flag]]  # the fields of their items

    @property
    def path(self) -> str:
        return f"/{self.name}s"

    def declared(self, rows: Mapping[str, int]) -> dict[str, Field]:
        """A list's cells are named as the API's errors name them: `zones.0.top`."""
        cells = {
            (path := f"{name}.{row}.{part}"): replace(
                one, name=path, label=f"{_ITEMS[name]} {row + 1}, {part}"
            )
            for name, parts in self.lists.items()
            for row in range(rows[name])
            for part, one in parts.items()
        }
        return {**self.fields, **cells}

    def rows_for(self, fields: Mapping[str, Any]) -> dict[str, int]:
        return {name: min(len(fields.get(name) or []) + SPARE_ROWS, member.MOST_ITEMS) for name in self.lists}

    def form_of(self, fields: Mapping[str, Any], rows: Mapping[str, int]) -> Form:
        cells = {
            f"{name}.{row}.{part}": value
            for name in self.lists
            for row, item in enumerate(fields.get(name) or [])
            for part, value in item.items()
        }
        return Form.of({**fields, **cells}, self.declared(rows))

    def edited(self, stored: Fields, form: Form, rows: Mapping[str, int]) -> Fields:
        """`stored` is the revision that the form was made from. Its untouched fields lose their errors."""
        shown = self.form_of(stored, rows)
        values = dict(shown.values)
        for name in form.typed.keys() & form.fields.keys():
            # A browser drops the line ends of a one-line field.
            if (
                "".join(form.typed[name].splitlines())
                == "".join(shown.typed.get(name, "").splitlines()).strip()
            ):
                form.errors.pop(name, None)
            else:
                values[name] = form.values.get(name)
        found = stored | {name: values.get(name) for name in self.fields}
        for name, parts in self.lists.items():
            items = (
                _given({part: values.get(f"{name}.{row}.{part}") for part in parts})
                for row in range(rows[name])
            )
            if (kept := list(filter(None, items))) != (stored.get(name) or []):
                found[name] = kept or None
        return _given(found)


def merged(base: Fields, mine: Fields, theirs: Fields) -> tuple[Fields, list[str]]:
    """My changes to `base`, laid over another person's; and the fields that we both changed, differently."""
    own = {name: mine.get(name) for name in base | mine if mine.get(name) != base.get(name)}
    clashes = [name for name, value in own.items() if theirs.get(name) not in (base.get(name), value)]
    return _given(theirs | own), clashes


def overridden(before: Fields, after: Fields, length_mm: float | None) -> list[str]:
    """A member's bars and stirrups that were just typed, and count nowhere. Its own length goes first."""
    plan = plan_of({"length_mm": length_mm} | {name: one for name, one in after.items() if name != "mix_id"})
    return [] if plan.problems else [name for name in plan.overridden if after[name] != before.get(name)]


def _given(fields: Mapping[str, Any]) -> Fields:
    return {name: value for name, value in fields.items() if value is not None}


_ITEMS = {"zones": "Zone", "point_loads": "Point load"}
_MEMBER_LAYOUT = layout(
    {
        **{title: [one for one in group if one.name in member.ALONG] for title, group in beam.GROUPS.items()},
        # The page sets the bars and stirrups out as a table.
        **{title: group for title, group in member.GROUPS.items() if title != "Zones"},
    },
    {
        "Section and materials": ("name", "b_mm", "h_mm", "cover_mm", "concrete", "steel"),
        "Length and supports": [one.name for one in member.GROUPS["Length and supports"]],
    },
)
KINDS = (
    Kind("beam", beam.FIELDS, BEAM_LAYOUT, {}),
    Kind("member", member.FIELDS, _MEMBER_LAYOUT, member.LISTS),
)
