import pytest
from cluster_fixtures import *  # noqa: F403
from day import Day


@pytest.fixture(scope="module")
def day(build, messages, tmp_path_factory):
    return Day(build, tmp_path_factory.mktemp("day"))
