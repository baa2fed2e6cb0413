"""The span and the shear span that a model is told, which decide whether a member is deep."""

from collections.abc import Sequence

import numpy as np

from shearbook.arrays import Column, Indices, Mask
from shearbook.members.code_rules import rules_of
from shearbook.members.diagrams import Diagrams, M, V
from shearbook.members.positions import Reach
from shearbook.members.supports import End
from shearbook.models.recommended.concrete_estimates import ARCHING_ENDS
from shearbook.sheet.model import ModelInfo

SHORTEST, LONGEST = 2.5, 5  # times d: the shear spans within which every research model was tested


def spans(reach: Reach, found: Diagrams, signs: Column, info: ModelInfo) -> Column:
    """Each member's, between its ends or its faces as the code has it.

    A cantilever counts twice, as half of a simple span turned over. Without `free_end`, it is a member
    whose moments all grow from zero at one end to the other.
    """
    member, members, size = found.member, len(reach.loaded.plans), np.abs(found.forces[M])
    span = np.full(members, np.nan)
    span[member] = reach.length if rules_of(info).span_between_ends else reach.faces[1] - reach.faces[0]

    def some(rows: Mask) -> Mask:
        return np.bincount(member[rows], minlength=members) > 0

    sags, hogs = (found.greatest(sign * signs) > 0 for sign in (1, -1))
    is_cantilever = np.array(["free_end" in one.fields for one in reach.loaded.plans])
    for root, tip in ((found.first, found.last), (found.last, found.first)):
        grows = (signs[tip] == 0) & (size[root] == found.greatest(size)) & (sags != hogs)
        is_cantilever |= some(grows & hogs) & ~some((sags | hogs) & ~grows)
    return np.where(is_cantilever, 2 * span, span)


def shortest(info: ModelInfo) -> float:
    """Times d. A station's shear span is no distance to a load, so a model with a strut must see none."""
    return ARCHING_ENDS if "load_plate_mm" in info.inputs else SHORTEST


def shear_spans(
    reach: Reach,
    ends: Sequence[End],
    found: Diagrams,
    rows: Indices,
    shear: Column,
    moment: Column,
    d: Column,
) -> Column:
    """For the stations at `rows` of `found`; NaN where the model needs none."""
    number, info = found.number[rows], ends[0].info
    if info.kind == "research":
        greatest = found.greatest(np.abs(found.forces[V]))
        own = np.where(greatest > 0, 1000 * found.greatest(np.abs(found.forces[M])) / greatest, 0)
        own = np.minimum(np.where(np.isnan(own), reach.length / 4, own), reach.length)
        # A combination with little shear is like a point of zero shear.
        of_member = np.zeros(len(reach.loaded.plans))
        np.maximum.at(of_member, found.member, greatest)
        longest = np.where((2 * greatest < of_member[found.member])[number], LONGEST * d, np.inf)
        least = np.clip(own[number], shortest(info) * d, longest)
        within: Column = np.fmax(least, np.minimum(1000 * moment / shear, LONGEST * d))
        return within
    span = np.full(len(rows), np.nan)
    if not rules_of(info).deep_by_near_load:
        return span
    for end in ends:
        clear, height = end.nearest_load(), reach.loaded.along("h_mm")[found.member]
        if (is_near := clear <= 2 * height).any():
            span = np.where(is_near[number] & (end.inwards(found)[rows] < clear[number]), clear[number], span)
    return span
