"""One server on loopback that answers as the GFS, HRRR and ECMWF buckets and Open-Meteo do."""

import functools
import json
import math
import re
import threading
from datetime import UTC, datetime
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit

import grib2
from grib2 import ATMOSPHERE, MAXIMUM, SUM, SURFACE, height
from weather_kit import DAY, EAST, HOUR, NORTH, joules, light, light_at, open_meteo_reply

KEYS = {
    "gfs": r"/gfs\.(\d{8})/(\d\d)/atmos/gfs\.t\2z\.pgrb2\.0p25\.f(\d{3})(\.idx)?",
    "hrrr": r"/hrrr\.(\d{8})/conus/hrrr\.t(\d\d)z\.wrfsfcf(\d\d)\.grib2(\.idx)?",
    "ecmwf": r"/(\d{8})/(\d\d)z/ifs/0p25/\w+/\1(?:\2)0000-([1-9]\d*)h-\w+-fc\.(?:grib2|(index))",
}
# What no site needs is filled with this, and is not even GRIB.
UNNEEDED = b"not to be fetched " * 20


def wind(time, north=NORTH):
    """At 80 and 100 m, from the west, and stronger to the north."""
    return 8 + 2 * math.sin(time.timestamp() / 20_000) + 4 * (north - NORTH)


def noaa_fields(source, run, step):
    """The lines of an index, each with its message's code, level, values and period."""
    end, now = run + step * HOUR, f"{step} hour fcst"
    bucket = (step - 1) // 6 * 6
    norths = [NORTH + 0.5 - row / 4 for row in range(5)][:: 1 if source == "gfs" else -1]
    aloft = [wind(end, north) for north in norths for _ in range(5)]
    yield f"UGRD:100 mb:{now}", None
    yield f"GUST:surface:{now}", ((2, 22), SURFACE, 14, step)
    yield f"PRES:surface:{now}", ((3, 0), SURFACE, 96_000, step)
    yield f"TMP:surface:{now}", None
    yield f"TMP:2 m above ground:{now}", ((0, 0), height(2), 288.15, step)
    for metres, speed in [(10, 5), (80, aloft), (100, aloft)][: 3 if source == "gfs" else 2]:
        yield f"UGRD:{metres} m above ground:{now}", ((2, 2), height(metres), speed, step)
        yield f"VGRD:{metres} m above ground:{now}", ((2, 3), height(metres), 0, step)
    yield f"APCP:surface:{bucket}-{step} hour acc fcst", ((1, 8), SURFACE, 0, step, bucket, SUM)
    yield f"APCP:surface:0-{step} hour acc fcst", None
    yield f"TCDC:entire atmosphere:{bucket}-{step} hour ave fcst", None
    yield f"TCDC:entire atmosphere:{now}", ((6, 1), ATMOSPHERE, 20, step)
    if source == "hrrr":
        yield f"DSWRF:surface:{now}", ((4, 7), SURFACE, light_at(end), step)
    else:
        mean = joules(run + bucket * HOUR, end) / 3600 / (step - bucket)
        yield (
            f"DSWRF:surface:{bucket}-{step} hour ave fcst",
            ((4, 192), SURFACE, mean, step, bucket),
        )


def ecmwf_fields(run, step):
    end = run + step * HOUR
    yield ("u", "pl"), None
    yield ("2t", "sfc"), ((0, 0), height(2), 288.15, step)
    yield ("ssrd", "sfc"), ((4, 7), SURFACE, joules(run, end), step, 0, SUM)
    yield ("msl", "sfc"), None
    yield ("10fg", "sfc"), ((2, 22), height(10), 14, step, step - 1, MAXIMUM)
    for metres, speed in (10, 5), (100, wind(end)):
        yield (f"{metres}u", "sfc"), ((2, 2), height(metres), speed, step)
        yield (f"{metres}v", "sfc"), ((2, 3), height(metres), 0, step)


@functools.cache
def step_file(source, run, step):
    """Its bytes, and its index."""
    model = {"gfs": grib2.GFS, "hrrr": grib2.HRRR, "ecmwf": grib2.IFS}[source]
    grid = (grib2.lambert if source == "hrrr" else grib2.latitude_longitude)(NORTH, EAST)
    fields = ecmwf_fields(run, step) if source == "ecmwf" else noaa_fields(source, run, step)
    data, lines = b"", []
    for name, field in fields:
        message = grib2.message(model, run, grid, *field) if field else UNNEEDED
        if source == "ecmwf":
            entry = {"date": f"{run:%Y%m%d}", "time": f"{run:%H%M}", "step": str(step)}
            entry |= {"param": name[0], "levtype": name[1]}
            lines.append(json.dumps(entry | {"_offset": len(data), "_length": len(message)}))
        else:
            lines.append(f"{len(lines) + 1}:{len(data)}:d={run:%Y%m%d%H}:{name}:")
        data += message
    return data, "\n".join([*lines, ""]).encode()


def open_meteo_series(name, north):
    if name.startswith("wind_speed"):
        return "m/s", 5 if name.endswith("_10m") else lambda time: wind(time, north)
    if name.startswith("wind_direction"):
        return "°", 270
    return {
        "shortwave_radiation": ("W/m²", light),
        "temperature_2m": ("°C", 15),
        "wind_gusts_10m": ("m/s", 14),
        "snowfall": ("cm", 0),
    }.get(name, ("undefined", None))


class Handler(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True

    def do_GET(self):
        mock, url = self.server, urlsplit(self.path)
        with mock.lock:
            mock.requests.append((self.path, self.headers))
            fault = next((f for f in mock.faults if f[2] and re.search(f[0], self.path)), None)
            if fault:
                fault[2] -= 1
        self.fault = fault and fault[1]
        if isinstance(self.fault, tuple):
            return self.answer(*self.fault)
        if url.path.endswith("/static/meta.json"):
            start = mock.newest_run()
            meta = {"last_run_initialisation_time": int(start.timestamp())}
            meta["last_run_availability_time"] = int(mock.available.timestamp())
            return self.answer(200, json.dumps(meta).encode())
        if url.path == "/v1/forecast":
            return self.open_meteo(dict(parse_qsl(url.query)))
        for source, pattern in KEYS.items():
            if found := re.fullmatch(mock.prefix + pattern, url.path):
                run = datetime.strptime(found[1] + found[2], "%Y%m%d%H").replace(tzinfo=UTC)
                stream = "scda" if run.hour % 12 and f"{run:%F}" < "2026-05-12" else "oper"
                in_stream = source != "ecmwf" or url.path.count(stream) == 2
                if in_stream and mock.has(run, int(found[3])):
                    data, index = step_file(source, run, int(found[3]))
                    return self.answer(200, index) if found[4] else self.send_range(data)
        self.answer(404, b"<Error><Code>NoSuchKey</Code></Error>")

    def send_range(self, data):
        if self.fault == "short":
            data = data[: len(data) // 2]
        if self.fault == "whole":
            return self.answer(200, data)
        first, last = re.fullmatch(r"bytes=(\d+)-(\d*)", self.headers["Range"]).groups()
        part = data[int(first) : int(last) + 1 if last else None]
        span = f"bytes {first}-{int(first) + len(part) - 1}/{len(data)}"
        self.answer(206 if part else 416, part, {"Content-Range": span})

    def open_meteo(self, query):
        run = self.server.newest_run()
        if "run" in query:
            run = datetime.fromisoformat(query["run"] + "Z")
        if not self.server.has(run, 1):
            return self.answer(
                400, b'{"error":true,"reason":"The requested model run is not available"}'
            )
        assert query["wind_speed_unit"] == "ms" and query["models"] == "ecmwf_ifs"
        today = (run if "run" in query else datetime.now(UTC)).replace(hour=0, minute=0)
        today = today.replace(second=0, microsecond=0)
        first = run if "run" in query else today - int(query.get("past_days", 0)) * DAY
        count = (today + int(query["forecast_days"]) * DAY - first) // HOUR
        times, replies = [first + n * HOUR for n in range(count)], []
        for north in map(float, query["latitude"].split(",")):
            series = {name: open_meteo_series(name, north) for name in query["hourly"].split(",")}
            replies.append(open_meteo_reply(north, hourly=(times, series)))
        self.answer(200, json.dumps(replies if len(replies) > 1 else replies[0]).encode())

    def answer(self, status, body=b"", headers=None):
        self.server.sent.append(body)
        self.send_response(status)
        for name, value in {"Content-Length": len(body), **(headers or {})}.items():
            self.send_header(name, str(value))
        self.end_headers()
        self.wfile.write(body[: len(body) // 2] if self.fault == "cut" else body)
        self.close_connection = self.fault == "cut"

    def log_message(self, *_):
        pass


class Providers(ThreadingHTTPServer):
    """It has every 6-hourly run that started an hour ago or more, until `has` is replaced."""

    request_queue_size = 64

    def __init__(self, host="127.0.0.1"):
        super().__init__((host, 0), Handler)
        self.endpoint = f"http://{host}:{self.server_port}"
        self.lock, self.requests, self.sent, self.faults = threading.Lock(), [], [], []
        self.prefix, self.started = "", datetime.now(UTC)
        self.available = self.started - HOUR / 2
        self.has = lambda run, step: run <= self.newest_run()

    def newest_run(self):
        seconds = (self.started - HOUR).timestamp()
        return datetime.fromtimestamp(seconds // 21_600 * 21_600, UTC)

    def spoil(self, pattern, fault, times=math.inf):
        """`fault` is an answer, as (status, body, headers), or "cut", "short" or "whole"."""
        self.faults.append([pattern, fault, times])

    def asked(self, pattern=""):
        return [path for path, _ in self.requests if re.search(pattern, path)]

    def source(self, name, **keys):
        return {"source": name, "endpoint": self.endpoint, **keys}

    def handle_error(self, request, client_address):
        """A client may hang up on a file that it has enough of."""
