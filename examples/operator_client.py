"""Print each site's next step over gRPC, then follow new forecasts, resuming after any break.

Needs `pip install grpcio protobuf`, and the messages on PYTHONPATH (see docs/api.md).
The bearer token, if the gateway asks for one, is read from PAMPERO_TOKEN.
"""

import argparse
import itertools
import os
import time
from collections.abc import Iterator
from pathlib import Path

import grpc
from pampero.v1 import gateway_service_pb2 as api
from pampero.v1.forecast_pb2 import Forecast
from pampero.v1.gateway_service_pb2_grpc import GatewayServiceStub

TOKEN = os.environ.get("PAMPERO_TOKEN")
METADATA = [("authorization", f"Bearer {TOKEN}")] if TOKEN else []


def describe(forecast: Forecast) -> str:
    if not forecast.steps:
        return f"{forecast.id}: no steps"
    step = forecast.steps[0]
    text = f"{forecast.id}: {step.mean:.2f} at {step.valid_time.ToJsonString()}"
    if step.HasField("lower"):
        text += f", 95% within {step.lower:.2f} to {step.upper:.2f}"
    return f"{text} ({forecast.fallback_reason})" if forecast.fallback_reason else text


def print_latest(gateway: GatewayServiceStub) -> None:
    request = api.ListLatestForecastsRequest()
    while True:
        page = gateway.ListLatestForecasts(request, metadata=METADATA, timeout=10)
        for forecast in page.forecasts:
            print(describe(forecast), "STALE" if forecast.site in page.stale_sites else "")
        for site in page.missing_sites:
            print(f"{site}: no forecast yet")
        if not page.next_page_token:
            return
        request.page_token = page.next_page_token


def new_forecasts(gateway: GatewayServiceStub, resume_token: str) -> Iterator[Forecast]:
    request = api.StreamForecastsRequest(resume_token=resume_token)
    while True:
        try:
            for message in gateway.StreamForecasts(request, metadata=METADATA):
                if message.HasField("forecast"):
                    yield message.forecast
                request.resume_token = message.resume_token
        except grpc.RpcError as error:
            if error.code() != grpc.StatusCode.UNAVAILABLE:
                raise
            time.sleep(1)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--address", default="127.0.0.1:50051")
    parser.add_argument("--ca", type=Path, help="use TLS, and trust this certificate")
    parser.add_argument("--count", type=int, help="stop after this many new forecasts")
    options = parser.parse_args()
    if options.ca:
        credentials = grpc.ssl_channel_credentials(options.ca.read_bytes())
        gateway = GatewayServiceStub(grpc.secure_channel(options.address, credentials))
    else:
        gateway = GatewayServiceStub(grpc.insecure_channel(options.address))

    # The stream's place is taken first, so that nothing falls between the list and the stream.
    place = next(gateway.StreamForecasts(api.StreamForecastsRequest(), metadata=METADATA))
    print_latest(gateway)
    print("following", flush=True)
    for forecast in itertools.islice(new_forecasts(gateway, place.resume_token), options.count):
        print(describe(forecast), flush=True)


if __name__ == "__main__":
    main()
