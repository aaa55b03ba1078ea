"""The gateway as it is deployed: TLS, tokens, and passwords for Kafka and Redis from files."""

import os
import subprocess
import sys
from datetime import timedelta

import grpc
import local_cluster
import pytest
import yaml
from clients import Follower, Gateway, readings, schema
from cluster_fixtures import KAFKA_PASSWORD, eventually, running
from day import FARM, START, STEP
from local_cluster import free_port

REDIS_PASSWORD = "redis-secret-77d0"
PEER_TOKEN = "peer-secret-0123456789"
RIGHTS = {
    "operator": {"read": "*", "write": "*"},
    "east": {"read": "east", "write": "east"},
    "reader": {"read": "*"},
    "nobody": {},
    "hasty": {"read": "*"},
}


def token_of(name):
    return f"{name}-secret-0123456789"


class Deployment:
    def __init__(self, day, broker, certificate, folder):
        self.day, self.ca, self.port = day, certificate.cert, free_port()
        self.prefix = f"{folder.name}."
        redis_port = free_port()
        tls = ["--tls-cert-file", certificate.cert, "--tls-key-file", certificate.key]
        tls += ["--port", 0, "--tls-port", redis_port, "--tls-auth-clients", "no"]
        self.redis = local_cluster.redis(folder, redis_port, *tls, "--requirepass", REDIS_PASSWORD)
        tokens = [{"name": name, "token": token_of(name), **r} for name, r in RIGHTS.items()]
        (folder / "tokens.yaml").write_text(yaml.safe_dump({"tokens": tokens}))
        (folder / "kafka-password").write_text(KAFKA_PASSWORD + "\n")
        (folder / "redis-password").write_text(REDIS_PASSWORD + "\n")
        self.peer_port = free_port()
        environment = {
            "KAFKA": broker.secure_address,
            "KAFKA_PREFIX": self.prefix,
            "PARTITIONS": 2,
            "RDKAFKA_SECURITY_PROTOCOL": "sasl_ssl",
            "RDKAFKA_SSL_CA_LOCATION": self.ca,
            "RDKAFKA_SASL_MECHANISM": "PLAIN",
            "RDKAFKA_SASL_USERNAME": "pampero",
            "RDKAFKA_SASL_PASSWORD_FILE": folder / "kafka-password",
            "REDIS": f"rediss://{self.redis.address}/1",
            "REDIS_CA_FILE": self.ca,
            "REDIS_PASSWORD_FILE": folder / "redis-password",
            "TLS_CERT_FILE": certificate.cert,
            "TLS_KEY_FILE": certificate.key,
            "TLS_CA_FILE": self.ca,
            "TOKENS_FILE": folder / "tokens.yaml",
            "PEER_TOKEN": PEER_TOKEN,
            "RATE_LIMIT": 100,
            **{
                f"{n}_ADDRESS": f"127.0.0.1:{self.peer_port}"
                for n in ("VERIFICATION", "PV", "WIND")
            },
        }
        self.environment = {f"PAMPERO_{key}": value for key, value in environment.items()}
        others = [name for name in local_cluster.SERVICES if name != "gateway"]
        self.servers = [
            self.process(folder, "gateway", ["gateway"], self.port),
            self.process(folder, "others", others, self.peer_port),
        ]

    def process(self, folder, name, services, port, **changes):
        chosen = [word for service in services for word in ("--service", service)]
        arguments = [*self.day.arguments, *chosen, "--listen", f"127.0.0.1:{port}"]
        return local_cluster.pampero(folder, name, arguments, self.environment | changes)

    def client(self, name):
        return Gateway(self.port, name and token_of(name), self.ca)

    def step(self):
        operator = self.client("operator")
        follower = Follower(operator)
        time = self.day.step(operator)
        eventually(lambda: all(follower.of(*run, time) for run in self.day.runs_due()))
        follower.close()
        return time


@pytest.fixture(scope="module")
def deployment(need, day, broker, certificate, tmp_path_factory):
    need("redis-server")
    config = yaml.safe_load(day.config.read_text())
    what_if = {"id": "planned", "kind": "wind", "capacity_mw": 10, "weather": "live"}
    what_if["availability"] = "live"
    what_if["power_curve"] = {"speed_ms": [3, 12], "power_mw": [0, 10]}
    day.config.write_text(yaml.safe_dump(config | {"sites": [*config["sites"], what_if]}))
    deployment = Deployment(day, broker, certificate, tmp_path_factory.mktemp("secure"))
    with running(deployment.redis), running(*deployment.servers):
        eventually(lambda: deployment.client("operator").latest(FARM))
        for _ in range(3):
            deployment.step()
        yield deployment


def requests_about(plant):
    """A sound request for each RPC, about a plant of the portfolio west or about a wind farm."""
    times = [START, START + STEP]
    sunshine = {"times": times, "columns": [{"name": "ghi", "values": [200, 800]}]}
    breeze = {"times": times, "columns": [{"name": "wind_speed", "values": [9, 9]}]}
    period = {"start_time": START, "end_time": START + 6 * STEP}
    return {
        "ListSites": {},
        "GetLatestForecast": {"site": plant},
        "GetForecastAt": {"site": plant, "known_time": START + timedelta(days=1)},
        "GetLeadSeries": {"site": plant, "lead": STEP, **period},
        "ListLatestForecasts": {"sites": [plant]},
        "GetSchedule": {"site": plant, "quantile": 0.4},
        "StreamForecasts": {"sites": [plant]},
        "SubmitMeasurements": {"measurements": [readings(FARM, START - 99 * STEP, power=1)]},
        "SubmitAvailability": {"availability": [{"site": "planned", "rows": [{"time": START}]}]},
        "GetScores": {"sites": [plant]},
        "RunPvWhatIf": {"scenario": {"site": plant, "weather": sunshine}},
        "RunWindWhatIf": {"scenario": {"site": "planned", **breeze}},
    }


def test_a_missing_wrong_or_out_of_scope_token_is_refused_on_every_rpc(deployment):
    requests = requests_about(deployment.day.plants[-1])
    service = schema("gateway_service").DESCRIPTOR.services_by_name["GatewayService"]
    assert requests.keys() == {method.name for method in service.methods}

    def codes(name):
        client = deployment.client(name)
        return {method: client.code(method, **fields) for method, fields in requests.items()}

    granted = dict.fromkeys(requests, "OK")
    writes = ["SubmitMeasurements", "SubmitAvailability"]
    assert codes("operator") == granted
    assert codes(None) == codes("unknown") == dict.fromkeys(requests, "UNAUTHENTICATED")
    assert codes("east") == dict.fromkeys(requests, "PERMISSION_DENIED") | {"ListSites": "OK"}
    assert codes("reader") == granted | dict.fromkeys(writes, "PERMISSION_DENIED")


def test_a_trader_who_asks_for_everything_gets_only_their_own(deployment):
    east, nobody = deployment.client("east"), deployment.client("nobody")
    own = {*deployment.day.plants[:3], "east"}
    follower = Follower(east)
    time = deployment.step()
    eventually(lambda: all(follower.of(site, "power", time) for site in own))
    follower.close()
    assert {runs[0].site for runs in follower.all()} == own
    assert {site.id for site in east.ListSites().sites} == own
    assert {forecast.site for forecast in east.ListLatestForecasts().forecasts} == own
    assert set() < {card.site for card in east.GetScores().scorecards} <= own
    assert not nobody.GetScores().scorecards
    assert not nobody.ListLatestForecasts().forecasts


def test_the_services_behind_the_gateway_want_the_peer_token(deployment):
    channel = Gateway(deployment.peer_port, ca=deployment.ca).channel
    methods = (
        "VerificationService/ReadScores",
        "PvService/SimulatePlant",
        "WindService/SimulateWind",
    )
    for method in methods:
        with pytest.raises(grpc.RpcError) as refusal:
            users_token = [("authorization", f"Bearer {token_of('operator')}")]
            channel.unary_unary(f"/pampero.v1.{method}")(b"", metadata=users_token, timeout=30)
        assert refusal.value.code() == grpc.StatusCode.UNAUTHENTICATED


def test_answers_come_in_pages_and_hold_what_was_asked(deployment):
    client, plant = deployment.client("operator"), deployment.day.plants[0]
    first = client.ListSites(page_size=7)
    rest = client.ListSites(page_size=7, page_token=first.next_page_token)
    assert [s.id for s in first.sites] == [*deployment.day.plants, FARM]
    assert [s.id for s in rest.sites] == ["planned", "east", "west", "farms"]
    assert not rest.next_page_token

    requests = requests_about(plant)
    points = client.GetLeadSeries(**requests["GetLeadSeries"]).points
    leads = [point.step.valid_time.seconds - point.issue_time.seconds for point in points]
    assert leads[:3] == [600, 600, 600]
    dim, bright = client.RunPvWhatIf(**requests["RunPvWhatIf"]).result.power.steps
    assert 0 < 2 * dim.mean < bright.mean
    assert 0 < client.RunWindWhatIf(**requests["RunWindWhatIf"]).result.forecast.steps[0].mean <= 10


def test_a_faulty_request_gets_the_fitting_status(deployment):
    client = deployment.client("operator")

    def submitting(*measurements):
        return client.code("SubmitMeasurements", measurements=measurements)

    assert client.code("GetLatestForecast", site="nowhere") == "NOT_FOUND"
    assert client.code("GetLatestForecast", site="x" * 100_000) == "NOT_FOUND"
    assert client.code("GetLatestForecast", site=FARM, variable="VARIABLE_GHI") == "NOT_FOUND"
    assert client.code("GetLatestForecast") == "INVALID_ARGUMENT"
    assert client.code("GetScores", days=99) == "INVALID_ARGUMENT"
    assert client.code("RunPvWhatIf", scenario={"site": FARM}) == "INVALID_ARGUMENT"
    assert client.code("StreamForecasts", resume_token="yesterday") == "INVALID_ARGUMENT"
    assert client.code("GetLatestForecast", site="x" * (5 << 20)) == "RESOURCE_EXHAUSTED"
    assert submitting(readings(FARM, START + timedelta(days=1), power=1)) == "INVALID_ARGUMENT"
    assert submitting(*[readings(FARM, START, power=1)] * 10_001) == "INVALID_ARGUMENT"
    assert submitting(readings("east", START, power=1)) == "INVALID_ARGUMENT"


def test_one_token_over_its_rate_slows_no_other(deployment):
    hasty = deployment.client("hasty")
    request = schema("gateway_service").ListSitesRequest().SerializeToString()
    call = hasty.channel.unary_unary("/pampero.v1.GatewayService/ListSites")
    metadata = [("authorization", f"Bearer {token_of('hasty')}")]

    def is_refused_in_a_burst():
        calls = [call.future(request, metadata=metadata, timeout=60) for _ in range(200)]
        return any(
            c.code() == grpc.StatusCode.RESOURCE_EXHAUSTED and "a second" in c.details()
            for c in calls
        )

    eventually(is_refused_in_a_burst, seconds=20)
    assert deployment.client("reader").code("ListSites") == "OK"


def test_health_and_reflection_need_no_token(deployment):
    channel = deployment.client(None).channel
    serving = b"\x08\x01"
    assert channel.unary_unary("/grpc.health.v1.Health/Check")(b"", timeout=30) == serving
    reflect = channel.stream_stream(
        "/grpc.reflection.v1alpha.ServerReflection/ServerReflectionInfo"
    )
    list_services = b"\x3a\x00"
    assert b"pampero.v1.GatewayService" in next(reflect(iter([list_services]), timeout=30))


def test_both_examples_run(deployment, broker, source, messages):
    environment = os.environ | {"PYTHONPATH": str(messages), "PAMPERO_TOKEN": token_of("east")}

    def example(name, *arguments):
        command = [sys.executable, source / "examples" / name, *map(str, arguments)]
        return subprocess.Popen(command, env=environment, stdout=subprocess.PIPE, text=True)

    address, topic = (
        f"127.0.0.1:{deployment.port}",
        f"{deployment.prefix}pampero.forecasts.power.v1",
    )
    client = example(
        "operator_client.py", "--address", address, "--ca", deployment.ca, "--count", 2
    )
    subscriber = example(
        "subscribe.py", "--brokers", broker.address, "--topic", topic, "--count", 5
    )
    try:
        latest = [client.stdout.readline() for _ in range(5)]
        assert latest[0].startswith(f"{deployment.day.plants[0]}/power/")
        assert "95% within" in latest[0]
        assert latest[4] == "following\n"
        time = deployment.step()
        assert client.communicate(timeout=60)[0].count(f"/{time:%Y-%m-%dT%H:%M}") == 2
        assert subscriber.communicate(timeout=60)[0].count("/power/") == 5
        assert client.returncode == subscriber.returncode == 0
    finally:
        client.kill()
        subscriber.kill()


def test_wrong_passwords_keep_a_service_unready_and_no_log_shows_a_secret(deployment, tmp_path):
    (tmp_path / "wrong").write_text("wrong-secret-1234")
    files = "PAMPERO_RDKAFKA_SASL_PASSWORD_FILE", "PAMPERO_REDIS_PASSWORD_FILE"
    refused = [
        deployment.process(tmp_path, name, ["motion"], 0, **{name: tmp_path / "wrong"}).start()
        for name in files
    ]
    try:
        eventually(lambda: "authentication" in refused[0].output().lower())
        eventually(lambda: "WRONGPASS" in refused[1].output())
        assert [local_cluster.http_get(server.port, "/readyz")[0] for server in refused] == [
            503,
            503,
        ]
    finally:
        for server in refused:
            server.process.kill()
    for server in *deployment.servers, *refused:
        assert "-secret-" not in server.output()
