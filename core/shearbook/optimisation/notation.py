"""A search works on numbers, and a designed beam keeps only the notation that is still true of it."""

from dataclasses import dataclass
from typing import Any

from shearbook.beam.notation import read_concrete, read_steel
from shearbook.beam.notes import Note
from shearbook.beam.record import derived
from shearbook.optimisation.concretes import Member
from shearbook.optimisation.request import Search, listed


@dataclass(frozen=True)
class Drawing:
    """What a member's numbers no longer say of how it was given."""

    texts: tuple[str | None, ...]  # its stirrups and its bars
    derived: frozenset[str]  # the fields that followed from others
    notes: list[Note]  # about its steel, which hold for every candidate


def numbered(member: Member, search: Search) -> tuple[Member, Drawing]:
    """Beside a cover, `depths` sets out the bars for each candidate. Else they suit the thickest stirrup."""
    has_cover = "cover_mm" in member.fields
    thickest = 0 if has_cover else max(listed(search.stirrups.diameters_mm))
    found = derived(member.fields, member.supply, least_leg_mm=thickest)
    numbers = {origin.name: float(found.beams.given(origin.name)[0]) for origin in found.origins}
    fields: dict[str, Any] = member.fields | numbers
    stale = {"stirrups", "stirrup_diameter_mm"}
    if search.bars or (search.b_mm and not has_cover):
        stale.add("bars")
    if "steel" in fields and read_steel(fields["steel"]).fyw_mpa != fields["fyw_mpa"]:
        stale.add("steel")
    # The span and the bars must not follow d.
    for ratio, amount in (("a_over_d", "a_mm"), ("rho_pct", "as_mm2")) if has_cover else ():
        if ratio in fields:
            fields[amount] = float(getattr(found.beams, amount)[0])
            stale.add(ratio)
    codes = {"assumed_steel", *(() if "bars" in stale else ("unusual_fy_mpa",))}
    drawing = Drawing(
        (member.fields.get("stirrups"), member.fields.get("bars")),
        frozenset(numbers),
        [note for note in found.notes if note.notice.code in codes],
    )
    kept = {name: value for name, value in fields.items() if name not in stale}
    return member.model_copy(update={"fields": kept}), drawing


def with_strength(span: Member) -> Member:
    """A concrete is cast by numbers, so a whole member's grade gets its own."""
    fields = {name: value for name, value in span.fields.items() if value is not None}
    if "concrete" in fields:
        fields.setdefault("fck_mpa", read_concrete(fields["concrete"]).fck_mpa)
    return span.model_copy(update={"fields": fields})


def without_strength(fields: dict[str, Any]) -> dict[str, Any]:
    """The number goes again, where the grade still says it."""
    is_said = "concrete" in fields and fields.get("fck_mpa") == read_concrete(fields["concrete"]).fck_mpa
    return {name: value for name, value in fields.items() if not (is_said and name == "fck_mpa")}
