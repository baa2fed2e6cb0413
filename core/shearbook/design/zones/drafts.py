"""A member whose stirrups are yet to be chosen, and its fields once they are."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from shearbook.arrays import Column, Indices, known
from shearbook.beam.columns import Beams
from shearbook.beam.fields import STIRRUP_AMOUNTS
from shearbook.beam.mix_supply import Supply
from shearbook.design import lettering
from shearbook.design.quantities import KG_PER_MM2_M, stirrups_per_metre
from shearbook.design.zones.brief import StirrupZone
from shearbook.members.fields import THIRDS
from shearbook.members.judging import prepare
from shearbook.members.loaded import Loaded
from shearbook.members.schedule import Entry, Schedule
from shearbook.members.screening import screened
from shearbook.members.sections import HAS_BARS, Sections

REPLACED = ("stirrups", *(f"stirrups_{third}" for third in THIRDS), *STIRRUP_AMOUNTS, "stirrup_diameter_mm")
BARS_IN_THIRDS = frozenset(f"{face}_{third}" for face in ("top", "bottom") for third in THIRDS)


def with_zones(entry: Entry, zones: Iterable[StirrupZone], changed: Mapping[str, float]) -> Entry:
    """The zones take the place of all that described the stirrups' amount. The bars keep their own zones."""
    fields = {
        name: value for name, value in entry.fields.items() if name not in REPLACED and value is not None
    }
    if fields.keys().isdisjoint(BARS_IN_THIRDS):
        fields = {
            name: value for name, value in fields.items() if name not in ("start_zone_mm", "end_zone_mm")
        }
    of_bars = [
        {name: value for name, value in zone.items() if name != "stirrups"}
        for zone in fields.get("zones", ())
        if zone.get("top") is not None or zone.get("bottom") is not None
    ]
    fields |= {**changed, "zones": [*of_bars, *map(dict, zones)]}
    return entry.model_copy(update={"fields": fields})


@dataclass(frozen=True)
class Draft:
    entry: Entry
    length: float
    checked: tuple[float, float]  # from face to face
    section: Beams  # one beam, for what holds along the member
    deepest_mm: float  # its greatest d
    bars_kg: float  # top and bottom
    before_kg: float | None
    thickest_before_mm: float
    letter: str
    steel: Mapping[str, float]  # the strengths that would be lost with the old stirrups' letter
    depths: Mapping[float, float]  # by the stirrups' diameter, where a given d_mm must be lowered

    def zone(self, start: float, end: float, diameter: float, legs: float, spacing: float) -> StirrupZone:
        text = lettering.written(diameter, int(legs), spacing, self.letter) if legs else "none"
        return StirrupZone(from_mm=start, to_mm=end, stirrups=text)

    def changed(self, room_mm: float) -> dict[str, float]:
        return {**self.steel, **({"d_mm": self.depths[room_mm]} if room_mm in self.depths else {})}


def drafts_of(schedule: Schedule, supply: Supply | None, diameters: Sequence[float]) -> dict[int, Draft]:
    """By their places. A member that is invalid, or has no forces, has none."""
    loaded, reach = prepare(schedule, supply)
    if reach is None:
        return {}
    owner, (starts, ends) = reach.diagrams.member, reach.ends
    drafts, steels = {}, {}
    for place in np.unique(owner).tolist():
        checked = float(starts[owner == place].min()), float(ends[owner == place].max())
        drafts[place], steels[place] = _draft(loaded, place, checked)

    # Each is read again with new stirrups, to see what follows from them.
    probes = {
        (place, diameter): _probe(draft, diameter)
        for place, draft in drafts.items()
        for diameter in (0, *(diameters if _has_given_depth(draft) else diameters[:1]))
    }
    _, sections = screened(Schedule(list(probes.values())), supply)
    for index, (place, diameter) in enumerate(probes):
        draft, new = drafts[place], sections.beams.take(_rows(sections, index))
        kept = {
            name: strength
            for name, strength in steels[place].items()
            if (diameter or name == "fy_mpa") and new.given_or_default(name).min(initial=np.inf) > strength
        }
        depth = np.fmin.reduce(new.d_mm, initial=np.inf)
        is_lowered = diameter and _has_given_depth(draft) and depth < draft.entry.fields["d_mm"]
        lowered = {diameter: float(np.floor(100 * depth + 1e-6) / 100)} if is_lowered else {}
        drafts[place] = replace(draft, steel={**draft.steel, **kept}, depths={**draft.depths, **lowered})
    return drafts


def _rows(sections: Sections, place: int) -> Indices:
    first, last = np.searchsorted(sections.member, [place, place + 1])
    return np.arange(2 * first, 2 * last)


def _has_given_depth(draft: Draft) -> bool:
    return all(draft.entry.fields.get(name) is not None for name in ("d_mm", "cover_mm"))


def _probe(draft: Draft, diameter: float) -> Entry:
    entry = with_zones(draft.entry, [draft.zone(0, draft.length, diameter, 2 * bool(diameter), 600)], {})
    fields = entry.fields | {"length_mm": draft.length} | ({"d_mm": None} if _has_given_depth(draft) else {})
    return Entry(fields=fields)


def _draft(loaded: Loaded, place: int, checked: tuple[float, float]) -> tuple[Draft, dict[str, float]]:
    """With the strengths of its steel. Of stirrups in several steels, the strongest is taken."""
    plan, rows = loaded.plans[place], _rows(loaded.sections, place)
    beams = loaded.sections.beams.take(rows)
    metres = np.array([one.end - one.start for one in plan.stretches]).repeat(2) / 1000
    legs = beams.given_or_default("stirrup_legs")
    diameter: Column = np.sqrt(4 / np.pi * beams.asw_per_mm * beams.stirrup_spacing_mm / legs)
    diameter = np.where(beams.has_stirrups, diameter, 0)
    before_kg = metres @ stirrups_per_metre(beams.changed({"stirrup_legs": legs}), diameter)[0] / 2

    strengths = beams.given_or_default("fyw_mpa").reshape(-1, 2).min(axis=1)
    has_stirrups = beams.has_stirrups[::2]
    fyw = float(strengths[has_stirrups].max() if has_stirrups.any() else strengths.min())
    pieces = [one.pieces.get(kind) for kind in ("stirrups", "bottom", "top") for one in plan.stretches]
    texts = [*(piece.text for piece in pieces if piece), plan.fields.get("bars")]
    draft = Draft(
        entry=loaded.entries[place],
        length=plan.length,
        checked=checked,
        section=beams.take(rows[:1] * 0),
        deepest_mm=float(beams.d_mm.max()),
        bars_kg=float(metres @ (beams.as_mm2 * (loaded.sections.lacks[rows] == HAS_BARS)) * KG_PER_MM2_M),
        before_kg=float(before_kg) if known(diameter).all() else None,
        thickest_before_mm=float(np.fmax.reduce(diameter, initial=0)),
        letter=lettering.letter_for(texts, fyw),
        steel={},
        depths={},
    )
    return draft, {"fy_mpa": float(beams.given_or_default("fy_mpa").min()), "fyw_mpa": fyw}
