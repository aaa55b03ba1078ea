"""`pampero serve` with no servers."""

import os
import signal
from datetime import UTC, timedelta

import local_cluster
import pytest
import yaml
from clients import Follower, Gateway
from cluster_fixtures import eventually, running
from day import FARM, START, STEP, STEPS, Day, stamp
from local_cluster import free_port, metric

# Loopback in a spelling that Pampero does not know as such, so that no test opens a real interface.
FOREIGN = "[::ffff:127.0.0.1]:0"
ANY_PORTS = [f"--{name}listen=127.0.0.1:0" for name in ("", "web-", "metrics-")]


@pytest.fixture
def day(build, messages, tmp_path):
    return Day(build, tmp_path)


def serve(day, *arguments):
    port = free_port()
    arguments = [*arguments, "--listen", f"127.0.0.1:{port}"]
    return local_cluster.pampero(day.folder, "serve", arguments, {}), Gateway(port)


def test_a_kill_or_a_drain_loses_nothing(day, pampero):
    server, gateway = serve(day, *day.arguments, "--store", day.folder / "state.db")
    with running(server):
        eventually(lambda: gateway.latest(FARM))
        stream = Follower(gateway)
        frames = 'pampero_messages_total{service="ingest",topic="pampero.scans.v1"}'
        for signal_number, status in (
            (signal.SIGKILL, -9),
            (signal.SIGTERM, 0),
            (signal.SIGKILL, -9),
        ):
            before = metric(server, frames)
            time = day.step(gateway)
            eventually(lambda before=before: metric(server, frames) > before, every=0.002)
            assert server.stop(signal_number) == status
            server.start().wait_until_ready()
            eventually(lambda time=time: all(stream.of(*run, time) for run in day.runs_due()))
        second = pampero(
            "serve", day.config, *ANY_PORTS, "--store", day.folder / "state.db", status=2
        )
        assert "another `pampero serve` is using it" in second.stderr
        assert all(len(repeats) == 1 for repeats in stream.all())
        eventually(lambda: gateway.scores()[FARM, 3][0] == day.farm_pairs())
        stream.close()


def test_a_table_is_followed_and_a_value_corrected_and_corrected_back_ends_as_it_was(day):
    server, gateway = serve(day, *day.arguments)
    history = day.farm_table.read_text()
    announced = 'pampero_messages_total{service="wind",topic="pampero.measurements.v1"}'

    def measured():
        cards = gateway.GetScores(sites=[FARM]).scorecards
        return cards and (cards[0].all_leads.pairs, cards[0].all_leads.mean_measured)

    with running(server):
        eventually(lambda: gateway.latest(FARM))
        for power in 2, 7, 2:
            day.farm_table.write_text(f"{history}{stamp(START)},{power}\n")
            eventually(lambda power=power: measured() == (1, pytest.approx(power)))
        eventually(lambda: gateway.latest(FARM).issue_time.ToDatetime(UTC) == START)

        day.farm_table.write_text("nonsense\n")
        eventually(lambda: "will be read again" in server.output())
        day.farm_table.write_text(f"{history}{stamp(START)},2\n{stamp(START + STEP)},3\n")
        eventually(lambda: gateway.latest(FARM).issue_time.ToDatetime(UTC) == START + STEP)
        eventually(lambda: metric(server, announced) == 5)


def test_availability_that_is_sent_scales_the_newest_forecast_and_a_wrong_one_is_refused(day):
    config = yaml.safe_load(day.config.read_text())
    next(site for site in config["sites"] if site["id"] == FARM)["availability"] = "live"
    day.config.write_text(yaml.safe_dump(config))
    server, gateway = serve(day, *day.arguments)

    def send(available_mw):
        rows = [{"time": START - 9 * STEP, "available_mw": available_mw}]
        return gateway.code("SubmitAvailability", availability=[{"site": FARM, "rows": rows}])

    with running(server):
        capacity = eventually(lambda: gateway.latest(FARM)).capacity_mw
        assert send(capacity + 1) == send(-1) == "INVALID_ARGUMENT"
        assert send(capacity / 4) == "OK"

        def shares():
            return [step.mean / step.potential for step in gateway.latest(FARM).steps]

        eventually(lambda: set(shares()) == {0.25})


def test_a_replay_takes_each_scan_in_its_time_and_falls_back_when_they_end(day):
    for _ in range(3):
        day.step()
    plant, end = day.plants[0], START + 9 * STEP
    clock = ["--replay-from", stamp(START), "--replay-until", stamp(end), "--replay-speed", 1200]
    server, gateway = serve(day, day.config, *clock)
    with running(server):
        age = 7 * STEP.total_seconds()
        eventually(lambda: metric(server, "pampero_scan_age_seconds") == age)
        period = {"start_time": START, "end_time": START + 4 * STEP}

        def issue_times():
            points = gateway.GetLeadSeries(site=plant, lead=STEP, **period).points
            return [point.issue_time.ToDatetime(UTC) for point in points]

        eventually(lambda: issue_times() == [START + i * STEP for i in range(3)])
        eventually(lambda: gateway.latest(plant).issue_time.ToDatetime(UTC) > START + 2 * STEP)
        assert gateway.latest(plant).fallback_reason
        too_early = {"site": plant, "known_time": START - timedelta(seconds=1)}
        assert gateway.code("GetForecastAt", **too_early) == "NOT_FOUND"
        eventually(lambda: gateway.latest(FARM) and gateway.GetLatestForecast(site=FARM).stale)
        assert metric(server, "pampero_fallbacks_total") > 0
    assert not list(day.folder.glob("*.db"))


def test_a_subscriber_that_stops_reading_stalls_no_other(day):
    config = yaml.safe_load(day.config.read_text())
    day.config.write_text(yaml.safe_dump(config | {"quantiles": 199}))
    server, gateway = serve(day, *day.arguments)
    with running(server):
        # With a small fixed window, the server's writes to it block after the first forecast.
        narrow = [("grpc.http2.bdp_probe", 0), ("grpc.http2.lookahead_bytes", 1024)]
        slow = Gateway(gateway.port, options=narrow).StreamForecasts(timeout=300)
        next(slow)
        stream = Follower(gateway)
        times = [day.step(gateway) for _ in range(STEPS // 4)]
        eventually(lambda: all(stream.of(*run, times[-1]) for run in day.runs_due()))
        assert metric(server, "pampero_subscribers") == 2

        wanted = {runs[0].id for runs in stream.all()}
        while wanted:
            wanted.discard(next(slow).forecast.id)
        stream.close()
        assert server.stop() == 0


def test_insecure_allows_listening_elsewhere(day):
    arguments = [*day.arguments, "--listen", FOREIGN, "--insecure"]
    with running(local_cluster.pampero(day.folder, "serve", arguments, {})) as server:
        assert server.stop(signal.SIGINT) == 0


@pytest.mark.parametrize(
    "arguments, variables, complaint",
    [
        (["--listen", FOREIGN], {}, "tokens_file, or pass --insecure"),
        (["--listen", "50051"], {}, "--listen"),
        (["--service", "pv"], {}, "PAMPERO_KAFKA"),
        (["--replay-speed", "60"], {}, "--replay-from"),
        ([], {"PAMPERO_PARTITIONS": "many"}, "PAMPERO_PARTITIONS"),
        ([], {"PAMPERO_REDIS_PASSWORD_FILE": "absent"}, "cannot read the file absent"),
    ],
)
def test_a_wrong_or_unsafe_setting_is_refused(pampero, tmp_path, arguments, variables, complaint):
    config = tmp_path / "pampero.yaml"
    config.write_text("sites: [{id: a, kind: wind, capacity_mw: 1, measurements: live}]")
    ports = {f"PAMPERO_{name}LISTEN": "127.0.0.1:0" for name in ("", "WEB_", "METRICS_")}
    done = pampero("serve", config, *arguments, status=2, env=os.environ | ports | variables)
    assert complaint in done.stderr


def test_a_misspelt_variable_is_named_and_those_of_others_are_not(pampero, tmp_path):
    config = tmp_path / "pampero.yaml"
    config.write_text("sites: [{id: a, kind: wind, capacity_mw: 1, measurements: live}]")
    variables = {"PAMPERO_KEEP_FORCASTS": "3d", "PAMPERO_GATEWAY_SERVICE_PORT": "443"}
    done = pampero("serve", config, "--service", "pv", status=2, env=os.environ | variables)
    (warning,) = (line for line in done.stderr.splitlines() if "is no setting" in line)
    assert "PAMPERO_KEEP_FORCASTS" in warning
    assert "keep_forecasts" in warning
