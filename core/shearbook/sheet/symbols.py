"""The symbols by which any formula may name a beam's fields. A step of the same symbol comes first."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from shearbook.arrays import Column, first_known
from shearbook.beam.columns import FCM_MINUS_FCK_MPA, PROOF_RATIO, STEEL_DENSITY_KG_M3, Beams
from shearbook.beam.fields import NUMBERS

FIELD_OF = {
    **{"b": "b_mm", "h": "h_mm", "d": "d_mm", "a": "a_mm", "a/d": "a_over_d", "L": "span_mm"},
    **{"A_s": "as_mm2", "ρ_%": "rho_pct", "φ_l": "bar_diameter_mm", "n_l": "bars_per_layer"},
    **{"f_y": "fy_mpa", "E_s": "es_mpa", "A_skin": "skin_steel_mm2"},
    **{
        "f_cm": "fcm_mpa",
        "f_ck": "fck_mpa",
        "f_cube": "fcube_mpa",
        "f_ctm": "fct_mpa",
        "d_g": "aggregate_mm",
    },
    **{"A_sw": "asw_mm2", "s": "stirrup_spacing_mm", "n_w": "stirrup_legs", "ρ_w,%": "rho_w_pct"},
    **{"f_yw": "fyw_mpa", "α": "stirrup_angle_deg"},
    **{"V_f,%": "vf_pct", "C_f": "fibre_dosage_kg_m3", "l_f": "fibre_length_mm", "d_f": "fibre_diameter_mm"},
    **{"f_fu": "fibre_strength_mpa", "f_f,m": "fibre_stress_mpa"},
    **{f"f_R{j}m": f"fr{j}_mpa" for j in range(1, 5)},
    **{f"f_R{j}k": f"fr{j}k_mpa" for j in range(1, 5)},
    **{"δ_1": "bond_slip_mm", "α_b": "bond_exponent"},
    **{"V_Ed": "v_ed_kn", "M_Ed": "m_ed_knm", "M_max": "m_max_knm", "N_Ed": "n_ed_kn"},
    **{"T_Ed": "t_ed_knm", "V_dead": "v_dead_kn", "M_dead": "m_dead_knm"},
    **{"z_0": "z_mm", "c_nom": "cover_mm", "φ_sw": "stirrup_diameter_mm", "A_s2": "as2_mm2"},
    **{"b_f": "flange_width_mm", "h_f": "flange_depth_mm", "A_sf": "asf_mm2", "s_f": "flange_bar_spacing_mm"},
    **{"b_fb": "bottom_flange_width_mm", "h_fb": "bottom_flange_depth_mm"},
    **{"P_0": "prestress_kn", "A_p": "ap_mm2", "d_p": "tendon_depth_mm", "α_p": "tendon_slope_deg"},
    **{"α_l": "transmission_ratio", "f_pu": "fpu_mpa", "f_py": "fpy_mpa", "E_p": "ep_mpa"},
    "Σφ_duct": "duct_widths_mm",
    **{"l_load": "load_plate_mm", "l_support": "support_plate_mm", "ρ_h,%": "rho_h_pct", "f_yh": "fyh_mpa"},
}
MAGNITUDES = ("V_Ed", "M_Ed", "M_max", "T_Ed")


@dataclass(frozen=True)
class Derived:
    """For a symbol whose own field is not given."""

    column: Callable[[Beams], Column]
    unit: str
    formulas: dict[str, str]  # by the field that each needs; the first that is given counts


DERIVED = {
    "a": Derived(lambda beam: beam.a_mm, "mm", {"a_over_d": "{a/d}·d"}),
    "A_s": Derived(lambda beam: beam.as_mm2, "mm²", {"rho_pct": "ρ_%/100·b·d"}),
    "f_cm": Derived(lambda beam: beam.fcm_mpa, "MPa", {"fck_mpa": f"f_ck + {FCM_MINUS_FCK_MPA}"}),
    "f_ck": Derived(lambda beam: beam.fck_mpa, "MPa", {"fcm_mpa": f"f_cm − {FCM_MINUS_FCK_MPA}"}),
    "A_sw/s": Derived(
        lambda beam: beam.asw_per_mm,
        "mm²/mm",
        {"asw_mm2 stirrup_spacing_mm": "A_sw/s", "rho_w_pct": "ρ_w,%/100·b·sin α"},
    ),
    "sin α": Derived(lambda beam: beam.stirrup_sine, "", {"stirrup_angle_deg": "sin(α)"}),
    "cot α": Derived(lambda beam: beam.stirrup_cotangent, "", {"stirrup_angle_deg": "cos(α)/sin(α)"}),
    "V_f": Derived(
        lambda beam: first_known(beam.vf, 0),
        "",
        {"vf_pct": "V_f,%/100", "fibre_dosage_kg_m3": f"C_f/{STEEL_DENSITY_KG_M3}"},
    ),
    **{
        symbol: Derived(lambda beam: np.zeros(beam.size), NUMBERS[FIELD_OF[symbol]].unit, {})
        for symbol in ("N_Ed", "T_Ed", "P_0", "A_skin", "A_s2", "Σφ_duct")
    },
    "z_0": Derived(lambda beam: 0.9 * beam.d_mm, "mm", {"d_mm": "0.9·d"}),
    "c_nom": Derived(lambda beam: beam.cover, "mm", {}),
    "A_p": Derived(lambda beam: beam.tendon_area, "mm²", {"prestress_kn": "P_0/f_pu"}),
    "d_p": Derived(lambda beam: beam.tendon_depth, "mm", {"d_mm": "d"}),
    "f_py": Derived(lambda beam: beam.proof_stress, "MPa", {"prestress_kn": f"{PROOF_RATIO}·f_pu"}),
}
