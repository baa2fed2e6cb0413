"""A short span's strength: a strut from the load to the support, and the web bars that cross it."""

import numpy as np

from shearbook.arrays import Column, Mask, first_known, known
from shearbook.beam.columns import Beams
from shearbook.models.evidence import Strut
from shearbook.sheet import Range, Sheet

LONGEST_TEST = 2.5  # a/d
PLATES = ("load_plate_mm", "support_plate_mm")
USUAL_PLATE = 0.25  # of d: the median of the tests
MOST_UNEVEN = 2.25  # the plates' mean over the shorter, as when one is 3.5 times the other
SHORTEST_PLATE = Range("plate_range", "a plate's length over d", 0.09)
WEB_BAR_STRENGTH = Range("web_bar_strength_range", "fyh", 150, 800, "MPa")


def has_plates(beam: Beams) -> Mask:
    return known(beam.load_plate_mm) & known(beam.support_plate_mm)


def counted_stirrups(beam: Beams, sheet: Sheet, stress: Column, fit: Strut) -> Column:
    """`stress` is ρw·fyw."""
    return sheet.step(
        f"σ_w = min({{ρw·fyw}}, {fit.most_stirrups_mpa}, {fit.most_stirrups_per_fcm}·f_cm)",
        np.minimum(stress, np.minimum(fit.most_stirrups_mpa, fit.most_stirrups_per_fcm * beam.fcm_mpa)),
        "MPa",
        ref="no more than in the slender tests",
    )


def concrete(beam: Beams, sheet: Sheet, fit: Strut) -> Column:
    """In MPa over b·d, for an upright strut between usual plates. The bars deepen its upper node."""
    stress = (
        fit.stress_mpa
        * (beam.fcm_mpa / 40) ** fit.strength_power
        * (100 * beam.rho) ** fit.steel_power
        * (500 / beam.d_mm) ** fit.size_power
    )
    line = (
        f"v_0 = {fit.stress_mpa}·(f_cm/40)^{fit.strength_power}·(100·A_s/(b·d))^{fit.steel_power}"
        f"·(500/d)^{fit.size_power}"
    )
    return sheet.step(line, stress, "MPa", ref=_ref(fit))


def short(
    beam: Beams, sheet: Sheet, a: Column, upright: Column, stirrups: Column, fit: Strut
) -> tuple[Column, Column]:
    """In N, without the stirrups and with them. `upright` is from `concrete`, and `stirrups` is σ_w."""
    angle = np.arctan(0.9 / np.minimum(a / beam.d_mm, LONGEST_TEST))
    line = f"θ = atan(0.9/min(a/d, {LONGEST_TEST}))"
    sheet.step(line, np.degrees(angle), "°", ref="the strut's slope, no flatter than in the tests")
    sine, area, ref = np.sin(angle), beam.b_mm * beam.d_mm, _ref(fit)
    strut = upright * _bearing(beam, sheet, fit) * sine**fit.slope_power
    sheet.step(f"v_strut = v_0·k_l·sin(θ)^{fit.slope_power}", strut, "MPa", ref=ref)
    across = fit.web_bar_share * _counted_web_bars(beam, sheet, fit) * sine**2
    sheet.step(f"v_h = {fit.web_bar_share}·σ_h·sin(θ)^2", across, "MPa", ref=ref)
    down = fit.stirrup_share * stirrups * (1 - sine**2)
    sheet.step(f"v_w = {fit.stirrup_share}·σ_w·cos(θ)^2", down, "MPa", ref=ref)

    def force(symbol: str, terms: str, stress: Column) -> Column:
        return sheet.force(
            f"{symbol} = min({terms}, {fit.most_shear_per_fcm}·f_cm)·b·d",
            np.minimum(stress, fit.most_shear_per_fcm * beam.fcm_mpa) * area,
            ref="no more than any test carried",
        )

    return (
        force("V_strut", "v_strut + v_h", strut + across),
        force("V_strut,w", "v_strut + v_h + v_w", strut + across + down),
    )


def at_longest(beam: Beams, sheet: Sheet, upright: Column, stirrups: Column, fit: Strut) -> Column:
    """In N: what the stirrups' tests show at their longest span, which a longer one cannot exceed."""
    angle = np.arctan(0.9 / LONGEST_TEST)
    sheet.define(
        f"θ_min = atan(0.9/{LONGEST_TEST})", float(np.degrees(angle)), "°", ref="the flattest tested strut"
    )
    stress = upright * np.sin(angle) ** fit.slope_power + fit.stirrup_share * stirrups * np.cos(angle) ** 2
    line = f"V_max,w = (v_0·sin(θ_min)^{fit.slope_power} + {fit.stirrup_share}·σ_w·cos(θ_min)^2)·b·d"
    return sheet.force(line, stress * beam.b_mm * beam.d_mm, ref=_ref(fit))


def flag_crushing(beam: Beams, sheet: Sheet, rows: Mask) -> None:
    """The tests had strong plates and nodes. EN 1992-1-1:2004, Eqs. 6.5 and 6.61, with γ_c of 1.5."""
    shortest, strength = np.fmin(*map(beam.given, PLATES)), (1 - beam.fck_mpa / 250) * beam.fck_mpa / 1.5
    sheet.within(SHORTEST_PLATE, shortest / beam.d_mm, where=rows)
    for limit, code, what in (
        (
            0.85 * strength * shortest,
            "bearing_may_crush",
            "a node over the shorter plate, as wide as the web",
        ),
        (0.3 * strength * beam.d_mm, "web_may_crush", "the web"),
    ):
        message = f"v_ed_kn is more than EN 1992-1-1:2004 allows on {what}."
        sheet.doubt(rows & (beam.shear_n > limit * beam.b_mm), code, message)


def _bearing(beam: Beams, sheet: Sheet, fit: Strut) -> Column:
    lengths = []
    for name, symbol in zip(PLATES, ("l_load", "l_support"), strict=True):
        usual, given = USUAL_PLATE * beam.d_mm, beam.given(name)
        sheet.assume_missing(name, f"{USUAL_PLATE}·d, with a lower fractile,")
        sheet.step(f"{symbol} = {USUAL_PLATE}·d", usual, "mm", ref="as in most tests", where=np.isnan(given))
        lengths.append(first_known(given, usual))
    mean = sheet.step(
        f"l_mean = min((l_load + l_support)/2, {MOST_UNEVEN}·min(l_load, l_support))",
        np.minimum((lengths[0] + lengths[1]) / 2, MOST_UNEVEN * np.minimum(*lengths)),
        "mm",
        ref="no more uneven than in the tests",
    )
    ratio = np.minimum(mean / beam.d_mm, fit.most_plate_per_d)
    line = f"k_l = (min(l_mean/d, {fit.most_plate_per_d})/{USUAL_PLATE})^{fit.plate_power}"
    return sheet.step(line, (ratio / USUAL_PLATE) ** fit.plate_power, ref=_ref(fit))


def _counted_web_bars(beam: Beams, sheet: Sheet, fit: Strut) -> Column:
    present = beam.rho_h_pct > 0
    stress = first_known(beam.rho_h_pct, 0) / 100 * sheet.input("fyh_mpa", where=present)
    return sheet.step(
        "σ_h = 0",
        np.minimum(stress, fit.most_web_bars_mpa),
        "MPa",
        ref="the horizontal web bars, no more than in the tests",
        cases=lambda: {f"min(ρ_h,%/100·f_yh, {fit.most_web_bars_mpa})": present},
    )


def _ref(fit: Strut) -> str:
    return f"fitted to {fit.tests} short spans"
