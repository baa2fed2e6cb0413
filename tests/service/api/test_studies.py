from tests.support.beams import MARI_PLAIN, capacity, csv_rows

STUDY = {"beam": MARI_PLAIN, "field": "a_over_d", "values": [3.5, 5], "models": ["mari2014", "ec2_2004"]}


def test_a_study_as_json_as_a_table_and_as_a_figure(client):
    found = client.post("/v1/studies", json=STUDY).raise_for_status().json()
    assert (len(found["points"]), found["points"][0]["mean_kn"]) == (4, capacity(155.7))
    table = client.post("/v1/studies/table", json=STUDY)
    assert table.headers["Content-Type"].startswith("text/csv")
    assert [float(row["mean_kn"]) for row in csv_rows(table.content)] == [
        one["mean_kn"] for one in found["points"]
    ]
    figure = client.post("/v1/studies/figure?quantity=design", json=STUDY)
    assert figure.headers["Content-Type"].startswith("image/svg+xml")
    assert "Design capacity" in figure.text


def test_a_wrong_study_names_its_field(client):
    for path, changes, field in (
        ("", {"field": "depth"}, "field"),
        ("", {"values": [2] * 201}, "values"),
        ("", {"beam": MARI_PLAIN | {"b_mm": 0.3}}, "b_mm"),
        ("/figure?quantity=utilisation", {}, "quantity"),
    ):
        refused = client.post(f"/v1/studies{path}", json=STUDY | changes)
        assert (refused.status_code, refused.json()["errors"][0]["field"].split(".")[-1]) == (422, field)
