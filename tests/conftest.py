import pytest

pytest.register_assert_rewrite("tests.support")

from tests.support.deployment import Deployment  # noqa: E402
from tests.support.servers import start_servers  # noqa: E402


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
