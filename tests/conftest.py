import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

SOURCE = Path(__file__).resolve().parent.parent


@pytest.fixture(scope="session")
def source():
    return SOURCE


@pytest.fixture(scope="session")
def build():
    return Path(os.environ.get("PAMPERO_BUILD", SOURCE / "build"))


@pytest.fixture(scope="session")
def tools():
    """The folder in which the set-up keeps Python packages, Kafka, Helm and Kubernetes."""
    return Path(os.environ.get("PAMPERO_TOOLS", Path.home() / ".cache/pampero"))


@pytest.fixture(scope="session")
def shared():
    """Real data beside the checkout, which are not ours to publish."""
    folder = SOURCE.parent / "shared"
    if not folder.is_dir():
        pytest.skip("../shared is absent")
    return folder


@pytest.fixture(scope="session")
def lack():
    """lack(REASON) skips the test, or under CI fails it."""
    return pytest.fail if os.environ.get("CI") == "true" else pytest.skip


@pytest.fixture(scope="session")
def helm(lack, tools):
    program = tools / "kubernetes/bin/helm"
    if not program.exists():
        lack(
            "Helm and Kubernetes are not installed; put micromamba on the PATH, and run tools/test"
        )
    return program


@pytest.fixture(scope="session")
def need(lack):
    """need(PROGRAM) gives its path. Without it the test skips, or under CI fails."""

    def find(program):
        found = shutil.which(str(program))
        if found is None:
            lack(f"{program} is not installed; tools/test installs it")
        return found

    return find


@pytest.fixture(scope="session")
def pampero(build):
    """pampero(ARGUMENT..., status=0) runs the program and checks its exit status."""

    def run(*arguments, status=0, **options):
        command = [build / "pampero", *map(str, arguments)]
        done = subprocess.run(command, capture_output=True, text=True, timeout=600, **options)
        assert done.returncode == status, done.stderr
        return done

    return run


class Manual:
    """Follows the manual in a folder that looks like a checkout."""

    def __init__(self, folder, build):
        self.folder = folder
        (folder / "build").symlink_to(build)
        for name in ("examples", "proto", "tools"):
            (folder / name).symlink_to(SOURCE / name)

    @staticmethod
    def blocks(page, heading):
        """The text of each fenced block in the section whose heading starts so."""
        section = (SOURCE / page).read_text().split(f"\n## {heading}")[1].split("\n## ")[0]
        return re.findall(r"```\w*\n(.*?)```", section, re.DOTALL)

    def run(self, commands, *, succeeds=True):
        path = f"{Path(sys.executable).parent}:{os.environ['PATH']}"
        done = subprocess.run(
            ["bash", "-ec", commands],
            cwd=self.folder,
            env=os.environ | {"PATH": path},
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            timeout=600,
        )
        assert (done.returncode == 0) == succeeds, done.stderr
        return done


@pytest.fixture
def manual(build, tmp_path):
    return Manual(tmp_path, build)
