"""The mean strengths that `recommended` is built from, before any fitted constant."""

from dataclasses import replace

import numpy as np

from shearbook.arrays import Column, Mask, constant, first_known, known
from shearbook.beam import classification
from shearbook.beam.columns import Beams
from shearbook.beam.fields import FIBRE_FIELDS, FIBRE_STRENGTHS, PRESTRESS_FIELDS, STIRRUP_AMOUNTS
from shearbook.beam.notes import Kind
from shearbook.codes import ec2_2023, mc2010, mc2010_frc
from shearbook.materials import concrete, estimate, fibres
from shearbook.models import colajanni2012, kwak2002, lantsoght2023, mari2014, sturm2021
from shearbook.settings import Settings
from shearbook.sheet import Sheet
from shearbook.sheet.model import Capacity, Model

PLAIN_MODELS = (mari2014.MODEL, lantsoght2023.MODEL, ec2_2023.MODEL, mc2010.MODELS[1])
MODEL_CODE, KWAK = mc2010_frc.MODELS[0], kwak2002.MODELS[0]
BAR_DIAMETER_MM = 20  # as was assumed for every test
# The fitted constants hold for the built-in settings, whatever a project chooses.
BUILT_IN = Settings()
SHORTEST_FIBRE_TEST = 2.5
# Some parts have rules for these, but no beam behind the fitted constants had them.
UNTESTED = ("t_ed_knm", "z_mm", *PRESTRESS_FIELDS)
# Each part's last equation, in the symbols of its own sheet, which has the numbers.
EQUATIONS = {
    "mari2014": "f_ct·b·d·(v_c + v_w + v_l + v_s)",
    "lantsoght2023": "min(V_cz + V_d,dowel + V_a + V_F, V_flex)",
    "ec2_2023": "τ_Rd,c·b·z",
    "mc2010_loa2": "k_v·min(√f_cm, 8)·z·b",
    "mc2010_frc": "max(v_F, v_min)·b·d",
    "kwak2002": "(v_c + v_f)·b·d",
    "sturm2021": "V_uc + V_uf",
    "colajanni2012": "min(V_web, V_stirrups, V_chord)",
}


def unloaded(beam: Beams, a: Column) -> Beams:
    """The beam with a shear span in place of its actions, so that every part solves for the same load."""
    bars = first_known(beam.bar_diameter_mm, BAR_DIAMETER_MM)
    return beam.changed(
        {"a_mm": a, "bar_diameter_mm": bars},
        without=("a_over_d", "v_ed_kn", "m_ed_knm", "n_ed_kn", *UNTESTED),
    )


def mean_of(model: Model, beam: Beams, sheet: Sheet, of: str, mark: str = "") -> Column:
    """`mark` ends the symbol of a model's second use."""
    return _capacity(model, beam, sheet, of, mark).mean


def _capacity(model: Model, beam: Beams, sheet: Sheet, of: str, mark: str = "") -> Capacity:
    """The mean is NaN where the model gives no number. Its assumptions become those of the result."""
    own = Sheet(beam, mean_only=True)
    found = model.capacity(beam, own, BUILT_IN)
    mean = np.where(own.rows_of(Kind.NOT_APPLICABLE), np.nan, found.mean)
    sheet.adopt_assumptions(own)
    if sheet.traced:
        _write_part(model, beam, sheet, mean, of, mark)
    return replace(found, mean=mean)


def _write_part(model: Model, beam: Beams, sheet: Sheet, mean: Column, of: str, mark: str) -> None:
    name, reads_bars = model.info.id, model in (lantsoght2023.MODEL, sturm2021.MODEL)
    bars = f", bar_diameter_mm = {BAR_DIAMETER_MM} unless given" * reads_bars
    sheet.force(
        f"V_{name}{mark}: V_{name}{mark} = {EQUATIONS[name]}",
        mean,
        ref=f"mean_kn of {name} with default settings, no actions, a_mm = a_s{bars}, {of}",
        cases=lambda: {"V_mari2014 = V_u + q·s_u": beam.under_uniform_load & (model is mari2014.MODEL)},
    )


def plain(beam: Beams, sheet: Sheet) -> Column:
    bare = beam.changed({}, without=(*FIBRE_FIELDS, *STIRRUP_AMOUNTS, "load"))
    means = [mean_of(model, bare, sheet, "no stirrups or fibres") for model in PLAIN_MODELS]
    product = "·".join(f"V_{model.info.id}" for model in PLAIN_MODELS)
    blend = np.prod(means, axis=0) ** (1 / len(means))
    return sheet.force(f"V_blend = ({product})^(1/{len(means)})", blend, ref="geometric mean")


def mari(beam: Beams, sheet: Sheet, *, with_stirrups: bool, rho_w_pct: Column | None = None) -> Column:
    """`rho_w_pct` is the step ρ_wc, which takes the place of the beam's own stirrups."""
    changed, of = beam.changed({}, without=FIBRE_FIELDS), "span_mm = L_s under uniform load, no fibres"
    if not with_stirrups:
        changed, of = changed.changed({}, without=STIRRUP_AMOUNTS), f"{of}, no stirrups"
    elif rho_w_pct is not None:
        changed = changed.changed({"rho_w_pct": rho_w_pct}, without=STIRRUP_AMOUNTS)
        of += ", and of the stirrups' amounts only rho_w_pct = ρ_wc"
    return mean_of(mari2014.MODEL, changed, sheet, of, ",w" * with_stirrups)


def span_ratio(beam: Beams, sheet: Sheet) -> Column:
    ratio = 3 / np.maximum(beam.a_mm / beam.d_mm, SHORTEST_FIBRE_TEST)
    return sheet.step(f"3·d/a = 3/max(a/d, {SHORTEST_FIBRE_TEST})", ratio, ref="no shorter than the tests")


def model_code(
    beam: Beams,
    sheet: Sheet,
    fr1: Column,
    fr3: Column,
    symbols: tuple[str, str] = ("f_R1", "f_R3"),
    mark: str = "",
) -> Column:
    strengths = {"fr1_mpa": fr1, "fr3_mpa": fr3, "fr1k_mpa": fr1, "fr3k_mpa": fr3}
    tested = beam.changed(strengths, without=(*FIBRE_FIELDS, *STIRRUP_AMOUNTS))
    of = "no stirrups, and of the fibres only fr1_mpa = fr1k_mpa = {} and fr3_mpa = fr3k_mpa = {}"
    return mean_of(MODEL_CODE, tested, sheet, of.format(*symbols), mark)


def estimated_strengths(beam: Beams, sheet: Sheet) -> tuple[Column, Column]:
    """The estimate that a mix gets, with no gain beyond its tests and less for weaker shapes."""
    shape = fibres.by_shape(beam, sheet, lantsoght2023.BOND, where=beam.has_fibres)
    given = (
        100 * beam.vf,
        beam.fibre_length_mm / beam.fibre_diameter_mm,
        first_known(beam.fcube_mpa, estimate.CUBE_OVER_CYLINDER * beam.fcm_mpa),
        sheet.input("fibre_strength_mpa"),
    )
    limits = [most for _, most in estimate.FITTED_RANGE.values()]
    values = [np.minimum(value, most) for value, most in zip(given, limits, strict=True)]
    sheet.step("shape factor", shape, ref="constant: Lantsoght (2023), Eq. 20, by fibre_shape")
    sheet.step(
        f"f_cuf = {estimate.CUBE_OVER_CYLINDER}·f_cm",
        given[2],
        "MPa",
        ref="the cube strength",
        cases=lambda: {"f_cube": known(beam.fcube_mpa)},
    )
    found = []
    for index, strength in zip((1, 3), estimate.fitted_strengths(values), strict=True):
        (log, *powers), _ = estimate.FITS[f"fr{index}_mpa"]
        terms = map("min({}, {:g})^{}".format, ("100·V_f", "l_f/d_f", "f_cuf", "f_fu"), limits, powers)
        line = f"f_R{index} = {{shape factor}}·exp(−{-log})·{'·'.join(terms)}"
        found.append(sheet.step(line, shape * strength, "MPa", ref="fitted to Tiberti et al. (2017)"))
    return found[0], found[1]


def kwak(beam: Beams, sheet: Sheet) -> Column:
    untested = beam.changed({}, without=(*FIBRE_STRENGTHS, *STIRRUP_AMOUNTS, "load"))
    return mean_of(KWAK, untested, sheet, "a point load, no stirrups or fibre strengths")


def sturm(beam: Beams, sheet: Sheet) -> tuple[Column, Column, Mask]:
    """The mean, the fibre stress at the crack, and where that is above the tensile strength."""
    found = _capacity(
        sturm2021.MODEL,
        beam.changed({}, without=(*STIRRUP_AMOUNTS, "load")),
        sheet,
        "a point load, no stirrups",
    )
    stress = sheet.step(
        "f_f: f_f = σ(w_d)",
        found.details["fibre_stress_mpa"],
        "MPa",
        ref="f_f of sturm2021, as above",
        cases=lambda: {"f_f,m": known(beam.fibre_stress_mpa)},
    )
    return found.mean, stress, stress > first_known(beam.fct_mpa, concrete.tensile_strength(beam.fcm_mpa))


def colajanni(beam: Beams, sheet: Sheet, stress_per_fr3: float) -> Column:
    """The paper works from the fibres' geometry, and bending tests stand in only where that is unknown."""
    fr3 = classification.mean_residual_strengths(beam)[1]
    from_bending = sheet.step(
        f"f_ctf = {stress_per_fr3}·f_R3k",
        np.where(beam.has_fibre_geometry, np.nan, stress_per_fr3 * fr3),
        "MPa",
        ref="Colajanni's f_ctf over fR3, in the tested beams",
        where=np.isnan(beam.fibre_stress_mpa),
        cases=lambda: {f"{stress_per_fr3}·f_R3m": known(beam.fr3_mpa)},
    )
    fields = {
        "fibre_stress_mpa": first_known(beam.fibre_stress_mpa, from_bending),
        "load": constant(np.nan, beam.size),
    }
    return mean_of(
        colajanni2012.MODEL,
        beam.changed(fields),
        sheet,
        "a point load, and fibre_stress_mpa = f_ctf where this sheet has it",
    )


def colajanni_at(beam: Beams, sheet: Sheet, stress: Column) -> Column:
    """`stress` is the step f_ctft, which takes the place of the fibres' geometry."""
    changed = beam.changed({"fibre_stress_mpa": stress}, without=(*FIBRE_FIELDS, "load"))
    of = "a point load, and of the fibres only fibre_stress_mpa = f_ctft"
    return mean_of(colajanni2012.MODEL, changed, sheet, of, ",t")
