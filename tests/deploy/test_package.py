import csv
import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest
import yaml
from local_cluster import SERVICES

QUICKSTART = (
    "pampero-simulate --out day --size 1000 --scans 4"
    " && pampero forecast day/pampero.yaml --out out"
)


def run(*command, **options):
    done = subprocess.run(command, capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout[-2000:] + done.stderr[-2000:]
    return done.stdout


def plants_with_power(out):
    with open(out / "forecasts.csv", newline="") as table:
        rows = [row for row in csv.DictReader(table) if row["variable"] == "power"]
    return {row["site"] for row in rows if float(row["mean"]) > 0 and not row["fallback"]}


def test_a_plain_install_runs_the_forecast_and_its_examples_load(build, tmp_path):
    run("cmake", "--install", build, "--prefix", tmp_path)
    environment = {"PATH": f"{tmp_path}/bin"}
    run("/bin/sh", "-c", QUICKSTART, cwd=tmp_path, env=environment)
    assert len(plants_with_power(tmp_path / "out")) == 12
    run("protoc", "-I", tmp_path / "include", "-o", os.devnull, "pampero/v1/gateway_service.proto")

    examples = list((tmp_path / "share/pampero/examples/config").glob("*.yaml"))
    assert examples
    for example in examples:
        # A method is checked once the whole configuration has been read, and before any input is.
        command = ["pampero", "forecast", example, "--method", "none", "--out", tmp_path]
        refusal = subprocess.run(command, env=environment, capture_output=True, text=True).stderr
        assert "--method none: the inputs" in refusal


@pytest.fixture
def minimal_root(need, tmp_path):
    """Debian 12 with nothing but apt, from the mirror that this machine uses."""
    debootstrap = need(shutil.which("debootstrap") or "/usr/sbin/debootstrap")
    if os.geteuid() != 0:
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)("debootstrap needs root")
    targets = run("apt-get", "indextargets", "--format", "$(REPO_URI)", "Release: bookworm")
    root = tmp_path / "root"
    run(debootstrap, "--variant=minbase", "bookworm", root, *targets.split()[:1])
    shutil.copy("/etc/hosts", root / "etc/hosts")
    (root / "etc/dpkg/dpkg.cfg.d/no-sync").write_text("force-unsafe-io\n")
    yield root
    shutil.rmtree(root)


def test_the_package_runs_the_forecast_in_a_minimal_root_as_the_images_user(
    build, source, minimal_root, tmp_path
):
    run("cpack", "-B", tmp_path / "package", cwd=build)
    (minimal_root / "packages").mkdir()
    shutil.copy(next((tmp_path / "package").glob("*.deb")), minimal_root / "packages")

    image = (source / "Dockerfile").read_text().replace("\\\n", "").split("\nFROM ")[-1]
    instruction = dict(re.findall(r"^([A-Z]+) (?:--mount=\S+ +)?(.*)$", image, re.MULTILINE))
    run(
        "chroot",
        minimal_root,
        "sh",
        "-c",
        instruction["RUN"],
        env=os.environ | {"DEBIAN_FRONTEND": "noninteractive"},
    )
    as_user = [
        "chroot",
        f"--userspec={instruction['USER']}",
        minimal_root,
        "env",
        "-i",
        "PATH=/usr/bin",
        "sh",
        "-c",
    ]
    assert run(*as_user, "id -un").strip() == "pampero"
    run(*as_user, f"cd {instruction['WORKDIR']} && {QUICKSTART}")
    assert (
        len(plants_with_power(minimal_root / Path(instruction["WORKDIR"]).relative_to("/") / "out"))
        == 12
    )
    assert (minimal_root / "usr/lib/systemd/system/pampero.service").exists()


def test_the_compose_file_runs_and_scrapes_every_service(source, need):
    folder = source / "deploy/compose"
    services = yaml.safe_load((folder / "compose.yaml").read_text())["services"]
    assert all(services[name]["command"] == [name] for name in SERVICES)
    (job,) = yaml.safe_load((folder / "prometheus.yaml").read_text())["scrape_configs"]
    assert job["static_configs"][0]["targets"] == [f"{name}:9464" for name in SERVICES]
    run(need("promtool"), "check", "config", "--syntax-only", folder / "prometheus.yaml")
