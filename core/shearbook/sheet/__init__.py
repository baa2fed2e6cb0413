"""What a model is, and the sheet that it writes its steps and notes on."""

from shearbook.sheet.steps import Rows as Rows
from shearbook.sheet.worksheet import Range as Range
from shearbook.sheet.worksheet import Scratch as Scratch
from shearbook.sheet.worksheet import Sheet as Sheet
