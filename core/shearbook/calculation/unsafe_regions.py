"""Warns where tests fell below a model's capacities although its status was `ok`."""

from collections.abc import Iterator

import numpy as np

from shearbook.arrays import Column, Mask, first_known
from shearbook.beam import statics
from shearbook.beam.columns import Beams
from shearbook.models.evidence import EVIDENCE, SHORT_BELOW, UnsafeRegion
from shearbook.sheet import Sheet
from shearbook.sheet.model import ModelInfo

CODE = "unsafe_in_tests"
DESCRIBED = {
    "plain": "slender beams without stirrups",
    "stirrups": "beams with stirrups and an a/d near 2.5",
    "short_plain": "short spans without stirrups",
    "short_stirrups": "short spans with stirrups",
    "fibres_bending": "fibre beams",
    "fibres_geometry": "fibre beams",
}
# Found on series that evidence.json does not have: the range of a/d, whether with stirrups, and the finding.
REPORTED = {
    "kwak2002": ((1, 1.6), False, "Tests near an a/d of 1.35"),
    "ec2_2004": ((1, SHORT_BELOW), True, "A few tests of short spans"),
}


def flag_unsafe_regions(info: ModelInfo, beam: Beams, sheet: Sheet) -> None:
    regions = EVIDENCE.unsafe.get(info.id, [])
    if not regions and info.id not in REPORTED:
        return
    # A section of unknown span counts as slender, beyond every test with stirrups.
    slenderness = first_known(statics.loading_arm(beam) / beam.d_mm, np.inf)
    warned = np.zeros(beam.size, dtype=bool)
    for rows, message in _findings(info, beam, slenderness, regions):
        sheet.warn(rows & ~warned, CODE, message)
        warned |= rows


def _findings(
    info: ModelInfo, beam: Beams, slenderness: Column, regions: list[UnsafeRegion]
) -> Iterator[tuple[Mask, str]]:
    fibres = beam.has_fibres & bool({"vf_pct", "fr3_mpa"} & {*info.inputs})
    is_short, stirrups = slenderness < SHORT_BELOW, beam.has_stirrups
    for region in regions:
        with_stirrups = region.beams.endswith("stirrups")
        rows = (is_short == region.beams.startswith("short")) & (stirrups == with_stirrups)
        rows &= fibres == region.beams.startswith("fibres")
        if not rows.any():
            continue
        rows &= (beam.d_mm >= region.d_from_mm) & (beam.d_mm < (region.d_below_mm or np.inf))
        if with_stirrups:
            stress = beam.rho_w * beam.given_or_default("fyw_mpa")
            rows &= (slenderness <= region.longest) & (stress >= region.least_stirrups_mpa)
        yield rows, _message(region)
    if info.id in REPORTED:
        (least, greatest), needs_stirrups, finding = REPORTED[info.id]
        yield (
            (slenderness >= least) & (slenderness < greatest) & (stirrups | (not needs_stirrups)),
            f"{finding} failed below what this model allows, although its status was ok.",
        )


def _message(region: UnsafeRegion) -> str:
    depth = [f"from {region.d_from_mm:g}"] * bool(region.d_from_mm)
    depth += [f"below {region.d_below_mm:g}"] if region.d_below_mm else []
    described = DESCRIBED[region.beams] + (f" and a d {' to '.join(depth)} mm" if depth else "")
    return (
        f"Of {region.ok} tests of {described}, all with the status ok, {region.below_characteristic} failed "
        f"below this model's characteristic_kn and {region.below_design} below its design_kn."
    )
