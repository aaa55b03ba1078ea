"""Headers, cells and layouts that could be read in two ways: each is read rightly, or named."""

import io
from datetime import datetime, timedelta
from pathlib import Path

import openpyxl
import pandas as pd
import pytest
import yaml

HOURS = [f"2025-06-10T{hour:02}:00Z" for hour in range(1, 9)]
ISSUE = "2025-06-10T00:00Z"
FARM = (
    "id: f, kind: wind, capacity_mw: 3, horizon: 8h, weather: wind.csv, "
    "power_curve: {speed_ms: [3, 13, 25], power_mw: [0, 3, 3]}"
)


def write(name, header, *rows):
    Path(name).write_text("\n".join([header, *rows, ""]))
    return name


def hourly(header, cells):
    return write("table.csv", f"time,{header}", *(f"{hour},{cells}" for hour in HOURS))


def run_of(header, cells, name="run.csv"):
    return write(name, f"issue_time,time,{header}", *(f"{ISSUE},{h},{cells}" for h in HOURS))


def workbook(header, rows, shown=None):
    book = openpyxl.Workbook()
    for row in [header, *rows]:
        book.active.append(row)
    for row in book.active.iter_rows(min_row=2) if shown else ():
        row[1].number_format = shown
    book.save("book.xlsx")
    return "book.xlsx"


def printed(done):
    return pd.read_csv(io.StringIO(done.stdout))


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def forecast(pampero):
    def run(keys, status=0):
        run_of("wind_speed", 15, "wind.csv")
        write("a.yaml", f"sites: [{{{FARM}, {keys}}}]")
        options = ["--at", ISSUE, "--method", "power-curve", "--out", "."]
        return pampero("forecast", "a.yaml", *options, status=status)

    return run


@pytest.fixture
def bid(pampero):
    rows = (f"f,power,{ISSUE},{hour},5,1,5,9" for hour in HOURS)
    write("f.csv", "site,variable,issue_time,valid_time,mean,q0.1,q0.5,q0.9", *rows)
    return lambda prices, status=0: pampero("export", "f.csv", "--prices", prices, status=status)


def test_a_pressure_level_shows_what_its_siblings_are(pampero):
    file = run_of("u10,v10,u850,v850,u500,v500,u250,v250", "4,0,14,0,25,0,45,0")
    table = printed(pampero("convert", file, "--hub-height", 120))
    assert table["wind_speed"][0] == pytest.approx(4 * 12 ** (1 / 7), rel=0.01)
    assert table["u500hpa"][0] == 25


def test_a_number_that_may_be_a_height_or_a_level_is_named(pampero):
    assert "height or a pressure level" in pampero("convert", run_of("u500,v500", "9,0")).stderr
    for header in ("u500m,v500m", "u200,v200"):
        assert "pressure level" not in pampero("convert", run_of(header, "9,0")).stderr


def test_a_speed_with_no_direction_is_moved_to_the_hub(pampero):
    table = printed(pampero("convert", run_of("wind_speed_10m", 5), "--hub-height", 120))
    assert table["wind_speed"][0] == pytest.approx(5 * 12 ** (1 / 7), rel=0.01)
    assert "wind_direction" not in table


@pytest.mark.parametrize(
    ("header", "mw"),
    [
        ("Energy (1000 kWh)", 2),
        ("Energy (x1000 kWh)", 2),
        ("Energy [10^3 kWh]", 2),
        ("Energy (thousand kWh)", 2),
        ("Active power (0.1 kW)", 0.0002),
        ("发电量(万kWh)", 20),
        ("Meter 10 kWh", 0.002),
        ("Power 2 (kW)", 0.002),
        ("Power (100 kW)", 0.002),
        ("Energy (kWh/10min)", 0.002),
    ],
)
def test_a_multiplier_in_a_unit_counts(pampero, header, mw):
    done = pampero("convert", hourly(header, 2), "--column", "power=2")
    assert printed(done)["power"][0] == pytest.approx(mw)
    assert ("multiplier" in done.stderr) == (header == "Power (100 kW)")


@pytest.mark.parametrize("header", ["Yield (kWh/kWp)", "Power (kW x10)", "Power (kW/10)"])
def test_a_divisor_is_refused_until_the_unit_is_given(pampero, header):
    file = hourly(header, 2)
    assert "--unit power=" in pampero("convert", file, status=2).stderr
    assert printed(pampero("convert", file, "--unit", "power=250 kWh"))["power"][0] == 0.5


@pytest.mark.parametrize("shown", ['0.0 "kW"', "0\\ \\k\\W", '0.0,"MW"'])
def test_a_cells_format_gives_the_unit(pampero, shown):
    file = workbook(["time", "Power"], [[hour, 1500] for hour in HOURS], shown)
    assert printed(pampero("convert", file))["power"][0] == 1.5


def test_tables_side_by_side_keep_their_own_times(pampero):
    rows = [[hour, 1, None, hour.replace("-10T", "-11T"), 2] for hour in HOURS]
    file = workbook(["time", "Power (MW)", None, "time", "Power (MW)"], rows)
    assert "--column time=4" in pampero("convert", file, "--column", "power=5", status=2).stderr
    table = printed(pampero("convert", file, "--column", "power=5", "--column", "time=4"))
    assert (table["time"][0], table["power"][0]) == ("2025-06-11T01:00:00Z", 2)
    same = write("same.csv", "time,ghi,time,power", *(f"{h},1,{h},2" for h in HOURS))
    assert printed(pampero("convert", same))["power"][0] == 2


def test_hours_from_zero_are_named(pampero):
    def said(first, *options):
        rows = (f"2025-06-10,{first + hour},{hour % 5}" for hour in range(24))
        file = write("hours.csv", "Date,Hour,MWh", *rows)
        return pampero("convert", file, "--time-zone", "UTC", *options).stderr

    assert "--stamp" in said(0)
    assert "--stamp" not in said(1) + said(0, "--stamp", "start") + said(0, "--stamp", "end")


@pytest.mark.parametrize("device", ["WTG0", "Inverter "])
def test_one_device_is_not_offered_as_the_plant(pampero, device):
    file = hourly(f"{device}1 Power (kW),{device}2 Power (kW)", "1,2")
    assert "their sum" in pampero("convert", file, status=2).stderr


def test_impossible_rows_and_an_old_meter_are_told(pampero, forecast):
    start = datetime(2025, 6, 5)
    rows = (f"{start + timedelta(hours=h):%FT%RZ},{4 if h == 3 else h % 3}" for h in range(25))
    write("meter.csv", "time,power", *rows)
    said = forecast("measurements: meter.csv").stderr
    assert said.count("1 of 25 rows have power over 110%") == 1
    assert "96.0 hours old" in said
    site = ["--at", "40,0", "--kind", "wind", "--capacity-mw", 3, "--meter", "meter.csv"]
    assert "over 110%" in pampero("init", *site).stderr


def test_init_gives_its_zone_to_the_market(pampero):
    pampero("init", "--at", "40,0", "--kind", "station", "--time-zone", "Europe/Madrid")
    assert yaml.safe_load(Path("pampero.yaml").read_text())["market"] == {
        "time_zone": "Europe/Madrid"
    }


@pytest.mark.parametrize(
    ("rows", "shares"),
    [
        ([(1, 3, 0, "")], [1, 1, 0, 0, 1, 1, 1, 1]),
        ([(0, 5, 1.5, ""), (1, 2, 0, "2025-06-01T00:00Z")], [1, 0.5, 0, 0.5, 0.5, 0.5, 1, 1]),
        ([(1, 2, 0, ""), (1, 4, 0, "2025-06-01T00:00Z")], [1, 1, 0, 0, 0, 1, 1, 1]),
        ([(1, 4, 0, ""), (1, 2, 0, "2025-06-01T00:00Z")], [1, 1, 0, 1, 1, 1, 1, 1]),
    ],
)
def test_an_outage_stops_at_its_end(forecast, rows, shares):
    lines = (f"{HOURS[a]},{HOURS[b]},{mw},{issued}" for a, b, mw, issued in rows)
    write("plan.csv", "time,end,available_mw,issue_time", *lines)
    forecast("availability: plan.csv")
    assert list(pd.read_csv("forecasts.csv")["mean"] / 3) == pytest.approx(shares)


@pytest.mark.parametrize("cell", ["#REF!", "NaN", "n/a", "inf"])
def test_only_an_empty_cell_is_the_whole_plant(forecast, cell):
    write("plan.csv", "time,available_mw", f"{HOURS[0]},{cell}")
    assert "plan.csv:2" in forecast("availability: plan.csv", status=2).stderr


def test_an_owners_list_of_sites_is_read_or_the_cure_named(pampero):
    run_of("ghi", 0, "sun.csv")
    write("a.yaml", "sites: sites.csv")

    def said(header, row, status):
        write("sites.csv", f"{header},Lat,Lon,Capacity (MW),weather", f"{row},40,-100,10,sun.csv")
        return pampero("forecast", "a.yaml", "--at", ISSUE, "--out", ".", status=status).stderr

    said("Name,Technology", "Alpha,Solar", 0)
    assert set(pd.read_csv("forecasts.csv")["site"]) == {"Alpha"}
    assert "rename it" in said("id,kind,Region", "A,pv,North", 2)
    assert "add a column id" in said("Label,kind", "A,pv", 2)


def test_prices_may_carry_their_currency(bid):
    done = bid(hourly("day_ahead,surplus,shortfall", "$20.00,($10.00),$110.00"))
    assert set(printed(done)["level"]) == {0.25}


@pytest.mark.parametrize(
    ("header", "cells", "told"),
    [
        ("Spot price (ct/kWh),surplus,shortfall", "5,3,11", "states no unit"),
        ("Spot [EUR/MWh],Long [DKK/MWh],Short [DKK/MWh]", "50,40,800", "one currency"),
        ("day_ahead,surplus,shortfall", "€50,£30,£110", "one currency"),
    ],
)
def test_prices_of_mixed_units_are_refused(bid, header, cells, told):
    assert told in bid(hourly(header, cells), status=2).stderr


def test_a_price_that_is_taken_for_a_filler_is_named(bid):
    rows = (f"{hour},50,{-999 if hour == HOURS[0] else 30},110" for hour in HOURS)
    said = bid(write("p.csv", "time,day_ahead,surplus,shortfall", *rows)).stderr
    assert "1 value(s) of surplus look like fillers" in said


def test_advice_on_prices_names_no_flag_that_export_lacks(bid):
    rows = (f"{hour},Auction {n},{40 + n}" for hour in HOURS for n in (1, 2))
    twice = write("twice.csv", "time,Sequence,day_ahead", *rows)
    once = write("once.csv", "start,day_ahead", f"{HOURS[0]},50")
    for file in (twice, once):
        assert "--" not in bid(file, status=2).stderr


def test_a_schedule_tells_of_fallbacks(pampero):
    rows = (f"f,power,{ISSUE},{hour},5,no weather" for hour in HOURS)
    write("f.csv", "site,variable,issue_time,valid_time,mean,fallback", *rows)
    said = pampero("export", "f.csv").stderr
    assert "8 of the 8 periods come from a fallback forecast: no weather" in said
