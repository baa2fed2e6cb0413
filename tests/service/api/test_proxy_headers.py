import pytest


@pytest.mark.parametrize("tag", ['W/"{}"', '"{}-gzip"', 'W/"{}-br"', '"{}--gzip"'])
def test_a_tag_that_a_proxy_changed_still_names_its_revision(client, project, tag):
    def put(revision):
        headers = {"If-Match": tag.format(revision)}
        return client.put(f"/v1/projects/{project}", json={"name": f"After {revision}"}, headers=headers)

    assert [put(revision).status_code for revision in (1, 1, 2)] == [200, 412, 200]


@pytest.mark.parametrize(
    ("given", "kept"),
    [
        ("/tools/shear-book/", "/tools/shear-book"),
        ("/v1", "/v1"),
        ("//host", "/"),
        ('/"><b>', "/"),
        ("/..", "/"),
    ],
)
def test_only_a_plain_path_is_a_prefix(client, given, kept):
    assert client.get("/openapi.json", headers={"X-Forwarded-Prefix": given}).json()["servers"] == [
        {"url": kept}
    ]
