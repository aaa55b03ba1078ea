"""Many plants under one simulated sky, and how soon the images' defaults are put right."""

import os
import subprocess

import pandas as pd
import pytest
import yaml

PERIOD = ("--from", "2025-11-15T14:00Z", "--to", "2025-11-15T16:00Z")


@pytest.fixture(scope="module")
def fleet(build, tmp_path_factory):
    """More forecasts wait for their truth than memory is given for."""
    folder = tmp_path_factory.mktemp("fleet")
    scene = ["--plants", "400", "--scans", "9", "--size", "400"]
    subprocess.run([build / "pampero-simulate", "--out", folder, *scene], check=True)
    return folder / "pampero.yaml"


@pytest.fixture(scope="module")
def together(pampero, fleet):
    pampero("backtest", fleet, *PERIOD, "--out", fleet.parent / "all")
    return fleet.parent / "all"


def test_one_core_gives_the_same_files_as_all(pampero, fleet, together, tmp_path):
    def on_one_core():
        os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])

    pampero("backtest", fleet, *PERIOD, "--out", tmp_path, preexec_fn=on_one_core)
    for name in "forecasts.csv", "scores.csv":
        assert (tmp_path / name).read_bytes() == (together / name).read_bytes()


def test_a_plant_gets_in_a_fleet_what_it_gets_alone(pampero, fleet, together, tmp_path):
    config = yaml.safe_load(fleet.read_text())
    config["sites"] = config["sites"][7::100]
    few = fleet.with_name("few.yaml")
    few.write_text(yaml.safe_dump(config))
    pampero("backtest", few, *PERIOD, "--out", tmp_path)
    ids = [site["id"] for site in config["sites"]]
    for name in "forecasts.csv", "scores.csv":
        alone, among = (
            pd.read_csv(folder / name, dtype=str).loc[lambda rows: rows.site.isin(ids)]
            for folder in (tmp_path, together)
        )
        assert len(alone) > 50
        assert alone.to_csv(index=False) == among.to_csv(index=False)


def test_a_temporary_folder_that_cannot_be_written_is_named(pampero, fleet, tmp_path):
    environment = os.environ | {"TMPDIR": str(tmp_path / "absent")}
    done = pampero("backtest", fleet, *PERIOD, "--out", tmp_path, status=1, env=environment)
    assert "absent: cannot hold the forecasts" in done.stderr
    assert not (tmp_path / "forecasts.csv").exists()


def test_under_slow_cloud_and_a_low_sun_auto_soon_beats_the_published_blend(build):
    command = [build / "bench-nowcast", "--simulated", "slow", "winter-slow"]
    table = subprocess.run(command, check=True, capture_output=True, text=True).stdout
    name, _, _, mean_ratio, worst_ratio, _, coverage = table.splitlines()[-1].split()
    assert name == "all"
    assert float(mean_ratio) < 0.9
    assert float(worst_ratio) <= 1
    assert 77 <= float(coverage) <= 83


def test_cloud_that_comes_into_a_clear_sky_leaves_the_intervals_in_bounds(build, pampero, tmp_path):
    for scene in "--cover 0 --scans 6", "--cover 0.5 --scans 6 --start 2025-11-15T15:00:00Z":
        command = [build / "pampero-simulate", "--out", tmp_path, "--size", "500", *scene.split()]
        subprocess.run(command, check=True)
    pampero("backtest", tmp_path / "pampero.yaml", *PERIOD, "--out", tmp_path)
    rows = pd.read_csv(tmp_path / "forecasts.csv").query("variable == 'reflectance'")
    assert 0.5 < rows["q0.95"].max() < 1.6
    assert (rows["q0.9"] - rows["q0.1"]).max() < 1
    assert (rows["q0.5"] - rows["mean"]).abs().quantile(0.95) < 0.2


def test_forecast_without_a_model_has_learned_what_a_backtest_has(
    pampero, fleet, together, tmp_path
):
    pampero("forecast", fleet, "--no-maps", "--out", tmp_path)
    once, every = (
        pd.read_csv(folder / "forecasts.csv", dtype=str)
        .set_index(["site", "variable"])
        .sort_index()
        for folder in (tmp_path, together)
    )
    assert once.issue_time.unique().tolist() == ["2025-11-15T15:20:00Z"]
    assert once.to_csv() == every[every.issue_time == "2025-11-15T15:20:00Z"].to_csv()


def test_metered_plants_learn_together_whatever_their_order(build, pampero, tmp_path):
    scene = ["--plants", "2", "--scans", "2", "--size", "200", "--meters", "--history", "3d"]
    subprocess.run([build / "pampero-simulate", "--out", tmp_path, *scene], check=True)
    config = yaml.safe_load((tmp_path / "pampero.yaml").read_text())
    config["sites"].reverse()
    (tmp_path / "reversed.yaml").write_text(yaml.safe_dump(config))
    rows = []
    for name in "pampero", "reversed":
        pampero("forecast", tmp_path / f"{name}.yaml", "--no-maps", "--out", tmp_path / name)
        rows.append(sorted((tmp_path / name / "forecasts.csv").read_text().splitlines()))
    assert rows[0] == rows[1]


def test_an_output_whose_name_is_a_folder_is_named(pampero, fleet, tmp_path):
    (tmp_path / "forecasts.csv").mkdir()
    at = ("--at", "2025-11-15T14:00Z")
    failed = pampero("forecast", fleet, *at, "--no-maps", "--out", tmp_path, status=2)
    assert "forecasts.csv: cannot be written: Is a directory" in failed.stderr
