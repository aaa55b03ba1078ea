"""Hands a simulated day to a release, and follows what comes of it."""

import contextlib
import threading
from concurrent.futures import ThreadPoolExecutor

import grpc
from clients import Follower
from day import FARM, Day
from release import until
from trial import PORTFOLIOS, POWER


@contextlib.contextmanager
def repeating(action, pause, most):
    """Calls it on a thread, with a pause in between, while the block runs."""
    stop = threading.Event()

    def repeat():
        for _ in range(most):
            action()
            if stop.wait(pause):
                return

    with ThreadPoolExecutor(1) as pool:
        outcome = pool.submit(repeat)
        try:
            yield
        finally:
            stop.set()
    outcome.result()


class Feed:
    def __init__(self, build, release, steps):
        self.release, self.times, self.failed_calls = release, [], []
        self.day = Day(build, release.data, steps)
        clock = self.day.arguments[1:]
        replay = {
            f.removeprefix("--replay-"): v for f, v in zip(clock[::2], clock[1::2], strict=True)
        }
        self.values = release.values_for(self.day.config) | {"replay": replay}

    def connect(self):
        patient = self.release.gateway()
        until(lambda: patient.latest(FARM))
        self.stream = self.release.stack.enter_context(contextlib.closing(Follower(patient)))
        self.topics = self.release.topics()
        self.gateway = self.release.gateway(waits=False)

    def submit(self, *where, **values):
        """Until it is accepted, as a plant's logger would."""

        def is_accepted():
            try:
                self.gateway.submit(*where, **values)
            except grpc.RpcError as error:
                self.failed_calls.append(error)
                return False
            return True

        until(is_accepted)

    def step(self, meanwhile=lambda: None):
        """Delivers the next inputs, and waits for all their forecasts on the stream."""
        self.times.append(time := self.day.step(self))
        meanwhile()
        until(lambda: all(self.stream.of(*run, time) for run in self.day.runs_due()))

    def check(self):
        """Each forecast was streamed once, is on its topic unchanged, and was scored once."""
        runs = [(*run, time) for run in self.day.runs_due() for time in self.times]
        until(
            lambda: (
                self.topics.read()
                and all(self.stream.of(*r)[-1] in self.topics.of(*r) for r in runs)
            )
        )
        for run in runs:
            editions = [one.SerializeToString(deterministic=True) for one in self.stream.of(*run)]
            # A total is issued again when a member comes late.
            assert len(editions) == (len(set(editions)) if run[0] in PORTFOLIOS else 1), run
            if run[0] not in PORTFOLIOS:
                assert all(one == self.stream.of(*run)[0] for one in self.topics.of(*run)), run
        assert not self.topics.dead_letters

        def pairs():
            return (self.gateway.scores() or {}).get((FARM, POWER), [0])[0]

        until(lambda: pairs() >= self.day.farm_pairs())
        assert pairs() == self.day.farm_pairs()
