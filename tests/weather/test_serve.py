"""`ingest` follows mocks of the providers."""

import local_cluster
from cluster_fixtures import eventually
from local_cluster import metric, running
from weather_kit import DAY, FARM, HOUR, RUN, hours_after, iso, write_json, write_table

ANNOUNCED = 'pampero_messages_total{service="ingest",topic="pampero.weather.v1"}'
OUTAGES = 'pampero_failures_total{cause="unavailable",service="ingest"}'


def test_a_run_is_announced_as_its_steps_come_and_once(providers, tmp_path):
    write_table(
        tmp_path / "farm.csv", "time,power", [(t, 5) for t in hours_after(RUN - 2 * DAY, 48)]
    )
    farm = FARM | {"horizon": "3h", "measurements": "farm.csv", "weather": providers.source("gfs")}
    config = write_json(tmp_path / "pampero.yaml", {"sites": [farm]})
    now = RUN + 5 * HOUR
    clock = ["--replay-from", iso(now), "--replay-speed", 120]
    store = ["--store", tmp_path / "state.db", "--listen", "127.0.0.1:0"]
    server = local_cluster.pampero(
        tmp_path, "serve", [config, *clock, *store], {"no_proxy": "127.0.0.1"}
    )

    providers.spoil("", (503, b"", {"Retry-After": 70}))
    providers.has = lambda run, step: run < RUN or step <= 6
    with running(server):
        eventually(lambda: metric(server, OUTAGES) > 0)
        assert local_cluster.http_get(server.port, "/readyz")[0] == 200

        # Half the newest run, and the whole one before it.
        providers.faults.clear()
        eventually(lambda: metric(server, ANNOUNCED) == 2)
        eventually(lambda: providers.asked("20250608/00.*f013$"))
        providers.has = lambda run, step: True
        eventually(lambda: metric(server, ANNOUNCED) == 3)
    assert len(providers.asked("20250609/18.*f013.idx")) == 1
    assert not providers.asked("t06z")


def test_the_page_is_given_the_credit(providers, tmp_path):
    farm = FARM | {"weather": providers.source("open-meteo")}
    config = write_json(tmp_path / "pampero.yaml", {"sites": [farm]})
    port = local_cluster.free_port()
    arguments = [config, "--listen", "127.0.0.1:0", "--web-listen", f"127.0.0.1:{port}"]
    server = local_cluster.pampero(tmp_path, "serve", arguments, {"no_proxy": "127.0.0.1"})
    with running(server):
        eventually(lambda: metric(server, ANNOUNCED) == 1)
        assert "Open-Meteo.com" in local_cluster.http_get(port, "/api/pulse")[1]
