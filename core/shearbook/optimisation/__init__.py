"""The cheapest or lowest-carbon design in a catalogue, found by checking every candidate."""

from shearbook.optimisation.outcome import Optimum
from shearbook.optimisation.request import Search
from shearbook.optimisation.searching import optimise

__all__ = ["Optimum", "Search", "optimise"]
