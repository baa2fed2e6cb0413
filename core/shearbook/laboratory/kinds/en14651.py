"""EN 14651: a notched prism in three-point bending."""

from dataclasses import replace

from shearbook.beam.fields import NUMBERS, Number
from shearbook.laboratory import channels
from shearbook.laboratory.columns import Need
from shearbook.laboratory.kinds import prisms, sizes
from shearbook.laboratory.kinds.kind import Kind, Properties
from shearbook.laboratory.options import Options
from shearbook.laboratory.readings import Readings
from shearbook.laboratory.response import condition

WIDTH = Number("b_mm", "Width of the prism", "mm", 25, 600, default=150)
LIGAMENT = Number("hsp_mm", "Depth above the notch", "mm", 20, 600, default=125)
SPAN = Number("span_mm", "Span", "mm", 100, 3000, default=500)
STANDARD_HEIGHT = 150
PROPORTIONALITY_CMOD = 0.05
RESIDUAL_CMODS = {"fr1_mpa": 0.5, "fr2_mpa": 1.5, "fr3_mpa": 2.5, "fr4_mpa": 3.5}


def evaluate(readings: Readings, options: Options) -> list[Properties]:
    b, ligament, span = _sizes(options)
    by_deflection = "deflection" in readings
    stress = 3 * readings["load"] * span / (2 * b * ligament**2)
    measure = "deflection" if by_deflection else "CMOD"
    response = condition(readings[measure.lower()], stress, options, (measure, "Flexural stress"))
    if by_deflection:
        options.assume("cmod_from_deflection", "The deflection is taken as 0.85·CMOD + 0.04 mm.")
        if abs(span - 500) > 2 or abs(ligament - 125) > 5:
            options.warn(
                "deflection_of_other_prism", "That relation to the CMOD holds for the standard prism only."
            )

    def place(cmod: float) -> float:
        return 0.85 * cmod + 0.04 if by_deflection else cmod

    found: Properties = {}
    for name, cmod in {"fl_mpa": PROPORTIONALITY_CMOD, **RESIDUAL_CMODS}.items():
        if not response.covers(place(cmod)):
            options.warn(*response.why_not_covered(name, place(cmod), measure))
        elif (
            name == "fl_mpa"
            and not ((response.reached > 0.005) & (response.reached <= 1.1 * place(cmod))).any()
        ):
            options.warn(
                "curve_too_coarse", "There is no fl_mpa: no sample lies within the first 0.05 mm of CMOD."
            )
        elif name == "fl_mpa":
            before = response.y[response.reached <= place(cmod)]
            found[name] = float(before.max(initial=response.at(place(cmod), half_width=0)))
        else:
            found[name] = max(response.at(place(cmod), half_width=0.02), 0)
    return [found]


def _sizes(options: Options) -> list[float]:
    ligament = _stated_ligament(options)
    found = {
        WIDTH: sizes.stated(options, "width", "b"),
        LIGAMENT: ligament,
        SPAN: sizes.stated(options, "span"),
    }
    is_only_notch = ligament and 110 <= ligament.values[0] <= STANDARD_HEIGHT
    return prisms.settled(options, found, may_differ=[WIDTH, SPAN, *([LIGAMENT] if is_only_notch else [])])


def _stated_ligament(options: Options) -> sizes.Stated | None:
    ligament, height, notch = (
        sizes.stated(options, *subjects) for subjects in (["ligament"], ["height", "depth"], ["notch"])
    )
    if ligament:
        return ligament
    if not height:
        # Up to 5 mm, it is the notch's width.
        if not notch or notch.values[0] <= 5 or abs(notch.values[0] - 25) <= 1:
            return None
        doubt = f"The notch in {notch.place} is taken off the standard height of {STANDARD_HEIGHT} mm."
        return replace(notch, values=STANDARD_HEIGHT - notch.values, doubt=doubt)
    is_standard = abs(height.values[0] - STANDARD_HEIGHT) <= 5
    # An operator enters the depth above the notch as the height, so that the machine's stress is right.
    # If it is the whole height after all, the strengths come out too low, not too high.
    if not is_standard and abs(height.values[0] + (notch.values[0] if notch else 25) - STANDARD_HEIGHT) <= 5:
        doubt = f"The height in {height.place} is taken as that above the notch. If it is not, set hsp_mm."
        return replace(height, doubt=doubt)
    if notch:
        return height.combined(notch, height.values - notch.values)
    if is_standard:
        return None
    return replace(height, fault=height.fault or "gives a height that is not the standard one, and no notch")


KIND = Kind(
    "en14651",
    "EN 14651: 3·F·l/(2·b·hsp²), at the greatest load up to CMOD 0.05 mm and at 0.5, 1.5, 2.5 and 3.5 mm",
    [Need([channels.LOAD]), Need([channels.CMOD, channels.DEFLECTION])],
    [option.name for option in (WIDTH, LIGAMENT, SPAN)],
    [
        Number("fl_mpa", "Limit of proportionality", "MPa", 0.5, 50),
        *(NUMBERS[name] for name in RESIDUAL_CMODS),
    ],
    evaluate,
)
