"""Which beam field a heading's own words stand for, and in which unit."""

import re
import unicodedata
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache

from shearbook.beam.fields import FIELDS, NUMBERS, TEXT_LENGTH
from shearbook.beam.mix_supply import STRENGTHS
from shearbook.files import units
from shearbook.files.headers import plain_name
from shearbook.tables.aliases import ALIASES
from shearbook.tables.later_fields import LATER_FIELDS

GREEK = str.maketrans(
    {"ρ": "rho", "φ": "phi", "ø": "phi", "⌀": "phi", "'": "prime", "′": "prime", "’": "prime", "α": "alpha"}
)
AMBIGUOUS = {
    **dict.fromkeys(
        ("fc", "fcprime", "fprimec", "concretestrength", "compressivestrength", "cylinderstrength"), STRENGTHS
    ),
    **dict.fromkeys(("v", "vu", "vd", "vz", "vmax", "shear", "shearforce"), ("v_ed_kn", "v_test_kn")),
}
UNITS_OF_TEXT = {
    "bars": ("-", "mm"),
    "stirrups": ("-", "mm", "cm", "in"),
    **dict.fromkeys(("concrete", "steel"), ("-", "mpa", "n/mm2")),
}
# What a unit that is not known most often stands for.
LIKELIEST_UNITS = {
    **dict.fromkeys(("t", "ton", "tons", "tonne", "tonnes", "tonnen", "toneladas"), "tonf"),
    **{
        "kg": "kgf",
        "k": "kip",
        "tm": "tonfm",
        "tonm": "tonfm",
        "kgm": "kgfm",
        "kft": "kipft",
        "kin": "kipin",
    },
}
# These are units wherever they stand in a heading. Others, such as "in" or "Mn", may be words or symbols.
UNMISTAKABLE = {*units.FACTORS["kN"], *units.FACTORS["kN·m"], *LIKELIEST_UNITS, "cm", "inch", "inches"}
UNMISTAKABLE -= {"n", "mn", "nm", "dan"}


def plain_symbol(text: str) -> str:
    return re.sub(
        r"[\W_]", "", unicodedata.normalize("NFKC", text).casefold().translate(GREEK).replace("/", "over")
    )


def stem(name: str) -> str:
    """A field's name without its unit."""
    return re.sub(r"_(mm2?|mpa|kn_m|knm?|pct|deg|kg_m3)$", "", name)


SYMBOLS: dict[str, tuple[str, ...]] = AMBIGUOUS | {
    plain_symbol(alias): (name,)
    # The first release's fields come last, and so keep every symbol that they had.
    for name in sorted(FIELDS, key=lambda name: name not in LATER_FIELDS)
    for alias in (stem(name), *ALIASES.get(name, ()))
}


@dataclass(frozen=True)
class Meaning:
    fields: tuple[str, ...] = ()  # more than one where it is ambiguous
    unit: str | None = None
    symbol: str = ""

    @property
    def is_later(self) -> bool:
        return any(field in LATER_FIELDS for field in self.fields)


@lru_cache(maxsize=4096)
def meaning(text: str) -> Meaning:
    text = text.strip()[:TEXT_LENGTH]
    if (name := plain_name(text)) in NUMBERS and name != stem(name):
        return Meaning(
            (name,), units.plain_unit(name.removeprefix(stem(name))), text[:1] if name == "d_mm" else name
        )
    for symbol, unit in readings(text):
        fields = SYMBOLS.get(plain_symbol(symbol), ())
        if fields and (fields[0] in NUMBERS or not unit or unit in UNITS_OF_TEXT.get(fields[0], ("-",))):
            if plain_symbol(symbol) == "fibres" and unit in units.FACTORS["%"]:
                fields = ("vf_pct",)
            # "Width (b)" says the same twice.
            says_twice = unit and unit not in units.KNOWN and SYMBOLS.get(plain_symbol(unit)) == fields
            return Meaning(fields, None if says_twice else unit, symbol.strip())
    return Meaning()


def readings(text: str) -> Iterator[tuple[str, str | None]]:
    """Each way to part a heading into a symbol and a unit."""
    if trailing := re.fullmatch(r"(.+?)\s*(?:[(\[{]([^(\[{]*)[)\]}]|([%‰°]))", text, re.DOTALL):
        unit = units.plain_unit(trailing[2] or trailing[3] or "")
        # "fc (mean)" is a symbol, and "fck (cube)" has a unit that is not known.
        if unit not in units.KNOWN:
            yield text, None
        yield trailing[1], unit or None
        return
    yield text, None
    for gap in re.finditer(r"\s+in\s+|[\s_,/]+", text):
        unit = units.plain_unit(text[gap.end() :])
        # "b_tf" is a top flange's.
        if unit in units.KNOWN and (unit != "tf" or text[0] in "VNP"):
            yield text[: gap.start()], unit


def likeliest_factor(unit: str | None, factors: Mapping[str, float]) -> float | None:
    return factors.get(LIKELIEST_UNITS.get(unit, unit)) if unit else None


@lru_cache(maxsize=4096)
def parted(title: str) -> tuple[str, str | None]:
    """A heading's plain symbol and its unit, known or not, whatever it stands for."""
    title = title.strip()[:TEXT_LENGTH]
    ends = (
        (title[: gap.start()], units.plain_unit(title[gap.end() :])) for gap in re.finditer(r"[\s_,]+", title)
    )
    for symbol, unit in (*readings(title), *(end for end in ends if len(end[1]) > 2)):
        if unit and units.looks_like_unit(unit):
            return plain_symbol(symbol), unit
    return _unit_among_words(title) or (plain_symbol(title), None)


def _unit_among_words(title: str) -> tuple[str, str] | None:
    """As in "Vu-kips", "VuKips" or "VEd (tonf) max". A lone letter is a unit only at the end."""
    spaced = re.sub(r"(?<=[a-z\d])(?=Kip|Ton|KN|kN)", " ", unicodedata.normalize("NFKC", title))
    words = [word.casefold() for word in re.findall(r"[^\W_]+", spaced)]
    for start in range(len(words)):
        for end in (start + 2, start + 1):
            unit, others = "".join(words[start:end]), words[:start] + words[end:]
            is_placed = len(unit) > 2 or (start > 0 and (len(unit) == 2 or end == len(words)))
            if unit in UNMISTAKABLE and is_placed and (unit != "tf" or title[0] in "VNPS"):
                return plain_symbol("".join(others)), unit
    return None
