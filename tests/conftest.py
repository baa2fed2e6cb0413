import gc
import os

import pytest

# Its idle threads spin, in each of the hundreds of processes that the tests start.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

pytest.register_assert_rewrite("tests.support")

from tests.support.deployment import Deployment  # noqa: E402
from tests.support.servers import start_servers  # noqa: E402


def pytest_collection_finish():
    """The modules and the collected tests last the whole run, so no collection need search them."""
    gc.freeze()


@pytest.fixture(scope="session")
def servers(tmp_path_factory):
    with start_servers(tmp_path_factory.mktemp("servers")) as started:
        yield started


@pytest.fixture(scope="session")
def service(servers):
    """An API and a worker. The chunks are small, so that a small table has several."""
    urls = servers.new_database(), servers.new_queue(lasting=True)
    with (
        Deployment(*urls, chunk_rows=100, max_upload_mb=2, receives=True) as deployment,
        deployment.worker() as worker,
    ):
        deployment.worker_process = worker
        deployment.start_api()
        yield deployment


@pytest.fixture
def client(service):
    return service.client()


@pytest.fixture
def project(client):
    return client.new_project()
