"""Kwak, Eberhard, Kim and Kim (2002): their equations for fibre beams, and those that they compare."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial, reduce

import numpy as np

from shearbook.arrays import Column, first_known, known
from shearbook.beam.columns import Beams
from shearbook.codes.clauses import scope
from shearbook.materials import fibres
from shearbook.models import research
from shearbook.settings import Settings
from shearbook.sheet import Range, Sheet
from shearbook.sheet.model import Accuracy, Capacity, ClauseVerification, Level, Model, ModelInfo

SOURCE = (
    "Kwak, Eberhard, Kim and Kim (2002). Shear strength of steel fiber-reinforced concrete beams without "
    "stirrups. ACI Structural Journal 99(4)."
)
# The paper gives no factor for hooked fibres. 0.75 reproduces its tables.
BOND, IMAM_BOND = (0.75, 0.75, 0.5, 1.0), (1.0, 0.9, 0.5, 0.9)
FIBRE_BOND_STRESS_MPA = 4.15

# The 139 tests.
SLENDERNESS = Range("slenderness_range", "a/d", 1, 5)
STRENGTH = Range("strength_range", "fcm", 21, 112, "MPa")
STEEL_RATIO = Range("steel_ratio_range", "ρ", 1.1, 5.7, "%")
DEPTH = Range("depth_range", "d", 102, 570, "mm")
FIBRE_VOLUME = Range("fibre_range", "Vf", 0.22, 2, "%")


@dataclass(frozen=True)
class Stresses:
    """Shear force over b·d, in MPa."""

    parts: dict[str, Column]
    cracking: Column | None = None
    total: str = "(v_c + v_f)"  # the sum of the parts, in their symbols


Equation = Callable[[Beams, Sheet, Column], Stresses]  # the column is a/d


def sharma(beam: Beams, sheet: Sheet, slenderness: Column) -> Stresses:
    splitting = sheet.measured_or("fsp_mpa", "f'_t = 0.79·√f_cm", 0.79 * np.sqrt(beam.fcm_mpa), ref="Eq. 1")
    sheet.warn(beam.has_fibres, "fibres_ignored", "The equation sees the fibres only through fsp_mpa.")
    stress = sheet.step(
        "v_u = 2/3·f'_t·(d/a)^0.25", 2 / 3 * splitting / slenderness**0.25, "MPa", ref="Eq. 1"
    )
    return Stresses({"concrete": stress}, total="v_u")


def narayanan(beam: Beams, sheet: Sheet, slenderness: Column) -> Stresses:
    factor = fibres.fibre_factor(beam, sheet, BOND, ref="Eq. 2")
    splitting, steel = _splitting_strength(beam, sheet, factor), beam.rho / slenderness
    concrete = _arching(sheet, 2.8, slenderness, ref="Eq. 2") * (0.24 * splitting + 80 * steel)
    sheet.step("v_c = e·(0.24·f_spfc + 80·ρ·d/a)", concrete, "MPa", ref="Eq. 2")
    cracking = 0.24 * splitting + 20 * steel + 0.5 * factor
    sheet.step("v_cr = 0.24·f_spfc + 20·ρ·d/a + 0.5·F", cracking, "MPa", ref="Eq. 10")
    return Stresses({"concrete": concrete, "fibres": _pull_out(sheet, factor)}, cracking, "(v_c + v_b)")


def zsutty(beam: Beams, sheet: Sheet, slenderness: Column) -> Stresses:
    """The paper prints 11.4, a slip in converting from psi."""
    fibres.ignore(beam, sheet)
    arching = _arching(sheet, 2.5, slenderness, ref="Eq. 4")
    stress = 2.17 * arching * np.cbrt(beam.fcm_mpa * beam.rho / slenderness)
    sheet.step("v_u = 2.17·e·(f_cm·ρ·d/a)^(1/3)", stress, "MPa", ref="Eq. 4")
    return Stresses({"concrete": stress}, total="v_u")


def ashour_after_zsutty(beam: Beams, sheet: Sheet, slenderness: Column) -> Stresses:
    factor = fibres.fibre_factor(beam, sheet, BOND, ref="Eq. 2")
    scale = _arching(sheet, 2.5, slenderness, ref="Eq. 5b") * (beam.rho / slenderness) ** 0.333
    concrete = 2.11 * np.cbrt(beam.fcm_mpa) * scale
    of_fibres = 7 * factor * scale + _pull_out(sheet, factor) * np.maximum(2.5 - slenderness, 0)
    sheet.step("v_c = 2.11·∛f_cm·e·(ρ·d/a)^0.333", concrete, "MPa", ref="Eq. 5")
    sheet.step("v_f = 7·F·e·(ρ·d/a)^0.333 + v_b·max(2.5 − a/d, 0)", of_fibres, "MPa", ref="Eq. 5")
    return Stresses({"concrete": concrete, "fibres": of_fibres})


def ashour_after_aci(beam: Beams, sheet: Sheet, slenderness: Column) -> Stresses:
    factor = fibres.fibre_factor(beam, sheet, BOND, ref="Eq. 2")
    concrete = (0.7 * np.sqrt(beam.fcm_mpa) + 17.2 * beam.rho) / slenderness
    return Stresses(
        {
            "concrete": sheet.step("v_c = (0.7·√f_cm + 17.2·ρ)·d/a", concrete, "MPa", ref="Eq. 6"),
            "fibres": sheet.step("v_f = 7·F·d/a", 7 * factor / slenderness, "MPa", ref="Eq. 6"),
        }
    )


def imam(beam: Beams, sheet: Sheet, slenderness: Column) -> Stresses:
    factor = fibres.fibre_factor(beam, sheet, IMAM_BOND, ref="Eq. 7")
    aggregate = sheet.input("aggregate_mm")
    sheet.not_applicable(aggregate == 0, "no_aggregate", "Eq. 7 needs an aggregate_mm above zero.")
    size = (1 + np.sqrt(5.08 / aggregate)) / np.sqrt(1 + beam.d_mm / (25 * aggregate))
    sheet.step("Ψ = (1 + √(5.08/d_g))/√(1 + d/(25·d_g))", size, ref="Eq. 7")
    omega = sheet.step("ω = ρ·(1 + 4·F)", beam.rho * (1 + 4 * factor), ref="Eq. 7")
    scale = 0.6 * size * np.cbrt(omega)
    beam_action, arch_action = scale * beam.fcm_mpa**0.44, scale * 275 * np.sqrt(omega / slenderness**5)
    sheet.step("v_beam = 0.6·Ψ·∛ω·f_cm^0.44", beam_action, "MPa", ref="Eq. 7")
    sheet.step("v_arch = 0.6·Ψ·∛ω·275·√(ω/(a/d)^5)", arch_action, "MPa", ref="Eq. 7")
    return Stresses({"beam_action": beam_action, "arch_action": arch_action}, total="(v_beam + v_arch)")


def kwak_general(beam: Beams, sheet: Sheet, slenderness: Column) -> Stresses:
    factor = fibres.fibre_factor(beam, sheet, BOND, ref="Eq. 2")
    splitting, steel = _splitting_strength(beam, sheet, factor), beam.rho / slenderness
    concrete = 2.1 * _arching(sheet, 3.5, slenderness, ref="Eq. 8") * splitting**0.70 * steel**0.22
    parts = {
        "concrete": sheet.step("v_c = 2.1·e·f_spfc^0.70·(ρ·d/a)^0.22", concrete, "MPa", ref="Eq. 8"),
        "fibres": sheet.step(
            "v_f = 0.8·v_b^0.97", 0.8 * _pull_out(sheet, factor) ** 0.97, "MPa", ref="Eq. 8"
        ),
    }
    return Stresses(parts, _cracking(sheet, np.cbrt(splitting**2 * steel)))


def kwak(beam: Beams, sheet: Sheet, slenderness: Column) -> Stresses:
    factor = fibres.fibre_factor(beam, sheet, BOND, ref="Eq. 2")
    base = np.cbrt(_splitting_strength(beam, sheet, factor) ** 2 * beam.rho / slenderness)
    concrete = 3.7 * _arching(sheet, 3.4, slenderness, ref="Eq. 9") * base
    parts = {
        "concrete": sheet.step("v_c = 3.7·e·f_spfc^(2/3)·(ρ·d/a)^(1/3)", concrete, "MPa", ref="Eq. 9"),
        "fibres": sheet.step("v_f = 0.8·v_b", 0.8 * _pull_out(sheet, factor), "MPa", ref="Eq. 9"),
    }
    return Stresses(parts, _cracking(sheet, base))


def _cracking(sheet: Sheet, base: Column) -> Column:
    return sheet.step("v_cr = 3·f_spfc^(2/3)·(ρ·d/a)^(1/3)", 3 * base, "MPa", ref="Eq. 11")


def _splitting_strength(beam: Beams, sheet: Sheet, factor: Column) -> Column:
    sheet.assume_missing("fcube_mpa", "1.2·fcm")
    sheet.warn(
        beam.fsp_mpa > 0,
        "splitting_strength_ignored",
        "The equation was fitted with Eq. 3, not with fsp_mpa.",
    )
    cube = first_known(beam.fcube_mpa, 1.2 * beam.fcm_mpa)
    sheet.step("f_cuf = 1.2·f_cm", cube, "MPa", ref="Eq. 3", cases=lambda: {"f_cube": known(beam.fcube_mpa)})
    splitting = cube / (20 - np.sqrt(factor)) + 0.7 + np.sqrt(factor)
    return sheet.step("f_spfc = f_cuf/(20 − √F) + 0.7 + √F", splitting, "MPa", ref="Eq. 3")


def _arching(sheet: Sheet, transition: float, slenderness: Column, *, ref: str) -> Column:
    return sheet.step(f"e = max({transition}·d/a, 1)", np.maximum(transition / slenderness, 1), ref=ref)


def _pull_out(sheet: Sheet, factor: Column) -> Column:
    sheet.define("τ", FIBRE_BOND_STRESS_MPA, "MPa", ref="constant: Eq. 2")
    return sheet.step("v_b = 0.41·τ·F", 0.41 * FIBRE_BOND_STRESS_MPA * factor, "MPa", ref="Eq. 2")


@dataclass(frozen=True)
class Variant:
    id: str
    title: str
    equation: Equation
    inputs: list[str]
    with_fibres: Accuracy | None
    plain: Accuracy | None = None
    in_table_4: bool = True


def _capacity(variant: Variant, beam: Beams, sheet: Sheet, settings: Settings) -> Capacity:
    research.exclude_axial_force(beam, sheet)
    research.ignore_stirrups(beam, sheet)
    research.mean_strength(beam, sheet)
    sheet.unconfirmed(not variant.in_table_4, "an equation for which the paper has no figures to reproduce")
    slenderness = sheet.step("a/d = a/d", research.shear_span(beam, sheet) / beam.d_mm, ref="by definition")
    research.steel_ratio(beam, sheet)
    stresses = variant.equation(beam, sheet, slenderness)
    area = beam.b_mm * beam.d_mm
    parts = {name: stress * area for name, stress in stresses.parts.items()}
    mean = sheet.force(f"V_u = {stresses.total}·b·d", reduce(np.add, parts.values()), ref=variant.title)
    _flag_range(variant, beam, sheet, slenderness)
    research.flag_web_crushing(beam, sheet, mean)

    fitted = [accuracy for accuracy in (variant.with_fibres, variant.plain) if accuracy]
    fractile = np.where(beam.has_fibres, fitted[0].fractile_5, fitted[-1].fractile_5)
    lower = np.where(
        beam.has_fibres & ("vf_pct" in variant.inputs),
        research.evidence_against(variant.id, "fibres_geometry", beam, fractile),
        research.evidence_against(variant.id, "plain", beam, fractile),
    )
    characteristic = research.characteristic_value(
        mean, fractile, sheet, ref=research.lognormal_ref(*fitted), lower=lower
    )
    return Capacity(
        mean=mean,
        characteristic=characteristic,
        design=research.design_value(characteristic, sheet, settings),
        parts=parts,
        cracking=None if stresses.cracking is None else stresses.cracking * area,
    )


def _flag_range(variant: Variant, beam: Beams, sheet: Sheet, slenderness: Column) -> None:
    scope.flag_size_effect(beam, sheet, where=variant.equation is not imam)
    for tested, value in (
        (SLENDERNESS, slenderness),
        (STRENGTH, beam.fcm_mpa),
        (STEEL_RATIO, 100 * beam.rho),
        (DEPTH, beam.d_mm),
    ):
        sheet.within(tested, value)
    if variant.with_fibres:
        volume = np.where(beam.has_fibres, 100 * beam.vf, 0)
        sheet.within(FIBRE_VOLUME, volume, where=beam.has_fibres | (variant.plain is None))


def _model(variant: Variant) -> Model:
    fibre_range = (
        [f"{FIBRE_VOLUME}{', or no fibres' if variant.plain else ''}"] if variant.with_fibres else []
    )
    level: Level = "published_example" if variant.in_table_4 else "unconfirmed"
    info = ModelInfo(
        id=variant.id,
        version=2,
        title=variant.title,
        source=SOURCE,
        inputs=["a_mm", "a_over_d", *variant.inputs],
        tested_range=[
            *map(str, (SLENDERNESS, STRENGTH, STEEL_RATIO, DEPTH)),
            *fibre_range,
            research.AXIAL_RANGE,
            research.CRUSHING_RANGE,
        ],
        accuracy=[accuracy for accuracy in (variant.with_fibres, variant.plain) if accuracy],
        verification=[ClauseVerification(clause="The whole equation", level=level)],
    )
    return Model(info, partial(_capacity, variant))


_tested = partial(research.accuracy, "with fibres")
_GEOMETRY, _WITH_CUBE = fibres.GEOMETRY_INPUTS, [*fibres.GEOMETRY_INPUTS, "fcube_mpa"]
# The paper has no statistics for Zsutty's equation: see docs/models/kwak2002.md.
ZSUTTY_ACCURACY = research.accuracy("without fibres, measured by Shearbook", 256, 1.09, 0.165)

MODELS = [
    _model(variant)
    for variant in (
        Variant(
            "kwak2002",
            "Kwak et al., Eq. 9",
            kwak,
            _WITH_CUBE,
            _tested(139, 1.00, 0.153),
            research.accuracy("without fibres", 43, 1.06, 0.32),
        ),
        Variant(
            "kwak2002_general",
            "Kwak et al., Eq. 8",
            kwak_general,
            _WITH_CUBE,
            _tested(139, 1.00, 0.149),
            in_table_4=False,
        ),
        Variant(
            "narayanan1987", "Narayanan and Darwish, Eq. 2", narayanan, _WITH_CUBE, _tested(139, 1.15, 0.18)
        ),
        Variant(
            "ashour1992_zsutty",
            "Ashour et al., Eq. 5",
            ashour_after_zsutty,
            _GEOMETRY,
            _tested(139, 1.27, 0.19),
        ),
        Variant(
            "ashour1992_aci", "Ashour et al., Eq. 6", ashour_after_aci, _GEOMETRY, _tested(139, 1.12, 0.21)
        ),
        Variant(
            "imam1997", "Imam et al., Eq. 7", imam, [*_GEOMETRY, "aggregate_mm"], _tested(58, 0.87, 0.29)
        ),
        Variant("sharma1986", "Sharma, Eq. 1", sharma, ["fsp_mpa"], _tested(139, 1.26, 0.37)),
        Variant("zsutty1971", "Zsutty, Eq. 4", zsutty, [], None, ZSUTTY_ACCURACY, in_table_4=False),
    )
]
