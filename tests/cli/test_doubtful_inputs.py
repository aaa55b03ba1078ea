"""Files that read without fault, yet would give a wrong number if taken as they stand."""

import pandas as pd
import pytest

FARM = "id: f, kind: wind, capacity_mw: 100, hub_height_m: 120"
CURVE = "power_curve: {speed_ms: [0, 20], power_mw: [0, 100]}"
HOURS = pd.date_range("2024-03-01T01:00Z", periods=24 * 12, freq="h")


def configure(folder, keys):
    (folder / "pampero.yaml").write_text(f"sites: [{{{FARM}, {keys}}}]")
    return folder / "pampero.yaml"


def write_rows(path, header, *rows):
    path.write_text("\n".join([header, *rows, ""]))
    return path


def write_forecasts(folder, *rows):
    """Each row is the hours of issue and validity on one day, and the power."""
    lines = (f"f,power,2024-03-01T{a}Z,2024-03-01T{b}Z,{mw}" for a, b, mw in rows)
    return write_rows(folder / "vendor.csv", "site,variable,issue_time,valid_time,mean", *lines)


def test_a_speed_with_a_height_and_no_direction_is_moved_to_the_hub(pampero, tmp_path):
    rows = (f"2024-03-01T00:00Z,{time.isoformat()},6" for time in HOURS[:6])
    write_rows(tmp_path / "run.csv", "issue_time,time,wind_speed_10m", *rows)
    config = configure(tmp_path, f"weather: run.csv, {CURVE}")
    pampero("forecast", config, "--method", "power-curve", "--out", tmp_path)
    power = pd.read_csv(tmp_path / "forecasts.csv")["mean"]
    assert power[0] == pytest.approx(5 * 6 * 12 ** (1 / 7), rel=0.01)


def test_the_issue_time_has_the_zone_of_its_own_header(pampero, tmp_path):
    rows = (f"2024-03-01 12:00,2024-03-01 {hour}:00,6" for hour in (21, 22))
    file = write_rows(tmp_path / "run.csv", "Run (UTC),Time (local),wind_speed", *rows)
    plain = pampero("convert", file, "--time-zone", "Asia/Shanghai").stdout
    assert "2024-03-01T12:00:00Z,2024-03-01T13:00:00Z,6" in plain


def test_a_folder_with_one_file_for_each_turbine_is_refused(pampero, tmp_path):
    for mw in 1, 2:
        rows = (f"{time.isoformat()},{mw}" for time in HOURS)
        write_rows(tmp_path / f"turbine-{mw}.csv", "time,power", *rows)
    assert "add them up" in pampero("convert", tmp_path, status=2).stderr


def test_hours_that_end_at_half_past_are_scored_once_their_delay_is_given(pampero, tmp_path):
    rows = (f"{time:%FT%H}:00+05:30,{20 + i % 17}" for i, time in enumerate(HOURS))
    write_rows(tmp_path / "meter.csv", "time,power", *rows)
    run = ("--from", "2024-03-09", "--to", "2024-03-10", "--method", "nielsen", "--out", tmp_path)
    refusal = pampero("backtest", configure(tmp_path, "measurements: meter.csv"), *run, status=2)
    assert "set its delay to 30m" in refusal.stderr
    pampero("backtest", configure(tmp_path, "measurements: {path: meter.csv, delay: 30m}"), *run)
    assert pd.read_csv(tmp_path / "scores.csv").pairs.max() == 24 * 6


def test_export_refuses_steps_that_overlap_and_power_beyond_the_capacity(pampero, tmp_path):
    config = ("--config", configure(tmp_path, "measurements: live"))
    quarters = write_forecasts(tmp_path, ("00:00", "00:15", 10), ("00:00", "00:30", 20))
    assert "give --step" in pampero("export", quarters, *config, status=2).stderr
    filled = write_forecasts(tmp_path, ("00:00", "01:00", 10), ("00:00", "02:00", 9999))
    assert "capacity is 100 MW" in pampero("export", filled, *config, status=2).stderr
    assert "9999" not in pampero("export", filled, *config, "--missing", "9999").stdout


def test_gate_closure_leaves_out_a_run_that_had_not_arrived(pampero, tmp_path):
    config = configure(tmp_path, "weather: {path: runs, delay: 5h}")
    runs = write_forecasts(tmp_path, ("00:00", "20:00", 11), ("06:00", "20:00", 22))
    done = pampero("export", runs, "--config", config, "--issued-by", "2024-03-01T10:00Z")
    assert done.stdout.endswith(",11,11\n")


def test_a_configuration_that_is_not_utf8_is_named(pampero, tmp_path):
    config = configure(tmp_path, "measurements: Peñasco.csv")
    config.write_bytes(config.read_text().encode("cp1252"))
    assert "save it as UTF-8" in pampero("fit", config, status=2).stderr
