"""What the commands make of, and say about, simulated meter files."""

import csv
import json
import math
import os
from datetime import UTC, datetime, timedelta

import pytest

START = datetime(2025, 3, 10, tzinfo=UTC)
PLANT = {"id": "a", "kind": "pv", "latitude": 0, "longitude": 0, "capacity_mw": 10}


def ends(hours, minutes=60, start=START):
    return [start + timedelta(minutes=minutes * n) for n in range(1, hours * 60 // minutes + 1)]


def sunshine(end, minutes=60):
    """At the equator in March the sun is up from 06:10 to 18:10."""
    middle = end - timedelta(minutes=minutes / 2 + 10)
    return max(0, 8 * math.sin(math.pi * (middle.hour + middle.minute / 60 - 6) / 12))


def write(path, header, rows):
    path.write_text("\n".join([header, *(",".join(map(str, row)) for row in rows)]) + "\n")
    return path


def configure(folder, *sites):
    (folder / "pampero.yaml").write_text(json.dumps({"sites": sites}))
    return folder / "pampero.yaml"


@pytest.fixture
def forecast(pampero, tmp_path):
    """forecast(ROWS, **KEYS) gives what the command says of a plant with that meter."""

    def run(rows, status=0, **keys):
        write(tmp_path / "meter.csv", "time,power", rows)
        config = configure(tmp_path, PLANT | {"measurements": {"path": "meter.csv", **keys}})
        return pampero("forecast", config, "--out", tmp_path / "out", status=status).stderr

    return run


def test_generation_counted_as_negative_needs_the_sign(forecast):
    rows = [(end, -sunshine(end)) for end in ends(132)]
    assert "sign: negative" in forecast(rows, status=2)
    assert "is negative" not in forecast(rows, sign="negative")


def test_a_battery_is_told_from_a_wrong_clock(forecast):
    said = forecast([(end, sunshine(end) + (2 if end.hour >= 20 else 0)) for end in ends(132)])
    assert "20 rows have power at night" in said and "solar noon" not in said
    said = forecast([(end + timedelta(hours=3), sunshine(end)) for end in ends(132)])
    assert "solar noon" in said and "behind the meter" not in said


def test_an_inverter_that_sleeps_keeps_its_dawn_and_dusk_but_a_thin_step_is_counted(forecast):
    rows = [(end, sunshine(end, 5)) for end in ends(132, 5) if sunshine(end, 5) > 0]
    said = forecast(rows)
    assert "no rows at night" in said and "cover under" not in said
    assert "left out in 1 step(s) of 1h" in forecast(rows[:60] + rows[66:])


def test_convert_counts_thin_steps_and_future_rows(pampero, tmp_path):
    start = datetime.now(UTC).replace(minute=0, second=0, microsecond=0) + timedelta(days=1)
    file = write(tmp_path / "a.csv", "time,power", [(end, 1) for end in ends(2, 15, start)[2:]])
    said = pampero("convert", file, "--step", "1h").stderr
    assert "left out in 1 step(s) of 1h" in said and "6 row(s) lie in the future" in said


def test_a_long_table_is_read_once_for_all_its_sites(pampero, tmp_path):
    rows = [
        (end, f"s{n}", part, n + 1 + end.hour % 2)
        for end in ends(24)
        for n in range(5)
        for part in "xy"
    ]
    write(tmp_path / "rows", "time,site,turbine,power", [*rows, ("Total", "", "", 1)])
    sites = [(f"s{n}", "wind", 20, "persistence", "all", f"site=s{n}", "turbine") for n in range(5)]
    write(tmp_path / "sites.csv", "id,kind,capacity_mw,method,measurements,where,sum_over", sites)
    (tmp_path / "pampero.yaml").write_text("sites: sites.csv\n")
    # A pipe gives its rows only once.
    os.symlink("/dev/stdin", tmp_path / "all")
    text = (tmp_path / "rows").read_text()
    done = pampero("forecast", tmp_path / "pampero.yaml", "--out", tmp_path / "out", input=text)
    assert done.stderr.count("is not a time") == 1
    with open(tmp_path / "out/forecasts.csv") as file:
        means = {row["site"]: float(row["mean"]) for row in csv.DictReader(file)}
    assert means == {f"s{n}": 2 * (n + 1) for n in range(5)}


def test_verify_takes_start_stamps_and_either_form_of_a_name(pampero, tmp_path):
    power = {end: 1 + n * 7 % 5 for n, end in enumerate(ends(48))}
    write(tmp_path / "meter.csv", "time,power", power.items())
    farm = {"id": "Pen\u0303a", "kind": "wind", "capacity_mw": 9, "measurements": "meter.csv"}
    issue, hour = START + timedelta(hours=24), timedelta(hours=1)
    rows = [("Pe\u00f1a", "power", issue, end - hour, power[end]) for end in ends(6, start=issue)]
    rows.append((*rows[0][:3], issue + 6 * hour, ""))
    vendor = write(tmp_path / "vendor.csv", "site,variable,issue_time,valid_time,mean", rows)
    config = configure(tmp_path, farm)
    done = pampero("verify", config, vendor, "--stamp", "start", "--out", tmp_path / "out")
    assert "1 row(s) have no mean" in done.stderr
    with open(tmp_path / "out/scores.csv") as file:
        errors = [float(row["rmse"]) for row in csv.DictReader(file) if row["method"] == "vendor"]
    assert errors and max(errors) == 0
