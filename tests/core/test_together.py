import pytest

from shearbook import Settings
from shearbook.calculation.catalogue import MODELS
from shearbook.calculation.together import check_together
from shearbook.checking import check_beam
from shearbook.comparing import differences
from tests.support.projects import BEAM

VARIED = [
    {},
    {"v_ed_kn": 900},
    {"v_ed_kn": 0},
    {"v_ed_kn": 20, "m_ed_knm": 240, "a_mm": 3000},
    *({"flange_width_mm": width, "flange_depth_mm": 100, "n_ed_kn": 99} for width in (700, 1500)),
    {"stirrups": "none"},
    {"stirrups": "R8@400", "concrete": "C90/105"},
    {"h_mm": 1400, "a_mm": 900, "m_ed_knm": -200},
    {"h_mm": 200},
    {"n_ed_kn": 300},
    {"n_ed_kn": -300},
    {"t_ed_knm": 0},
    {"fr1_mpa": 4, "fr3_mpa": 3.5, "stirrups": "none"},
    {"fr1_mpa": 1, "fr3_mpa": 0.4},
]


@pytest.mark.parametrize("model", MODELS)
def test_beams_checked_together_get_what_each_gets_alone(model):
    beams, models = [{**BEAM, "v_ed_kn": 150, **one} for one in VARIED], [MODELS[model]]
    others = [beams[0] | {"a_mm": -1}, beams[0] | {"t_ed_knm": 20}]
    *together, wrong, twisted = check_together([*beams, *others], models, Settings())
    assert (wrong, twisted) == (None, None)
    for beam, [result] in zip(beams, together, strict=True):
        [alone] = check_beam(beam, models, Settings())
        assert list(differences(alone.model_dump(), result, 1e-9)) == []
        assert [one.substituted for one in alone.steps] == [one["substituted"] for one in result["steps"]]
