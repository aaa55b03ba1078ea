"""Kafka, Redis and PostgreSQL beside the node, behind Services with the chart's default names."""

import secrets

import local_cluster
from authority import guarded_kafka
from local_cluster import HOST
from node import ADDRESS

KAFKA, MUTUAL_TLS_PORT, SASL_PORT = "pampero-kafka-bootstrap", 9093, 9094
POSTGRES_URL = "postgresql://pampero@pampero-postgres/pampero"


def service_of(name, *ports):
    named = [{"name": f"port-{port}", "port": port} for port in ports]
    yield {
        "apiVersion": "v1",
        "kind": "Service",
        "metadata": {"name": name},
        "spec": {"ports": named},
    }
    yield {
        "apiVersion": "discovery.k8s.io/v1",
        "kind": "EndpointSlice",
        "metadata": {"name": name, "labels": {"kubernetes.io/service-name": name}},
        "addressType": "IPv4",
        "ports": named,
        "endpoints": [{"addresses": [ADDRESS]}],
    }


SERVICES = [
    *service_of(KAFKA, MUTUAL_TLS_PORT, SASL_PORT),
    *service_of("pampero-redis", 6379),
    *service_of("pampero-postgres", 5432),
]


class Servers:
    def __init__(self, folder, authority, passwords):
        """`passwords` is the folder that make-secrets has filled."""
        self.kafka_password = secrets.token_hex(16)
        self._folder, self._authority, self._passwords = folder, authority, passwords
        self.redis = local_cluster.redis(
            folder, 6379, "--bind", ADDRESS, "--requirepass", (passwords / "redis").read_text()
        )
        ports = {"SSL": MUTUAL_TLS_PORT, "SASL_SSL": SASL_PORT}
        # Java would ask the machine's name server, which is out of reach, about each client.
        (folder / "hosts").write_text(f"{HOST} localhost\n")
        self.broker = guarded_kafka(
            folder,
            authority,
            [f"DNS:{KAFKA}"],
            ports,
            self.kafka_password,
            known_as=(ADDRESS, KAFKA),
            java_options=[f"-Djdk.net.hosts.file={folder}/hosts"],
        )

    def postgres(self):
        password = (self._passwords / "postgres").read_text()
        login = password, *self._authority.issue("postgres", "DNS:pampero-postgres")
        return local_cluster.Postgres(
            self._folder, 5432, "fsync=off", "max_connections=300", login=login, also_on=ADDRESS
        )
