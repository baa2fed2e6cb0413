"""Headings of reinforcement, such as Top Left, Links End-J, BottomBars_n or db1."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from shearbook.beam.fields import TEXT_LENGTH
from shearbook.files.units import FACTORS, plain_unit

_MEANINGS = {
    "kind": {
        "top": "top upper sup",
        "bottom": "bottom bot bott btm lower inf",
        "stirrups": "stirrups stirrup links link ties tie ligs hoops transverse shear",
    },
    "third": {
        "start": "start left lhs lh i l",
        "mid": "mid middle midspan span centre center m",
        "end": "end right rhs rh j r",
        "ends": "ends support supports",
    },
    "part": {
        "count": "count n no nos nr num number qty quantity",
        "size": "size dia diam diameter db ø φ phi",
        "spacing": "spacing s pitch crs centres centers",
        "legs": "legs leg",
    },
}
WORDS = {
    word: (slot, name)
    for slot, names in _MEANINGS.items()
    for name, some in names.items()
    for word in some.split()
}
STEEL = {
    "bar",
    "bars",
    "rebar",
    "rebars",
    "reinforcement",
    "reinf",
    "rft",
    "steel",
    "longitudinal",
    "main",
    "tension",
}
FILLERS = {"of", "at", "zone", "face", "provided", "prov"}
SPELLINGS = {
    r"\b(?:end|support) (?:i|a|1)\b|\b(?:left|i) (?:end|support)\b": "start",
    r"\b(?:end|support) (?:j|b|2)\b|\b(?:right|j) (?:end|support)\b": "right",
    r"\b(?:ns|nsw)\b": "links count",
    r"\b(?:dbs|dbw|dsw)\b": "links size",
    r"\b(?:sl|sv|sw|c c)\b": "spacing",
    r"\b(?:no|nos|number) (?:of )?legs\b": "legs",
}


class Part(NamedTuple):
    """One column's share in a field of notation."""

    target: str  # such as top_start, or stirrups_ends for both ends
    part: str = ""  # count, size, spacing or legs; else the whole notation
    group: int = 0  # as in n1 and n2
    layer: int = 0

    @property
    def field(self) -> str:
        """`read_part` gives the part back."""
        layer = f"layer {self.layer}" if self.layer else ""
        return " ".join(filter(None, (self.target, layer, self.part, str(self.group or ""))))


@lru_cache(maxsize=4096)
def read_part(title: str) -> tuple[Part, str | None] | None:
    """With its unit. Every word must be known, so that "Extra top bars" is not taken for the top bars."""
    text, unit = _without_unit(unicodedata.normalize("NFKC", title[:TEXT_LENGTH]))
    if unit and unit not in FACTORS["mm"] and unit != "-":
        return None
    text = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[^\W\d])(?=\d)|\d-\d", " ", text).lower()
    text = " ".join(re.findall(r"[^\W_]+", text))
    for pattern, plain in SPELLINGS.items():
        text = re.sub(pattern, plain, text)
    layer = re.search(r"\b(?:layer|row) ([1-9])\b", text)
    words = (text.replace(layer[0], "") if layer else text).split()
    group = int(words.pop()) if words and re.fullmatch("[1-9]", words[-1]) else 0
    slots: dict[str, str] = {}
    for word in words:
        if word not in STEEL | FILLERS and (
            word not in WORDS or slots.setdefault(*WORDS[word]) != WORDS[word][1]
        ):
            return None
    part = _part(slots, words, group, int(layer[1]) if layer else 0)
    return (part, unit) if part else None


def _part(slots: dict[str, str], words: list[str], group: int, layer: int) -> Part | None:
    kind, third, part = slots.get("kind"), slots.get("third"), slots.get("part", "")
    if part in ("spacing", "legs"):
        kind = kind or "stirrups"
    elif not kind and not third and (group or set(words) & (STEEL - {"steel", "tension"})):
        kind = "bars"
    is_force = words == ["shear"]
    is_misplaced = (group or layer) if kind == "stirrups" else part in ("spacing", "legs")
    # "Top 1" to "Top 3" could be layers, or places along the member.
    if not kind or is_force or is_misplaced or (group and not part):
        return None
    return Part(f"{kind}_{third}" if third else kind, part, group, layer)


def _without_unit(title: str) -> tuple[str, str | None]:
    for found in re.finditer(r"[(\[]([^()\[\]]*)[)\]]|[\s_](mm|cm)\s*$", title):
        unit = plain_unit(found[1] or found[2] or "")
        if unit in FACTORS["mm"] or (unit not in WORDS and not unit.startswith(("layer", "end"))):
            return title.replace(found[0], " "), unit or None
    return title, None
