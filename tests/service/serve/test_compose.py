"""What can be tested of docker-compose.yml and the Dockerfile without a Docker engine."""

import re
import secrets
import subprocess
from contextlib import ExitStack

import pytest
import yaml
from sqlalchemy import make_url

from shearbook_service.serve.postgres import MAJOR_VERSION
from shearbook_service.serve.redis import server_binary
from tests.support.beams import ROOT, capacity, csv_rows, mari_csv
from tests.support.deployment import Client
from tests.support.infrastructure import MANUAL
from tests.support.processes import Process, environment, eventually, free_port, run

COMPOSE = ROOT / "docker-compose.yml"
SERVICES = yaml.safe_load(COMPOSE.read_text())["services"]
DOCKERFILE = (ROOT / "Dockerfile").read_text()


def test_the_file_follows_the_compose_schema():
    command = ["check-jsonschema", "--builtin-schema", "vendor.compose-spec", COMPOSE]
    checked = subprocess.run(command, env=environment(), capture_output=True, text=True)
    assert checked.returncode == 0, checked.stdout


def test_no_password_has_a_default():
    assert set(re.findall(r"\$\{\w+_PASSWORD(.{2})", COMPOSE.read_text())) == {":?"}


def test_only_the_api_is_published_and_workers_can_be_scaled():
    assert [name for name, service in SERVICES.items() if "ports" in service] == ["api"]
    assert "container_name" not in SERVICES["worker"]


def test_postgres_is_the_embedded_ones_major_version():
    assert SERVICES["postgres"]["image"] == f"postgres:{MAJOR_VERSION}"


def test_the_image_has_every_package_and_no_root_user():
    copied = {
        word
        for line in re.findall(r"^COPY (?!--)(.+) \S+$", DOCKERFILE, re.MULTILINE)
        for word in line.split()
    }
    packages = {path.parts[-3] for path in ROOT.glob("*/shearbook*/__init__.py")}
    assert copied == packages | {"pyproject.toml", "README.md", "requirements.lock"}
    assert copied == set(re.findall(r"^!(.+)", (ROOT / ".dockerignore").read_text(), re.MULTILINE))
    assert re.findall(r"^USER (\S+)", DOCKERFILE, re.MULTILINE) == ["10001"]


def test_temporary_files_have_a_writable_disk():
    for service in (SERVICES[name] for name in ("migrate", "api", "worker")):
        folder = service["environment"]["TMPDIR"]
        assert (folder in service["volumes"], folder in service["tmpfs"]) == (True, False)
        assert service["environment"]["MPLCONFIGDIR"].startswith(f"{folder}/")


class Local:
    """Runs a service's own command and variables, with this machine's addresses in place of the network's."""

    def __init__(self, database_url, folder):
        database = make_url(database_url)
        self.secrets = {
            "POSTGRES_PASSWORD": database.password or "unused",
            "REDIS_PASSWORD": secrets.token_hex(),
        }
        self.api_port, self.redis_port = free_port(), free_port()
        postgres = SERVICES["postgres"]["environment"]
        self.replacements = {
            "postgresql://{POSTGRES_USER}@postgres:5432/{POSTGRES_DB}".format(**postgres): database._replace(
                password=None
            ).render_as_string(),
            "@redis:6379": f"@127.0.0.1:{self.redis_port}",
            "0.0.0.0": "127.0.0.1",
            "8000": str(self.api_port),
            "/tmp/worker": f"{folder}/worker",
            "redis-server": str(server_binary()),
            "/var/lib/shearbook": str(folder),
            "/var/tmp": str(folder),
            "$$": "$",
        }

    def text(self, word):
        word = re.sub(
            "|".join(map(re.escape, self.replacements)), lambda found: self.replacements[found[0]], word
        )
        return re.sub(r"\$\{(\w+):\?[^}]*}", lambda found: self.secrets[found[1]], word)

    def variables(self, name):
        return {variable: self.text(value) for variable, value in SERVICES[name]["environment"].items()}

    def start(self, name, *extra, **options):
        return Process(
            *map(self.text, SERVICES[name]["command"]), *extra, variables=self.variables(name), **options
        )

    def as_the_manual_says(self, command, cwd):
        """What its `docker compose exec` or `run` starts in the container, with the shell's redirection."""
        [(name, line)] = re.findall(
            rf"^docker compose .* -T (\w+) (shearbook {command} .*)", MANUAL, re.MULTILINE
        )
        variables = environment(**self.variables(name))
        return subprocess.run(["sh", "-c", line], env=variables, cwd=cwd, capture_output=True, text=True)

    def is_healthy(self, name):
        kind, *words = map(self.text, SERVICES[name]["healthcheck"]["test"])
        command = ["sh", "-c", *words] if kind == "CMD-SHELL" else words
        return not subprocess.run(
            command, env=environment(**self.variables(name)), capture_output=True
        ).returncode


@pytest.fixture
def local(servers, tmp_path):
    return Local(servers.new_database(), tmp_path)


def test_its_commands_variables_and_health_checks_run_a_batch_and_restore_it(local, servers, tmp_path):
    with ExitStack() as running:
        running.enter_context(
            local.start("redis", "--bind", "127.0.0.1", "--port", local.redis_port, cwd=tmp_path)
        )
        assert not local.is_healthy("api")
        assert not local.is_healthy("worker")
        assert running.enter_context(local.start("migrate")).popen.wait() == 0
        for name in ("api", "worker", "worker"):
            running.enter_context(local.start(name))
        eventually(lambda: local.is_healthy("api") and local.is_healthy("worker"))

        key = run("keys", "create", "--user=admin", **local.variables("api")).stdout.strip()
        client = running.enter_context(Client(f"http://127.0.0.1:{local.api_port}", key))
        [row] = csv_rows(client.csv(client.submit(client.new_project(), mari_csv(1))))
        assert float(row["mean_kn"]) == capacity(155.7)
        assert local.as_the_manual_says("backup", tmp_path).returncode == 0

    (elsewhere := tmp_path / "elsewhere").mkdir()
    restored = Local(servers.new_database(), elsewhere).as_the_manual_says("restore", tmp_path)
    assert (restored.returncode, restored.stdout) == (0, "Projects restored: 1. Intact: 1.\n"), (
        restored.stderr
    )
    keys = [{path.read_bytes() for path in (one / "signing").rglob("*.pem")} for one in (tmp_path, elsewhere)]
    assert keys[0] == keys[1] != set()
