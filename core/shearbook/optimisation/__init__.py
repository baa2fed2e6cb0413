"""The cheapest or lowest-carbon design of a pour, from catalogues of concretes and reinforcement."""

from shearbook.optimisation.outcome import Optimum
from shearbook.optimisation.request import Search
from shearbook.optimisation.schedules import optimise_members
from shearbook.optimisation.searching import optimise

__all__ = ["Optimum", "Search", "optimise", "optimise_members"]
