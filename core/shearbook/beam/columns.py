"""Beams as NumPy columns, the only form that the models see."""

from collections.abc import Collection, Mapping, Sequence
from functools import cached_property

import numpy as np

from shearbook.arrays import Column, Indices, Mask, constant, first_known, is_absent, known
from shearbook.beam.fields import CHOICES, FIELDS, FLANGES, NUMBERS
from shearbook.beam.section import Outstands, Section

STEEL_DENSITY_KG_M3 = 7850
FCM_MINUS_FCK_MPA = 8
USUAL_COVER_MM = 25
PROOF_RATIO = 0.85  # of the tendons' tensile strength
RESIDUAL_STRENGTHS = tuple(f"fr{j}{k}_mpa" for k in ("", "k") for j in range(1, 5))


class Beams:
    """One float column per field, NaN where the field was not given.

    A choice is held as the index of its option, and a curve as its index in `curves`.
    `beams.fy_mpa` is the column as given; the properties below merge fields that say the same thing.
    """

    def __init__(self, size: int, columns: Mapping[str, Column], curves: Sequence[Column] = ()) -> None:
        self.size = size
        self.columns = columns
        self.curves = curves
        self._absent = constant(np.nan, size)

    def __getattr__(self, name: str) -> Column:
        if name not in FIELDS:
            raise AttributeError(name)
        # Kept, since this way in is slow and the columns never change.
        column = vars(self)[name] = self.given(name)
        return column

    def given(self, name: str) -> Column:
        return self.columns.get(name, self._absent)

    def take(self, rows: Indices) -> "Beams":
        return Beams(len(rows), {name: column[rows] for name, column in self.columns.items()}, self.curves)

    def changed(self, columns: Mapping[str, Column], *, without: Collection[str] = ()) -> "Beams":
        kept = {name: column for name, column in self.columns.items() if name not in without}
        return Beams(self.size, {**kept, **columns}, self.curves)

    def given_or_default(self, name: str) -> Column:
        default = NUMBERS[name].default
        return self.given(name) if default is None else first_known(self.given(name), default)

    def chose(self, name: str, option: str) -> Mask:
        chosen: Mask = self.given(name) == CHOICES[name].options.index(option)
        return chosen

    def any_positive(self, *names: str) -> Mask:
        positive = np.zeros(self.size, dtype=bool)
        for name in self.columns.keys() & names:
            positive |= self.columns[name] > 0
        return positive

    @cached_property
    def a_mm(self) -> Column:
        given = self.given("a_mm")
        return first_known(given, self.a_over_d * self.d_mm) if "a_over_d" in self.columns else given

    @cached_property
    def as_mm2(self) -> Column:
        area = first_known(self.given("as_mm2"), self.rho_pct / 100 * self.b_mm * self.d_mm)
        return (
            np.where(self.has_tendons, first_known(area, 0), area) if "prestress_kn" in self.columns else area
        )

    @cached_property
    def bar_stiffness_n(self) -> Column:
        """E_s·A_s."""
        return self.given_or_default("es_mpa") * self.as_mm2

    @cached_property
    def rho(self) -> Column:
        return self.as_mm2 / (self.b_mm * self.d_mm)

    @cached_property
    def fcm_mpa(self) -> Column:
        return first_known(self.given("fcm_mpa"), self.given("fck_mpa") + FCM_MINUS_FCK_MPA)

    @cached_property
    def fck_mpa(self) -> Column:
        return first_known(self.given("fck_mpa"), self.given("fcm_mpa") - FCM_MINUS_FCK_MPA)

    @cached_property
    def stirrup_sine(self) -> Column:
        if "stirrup_angle_deg" not in self.columns:
            return constant(1, self.size)
        return np.sin(np.radians(self.given_or_default("stirrup_angle_deg")))

    @cached_property
    def asw_per_mm(self) -> Column:
        """Asw/s in mm²/mm; zero without stirrups."""
        if not self.columns.keys() & {"asw_mm2", "rho_w_pct"}:
            return constant(0, self.size)
        from_ratio = self.rho_w_pct / 100 * self.b_mm * self.stirrup_sine
        return first_known(first_known(self.asw_mm2 / self.stirrup_spacing_mm, from_ratio), 0)

    @cached_property
    def vf(self) -> Column:
        """Fibre volume as a fraction."""
        return first_known(self.vf_pct / 100, self.fibre_dosage_kg_m3 / STEEL_DENSITY_KG_M3)

    @cached_property
    def has_stirrups(self) -> Mask:
        return self.asw_per_mm > 0

    @cached_property
    def has_fibre_strength(self) -> Mask:
        return self.any_positive("fibre_stress_mpa", "fpc_mpa", *RESIDUAL_STRENGTHS) | known(
            self.tension_curve
        )

    @cached_property
    def has_fibres(self) -> Mask:
        described = self.any_positive("fibre_length_mm", "fibre_diameter_mm")
        return (self.vf > 0) | self.has_fibre_strength | (described & np.isnan(self.vf))

    @cached_property
    def has_fibre_geometry(self) -> Mask:
        return self.vf * self.fibre_length_mm * self.fibre_diameter_mm > 0

    @cached_property
    def stirrup_cotangent(self) -> Column:
        if "stirrup_angle_deg" not in self.columns:
            return constant(0, self.size)
        return np.sqrt(1 - self.stirrup_sine**2) / self.stirrup_sine

    @cached_property
    def rho_w(self) -> Column:
        return self.asw_per_mm / (self.b_mm * self.stirrup_sine)

    @cached_property
    def axial_n(self) -> Column:
        """Compression is positive; zero where none is given."""
        return 1000 * first_known(self.n_ed_kn, 0)

    @cached_property
    def shear_kn(self) -> Column:
        return self.v_ed_kn if is_absent(self.v_ed_kn) else np.abs(self.v_ed_kn)

    @cached_property
    def shear_n(self) -> Column:
        return 1000 * self.shear_kn

    @cached_property
    def axial_stress(self) -> Column:
        return self.axial_n / self.area_mm2

    @cached_property
    def under_uniform_load(self) -> Mask:
        return self.chose("load", "uniform")

    @cached_property
    def cover(self) -> Column:
        return first_known(self.cover_mm, USUAL_COVER_MM)

    @cached_property
    def is_hogging(self) -> Mask:
        """By the moment, or else by the greatest moment."""
        return first_known(np.where(self.m_ed_knm == 0, np.nan, self.m_ed_knm), self.m_max_knm) < 0

    @cached_property
    def section(self) -> Section:
        sizes = []
        for width, depth in FLANGES:
            beside = self.given(width) - self.b_mm
            is_there = (beside > 0) & (self.given(depth) > 0)
            sizes.append(np.where(is_there, [beside, self.given(depth)], 0))
        near, far = (Outstands(*np.where(self.is_hogging, *pair)) for pair in (sizes[::-1], sizes))
        return Section(self.b_mm, self.h_mm, near, far)

    @cached_property
    def has_flanges(self) -> Mask:
        if not any(width in self.columns for width, _ in FLANGES):
            return np.zeros(self.size, dtype=bool)
        return self.section.compressed.area + self.section.stretched.area > 0

    @cached_property
    def area_mm2(self) -> Column:
        return self.section.area if self.has_flanges.any() else self.b_mm * self.h_mm

    @cached_property
    def has_torque(self) -> Mask:
        return self.torque_nmm > 0 if "t_ed_knm" in self.columns else np.zeros(self.size, dtype=bool)

    @cached_property
    def torque_nmm(self) -> Column:
        """Its size; zero where none is given."""
        return 1e6 * np.abs(first_known(self.t_ed_knm, 0))

    @cached_property
    def has_tendons(self) -> Mask:
        return self.any_positive("prestress_kn")

    @cached_property
    def has_ducts(self) -> Mask:
        return self.any_positive("duct_widths_mm")

    @cached_property
    def transmitted_share(self) -> Column:
        """Of the prestress."""
        return np.minimum(self.given_or_default("transmission_ratio"), 1)

    @cached_property
    def prestress_n(self) -> Column:
        """What has reached the concrete at this section; zero without tendons."""
        return 1000 * first_known(self.prestress_kn, 0) * self.transmitted_share

    @cached_property
    def tendon_area(self) -> Column:
        """Where it is not given, the least that could hold the prestress. Zero without tendons."""
        least = 1000 * self.prestress_kn / self.given_or_default("fpu_mpa")
        return np.where(self.has_tendons, first_known(self.ap_mm2, least), 0)

    @cached_property
    def tendon_depth(self) -> Column:
        return first_known(self.tendon_depth_mm, self.d_mm)

    @cached_property
    def proof_stress(self) -> Column:
        return first_known(self.fpy_mpa, PROOF_RATIO * self.given_or_default("fpu_mpa"))

    @cached_property
    def tendon_shear_n(self) -> Column:
        """The tendons' vertical component, against the shear force."""
        return self.prestress_n * np.sin(np.radians(self.given_or_default("tendon_slope_deg")))

    @cached_property
    def has_slope(self) -> Mask:
        return (
            self.tendon_shear_n != 0
            if "tendon_slope_deg" in self.columns
            else np.zeros(self.size, dtype=bool)
        )

    @cached_property
    def net_shear_n(self) -> Column:
        """What is left for the web."""
        return np.abs(self.shear_n - self.tendon_shear_n) if self.has_slope.any() else self.shear_n

    @cached_property
    def yield_force_n(self) -> Column:
        """Of the tension bars and the tendons together."""
        force = self.as_mm2 * self.given_or_default("fy_mpa")
        return force + self.tendon_area * self.proof_stress if self.has_tendons.any() else force
