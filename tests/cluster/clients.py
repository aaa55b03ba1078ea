"""What a user's programs would do: call the gateway, and read and write topics."""

import contextlib
import importlib
import threading
import time
import uuid
from datetime import UTC

import grpc
from confluent_kafka import OFFSET_BEGINNING, Consumer, Producer, TopicPartition

FORECAST_TOPICS = ["reflectance", "irradiance", "tilted-irradiance", "power", "portfolio"]
GARBAGE = b"\xff not protobuf"


def schema(name):
    """A module of the package that the `messages` fixture generates."""
    return importlib.import_module(f"pampero.v1.{name}_pb2")


def readings(site, time, **values):
    return schema("inputs").Measurements(site=site, rows=[{"time": time, **values}])


class Gateway:
    """`gateway.ListSites(page_size=2)` makes the request, and calls with the token."""

    def __init__(self, port, token=None, ca=None, options=(), host="127.0.0.1", waits=True):
        """Unless it `waits`, a call fails at once where no connection can be made."""
        self.port, self._waits = port, waits
        options = [*options, ("grpc.enable_http_proxy", 0), ("grpc.max_reconnect_backoff_ms", 500)]
        options += [("grpc.use_local_subchannel_pool", 1)]
        if ca:
            credentials = grpc.ssl_channel_credentials(ca.read_bytes())
            self.channel = grpc.secure_channel(f"{host}:{port}", credentials, options)
        else:
            self.channel = grpc.insecure_channel(f"{host}:{port}", options)
        stubs = importlib.import_module("pampero.v1.gateway_service_pb2_grpc")
        self._stub = stubs.GatewayServiceStub(self.channel)
        self._metadata = [("authorization", f"Bearer {token}")] if token else []

    def __getattr__(self, method):
        def call(timeout=60, **fields):
            request = getattr(schema("gateway_service"), f"{method}Request")(**fields)
            rpc = getattr(self._stub, method)
            return rpc(
                request, metadata=self._metadata, timeout=timeout, wait_for_ready=self._waits
            )

        return call

    def code(self, method, **fields):
        """The name of the status with which the call ends; OK for a stream that starts."""
        try:
            answer = getattr(self, method)(**fields)
            if method.startswith("Stream"):
                next(answer)
                answer.cancel()
        except grpc.RpcError as error:
            return error.code().name
        return "OK"

    def submit(self, site, time, **values):
        self.SubmitMeasurements(measurements=[readings(site, time, **values)])

    def latest(self, site):
        """None while there is none, or the gateway cannot tell."""
        with contextlib.suppress(grpc.RpcError):
            return self.GetLatestForecast(site=site).forecast

    def scores(self):
        """Pairs and RMSE by site and variable; None while they cannot be had."""
        with contextlib.suppress(grpc.RpcError):
            cards = self.GetScores(page_size=50).scorecards
            scores = {(card.site, card.variable): card.all_leads for card in cards}
            return {key: (s.pairs, float(f"{s.rmse:.9g}")) for key, s in scores.items()}


class Runs:
    """Forecasts by site, variable and issue time, each as often as it came."""

    def __init__(self):
        self._runs = {}

    def add(self, forecast):
        variable = schema("forecast").Variable.Name(forecast.variable).removeprefix("VARIABLE_")
        key = forecast.site, variable.lower(), forecast.issue_time.ToDatetime(UTC)
        self._runs.setdefault(key, []).append(forecast)

    def of(self, site, variable, time):
        return self._runs.get((site, variable, time), [])

    def all(self):
        return list(self._runs.values())


class Follower(Runs):
    """Follows the gateway's stream on a thread, and resumes after every break."""

    def __init__(self, gateway):
        super().__init__()
        self._gateway = gateway
        self._stream = gateway.StreamForecasts(timeout=1000)
        self._token = next(self._stream).resume_token
        self._following = True
        threading.Thread(target=self._follow, daemon=True).start()

    def _follow(self):
        while self._following:
            with contextlib.suppress(grpc.RpcError):
                for message in self._stream:
                    if message.HasField("forecast"):
                        self.add(message.forecast)
                    self._token = message.resume_token
            time.sleep(0.2)
            self._stream = self._gateway.StreamForecasts(timeout=1000, resume_token=self._token)

    def close(self):
        self._following = False
        self._stream.cancel()


class Topics(Runs):
    """Reads the forecast topics and the dead letters from their start, in no group."""

    def __init__(self, backing, partitions=2):
        super().__init__()
        self.dead_letters = []
        self._prefix = backing.prefix
        settings = {"bootstrap.servers": backing.broker.address, "log_level": 0}
        settings["reconnect.backoff.max.ms"] = 500
        self._producer = Producer(settings | {"partitioner": "murmur2_random"})
        self._consumer = Consumer(
            settings | {"group.id": uuid.uuid4().hex, "enable.auto.commit": False}
        )
        names = [f"forecasts.{name}" for name in FORECAST_TOPICS] + ["dead-letters"]
        self._consumer.assign(
            [
                TopicPartition(self.topic(n), p, OFFSET_BEGINNING)
                for n in names
                for p in range(partitions)
            ]
        )

    def topic(self, name):
        return f"{self._prefix}pampero.{name}.v1"

    def read(self):
        for message in self._consumer.consume(1000, 0.02):
            if message.error() or message.value() == GARBAGE:
                continue
            if message.topic() == self.topic("dead-letters"):
                self.dead_letters.append(schema("delivery").DeadLetter.FromString(message.value()))
            else:
                self.add(schema("forecast").Forecast.FromString(message.value()))
        return self

    def publish(self, name, key, payload):
        self._producer.produce(self.topic(name), payload, key)
        assert self._producer.flush(60) == 0

    def close(self):
        self._consumer.close()
