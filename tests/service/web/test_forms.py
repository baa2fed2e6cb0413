import pytest
from hypothesis import given
from hypothesis import strategies as st

from shearbook.beam.fields import FIELDS, NUMBERS
from shearbook.laboratory.evaluation import KINDS, options_of
from shearbook.optimisation import Search
from shearbook_service.web import optimisation_form
from shearbook_service.web.forms import BEAM_LAYOUT, Form
from shearbook_service.web.laboratory_forms import TITLES, upload_layout

SEARCH_FIELDS = optimisation_form.fields_for([])


@pytest.mark.parametrize(
    ("name", "text", "value"),
    [
        ("v_ed_kn", "1,5", 1.5),
        ("v_ed_kn", " −220,25 ", -220.25),
        ("v_ed_kn", "1,2500", 1.25),
        ("v_ed_kn", "0,250", 0.25),
        ("v_ed_kn", "1.25e3", 1250),
        ("rho_pct", "1,125", 1.125),  # 1,125 % cannot be meant
        ("tension_curve", "0 2,5; 1.5 0,4", [[0, 2.5], [1.5, 0.4]]),
    ],
)
def test_either_decimal_mark_is_read(name, text, value):
    form = Form.read([(name, text)], FIELDS)
    assert (form.values, form.errors) == ({name: value}, {})


@pytest.mark.parametrize(
    "text", ["1,250", "1.250", "-12,500", "1 250", "1,250.5", "1_250", "nan", "inf", "1e999", "220 kN", "٢٢"]
)
def test_a_number_in_doubt_is_refused(text):
    form = Form.read([("v_ed_kn", text)], FIELDS)
    assert (form.values, list(form.errors), form.typed) == ({}, ["v_ed_kn"], {"v_ed_kn": text})


@given(st.sampled_from(list(NUMBERS)), st.floats(-1e6, 1e6) | st.integers(1, 99_999).map(lambda n: n / 1000))
def test_a_stored_number_comes_back_from_its_form_unchanged(name, value):
    assert Form.read(Form.of({name: value}, FIELDS).typed.items(), FIELDS).values == {name: value}


@pytest.mark.parametrize(
    ("text", "value"), [("8 10", [8, 10]), ("8, 10;12.5", [8, 10, 12.5]), ("8,10", None)]
)
def test_a_comma_within_a_list_is_never_guessed_at(text, value):
    form = Form.read([("stirrups.diameters_mm", text)], SEARCH_FIELDS)
    assert (form.values.get("stirrups.diameters_mm"), bool(form.errors)) == (value, value is None)


def test_the_forms_offer_all_that_the_core_declares():
    assert BEAM_LAYOUT.fields == FIELDS
    assert TITLES.keys() == KINDS.keys()
    for name, kind in KINDS.items():
        assert set(upload_layout(name).fields) == set(options_of(kind)), name
    assert {name.partition(".")[0] for name in SEARCH_FIELDS} | {"models", "mixes"} == set(
        Search.model_fields
    )


def test_a_search_comes_back_from_its_form():
    asked = {
        "models": ["ec2_2023"],
        "objective": "carbon",
        "stirrups": {"diameters_mm": [8], "legs": [2], "spacings_mm": [100, 150], "allow_none": False},
        "zones": {"max_zones": 5, "one_size": False},
        "dosages_kg_m3": [0, 22.5],
        "fibre": {"fibre_shape": "hooked"},
        "mixes": [{"mix_id": "m", "cost_per_m3": 185.125}],
        "prices": {"fixing_per_stirrup": 0},
    }
    ranged = asked["stirrups"] | {"spacings_mm": {"min": 100, "max": 150, "step": 50}}
    fields = optimisation_form.fields_for([{"id": "m", "mix": {"name": "F40"}}])
    typed = optimisation_form.filled_from(Search(**asked | {"stirrups": ranged}).model_dump(), fields).typed
    assert optimisation_form.search_of(Form.read(typed.items(), fields), ["ec2_2023"], ["m"]) == asked
