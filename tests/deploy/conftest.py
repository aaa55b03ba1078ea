import pytest
from cluster_fixtures import *  # noqa: F403


@pytest.fixture(scope="session")
def helm(need, tools):
    return need(tools / "helm")
