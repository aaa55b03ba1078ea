import os
import shutil
import subprocess
from pathlib import Path

import kubernetes_validate
import pytest
import yaml
from chart import CHART, by_name, render
from local_cluster import SERVICES

VALUES = {"default": [], **{f.stem: ["--values", f] for f in sorted(CHART.glob("ci/*.yaml"))}}
RELEASED = Path(__file__).parent / "released/values-0.1.0.yaml"
VALUES["released"] = ["--values", RELEASED]
# Their schemas come with their operators, and not with Kubernetes.
OPERATORS = ("keda.sh/", "monitoring.coreos.com/", "kafka.strimzi.io/")


def validate(manifests):
    for manifest in manifests:
        if not manifest["apiVersion"].startswith(OPERATORS):
            kubernetes_validate.validate(
                manifest, kubernetes_validate.latest_version(), strict=True
            )


@pytest.mark.parametrize("values", VALUES)
def test_the_chart_lints_and_its_manifests_pass_the_kubernetes_schemas(helm, values):
    subprocess.run([helm, "lint", "--strict", CHART, *VALUES[values]], check=True)
    manifests = render(helm, *VALUES[values])
    validate(manifests)
    for kind in ("Deployment", "PodDisruptionBudget"):
        assert set(by_name(manifests, kind)) == {f"pampero-{name}" for name in SERVICES}


def test_the_schemas_catch_a_misspelt_field(helm):
    deployment = by_name(render(helm), "Deployment")["pampero-pv"]
    deployment["spec"]["replica"] = 2
    with pytest.raises(kubernetes_validate.ValidationError):
        validate([deployment])


def test_the_example_manifests_pass_the_schemas_and_match_the_default_values(source):
    examples = sorted((source / "deploy/examples").glob("*.yaml"))
    manifests = [one for file in examples for one in yaml.safe_load_all(file.read_text())]
    validate(manifests)
    values = yaml.safe_load((CHART / "values.yaml").read_text())
    user = by_name(manifests, "KafkaUser")[values["kafka"]["certificate"]["secret"]]
    (listener,) = by_name(manifests, "Kafka")["pampero"]["spec"]["kafka"]["listeners"]
    assert user["spec"]["authentication"] == listener["authentication"] == {"type": "tls"}
    assert values["postgres"]["passwordSecret"] in by_name(manifests, "Service")
    assert values["redis"]["url"].split("/")[2].split(":")[0] in by_name(manifests, "Service")


def test_the_example_redis_has_room_to_rewrite_its_log(source):
    manifests = list(yaml.safe_load_all((source / "deploy/examples/redis.yaml").read_text()))
    redis = container_of(by_name(manifests, "StatefulSet")["pampero-redis"])
    held = int(redis["args"][redis["args"].index("--maxmemory") + 1].removesuffix("gb"))
    assert int(redis["resources"]["limits"]["memory"].removesuffix("Gi")) > 2 * held


def container_of(workload):
    spec = workload["spec"].get("jobTemplate", workload)["spec"]
    return spec["template"]["spec"]["containers"][0]


def variables(manifests, name):
    workloads = by_name(manifests, "Deployment") | by_name(manifests, "CronJob")
    pairs = container_of(workloads[f"pampero-{name}"])["env"]
    return {pair["name"].removeprefix("PAMPERO_"): pair["value"] for pair in pairs}


@pytest.mark.parametrize(
    ("settings", "protocol", "mechanism", "for_keda"),
    [
        ("login=auto", "ssl", None, "ca cert key tls"),
        ("certificate.secret=mine sasl.secret=", "ssl", None, "ca cert key tls"),
        ("login=certificate caSecret=", "ssl", None, "cert key tls"),
        ("login=sasl", "sasl_ssl", "SCRAM-SHA-512", "ca password sasl tls username"),
        ("login=none", "ssl", None, "ca tls"),
        # What release 0.1.0 took.
        ("sasl.mechanism=PLAIN", "sasl_ssl", "PLAIN", "ca password sasl tls username"),
        ("sasl.secret=mine", "sasl_ssl", "SCRAM-SHA-512", "ca password sasl tls username"),
        ("caSecret=", "sasl_plaintext", "SCRAM-SHA-512", "password sasl tls username"),
        ("sasl.secret=", "ssl", None, "ca tls"),
        ("sasl.secret= caSecret=", "plaintext", None, ""),
    ],
)
def test_pampero_and_keda_log_in_to_kafka_alike(helm, settings, protocol, mechanism, for_keda):
    options = [f"--set=kafka.{setting}" for setting in settings.split()]
    manifests = render(helm, "--set=keda.enabled=true", *options)
    given = variables(manifests, "pv")
    assert given["RDKAFKA_SECURITY_PROTOCOL"] == protocol
    assert given.get("RDKAFKA_SASL_MECHANISM") == mechanism
    assert ("RDKAFKA_SSL_KEY_LOCATION" in given) == ("key" in for_keda)
    logins = by_name(manifests, "TriggerAuthentication").values()
    parameters = [one["parameter"] for login in logins for one in login["spec"]["secretTargetRef"]]
    assert sorted(parameters) == for_keda.split()
    for secret in by_name(manifests, "Secret").values():
        assert ("sasl" in secret["stringData"]) == bool(mechanism)


def test_keda_is_given_the_brokers_full_names(helm):
    manifests = render(helm, "--namespace=grid", *VALUES["archive-values"])
    (trigger,) = by_name(manifests, "ScaledObject")["pampero-pv"]["spec"]["triggers"]
    brokers = "kafka-a.grid.svc.cluster.local:9094,kafka.example.org:9095"
    assert trigger["metadata"]["bootstrapServers"] == brokers


def test_every_process_gets_the_archive_and_only_those_that_fetch_get_the_key(helm):
    manifests = render(helm, *VALUES["archive-values"])
    for name in *SERVICES, "fit":
        given = variables(manifests, name)
        assert {"POSTGRES", "POSTGRES_PASSWORD_FILE", "PGSSLROOTCERT"} <= given.keys()
        assert given["KEEP_FORECASTS"] == "1100d"
        assert ("OPEN_METEO_KEY_FILE" in given) == (name in ("ingest", "fit"))
    (rule,) = by_name(manifests, "NetworkPolicy")["pampero-all"]["spec"]["egress"]
    assert {one["port"] for one in rule["ports"]} == {53, 9092, 9093, 6379, 9094, 9095, 6432}


def test_an_upgrade_that_reuses_the_releases_values_renders_as_one_that_is_given_them(
    helm, tmp_path
):
    chart = shutil.copytree(CHART, tmp_path / "chart")
    shutil.copy(RELEASED, chart / "values.yaml")
    assert render(helm, chart=chart) == render(helm, *VALUES["released"])


def test_scaling_stops_at_the_partition_count(helm):
    manifests = render(helm, *VALUES["everything-values"])
    scaled = by_name(manifests, "ScaledObject")
    assert scaled["pampero-pv"]["spec"]["maxReplicaCount"] == 6
    assert scaled["pampero-motion"]["spec"]["maxReplicaCount"] == 4
    assert (
        scaled["pampero-pv"]["spec"]["triggers"][0]["metadata"]["consumerGroup"]
        == "grid.pampero.pv"
    )
    for name, deployment in by_name(manifests, "Deployment").items():
        assert ("replicas" in deployment["spec"]) != (name in scaled)


def test_only_the_gateway_holds_the_users_tokens_and_every_root_is_read_only(helm):
    for name, deployment in by_name(render(helm), "Deployment").items():
        pod = deployment["spec"]["template"]["spec"]
        assert ("tokens" in [volume["name"] for volume in pod["volumes"]]) == name.endswith(
            "gateway"
        )
        assert pod["securityContext"]["runAsNonRoot"]
        assert pod["containers"][0]["securityContext"]["readOnlyRootFilesystem"]


@pytest.mark.parametrize(
    "setting",
    [
        "kafka.partition=3",
        "services.ingest.replicas=2",
        "gateway.tlsSecret=",
        "redis.url=redis://:pw@a",
        "postgres.url=postgresql://pampero:pw@a/pampero",
        "postgres.url=postgresql://a/pampero?password=pw",
        "kafka.login=scram",
        "services.pv.cpu=lots",
    ],
)
def test_the_values_schema_refuses_a_mistake(helm, setting):
    with pytest.raises(AssertionError, match="schema"):
        render(helm, "--set", setting)


def test_the_plain_manifests_have_not_drifted_from_the_chart(helm, source):
    rendered = subprocess.check_output([source / "tools/render-manifests"], text=True)
    assert (source / "deploy/k8s/pampero.yaml").read_text() == rendered, (
        "run tools/render-manifests"
    )


def test_make_secrets_can_be_run_again_after_a_refusal(source, tmp_path):
    kubectl, folder = tmp_path / "kubectl", tmp_path / "trial"
    environment = os.environ | {"PATH": f"{tmp_path}:{os.environ['PATH']}"}
    for status in 1, 0:
        kubectl.write_text(f"#!/bin/sh\nexit {status}\n")
        kubectl.chmod(0o755)
        done = subprocess.run([source / "deploy/examples/make-secrets", folder], env=environment)
        assert done.returncode == status
    assert (folder / "token").read_text()
