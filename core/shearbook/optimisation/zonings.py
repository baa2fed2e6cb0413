"""What a member costs with each kind of stirrup, and its best zones at any price of carbon."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from shearbook.arrays import Column, constant
from shearbook.design.quantities import KG_PER_MM2_M
from shearbook.design.zones.choosing import Choice, choose
from shearbook.design.zones.partition import Partition
from shearbook.design.zones.trials import Case
from shearbook.optimisation import rates
from shearbook.optimisation.request import MixOption
from shearbook.optimisation.space import Space

# The weight of the other objective, which only breaks a tie.
TIE = 1e-6
SAME = 1e-7


@dataclass(frozen=True)
class Prices:
    """Of a millimetre of the member with each candidate. The bars are spread evenly, since they stay."""

    cost: Column
    carbon: Column

    @classmethod
    def of(cls, case: Case, space: Space, option: MixOption | None) -> Self:
        draft, size = case.draft, case.catalogue.size
        area = constant(draft.bars_kg / KG_PER_MM2_M / (draft.length / 1000), size)
        quantities = rates.quantities_per_metre(case.beams.changed({"as_mm2": area}), case.catalogue.diameter)

        def total(each: rates.Rates, of_mix: float | None) -> Column:
            return rates.total(quantities, each, np.full(size, of_mix, dtype=float)) / 1000

        of_mix = (option.cost_per_m3, option.carbon_per_m3) if option else (None, None)
        return cls(total(space.prices, of_mix[0]), total(space.carbon, of_mix[1]))


def front_choice(case: Case, prices: Prices) -> Choice:
    """The cheapest zones, those with the least carbon, and each that is best for some mix of the two."""
    cost, carbon = ((one - one.min()) / (np.ptp(one) or 1) for one in (prices.cost, prices.carbon))
    choice = choose(case.table, cost + TIE * carbon)

    def between(cheap: Partition, green: Partition) -> list[Partition]:
        dearer = green.total(case.ends, cost) - cheap.total(case.ends, cost)
        greener = cheap.total(case.ends, carbon) - green.total(case.ends, carbon)
        if min(dearer, greener) <= SAME * case.ends[-1]:
            return []
        blend = (greener * cost + dearer * carbon) / (dearer + greener)
        middle = case.table.best(choice.penalties, blend)
        if middle.total(case.ends, blend) >= cheap.total(case.ends, blend) - SAME * case.ends[-1]:
            return []
        return [*between(cheap, middle), middle, *between(middle, green)]

    greenest = case.table.best(choice.penalties, carbon + TIE * cost)
    rivals = () if greenest == choice.best else (*between(choice.best, greenest), greenest)
    return replace(choice, rivals=rivals, rests_on=choice.rests_on.union(*(one.candidates for one in rivals)))
