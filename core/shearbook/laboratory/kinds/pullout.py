"""Pull-out of a bar: the rising branch τ = τmax·(δ/δ1)^α of its bond-slip law."""

from dataclasses import replace

import numpy as np

from shearbook.beam.fields import NUMBERS, Number
from shearbook.errors import InputError
from shearbook.laboratory import channels
from shearbook.laboratory.columns import Need
from shearbook.laboratory.kinds import size_checks, sizes
from shearbook.laboratory.kinds.kind import Kind, Properties
from shearbook.laboratory.options import Options
from shearbook.laboratory.readings import LOAD_BESIDE, Readings
from shearbook.laboratory.response import condition, require_peak

BAR = NUMBERS["bar_diameter_mm"]
BOND_LENGTH = Number("bond_length_mm", "Bonded length of the bar", "mm", 5, 2000)
# A pull-out rig also records the stress in the bar itself.
BOND_STRESS = replace(
    channels.STRESS_CHANNEL,
    other_words=r"^(?!.*(bond|verbund|adherencia)).*\b"
    r"(steel|(re)?bar|tensile|axial|normal|yield|(stahl|stab|zug)\w*|acero|acier|sigma|σ)",
)


def evaluate(readings: Readings, options: Options) -> list[Properties]:
    if "stress" in readings:
        stress = readings["stress"]
        if LOAD_BESIDE in readings and {BAR.name, BOND_LENGTH.name} <= options.given.keys():
            area = np.array([np.pi * options.number(BAR) * options.number(BOND_LENGTH)])
            size_checks.compare_stress(readings, sizes.Stated(area, "the bar's bonded surface"), options)
    else:
        bar, length = sizes.of_one(options, {BAR: ["bar"], BOND_LENGTH: ["bond"]})
        stress = readings["load"] / (np.pi * bar * length)
    response = condition(readings["slip"], stress, options, ("slip", "Bond stress"))
    require_peak(response, options)
    slip, stress = response.envelope
    # Noise or a plateau spreads the peak over a stretch of slip.
    spread = max(1.5 * response.noise, 0.01 * stress.max()) if response.noise else 1e-6 * stress.max()
    is_top = stress >= stress.max() - spread
    greatest, top = float(np.median(stress[is_top])), slip[is_top]
    rising = (slip > 0) & (slip < top[0]) & (stress > 0.3 * greatest)
    if rising.sum() < 2:
        message = "The curve needs at least two points on its way up, above 30 % of the peak."
        raise InputError(message, code="no_data")
    log_slip, log_share = np.log(slip[rising]), np.log(stress[rising] / greatest)
    slope, intercept = np.polyfit(log_slip, log_share, 1)
    peak_slip = float(np.exp(np.clip(-intercept / slope, *np.log(top[[0, -1]]))))
    relative = log_slip - np.log(peak_slip)
    exponent = float(relative @ log_share / (relative @ relative))
    return [{"bond_stress_mpa": greatest, "bond_slip_mm": peak_slip, "bond_exponent": exponent}]


KIND = Kind(
    "pullout",
    "Pull-out: the greatest bond stress, its slip, and a least-squares exponent for the rising branch",
    [Need([BOND_STRESS, channels.LOAD]), Need([channels.SLIP])],
    [BAR.name, BOND_LENGTH.name],
    [NUMBERS[name] for name in ("bond_stress_mpa", "bond_slip_mm", "bond_exponent")],
    evaluate,
)
