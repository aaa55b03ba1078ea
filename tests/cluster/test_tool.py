import json
import subprocess
import sys

from local_cluster import SERVICES, free_port, http_get, is_free, postgres_program


def test_the_operators_walk_streams_forecasts_and_frees_every_port(need, source, manual, tmp_path):
    for program in "java", "mvn", "redis-server", postgres_program("postgres"), "prometheus":
        need(program)
    names = "gateway", "web", "kafka", "redis", "postgres", "prometheus"
    ports = {name: free_port() for name in names}
    options = " ".join(f"--{name}-port={port}" for name, port in ports.items())
    gateway = f"127.0.0.1:{ports['gateway']}"
    up, follow, down = map(str.strip, manual.blocks("docs/walks.md", "An operator"))
    try:
        assert gateway in manual.run(f"{up} {options} --dir cluster").stdout
        streamed = manual.run(f"{follow} --address {gateway}").stdout.split("following\n")[1]
        assert streamed.count("/auto/2025-11-15T") == 3
        status = json.loads(http_get(ports["prometheus"], "/api/v1/status/config")[1])
        assert all(f"process: {name}" in status["data"]["yaml"] for name in SERVICES)
        again = [sys.executable, source / "tools/cluster", "up", "out/day/pampero.yaml"]
        refused = subprocess.run(
            [*again, "--dir", "cluster"], cwd=tmp_path, capture_output=True, text=True, timeout=300
        )
        assert "a cluster is up" in refused.stderr
    finally:
        manual.run(f"{down} --dir cluster")
    assert all(is_free(port) for port in ports.values())
    assert "drained" in (tmp_path / "cluster/gateway.log").read_text()
