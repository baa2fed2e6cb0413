"""Whole members: zones and forces are expanded to beams, whose checks are reduced to one verdict."""
