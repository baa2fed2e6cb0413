"""The estimates of `recommended` for fibres without stirrups, by the best that is known of them."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from shearbook.arrays import Column, Mask, first_known, known
from shearbook.beam import classification
from shearbook.beam.columns import Beams
from shearbook.codes.mc2010_frc import ULTIMATE_WIDTH_MM
from shearbook.materials import estimate, tension
from shearbook.models import kwak2002, sturm2021
from shearbook.models.evidence import EVIDENCE
from shearbook.models.recommended import parts
from shearbook.models.recommended.estimates import (
    Estimate,
    by_depth,
    fitted,
    fractiles,
    published,
    tested_fractile,
)
from shearbook.sheet import Range, Sheet

# Weaker fibre concrete than any that was tested earns nothing.
LEAST_FR3_MPA, LEAST_STRESS_MPA = 1.2, 0.2
# A characteristic strength below this share of its mean shows more scatter than the tests had.
LEAST_CHARACTERISTIC_SHARE = 0.5
RESIDUAL = Range("residual_strength_range", "fR1 and fR3", 0, 13, "MPa")
ASPECT_RATIO = Range("fibre_aspect_range", "lf/df", 0, 100)
WIRE = Range("fibre_strength_range", "fibre_strength_mpa", estimate.FITTED_RANGE["fibre_strength_mpa"][0])
RANGES = (RESIDUAL, kwak2002.FIBRE_VOLUME, ASPECT_RATIO, WIRE)
# Untested fibres get no more than a test at this share of their estimate would: about its 2 % fractile.
WEAK_TEST = 0.6
IGNORED = (
    f"The fibres are ignored. They count with a tested fR3 from {LEAST_FR3_MPA} MPa; or else with a "
    f"stress in direct tension from {LEAST_STRESS_MPA} MPa; or, if nothing was tested, with their size and "
    f"a Vf from {kwak2002.FIBRE_VOLUME.least} %."
)


def with_fibres(beam: Beams, sheet: Sheet) -> Iterator[Estimate]:
    if not beam.has_fibres.any():
        return
    is_estimated, fr3 = beam.chose("fr_source", "estimated"), classification.mean_residual_strengths(beam)[1]
    bent, pulled = known(fr3) & ~is_estimated, classification.has_direct_tension(beam)
    sheet.warn(
        bent & pulled, "fibre_strength_ignored", "The bending tests count, so direct tension is not used."
    )
    if bent.any():
        yield _from_bending(beam, sheet, bent)
    if (rows := pulled & ~bent).any():
        yield _from_tension(beam, sheet, rows)
    untested = ~pulled & (is_estimated | ~beam.has_fibre_strength)
    enough = 100 * beam.vf >= kwak2002.FIBRE_VOLUME.least * (1 - 1e-9)
    if (rows := untested & beam.has_fibre_geometry & enough).any():
        yield _from_geometry(beam, sheet, rows)


def _from_bending(beam: Beams, sheet: Sheet, bent: Mask) -> Estimate:
    strengths = []
    for name, mean in zip(("fr1", "fr3"), classification.mean_residual_strengths(beam), strict=True):
        sheet.assume_missing(f"{name}_mpa", f"{name}k_mpa, or else 0,", where=bent)
        most = beam.given(f"{name}k_mpa") / LEAST_CHARACTERISTIC_SHARE
        sheet.warn(bent & (mean > most), "wide_scatter", f"{name}_mpa counts as only twice {name}k_mpa.")
        strengths.append(first_known(np.fmin(mean, most), 0))
    fr1, fr3 = strengths
    rows = bent & (fr3 >= LEAST_FR3_MPA)
    sheet.within(RESIDUAL, np.maximum(fr1, fr3), where=rows)
    only = sheet.only(rows)
    _write_tested(beam, only, 1, fr1)
    _write_tested(beam, only, 3, fr3)
    by_code = _by_code(beam, only, fr1, fr3)
    return fitted("fibres_bending", beam, sheet, rows, by_code, {"mc2010_frc": 1}, of="k_a·V_mc2010_frc")


def _write_tested(beam: Beams, sheet: Sheet, index: int, strength: Column) -> None:
    def formulas() -> dict[str, Mask]:
        mean, characteristic = f"f_R{index}m", f"f_R{index}k"
        has_mean, has_characteristic = (known(beam.given(f"fr{index}{k}_mpa")) for k in ("", "k"))
        limited = f"min({mean}, {characteristic}/{LEAST_CHARACTERISTIC_SHARE})"
        return {limited: has_mean & has_characteristic, mean: has_mean, characteristic: has_characteristic}

    sheet.step(f"f_R{index} = 0", strength, "MPa", ref="the tested strength that counts", cases=formulas)


def _from_tension(beam: Beams, sheet: Sheet, pulled: Mask) -> Estimate:
    """Sturm's model far overstates long or lightly reinforced beams, so the tested route caps it."""
    only, accuracy, ones = sheet.only(pulled), sturm2021.MODEL.info.accuracy[2], np.ones(beam.size)
    by_sturm, stress, hardens = parts.sturm(beam, only)
    rows = pulled & (stress >= LEAST_STRESS_MPA)
    sheet.outside_range(rows & hardens, "strain_hardening", "The fibre stress is above the tensile strength.")
    residual = stress / tension.model_code_stress(ones, ones, ULTIMATE_WIDTH_MM)
    only.step(
        f"f_R = f_f/(0.45 − {ULTIMATE_WIDTH_MM}/2.5·(0.45 − 0.5 + 0.2))",
        residual,
        "MPa",
        ref="Model Code 2010, Eq. 5.6-6: the fR1 = fR3 that give f_f as f_Ftu",
    )
    cap = _by_code(beam, only, residual, residual, ("f_R", "f_R"))
    lesser = np.minimum(by_sturm, cap)
    only.force("V_lesser = min(V_sturm2021, k_a·V_mc2010_frc)", lesser, ref="capped by the tested route")
    at_most = tested_fractile("fibres_bending", beam, sheet)
    found = published(
        "fibres_tension", sheet, rows, lesser, "sturm2021", accuracy, of="V_lesser", at_most=at_most
    )
    is_capped = (by_sturm > cap).astype(float)
    return replace(found, weights={"sturm2021": 1 - is_capped, "mc2010_frc": is_capped})


def _from_geometry(beam: Beams, sheet: Sheet, rows: Mask) -> Estimate:
    only = sheet.only(rows)
    sheet.within(kwak2002.FIBRE_VOLUME, 100 * beam.vf, where=rows)
    sheet.within(ASPECT_RATIO, beam.fibre_length_mm / beam.fibre_diameter_mm, where=rows)
    sheet.within(WIRE, beam.fibre_strength_mpa, where=rows)
    sheet.warn(
        rows,
        "estimated_residual_strength",
        "The fibres count by an estimate from their dosage, size and wire, and design_kn is no more than "
        f"tests at {WEAK_TEST} of it would give. Give tested fr1_mpa and fr3_mpa.",
    )
    fr1, fr3 = parts.estimated_strengths(beam, only)
    by_code = _by_code(beam, only, fr1, fr3)
    mean = np.sqrt(by_code * parts.kwak(beam, only))
    only.force("V_blend = √(k_a·V_mc2010_frc·V_kwak2002)", mean, ref="geometric mean")
    found = fitted("fibres_geometry", beam, sheet, rows, mean, {"mc2010_frc": 0.5, "kwak2002": 0.5})
    return _no_more_than_a_weak_test(beam, only, found, fr1, fr3)


def _no_more_than_a_weak_test(
    beam: Beams, sheet: Sheet, found: Estimate, fr1: Column, fr3: Column
) -> Estimate:
    """So that it never pays to leave the prisms untested."""
    fit, ref = EVIDENCE.fits["fibres_bending"], "as a weak test would give"
    fr1, fr3 = (
        sheet.step(f"{symbol}t = {WEAK_TEST}·{symbol}", WEAK_TEST * strength, "MPa", ref=ref)
        for symbol, strength in (("f_R1", fr1), ("f_R3", fr3))
    )
    counts = fr3 >= LEAST_FR3_MPA
    by_code = parts.model_code(beam, sheet.only(counts), fr1, fr3, ("f_R1t", "f_R3t"), ",t")
    mean = sheet.force(
        "V_m,t = 0",
        np.where(counts, fit.bias * parts.span_ratio(beam, Sheet(beam)) ** fit.span_exponent * by_code, 0),
        ref=f"{ref}: nothing below an fR3 of {LEAST_FR3_MPA} MPa",
        cases=lambda: {f"{fit.bias}·k_a·V_mc2010_frc,t": counts},
    )
    fractile = fractiles("fibres_bending", beam.d_mm)[0]
    sheet.step(f"R_0.05,t = {by_depth('fibres_bending')[0]}", fractile, ref=f"{fit.tests} tests")
    low = sheet.force(
        "V_5%,fibres_geometry = min(R_0.05,fibres_geometry·V_m,fibres_geometry, R_0.05,t·V_m,t)",
        np.minimum(found.low, fractile * mean),
        ref="5 % fractile, in place of the one above",
    )
    return replace(found, low=low, weak_test=(mean, fr3))


def _by_code(
    beam: Beams, sheet: Sheet, fr1: Column, fr3: Column, symbols: tuple[str, str] = ("f_R1", "f_R3")
) -> Column:
    """Eq. 7.7-5 has no shear span, and the tests fall with it."""
    fit, mean = EVIDENCE.fits["fibres_bending"], parts.model_code(beam, sheet, fr1, fr3, symbols)
    factor = parts.span_ratio(beam, sheet) ** fit.span_exponent
    return mean * sheet.step(
        f"k_a = {{3·d/a}}^{fit.span_exponent}", factor, ref=f"fitted to {fit.tests} tests"
    )
