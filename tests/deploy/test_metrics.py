import contextlib
import json
import re
import subprocess

import local_cluster
import yaml
from chart import CHART
from clients import Gateway
from cluster_fixtures import eventually


def test_every_metric_in_a_rule_or_the_dashboard_is_exported(build, backing, messages, tmp_path):
    rules = yaml.safe_load((CHART / "files/alerts.yaml").read_text())["groups"][0]["rules"]
    panels = json.loads((CHART / "files/dashboard.json").read_text())["panels"]
    queries = [one["expr"] for one in rules + [t for panel in panels for t in panel["targets"]]]
    named = set(re.findall(r"\b(?:pampero|process)_\w+", " ".join(queries)))
    assert len(named) > 12

    options = ["--scans", "3", "--size", "128", "--plants", "2", "--meters", "--wind-farms", "1"]
    subprocess.run([build / "pampero-simulate", "--out", tmp_path, *options], check=True)
    port = local_cluster.free_port()
    clock = ["--replay-from", "2025-11-15T14:20Z", "--replay-until", "2025-11-15T14:25Z"]
    arguments = [tmp_path / "pampero.yaml", *clock, "--listen", f"127.0.0.1:{port}"]
    server = local_cluster.pampero(tmp_path, "serve", arguments, backing.environment)

    def absent():
        scraped = local_cluster.http_get(server.port, "/metrics")[1]
        return named - set(re.findall(r"^\w+", scraped, re.MULTILINE))

    with local_cluster.running(server):
        Gateway(port).ListSites()
        with contextlib.suppress(AssertionError):
            eventually(lambda: not absent(), seconds=180, every=1)
        assert not absent()
