"""Simulated plants and farms, with weather runs whose errors are known."""

import csv
import math
import random
from datetime import UTC, datetime, timedelta

import yaml

HOUR = timedelta(hours=1)
DAY = timedelta(days=1)
CURVE = {"speed_ms": [3, 13, 25], "power_mw": [0, 20, 20]}


def stamp(time):
    return time.strftime("%Y-%m-%dT%H:%M:%SZ")


def hours(first, last):
    """The ends of the hours in (first, last]."""
    return [first + HOUR * i for i in range(1, int((last - first) / HOUR) + 1)]


def write_table(path, header, rows):
    with open(path, "w", newline="") as file:
        file.write(header + "\n")
        csv.writer(file).writerows(
            [stamp(cell) if isinstance(cell, datetime) else cell for cell in row] for row in rows
        )


def configure(folder, *sites, **rest):
    (folder / "pampero.yaml").write_text(yaml.safe_dump({"sites": list(sites), **rest}))
    return folder / "pampero.yaml"


def read_rows(path, variable="power"):
    """The rows of a forecasts.csv, with its times and its mean parsed."""
    with open(path, newline="") as file:
        rows = [row for row in csv.DictReader(file) if variable in (None, row["variable"])]
    for row in rows:
        row["issued"] = datetime.fromisoformat(row["issue_time"]).astimezone(UTC)
        row["valid"] = datetime.fromisoformat(row["valid_time"]).astimezone(UTC)
        row["lead"] = row["valid"] - row["issued"]
        row["mean"] = float(row["mean"])
    return rows


def wandering(seed, count, memory):
    """Standard normal values, each correlated by `memory` with the one before."""
    noise, value = random.Random(seed), 0
    return [
        value := memory * value + math.sqrt(1 - memory**2) * noise.gauss() for _ in range(count)
    ]


class Site:
    """`power` is a sound site's, for each hour in (first, last] and for two days more."""

    def __init__(self, first, last):
        self.first, self.last = first, last
        self.times = hours(first, last + 2 * DAY)

    def issues(self):
        return [self.first + DAY * i for i in range((self.last - self.first).days + 1)]

    def write_meter(self, path, reads=lambda time, power: power):
        """Return what it read."""
        made = {time: reads(time, power) for time, power in self.power.items()}
        write_table(path, "time,power", made.items())
        return made


class Plant(Site):
    """10 MW of level panels at 33° south, under skies that the weather runs know nearly."""

    keys = {"kind": "pv", "latitude": -33, "longitude": 0, "capacity_mw": 10, "tilt_deg": 0}

    def __init__(self, first, last, seed=1):
        super().__init__(first, last)
        skies = wandering(seed, len(self.times), 0.95)
        misses = wandering(seed + 100, len(self.times), 0.6)
        self.ghi, self.power = {}, {}
        for time, sky, miss in zip(self.times, skies, misses, strict=True):
            heights = [self.sun(time - HOUR * part)[1] for part in (0.17, 0.5, 0.83)]
            clear = sum(1050 * max(height, 0) ** 1.15 for height in heights) / 3
            self.ghi[time] = clear * min(1, max(0.3, 0.85 + 0.22 * sky))
            self.power[time] = min(self.ghi[time] * (1 + 0.03 * miss) / 105, 10)

    @staticmethod
    def sun(time):
        """The eastward and the upward part of its direction."""
        year = 2 * math.pi * time.timetuple().tm_yday / 365
        declination = -0.409 * math.cos(year + 0.17)
        ahead = 9.87 * math.sin(2 * year - 2.79) - 7.67 * math.sin(year - 0.05)
        angle = math.radians(15 * (time.hour - 12) + (time.minute + ahead) / 4)
        latitude = math.radians(-33)
        along = math.cos(declination) * math.cos(angle) * math.cos(latitude)
        up = math.sin(declination) * math.sin(latitude) + along
        return -math.cos(declination) * math.sin(angle), up

    def write_runs(self, path, issues=None):
        runs = issues or self.issues()
        rows = ((run, t, self.ghi[t]) for run in runs for t in hours(run, run + 2 * DAY))
        write_table(path, "issue_time,time,ghi", rows)


class Farm(Site):
    """20 MW, whose weather models err each in its own way."""

    keys = {"kind": "wind", "capacity_mw": 20}

    def __init__(self, first, last, seed=1):
        super().__init__(first, last)
        self.seed = seed
        winds = wandering(seed, len(self.times), 0.93)
        self.speed = {t: abs(8.5 + 2.8 * wind) for t, wind in zip(self.times, winds, strict=True)}
        self.power = {t: 20 / (1 + math.exp(5.2 - 0.65 * v)) for t, v in self.speed.items()}

    def runs(self, error=0.6, seed=0):
        """Rows of issue time, time and speed."""
        for index, run in enumerate(self.issues()):
            misses = wandering(f"{self.seed} {seed} {index}", 48, 0.8)
            for time, miss in zip(hours(run, run + 2 * DAY), misses, strict=True):
                yield run, time, round(abs(self.speed[time] + error * miss), 2)

    def write_runs(self, path, error=0.6):
        write_table(path, "issue_time,time,wind_speed", self.runs(error))
