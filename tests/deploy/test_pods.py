"""Runs the chart's pods as processes. Each gets a loopback address in place of 0.0.0.0, and
folders in place of its volumes; its arguments, variables and files are otherwise the chart's."""

import contextlib
import http.client
import json
import os
import re
import ssl
import subprocess

import grpc
import local_cluster
import pytest
import yaml
from chart import CHART, by_name, render
from cluster_fixtures import KAFKA_PASSWORD, eventually
from local_cluster import SERVICES

TOKEN = "an-operators-own-token"
ADDRESSES = {name: f"127.0.8.{number}" for number, name in enumerate([*SERVICES, "fit"], 1)}


def get(connection, path, headers=None):
    with contextlib.closing(connection):
        try:
            connection.request("GET", path, headers=headers or {})
            response = connection.getresponse()
        except ConnectionError:
            return 0, ""
        return response.status, response.read().decode()


def probe(name, port, path):
    return get(http.client.HTTPConnection(ADDRESSES[name], port, timeout=30), path)


def as_process(pod, folder, files, data):
    """The command and environment of a pod's container. `files` holds ConfigMaps and Secrets."""
    (container,) = pod["containers"]
    volumes = {volume["name"]: volume for volume in pod["volumes"]}
    places = {"0.0.0.0": ADDRESSES[container["name"]]}
    places |= {f"pampero-{name}:": f"{ADDRESSES[name]}:" for name in SERVICES}
    for mount in container["volumeMounts"]:
        volume = volumes[mount["name"]]
        place = data if "persistentVolumeClaim" in volume else folder / mount["name"]
        place.mkdir(parents=True, exist_ok=True)
        places[mount["mountPath"] + "/"] = f"{place}/"
        source = volume.get("configMap", {}).get("name") or volume.get("secret", {}).get(
            "secretName"
        )
        for name, text in (files[source] if source else {}).items():
            (place / name).write_text(text)

    def local(text):
        return re.sub("|".join(map(re.escape, places)), lambda found: places[found[0]], text)

    config = folder / "config/pampero.yaml"
    config.write_text(local(config.read_text()))
    environment = {one["name"]: local(one["value"]) for one in container["env"]}
    return [local_cluster.PROGRAM, *map(local, container["args"])], environment


@pytest.fixture(scope="module")
def release(helm, build, need, backing, certificate, tmp_path_factory):
    """The manifests, and a function from one of their pods to its command and environment."""
    folder = tmp_path_factory.mktemp("release")
    data = folder / "data"
    options = ["--scans", "3", "--size", "128", "--plants", "2", "--meters", "--wind-farms", "1"]
    subprocess.run(
        [build / "pampero-simulate", "--out", data, *options], check=True, capture_output=True
    )
    config = yaml.safe_load((data / "pampero.yaml").read_text())
    for owner in config["regions"] + config["sites"]:
        for key in owner.keys() & {"images", "measurements", "weather"}:
            owner[key] = f"/data/{owner[key]}"

    names = ",".join(f"IP:{address}" for address in ADDRESSES.values())
    request = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=pampero"
    outputs = f"-addext subjectAltName={names} -keyout tls.key -out tls.crt"
    subprocess.run(
        [need("openssl"), *request.split(), *outputs.split()],
        cwd=folder,
        check=True,
        capture_output=True,
    )
    tls = {name: (folder / name).read_text() for name in ("tls.key", "tls.crt")}
    backing.redis_cli("config", "set", "requirepass", "a-redis-password")

    values = {
        "config": yaml.safe_dump(config),
        "data": {"existingClaim": "data"},
        "redis": {"url": f"redis://{backing.redis.address}/0"},
        "kafka": {
            "brokers": backing.broker.secure_address,
            "partitions": 1,
            "replication": 1,
            "sasl": {"username": "pampero", "mechanism": "PLAIN"},
        },
    }
    (folder / "values.yaml").write_text(yaml.safe_dump(values))
    manifests = render(helm, "--values", folder / "values.yaml")
    files = {
        "pampero-config": by_name(manifests, "ConfigMap")["pampero-config"]["data"],
        "pampero-cluster-ca-cert": {"ca.crt": certificate.cert.read_text()},
        "pampero-kafka-user": {"password": KAFKA_PASSWORD},
        "pampero-redis": {"password": "a-redis-password"},
        "pampero-gateway-tls": tls,
        "pampero-peer-tls": tls | {"ca.crt": tls["tls.crt"]},
        "pampero-peer-token": {"token": "the-gateways-own-token"},
        "pampero-tokens": {"tokens.yaml": f"tokens: [{{name: a, token: {TOKEN}, read: ['*']}}]"},
    }
    return (
        folder,
        manifests,
        lambda pod: as_process(pod, folder / pod["containers"][0]["name"], files, data),
    )


@pytest.fixture(scope="module")
def pods(release):
    """Each running service's container, once its own readiness probe has answered."""
    folder, manifests, process_of = release
    containers, servers = {}, []
    for deployment in by_name(manifests, "Deployment").values():
        pod = deployment["spec"]["template"]["spec"]
        container = containers[pod["containers"][0]["name"]] = pod["containers"][0]
        command, environment = process_of(pod)
        # The simulated day is not today.
        command += ["--replay-from", "2025-11-15T14:20Z", "--replay-until", "2025-11-15T14:25Z"]
        is_ready = lambda container=container: answers(container, "readinessProbe")  # noqa: E731
        servers.append(
            local_cluster.Server(folder, container["name"], 0, command, is_ready, environment)
        )
    with local_cluster.running(*servers):
        yield containers


def answers(container, kind):
    ports = {port["name"]: port["containerPort"] for port in container["ports"]}
    request = container[kind]["httpGet"]
    return probe(container["name"], ports[request["port"]], request["path"])[0] == 200


def ask_gateway(folder, path, token=TOKEN):
    trust = ssl.create_default_context(cafile=folder / "tls.crt")
    connection = http.client.HTTPSConnection(ADDRESSES["gateway"], 8470, timeout=30, context=trust)
    return get(connection, path, {"Authorization": f"Bearer {token}"})


def test_every_deployment_starts_and_answers_its_probes(pods):
    assert set(pods) == set(SERVICES)
    for container in pods.values():
        assert answers(container, "startupProbe") and answers(container, "livenessProbe")


def test_forecasts_and_scores_come_through_tls_and_tokens(pods, release):
    folder = release[0]
    eventually(lambda: '"mean"' in ask_gateway(folder, "/api/fan?site=plant-1")[1], every=0.5)
    eventually(lambda: '"rmse"' in ask_gateway(folder, "/api/scores?site=plant-1")[1], every=0.5)
    assert ask_gateway(folder, "/api/fan?site=plant-1", "a-wrong-token")[0] == 401


def test_the_cron_job_fits_into_redis(release, backing):
    _, manifests, process_of = release
    job = by_name(manifests, "CronJob")["pampero-fit"]["spec"]["jobTemplate"]
    command, environment = process_of(job["spec"]["template"]["spec"])
    subprocess.run(command, env=os.environ | environment, check=True)
    assert backing.redis_cli(
        "--no-auth-warning", "-a", "a-redis-password", "keys", "*model/wind-farm-1*"
    )


def test_every_metric_in_a_rule_or_the_dashboard_is_exported(pods, release, messages):
    from pampero.v1 import gateway_service_pb2, gateway_service_pb2_grpc

    trust = grpc.ssl_channel_credentials((release[0] / "tls.crt").read_bytes())
    with grpc.secure_channel(f"{ADDRESSES['gateway']}:50051", trust) as channel:
        gateway_service_pb2_grpc.GatewayServiceStub(channel).ListSites(
            gateway_service_pb2.ListSitesRequest(),
            metadata=[("authorization", f"Bearer {TOKEN}")],
            timeout=30,
        )

    rules = yaml.safe_load((CHART / "files/alerts.yaml").read_text())["groups"][0]["rules"]
    panels = json.loads((CHART / "files/dashboard.json").read_text())["panels"]
    queries = [one["expr"] for one in rules + [t for panel in panels for t in panel["targets"]]]
    named = set(re.findall(r"\b(?:pampero|process)_\w+", " ".join(queries)))
    assert len(named) > 12

    def absent():
        scraped = "".join(probe(name, 9464, "/metrics")[1] for name in SERVICES)
        return named - set(re.findall(r"^\w+", scraped, re.MULTILINE))

    with contextlib.suppress(AssertionError):
        eventually(lambda: not absent(), every=1)
    assert not absent()
