"""What a firm puts around Shearbook: nginx and PgBouncer as the manual configures them, and its own Redis."""

import ipaddress
import os
import re
import socket
import ssl
from contextlib import contextmanager, suppress
from datetime import UTC, datetime, timedelta
from pathlib import Path
from tempfile import TemporaryDirectory

from cryptography import x509
from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.hazmat.primitives.hashes import SHA256

from shearbook_service.serve.redis import server_binary
from shearbook_store.database_url import database_parameters
from tests.support.beams import ROOT
from tests.support.processes import Process, eventually, free_port
from tests.support.programs import program

MANUAL = (ROOT / "docs/deployment.md").read_text()
NOBODY = 65_534


def from_the_manual(language, replacements):
    [text] = re.findall(rf"^```{language}\n(.*?)^```", MANUAL, re.DOTALL | re.MULTILINE)
    for old, new in replacements.items():
        assert old in text
        text = text.replace(old, new)
    return text


@contextmanager
def _listening(port, *command, **options):
    def answers():
        assert server.popen.poll() is None, server.output
        with suppress(OSError), socket.create_connection(("127.0.0.1", port)):
            return True

    with Process(*command, **options) as server:
        eventually(answers)
        yield server


@contextmanager
def redis_server(folder, password):
    """Yields its port."""
    port = free_port()
    options = "--bind", "127.0.0.1", "--port", port, "--requirepass", password, "--save", ""
    with _listening(port, server_binary(), *options, cwd=folder):
        yield port


@contextmanager
def pgbouncer(database_url, password):
    """Yields its port. The database is `shearbook` there, and the others keep their names."""
    command, port, server = program("pgbouncer"), free_port(), database_parameters(database_url)
    target = " ".join(
        f"{name}={server[name]}" for name in ("host", "port", "user", "password") if name in server
    )
    user = None
    if os.geteuid() == 0:
        # It refuses root, and only its owner reaches the embedded server's socket.
        user = Path(server["host"]).stat().st_uid if server["host"].startswith("/") else NOBODY
    # Not in pytest's folder, which is private.
    with TemporaryDirectory() as name:
        folder = Path(name)
        replacements = {
            "host=db.example.com port=5432": target,
            "dbname=shearbook": f"dbname={server['dbname']}\n* = {target}",
            "6432": str(port),
            "/etc/pgbouncer": name,
        }
        # Each transaction then gets another connection than the last, as under load.
        extra = "server_round_robin = 1\nunix_socket_dir =\nlog_connections = 0\nlog_disconnections = 0\n"
        (folder / "pgbouncer.ini").write_text(from_the_manual("ini", replacements) + extra)
        (folder / "userlist.txt").write_text(f'"shearbook" "{password}"\n')
        for path in (folder, *folder.iterdir()) if user else ():
            os.chown(path, user, -1)
        with _listening(port, command, folder / "pgbouncer.ini", user=user, cwd=folder):
            yield port


def self_signed(folder):
    """A certificate for 127.0.0.1, and its key."""
    key, name, now = (
        ec.generate_private_key(ec.SECP256R1()),
        x509.Name.from_rfc4514_string("CN=test"),
        datetime.now(UTC),
    )
    certificate = (
        x509.CertificateBuilder(name, name, key.public_key(), 1, now - timedelta(1), now + timedelta(1))
        .add_extension(
            x509.SubjectAlternativeName([x509.IPAddress(ipaddress.ip_address("127.0.0.1"))]), False
        )
        .sign(key, SHA256())
    )
    pem, files = serialization.Encoding.PEM, (folder / "tools.pem", folder / "tools.key")
    files[0].write_bytes(certificate.public_bytes(pem))
    files[1].write_bytes(
        key.private_bytes(pem, serialization.PrivateFormat.PKCS8, serialization.NoEncryption())
    )
    return files


class Nginx:
    def __init__(self, folder, api_url):
        self._folder, self._port = folder, free_port()
        self.certificate, key = self_signed(folder)
        self.trust = ssl.create_default_context(cafile=self.certificate)
        self.url = f"https://127.0.0.1:{self._port}/shearbook"
        self.site = from_the_manual(
            "nginx",
            {
                "443": f"127.0.0.1:{self._port}",
                "/etc/ssl/certs/tools.pem": str(self.certificate),
                "/etc/ssl/private/tools.key": str(key),
                "http://127.0.0.1:8000": api_url,
            },
        )

    def running(self):
        """As one process, which keeps its user, and with every file in its own folder."""
        kinds = "client_body", "proxy", "fastcgi", "uwsgi", "scgi"
        folders = "".join(f"{kind}_temp_path {kind}; " for kind in kinds)
        (self._folder / "nginx.conf").write_text(
            "daemon off; master_process off; pid nginx.pid; error_log stderr; events {}\n"
            f"http {{ access_log off; gzip on; gzip_types application/json; {folders}\n{self.site}}}"
        )
        return _listening(
            self._port, program("nginx"), "-e", "stderr", "-p", self._folder, "-c", "nginx.conf"
        )
