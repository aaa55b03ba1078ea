"""`forecast`, `fit` and `backtest` fetch their weather from mocks of the providers."""

import json
import re
import time

import pytest
from providers import UNNEEDED, wind
from weather_kit import (
    DAY,
    FARM,
    HOUR,
    PLANT,
    RUN,
    forecast_of,
    hours_after,
    iso,
    light,
    warnings_in,
    worst_error,
    write_json,
    write_table,
)

SOURCES = ["gfs", "hrrr", "ecmwf", "open-meteo"]
# By then each source's run of 00:00 is due, and with a delay of 8 hours no later one.
NOW = RUN + 9 * HOUR
NEWEST = r"20250610.*t00z"


def site(base, providers, source="gfs", **keys):
    return base | {"horizon": "24h", "weather": providers.source(source, delay="8h", **keys)}


def follows_the_sun(folder, tolerance=25):
    ghi = forecast_of(folder, "ghi")
    return max(ghi) >= RUN + 15 * HOUR and worst_error(ghi, light) < tolerance


@pytest.mark.parametrize("source", SOURCES)
def test_each_site_gets_its_own_weather_from_one_download(providers, forecast, tmp_path, source):
    farm = FARM | {"hub_height_m": 80 if source == "hrrr" else 100}
    north = farm | {"id": "north", "latitude": 40.25}
    done = forecast(NOW, *(site(base, providers, source) for base in (PLANT, farm, north)))
    assert not warnings_in(done)
    assert follows_the_sun(tmp_path)
    # The curve gives 2 MW for each m/s above 3.
    power = forecast_of(tmp_path, "power", "farm")
    assert worst_error(power, lambda end: 2 * (wind(end) - 3)) < 0.8
    if source != "ecmwf":
        further = forecast_of(tmp_path, "power", "north")
        assert all(1.5 < further[end] - power[end] < 2.3 for end in power)

    asked = [(path, headers["Range"]) for path, headers in providers.requests]
    assert len(asked) == len(set(asked))
    assert not any(UNNEEDED[:18] in body for body in providers.sent)
    assert re.search(r"fetching 1 run\(s\) in \d+ \S+, about \d+ kB", done.stderr)
    assert ("CC BY 4.0" in done.stdout) == (source in ("ecmwf", "open-meteo"))
    if source == "open-meteo":
        assert len(asked) == 2 and "latitude=40.0000,40.2500&" in asked[1][0]


def test_a_farm_downloads_no_radiation(providers, forecast):
    forecast(NOW, site(FARM, providers))
    assert not any(
        headers["Range"].endswith("-") for _, headers in providers.requests if "Range" in headers
    )


@pytest.mark.parametrize("source", ["ecmwf", "open-meteo"])
def test_a_second_backtest_makes_no_call_and_gives_the_same(providers, backtest, tmp_path, source):
    providers.has = lambda run, step: run != RUN + 6 * HOUR
    plant = site(PLANT, providers, source)
    first = backtest(NOW, NOW + DAY, plant)
    assert "the run of 2025-06-10T06:00:00Z is missing" in first.stderr
    assert not providers.asked("20250611/06|run=2025-06-11T06")
    assert "CC BY 4.0" in (tmp_path / "out/report.html").read_text()
    assert "CC BY 4.0" in (tmp_path / "out/credits.txt").read_text()
    forecasts = (tmp_path / "out/forecasts.csv").read_text()

    providers.requests.clear()
    assert "missing" in backtest(NOW, NOW + DAY, plant).stderr
    assert not providers.requests
    assert (tmp_path / "out/forecasts.csv").read_text() == forecasts


def test_a_run_is_not_known_before_its_usual_delay(providers, forecast):
    plant = PLANT | {"horizon": "6h", "weather": providers.source("gfs")}
    forecast(RUN + 9.9 * HOUR, plant)
    assert not providers.asked("t06z")
    forecast(RUN + 10 * HOUR, plant)
    assert providers.asked("t06z")


def test_fit_learns_from_a_run_a_day_where_the_meter_has_readings(providers, pampero, tmp_path):
    hours = hours_after(RUN - 40 * DAY, 40 * 24)
    write_table(tmp_path / "farm.csv", "time,power", [(end, wind(end)) for end in hours])
    farm = site(FARM, providers, "open-meteo", history="20d") | {"measurements": "farm.csv"}
    config = write_json(tmp_path / "pampero.yaml", {"sites": [farm | {"method": "power-curve"}]})
    until = iso(RUN + 100 * DAY)
    pampero("fit", config, "--until", until)
    runs = sorted(re.search(r"run=(.*)", path)[1] for path in providers.asked())
    assert runs[:-1] == [iso(RUN - n * DAY)[:16] for n in range(20, 0, -1)]

    pampero("forecast", config, "--at", until, "--out", tmp_path / "out")
    assert len(providers.asked()) == 21
    assert worst_error(forecast_of(tmp_path, "power"), wind) < 1


def test_half_a_run_is_used_and_the_rest_fetched_when_it_comes(providers, forecast, tmp_path):
    providers.has = lambda run, step: run < RUN or step <= 10
    done = forecast(NOW, site(PLANT, providers))
    assert "the run of 2025-06-10T00:00:00Z is there only in part" in done.stderr
    assert providers.asked("20250609.*t18z") and follows_the_sun(tmp_path)

    providers.has = lambda run, step: True
    providers.requests.clear()
    assert not warnings_in(forecast(NOW, site(PLANT, providers)))
    assert {int(re.search(r"\.f(\d+)", path)[1]) for path in providers.asked()} == set(
        range(11, 39)
    )


def test_a_damaged_file_in_the_cache_is_fetched_again(providers, forecast, tmp_path):
    forecast(NOW, site(PLANT, providers))
    damaged = next(tmp_path.glob("weather-cache/*/*/*.cbor"))
    damaged.write_bytes(damaged.read_bytes()[:-30] + bytes(30))
    providers.requests.clear()
    forecast(NOW, site(PLANT, providers))
    assert len(providers.asked("idx")) == 1 and follows_the_sun(tmp_path)


def test_a_cache_that_cannot_be_written_costs_no_forecast(providers, forecast, tmp_path):
    done = forecast(NOW, site(PLANT, providers, cache="pampero.yaml/cache"))
    assert ["cannot be written" in line for line in warnings_in(done)] == [True]
    assert follows_the_sun(tmp_path)


@pytest.mark.parametrize(
    ("source", "pattern", "fault", "told"),
    [
        ("gfs", NEWEST, (404,), "is missing"),
        ("gfs", NEWEST + r".*f\d+$", "short", "index is ahead of the file"),
        ("gfs", NEWEST, (503,), "HTTP 503"),
        ("open-meteo", "06-10T00", (400, b'{"reason":"No such run"}'), "No such run"),
    ],
)
def test_the_run_before_stands_in(providers, forecast, tmp_path, source, pattern, fault, told):
    providers.spoil(pattern, fault)
    named = warnings_in(forecast(NOW, site(PLANT, providers, source)))[0]
    assert "the run of 2025-06-10T00:00:00Z" in named and told in named
    assert follows_the_sun(tmp_path)


@pytest.mark.parametrize(
    ("source", "pattern", "fault"),
    [
        ("gfs", "f005$", "cut"),
        ("gfs", "f005$", (404,)),
        ("hrrr", "f05.grib2.idx", (503,)),
        ("ecmwf", "6h.*index", (200, b'{"param": "2t", "_off')),
        ("open-meteo", "forecast", "cut"),
        ("open-meteo", "forecast", (429, b'{"error":true,"reason":"Too many requests"}')),
    ],
)
def test_a_passing_fault_is_tried_again(providers, forecast, tmp_path, source, pattern, fault):
    providers.spoil(pattern, fault, times=1)
    assert not warnings_in(forecast(NOW, site(PLANT, providers, source)))
    assert providers.faults[0][2] == 0 and follows_the_sun(tmp_path)


def test_a_server_is_left_alone_for_as_long_as_it_asks(providers, forecast):
    providers.spoil("idx", (429, b"", {"Retry-After": 1}), times=1)
    started = time.monotonic()
    assert not warnings_in(forecast(NOW, site(PLANT, providers)))
    assert time.monotonic() - started >= 1


def test_a_server_that_ignores_ranges_is_read_once(providers, forecast, tmp_path):
    providers.spoil(r"f\d+$", "whole")
    done = forecast(NOW, site(PLANT, providers))
    assert ["ignores byte ranges" in line for line in warnings_in(done)] == [True]
    assert len(providers.asked("f005$")) == 1 and follows_the_sun(tmp_path)


def test_a_mirror_may_name_the_bucket_as_s3_does(providers, forecast, tmp_path):
    providers.prefix = "/noaa-gfs-bdp-pds"
    assert not warnings_in(forecast(NOW, site(PLANT, providers)))
    assert follows_the_sun(tmp_path)


def test_a_spent_limit_stops_the_calls_and_is_named(providers, forecast):
    providers.spoil("", (429, b'{"error":true,"reason":"Daily API request limit exceeded."}'))
    done = forecast(NOW, site(PLANT, providers, "open-meteo"), status=1)
    assert "Daily API request limit" in done.stderr.splitlines()[-1]
    assert len(providers.requests) == 1


def test_free_calls_are_counted_across_commands(providers, forecast, tmp_path):
    (tmp_path / "weather-cache").mkdir()
    (tmp_path / "weather-cache/open-meteo-calls").write_text(
        f"calls-v1\n{int(time.time()) - 100} 4999\n"
    )
    forecast(NOW, site(PLANT, providers, "open-meteo"))
    done = forecast(NOW + 3 * DAY, site(PLANT, providers, "open-meteo"), status=1)
    assert "free calls are spent until" in done.stderr and len(providers.requests) == 1


@pytest.mark.parametrize("in_file", [True, False])
def test_the_key_is_sent_and_never_shown(providers, forecast, tmp_path, monkeypatch, in_file):
    key = "made-up-key-4f1c"
    if in_file:
        (tmp_path / "key").write_text(key + "\r\n")
    else:
        monkeypatch.setenv("PAMPERO_OPEN_METEO_KEY", key)
    plant = site(PLANT, providers, "open-meteo", **({"key_file": "key"} if in_file else {}))
    runs = [forecast(NOW, plant)]
    providers.spoil("", (400, json.dumps({"reason": f"API key {key} is invalid"}).encode()))
    runs.append(forecast(NOW + 3 * DAY, plant, status=2))
    assert "check the key" in runs[1].stderr
    assert [headers["X-Api-Key"] for _, headers in providers.requests] == [key, key]
    assert not any(key in done.stdout + done.stderr for done in runs) and not providers.asked(key)
    assert not any(key.encode() in f.read_bytes() for f in tmp_path.glob("*/**/*") if f.is_file())


def test_a_source_that_is_down_leaves_the_others(providers, forecast, tmp_path):
    providers.spoil("gfs", (404,))
    plant = PLANT | {"horizon": "24h", "weather": list(map(providers.source, ["gfs", "ecmwf"]))}
    assert "gfs: the run of" in forecast(NOW, plant).stderr
    assert follows_the_sun(tmp_path)


@pytest.mark.parametrize(
    ("weather", "keys", "told"),
    [
        ({"source": "gsf"}, {}, "gfs"),
        ({"source": "hrrr"}, {"longitude": 97.5}, "outside HRRR's grid"),
        ({"source": "gfs", "every": "4h"}, {}, "every"),
        ({"source": "gfs", "key_file": "key"}, {}, "key_file"),
        ({"source": "open-meteo", "key_file": "absent"}, {}, "no key can be read"),
    ],
)
def test_a_wrong_source_is_refused_before_any_call(providers, forecast, weather, keys, told):
    plant = PLANT | keys | {"weather": weather | {"endpoint": providers.endpoint}}
    assert told in forecast(NOW, plant, status=2).stderr
    assert not providers.requests
