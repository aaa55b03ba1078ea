"""Services under test, beside a single process that gets the same inputs and is never disturbed."""

from datetime import UTC

import local_cluster
from clients import Follower, Gateway, Topics
from cluster_fixtures import eventually
from day import FARM
from local_cluster import free_port, metric

POWER = 3
PORTFOLIOS = "east", "west", "farms"


def substance(forecast):
    """All but when it was made, and when its model was."""
    copy = type(forecast)()
    copy.CopyFrom(forecast)
    copy.ClearField("created_time")
    copy.ClearField("model_version")
    return copy


class Trial:
    def __init__(self, day, backing, settings=()):
        self.day = day
        self.backing = backing
        self.editions = {}  # Of the totals that `catch_up` has seen revised.
        # Offsets are then committed only on leaving a group, so a kill is sure to cause repeats.
        self.environment = backing.environment | {"PAMPERO_RDKAFKA_AUTO_COMMIT_INTERVAL_MS": 600000}
        self.environment.update(settings)
        port, lone_port = free_port(), free_port()
        self.services = local_cluster.services(
            backing.folder, day.arguments, self.environment, port
        )
        self.lone_process = local_cluster.pampero(
            backing.folder, "lone", day.arguments, {"PAMPERO_LISTEN": f"127.0.0.1:{lone_port}"}
        )
        self.gateway, self.lone_gateway = Gateway(port), Gateway(lone_port)

    def connect(self):
        for gateway in self.gateway, self.lone_gateway:
            eventually(lambda gateway=gateway: gateway.latest(FARM))
        self.topics = Topics(self.backing)
        self.stream, self.expected = Follower(self.gateway), Follower(self.lone_gateway)

    def close(self):
        for client in self.topics, self.stream, self.expected:
            client.close()

    def step(self):
        return self.day.step(self.gateway, self.lone_gateway)

    def missing(self, time):
        self.topics.read()
        places = self.topics, self.stream, self.expected
        return [run for run in self.day.runs_due() if not all(p.of(*run, time) for p in places)]

    def changed(self):
        """The forecasts that have come again under their ids, and were not the same."""
        runs = [one for one in self.topics.read().all() if any(f != one[0] for f in one)]
        return [one[0].id for one in runs if self.editions.get(one[0].id) != len(one)]

    def check(self, time):
        """Every forecast arrives and is right, repeats are identical, and scores count once."""
        eventually(lambda: not self.missing(time))
        for run in self.day.runs_due():
            (expected,) = self.expected.of(*run, time)
            (streamed,) = self.stream.of(*run, time)
            assert substance(streamed) == substance(expected)
            assert streamed == self.topics.of(*run, time)[0]
        assert not self.changed()
        self.check_scores()

    def catch_up(self, times):
        """After steps that came all at once. A total may then be issued before its last member."""

        def agree(run):
            last = [(p.of(*run) or [None])[-1] for p in (self.expected, self.stream, self.topics)]
            return all(last) and substance(last[0]) == substance(last[1]) and last[1] == last[2]

        runs = [(*run, time) for run in self.day.runs_due() for time in times]
        eventually(lambda: self.topics.read() and all(map(agree, runs)))
        for one in self.topics.read().all():
            if one[0].site in PORTFOLIOS and one[0].issue_time.ToDatetime(UTC) in times:
                self.editions[one[0].id] = len(one)
        assert not self.changed()
        self.check_scores()

    def check_scores(self):
        def scores_agree():
            scores = self.gateway.scores()
            pairs = scores and scores.get((FARM, POWER), [0])[0]
            return pairs == self.day.farm_pairs() and scores == self.lone_gateway.scores()

        eventually(scores_agree)
        assert not self.topics.read().dead_letters

    def handled_by(self, server):
        return metric(server, "pampero_messages_total")
