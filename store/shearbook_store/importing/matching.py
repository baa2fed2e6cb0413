"""Which stored beam or member each row of a file is.

A member has its storey in its name only where its label repeats in the file, so its name can change
when another storey is added. It is therefore known by its label and its place as well.
"""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from shearbook.errors import printable
from shearbook_store.importing.rows import Row
from shearbook_store.records.revision import Revision


class Known(NamedTuple):
    name: str
    label: str
    place: Mapping[str, str]

    @classmethod
    def of(cls, name: str | None, place: Mapping[str, str]) -> "Known":
        label = name or ""
        if storey := place.get("storey"):
            label = label.removeprefix(f"{storey}/")
        if unique := place.get("unique_name"):
            label = label.removesuffix(f"/{unique}")
        return cls(name or "", label, place)

    @property
    def in_full(self) -> str:
        return f"{self.place['storey']}/{self.label}" if "storey" in self.place else self.name

    def differs_in(self, other: "Known", part: str) -> bool:
        return part in self.place and part in other.place and self.place[part] != other.place[part]

    def may_be(self, other: "Known") -> bool:
        return not any(self.differs_in(other, part) for part in self.place)


class Matched(NamedTuple):
    rows: list[tuple[Row, Revision | None]]  # each with the name that it is to have
    missing: list[Revision]
    may_be: dict[str, list[str]]  # by a missing one's name, the new rows of which it may be one


def name_of(subject: Revision) -> str | None:
    name: str | None = subject.content[subject.kind].get("name")
    return name


def match(rows: Sequence[Row], stored: Sequence[Revision]) -> Matched:
    theirs = [Known.of(name_of(one), one.content.get("place", {})) for one in stored]
    ours = [Known.of(row.name, row.place) for row in rows]
    pairs, taken, ambiguous, may_be = _pair(ours, theirs)
    names = {one.name for one in theirs}
    matched: list[tuple[Row, Revision | None]] = []
    for place, (row, one) in enumerate(zip(rows, ours, strict=True)):
        before = theirs[pairs[place]] if place in pairs else None
        # A name never loses its storey, and a label that another storey has taken gains it.
        name = max(before.name, one.name, key=len) if before else one.name
        name = one.in_full if not before and name in names else name
        if place in ambiguous and not row.faults:
            said = f'the project has several of the name "{printable(name)}". Rename or archive all but one.'
            matched.append((row.refused("repeated_name", said), None))
        elif row.faults:
            matched.append((row, None))
        else:
            own = {**before.place, **row.place} if before else row.place
            named = replace(row, name=name, fields={**row.fields, "name": name}, place=own)
            matched.append((named, stored[pairs[place]] if before else None))
    return Matched(matched, [one for index, one in enumerate(stored) if index not in taken], may_be)


def _pair(
    ours: Sequence[Known], theirs: Sequence[Known]
) -> tuple[dict[int, int], set[int], set[int], dict[str, list[str]]]:
    """Each of ours with theirs; theirs that are not missing; ours that fit several; and what may be what."""
    by_name, by_label = defaultdict(list), defaultdict(list)
    for index, one in enumerate(theirs):
        by_name[one.name].append(index)
        by_label[one.label].append(index)
    pairs, taken, ambiguous = dict[int, int](), set[int](), set[int]()

    for place, one in enumerate(ours):
        same = [i for i in by_name.get(one.name, []) if not one.differs_in(theirs[i], "storey")]
        if one.name and (found := same or by_name.get(one.in_full, []) * (one.in_full != one.name)):
            taken.update(found)
            pairs[place] = found[0]
            if len(found) > 1:
                ambiguous.add(place)
    others = {
        place: [i for i in by_label.get(one.label, []) if i not in taken and one.may_be(theirs[i])]
        for place, one in enumerate(ours)
        if one.name and place not in pairs
    }
    claims = Counter(index for found in others.values() for index in found)
    may_be = defaultdict(list)
    for place, found in others.items():
        if len(found) == 1 and claims[found[0]] == 1:
            pairs[place] = found[0]
            taken.add(found[0])
        else:
            for index in found:
                may_be[theirs[index].name].append(ours[place].name)
    return pairs, taken, ambiguous, dict(may_be)
