import csv
import gzip
import io
import math
import re
from datetime import UTC, datetime, timedelta

import pytest

MADRID = ["--time-zone", "Europe/Madrid", "--column", "ghi=G_H2((47597))"]
SHANGHAI = ["--time-zone", "Asia/Shanghai", "--column", "wind_speed=ROUND(A.WS,1)"]
# RAP's standard parallel is 25° N and its axis 95° W, which turns its grid by this at 105° W.
TURN = math.radians(-10 * math.sin(math.radians(25)))
RAP = {
    "u10": -1.954 * math.cos(TURN) - 1.827 * math.sin(TURN),
    "v10": 1.954 * math.sin(TURN) - 1.827 * math.cos(TURN),
}
PUBLISHED = [
    ("tables/inmet-2019.csv", [], "2019-01-01T15", {"ghi": 1004.1}),
    ("tables/logger-toa5.dat", ["--time-zone", "Etc/GMT+7"], "2015-11-11T19", {"ghi": 698.9}),
    ("tables/dra24048.dat", [], "2024-02-17T18", {"ghi": 315.0}),
    ("tables/surfrad-slv16001.dat", [], "2016-01-01T18", {"ghi": 537.7}),
    ("tables/mcclear.csv", [], "2019-03-05T04:15", {"clear_sky_ghi": 664.8}),
    ("tables/nsrdb.csv", [], "2023-01-01T19", {"ghi": 157}),
    ("tables/turbine-scada.csv", ["--time-zone", "UTC"], "2018-01-13T12", {"power": 3.505}),
    ("tables/wind-farm.csv", SHANGHAI, "2021-01-02T04", {"wind_speed": 2.1}),
    ("tables/madrid-clock-change.csv", MADRID, "2019-10-26T10", {"ghi": 487}),
    ("tables/madrid-clock-change.csv", MADRID, "2019-10-28T11", {"ghi": 557}),
    ("weather/gfs.t00z*", ["--at", "-31,-72"], "2018-10-07T09", {"u10": 1.134, "v10": 4.564}),
    ("weather/geavg*", ["--at", "48,-2"], "2020-08-15T12", {"u10": -1.19, "v10": 0.51}),
    ("weather/rap*", ["--at", "40,-105"], "2020-05-13T01", RAP),
    ("weather/marine*", ["--at", "43,5"], "2020-04-15T00", {"u10": -2.322, "v10": 2.397}),
    ("weather/open-meteo.json", [], "2026-03-02T11", {"wind_speed": 2.47, "wind_direction": 122}),
]


def rows_of(done):
    return list(csv.DictReader(io.StringIO(done.stdout)))


@pytest.mark.parametrize(("name", "options", "time", "values"), PUBLISHED)
def test_files_as_their_owners_publish_them(pampero, shared, name, options, time, values):
    rows = rows_of(pampero("convert", shared / "files" / name, *options))
    row = next(row for row in rows if row["time"].startswith(time))
    assert row["time"].endswith((":00:00Z", ":15:00Z"))
    assert {key: float(row[key]) for key in values} == pytest.approx(values, rel=1e-4, abs=3e-3)


@pytest.mark.parametrize(
    ("encoding", "options"),
    [("utf-16", []), ("utf-16-be", []), ("utf-32", []), ("gbk", ["--encoding", "GBK"])],
)
def test_encodings_inside_gzip(pampero, tmp_path, encoding, options):
    text = "time,功率\n2020-04-01T12:00Z,1500\n".encode(encoding)
    file = tmp_path / "meter.csv.gz"
    file.write_bytes(gzip.compress(text[:9]) + gzip.compress(text[9:]))
    done = pampero("convert", file, "--column", "power=功率", "--unit", "power=kW", *options)
    assert done.stdout == "time,power\n2020-04-01T12:00:00Z,1.5\n"


def test_a_gzip_bomb_is_refused(pampero, tmp_path):
    file = tmp_path / "bomb.gz"
    file.write_bytes(gzip.compress(b"time,ghi\n" + (b" " * 9999 + b"\n") * 5000))
    assert "250 times" in pampero("convert", file, status=2).stderr


def test_a_pipe_is_averaged_to_a_step(pampero):
    table = "time,ghi\n2020-04-01 12:00,1\n2020-04-01 12:30,3\n"
    options = ["--time-zone", "UTC-3", "--stamp", "start", "--step", "1h"]
    done = pampero("convert", "/dev/stdin", *options, input=table)
    assert done.stdout == "time,ghi\n2020-04-01T16:00:00Z,2\n"


def test_wind_is_moved_to_the_hub_by_the_shear_between_two_heights(pampero):
    table = "issue_time,time,u10,v10,u100,v100\n2020-04-01T00:00Z,2020-04-01T01:30Z,4,0,8,0\n"
    (row,) = rows_of(pampero("convert", "/dev/stdin", "--hub-height", 80, input=table))
    assert float(row["wind_speed"]) == pytest.approx(8 * 0.8 ** math.log10(2), abs=1e-3)
    assert float(row["wind_direction"]) == pytest.approx(270)


@pytest.mark.parametrize(
    "option", [["--unit", "power=m/s"], ["--column", "sun=ghi"], ["--time-zone", "Mars/Olympus"]]
)
def test_a_wrong_option_is_refused(pampero, option):
    done = pampero("convert", "/dev/stdin", *option, status=2, input="time,ghi\n")
    assert option[1].split("=")[0] in done.stderr


def meter_at_greenwich(folder, measurements):
    """Five simulated days of a 1 MW plant, in kW, stamped three hours behind UTC."""
    start = datetime(2020, 3, 18, tzinfo=UTC)
    lines = ["Fecha;Salida;GHI"]
    for hour in range(120):
        kilowatts = max(0, 800 * math.sin(math.pi * (hour % 24 - 6.6) / 12))
        stamp = start + timedelta(hours=hour - 3)
        lines.append(f"{stamp:%d/%m/%Y %H:%M};{kilowatts:.0f};{kilowatts:.0f}")
    (folder / "meter.csv").write_text("\n".join(lines) + "\n")
    (folder / "pampero.yaml").write_text(
        "sites:\n- {id: a, kind: pv, latitude: 20, longitude: 0, capacity_mw: 1,\n"
        f"   measurements: {{path: meter.csv, columns: {{power: Salida}}, {measurements}}}}}\n"
    )
    return folder / "pampero.yaml"


def test_the_options_are_keys_and_a_wrong_zone_shows_in_solar_noon(pampero, tmp_path):
    right = meter_at_greenwich(tmp_path, "units: {power: kW}, time_zone: UTC-3")
    assert "solar noon" not in pampero("forecast", right, "--out", tmp_path / "out").stderr
    wrong = meter_at_greenwich(tmp_path, "units: {power: kW}, time_zone: UTC")
    warning = pampero("forecast", wrong, "--out", tmp_path / "out").stderr
    assert re.search(r"about 1(75|80) minutes too early", warning)


def test_kilowatts_taken_for_megawatts_are_refused(pampero, tmp_path):
    config = meter_at_greenwich(tmp_path, "time_zone: UTC-3")
    assert "units: {power: kW}" in pampero("fit", config, status=2).stderr
