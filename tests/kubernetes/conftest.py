import os
from pathlib import Path

import pytest
from cluster_fixtures import messages  # noqa: F401
from image import build_image
from node import Node
from release import Release


@pytest.fixture(scope="session")
def programs(need, lack, helm):
    """The folder of Kubernetes's programs, on a machine that can run a node."""
    if os.geteuid() != 0:
        lack("building the image and running a Kubernetes node need root")
    if not Path("/sys/fs/cgroup/memory").is_dir():
        lack("the tests' Kubernetes node needs cgroups of version 1")
    for program in (
        "mmdebstrap",
        "buildah",
        "/usr/sbin/nft",
        "/usr/lib/cni/ptp",
        "java",
        "redis-server",
    ):
        need(program)
    return Path(helm).parent


@pytest.fixture(scope="session")
def image(programs, source, build):
    file = build / "image.tar"
    inputs = [source / "Dockerfile", build / "pampero", build / "pampero-simulate"]
    if not file.exists() or file.stat().st_mtime < max(one.stat().st_mtime for one in inputs):
        build_image(source, build, file)
    return file


@pytest.fixture(scope="session")
def node(programs, image, tmp_path_factory):
    with Node(tmp_path_factory.mktemp("node"), programs, image).running() as node:
        yield node


@pytest.fixture(scope="module")
def release(node, messages, tmp_path_factory):  # noqa: F811
    with Release(node, tmp_path_factory.mktemp("release")).prepared() as release:
        yield release


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item):
    report = yield
    if report.failed and (release := getattr(item, "funcargs", {}).get("release")):
        report.sections.append(("the cluster", release.describe()))
    return report
