"""A printed formula cannot drift from the code: with its numbers put in, it must give the step's value."""

from functools import cache

import numpy as np
import pytest

import shearbook
from shearbook.beam.fields import FIBRE_FIELDS, STIRRUP_AMOUNTS
from shearbook.beam.record import record_of, to_columns
from shearbook.calculation.catalogue import MODELS
from shearbook.calculation.running import calculate
from shearbook.settings import Settings
from shearbook.sheet import Sheet, formulas
from shearbook.sheet.steps import of_those_present
from tests.core.sheet.beams import ANNEXES, PLAUSIBLE, SETTINGS, real_beams, varied_beams
from tests.support.beams import MARI_PLAIN
from tests.support.formulas import evaluate, faults_of


@cache
def sheets_of(model):
    """By the beam's index. The settings take turns."""
    beams, sheets = varied_beams(), {}
    for first, settings in enumerate(SETTINGS.values()):
        traced = calculate(MODELS[model], beams, settings, traced=True)
        sheets |= {index: traced.steps(index) for index in range(first, beams.size, len(SETTINGS))}
    return {index: steps for index, steps in sheets.items() if steps}


def values_of(steps):
    return {step.symbol: step.value for step in steps}


@pytest.mark.parametrize("model", MODELS)
def test_every_step_follows_from_its_formula(model):
    sheets = sheets_of(model)
    faults = {
        step.symbol: f"beam {index}: {fault}"
        for index, steps in sheets.items()
        for step in steps
        for fault in faults_of(step)
    }
    assert faults == {}
    assert len(sheets) >= 50


@pytest.mark.parametrize(
    ("model", "annex"), [*((id, None) for id in MODELS), *(("ec2_2004", id) for id in ANNEXES)]
)
def test_every_step_of_a_real_section_follows_from_its_formula(model, annex):
    choices = [Settings(ec2_2004=ANNEXES[annex])] if annex else list(SETTINGS.values())
    # A model with no rule for a torque or for tendons has few steps that are new.
    beams, faults = real_beams(), {}
    count = beams.size if "t_ed_knm" in MODELS[model].info.inputs or model == "ec2_2023" else 60
    for first, settings in enumerate(choices):
        traced = calculate(MODELS[model], beams, settings, traced=True)
        for index in range(first, count, len(choices)):
            faults |= {
                one.symbol: f"beam {index}: {fault}"
                for one in traced.steps(index)
                for fault in faults_of(one)
            }
    assert faults == {}


@pytest.mark.parametrize(
    ("model", "symbol"),
    [("colajanni2012", "cot θ"), ("colajanni2012", "cot θ,bare"), ("colajanni2012", "cot θ,crit")],
)
def test_a_solved_angle_satisfies_its_equation(model, symbol):
    solved = [
        [values_of(steps)[side] for side in step.formula.split(" = ")]
        for steps in sheets_of(model).values()
        for step in steps
        if step.symbol == symbol and step.substituted is None
    ]
    left, right = np.transpose(solved)
    assert left == pytest.approx(right, rel=1e-6)


def test_the_parts_of_recommended_can_be_had_as_their_refs_say():
    seen = set()
    for index, steps in sorted(sheets_of("recommended").items())[: PLAUSIBLE // 2 : 2]:
        beam = record_of(varied_beams(), index)
        for place, step in enumerate(steps):
            if step.ref.startswith("mean_kn of "):
                model = step.ref.split()[2]
                [part] = shearbook.check(as_described(beam, step.ref, values_of(steps[:place])), model)
                assert part.mean_kn == pytest.approx(step.value, rel=1e-9), (index, step.ref)
                seen.add(model)
    assert len(seen) == 8


def as_described(beam, ref, values):
    left_out = {
        "no actions": ("v_ed_kn", "m_ed_knm", "m_max_knm", "n_ed_kn"),
        "a_mm = a": ("a_over_d",),
        "a point load": ("load",),
        **dict.fromkeys(("no stirrups", "of the stirrups' amounts only"), STIRRUP_AMOUNTS),
        **dict.fromkeys(("no fibres", "or fibres", "of the fibres only"), FIBRE_FIELDS),
        "or fibre strengths": FIBRE_FIELDS[FIBRE_FIELDS.index("fr1_mpa") :],
    }
    dropped = {name for words, names in left_out.items() if words in ref for name in names}
    beam = {name: value for name, value in beam.items() if name not in dropped}
    if "bar_diameter_mm = 20 unless given" in ref:
        beam.setdefault("bar_diameter_mm", 20)
    words = ref.replace(",", "").split()
    for name, sign, symbol, then in zip(words, words[1:], words[2:], [*words[4:], "", ""], strict=False):
        if sign == "=" and (value := values.get(symbol, values.get(then))) is not None:
            beam[name] = value
    return beam


def written(write, **fields):
    """The steps that `write` leaves on the sheet of one beam, by symbol."""
    sheet = Sheet(to_columns(MARI_PLAIN | fields), traced=True)
    write(sheet)
    return {step.symbol: step for step in sheet.steps_of(0)}


def one(value):
    return np.array([value], dtype=float)


@pytest.mark.parametrize(
    ("line", "fault"),
    [
        ("z = 0.9·d", None),
        ("z = 0.85·d", "is 405.0, but 0.85·d = 0.85*450 gives 382.5"),
        ("z = 0.9·d_v", "names a symbol that the sheet lacks: 0.9·d_v"),
        ("z", "has no formula, and is no input or constant"),
    ],
)
def test_a_wrong_formula_is_caught(line, fault):
    step = written(lambda sheet: sheet.step(line, one(405), "mm", ref="Eq. 1"))["z"]
    assert next(faults_of(step), None) == fault


@pytest.mark.parametrize(
    ("formula", "symbols"),
    [
        ("min(1 + √(200/d), 2)", ("d",)),
        ("{A_sw/s}·z·f_ywd·cot θ", ("A_sw/s", "z", "f_ywd", "cot θ")),
        ("max(V_Rd,c, R_0.05,tests·V_5%)", ("V_Rd,c", "R_0.05,tests", "V_5%")),
        ("f_ct*·f'_t/sin(β)^2", ("f_ct*", "f'_t", "β")),
        ("π·φ^2/4·1e6·ln(2)", ("φ",)),
    ],
)
def test_the_symbols_of_a_formula(formula, symbols):
    assert formulas.symbols_of(formula) == symbols


@pytest.mark.parametrize(
    ("formula", "shown"),
    [("{x/d}·d", "(x/d)·d"), ("{M/a}", "M/a"), ("2·{bond factor}", "2·bond factor")],
)
def test_braces_are_printed_as_brackets_where_they_are_needed(formula, shown):
    assert formulas.printed(formula) == shown


@pytest.mark.parametrize(
    ("formula", "values", "units", "unit", "expected"),
    [
        ("√f·∛8", [30], ("MPa",), "MPa", "sqrt(30)*cbrt(8)"),
        ("1 − x^2", [-0.5], ("",), "", "1 - (-0.5)**2"),
        ("x", [-0.0], ("",), "", "0"),
        ("x", [1 / 3], ("",), "", "0.3333333"),
        ("max(V − W, 0)", [5, 2], ("kN", "kN"), "kN", "max(5 - 2, 0)"),
        ("v·b", [2, 300], ("MPa", "mm²"), "kN", "2*300/1000"),
        ("V + v·b", [5, 2, 300], ("kN", "MPa", "mm²"), "kN", "(5000 + 2*300)/1000"),
        ("M/V", [90, 60], ("kN·m", "kN"), "mm", "9e+07/60000"),
        ("V·a", [60, 1500], ("kN", "mm"), "kN·m", "60000*1500/1e6"),
        ("√(V·W)", [4, 9], ("kN", "kN"), "kN", "sqrt(4000*9000)/1000"),
        ("0", [], (), "kN", "0"),
    ],
)
def test_numbers_are_put_in_so_as_to_give_the_steps_unit(formula, values, units, unit, expected):
    assert formulas.substituted(formula, values, units, unit) == expected
    assert evaluate(expected) >= 0


def test_fields_come_first_and_a_constant_only_when_it_is_named():
    def write(sheet):
        sheet.define("k", 0.9, ref="constant: Table 1")
        sheet.define("γ", 1.5, ref="setting gamma_r")
        sheet.step("z = k·d", one(405), "mm", ref="Eq. 1")
        sheet.show("b")

    assert list(written(write)) == ["d", "b", "k", "z"]


def test_a_solved_value_has_its_equation_and_no_numbers():
    step = written(lambda sheet: sheet.step("x: {x/d} = 1 − x", one(1), ref="Eq. 1"))["x"]
    assert (step.formula, step.substituted) == ("(x/d) = 1 − x", None)


def test_an_aside_shows_only_what_is_new_and_needed():
    def work(sheet, stress):
        sheet.step("A = b·d", one(135_000), "mm²", ref="Eq. 1")
        sheet.step(f"v = {stress}", one(stress), "MPa", ref="Eq. 2")
        sheet.force("V = v·A", one(stress * 135_000), ref="Eq. 3")
        sheet.force("W = 2·V", one(stress * 270_000), ref="Eq. 4")

    def write(sheet):
        work(sheet, 2)
        aside = sheet.aside("bare", "without stirrups")
        work(aside, 1)
        aside.warn(True, "lost", "Nobody reads this.")
        sheet.force("V_0 = V,bare", one(135_000), ref="Eq. 5")
        assert sheet.notes == []

    steps = written(write)
    assert list(steps) == ["b", "d", "A", "v", "V", "W", "v,bare", "V,bare", "V_0"]
    assert (steps["V,bare"].formula, steps["V,bare"].ref) == ("v,bare·A", "Eq. 3, without stirrups")


def test_a_formula_of_the_terms_that_each_beam_has():
    terms = {"a": np.array([True, True, False]), "b": np.array([False, True, False])}
    cases = of_those_present(terms, " + ".join)
    assert {formula: rows.tolist() for formula, rows in cases.items()} == {
        "a": [True, False, False],
        "a + b": [False, True, False],
    }
