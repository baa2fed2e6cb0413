"""How well the models predict tested beams."""
