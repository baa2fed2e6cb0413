"""A number as a person types it, with a decimal point or a decimal comma."""

import math
import re

from shearbook.beam.fields import Number
from shearbook.files.numbers import COULD_BE_THOUSANDS

_PLAIN = re.compile(r"[+-]?([0-9]+[.,]?[0-9]*|[.,][0-9]+)([eE][+-]?[0-9]{1,3})?")
LONGEST = 40


def read_number(text: str, field: Number) -> float:
    """Raises a `ValueError` that says what to type. Whether it is within its limits is for the API to say."""
    text = text.strip().replace("−", "-")
    value = float(text.replace(",", ".")) if len(text) <= LONGEST and _PLAIN.fullmatch(text) else math.nan
    if not math.isfinite(value):
        raise ValueError(f"must be {field.allowed}, typed with no unit and no thousands separator")
    if _is_ambiguous(text, field):
        whole = re.sub("[.,]", "", text)
        raise ValueError(f"could mean {whole} or {value:g}. Type {whole}, or {text}0 for the decimal")
    return int(value) if value.is_integer() and abs(value) < 1e15 else value


def typed_number(value: float, field: Number) -> str:
    """`read_number` gives exactly this value back."""
    text = repr(float(value)).removesuffix(".0")
    return text + "0" if _is_ambiguous(text, field) else text


def _is_ambiguous(text: str, field: Number) -> bool:
    """Either mark parts thousands in some country, and 1.250 kN taken for 1,250 kN is a wrong pass."""
    if not re.match(COULD_BE_THOUSANDS, text):
        return False
    return field.least <= int(re.sub("[.,]", "", text)) <= field.greatest
