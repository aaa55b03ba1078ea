import json
import subprocess
import sys

from clients import Gateway
from cluster_fixtures import eventually
from day import FARM
from local_cluster import SERVICES, free_port, http_get, is_free


def test_cluster_up_serves_forecasts_and_down_frees_every_port(need, source, day, tmp_path):
    for program in "java", "mvn", "redis-server", "prometheus":
        need(program)
    ports = {name: free_port() for name in ("gateway", "web", "kafka", "redis", "prometheus")}
    options = [f"--{name}-port={port}" for name, port in ports.items()]

    def cluster(*arguments):
        command = [sys.executable, source / "tools/cluster", *arguments, "--dir", tmp_path]
        return subprocess.run(list(map(str, command)), capture_output=True, text=True, timeout=300)

    try:
        up = cluster("up", *day.arguments, *options)
        assert up.returncode == 0, up.stderr
        assert f"127.0.0.1:{ports['gateway']}" in up.stdout
        eventually(lambda: Gateway(ports["gateway"]).latest(FARM))
        status = json.loads(http_get(ports["prometheus"], "/api/v1/status/config")[1])
        assert all(f"process: {name}" in status["data"]["yaml"] for name in SERVICES)
        assert "a cluster is up" in cluster("up", day.config).stderr
    finally:
        assert cluster("down").returncode == 0
    assert all(is_free(port) for port in ports.values())
    assert "drained" in (tmp_path / "gateway.log").read_text()
