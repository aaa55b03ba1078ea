"""What the pods are allowed and what they do, with weather providers and a move to PostgreSQL."""

import http.client
import ssl
import threading

import pytest
import yaml
from confinement import check_confinement, judge_connections
from day import FARM, Day
from local_cluster import SERVICES
from node import ADDRESS
from providers import Providers
from release import WITH_POSTGRES, until
from servers import MUTUAL_TLS_PORT
from weather_kit import FARM as KANSAS

KEY = "open-meteo-key-41d7"


@pytest.fixture(scope="module")
def providers(node):
    with Providers(ADDRESS) as server:
        threading.Thread(target=server.serve_forever, args=[0.1], daemon=True).start()
        yield server
        server.shutdown()


@pytest.fixture(scope="module")
def values(build, release, providers):
    day = Day(build, release.data, steps=1)
    day.step()
    config = yaml.safe_load(day.config.read_text())
    for source in "gfs", "open-meteo":
        config["sites"].append(
            KANSAS | {"id": source, "horizon": "6h", "weather": providers.source(source)}
        )
    day.config.write_text(yaml.safe_dump(config))
    release.apply(release.secret("open-meteo", {"key": KEY}))
    values = release.values_for(day.config) | {
        "weather": {"keySecret": "open-meteo"},
        "networkPolicy": {"fetchPorts": [providers.server_port]},
        "gateway": {"drainSeconds": 1},
    }
    release.helm("install", values)
    return values


def test_the_namespace_admits_the_examples_and_no_pod_that_is_not_restricted(release, source):
    dry_run = ["kubectl", "--namespace", release.namespace, "--dry-run=server"]
    refusal = release.node.attempt(*dry_run, "run", "careless", "--image=pampero").stderr
    assert 'violates PodSecurity "restricted' in refusal
    for name in "redis", "postgres":
        _, workload = yaml.safe_load_all((source / f"deploy/examples/{name}.yaml").read_text())
        command = ["create", "--dry-run=server", "--warnings-as-errors", "--filename=-"]
        release.kubectl(*command, text=yaml.safe_dump(workload))


def test_weather_is_fetched_with_the_key_and_cached_on_the_volume(values, release, providers):
    gateway = release.gateway()
    for site in "gfs", "open-meteo":
        until(
            lambda site=site: (
                (run := gateway.latest(site)) and "power curve is used" in run.fallback_reason
            )
        )
    page = ssl.create_default_context(cafile=release.made / "gateway.crt")
    page.check_hostname = False
    connection = http.client.HTTPSConnection(release.gateway_address(), context=page, timeout=120)
    token = {"Authorization": f"Bearer {(release.made / 'token').read_text()}"}
    connection.request("GET", "/api/overview", headers=token)
    assert b'"open-meteo"' in connection.getresponse().read()
    calls = [headers for path, headers in providers.requests if path.startswith("/v1/forecast")]
    assert calls
    assert all(KEY in str(headers) for headers in calls)
    assert len(list((release.data / "weather-cache").iterdir())) >= 2


def test_the_archive_moves_to_postgres_only_while_no_service_runs(values, release):
    release.start_postgres()
    stored = until(lambda: release.gateway().latest("gfs"))
    assert "--replicas 0" in release.attempt_helm("upgrade", values, WITH_POSTGRES).stderr
    everything = "--selector=app.kubernetes.io/instance=pampero"
    release.kubectl("scale", "deployment", everything, "--replicas=0")
    release.wait_until_settled()
    release.helm("upgrade", values, WITH_POSTGRES)
    assert len(release.pods()) == len(SERVICES) + 1
    found = release.gateway().GetForecastAt(site="gfs", known_time=stored.created_time).forecast
    assert found.id == stored.id
    assert "data are in PostgreSQL" in release.attempt_helm("upgrade", values).stderr
    assert "Stored " in release.run_fit()


def test_no_pod_is_killed_and_the_policies_allow_every_connection_that_was_made(
    values, release, providers
):
    gateway = release.gateway()
    until(lambda: gateway.scores() is not None)
    for method, site in ("RunPvWhatIf", "plant-1"), ("RunWindWhatIf", FARM):
        assert gateway.code(method, scenario={"site": site}) != "UNAVAILABLE"
    release.helm_test()

    made = check_confinement(release)
    assert {
        (name, None, port) for name in SERVICES for port in (53, MUTUAL_TLS_PORT, 6379, 5432)
    } <= made
    assert {("gateway", name, 50051) for name in ("verification", "pv", "wind")} <= made
    assert {("fit", None, 5432), ("test", "gateway", 8470), ("test", "motion", 9464)} <= made

    # The judge can say no.
    fewer = [p for p in release.get("networkpolicies") if p["metadata"]["name"] != "pampero-ingest"]
    verdicts = judge_connections(release, fewer)
    assert [one for one in verdicts if not verdicts[one]] == [
        ("ingest", None, providers.server_port)
    ]
