"""The lightest stirrups for whole members, in zones that can be built."""

from shearbook.design.zones.brief import MemberDesign, StirrupZone, ZoneLimits
from shearbook.design.zones.designing import design_members, designed_entries

__all__ = ["MemberDesign", "StirrupZone", "ZoneLimits", "design_members", "designed_entries"]
