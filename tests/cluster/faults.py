"""Kills services and servers at random under a steady feed, and compares with an undisturbed run.

It takes minutes, so it is run only by name. PAMPERO_FAULTS (200) and PAMPERO_SEED (1) set it:
python -m pytest -s tests/cluster/faults.py
"""

import collections
import os
import random
import signal
import time
from concurrent.futures import ThreadPoolExecutor

import grpc
from cluster_fixtures import eventually, running
from day import FARM, Day
from trial import PORTFOLIOS, Trial

FAULTS = int(os.environ.get("PAMPERO_FAULTS", "200"))
SEED = int(os.environ.get("PAMPERO_SEED", "1"))
FAULTS_IN_A_STEP = 4


class Persistent:
    """Sends a reading until it is accepted, as a plant's logger would."""

    def __init__(self, gateway):
        self._gateway = gateway

    def submit(self, *where, **values):
        def is_accepted():
            try:
                self._gateway.submit(*where, **values)
            except grpc.RpcError:
                return False
            return True

        eventually(is_accepted, seconds=600)


def test_random_kills_lose_nothing_and_double_nothing(build, messages, backing, database, tmp_path):
    day = Day(build, tmp_path, steps=2 + FAULTS // FAULTS_IN_A_STEP)
    trial = Trial(day, backing, database.environment)
    servers = [backing.broker, backing.redis, database.server]
    victims = [*trial.services.values(), *servers]
    chance, killed, exits = random.Random(SEED), collections.Counter(), collections.Counter()

    def restart_the_exited():
        for service in trial.services.values():
            if service.process.poll() is not None:
                exits[service.name] += 1
                service.start()

    with running(trial.lone_process, *trial.services.values()), ThreadPoolExecutor(1) as feed:
        trial.connect()
        trial.check(trial.step())
        steps = []
        for fault in range(FAULTS):
            if fault % FAULTS_IN_A_STEP == 0:
                steps.append(feed.submit(day.step, Persistent(trial.gateway), trial.lone_gateway))
            time.sleep(chance.uniform(0, 1.5))
            victim = chance.choice(victims)
            victim.stop(signal.SIGKILL)
            killed[victim.name] += 1
            time.sleep(chance.uniform(0, 0.5))
            victim.start()
            if victim in servers:
                victim.wait_until_ready()
            restart_the_exited()
        eventually(lambda: restart_the_exited() or steps[-1].done(), seconds=600)
        times = [step.result() for step in steps]
        trial.catch_up(times)

        runs = [(*run, time) for run in day.runs_due() for time in times]
        revised = {run for run in runs if len(trial.stream.of(*run)) > 1}
        assert {site for site, _, _ in revised} <= set(PORTFOLIOS)
        (archived,) = database.rows(
            "SELECT count(DISTINCT (site, variable, issue_time)) FROM pampero.forecasts "
            f"WHERE issue_time >= '{times[0]}'"
        )
        assert int(archived["count"]) == len(runs)
        (readings,) = database.rows(f"SELECT count(*) FROM pampero.readings WHERE site = '{FARM}'")
        assert int(readings["count"]) == 1500 + day.steps_taken
        trial.close()
    print(f"\nseed {SEED}, {killed.total()} kills: {dict(killed)}")
    print(f"{len(runs)} forecasts and all scores equal the undisturbed run's")
    print(f"{len(revised)} totals had more than one edition; exits of their own: {dict(exits)}")
