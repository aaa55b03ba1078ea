"""Each way to log in to Kafka, what a refusal says, and secrets that are renewed."""

import os
import shutil
import socket
import ssl
import subprocess
import uuid
from pathlib import Path

import confluent_kafka
import local_cluster
import pytest
from authority import Authority, guarded_kafka
from clients import Gateway
from cluster_fixtures import KAFKA_PASSWORD, eventually, running
from confluent_kafka import admin
from day import FARM
from local_cluster import HOST, free_port, http_get, metric

LOOPBACK = f"IP:{HOST}"


@pytest.fixture(scope="module")
def authority(need, tmp_path_factory):
    need("openssl")
    return Authority(tmp_path_factory.mktemp("authority"))


@pytest.fixture(scope="module")
def guarded(need, authority, tmp_path_factory):
    need("java")
    ports = {"SSL": free_port(), "SASL_SSL": free_port()}
    folder = tmp_path_factory.mktemp("guarded")
    with running(guarded_kafka(folder, authority, [LOOPBACK], ports, KAFKA_PASSWORD)) as broker:
        broker.ports = ports
        broker.admin = admin.AdminClient({"bootstrap.servers": broker.address})
        scram = admin.ScramCredentialInfo(admin.ScramMechanism.SCRAM_SHA_512, 4096)
        user = admin.UserScramCredentialUpsertion("pampero", scram, KAFKA_PASSWORD.encode())
        broker.admin.alter_user_scram_credentials([user])["pampero"].result(90)
        yield broker
        del broker.admin


class Installation:
    """Starts services on topics and a Redis of their own, with their secrets in `folder`."""

    def __init__(self, folder, day, broker, authority):
        self.folder, self.day, self.broker, self.authority = folder, day, broker, authority
        self.prefix, self.port = f"{uuid.uuid4().hex[:8]}.", free_port()
        self.redis = local_cluster.redis(folder, free_port(), "--maxmemory", "100mb")
        self.started = []
        self.write("password", KAFKA_PASSWORD)
        self.write_pair("user", authority.issue("pampero"))

    def write(self, name, text):
        (self.folder / "new").write_text(text)
        return (self.folder / "new").replace(self.folder / name)

    def write_pair(self, name, pair):
        return [self.write(name + file.suffix, file.read_text()) for file in pair]

    def start(self, login, *services, **changes):
        listener = "SSL" if login == "certificate" else "SASL_SSL"
        settings = {
            "KAFKA": f"{HOST}:{self.broker.ports[listener]}",
            "KAFKA_PREFIX": self.prefix,
            "PARTITIONS": 1,
            "REDIS": self.redis.address,
            "LISTEN": f"{HOST}:{self.port}",
            "RDKAFKA_SECURITY_PROTOCOL": listener,
            "RDKAFKA_SSL_CA_LOCATION": self.authority.cert,
        }
        if login == "certificate":
            settings["RDKAFKA_SSL_CERTIFICATE_LOCATION"] = self.folder / "user.crt"
            settings["RDKAFKA_SSL_KEY_LOCATION"] = self.folder / "user.key"
        else:
            settings["RDKAFKA_SASL_MECHANISM"] = login
            settings["RDKAFKA_SASL_USERNAME"] = "pampero"
            settings["RDKAFKA_SASL_PASSWORD_FILE"] = self.folder / "password"
        environment = {f"PAMPERO_{key}": value for key, value in settings.items()} | changes
        arguments = [*self.day.arguments, *(f"--service={name}" for name in services)]
        server = local_cluster.pampero(self.folder, "serve", arguments, environment).start()
        self.started.append(server)
        return server

    def check_forecasts(self, login, **changes):
        self.start(login, "ingest", "wind", "gateway", **changes).wait_until_ready()
        assert eventually(lambda: Gateway(self.port).latest(FARM)).steps


@pytest.fixture
def installation(need, day, guarded, authority, tmp_path):
    need("redis-server")
    installation = Installation(tmp_path, day, guarded, authority)
    with running(installation.redis):
        yield installation
        for server in installation.started:
            server.stop(server.quickest_end)
            assert "-secret-" not in server.output()


def wait_until_refused(server, cause):
    def says_so():
        status, body = http_get(server.port, "/readyz")
        return status == 503 and cause in body

    eventually(says_so)


def wait_until_renewed(server):
    eventually(lambda: "has been renewed" in server.output())
    eventually(lambda: server.output().count("metrics and probes on") > 1)
    server.wait_until_ready()


@pytest.mark.parametrize("login", ["certificate", "PLAIN"])
def test_a_login_carries_forecasts(installation, login):
    installation.check_forecasts(login)


def test_scram_works_with_a_newer_librdkafka(installation):
    """That which Python's client brings."""
    (library,) = Path(confluent_kafka.__path__[0] + ".libs").glob("librdkafka*")
    installation.check_forecasts("SCRAM-SHA-512", LD_PRELOAD=library)


def test_scram_works_or_says_that_librdkafka_is_too_old(installation, need):
    linked = subprocess.check_output([need("pkg-config"), "--modversion", "rdkafka"], text=True)
    if tuple(map(int, linked.split("."))) >= (2, 6, 1):
        installation.check_forecasts("SCRAM-SHA-512")
        return
    server = installation.start("SCRAM-SHA-512", "motion")
    wait_until_refused(server, f"librdkafka {linked.strip()} is too old for SCRAM")
    assert "too old for SCRAM" in server.output()
    assert "invalid credentials" not in server.output()


def test_a_gateway_with_a_wrong_password_is_not_ready_until_that_is_renewed(installation):
    installation.write("password", "wrong-secret-1234")
    server = installation.start("PLAIN", "gateway")
    wait_until_refused(server, "Invalid username or password")
    installation.write("password", KAFKA_PASSWORD)
    wait_until_renewed(server)


def test_a_strangers_certificate_is_refused_until_it_is_renewed(installation, tmp_path):
    installation.write_pair("user", Authority(tmp_path / "stranger").issue("pampero"))
    server = installation.start("certificate", "motion")
    wait_until_refused(server, "alert")
    installation.write_pair("user", installation.authority.issue("pampero"))
    wait_until_renewed(server)


@pytest.mark.parametrize(
    ("kind", "name"), [("GROUP", "pampero.motion"), ("TOPIC", "pampero.frames.v1")]
)
def test_a_consumer_is_not_ready_while_the_broker_refuses_it(installation, kind, name):
    client = installation.broker.admin
    rights = admin.AclOperation.DESCRIBE, admin.AclOperation.READ
    resource = kind, installation.prefix + name, "LITERAL"
    describe, read = (admin.AclBinding(*resource, "User:pampero", "*", r, "ALLOW") for r in rights)
    client.create_acls([describe])[describe].result(90)
    sought = admin.AclBindingFilter(*resource, None, None, "ANY", "ANY")
    eventually(lambda: client.describe_acls(sought).result(90))

    server = installation.start("PLAIN", "motion")
    wait_until_refused(server, "authorization failed")
    outages = 'pampero_failures_total{cause="unavailable"'
    before = metric(server, outages)
    eventually(lambda: metric(server, outages) >= before + 2)
    wait_until_refused(server, "authorization failed")
    client.create_acls([read])[read].result(90)
    server.wait_until_ready()


def test_redis_password_is_taken_up_at_the_start_and_later(installation):
    def require(old, new):
        login = ["--no-auth-warning", "-a", old] if old else []
        script = f"CONFIG SET requirepass {new}\nCLIENT KILL TYPE normal\n"
        command = ["redis-cli", "-p", str(installation.redis.port), *login]
        subprocess.run(command, input=script, text=True, check=True, capture_output=True)

    require(None, "first-secret-1")
    file = installation.write("redis", "wrong-secret-0")
    server = installation.start("PLAIN", "gateway", PAMPERO_REDIS_PASSWORD_FILE=file)
    wait_until_refused(server, "WRONGPASS")
    assert "\npampero_archive_up 0" in http_get(server.port, "/metrics")[1]
    installation.write("redis", "first-secret-1")
    wait_until_renewed(server)

    require("first-secret-1", "second-secret-2")
    wait_until_refused(server, "WRONGPASS")
    installation.write("redis", "second-secret-2")
    server.wait_until_ready()
    assert metric(server, "pampero_archive_up") == 1
    eventually(lambda: metric(server, "pampero_redis_limit_bytes") == 100 << 20)
    assert 0 < metric(server, "pampero_redis_used_bytes") < 100 << 20
    assert server.stop() == 0


def test_a_renewed_certificate_is_served_without_a_break(installation, authority):
    cert, key = installation.write_pair("tls", authority.issue("old", LOOPBACK))
    web_port = free_port()
    settings = {"PAMPERO_TLS_CERT_FILE": cert, "PAMPERO_TLS_KEY_FILE": key}
    settings["PAMPERO_WEB_LISTEN"] = f"{HOST}:{web_port}"
    server = installation.start("PLAIN", "gateway", **settings).wait_until_ready()
    gateway = Gateway(installation.port, ca=authority.cert)
    stream = gateway.StreamForecasts(timeout=600)
    next(stream)

    def shows_it(port):
        context = ssl.create_default_context(cafile=authority.cert)
        context.set_alpn_protocols(["h2", "http/1.1"])
        try:
            with context.wrap_socket(
                socket.create_connection((HOST, port)), server_hostname=HOST
            ) as tls:
                return tls.getpeercert(True) == ssl.PEM_cert_to_DER_cert(cert.read_text())
        except OSError:
            return False  # Between the renewal of the one file and that of the other.

    installation.write_pair("tls", authority.issue("new", LOOPBACK))
    eventually(lambda: shows_it(installation.port) and shows_it(web_port))
    assert gateway.code("ListSites") == "OK"
    assert stream.is_active()
    assert "starting again" not in server.output()
    stream.cancel()


def test_a_key_that_is_not_the_certificates_is_named(pampero, day, authority, tmp_path):
    key = shutil.copy(authority.issue("other")[1], tmp_path / "other.key")
    files = {"PAMPERO_TLS_CERT_FILE": authority.issue("one")[0], "PAMPERO_TLS_KEY_FILE": key}
    ports = [f"--{name}={HOST}:0" for name in ("listen", "web-listen", "metrics-listen")]
    refused = pampero("serve", *day.arguments, *ports, env=os.environ | files, status=2)
    assert "tls_key_file: cannot read the key" in refused.stderr
    assert "other.key" in refused.stderr
