"""Planes, backs, snow and doubtful mounts through the real program, under a simulated sky."""

import numpy as np
import pandas as pd
import pvlib
import pytest
import yaml

HOUR = pd.Timedelta("1h")
WINTERS = [(48, "2025-01-20"), (-44, "2025-07-05")]


def clear_run(latitude, day, **columns):
    issued = pd.Timestamp(day, tz="UTC")
    ends = pd.date_range(issued + HOUR, periods=24, freq=HOUR)
    sun = pvlib.solarposition.ephemeris(ends - HOUR / 2, latitude, 0)
    ghi = 0.9 * pvlib.clearsky.haurwitz(sun.zenith).ghi.to_numpy()
    return pd.DataFrame({"issue_time": issued, "time": ends, "ghi": ghi, **columns})


def snowy_run(latitude, day, temperature, mm_an_hour):
    """The snow falls in the first five hours."""
    snowfall = mm_an_hour * (np.arange(24) < 5)
    return clear_run(latitude, day, temperature=temperature, snowfall=snowfall)


@pytest.fixture
def forecast(pampero, tmp_path):
    """forecast(latitude, runs, ID=keys...) gives each plant's power, and what was said."""

    def run(latitude, runs, **plants):
        runs.round({"ghi": 2}).to_csv(tmp_path / "weather.csv", index=False)
        common = {"kind": "pv", "latitude": latitude, "longitude": 0, "capacity_mw": 10}
        common |= {"dc_ac_ratio": 1, "weather": "weather.csv", "horizon": "24h"}
        sites = [{"id": name, **common, **keys} for name, keys in plants.items()]
        (tmp_path / "pampero.yaml").write_text(yaml.safe_dump({"sites": sites}))
        now = runs.issue_time.max().strftime("%Y-%m-%dT%H:%M:%SZ")
        done = pampero("forecast", tmp_path / "pampero.yaml", "--at", now, "--out", tmp_path / "o")
        rows = pd.read_csv(tmp_path / "o/forecasts.csv").query("variable == 'power'")
        return rows.pivot(index="valid_time", columns="site", values="mean"), done.stderr

    return run


@pytest.mark.parametrize(("latitude", "day"), [(48, "2025-06-01"), (-34, "2025-08-01")])
def test_a_roof_with_two_sides_gives_what_they_give_by_share(forecast, latitude, day):
    east, west = ({"tilt_deg": 40, "azimuth_deg": azimuth} for azimuth in (90, 270))
    roof = {"arrays": [{"share": 0.3, **east}, {"share": 0.7, **west}]}
    power, said = forecast(latitude, clear_run(latitude, day), east=east, west=west, roof=roof)
    assert (power.east - power.west).abs().max() > 3
    np.testing.assert_allclose(power.roof, 0.3 * power.east + 0.7 * power.west, atol=0.15)
    assert "azimuth" not in said


def test_upright_bifacial_rows_give_nearly_what_both_faces_would(forecast):
    east, west = ({"tilt_deg": 90, "azimuth_deg": azimuth} for azimuth in (90, 270))
    fence = {**east, "bifaciality": 1}
    power, _ = forecast(48, clear_run(48, "2025-06-01"), east=east, west=west, fence=fence)
    assert 0.9 < power.fence.sum() / (power.east + power.west).sum() < 1


@pytest.mark.parametrize(("latitude", "azimuth"), [(48, 0), (-34, 180)])
def test_a_plant_that_faces_the_pole_draws_one_warning(forecast, latitude, azimuth):
    keys = {"tilt_deg": 35, "azimuth_deg": azimuth}
    _, said = forecast(latitude, clear_run(latitude, "2025-03-01"), odd=keys)
    assert said.count(f'"odd" faces the pole, with azimuth_deg {azimuth} ') == 1


@pytest.mark.parametrize(("latitude", "day"), WINTERS)
def test_snow_stays_in_frost_and_slides_off_in_a_thaw(forecast, latitude, day):
    def energy(temperature, mm_an_hour):
        run = snowy_run(latitude, day, temperature, mm_an_hour)
        return forecast(latitude, run, low={"tilt_deg": 15}, steep={"tilt_deg": 60})[0].sum()

    assert (energy(-8, 3) / energy(-8, 0)).low < 0.1
    thaw = energy(1, 3) / energy(1, 0)
    assert thaw.low < 0.5
    assert thaw.steep > 0.9


@pytest.mark.parametrize(("latitude", "day"), WINTERS)
def test_snow_that_fell_days_ago_lies_until_a_warm_day(forecast, latitude, day):
    def energy(*temperatures):
        days = pd.date_range(day, periods=len(temperatures))
        runs = [
            snowy_run(latitude, each, temperature, 3 * (each == days[0]))
            for each, temperature in zip(days, temperatures, strict=True)
        ]
        return forecast(latitude, pd.concat(runs), low={"tilt_deg": 15})[0].low.sum()

    assert energy(-10, -10, -10, -10) == 0
    assert energy(-10, 6, -10, -10) > 10
