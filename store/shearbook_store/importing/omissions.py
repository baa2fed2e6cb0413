"""What imports could not store. A project does not pass until a later import has made each good."""

from collections.abc import Iterator, Sequence

from shearbook import Notice
from shearbook.members.reading import WITHOUT_MEMBER
from shearbook.result import Frozen
from shearbook_store.importing.plan import NAMED, ImportPlan, listed

INVALID = "invalid_rows"
OF_THE_FORCES = (WITHOUT_MEMBER, "forces_kept")


class Omission(Frozen):
    """An import that stores one of `names` makes it good; with no names, any import of that kind does."""

    code: str
    kind: str
    what: str  # an invalid row, or the warning's message
    names: list[str]


def after(earlier: Sequence[Omission], found: ImportPlan, *, has_forces: bool) -> list[Omission]:
    """A file for another floor, or a schedule without its forces, leaves the earlier ones as they are."""
    stored = [*found.new, *found.changed, *found.unchanged]
    named = {*stored, *found.renamed, *found.archived, *(one.name for one in found.invalid)}
    kept = [
        one
        for one in earlier
        if one.kind != found.kind
        or (one.names and named.isdisjoint(one.names))
        or (one.code in OF_THE_FORCES and not has_forces)
    ]
    return [*kept, *_of(found, stored[:NAMED], has_forces=has_forces)]


def _of(found: ImportPlan, some: list[str], *, has_forces: bool) -> Iterator[Omission]:
    for row in found.invalid:
        what = row.name or f"row {row.row}"
        yield Omission(code=INVALID, kind=found.kind, what=what, names=[row.name] if row.name else some)
    # An export's workbook always has sheets that are of no use to its members.
    codes = ("unread_sheets",) if found.kind == "beams" else OF_THE_FORCES * has_forces
    for one in found.warnings:
        if one.code in codes:
            yield Omission(code=one.code, kind=found.kind, what=one.message, names=some)


def invalid_names(omissions: Sequence[Omission]) -> list[str]:
    named = (one.what for one in omissions if one.code == INVALID and one.names == [one.what])
    return list(dict.fromkeys(named))


def notices(omissions: Sequence[Omission], remedy: str) -> list[Notice]:
    said = [(one.code, one.what) for one in omissions if one.code != INVALID]
    if rows := [one.what for one in omissions if one.code == INVALID]:
        said.append((INVALID, f"These imported rows were invalid, and not stored: {listed(rows)}."))
    return [Notice(code=code, message=f"{message} {remedy}") for code, message in said]
