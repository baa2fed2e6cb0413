import json

import pytest

from tests.support.beams import FIBRE_BEAM, MARI_PLAIN, MARI_STIRRUPS, STURM_ANALYSIS, capacity


def refused(response, status=422):
    assert (response.status_code, response.headers["content-type"]) == (status, "application/problem+json")
    assert response.json()["status"] == status
    return response.json()


@pytest.mark.parametrize(
    ("beam", "model", "kn"), [(STURM_ANALYSIS, "sturm2021", 524), (MARI_STIRRUPS, "mari2014", 293.3)]
)
def test_the_papers_examples_with_their_steps(client, beam, model, kn):
    response = client.post("/v1/checks", json={"beam": beam, "models": [model]})
    [result] = response.raise_for_status().json()["results"]
    assert (result["model"], result["model_version"], result["mean_kn"]) == (model, 2, capacity(kn))
    [total] = [step for step in result["steps"] if step["symbol"] == "V_u"]
    assert (total["value"], total["unit"], total["ref"][:3]) == (result["mean_kn"], "kN", "Eq.")


def test_settings_apply_to_a_check(client):
    body = {"beam": MARI_PLAIN, "models": ["mari2014"], "settings": {"gamma_r": 2}}
    assert client.post("/v1/checks", json=body).json()["results"][0]["design_kn"] == capacity(
        0.81 * 155.7 / 2
    )


def test_the_catalogue_lists_the_models_that_all_stands_for(client):
    models = client.every("/v1/models")
    results = client.post("/v1/checks", json={"beam": MARI_PLAIN, "models": ["all"]}).json()["results"]
    assert [model["id"] for model in models] == [result["model"] for result in results]
    assert len(models) == 26
    for model in models:
        assert all(model[part] for part in ("source", "inputs", "tested_range", "verification"))
        assert bool(model["accuracy"]) == (model["kind"] == "research" and model["id"] != "recommended")
    assert {(row["beams"], row["tests"]) for row in models[0]["measured"]} >= {
        ("plain", 256),
        ("fibres_bending", 43),
    }


def test_a_check_can_return_the_papers_curves(client):
    beam = {**FIBRE_BEAM, "rho_w_pct": 0.2}
    for asked, drawn in ((False, []), (True, ["sturm2021", "colajanni2012", "lantsoght2023"])):
        results = client.post("/v1/checks", json={"beam": beam, "models": ["all"], "curves": asked}).json()[
            "results"
        ]
        assert [result["model"] for result in results if result["curves"]] == drawn


def test_a_strut_angle_outside_the_codes_range_is_refused(client):
    for cot_theta in (0.9, 2.6):
        body = {"beam": MARI_STIRRUPS, "settings": {"ec2_2004": {"cot_theta": cot_theta}}}
        assert "cot_theta" in refused(client.post("/v1/checks", json=body))["detail"]


def test_a_wrong_beam_names_each_field_and_what_is_allowed(client):
    beam = {**MARI_PLAIN, "d_mm": 0.45, "b_mm": True, "h_mm": "500", "fcm_mpa": None, "fy": 500}
    problem = refused(client.post("/v1/checks", json={"beam": beam}))
    assert {error["field"]: error["message"] for error in problem["errors"]} == {
        "beam.b_mm": "must be a number from 25 to 10,000 mm",
        "beam.h_mm": "must be a number from 40 to 10,000 mm",
        "beam.d_mm": "must be a number from 30 to 10,000 mm",
        "beam.fcm_mpa": "is required, unless fck_mpa is given: a number from 10 to 250 MPa. "
        "Or give concrete, such as C30/37",
        "beam.fy": "is not a beam field; the nearest is fy_mpa",
    }


@pytest.mark.parametrize(
    ("body", "named"),
    [
        ("", "body must be a JSON object"),
        ("[]", "body must be a JSON object"),
        ("{", "line 1, column 2"),
        (b"\xff\xff\xff", "not UTF-8"),
        ("[" * 100_000, "nested more than 20 deep"),
        ("9" * 5000, "too many digits"),
        ("{}", "beam is required"),
        ('{"beam": 1}', "beam must be a JSON object"),
        ('{"beam": {"b_mm": 300, "b_mm": 200}}', "b_mm is given twice"),
        ({"beam": {**MARI_PLAIN, "v_ed_kn": float("nan")}}, "beam.v_ed_kn must be a number"),
        ({"beam": {**MARI_PLAIN, "name": "\ud800"}}, "beam.name must be text"),
        ({"beam": {**MARI_PLAIN, "\ud800\0": 1}}, "is not a beam field"),
        ({"beam": MARI_PLAIN, "models": ["mari"]}, "the nearest is mari2014"),
        ({"beam": MARI_PLAIN, "models": ["\ud800"]}, "models"),
        ({"beam": MARI_PLAIN, "models": []}, "models must name at least one"),
        ({"beam": MARI_PLAIN, "model": "mari2014"}, "model is not a field"),
        (
            {"beam": MARI_PLAIN, "settings": {"gamma_r": 0.5}},
            "settings.gamma_r must be greater than or equal to 1",
        ),
        ({"beam": MARI_PLAIN, "settings": {"gamma_r": True}}, "settings.gamma_r must be a valid number"),
    ],
    ids=lambda value: ascii(value)[-25:],
)
def test_a_wrong_body_is_a_422(client, body, named):
    content = json.dumps(body) if isinstance(body, dict) else body
    assert named in refused(client.post("/v1/checks", content=content))["detail"]


def test_a_huge_body_is_a_413(client):
    assert "1,000,000 bytes" in refused(client.post("/v1/checks", content=" " * 1_000_001), 413)["detail"]


@pytest.mark.parametrize("path", ["/nothing", "/v1/beams/7", "/docs/assets/%00"])
def test_an_unknown_path_is_a_404_problem(client, path):
    assert refused(client.get(path), 404)["code"] == "not_found"


def test_the_example_in_the_openapi_document_works(client):
    document = client.get("/openapi.json").json()
    body = document["paths"]["/v1/checks"]["post"]["requestBody"]["content"]["application/json"]
    [result] = client.post("/v1/checks", json=body["example"]).json()["results"]
    assert result["mean_kn"] == capacity(155.7)
