import hashlib
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from tests.support.beams import STURM_ANALYSIS, capacity, csv_rows, printed
from tests.support.specimens import DOG_BONE, PRISM, plain

STURM = {"models": ["sturm2021"]}
FROM_TESTS = ("fcm_mpa", "fct_mpa", "ec_mpa", "fibre_stress_mpa", "fpc_mpa")
SECTION = {name: value for name, value in STURM_ANALYSIS.items() if name not in FROM_TESTS}


@pytest.fixture
def mix(client, project):
    return client.create(f"/v1/projects/{project}/mixes", {"name": "C28, 25 kg", "fibre_dosage_kg_m3": 25})[
        "id"
    ]


def upload(client, mix, specimen, **sampling):
    response = client.post(
        f"/v1/mixes/{mix}/tests",
        params={"kind": specimen.kind, **specimen.options},
        content=plain(specimen, **sampling),
    )
    assert response.status_code == 201, response.text
    return response.json()


@pytest.fixture
def tested_mix(client, mix):
    for factor in (0.95, 1, 1.05):
        upload(client, mix, DOG_BONE.scaled(factor), noise=0.002)
    client.create(f"/v1/mixes/{mix}/tests?kind=compression", {"fcm_mpa": 36, "ec_mpa": 43_000})
    return mix


def calculated(client, project, **beam):
    beam_id = client.create(f"/v1/projects/{project}/beams", SECTION | beam)["id"]
    return client.create(f"/v1/beams/{beam_id}/results", STURM)["results"][0]


def codes(notices):
    return {notice["code"] for notice in notices}


def test_direct_tension_specimens_give_sturms_analysis_example(client, project, tested_mix):
    result = calculated(client, project, mix_id=tested_mix)
    assert (result["details"]["crack_width_mm"], result["details"]["fibre_stress_mpa"]) == printed(
        (0.168, 1.51)
    )
    assert result["mean_kn"] == pytest.approx(524, rel=0.003)
    assert codes(result["assumptions"]) >= {"fibre_stress_from_curve", "from_mix"}
    assert "few_specimens" in codes(result["warnings"])
    assert (result["mix_id"], result["mix_revision"], result["out_of_date"]) == (tested_mix, 5, False)


def test_the_beams_own_fields_win_and_the_result_says_so(client, project, tested_mix):
    result = calculated(client, project, mix_id=tested_mix, fck_mpa=40)
    assert [step["value"] for step in result["steps"] if step["symbol"] == "f_cm"] == [48]
    overridden = [notice["message"] for notice in result["warnings"] if notice["code"] == "mix_overridden"]
    assert sorted(message.split()[2] for message in overridden) == ["ec_mpa", "fcm_mpa", "fct_mpa"]


def test_a_batch_can_name_a_mix(client, project, tested_mix):
    table = [SECTION, {**SECTION, "tension_curve": [[0, 1], [1, 1]]}, {**SECTION, "vf_pct": 0}]
    job = client.post(
        f"/v1/projects/{project}/batches?models=sturm2021&mix_id={tested_mix}", json=table
    ).json()
    first, own, contradicted = csv_rows(before := client.csv(job["id"]))
    assert float(first["mean_kn"]) == calculated(client, project, mix_id=tested_mix)["mean_kn"]
    assert (own["details.fibre_stress_mpa"], "mix_overridden" in own["warnings"]) == ("1.0", True)
    assert contradicted["status"] == "invalid"
    assert (job["mix_revision"], job["out_of_date"]) == (5, False)
    upload(client, tested_mix, DOG_BONE.scaled(0.5))
    assert (client.finish(job["id"])["out_of_date"], client.csv(job["id"])) == (True, before)


def test_a_mix_stands_in_for_a_files_strength_column(client, project, tested_mix):
    content = "b_mm,h_mm,d_mm,a_mm,as_mm2,bar_diameter_mm\n300,700,622,1750,3690,28\n"
    batches = f"/v1/projects/{project}/batches?models=sturm2021"
    assert client.post(batches, content=content).status_code == 422
    [row] = csv_rows(client.csv(client.post(f"{batches}&mix_id={tested_mix}", content=content).json()["id"]))
    assert float(row["mean_kn"]) == printed(234 + 219)


def test_a_later_test_leaves_the_result_and_one_call_recomputes_it(client, project, tested_mix):
    first, unrelated = calculated(client, project, mix_id=tested_mix), calculated(client, project, fcm_mpa=36)
    upload(client, tested_mix, DOG_BONE.scaled(0.6))
    assert client.get(f"/v1/results/{first['id']}").json() == {
        **first,
        "out_of_date": True,
        "changed": ["mix"],
    }
    assert client.get(f"/v1/results/{unrelated['id']}").json() == unrelated

    [second] = client.post(f"/v1/projects/{project}/recompute").json()["results"]
    assert (second["supersedes"], second["mix_revision"], second["out_of_date"]) == (first["id"], 6, False)
    assert second["details"]["fibre_stress_mpa"] == printed(1.51 * 3.6 / 4)
    assert client.post(f"/v1/projects/{project}/recompute").json() == {
        "results": [],
        "skipped": [],
        "member_results": [],
        "skipped_members": [],
    }
    assert len(client.every(f"/v1/beams/{first['beam_id']}/results")) == 2
    client.intact_chain(project)


def test_a_beam_that_its_mix_has_made_invalid_is_skipped_with_the_reason(client, project, tested_mix):
    result = calculated(client, project, mix_id=tested_mix)
    strength = client.get(f"/v1/mixes/{tested_mix}").json()["properties"]["fcm_mpa"]
    client.create(
        f"/v1/mixes/{tested_mix}/exclusions",
        {"specimen_id": strength["specimens"][0], "reason": "Cracked cap"},
    )
    [skipped] = client.post(f"/v1/projects/{project}/recompute").json()["skipped"]
    assert (skipped["beam_id"], skipped["errors"][0]["field"]) == (result["beam_id"], "fcm_mpa")
    assert client.post(f"/v1/beams/{result['beam_id']}/results").status_code == 422


def test_a_specimen_is_excluded_only_with_a_reason_and_as_a_new_revision(client, mix):
    [kept], [outlier] = (upload(client, mix, PRISM.scaled(factor))["specimen_ids"] for factor in (1, 0.5))
    exclusions = f"/v1/mixes/{mix}/exclusions"
    for body in (
        {"specimen_id": outlier},
        {"specimen_id": outlier, "reason": " "},
        {"specimen_id": "x", "reason": "?"},
    ):
        assert client.post(exclusions, json=body).status_code == 422
    client.create(exclusions, {"specimen_id": outlier, "reason": "Cracked beside the notch"})

    *_, before, after = client.every(f"/v1/mixes/{mix}/revisions")
    assert [revision["properties"]["fr1_mpa"]["mean"] for revision in (before, after)] == capacity(
        [0.75 * 3.36, 3.36]
    )
    assert after["properties"]["fr1_mpa"]["specimens"] == [kept]
    assert after["properties"]["fr1_mpa"]["methods"][0].startswith("EN 14651")
    assert [specimen["excluded_because"] for specimen in after["specimens"]] == [
        None,
        "Cracked beside the notch",
    ]


def test_the_raw_file_is_kept_with_its_hash(client, mix):
    content = plain(PRISM).decode().encode("utf-16")
    response = client.post(f"/v1/mixes/{mix}/tests?kind=en14651", files={"file": ("P1.txt", content)})
    test = client.get(response.headers["Location"]).json()
    assert (test["filename"], test["file_sha256"]) == ("P1.txt", hashlib.sha256(content).hexdigest())
    assert client.get(f"/v1/tests/{test['id']}/file").content == content
    assert client.every(f"/v1/mixes/{mix}/tests") == [test]
    assert codes(upload(client, mix, PRISM)["warnings"]) == {"repeated_specimen"}


@pytest.mark.parametrize(
    ("query", "content", "field"),
    [
        ("kind=en14651", "CMOD (mm),Load\n0,0\n1,9\n4,8\n", "load_unit"),
        ("kind=bending", "{}", "kind"),
        ("kind=en14651&name=%00", '{"fr1_mpa": 3}', "name"),
    ],
)
def test_a_refused_file_stores_nothing(client, project, mix, query, content, field):
    response = client.post(f"/v1/mixes/{mix}/tests?{query}", content=content)
    assert (response.status_code, response.json()["errors"][0]["field"]) == (422, field)
    assert len(client.intact_chain(project)) == 2


def test_tests_that_arrive_together_are_all_counted(client, mix):
    with ThreadPoolExecutor(6) as pool:
        list(
            pool.map(
                lambda value: client.create(f"/v1/mixes/{mix}/tests?kind=splitting", {"fsp_mpa": value}),
                range(1, 7),
            )
        )
    found = client.get(f"/v1/mixes/{mix}").json()["properties"]["fsp_mpa"]
    assert (found["n"], found["mean"]) == (6, 3.5)


def test_an_estimate_reaches_a_result_only_with_a_warning(client, project):
    fields = {
        "name": "Untested",
        "vf_pct": 0.5,
        "fibre_length_mm": 60,
        "fibre_diameter_mm": 0.8,
        "fibre_shape": "hooked",
        "fcm_mpa": 40,
    }
    created = client.post(f"/v1/projects/{project}/mixes", json=fields)
    assert "fibre_stress_from_geometry" in codes(
        calculated(client, project, mix_id=created.json()["id"])["assumptions"]
    )
    client.put(
        created.headers["Location"], json={**fields, "use_estimate": True}, headers={"If-Match": '"1"'}
    ).raise_for_status()
    warnings = codes(calculated(client, project, mix_id=created.json()["id"])["warnings"])
    assert warnings >= {"estimated_residual_strength", "fibre_stress_from_bending"}


@pytest.mark.parametrize(
    ("fields", "field"),
    [
        ({}, "name"),
        ({"name": "M", "vf_pct": 40}, "vf_pct"),
        ({"name": "M", "fr1_mpa": 3}, "fr1_mpa"),
        ({"name": "M", "vf_pct": 1, "fibre_dosage_kg_m3": 20}, "fibre_dosage_kg_m3"),
    ],
)
def test_a_wrong_mix_names_its_field(client, project, fields, field):
    response = client.post(f"/v1/projects/{project}/mixes", json=fields)
    assert (response.status_code, response.json()["errors"][0]["field"]) == (422, field)


def test_a_beam_needs_a_mix_of_its_own_project_and_a_strength_from_somewhere(client, project, mix):
    for owner, mix_id, field in (
        (client.new_project(), mix, "mix_id"),
        (project, "none", "mix_id"),
        (project, mix, "fcm_mpa"),
    ):
        response = client.post(f"/v1/projects/{owner}/beams", json={**SECTION, "mix_id": mix_id})
        assert (response.status_code, response.json()["errors"][0]["field"]) == (422, field)


def test_tests_at_different_ages_are_pooled_with_a_warning(client, mix):
    def warnings_after(age_days):
        options = {"kind": "en14651", "age_days": age_days}
        client.post(f"/v1/mixes/{mix}/tests", params=options, content=plain(PRISM.scaled(age_days / 28)))
        return codes(client.get(f"/v1/mixes/{mix}").json()["warnings"])

    assert warnings_after(28) == {"few_specimens"}
    assert warnings_after(14) == {"few_specimens", "mixed_ages"}


def test_an_exclusion_is_taken_back_with_a_reason_and_stays_in_the_history(client, mix):
    test = client.create(f"/v1/mixes/{mix}/tests?kind=splitting", [{"fsp_mpa": 3}, {"fsp_mpa": 4}])
    counted, doubted = ({"specimen_id": one} for one in test["specimen_ids"])
    client.create(f"/v1/mixes/{mix}/exclusions", doubted | {"reason": "Damaged"})
    refused = client.post(f"/v1/mixes/{mix}/inclusions", json=counted | {"reason": "Again"})
    assert (refused.status_code, refused.json()["errors"][0]["field"]) == (422, "specimen_id")
    again = client.create(f"/v1/mixes/{mix}/inclusions", doubted | {"reason": "That was another"})
    assert (again["properties"]["fsp_mpa"]["mean"], again["reason"]) == (3.5, "That was another")
    revisions = client.every(f"/v1/mixes/{mix}/revisions")[1:]
    assert [one["specimens"][1]["excluded_because"] for one in revisions] == [None, "Damaged", None]


def test_a_tests_curve_is_thinned_but_keeps_its_peak(client, mix):
    curve = client.get(f"/v1/tests/{upload(client, mix, PRISM)['id']}/curve").json()["curve"]
    x, y = curve["x"]["values"], curve["y"][0]["values"]
    assert (curve["x"]["symbol"], len(x) <= 602, x[-1]) == ("CMOD", True, pytest.approx(4))
    # 0.32 MPa for each kN: 15 kN at the peak, and 12 kN at 2 mm.
    assert (max(y), np.interp(2, x, y)) == pytest.approx((4.8, 3.84), abs=0.01)
    reported = client.create(f"/v1/mixes/{mix}/tests?kind=en14651", {"fr1_mpa": 4})
    assert client.get(f"/v1/tests/{reported['id']}/curve").json() == {"curve": None}
