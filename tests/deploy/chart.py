"""Rendering the Helm chart."""

import subprocess
from pathlib import Path

import yaml

CHART = Path(__file__).resolve().parents[2] / "helm/pampero"


def render(helm, *options, chart=CHART):
    command = [helm, "template", "pampero", chart, *options]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return [manifest for manifest in yaml.safe_load_all(done.stdout) if manifest]


def by_name(manifests, kind):
    return {one["metadata"]["name"]: one for one in manifests if one["kind"] == kind}
