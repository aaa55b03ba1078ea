"""From `pampero init` to tomorrow's forecast."""

import os
import pty
import shlex
from datetime import UTC, datetime

import pytest
import yaml
from weather_kit import DAY, PLACE, forecast_of, hours_after, light, warnings_in, worst_error

PLANT = ["--kind", "pv", "--capacity-mw", 10]
METER = "Fecha;Potencia (kW)\n13/06/2025 12:00;7200,5\n13/06/2025 13:00;8100,5\n"


def site_in(folder):
    return yaml.safe_load((folder / "pampero.yaml").read_text())["sites"][0]


@pytest.mark.parametrize("source", ["gfs", "hrrr", "ecmwf", "open-meteo"])
@pytest.mark.parametrize("kind", ["pv", "wind"])
def test_a_position_is_enough_for_tomorrow(pampero, providers, tmp_path, kind, source):
    site = ["--at", PLACE, "--kind", kind, "--capacity-mw", 10]
    mirror = ["--source", source, "--endpoint", providers.endpoint]
    told = pampero("init", *site, *mirror, cwd=tmp_path).stdout
    done = pampero(*shlex.split(told.splitlines()[-1])[1:], cwd=tmp_path)
    assert not warnings_in(done)

    power = forecast_of(tmp_path, "power")
    hour = datetime.now(UTC).replace(minute=0, second=0, microsecond=0)
    assert set(power) >= set(hours_after(hour, 40 if source == "hrrr" else 48))
    if kind == "pv":
        assert worst_error(forecast_of(tmp_path, "ghi"), light) < 45
        assert max(power.values()) > 4 and min(power.values()) == 0
    else:
        # The wind swings between 6 and 10 m/s.
        assert 1.5 < min(power.values()) < 3.5 and 6 < max(power.values()) < 8.5
    if source == "open-meteo":
        assert len(providers.asked("forecast")) == 1 and not providers.asked("run=")


def test_open_meteos_newest_run_waits_until_all_its_servers_have_it(pampero, providers, tmp_path):
    providers.available = providers.started
    mirror = ["--source", "open-meteo", "--endpoint", providers.endpoint]
    pampero("init", "--at", PLACE, *PLANT, *mirror, cwd=tmp_path)
    pampero("forecast", "pampero.yaml", "--out", "out", cwd=tmp_path)
    before = f"{providers.newest_run() - DAY / 4:%Y-%m-%dT%H:%M}"
    assert [path.endswith(f"run={before}") for path in providers.asked("forecast")] == [True]


@pytest.mark.parametrize(
    ("place", "sources"),
    [
        ("-31.43,-57.91", ["ecmwf", "gfs"]),
        ("47.6,-122.3", ["ecmwf", "gfs", "hrrr"]),
        ("25.8,-80.2", ["ecmwf", "gfs", "hrrr"]),
        ("61.2,-149.9", ["ecmwf", "gfs"]),
        ("19.4,-99.1", ["ecmwf", "gfs"]),
    ],
)
def test_the_sources_are_those_that_cover_the_place(pampero, tmp_path, place, sources):
    pampero("init", "--at", place, *PLANT, cwd=tmp_path)
    assert [entry["source"] for entry in site_in(tmp_path)["weather"]] == sources


def test_a_meter_is_described_and_odd_names_stay_text(pampero, tmp_path):
    name = 'a: "b" #\\.csv'
    (tmp_path / name).write_text(METER)
    meter = ["--id", "null", "--meter", name, "--time-zone", "America/Chicago"]
    told = pampero("init", "--at", PLACE, *PLANT, *meter, cwd=tmp_path).stdout
    assert "2 rows, 1h apart, from 2025-06-13T17:00:00Z" in told
    assert 'power is "Potencia (kW)", in kW' in told and "peaks at 8.1" in told
    site = site_in(tmp_path)
    assert site["id"] == "null"
    assert site["measurements"] == {"path": name, "time_zone": "America/Chicago"}


def test_the_readers_options_become_the_meters_keys(pampero, tmp_path):
    rows = [f"2025-06-13T{h}:00Z,{unit},-{h}00" for h in (17, 18) for unit in "ab"]
    (tmp_path / "m.csv").write_text("\n".join(["time,inverter,out", *rows, ""]))
    reading = "--sum-over inverter --sign negative --column power=out --unit power=kW"
    told = pampero(
        "init", "--at", PLACE, *PLANT, "--meter", "m.csv", *reading.split(), cwd=tmp_path
    )
    assert "peaks at 3.6 MW" in told.stdout


def test_on_a_terminal_it_asks_until_it_understands(pampero, tmp_path):
    (tmp_path / "meter.csv").write_text(METER)
    keyboard, terminal = pty.openpty()
    os.write(keyboard, b"Kansas\n40, -97.5\nPV\n10\nmeter.csv\nUTC-5\n")
    done = pampero("init", cwd=tmp_path, stdin=terminal)
    os.close(keyboard), os.close(terminal)
    assert done.stderr.count("Where is it") == 2
    site = site_in(tmp_path)
    assert (site["longitude"], site["measurements"]["time_zone"]) == (-97.5, "UTC-5")


@pytest.mark.parametrize(
    ("arguments", "told"),
    [
        (PLANT, "--at is needed"),
        (["--at", PLACE, "--kind", "wind"], "--capacity-mw is needed"),
        (["--at", "-97.5,40", *PLANT], "degrees north and east"),
        (["--at", "50,10", *PLANT, "--source", "hrrr"], "outside HRRR's grid"),
        (["--at", PLACE, *PLANT, "--meter", "meter.csv"], "--time-zone"),
        (["--at", PLACE, *PLANT, "--out", "meter.csv"], "is there already"),
    ],
)
def test_a_mistake_is_named_and_nothing_is_written(pampero, tmp_path, arguments, told):
    (tmp_path / "meter.csv").write_text(METER)
    assert told in pampero("init", *arguments, cwd=tmp_path, input="", status=2).stderr
    assert [file.read_text() for file in tmp_path.iterdir()] == [METER]
