"""Seeded beams and settings that between them take every branch of the models."""

from functools import cache
from itertools import product

import numpy as np

from shearbook.beam.columns import Beams
from shearbook.beam.fields import CHOICES, FIBRE_FIELDS, FIBRE_STRENGTHS
from shearbook.beam.record import stack
from shearbook.beam.screening import screen
from shearbook.calculation.catalogue import MODELS
from shearbook.settings import BeamClass, Settings
from tests.support.beams import MARI_PLAIN
from tests.support.random_beams import Draws, plausible_beams, real_sections, wild_beams

PLAUSIBLE, WILD, REAL = 256, 128, 240
CURVES = ([[0, 3], [0.05, 1.2], [0.5, 1.6], [4, 0.5]], [[0, 2], [4, 0.3]])
OPTIONAL = ("v_ed_kn", "m_ed_knm", "m_max_knm", "n_ed_kn", "member_type")
# What chance seldom gives: a chord that shear does not pull on, and fibres known by fR3k alone.
RARE = (
    MARI_PLAIN | {"a_mm": 400, "rho_w_pct": 5, "stirrup_angle_deg": 30},
    MARI_PLAIN | {"rho_w_pct": 0.3, "fr1k_mpa": 3, "fr3k_mpa": 3},
)
EUROCODE = {"gamma_c": 1.4, "gamma_s": 1.1, "cot_theta_max": 2.2, "minimum_stirrups": 0.1}
# No setting has its default.
UNUSUAL = {
    "gamma_r": 1.8,
    "fibre_characteristic_ratio": 0.7,
    "ec2_2004": EUROCODE
    | {"alpha_cc": 0.85, "alpha_cw": "from_axial_force", "c_rdc": 0.15, "v_min": 0.04, "k1": 0.12},
    "ec2_2023": EUROCODE
    | {"gamma_v": 1.3, "gamma_sf": 1.6, "k_tc": 0.9, "nu": 0.55, "kappa_o": 0.6}
    | {"use_a_v": False, "fibres_times_cot_theta": True},
    "mc2010": {"gamma_c": 1.4, "gamma_s": 1.1, "gamma_f": 1.6, "frc_theta_deg": 35}
    | {"cap_strain": True, "frc_cap_steel_ratio": False},
    "aci318": {"phi": 0.7, "lightweight": 0.85},
    "as3600_2018": {"phi": 0.72, "phi_brittle": 0.65, "crushing_factor": 1},
    "csa_a23_3": {"phi_c": 0.7, "phi_s": 0.8, "phi_p": 0.85, "lightweight": 0.85},
    "lantsoght2023": {"constants": "author"},
    "rilem2003": {"gamma_c": 1.4, "gamma_s": 1.1},
    "afgc2013": {"gamma_c": 1.4, "gamma_s": 1.1, "gamma_cf": 1.2, "gamma_cf_gamma_e": 1.6}
    | {"alpha_cc": 0.9, "orientation": 1.5, "crushing_by_tan_theta": True},
}
FACTORS = [
    {"model": name, "model_version": model.info.version, "beams": beams}
    | {"tests": 12, "fractile_5": 0.77, "ranges": {"d": [300, 599]}}
    for (name, model), beams in product(MODELS.items(), BeamClass.__args__)
]
SETTINGS = {
    "built_in": Settings(),
    "unusual": Settings.model_validate(UNUSUAL),
    "fixed_angle_and_calibrated": Settings.model_validate(
        {"ec2_2004": {"cot_theta": 1.5}, "ec2_2023": {"cot_theta": 1.5}}
        | {"calibration": {"id": "firm", "revision": 2, "factors": FACTORS}}
    ),
}


ANNEXES = {
    "uk": {"annex": "uk", "gamma_c": 1.4},
    "uk_at_low_stress": {"annex": "uk", "limit_stirrup_stress": True, "cot_theta": 2},
    "de": {"annex": "de"},
}


@cache
def real_beams() -> Beams:
    beams, faults = screen(stack(real_sections(REAL).to_dicts()))
    assert [(fault.field, fault.message) for fault in faults] == []
    return beams


@cache
def varied_beams(plausible=PLAUSIBLE, wild=WILD) -> Beams:
    """All are valid. Any 32 plausible ones in a row have each combination of the OPTIONAL fields."""
    draw = Draws(None, 14)
    records = [
        _with_actions(_with_fibres(_with_stirrups(_restated(beam, draw), draw), draw), index, draw)
        for index, beam in enumerate(plausible_beams(plausible).to_dicts())
    ]
    beams = stack([*records, *RARE, *wild_beams(wild).to_dicts()])
    beams, faults = screen(beams)
    invalid = np.logical_or.reduce([fault.rows for fault in faults])
    assert not invalid[:plausible].any()
    return beams.take(np.flatnonzero(~invalid))


def _restated(beam, draw):
    """With other fields for the same quantities, measured values, and defaults."""
    b, d, fck = beam["b_mm"], beam["d_mm"], beam["fck_mpa"]
    light = {"as_mm2": b * d * draw.between(0.002, 0.005)}
    for share, changes in (
        (0.3, {"a_mm": None, "a_over_d": draw.between(1, 7)}),
        (0.15, {"a_mm": None, "a_over_d": None}),
        (0.2, {"load": "uniform", "span_mm": d * draw.between(8, 25)}),
        (0.15, light),
        (0.3, {"as_mm2": None, "rho_pct": 100 * beam["as_mm2"] / (b * d)}),
        (0.4, {"fcm_mpa": fck + 5, "fck_mpa": fck if draw.chance(0.5) else None}),
        (0.2, {"fct_mpa": draw.between(2, 5), "ec_mpa": draw.between(25e3, 45e3), "es_mpa": 205e3}),
        (0.2, {"fcube_mpa": 1.3 * fck, "fsp_mpa": draw.between(2, 6), "skin_steel_mm2": 400}),
        (0.2, {"friction_m": 1.2, "cohesion_mpa": 3, "bond_stress_mpa": 12, "bond_slip_mm": 1}),
        (0.3, {"bars_per_layer": 3, "bar_surface": "plain"}),
        (0.2, {"fy_mpa": None, "fyw_mpa": None, "aggregate_mm": None}),
        (0.1, {"bar_diameter_mm": None}),
    ):
        beam = beam | changes if draw.chance(share) else beam
    return beam


def _with_stirrups(beam, draw):
    """None, too few, too far apart or enough, as a ratio or as bars."""
    ratio = draw.between(0.02, 1.5) if draw.chance(0.6) else draw.random.choice([0, None])
    beam = beam | {"rho_w_pct": ratio} | ({"stirrup_angle_deg": None} if draw.chance(0.4) else {})
    if ratio and draw.chance(0.6):
        spacing = beam["d_mm"] * draw.between(0.2, 1.2)
        beam |= {"rho_w_pct": None, "asw_mm2": ratio / 100 * beam["b_mm"] * spacing}
        beam |= {"stirrup_spacing_mm": spacing, "stirrup_legs": draw.random.choice([None, 2, 4, 20])}
    return beam


def _with_fibres(beam, draw):
    means = {name: beam[name] for name in ("fr1_mpa", "fr3_mpa", "fr4_mpa")}
    lower = {name.replace("_", "k_"): mean * draw.between(0.4, 0.9) for name, mean in means.items()}
    stress, curve = (
        {"fibre_stress_mpa": draw.between(0.1, 5)},
        {"tension_curve": CURVES[int(draw.chance(0.5))]},
    )
    strengths = (
        *({}, {}, means, lower, means | lower, means | {"fr_source": "estimated"}),
        *({"fr3_mpa": means["fr3_mpa"]}, stress, curve, stress | curve, stress | means),
        curve | {"fpc_mpa": 1.1},
    )
    beam = beam | dict.fromkeys(FIBRE_STRENGTHS)
    if draw.chance(0.3):
        beam |= {"vf_pct": None, "fibre_dosage_kg_m3": 78.5 * beam["vf_pct"], "fibre_strength_mpa": 1500}
    if draw.chance(0.4):
        beam |= dict.fromkeys(FIBRE_FIELDS)
        if draw.chance(0.6):
            return beam
    return beam | strengths[draw.random.integers(len(strengths))]


def _with_actions(beam, index, draw):
    area, sign = beam["b_mm"] * beam["d_mm"] / 1000, draw.random.choice([1, 1, -1])
    shear = area * draw.between(0.2, 5)
    moment = shear * beam["d_mm"] / 1000 * draw.between(0.3, 5)
    values = (
        sign * shear,
        sign * moment * draw.chance(0.9),
        sign * moment * draw.between(1, 2),
        area * draw.random.choice([-1, 1, 1, 4]) * draw.between(0.2, 3),
        str(draw.random.choice(CHOICES["member_type"].options)),
    )
    return beam | {name: values[place] for place, name in enumerate(OPTIONAL) if index >> place & 1}
