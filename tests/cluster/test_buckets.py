"""`serve` and `forecast` take their scans from a mock of an S3 bucket on loopback."""

import os
import shutil
import threading
from datetime import UTC
from http.server import BaseHTTPRequestHandler, HTTPServer
from urllib.parse import parse_qs, unquote, urlsplit

import local_cluster
import pytest
import yaml
from clients import Gateway
from cluster_fixtures import eventually, running
from day import START, STEP, stamp
from simulated_sites import read_rows


class Bucket(BaseHTTPRequestHandler):
    def do_GET(self):
        url, objects = urlsplit(self.path), self.server.objects
        if objects is None:
            return self.send_error(503)
        if url.query:
            prefix = parse_qs(url.query)["prefix"][0]
            listed = "".join(
                f"<Contents><Key>{key}</Key><Size>{len(data)}</Size></Contents>"
                for key, data in objects.items()
                if key.startswith(prefix)
            )
            end = "<IsTruncated>false</IsTruncated></ListBucketResult>"
            body = f"<ListBucketResult>{listed}{end}".encode()
        else:
            body = objects[unquote(url.path).removeprefix("/mock/")]
        self.send_response(200)
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *_):
        pass


@pytest.fixture
def bucket(day):
    """It is down until it is given objects."""
    bucket = HTTPServer(("127.0.0.1", 0), Bucket)
    bucket.objects = None
    threading.Thread(target=bucket.serve_forever, daemon=True).start()
    config = yaml.safe_load(day.config.read_text())
    endpoint = f"http://127.0.0.1:{bucket.server_port}"
    config["regions"][0]["s3"] = {"buckets": ["mock"], "endpoint": endpoint}
    day.config.write_text(yaml.safe_dump(config))
    with bucket:
        yield bucket
        bucket.shutdown()
    shutil.rmtree(day.folder / "images/downloads", ignore_errors=True)


def first_scans(day):
    return {
        f"ABI-L2-CMIPF/2025/319/14/{scan.name.replace('CMIPM1', 'CMIPF')}": scan.read_bytes()
        for scan in day.scans[:3]
    }


def test_forecast_fetches_the_newest_scans(bucket, day, pampero, tmp_path):
    bucket.objects = first_scans(day)
    at, direct = stamp(START + 2 * STEP), os.environ | {"no_proxy": "127.0.0.1"}
    pampero("forecast", day.config, "--at", at, "--out", tmp_path, env=direct)
    assert len(list(day.folder.glob("images/downloads/mock/**/*.nc"))) == 3
    rows = read_rows(tmp_path / "forecasts.csv")
    power = [row for row in rows if (row["site"], row["issue_time"]) == (day.plants[0], at)]
    assert {row["fallback"] for row in power} == {""}


def test_scans_are_caught_up_on_after_an_outage_that_leaves_the_gateway_in_service(bucket, day):
    port, now = local_cluster.free_port(), stamp(START + 3 * STEP)
    clock = ["--replay-from", now, "--replay-speed", 20]
    arguments = [day.config, *clock, "--listen", f"127.0.0.1:{port}"]
    server = local_cluster.pampero(day.folder, "serve", arguments, {"no_proxy": "127.0.0.1"})
    with running(server):
        outages = 'pampero_failures_total{cause="unavailable",service="ingest"}'
        eventually(lambda: local_cluster.metric(server, outages) > 0)
        assert local_cluster.http_get(server.port, "/readyz")[0] == 200

        bucket.objects = first_scans(day)
        gateway, plant = Gateway(port), day.plants[0]
        request = {"site": plant, "lead": STEP, "start_time": START, "end_time": START + 4 * STEP}

        def issue_times():
            points = gateway.GetLeadSeries(**request).points
            return [point.issue_time.ToDatetime(UTC) for point in points]

        eventually(lambda: issue_times() == [START, START + STEP, START + 2 * STEP])
