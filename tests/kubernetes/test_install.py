"""From an empty namespace to forecasts, with the default values: mutual TLS, and Redis alone."""

import csv
import os
import ssl
import subprocess
import sys

import pytest
from confinement import check_confinement
from feed import Feed
from release import until


@pytest.fixture(scope="module")
def feed(build, release):
    feed = Feed(build, release, steps=3)
    release.helm("install", feed.values)
    feed.connect()
    return feed


def test_helm_names_what_is_missing_and_installs_nothing(release):
    wrong = {
        "gateway": {"tlsSecret": "absent", "tokensSecret": "pampero-redis"},
        "data": {"existingClaim": "misspelt"},
    }
    refusal = release.attempt_helm("install", wrong).stderr
    assert 'gateway.tlsSecret: there is no Secret "absent"' in refusal
    assert 'gateway.tokensSecret: the Secret "pampero-redis" has no tokens.yaml' in refusal
    assert 'data.existingClaim: there is no PersistentVolumeClaim "misspelt"' in refusal
    assert not release.get("deployments")


def test_a_client_with_a_token_streams_forecasts_over_tls_through_the_service(feed, release):
    for _ in range(3):
        feed.step()
    feed.check()
    (forecast,) = feed.stream.of(feed.day.plants[0], "power", feed.times[-1])
    assert not forecast.fallback_reason
    assert max(step.mean for step in forecast.steps) > 0
    assert release.gateway("a-strangers-token").code("StreamForecasts") == "UNAUTHENTICATED"


def test_a_subscriber_reads_the_topic(feed, release, source, messages):
    options = ["--brokers", release.servers.broker.address, "--count", "5"]
    command = [sys.executable, source / "examples/subscribe.py", *options]
    environment = os.environ | {"PYTHONPATH": str(messages)}
    printed = subprocess.check_output(command, env=environment, text=True, timeout=300)
    assert printed.count("/power/") == 5


def test_helm_test_passes(feed, release):
    assert "Every service is ready" in release.helm_test()


def test_the_fit_job_completes(feed, release):
    assert "Stored " in release.run_fit()


def test_the_quick_start_runs_in_the_image(feed, release):
    script = (
        "cd /tmp && test $(id -un) = pampero"
        " && pampero-simulate --out day --size 1000 --scans 4 >&2"
        " && pampero forecast day/pampero.yaml --out out >&2 && cat out/forecasts.csv"
    )
    table = release.kubectl("exec", "deployment/pampero-imagecast", "--", "sh", "-c", script)
    rows = [row for row in csv.DictReader(table.splitlines()) if row["variable"] == "power"]
    assert (
        len({row["site"] for row in rows if float(row["mean"]) > 0 and not row["fallback"]}) == 12
    )


def test_a_renewed_secret_reaches_the_running_gateways(feed, release):
    cert, key = release.authority.issue("renewed", "DNS:pampero-gateway")
    files = {"tls.crt": cert.read_text(), "tls.key": key.read_text()}
    release.apply(release.secret("pampero-gateway-tls", files))
    addresses = [(pod["status"]["podIP"], 8470) for pod in release.pods("gateway")]
    looks = iter(range(10_000))

    def is_served():
        # Has the kubelet look at the Secret now, and not within a minute or two.
        gateways = "--selector=app.kubernetes.io/component=gateway"
        release.kubectl("annotate", "pods", gateways, "--overwrite", f"look={next(looks)}")
        try:
            return all(ssl.get_server_certificate(one) == files["tls.crt"] for one in addresses)
        except ssl.SSLError:
            return False  # The files changed during the handshake.

    until(is_served)


def test_the_pods_kept_within_their_limits(feed, release):
    check_confinement(release)
