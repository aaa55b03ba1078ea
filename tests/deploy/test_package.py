import csv
import os
import subprocess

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


def test_the_compose_file_runs_and_scrapes_every_service(source, need):
    folder = source / "deploy/compose"
    services = yaml.safe_load((folder / "compose.yaml").read_text())["services"]
    assert all(services[name]["command"] == [name] for name in SERVICES)
    (job,) = yaml.safe_load((folder / "prometheus.yaml").read_text())["scrape_configs"]
    assert job["static_configs"][0]["targets"] == [f"{name}:9464" for name in SERVICES]
    run(need("promtool"), "check", "config", "--syntax-only", folder / "prometheus.yaml")
