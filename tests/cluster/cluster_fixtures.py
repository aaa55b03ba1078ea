"""Real servers on loopback, for any test folder: `from cluster_fixtures import *` in its conftest.

All tests share one broker. Each `Backing` is a Redis of its own and a prefix for topics on it.
"""

import csv
import os
import subprocess
import time
import uuid
from dataclasses import dataclass
from pathlib import Path

import local_cluster
import pytest
from local_cluster import running

KAFKA_PASSWORD = "kafka-secret-5f1c"
POSTGRES_PASSWORD = "postgres-secret-9b2e"


def eventually(condition, seconds=90, every=0.05):
    """The condition's first true value."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, f"still not so after {seconds} s"
        time.sleep(every)
    return value


@dataclass
class Certificate:
    cert: Path
    key: Path


@pytest.fixture(scope="session")
def certificate(need, tmp_path_factory):
    """Self-signed, for localhost and 127.0.0.1."""
    folder = tmp_path_factory.mktemp("tls")
    request = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=localhost"
    names = "-addext subjectAltName=DNS:localhost,IP:127.0.0.1 -keyout key.pem -out cert.pem"
    command = [need("openssl"), *request.split(), *names.split()]
    subprocess.run(command, cwd=folder, check=True, capture_output=True)
    return Certificate(folder / "cert.pem", folder / "key.pem")


@pytest.fixture(scope="session")
def broker(need, certificate, tmp_path_factory):
    """Apache Kafka. `secure_address` wants TLS, and SASL PLAIN as pampero with KAFKA_PASSWORD."""
    need("java")
    need("mvn")
    folder = tmp_path_factory.mktemp("broker")
    keystore = folder / "keystore.pem"
    keystore.write_text(certificate.key.read_text() + certificate.cert.read_text())
    secure_port = local_cluster.free_port()
    login = "org.apache.kafka.common.security.plain.PlainLoginModule required"
    user = f'user_pampero="{KAFKA_PASSWORD}"'
    properties = {
        "ssl.keystore.type": "PEM",
        "ssl.keystore.location": keystore,
        "sasl.enabled.mechanisms": "PLAIN",
        "listener.name.sasl_ssl.plain.sasl.jaas.config": f"{login} {user};",
    }
    server = local_cluster.kafka(
        folder, local_cluster.free_port(), {"SASL_SSL": secure_port}, properties
    )
    server.secure_address = f"{local_cluster.HOST}:{secure_port}"
    with running(server):
        yield server


@dataclass
class Backing:
    """What a set of services runs on."""

    folder: Path
    broker: local_cluster.Server
    redis: local_cluster.Server
    prefix: str

    @property
    def environment(self):
        return {
            "PAMPERO_KAFKA": self.broker.address,
            "PAMPERO_KAFKA_PREFIX": self.prefix,
            "PAMPERO_PARTITIONS": "2",
            "PAMPERO_REDIS": f"redis://{self.redis.address}",
            # So that the tests wait less for a killed service's partitions.
            "PAMPERO_RDKAFKA_SESSION_TIMEOUT_MS": "2500",
            "PAMPERO_RDKAFKA_HEARTBEAT_INTERVAL_MS": "400",
        }

    def redis_cli(self, *words):
        command = ["redis-cli", "-h", local_cluster.HOST, "-p", str(self.redis.port), *words]
        return subprocess.run(command, check=True, capture_output=True, text=True).stdout.strip()


@pytest.fixture(scope="module")
def backing(need, broker, tmp_path_factory):
    need("redis-server")
    folder = tmp_path_factory.mktemp("cluster")
    with running(local_cluster.redis(folder, local_cluster.free_port())) as redis:
        yield Backing(folder, broker, redis, f"{uuid.uuid4().hex[:8]}.")


class Database:
    """PostgreSQL, which wants TLS and a password."""

    def __init__(self, folder, certificate):
        login = POSTGRES_PASSWORD, certificate.cert, certificate.key
        # With small segments of the log, a limit on the size of files stops the tables alone.
        self.server = local_cluster.Postgres(
            folder, local_cluster.free_port(), "fsync=off", login=login, wal_segment_mb=1
        )
        self.url = f"{self.server.url}?sslmode=verify-full&sslrootcert={certificate.cert}"
        password_file = folder / "postgres-password"
        password_file.write_text(POSTGRES_PASSWORD + "\n")
        self.environment = {
            "PAMPERO_POSTGRES": self.url,
            "PAMPERO_POSTGRES_PASSWORD_FILE": str(password_file),
        }

    def rows(self, query):
        command = ["psql", "--no-psqlrc", "--csv", self.url, "--command", query]
        environment = os.environ | {"PGPASSWORD": POSTGRES_PASSWORD, "PGTZ": "UTC"}
        done = subprocess.run(command, env=environment, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return list(csv.DictReader(done.stdout.splitlines()))


@pytest.fixture(scope="module")
def database(need, certificate, tmp_path_factory):
    need(local_cluster.postgres_program("postgres"))
    database = Database(tmp_path_factory.mktemp("database"), certificate)
    with running(database.server):
        yield database


@pytest.fixture(scope="session")
def messages(tmp_path_factory):
    """The folder of the generated package pampero.v1, which can then be imported."""
    folder = tmp_path_factory.mktemp("messages")
    local_cluster.import_messages(folder)
    return folder
