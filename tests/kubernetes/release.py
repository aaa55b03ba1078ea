"""The chart in a namespace of its own, with what an operator would make for it first."""

import contextlib
import json
import secrets
import subprocess
from pathlib import Path
from types import SimpleNamespace

import local_cluster
import yaml
from authority import Authority
from clients import Gateway, Topics
from cluster_fixtures import eventually
from node import PATIENCE
from servers import POSTGRES_URL, SERVICES, Servers

SOURCE = Path(__file__).resolve().parents[2]
CHART = SOURCE / "helm/pampero"
PARTITIONS = 3
WITH_POSTGRES = {"postgres": {"url": POSTGRES_URL, "caSecret": "pampero-cluster-ca-cert"}}


def until(condition):
    return eventually(condition, PATIENCE, every=0.5)


def component(pod):
    return pod["metadata"]["labels"]["app.kubernetes.io/component"]


def is_ready(pod):
    conditions = pod["status"].get("conditions", [])
    return any(one["type"] == "Ready" and one["status"] == "True" for one in conditions)


class Release:
    def __init__(self, node, folder):
        self.node, self.folder = node, folder
        self.namespace = f"grid-{secrets.token_hex(3)}"
        self.authority = Authority(folder / "authority")
        self.made = folder / "secrets"
        self.data = folder / "data"
        self.data.mkdir()
        self.data.chmod(0o777)
        self._history = folder / "pods.json"

    @contextlib.contextmanager
    def prepared(self):
        with contextlib.ExitStack() as self.stack:
            self._make_namespace()
            self.node.run(
                SOURCE / "deploy/examples/make-secrets", self.made, "--namespace", self.namespace
            )
            self.servers = Servers(self.folder, self.authority, self.made)
            for server in self.servers.broker, self.servers.redis:
                self.stack.callback(server.start().stop, server.quickest_end)
            self.stack.callback(self.kubectl, "delete", "deployment,job", "--all", "--wait=false")
            self.apply(*SERVICES, *self._kafka_secrets(), *self._volume())
            self._watch_pods()
            for server in self.servers.broker, self.servers.redis:
                server.wait_until_ready(PATIENCE)
            yield self

    def _make_namespace(self):
        labels = {
            f"pod-security.kubernetes.io/{mode}": "restricted" for mode in ("enforce", "warn")
        }
        metadata = {"name": self.namespace, "labels": labels}
        self.apply({"apiVersion": "v1", "kind": "Namespace", "metadata": metadata})
        until(lambda: self.get("serviceaccounts") and any(map(is_ready, self.get("nodes"))))

    def _kafka_secrets(self):
        """As Strimzi would make them."""
        user = {"user" + file.suffix: file.read_text() for file in self.authority.issue("pampero")}
        yield self.secret("pampero-kafka-user", user)
        yield self.secret("pampero-cluster-ca-cert", {"ca.crt": self.authority.cert.read_text()})

    @staticmethod
    def secret(name, files):
        return {
            "apiVersion": "v1",
            "kind": "Secret",
            "metadata": {"name": name},
            "stringData": files,
        }

    def _volume(self):
        size, kind = {"storage": "1Gi"}, {"accessModes": ["ReadWriteOnce"]}
        claim = {"name": "data", "namespace": self.namespace}
        volume = kind | {"capacity": size, "hostPath": {"path": str(self.data)}, "claimRef": claim}
        wanted = kind | {"resources": {"requests": size}, "volumeName": self.namespace}
        return [
            {"apiVersion": "v1", "kind": kind, "metadata": {"name": name}, "spec": spec}
            for kind, name, spec in [
                ("PersistentVolume", self.namespace, volume),
                ("PersistentVolumeClaim", "data", wanted),
            ]
        ]

    def _watch_pods(self):
        path = f"/api/v1/namespaces/{self.namespace}/pods?watch=1&resourceVersion=0"
        # The server may end a watch at any time. The next begins with the pods as they are.
        watching = 'while sleep 0.1; do kubectl get --raw "$0"; echo; done'
        loop = f'trap "kill 0" EXIT; ({watching}) & read _'
        with self._history.open("w") as output:
            watch = subprocess.Popen(
                ["sh", "-c", loop, path],
                env=self.node.environment,
                stdin=subprocess.PIPE,
                stdout=output,
                start_new_session=True,
            )
        self.stack.callback(watch.communicate)

    def start_postgres(self):
        return self.stack.enter_context(local_cluster.running(self.servers.postgres()))

    def kubectl(self, *words, text=None):
        return self.node.run("kubectl", "--namespace", self.namespace, *words, text=text)

    def apply(self, *manifests):
        self.kubectl(
            "apply", "--validate=false", "--filename=-", text=yaml.safe_dump_all(manifests)
        )

    def get(self, kind):
        return json.loads(self.kubectl("get", kind, "--output=json"))["items"]

    def pods(self, *components):
        return [pod for pod in self.get("pods") if not components or component(pod) in components]

    def pod_history(self):
        """Each state that any pod has been in."""
        now = self.pods()
        lines = self._history.read_text().split("\n")[:-1]
        seen = [json.loads(line)["object"] for line in lines if line]
        assert seen
        return [one for one in seen if one["kind"] == "Pod"] + now

    def values_for(self, config):
        """The least that must differ from the defaults, for a configuration on the data volume."""
        settings = yaml.safe_load(config.read_text())
        for owner in settings.get("regions", []) + settings["sites"]:
            for key in owner.keys() & {"images", "measurements"}:
                owner[key] = f"/data/{owner[key]}"
        return {
            "config": yaml.safe_dump(settings),
            "data": {"existingClaim": "data"},
            "kafka": {"replication": 1, "partitions": PARTITIONS},
        }

    def attempt_helm(self, verb, *values):
        """Installs or upgrades, and waits. Each of `values` is a file or a dictionary."""
        options = ["--namespace", self.namespace, "--wait", f"--timeout={PATIENCE}s"]
        for number, one in enumerate(values):
            file = one
            if isinstance(one, dict):
                file = self.folder / f"values-{number}.yaml"
                file.write_text(yaml.safe_dump(one))
            options += ["--values", file]
        return self.node.attempt("helm", verb, "pampero", CHART, *options)

    def helm(self, verb, *values):
        done = self.attempt_helm(verb, *values)
        assert done.returncode == 0, done.stderr

    def helm_test(self):
        options = ["--namespace", self.namespace, "--logs", f"--timeout={PATIENCE}s"]
        return self.node.run("helm", "test", "pampero", *options)

    def run_fit(self):
        """The log of the CronJob's job, once that has completed."""
        self.kubectl("create", "job", "fit", "--from=cronjob/pampero-fit")

        def outcome():
            status = json.loads(self.kubectl("get", "job/fit", "--output=json"))["status"]
            return {name: status[name] for name in status.keys() & {"succeeded", "failed"}}

        assert until(outcome) == {"succeeded": 1}
        return self.kubectl("logs", "job/fit")

    def wait_until_settled(self):
        """Until each Deployment has just the pods that it wants, and those are ready."""

        def is_settled():
            wanted = sum(one["spec"]["replicas"] for one in self.get("deployments"))
            pods = self.pods(*local_cluster.SERVICES)
            staying = [p for p in pods if is_ready(p) and "deletionTimestamp" not in p["metadata"]]
            return wanted == len(pods) == len(staying)

        until(is_settled)

    def gateway_address(self):
        (service,) = [s for s in self.get("services") if s["metadata"]["name"] == "pampero-gateway"]
        return service["spec"]["clusterIP"]

    def gateway(self, token=None, address=None, waits=True):
        """A client of the Service."""
        name = [("grpc.ssl_target_name_override", "pampero-gateway")]
        host = address or self.gateway_address()
        token = token or (self.made / "token").read_text()
        return Gateway(50051, token, self.made / "gateway.crt", name, host=host, waits=waits)

    def topics(self):
        backing = SimpleNamespace(broker=self.servers.broker, prefix="")
        return self.stack.enter_context(contextlib.closing(Topics(backing, PARTITIONS)))

    def describe(self):
        commands = [
            "get pods --output=wide",
            "get events --field-selector=type=Warning",
            "logs --selector=app.kubernetes.io/name=pampero --prefix --tail=20 --ignore-errors",
        ]
        kubectl = ["kubectl", "--namespace", self.namespace]
        return "".join(self.node.attempt(*kubectl, *one.split()).stdout for one in commands)
