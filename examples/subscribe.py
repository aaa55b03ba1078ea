"""Print power forecasts as they arrive on Kafka, as a market participant would take them.

Needs `pip install confluent-kafka protobuf`, and the messages on PYTHONPATH (see docs/api.md).
"""

import argparse

from confluent_kafka import Consumer
from pampero.v1.forecast_pb2 import Forecast

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--brokers", default="127.0.0.1:9092")
parser.add_argument("--topic", default="pampero.forecasts.power.v1")
parser.add_argument("--group", default="example-subscriber")
parser.add_argument("--count", type=int, help="stop after this many forecasts")
options = parser.parse_args()

consumer = Consumer(
    {
        "bootstrap.servers": options.brokers,
        "group.id": options.group,
        "auto.offset.reset": "earliest",
        "enable.auto.offset.store": False,
    }
)
consumer.subscribe([options.topic])
printed = 0
try:
    while printed != options.count:
        message = consumer.poll(1)
        if message is None or message.error():
            continue  # The client logs errors, and recovers by itself.
        forecast = Forecast.FromString(message.value())
        # A forecast may come twice. Store it under its id, and the second replaces the first.
        means = " ".join(f"{step.mean:.2f}" for step in forecast.steps[:6])
        print(f"{forecast.id}: {means} MW {forecast.fallback_reason}".rstrip(), flush=True)
        printed += 1
        consumer.store_offsets(message)  # Only now, so that a crash loses nothing.
except KeyboardInterrupt:
    pass
finally:
    consumer.close()
