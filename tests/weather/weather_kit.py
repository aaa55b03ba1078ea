"""A simulated sky over Kansas, and ways to read what Pampero writes."""

import csv
import functools
import io
import json
import math
import re
from datetime import UTC, datetime, timedelta

HOUR, DAY = timedelta(hours=1), timedelta(days=1)
NORTH, EAST = 40, -97.5
PLACE = f"{NORTH},{EAST}"
RUN = datetime(2025, 6, 10, tzinfo=UTC)
PLANT = {"id": "plant", "kind": "pv", "latitude": NORTH, "longitude": EAST, "capacity_mw": 10}
CURVE = {"speed_ms": [3, 13, 25], "power_mw": [0, 20, 20]}
FARM = PLANT | {"id": "farm", "kind": "wind", "capacity_mw": 20, "power_curve": CURVE}


def iso(time):
    return f"{time:%Y-%m-%dT%H:%M:%SZ}"


def hours_after(start, count):
    return [start + n * HOUR for n in range(1, count + 1)]


def light_at(time):
    """85% of Haurwitz's clear sky, with the sun by the Astronomical Almanac's short formulae."""
    days = (time - datetime(2000, 1, 1, 12, tzinfo=UTC)) / DAY
    anomaly = math.radians(357.528 + 0.9856003 * days)
    ecliptic = math.radians(280.46 + 0.9856474 * days + 1.915 * math.sin(anomaly))
    tilt, north = math.radians(23.436), math.radians(NORTH)
    ascension = math.atan2(math.cos(tilt) * math.sin(ecliptic), math.cos(ecliptic))
    declination = math.asin(math.sin(tilt) * math.sin(ecliptic))
    angle = math.radians(280.46062 + 360.98564737 * days + EAST) - ascension
    up = math.sin(north) * math.sin(declination)
    up += math.cos(north) * math.cos(declination) * math.cos(angle)
    return 0.85 * 1098 * up * math.exp(-0.059 / up) if up > 0 else 0.0


@functools.cache
def light(end):
    """The mean over the hour that ends there."""
    return sum(light_at(end - (n + 0.5) / 12 * HOUR) for n in range(12)) / 12


def joules(start, end):
    return 3600 * sum(map(light, hours_after(start, (end - start) // HOUR)))


def write_table(path, header, rows):
    cells = [[iso(c) if isinstance(c, datetime) else str(c) for c in row] for row in rows]
    path.write_text("\n".join([header, *map(",".join, cells)]) + "\n")
    return path


def open_meteo_reply(north=NORTH, east=EAST, **blocks):
    """A block is its times, and for each variable a unit and a value or a function of time."""
    reply = {"latitude": north, "longitude": east, "utc_offset_seconds": 0, "timezone": "GMT"}
    for block, (times, series) in blocks.items():
        reply[f"{block}_units"] = {name: unit for name, (unit, _) in series.items()}
        reply[block] = {"time": [iso(time)[:16] for time in times]}
        for name, (_, value) in series.items():
            reply[block][name] = [value(time) if callable(value) else value for time in times]
    return reply


def write_json(path, contents):
    path.parent.mkdir(exist_ok=True)
    path.write_text(json.dumps(contents))
    return path


def rows_of(text):
    return list(csv.DictReader(io.StringIO(text)))


def series(rows, name):
    """A column by its rows' times, without the empty cells."""
    return {
        datetime.fromisoformat(row.get("valid_time") or row["time"]): float(row[name])
        for row in rows
        if row[name]
    }


def forecast_of(folder, variable, site=None):
    rows = rows_of((folder / "out/forecasts.csv").read_text())
    return series(
        [r for r in rows if r["variable"] == variable and site in (None, r["site"])], "mean"
    )


def warnings_in(done):
    """Less those that count fallbacks, as any forecast of a farm with no history is."""
    lines = done.stderr.splitlines()
    return [line for line in lines if re.match(r"warning: (?!\d+ (of|×) )", line)]


def worst_error(values, truth):
    return max(abs(value - truth(time)) for time, value in values.items())
