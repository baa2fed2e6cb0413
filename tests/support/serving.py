"""`shearbook serve` and its children."""

from contextlib import contextmanager, suppress

import httpx

from tests.support.beams import capacity, csv_rows, mari_csv
from tests.support.deployment import Client
from tests.support.processes import Process

READY = r"ready at (\S+)"


def start(folder, *options, port=0, **variables):
    return Process("shearbook", "serve", "--data-dir", folder, "--port", port, *options, variables=variables)


@contextmanager
def connect(server, folder):
    with Client(server.wait_for(READY)[1], (folder / "admin.key").read_text().strip()) as client:
        yield client


@contextmanager
def suspended(process):
    process.suspend()
    try:
        yield
    finally:
        process.resume()


def child(server, word):
    [found] = [process for process in server.popen.children() if word in " ".join(process.cmdline())]
    return found


def answers(client, path):
    with suppress(httpx.TransportError):
        return client.get(path).status_code == 200


def runs_a_batch(client):
    rows = csv_rows(client.csv(client.submit(client.new_project(), mari_csv(1))))
    return float(rows[0]["mean_kn"]) == capacity(155.7)
