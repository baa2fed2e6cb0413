"""The constants of the strut in `recommended`, from the tests of short spans."""

import numpy as np

from shearbook.arrays import Column
from shearbook.beam.columns import Beams
from shearbook.models import research
from shearbook.models.evidence import SHORT_BELOW, Strut
from shearbook.models.recommended import concrete_estimates, spans, strut
from shearbook.sheet import Sheet

START = {
    **{"stress_mpa": 8, "strength_power": 0.5, "steel_power": 0.3, "size_power": 0.1},
    **{"slope_power": 1.5, "plate_power": 0.2, "stirrup_share": 0.5, "web_bar_share": 0.2},
}
ITERATIONS, NUDGE = 15, 1e-6
# One test had plates above 1.2·d, and it carried a third less than the others would suggest.
PLATE_QUANTILE = 0.99


def fit_strut(beams: Beams) -> Strut:
    """By Gauss-Newton on test over prediction, which makes the mean of that 1."""
    sheet, loads = Sheet(beams), 1000 * beams.v_test_kn
    stress = research.vertical_stirrups(beams, sheet).stress
    slender = beams.a_mm >= SHORT_BELOW * beams.d_mm
    plates = (beams.load_plate_mm + beams.support_plate_mm) / (2 * beams.d_mm)
    limits = {
        "most_stirrups_mpa": stress[slender].max(),
        "most_stirrups_per_fcm": (stress / beams.fcm_mpa)[slender].max(),
        "most_web_bars_mpa": np.nanmax(beams.rho_h_pct / 100 * beams.fyh_mpa),
        "most_plate_per_d": np.quantile(plates, PLATE_QUANTILE),
        "most_shear_per_fcm": (loads / (beams.b_mm * beams.d_mm * beams.fcm_mpa)).max(),
    }

    def as_strut(values: Column, digits: int) -> Strut:
        return Strut(
            tests=beams.size,
            **{name: round(float(value), digits) for name, value in zip(START, values, strict=True)},
            **{name: round(float(value), 3) for name, value in limits.items()},
        )

    def predicted(values: Column) -> Column:
        fit = as_strut(values, 15)
        upright, counted = (
            strut.concrete(beams, sheet, fit),
            strut.counted_stirrups(beams, sheet, stress, fit),
        )
        return strut.short(beams, sheet, beams.a_mm, upright, counted, fit)[1]

    values = np.array(list(START.values()), dtype=float)
    for _ in range(ITERATIONS):
        now = predicted(values)
        slopes = [np.log(predicted(values + nudge) / now) / NUDGE for nudge in NUDGE * np.eye(len(values))]
        values += np.linalg.lstsq(np.transpose(slopes), loads / now - 1)[0]
    return as_strut(values, 3)


def ratios(beams: Beams, fit: Strut) -> Column:
    """Test over the mean of `recommended` with these constants, for beams without fibres."""
    sheet = Sheet(beams)
    stirrups = research.vertical_stirrups(beams, sheet)
    found = concrete_estimates.estimate(spans.of(beams, sheet), sheet, stirrups, fit)
    mean: Column = np.fmax.reduce([one.mean for one in (*found.slender, *found.short)])
    return 1000 * beams.v_test_kn / mean
