"""A value in the units that a sheet is printed in."""

from shearbook.files.units import FACTORS, INCH, POUND, POUND_FORCE, plain_unit
from shearbook.reports.document import number
from shearbook.reports.options import UnitSystem

FOOT = 12 * INCH
# Each US unit, and its size in the SI one.
US = {
    **{
        si: (us, FACTORS[si][plain_unit(us)])
        for si, us in {"mm": "in", "mm²": "in²", "kN": "kip", "kN·m": "kip·ft", "kg/m³": "lb/yd³"}.items()
    },
    "mm²/mm": ("in²/in", INCH),
    "mm³": ("in³", INCH**3),
    "mm⁴": ("in⁴", INCH**4),
    "kN/m": ("kip/ft", POUND_FORCE / FOOT * 1000),
    "kg": ("lb", POUND),
    "N/mm": ("lbf/in", POUND_FORCE / INCH),
}
# Steel and moduli are in ksi, and concrete in psi.
KSI_FROM_MPA = 150
_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def unit_of(unit: str, units: UnitSystem, size: float = 0) -> tuple[str, float]:
    """What `unit` is printed as, and what its values are divided by."""
    if units == "si":
        return unit, 1
    if unit == "MPa":
        name = "ksi" if abs(size) >= KSI_FROM_MPA else "psi"
        return name, FACTORS[unit][name]
    return US.get(unit, (unit, 1))


def quantity(value: float, unit: str, units: UnitSystem = "si", digits: int = 4) -> str:
    name, size = unit_of(unit, units, value)
    shown = number(value / size, digits)
    if value and not 1e-4 <= abs(value / size) < 1e6:
        leading, _, exponent = f"{value / size:.{digits - 1}e}".partition("e")
        # A section's properties go by thousands, as they do in the formulas that take them.
        spare = int(exponent) % 3 if unit in ("mm²", "mm³", "mm⁴") else 0
        power = str(int(exponent) - spare).translate(_RAISED)
        shown = f"{number(float(leading) * 10**spare, digits)}×10{power}"
    return shown + (name if name in ("", "°") else f" {name}")


def force(kilonewtons: float | None, units: UnitSystem = "si") -> str:
    """Without its unit, for a column."""
    return "" if kilonewtons is None else f"{kilonewtons / unit_of('kN', units)[1]:,.1f}"


def along(units: UnitSystem) -> tuple[str, float]:
    """As `unit_of`, for distances along a member."""
    return ("mm", 1) if units == "si" else ("ft", FOOT)


def distance(millimetres: float | None, units: UnitSystem = "si") -> str:
    """Along a member, and without its unit."""
    if millimetres is None:
        return ""
    return f"{millimetres:z,.0f}" if units == "si" else f"{millimetres / FOOT:z,.2f}"
