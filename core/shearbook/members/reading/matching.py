"""Which of a table's forces are each member's. A label that repeats on several storeys is never merged."""

import copy
import re
from collections import Counter, defaultdict
from collections.abc import Container, Iterator, Sequence
from dataclasses import replace

from shearbook.errors import printable
from shearbook.members.reading.drafts import Draft, Key
from shearbook.result import Notice
from shearbook.wording import listed


class Index:
    """The keys of a table, by each way in which a schedule may name them."""

    def __init__(self, keys: Sequence[Key], places: Sequence[int] | None = None) -> None:
        self.keys = keys
        self.by_label, self.by_unique, self.in_full = (defaultdict[str, list[int]](list) for _ in range(3))
        for place in range(len(keys)) if places is None else places:
            key = keys[place]
            self.by_label[key.name].append(place)
            self.by_unique[key.unique_name].append(place)
            for name in (key.in_full, f"{key.in_full}/{key.unique_name}"):
                self.in_full[name].append(place)
        for names in (self.by_label, self.by_unique, self.in_full):
            names.pop("", None)

    def find(self, key: Key) -> list[int]:
        if key.unique_name and self.by_unique:
            return self.by_unique.get(key.unique_name, [])
        ways = (
            (self.by_label, key.in_full),
            *((one, key.name) for one in (self.by_label, self.in_full, self.by_unique)),
        )
        for names, name in ways:
            if found := self.on_storey(key, names.get(name, [])):
                return found
        return []

    def on_storey(self, key: Key, places: Sequence[int]) -> list[int]:
        return [one for one in places if not key.storey or self.keys[one].storey in ("", key.storey)]


def matched(drafts: Sequence[Draft], index: Index) -> list[tuple[Draft, int | None]]:
    """Each member with its key. A row whose label has several keys becomes a member for each."""
    found = [index.find(draft.key) for draft in drafts]
    # A row that names its storey goes before one that stands for all storeys.
    taken = {places[0] for places in found if len(places) == 1}
    members: list[tuple[Draft, int | None]] = []
    storeys = {key.storey for key in index.keys} - {""}
    for draft, places in zip(drafts, found, strict=True):
        _doubt_name(draft, places, index)
        _doubt_unique_name(draft, places, index, storeys)
        if len(places) < 2:
            members.append((draft, places[0] if places else None))
            continue
        free = [place for place in places if place not in taken]
        members += [(_for_key(draft, index.keys[place], free, index), place) for place in free] or [
            (draft, None)
        ]
    _name([draft for draft, _ in members], index)
    _refuse_shared(members)
    return members


def _doubt_name(draft: Draft, places: Sequence[int], index: Index) -> None:
    """In ETABS, one beam's unique name may be another's label."""
    others = set(index.on_storey(draft.key, index.by_unique.get(draft.key.name, []))) - set(places)
    if not (places and others) or draft.key.unique_name:
        return
    if draft.is_label and len(places) == 1:
        # A schedule that is written from these members has no heading to say so.
        draft.key = draft.key._replace(unique_name=index.keys[places[0]].unique_name)
    elif not draft.is_label:
        message = (
            f"Row {draft.row}: in the forces, "
            f"{printable(draft.key.name)} is one member's label and another's unique "
            "name. Head the schedule's column Label or Unique Name."
        )
        draft.faults.append(Notice(code="ambiguous_name", message=message))


def _doubt_unique_name(draft: Draft, places: Sequence[int], index: Index, storeys: Container[str]) -> None:
    """A program may renumber its members. A firm's own mark, unknown to the forces, is no sign of that."""
    if len(places) != 1:
        return
    own, found = draft.key, index.keys[places[0]]
    said = f"unique name {printable(found.unique_name)}, which in the forces is {printable(found.in_full)}"
    if not own.unique_name:
        if found.name and own.name == found.unique_name != found.name:
            draft.warnings.append(
                Notice(code="matched_by_unique_name", message=f"It has the forces of {said}.")
            )
        return
    has_other_label = found.name not in ("", own.name) and own.name in index.by_label
    if has_other_label or (own.storey in storeys and found.storey != own.storey):
        message = f"Row {draft.row} has {said}. If that is right, leave the schedule's label or storey out."
        draft.doubts.append(Notice(code="ambiguous_name", message=message))


def doubt_near_misses(
    members: Sequence[tuple[Draft, int | None]], keys: Sequence[Key], left: Sequence[int]
) -> None:
    """Forces without a member may be a member's own, under a name that is typed a little otherwise."""

    def loosely(key: Key) -> tuple[str, ...]:
        return tuple(re.sub(r"[\s_-]+|(?<!\d)0+(?=\d)", "", part.casefold()) for part in key)

    strays = {loosely(keys[place]): keys[place] for place in left}
    for draft, place in members if strays else ():
        if place is not None and (stray := strays.get(loosely(keys[place]))):
            message = f'The forces of "{printable(stray.in_full)}" have no member, and may be of this one.'
            draft.doubts.append(Notice(code="ambiguous_name", message=message))


def _for_key(draft: Draft, key: Key, places: Sequence[int], index: Index) -> Draft:
    is_alone = sum(index.keys[place].storey == key.storey for place in places) == 1
    own = replace(copy.deepcopy(replace(draft, implied={})), implied=draft.implied)
    own.key = key._replace(unique_name="") if is_alone and key.storey else key
    own.assume(
        "one_row_for_all", f"Row {draft.row} stands for each member that is labelled {printable(key.name)}."
    )
    return own


def _name(drafts: Sequence[Draft], index: Index) -> None:
    """By its label; with its storey if the label repeats, and with its unique name if that does too."""
    labels, on_storeys = Counter(one.key.name for one in drafts), Counter(one.key[:2] for one in drafts)
    for draft in drafts:
        key = draft.key
        repeats = labels[key.name] > 1 or len(index.by_label.get(key.name, ())) > 1
        name = (
            key.in_full
            if (repeats or not key.name) and not key.name.startswith(f"{key.storey}/")
            else key.name
        )
        if key.name and key.unique_name and on_storeys[key[:2]] > 1:
            name += f"/{key.unique_name}"
        if name:
            draft.fields["name"] = name


def _refuse_shared(members: Sequence[tuple[Draft, int | None]]) -> None:
    by_name, by_key = defaultdict(list), defaultdict(list)
    for draft, place in members:
        by_name[name if isinstance(name := draft.fields.get("name"), str) else None].append(draft)
        by_key[place].append(draft)
    is_named = set()
    for code, groups, said in (
        ("repeated_name", by_name, "have the same name. Give each its own, or its storey"),
        (
            "shared_forces",
            by_key,
            "would have the same forces. Name each by its storey or unique name in both tables",
        ),
    ):
        for group in (some for shared, some in groups.items() if shared is not None and len(some) > 1):
            notice = Notice(code=code, message=f"Rows {listed([str(one.row) for one in group], 10)} {said}.")
            for draft in group:
                if id(draft) not in is_named:
                    draft.faults.append(notice)
                is_named.add(id(draft))


def partial_keys(keys: Sequence[Key]) -> Iterator[tuple[int, str, list[int]]]:
    """Each key that leaves blank what others give, with what it lacks and the keys that it may be."""
    given = [part for part in range(len(Key._fields)) if any(key[part] for key in keys)]
    partial = {place for place, key in enumerate(keys) if not all(key[part] for part in given)}
    whole = Index(keys, [place for place in range(len(keys)) if place not in partial]) if partial else None
    for place in sorted(partial):
        key = keys[place]
        assert whole
        if (others := whole.find(key)) or not (key.name or key.unique_name):
            yield place, " and ".join(Key._fields[part] for part in given if not key[part]), others
