import subprocess

import kubernetes_validate
import pytest
import yaml
from chart import CHART, by_name, render
from local_cluster import SERVICES

VALUES = {"default": [], **{f.stem: ["--values", f] for f in sorted(CHART.glob("ci/*.yaml"))}}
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
    assert values["kafka"]["sasl"]["secret"] in by_name(manifests, "KafkaUser")
    assert values["redis"]["url"].split("/")[2].split(":")[0] in by_name(manifests, "Service")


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
