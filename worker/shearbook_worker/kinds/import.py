"""An import's rows are stored before it is accepted, so what is left is a calculation."""

from shearbook_worker.kinds.calculation import calculate as calculate
