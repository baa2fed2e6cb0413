"""The concretes that a pour may be cast in, and what each makes of a beam."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any

from pydantic import Field

from shearbook.beam.fields import FIBRE_FIELDS
from shearbook.beam.mix_supply import OF_THE_STRENGTH, Supply, filled
from shearbook.errors import InputError
from shearbook.optimisation.request import FIBRE_TYPE, MixOption, Search, listed
from shearbook.result import Frozen

# What was measured on one concrete says nothing of another.
OF_THE_FIBRES = (*FIBRE_FIELDS, "fsp_mpa")
LENGTH_WITHOUT_SPAN_MM = 1000


class Member(Frozen):
    """A beam of the pour, or a whole member."""

    id: str
    fields: dict[str, Any]
    supply: Supply | None = None
    length_mm: float | None = Field(default=None, description="Else its span, or else one metre.")

    @property
    def whole(self) -> dict[str, Any]:
        return filled(self.fields, self.supply)

    @property
    def metres(self) -> float:
        return float(self.length_mm or self.fields.get("span_mm", LENGTH_WITHOUT_SPAN_MM)) / 1000

    @property
    def has_fibres(self) -> bool:
        return _has_fibres(self.whole)


def _has_fibres(fields: dict[str, Any]) -> bool:
    dosage = fields.get("vf_pct", fields.get("fibre_dosage_kg_m3"))
    return bool(fields.keys() & set(FIBRE_FIELDS) if dosage is None else dosage)


@dataclass(frozen=True)
class Concrete:
    """With nothing set, each beam's concrete stays as it is."""

    mix: Supply | None = None
    dosage: float | None = None
    fibre: dict[str, Any] | None = None
    fck: float | None = None
    only_for_comparison: bool = False

    @property
    def is_plain(self) -> bool:
        return not _has_fibres(self.mix.fields) if self.mix else self.dosage == 0

    def cast(self, member: Member) -> tuple[dict[str, Any], Supply | None]:
        """The beam's own fields, and the mix that it then names."""
        keeps_fibres = self.dosage is None or (self.dosage == 0 and not member.has_fibres)
        if self.mix is None and self.fck is None and keeps_fibres:
            return dict(member.fields), member.supply
        new = dict(self.mix.fields) if self.mix else {}
        if self.dosage:
            new |= {"fibre_dosage_kg_m3": self.dosage, **(self.fibre or {})}
        if self.fck:
            new["fck_mpa"] = self.fck
        dropped = {*OF_THE_FIBRES, *new, *(OF_THE_STRENGTH if new.keys() & {"fcm_mpa", "fck_mpa"} else ())}
        # One mix's fields never pass into another.
        old = member.fields if self.mix else member.whole
        kept = {name: value for name, value in old.items() if name not in dropped}
        return (kept, self.mix) if self.mix else (kept | new, None)


def concretes(search: Search, members: Sequence[Member], mixes: Sequence[Supply]) -> list[Concrete]:
    """The plain concrete is always among them, since the saving is measured against it."""
    found = [
        _tested(index, *pair, members) for index, pair in enumerate(zip(search.mixes, mixes, strict=True))
    ]
    strengths = [None] if search.fck_mpa is None else listed(search.fck_mpa)
    dosages = [0.0] if search.dosages_kg_m3 is None else listed(search.dosages_kg_m3)
    offers_plain = 0 in dosages
    if search.dosages_kg_m3 is None and not mixes and any(member.has_fibres for member in members):
        if search.fck_mpa is not None:
            message = (
                "needs dosages_kg_m3 or mixes, since a beam's fibre concrete was described at one strength"
            )
            raise InputError(message, code="conflicting_values", field="fck_mpa")
        found.append(Concrete())
        offers_plain = False
    fibre = _fibre_type(search, members) if any(dosages) else None
    return found + [
        Concrete(dosage=dosage, fibre=fibre, fck=fck, only_for_comparison=not (dosage or offers_plain))
        for dosage, fck in product(sorted({0, *dosages}), strengths)
    ]


def _tested(index: int, option: MixOption, mix: Supply, members: Sequence[Member]) -> Concrete:
    if not all({*mix.fields, *member.fields} & {"fcm_mpa", "fck_mpa"} for member in members):
        message = "must have fcm_mpa or fck_mpa, since a beam has no strength of its own"
        raise InputError(message, code="missing_value", field=f"mixes.{index}")
    is_priced = option.cost_per_m3 is not None and option.carbon_per_m3 is not None
    has_dosage = mix.fields.keys() & {"vf_pct", "fibre_dosage_kg_m3"}
    if mix.fields.keys() & set(FIBRE_FIELDS) and not (has_dosage or is_priced):
        message = "needs cost_per_m3 and carbon_per_m3, since the mix has fibres and no dosage"
        raise InputError(message, code="missing_value", field=f"mixes.{index}")
    return Concrete(mix=mix)


def _fibre_type(search: Search, members: Sequence[Member]) -> dict[str, Any]:
    sources = [search.fibre.model_dump(exclude_none=True)] if search.fibre else [m.whole for m in members]
    fibre, *others = ({name: source[name] for name in FIBRE_TYPE if name in source} for source in sources)
    if any(other != fibre for other in others) or not fibre.keys() >= set(FIBRE_TYPE[:2]):
        message = "must give fibre_length_mm and fibre_diameter_mm, unless every beam has the same fibres"
        raise InputError(message, code="missing_value", field="fibre")
    return fibre
