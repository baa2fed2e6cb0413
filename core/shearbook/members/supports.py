"""What each code allows beside a direct support: the shear at d from the face, and less of a near load."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from shearbook.arrays import Column, Mask
from shearbook.members import statics
from shearbook.members.code_rules import Allowance, rules_of
from shearbook.members.diagrams import Diagrams, Keys, M, V, key_of
from shearbook.members.positions import Reach
from shearbook.members.segments import latest, upcoming
from shearbook.sheet.model import ModelInfo

SAME_MM = 1e-3
JUMP = 0.01  # of the shear at the face: a smaller one is no point load
CONCENTRATED = 1 / 3  # of that shear


class Relief(NamedTuple):
    """What may be taken off the shear at each station, in kN."""

    of_uniform: Column
    of_near_loads: Column
    clear_span: Column  # a_v of the nearest of those loads, in mm


@dataclass(frozen=True)
class End:
    """One end of every diagram."""

    reach: Reach
    info: ModelInfo
    is_start: bool

    @property
    def _allowance(self) -> Allowance:
        """Only for an end that `is_direct` somewhere."""
        allowance = rules_of(self.info).allowance
        assert allowance
        return allowance

    @property
    def face(self) -> Column:
        return self.reach.faces[not self.is_start]

    def inwards(self, diagrams: Diagrams) -> Column:
        """Each station's distance from the face."""
        distance: Column = diagrams.x - self.face[diagrams.number]
        return distance if self.is_start else -distance

    @cached_property
    def is_direct(self) -> Mask:
        loaded = self.reach.loaded
        name = "start" if self.is_start else "end"
        direct = [
            one.fields.get("direct_support") is True and one.fields.get("free_end") != name
            for one in loaded.plans
        ]
        rows: Mask = np.array(direct, dtype=bool)[self.reach.diagrams.member]
        if (holds_down := self.reach.diagrams.holds_down) is not None:
            rows &= ~holds_down[0 if self.is_start else 1]
        return rows & (rules_of(self.info).allowance is not None)

    @cached_property
    def depth(self) -> Column:
        """The lesser d of the two faces."""
        loaded = self.reach.loaded
        stretch = loaded.stretch_at(self.reach.diagrams.member, self.face, not self.is_start)
        return loaded.sections.least_depth[stretch]

    @cached_property
    def distance(self) -> Column:
        """To the µm, as positions are."""
        height = self.reach.loaded.along("h_mm")[self.reach.diagrams.member]
        is_dv = self._allowance.at_dv
        return np.round(np.maximum(0.9 * self.depth, 0.72 * height) if is_dv else self.depth, 3)

    @cached_property
    def _spans(self) -> tuple[Column, Column]:
        """From the face to the near and the far end of the piece from each station to the next."""
        here = self.inwards(self.reach.diagrams)
        gap = self.reach.diagrams.gap
        return (here, here + gap) if self.is_start else (here - gap, here)

    def upward(self, diagrams: Diagrams) -> Column:
        """The shear, positive where this support pushes upwards."""
        given = self.reach.diagrams
        sense = np.where(given.is_envelope, 1, given.sense * (1 if self.is_start else -1))
        shear: Column = diagrams.forces[V] * sense[diagrams.number]
        return shear

    @cached_property
    def _falls(self) -> tuple[Column, Column]:
        """Of the upward shear over each piece, away from the face; and that shear in the first piece."""
        given, (_, far) = self.reach.diagrams, self._spans
        shear = self.upward(given)
        fall = (shear - np.roll(shear, -1)) * (1 if self.is_start else -1)
        inside = far > 0
        nearest = upcoming(inside)[given.first] if self.is_start else latest(inside)[given.last] + 1
        return fall, shear[np.clip(nearest, given.first, given.last)]

    @cached_property
    def load(self) -> Column:
        """The uniform load that goes straight to the support, in kN/mm: the least in the pieces near it.

        The first piece beyond them counts too, lest a point load between two stations be taken for uniform.
        A load that grows away from the support is traced back to the face.
        """
        given, (near, far), (fall, at_face) = self.reach.diagrams, self._spans, self._falls
        number, is_piece = given.number, given.gap > 0
        is_near = (far > 0) & (near < self.distance[number])
        beyond = np.where(is_piece & (near >= self.distance[number]), near, np.inf)
        is_next = np.isfinite(beyond) & (beyond == np.minimum.reduceat(beyond, given.first)[number])
        slopes = np.where(is_piece & (is_near | is_next), fall / given.gap, np.inf)
        slopes[is_near & ~is_piece & (np.abs(fall) > JUMP * at_face[number])] = 0
        inner = np.roll(np.arange(len(slopes)), -1 if self.is_start else 1)
        growth = (slopes[inner] - slopes) / (given.gap[inner] + given.gap) * (near + far)
        slopes -= np.where(is_near & np.isfinite(growth) & (growth > 1e-9 * slopes), growth, 0)
        least = np.minimum.reduceat(slopes, given.first)
        if self._allowance.needs_uniform:
            whole = np.abs(given.forces[V, given.first]) + np.abs(given.forces[V, given.last])
            least[least * self.reach.length < whole / 2] = 0
        return np.where(self.is_direct & (at_face > 0) & np.isfinite(least), np.maximum(least, 0), 0)

    def critical(self) -> Keys:
        numbers = np.flatnonzero(self.load > 0)
        x = self.face + self.distance * (1 if self.is_start else -1)
        return key_of(numbers, np.clip(x, 0, self.reach.length)[numbers])

    def relief(self, found: Diagrams, is_before: Mask) -> Relief:
        number, inwards, upward = found.number, self.inwards(found), self.upward(found)
        to_go = self.distance[number] - inwards
        of_uniform = np.clip(upward, 0, self.load[number] * to_go * (to_go > SAME_MM))
        of_loads, clear_span = self._of_near_loads(found, inwards, is_before)
        return Relief(of_uniform, np.clip(upward - of_uniform, 0, of_loads), clear_span)

    def _of_near_loads(self, found: Diagrams, inwards: Column, is_before: Mask) -> tuple[Column, Column]:
        """Only a member's own loads: a jump in a table may be a beam that frames into the web."""
        loaded, relief, clear_span = self.reach.loaded, np.zeros(len(inwards)), np.full(len(inwards), np.inf)
        for index in np.flatnonzero(self.is_direct & (found.combination == len(loaded.combinations) - 1)):
            plan, rows = loaded.plans[found.member[index]], slice(found.first[index], found.last[index] + 1)
            at, sizes = statics.point_loads(plan)
            clear = (at - self.face[index]) * (1 if self.is_start else -1)
            beta = np.clip(clear / (2 * self.depth[index]), self._allowance.least_beta, 1)
            # Beside a pin, a fixed far end takes up to half as much again.
            is_held = statics.end_moments(plan)[self.is_start] < 0
            far_share = (at if self.is_start else plan.length - at) / plan.length * (1.5 if is_held else 1)
            share = np.maximum(sizes, 0) * (1 if "free_end" in plan.fields else np.maximum(1 - far_share, 0))
            to_load = clear - inwards[rows, None]
            is_between = (to_load > SAME_MM) | (to_load >= -SAME_MM) & (
                is_before[rows, None] == self.is_start
            )
            reliefs = is_between * (share * (1 - beta) * (clear > 0))
            relief[rows] = reliefs.sum(axis=1)
            clear_span[rows] = np.where(reliefs > 0, clear, np.inf).min(axis=1, initial=np.inf)
        return relief, clear_span

    def nearest_load(self) -> Column:
        """From the face to the first concentrated load in each diagram; infinite where there is none."""
        given, (near, _), (fall, at_face) = self.reach.diagrams, self._spans, self._falls
        shear = at_face[given.number]
        is_load = (given.gap == 0) & (near > 0) & (shear > 0) & (fall >= CONCENTRATED * shear)
        # A design program's envelope is in flat steps, which are no loads.
        is_flat = given.greatest(np.abs(np.nan_to_num(given.rise(M)) + given.rise(V)) * (given.gap > 0)) == 0
        return np.minimum.reduceat(
            np.where(is_load & ~(given.is_envelope & is_flat)[given.number], near, np.inf), given.first
        )
