"""The manual's commands that need a service, as they are written, and a backup of what they made."""

import json
import shutil
import stat
import subprocess

import pytest

from tests.support.beams import MARI_PLAIN, ROOT
from tests.support.manual import examples, not_printed
from tests.support.processes import environment, run
from tests.support.serving import connect, start

pytestmark = pytest.mark.skipif(not shutil.which("curl"), reason="curl is not installed")

FOLLOWED = examples("docs/walk-through.md", "sh") + [
    (code, shown)
    for page in ("projects", "audit", "mixes")
    for code, shown in examples(f"docs/{page}.md", "sh")
    if shown and "call " in code
]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("manual")
    for name in ("examples", ".venv"):
        (folder / name).symlink_to(ROOT / name)
    return folder


@pytest.fixture(scope="module")
def client(folder):
    with start(folder / "shearbook-data") as server, connect(server, folder / "shearbook-data") as connected:
        yield connected


@pytest.fixture(scope="module")
def shell(folder, client):
    def run_script(script):
        script = script.replace("127.0.0.1:8000", client.base_url.netloc.decode())
        ended = subprocess.run(
            ["bash", "-eo", "pipefail", "-c", script],
            cwd=folder,
            env=environment(),
            capture_output=True,
            text=True,
        )
        assert ended.returncode == 0, ended.stdout + ended.stderr
        return ended.stdout

    return run_script


@pytest.fixture(scope="module")
def walked(shell):
    """One shell, since each example uses the variables of those before it."""
    return shell("\n".join(code for code, _ in FOLLOWED))


def test_the_readmes_make_targets(shell):
    [making] = [code for code, _ in examples("README.md", "sh") if code.startswith("make")]
    planned = shell(f"cd {ROOT}\n" + making.replace("make ", "make --dry-run "))
    assert ("shearbook serve --demo" in planned, "pytest" in planned) == (True, True)


def test_the_first_request_of_the_api(shell):
    [(request, _), *_], [(written, _), *_] = examples("docs/api.md", "sh"), examples("docs/api.md", "json")
    [answer], [shown] = json.loads(shell(request))["results"], json.loads(written)["results"]
    assert shown.pop("warnings") == answer["warnings"]
    assert {name: answer[name] for name in shown} == pytest.approx(shown, abs=0.05)


def test_the_walk_through_and_the_examples_that_follow_it(walked, folder):
    assert not_printed("".join(shown for _, shown in FOLLOWED), walked) == []
    assert (folder / "floor.pdf").read_bytes().startswith(b"%PDF")


@pytest.mark.usefixtures("walked")
def test_a_backup_restores_into_an_empty_instance(client, folder, servers, tmp_path):
    project, _ = client.every("/v1/projects")
    verified, file = client.get(f"/v1/projects/{project['id']}/audit/verify").json(), tmp_path / "backup.zip"
    assert run("backup", file, "--data-dir", folder / "shearbook-data").returncode == 0
    assert stat.S_IMODE(file.stat().st_mode) == 0o600
    assert "has tables already" in run("restore", file, "--data-dir", folder / "shearbook-data").stderr

    # By way of an outside database, so that both kinds are saved and restored.
    outside, first = {"SHEARBOOK_DATABASE_URL": servers.new_database()}, tmp_path / "first"
    (tmp_path / "cut.zip").write_bytes(file.read_bytes()[:-100])
    assert (
        "Nothing was restored" in run("restore", tmp_path / "cut.zip", "--data-dir", first, **outside).stderr
    )
    assert run("restore", file, "--data-dir", first, **outside).stdout == "Projects restored: 2. Intact: 2.\n"
    assert (first / "signing/private.pem").exists()
    run("backup", tmp_path / "again.zip", "--data-dir", first, **outside)
    assert run("restore", tmp_path / "again.zip", "--data-dir", tmp_path / "new").returncode == 0

    with start(tmp_path / "new") as server, connect(server, tmp_path / "new") as restored:
        again = restored.get(f"/v1/projects/{project['id']}/audit/verify").json()
        assert (again["head_sha256"], again["seal"]["key_id"]) == (
            verified["head_sha256"],
            verified["seal"]["key_id"],
        )
        assert restored.headers["Authorization"] == client.headers["Authorization"]
        restored.create(f"/v1/projects/{project['id']}/beams", MARI_PLAIN)
        assert restored.get(f"/v1/projects/{project['id']}/audit/verify").json()["intact"]
