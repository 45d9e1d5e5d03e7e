import pytest
from distributed import Client

from gmckp.cli.distributed import local_cluster


@pytest.fixture(scope="module")
def local():
    with local_cluster(2) as cluster:
        yield cluster


@pytest.fixture(scope="module")
def client(local):
    with Client(local) as connected:
        yield connected
