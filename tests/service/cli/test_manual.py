"""The commands of the README and the walk-through, as they are written, and a backup of what they made."""

import json
import re
import shutil
import stat
import subprocess

import pytest

from tests.support.beams import MARI_PLAIN, ROOT
from tests.support.processes import environment, run
from tests.support.serving import connect, start

pytestmark = pytest.mark.skipif(not shutil.which("curl"), reason="curl is not installed")


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / page).read_text(), re.DOTALL)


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
    return shell("\n".join(blocks("docs/walk-through.md", "sh")))


def test_the_readme(shell):
    making, request, local, floor = blocks("README.md", "sh")
    planned = shell(f"cd {ROOT}\n" + making.replace("make ", "make --dry-run "))
    assert ("shearbook serve --demo" in planned, "pytest" in planned) == (True, True)
    [answer], [shown] = (
        json.loads(shell(request))["results"],
        json.loads(blocks("README.md", "json")[0])["results"],
    )
    assert shown.pop("warnings") == answer["warnings"]
    assert {name: answer[name] for name in shown} == pytest.approx(shown, abs=0.05)
    assert "Marí stirrups" in shell(local)
    assert "30 members: 26 pass, 4 fail." in shell(f"source .venv/bin/activate\n! {floor.strip()} 2>&1")


def test_the_walk_through(walked, folder):
    assert [
        line for line in blocks("docs/walk-through.md", "text")[0].splitlines() if line not in walked
    ] == []
    assert (folder / "B1.pdf").read_bytes().startswith(b"%PDF")


def test_every_link_leads_to_a_page_and_a_heading():
    for page in (ROOT / "README.md", *ROOT.glob("docs/**/*.md")):
        for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
            target = page.parent / path if path else page
            assert target.exists(), (page, path)
            headings = re.findall(r"^#+ (.*)", target.read_text(), re.MULTILINE) if anchor else [""]
            assert anchor in [re.sub(r"[^\w -]", "", text).lower().replace(" ", "-") for text in headings], (
                page,
                anchor,
            )


@pytest.mark.usefixtures("walked")
def test_a_backup_restores_into_an_empty_instance(client, folder, servers, tmp_path):
    [project] = client.every("/v1/projects")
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
    assert run("restore", file, "--data-dir", first, **outside).stdout == "Projects restored: 1. Intact: 1.\n"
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
