"""Concrete and bars unlike those that any model was drawn up for."""

from shearbook.arrays import Mask, known
from shearbook.beam.columns import Beams
from shearbook.beam.notes import Kind
from shearbook.sheet import Sheet
from shearbook.sheet.model import ModelInfo

MOST_RECYCLED_PCT = 20
# Stainless bars are the least stiff steel, from about 170 GPa. Stiff carbon bars reach that too, but at a
# strength that only wire and strand have, whose modulus is 185 GPa or more.
LEAST_STEEL_MODULUS_MPA, LEAST_WIRE_MODULUS_MPA = 160_000, 185_000
STRONGEST_BAR_MPA, STRONGEST_WIRE_MPA = 1400, 2000
RANGE = f"steel bars and stirrups, and at most {MOST_RECYCLED_PCT} % of recycled aggregate"
NO_YIELD = "The model is for steel. Polymer bars do not yield, and let cracks open wider."


def flag_materials(info: ModelInfo, beam: Beams, sheet: Sheet) -> None:
    _flag_range(beam, sheet)
    if "bar_surface" in beam.columns and "bar_surface" not in info.inputs:
        message = "The model is for ribbed bars. It has no rule for the weaker bond of plain ones."
        sheet.doubt(beam.chose("bar_surface", "plain"), "plain_bars", message)


def has_other_materials(beam: Beams) -> Mask:
    _flag_range(beam, sheet := Sheet(beam))
    return sheet.rows_of(Kind.OUTSIDE_RANGE) | beam.chose("bar_surface", "plain")


def _flag_range(beam: Beams, sheet: Sheet) -> None:
    if "recycled_aggregate_pct" in beam.columns:
        sheet.outside_range(
            beam.recycled_aggregate_pct > MOST_RECYCLED_PCT,
            "recycled_aggregate",
            f"recycled_aggregate_pct is above {MOST_RECYCLED_PCT} %. The model is for natural aggregate, and "
            "overstates the strength of such beams.",
        )
    if beam.columns.keys() & {"bar_material", "es_mpa", "fy_mpa"}:
        _flag_bars(beam, sheet)
    if "stirrup_material" in beam.columns:
        sheet.outside_range(
            beam.has_stirrups & _is_polymer(beam, "stirrup_material"),
            "stirrups_not_steel",
            f"stirrup_material is not steel. {NO_YIELD}",
        )


def _is_polymer(beam: Beams, name: str) -> Mask:
    return known(beam.given(name)) & ~beam.chose(name, "steel") & ~beam.chose(name, "stainless")


def _flag_bars(beam: Beams, sheet: Sheet) -> None:
    named, is_strong = _is_polymer(beam, "bar_material"), beam.fy_mpa > STRONGEST_BAR_MPA
    sheet.outside_range(named, "bars_not_steel", f"bar_material is not steel. {NO_YIELD}")
    for rows, cause in (
        (beam.es_mpa < LEAST_STEEL_MODULUS_MPA, f"es_mpa is below {LEAST_STEEL_MODULUS_MPA:,} MPa"),
        (
            is_strong & (beam.es_mpa >= LEAST_STEEL_MODULUS_MPA) & (beam.es_mpa < LEAST_WIRE_MODULUS_MPA),
            f"fy_mpa is above {STRONGEST_BAR_MPA:,} MPa with es_mpa below {LEAST_WIRE_MODULUS_MPA:,} MPa",
        ),
        (beam.fy_mpa > STRONGEST_WIRE_MPA, f"fy_mpa is above {STRONGEST_WIRE_MPA:,} MPa"),
    ):
        said = f"{cause}, so the bars are not steel, or the unit is wrong. {NO_YIELD}"
        sheet.outside_range(rows & ~named, "bars_not_steel", said)
    sheet.warn(
        is_strong & (beam.fy_mpa <= STRONGEST_WIRE_MPA) & ~known(beam.es_mpa) & ~known(beam.bar_material),
        "very_strong_bars",
        f"fy_mpa is above {STRONGEST_BAR_MPA:,} MPa. The bars are taken for steel: give bar_material if not.",
    )
