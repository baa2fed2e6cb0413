"""The moment-curvature curve of a rectangular fibre-concrete section, after Lantsoght (2023), Figs. 4 and 5.

Concrete is elastic and then constant in tension, and elastic-plastic in compression, as is the steel.
The paper's Table 1 is this for n = 9 and ω = 10. Strains are multiples of the cracking strain,
depths are shares of h, forces of σ_cr·b·h, and moments of the cracking moment σ_cr·b·h²/6.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from shearbook.arrays import Column
from shearbook.sheet import Sheet


@dataclass(frozen=True)
class State:
    neutral_axis: Column  # k
    moment: Column  # M'
    compression: Column


@dataclass(frozen=True)
class FibreSection:
    depth_ratio: Column  # α = d/h
    steel: Column  # n·ρ_g
    steel_yield: Column  # κ
    concrete_yield: Column  # ω
    residual: Column  # μ
    crushing: Column  # λ_cu

    @cached_property
    def uncracked_axis(self) -> Column:
        return (2 * self.steel * self.depth_ratio + 1) / (2 * self.steel + 2)

    @cached_property
    def cracking(self) -> Column:
        """λ_R1: the top strain at which the bottom cracks."""
        return np.minimum(self.uncracked_axis / (1 - self.uncracked_axis), self.crushing)

    @cached_property
    def yielding(self) -> Column:
        """The top strain at which the bars yield; λ_cu if the concrete crushes first.

        Then k = α·λ/(λ + κ), and equilibrium is a quadratic in λ up to ω, and linear beyond it.
        """
        alpha, omega, kappa, mu = self.depth_ratio, self.concrete_yield, self.steel_yield, self.residual
        pulling = mu + self.steel * kappa
        linear, constant = pulling - alpha * mu, pulling * kappa + alpha * (0.5 - mu)
        elastic = (linear + np.sqrt(linear**2 + 2 * alpha * constant)) / alpha
        plastic = (constant + alpha * omega**2 / 2) / np.maximum(alpha * omega - linear, 0)
        top = np.clip(np.where(elastic <= omega, elastic, plastic), self.cracking, self.crushing)
        yields_uncracked = self.cracking * (alpha / self.uncracked_axis - 1) >= kappa
        return np.where(yields_uncracked, self.cracking, top)

    def at(self, top: Column) -> State:
        """The section in equilibrium at the top strain λ."""
        k = self._neutral_axis(top)
        per_strain = k / top  # the depth over which the strain changes by one
        plastic = np.minimum(top, self.concrete_yield)
        bottom = (1 - k) / per_strain
        elastic = np.minimum(bottom, 1)
        in_compression = plastic * (top**2 / 2 - plastic**2 / 6)
        in_tension = elastic * elastic**2 / 3 + self.residual * (bottom**2 - elastic**2) / 2
        bars = self.steel * np.minimum((self.depth_ratio - k) / per_strain, self.steel_yield)
        moment = 6 * (per_strain**2 * (in_compression + in_tension) + bars * (self.depth_ratio - k))
        return State(k, moment, per_strain * plastic * (top - plastic / 2))

    def write(self, top: Column, state: State, sheet: Sheet) -> None:
        """The steps of `at`, up to k, M' and C'. The sheet must have λ, n, ρ_g, κ, ω and μ."""
        k, ref = state.neutral_axis, "Table 1, for any n and ω"
        uncracked, plastic = top <= self.cracking, np.minimum(top, self.concrete_yield)
        bars, bottom = top * (self.depth_ratio - k) / k, top * (1 - k) / k
        b_1 = plastic * (2 * top - plastic) + 2 * self.residual * (top + 1) - 1
        sheet.define("λ_c = min(λ, ω)", plastic, ref="Fig. 5: the top stress over σ_cr")
        sheet.define("B_1 = λ_c·(2·λ − λ_c) + 2·μ·(λ + 1) − 1", b_1, ref=ref)
        sheet.define("B_2 = μ − n·ρ_g·λ", self.residual - self.steel * top, ref=ref)
        stages = {
            "(2·n·ρ_g·d/h + 1)/(2·n·ρ_g + 2)": uncracked,
            "λ/B_1·(B_2 + √(B_2^2 + 2·n·ρ_g·d/h·B_1))": bars <= self.steel_yield,
        }
        sheet.step("k = 2·λ·(n·ρ_g·κ + μ)/B_1", k, ref=ref, cases=lambda: stages)
        sheet.step("λ_t = λ·(1 − k)/k", bottom, ref="Fig. 5: the bottom strain over ε_cr")
        stress = np.minimum(bars, self.steel_yield)
        sheet.step("λ_s = min(λ·(d/h − k)/k, κ)", stress, ref="Fig. 5: the bars' stress over n·σ_cr")
        moment = "6·((k/λ)^2·(λ_c·(λ^2/2 − λ_c^2/6) + {}) + n·ρ_g·λ_s·(d/h − k))".format
        in_tension = {moment("λ_t^3/3"): bottom <= 1, moment("1/3 + μ·(λ_t^2 − 1)/2"): bottom > 1}
        sheet.step("M'", state.moment, ref=ref, cases=lambda: in_tension)
        sheet.step("C' = k/λ·λ_c·(λ − λ_c/2)", state.compression, ref="Fig. 5: the compression over σ_cr·b·h")

    def _neutral_axis(self, top: Column) -> Column:
        plastic = np.minimum(top, self.concrete_yield)
        concrete = (plastic * (top - plastic / 2) - 0.5 + self.residual * (1 + top)) / top
        linear, constant = self.steel * top - self.residual, self.steel * top * self.depth_ratio
        bars_elastic = 2 * constant / (linear + np.sqrt(linear**2 + 4 * concrete * constant))
        bars_yielded = (self.residual + self.steel * self.steel_yield) / np.maximum(concrete, 0)
        return np.where(top <= self.cracking, self.uncracked_axis, np.minimum(bars_elastic, bars_yielded))
