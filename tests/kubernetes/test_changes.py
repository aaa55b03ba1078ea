"""An upgrade, the loss of each pod, and scaling, under a steady feed. PostgreSQL is the archive."""

import contextlib
import functools
import re
import urllib.request

import grpc
import pytest
from confinement import check_confinement
from day import FARM
from feed import Feed, repeating
from release import WITH_POSTGRES, component, is_ready, until


@pytest.fixture(scope="module")
def feed(build, release):
    release.start_postgres()
    feed = Feed(build, release, steps=48)
    release.helm("install", feed.values, WITH_POSTGRES)
    feed.connect()
    feed.step()
    feed.check()
    return feed


@contextlib.contextmanager
def steady_calls(release):
    """Gives the outcomes of calls that are never tried twice, on an old connection and on new."""
    address, outcomes = release.gateway_address(), []
    lasting = release.gateway(address=address, waits=False)

    def call():
        fresh = release.gateway(address=address, waits=False)
        for client in lasting, fresh:
            for method, fields in (
                ("GetLatestForecast", {"site": FARM}),
                ("GetScores", {"sites": [FARM]}),
            ):
                try:
                    getattr(client, method)(**fields)
                    outcomes.append(None)
                except grpc.RpcError as error:
                    outcomes.append(f"{method}: {error.code().name}: {error.details()}")
        fresh.channel.close()

    with repeating(call, pause=0.1, most=100_000):
        yield outcomes


def names(pods):
    return {pod["metadata"]["name"] for pod in pods}


def test_an_upgrade_fails_no_call_and_loses_and_doubles_no_forecast(feed, release):
    before = names(release.pods())
    with repeating(feed.step, pause=1.5, most=24), steady_calls(release) as outcomes:
        release.helm("upgrade", feed.values, WITH_POSTGRES, {"env": {"PAMPERO_RATE_LIMIT": "2000"}})
        release.wait_until_settled()
    print(f"{len(outcomes)} calls and {len(feed.times) - 1} steps during the upgrade")
    assert not before & names(release.pods())
    assert outcomes
    assert not [*filter(None, outcomes), *feed.failed_calls]
    feed.check()


def test_deleting_each_pod_loses_and_doubles_no_forecast(feed, release):
    pods = release.pods()
    first, second = (pod for pod in pods if component(pod) == "gateway")
    with steady_calls(release):
        for pod in first, second, *(pod for pod in pods if component(pod) != "gateway"):
            if pod is second:
                old = names([first, second])
                until(lambda old=old: names(filter(is_ready, release.pods("gateway"))) - old)
            name = pod["metadata"]["name"]
            feed.step(functools.partial(release.kubectl, "delete", "pod", name, "--wait=false"))
        release.wait_until_settled()
    assert not names(pods) & names(release.pods())
    feed.check()


def has_handled_messages(pod):
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with direct.open(f"http://{pod['status']['podIP']}:9464/metrics", timeout=60) as answer:
        return re.search(r"^pampero_messages_total\S+ [1-9]", answer.read().decode(), re.MULTILINE)


def test_scaling_to_three_and_back_loses_and_doubles_no_forecast(feed, release):
    def scale(replicas):
        with repeating(feed.step, pause=1.5, most=5), steady_calls(release):
            both = "deployment/pampero-pv", "deployment/pampero-verification"
            release.kubectl("scale", *both, f"--replicas={replicas}")
            release.wait_until_settled()
        feed.step()

    scale(3)
    for name in "pv", "verification":
        pods = release.pods(name)
        assert len(pods) == 3
        until(lambda pods=pods: sum(1 for pod in pods if has_handled_messages(pod)) > 1)
    scale(1)
    feed.check()


def test_the_pods_kept_within_their_limits(feed, release):
    check_confinement(release)
