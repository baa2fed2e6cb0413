"""Every candidate has a number, which counts through stirrups, then sections, then concretes, then beams."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from shearbook.arrays import Column, Indices, Mask, first_known
from shearbook.beam.columns import Beams
from shearbook.beam.fields import STIRRUP_AMOUNTS
from shearbook.beam.mix_supply import Supply, filled
from shearbook.beam.notes import Kind, Note
from shearbook.beam.record import stack
from shearbook.calculation.catalogue import select_models
from shearbook.design.detailing import bar_area
from shearbook.errors import InputError
from shearbook.optimisation.concretes import Concrete, Member, concretes
from shearbook.optimisation.depths import OF_THE_LAYERS, depths
from shearbook.optimisation.notation import Drawing, numbered, with_strength
from shearbook.optimisation.rates import EXAMPLE_CARBON, EXAMPLE_PRICES
from shearbook.optimisation.request import Search, listed
from shearbook.result import Notice
from shearbook.settings import Settings

MOST_CHECKS = 100_000_000  # candidates times models
MOST_CASTINGS = 20_000  # beams times concretes
MOST_BEAMS = 2000  # with the members
MOST_SPAN_CASTINGS, MOST_SPAN_LAYOUTS = 6000, 1000


@dataclass(frozen=True)
class Candidates:
    beams: Beams
    chosen: dict[str, Column]  # the fields that the search set
    replaced: tuple[str, ...]  # the fields that those stand in for
    stirrup_diameter: Column  # zero without stirrups
    metres: Column
    mix_cost: Column
    mix_carbon: Column
    notes: Sequence[Note] = ()
    is_crowded: Mask | None = None  # the cover leaves the bars no room


class Space:
    """A casting is one beam in one concrete. `spans` are the pour's whole members, which have no numbers."""

    def __init__(
        self,
        search: Search,
        members: Sequence[Member],
        mixes: Sequence[Supply],
        settings: Settings,
        spans: Sequence[Member] = (),
    ) -> None:
        read = [numbered(member, search) for member in members]
        members, self.drawings = [member for member, _ in read], [drawing for _, drawing in read]
        self.search, self.members, self.settings = search, members, settings
        self.models = select_models(search.models)
        self.prices = search.prices.or_examples(EXAMPLE_PRICES)
        self.carbon = search.carbon.or_examples(EXAMPLE_CARBON)
        self.spans = [with_strength(span) for span in spans]
        self.pour = [*members, *self.spans]
        _refuse_members(members, search, len(self.pour))
        self.concretes = concretes(search, self.pour, mixes)
        self.options = {mix.mix_id: option for mix, option in zip(mixes, search.mixes, strict=True)}

        bars, stirrups = search.bars, search.stirrups
        sections = {"b_mm": search.b_mm, "h_mm": search.h_mm}
        sections |= {"bar_diameter_mm": bars.diameters_mm, "bars_per_layer": bars.counts} if bars else {}
        self._sections = {
            name: np.array(listed(values), float) for name, values in sections.items() if values
        }
        self._stirrups = [
            np.array(listed(values), float)
            for values in (stirrups.diameters_mm, stirrups.legs, stirrups.spacings_mm)
        ]
        self.layouts = math.prod(map(len, self._stirrups)) + stirrups.allow_none
        self.per_casting = self.layouts * math.prod(map(len, self._sections.values()))
        self.castings = len(members) * len(self.concretes)
        self.size = self.castings * self.per_casting
        self.span_castings = len(spans) * len(self.concretes)
        self._refuse_size()
        if spans:
            self._refuse_for_spans()

    @property
    def candidate_count(self) -> int:
        """A member in a concrete counts once for each kind of stirrup, however those are put in zones."""
        return self.size + self.span_castings * self.layouts

    @property
    def varies_section(self) -> bool:
        return bool(self._sections)

    def casting(self, number: int) -> tuple[Member, Concrete]:
        member, concrete = divmod(number, len(self.concretes))
        return self.members[member], self.concretes[concrete]

    def drawing(self, number: int) -> Drawing:
        return self.drawings[number // len(self.concretes)]

    def candidates(self, numbers: Indices) -> Candidates:
        """`numbers` must not fall."""
        casting, within = np.divmod(numbers, self.per_casting)
        is_new = np.diff(casting, prepend=-1) > 0
        pairs, rows = [self.casting(number) for number in casting[is_new]], np.cumsum(is_new) - 1
        cast = [concrete.cast(member) for member, concrete in pairs]
        given = stack([filled(own, mix) for own, mix in cast]).take(rows)
        options = [self.options.get(mix.mix_id) if mix else None for _, mix in cast]
        section, layout = np.divmod(within, self.layouts)
        diameter, stirrups = self._stirrup_fields(layout)
        chosen = self._section_fields(given, section) | stirrups
        replaced = (*STIRRUP_AMOUNTS, *(("a_over_d", "rho_pct") if self.varies_section else ()))

        owners = casting[is_new] // len(self.concretes)
        notes, is_crowded = self._notes(owners, rows), None
        if "cover_mm" in given.columns:
            drawn = [(self.members[owner], self.drawings[owner]) for owner in owners]
            beams = given.changed(chosen, without=replaced)
            found = depths(beams, drawn, rows, has_new_bars=bool(self.search.bars))
            chosen, replaced = chosen | found.fields, (*replaced, *OF_THE_LAYERS)
            notes, is_crowded = notes + found.notes, found.is_crowded

        def of_pairs(values: Sequence[Any]) -> Column:
            return np.array(values, dtype=np.float64).take(rows)

        return Candidates(
            beams=given.changed(chosen, without=replaced),
            chosen=chosen,
            replaced=replaced,
            stirrup_diameter=diameter,
            metres=of_pairs([member.metres for member, _ in pairs]),
            mix_cost=of_pairs([option and option.cost_per_m3 for option in options]),
            mix_carbon=of_pairs([option and option.carbon_per_m3 for option in options]),
            notes=notes,
            is_crowded=is_crowded,
        )

    def _notes(self, owners: Indices, rows: Indices) -> list[Note]:
        places: dict[tuple[Kind, Notice], list[int]] = {}
        for place, owner in enumerate(owners):
            for note in self.drawings[owner].notes:
                places.setdefault((note.kind, note.notice), []).append(place)
        return [Note(kind, notice, np.isin(rows, some)) for (kind, notice), some in places.items()]

    def _stirrup_fields(self, layout: Indices) -> tuple[Column, dict[str, Column]]:
        built = layout - self.search.stirrups.allow_none
        places = np.unravel_index(np.maximum(built, 0), [len(values) for values in self._stirrups])
        diameter, legs, spacing = (
            np.where(built < 0, np.nan, values[place])
            for values, place in zip(self._stirrups, places, strict=True)
        )
        fields = {"asw_mm2": legs * bar_area(diameter), "stirrup_spacing_mm": spacing, "stirrup_legs": legs}
        return first_known(diameter, 0), fields

    def _section_fields(self, given: Beams, section: Indices) -> dict[str, Column]:
        """The shear span and the bars stay as a length and an area, even if given as ratios."""
        if not self.varies_section:
            return {}
        places = np.unravel_index(section, [len(values) for values in self._sections.values()])
        fields = {
            name: values[place] for (name, values), place in zip(self._sections.items(), places, strict=True)
        }
        fields |= {"a_mm": given.a_mm, "as_mm2": given.as_mm2}
        fields["d_mm"] = given.d_mm + (fields.get("h_mm", given.h_mm) - given.h_mm)
        if self.search.bars:
            fields["as_mm2"] = fields["bars_per_layer"] * bar_area(fields["bar_diameter_mm"])
            fields["d_mm"] -= first_known(fields["bar_diameter_mm"] - given.bar_diameter_mm, 0) / 2
        return fields

    def _refuse_for_spans(self) -> None:
        for name in ("b_mm", "h_mm", "bars", "ductile"):
            if getattr(self.search, name):
                message = (
                    "is for beams: a member keeps its section and its bars. Name only beams, in beam_ids"
                )
                raise InputError(message, code="conflicting_values", field=name)
        if self.layouts > MOST_SPAN_LAYOUTS:
            message = f"has {self.layouts:,} kinds, and for members it may have {MOST_SPAN_LAYOUTS:,}"
            raise InputError(message, code="search_too_large", field="stirrups")
        if self.span_castings > MOST_SPAN_CASTINGS:
            message = (
                f"The search has {len(self.spans):,} members in {len(self.concretes):,} concretes, which is "
                f"{self.span_castings:,} pairs; the limit is {MOST_SPAN_CASTINGS:,}."
            )
            raise InputError(message, code="search_too_large")

    def _refuse_size(self) -> None:
        if self.size * len(self.models) > MOST_CHECKS:
            message = (
                f"The search has {self.size:,} candidates, or {self.size * len(self.models):,} checks; "
                f"the limit is {MOST_CHECKS:,}. Shorten a catalogue."
            )
            raise InputError(message, code="search_too_large")
        if self.castings > MOST_CASTINGS:
            message = (
                f"The search has {len(self.members):,} beams in {len(self.concretes):,} concretes, which is "
                f"{self.castings:,} pairs; the limit is {MOST_CASTINGS:,}."
            )
            raise InputError(message, code="search_too_large")


def _refuse_members(members: Sequence[Member], search: Search, count: int) -> None:
    if not 1 <= count <= MOST_BEAMS:
        message = f"A pour must have 1 to {MOST_BEAMS:,} beams or members, and this one has {count:,}."
        raise InputError(message, code="search_too_large" if count else "no_beams")
    for member in members:
        fields = member.fields
        if "v_ed_kn" not in fields:
            raise InputError(f"Beam {member.id} has no v_ed_kn to design for.", code="missing_demand")
        _refuse_fixed_fields(member, search)
        span = {"span_mm"} if fields.get("load") == "uniform" else {"a_mm", "a_over_d"}
        if fields.keys() & span:
            continue
        if search.ductile and not (fields.get("m_ed_knm") and fields["v_ed_kn"]):
            message = f"needs each beam's shear span, span or m_ed_knm, and beam {member.id} has none"
            raise InputError(message, code="missing_value", field="ductile")
        if (search.b_mm or search.h_mm or search.bars) and not (
            "m_ed_knm" in fields or fields.get("m_max_knm")
        ):
            message = f"To vary its section, beam {member.id} needs m_ed_knm, a shear span or a span."
            raise InputError(message, code="missing_moment")


def _refuse_fixed_fields(member: Member, search: Search) -> None:
    """These were worked out for the section as it is, and no rule says what they become."""
    fields = member.fields
    if search.h_mm and fields.get("prestress_kn"):
        message = (
            f"cannot vary, since beam {member.id} has tendons, whose depth and force suit the depth that it "
            "has. Give each depth as a beam of its own"
        )
        raise InputError(message, code="conflicting_values", field="h_mm")
    for name in ("h_mm", "b_mm", "bars"):
        if getattr(search, name) and "z_mm" in fields:
            message = f"cannot vary, since beam {member.id} has z_mm, which would change too. Leave z_mm out"
            raise InputError(message, code="conflicting_values", field=name)
    if search.bars and not fields.get("as_mm2") and not fields.get("rho_pct"):
        message = f"cannot be chosen, since beam {member.id} has only tendons. Give it bars to start from"
        raise InputError(message, code="conflicting_values", field="bars")
