"""The manual's first commands, as they are written, against the mock of the provider."""

import random
from datetime import UTC, datetime, time, timedelta
from zoneinfo import ZoneInfo

import local_cluster
import openpyxl
import pytest
from cluster_fixtures import eventually
from providers import wind
from weather_kit import DAY, HOUR, hours_after, light, rows_of

ZONE = ZoneInfo("America/Chicago")


def midnight(days_ahead):
    day = datetime.now(ZONE).date() + timedelta(days_ahead)
    return datetime.combine(day, time(), ZONE).astimezone(UTC)


def hours_of(row):
    """The ends of the hours of a schedule's period."""
    start, end = (datetime.fromisoformat(row[key]).astimezone(UTC) for key in ("start", "end"))
    return hours_after(start, (end - start) // HOUR)


def farm_power(end, north, capacity_mw):
    return capacity_mw * min(1, (wind(end - HOUR / 2, north) / 12) ** 3)


def write_meter(path, power):
    """Three simulated weeks up to now, in kW and by the local clock."""
    noise, book = random.Random(path.name), openpyxl.Workbook()
    book.active.append(["Time", "Power (kW)"])
    now = datetime.now(UTC).replace(minute=0, second=0, microsecond=0)
    for end in hours_after(now - 21 * DAY, 21 * 24):
        kilowatts = round(1000 * power(end) * noise.gauss(1, 0.08))
        book.active.append([end.astimezone(ZONE).replace(tzinfo=None), kilowatts])
    book.save(path)


def write_prices(path):
    """For two days, in case midnight passes."""
    rows = (f"{end.isoformat()},50,30,110\n" for end in hours_after(midnight(1), 50))
    path.write_text("time,day_ahead,surplus,shortfall\n" + "".join(rows))


def mirrored(commands, providers):
    return commands.replace("pampero init", f"pampero init --endpoint {providers.endpoint}")


def check_bid(rows, truth):
    assert len(rows) in (23, 24, 25) and {row["level"] for row in rows} == {"0.25"}
    made = sum(truth(end) for row in rows for end in hours_of(row))
    assert 0.75 * made < sum(float(row["energy_mwh"]) for row in rows) < 1.02 * made


def test_a_roof_from_its_position_to_tomorrows_energy(manual, providers):
    (commands,) = manual.blocks("docs/walks.md", "A roof")
    (day,) = rows_of("\n".join(manual.run(mirrored(commands, providers)).stdout.splitlines()[-2:]))
    peak_hours = sum(map(light, hours_of(day))) / 1000
    # In winter, tilted panels catch up to twice what the ground does.
    assert 0.6 < float(day["energy_mwh"]) / (0.008 * peak_hours) < 2.2


def test_a_wind_portfolio_from_its_meters_to_a_bid(manual, providers, tmp_path):
    farms = {"north": (40.2, 30), "south": (39.9, 20)}
    for name, farm in farms.items():
        write_meter(tmp_path / f"{name}.xlsx", lambda end, farm=farm: farm_power(end, *farm))
    write_prices(tmp_path / "expected.csv")
    convert, config, bid = manual.blocks("docs/walks.md", "A wind portfolio")
    assert len(rows_of(manual.run(convert).stdout)) == pytest.approx(21 * 24, abs=1)
    mirror = f"source: open-meteo, endpoint: '{providers.endpoint}'"
    (tmp_path / "wind.yaml").write_text(config.replace("source: open-meteo", mirror))
    manual.run(bid)
    rows = rows_of((tmp_path / "bid.csv").read_text())
    check_bid(rows, lambda end: sum(farm_power(end, *farm) for farm in farms.values()))


def test_the_readme_goes_from_a_position_and_a_workbook_to_a_bid(manual, providers, tmp_path):
    write_meter(tmp_path / "meter.xlsx", lambda end: farm_power(end, 40, 30))
    write_prices(tmp_path / "expected.csv")
    manual.run(mirrored(manual.blocks("README.md", "On your own")[0], providers))
    check_bid(rows_of((tmp_path / "bid.csv").read_text()), lambda end: farm_power(end, 40, 30))


def test_serve_fits_once_it_has_fetched_the_weather_of_the_meters_past(manual, providers, tmp_path):
    write_meter(tmp_path / "meter.xlsx", lambda end: farm_power(end, 40, 30))
    commands = mirrored(manual.blocks("README.md", "On your own")[0], providers)
    manual.run(commands.split("build/pampero forecast")[0])
    port = local_cluster.free_port()
    listen = ["--listen", "127.0.0.1:0", "--web-listen", f"127.0.0.1:{port}"]
    arguments = [tmp_path / "pampero.yaml", *listen]

    def is_fitted():
        page = local_cluster.http_get(port, "/api/fan?site=farm")[1]
        return "modelVersion" in page and "too little history" not in page

    with local_cluster.running(
        local_cluster.pampero(tmp_path, "serve", arguments, {"no_proxy": "127.0.0.1"})
    ):
        eventually(is_fitted, every=0.5)
