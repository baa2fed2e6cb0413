"""Members' designs as a flat frame."""

from collections.abc import Sequence

import polars as pl

from shearbook.design.zones.brief import MemberDesign
from shearbook.members.frames import result_frame


def design_frame(designs: Sequence[MemberDesign]) -> pl.DataFrame:
    """The columns of their results, and then their own."""
    masses = ("stirrups_kg", "stirrups_before_kg")
    return result_frame(designs).with_columns(
        pl.Series("stirrup_zones", [zones_text(one) or None for one in designs], pl.String),
        *(pl.Series(name, [getattr(one, name) for one in designs], pl.Float64) for name in masses),
        pl.Series("reason", [one.reason for one in designs], pl.String),
    )


def zones_text(design: MemberDesign) -> str:
    return "; ".join(f"{zone.from_mm:g}-{zone.to_mm:g}: {zone.stirrups}" for zone in design.zones)
