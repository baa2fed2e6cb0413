"""A result's steps in the order that a checker reads them, each basis under its own symbols."""

import re
from collections.abc import Iterable, Iterator, Sequence

from shearbook.reports.expressions import braced, compounds
from shearbook.result import BasisName, Step
from shearbook.sheet.formulas import symbols_of

DESIGN, CHECKS, LIMITS = "Design resistance", "Working for the checks", "Limits on the stirrups"
TORSION = "Working for the torque"
UNFACTORED: dict[BasisName, str] = {"mean": "Mean resistance", "characteristic": "Characteristic resistance"}
NO_FACTOR = "constant: no safety factor"
_OF_TORQUE = ("T_0", "T_light", "T_Rd,max", "A_leg/s", "A_leg,prov/s", "A_l", "s_max,T")
_LETTERS = {"mean": "m", "characteristic": "k", "design": "d"}
_DESIGN_INDEX = re.compile(r"(?<=[Vfστ]_)(?:(R)d|(c|f|w|y|yw)d(?![^\W\d]))")
_RESISTANCE = re.compile(r"(?<=V_R)(?!\w)")


def of_code(steps: Sequence[Step], *, has_checks: bool) -> dict[str, list[Step]]:
    """By heading. A step that the bases share is printed where it is first needed."""
    ends = [n for n, step in enumerate(steps) if (step.symbol, step.basis) == ("V_R", "design")]
    end, compound = ends[-1] + 1 if ends else len(steps), compounds(step.symbol for step in steps)
    has_formulas, places = any(step.formula for step in steps), dict[int, str]()
    for basis, heading in (("design", DESIGN), *UNFACTORED.items()):
        needed: set[str] = set()
        for place in reversed(range(end)):
            step = steps[place]
            if step.basis == basis or (step.basis is None and (step.symbol in needed or not has_formulas)):
                places.setdefault(place, heading)
                needed.update(symbols_of(braced(step.formula or "", compound)))
    rest = CHECKS if has_checks else LIMITS
    places = dict.fromkeys(_of_torque(steps, compound), TORSION) | places
    parts: dict[str, list[Step]] = {one: [] for one in (DESIGN, TORSION, rest, *UNFACTORED.values())}
    for place, step in enumerate(steps):
        parts[places.get(place, rest)].append(renamed(step))
    # Each basis still says which strength it takes, and that its factors are 1.
    shown = {_working(step) for step in parts[DESIGN] if step.formula and step.symbol != "f_c"}
    for heading in UNFACTORED.values():
        parts[heading] = [step for step in parts[heading] if _working(step) not in shown]
    return parts


def _of_torque(steps: Sequence[Step], compound: tuple[str, ...]) -> Iterator[int]:
    """The steps that name the torque or give its threshold and demands, with all that they rest on."""
    needed: set[str] = set()
    for place in reversed(range(len(steps))):
        step = steps[place]
        if step.basis in (None, "design"):
            named = set(symbols_of(braced(step.formula or "", compound)))
            if step.symbol in needed or step.symbol in _OF_TORQUE or "T_Ed" in named:
                needed |= named
                yield place


def of_research(steps: Sequence[Step]) -> dict[str, list[Step]]:
    """The checks' steps follow the design value, and begin with the minimum stirrups."""
    symbols = [step.symbol for step in steps]
    later = symbols[symbols.index("V_d") :] if "V_d" in symbols else []
    end = len(steps) - len(later) + later.index("ρ_w,min") if "ρ_w,min" in later else len(steps)
    return {"Resistance": list(steps[:end]), CHECKS: list(steps[end:])}


def renamed(step: Step) -> Step:
    """A code's equations are in design symbols, which an unfactored value must not be read under."""
    if step.basis is None:
        return step
    letter = _LETTERS[step.basis]

    def own(text: str) -> str:
        if letter != "d":
            # f_cm and f_ck are taken, and a code's factors on them need not be 1.
            text = re.sub(r"f_cd(?!\w)", f"f_c{letter},eff", text)
            text = _DESIGN_INDEX.sub(lambda found: (found[1] or found[2]) + letter, text)
        return _RESISTANCE.sub(letter, text)

    texts = {"symbol": step.symbol, "formula": step.formula, "ref": step.ref}
    return step.model_copy(update={name: own(text) for name, text in texts.items() if text})


def unit_factors(steps: Iterable[Step]) -> list[str]:
    return list(dict.fromkeys(step.symbol for step in steps if step.ref == NO_FACTOR))


def _working(step: Step) -> tuple[object, ...]:
    return step.symbol, step.formula, step.substituted, step.value


def resting_on(steps: Sequence[Step], wanted: Iterable[int]) -> set[int]:
    """The places of the wanted steps, and of all that their formulas name. `steps` are of one basis."""
    compound, found, waiting = compounds(step.symbol for step in steps), set[int](), list(wanted)
    while waiting:
        if (place := waiting.pop()) in found:
            continue
        found.add(place)
        # A solved value's equation may name steps that follow it.
        nearest = {steps[n].symbol: n for n in (*range(len(steps) - 1, place, -1), *range(place))}
        named = symbols_of(braced(steps[place].formula or "", compound))
        waiting += [nearest[symbol] for symbol in named if symbol in nearest]
    return found
