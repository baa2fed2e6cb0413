"""The beams that every code's sectional rules leave out."""

from shearbook.arrays import Mask
from shearbook.beam.columns import Beams
from shearbook.sheet import Range, Rows, Sheet

DEPTH_LIMIT_MM = 600
STIRRUP_ANGLE = Range("stirrup_angle_range", "stirrup angle", 45, 90, "degrees")


def strength_range(least: float, greatest: float) -> Range:
    return Range("strength_range", "fck", least, greatest, "MPa")


def stirrup_strength_range(least: float, greatest: float) -> Range:
    return Range("stirrup_strength_range", "fyw", least, greatest, "MPa")


def describe(*ranges: Range | str) -> list[str]:
    return [
        *map(str, (*ranges, STIRRUP_ANGLE)),
        "stirrups at most d apart",
        "a shear span of at least d, and a span of at least 3·h",
        "a mean axial compression of at most 0.4·fck, and a tension of at most As·fy",
    ]


def is_short(beam: Beams) -> Mask:
    """EN 1992-1-1:2004, 5.3.1(3)."""
    return beam.span_mm < 3 * beam.h_mm


def flag(beam: Beams, sheet: Sheet, strength: Range, stirrup_strength: Range | None = None) -> None:
    sheet.within(strength, beam.fck_mpa)
    sheet.outside_range(
        (beam.a_mm < beam.d_mm) | is_short(beam),
        "deep_beam",
        "The shear span is below d, or the span below 3·h: a deep beam needs a strut-and-tie model.",
    )
    sheet.outside_range(
        beam.axial_stress > 0.4 * beam.fck_mpa,
        "high_axial_compression",
        "n_ed_kn compresses the section by more than 0.4·fck, so the member is a column.",
    )
    if "n_ed_kn" in beam.columns:
        sheet.outside_range(
            -beam.axial_n > beam.yield_force_n,
            "high_axial_tension",
            "The tension n_ed_kn is more than the bars can carry, As·fy.",
        )
    if beam.has_stirrups.any():
        sheet.within(STIRRUP_ANGLE, beam.stirrup_angle_deg, where=beam.has_stirrups)
        if stirrup_strength:
            sheet.within(stirrup_strength, beam.fyw_mpa, where=beam.has_stirrups)
        sheet.outside_range(
            beam.has_stirrups & (beam.stirrup_spacing_mm > beam.d_mm),
            "stirrups_too_far_apart",
            "stirrup_spacing_mm is above d, so a crack may cross no stirrup.",
        )


def flag_size_effect(beam: Beams, sheet: Sheet, *, where: Rows = True) -> None:
    sheet.outside_range(
        where & (beam.d_mm >= DEPTH_LIMIT_MM),
        "size_effect",
        f"The model has no size effect. Without stirrups and with d of {DEPTH_LIMIT_MM} mm or more, tested "
        "beams failed far below its characteristic value.",
    )
