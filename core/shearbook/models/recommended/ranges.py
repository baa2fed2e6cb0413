"""The beams that the tests behind `recommended` stand for."""

from shearbook.beam import classification
from shearbook.models import mari2014
from shearbook.models.evidence import EVIDENCE, MARGIN, SHORT_BELOW, FitName
from shearbook.sheet import Range

CODES = {"d": "depth", "a/d": "slenderness", "ρ": "steel_ratio", "fcm": "strength"}


def _ranges(beams: FitName, described: str) -> dict[str, Range]:
    found = {}
    for symbol, (least, greatest) in EVIDENCE.fits[beams].ranges.items():
        lower, upper = (float(f"{limit:.2g}") for limit in (least * (1 - MARGIN), greatest * (1 + MARGIN)))
        unit = classification.PLACE_UNITS[symbol]
        found[symbol] = Range(f"{CODES[symbol]}_range", symbol, lower, upper, unit, described)
    return found


PLAIN_RANGES = _ranges("plain", "in plain slender beams")
FIBRE_RANGES = _ranges("fibres_bending", "with fibres alone")
SHORT_RANGES = _ranges("short_plain", "in short spans without stirrups")
SHORT_STIRRUP_RANGES = _ranges("short_stirrups", "in short spans with stirrups")
STIRRUP_RANGES = {
    tested.symbol: Range(
        tested.code,
        tested.symbol,
        # Shearbook's own tests reach below the least a/d of Marí's.
        SHORT_BELOW if tested.symbol == "a/d" else tested.least,
        tested.greatest,
        tested.unit,
        "in slender beams with stirrups",
    )
    for tested in mari2014.STIRRUP_RANGES
    if tested.symbol != "b"
}
ALL = (PLAIN_RANGES, FIBRE_RANGES, STIRRUP_RANGES, SHORT_RANGES, SHORT_STIRRUP_RANGES)
