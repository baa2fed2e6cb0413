"""Seeded tables of beams."""

import numpy as np
import polars as pl

from shearbook.beam.fields import CHOICES, NUMBERS

# The fingerprints of released versions were taken within these.
FIRST_LIMITS = {"fy_mpa": (150, 2000), "es_mpa": (100_000, 250_000)}


class Draws:
    def __init__(self, count, seed):
        self.count, self.random = count, np.random.default_rng(seed)

    def between(self, least, greatest):
        return np.exp(self.random.uniform(np.log(least), np.log(greatest), self.count))

    def chance(self, share):
        return self.random.random(self.count) < share

    def sometimes(self, values, share):
        return np.where(self.chance(share), values, np.nan)


def plausible_beams(count):
    """Beams that could be built, with all that any model needs. Half have stirrups."""
    draw = Draws(count, 2010)
    width, depth, fr1 = draw.between(150, 600), draw.between(200, 1200), draw.between(1, 8)
    columns = {
        "b_mm": width,
        "h_mm": depth + draw.between(40, 80),
        "d_mm": depth,
        "a_mm": depth * draw.between(2, 7),
        "as_mm2": width * depth * draw.between(0.004, 0.04),
        "bar_diameter_mm": draw.between(12, 32),
        "fy_mpa": draw.between(400, 600),
        "fck_mpa": draw.between(20, 90),
        "aggregate_mm": draw.between(8, 32),
        "rho_w_pct": draw.chance(0.5) * draw.between(0.2, 3),
        "fyw_mpa": draw.between(400, 600),
        "stirrup_angle_deg": np.where(draw.chance(0.5), 90, draw.between(45, 90)),
        "vf_pct": draw.between(0.25, 2),
        "fibre_length_mm": draw.between(30, 60),
        "fibre_diameter_mm": draw.between(0.5, 1),
        "fibre_shape": draw.random.choice(["hooked", "crimped", "straight"], count),
        "fr1_mpa": fr1,
        "fr3_mpa": fr1 * draw.between(0.6, 1.3),
        "fr4_mpa": fr1 * draw.between(0.5, 1.1),
    }
    return pl.DataFrame(columns)


def wild_beams(count):
    """Anything that the fields' limits allow, and some beams that are invalid."""
    draw = Draws(count, 2021)
    between, sometimes = draw.between, draw.sometimes
    depth, fr1, vf = between(40, 5000), sometimes(between(0.2, 15), 0.4), sometimes(between(0.1, 3), 0.6)
    width, strength = between(25, 5000), between(10, 250)
    columns = {
        "b_mm": width,
        "d_mm": depth,
        "h_mm": depth * between(1.01, 1.9),
        "a_over_d": sometimes(between(0.2, 12), 0.9),
        "load": np.where(draw.chance(0.1), "uniform", "point"),
        "span_mm": depth * between(12, 40),
        "rho_pct": between(0.07, 12),
        "fcm_mpa": strength,
        "rho_w_pct": sometimes(between(0.01, 6), 0.5),
        "fibre_stress_mpa": sometimes(between(0.01, 10), 0.3),
        "fr1_mpa": fr1,
        "fr3_mpa": fr1 * between(0.3, 1.5),
        "fr4_mpa": fr1 * between(0.3, 1.5),
        "vf_pct": vf,
        "n_ed_kn": sometimes(draw.random.uniform(-0.1, 0.6, count) * strength * width * depth / 1000, 0.3),
        "v_ed_kn": sometimes(between(1, 5000) * draw.chance(0.95), 0.6),
        "m_ed_knm": sometimes(between(1, 5000) * draw.chance(0.95), 0.6),
    }
    for name, rows in (("bar_diameter_mm", True), ("fibre_length_mm", vf > 0), ("fibre_diameter_mm", vf > 0)):
        columns[name] = np.where(
            rows, sometimes(between(NUMBERS[name].least, NUMBERS[name].greatest), 0.95), np.nan
        )
    for name in (
        *("fy_mpa", "fyw_mpa", "es_mpa", "ec_mpa", "fct_mpa", "fsp_mpa", "fcube_mpa", "stirrup_angle_deg"),
        *("bars_per_layer", "friction_m", "cohesion_mpa", "bond_exponent"),
    ):
        limits = FIRST_LIMITS.get(name, (NUMBERS[name].least, NUMBERS[name].greatest))
        columns[name] = sometimes(between(*limits), 0.1)
    columns["aggregate_mm"] = sometimes(draw.random.integers(0, 80, count), 0.5)
    columns["skin_steel_mm2"] = sometimes(between(10, 5000), 0.1)
    return pl.DataFrame(columns, nan_to_null=True)


def real_sections(count):
    """Plausible beams with actions, of which some have flanges, a torque, tendons, ducts or a lever arm."""
    draw, beams = Draws(count, 2015), plausible_beams(count)
    between, sometimes = draw.between, draw.sometimes
    b, h, d, fck = (beams[name].to_numpy() for name in ("b_mm", "h_mm", "d_mm", "fck_mpa"))
    shear, sign = b * d * between(0.2, 3) / 1000, np.where(draw.chance(0.25), -1, 1)
    moment = sign * shear * d * between(0.2, 5) / 1000 * draw.chance(0.9)
    spacing, stirrups = between(60, 400), draw.chance(0.75)
    columns = {
        "v_ed_kn": sometimes(shear * draw.chance(0.95), 0.9),
        "m_ed_knm": sometimes(moment, 0.85),
        "m_max_knm": sometimes(moment * between(1, 2), 0.4),
        "n_ed_kn": sometimes(b * h * draw.random.uniform(-1, 3, count) / 1000, 0.25),
        "t_ed_knm": sometimes(sign * b * b * h * between(0.02, 1.5) / 1e6 * draw.chance(0.9), 0.5),
        "rho_w_pct": np.full(count, np.nan),
        "asw_mm2": np.where(stirrups, b * spacing * between(0.001, 0.015), np.nan),
        "stirrup_spacing_mm": np.where(stirrups, spacing, np.nan),
        "stirrup_legs": sometimes(draw.random.choice([1, 2, 2, 2, 4], count), 0.8),
        "stirrup_angle_deg": sometimes(between(45, 90), 0.15),
        "stirrup_diameter_mm": sometimes(between(8, 12), 0.3),
        "cover_mm": sometimes(np.maximum(np.minimum(between(20, 50), h - d - 30), 10), 0.6),
        "z_mm": sometimes(d * between(0.7, 0.98), 0.2),
        "skin_steel_mm2": sometimes(between(200, 3000) * draw.chance(0.9), 0.6),
        "as2_mm2": sometimes(between(100, 3000), 0.6),
    }
    for face, share in (("", 0.45), ("bottom_", 0.25)):
        columns[f"{face}flange_width_mm"] = width = sometimes(b * between(1.2, 6), share)
        columns[f"{face}flange_depth_mm"] = width * 0 + h * between(0.08, 0.4)
    columns["flange_bar_spacing_mm"] = apart = sometimes(between(100, 300), 0.5)
    columns["asf_mm2"] = apart * between(0.1, 2)

    force = sometimes(b * h * fck * between(0.01, 0.3) / 1000, 0.45)
    no_bars, depth = (force > 0) & draw.chance(0.3), d * np.minimum(between(0.3, 2), 1)
    of_tendons = {
        "ap_mm2": sometimes(force * between(0.75, 1.2), 0.9),
        "tendon_depth_mm": sometimes(np.where(no_bars, d, depth), 0.9),
        "tendon_slope_deg": sometimes(draw.random.uniform(-3, 9, count), 0.5),
        "transmission_ratio": sometimes(between(0.2, 2.5), 0.4),
        "fpu_mpa": sometimes(between(1700, 1900), 0.3),
        "fpy_mpa": sometimes(between(1400, 1650), 0.3),
        "duct_widths_mm": sometimes(b * between(0.05, 0.5), 0.4),
        "v_dead_kn": (dead := sometimes(between(0.2, 0.6), 0.5)) * shear,
        "m_dead_knm": dead * moment,
    }
    columns |= {name: np.where(force > 0, values, np.nan) for name, values in of_tendons.items()}
    columns |= {"prestress_kn": force, "as_mm2": np.where(no_bars, np.nan, beams["as_mm2"])}
    kinds = pl.Series("duct_kind", draw.random.choice([*CHOICES["duct_kind"].options, ""], count))
    return beams.with_columns(*pl.DataFrame(columns, nan_to_null=True), kinds.replace("", None))


def ordinary_beams(count):
    """Building beams with stirrups, from the minimum to heavy. They have a span, but no kind of load."""
    draw = Draws(count, 1992)
    height, fck = draw.between(400, 1200), draw.between(20, 60)
    columns = {
        "b_mm": draw.between(200, 600),
        "h_mm": height,
        "d_mm": height - draw.between(45, 80),
        "span_mm": height * draw.between(8, 20),
        "rho_pct": draw.between(0.4, 2),
        "fck_mpa": fck,
        "rho_w_pct": 0.08 * np.sqrt(fck) / 5 * draw.between(1, 20),
    }
    return pl.DataFrame(columns)
