"""A simulated day whose inputs a test hands to the services one step at a time."""

import math
import random
import subprocess
from datetime import UTC, datetime, timedelta

import yaml
from simulated_sites import stamp

START = datetime(2025, 11, 15, 14, tzinfo=UTC)
STEP = timedelta(minutes=10)
STEPS = 26
FARM = "farm/<b>=1"
FARM_LEADS = 6


class Day:
    """Six PV plants under scans, in the portfolios east and west, and a wind farm with a meter."""

    def __init__(self, build, folder, steps=STEPS):
        self.folder, self.steps = folder, steps
        options = ["--plants", "6", "--size", "256", "--scans", steps, "--start", stamp(START)]
        # So slow that no cloud from beyond these small scans reaches a plant.
        options += ["--east-kmh", 2, "--north-kmh", 0]
        command = [build / "pampero-simulate", "--out", folder, *map(str, options)]
        subprocess.run(command, check=True, capture_output=True)
        (folder / "images").rename(folder / "waiting")
        (folder / "images").mkdir()
        self.scans = sorted((folder / "waiting").iterdir())
        self.steps_taken = 0

        noise = random.Random(1)
        self._power = {
            i: round(5 + 4 * math.sin(i / 25) + noise.uniform(-1, 1), 3)
            for i in range(-1500, steps)
        }
        self.farm_table = folder / "farm.csv"
        rows = (f"{stamp(START + i * STEP)},{self._power[i]}\n" for i in range(-1500, 0))
        self.farm_table.write_text("time,power\n" + "".join(rows))

        self.config = folder / "pampero.yaml"
        config = yaml.safe_load(self.config.read_text())
        self.plants = [site["id"] for site in config["sites"]]
        farm = {"id": FARM, "kind": "wind", "capacity_mw": 10, "step": "10m", "horizon": "1h"}
        config["sites"].append(farm | {"measurements": "farm.csv", "method": "nielsen"})
        config["portfolios"] = [
            {"id": "east", "sites": self.plants[:3]},
            {"id": "west", "sites": self.plants[3:]},
            {"id": "farms", "sites": [FARM]},
        ]
        config["serve"] = {"poll_interval": "1s"}
        self.config.write_text(yaml.safe_dump(config))

    @property
    def arguments(self):
        """A clock that runs on from the last step, yet stops before a tick falls due."""
        last = START + (self.steps - 1) * STEP
        until = last + STEP - timedelta(seconds=1)
        clock = ["--replay-from", stamp(last), "--replay-until", stamp(until), "--replay-speed", 2]
        return [self.config, *clock]

    def step(self, *clients):
        """Deliver the next scan, and the farm's next reading to each client. Return their time."""
        index = self.steps_taken
        self.steps_taken += 1
        for client in clients:
            client.submit(FARM, START + index * STEP, power=self._power[index])
        self.scans[index].rename(self.folder / "images" / self.scans[index].name)
        return START + index * STEP

    def runs_due(self):
        """The site and variable of every forecast that a step brings."""
        solar = ["reflectance", "ghi", "gti", "power"]
        others = [FARM, "east", "west", "farms"]
        return [(p, v) for p in self.plants for v in solar] + [(o, "power") for o in others]

    def farm_pairs(self):
        """Each reading verifies the runs of the last hour; the table's last row made the first."""
        return sum(min(earlier, FARM_LEADS) for earlier in range(1, self.steps_taken + 1))
