"""Kafka stops and comes back, under the values file of release 0.1.0 with a login by PLAIN."""

import signal
from datetime import UTC

from confinement import check_confinement
from day import START, STEP, Day
from node import PATIENCE
from release import component, is_ready, until
from servers import KAFKA, SASL_PORT
from simulated_sites import stamp


def test_stored_forecasts_are_served_without_kafka_and_marked_stale(build, source, release):
    day, broker = Day(build, release.data, steps=1), release.servers.broker
    day.step()
    release.apply(release.secret("plain", {"password": release.servers.kafka_password}))
    sasl = {"secret": "plain", "username": "pampero", "mechanism": "PLAIN"}
    values = {
        "kafka": {"brokers": f"{KAFKA}:{SASL_PORT}", "sasl": sasl},
        # A step takes ten seconds, and each brings a forecast, with a scan or without.
        "replay": {"from": stamp(START), "speed": 60},
    }
    released = source / "tests/deploy/released/values-0.1.0.yaml"
    release.helm("install", released, release.values_for(day.config), values)
    site, patient = day.plants[0], release.gateway()
    until(lambda: patient.latest(site) and patient.scores() is not None)
    gateway = release.gateway(waits=False)

    def is_stale():
        assert gateway.code("GetScores") == "OK"
        return gateway.GetLatestForecast(site=site).stale

    until(lambda: not is_stale())
    broker.stop(signal.SIGKILL)

    def only_the_gateways_are_ready():
        is_stale()
        return [component(pod) for pod in release.pods() if is_ready(pod)] == ["gateway"] * 2

    until(only_the_gateways_are_ready)
    until(is_stale)
    stored = gateway.GetLatestForecast(site=site).forecast
    due = stored.created_time.ToDatetime(UTC) + 3 * STEP
    assert not gateway.GetForecastAt(site=site, known_time=due).stale
    assert gateway.GetForecastAt(site=site, known_time=due + STEP / 600).stale

    old = {pod["metadata"]["name"] for pod in release.pods("gateway")}
    release.kubectl("delete", "pod", min(old), "--wait=false")
    (new,) = until(
        lambda: [
            p for p in release.pods("gateway") if is_ready(p) and p["metadata"]["name"] not in old
        ]
    )
    assert release.gateway(address=new["status"]["podIP"]).latest(site) == stored

    broker.start().wait_until_ready(PATIENCE)
    until(lambda: not patient.GetLatestForecast(site=site).stale)
    check_confinement(release)
