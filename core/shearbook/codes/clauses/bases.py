"""A code is worked three times: with mean materials, with characteristic ones, and with safety factors."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, reduce
from typing import Any, Self, TypeVar

import numpy as np

from shearbook.arrays import Column, Mask, constant
from shearbook.beam.columns import FCM_MINUS_FCK_MPA, Beams
from shearbook.result import BasisName
from shearbook.settings import Choices
from shearbook.sheet import Sheet
from shearbook.sheet.checks import Finding
from shearbook.sheet.model import Capacity
from shearbook.sheet.steps import Cases, Term

Value = TypeVar("Value")


@dataclass(frozen=True)
class Basis:
    name: BasisName
    fc: Column  # what stands for fck in the formulas

    def factor(self, value: float) -> float:
        """A safety factor, which is 1 except for the design value."""
        return value if self.name == "design" else 1.0

    def define(self, sheet: Sheet, chosen: Choices, group: str, names: Mapping[str, str]) -> None:
        """Put safety factors on the sheet: by symbol, their names in the settings' `group`."""
        for symbol, name in names.items() if sheet.traced else ():
            source = f"setting {group}.{name}{chosen.origin(name)}"
            ref = source if self.name == "design" else "constant: no safety factor"
            sheet.define(symbol, self.factor(getattr(chosen, name)), ref=ref)


class Deferred(Mapping[str, Value]):
    """Worked out when first read: a solver reads only a resistance's total, and a result only some bases."""

    def __init__(self, work: Callable[[], Mapping[str, Value]]) -> None:
        self._work = work

    @cached_property
    def _found(self) -> Mapping[str, Value]:
        return self._work()

    def __getitem__(self, name: str) -> Value:
        return self._found[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._found)

    def __len__(self) -> int:
        return len(self._found)


@dataclass(frozen=True)
class Resistance:
    total: Column
    parts: Mapping[str, Column]
    details: Mapping[str, Column] = field(default_factory=dict)
    governing: Mapping[str, Mask] = field(default_factory=dict)
    checks: Callable[[Sheet], list[Finding]] | None = None  # only the design value's are worked
    tendons: Term | None = None  # their vertical component, which `total` and `parts` leave out
    struts: Callable[[Column], Column] | None = None  # as `Capacity.crushing`
    needs_bracket: Mask | None = None  # near this force, only the slower search for V = V_R will do

    def crushing(self, shear: Column) -> Column:
        return self.struts(shear) if self.struts else self.total

    @property
    def with_tendons(self) -> Column:
        return self.total if self.tendons is None else np.maximum(self.total + self.tendons[0], 0)

    def without_truss(self) -> Self:
        """For a batch with no stirrups, which skips the truss but has the same columns as any other."""
        nothing, absent = (constant(value, len(self.total)) for value in (0.0, np.nan))
        parts = Deferred(lambda: {**self.parts, "stirrups": nothing})
        return replace(self, parts=parts, details={**self.details, "cot_theta": absent})


def on_each_basis(
    beam: Beams,
    sheet: Sheet,
    resistance: Callable[[Basis, Sheet], Resistance],
    details: Mapping[str, Column],
    formulas: Cases | None = None,
    greatest_fck: int | None = None,
) -> Capacity:
    """The parts are the mean's. The details and what governs are the design value's. `formulas` give V_R."""
    sheet.assume_missing("fcm_mpa", f"fck_mpa + {FCM_MINUS_FCK_MPA} MPa")
    sheet.assume_missing("fck_mpa", f"fcm_mpa − {FCM_MINUS_FCK_MPA} MPa")
    bases = Basis("mean", beam.fcm_mpa), Basis("characteristic", beam.fck_mpa), Basis("design", beam.fck_mpa)
    found = []
    for basis in bases:
        if (sheet.design_only and basis.name != "design") or (sheet.mean_only and basis.name != "mean"):
            found.append(Resistance(constant(np.nan, beam.size), {}))
            continue
        marked = sheet.on(basis.name)
        strength, margin = ("f_cm", FCM_MINUS_FCK_MPA) if basis.name == "mean" else ("f_ck", 0)
        if greatest_fck:
            basis = replace(basis, fc=np.minimum(basis.fc, greatest_fck + margin))
            strength = f"min({strength}, {greatest_fck + margin})"
        marked.step(f"f_c = {strength}", basis.fc, "MPa", ref="the concrete")
        found.append(resistance(basis, marked))
        _write_total(beam, marked, found[-1], formulas)
    mean, characteristic, design = found
    parts = dict(mean.parts)
    if design.tendons:
        parts = {**parts, "tendons": np.where(beam.has_slope, mean.with_tendons - mean.total, np.nan)}
        sheet.outside_range(
            beam.tendon_shear_n - beam.shear_n > design.total,
            "tendons_reverse_shear",
            "The tendons' vertical component exceeds v_ed_kn by more than the web carries the other way.",
        )
    return Capacity(
        mean=mean.with_tendons,
        characteristic=characteristic.with_tendons,
        design=design.with_tendons,
        parts=parts,
        details={**design.details, **details},
        governing=dict(design.governing),
        checks=design.checks,
        crushing=design.crushing,
    )


def _write_total(beam: Beams, sheet: Sheet, found: Resistance, formulas: Cases | None) -> None:
    sheet.force(
        "V_R", found.total, ref="resistance", cases=formulas, where=~beam.has_slope if found.tendons else True
    )
    if found.tendons:
        sheet = sheet.only(beam.has_slope)
        sheet.force("V_web", found.total, ref="the web's resistance", cases=formulas)
        sheet.force(f"V_R = max(V_web + {found.tendons[1]}, 0)", found.with_tendons, ref="resistance")


def summed(
    parts: Mapping[str, Column], crushing: Column, details: Mapping[str, Column] | None = None
) -> Resistance:
    """The sum of the parts, unless the web crushes first; then each part shrinks in proportion."""
    total = reduce(np.add, parts.values())

    def shrunk() -> Mapping[str, Column]:
        if not (crushes := total > crushing).any():
            return parts
        share = np.where(crushes, crushing / total, 1)
        return {name: part * share for name, part in parts.items()}

    def governing() -> dict[str, Mask]:
        slack = 1 + 1e-8
        return {"diagonal_tension": total <= crushing * slack, "web_crushing": crushing <= total * slack}

    lesser = np.minimum(total, crushing)
    return Resistance(lesser, Deferred(shrunk), details or {}, Deferred(governing), struts=lambda _: crushing)


def choose(rows: Mask, chosen: Resistance, other: Resistance) -> Resistance:
    def merged(first: Mapping[str, Any], second: Mapping[str, Any], absent: float | bool) -> Deferred[Any]:
        return Deferred(
            lambda: {
                name: np.where(rows, first.get(name, absent), second.get(name, absent))
                for name in {**second, **first}
            }
        )

    return Resistance(
        np.where(rows, chosen.total, other.total),
        merged(chosen.parts, other.parts, 0.0),
        merged(chosen.details, other.details, np.nan),
        merged(chosen.governing, other.governing, False),
        struts=lambda shear: np.where(rows, chosen.crushing(shear), other.crushing(shear)),
        needs_bracket=other.needs_bracket if chosen.needs_bracket is None else chosen.needs_bracket,
    )
