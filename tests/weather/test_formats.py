"""Weather in the shapes in which its providers write it."""

import bz2
import functools

import grib2
import pytest
from grib2 import ATMOSPHERE, LOW_CLOUD, SUM, SURFACE, height
from providers import wind
from weather_kit import (
    DAY,
    EAST,
    FARM,
    HOUR,
    NORTH,
    PLACE,
    PLANT,
    RUN,
    forecast_of,
    hours_after,
    iso,
    joules,
    light,
    light_at,
    open_meteo_reply,
    rows_of,
    series,
    warnings_in,
    worst_error,
    write_json,
    write_table,
)

GRID = grib2.latitude_longitude(NORTH, EAST)
TEMPERATURE, EASTWARD, RADIATION = (0, 0), (2, 2), (4, 7)
HOURS, NOON = hours_after(RUN, 48), RUN + 18 * HOUR


def fields_of(model, grid=GRID):
    return functools.partial(grib2.message, model, RUN, grid)


@pytest.fixture
def convert(pampero, tmp_path):
    """The rows that `convert` prints for a path, GRIB messages or a reply of Open-Meteo's."""

    def run(contents, *options, at=PLACE, warns=False):
        path = contents
        if isinstance(contents, dict):
            path = write_json(tmp_path / "run.json", contents)
        elif isinstance(contents, list):
            (path := tmp_path / "run.grib2").write_bytes(b"".join(contents))
        done = pampero("convert", path, "--at", at, *options)
        assert bool(warnings_in(done)) == warns and "ECCODES" not in done.stderr, done.stderr
        return rows_of(done.stdout)

    return run


def values_at(rows, time, *names):
    return [series(rows, name)[time] for name in names]


def test_instants_of_light_become_the_means_of_their_hours(convert, tmp_path):
    hrrr = fields_of(grib2.HRRR, grib2.lambert(NORTH, EAST))
    grib = [hrrr(RADIATION, SURFACE, light_at(RUN + n * HOUR), n) for n in range(25)]
    reply = open_meteo_reply(hourly=(HOURS, {"shortwave_radiation_instant": ("W/m²", light_at)}))
    rows = [(RUN, end, light_at(end)) for end in HOURS]
    table = write_table(tmp_path / "run.csv", "issue_time,time,ghi", rows)
    for rows in convert(grib), convert(reply), convert(table, "--stamp", "instant"):
        ghi = series(rows, "ghi")
        assert worst_error({end: ghi[end] for end in HOURS[2:24]}, light) < 10


def test_steps_in_minutes_take_the_mean_and_not_the_instant(convert):
    hrrr, messages = fields_of(grib2.HRRR), []
    for n in range(65, 70):
        messages.append(hrrr(RADIATION, SURFACE, 6 * n, n / 4, (n - 1) / 4))
        messages.append(hrrr(RADIATION, SURFACE, 1, n / 4))
    expected = {RUN + n / 4 * HOUR: 6 * n for n in range(65, 70)}
    assert series(convert(messages), "ghi") == pytest.approx(expected)


def test_icons_two_parts_are_added_up_and_may_come_in_bzip2(convert, pampero, tmp_path):
    icon = fields_of(grib2.ICON_EU)
    messages = [
        icon((4, number), SURFACE, share * joules(RUN, RUN + n * HOUR) / 3600 / max(n, 1), n, 0)
        for n in range(25)
        for number, share in ((198, 0.75), (199, 0.25))
    ]
    packed = tmp_path / "run.grib2.bz2"
    packed.write_bytes(b"".join(map(bz2.compress, messages)))
    rows = convert(packed)
    assert len(series(rows, "ghi")) == 24 and worst_error(series(rows, "ghi"), light) < 0.1
    assert series(rows, "dhi")[NOON] == pytest.approx(light(NOON) / 4, abs=0.1)
    assert rows[0]["model"] == "icon-eu"

    packed.write_bytes(packed.read_bytes()[:-20])
    assert "bzip2 data are damaged" in pampero("convert", packed, "--at", PLACE, status=2).stderr


def test_an_icosahedral_grid_is_refused_by_name(pampero, tmp_path):
    field = fields_of((grib2.DWD, 1), grib2.icosahedral())(TEMPERATURE, height(2), 280, 3)
    (tmp_path / "icon.grib2").write_bytes(field)
    said = pampero("convert", tmp_path / "icon.grib2", "--at", PLACE, status=2).stderr
    assert "icosahedral" in said and "damaged" not in said


@pytest.mark.parametrize("grid", [grib2.lambert, grib2.latitude_longitude])
@pytest.mark.parametrize("north", [39.75, 40, 40.25])
def test_every_second_row_may_run_backwards(convert, grid, north):
    stored = [273.15 + (4 - x if y % 2 else x) for y in range(5) for x in range(5)]
    nbm = fields_of(grib2.NBM, grid(NORTH, EAST, alternate_rows=True))
    rows = convert([nbm(TEMPERATURE, height(2), stored, 1)], at=f"{north},{EAST + 0.28}")
    assert float(rows[0]["temperature"]) == pytest.approx(3, abs=0.01)


def test_a_deviation_is_not_the_value(convert):
    nbm = fields_of(grib2.NBM)
    rows = convert(
        [nbm(TEMPERATURE, height(2), 298.15, 1), nbm(TEMPERATURE, height(2), 2, 1, spread=True)]
    )
    assert float(rows[0]["temperature"]) == pytest.approx(25, abs=0.01)


def test_gfs_gives_total_cloud_and_each_hours_rain(convert):
    gfs, messages = fields_of(grib2.GFS), []
    for n in range(1, 10):
        bucket = (n - 1) // 6 * 6
        messages += [
            gfs((6, 1), ATMOSPHERE, 40, n),
            gfs((6, 1), ATMOSPHERE, 70, n, bucket),
            gfs((6, 1), LOW_CLOUD, 10, n),
            gfs((1, 8), SURFACE, n * n - bucket * bucket, n, bucket, SUM),
            gfs((1, 8), SURFACE, n * n, n, 0, SUM),
            gfs((1, 1), height(2), 65, n),
            gfs((1, 11), SURFACE, 0.25, n),
            gfs((2, 22), SURFACE, 14, n),
            gfs(EASTWARD, (100, 85_000), 30, n),
        ]
    rows = convert(messages, warns=False)
    names = ["cloud_cover", "precipitation", "humidity", "snow_depth", "wind_gust"]
    assert set(rows[0]) == {"issue_time", "time", "model", *names}
    for n in range(1, 10):
        assert values_at(rows, RUN + n * HOUR, *names) == pytest.approx(
            [40, 2 * n - 1, 65, 0.25, 14]
        )


def test_ecmwfs_fractions_metres_and_dew_point_become_plain(convert):
    ifs, messages = fields_of(grib2.IFS), []
    for n in 3, 6:
        messages += [
            ifs((6, 192), grib2.SURFACE_TO_TOP, 0.75, n),
            ifs((1, 193), SURFACE, 0.0005 * n, n, 0, SUM),
            ifs((1, 198), SURFACE, 0.0001 * n, n, 0, SUM),
            ifs(TEMPERATURE, height(2), 293.15, n),
            ifs((0, 6), height(2), 283.15, n),
        ]
    names = ["cloud_cover", "precipitation", "snowfall", "humidity"]
    # Water's vapour pressure is 12.28 hPa at 10 °C, and 23.39 hPa at 20 °C.
    expected = [75, 1.5, 0.3, 100 * 12.28 / 23.39]
    assert values_at(convert(messages), RUN + 6 * HOUR, *names) == pytest.approx(expected, rel=2e-3)


def test_models_never_take_turns_in_one_series(convert, tmp_path):
    speeds = {"gfs": 6, "ecmwf": 10}
    grib = [
        fields_of(model)(EASTWARD, height(100), speed, n)
        for n in (3, 6)
        for model, speed in ((grib2.GFS, 6), (grib2.IFS, 10))
    ]
    rows = [(RUN, end, speed, 0, model.upper()) for end in HOURS for model, speed in speeds.items()]
    table = write_table(tmp_path / "runs.csv", "issue_time,time,u100,v100,Model", rows)
    columns = {f"wind_speed_100m_{model}": ("m/s", speed) for model, speed in speeds.items()}
    columns |= {f"wind_direction_100m_{model}": ("°", 270) for model in speeds}
    for rows in convert(grib), convert(table), convert(open_meteo_reply(hourly=(HOURS, columns))):
        assert {(row["model"], float(row["u100"])) for row in rows} == set(speeds.items())


def test_two_grids_of_one_model_that_disagree_are_named(convert):
    gfs = fields_of(grib2.GFS)
    convert([gfs(EASTWARD, height(100), speed, 3) for speed in (6, 10)], warns=True)


def test_open_meteos_variables_are_told_from_their_neighbours(convert):
    columns = {
        "shortwave_radiation": ("W/m²", 400),
        "direct_radiation": ("W/m²", 250),
        "direct_normal_irradiance": ("W/m²", 520),
        "diffuse_radiation": ("W/m²", 150),
        "cloud_cover_low": ("%", 10),
        "cloud_cover": ("%", 40),
        "relative_humidity_2m": ("%", 65),
        "snow_depth": ("ft", 1),
        "snowfall": ("cm", 0.7),
        "rain": ("mm", 0.5),
        "precipitation": ("inch", 0.1),
        "wind_gusts_10m": ("km/h", 54),
        "temperature_850hPa": ("°C", 6),
        "temperature_2m": ("°C", 21),
        "wind_speed_850hPa": ("m/s", 18),
        "wind_direction_850hPa": ("°", 310),
        "wind_speed_100m": ("m/s", 7),
        "wind_direction_100m": ("°", 270),
    }
    expected = {"ghi": 400, "dni": 520, "dhi": 150, "cloud_cover": 40, "humidity": 65}
    expected |= {"snow_depth": 0.3048, "snowfall": 1, "precipitation": 2.54, "wind_gust": 15}
    expected |= {"temperature": 21, "wind_speed": 7, "u100": 7}
    expected |= {"cloud_cover_low": 10, "temperature_850hpa": 6, "wind_speed_850hpa": 18}
    rows = convert(open_meteo_reply(hourly=(hours_after(NOON - HOUR, 3), columns)))
    assert values_at(rows, NOON, *expected) == pytest.approx(list(expected.values()))


def test_a_farm_takes_no_wind_from_a_pressure_level(forecast, tmp_path):
    winds = {"wind_speed_100m": ("m/s", 8), "wind_direction_100m": ("°", 270)}
    winds |= {"wind_speed_850hPa": ("m/s", 18), "wind_direction_850hPa": ("°", 310)}
    write_json(tmp_path / "run-2025-06-10T00.json", open_meteo_reply(hourly=(HOURS, winds)))
    forecast(RUN, FARM | {"weather": "run-2025-06-10T00.json"})
    assert worst_error(forecast_of(tmp_path, "power"), lambda _: 10) < 1


def test_hours_and_quarters_in_one_reply_are_both_read(convert):
    quarters = [NOON + n * HOUR / 4 for n in range(-3, 5)]
    hourly = {"temperature_2m": ("°C", 21), "precipitation": ("mm", 2)}
    hourly["shortwave_radiation"] = ("W/m²", 500)
    finer = {"shortwave_radiation": ("W/m²", 600)}
    rows = convert(
        open_meteo_reply(
            hourly=(hours_after(NOON - HOUR, 3), hourly), minutely_15=(quarters, finer)
        )
    )
    names = ["temperature", "precipitation", "ghi"]
    assert values_at(rows, NOON, *names) == [21, 0.5, 600]
    assert values_at(rows, NOON + 2 * HOUR, *names) == [21, 2, 500]


@pytest.mark.parametrize("header", ["ssrd", "ssrd (J m**-2)"])
def test_what_cfgrib_exports(convert, tmp_path, header):
    rows = [
        (f"{run:%F}", f"{n // 24} days {n % 24:02}:00:00", north, EAST % 360, f"{end:%F %T}")
        + (north - 34, 0, joules(run, end), 288.15, 0.001 * n, 0.5)
        for run in (RUN - DAY, RUN)
        for n in range(49)
        for north in (40, 40.25)
        if (end := run + n * HOUR)
    ]
    columns = f"time,step,latitude,longitude,valid_time,u100,v100,{header},t2m,tp,tcc"
    rows = convert(write_table(tmp_path / "runs.csv", columns, rows), warns=True)
    assert [r["issue_time"] for r in rows if r["time"] == iso(NOON)] == [iso(RUN - DAY), iso(RUN)]
    assert worst_error(series(rows, "ghi"), light) < 0.1
    names = ["u100", "temperature", "precipitation", "cloud_cover"]
    assert values_at(rows, NOON, *names) == pytest.approx([6, 15, 1, 50])


def test_energy_is_divided_by_each_rows_own_length(convert, tmp_path):
    steps = [*range(1, 19), 21, 24, 27]
    rows = [
        (RUN, RUN + n * HOUR, joules(RUN + before * HOUR, RUN + n * HOUR) / 1000)
        for before, n in zip([0, *steps], steps, strict=False)
    ]
    ghi = series(
        convert(write_table(tmp_path / "run.csv", "issue_time,time,ghi (kJ/m2)", rows)), "ghi"
    )
    assert ghi[NOON] == pytest.approx(light(NOON))
    assert ghi[NOON + 3 * HOUR] == pytest.approx(joules(NOON, NOON + 3 * HOUR) / 10_800)


def test_other_numbers_keep_their_names_and_text_and_power_do_not(convert, tmp_path):
    header = "issue_time,time,u10,v10,Boundary Layer,remark,power"
    rows = convert(write_table(tmp_path / "run.csv", header, [(RUN, NOON, 1, 2, 900, "fine", "")]))
    assert rows[0]["boundary_layer"] == "900" and "remark" not in rows[0]


def test_a_saved_error_is_passed_over_by_name(forecast, tmp_path):
    reply = open_meteo_reply(hourly=(HOURS, {"shortwave_radiation": ("W/m²", light)}))
    write_json(tmp_path / "runs/run-2025-06-10T00.json", reply)
    write_json(tmp_path / "runs/run-2025-06-10T06.json", {"error": True, "reason": "Hourly limit"})
    assert "run-2025-06-10T06" in warnings_in(forecast(RUN, PLANT | {"weather": "runs"}))[0]
    assert worst_error(forecast_of(tmp_path, "ghi"), light) < 20


def farm_with_history(folder, name, days_ahead):
    """Its power in MW is the wind in m/s, which it has to learn."""
    hours = hours_after(RUN - 20 * DAY, (20 + days_ahead) * 24)
    write_table(folder / "farm.csv", "time,power", [(end, wind(end)) for end in hours[:-48]])
    columns = {"wind_speed_100m": ("m/s", wind), "wind_direction_100m": ("°", 270)}
    write_json(folder / name, open_meteo_reply(hourly=(hours, columns)))
    return FARM | {"method": "power-curve", "measurements": "farm.csv", "weather": name}


def test_past_days_are_learned_from(forecast, tmp_path):
    done = forecast(RUN, farm_with_history(tmp_path, "run-2025-06-10T00.json", 2))
    power = forecast_of(tmp_path, "power")
    assert "flatters a backtest" in done.stderr
    assert len(power) == 48 and worst_error(power, wind) < 1


def test_a_stitched_history_can_be_backtested(backtest, tmp_path):
    done = backtest(RUN, RUN + 3 * DAY, farm_with_history(tmp_path, "history.json", 5))
    power = forecast_of(tmp_path, "power")
    assert "flatters a backtest" in done.stderr
    assert set(power) >= set(hours_after(RUN, 72)) and worst_error(power, wind) < 1


def test_past_days_never_replace_the_runs_of_those_days(forecast, tmp_path):
    for run, speed in (RUN - 2 * DAY, 6), (RUN, 10):
        hours, columns = hours_after(run - 3 * DAY, 120), {"wind_speed_100m": ("m/s", speed)}
        write_json(
            tmp_path / f"runs/{run:%Y-%m-%dT%H}.json", open_meteo_reply(hourly=(hours, columns))
        )
    forecast(RUN - DAY, FARM | {"weather": "runs"})
    assert worst_error(forecast_of(tmp_path, "power"), lambda _: 6) < 1


def test_each_site_picks_its_rows_of_a_long_table_of_models(forecast, tmp_path):
    speeds = {"a": 6, "b": 10}
    rows = [(RUN, end, site, "gfs", speed) for end in HOURS for site, speed in speeds.items()]
    write_table(tmp_path / "all.csv", "issue_time,time,site,model,wind_speed", rows)
    weather = {site: {"path": "all.csv", "where": {"site": site}} for site in speeds}
    forecast(RUN, *(FARM | {"id": site, "weather": weather[site]} for site in speeds))
    assert worst_error(forecast_of(tmp_path, "power", "a"), lambda _: 6) < 1
    assert worst_error(forecast_of(tmp_path, "power", "b"), lambda _: 14) < 1
