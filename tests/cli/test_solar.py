"""Stations and plants through the real program, on simulated meters and scenes."""

import subprocess

import numpy as np
import pandas as pd
import pvlib
import pytest
import yaml

PLACE = pvlib.location.Location(-31.4, -57.9)
SITE = "latitude: -31.4, longitude: -57.9, measurements: rows.csv"
PERIOD = ("--from", "2025-03-01", "--to", "2025-03-11")


def simulate(step="1h", start="2025-01-01", tilt=25, azimuth=0):
    """A 10 MW plant by pvlib's models, under a sky whose clear-sky index wanders."""
    ends = pd.date_range(start, "2025-03-12", freq=step, tz="UTC")
    middles = ends - pd.Timedelta(step) / 2
    sun = PLACE.get_solarposition(middles, method="ephemeris")
    random = np.random.default_rng(1)
    memory = 0.8 ** (pd.Timedelta(step) / pd.Timedelta("1h"))
    wander = np.zeros(len(ends))
    for i, noise in enumerate(random.normal(size=len(ends))):
        wander[i] = memory * wander[i - 1] + np.sqrt(1 - memory**2) * noise
    ghi = pvlib.clearsky.haurwitz(sun.zenith).ghi * np.clip(0.8 + 0.3 * wander, 0.1, 1.05)
    parts = pvlib.irradiance.erbs(ghi, sun.zenith, middles)
    gti = pvlib.irradiance.get_total_irradiance(
        tilt, azimuth, sun.zenith, sun.azimuth, parts.dni, ghi, parts.dhi
    ).poa_global
    air = 15 + 15 * random.random(len(ends))
    power = pvlib.pvsystem.pvwatts_dc(gti, pvlib.temperature.faiman(gti, air), 9.5, -0.004)
    rows = pd.DataFrame({"ghi": ghi, "gti": gti, "temperature": air, "power": power})
    rows["satellite_ghi"] = 1.1 * rows.ghi
    return rows.set_axis(ends).rename_axis("time")


def write_site(folder, rows, keys):
    rows.round(4).to_csv(folder / "rows.csv", date_format="%Y-%m-%dT%H:%M:%SZ")
    (folder / "pampero.yaml").write_text(f"sites: [{{id: s, {SITE}, {keys}}}]\n")
    return folder / "pampero.yaml"


def write_plant(folder, rows, keys="capacity_mw: 10, tilt_deg: 25"):
    return write_site(folder, rows, f"kind: pv, {keys}")


def paired(out, rows, variable):
    found = pd.read_csv(out / "forecasts.csv", parse_dates=["issue_time", "valid_time"])
    found = found[found.variable == variable]
    return found.assign(truth=rows[variable].reindex(found.valid_time).values).dropna(
        subset="truth"
    )


def rmse(pairs):
    return np.sqrt(((pairs["mean"] - pairs.truth) ** 2).mean())


@pytest.fixture(scope="module")
def hourly():
    return simulate()


@pytest.mark.parametrize("method", ["auto", "lstm", "nar", "cliper"])
def test_a_fitted_method_beats_persistence(pampero, tmp_path, hourly, method):
    config = write_site(tmp_path, hourly[["ghi"]], "kind: station, horizon: 3h")
    errors = {}
    for name in (method, "persistence"):
        pampero("backtest", config, *PERIOD, "--method", name, "--out", tmp_path / name)
        pairs = paired(tmp_path / name, hourly, "ghi")
        assert len(pairs) == 10 * 24 * 3
        assert pairs.fallback.isna().all()
        errors[name] = rmse(pairs)
    assert errors[method] < errors["persistence"]


@pytest.mark.parametrize(
    ("variable", "keys", "step", "start"),
    [
        ("ghi", "kind: station, horizon: 5m", "1min", "2025-02-22"),
        ("power", "kind: pv, capacity_mw: 10, tilt_deg: 25, horizon: 2h", "30min", "2024-11-01"),
    ],
)
def test_auto_is_calibrated_from_a_meter_alone(pampero, tmp_path, variable, keys, step, start):
    rows = simulate(step, start)
    config = write_site(tmp_path, rows[[variable]], f"{keys}, step: {step}")
    days = ("2025-03-01", "2025-03-02T12:00Z") if step == "1min" else ("2025-02-01", "2025-03-11")
    pampero("backtest", config, "--from", days[0], "--to", days[1], "--out", tmp_path)
    pairs = paired(tmp_path, rows, variable)
    pairs = pairs[pairs["mean"] > 0.1 * pairs["mean"].max()]
    assert 0.7 < pairs.truth.between(pairs["q0.1"], pairs["q0.9"]).mean() < 0.9
    assert pairs.truth.between(pairs.lower, pairs.upper).mean() > 0.88


def test_forecast_uses_the_model_that_fit_stored(pampero, tmp_path, hourly):
    config = write_site(tmp_path, hourly[["ghi"]], "kind: station")
    assert "held-out days" in pampero("fit", config, "--until", "2025-03-01").stdout
    pampero("forecast", config, "--at", "2025-03-05T15:00Z", "--out", tmp_path / "now")
    pampero("backtest", config, *PERIOD, "--out", tmp_path / "past")
    now, past = (paired(tmp_path / name, hourly, "ghi") for name in ("now", "past"))
    assert list(now["mean"]) == list(past[past.issue_time == now.issue_time.iloc[0]]["mean"])


def test_estimate_prints_each_stage_and_auto_is_the_best_plant(pampero, tmp_path, hourly):
    config = write_plant(tmp_path, hourly)
    errors = {}
    for method in ("physical", "quadratic", "auto"):
        done = pampero("estimate", config, *PERIOD, "--method", method, "--out", tmp_path / method)
        pairs = paired(tmp_path / method, hourly, "power")
        assert (pairs.issue_time == pairs.valid_time).all()
        errors[method] = rmse(pairs)
    assert errors["auto"] < 0.5 * errors["quadratic"] < 0.5 * errors["physical"]
    assert "GHI to GTI" in done.stdout
    assert "GTI to power" in done.stdout
    satellite = next(line for line in done.stdout.splitlines() if "satellite to GHI" in line)
    assert satellite.split()[-2] == "10.0"
    assert (tmp_path / "auto/scores.csv").exists()


def test_outages_and_curtailment_are_counted_and_not_learned(pampero, tmp_path, hourly):
    rows = hourly.assign(setpoint=10.0)
    rows.loc["2025-01-10":"2025-01-19", "power"] = 0.0
    rows.loc["2025-02-10":"2025-02-27", "setpoint"] = 4.0
    rows["power"] = rows[["power", "setpoint"]].min(axis=1)
    config = write_plant(tmp_path, rows)
    report = pampero("fit", config, "--until", "2025-03-01", "--method", "persistence")
    assert "curtailed" in report.stdout
    assert "stuck" in report.stdout
    assert "check" not in report.stdout + report.stderr
    pampero("estimate", config, *PERIOD, "--out", tmp_path)
    assert rmse(paired(tmp_path, hourly, "power")) < 0.06


@pytest.mark.parametrize(
    ("keys", "warning"),
    [
        ("capacity_mw: 10, tilt_deg: 25, azimuth_deg: 270", "check the mount"),
        ("capacity_mw: 10, tilt_deg: 70", "check the mount"),
        ("capacity_mw: 5, tilt_deg: 25", "over 110% of the capacity"),
        ("capacity_mw: 30, tilt_deg: 25", "of what a capacity of 30 MW should"),
    ],
)
def test_fit_warns_of_a_wrong_nameplate(pampero, tmp_path, hourly, keys, warning):
    done = pampero("fit", write_plant(tmp_path, hourly, keys), "--method", "persistence")
    assert warning in done.stdout + done.stderr


def test_estimate_says_what_it_lacks(pampero, tmp_path, hourly):
    config = write_plant(tmp_path, hourly[["power"]])
    done = pampero("estimate", config, *PERIOD, "--out", tmp_path, status=2)
    assert "gti, ghi or satellite_ghi" in done.stderr
    done = pampero("estimate", config, *PERIOD, "--method", "lstm", "--out", tmp_path, status=2)
    assert "auto, physical or quadratic" in done.stderr


def test_cloud_from_beyond_the_image_leaves_the_scan_in_the_blend(pampero, build, tmp_path):
    options = "--start 2025-11-15T14:00Z --scans 4 --size 256 --plants 1 --meters --east-kmh 80"
    subprocess.run([build / "pampero-simulate", "--out", tmp_path, *options.split()], check=True)
    pampero("forecast", tmp_path / "pampero.yaml", "--at", "2025-11-15T14:30Z", "--out", tmp_path)
    found = pd.read_csv(tmp_path / "forecasts.csv")
    found = found[(found.site == "plant-1") & found.variable.isin(["ghi", "power"])]
    for reason in found.fallback.unique():
        assert "cloud flows in" in reason
        assert "no usable scan" not in reason


def test_images_and_a_pyranometer_together_are_no_worse_than_either(pampero, build, tmp_path):
    options = "--start 2025-11-13T10:00Z --scans 372 --size 400 --plants 2 --meters --history 20d"
    options += " --east-kmh 20 --north-kmh 5 --seed 1"
    subprocess.run([build / "pampero-simulate", "--out", tmp_path, *options.split()], check=True)
    config = yaml.safe_load((tmp_path / "pampero.yaml").read_text())
    meters = {
        site["id"]: pd.read_csv(tmp_path / site["measurements"], index_col="time", parse_dates=True)
        for site in config["sites"]
    }

    def error(*inputs):
        keys = ("id", "latitude", "longitude", *inputs)
        station = {"kind": "station", "step": "10m", "horizon": "2h"}
        sites = [station | {key: site[key] for key in keys} for site in config["sites"]]
        regions = config["regions"] if "region" in inputs else []
        file = tmp_path / "trial.yaml"
        file.write_text(yaml.safe_dump({"regions": regions, "sites": sites}))
        days = ("--from", "2025-11-14T11:00Z", "--to", "2025-11-15T19:00Z")
        pampero("backtest", file, *days, "--out", tmp_path / "out")
        pairs = pd.concat(
            paired(tmp_path / "out", rows, "ghi").query(f"site == '{site}'")
            for site, rows in meters.items()
        )
        pairs = pairs[pairs.issue_time.dt.hour.between(11, 19)]
        leads = pairs.groupby((pairs.valid_time - pairs.issue_time).values)
        return np.array([rmse(lead) for _, lead in leads])

    by_lead = error("region", "measurements") / np.minimum(error("region"), error("measurements"))
    print("RMSE over that of the better input, by lead:", by_lead.round(2))
    assert by_lead.mean() < 1
    # One day's learning does not settle the weights of the longest leads.
    assert by_lead.max() < 1.15


def test_a_dead_pyranometer_is_not_taken_for_a_black_sky(pampero, tmp_path, hourly):
    rows = hourly[["ghi"]].copy()
    rows.loc["2025-03-04":, "ghi"] = 0.3 * np.sin(np.arange(len(rows["2025-03-04":])))
    config = write_site(tmp_path, rows, "kind: station, horizon: 1h")
    pampero("forecast", config, "--at", "2025-03-05T15:00Z", "--out", tmp_path)
    (step,) = pd.read_csv(tmp_path / "forecasts.csv").itertuples()
    assert step.mean > 200
    assert "no usable new reading" in step.fallback


def test_a_meter_lets_cloud_light_panels_that_face_away_from_the_sun(pampero, tmp_path):
    rows = simulate(tilt=45, azimuth=270)
    config = write_plant(
        tmp_path, rows[["power"]], "capacity_mw: 10, tilt_deg: 45, azimuth_deg: 270"
    )
    pampero("backtest", config, *PERIOD, "--out", tmp_path)
    morning = paired(tmp_path, rows, "power").query("valid_time.dt.hour == 12")
    assert (morning.truth <= morning.upper).mean() > 0.85


def test_a_model_fitted_on_a_wrong_unit_is_not_used_once_that_is_corrected(
    pampero, tmp_path, hourly
):
    config = write_site(tmp_path, hourly[["ghi"]], "kind: station")
    right = config.read_text()
    at = ("--at", "2025-03-05T15:00Z", "--out")
    pampero("forecast", config, *at, tmp_path / "fresh")
    config.write_text(right.replace("rows.csv", "{path: rows.csv, units: {ghi: kJ/m2}}"))
    pampero("fit", config, "--until", "2025-03-01")
    config.write_text(right)
    pampero("forecast", config, *at, tmp_path / "corrected")
    fresh, corrected = (tmp_path / name / "forecasts.csv" for name in ("fresh", "corrected"))
    assert corrected.read_text() == fresh.read_text()


def test_a_hole_in_a_weather_run_does_not_stretch_the_next_value(pampero, tmp_path, hourly):
    run = hourly.loc["2025-03-05T01:00Z":"2025-03-05T23:00Z", ["ghi"]]
    run = run[~run.index.hour.isin([11, 12, 13])].assign(issue_time="2025-03-05T00:00:00Z")
    run.to_csv(tmp_path / "run.csv", date_format="%Y-%m-%dT%H:%M:%SZ")
    config = tmp_path / "pampero.yaml"
    site = SITE.replace("measurements: rows.csv", "weather: run.csv")
    config.write_text(f"sites: [{{id: s, kind: station, {site}}}]")
    pampero("forecast", config, "--out", tmp_path)
    (step,) = paired(tmp_path, hourly, "ghi").query("valid_time.dt.hour == 14").itertuples()
    assert step.mean == pytest.approx(step.truth, rel=0.1)


def test_a_portfolios_forecast_is_that_of_the_newest_scan(pampero, build, tmp_path):
    options = "--start 2025-11-15T14:00Z --scans 7 --size 256 --plants 1 --wind-farms 1"
    subprocess.run([build / "pampero-simulate", "--out", tmp_path, *options.split()], check=True)
    pampero("forecast", tmp_path / "pampero.yaml", "--at", "2025-11-15T15:00Z", "--out", tmp_path)
    total = pd.read_csv(tmp_path / "forecasts.csv").query("site == 'all'")
    assert set(total.issue_time) == {"2025-11-15T15:00:00Z"}
