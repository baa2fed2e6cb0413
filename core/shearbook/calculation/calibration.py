"""A firm's own 5 % fractiles, in place of a research model's, for beams like those that it tested."""

from dataclasses import replace

import numpy as np

from shearbook.arrays import Column, Indices, Mask, first_known
from shearbook.beam import classification
from shearbook.beam.columns import Beams
from shearbook.calculation.other_materials import has_other_materials
from shearbook.materials import fibres, tension
from shearbook.models import kwak2002, lantsoght2023, research
from shearbook.models.evidence import MARGIN
from shearbook.settings import Amount, CalibratedFactor, Settings
from shearbook.sheet import Sheet
from shearbook.sheet.model import Capacity, ModelInfo

# Version 2 of these models gives version 1's mean under a point load, so their calibrations stand.
SAME_MEAN = {
    (model, 1, 2)
    for model in (
        *("mari2014", "sturm2021", "colajanni2012", "lantsoght2023"),
        *(one.info.id for one in kwak2002.MODELS),
    )
}


def amounts(beam: Beams) -> dict[Amount, Column]:
    """What a calibrated beam must share with the tests."""
    return {
        **classification.place(beam),
        "ρw·fyw": beam.rho_w * beam.given_or_default("fyw_mpa"),
        "Vf": 100 * beam.vf,
        "fR3": classification.mean_residual_strengths(beam)[1],
        "F": fibres.fibre_factor(beam, Sheet(beam), kwak2002.BOND, ref=""),
        "f_f": first_known(beam.fibre_stress_mpa, tension.of_each_curve(beam, tension.post_cracking_stress)),
    }


def can_be_calibrated(beam: Beams) -> Mask:
    """Only beams under a point load alone, of usual materials, whose reinforcement is real and counts."""
    is_unusual: Mask = beam.under_uniform_load | (beam.axial_n != 0) | beam.chose("fr_source", "estimated")
    return ~(is_unusual | has_other_materials(beam) | research.vertical_stirrups(beam, Sheet(beam)).token)


def depth_band(depth: Column | float) -> Indices:
    """Small beams' tests say nothing of deep ones, so each band has a factor of its own."""
    return np.digitize(np.atleast_1d(depth), research.DEPTH_BANDS_MM)


def calibrated(
    info: ModelInfo, beam: Beams, sheet: Sheet, settings: Settings, capacity: Capacity
) -> Capacity:
    calibration = settings.calibration
    own = [factor for factor in calibration.factors if factor.model == info.id] if calibration else []
    if calibration is None or not own or info.kind == "code":
        return capacity
    of_class, values, eligible = classification.classify(beam), amounts(beam), can_be_calibrated(beam)
    fractile = np.full(beam.size, np.nan)
    if info.id == lantsoght2023.MODEL.info.id and settings.lantsoght2023.is_authors:
        own = []  # they were found with Shearbook's constants
    for factor in own:
        if factor.model_version == info.version or (info.id, factor.model_version, info.version) in SAME_MEAN:
            fractile[eligible & of_class[factor.beams] & _is_like(factor, values)] = factor.fractile_5
    used, source = ~np.isnan(fractile), f"revision {calibration.revision} of calibration {calibration.id}"
    for code in ("fractile_lowered", "bounded_by_codes"):
        sheet.withdraw(code, used)
    sheet.assume(used, "calibrated", f"The 5 % fractile is from {source}, not the built-in one.")
    sheet.warn(
        ~used,
        "calibration_not_used",
        f"The built-in fractile is used: {source} has no tests like this beam for this version of the model.",
    )
    marked = sheet.only(used)
    marked.step("R_0.05,cal", fractile, ref=f"constant: {source}")
    characteristic = np.where(used, fractile * capacity.mean, capacity.characteristic)
    marked.force("V_k = R_0.05,cal·V_u", characteristic, ref="5 % fractile, in place of the V_k above")
    return replace(
        capacity,
        characteristic=characteristic,
        design=np.where(used, research.design_value(characteristic, marked, settings), capacity.design),
    )


def _is_like(factor: CalibratedFactor, values: dict[Amount, Column]) -> Mask:
    like: Mask = depth_band(values["d"]) == depth_band(factor.ranges.get("d", [0])[0])
    for symbol, (least, greatest) in factor.ranges.items():
        like &= (values[symbol] >= least * (1 - MARGIN)) & (values[symbol] <= greatest * (1 + MARGIN))
    return like
