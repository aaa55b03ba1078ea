"""One process for each service, on Kafka and Redis, is put through one failure after another.

A single process that nothing disturbs gets the same inputs, and says what the results must be.
"""

import json
import signal
import time
from datetime import UTC

import local_cluster
import pytest
from clients import GARBAGE, Gateway, readings
from cluster_fixtures import eventually, running
from day import FARM, STEP
from local_cluster import SERVICES, free_port, http_get, metric
from trial import POWER, Trial


@pytest.fixture(scope="module")
def trial(day, backing):
    trial = Trial(day, backing)
    with running(trial.lone_process, *trial.services.values()):
        trial.connect()
        yield trial
        trial.close()


def test_the_cluster_forecasts_what_one_process_does(trial):
    for _ in range(3):
        trial.check(time := trial.step())
    (forecast,) = trial.stream.of(trial.day.plants[0], "power", time)
    assert not forecast.fallback_reason
    assert max(step.mean for step in forecast.steps) > 0
    assert trial.gateway.scores()[trial.day.plants[0], 1][0] > 0


@pytest.mark.parametrize("name", SERVICES)
def test_a_service_killed_in_mid_stream_loses_nothing_and_counts_nothing_twice(trial, name):
    service = trial.services[name]
    before = trial.handled_by(service)
    time = trial.step()
    eventually(lambda: trial.handled_by(service) > before, every=0.002)
    service.stop(signal.SIGKILL)
    service.start().wait_until_ready()
    trial.check(time)
    eventually(lambda: metric(service, "pampero_repeats_total") > 0)


def test_outputs_that_a_killed_service_had_not_published_still_arrive(trial):
    wind, broker, redis = trial.services["wind"], trial.backing.broker, trial.backing.redis
    before = trial.handled_by(wind)
    redis.process.send_signal(signal.SIGSTOP)
    try:
        step = trial.step()
        time.sleep(0.5)  # For `wind` to fetch the reading, and wait for Redis.
        broker.process.send_signal(signal.SIGSTOP)
        redis.process.send_signal(signal.SIGCONT)
        eventually(lambda: trial.handled_by(wind) > before, seconds=10)
        wind.stop(signal.SIGKILL)
    finally:
        redis.process.send_signal(signal.SIGCONT)
        broker.process.send_signal(signal.SIGCONT)
    wind.start()
    trial.check(step)


def test_an_outage_of_the_broker_is_waited_out(trial):
    broker, pv = trial.backing.broker, trial.services["pv"]
    time = trial.step()
    broker.stop(signal.SIGKILL)
    eventually(lambda: http_get(pv.port, "/readyz")[0] == 503)
    assert http_get(pv.port, "/healthz")[0] == 200
    gateway = trial.services["gateway"]
    eventually(lambda: "no broker answers" in gateway.output())
    assert http_get(gateway.port, "/readyz")[0] == 200
    assert trial.gateway.code("GetLatestForecast", site=FARM) == "OK"
    broker.start().wait_until_ready()
    trial.check(time)


def test_an_outage_of_redis_is_waited_out(trial):
    redis, wind = trial.backing.redis, trial.services["wind"]
    redis.stop(signal.SIGKILL)
    time = trial.step()
    eventually(lambda: "pampero.wind: Redis" in http_get(wind.port, "/readyz")[1])
    eventually(lambda: metric(wind, "pampero_consumer_lag_messages") > 0)
    assert metric(wind, 'pampero_failures_total{cause="unavailable"') > 0
    assert trial.gateway.code("GetLatestForecast", site=FARM) == "UNAVAILABLE"
    redis.start().wait_until_ready()
    trial.check(time)


def test_replicas_of_every_service_share_the_work_and_drain(trial):
    folder, port = trial.backing.folder / "replicas", free_port()
    replicas = local_cluster.services(folder, trial.day.arguments, trial.environment, port)
    time = trial.step()
    with running(*replicas.values()):
        trial.check(time)
        trial.check(time := trial.step())
        assert trial.handled_by(replicas["pv"]) > 0
        assert Gateway(port).latest("east") == trial.stream.of("east", "power", time)[0]

        time = trial.step()
        for replica in replicas.values():
            replica.process.terminate()
        assert [replica.process.wait(30) for replica in replicas.values()] == [0] * len(replicas)
    trial.check(time)


def test_prometheus_scrapes_every_service(trial, need):
    need("prometheus")
    trial.check(trial.step())
    servers = list(trial.services.values())
    prometheus = local_cluster.prometheus(trial.backing.folder, free_port(), servers, every="1s")

    def processes_with(query):
        answer = json.loads(http_get(prometheus.port, f"/api/v1/query?query={query}")[1])
        return {sample["metric"]["process"] for sample in answer["data"]["result"]}

    with running(prometheus):
        eventually(lambda: processes_with("pampero_messages_total>0") == set(SERVICES), every=0.3)
        for name in "handling_seconds_count", "consumer_lag_messages", "dead_letters_total":
            assert processes_with(f"pampero_{name}") == set(SERVICES)
        for name in "scan_age_seconds", "measurement_age_seconds", "region_daylight>0":
            assert processes_with(f"pampero_{name}") == {"ingest"}
        assert processes_with("pampero_scan_to_forecast_seconds_count") >= {"irradiance", "pv"}
        assert processes_with("pampero_fallbacks_total") >= {"irradiance", "pv", "wind"}
        assert processes_with("pampero_skill_ratio") == {"verification"}
        assert processes_with("pampero_rpc_calls_total") == {"gateway"}


def test_every_line_of_every_log_is_json(trial):
    for name, service in trial.services.items():
        records = [json.loads(line) for line in service.log.read_text().splitlines()]
        assert all({"time", "level", "message"} <= record.keys() for record in records)
        assert any(record.get("service") == name for record in records)


# The rest leave the cluster unlike the single process.


def test_a_malformed_message_is_set_aside_and_its_partition_moves_on(trial):
    plant = trial.day.plants[0]
    keys = {"scans": "simulated", "frames": "simulated", "motion": "simulated", "clouds": plant}
    keys |= {"forecasts.irradiance": plant, "measurements": FARM, "portfolio-members": "east"}
    for topic, key in keys.items():
        trial.topics.publish(topic, key, GARBAGE)
    time = trial.step()

    def letters():
        return {letter.service: letter for letter in trial.topics.read().dead_letters}

    eventually(lambda: letters().keys() == set(SERVICES))
    letter = letters()["motion"]
    assert "pampero.v1.Frame" in letter.reason
    assert letter.message.topic == "pampero.frames.v1"
    assert letter.message.payload == GARBAGE
    eventually(lambda: all(trial.stream.of(*run, time) for run in trial.day.runs_due()))


def test_an_emptied_redis_is_refilled_with_no_manual_step(trial):
    before = trial.step()
    eventually(lambda: all(trial.stream.of(*run, before) for run in trial.day.runs_due()))
    (archived,) = trial.stream.of(FARM, "power", before)
    history = "zcard", "pampero:v1:series:measurements/" + FARM.replace("/", "%2F")
    rows = trial.backing.redis_cli(*history)  # Most from the file, the newest only from gRPC.
    assert int(rows) > trial.day.steps_taken
    trial.backing.redis_cli("flushall")

    def is_back():
        request = {"site": FARM, "known_time": archived.created_time.ToDatetime(UTC)}
        return trial.gateway.code("GetForecastAt", **request) == "OK"

    eventually(is_back)
    eventually(lambda: trial.backing.redis_cli(*history) == rows)
    eventually(lambda: "ingest/announced/scans" in trial.backing.redis_cli("keys", "*scans*"))
    after = trial.step()
    eventually(lambda: all(trial.stream.of(*run, after) for run in trial.day.runs_due()))
    for run in trial.day.runs_due():
        assert not trial.stream.of(*run, after)[-1].fallback_reason, run
    trial.step()
    eventually(lambda: (trial.gateway.scores() or {}).get((FARM, POWER)))
    assert not trial.changed()


def test_a_reading_published_on_its_topic_starts_a_run(trial):
    time = trial.step() + STEP
    eventually(lambda: trial.stream.of(FARM, "power", time - STEP))
    trial.topics.publish("measurements", FARM, readings(FARM, time, power=3).SerializeToString())
    eventually(lambda: trial.stream.of(FARM, "power", time))
